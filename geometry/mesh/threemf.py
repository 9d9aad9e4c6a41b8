"""3MF: zipped XML with a unit, and objects that are placed by transforms and may hold others."""

import re
import zipfile
import zlib
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

import numpy as np

from ...inertia.errors import InputError, unknown
from ...inertia.frames import Array
from .soup import MOST_BODIES, MOST_BYTES, MOST_TRIANGLES, Soup, check_count, name_in

_UNITS = {
    "micron": 1e-6,
    "millimeter": 1e-3,
    "centimeter": 1e-2,
    "inch": 0.0254,
    "foot": 0.3048,
    "meter": 1.0,
}
_MOST_PACKING = 200  # real models unpack to 5 to 30 times their size
_DEEPEST = 50
_NOT_MATERIAL = ("support", "solidsupport", "other")
_UNREAD = {"beamlattice": "a beam lattice", "booleanshape": "a Boolean shape"}
_SLICER_NOTES = ("metadata/slic3r_pe_model.config", "metadata/model_settings.config")
_SLICER_VOLUME = re.compile(
    rb'"(negative_part|modifier_part|support_(block|enforc)er'
    rb'|NegativeVolume|ParameterModifier|Support(Block|Enforc)er)"'
)

Key = tuple[str, str]  # a model's place in the archive, and an object's id in it


@dataclass
class _Object:
    name: str
    kind: str = "model"
    coordinates: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    components: list[tuple[Key, Array]] = field(default_factory=list)


def read_3mf(path: Path) -> list[Soup]:
    """One soup for each placed object."""
    try:
        with zipfile.ZipFile(path) as archive:
            package = _Package(archive)
            return list(package.soups())
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"is truncated or is not a 3MF archive ({error})") from None


class _Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_place(info.filename): info for info in archive.infolist()}
        self._objects: dict[Key, _Object] = {}
        self._units: dict[str, float] = {}
        self._build = _Object("")
        self._unpacked = self._visits = self._triangles = 0

    def soups(self) -> Iterator[Soup]:
        for place in _SLICER_NOTES:
            if place in self._members and _SLICER_VOLUME.search(b"".join(self._blocks(place))):
                raise InputError("holds a slicer's modifier volumes; export the part alone")
        relations = b"".join(self._blocks("_rels/.rels")) if "_rels/.rels" in self._members else b""
        named = re.search(rb"""Target=["']([^"']+\.model)["']""", relations, re.IGNORECASE)
        root = _place(named[1].decode()) if named else "3d/3dmodel.model"
        self._parse(root, self._build)
        yield from self._placed(self._build, np.eye(4), self._units[root], 0)

    def _placed(self, item: _Object, matrix: Array, metres: float, depth: int) -> Iterator[Soup]:
        self._visits += 1
        if depth > _DEEPEST or self._visits > 2 * MOST_BODIES:
            raise InputError(f"its objects contain themselves, or number over {MOST_BODIES:,}")
        if item.corners:
            self._triangles += len(item.corners) // 3
            check_count(self._triangles)
            vertices = np.reshape(item.coordinates, (-1, 3))
            faces = np.reshape(item.corners, (-1, 3))
            if len(vertices) > faces.size:  # unused ones must not be copied for every instance
                raise InputError(f"object '{item.name}' has more vertices than corners")
            if np.linalg.det(matrix) < 0:
                faces = faces[:, ::-1]
            yield Soup(
                vertices @ matrix[:3, :3] + matrix[3, :3], faces, ((0, item.name),), 0, metres
            )
        for key, transform in item.components:
            if key[0] not in self._units:
                self._parse(key[0], _Object(""))
            if key not in self._objects:
                raise InputError(f"refers to object {key[1]}, which it does not hold")
            if self._units[key[0]] != metres:
                raise InputError("its models are in different units")
            child = self._objects[key]
            if child.kind not in _NOT_MATERIAL:
                yield from self._placed(child, transform @ matrix, metres, depth + 1)

    def _blocks(self, place: str) -> Iterator[bytes]:
        if place not in self._members:
            raise InputError(f"is not a whole 3MF file: it has no {place}")
        info = self._members[place]
        self._unpacked += info.file_size
        packed = info.file_size > 1e7 + _MOST_PACKING * info.compress_size
        plain = info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if packed or self._unpacked > MOST_BYTES:
            raise InputError(f"{place} unpacks to {info.file_size / 1e6:,.0f} MB, over the limit")
        if not plain:
            raise InputError(f"{place} is compressed in a way that 3MF does not allow")
        with self._archive.open(info) as file:
            while block := file.read(1 << 20):
                yield block

    def _parse(self, place: str, build: _Object) -> None:
        current = _Object("")

        def start(tag: str, given: dict[str, str]) -> None:
            nonlocal current
            tag = tag.rpartition(":")[2]
            if tag == "triangle":
                current.corners.extend((int(given["v1"]), int(given["v2"]), int(given["v3"])))
            elif tag == "vertex":
                current.coordinates.extend(
                    (float(given["x"]), float(given["y"]), float(given["z"]))
                )
            elif tag == "object":
                name = name_in(given.get("name", "").encode())
                current = _Object(name, given.get("type", "model"))
                self._objects[place, given["id"]] = current
            elif tag in ("component", "item"):
                (build if tag == "item" else current).components.append(_reference(place, given))
            elif tag == "model":
                self._units[place] = _unit(given.get("unit", "millimeter"))
            elif tag in _UNREAD:
                raise InputError(f"holds {_UNREAD[tag]}, which is not read; export triangles")

        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.StartDoctypeDeclHandler = _refuse_doctype
        try:
            for block in self._blocks(place):
                parser.Parse(block)
                check_count(len(current.corners) // 3)
                if len(current.components) + len(build.components) > MOST_TRIANGLES // 100:
                    raise InputError(f"its objects number over {MOST_BODIES:,}")
            parser.Parse(b"", True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError, OverflowError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)[:80]
            raise InputError(f"{place}, line {parser.CurrentLineNumber}: {cause}") from None
        if place not in self._units:
            raise InputError(f"{place} is not a 3MF model")


def _reference(place: str, given: dict[str, str]) -> tuple[Key, Array]:
    """The object meant, and the (4, 4) matrix that takes its rows (x, y, z, 1) into place."""
    matrix = np.eye(4)
    if "transform" in given:
        matrix[:, :3] = np.reshape([float(word) for word in given["transform"].split()], (4, 3))
    if not (np.abs(matrix) < 1e30).all():
        raise ValueError("a transform is not finite")
    elsewhere = [value for key, value in given.items() if key.endswith(":path")]
    return (_place(elsewhere[0]) if elsewhere else place, given["objectid"]), matrix


def _unit(name: str) -> float:
    if name not in _UNITS:
        raise unknown("unit", name, _UNITS)
    return _UNITS[name]


def _place(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


def _refuse_doctype(*_: object) -> None:
    raise InputError("has a document type declaration, which 3MF forbids")
