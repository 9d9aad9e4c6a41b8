"""What is asked of a rotor. Each field is an option."""

import re
from dataclasses import dataclass

from ...inertia.errors import InputError
from ...inertia.units import NUMBER, Length, Speed


@dataclass(frozen=True)
class RotorSpec:
    speed: Speed
    grade: float | str = 16.0
    radius: Length | None = None
    planes: tuple[Length, Length] | None = None
    wear: Length | None = None
    hammer: str | None = None
    place: bool = False
    correct: bool = False
    verify: bool = True

    def __post_init__(self) -> None:
        if not self.speed >= 1e-3:
            raise InputError("`speed`: must be above zero")
        if not 0.01 <= self.grade_number <= 1e5:
            raise InputError("`grade`: must be from 0.01 to 100000 mm/s; crushers are G 16")
        if self.radius is not None and not self.radius >= 1e-6:
            raise InputError("`radius`: must be above zero")
        if self.planes and abs(self.planes[0] - self.planes[1]) < 1e-6:
            raise InputError("`planes`: must be two different places along Z")
        if self.planes and self.correct:
            raise InputError("`correct` fits weights to the end discs, so leave out `planes`")

    @property
    def grade_number(self) -> float:
        """In mm/s, from 6.3 or "G 6.3"."""
        try:
            return NUMBER.parse(re.sub(r"^\s*[Gg][\s-]*|\s*mm/s\s*$", "", str(self.grade)))
        except InputError:
            raise InputError(f"`grade`: expected one such as G6.3, not '{self.grade}'") from None
