"""Where in a log the speed falls as a coasting shaft's does, judged by its shape alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import isotonic_regression

from ..series import Array, Mask, running_median, stretches, white_noise
from .trace import FEWEST, OUTLINE, Trace

_LEVELS = 100
_KINK = 2.5  # a fall that steepens this many times over is not one coast-down


@dataclass(frozen=True, eq=False)
class Fall:
    """Part of an outline: `core` is surely coasting, and the coast-down ends by `limit`."""

    outline: Trace
    core: slice
    limit: int
    top: float
    bottom: float

    @property
    def drop(self) -> float:
        return self.top - self.bottom

    def overlaps(self, begin: float, end: float) -> bool:
        time = self.outline.time[self.core]
        return bool(time[0] < end and begin < time[-1])

    @property
    def merit(self) -> float:
        """Long as well as deep, so that a coast-down outranks the braking that ends it."""
        return self.drop * math.sqrt(np.ptp(self.outline.time[self.core]))


def outline(speeds: Trace) -> Trace:
    """At most a few thousand speeds, without what a failing sensor held or sent for a while."""
    speeds = speeds[~_frozen(speeds.values)]
    size = -(-len(speeds) // OUTLINE)
    if size > 1:
        whole = len(speeds) // size * size
        time, values = (each[:whole].reshape(-1, size) for each in (speeds.time, speeds.values))
        speeds = Trace(np.median(time, axis=1), np.median(values, axis=1))
    return speeds[~_dropouts(np.abs(speeds.values))]


def smoothed(speeds: Array) -> Array:
    """Either direction counts as positive."""
    if len(speeds) < 20:
        return np.abs(running_median(speeds, 3, "nearest"))
    return np.abs(running_median(speeds, 5 if len(speeds) < 200 else 9))


def falls(shape: Trace) -> list[Fall]:
    """Every fall that stands out from the noise, in order of time."""
    if len(shape) < FEWEST:
        return []
    smooth = smoothed(shape.values)
    noise = _moving_noise(np.abs(shape.values), smooth)
    descents = list(_descents(smooth, max(0.1 * smooth.max(), 6 * noise)))
    deepest = max(np.ptp(smooth[first:last]) for first, last in descents)
    found = []
    for first, last in descents:
        drop = np.ptp(smooth[first:last])
        if drop < 0.1 * deepest:
            continue
        # A nudge on the way down is small beside the run-up, but not beside the noise here.
        rough = _roughness(np.abs(shape.values[first:last]), smooth[first:last])
        for begin, end in _descents(smooth[first:last], max(0.015 * drop, 8 * rough)):
            found += _coasting_part(shape, smooth, slice(first + begin, first + end), rough)
    return found


def brief_descents(shape: Trace) -> list[tuple[float, float]]:
    """When the deepest descents that span only a few points of an outline begin and end."""
    if len(shape) < FEWEST:
        return []
    smooth, found = smoothed(shape.values), []
    for first, last in _descents(smooth, 0.25 * smooth.max()):
        part = smooth[first:last]
        drop = part[0] - part.min()
        if drop > 0.25 * smooth.max():
            begin = np.flatnonzero(part > part[0] - 0.1 * drop)[-1]
            end = np.flatnonzero(part < part[0] - 0.9 * drop)[0]
            if 0 < end - begin < 100:
                found.append((drop, *shape.time[[first + begin, first + end]].tolist()))
    return sorted((begin, end) for _, begin, end in sorted(found, reverse=True)[:40])


def _moving_noise(values: Array, smooth: Array) -> float:
    return white_noise(values[smooth > 0.1 * smooth.max()])


def _roughness(values: Array, smooth: Array) -> float:
    """The noise, also where it is too slow to show between neighbouring samples."""
    moving = values[smooth > 0.1 * smooth.max()]
    strides = [stride for stride in (4, 16, 64) if len(moving) >= 25 * stride]
    return max(white_noise(moving[::stride]) for stride in [1, *strides])


def _frozen(values: Array) -> Mask:
    """Repeats of one reading that end with a jump to where the speed had got to meanwhile."""
    frozen = np.zeros(len(values), bool)
    changes = np.flatnonzero(np.diff(values))
    held = np.diff(changes, prepend=-1)
    if len(changes) < 20 or held[1:].max() < 5:
        return frozen
    steps = np.diff(np.abs(values))[changes]
    stale = (held >= 5) & (held >= 5 * running_median(held.astype(float), 9))
    stale &= -steps > 3 * running_median(np.abs(steps), 9)
    stale[0] = False
    for last, count in zip(changes[stale], held[stale], strict=True):
        frozen[last - count + 2 : last + 1] = True
    return frozen


def _dropouts(values: Array) -> Mask:
    """Stretches stuck at zero or at an error code, entered and left by a jump."""
    lost = np.zeros(len(values), bool)
    smooth = running_median(values, 3)
    steps = np.diff(smooth)
    least = np.maximum(0.3 * np.maximum(smooth[1:], smooth[:-1]), 6 * white_noise(values))
    jumps = stretches(np.abs(steps) > least)
    resumed = 0
    for (before, first), (last, after) in pairwise(jumps):
        level, stuck, then = smooth[before], smooth[first : last + 1], smooth[after]
        flat = np.ptp(stuck) < 0.1 * abs(stuck[0] - level)
        returns = 0.3 * level < then < 1.2 * level and (then > stuck[-1]) == (level > stuck[0])
        if flat and returns and before >= resumed:
            lost[before + 1 : after] = True
            resumed = after
    return lost


def _descents(smooth: Array, rise: float) -> Iterator[tuple[int, int]]:
    """From each peak to just past the trough that a rise of more than `rise` follows."""
    values = smooth.tolist()
    peak = trough = 0
    for index, value in enumerate(values):
        if value > values[trough] + rise and trough > peak:
            yield peak, trough + 1
            peak = trough = index
        elif value > values[peak]:
            if values[peak] - values[trough] > rise:
                yield peak, trough + 1
            peak = trough = index
        elif value < values[trough]:
            trough = index
    yield peak, len(values)


def _coasting_part(shape: Trace, smooth: Array, descent: slice, noise: float) -> list[Fall]:
    """The best stretch of a descent that has no plateau, brake or cut-off inside it.

    A coasting shaft takes ever longer to pass each band of speed, whatever the scale of time.
    Anything else shows as a band that is passed much faster than the one above it.
    """
    if descent.stop - descent.start < 2:
        return []
    time = shape.time[descent]
    falling = isotonic_regression(smooth[descent], increasing=False).x
    top, bottom = falling[0], falling[-1]
    if top - bottom <= max(5 * noise, 1e-3 * top, 1e-6):
        return []
    levels, band = np.linspace(top, bottom, _LEVELS + 1, retstep=True)
    passed = np.interp(-levels, -falling, time)
    passed[0] = time[0]
    steps = np.diff(falling)
    width = int(min(30, max(8, 8 * noise / -band, 3 * np.median(steps[steps < 0]) / band)))
    margin = 2 + min(10, int(2 * noise / -band))

    index = np.arange(1, _LEVELS - margin)
    upper, lower = np.maximum(index - width, 0), np.minimum(index + width, _LEVELS - margin)
    above = (passed[index] - passed[upper]) / (index - upper)
    below = (passed[lower] - passed[index]) / (lower - index)
    parts = []
    stepped = (index < _LEVELS / 2) & (3 * above < below)  # down to a new set speed
    for first, last in stretches((above <= _KINK * below) & ~stepped):
        high, low = first + margin, last if last == len(index) else last - margin
        if low - high >= 10:
            begin, end = descent.start + np.searchsorted(time, passed[[high, low]])
            ceiling = levels[max(0, first - width - 1)]
            parts.append(Fall(shape, slice(begin, end), descent.stop, ceiling, levels[low]))
    parts = [part for part in parts if part.core.stop - part.core.start >= FEWEST]
    if parts:
        return [max(parts, key=lambda part: part.merit)]
    # A handful of readings taken by eye has none to spare.
    begin = descent.start + np.count_nonzero(falling >= top - 2 * noise) - 1
    end = descent.stop - np.count_nonzero(falling <= bottom + 2 * noise) + 1
    sparse = FEWEST <= end - begin < 30
    return [Fall(shape, slice(begin, end), descent.stop, top, bottom)] if sparse else []
