"""What is to be measured, and its description for the worker."""

from __future__ import annotations

import base64
import tempfile
from pathlib import Path
from typing import Any, Generator, NamedTuple

import FreeCAD
import Part

from . import axis as axes
from .contents import Contents, Piece, is_mesh, whole
from .decomposition import bodies_of
from .density import Density, density_along, overruled
from .errors import GyradiusError, NoDensityError, listed
from .objects import Model, Rundown, is_a, require_readable
from .places import Place, exists, own, places_of
from .readings import readings_of

Request = Generator[None, None, "dict[str, Any]"]
_exported: dict[Any, tuple[Any, str]] = {}  # the last request's shapes, by object, with their BREP


class Subject(NamedTuple):
    places: tuple[Place, ...]
    axis: str = axes.AUTO
    fuse: bool = False
    rundown: Any = None
    density: Density | None = None  # for everything, in place of the document's

    @classmethod
    def of_rundown(cls, obj: Any) -> Subject:
        require_readable(obj)
        return cls(tuple(wholes(obj.Parts)), obj.Axis, obj.Fuse, obj)

    @property
    def document(self) -> Any:
        return (self.rundown or self.places[0].top).Document

    @property
    def name(self) -> str:
        first, *others = [place.object.Label for place in self.places]
        if len(others) > 2:
            return f"{first} and {len(others)} more"
        return " + ".join([first, *others])

    def is_just(self, obj: Any) -> bool:
        """Whether it is that object alone, about its own axis, and through no link."""
        if self.axis != axes.AUTO or len(self.places) != 1 or not exists(self.places[0].top):
            return False
        *way, last = (step.top.getSubObject(step.path, 1) for step in self.places[0].descent())
        return last is obj and all(each.isDerivedFrom("App::Part") for each in way)

    def request(self) -> Request:
        """Pauses often, so that a window can stay alive. Its value is the worker's arguments."""
        if not self.places:
            raise GyradiusError("There is nothing to measure: no object is given.")
        contents = Contents()
        yield from contents.search(self.places)
        if not contents.pieces:
            cause = f"'{self.name}' holds no solid or mesh."
            raise GyradiusError(" ".join([cause, *contents.warnings]))
        objects = list(dict.fromkeys(piece.object for piece in contents.pieces))
        outdated = _outdated({obj for piece in contents.pieces for obj in piece.trail})
        writer = _Writer(self.density)
        for piece in contents.pieces:
            writer.add(piece)
            yield
        for obj in set(_exported).difference(objects):
            del _exported[obj]
        if writer.lacking:
            raise NoDensityError(
                f"Density is never guessed: give one for {listed(writer.lacking)}."
            )
        return {
            "name": self.name,
            "pieces": writer.pieces,
            "shapes": writer.shapes,
            "fuse": self.fuse,
            "axis": axes.resolved(self.document, self.axis),
            "rundown": self.rundown and readings_of(self.rundown),
            "warnings": list(dict.fromkeys([*outdated, *contents.warnings, *writer.warnings])),
        }


def wholes(objects: Any) -> list[Place]:
    """The distinct things that a selection stands for."""
    places = (whole(place) for place in places_of(objects))
    return list(dict.fromkeys(place for place in places if not is_a(place.object, Rundown)))


class _Writer:
    def __init__(self, density: Density | None) -> None:
        self.pieces: list[dict[str, Any]] = []
        self.shapes: list[dict[str, Any]] = []
        self.lacking: list[str] = []
        self.warnings: list[str] = []
        self._density = density
        self._numbers: dict[tuple[Any, ...], int] = {}

    def add(self, piece: Piece) -> None:
        obj = piece.object
        density = self._density or density_along(piece.trail)
        if density is None:
            self.lacking.append(obj.Label)
            return
        if not self._density:
            self.warnings += overruled(piece.trail, density)
        matrix, stretch = _split(piece)
        key = (obj, stretch and tuple(round(value, 13) for value in stretch.A))
        if key not in self._numbers:
            self._numbers[key] = len(self.shapes)
            self.shapes.append({"name": obj.Label, **_shape(obj, stretch)})
        entry = {"path": piece.labels, "shape": self._numbers[key], "matrix": matrix.A}
        self.pieces.append({**entry, "density": density})


def _split(piece: Piece) -> tuple[Any, Any]:
    """The piece's matrix as a rigid one, after a stretch if a link scales it."""
    values = piece.matrix.A
    columns = [FreeCAD.Vector(*values[index:12:4]) for index in range(3)]
    gram = [a.dot(b) - (i == j) for i, a in enumerate(columns) for j, b in enumerate(columns)]
    if max(map(abs, gram)) < 1e-9:
        return piece.matrix, None
    if not abs(columns[0].cross(columns[1]).dot(columns[2])) > 0:
        raise GyradiusError(f"'{piece.labels[-1]}' is scaled to nothing.")
    x = FreeCAD.Vector(columns[0]).normalize()
    z = x.cross(columns[1]).normalize()
    rows = zip(x, z.cross(x), z, values[3:12:4])
    rigid = FreeCAD.Matrix(*(value for row in rows for value in row), 0, 0, 0, 1)
    stretch = rigid.inverse().multiply(piece.matrix)
    stretch.A14 = stretch.A24 = stretch.A34 = 0
    return rigid, stretch


def _shape(obj: Any, stretch: Any) -> dict[str, Any]:
    """In the object's own frame. A scaled part is no longer what its decomposition describes."""
    if is_mesh(obj):
        described = {"stl": _stl(obj), "stretch": stretch and stretch.A}
    elif stretch is not None:
        described = {"brep": _stretched(_bare(obj), stretch).exportBrepToString()}
    elif is_a(obj, Model):
        described = {"model": obj.Proxy.keys(obj)}
    else:
        known, text = _exported.get(obj, (None, ""))
        if known is None or not known.isPartner(obj.Shape):
            text = _bare(obj).exportBrepToString()
        _exported[obj] = Part.Shape(obj.Shape), text
        described = {"brep": text}
    return described if stretch is not None else {**described, "bodies": bodies_of(obj)}


def _bare(obj: Any) -> Any:
    shape = Part.Shape(obj.Shape)
    shape.Placement = FreeCAD.Placement()
    return shape


def _stretched(shape: Any, stretch: Any) -> Any:
    factor = stretch.A11
    uniform = FreeCAD.Matrix()
    uniform.scale(factor, factor, factor)
    if max(abs(a - b) for a, b in zip(stretch.A, uniform.A)) > 1e-12 * factor:
        return shape.transformGeometry(stretch)  # exact, but it turns every face into a spline
    shape = shape.copy()
    shape.scale(factor)
    return shape


def _stl(obj: Any) -> str:
    mesh = obj.Mesh.copy()
    mesh.Placement = FreeCAD.Placement()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh.stl")
        mesh.write(str(path), "STL")
        return base64.b64encode(path.read_bytes()[80:]).decode()


def _outdated(objects: set[Any]) -> list[str]:
    """Refuse shapes that failed to recompute, and warn of those that have yet to."""
    documents = {obj.Document for obj in objects}
    states = {obj: obj.State for document in documents for obj in document.Objects}
    suspects = [obj for obj, state in states.items() if {"Touched", "Invalid"} & set(state)]
    stale = []
    for obj in suspects:
        users = [each for each in obj.InListRecursive if each in objects]
        built = [each for each in users if each.isDerivedFrom("Part::Feature")]
        if "Invalid" in states[obj] and (built or obj in objects):
            cause = own(obj, "Fault") or obj.getStatusString()
            raise GyradiusError(f"'{obj.Label}' failed to recompute. {cause}")
        shaped = obj.isDerivedFrom("Part::Feature") and not is_a(obj, Model)
        if built or (obj in objects and shaped and obj.MustExecute):
            stale.append(obj.Label)
    if not stale:
        return []
    return [f"These figures may be out of date. Recompute the document: {listed(stale)} changed."]
