"""What a flywheel must keep within: size, rim speed, stress, and the least metal."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from ...inertia.material.materials import USUAL_POISSON
from ...inertia.quantities.arguments import Quantities
from ...inertia.quantities.units import Length, Speed, Stress, Velocity
from ..flywheel import Flywheel
from ..flywheel.strength import quick_stress
from ..flywheel.walls import ligaments, usual_least_wall, walls


@dataclass(frozen=True, kw_only=True)
class Limits(Quantities):
    """What a flywheel must keep within. Any may be left out.

    Args:
        max_diameter: In metres.
        max_width: In metres, over rim and hub.
        max_rim_speed: In m/s.
        max_stress: In Pa.
        speed: The highest that it reaches, in rad/s. Rim speed and stress need it.
        poisson: Poisson's ratio.
        min_wall: In metres. By default the lightest design keeps 1 % of its diameter, and 3 mm.
        min_ligament: In metres, round holes. By default it is the least wall.

    Raises:
        InputError: If a limit is not above zero, or lacks the speed.

    Example:
        >>> from gyradius.models import Limits
        >>> limits = Limits(max_diameter=0.5, max_stress=60e6, speed=150)
    """

    max_diameter: Length | None = None
    max_width: Length | None = None
    max_rim_speed: Velocity | None = None
    max_stress: Stress | None = None
    speed: Speed | None = None
    poisson: float = USUAL_POISSON
    min_wall: Length | None = None
    min_ligament: Length | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name != "poisson" and value is not None and not value > 0:
                raise InputError(f"`{field.name}`: must be above zero")
        if not 0 <= self.poisson <= 0.5:
            raise InputError("must be from 0 to 0.5", key="poisson")
        if self.speed is None and (self.max_rim_speed or self.max_stress):
            raise InputError("a limit on rim speed or stress needs the speed")

    def loads(self, wheel: Flywheel, density: float) -> dict[str, Any]:
        """Give the figure that each limit applies to. The stress is by the quick formula."""
        loads = {
            "max_diameter": wheel.outer_diameter,
            "max_width": np.maximum(wheel.width, 0 if wheel.hub is None else wheel.bore_length),
        }
        if self.speed:
            loads["max_rim_speed"] = self.speed * wheel.outer_diameter / 2
            loads["max_stress"] = quick_stress(wheel, density, self.speed, self.poisson)
        return loads

    def usage(self, wheel: Flywheel, density: float) -> dict[str, Any]:
        """Give each load over its limit, for the limits that are set."""
        loads = self.loads(wheel, density).items()
        return {name: load / getattr(self, name) for name, load in loads if getattr(self, name)}

    def walls(self, wheel: Flywheel) -> list["WallThickness"]:
        """List the wheel's walls, each with the least thickness that it should have."""
        usual = usual_least_wall(wheel)
        found = []
        for limit, least, named in (
            ("min_wall", self.min_wall, walls(wheel)),
            ("min_ligament", self.min_ligament or self.min_wall, ligaments(wheel)),
        ):
            found += [
                WallThickness(n, t, least or usual, limit, least is not None)
                for n, t in named.items()
            ]
        return found


@dataclass(frozen=True)
class WallThickness:
    """One wall of a flywheel, with its thickness and the least that it should have."""

    name: str
    thickness: Any
    least: Any
    limit: str  # the field of `Limits`
    given: bool  # or else `least` is the usual one

    @property
    def thin(self) -> bool:
        return bool(self.thickness < self.least * (1 - 1e-6))
