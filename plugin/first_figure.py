"""A first, unchecked mass and J from FreeCAD's own kernel, shown until the engine answers.

A body's moments are kept as one 4 × 4 matrix M: the integral of p·pᵀ over it, where p is
(x, y, z, 1) in millimetres. So its last column holds the first moments, and its last element, A44,
holds the volume or the mass. Any placement T, even one that scales, turns M into |det T|·T·M·Tᵀ.

A row is a line of the table of parts: all the copies of one shape at one density.
"""

from __future__ import annotations

import math
from typing import Any, Generator, Iterator, Sequence

import FreeCAD
import Part

from . import shapes
from .contents import is_mesh
from .density import in_kg_per_m3
from .objects import Model, is_a
from .parts import Row

Steps = Generator[None, None, Any]  # work that pauses often, so that a window can stay alive
_MOST_FACETS = 100_000  # a larger mesh is left to the engine, which is quicker at it
_MOST_FACES = 3000  # No more faces than this are searched for an axis.
_MOST_COPIES = 12  # No more copies of one part than this are searched for an axis.
_NEAR_THE_CENTRE = 0.3  # A likely axis passes this near the centre of mass, as a share of the size.
_KEPT = 5000  # The most entries in `_moments`.
# For each object and row's name: the shape that was integrated, and its moments.
_moments: dict[Any, tuple[Any, Any]] = {}


def first_figure(rows: Sequence[Row], axis: dict[str, Any] | str) -> Steps:
    """Work out the panel's first page. Its value is empty if only the engine can give one."""
    densities = [_density_of(row) for row in rows]
    if not all(densities) or not all(map(_can_be_integrated, rows)):
        return {}
    parts = []
    for row, density in zip(rows, densities):
        own = yield from _own_moments(row)
        placed = _sum(_placed(own, matrix) for matrix in row.matrices)
        kg_per_mm3 = 1e-9 * density
        parts.append(FreeCAD.Matrix(*(kg_per_mm3 * value for value in placed.A)))
    total = _sum(parts)
    if not total.A44 > 0:
        return {}
    centre = FreeCAD.Vector(total.A14, total.A24, total.A34) / total.A44
    size = math.sqrt(2 * _trace(_about_point(total, centre)) / total.A44)
    line = _given_axis(axis)
    if line is None and axis == "auto":
        line = _likely_axis(rows, centre, size)
    if line is None:
        return {}
    point, direction = line
    return {
        "inertia": _inertia(total, line),
        "mass": total.A44,
        "digits": 4,
        "center": list(centre),
        "axis": {"point": list(point), "direction": list(direction)},
        "size": size,
        "parts": [
            [number, densities[number], part.A44, _inertia(part, line)]
            for number, part in enumerate(parts)
        ],
    }


def _density_of(row: Row) -> float:
    """Return a row's density in kg/m³. It is 0 if there is none, or only the engine can read it."""
    if row.density is None:
        return 0.0
    return in_kg_per_m3(row.density) or 0.0


def _can_be_integrated(row: Row) -> bool:
    obj = row.object
    if is_mesh(obj):
        return obj.Mesh.CountFacets <= _MOST_FACETS and obj.Mesh.isSolid()
    return not (is_a(obj, Model) and obj.Proxy.is_mixed(obj))


def _shape_of(row: Row) -> Any:
    return shapes.without_placement(row.object.Shape) if row.portion is None else row.portion


def _own_moments(row: Row) -> Steps:
    """Integrate a row's shape at unit density, in its own frame."""
    if is_mesh(row.object):
        return (yield from _mesh_moments(*shapes.mesh_without_placement(row.object).Topology))
    shape = _shape_of(row)
    key = (row.object, row.name)
    known, moments = _moments.get(key, (None, None))
    if known is None or not known.isPartner(shape):
        solids = []
        for solid in shape.Solids:
            solids.append(_solid_moments(solid))
            yield
        moments = _sum(solids)
        if len(_moments) >= _KEPT:
            _moments.clear()
        _moments[key] = shape, moments
    return moments


def _solid_moments(solid: Any) -> Any:
    """Return a solid's moments at unit density, from the inertia tensor that FreeCAD gives."""
    tensor = solid.MatrixOfInertia  # about the centre of mass
    # The second moments are trace(I)/2 times the unit matrix, less the inertia tensor I.
    half_trace = _trace(tensor) / 2
    moments = FreeCAD.Matrix(*(-value for value in tensor.A))
    moments.A11 += half_trace
    moments.A22 += half_trace
    moments.A33 += half_trace
    moments.A44 = solid.Volume
    shift = FreeCAD.Matrix()
    shift.move(solid.CenterOfMass)
    return _with_positive_volume(_placed(moments, shift))


def _mesh_moments(vertices: Sequence[Any], facets: Sequence[Any]) -> Steps:
    """Add up the tetrahedra between each facet and the origin."""
    sums = [0.0] * 16
    for count, facet in enumerate(facets):
        a, b, c = (vertices[index] for index in facet)
        # Over a tetrahedron, ∫p·pᵀ = V/20 · (Σ pₖ·pₖᵀ + s·sᵀ), where s is the sum of its corners
        # pₖ. Its volume V is a sixth of the triple product. The last entry of `corners` is s.
        weight = a.dot(b.cross(c)) / 120
        corners = [(*a, 1), (*b, 1), (*c, 1), (0, 0, 0, 1), (*(a + b + c), 4)]
        for i in range(4):
            for j in range(4):
                sums[4 * i + j] += weight * sum(corner[i] * corner[j] for corner in corners)
        if count % 200 == 0:
            yield
    return _with_positive_volume(FreeCAD.Matrix(*sums))


def _with_positive_volume(moments: Any) -> Any:
    """Mend the sign of the moments of a body whose faces point inwards."""
    return FreeCAD.Matrix(*(math.copysign(1, moments.A44) * value for value in moments.A))


def _placed(moments: Any, matrix: Any) -> Any:
    moved = matrix.multiply(moments).multiply(matrix.transposed())
    scale = abs(matrix.determinant())
    return FreeCAD.Matrix(*(scale * value for value in moved.A))


def _sum(matrices: Any) -> Any:
    return FreeCAD.Matrix(*map(sum, zip([0.0] * 16, *(matrix.A for matrix in matrices))))


def _trace(matrix: Any) -> float:
    return matrix.A11 + matrix.A22 + matrix.A33


def _about_point(moments: Any, point: Any) -> Any:
    """Return the moments with the origin moved to a point."""
    shift = FreeCAD.Matrix()
    shift.move(point * -1)
    return _placed(moments, shift)


def _inertia(moments: Any, line: tuple[Any, Any]) -> float:
    """Return J about a line, in kg·m², from moments in kg and mm."""
    point, direction = line
    moved = _about_point(moments, point)
    values = moved.A
    along = sum(direction[i] * values[4 * i + j] * direction[j] for i in range(3) for j in range(3))
    return 1e-6 * (_trace(moved) - along)


def _given_axis(axis: dict[str, Any] | str) -> tuple[Any, Any] | None:
    if not isinstance(axis, str):
        return FreeCAD.Vector(*axis["point"]), FreeCAD.Vector(*axis["direction"]).normalize()
    if axis in ("x", "y", "z"):
        return FreeCAD.Vector(), FreeCAD.Vector(*(float(axis == each) for each in "xyz"))
    return None


def _likely_axis(rows: Sequence[Row], centre: Any, size: float) -> tuple[Any, Any]:
    """Guess the axis until the engine has found it: the line that most cylinders share, or Z."""
    areas: dict[tuple[float, ...], float] = {}
    lines = {}
    for point, direction, area in _cylinders(rows):
        nearest = point + direction * direction.dot(centre - point)
        if area == math.inf or (nearest - centre).Length < _NEAR_THE_CENTRE * size:
            key = tuple(round(value, 3) for value in (*nearest, *direction))
            areas[key] = areas.get(key, 0.0) + area
            lines[key] = point - direction * direction.dot(point), direction
    if not areas:
        return FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1)
    return lines[max(areas, key=areas.__getitem__)]


def _cylinders(rows: Sequence[Row]) -> Iterator[tuple[Any, Any, float]]:
    """Yield the axis and the rough area of cylindrical faces. A model's own axis outweighs all."""
    searched = 0
    for row in (row for row in rows if not is_mesh(row.object)):
        if is_a(row.object, Model) and len(rows) == len(row.matrices) == 1:
            own = [(FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1), math.inf)]
        else:
            faces = _shape_of(row).Faces[: max(0, _MOST_FACES - searched)]
            searched += len(faces)
            own = list(filter(None, map(_cylinder, faces)))
        for matrix in row.matrices[:_MOST_COPIES]:
            for base, along, area in own:
                point = matrix.multVec(base)
                direction = (matrix.multVec(base + along) - point).normalize()
                yield point, direction * math.copysign(1, max(direction, key=abs)), area


def _cylinder(face: Any) -> tuple[Any, Any, float] | None:
    """Return a point on a cylindrical face's axis, its direction and its rough area, or None."""
    try:
        surface = face.Surface
    except TypeError:  # a kind of surface that FreeCAD's Python does not know
        return None
    if not isinstance(surface, Part.Cylinder):
        return None
    first_angle, last_angle, bottom, top = face.ParameterRange
    area = surface.Radius * (last_angle - first_angle) * (top - bottom)
    return surface.Center, surface.Axis, area
