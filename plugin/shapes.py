"""FreeCAD's shapes and meshes, moved, scaled and written out. The document's are never changed."""

from __future__ import annotations

import base64
import tempfile
from pathlib import Path
from typing import Any

import FreeCAD
import Part

_KEPT = 200_000_000  # The most characters of BREP that are cached.


class _Exports:
    """A cache of the BREP of recent shapes, so that selecting one again costs nothing."""

    def __init__(self) -> None:
        self._kept: dict[Any, tuple[Any, str]] = {}
        self._size = 0

    def brep(self, key: Any, shape: Any) -> str:
        """Return a shape's BREP in its own frame. It is written again only if it has changed."""
        known, text = self._kept.pop(key, (None, ""))
        self._size -= len(text)
        if known is None or not known.isPartner(shape):
            text = without_placement(shape).exportBrepToString()
        while self._kept and self._size + len(text) > _KEPT:
            oldest = next(iter(self._kept))
            _, oldest_text = self._kept.pop(oldest)
            self._size -= len(oldest_text)
        self._kept[key] = Part.Shape(shape), text
        self._size += len(text)
        return text


brep = _Exports().brep


def without_placement(shape: Any) -> Any:
    """Return the shape in its own frame, without its placement."""
    shape = Part.Shape(shape)
    shape.Placement = FreeCAD.Placement()
    return shape


def is_flat(matrix: Any) -> bool:
    """Whether a matrix scales a shape to no volume at all."""
    x, y, z = _columns(matrix)
    return not abs(x.cross(y).dot(z)) > 0


def rigid_and_stretch(matrix: Any) -> tuple[Any, Any]:
    """Split a matrix into a rigid motion and the stretch that comes before it.

    The stretch is None if the matrix only moves, turns or mirrors.
    """
    columns = _columns(matrix)
    # The columns of a matrix that does not stretch are unit vectors at right angles.
    deviations = []
    for i, a in enumerate(columns):
        for j, b in enumerate(columns):
            deviations.append(a.dot(b) - (1 if i == j else 0))
    if max(map(abs, deviations)) < 1e-9:
        return matrix, None
    x = FreeCAD.Vector(columns[0]).normalize()
    z = x.cross(columns[1]).normalize()
    translation = matrix.A[3:12:4]  # `A` lists the 16 elements row by row.
    rows = zip(x, z.cross(x), z, translation)
    rigid = FreeCAD.Matrix(*(value for row in rows for value in row), 0, 0, 0, 1)
    stretch = rigid.inverse().multiply(matrix)
    stretch.A14 = stretch.A24 = stretch.A34 = 0
    return rigid, stretch


def stretched(shape: Any, stretch: Any) -> Any:
    """Return a stretched copy of a shape. A uniform scale keeps the kinds of its faces."""
    factor = stretch.A11
    uniform = FreeCAD.Matrix()
    uniform.scale(factor, factor, factor)
    if max(abs(a - b) for a, b in zip(stretch.A, uniform.A)) > 1e-12 * factor:
        return shape.transformGeometry(stretch)  # exact, but it turns every face into a spline
    shape = shape.copy()
    shape.scale(factor)
    return shape


def placed(shape: Any, matrix: Any) -> Any:
    """Return a copy of a shape that is moved by any matrix, even one that scales."""
    rigid, stretch = rigid_and_stretch(matrix)
    shape = stretched(shape, stretch) if stretch is not None else shape.copy()
    shape.transformShape(rigid, True)
    return shape


def mesh_without_placement(obj: Any) -> Any:
    mesh = obj.Mesh.copy()
    mesh.Placement = FreeCAD.Placement()
    return mesh


def stl(obj: Any) -> str:
    """Return a mesh in its own frame as binary STL in base64, without the 80-byte header."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh.stl")
        mesh_without_placement(obj).write(str(path), "STL")
        return base64.b64encode(path.read_bytes()[80:]).decode()


def _columns(matrix: Any) -> list[Any]:
    """Return the three columns of a matrix's rotation and scale, as vectors."""
    return [FreeCAD.Vector(*matrix.A[index:12:4]) for index in range(3)]
