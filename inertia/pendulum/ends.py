"""Find where a free swing begins and ends: not while it is held, pushed, caught or sticking.

The log is judged in windows of one or more periods, each with its own amplitude and phase.
"""

import math
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..series import Array, Mask, running_median, spread, stretches
from .decay import fit_decay
from .swings import Swings, fit_windows

_STICKING = 0.05  # It sticks when dry friction takes this share of the amplitude in one radian.
NO_SWING = "no oscillation of two periods or more stands out from the noise; check `signal`"


def earliest(time: Array, signal: Array, swings: Swings) -> float:
    """Return the earliest time at which the first window's wave still fits the signal.

    It goes back by quarter periods, to recover the margin that `free_part` leaves after the
    release.
    """
    step = math.pi / 2 / swings.frequency
    first = float(swings.edges[0])
    own = slice(*np.searchsorted(time, swings.edges[:2]))
    noise = spread(signal[own] - swings.signal(time[own]))
    level = replace(swings, terms=swings.terms * [1, 1, 1, 0])  # without the base's slope
    for count in range(16):
        part = slice(*np.searchsorted(time, (first - (count + 1) * step, first - count * step)))
        left = signal[part] - level.signal(time[part])
        if not len(left) or np.sqrt(np.mean(left**2)) > 2 * noise + 0.2 * swings.amplitude[0]:
            break
    return first - max(0, count - 1) * step  # the last quarter that held may hold the release


def before_sticking(swings: Swings) -> float:
    """Return when dry friction begins to dominate.

    The last swings on a dry pivot hardly slide, and say more of the pivot than of J.
    """
    dry = fit_decay(swings.time, swings.amplitude).dry
    free = int(np.count_nonzero(dry < _STICKING * swings.frequency))
    return float(swings.edges[min(max(free, 4), len(dry))])


def released(time: Array, signal: Array, swings: Swings) -> float:
    """Return the widest amplitude in the periods before the first window, which were left out."""
    period = math.tau / swings.frequency
    first = float(swings.edges[0])
    rate = max(0.0, swings.decay if swings.local is None else -swings.local[0].real)
    at_edge = float(swings.amplitude[0] * math.exp(rate * (swings.time[0] - first)))
    before = (time > first - 4 * period) & (time < first + period / 2)
    smooth = running_median(signal[before], int(np.count_nonzero(before) / 80))
    seen = float(np.abs(smooth - swings.terms[0, 2]).max(initial=0))
    most = at_edge * math.exp(rate * min(4 * period, first - time[0]))
    return min(max(seen, at_edge), most)


def free_part(time: Array, signal: Array, frequency: float) -> tuple[float, float, int]:
    """Return when the free swing starts and ends, and how many periods a window should have.

    It lasts from the release until it is stopped or lost in the noise.
    """
    cycles = float(np.ptp(time)) * frequency / math.tau
    length = max(1, math.ceil(7 * cycles / len(time)))
    while True:  # The windows are lengthened until the swing stands out from their noise.
        edges = np.linspace(time[0], time[-1], max(2, int(cycles / length)) + 1)
        swings = fit_windows(time, signal, edges, frequency, 0.0)
        seen = np.isfinite(swings.errors)
        if not seen.any():
            raise InputError(NO_SWING)
        size, errors = (
            np.interp(swings.time, swings.time[seen], each[seen])
            for each in (swings.amplitude, swings.errors)
        )
        top = float(running_median(size, 3, "nearest").max())
        noise = float(np.median(errors))
        if top > 10 * noise or cycles / length < 8:
            break
        length *= 2
    alive = size > max(3 * min(noise, float(np.quantile(errors, 0.25)) * 1.3), 0.02 * top)
    parts = stretches(alive & ~_pushed(swings.phase, size, noise, seen))
    if not parts:
        raise InputError(NO_SWING)
    first, last = max(parts, key=lambda part: np.sum(size[slice(*part)]))
    first, last = _without_handling(size / errors.clip(1e-300), size, first, last, noise)
    return float(edges[first]), float(edges[last]), length


def _pushed(phase: Array, size: Array, noise: float, seen: Mask) -> Mask:
    """Mark the windows in which it was pushed, so that its size grows or its phase jumps."""
    if len(size) < 6:
        return np.zeros(len(size), bool)
    advance = phase[2:] - phase[:-2]
    jump = np.abs(advance - running_median(advance, 9))
    margin = 6 * spread(jump) + 8 * noise / np.minimum(size[2:], size[:-2]).clip(1e-300)
    jumped = (jump > 0.3 + margin) & seen[2:] & seen[:-2]
    growth = size[2:] - 1.1 * size[:-2]
    grew = growth > 6 * max(noise, spread(np.diff(size, 2)))
    return np.pad(jumped | grew, 1)


def _without_handling(
    clarity: Array, size: Array, first: int, last: int, noise: float
) -> tuple[int, int]:
    """Narrow the windows from `first` to `last`, to leave out the winding up, release and catch.

    `size` is each window's amplitude, and `clarity` is that over its error.
    """
    whole = first == 0 and last == len(size)
    usual = float(np.median(clarity[first : first + 6]))
    if first > 0 and last - first > 2:
        first += 1
    while last - first > 2 and (
        clarity[first] < usual / 3 or size[first] < 0.85 * size[first + 1] - 3 * noise
    ):
        first += 1
    if last < len(size) and last - first > 2:
        last -= 1
    if whole and last - first > 3:
        expected = size[last - 2] * min(1, size[last - 2] / size[last - 3])
        if size[last - 1] < 0.8 * expected - 3 * noise:
            last -= 1
    return first, int(last)
