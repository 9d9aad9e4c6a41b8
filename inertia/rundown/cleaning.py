"""Removing the readings that a sensor held, dropped or made up, and shortening a long log."""

import math
from itertools import pairwise

import numpy as np

from ..series import BURST, SPIKE, Array, Mask, running_median, stretches, white_noise
from .trace import OUTLINE, Trace

_FEWEST_CHANGES = 20  # The reading must change this often to show what is usual for it.

# Held readings: the sensor updates once in each period, and the logger repeats its last value.
_REPEATED = 0.4  # At least this share of the rows then repeat the row before.
_SLOWER = 1.5  # The period is at least this many rows.
# An update is on time if it is within one row and within half a period, with room for rounding.
_ONE_ROW = 1.01
_HALF_PERIOD = 0.51
_ON_TIME = 0.7  # This share of the changes are on time. The rest follow an unchanged reading.
_EARLY = 0.45  # A sensor with a clock does not update after only this share of its period,
_SELDOM = 0.02  # except in this share of its updates.

# Frozen readings: the sensor sticks for a while, and then catches up.
_STUCK = 5  # It stays for at least this many rows, and this many times as long as is usual.
_CATCHING_UP = 3  # It then drops by at least this many usual steps.

# Dropouts: the reading jumps to zero or to an error code, and later jumps back.
_JUMP = 0.3  # No rotor gains or loses this share of its speed from one row to the next.
_JUMP_NOISE = 6  # A jump is also this many times the noise, so that none happens by chance.
_FLAT = 0.1  # An error code varies by less than this share of the jump. A real speed varies more.
_RESUMES = (0.3, 1.2)  # The speed afterwards lies between these shares of the speed before.


def outline(speeds: Trace) -> Trace:
    """Return at most a few thousand speeds that show the shape of the log, without dropouts."""
    speeds = speeds[~_frozen(speeds.values)]
    size = math.ceil(len(speeds) / OUTLINE)
    if size > 1:
        whole = len(speeds) // size * size
        time, values = (each[:whole].reshape(-1, size) for each in (speeds.time, speeds.values))
        speeds = Trace(np.median(time, axis=1), np.median(values, axis=1))
    return speeds[~_dropouts(np.abs(speeds.values))]


def without_held(trace: Trace) -> Trace:
    """Keep one row for each reading, if the sensor updates more slowly than the log is written."""
    if trace.pieces is not None:  # It is a trace of angles.
        return trace
    changes = 1 + np.flatnonzero(np.diff(trace.values))  # the rows that have a new value
    if not _FEWEST_CHANGES <= len(changes) <= (1 - _REPEATED) * len(trace):
        return trace
    gaps = np.diff(trace.time[changes])
    period = float(np.median(gaps))
    row_time = float(np.median(np.diff(trace.time)))
    # Rounding also repeats a reading, but for ever longer as the shaft slows, so it has no period.
    on_time = np.abs(gaps - period) <= min(_ONE_ROW * row_time, _HALF_PERIOD * period)
    early = gaps < _EARLY * period
    if period < _SLOWER * row_time or np.mean(on_time) < _ON_TIME or np.mean(early) > _SELDOM:
        return trace

    # An update that gave the same value again, as at a steady speed, is still a reading. So one row
    # is kept for each period since the last change. Before the first change, periods count back.
    period = float(gaps[on_time].mean())
    starts = np.append(0, changes)
    last_change = np.repeat(trace.time[starts], np.diff(starts, append=len(trace)))
    periods_in_log = np.ceil(np.ptp(trace.time) / period)
    last_change[: changes[0]] = trace.time[changes[0]] - period * periods_in_log
    periods = np.floor((trace.time - last_change + row_time / 2) / period)
    kept = np.diff(periods, prepend=-1) > 0
    # If a change comes within half a period after such a row, that change is the update.
    next_change = np.minimum(np.searchsorted(changes, np.flatnonzero(kept)), len(changes) - 1)
    wait = trace.time[changes[next_change]] - trace.time[kept]
    kept[kept] = (wait < 0) | (wait > period / 2)
    kept[changes] = True
    return trace[kept]


def _frozen(values: Array) -> Mask:
    """Mark the repeats of one reading that end with a jump to the speed reached meanwhile."""
    frozen = np.zeros(len(values), bool)
    changes = np.flatnonzero(np.diff(values))
    held = np.diff(changes, prepend=-1)
    if len(changes) < _FEWEST_CHANGES or held[1:].max() < _STUCK:
        return frozen
    steps = np.diff(np.abs(values))[changes]
    stale = (held >= _STUCK) & (held >= _STUCK * running_median(held.astype(float), BURST))
    stale &= -steps > _CATCHING_UP * running_median(np.abs(steps), BURST)
    stale[0] = False
    for last, count in zip(changes[stale], held[stale], strict=True):
        frozen[last - count + 2 : last + 1] = True
    return frozen


def _dropouts(values: Array) -> Mask:
    """Mark the stretches that are stuck at zero or at an error code, between two jumps."""
    lost = np.zeros(len(values), bool)
    smooth = running_median(values, SPIKE)
    steps = np.diff(smooth)
    least = np.maximum(
        _JUMP * np.maximum(smooth[1:], smooth[:-1]), _JUMP_NOISE * white_noise(values)
    )
    jumps = stretches(np.abs(steps) > least)
    resumed = 0
    for (before, first), (last, after) in pairwise(jumps):
        speed_before = smooth[before]
        stuck = smooth[first : last + 1]
        speed_after = smooth[after]
        flat = np.ptp(stuck) < _FLAT * abs(stuck[0] - speed_before)
        resumes = _RESUMES[0] * speed_before < speed_after < _RESUMES[1] * speed_before
        jumps_back = (speed_after > stuck[-1]) == (speed_before > stuck[0])
        # The good readings between two dropouts also lie between two jumps, and must be kept.
        if flat and resumes and jumps_back and before >= resumed:
            lost[before + 1 : after] = True
            resumed = after
    return lost
