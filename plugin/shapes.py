"""FreeCAD's shapes and meshes, moved, scaled and written out. The document's are never changed."""

from __future__ import annotations

import base64
import tempfile
from pathlib import Path
from typing import Any

import FreeCAD
import Part

_KEPT = 200_000_000  # characters of BREP


class _Exports:
    """The BREP of recent shapes, so that selecting one again costs nothing."""

    def __init__(self) -> None:
        self._kept: dict[Any, tuple[Any, str]] = {}
        self._size = 0

    def brep(self, key: Any, shape: Any) -> str:
        known, text = self._kept.pop(key, (None, ""))
        self._size -= len(text)
        if known is None or not known.isPartner(shape):
            text = without_placement(shape).exportBrepToString()
        while self._kept and self._size + len(text) > _KEPT:
            self._size -= len(self._kept.pop(next(iter(self._kept)))[1])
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
    x, y, z = _columns(matrix)
    return not abs(x.cross(y).dot(z)) > 0


def rigid_and_stretch(matrix: Any) -> tuple[Any, Any]:
    """Split a matrix into a rigid motion and the stretch before it. That is None if it has none."""
    columns = _columns(matrix)
    gram = [a.dot(b) - (i == j) for i, a in enumerate(columns) for j, b in enumerate(columns)]
    if max(map(abs, gram)) < 1e-9:
        return matrix, None
    x = FreeCAD.Vector(columns[0]).normalize()
    z = x.cross(columns[1]).normalize()
    rows = zip(x, z.cross(x), z, matrix.A[3:12:4])
    rigid = FreeCAD.Matrix(*(value for row in rows for value in row), 0, 0, 0, 1)
    stretch = rigid.inverse().multiply(matrix)
    stretch.A14 = stretch.A24 = stretch.A34 = 0
    return rigid, stretch


def stretched(shape: Any, stretch: Any) -> Any:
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
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh.stl")
        mesh_without_placement(obj).write(str(path), "STL")
        return base64.b64encode(path.read_bytes()[80:]).decode()


def _columns(matrix: Any) -> list[Any]:
    return [FreeCAD.Vector(*matrix.A[index:12:4]) for index in range(3)]
