"""Mass properties of a solid from flat triangles alone, corrected for faceting.

A coarse mesh is subdivided twice with every new corner on the true surface. The three nested
meshes' errors fall as h², h⁴, …, so Romberg's rule extrapolates them to the limit. What each
subdivision adds over one triangle is a closed octahedron, so the extrapolation, its error bound
and any further subdivision are all worked out triangle by triangle.
"""

from dataclasses import dataclass

import numpy as np

from ..inertia.bounded import Bounded
from ..inertia.errors import InputError
from ..inertia.frames import Array
from .assembly import MM, Mesh, Shape
from .boundary.shells import integrate_solids, middle_of
from .boundary.subdivision import Facets, Subdivision
from .mesh.integral import mesh_moments
from .moments import EPSILON, bounded, cross, leak, lifted, sheet_moments
from .tessellation import Patch, attempts

_TARGET = 3e-6  # the doubt, as a share of the volume, at which subdivision stops
_MOST_FACETS = 100_000  # that further subdivision may add; past it the bound stays wider
_FINENESS = 0.7
_WATERTIGHT = 1e-6
_BATCH = 4096


@dataclass(frozen=True)
class _Caps:
    """The material between flat facets and the surface over them."""

    facets: Facets
    first: Array  # (n, 4, 4) what the first subdivision adds
    whole: Array  # (n, 4, 4) what all of them would add
    doubt: Array  # (n,) a volume


def integrate_tessellated(shape: Shape) -> Bounded:
    """Of a solid, or a compound of solids: in SI, at a density of 1 kg/m³."""
    return integrate_solids(shape, _integrate_shell)


def _integrate_shell(shell: Shape) -> Bounded:
    origin = middle_of(shell)
    patches, corners, moments, holes = _coarse_mesh(shell, origin)
    subdivision = Subdivision(patches, origin)
    pairs = zip(subdivision.misfits, patches, strict=True)
    misfit = np.concatenate([gaps[patch.triangles].mean(axis=1) for gaps, patch in pairs])
    skin = misfit + 4 * EPSILON * np.abs(origin).max()
    doubt = sheet_moments(corners, 2 * skin * np.linalg.norm(_vector_areas(corners), axis=1))
    if subdivision.facets:
        added, unsure = _faceting(subdivision, moments[0, 0])
        moments, doubt = moments + added, doubt + unsure
    return bounded(moments, doubt, 1e-12 + holes, origin, MM)


def _coarse_mesh(shell: Shape, origin: Array) -> tuple[list[Patch], Array, Array, float]:
    """The patches, all their triangles (n, 3, 3), their moments, and the error of any holes."""
    tried = []
    for patches, _ in attempts(shell, _FINENESS):
        corners = np.concatenate([patch.nodes[patch.triangles] for patch in patches]) - origin
        soup = Mesh(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3))
        moments, _ = mesh_moments(soup, np.zeros(3))
        holes = leak(moments, lifted(corners.mean(axis=1)).T @ _vector_areas(corners))
        tried.append((patches, corners, moments, holes))
        if holes < _WATERTIGHT:
            break
    if not tried:
        raise InputError("the solid cannot be meshed")
    return min(tried, key=lambda attempt: attempt[3])


def _faceting(subdivision: Subdivision, flat_volume: float) -> tuple[Array, Array]:
    """The moments of what the flat mesh leaves out, and of the doubt in them."""
    caps = _caps(subdivision, Facets.joined(subdivision.facets))
    settled, budget = np.zeros((4, 4)), _MOST_FACETS
    while True:
        target = _TARGET * abs(flat_volume + settled[0, 0] + caps.whole[:, 0, 0].sum())
        excess = caps.doubt.sum() - target
        if not excess > 0 or budget < 4:
            return settled + caps.whole.sum(axis=0), sheet_moments(caps.facets.corners, caps.doubt)
        order = np.argsort(-caps.doubt)
        enough = min(excess + target / 4, 0.97 * caps.doubt.sum())
        count = min(int(np.searchsorted(np.cumsum(caps.doubt[order]), enough)) + 1, budget // 4)
        worst, rest = order[:count], order[count:]
        settled += caps.first[worst].sum(axis=0)
        finer = _caps(subdivision, subdivision.split(caps.facets[worst])[0])
        budget -= max(len(finer.facets), _MOST_FACETS // 50)
        caps = _Caps(
            Facets.joined([caps.facets[rest], finer.facets]),
            np.concatenate([caps.first[rest], finer.first]),
            np.concatenate([caps.whole[rest], finer.whole]),
            np.concatenate([caps.doubt[rest], finer.doubt]),
        )


def _caps(subdivision: Subdivision, facets: Facets) -> _Caps:
    first, second = np.empty((2, len(facets), 4, 4))
    for start in range(0, len(facets), _BATCH):
        batch = slice(start, start + _BATCH)
        quarters, middles = subdivision.split(facets[batch])
        first[batch] = _octahedra(facets.corners[batch], middles)
        finer = _octahedra(quarters.corners, subdivision.split(quarters)[1])
        second[batch] = finer.reshape(-1, 4, 4, 4).sum(axis=1)
    whole = first + second + (19 * second - first) / 45
    # Each subdivision should add a quarter of what the last did. On a smooth surface, a third
    # of the shortfall is nearly four times the error that Romberg's last step then removes.
    doubt = np.abs(second[:, 0, 0] - first[:, 0, 0] / 4) / 3
    return _Caps(facets, first, whole, doubt)


def _octahedra(corners: Array, middles: Array) -> Array:
    """∫h hᵀ dV (n, 4, 4) between triangles and their quarters, as four tetrahedra round a–bc."""
    (a, b, c), (ab, bc, ca) = corners.transpose(1, 0, 2), middles.transpose(1, 0, 2)
    ring = np.array([ab, b, c, ca])
    following = np.roll(ring, -1, axis=0)
    volumes = np.einsum("kni,ni->kn", cross(ring - a, following - a), bc - a) / 6
    whole = volumes.sum(axis=0)
    # ∫h hᵀ dV = V(Σhᵢhᵢᵀ + 16 h̄h̄ᵀ)/20, with h̄ at the tetrahedron's centroid.
    points = lifted(np.concatenate([[a, bc], ring, (a + bc + ring + following) / 4]))
    weights = np.concatenate([[whole, whole], volumes + np.roll(volumes, 1, axis=0), 16 * volumes])
    return (points * weights[..., None] / 20).transpose(1, 2, 0) @ points.transpose(1, 0, 2)


def _vector_areas(corners: Array) -> Array:
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
