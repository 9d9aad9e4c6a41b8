"""The J that a duty calls for, and the stress in a spinning disc."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..frames import Array
from ..quantities.arguments import takes_quantities
from ..quantities.units import LARGEST, Energy, Number, Speed


@takes_quantities
def required_inertia(energy: Energy, speed: Speed, fluctuation: Number) -> float:
    """Return the J, in kg·m², that holds the speed within a fluctuation: ΔE/(C ω²).

    Args:
        energy: The swing of energy ΔE, in J.
        speed: The mean speed ω, in rad/s.
        fluctuation: C = (ω_max − ω_min)/ω.

    Raises:
        InputError: If a value is not above zero, or the fluctuation is 2 or more.

    Example:
        >>> required_inertia(energy=3000, speed=100, fluctuation=0.2)
        1.5
    """
    if not energy > 0:
        raise InputError("the swing of energy must be above zero")
    if not speed > 0:
        raise InputError("the speed must be above zero")
    inertia = energy / checked_fluctuation(fluctuation) / speed / speed
    if inertia > LARGEST:
        raise InputError("no flywheel stores that much energy at so low a speed and fluctuation")
    return inertia


def top_speed(speed: float, fluctuation: float | None) -> float:
    """Give the highest speed of the cycle, from the mean speed."""
    if not fluctuation:
        return speed
    return speed * (1 + checked_fluctuation(fluctuation) / 2)


def checked_fluctuation(fluctuation: float) -> float:
    if not 0 < fluctuation < 2:
        raise InputError('the fluctuation must be between 0 and 2; write 0.2 or "20 %"')
    return fluctuation


def mean_torque(angle: Array, torque: Array) -> float:
    return float(np.trapezoid(torque, angle) / (angle[-1] - angle[0]))


def energy_curve(angle: ArrayLike, torque: ArrayLike) -> tuple[Array, Array]:
    """Give angles over one cycle, and ∫(T − mean T) dθ at them. T is linear between rows.

    The angles include those where the torque crosses its mean, which is where the extremes lie.
    """
    angle = np.asarray(angle, float)
    torque = np.asarray(torque, float)
    steps = np.diff(angle)
    if (steps < 0).any():
        raise InputError(f"the angle falls at row {(steps < 0).argmax() + 2} of the numbers")
    if not steps.sum() > 0:
        raise InputError("the table needs at least two different angles")
    excess = torque - mean_torque(angle, torque)
    at = np.flatnonzero(excess[:-1] * excess[1:] < 0)
    crossings = angle[at] + steps[at] * excess[at] / (excess[at] - excess[at + 1])
    angle = np.insert(angle, at + 1, crossings)
    excess = np.insert(excess, at + 1, 0.0)
    return angle, np.append(0, np.cumsum(np.diff(angle) * (excess[:-1] + excess[1:]) / 2))


def hoop_stress(outer: Any, inner: Any, density: float, speed: float, poisson: float) -> Any:
    """Give the peak stress in a free disc or ring, from its diameters. They may be arrays.

    Any hole, however small, doubles the stress at the centre of a solid disc.
    """
    bored = (3 + poisson) * outer**2 + (1 - poisson) * inner**2
    return density * speed**2 * bored / np.where(inner > 0, 16, 32)


def fluctuation_with(energy: float, speed: float, inertia: float) -> float:
    """Give the speed fluctuation with this J. It is the inverse of `required_inertia`."""
    return energy / inertia / speed**2
