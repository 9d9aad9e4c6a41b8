"""Mass properties of a closed triangle mesh.

The "moments" are the 4×4 matrix ∫h hᵀ dV with h = (1, x, y, z). It holds the volume, at [0, 0], and
the first and second moments. Each triangle spans a signed tetrahedron with one fixed point. A
tetrahedron with corners hᵢ and their sum s has ∫h hᵀ dV = V(Σhᵢhᵢᵀ + ssᵀ)/20.
"""

from dataclasses import dataclass, field

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import Mesh
from ..moments import EPSILON, bounded, properties_of, sheet_moments, spreads, vector_areas

_CHUNK = 8192  # triangles; their working arrays stay in the processor's cache


@dataclass(frozen=True, eq=False)
class FacetedMesh(Mesh):
    """A mesh from a file, which only approximates the part it was made from."""

    bound: MassProperties  # what faceting and rounded coordinates may have gained or lost
    depth: float  # how far, in metres, the original's surface typically lies from the triangles
    # `mesh_moments`, if they were found in reading it. A changed copy does not inherit them.
    moments: list[tuple[Array, Array]] = field(default_factory=list, init=False)


@dataclass(frozen=True, eq=False)
class OpenMesh(Mesh):
    """A piece of a file that has no figures. It is a body only so that it can be left out."""

    fault: str


def integrate_mesh(mesh: Mesh) -> Bounded:
    """Returns the exact mass properties of a mesh's triangles, at a density of 1 kg/m³."""
    if isinstance(mesh, OpenMesh):
        raise InputError(f"it {mesh.fault}")
    known = mesh.moments if isinstance(mesh, FacetedMesh) else []
    moments, origin = known[0] if known else mesh_moments(mesh)
    if not moments[0, 0] > 0:
        raise InputError("the mesh encloses no volume, or is inside out")
    # Rounding leaves the surface slightly uncertain, which counts for more the thinner the body is.
    (least, middle, most), _ = spreads(moments)
    thickness = min(least, moments[0, 0] / (12 * middle * most))  # the second, if it is hollow
    relative = 1e-12 + 16 * EPSILON * (np.abs(origin).max() + most) / thickness
    found = bounded(moments, np.zeros((4, 4)), relative, origin)
    if isinstance(mesh, FacetedMesh):
        return Bounded(found.properties, found.bound + mesh.bound)
    return found


def skin_of(mesh: Mesh) -> MassProperties:
    """Returns the mass properties of the surface as a sheet 1 m thick. Its mass is the area."""
    origin = mesh.vertices[mesh.faces[0, 0]]
    moments = np.zeros((4, 4))
    for first in range(0, len(mesh.faces), _CHUNK):
        corners = mesh.vertices[mesh.faces[first : first + _CHUNK]] - origin
        moments += sheet_moments(corners, np.linalg.norm(vector_areas(corners), axis=1))
    return properties_of(moments, origin)


def signed_volume(mesh: Mesh) -> float:
    """Returns the enclosed volume, which is negative if the mesh is inside out."""
    return float(mesh_moments(mesh)[0][0, 0])


def mesh_moments(mesh: Mesh, origin: Array | None = None) -> tuple[Array, Array]:
    """Returns the moments (4, 4) and their `origin`, which by default is amid the triangles."""
    if not len(mesh.faces):
        raise InputError("the mesh has no triangles")
    if origin is None:
        origin = mesh.vertices[mesh.faces[:: 1 + len(mesh.faces) // 500, 0]].mean(axis=0)
    return _moments_in_chunks(mesh, origin), origin


def _moments_in_chunks(mesh: Mesh, origin: Array) -> Array:
    coordinates = np.subtract(mesh.vertices.T, origin[:, None], order="C", dtype=float)
    moments = np.zeros((4, 4))
    for first in range(0, len(mesh.faces), _CHUNK):
        corners = mesh.faces[first : first + _CHUNK].T.astype(np.intp, order="C")
        points = np.empty((4, 3, corners.shape[1]))
        for point, corner in zip(points[:3], corners, strict=True):
            coordinates.take(corner, axis=1, out=point, mode="wrap")
        _add_tetrahedra(moments, points)
    moments[1:, 0] = moments[0, 1:]
    return moments


def _add_tetrahedra(moments: Array, points: Array) -> None:
    """Adds to `moments` the tetrahedra between the origin and some triangles.

    `points` (4, 3, n) holds the triangles' corners, and room for their sum.
    """
    a, b, c, total = points
    # Short sides lose fewer digits in the cross product than long position vectors would.
    ux, uy, uz = b - a
    vx, vy, vz = c - a
    six_volumes = (
        a[0] * (uy * vz - uz * vy) + a[1] * (uz * vx - ux * vz) + a[2] * (ux * vy - uy * vx)
    )
    np.add(a, b, out=total)
    total += c
    moments[0, 0] += six_volumes.sum() / 6
    moments[0, 1:] += total @ six_volumes / 24
    moments[1:, 1:] += ((points * six_volumes) @ points.transpose(0, 2, 1)).sum(axis=0) / 120
