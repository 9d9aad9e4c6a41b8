"""Named materials, and densities that remember where they came from."""

from dataclasses import dataclass
from types import MappingProxyType

from .errors import InputError, unknown


@dataclass(frozen=True)
class Material:
    density: float  # kg/m³
    source: str


_EUROCODE_1 = "EN 1991-1-1, Table A.4, unit weight over g = 10 m/s²"

MATERIALS = MappingProxyType(
    {
        "steel": Material(7850.0, "EN 1993-1-2, 3.2.2"),
        "stainless-steel": Material(7900.0, "EN 10088-1, grade 1.4301"),
        "cast-iron": Material(7200.0, "EN 1561, grade EN-GJL-250"),
        "ductile-iron": Material(7100.0, "EN 1563, grade EN-GJS-500-7"),
        "aluminium": Material(2700.0, "EN 1999-1-2, 3.2.2"),
        "brass": Material(8500.0, _EUROCODE_1 + ", upper value"),
        "copper": Material(8890.0, "IEC 60028, annealed copper"),
        "titanium": Material(4430.0, "nominal for Ti-6Al-4V, 0.160 lb/in³"),
        "pla": Material(1240.0, "nominal for solid PLA; a print with infill is lighter"),
    }
)
_ALIASES = {"aluminum": "aluminium", "stainless": "stainless-steel", "grey-iron": "cast-iron"}


@dataclass(frozen=True)
class Density:
    """A density in kg/m³. It is never guessed, so `source` says who gave it."""

    value: float
    source: str = "given"  # or "file", "weighed mass", "material steel (EN …)"
    material: str = ""

    def __post_init__(self) -> None:
        if not 0 < self.value < float("inf"):
            raise InputError(f"density must be above zero, not {self.value:g} kg/m³")

    @classmethod
    def of_material(cls, name: str) -> "Density":
        key = "-".join(name.lower().replace("_", " ").split())
        key = _ALIASES.get(key, key)
        if key not in MATERIALS:
            raise unknown("material", name, MATERIALS)
        return cls(MATERIALS[key].density, f"material {key} ({MATERIALS[key].source})", key)

    def warnings(self) -> list[str]:
        """A warning if no solid is this light or this dense, which is nearly always a unit slip."""
        if 30 <= self.value <= 23000:
            return []
        return [
            f"A density of {self.value:g} kg/m³ ({self.source}) is outside the range of "
            "engineering materials. Check its unit: a bare number is kg/m³, and steel is 7850."
        ]
