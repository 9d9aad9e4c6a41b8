"""Find where in a log the speed falls as a coasting shaft's does, judged by its shape alone.

The log is cut into falls from a peak to a trough. In each fall, the best stretch without a plateau,
a brake or a cut-off is its core. No loss law is fitted here. Start reading at `descents`.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from ..series import BURST, SPIKE, Array, running_median, stretches, white_noise
from .trace import FEWEST, Trace

# Smoothing. A wide median would blunt the corners of a log with few rows.
_TINY_LOG = 20  # rows
_SHORT_LOG = 200
_SHORT_WIDTH = 5

# The noise.
_MOVING = 0.1  # It is judged above this share of the top speed. Near rest it is of another kind.
_STRIDES = (4, 16, 64)  # Slow noise shows between rows that are this far apart.
_FEWEST_STRIDES = 25  # A stride is used only if it fits into the descent this often.

# Cutting the log into falls.
_RESTART = 0.04  # The motor has restarted if the speed rises by this share of the top speed,
_RESTART_NOISE = 6  # and by this many times the noise.
_NUDGE = 0.015  # A smaller rise also ends a fall, if it is this share of that fall's drop,
_NUDGE_NOISE = 8  # and this many times the noise.
_SHALLOW = 0.1  # A fall by less than this share of the deepest one is only the speed wandering.
_DROP_NOISE = 5  # A descent drops by at least this many times the noise,
_LEAST_DROP = 1e-3  # by this share of its top speed,
_STILL = 1e-6  # and by this many rad/s.

# Finding the core of a fall, from the time that it takes to pass each band of speed.
_LEVELS = 100  # The fall is cut into this many bands.
_WIDTHS = (8, 30)  # That time is averaged over a number of bands between these two,
_WIDTH_NOISE = 8  # which should span this many times the noise,
_WIDTH_STEPS = 3  # and this many steps of the sensor's resolution.
_KINK = 2.5  # Where the fall becomes this many times as steep, a brake or a cut-off acts.
_STEP = 3.0  # Where its upper half becomes this many times as flat, it reached a new set speed.
_WIDEST_MARGIN = 10  # Noise takes at most this many bands off each end of a core.
_FEWEST_BANDS = 10  # A core with fewer bands is not worth fitting.
_SPARSE = 30  # A fall with fewer rows was read by eye. It has none to spare, and is taken whole.

# Descents that are too brief to be judged in a thinned log.
_BRIEF = 100  # They span fewer points than this,
_DEEP = 0.25  # and lose at least this share of the top speed.
# They are timed between these shares of their drop, as a rise time is.
_BEGUN = 0.1
_DONE = 0.9
_MOST_BRIEF = 40  # This is twice the number of runs that are taken from one log.


@dataclass(frozen=True, eq=False)
class Descent:
    """A fall in speed. Its `core` rows are surely coasting, and it ends by the row `limit`."""

    outline: Trace  # the speeds in which it was found
    core: slice
    limit: int
    top: float
    bottom: float
    noise: float

    @property
    def drop(self) -> float:
        return self.top - self.bottom

    @property
    def begin(self) -> float:
        return float(self.outline.time[self.core.start])

    @property
    def end(self) -> float:
        return float(self.outline.time[self.core.stop - 1])

    @property
    def merit(self) -> float:
        """A score for length and depth, so that a coast-down outranks a brake after it."""
        return self.drop * math.sqrt(self.end - self.begin)

    def overlaps(self, begin: float, end: float) -> bool:
        return self.begin < end and begin < self.end


def smoothed(speeds: Array) -> Array:
    """Return the speeds without their spikes, and with either direction as positive."""
    if len(speeds) < _TINY_LOG:
        return np.abs(running_median(speeds, SPIKE, "nearest"))
    return np.abs(running_median(speeds, _SHORT_WIDTH if len(speeds) < _SHORT_LOG else BURST))


def descents(speeds: Trace) -> list[Descent]:
    """Find every descent that stands out from the noise, in order of time."""
    if len(speeds) < FEWEST:
        return []
    smooth = smoothed(speeds.values)
    noise = _moving_noise(np.abs(speeds.values), smooth)
    falls = list(peak_to_trough(smooth, max(_RESTART * smooth.max(), _RESTART_NOISE * noise)))
    deepest = max(np.ptp(smooth[first:last]) for first, last in falls)
    found = []
    for first, last in falls:
        drop = np.ptp(smooth[first:last])
        if drop < _SHALLOW * deepest:
            continue
        # A nudge on the way down is small beside the run-up, but not beside the noise here.
        rough = _roughness(np.abs(speeds.values[first:last]), smooth[first:last])
        for begin, end in peak_to_trough(
            smooth[first:last], max(_NUDGE * drop, _NUDGE_NOISE * rough)
        ):
            found += _coasting_part(speeds, smooth, slice(first + begin, first + end), rough)
    return found


def brief_descents(speeds: Trace) -> list[tuple[float, float]]:
    """List the start and end times of deep descents that span only a few points of an outline."""
    if len(speeds) < FEWEST:
        return []
    smooth = smoothed(speeds.values)
    found = []
    for first, last in peak_to_trough(smooth, _DEEP * smooth.max()):
        part = smooth[first:last]
        drop = part[0] - part.min()
        if drop > _DEEP * smooth.max():
            begin = np.flatnonzero(part > part[0] - _BEGUN * drop)[-1]
            end = np.flatnonzero(part < part[0] - _DONE * drop)[0]
            if 0 < end - begin < _BRIEF:
                found.append((drop, *speeds.time[[first + begin, first + end]].tolist()))
    return sorted((begin, end) for _, begin, end in sorted(found, reverse=True)[:_MOST_BRIEF])


def _moving_noise(values: Array, smooth: Array) -> float:
    return white_noise(values[smooth > _MOVING * smooth.max()])


def _roughness(values: Array, smooth: Array) -> float:
    """Estimate the noise, also where it is too slow to show between neighbouring samples."""
    moving = values[smooth > _MOVING * smooth.max()]
    strides = [stride for stride in _STRIDES if len(moving) >= _FEWEST_STRIDES * stride]
    return max(white_noise(moving[::stride]) for stride in [1, *strides])


def peak_to_trough(smooth: Array, rise: float) -> Iterator[tuple[int, int]]:
    """Yield the rows from each peak to just past the next trough.

    A trough is the lowest point before the values rise again by more than `rise`.
    """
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


def _coasting_part(speeds: Trace, smooth: Array, descent: slice, noise: float) -> list[Descent]:
    """Find the best stretch of a descent that has no plateau, brake or cut-off inside it.

    A coasting shaft takes ever longer to pass each band of speed, whatever the scale of time.
    Anything else shows as a band that is passed much faster than the one above it.
    """
    if descent.stop - descent.start < 2:
        return []
    time = speeds.time[descent]
    falling = isotonic_regression(smooth[descent], increasing=False).x
    top, bottom = falling[0], falling[-1]
    if top - bottom <= max(_DROP_NOISE * noise, _LEAST_DROP * top, _STILL):
        return []
    levels, step = np.linspace(top, bottom, _LEVELS + 1, retstep=True)
    band = -step
    passing_times = np.interp(-levels, -falling, time)
    passing_times[0] = time[0]
    steps = np.diff(falling)
    needed = max(_WIDTH_NOISE * noise, -_WIDTH_STEPS * np.median(steps[steps < 0])) / band
    width = int(min(_WIDTHS[1], max(_WIDTHS[0], needed)))
    margin = 2 + min(_WIDEST_MARGIN, int(2 * noise / band))

    # At each level, compare the mean time for one band just above it with that just below it.
    index = np.arange(1, _LEVELS - margin)
    upper, lower = np.maximum(index - width, 0), np.minimum(index + width, _LEVELS - margin)
    time_above = (passing_times[index] - passing_times[upper]) / (index - upper)
    time_below = (passing_times[lower] - passing_times[index]) / (lower - index)
    parts = []
    stepped = (index < _LEVELS / 2) & (_STEP * time_above < time_below)
    for first, last in stretches((time_above <= _KINK * time_below) & ~stepped):
        high = first + margin
        low = last if last == len(index) else last - margin
        if low - high >= _FEWEST_BANDS:
            begin, end = descent.start + np.searchsorted(time, passing_times[[high, low]])
            top_speed = levels[max(0, first - width - 1)]
            core = slice(begin, end)
            parts.append(Descent(speeds, core, descent.stop, top_speed, levels[low], noise))
    parts = [part for part in parts if part.core.stop - part.core.start >= FEWEST]
    if parts:
        return [max(parts, key=lambda part: part.merit)]
    # There is no core. A fall with few rows is still taken, without its level ends.
    begin = descent.start + np.count_nonzero(falling >= top - 2 * noise) - 1
    end = descent.stop - np.count_nonzero(falling <= bottom + 2 * noise) + 1
    sparse = FEWEST <= end - begin < _SPARSE
    return [Descent(speeds, slice(begin, end), descent.stop, top, bottom, noise)] if sparse else []
