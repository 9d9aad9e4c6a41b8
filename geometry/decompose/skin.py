"""The faces and edges of a solid as arrays of points, in metres. Only this module meets OCP."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_Circle, GeomAbs_CN, GeomAbs_Line, GeomAbs_Plane, GeomAbs_Torus
from OCP.gp import gp_Pnt, gp_Pnt2d, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_EDGE, TopAbs_REVERSED
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import MM, Shape
from ..boundary.patches import attempts
from ..boundary.shells import faces_of, members
from ..occ.kernel import compound, outward

MOST_FACES = 5000  # A solid with more faces is really a mesh.
GRID = 5  # A face is classified from this many points along each of its two parameters.
_SHARES = np.array([0.04, 0.23, 0.48, 0.71, 0.97])  # uneven, so that no wave can hide among them
_ARC_STEP = math.pi / 32  # between the points of a circular edge
_MOST_EDGE_POINTS = 400


@dataclass(frozen=True, eq=False)
class Edge:
    """An edge as points along it, with the faces that meet there."""

    shape: Shape
    points: Array  # (n, 3)
    uses: list[tuple[int, bool]]  # each face, and whether its boundary runs along the points

    @property
    def faces(self) -> list[int]:
        return [face for face, _ in self.uses]


class Skin:
    """The faces and edges of one solid, sampled as points and normals.

    Faces are known by their index. Normals point out of the material.
    """

    def __init__(self, solid: Shape, is_outward: bool) -> None:
        """Sample every face and edge, and note which faces meet at each edge."""
        self._faces = faces_of(solid if is_outward else outward(solid))
        if len(self._faces) > MOST_FACES:
            raise InputError(f"its {len(self._faces):,} faces are over the limit of {MOST_FACES:,}")
        self._surfaces = [BRepAdaptor_Surface(face) for face in self._faces]
        grids = np.array([self._grid(face) for face in range(len(self._faces))])
        self.points, self.normals = grids[:, 0], grids[:, 1]  # each (faces, GRID², 3)
        self.areas = np.array([_area(face) for face in self._faces])
        self.edges: list[Edge] = []
        self.edges_of: list[list[Edge]] = [[] for _ in self._faces]
        known = TopTools_IndexedMapOfShape()
        for index, face in enumerate(self._faces):
            for use in members(face, TopAbs_EDGE):
                number = known.Add(use) - 1
                if number == len(self.edges):
                    self.edges.append(Edge(TopoDS.Edge(use), _edge_points(TopoDS.Edge(use)), []))
                self.edges[number].uses.append((index, use.Orientation() != TopAbs_REVERSED))
                self.edges_of[index].append(self.edges[number])
        self.corners = np.concatenate([edge.points for edge in self.edges])
        self.size = float(np.linalg.norm(np.ptp(self.corners, axis=0)))

    def is_analytic(self, face: int) -> bool:
        """Tell whether the face is a plane, a cylinder, a cone, a sphere or a torus."""
        return self._surfaces[face].GetType().value <= GeomAbs_Torus.value

    def line_across(self, face: int, along_u: bool, count: int) -> tuple[Array, Array]:
        """Return points and normals along the middle of a face's surface, from side to side."""
        shares = np.linspace(0, 1, count)
        return self._sample(face, [(s, 0.48) if along_u else (0.48, s) for s in shares])

    def triangles(self, faces: Iterable[int], fine: bool = False) -> dict[int, Array]:
        """Return the triangles, as (n, 3, 3), of each of these faces that can be meshed.

        A `fine` mesh cuts about a thousandth from the section of a thin blade.
        """
        faces = list(faces)
        if not faces:
            return {}
        copy = BRepBuilderAPI_Copy(compound([self._faces[k] for k in faces]), False).Shape()
        if found := _meshed(copy, 1.0):
            fineness = _fineness(sum(map(len, found)), fine)
            finer = _meshed(copy, fineness) if fineness > 1.5 else None
            return dict(zip(faces, finer or found, strict=True))
        if len(faces) == 1:
            return {}
        half = len(faces) // 2  # Some face cannot be meshed, so halve the list to isolate it.
        return self.triangles(faces[:half], fine) | self.triangles(faces[half:], fine)

    def bend(self, edge: Edge) -> float:
        """Return the sine of the angle between an edge's faces.

        It is positive on a ridge, and negative in an inside corner.
        """
        (first, forward), (second, _) = edge.uses[:2]
        curve = BRepAdaptor_Curve(edge.shape)
        tangent = gp_Vec()
        middle = (curve.FirstParameter() + curve.LastParameter()) / 2
        curve.D1(middle, gp_Pnt(), tangent)
        normals = []
        for face in (first, second):
            uv: Any = gp_Pnt2d()
            BRep_Tool.CurveOnSurface_s(edge.shape, self._faces[face], 0.0, 0.0).D0(middle, uv)
            normals.append(self._evaluate(face, [uv.Coord()])[1][0])
        along = np.array(tangent.Coord()) / (tangent.Magnitude() or 1.0)
        return float(np.cross(*normals) @ along) * (1 if forward else -1)

    def _grid(self, face: int) -> tuple[Array, Array]:
        if self._surfaces[face].GetType() == GeomAbs_Plane:
            points, normals = self._sample(face, [(0.5, 0.5)])
            return points.repeat(GRID**2, axis=0), normals.repeat(GRID**2, axis=0)
        return self._sample(face, [(u, v) for u in _SHARES for v in _SHARES])

    def _sample(self, face: int, shares: list[tuple[float, float]]) -> tuple[Array, Array]:
        """Return points and normals at these shares of the ranges of the face's two parameters."""
        surface = self._surfaces[face]
        first = np.array([surface.FirstUParameter(), surface.FirstVParameter()])
        last = np.array([surface.LastUParameter(), surface.LastVParameter()])
        return self._evaluate(face, (first + shares * (last - first)).tolist())

    def _evaluate(self, face: int, places: list[tuple[float, float]]) -> tuple[Array, Array]:
        point = gp_Pnt()
        du = gp_Vec()
        dv = gp_Vec()
        rows = []
        for u, v in places:
            self._surfaces[face].D1(u, v, point, du, dv)
            rows.append(point.Coord() + du.Crossed(dv).Coord())
        found = np.array(rows)
        lengths = np.linalg.norm(found[:, 3:], axis=1, keepdims=True)
        sense = -1 if self._faces[face].Orientation() == TopAbs_REVERSED else 1
        return found[:, :3] * MM, sense * found[:, 3:] / np.where(lengths > 0, lengths, 1.0)


def _fineness(count: int, fine: bool) -> float:
    """Choose how much finer to mesh faces that have `count` triangles at first.

    The triangles grow with the square of the fineness, and their error falls with it.
    """

    def giving(triangles: int) -> float:
        return math.sqrt(triangles / count)

    if not fine:
        return min(giving(8000), 3.0)
    # Below a fineness of 2.5, the chords of a circle cut more than a thousandth from its area.
    least = min(2.5, giving(130_000))
    return max(least, min(giving(40_000), 7.0))


def _meshed(faces: Shape, fineness: float) -> list[Array] | None:
    """Return the triangles of each face, or None if any of them cannot be meshed."""
    with suppress(InputError):
        for patches, complete in attempts(faces, fineness):
            if complete:
                return [patch.nodes[patch.triangles] * MM for patch in patches]
    return None


def _area(face: Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, properties)
    return abs(properties.Mass()) * MM**2


def _edge_points(edge: Shape) -> Array:
    """Return points along an edge, in metres.

    They end on the vertices, so that edges which meet have the very same point.
    """
    ends = [
        BRep_Tool.Pnt_s(end(edge)).Coord() for end in (TopExp.FirstVertex_s, TopExp.LastVertex_s)
    ]
    inner = []
    if not BRep_Tool.Degenerated_s(edge):
        curve = BRepAdaptor_Curve(edge)
        first, last = curve.FirstParameter(), curve.LastParameter()
        if curve.GetType() == GeomAbs_Line:
            steps = 1
        elif curve.GetType() == GeomAbs_Circle:
            steps = 2 * max(1, math.ceil((last - first) / _ARC_STEP / 2 - 1e-6))
        else:
            steps = min(32 + 2 * curve.NbIntervals(GeomAbs_CN), _MOST_EDGE_POINTS)
        inner = [curve.Value(first + (last - first) * k / steps).Coord() for k in range(1, steps)]
    return np.array([ends[0], *inner, ends[1]]) * MM
