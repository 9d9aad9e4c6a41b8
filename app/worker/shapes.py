"""The shapes that FreeCAD sends: BREP, a mesh, or a model's dimensions."""

import base64
import hashlib
from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from ...geometry.assembly import MM, Assembly, Instance, Part
from ...geometry.mesh.reading import mesh_from_triangles
from ...geometry.occ.kernel import assembly_of, loose_faces, shape_from_brep
from ...inertia.errors import InputError, error_context
from ...inertia.frames import Placement
from ...inertia.material.grades import material_key
from ...inertia.material.materials import Density
from ...inertia.primitives.body import ROUNDING, Body
from ...inertia.quantities.units import DENSITY
from ...models.catalogue import MODELS
from ...models.model import Model
from ..io.schema import convert
from ..io.study.part import read_part
from ..io.subject import TYPED

T = TypeVar("T")
# The layout of one triangle in a binary STL file.
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


class Recent(Generic[T]):
    """A cache of the most recently used values, each found by the text that it was made from.

    It keeps at most `count` values, whose texts have at most `characters` in all. The newest value
    is always kept.
    """

    def __init__(self, characters: int, count: int) -> None:
        self._most_characters = characters
        self._most_values = count
        self._kept: OrderedDict[bytes, tuple[T, int]] = OrderedDict()
        self._size = 0

    def _is_overfull(self) -> bool:
        return self._size > self._most_characters or len(self._kept) > self._most_values

    def get(self, text: str, make: Callable[[], T]) -> T:
        """Return the value that is kept for this text, or else make it and keep it."""
        key = hashlib.sha256(text.encode(errors="replace")).digest()
        if key not in self._kept:
            self._kept[key] = make(), len(text)
            self._size += len(text)
        self._kept.move_to_end(key)
        while len(self._kept) > 1 and self._is_overfull():
            _, (_, length) = self._kept.popitem(last=False)
            self._size -= length
        return self._kept[key][0]


@dataclass(frozen=True, eq=False)
class DocumentItem:
    """One object of the document at one density, in its own frame."""

    assembly: Assembly
    density: Density
    model: Model | None
    bodies: tuple[Body, ...]  # its decomposition, if it has one
    precision: float  # The relative precision of the dimensions of those bodies.
    warnings: tuple[str, ...]

    @property
    def is_model(self) -> bool:
        """Whether its bodies are a model's own, which are right, and not marked by a user."""
        return self.model is not None and self.precision == ROUNDING


# Integrals are cached by the identity of a shape. Reusing an unchanged shape therefore reuses them.
_read: Recent[tuple[Assembly, tuple[str, ...]]] = Recent(characters=200_000_000, count=10_000)


def density_from(given: str | float, source: str, material: str, card: Any = None) -> Density:
    """Read a density as the plugin sends it. One of FreeCAD's materials brings its strength."""
    with error_context("density" if source == "given" else f"The density {source}"):
        if isinstance(given, str) and (given.strip()[:1].isalpha() or _is_grade(given)):
            return Density.of_material(given)
        value = DENSITY.parse(given)
    if card:
        name, _, yield_strength, tensile_strength, elongation = card
        with suppress(InputError):  # a card with an impossible strength still has its density
            return Density.of_card(
                name, value, source, yield_strength, tensile_strength, elongation
            )
    return Density(value, source, material)


def _is_grade(text: str) -> bool:
    """Whether a text names a steel grade, as 42CrMo4 does. Digits alone are a density."""
    return not text.strip().isdigit() and material_key(text) is not None


def model_from(keys: Mapping[str, Any]) -> Model:
    return convert(MODELS[keys["model"]], {k: v for k, v in keys.items() if k != "model"})


def placement_from(matrix: Sequence[float]) -> Placement:
    rows = np.reshape(matrix, (4, 4))
    return Placement(rows[:3, :3], rows[:3, 3] * MM)


@lru_cache(maxsize=32)
def _built(model: Model, name: str, density: Density, spread: float | None = None) -> Assembly:
    """Build a model once. `spread` tells apart densities that differ only in their ±."""
    return model.assembly(name, density)


def assembly_for(model: Model, name: str, density: Density) -> Assembly:
    return _built(model, name, density, getattr(density.value, "u", None))


def item_from(shape: Mapping[str, Any], density: Density) -> DocumentItem:
    """Read one shape of a request, and give it its density."""
    name = shape["name"]
    with error_context(f"'{name}'"):
        marked = _marked_bodies(shape.get("bodies", ()))
        if "model" in shape:
            model = model_from(shape["model"])
            if marked:  # The bodies that the user has marked replace those of the model.
                bodies = marked
                precision = TYPED
            else:
                bodies = model.bodies()
                precision = ROUNDING
            return DocumentItem(
                assembly_for(model, name, density), density, model, bodies, precision, ()
            )
        text = f"{name}\n{shape.get('stretch')}\n{shape.get('brep') or shape['stl']}"
        assembly, warnings = _read.get(text, lambda: _read_geometry(shape))

    @cache
    def with_density(part: Part) -> Part:
        return replace(part, density=density, from_file=True)

    assembly = assembly.with_parts(with_density(leaf.part) for leaf in assembly.leaves())
    return DocumentItem(assembly, density, None, marked, TYPED, warnings)


def _marked_bodies(bodies: Sequence[Mapping[str, Any]]) -> tuple[Body, ...]:
    """Read the primitives that the user has marked as a shape's decomposition."""
    part = read_part({"file": "", "bodies": [body["keys"] for body in bodies]}, Path())
    pairs = zip(part.bodies, bodies, strict=True)
    return tuple(body.placed(placement_from(given["matrix"])) for body, given in pairs)


def _read_geometry(shape: Mapping[str, Any]) -> tuple[Assembly, tuple[str, ...]]:
    """Read a BREP or an STL mesh. Return it as an assembly, with any warnings."""
    name = shape["name"]
    if "brep" in shape:
        brep = shape_from_brep(shape["brep"].encode())
        assembly = assembly_of(brep, name)
        if loose_faces(brep):
            return assembly, (f"'{name}' has faces that belong to no solid; they are left out.",)
        return assembly, ()
    # The STL comes without its header. Its first four bytes are the number of triangles.
    facets = np.frombuffer(base64.b64decode(shape["stl"]), _STL_FACET, offset=4)
    stretch = np.reshape(shape["stretch"] or np.eye(4), (4, 4))[:3, :3]
    corners = facets["corners"].reshape(-1, 3).astype(float) @ stretch.T * MM
    faces = np.arange(len(corners)).reshape(-1, 3)
    keeps_handedness = np.linalg.det(stretch) > 0
    if not keeps_handedness:  # A mirror image would have its triangles facing inwards.
        faces = faces[:, ::-1]
    found = mesh_from_triangles(corners, faces, name)
    return Assembly(name, tuple(Instance(p.name, p) for p in found.parts)), tuple(found.warnings)
