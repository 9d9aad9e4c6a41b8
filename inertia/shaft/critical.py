"""How near a rotor runs to a bending critical speed."""

from dataclasses import dataclass
from typing import Any

from ..material.grades import Grade, grade_of
from ..material.materials import Density
from .whirl import SteppedShaft

# A share of the critical speed. At this distance below it, unbalance already bends an undamped
# shaft 2.3 times as far as its force alone would. Fits and bearings move the real speed by a tenth.
LEAST_MARGIN = 0.25
_STEEL_DENSITIES = (7700.0, 8050.0)  # kg/m³; every metal in this range has about one modulus


@dataclass(frozen=True)
class Critical:
    """A shaft's critical speeds beside its running speed, in rad/s."""

    speeds: list[float]  # rising
    running: float
    material: Grade  # which gave the modulus
    least_stiffness: float | None  # N/m at each bearing, to stay the margin below the first

    @classmethod
    def of(cls, shaft: SteppedShaft, material: Grade, running: float) -> "Critical":
        needed = shaft.stiffness_for(running / (1 - LEAST_MARGIN))
        return cls(shaft.critical_speeds(), running, material, needed)

    @property
    def nearest(self) -> float:
        return min(self.speeds, key=lambda speed: abs(self._margin(speed)))

    @property
    def margin(self) -> float:
        """The distance from the nearest critical speed, as a share of it; negative if above it."""
        return self._margin(self.nearest)

    def _margin(self, speed: float) -> float:
        return 1 - self.running / max(speed, 1e-9)

    @property
    def highest_speed(self) -> float:
        return (1 - LEAST_MARGIN) * self.speeds[0]

    @property
    def holds(self) -> bool | None:
        """Whether the margin is kept. It is None if the rotor runs well above its first speed.

        Such a rotor may run, but it is not the rigid rotor that the other checks assume.
        """
        if abs(self.margin) < LEAST_MARGIN:
            return False
        return True if self.running < self.speeds[0] else None

    def to_json(self) -> dict[str, Any]:
        return {
            "speeds": self.speeds,
            "margin": self.margin,
            "modulus": self.material.modulus,
            "least_bearing_stiffness": self.least_stiffness,
            "holds": self.holds,
        }


def elastic_grade(density: Density, diameter: float) -> Grade | None:
    """Return a grade that has the shaft's modulus. A density alone is enough if it is steel's."""
    grade = density.grade(diameter)
    if grade and grade.family:  # a material that has only its own strengths has no family
        return grade
    lightest, heaviest = _STEEL_DENSITIES
    return grade_of("steel") if lightest <= density.value <= heaviest else None
