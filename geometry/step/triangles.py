"""STEP that holds only triangles: AP242's tessellation, or a solid of triangular faces."""

import numpy as np

from ...inertia.frames import Array
from ..mesh.soup import Indices, check_count
from .kernel_text import voids
from .part21 import Entity
from .structure import SOLIDS

# A solid with fewer exact triangular faces than this may well be meant as that polyhedron.
_FEWEST_FACETS = 50
_Corners = tuple[int, int, int]


def tessellation(items: list[Entity]) -> tuple[Array, Indices]:
    """Returns the vertices, in the file's unit, and the triangles of tessellated items."""
    lists: dict[int, Array] = {}
    firsts: dict[int, int] = {}
    triangles: list[Indices] = [np.empty((0, 3), np.int64)]
    count = 0
    for face in (face for item in items for face in _faces(item)):
        label = face.label_at(1)
        if label not in lists:
            firsts[label] = count
            lists[label] = _numbers(face.ref(1), face.ref(1).value(2), 3)
            count += len(lists[label])
        triangles.append(_triangles(face, len(lists[label])) + firsts[label])
    return np.concatenate([np.empty((0, 3)), *lists.values()]), np.concatenate(triangles)


def _faces(item: Entity) -> list[Entity]:
    if not item.is_a("TESSELLATED_SOLID", "TESSELLATED_SHELL"):
        return [item]
    lines = ("TESSELLATED_EDGE", "TESSELLATED_CONNECTING_EDGE", "TESSELLATED_VERTEX")
    return [member for member in item.refs(1) if not member.is_a(*lines)]


def _triangles(face: Entity, points: int) -> Indices:
    """Returns a tessellated face's triangles, as indices into its list of `points`."""
    if face.is_a("TRIANGULATED_FACE", "TRIANGULATED_SURFACE_SET"):
        table = face.value(-2)
        corners = _numbers(face, face.value(-1), 3)
    elif face.is_a("COMPLEX_TRIANGULATED_FACE", "COMPLEX_TRIANGULATED_SURFACE_SET"):
        strips, fans = (_runs(face, face.value(at)) for at in (-2, -1))
        rows = [
            (run[n + n % 2], run[n + 1 - n % 2], run[n + 2])  # every other one is turned over
            for run in strips
            for n in range(len(run) - 2)
        ]
        rows += [(run[0], run[n], run[n + 1]) for run in fans for n in range(1, len(run) - 1)]
        table = face.value(-3)
        corners = _numbers(face, rows, 3)
    else:
        raise face.error("is a kind of tessellation that cannot be read; export flat triangles")
    # Corners count from 1. If the face has a `table`, they point into it, and it points to the
    # points.
    numbers = _numbers(face, table, 1)[:, 0] if table else None
    for values, most in ((corners, points if numbers is None else len(numbers)), (numbers, points)):
        if values is not None and not ((values >= 1) & (values <= most)).all():
            raise face.error("refers to a point that is not there")
    found = corners.astype(np.int64) - 1
    if numbers is None:
        return found
    return numbers.astype(np.int64)[found] - 1


def _runs(face: Entity, value: object) -> list[list[float]]:
    """Returns a face's strips or its fans, each as a list of corners."""
    runs = value or []
    if not isinstance(runs, list) or not all(isinstance(run, list) for run in runs):
        raise face.error("lacks its lists of corners")
    return runs


def _numbers(entity: Entity, rows: object, width: int) -> Array:
    """Returns an entity's value `rows` as an array with `width` columns, or raises an error."""
    try:
        found = np.array(rows, float)
        if np.isfinite(found).all() and (width == 1 or not found.size or found.shape[1] == width):
            return found.reshape(-1, width)
    except (TypeError, ValueError, IndexError):
        pass
    raise entity.error("lacks a list of numbers")


def facets(solid: Entity) -> tuple[Array, Indices] | None:
    """Returns the vertices and triangles of a solid that was a mesh, or else None."""
    file = solid.file
    outer = solid.part(SOLIDS[0])
    shells = [(outer.ref(0 if len(solid.parts) > 1 else 1), True)]
    for void in map(file.__getitem__, voids(solid)):
        shells.append((void.ref(-2), void.flag(-1)))
    corners = []
    exact = False  # whether any face is bounded by edges, and not by a plain polygon
    for shell, forward in shells:
        for label in shell.labels(1):
            face = file[label]
            if not face.is_a("FACE", "FACE_SURFACE", "ADVANCED_FACE") or len(face.labels(1)) != 1:
                return None
            bound = face.refs(1)[0]
            loop = bound.ref(1)
            exact |= not loop.is_a("POLY_LOOP")
            three = _corners(face, loop)
            if three is None:
                return None
            corners.append(three if bound.flag(2) == forward else three[::-1])
    if exact and len(corners) < _FEWEST_FACETS:
        return None
    check_count(len(corners))
    labels, faces = np.unique(np.array(corners, np.int64), return_inverse=True)
    return np.array([file[n].triple(1) for n in labels.tolist()]), faces.reshape(-1, 3)


def _corners(face: Entity, loop: Entity) -> _Corners | None:
    """Returns the entity numbers of a face's three points, or None if it is no flat triangle."""
    if not loop.is_a("POLY_LOOP", "EDGE_LOOP") or len(loop.labels(1)) != 3:
        return None
    if loop.is_a("POLY_LOOP"):
        a, b, c = loop.labels(1)
        return a, b, c
    uses = loop.refs(1)
    if not face.ref(2).is_a("PLANE") or not all(_is_straight(use.ref(3)) for use in uses):
        return None
    a, b, c = (use.ref(3).ref(1 if use.flag(4) else 2).label_at(1) for use in uses)
    return a, b, c


def _is_straight(edge: Entity) -> bool:
    curve = edge.ref(3)
    return (curve.ref(1) if curve.is_a("SURFACE_CURVE") else curve).is_a("LINE")
