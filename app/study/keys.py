"""The tables of a study file. Each field is a key."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from ...inertia.errors import InputError
from ...inertia.materials import Density
from ...inertia.units import DENSITY, Angle, Inertia, Length, Mass, Number, Speed
from ..logs.keys import Count

DensityValue = Annotated[float, DENSITY]
Point = tuple[Length, Length, Length]
MOST_PARTS = 500
MOST_BODIES = 1000


def _one_of(keys: object, *names: str) -> None:
    given = [name for name in names if getattr(keys, name) is not None]
    if len(given) > 1:
        raise InputError(f"give either '{given[0]}' or '{given[1]}', not both")


def _positive(keys: object, *names: str) -> None:
    for name in names:
        value = getattr(keys, name)
        if value is not None and min(value if isinstance(value, tuple) else [value]) <= 0:
            raise InputError(f"{name}: must be above zero")


@dataclass(frozen=True)
class MaterialKeys:
    density: DensityValue | None = None
    material: str | None = None

    def __post_init__(self) -> None:
        _one_of(self, "density", "material")
        self.given_density()

    def given_density(self) -> Density | None:
        if self.material is not None:
            return Density.of_material(self.material)
        return None if self.density is None else Density(self.density)


@dataclass(frozen=True)
class BodyKeys(MaterialKeys):
    """The keys beside a primitive's own dimensions."""

    shape: str = ""
    name: str | int | None = None
    at: Point = (0.0, 0.0, 0.0)
    axis: tuple[Number, Number, Number] = (0.0, 0.0, 1.0)
    turn: Angle = 0.0
    remove: bool = False


@dataclass(frozen=True)
class PartKeys(MaterialKeys):
    """The keys beside a model's own dimensions."""

    name: str = ""
    model: str | None = None
    file: str | None = None
    inertia: Inertia | None = None
    mass: Mass | None = None
    densities: dict[str, str | float] = field(default_factory=dict)
    units: str | None = None
    fuse: bool = False
    axis: str | None = None
    bodies: tuple[dict[str, Any], ...] = ()
    shaft: str | None = None
    count: Count = 1
    at: Point = (0.0, 0.0, 0.0)
    turn: Angle = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _one_of(self, "model", "file", "inertia")
        _one_of(self, "density", "material", "mass")
        _positive(self, "mass", "count")
        if self.inertia is not None and self.inertia < 0:
            raise InputError("inertia: must not be negative")
        if self.model is None and self.file is None and self.inertia is None:
            raise InputError("a part needs a 'model', a 'file' or a catalogue 'inertia'")
        for name in ("densities", "units", "fuse", "axis"):
            if getattr(self, name) and self.file is None:
                raise InputError(f"{name}: applies only to a part from a 'file'")
        if self.inertia is not None:
            for name in ("density", "material", "bodies"):
                if getattr(self, name):
                    raise InputError(f"{name}: does not apply to a catalogue 'inertia'")
            if any(self.at[:2]) and self.mass is None:
                raise InputError("a catalogue part off the shaft's axis needs its 'mass'")
        if self.count > 1_000_000:
            raise InputError("count: must be at most a million")
        if len(self.bodies) > MOST_BODIES:
            raise InputError(f"bodies: more than the limit of {MOST_BODIES}")


@dataclass(frozen=True)
class ShaftKeys:
    """`teeth` and `pulleys` are (on the driving shaft, on this one); `ratio` is a reduction."""

    name: str
    speed: Speed | None = None
    inertia: Inertia | None = None
    complete: bool = True
    driven_by: str | None = None
    ratio: Number | None = None
    teeth: tuple[Count, Count] | None = None
    pulleys: tuple[Length, Length] | None = None
    slip: Number | None = None

    def __post_init__(self) -> None:
        _one_of(self, "ratio", "teeth", "pulleys")
        _positive(self, "speed", "ratio", "teeth", "pulleys")
        if self.inertia is not None and self.inertia < 0:
            raise InputError("inertia: must not be negative")
        if (self.driven_by is None) != ((self.ratio or self.teeth or self.pulleys) is None):
            raise InputError("'driven_by' goes together with 'ratio', 'teeth' or 'pulleys'")
        if self.driven_by == self.name:
            raise InputError("driven_by: a shaft cannot drive itself")
        if self.slip is not None and self.pulleys is None:
            raise InputError("slip: applies only to 'pulleys'")
        if self.slip is not None and not 0 <= self.slip <= 0.2:
            raise InputError('slip: must be from 0 to 0.2; write 0.015 or "1.5 %"')


@dataclass(frozen=True)
class ReconciliationKeys:
    shaft: str | None = None


@dataclass(frozen=True)
class StudyKeys:
    name: str | None = None
    part: tuple[dict[str, Any], ...] = ()
    shaft: tuple[ShaftKeys, ...] = ()
    rundown: dict[str, Any] | None = None
    reconciliation: ReconciliationKeys = ReconciliationKeys()
    drive: dict[str, Any] | None = None

    def __post_init__(self) -> None:
        if max(len(self.part), len(self.shaft)) > MOST_PARTS:
            raise InputError(f"more parts or shafts than the limit of {MOST_PARTS}")
