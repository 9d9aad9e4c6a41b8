"""A shape's surface as triangles."""

import numpy as np
from OCP.TopAbs import TopAbs_SOLID

from ...inertia.errors import InputError
from ..assembly import MM, Mesh, Shape
from ..boundary.patches import Patch, attempts
from ..boundary.shells import members
from ..mesh.integral import signed_volume


def tessellate(shape: Shape, fineness: float = 1.0) -> Mesh:
    """Meshes a shape, in metres.

    Each face has its own vertices. Twice the fineness halves the chords.
    """
    meshes = []
    solids = list(members(shape, TopAbs_SOLID))
    for body in solids or [shape]:
        patches = _fullest(body, fineness)
        mesh = _joined([Mesh(patch.nodes * MM, patch.triangles) for patch in patches])
        if solids and signed_volume(mesh) < 0:  # It is inside out.
            mesh = Mesh(mesh.vertices, mesh.faces[:, ::-1])
        meshes.append(mesh)
    return _joined(meshes)


def _fullest(shape: Shape, fineness: float) -> list[Patch]:
    """Returns the first attempt that meshes every face, or else the one that meshes most."""
    best: list[Patch] = []
    for patches, complete in attempts(shape, fineness):
        best = max(best, patches, key=len)
        if complete:
            break
    if not best:
        raise InputError("the shape has no face that can be meshed")
    return best


def _joined(meshes: list[Mesh]) -> Mesh:
    firsts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes[:-1]])
    faces = [mesh.faces + first for mesh, first in zip(meshes, firsts, strict=True)]
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces))
