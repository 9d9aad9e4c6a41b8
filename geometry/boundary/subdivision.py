"""Triangles on curved faces, cut in four with the new corners put on the true surface."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_Line, GeomAbs_Plane
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD
from OCP.TopoDS import TopoDS

from ...inertia.frames import Array
from ..tessellation import Patch
from .shells import members

# Corners a, b, c are 0, 1, 2, and the middles of the sides ab, bc, ca are 3, 4, 5.
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
# The half-sides (first halves 0 to 2, second halves 3 to 5, 6 for none) that each quarter has.
_QUARTER_SIDES = [[0, 6, 5], [3, 1, 6], [6, 4, 2], [6, 6, 6]]
_NO_TRIM = (-1.0, 0.0, 0.0)


@dataclass(frozen=True)
class Facets:
    surface: NDArray[np.int64]  # (n,) which of the curved faces
    uv: Array  # (n, 3, 2)
    corners: Array  # (n, 3, 3)
    sides: (
        Array  # (n, 3, 3): the trimming curve that a side follows, or -1, and from where to where
    )

    def __len__(self) -> int:
        return len(self.surface)

    def __getitem__(self, which: Any) -> "Facets":
        return Facets(*(array[which] for array in vars(self).values()))

    @classmethod
    def joined(cls, groups: list["Facets"]) -> "Facets":
        return cls(*map(np.concatenate, zip(*(vars(g).values() for g in groups), strict=True)))


class Subdivision:
    """A meshed shell's curved faces. Only points are asked of them, measured from `origin`."""

    def __init__(self, patches: list[Patch], origin: Array) -> None:
        self._origin = origin
        self._surfaces: list[Any] = []
        self._trims: list[Any] = []
        self.facets: list[Facets] = []
        # For each patch, how far its nodes are off its surface: edges may be, within tolerance.
        self.misfits = [self._add(patch) for patch in patches]

    def split(self, facets: Facets) -> tuple[Facets, Array]:
        """Each facet's four quarters, in a row, and the middles of its sides (n, 3, 3)."""
        uv = (facets.uv + np.roll(facets.uv, -1, axis=1)) / 2
        trimmed = facets.sides[..., 0] >= 0
        uv[trimmed] += self._bulges(facets.sides[trimmed])
        middles = self._points(np.repeat(facets.surface, 3), uv.reshape(-1, 2)).reshape(-1, 3, 3)
        halves = np.concatenate([facets.sides, facets.sides, facets.sides[:, :1]], axis=1)
        halves[:, :3, 2] = halves[:, 3:6, 1] = (facets.sides[..., 1] + facets.sides[..., 2]) / 2
        halves[:, 6] = _NO_TRIM
        quarters = Facets(
            np.repeat(facets.surface, 4),
            np.concatenate([facets.uv, uv], axis=1)[:, _QUARTERS].reshape(-1, 3, 2),
            np.concatenate([facets.corners, middles], axis=1)[:, _QUARTERS].reshape(-1, 3, 3),
            halves[:, _QUARTER_SIDES].reshape(-1, 3, 3),
        )
        return quarters, middles

    def _add(self, patch: Patch) -> Array:
        surface = BRepAdaptor_Surface(patch.face)
        if surface.GetType() == GeomAbs_Plane:
            plane = surface.Plane().Axis()
            return np.abs((patch.nodes - plane.Location().Coord()) @ plane.Direction().Coord())
        uv = np.array([patch.triangulation.UVNode(i + 1).Coord() for i in range(len(patch.nodes))])
        number = len(self._surfaces)
        self._surfaces.append(surface)
        points = self._points(np.full(len(uv), number), uv)
        triangles = patch.triangles
        self.facets.append(
            Facets(
                np.full(len(triangles), number),
                uv[triangles],
                points[triangles],
                self._sides(patch),
            )
        )
        return np.linalg.norm(patch.nodes - self._origin - points, axis=1)

    def _sides(self, patch: Patch) -> Array:
        face = TopoDS.Face(patch.face.Oriented(TopAbs_FORWARD))
        curved = {}
        for edge in map(TopoDS.Edge, members(face, TopAbs_EDGE)):
            trim = BRepAdaptor_Curve2d(edge, face)
            chain = BRep_Tool.PolygonOnTriangulation_s(edge, patch.triangulation, patch.location)
            if chain is None or trim.GetType() == GeomAbs_Line:
                continue
            nodes = [(chain.Node(i) - 1, chain.Parameter(i)) for i in range(1, chain.NbNodes() + 1)]
            for (a, start), (b, end) in pairwise(nodes):
                curved[a, b] = len(self._trims), start, end
                curved[b, a] = len(self._trims), end, start
            self._trims.append(trim)
        if not curved:
            return np.tile(_NO_TRIM, (len(patch.triangles), 3, 1))
        sides = [((a, b), (b, c), (c, a)) for a, b, c in patch.triangles.tolist()]
        return np.array([[curved.get(side, _NO_TRIM) for side in three] for three in sides])

    def _bulges(self, sides: Array) -> Array:
        """How far, in (u, v), the middle of each trimming curve's piece is from its chord's."""
        points = [
            self._trims[int(trim)].Value(t).Coord()
            for trim, start, end in sides.tolist()
            for t in (start, (start + end) / 2, end)
        ]
        return np.array([-0.5, 1, -0.5]) @ np.reshape(points, (-1, 3, 2))

    def _points(self, surface: NDArray[np.int64], uv: Array) -> Array:
        """Neighbouring facets ask for the same points, so each is evaluated once."""
        order = np.lexsort((*uv.T, surface))
        surface, uv = surface[order], uv[order]
        fresh = np.r_[True, (np.diff(surface) != 0) | np.diff(uv, axis=0).any(axis=1)]
        values = {number: self._surfaces[number].Value for number in np.unique(surface).tolist()}
        flat: list[float] = []
        for number, u, v in zip(surface[fresh].tolist(), *uv[fresh].T.tolist(), strict=True):
            flat += values[number](u, v).Coord()
        points = np.empty((len(order), 3))
        points[order] = np.array(flat).reshape(-1, 3)[np.cumsum(fresh) - 1]
        return points - self._origin
