"""A body's volume and its first and second moments as one matrix, and errors measured against it.

With h = (1, x, y, z), the "moments" are the 4×4 matrix M = ∫h hᵀ dV. So M[0, 0] is the volume, M[0,
1:] holds the first moments, such as ∫x dV, and M[1:, 1:] holds the second moments, such as ∫xy dV.
In the surface integrals, r is (x, y, z) and n is the outward normal.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..inertia.errors import InputError
from ..inertia.frames import Array
from ..inertia.rigid.bounded import Bounded
from ..inertia.rigid.mass import MassProperties

EPSILON = float(np.finfo(float).eps)
# The divergence theorem turns the moments into a surface integral, ∮h hᵀ (r·n) dA, in which an
# entry of degree k is divided by 3 + k. These are the factors, one for each entry.
CONE = 1 / (3 + np.add.outer([0, 1, 1, 1], [0, 1, 1, 1]))


def lifted(points: Array) -> Array:
    """Turns points (..., 3) into h = (1, x, y, z), of shape (..., 4)."""
    return np.concatenate([np.ones((*points.shape[:-1], 1)), points], axis=-1)


def cross(a: Array, b: Array) -> Array:
    """Returns the cross products of vectors (..., 3), as `np.cross` does but with less overhead."""
    ax, ay, az = a.T
    bx, by, bz = b.T
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]).T


def vector_areas(corners: Array) -> Array:
    """Returns each triangle's area times its unit normal (n, 3), from the corners (n, 3, 3)."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def sheet_moments(corners: Array, volumes: Array) -> Array:
    """Returns the moments of `volumes` (n,), each spread evenly over its triangle (n, 3, 3)."""
    h = lifted(corners)
    # Over a triangle, the mean of h hᵀ is (Σhᵢhᵢᵀ + ssᵀ)/12, where s is the sum of the corners hᵢ.
    points = np.concatenate([h, h.sum(axis=1, keepdims=True)], axis=1).reshape(-1, 4)
    return (points.T * np.repeat(volumes, 4)) @ points / 12


def whitening(moments: Array) -> Array:
    """Returns the matrix W that scales the moments M to the identity: W M Wᵀ = ±I.

    Statistics calls this whitening. It puts all the moments on one scale, so that an error E in M
    is a relative error of at most ‖W E Wᵀ‖ about every axis.
    """
    if not np.isfinite(moments).all() or not moments.diagonal().all():
        raise InputError("the shape encloses no volume")
    scale = np.abs(moments.diagonal()) ** -0.5
    values, vectors = np.linalg.eigh(moments * np.outer(scale, scale))
    return (vectors / np.sqrt(np.maximum(np.abs(values), EPSILON))).T * scale


def spreads(moments: Array) -> tuple[Array, Array]:
    """Returns the standard deviations (3,) of the material's position, and their directions.

    They are taken along the principal axes, smallest first. The directions are columns.
    """
    mean = moments / moments[0, 0]
    values, axes = np.linalg.eigh(mean[1:, 1:] - np.outer(mean[0, 1:], mean[0, 1:]))
    return np.sqrt(np.maximum(np.abs(values), EPSILON * np.abs(values).max())), axes


def leak(moments: Array, normals: Array) -> float:
    """Returns the relative error that holes in a surface may cause in its moments.

    `normals` (4, 3) is ∮h nᵀ dA. A closed surface has ∮n dA = 0 and ∮r nᵀ dA = V·I. Any difference
    from that is measured in units of the body's own `spreads`, so that a slit counts for more in a
    thin plate than in a block.
    """
    volume = moments[0, 0]
    if not volume or not np.isfinite(moments).all():
        raise InputError("the shape encloses no volume")
    center = moments[0, 1:] / volume
    spread, axes = spreads(moments)
    net = normals[0] @ axes * spread / volume
    skew = axes.T @ (normals[1:] - np.outer(center, normals[0])) @ axes / volume - np.eye(3)
    return 4 * float(np.linalg.norm(net) + np.linalg.norm(skew * spread / spread[:, None]))


def bounded(
    moments: Array, bound: Array, relative: float, origin: ArrayLike, unit: float = 1.0
) -> Bounded:
    """Returns mass properties and their error bound in SI.

    The moments are taken about `origin`, in lengths of `unit` metres. The bound is `bound` plus
    `relative` times the body. An inside-out body stays negative.
    """
    found = properties_of(moments, origin, unit)
    # Rounding is relative to the largest moment, which a slender shaft's own J is far below.
    rounding = 16 * EPSILON * abs(np.trace(moments[1:, 1:])) * np.diag([0, 1, 1, 1])
    bound = bound + relative * np.sign(moments[0, 0]) * moments + rounding
    return Bounded(found, properties_of(bound, origin, unit))


def properties_of(moments: Array, origin: ArrayLike, unit: float = 1.0) -> MassProperties:
    """Returns mass properties in SI, from moments about `origin` in lengths of `unit` metres."""
    scale = np.array([1, unit, unit, unit])
    si = (moments + moments.T) / 2 * np.outer(scale, scale) * unit**3
    found = MassProperties.from_moments(si[0, 0], si[0, 1:], si[1:, 1:])
    return found.moved(np.multiply(origin, unit))
