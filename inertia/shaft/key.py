"""A parallel key and its hub under a torque.

The key passes the force 2T/d. That shears it over b·l, and presses its flanks over h·l/2. The same
force pulls on the wall of the hub above the keyway.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..material.grades import DUCTILE_SAFETY_FACTOR, Grade
from . import margin

USUAL_STEEL = "C45"
# A key's height by its width, in mm (DIN 6885-1, as in Siemens's catalogue MD 10.1).
# fmt: off
_HEIGHTS = {
    2: 2, 3: 3, 4: 4, 5: 5, 6: 6, 8: 7, 10: 8, 12: 8, 14: 9, 16: 10, 18: 11, 20: 12, 22: 14, 25: 14,
    28: 16, 32: 18, 36: 20, 40: 22, 45: 25, 50: 28, 56: 32, 63: 32, 70: 36, 80: 40, 90: 45, 100: 50,
}
# fmt: on
_SECOND_KEY = 0.5  # keys never share a torque evenly, so two count as one and a half


@dataclass(frozen=True, kw_only=True)
class ParallelKey:
    """A key's size in m, on a shaft of `diameter`. `length` is the part that bears."""

    width: float
    height: float
    length: float
    diameter: float
    hub_wall: float | None = None  # the metal above the keyway, if the hub is known
    count: int = 1  # round the shaft

    def stresses(self, torque: float) -> dict[str, float]:
        """Return the mean stresses in Pa: "shear", "flank" and, if the wall is known, "hub"."""
        keys = 1 + _SECOND_KEY if self.count > 1 else 1
        per_length = 2 * torque / (self.diameter * self.length * keys)
        found = {"shear": per_length / self.width, "flank": 2 * per_length / self.height}
        if self.hub_wall is not None:
            found["hub"] = per_length / self.hub_wall
        return found


def key_height(width: float, flank: float) -> float:
    """Return the height of the key for a keyway whose side is `flank` high.

    Half of a key stands in its keyway. A standard metric keyway is a little deeper than that.
    """
    nominal = round(1e3 * width)
    if nominal in _HEIGHTS and abs(1e3 * width - nominal) < 0.1:
        return min(_HEIGHTS[nominal] / 1e3, 2 * flank)
    return min(width, 2 * flank)


@dataclass(frozen=True)
class Limit:
    """One way for the joint to fail, and the torque that is allowed against it."""

    name: str  # such as "shear in the key"
    part: str  # "key", "hub" or "shaft"
    grade: Grade
    allowable: float  # Pa
    torque: float  # N·m


@dataclass(frozen=True)
class KeyCheck:
    """A keyed joint against the greatest torque that is known."""

    key: ParallelKey
    grades: dict[str, Grade | None]  # of each part that is there: "key", "hub" and "shaft"
    torque: float | None
    is_peak: bool  # if not, `torque` is only the running torque
    safety_factor: float | None = None

    @property
    def limits(self) -> list[Limit]:
        """The limits of the parts whose grade is known, the lowest torque first."""
        graded = ((part, grade) for part, grade in self.grades.items() if grade)
        found = [limit for part, grade in graded for limit in self._limits_of(part, grade)]
        return sorted(found, key=lambda limit: limit.torque)

    @property
    def weakest(self) -> Limit:
        """The limit that decides: the lowest of those that fail, or else the lowest."""
        return (self._failing or self.limits)[0]

    @property
    def ungraded(self) -> list[str]:
        """The parts whose real grade is needed for a verdict."""
        unknown = [part for part, grade in self.grades.items() if grade is None]
        unsure = [limit.part for limit in self._exceeded if self.passing_grades(limit.part)]
        return list(dict.fromkeys(unknown + unsure))

    @property
    def holds(self) -> bool | None:
        if self._failing:
            return False
        return True if self.is_peak and not self.ungraded else None

    def passing_grades(self, part: str) -> list[str]:
        """Name the stronger grades in which this part would hold, if its own was only assumed."""

        def is_enough(grade: Grade) -> bool:
            return all(each.torque >= (self.torque or 0) for each in self._limits_of(part, grade))

        return margin.passing_grades(self.grades[part], self.key.diameter, is_enough)

    @property
    def _exceeded(self) -> list[Limit]:
        return [limit for limit in self.limits if limit.torque < (self.torque or 0)]

    @property
    def _failing(self) -> list[Limit]:
        return [limit for limit in self._exceeded if not self.passing_grades(limit.part)]

    def _limits_of(self, part: str, grade: Grade) -> Iterator[Limit]:
        per_torque = self.key.stresses(1.0)
        allowable = grade.allowable(self.safety_factor)
        # A brittle metal is strong in compression, so its flank needs no greater factor.
        pressure = grade.allowable(self.safety_factor or DUCTILE_SAFETY_FACTOR)
        ways = [(f"pressure on the {part}'s flank", "flank", pressure)]
        if part == "key":
            ways.append(("shear in the key", "shear", allowable / math.sqrt(3)))
        if part == "hub" and "hub" in per_torque:
            ways.append(("tension in the hub's wall", "hub", allowable))
        for name, kind, allowed in ways:
            yield Limit(name, part, grade, allowed, allowed / per_torque[kind])

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self.key),
            "torque": self.torque,
            "stresses": None if self.torque is None else self.key.stresses(self.torque),
            "allowed_torque": self.weakest.torque,
            "limited_by": self.weakest.name,
            "grades": {part: grade and grade.label for part, grade in self.grades.items()},
            "holds": self.holds,
        }
