"""The tables of a study file. Each field is a key."""

from dataclasses import dataclass, replace
from typing import Any

from ....inertia.errors import InputError, error_context
from ....inertia.material.materials import Density
from ....inertia.quantities.units import (
    Angle,
    Count,
    DensityValue,
    Inertia,
    Length,
    Mass,
    Number,
    Point,
    Stress,
)
from ....inertia.rules import at_most_one, positive
from ....inertia.transmission import ShaftKeys

MOST_PARTS = 500
MOST_BODIES = 1000


@dataclass(frozen=True)
class MaterialKeys:
    density: DensityValue | None = None
    material: str | None = None

    def __post_init__(self) -> None:
        at_most_one(self, "density", "material")
        self.given_density()  # This refuses an unknown material.

    def given_density(self) -> Density | None:
        if self.material is not None:
            return Density.of_material(self.material)
        return None if self.density is None else Density(self.density)


@dataclass(frozen=True)
class BodyKeys(MaterialKeys):
    """The keys that every body has, in addition to the dimensions of its shape."""

    shape: str = ""
    name: str | int | None = None
    at: Point = (0.0, 0.0, 0.0)
    axis: tuple[Number, Number, Number] = (0.0, 0.0, 1.0)
    turn: Angle = 0.0
    remove: bool = False


@dataclass(frozen=True)
class PartKeys(MaterialKeys):
    """The keys that every part has, in addition to the dimensions of its model.

    A part from a `file` also takes the options of the command `mass`.
    """

    name: str = ""
    model: str | None = None
    file: str | None = None
    inertia: Inertia | None = None
    mass: Mass | None = None
    bodies: tuple[dict[str, Any], ...] = ()
    shaft: str | None = None
    count: Count = 1
    at: Point = (0.0, 0.0, 0.0)
    turn: Angle = 0.0
    surface_tolerance: Length | None = None
    grade: str | None = None  # for the strength of a part that has a `density` or a `mass`
    yield_strength: Stress | None = None
    tensile_strength: Stress | None = None

    def given_density(self) -> Density | None:
        density = super().given_density()
        if density is None:
            return None
        return self.with_strength(density)

    def with_strength(self, density: Density) -> Density:
        """Give a material the grade and the strengths that these keys state."""
        if self.grade is not None:
            with error_context(key="grade"):
                density = replace(density, material=Density.of_material(self.grade).material)
        return density.with_strength(self.yield_strength, self.tensile_strength)

    def __post_init__(self) -> None:
        """Refuse keys that contradict each other, and values that are out of range."""
        super().__post_init__()
        at_most_one(self, "model", "file", "inertia")
        at_most_one(self, "density", "material", "mass")
        positive(self, "mass", "count")
        if not (self.density or self.material or (self.model and self.mass)):
            for name in ("grade", "yield_strength", "tensile_strength"):
                if getattr(self, name) is not None:
                    raise InputError("goes with the part's 'density' or 'material'", key=name)
        if self.inertia is not None and self.inertia < 0:
            raise InputError("must not be negative", key="inertia")
        if (self.surface_tolerance or 0) < 0:
            raise InputError("must not be negative", key="surface_tolerance")
        if self.model is None and self.file is None and self.inertia is None:
            raise InputError("a part needs a 'model', a 'file' or a catalogue 'inertia'")
        if self.inertia is not None:
            for name in ("density", "material", "bodies", "surface_tolerance"):
                if getattr(self, name):
                    raise InputError("does not apply to a catalogue 'inertia'", key=name)
            if any(self.at[:2]) and self.mass is None:
                raise InputError("a catalogue part off the shaft's axis needs its 'mass'")
        if self.count > 1_000_000:
            raise InputError("must be at most a million", key="count")
        if len(self.bodies) > MOST_BODIES:
            raise InputError(f"more than the limit of {MOST_BODIES}", key="bodies")


@dataclass(frozen=True)
class ReconciliationKeys:
    shaft: str | None = None


@dataclass(frozen=True)
class StudyKeys:
    """The keys at the top of a study file. A table that is a plain dict is checked later."""

    name: str | None = None
    part: tuple[dict[str, Any], ...] = ()
    shaft: tuple[ShaftKeys, ...] = ()
    rundown: dict[str, Any] | None = None
    runup: dict[str, Any] | None = None
    reconciliation: ReconciliationKeys = ReconciliationKeys()
    drive: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        if max(len(self.part), len(self.shaft)) > MOST_PARTS:
            raise InputError(f"more parts or shafts than the limit of {MOST_PARTS}")
        if self.rundown is not None and self.runup is not None:
            raise InputError(
                "give [rundown] or [runup], not both; a run-up takes its coast-down as `second`"
            )
