"""A closed mesh as STEP solids with one flat face for each triangle."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ..assembly import Mesh
from ..mesh.overlap import Solids
from .draft import Draft, group

Indices = NDArray[np.integer[Any]]
TRIANGLE_LIMIT = 20_000  # CAD systems take minutes to open more faces than this


def add_faceted(draft: Draft, mesh: Mesh, mirror: Placement | None) -> tuple[list[str], float]:
    """Add the mesh to `draft` as STEP solids. Return those solids and their total area."""
    if len(mesh.faces) > TRIANGLE_LIMIT:
        raise InputError(
            f"a mesh of {len(mesh.faces):,} triangles is over the limit of {TRIANGLE_LIMIT:,} for "
            "STEP; export the solid that it was made from, or give `format` urdf or mjcf"
        )
    if not _normals(mesh.vertices[mesh.faces]).any(axis=1).all():
        solids = Solids([mesh])  # triangles of no area close T-junctions, but have no plane
        mesh = solids.mesh(solids[0].simplify())
    vertices = np.asarray(mesh.vertices, dtype=float)
    faces = mesh.faces
    if mirror:
        vertices = mirror.apply(vertices)
        faces = faces[:, ::-1]
    corners = vertices[faces]
    normals = _normals(corners)
    areas = np.linalg.norm(normals, axis=1) / 2
    if not areas.all():
        raise InputError("the mesh has triangles of no area, which STEP cannot hold")
    points = [draft.point(vertex) for vertex in vertices]

    def shell(members: Indices, inward: bool) -> str:
        """Writes these triangles as a closed shell. Those that face `inward` are turned over."""
        written = []
        for index in members:
            loop = [points[n] for n in faces[index][:: -1 if inward else 1]]
            normal = normals[index] / (-2 if inward else 2) / areas[index]
            edge = corners[index, 1] - corners[index, 0]
            axes = draft.direction(normal), draft.direction(edge / np.linalg.norm(edge))
            plane = draft.add("PLANE", "''", draft.add("AXIS2_PLACEMENT_3D", "''", loop[0], *axes))
            polygon = draft.add("POLY_LOOP", "''", group(loop))
            bound = draft.add("FACE_OUTER_BOUND", "''", polygon, ".T.")
            written.append(draft.add("FACE_SURFACE", "''", group([bound]), plane, ".T."))
        return draft.add("CLOSED_SHELL", "''", group(written))

    shells = _shells(faces, len(vertices))
    # Only the sign of each shell's volume is needed: a void's is negative.
    volumes = [((corners[s, 0] - corners[s[0], 0]) * normals[s]).sum() for s in shells]
    outer = [members for members, volume in zip(shells, volumes, strict=True) if volume > 0]
    inner = [members for members, volume in zip(shells, volumes, strict=True) if volume <= 0]
    if not inner:
        return [draft.add("FACETED_BREP", "''", shell(s, False)) for s in outer], areas.sum()
    if len(outer) > 1:
        raise InputError("a mesh of several pieces with voids cannot be written as STEP")
    voids = [draft.add("ORIENTED_CLOSED_SHELL", "''", "*", shell(s, True), ".F.") for s in inner]
    # Not also a FACETED_BREP: OpenCASCADE would read that without its voids.
    return [draft.add("BREP_WITH_VOIDS", "''", shell(outer[0], False), group(voids))], areas.sum()


def _normals(corners: Array) -> Array:
    """Returns each triangle's normal, whose length is twice its area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def _shells(faces: Indices, count: int) -> list[Indices]:
    """Returns the indices of the triangles in each connected piece. `count` is of the vertices."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    edges = faces[:, :2].ravel(), faces[:, 1:].ravel()
    graph = coo_array((np.ones(len(edges[0])), edges), shape=(count, count))
    pieces = connected_components(graph, directed=False)[1][faces[:, 0]]
    return [np.flatnonzero(pieces == piece) for piece in np.unique(pieces)]
