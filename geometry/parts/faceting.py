"""Mass properties of a solid from flat triangles alone, corrected for faceting.

A coarse mesh is subdivided twice with every new corner on the true surface. The three nested
meshes' errors fall as h², h⁴, …, so Romberg's rule extrapolates them to the limit. What each
subdivision adds over one triangle is a closed octahedron, so the extrapolation, its error bound
and any further subdivision are all worked out triangle by triangle.

A "cap" is the material between a flat facet and the surface over it. The "moments" are a 4×4 matrix
of the volume, at [0, 0], and the first and second moments. The h above is a facet's width.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ...inertia.rigid.bounded import Bounded
from ..assembly import MM, Mesh, Shape
from ..boundary.patches import COARSE, Patch, WholeMeshes, attempts
from ..boundary.shells import middle_of
from ..boundary.subdivision import Facets, Subdivision
from ..mesh.integral import mesh_moments
from ..moments import bounded, leak, lifted, sheet_moments, vector_areas, whitening

_TARGET = 3e-6  # the bound, as a share of the volume, at which subdivision stops
_MOST_FACETS = 100_000  # that further subdivision may add; past it the bound stays wider
_MOST_KNOTS = 2  # under one facet; with more, a small bump could hide between its points
_WATERTIGHT = 1e-6  # If holes cause a smaller relative error, no other way of meshing is tried.
_BATCH = 2048  # facets that are subdivided at once


@dataclass(frozen=True)
class _Caps:
    """The material between flat facets and the surface over them."""

    facets: Facets
    first: Array  # (n, 4, 4) what the first subdivision adds
    whole: Array  # (n, 4, 4) what all of them would add
    shortfall: Array  # (n, 4, 4) what the second adds, less a quarter of what the first adds

    def bounds(self, body: Array, smooth: NDArray[np.bool_]) -> Array:
        """Returns each cap's error bound as a volume (n,), given the moments of the whole body.

        On a smooth surface a third of the shortfall is nearly four times the error that Romberg's
        last step then removes. Across a spline's knots the series in h² fails, and twice the
        shortfall is taken. That of the higher moments counts where a cap is as large as the body.
        """
        scale = whitening(body)
        higher = np.linalg.norm(scale @ self.shortfall @ scale.T, axis=(1, 2)) * abs(body[0, 0])
        return np.abs(self.shortfall[:, 0, 0]) * np.where(smooth, 1 / 3, 2) + higher / 300


def integrate_faceted_shell(
    shell: Shape, meshes: WholeMeshes | None = None
) -> tuple[Bounded, Array]:
    """Integrates one shell by its mesh. It also returns the coarse triangles (n, 3, 3), in mm."""
    origin = middle_of(shell)
    ready = meshes.as_fans(shell) if meshes else []
    patches, corners, moments, holes = _coarse_mesh(shell, origin, ready)
    subdivision = Subdivision(patches, origin)
    bound = sheet_moments(corners, 2 * subdivision.misfits)
    if subdivision.facets:
        added, unsure = _faceting_correction(subdivision, moments)
        moments = moments + added
        bound = bound + unsure
    return bounded(moments, bound, 1e-12 + holes, origin, MM), corners + origin


def _coarse_mesh(
    shell: Shape, origin: Array, ready: list[Patch]
) -> tuple[list[Patch], Array, Array, float]:
    """Returns the first mesh of a shell that is watertight, or else the one nearest to that.

    The result is its patches, all their triangles (n, 3, 3), their moments, and the relative error
    that any holes may cause. `ready` is tried first, unless it is empty.
    """
    tried = []
    for patches, _ in chain([(ready, True)] if ready else [], attempts(shell, COARSE, fans=True)):
        corners = np.concatenate([patch.nodes[patch.triangles] for patch in patches]) - origin
        moments = _flat_moments(corners)
        holes = leak(moments, lifted(corners.mean(axis=1)).T @ vector_areas(corners))
        tried.append((patches, corners, moments, holes))
        if holes < _WATERTIGHT:
            break
    if not tried:
        raise InputError("the solid cannot be meshed")
    return min(tried, key=lambda attempt: attempt[3])


def _flat_moments(corners: Array) -> Array:
    mesh = Mesh(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3))
    return mesh_moments(mesh, np.zeros(3))[0]


def _faceting_correction(subdivision: Subdivision, flat: Array) -> tuple[Array, Array]:
    """Returns the moments of what the flat mesh leaves out, and those of their error bound.

    `flat` is the moments of the flat mesh. Facets are subdivided further until the bound meets the
    target or the budget is spent. Those that cross too many knots go first, and then those with the
    largest bounds.
    """
    caps = _caps(subdivision, Facets.joined(subdivision.facets))
    settled = np.zeros((4, 4))  # what has been added by splitting facets into their quarters
    budget = _MOST_FACETS
    while True:
        added = settled + caps.whole.sum(axis=0)
        knots = subdivision.knots_under(caps.facets)
        bounds = caps.bounds(flat + added, knots == 0)
        worst = np.flatnonzero(knots > _MOST_KNOTS)
        if not 0 < len(worst) <= budget // 8:
            worst = _worst(bounds, _TARGET * abs(flat[0, 0] + added[0, 0]))[: max(budget, 0) // 4]
        if not len(worst):
            return added, sheet_moments(caps.facets.corners, bounds)
        settled += caps.first[worst].sum(axis=0)
        finer = _caps(subdivision, subdivision.split(caps.facets[worst])[0])
        budget -= max(len(finer.facets), _MOST_FACETS // 50)  # so there are at most 50 rounds
        rest = np.delete(np.arange(len(bounds)), worst)
        caps = _Caps(
            Facets.joined([caps.facets[rest], finer.facets]),
            np.concatenate([caps.first[rest], finer.first]),
            np.concatenate([caps.whole[rest], finer.whole]),
            np.concatenate([caps.shortfall[rest], finer.shortfall]),
        )


def _worst(bounds: Array, target: float) -> NDArray[np.intp]:
    """Returns the fewest facets whose subdivision should bring the bound down to `target`."""
    order = np.argsort(-bounds)
    excess = bounds.sum() - target
    if not excess > 0:
        return order[:0]
    enough = min(excess + target / 4, 0.97 * bounds.sum())
    return order[: np.searchsorted(np.cumsum(bounds[order]), enough) + 1]


def _caps(subdivision: Subdivision, facets: Facets) -> _Caps:
    """Subdivides each facet twice, and extrapolates the material that this adds."""
    first, second = np.empty((2, len(facets), 4, 4))
    for start in range(0, len(facets), _BATCH):
        batch = slice(start, start + _BATCH)
        quarters, middles = subdivision.split(facets[batch])
        first[batch] = _octahedra(facets.corners[batch], middles)
        finer = _octahedra(quarters.corners, subdivision.middles(quarters)[1])
        second[batch] = finer.reshape(-1, 4, 4, 4).sum(axis=1)
    # This is Romberg's (64 I₂ − 20 I₁ + I₀)/45 less I₀, where Iₖ is the result of k subdivisions.
    whole = first + second + (19 * second - first) / 45
    return _Caps(facets, first, whole, second - first / 4)


def _octahedra(corners: Array, middles: Array) -> Array:
    """Returns the moments (n, 4, 4) of the material between triangles and their quarters.

    The corners a, b, c and the middles ab, bc, ca span an octahedron. It is summed as four
    tetrahedra round the diagonal from a to bc. The other four points form a ring round that.
    """
    # Each column is h = (1, x, y, z) of one point: a, bc, the ring, and the four centroids.
    points = np.ones((len(corners), 4, 10))
    six = np.concatenate([corners, middles], axis=1).transpose(1, 2, 0)[[0, 4, 3, 1, 2, 5]]
    a = six[0]
    bc = six[1]
    ring = six[2:]
    following = six[[3, 4, 5, 2]]
    ux, uy, uz = (ring - a).swapaxes(0, 1)
    vx, vy, vz = (following - a).swapaxes(0, 1)
    x, y, z = bc - a
    # These are V/20 for each tetrahedron, since the triple product is 6V.
    volumes = (x * (uy * vz - uz * vy) + y * (uz * vx - ux * vz) + z * (ux * vy - uy * vx)) / 120
    whole = volumes.sum(axis=0)
    # ∫h hᵀ dV = V(Σhᵢhᵢᵀ + 16 h̄h̄ᵀ)/20, with h̄ at the tetrahedron's centroid.
    points[:, 1:, :6] = six.T
    points[:, 1:, 6:] = ((a + bc + ring + following) / 4).T
    weights = np.concatenate([[whole, whole], volumes + volumes[[3, 0, 1, 2]], 16 * volumes])
    return points @ np.ascontiguousarray((points * weights.T[:, None]).swapaxes(1, 2))
