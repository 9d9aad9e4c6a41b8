"""An assembly as a mesh of the trimesh library."""

from typing import Any

import numpy as np

from ..assembly import MM, Assembly, Mesh, Part
from .part_properties import mesh_of

_FINENESS = 4.0  # a circle gets 126 chords, and a disc's J is then 0.08 % low


def trimesh_of(assembly: Assembly) -> Any:
    """Returns a `trimesh.Trimesh` in millimetres. Each body is a closed shell in it."""
    import trimesh

    leaves = list(assembly.leaves())
    meshes = {part: _welded(part) for part in dict.fromkeys(leaf.part for leaf in leaves)}
    vertices = []
    faces = []
    count = 0
    for leaf in leaves:
        mesh = meshes[leaf.part]
        vertices.append(leaf.placement.apply(mesh.vertices) / MM)
        faces.append(count + (mesh.faces[:, ::-1] if leaf.placement.mirrors else mesh.faces))
        count += len(mesh.vertices)
    whole = trimesh.Trimesh(np.concatenate(vertices), np.concatenate(faces), process=False)
    whole.units = "mm"
    return whole


def _welded(part: Part) -> Mesh:
    """Returns a part's mesh with the vertices shared between its faces."""
    if part.is_mesh:
        return part.shape
    import trimesh

    loose = mesh_of(part, _FINENESS)
    mesh = trimesh.Trimesh(loose.vertices / MM, loose.faces)  # which merges equal vertices
    faces = np.asarray(mesh.faces)
    proper = (faces != np.roll(faces, 1, axis=1)).all(axis=1)  # at a cone's tip, some are lines
    return Mesh(np.asarray(mesh.vertices) * MM, faces[proper])
