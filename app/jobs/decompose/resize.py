"""`flywheel` for a part that is a list of bodies: one dimension solved for the J needed."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ....inertia.errors import InputError, error_context
from ....inertia.primitives.body import add_up
from ....inertia.primitives.views import surface_points
from ....inertia.rigid.mass import MassProperties
from ....models.bodylist import BodyList
from ....models.design.solving import Sensitivity, sensitivities, solve
from ...io.study.designs import ModelPart


@dataclass(frozen=True, eq=False)
class Resized:
    """A part before and after one of its dimensions was solved for the `target` J."""

    part: ModelPart  # as it was
    model: BodyList
    before: MassProperties
    after: MassProperties
    target: float | None
    sensitivities: list[Sensitivity]
    loads: dict[str, tuple[float, float | None]]  # each figure and its limit, by the limit's name

    @property
    def exceeded(self) -> list[str]:
        """The keys of the limits that the part breaks."""
        loads = self.loads.items()
        return [name for name, (load, limit) in loads if limit and load > limit * (1 + 1e-9)]

    @property
    def short(self) -> bool:
        """Whether the part has less J than the target."""
        return self.after.about() < (self.target or 0.0) * (1 - 1e-9)

    @property
    def passed(self) -> bool:
        return not (self.short or self.exceeded)

    def figures(self) -> dict[str, Any]:
        """Return the JSON keys that take the place of those of a model's design."""
        design = {
            "parameters": {name: float(value) for name, value in self.model.dimensions.items()},
            **self.after.to_json(),
            "mass_change": self.after.mass - self.before.mass,
            "rim_speed": self.loads.get("max_rim_speed", (None,))[0],
            "stress": None,
            "sensitivities": [asdict(each) for each in self.sensitivities],
            "check": None,
        }
        return {"fits": self.passed, "exceeded": self.exceeded, "design": design}


def resize(
    part: ModelPart,
    name: str | None,
    target: float | None,
    top_speed: float | None = None,
    **limits: float | None,
) -> Resized:
    """Solve the dimension `name` for the `target` J, and hold the part against the limits.

    With no `name`, the part is judged as it is. `limits` are max_diameter, max_width and
    max_rim_speed.
    """
    model = part.model
    density = part.density.value
    assert isinstance(model, BodyList)
    before = add_up(model.bodies(), density).properties
    if name is not None and target:
        with error_context(key="solve"):
            model = solve(model, name, target, density)
    points = np.concatenate([surface_points(body) for body in model.bodies() if not body.remove])
    radius = float(np.hypot(*points[:, :2].T).max())
    figures = {"max_diameter": 2 * radius, "max_width": float(np.ptp(points[:, 2]))}
    if top_speed:
        figures["max_rim_speed"] = top_speed * radius
    elif limits.get("max_rim_speed"):
        raise InputError("needs `speed`", key="max_rim_speed")
    loads = {key: (figure, limits.get(key)) for key, figure in figures.items()}
    after = add_up(model.bodies(), density).properties
    return Resized(part, model, before, after, target, sensitivities(model, density), loads)
