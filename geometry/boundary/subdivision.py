"""Triangles on curved faces, cut in four with the new corners put on the true surface.

A "facet" is such a triangle. A "trim" is a trimming curve: an edge of the face, in the surface's
parameters (u, v).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_Line
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD
from OCP.TopoDS import TopoDS

from ...inertia.frames import Array
from ..mesh.topology import groups, welded
from ..moments import EPSILON, vector_areas
from .curves import curve_of
from .patches import Patch, plane_of
from .shells import members
from .surfaces import smooth_cells, surface_of

# Corners a, b, c are 0, 1, 2, and the middles of the sides ab, bc, ca are 3, 4, 5.
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
# The half-sides (first halves 0 to 2, second halves 3 to 5, 6 for none) that each quarter has.
_QUARTER_SIDES = [[0, 6, 5], [3, 1, 6], [6, 4, 2], [6, 6, 6]]
_NO_TRIM = (-1.0, 0.0, 0.0)  # the entry of `Facets.sides` for a side that is straight in (u, v)
_MANY_POINTS = 200  # So many points repay the cost of setting up a formula.
_BATCH = 2048  # So many points stay in the processor's cache.
_SAMPLED = 41  # At least one in so many of a formula's points is checked against the kernel.


@dataclass(frozen=True)
class Facets:
    """Triangles whose corners lie on curved faces."""

    surface: NDArray[np.int64]  # (n,) which of the curved faces
    uv: Array  # (n, 3, 2)
    corners: Array  # (n, 3, 3)
    # (n, 3, 3): for each side, the number of the trim that it follows, or −1 if it follows none,
    # and the trim's parameter at the side's start and at its end.
    sides: Array

    def __len__(self) -> int:
        return len(self.surface)

    def __getitem__(self, which: Any) -> "Facets":
        return Facets(*(array[which] for array in vars(self).values()))

    @classmethod
    def joined(cls, groups: list["Facets"]) -> "Facets":
        return cls(*map(np.concatenate, zip(*(vars(g).values() for g in groups), strict=True)))


class Subdivision:
    """Subdivides the facets on a shell's curved faces. All points are measured from `origin`."""

    def __init__(self, patches: list[Patch], origin: Array) -> None:
        self._origin = origin
        self._surfaces: list[_Points] = []
        self._trims: list[_Points] = []
        self._knots: dict[int, tuple[Array, Array]] = {}
        self.facets: list[Facets] = []
        # For each triangle, the volume by which it may be misplaced: edges can be off the surface.
        self.misfits = np.concatenate([self._add(patch) for patch in patches])

    def knots_under(self, facets: Facets) -> NDArray[np.int64]:
        """Returns how many of a spline's knot lines each facet crosses, in u or in v."""
        counts = np.zeros(len(facets), np.int64)
        for number, lines in self._knots.items():
            own = np.flatnonzero(facets.surface == number)
            for axis, knots in enumerate(lines):
                along = facets.uv[own, :, axis]
                low, high = along.min(axis=1), along.max(axis=1)
                near = 1e-6 * (high - low)  # a side that runs along a knot line does not cross it
                crossed = np.searchsorted(knots, high - near) - np.searchsorted(knots, low + near)
                counts[own] = np.maximum(counts[own], crossed)
        return counts

    def middles(self, facets: Facets) -> tuple[Array, Array]:
        """Returns the middles of the facets' sides: in (u, v) (n, 3, 2), and in space (n, 3, 3)."""
        uv = (facets.uv + np.roll(facets.uv, -1, axis=1)) / 2
        trimmed = facets.sides[..., 0] >= 0
        uv[trimmed] += self._bulges(facets.sides[trimmed])
        return uv, self._points(np.repeat(facets.surface, 3), uv.reshape(-1, 2)).reshape(-1, 3, 3)

    def split(self, facets: Facets) -> tuple[Facets, Array]:
        """Returns each facet's four quarters, one after another, and the middles of its sides."""
        uv, middles = self.middles(facets)
        halves = np.concatenate([facets.sides, facets.sides, facets.sides[:, :1]], axis=1)
        halves[:, :3, 2] = halves[:, 3:6, 1] = (facets.sides[..., 1] + facets.sides[..., 2]) / 2
        halves[:, 6] = _NO_TRIM
        quarters = Facets(
            np.repeat(facets.surface, 4),
            np.concatenate([facets.uv, uv], axis=1).take(_QUARTERS, 1).reshape(-1, 3, 2),
            np.concatenate([facets.corners, middles], axis=1).take(_QUARTERS, 1).reshape(-1, 3, 3),
            halves.take(_QUARTER_SIDES, 1).reshape(-1, 3, 3),
        )
        return quarters, middles

    def _add(self, patch: Patch) -> Array:
        """Takes in one face, and returns the volume by which each triangle may be misplaced."""
        areas = vector_areas(patch.nodes[patch.triangles])
        rounding = 2 * EPSILON * np.abs(patch.nodes).max()
        if patch.triangulation is None:  # The face is flat, so it needs no subdivision.
            plane = plane_of(patch.face).Axis()
            normal = np.array(plane.Direction().Coord())
            gap = np.abs((patch.nodes - plane.Location().Coord()) @ normal).max()
            return (gap + rounding) * (areas @ normal) * np.sign(areas.sum(axis=0) @ normal)
        uv = patch.parameters()
        number = len(self._surfaces)
        surface = BRepAdaptor_Surface(patch.face)
        self._surfaces.append(_Points(surface))
        lines = smooth_cells(surface)
        if max(map(len, lines)) > 2:  # There are knots between the two ends.
            self._knots[number] = lines
        points = self._surfaces[-1].at(uv) - self._origin
        triangles = patch.triangles
        self.facets.append(
            Facets(
                np.full(len(triangles), number),
                uv[triangles],
                points[triangles],
                self._sides(patch),
            )
        )
        gaps = np.linalg.norm(patch.nodes - self._origin - points, axis=1)
        return (gaps[triangles].mean(axis=1) + rounding) * np.linalg.norm(areas, axis=1)

    def _sides(self, patch: Patch) -> Array:
        """Finds the triangles' sides that follow a curved edge, as `Facets.sides` has them."""
        face = TopoDS.Face(patch.face.Oriented(TopAbs_FORWARD))
        curved = {}
        for edge in map(TopoDS.Edge, members(face, TopAbs_EDGE)):
            trim = BRepAdaptor_Curve2d(edge, face)
            if trim.GetType() == GeomAbs_Line or (run := patch.chain(edge)) is None:
                continue
            nodes = [(run.Node(i) - 1, run.Parameter(i)) for i in range(1, run.NbNodes() + 1)]
            for (a, start), (b, end) in pairwise(nodes):
                curved[a, b] = len(self._trims), start, end
                curved[b, a] = len(self._trims), end, start
            self._trims.append(_Points(trim))
        if not curved:
            return np.tile(_NO_TRIM, (len(patch.triangles), 3, 1))
        sides = [((a, b), (b, c), (c, a)) for a, b, c in patch.triangles.tolist()]
        return np.array([[curved.get(side, _NO_TRIM) for side in three] for three in sides])

    def _bulges(self, sides: Array) -> Array:
        """Returns the step in (u, v) from the middle of each side's chord to that of its trim."""
        start, end = sides[:, 1:].T
        t = np.array([start, (start + end) / 2, end]).T
        bulges = np.empty((len(sides), 2))
        if not len(sides):
            return bulges
        for own in groups(sides[:, 0].astype(int)):
            points = self._trims[int(sides[own[0], 0])].at(t[own].reshape(-1, 1))
            bulges[own] = [-0.5, 1, -0.5] @ points.reshape(-1, 3, 2)
        return bulges

    def _points(self, surface: NDArray[np.int64], uv: Array) -> Array:
        """Returns the point at each (u, v) of its numbered surface.

        Neighbouring facets ask for the same points, so each distinct one is evaluated only once.
        """
        distinct, index = welded(np.column_stack([surface, uv]))
        points = np.empty((len(distinct), 3))
        for own in groups(distinct[:, 0].astype(int)):
            points[own] = self._surfaces[int(distinct[own[0], 0])].at(distinct[own, 1:])
        return (points - self._origin).take(index, axis=0)


class _Points:
    """Evaluates the points of a surface or a trimming curve.

    The kernel gives them, which makes the mesh a check on the B-rep integral's own formulas. Those
    formulas are quicker, so they are used for many points at once, but only if a sample of their
    results matches the kernel's.
    """

    def __init__(self, adaptor: Any) -> None:
        self._adaptor = adaptor

    def at(self, parameters: NDArray[Any]) -> Array:
        """Returns the points (n, 2 or 3) at the parameters (n, 1 or 2)."""
        if len(parameters) >= _MANY_POINTS:
            batches = np.split(parameters, range(_BATCH, len(parameters), _BATCH))
            points = np.concatenate(list(map(self._formula, batches)))
            sample = slice(None, None, min(_SAMPLED, len(parameters) // 8))
            gap = np.abs(points[sample] - self._by_kernel(parameters[sample])).max()
            if gap <= 64 * EPSILON * np.abs(points).max():
                return points
        return self._by_kernel(parameters)

    @cached_property
    def _formula(self) -> Callable[[Array], Array]:
        if isinstance(self._adaptor, BRepAdaptor_Curve2d):
            curve = curve_of(self._adaptor, flat=True)
            return lambda t: curve.evaluate(t[:, 0])[0].T
        surface = surface_of(self._adaptor.Face(), np.zeros(3))
        return lambda uv: surface.evaluate(uv[:, :1], uv[:, 1:])[0][..., 0].T

    def _by_kernel(self, parameters: NDArray[Any]) -> Array:
        numbers = gp_Pnt.Coord if parameters.shape[1] == 2 else gp_Pnt2d.Coord
        found = chain.from_iterable(map(numbers, map(self._adaptor.Value, *parameters.T.tolist())))
        return np.fromiter(found, float).reshape(len(parameters), -1)
