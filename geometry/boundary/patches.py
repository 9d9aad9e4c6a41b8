"""The triangles of each face, from OpenCASCADE's mesher.

A "patch" is the triangles of one face. A "fan" is a patch of a flat face that is made without the
mesher, by joining one corner to every chord of the outline. It serves only for integrals.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy, BRepBuilderAPI_NurbsConvert
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.Geom import Geom_BSplineSurface, Geom_Plane
from OCP.GeomLib import GeomLib_IsPlanarSurface
from OCP.gp import gp_Pln, gp_Pnt, gp_Pnt2d
from OCP.Poly import Poly_Triangle
from OCP.TopAbs import TopAbs_EDGE, TopAbs_REVERSED
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Compound
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.frames import Array
from ..assembly import Shape
from .shells import faces_of, matrix_of, members, size_of

SAG = 1e-3  # how far a chord may be from its curve at fineness 1, as a share of the shape's size
COARSE = 0.7  # the fineness that the mesh integral starts from
_ANGLE = 0.4  # the mesher's angular deflection at fineness 1; a circle gets 32 chords
_FLAT = 1e-10  # mm; a spline that is this near to a plane counts as flat
_LEAST_SAG = 2e-7  # mm; the mesher refuses less than its own precision


@dataclass(frozen=True)
class Patch:
    """The triangles of one face, in millimetres, wound as the face is oriented."""

    face: Shape
    nodes: Array  # (n, 3)
    triangles: NDArray[np.int64]  # (m, 3)
    triangulation: Any = None  # the mesher's own, which knows each node's (u, v); None for a fan
    location: Any = None

    def parameters(self) -> Array:
        """Returns each node's (u, v)."""
        return _rows(self.triangulation.UVNode, len(self.nodes), gp_Pnt2d.Coord)

    def chain(self, edge: Shape) -> Any:
        """Returns the kernel's list of the nodes along one edge, with their parameters."""
        return BRep_Tool.PolygonOnTriangulation_s(edge, self.triangulation, self.location)


def attempts(
    shape: Shape, fineness: float, *, fans: bool = False
) -> Iterator[tuple[list[Patch], bool]]:
    """Yields meshes of the shape, made in different ways, and whether each covers every face.

    The mesher fails on some sound analytic faces, which it manages once they are splines. It also
    fails on outlines that cross when drawn with long chords. So the later attempts use splines,
    finer chords, or both. Each works on a copy of the shape. With `fans`, flat faces become fans
    and do not go to the mesher.
    """
    size = size_of(shape)
    splines_may_help = True
    for as_splines, finer in ((False, 1), (True, 1), (False, 2.3), (True, 2.3)):
        if as_splines and finer == 1 and not splines_may_help:
            continue
        copy = BRepBuilderAPI_Copy(shape, as_splines, False).Shape()
        if as_splines:
            copy = BRepBuilderAPI_NurbsConvert(copy).Shape()
        flat: list[Shape] = []
        meshed: list[Shape] = []
        for face in faces_of(copy):
            if fans and plane_of(face):
                flat.append(face)
            else:
                meshed.append(face)
        scale = finer * fineness
        patches = _meshed(meshed, max(SAG * size / scale**2, _LEAST_SAG), _ANGLE / scale)
        complete = len(patches) == len(meshed)
        if not complete:  # a flat face fails only by its outline
            done = {id(patch.face) for patch in patches}
            splines_may_help = not all(plane_of(face) for face in meshed if id(face) not in done)
        patches += _fans(flat, patches)
        if patches:
            yield patches, complete


class WholeMeshes:
    """Coarse meshes of shells with every face triangulated, kept for a second use."""

    def __init__(self) -> None:
        self._made: list[tuple[Shape, list[Patch]]] = []

    def of(self, shell: Shape) -> list[Patch]:
        """Meshes a shell and keeps the result. That is empty if some face cannot be meshed."""
        found = next((patches for patches, complete in attempts(shell, COARSE) if complete), [])
        self._made.append((shell, found))
        return found

    def as_fans(self, shell: Shape) -> list[Patch]:
        """Returns a kept mesh with its flat faces marked as fans, or else an empty list."""
        found = next((patches for known, patches in self._made if known.IsEqual(shell)), [])
        return [Patch(p.face, p.nodes, p.triangles) if plane_of(p.face) else p for p in found]


def plane_of(face: Shape) -> Any:
    """Returns the plane of a flat face, even if it is written as a spline, and otherwise None."""
    surface = BRep_Tool.Surface_s(face)
    if not isinstance(surface, Geom_Plane | Geom_BSplineSurface):
        return None
    test = GeomLib_IsPlanarSurface(surface, _FLAT)
    if test.IsPlanar():
        return gp_Pln(test.Plan().Position())
    return None


def _meshed(faces: list[Shape], sag: float, angle: float) -> list[Patch]:
    """Runs the mesher on the faces together, and returns a patch for each that it managed."""
    together = TopoDS_Compound()
    builder = BRep_Builder()
    builder.MakeCompound(together)
    for face in faces:
        builder.Add(together, face)
    if faces:
        BRepMesh_IncrementalMesh(together, sag, False, angle, False)
    return [patch for face in faces if (patch := _patch(face))]


def _patch(face: Shape) -> Patch | None:
    """Reads the triangles that the mesher left on a face. It returns None if there are none."""
    location = TopLoc_Location()
    found = BRep_Tool.Triangulation_s(face, location)
    if found is None or not found.NbTriangles():
        return None
    nodes = _rows(found.Node, found.NbNodes(), gp_Pnt.Coord)
    triangles = _rows(found.Triangle, found.NbTriangles(), Poly_Triangle.Get) - 1
    if not location.IsIdentity():
        matrix = matrix_of(location)
        nodes = nodes @ matrix[:, :3].T + matrix[:, 3]
    if face.Orientation() == TopAbs_REVERSED:
        triangles = triangles[:, ::-1]
    return Patch(face, nodes, triangles, found, location)


def _rows(item: Any, count: int, numbers: Any) -> Any:
    """Returns an array with the row `numbers(item(i))` for each i from 1 to `count`."""
    return np.array(list(map(numbers, map(item, range(1, count + 1)))))


def _fans(faces: list[Shape], neighbours: list[Patch]) -> list[Patch]:
    """Returns flat faces as triangles from one corner to every chord of the outline.

    The triangles overlap and some are backwards. That is useless for a picture but exact in an
    integral, however thin the face is and however many holes it has. An edge that is shared with
    one of the meshed `neighbours` takes its chords from there.
    """
    edges = TopTools_IndexedMapOfShape()
    owners: dict[int, Patch] = {}
    if faces:
        for patch in neighbours:
            owners |= {edges.Add(edge): patch for edge in members(patch.face, TopAbs_EDGE)}
    fans = []
    for face in faces:
        outline = map(TopoDS.Edge, members(face, TopAbs_EDGE))
        if runs := [_points_along(edge, owners.get(edges.FindIndex(edge))) for edge in outline]:
            nodes = np.concatenate(runs)
            starts = np.delete(np.arange(len(nodes)), np.cumsum([len(run) for run in runs]) - 1)
            fans.append(Patch(face, nodes, np.stack([0 * starts, starts, starts + 1], axis=1)))
    return fans


def _points_along(edge: Shape, neighbour: Patch | None) -> Array:
    """Returns the points along an edge, as its wire runs.

    Between two flat faces, its ends are enough.
    """
    if neighbour and (chain := neighbour.chain(edge)):
        points = neighbour.nodes[[chain.Node(i + 1) - 1 for i in range(chain.NbNodes())]]
    else:
        ends = TopExp.FirstVertex_s(edge), TopExp.LastVertex_s(edge)
        points = np.array([BRep_Tool.Pnt_s(end).Coord() for end in ends])
    if edge.Orientation() == TopAbs_REVERSED:
        return points[::-1]
    return points
