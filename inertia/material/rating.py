"""How a part's stress is judged: the criterion, and the stress that is allowed."""

from dataclasses import dataclass, replace

from ..errors import InputError
from .grades import Grade, grade_of
from .materials import USUAL_POISSON as USUAL_POISSON
from .materials import Density, check_strengths
from .stress import Criterion


@dataclass(frozen=True, kw_only=True)
class StrengthRules:
    """What the user may set, in SI. `allowable` includes its safety factor."""

    grade: str | None = None  # in place of the density's material
    yield_strength: float | None = None
    tensile_strength: float | None = None
    allowable: float | None = None
    safety_factor: float | None = None
    max_rim_speed: float | None = None  # in place of the grade's usual limit
    poisson: float | None = None
    corner_radius: float | None = None
    keyway_radius: float | None = None

    def __post_init__(self) -> None:
        for name in ("allowable", "max_rim_speed", "corner_radius", "keyway_radius"):
            if (value := getattr(self, name)) is not None and not value > 0:
                raise InputError("must be above zero", key=name)
        if self.allowable is not None and self.allowable < 1e4:
            raise InputError(f'`allowable`: {self.allowable:g} Pa is too low; write as "80 MPa"')
        if self.poisson is not None and not 0 <= self.poisson <= 0.5:
            raise InputError("must be from 0 to 0.5", key="poisson")
        if self.safety_factor is not None and self.allowable is not None:
            raise InputError("`allowable` includes its safety factor, so leave out `safety_factor`")
        if self.safety_factor is not None and not 1 <= self.safety_factor <= 100:
            raise InputError("must be from 1 to 100", key="safety_factor")
        if self.grade is not None:
            grade_of(self.grade)
        check_strengths(self.yield_strength, self.tensile_strength)

    def rating(self, density: Density, thickness: float | None = None) -> "Rating":
        """Work out the limits for a part of this material and thickness."""
        if self.grade:
            density = Density(density.value, density.source, self.grade)
        grade = density.with_strength(self.yield_strength, self.tensile_strength).grade(thickness)
        poisson = self.poisson
        if poisson is None:
            poisson = grade.poisson if grade else USUAL_POISSON
        rim_speed = self.max_rim_speed or (grade.max_rim_speed if grade else None)
        if grade is None or self.allowable is not None:
            return Rating(grade, poisson, self.allowable, None, thickness, rim_speed)
        factor = grade.safety_factor(self.safety_factor)
        return Rating(grade, poisson, grade.strength / factor, factor, thickness, rim_speed)


@dataclass(frozen=True)
class Rating:
    """The limits that one part is held to, in SI."""

    grade: Grade | None
    poisson: float
    allowable: float | None  # None if only a density is known; the stress is then not judged
    safety_factor: float | None  # None if the allowable stress was given
    thickness: float | None  # the one for which the grade's strength was looked up
    max_rim_speed: float | None = None

    @property
    def criterion(self) -> Criterion:
        if self.grade is None:
            return "either"
        return "principal" if self.grade.brittle else "von-mises"

    @property
    def notch_allowance(self) -> float:
        """How many times the allowable stress the peak in a notch may be.

        A ductile metal yields a little in a notch and is unharmed, so that peak may reach yield.
        """
        if self.grade is None or self.grade.brittle or self.safety_factor is None:
            return 1.0
        return self.safety_factor

    def alternatives(self) -> list["Rating"]:
        """Rate the part in each stronger grade or condition that its material's name may mean."""
        if self.grade is None or self.safety_factor is None:
            return []
        return [
            replace(self, grade=other, allowable=other.strength / self.safety_factor)
            for other in self.grade.alternatives(self.thickness)
        ]
