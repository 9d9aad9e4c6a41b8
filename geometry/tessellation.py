"""A shape's surface as triangles, from OpenCASCADE's mesher."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy, BRepBuilderAPI_NurbsConvert
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.TopAbs import TopAbs_REVERSED, TopAbs_SOLID
from OCP.TopLoc import TopLoc_Location

from ..inertia.errors import InputError
from ..inertia.frames import Array
from .assembly import MM, Mesh, Shape
from .boundary.shells import faces_of, matrix_of, members, size_of
from .mesh.integral import signed_volume

_SAG = 1e-3  # of a chord, as a share of the shape's size, at fineness 1
_ANGLE = 0.4  # the mesher's angular deflection at fineness 1; a circle gets 32 chords
_LEAST_SAG = 2e-7  # mm; the mesher refuses less than its own precision


@dataclass(frozen=True)
class Patch:
    """The triangles of one face, in millimetres, wound as the face is oriented."""

    face: Shape
    nodes: Array  # (n, 3)
    triangles: NDArray[np.int64]  # (m, 3)
    triangulation: Any  # the kernel's own, which also knows each node's (u, v)
    location: Any


def tessellate(shape: Shape, fineness: float = 1.0) -> Mesh:
    """In metres, with each face's own vertices. Twice the fineness halves the chords."""
    meshes = []
    solids = list(members(shape, TopAbs_SOLID))
    for body in solids or [shape]:
        patches = _fullest(body, fineness)
        mesh = _joined([Mesh(patch.nodes * MM, patch.triangles) for patch in patches])
        inside_out = solids and signed_volume(mesh) < 0
        meshes.append(Mesh(mesh.vertices, mesh.faces[:, ::-1]) if inside_out else mesh)
    return _joined(meshes)


def attempts(shape: Shape, fineness: float) -> Iterator[tuple[list[Patch], bool]]:
    """Meshes of copies of the shape, made in different ways, and whether each covers every face.

    The mesher fails on some sound analytic faces, which it manages once they are splines, and on
    outlines that cross when drawn with long chords.
    """
    size = size_of(shape)
    for as_splines, finer in ((False, 1), (True, 1), (False, 2.3), (True, 2.3)):
        copy = BRepBuilderAPI_Copy(shape, as_splines, False).Shape()
        if as_splines:
            copy = BRepBuilderAPI_NurbsConvert(copy).Shape()
        scale = finer * fineness
        sag = max(_SAG * size / scale**2, _LEAST_SAG)
        BRepMesh_IncrementalMesh(copy, sag, False, _ANGLE / scale, False)
        faces = faces_of(copy)
        if patches := [patch for face in faces if (patch := _patch(face))]:
            yield patches, len(patches) == len(faces)


def _fullest(shape: Shape, fineness: float) -> list[Patch]:
    best: list[Patch] = []
    for patches, complete in attempts(shape, fineness):
        best = max(best, patches, key=len)
        if complete:
            break
    if not best:
        raise InputError("the shape has no face that can be meshed")
    return best


def _patch(face: Shape) -> Patch | None:
    location = TopLoc_Location()
    found = BRep_Tool.Triangulation_s(face, location)
    if found is None or not found.NbTriangles():
        return None
    nodes = np.array([found.Node(i + 1).Coord() for i in range(found.NbNodes())])
    triangles = np.array([found.Triangle(i + 1).Get() for i in range(found.NbTriangles())]) - 1
    if not location.IsIdentity():
        matrix = matrix_of(location)
        nodes = nodes @ matrix[:, :3].T + matrix[:, 3]
    if face.Orientation() == TopAbs_REVERSED:
        triangles = triangles[:, ::-1]
    return Patch(face, nodes, triangles, found, location)


def _joined(meshes: list[Mesh]) -> Mesh:
    firsts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes[:-1]])
    faces = [mesh.faces + first for mesh, first in zip(meshes, firsts, strict=True)]
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces))
