"""One `[[part]]` of a study, read and checked without the CAD kernel."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, TypeVar

from ....inertia.errors import InputError, unknown
from ....inertia.material.materials import Density
from ....inertia.primitives.body import Body
from ....models.bodylist import BodyList
from ....models.catalogue import MODELS
from ....models.model import Model
from ....models.mounted import Mounted
from ..cad.options import AxisOptions
from ..schema import convert, convert_both
from .bodies import PART_KEYS, read_bodies
from .keys import PartKeys

T = TypeVar("T")
# A file may use these short keys. `yield` cannot be the name of a field in Python.
_FULL_NAMES = {"yield": "yield_strength", "tensile": "tensile_strength"}
_OWN_KEYS = [each.name for each in fields(PartKeys)]
_FILE_KEYS = [key for key in AxisOptions.declared() if key not in _OWN_KEYS]


@dataclass(frozen=True)
class StudyPart:
    """One part of a study. It has a model or a file, or else only a catalogue inertia."""

    keys: PartKeys
    model: Model | None = None
    file: Path | None = None
    bodies: tuple[Body, ...] = ()  # the user's own decomposition
    cad: AxisOptions = field(default_factory=AxisOptions)  # how to read its file
    body_list: BodyList | None = None  # those bodies as they were written, with their patterns
    # The part's `Subject` is kept here once it is made, so that several jobs measure it only once.
    kept: list[Any] = field(default_factory=list, init=False, compare=False, repr=False)

    @property
    def name(self) -> str:
        return self.keys.name

    @property
    def has_shape(self) -> bool:
        return self.model is not None or self.file is not None

    @property
    def mounted(self) -> Mounted:
        """The part as it sits on its shaft, with its count, its place and its tolerances."""
        keys = self.keys
        return Mounted(
            name=keys.name,
            count=keys.count,
            at=keys.at,
            turn=keys.turn,
            mass=keys.mass,
            surface_tolerance=keys.surface_tolerance,
            inertia=keys.inertia,
            model=self.model,
            density=self.model_density() if self.model else None,
            axis_assumed=self.file is not None and self.cad.axis is None,
        )

    def model_density(self) -> Density:
        """Return a model's density: the one given, or the one that gives its weighed mass."""
        assert self.model is not None
        density = self.model.density_from(self.keys.given_density(), self.keys.mass)
        return self.keys.with_strength(density)


def read_part(table: Mapping[str, Any], folder: Path) -> StudyPart:
    """Read and check one [[part]], whose paths are relative to `folder`.

    A part with no name takes the name of its model or file.
    """
    table = {_FULL_NAMES.get(key, key): value for key, value in table.items()}
    named = {"name": str(table.get("model") or Path(str(table.get("file", "part"))).stem), **table}
    own = {key: value for key, value in named.items() if key not in (*_FILE_KEYS, *PART_KEYS)}
    if "model" in table:
        keys, model = convert_both(PartKeys, _chosen(MODELS, "model", table), own)
    else:
        known = [*_OWN_KEYS, *_FILE_KEYS, *PART_KEYS]
        for key in own.keys() - set(known):
            raise unknown("key", key, known)
        keys = convert(PartKeys, own)
        model = None
    cad = AxisOptions.from_keys({key: table[key] for key in _FILE_KEYS if key in table})
    if keys.file is None:
        cad.refuse(_FILE_KEYS, "applies only to a part from a 'file'")
    cad = replace(cad, density=keys.given_density(), mass=keys.mass)
    listed = read_bodies(keys.bodies, table)
    file = None if keys.file is None else folder / keys.file.replace("\\", "/")
    part = StudyPart(keys, model, file, listed.in_file() if listed else (), cad, listed)
    if model:
        part.model_density()  # A missing density is refused now, while the place is known.
    return part


def _chosen(choices: Mapping[str, T], key: str, table: Mapping[str, Any]) -> T:
    """Return the one of `choices` that the table's `key` names."""
    if key not in table:
        raise InputError(f"the key '{key}' is missing; choose from: {', '.join(choices)}")
    name = str(table[key]).strip().lower()
    if name not in choices:
        raise unknown(key, name, choices)
    return choices[name]
