"""Whether a solid passes through itself, judged from its triangles.

The kernel's test of validity looks at one face at a time. So it passes a coil whose turns overlap,
and a void that breaks through the outer surface. The kernel can also search for faces that cut each
other, but that takes seconds on a spline.
"""

import numpy as np
from OCP.TopAbs import TopAbs_SHELL

from ...inertia.frames import Array
from ..assembly import MM, Mesh, Shape
from ..mesh.integral import signed_volume
from ..mesh.overlap import box_of
from ..mesh.self_intersection import SelfIntersection, self_intersection_in
from ..moments import cross, vector_areas
from .patches import SAG, attempts
from .shells import SolidSum, faces_of, members, size_of

_RAYS = 24  # the fewest along each side of the grid of rays that searches the mesh
_PROBES = 24  # the most places whose distance from the triangles is measured


def self_intersection_of(solid: SolidSum[Array]) -> SelfIntersection | None:
    """Returns where a solid passes through itself, or None.

    `solid` has each shell's coarse triangles. If those seem to cross, finer ones decide. The facets
    of a thin wall cross too, so a place counts only if it is well clear of them.
    """
    if _search([corners * MM for corners in solid.shells], solid.voids) is None:
        return None
    surfaces = [
        _triangles(shell) for shell in members(solid.shape, TopAbs_SHELL) if faces_of(shell)
    ]
    if not all(len(surface) for surface in surfaces):
        return None
    found = _search(surfaces, solid.voids)
    if found is None:
        return None
    corners = np.concatenate(surfaces)
    size = size_of(solid.shape) * MM
    for place in found.places[:: 1 + len(found.places) // _PROBES]:
        if _clearance(corners - place) > 2 * SAG * size:
            return SelfIntersection(found.share, solid.placement.apply(place[None]))
    return None


def _search(surfaces: list[Array], voids: list[bool]) -> SelfIntersection | None:
    """Searches the shells' triangles together, with material wound outwards and voids inwards."""
    wound = []
    for corners, is_void in zip(surfaces, voids, strict=True):
        is_inward = signed_volume(_unwelded_mesh(corners)) < 0
        wound.append(corners if is_inward == is_void else corners[:, ::-1])
    mesh = _unwelded_mesh(np.concatenate(wound))
    return self_intersection_in(mesh, box_of(mesh), _RAYS)


def _triangles(shell: Shape) -> Array:
    """Returns a shell's triangles (n, 3, 3) in metres, or none if a face cannot be meshed."""
    whole = next((found for found, complete in attempts(shell, 1.0, fans=True) if complete), [])
    return np.concatenate([np.empty((0, 3, 3)), *(p.nodes[p.triangles] * MM for p in whole)])


def _unwelded_mesh(corners: Array) -> Mesh:
    return Mesh(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3))


def _clearance(corners: Array) -> float:
    """Returns the distance from the origin to the nearest triangle."""
    sides = np.roll(corners, -1, axis=1) - corners
    normals = vector_areas(corners)
    # The nearest point is inside a triangle if the origin is over it, and otherwise on a side.
    over = (np.einsum("nki,ni->nk", cross(corners, sides), normals) > 0).all(axis=1)
    heights = (normals * corners[:, 0]).sum(axis=1)[over] / np.linalg.norm(normals[over], axis=1)
    along = -(corners * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=2), 1e-300)
    nearest = np.linalg.norm(corners + along.clip(0, 1)[..., None] * sides, axis=2).min()
    return float(np.abs(heights).min(initial=nearest))
