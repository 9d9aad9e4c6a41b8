"""Every swing in a log, and the movement that was no swing."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..series import Array, stretches
from .search import find_swings, is_plain
from .swings import Swings, fit_windows

MOST_SWINGS = 30
_FAINT = 0.1  # Under this share of the main swing's amplitude is a tail, or the rig at rest.
_ALIKE = 0.03  # a period this near the main swing's is no chance find
_HANDLING = 4.5  # For this many periods around a swing, the rig is drawn back or dies away.


@dataclass(frozen=True)
class SwingsInLog:
    main: Swings  # the strongest
    others: tuple[Swings, ...]
    unusable: tuple[tuple[float, float], ...]  # from when to when it moved, but not freely


def find_all_swings(time: Array, signal: Array) -> SwingsInLog:
    """Find the strongest swing, and then search the rest of the log on either side of it."""
    main = find_swings(time, signal)
    period = math.tau / main.frequency
    least = _FAINT * float(main.amplitude.max())
    others: list[Swings] = []
    unusable = []
    pending = _around(main, time[0], time[-1])
    while pending:
        start, end = pending.pop()
        part = slice(*np.searchsorted(time, (start, end)))
        margin = _HANDLING * period
        low, high = start, end
        if start > time[0]:
            low += margin
        if end < time[-1]:
            high -= margin
        spells = _movement(time[part], signal[part], period, least)
        moving = [span for span in spells if min(span[1], high) > max(span[0], low)]
        room = moving and len(others) < MOST_SWINGS - 1
        swings = _among(time[part], signal[part], moving, period) if room else None
        if swings is None or swings.amplitude.max() < least:
            unusable += moving
        else:
            others.append(swings)
            pending += _around(swings, start, end)
    return SwingsInLog(main, tuple(others), tuple(sorted(unusable)))


def _around(swings: Swings, start: float, end: float) -> list[tuple[float, float]]:
    """Return the stretches of time before and after a swing."""
    return [(start, float(swings.edges[0])), (float(swings.edges[-1]), end)]


def _among(
    time: Array, signal: Array, moving: list[tuple[float, float]], period: float
) -> Swings | None:
    """Find a clear swing in the whole stretch, or else in one of its spells of movement."""
    longest = sorted(moving, key=lambda span: span[0] - span[1])[:5]
    for span in [(time[0], math.inf), *longest]:
        part = slice(*np.searchsorted(time, span))
        with suppress(InputError):
            swings = find_swings(time[part], signal[part])
            alike = abs(swings.period().value / period - 1) < _ALIKE
            if is_plain(swings) or (alike and swings.cycles > 3):
                return swings
    return None


def _movement(time: Array, signal: Array, period: float, least: float) -> list[tuple[float, float]]:
    """List the spells of two periods or more in which the signal moves by at least `least`."""
    count = min(int(np.ptp(time) / period), len(time) // 4) if len(time) else 0
    if count < 2:
        return []
    edges = np.linspace(time[0], time[-1], count + 1)
    windows = fit_windows(time, signal, edges, math.tau / period, 0.0)
    which = np.clip(np.searchsorted(edges, time, "right") - 1, 0, count - 1)
    # Movement at another period shows in the residuals. Unlike noise it is smooth, so the mean
    # product of neighbouring residuals gives its mean square.
    residuals = signal - windows.signal(time)
    rows = np.bincount(which, None, count).clip(1)
    smooth = np.bincount(which[1:], residuals[1:] * residuals[:-1], count) / rows
    size = np.sqrt(windows.amplitude**2 + 2 * smooth.clip(0))
    moving = np.isfinite(windows.errors) & (size > least + 3 * windows.errors)
    return [(float(edges[a]), float(edges[b])) for a, b in stretches(moving) if b - a >= 2]
