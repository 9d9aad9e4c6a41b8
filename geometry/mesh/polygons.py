"""Polygons as triangles."""

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from .soup import Indices, check_count


def triangulated(vertices: Array, corners: Indices, sizes: Indices) -> Indices:
    """Cuts polygons of `sizes` corners each into triangles.

    Bad indices and coordinates are kept, so that the merging of vertices can report them.
    """
    if (sizes < 3).any():
        raise InputError(f"face {np.argmax(sizes < 3) + 1} has fewer than three corners")
    # First cut every polygon as a fan: triangles that all start at its first corner.
    counts = sizes.astype(np.int64) - 2
    check_count(int(counts.sum()))
    starts = np.cumsum(sizes, dtype=np.int64) - sizes
    firsts = np.cumsum(counts) - counts
    apex = np.repeat(starts, counts)
    step = np.arange(len(apex)) - np.repeat(firsts, counts)
    faces = corners[np.stack([apex, apex + step + 1, apex + step + 2], axis=1)]
    if len(faces) == len(sizes):
        return faces
    absent = (faces < 0) | (faces >= len(vertices))
    vertices = np.vstack([vertices, np.full(3, np.nan)])
    # A fan over a concave polygon folds back. Its integrals are right, but it is no surface. So a
    # polygon in which some triangle faces backwards is cut again, by `ears`.
    with np.errstate(all="ignore"):
        a, b, c = (vertices[column] for column in np.where(absent, -1, faces).T)
        areas = np.cross(b - a, c - a)
        normals = np.add.reduceat(areas, firsts)
        facing = np.einsum("ij,ij->i", areas, np.repeat(normals, counts, axis=0))
        least = np.minimum.reduceat(facing, firsts)
    for n in np.flatnonzero((least <= 0) & np.isfinite(least) & normals.any(axis=1)):
        ring = corners[starts[n] : starts[n] + sizes[n]]
        if len(found := ears([vertices[ring]], normals[n])) == counts[n]:
            faces[firsts[n] : firsts[n] + counts[n]] = ring[found]
    return faces


def ears(rings: list[Array], normal: Array) -> Indices:
    """Triangulates a flat polygon that is given as rings of points. Holes run clockwise.

    The indices count the points of all the rings as one list.
    """
    import manifold3d  # type: ignore[import-not-found, unused-ignore]

    along = int(np.abs(normal).argmax())
    # The polygon is projected on the other two coordinates, in the order that keeps its sense.
    plan = [(along + 1) % 3, (along + 2) % 3]
    if not normal[along] > 0:
        plan.reverse()
    outlines = [np.ascontiguousarray((ring - rings[0][0])[:, plan]) for ring in rings]
    return np.asarray(manifold3d.triangulate(outlines, allow_convex=False))
