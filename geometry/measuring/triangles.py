"""Any part, or a whole assembly, as triangles: for pictures, and for outlines."""

import numpy as np

from ...inertia.frames import Array
from ..assembly import Assembly
from ..parts.part_properties import MESH_FINENESS, learn, mesh_of


def triangles_of(assembly: Assembly, fineness: float = 1.0) -> Array:
    """Returns the corners (n, 3, 3) of the triangles of every body, where it stands."""
    leaves = list(assembly.leaves())
    parts = dict.fromkeys(leaf.part for leaf in leaves)
    solids = [part for part in parts if not part.is_mesh]
    wanted = [question for question, own in MESH_FINENESS.items() if own == fineness]
    list(learn((question, part) for question in wanted for part in solids))  # side by side
    meshes = {part: mesh_of(part, fineness) for part in parts}
    placed = []
    for leaf in leaves:
        mesh = meshes[leaf.part]
        faces = mesh.faces[:, ::-1] if leaf.placement.mirrors else mesh.faces
        placed.append(leaf.placement.apply(mesh.vertices)[faces])
    return np.concatenate(placed)
