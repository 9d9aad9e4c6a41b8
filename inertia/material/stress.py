"""Stress as one figure, and the stress that a sharp inner corner would have if it were rounded.

Near a sharp corner the stress goes as K·r^(λ − 1) (Williams, 1952), without limit. But K is finite,
and with a radius it gives the peak in the fillet.
"""

from typing import Literal

import numpy as np

from ..frames import Array

# Von Mises suits ductile metals, and the largest principal stress brittle ones. Where it is not
# known which the material is, the greater of the two is taken.
Criterion = Literal["von-mises", "principal", "either"]

# The greatest keyway width in mm, and its largest corner radius (ISO/R 773, by engineersedge.com).
_KEYWAY_RADII = ((4, 0.16), (8, 0.25), (18, 0.4), (32, 0.6), (50, 1.0), (70, 1.6), (np.inf, 2.5))
# The peak in a fillet over the shear stress one radius inside the sharp corner, across the edge
# and along it. The first is fitted to meshed fillets; the second is that of a parabolic notch.
_SHEAR_ACROSS = 3.0
_SHEAR_ALONG = 1.41
# The formulas are for a fillet far smaller than the faces beside it. Meshed fillets as large as the
# arc have about this share more.
_LARGE_FILLET = 0.15
ARC_POINTS = 24  # the samples on the arc round each sharp corner


def equivalent(tensors: Array, criterion: Criterion) -> Array:
    """Give one stress for each of `tensors` (..., 3, 3)."""
    if criterion == "principal":
        return np.asarray(np.linalg.eigvalsh(tensors)[..., -1], float)
    trace = np.trace(tensors, axis1=-2, axis2=-1)
    mises: Array = np.sqrt(np.maximum(1.5 * (tensors**2).sum(axis=(-2, -1)) - trace**2 / 2, 0))
    if criterion == "von-mises":
        return mises
    return np.maximum(mises, equivalent(tensors, "principal"))


def keyway_radius(width: float) -> float:
    """Give the standard's largest corner radius for a keyway of this width, in metres."""
    return next(radius for most, radius in _KEYWAY_RADII if width <= (most + 0.5) / 1e3) / 1e3


def arc_angles(half_angle: Array) -> Array:
    """Give the angles (n, ARC_POINTS), from each corner's bisector, at which to sample it."""
    return half_angle[:, None] * ((2 * np.arange(ARC_POINTS) + 1) / ARC_POINTS - 1)


def rounded_corner(
    half_angle: Array, stress: Array, displacement: Array, radius: Array, poisson: float
) -> Array:
    """Find the stress tensors (n, 3, 3) in n fillets, from samples round the sharp corners.

    The material spans ± `half_angle`. `stress` (n, ARC_POINTS, 3, 3) and `displacement`
    (n, ARC_POINTS, 3) are on an arc round the edge, with x on the bisector and z along the edge.
    Lengths, the fillet's `radius` too, are in units of the arc's radius, and the modulus is 1.
    """
    angle = arc_angles(half_angle)
    power = _eigenvalue(half_angle)
    out = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    around = np.stack([-np.sin(angle), np.cos(angle)], axis=-1)
    plane = stress[..., 0, 0] + stress[..., 1, 1]
    stretch = (stress[..., 2, 2] - poisson * plane).mean(axis=1)  # the strain along the edge

    # Take out the shift, the turn, and the contraction that goes with that strain.
    moved = displacement[..., :2] + poisson * stretch[:, None, None] * out
    moved = moved - moved.mean(axis=1, keepdims=True)
    turn = around - around.mean(axis=1, keepdims=True)
    moved -= turn * ((moved * turn).sum(axis=(1, 2)) / (turn**2).sum(axis=(1, 2)))[:, None, None]
    traction = np.einsum("naij,naj->nai", stress[..., :2, :2], out)

    # Betti's reciprocal work with the field of power −λ leaves only the term of power λ.
    own, dual = (_opening(each, half_angle, out, around, poisson) for each in (power, -power))

    def work(traction: Array, moved: Array) -> Array:
        return (traction * dual[1] - dual[0] * moved).sum(axis=(1, 2))

    ahead = work(traction, moved) / work(own[0], own[1]) * own[2]  # on the bisector, at the arc
    opening = ahead * _rounding_factor(half_angle) * radius ** (power - 1)
    middle = stress[:, ARC_POINTS // 2 - 1 : ARC_POINTS // 2 + 1].mean(axis=1)
    peak = np.copysign(np.hypot(opening, _SHEAR_ACROSS * middle[:, 0, 1]), opening)
    peak *= 1 + _LARGE_FILLET * radius

    tensors = np.zeros((len(peak), 3, 3))
    tensors[:, 1, 1] = peak
    tensors[:, 2, 2] = stretch + poisson * peak
    along = _SHEAR_ALONG * middle[:, 1, 2] * radius ** (np.pi / (2 * half_angle) - 1)
    tensors[:, 1, 2] = tensors[:, 2, 1] = along
    return tensors


def _eigenvalue(half_angle: Array) -> Array:
    """Find Williams's eigenvalue λ for the half angle γ, by bisection.

    It is the root of sin 2λγ + λ sin 2γ that lies between ½ (a crack) and 1 (a flat face).
    """
    low = np.full_like(half_angle, 0.5)
    high = np.ones_like(half_angle)
    for _ in range(40):
        middle = (low + high) / 2
        above = np.sin(2 * middle * half_angle) + middle * np.sin(2 * half_angle) > 0
        low = np.where(above, middle, low)
        high = np.where(above, high, middle)
    return low


def _opening(
    power: Array, half_angle: Array, out: Array, around: Array, poisson: float
) -> tuple[Array, Array, Array]:
    """Give the opening field in plane strain at r = 1: traction, displacement, stress ahead."""
    angle = arc_angles(half_angle)
    power = power[:, None]
    half = half_angle[:, None]
    less = power - 1
    more = power + 1
    kappa = 3 - 4 * poisson
    b = -less * np.sin(less * half) / np.sin(more * half)
    cos_less, sin_less = np.cos(less * angle), np.sin(less * angle)
    cos_more, sin_more = b * np.cos(more * angle), b * np.sin(more * angle)

    def vectors(radial: Array, tangential: Array) -> Array:
        return radial[..., None] * out + tangential[..., None] * around

    traction = vectors((3 - power) * cos_less - cos_more, less * sin_less + sin_more)
    moved = vectors((kappa - power) * cos_less - cos_more, (kappa + power) * sin_less + sin_more)
    return power[..., None] * traction, (1 + poisson) * moved, (power * (more + b))[:, 0]


def _rounding_factor(half_angle: Array) -> Array:
    """Give the peak in a fillet over the sharp corner's stress one radius inside it.

    The fit is Savruk and Kazberuk's. It is checked against meshed fillets, not against their book.
    """
    past_flat = half_angle - np.pi / 2
    return np.polyval([-8.441, 47.42, -102.1, 98.04, 28.75, 1], past_flat) / (1 + 20.71 * past_flat)
