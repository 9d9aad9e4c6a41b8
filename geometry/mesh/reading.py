"""Mesh files as closed, outward-wound bodies in metres, with a note of all that was assumed.

A "soup" is the triangles as a file holds them, before they are joined and checked. A "note" is a
warning without its subject, such as "is faceted". The file's name is put before it at the end.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ...inertia.errors import InputError, error_context
from ...inertia.quantities import display
from ...inertia.quantities.units import LENGTH
from ..assembly import MM, Assembly, Instance, Mesh, Part
from .bodies import MeshBody, bodies_of
from .closing import closed
from .faulty import sound_and_faulty
from .fill import filled
from .integral import OpenMesh
from .obj import read_obj
from .overlap import box_of
from .ply import read_ply
from .scenes import read_off, soup_of
from .soup import MOST_BYTES, Soup, check_count
from .stl import read_stl

SUFFIXES = (".stl", ".obj", ".ply", ".3mf", ".glb", ".gltf", ".off")
_READERS = {".stl": read_stl, ".obj": read_obj, ".ply": read_ply, ".off": read_off}
_WORTH_SAYING = 1e-4  # of the volume; less is only put in the error bound


@dataclass(frozen=True)
class MeshFile:
    """The bodies of a mesh, and warnings of all that was assumed or mended."""

    parts: tuple[Part, ...]  # one for each closed body, with its voids
    warnings: tuple[str, ...]
    inputs: tuple[Path, ...] = ()  # the file, and those that hold its data

    def assembly(self, name: str) -> Assembly:
        """The bodies as an assembly. It is called `name` unless there is only one."""
        children = tuple(Instance(part.name, part) for part in self.parts)
        return Assembly(children[0].name if len(children) == 1 else name, children)


def read_mesh(
    path: Path, units: str | None = None, progress: Callable[[str, int, int], None] | None = None
) -> MeshFile:
    """Reads a mesh file. `units` is for formats that state none.

    `progress` is told a stage, the steps done, and the steps in all.
    """
    report = progress or (lambda stage, done, steps: None)
    given = _metres_in(units)
    is_3mf = path.suffix.lower() == ".3mf"
    with error_context(path):
        report("Reading", 0, 3)
        soups, notes, other_files = _soups(path)
        stated = soups[0].metres
        # Many programs write glTF in millimetres, against its rule, so there the user decides.
        metres = stated if is_3mf else given or stated
        found = _repaired(soups, metres or MM, path.stem, report, lenient=True, is_3mf=is_3mf)
    notes += _unit_notes(found.parts, stated, units, metres)
    warnings = _sentences(path.name, [*notes, *found.warnings])
    return MeshFile(found.parts, warnings, (path, *other_files))


def is_trimesh(source: object) -> bool:
    """Whether `source` is an object of trimesh. The library is not imported to find out."""
    return any(kind.__module__.startswith("trimesh.") for kind in type(source).__mro__)


def read_trimesh(source: object, units: str | None = None, name: str = "mesh") -> MeshFile:
    """Returns the bodies of a `trimesh.Trimesh` or `Scene`, mended and checked as a file's are.

    The unit is `units`, or else the object's own, or else millimetres with a warning.
    """
    given = _metres_in(units)
    with error_context(name):
        soup, notes = soup_of(source)
        metres = given or soup.metres
        found = _repaired([soup], metres or MM, name, lambda *_: None, lenient=True)
    notes += _unit_notes(found.parts, soup.metres, units, metres)
    return MeshFile(found.parts, _sentences(f"'{name}'", [*notes, *found.warnings]))


def _metres_in(units: str | None) -> float | None:
    with error_context("units"):
        return None if units is None else LENGTH.factor(units)


def _unit_notes(
    parts: tuple[Part, ...], stated: float | None, units: str | None, used: float | None
) -> list[str]:
    """Returns a note if the unit was assumed, or if the user's `units` differ from the file's.

    `stated` is the file's unit and `used` is the one that was applied, both in metres.
    """
    given = _metres_in(units)
    units_conflict = stated and given and abs(stated / given - 1) > 1e-9
    if used and not units_conflict:
        return []
    boxes = np.array([box_of(part.shape) for part in parts if len(part.shape.vertices)])
    sides = display.length.of(np.ptp(boxes, axis=(0, 1)))
    size = " × ".join(f"{side:.4g}" for side in sides) + f" {display.length}"
    if not used:
        return [
            f"states no units, so millimetres were assumed: that makes it {size}. "
            "If that is wrong, give its `units`"
        ]
    if used == stated:
        return [f"states its own units, which make it {size}; '{units}' was not used"]
    return [f"was read in '{units}', and not in its own unit: that makes it {size}"]


def mesh_from_triangles(vertices: ArrayLike, faces: ArrayLike, name: str) -> MeshFile:
    """Makes bodies of vertices (n, 3) in metres and faces (m, 3), mended as a file's are."""
    with error_context(name):
        try:
            points = np.asarray(vertices, float)
            corners = np.asarray(faces)
        except (TypeError, ValueError):
            points = corners = np.empty(1)
        if not corners.size:
            raise InputError("has no triangles")
        if points.shape[1:] != (3,) or corners.shape[1:] != (3,) or corners.dtype.kind not in "iu":
            raise InputError("needs vertices as rows of x, y, z and faces as rows of three indices")
        check_count(len(corners))
        found = _repaired([Soup(points, corners)], 1.0, name, lambda *_: None)
    return MeshFile(found.parts, _sentences(name, list(found.warnings)))


def _soups(path: Path) -> tuple[list[Soup], list[str], list[Path]]:
    """Returns a file's triangles, notes of what else it holds, and any other files read."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"is not a mesh file that can be read; use one of {', '.join(SUFFIXES)}")
    try:
        if not path.is_file():
            raise InputError("not a file" if path.exists() else "no such file")
        size = path.stat().st_size
        if not size:
            raise InputError("is empty")
        if size > MOST_BYTES:
            raise InputError(f"{size / 1e6:.0f} MB is over the limit of {MOST_BYTES / 1e6:g} MB")
        _check_format(path, suffix)
        if suffix in _READERS:
            return [_READERS[suffix](path)], [], []
        if suffix == ".3mf":
            from .threemf import read_3mf

            return *read_3mf(path), []
        from .gltf import read_gltf

        soup, notes, files = read_gltf(path)
        return [soup], notes, files
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None


def _check_format(path: Path, suffix: str) -> None:
    """Refuses a file whose first bytes show that it is of another format than its name says."""
    with path.open("rb") as file:
        head = file.read(84)
    # A binary STL has 80 bytes of header, 4 for the count, and 50 for each triangle.
    if suffix == ".stl" and path.stat().st_size == 84 + 50 * int.from_bytes(head[80:], "little"):
        return  # a binary header may say anything
    marks = {
        ".step": (b"ISO-10303-21",),
        ".brep": (b"DBRep_DrawableShape", b"CASCADE Topology"),
        ".3mf or .zip": (b"PK\3\4",),
        ".ply": (b"ply\n", b"ply\r"),
        ".stl": (b"solid",),
        ".glb or .gltf": (b"glTF",),
    }
    for real, starts in marks.items():
        if head.lstrip().startswith(starts) and suffix not in real:
            raise InputError(f"is not what its name says: it looks like a {real} file; rename it")


def _repaired(
    soups: list[Soup],
    metres: float,
    name: str,
    report: Callable[[str, int, int], None],
    lenient: bool = False,
    is_3mf: bool = False,
) -> MeshFile:
    """Makes closed bodies of `soups`, in which one unit of length is `metres` metres.

    The list is emptied, so that a large file's corners are freed once they are welded.
    If `lenient`, pieces that cannot be measured become parts too, as long as some piece is sound.

    In most formats, a shell inside another is a void. 3MF decides by the way that each shell is
    wound. So its shells are first taken as separate bodies, and `filled` then applies that rule.
    """
    objects = []  # the bodies of each soup
    names_by_soup = []  # the names in each soup, each with its first triangle
    notes = []
    faulty: list[tuple[str, OpenMesh]] = []
    steps = 1 + 2 * len(soups)
    soups.reverse()
    while soups:
        # A lone name in an STL or OBJ file is usually the exporter's own.
        named = soups[-1].names if is_3mf or len(soups[-1].names) > 1 else ()
        report("Welding", steps - 2 * len(soups), steps)
        finding = partial(report, "Finding bodies", steps - 2 * len(soups) + 1, steps)
        if lenient:  # Both branches take the last soup off the list.
            found, mended, pieces = sound_and_faulty(soups, metres, not is_3mf, finding)
            faulty += [(_name_at(source, named) or name, piece) for source, piece in pieces]
        else:
            mesh = closed(soups.pop(), metres)
            found, mended = bodies_of(mesh, nested=not is_3mf)
            mended = [*mesh.notes, *mended]
        if found:
            names_by_soup.append(named)
            objects.append(found)
            notes += mended
    if not objects:
        raise InputError(faulty[0][1].fault)
    if is_3mf:
        objects, mended = filled(objects)
        notes += mended
    bodies = [body for found in objects for body in found]
    if not bodies:
        raise InputError("encloses no volume: a surface is doubled by its reverse")
    shapes: list[tuple[str, Mesh]] = [
        (_name_at(body.source, named) or name, body.mesh)
        for found, named in zip(objects, names_by_soup, strict=True)
        for body in found
    ]
    names, meshes = zip(*shapes, *faulty, strict=True)
    parts = map(Part, _numbered(list(names)), meshes)
    return MeshFile(tuple(parts), (*dict.fromkeys(notes), *_accuracy_notes(bodies)))


def _name_at(triangle: int, named: tuple[tuple[int, str], ...]) -> str:
    """Returns the name of the object that holds a triangle, given each object's first triangle."""
    stretch = bisect_right(named, triangle, key=lambda pair: pair[0])
    return named[stretch - 1][1] if stretch else ""


def _numbered(names: list[str]) -> list[str]:
    """Adds a running number to each name that occurs more than once."""
    totals = Counter(names)
    seen = Counter[str]()
    numbered = []
    for name in names:
        seen[name] += 1
        numbered.append(f"{name} {seen[name]}" if totals[name] > 1 else name)
    return numbered


def _accuracy_notes(bodies: list[MeshBody]) -> list[str]:
    """Returns notes on faceting and on rounded coordinates, if they change the volume enough."""
    volume = sum(body.volume for body in bodies)
    missing = sum(body.missing for body in bodies) / volume
    notes = []
    if sum(body.faceting for body in bodies) > _WORTH_SAYING * volume:
        notes.append(
            "is faceted. The figures are exact for its triangles; if those stand for curved faces, "
            f"the part has about {100 * abs(missing):.2g} % {'more' if missing > 0 else 'less'} "
            "volume. The error bound allows for that, as an estimate"
        )
    if (rounding := sum(body.rounding for body in bodies) / volume) > 10 * _WORTH_SAYING:
        notes.append(
            f"has coordinates too coarse for its size, which may change its volume by "
            f"{100 * rounding:.2g} %. If it is far from the origin, export it nearer"
        )
    return notes


def _sentences(name: str, notes: list[str]) -> tuple[str, ...]:
    return tuple(f"{name} {note}." for note in notes)
