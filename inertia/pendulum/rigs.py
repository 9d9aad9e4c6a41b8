"""J from the period of small, undamped swings, and how large swings lengthen that period."""

import math

import numpy as np

from ..series import Array

GRAVITY = 9.80665


def torsion(stiffness: float, period: float) -> float:
    """J = kT²/4π². A pendulum under gravity is the same, with one of the stiffnesses below."""
    return stiffness * (period / (2 * math.pi)) ** 2


def filar_stiffness(weight: float, radius: float, length: float) -> float:
    """Of two or three upright wires of `length`, each at `radius` from the axis."""
    return weight * radius**2 / length


def compound_slowing(amplitude: Array) -> Array:
    """The period over that of small swings, by the arithmetic-geometric mean. It is exact."""
    high, low = np.ones_like(amplitude), np.cos(amplitude / 2)
    for _ in range(8):
        high, low = (high + low) / 2, np.sqrt(high * low)
    return 1 / high


def filar_slowing(amplitude: Array, radius: float, length: float, period: float) -> Array:
    """The same for wires, to second order in the amplitude.

    The body rises by L − √(L² − 4R² sin²(θ/2)). That softens the spring as a pendulum's does,
    stiffens it as the wires tilt, and adds the kinetic energy of the rise.
    """
    rise = (2 * math.pi * radius / period) ** 2 / (GRAVITY * length)
    return 1 + amplitude**2 * (1 - 3 * (radius / length) ** 2 + 4 * rise) / 16
