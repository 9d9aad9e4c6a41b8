"""The XML of one 3MF model, by the Core Specification's rules on namespaces and extensions."""

from array import array
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from ...inertia.errors import InputError, unknown
from ...inertia.frames import Array
from .soup import name_in

_UNITS = {
    "micron": 1e-6,
    "millimeter": 1e-3,
    "centimeter": 1e-2,
    "inch": 0.0254,
    "foot": 0.3048,
    "meter": 1.0,
}
SUPPORTS = ("support", "solidsupport")
_KINDS = ("model", *SUPPORTS, "surface", "other")
_OFFICIAL = ("http://schemas.microsoft.com/3dmanufacturing/", "http://schemas.3mf.io/")
_CORE = f"{_OFFICIAL[0]}core/2015/02"
_PRODUCTION = f"{_OFFICIAL[0]}production/2015/06"
# Extensions that a file may require: these only split it into parts, colour it or group triangles.
_UNDERSTOOD = (
    _CORE,
    _PRODUCTION,
    f"{_OFFICIAL[0]}material/2015/02",
    f"{_OFFICIAL[0]}trianglesets/2021/07",
)
_UNREAD = {"beamlattice": "a beam lattice", "booleanshape": "a Boolean shape"}

Key = tuple[str, str]  # a model's place in the archive, and an object's id in it


@dataclass
class ModelObject:
    name: str
    kind: str = "model"
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[tuple[Key, Array]] = field(default_factory=list)
    fault: str = ""  # why it cannot be used; follows the word "it"


class ModelReader:
    """Reads one model's elements. Those of other namespaces are skipped with their content."""

    def __init__(self, build: ModelObject, place: str) -> None:
        self.build = build
        self.place = place
        self.objects: dict[str, ModelObject] = {}
        self.current = ModelObject("")
        self.unit: float | None = None
        self._spaces: dict[str, str] = {}  # the namespace of each prefix
        self._core = _CORE
        self._depth = 0  # within an element that is passed over
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.StartDoctypeDeclHandler = _refuse_doctype

    def _start(self, tag: str, given: dict[str, str]) -> None:
        """Handles an element's start tag: it is read if it is in 3MF's core, and skipped if not."""
        # These two are nearly all of a file, and with no other attributes need no look-up.
        if tag in ("triangle", "vertex") and len(given) == 3 and "xmlns" not in given:
            self._add(tag, given)
            return
        declared = {key[6:]: uri for key, uri in given.items() if key.partition(":")[0] == "xmlns"}
        spaces = self._spaces | declared if declared else self._spaces
        prefix, _, name = tag.rpartition(":")
        space = spaces.get(prefix, _OFFICIAL[0] if prefix else _CORE)
        # Before the specification, the core had another namespace; the root element has it.
        if name == "model" and self.unit is None and space.startswith(_OFFICIAL):
            self._core = space
            self._require(given.get("requiredextensions", "").split(), spaces)
            self.unit = _unit(given.get("unit", "millimeter").strip())
        if name in _UNREAD and space.startswith(_OFFICIAL):
            self.current.fault = f"holds {_UNREAD[name]}, which is not read; export triangles"
        if self.unit is not None and space == self._core:
            self._spaces = spaces
            self._element(name, given)
        else:
            self._depth = 1
            self.parser.StartElementHandler = lambda *_: self._pass_over(1)
            self.parser.EndElementHandler = lambda _: self._pass_over(-1)

    def _add(self, tag: str, given: dict[str, str]) -> None:
        """Adds a vertex or a triangle to the current object, or notes why that is damaged."""
        item = self.current
        try:
            if tag == "vertex":
                item.coordinates.fromlist([float(given["x"]), float(given["y"]), float(given["z"])])
            else:
                item.corners.fromlist([int(given["v1"]), int(given["v2"]), int(given["v3"])])
        except (KeyError, ValueError, OverflowError) as error:
            item.fault = item.fault or self.damaged(error)

    def damaged(self, error: Exception) -> str:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:80]
        return f"is damaged: {self.place}, line {self.parser.CurrentLineNumber}: {cause}"

    def _pass_over(self, step: int) -> None:
        """Follows the depth within a skipped element, and resumes reading at its end."""
        self._depth += step
        if not self._depth:
            self.parser.StartElementHandler = self._start
            self.parser.EndElementHandler = None

    @staticmethod
    def _require(prefixes: list[str], spaces: dict[str, str]) -> None:
        """Refuses a model that requires an extension which is not understood."""
        for space in (spaces.get(prefix, prefix) for prefix in prefixes):
            if space not in _UNDERSTOOD:
                raise InputError(
                    f"requires the extension '{name_in(space.encode())}', which is not read and "
                    "may change its shape; export plain triangles"
                )

    def _element(self, name: str, given: dict[str, str]) -> None:
        """Reads one element of 3MF's core. `given` holds its attributes."""
        if name in ("triangle", "vertex"):
            self._add(name, given)
        elif name == "object":
            kind = given.get("type", "model").strip()
            if kind not in _KINDS:
                raise unknown("type of object", kind[:40], _KINDS)
            self.current = ModelObject(name_in(given.get("name", "").encode()), kind)
            if self.objects.setdefault(given["id"].strip(), self.current) is not self.current:
                raise ValueError(f"object {given['id']} is defined twice")
        elif name in ("component", "item"):
            holder = self.build if name == "item" else self.current
            holder.components.append(self._reference(given))

    def _reference(self, given: dict[str, str]) -> tuple[Key, Array]:
        """Returns the object meant, and the matrix (4, 4) that places its rows (x, y, z, 1)."""
        matrix = np.eye(4)
        place = self.place
        if "transform" in given:
            matrix[:, :3] = np.reshape([float(word) for word in given["transform"].split()], (4, 3))
        if not (np.abs(matrix) < 1e30).all():
            raise ValueError("a transform is not finite")
        for key, value in given.items():
            prefix, _, name = key.rpartition(":")
            if prefix and name == "path" and self._spaces.get(prefix, _PRODUCTION) == _PRODUCTION:
                place = member_name(value)
        return (place, given["objectid"].strip()), matrix


def _unit(name: str) -> float:
    if name not in _UNITS:
        raise unknown("unit", name, _UNITS)
    return _UNITS[name]


def member_name(name: str) -> str:
    """Returns a path within the archive in one spelling, so that paths can be compared."""
    return name.replace("\\", "/").lstrip("/").lower()


def _refuse_doctype(*_: object) -> None:
    raise InputError("has a document type declaration, which 3MF forbids")
