"""How far a mesh may be from the part it was made from, judged by the creases between its facets.

Facets of width w that meet at an angle θ are chords of an arc, and a crease of length L hides
Lθw²/12 of volume. The same formula gives the right total on a sphere.
"""

from dataclasses import dataclass

import numpy as np

from ...inertia.frames import Array
from ...inertia.rigid.mass import MassProperties
from ..moments import cross

_SHARPEST = np.radians(37)  # A sharper crease is taken for an edge of the part.
# A curved face has many creases alike. So none counts for more than the one of this rank by volume.
_FEWEST = 6
_MARGIN = 2.0  # the safety factor from an estimate to its bound


@dataclass(frozen=True)
class Coarseness:
    missing: float  # the volume that the original probably has beyond the triangles, signed
    faceting: MassProperties  # the error bound from faceting, at unit density
    rounding: MassProperties  # the error bound from rounded coordinates
    depth: float  # between a typical facet and the original, in metres


def coarseness(hinges: Array, weight: float, blur: float) -> Coarseness:
    """Estimates the volume that faceting and rounding have changed.

    `hinges` (4, n, 3) has each edge's two ends, and the far corners to its left and right. Each
    hinge stands for `weight` edges of the shell. Vertices may be off by `blur`.
    """
    a, b, c, d = hinges
    left, right = cross(b - a, c - a), cross(d - a, b - a)
    # These areas are twice those of the triangles, so that area over length is a triangle's width.
    length, left_area, right_area = (np.sqrt(_dot(x, x)) for x in (b - a, left, right))
    angle = np.arctan2(_dot(cross(left, right), b - a), _dot(left, right) * length)
    width = np.minimum(left_area, right_area) / np.maximum(length, np.finfo(float).tiny)
    angle[np.abs(angle) > _SHARPEST] = 0
    hidden = np.abs(angle) * length * width**2 / 12
    if len(hidden) > _FEWEST:
        hidden = np.minimum(hidden, np.partition(hidden, -_FEWEST)[-_FEWEST])
    else:
        hidden[:] = 0
    sag = hidden @ (np.abs(angle) * width / 8) / hidden.sum() if hidden.any() else 0.0
    return Coarseness(
        weight * float(hidden @ np.sign(angle)),
        _along(a, b, _MARGIN * weight * hidden),
        _along(a, b, _MARGIN * weight * blur * (left_area + right_area) / 6),
        float(sag) + blur,
    )


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def _along(starts: Array, ends: Array, volumes: Array) -> MassProperties:
    """Returns the mass properties of `volumes` that are spread evenly along segments."""
    if not volumes.any():
        return MassProperties.point(0.0)
    middles = (starts + ends) / 2 - starts[0]
    spans = ends - starts
    second = (middles.T * volumes) @ middles + (spans.T * volumes) @ spans / 12
    return MassProperties.from_moments(volumes.sum(), volumes @ middles, second).moved(starts[0])
