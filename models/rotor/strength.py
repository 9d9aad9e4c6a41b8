"""Whether a mill's pins, discs, hammers and flywheel hold together at a speed.

The jobs `rotor` and `strength` both call `check_mill`, so that they give one answer.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ...inertia.material.grades import Grade
from ...inertia.material.materials import Density
from ...inertia.material.rating import StrengthRules
from ...inertia.quantities import display
from ...inertia.shaft import margin
from .dimensions import Rotor
from .stresses import Loaded, stresses
from .wheel import WheelStrength, check_wheel


@dataclass(frozen=True)
class Judged:
    """A loaded part against its material. `allowable` is None if nothing is known of that."""

    loaded: Loaded
    grade: Grade | None  # None if the allowed stress was given, or is not known
    allowable: float | None
    safety_factor: float | None  # as the user gave it
    speed: float

    @property
    def is_overstressed(self) -> bool:
        return self.allowable is not None and self.loaded.stress > self.allowable

    @property
    def passing_grades(self) -> list[str]:
        """The grades that would do, if the grade and the safety factor were both assumed."""
        if self.safety_factor is not None:
            return []
        return margin.passing_grades(
            self.grade, self.loaded.thickness, lambda each: self.loaded.stress <= each.allowable()
        )

    @property
    def holds(self) -> bool | None:
        """Whether the part is strong enough, or None if that cannot be said."""
        if self.allowable is None:
            return None
        if self.is_overstressed:
            return None if self.passing_grades else False
        # Mean stresses at a hole can judge a metal that yields there, but not one that cracks.
        has_hole = "bearing" in self.loaded.stresses
        if self.grade and self.grade.brittle and has_hole:
            return None
        return True

    @property
    def safe_speed(self) -> float | None:
        """The speed at which the stress, which grows with its square, reaches the allowed one."""
        if not self.allowable:
            return self.allowable
        return self.speed * math.sqrt(self.allowable / self.loaded.stress)

    def to_json(self) -> dict[str, Any]:
        return {
            "where": self.loaded.where,
            "force": self.loaded.force,
            **{kind.replace("-", "_"): value for kind, value in self.loaded.stresses.items()},
            "stress": self.loaded.stress,
            "grade": self.grade.label if self.grade else None,
            "allowable": self.allowable,
            "safe_speed": self.safe_speed,
            "holds": self.holds,
        }


@dataclass(frozen=True, eq=False)
class MillStrength:
    """The strength of a mill's rotor at `speed`, in rad/s."""

    rotor: Rotor
    speed: float
    parts: dict[str, Judged]  # "pins", "discs" and "hammers"
    flywheel: WheelStrength | None

    @property
    def every_part(self) -> dict[str, Judged | WheelStrength]:
        return {**self.parts, **({"flywheel": self.flywheel} if self.flywheel else {})}

    @property
    def holds(self) -> bool | None:
        return margin.all_hold(each.holds for each in self.every_part.values())

    @property
    def safe_speed(self) -> float | None:
        """The lowest safe speed of the parts whose strength is known."""
        speeds = (each.safe_speed for each in self.every_part.values())
        return min(filter(None, speeds), default=None)

    @property
    def warnings(self) -> list[str]:
        return list(self._thickness_warnings())

    def _thickness_warnings(self) -> Iterator[str]:
        for name, each in self.parts.items():
            if each.grade and each.loaded.thickness > each.grade.thickness + 1e-6:
                yield (
                    f"The strength of {each.grade.name} is known up to a thickness of "
                    f"{display.length.plain(each.grade.thickness)}. The {name} are thicker and may "
                    "be weaker, so ask the supplier for their strength."
                )


def check_mill(
    rotor: Rotor,
    density: Density,
    speed: float,
    rules: StrengthRules,
    *,
    pin_material: str | None = None,
    hammer_material: str | None = None,
    safety_factor: float | None = None,
    progress: Callable[[str], None] = lambda stage: None,
) -> MillStrength:
    """Judge the pins, discs and hammers by closed forms, and the flywheel by finite elements.

    `rules` are for the parts that are of the rotor's own material. A part with a material of its
    own takes `safety_factor`, which is by default that of `rules`.
    """
    factor = safety_factor or rules.safety_factor
    own_materials = {"pins": pin_material, "hammers": hammer_material}
    parts = {}
    poisson = rules.rating(density).poisson
    for name, loaded in stresses(rotor, density.value, speed, poisson).items():
        if material := own_materials.get(name):
            own_rules = StrengthRules(safety_factor=factor)
            rating = own_rules.rating(Density.of_material(material), loaded.thickness)
        else:
            rating = rules.rating(density, loaded.thickness)
        grade = rating.grade if rating.safety_factor else None
        parts[name] = Judged(loaded, grade, rating.allowable, factor, speed)
    flywheel = None
    if rotor.flywheel:
        flywheel = check_wheel(rotor, density, speed, rules, factor, progress)
    return MillStrength(rotor, speed, parts, flywheel)
