"""The requests of the parametric objects: build the shape, solve for J, or balance a hammer."""

from collections.abc import Mapping, Sequence
from typing import Any

from ...geometry.assembly import MM
from ...geometry.occ.kernel import brep_bytes, compound, placed
from ...inertia.errors import InputError, error_context
from ...inertia.material.materials import Density
from ...inertia.quantities.units import INERTIA, LENGTH
from ...models.design.solving import solve
from ...models.hammer import Hammer
from ...models.parameters import parameters
from .shapes import assembly_for, density_from, model_from
from .task import WorkerTask

Keys = Mapping[str, Any]


def build(
    task: WorkerTask, model: Keys, density: Sequence[Any] | None, name: str
) -> dict[str, Any]:
    """Return a model's shape, and its closed-form figures in FreeCAD's units, kg and mm."""
    design = model_from(model)
    # The shape can be built without a density. Its mass and J are then not reported.
    given = density_from(*density) if density else Density(1.0)
    found: dict[str, float] = {}
    properties = design.mass_properties(given.value)
    if density:
        found |= {"mass": properties.mass, "inertia": properties.about() / MM**2}
    if isinstance(design, Hammer):
        reduced_length = properties.about() / (properties.mass * design.pivot_offset)
        pin_to_tip = design.pivot_offset + design.length / 2
        impact_offset = pin_to_tip - reduced_length
        found["reducedlength"] = reduced_length / MM
        # Adding zero turns -0.0 into 0.0.
        found["impactoffset"] = round(impact_offset / MM, 9) + 0.0
    task.reply(partial=found)  # the new J need not wait for the solid
    leaves = assembly_for(design, name, given).leaves()
    solids = [placed(leaf.part.shape, leaf.placement) for leaf in leaves]
    shape = solids[0] if len(solids) == 1 else compound(solids)
    return {**found, "brep": brep_bytes(shape).decode()}


def target(task: WorkerTask, inertia: str | float) -> float:
    """Read a J that the user asks for, in kg·m²."""
    with error_context("J"):
        value = float(INERTIA.parse(inertia))
        if not value > 0:
            raise InputError("must be above zero")
    return value


def solve_for(task: WorkerTask, model: Keys, density: Any, key: str, inertia: str | float) -> float:
    """Return the value, in mm, of the dimension `key` that gives a flywheel this J."""
    if not density:
        raise InputError("Density is never guessed: give the flywheel one first.")
    solved = solve(model_from(model), key, target(task, inertia), density_from(*density).value)
    return parameters(solved)[key].value / MM


def balance(task: WorkerTask, model: Keys, density: Any, impact_offset: str | float) -> float:
    """Return the pivot offset, in mm, that leaves a hammer's pin without shock from a blow.

    The present offset is not read, since it may be what makes the hammer impossible.
    """
    keys = model.get("hammer", model)
    plate = [LENGTH.parse(keys[name]) for name in ("length", "width", "thickness", "hole")]
    with error_context("impact_offset"):
        offset = LENGTH.parse(impact_offset)
    length, width, thickness, hole = plate
    return Hammer.balanced(length, width, thickness, hole, offset, keys["holes"]).pivot_offset / MM
