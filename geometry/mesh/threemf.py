"""3MF: zipped XML with a unit, and objects that are placed by transforms and may hold others."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from .soup import MOST_BODIES, MOST_BYTES, MOST_TRIANGLES, Soup, check_count
from .threemf_model import SUPPORTS, Key, ModelObject, ModelReader, member_name

_MOST_PACKING = 200  # real models unpack to 5 to 30 times their size
_DEEPEST = 50  # levels of objects within objects
# A slicer marks in these files the meshes that only steer the printing, and are not material.
_SLICER_NOTES = ("metadata/slic3r_pe_model.config", "metadata/model_settings.config")
_SLICER_VOLUME = re.compile(
    rb'"(negative_part|modifier_part|support_(block|enforc)er'
    rb'|NegativeVolume|ParameterModifier|Support(Block|Enforc)er)"'
)


def read_3mf(path: Path) -> tuple[list[Soup], list[str]]:
    """Returns the triangles of each placed object, and a note of the objects that are left out."""
    try:
        with zipfile.ZipFile(path) as archive:
            package = _Package(archive)
            soups = list(package.soups())
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"is truncated or is not a 3MF archive ({error})") from None
    names = ", ".join(f"'{name}'" for name in list(dict.fromkeys(package.sheets))[:6])
    notes = [f"has objects that are no solid by their type, which were left out: {names}"]
    if not soups:
        raise InputError(notes[0] if names else "has no triangles in its build")
    if not names:
        return soups, []
    return soups, notes


class _Package:
    """An open 3MF archive. Each model in it is read when one of its objects is first needed."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.sheets: list[str] = []  # the names of objects of type "surface" or "other"
        self._members = {member_name(info.filename): info for info in archive.infolist()}
        self._objects: dict[Key, ModelObject] = {}
        self._units: dict[str, float] = {}
        self._faults: dict[str, str] = {}  # of models that cannot be read
        self._build = ModelObject("")
        # Running totals, which are held within limits.
        self._unpacked = 0  # bytes
        self._visits = 0  # placed objects
        self._triangles = 0

    def soups(self) -> Iterator[Soup]:
        """Yields the triangles of each object that the root model builds."""
        for place in _SLICER_NOTES:
            if place in self._members and _SLICER_VOLUME.search(b"".join(self._blocks(place))):
                raise InputError("holds a slicer's modifier volumes; export the part alone")
        relations = b"".join(self._blocks("_rels/.rels")) if "_rels/.rels" in self._members else b""
        named = re.search(rb"""Target=["']([^"']+\.model)["']""", relations, re.IGNORECASE)
        root = member_name(named[1].decode()) if named else "3d/3dmodel.model"
        self._parse(root, self._build)
        if root in self._faults:
            raise InputError(self._faults[root])
        yield from self._placed(self._build, np.eye(4), self._units[root], 0, "")

    def _placed(
        self, item: ModelObject, matrix: Array, metres: float, depth: int, holder: str
    ) -> Iterator[Soup]:
        """Yields the placed triangles of an object and of all its components.

        `holder` is the name of what uses the object. It names a component that is lost.
        """
        self._visits += 1
        if depth > _DEEPEST or self._visits > 2 * MOST_BODIES:
            raise InputError(f"its objects contain themselves, or number over {MOST_BODIES:,}")
        if item.corners or item.fault:
            vertices = np.reshape(item.coordinates, (-1, 3))
            faces = np.reshape(item.corners, (-1, 3))
            fault = item.fault
            # Unused vertices count too, since each instance copies them.
            self._triangles += max(len(faces), len(vertices) // 3)
            check_count(self._triangles)
            if np.linalg.det(matrix) < 0:
                faces = faces[:, ::-1]
            with np.errstate(all="ignore"):
                vertices = vertices @ matrix[:3, :3] + matrix[3, :3]
            name = item.name or (holder if fault else "")
            yield Soup(vertices, faces, ((0, name),), 0, metres, fault=fault)
        for key, transform in item.components:
            child = self._object(key, metres)
            if child.components or child.kind == "model":  # components have their own types
                yield from self._placed(
                    child, transform @ matrix, metres, depth + 1, item.name or holder
                )
            elif child.kind not in SUPPORTS:
                self.sheets.append(child.name or key[1])

    def _object(self, key: Key, metres: float) -> ModelObject:
        """Returns the object with this key. One that is lost becomes an empty one with a fault."""
        place, number = key
        if place not in self._units and place not in self._faults:
            self._parse(place, ModelObject(""))
        if key not in self._objects:
            absent = f"refers to object {number}, which the file does not hold"
            return ModelObject("", fault=self._faults.get(place, absent))
        if self._units[place] != metres:
            raise InputError("its models are in different units")
        return self._objects[key]

    def _blocks(self, place: str) -> Iterator[bytes]:
        """Yields the bytes of one file of the archive, and refuses one that unpacks too far."""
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

    def _parse(self, place: str, build: ModelObject) -> None:
        """Reads one model of the archive. If it is damaged, only its own objects are lost."""
        if place not in self._members:
            self._faults[place] = f"is not whole: the archive has no {place}"
            return
        model = ModelReader(build, place)
        parser = model.parser
        try:
            for block in self._blocks(place):
                parser.Parse(block)
                check_count(len(model.current.corners) // 3)
                if len(model.current.components) + len(build.components) > MOST_TRIANGLES // 100:
                    raise InputError(f"its objects number over {MOST_BODIES:,}")
            parser.Parse(b"", True)
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError, OverflowError) as error:
            self._faults[place] = model.damaged(error)
            return
        if model.unit is None:
            self._faults[place] = f"is damaged: {place} is not a 3MF model"
            return
        self._units[place] = model.unit
        self._objects |= {(place, number): item for number, item in model.objects.items()}
