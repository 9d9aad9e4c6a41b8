"""Signs that something other than the machine's own losses slowed the shaft.

A drive that ramps down makes the speed fall in a straight line. A motor that its power-factor
capacitors keep excited brakes the shaft for the first part of the run, and then lets go.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import nnls

from ..series import BEYOND_CHANCE, Array, covariance
from .profile import Profile
from .trace import Trace

# A straight fall. Its ends are left out, since many drives round them.
_BANDS = ((0.65, 0.85), (0.45, 0.65), (0.25, 0.45))  # as shares of the drop in speed
_LEAST_DROP = 0.3  # Over a smaller share of the top speed, every coast-down is nearly straight.
_STRAIGHT = 0.03  # On a ramp, the deceleration changes by less than this share down to rest.
_LARGEST_U = 0.04  # If that change is less certain than this, the log cannot show a ramp.

# A step in the losses. Speeds are shares of the top speed.
_STEP_SPEEDS = np.linspace(0.55, 0.97, 22)  # at which the extra braking may end
_SLOWEST = 0.3  # below this, bearings bend the losses in their own way
_LEAST_RANGE = 0.25  # This range of speeds is needed below the step, to show the usual losses.
_LEAST_STEP = 0.12  # as a share of the deceleration; sound machines show up to half of this
_FEWEST_ROWS = 20
_MOST_ROWS = 300  # more are averaged


@dataclass(frozen=True)
class LossStep:
    """Braking that acts only near the top speed."""

    speed: float  # at which it ends
    share: float  # of the deceleration at the top speed


def falls_straight(profile: Profile, top: float, bottom: float) -> bool:
    """Tell whether the deceleration is the same at all speeds, as it is on a drive's ramp."""
    drop = top - bottom
    if drop < _LEAST_DROP * top:
        return False
    high, middle, low = (bottom + drop * np.linspace(*band, 8) for band in _BANDS)
    rate = profile.rate(*middle).value
    for upper, lower in ((high, low), (high, middle), (middle, low)):
        change, u = profile.difference(upper, lower)
        # This makes the change relative, and extends it to the whole way from the top to rest.
        scale = top / (high.mean() - low.mean()) / rate
        if not 0 <= scale * u < _LARGEST_U or scale * (abs(change) - 2 * u) > _STRAIGHT:
            return False
    return True


def loss_step(speeds: Trace, top: float) -> LossStep | None:
    """Find braking that ends near the top speed, if the log clearly shows it.

    The loss law is linear in its terms once it is integrated over time. Each shape of extra
    braking is tried as one more term, and the shape that fits best is judged.
    """
    fast = speeds.between(
        -math.inf, speeds.time[np.count_nonzero(speeds.values > _SLOWEST * top) - 1]
    )
    if len(fast) < _FEWEST_ROWS:
        return None
    size = 1 + len(fast) // _MOST_ROWS
    rows = len(fast) // size * size
    time = fast.time[:rows].reshape(-1, size).mean(axis=1)
    logged = fast.values[:rows].reshape(-1, size).mean(axis=1) / top
    time = (time - time[0]) / np.ptp(time)
    smooth = np.polynomial.Chebyshev.fit(time, logged, 6)(time)

    def speed_lost_to(term: Array) -> Array:
        return -cumulative_trapezoid(term, time, initial=0)

    # A machine's own losses may grow as any power of the speed up to the third, but never fall.
    law = np.column_stack(
        [np.ones(len(time)), *(speed_lost_to(smooth**power) for power in range(4))]
    )
    fits = []
    for end, braking in _braking_shapes(smooth):
        column = speed_lost_to(braking)
        terms, misfit = nnls(np.column_stack([law, column]), logged, maxiter=1000)
        fits.append((misfit, end, column, terms))
    if not fits:
        return None
    _, end, column, terms = min(fits, key=lambda fit: fit[0])
    extra = terms[-1]
    whole = terms[1:].sum()
    if not whole > extra > _LEAST_STEP * whole:
        return None
    if not _stands_out(np.column_stack([law[:, :-1], column]), logged):
        return None
    return LossStep(end * top, float(extra / whole))


def _stands_out(design: Array, logged: Array) -> bool:
    """Tell whether the last column's coefficient is above zero beyond chance."""
    influence: Array = np.linalg.pinv(design).astype(float)
    terms = influence @ logged
    variance = covariance(influence[-1:], design, logged - design @ terms)[0, 0]
    return bool(terms[-1] > BEYOND_CHANCE * math.sqrt(variance))


def _braking_shapes(speed: Array) -> Iterator[tuple[float, Array]]:
    """Yield each speed at which braking may end, with its size in each row (one at the top)."""
    for end in _STEP_SPEEDS.tolist():
        above = speed > end
        if np.count_nonzero(above) >= 3 and end - speed.min() >= _LEAST_RANGE:
            yield end, above * speed**2  # it collapses at once
            yield end, above * (speed - end) / (1 - end)  # it fades evenly
            yield end, np.exp(3 * (np.minimum(speed, 1) - 1) / (1 - end))  # it dies away, to 5 %
