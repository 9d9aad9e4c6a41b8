"""Named materials, and the one value that holds a part's density and its strength."""

import math
import re
from dataclasses import dataclass, replace
from types import MappingProxyType

from ..errors import InputError, unknown
from ..quantities.units import DENSITY
from .grades import NAMES, Grade, grade_of, material_key


@dataclass(frozen=True)
class Material:
    density: float  # kg/m³
    source: str


_METALS = "simetric.co.uk, Density of Metals"
_IRONS = "matmake.com, Density of Iron Alloys"
_CARDS = "FreeCAD's material cards"

_PLAIN = {
    "steel": Material(7850.0, f"rolled; {_METALS}"),
    "stainless-steel": Material(7900.0, f"grades span 7480–8000; {_METALS}"),
    "cast-iron": Material(7200.0, f"grey, grades span 6950–7350; {_IRONS}"),
    "ductile-iron": Material(7150.0, _IRONS),
    "aluminium": Material(2700.0, f"6061-T6; {_CARDS}"),
    "brass": Material(8500.0, f"castings span 8400–8700; {_METALS}"),
    "copper": Material(8930.0, _METALS),
    "titanium": Material(4500.0, _METALS),
    "pla": Material(1240.0, f"solid, with no infill; {_CARDS}"),
    "abs": Material(1060.0, f"solid, with no infill; {_CARDS}"),
    "petg": Material(1270.0, "solid, with no infill; additive.tools"),
    "nylon": Material(1150.0, f"PA6; {_CARDS}"),
}
_ALLOYS = {
    **dict.fromkeys(("7075", "7075-o", "7075-t6"), Material(2810.0, "Wikipedia's article on 7075")),
    "ti-6al-4v": Material(4430.0, "asm.matweb.com"),
}
# Any other grade has the density of its family. The plain names come first.
MATERIALS = MappingProxyType({key: _PLAIN[grade_of(key).family] for key in NAMES} | _ALLOYS)

USUAL_POISSON = 0.3  # taken where no grade is known; most metals are within 0.05 of it
# A strength outside this range, in Pa, has the wrong unit.
_LEAST_STRENGTH = 1e5
_MOST_STRENGTH = 1e10
_BRITTLE_ELONGATION = 0.05  # A material that breaks at less elongation is judged as brittle.
_GREY_IRON = re.compile(r"GJL|gr[ae]y[\s_-]*(cast[\s_-]*)?iron", re.IGNORECASE)


@dataclass(frozen=True)
class Density:
    """A material: its density in kg/m³ and, if that is known, its strength.

    The density is never guessed, so `source` says who gave it. The strength is that of the grade
    that `material` names, unless the material has figures of its own, in Pa.
    """

    value: float
    source: str = "given"  # or "file", "weighed mass", "material steel (…)"
    material: str = ""
    yield_strength: float | None = None
    tensile_strength: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.value < float("inf"):
            raise InputError(f"density must be above zero, not {self.value:g} kg/m³")
        check_strengths(self.yield_strength, self.tensile_strength)

    @classmethod
    def of(cls, given: "float | str | Density") -> "Density":
        """Read kg/m³, a quantity such as "7.8 g/cm^3", or the name of a material."""
        if isinstance(given, Density):
            return given
        if not isinstance(given, str):
            return cls(given)
        text = given.strip()  # "42CrMo4" is a name, but "1045" is a density
        named = text[:1].isalpha() or (not text.isdigit() and material_key(text))
        return cls.of_material(given) if named else cls(DENSITY.parse(given))

    @classmethod
    def of_material(cls, name: str) -> "Density":
        key = material_key(name)
        if key is None:
            raise unknown("material", name, MATERIALS)
        return cls(MATERIALS[key].density, f"material {key} ({MATERIALS[key].source})", key)

    @classmethod
    def of_card(
        cls,
        name: str,
        density: float,
        source: str,
        yield_strength: float | None = None,
        tensile_strength: float | None = None,
        elongation: float | None = None,
    ) -> "Density":
        """Make a material from a library's card, in SI. `elongation` at break is a share.

        Cards are written loosely. A strength of zero means none, a yield may be above the tensile
        strength, and grey iron is given a yield that it does not have.
        """
        yield_strength = yield_strength or None
        tensile_strength = tensile_strength or None
        if _GREY_IRON.search(name):
            # A card gives the strength of a test bar. Our table has that of a thick casting.
            if listed := material_key(name.removeprefix("Steel-")):
                return cls(density, source, listed)
            return cls(density, source, "cast-iron", None, tensile_strength)
        if yield_strength and tensile_strength:
            yield_strength = min(yield_strength, tensile_strength)
            if elongation and elongation < _BRITTLE_ELONGATION:
                yield_strength = None
        return cls(density, source, name, yield_strength, tensile_strength)

    def with_strength(
        self, yield_strength: float | None, tensile_strength: float | None
    ) -> "Density":
        """Give the same material with these figures. None leaves a figure as it is."""
        if yield_strength is None and tensile_strength is None:
            return self
        # A figure that is kept must not contradict the new one.
        if yield_strength is None and self.yield_strength and tensile_strength:
            yield_strength = min(self.yield_strength, tensile_strength)
        if tensile_strength is None and self.tensile_strength and yield_strength:
            tensile_strength = max(self.tensile_strength, yield_strength)
        return replace(self, yield_strength=yield_strength, tensile_strength=tensile_strength)

    def grade(self, thickness: float | None = None) -> Grade | None:
        """Find the strength at a thickness in metres. Return None if only a density is known."""
        key = material_key(self.material)
        listed = grade_of(key, thickness) if key else None
        if self.yield_strength is None and self.tensile_strength is None:
            return listed
        return self._own_grade(listed)

    def _own_grade(self, listed: Grade | None) -> Grade:
        """Put the material's own figures in place of those of its listed grade, if it has one.

        With no listed grade, a tensile strength alone means a brittle material, and a yield
        alone also stands for the tensile strength.
        """
        name = self.material or "the given material"
        source = "its own figures"
        yield_strength = self.yield_strength
        tensile_strength = self.tensile_strength
        if listed is None:
            tensile_strength = tensile_strength or yield_strength or 0.0
            # With no grade there is no modulus, so steel's stands in. Stress does not depend on it.
            modulus = grade_of("steel").modulus
            return Grade(
                name, "", modulus, USUAL_POISSON, yield_strength, tensile_strength, math.inf, source
            )
        if listed.yield_strength is None:
            if tensile_strength is None:
                cause = f"{name} is judged as brittle, so give `tensile_strength`"
                raise InputError(cause, key="yield_strength")
            yield_strength = None
        elif yield_strength is None and tensile_strength is not None:
            yield_strength = min(listed.yield_strength, tensile_strength)
            source = f"its own tensile strength; the yield is from {listed.source}"
            return replace(
                listed,
                yield_strength=yield_strength,
                tensile_strength=tensile_strength,
                source=source,
            )
        tensile_strength = tensile_strength or max(listed.tensile_strength, yield_strength or 0.0)
        name = listed.given_as or listed.name
        return Grade(
            name,
            listed.family,
            listed.modulus,
            listed.poisson,
            yield_strength,
            tensile_strength,
            math.inf,
            source,
        )

    def warnings(self) -> list[str]:
        """Warn if no solid is this light or this dense, which nearly always means a wrong unit."""
        if 30 <= self.value <= 23000:
            return []
        return [
            f"A density of {self.value:g} kg/m³ ({self.source}) is outside the range of "
            "engineering materials. Check its unit: a bare number is kg/m³, and steel is 7850."
        ]


def check_strengths(yield_strength: float | None, tensile_strength: float | None) -> None:
    """Refuse strengths in Pa that no material has."""
    for key, value in (("yield_strength", yield_strength), ("tensile_strength", tensile_strength)):
        if value is not None and not _LEAST_STRENGTH <= value <= _MOST_STRENGTH:
            cause = f'no material has a strength of {value:g} Pa; write it as "350 MPa"'
            raise InputError(cause, key=key)
    if yield_strength and tensile_strength and yield_strength > tensile_strength:
        raise InputError("must not be above `tensile_strength`", key="yield_strength")
