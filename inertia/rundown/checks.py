"""Signs that a fitted run is no plain coast-down, or that its sensor is at fault."""

import math

import numpy as np

from ..series import BEYOND_CHANCE, spread, white_noise
from .coast import Coast
from .search import smoothed

# A speed that does not follow the fitted curve.
_MISFIT = 0.003  # Every real machine departs smoothly from it by up to this share of its drop.
_ROUGH = 0.03  # Slow scatter beyond this share of the drop is more than a sensor's noise.
_FEWEST_POINTS = 8  # If `Coast.outline`, the thinned log, has fewer, all the samples are used.
_GROUPS = 40  # This many medians along the run can show a bend, and average out much noise.
_BENDS = 5  # A polynomial of this degree counts as a smooth departure.

# A pendulum's log, given by mistake.
_SWING = 0.3  # A pendulum passes this share of its top speed in both directions, again and again.
_REVERSALS = 4  # Two full swings change direction this many times.
_BACKWARDS = 0.2  # At least this share of a pendulum's rows go backwards.

# A sensor that does not read zero at rest.
_SETTLING = 0.02  # The shaft may still move for this share of the run's time after its end.
_AT_REST = 0.1  # After that, a reading under this share of the top speed is of a shaft at rest,
_STEADY = 0.15  # unless it changes by more than this share of itself.
_FEWEST_AT_REST = 20  # The median of fewer rows could be noise.
_OFFSET = 0.005  # An offset under this share of the top speed is within a sensor's accuracy.


def misfit(coast: Coast) -> float:
    """Return how far the speed is from its fitted curve, as a share of the drop in speed.

    It is zero if noise explains the difference. Slow noise also moves the data off a curve, but not
    in one or two smooth bends.
    """
    part = coast.outline.between(coast.start, coast.end)
    if len(part) < _FEWEST_POINTS:
        part = coast.kept.speeds()
    residuals = part.values - coast.curve.speed(part.time)
    groups = np.array_split(np.arange(len(part)), min(_GROUPS, len(part)))
    residuals = np.array([np.median(residuals[group]) for group in groups])
    place = np.arange(len(groups))
    drop = max(coast.top - coast.bottom, 1e-300)
    degree = min(_BENDS, len(residuals) // 2 - 1)
    bends = np.polynomial.Legendre.fit(place, residuals, degree)(place)
    size = float(np.sqrt(np.mean(bends**2)))
    scatter = float(np.std(residuals - bends))
    # Noise alone would give bends up to this size.
    chance = scatter * BEYOND_CHANCE * math.sqrt(degree / (len(residuals) - degree - 1))
    if size > max(_MISFIT * drop, chance):
        return size / drop
    rough = spread(residuals) > max(_ROUGH * drop, 2 * white_noise(part.values))
    return spread(residuals) / drop if rough else 0.0


def keeps_reversing(coast: Coast) -> bool:
    """Tell whether the speed keeps changing direction, as a pendulum's does."""
    speeds = coast.outline.values
    large = speeds[np.abs(speeds) > _SWING * coast.top]
    return bool(
        np.count_nonzero(np.diff(np.sign(large))) > _REVERSALS and np.mean(large < 0) > _BACKWARDS
    )


def offset_at_rest(coast: Coast) -> float:
    """Return what the sensor reads after the stop if that is clearly not zero, and else zero."""
    after = coast.outline.between(coast.end + _SETTLING * (coast.end - coast.start), np.inf)
    slow = after[np.logical_and.accumulate(smoothed(after.values) < _AT_REST * coast.top)]
    if len(slow) <= _FEWEST_AT_REST:
        return 0.0
    # The fit may end while the shaft still turns, so only the later rows are taken to be at rest.
    late = slow[len(slow) // 2 :]
    level = float(np.median(late.values))
    earlier, later = (float(np.median(half)) for half in np.array_split(late.values, 2))
    steady = abs(earlier - later) < _STEADY * abs(level)
    # Viscous losses leave a shaft creeping, and the curve through the samples then creeps too.
    above_curve = float(np.median(late.values - coast.samples.guess.speed(late.time)))
    least = max(_OFFSET * coast.top, 2 * float(np.std(late.values)))
    return level if steady and min(abs(level), abs(above_curve)) > least else 0.0
