"""Finding a sensor's glitches.

A reading that jumps and settles back through a filter looks like a brief, deep coast-down.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..series import SPIKE, Array, Mask, running_median, stretches, white_noise
from .search import Descent, descents
from .trace import FEWEST, Trace

# What a jump is.
_JUMP = 0.1  # Within two rows, the reading gains or loses this share of itself,
_CLEAR = 10  # and this many times the noise,
_RECENT = 10  # against every one of this many rows before.

# When a peak is over.
_GONE = 0.1  # It has mostly faded when this share of its height is left.
_FAINT = 1e-3  # It is harmless when what is left is under this share of the speed.
_EXPONENTIAL = 4  # To fade, a filter takes 3.3 half-lives and windage over 5. This parts the two.
_ROOM = 3  # To judge it, the log must go on for this many times as long as it takes to fade.
_LONG_AFTER = 10  # After this many times as long, nothing is left of it.

# When a dip is over.
_BACK = 0.7  # It is back at this share of the speed before; the shaft has coasted on meanwhile.
_SETTLED = 6  # It is harmless after this many times as long as that climb took.

# When a jump is a glitch.
_BRIEFER = 5  # The coast-down that is found without the jumps lasts this many times as long,
_SURE = 15  # and drops by this many times the noise, so that it is not just a drifting sensor.
_MOST = 200  # More jumps than this are the sensor's ordinary noise.
_FEWEST_ROWS = 4 * FEWEST  # Fewer rows cannot hold both a glitch and a coast-down.


@dataclass(frozen=True)
class _Jump:
    """A sudden change of the reading: the rows where it starts, has mostly faded, and is gone."""

    first: int
    over: int
    last: int
    may_coast: bool = False  # it may be the top of a coast-down with much windage


def glitches(speeds: Trace) -> list[tuple[float, float]]:
    """List the start and end times of the jumps that are far briefer than the log's coast-down.

    A glitch is recognised only if the log also holds a longer, real coast-down.
    """
    if len(speeds) < _FEWEST_ROWS:
        return []
    time = speeds.time
    size = np.abs(speeds.values)
    values = running_median(size, SPIKE, "nearest")
    noise = white_noise(size)
    found = [
        jump
        for jump in (*_peaks(values, noise), *_dips(values, noise))
        if time[jump.over] - time[jump.first] < np.ptp(time) / (2 * _BRIEFER)
    ]
    if not 0 < len(found) <= _MOST:
        return []
    outside_jumps = np.ones(len(speeds), bool)
    for jump in found:
        outside_jumps[jump.first : jump.last] = False
    # If a jump is really the top of a coast-down, its own tail is no evidence against it.
    tails = [(time[jump.last], values[jump.last]) for jump in found if jump.may_coast]
    lengths = (
        each.end - each.begin
        for each in descents(speeds[outside_jumps])
        if each.drop > _SURE * each.noise and not any(_goes_on(each, *tail) for tail in tails)
    )
    longest = max(lengths, default=0.0)
    return sorted(
        (float(time[max(jump.first - 1, 0)]), float(time[jump.last]))
        for jump in found
        if _BRIEFER * (time[jump.over] - time[jump.first]) < longest
    )


def _recent(values: Array) -> Array:
    """Return the rows before each row, in an array of shape (rows, _RECENT).

    Zeros stand before the first row, since the log may open with a glitch.
    """
    return sliding_window_view(np.pad(values, (_RECENT + 1, 0))[:-2], _RECENT)


def _peaks(values: Array, noise: float) -> Iterator[_Jump]:
    """Yield the places where the reading leaps up and then fades back."""
    earlier = _recent(values).max(axis=1)
    for first, last in stretches(values - earlier > np.maximum(_JUMP * values, _CLEAR * noise)):
        peak = first + int(np.argmax(values[first:last]))
        before = float(earlier[first])
        after = values[peak:]
        halved = _first(after < (after[0] + before) / 2)
        if not before and 0 < _ROOM * halved < len(after):  # what came before is unknown
            before = float(after[halved : _LONG_AFTER * halved + 1].min())
        height = after[0] - before
        gone = _first(after < before + _GONE * height)
        if gone and height > max(_JUMP * after[0], _CLEAR * noise):
            # It shrinks tenfold in every `gone` rows, which tells when it will be faint.
            faint = max(
                noise, _FAINT * after[min(_LONG_AFTER * gone, len(after) - 1)], 1e-7 * height
            )
            end = peak + min(int(gone * (1 + np.log10(height / faint))), len(after) - 1)
            slow = gone > _EXPONENTIAL * _first(after < before + height / 2)
            yield _Jump(first, peak + gone, end, slow and earlier[first] < values[end] / 2)


def _dips(values: Array, noise: float) -> Iterator[_Jump]:
    """Yield the places where a sensor drops out for a moment, as a filter shows that."""
    earlier = _recent(values).min(axis=1)
    sudden = earlier - values > np.maximum(_JUMP * earlier, _CLEAR * noise)
    for first, last in stretches(sudden & (earlier > 2 * _JUMP * np.median(values))):
        low = first + int(np.argmin(values[first:last]))
        level = _BACK * earlier[first]
        if values[low] < level and (back := _first(values[low:] > level)):
            climb = _first(values[low : low + back + 1][::-1] < values[low] + _GONE * level)
            end = min(low + back + _SETTLED * climb, len(values) - 1)
            if values[end] < (1 + _JUMP) * earlier[first]:
                yield _Jump(max(first - 1, 0), low + back, end)


def _first(mask: Mask) -> int:
    """Return the index of the first True, or zero if there is none."""
    return int(np.argmax(mask))


def _goes_on(descent: Descent, time: float, speed: float) -> bool:
    """Tell whether a descent carries on from this time and speed, as the tail of windage does."""
    soon = 0 <= descent.begin - time < _GONE * (descent.end - descent.begin)
    return soon and descent.top < (1 + _JUMP) * speed
