"""Where in a log the shaft speeds up."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import isotonic_regression

from ..rundown.cleaning import outline
from ..rundown.runs import MOST_RUNS, PassedOver, Reason, window
from ..rundown.search import peak_to_trough, smoothed
from ..rundown.trace import FEWEST, OUTLINE, Trace
from ..series import white_noise

# A run-up is fitted between these shares of its gain in speed. Below, the shaft breaks loose and
# the torque builds up. Above, a controller eases off, or a filter rounds the corner.
_LOW = 0.05
_HIGH = 0.92
_SHALLOW = 0.1  # A run-up gains at least this share of the top speed,
_CLEAR = 6  # and this many times the noise.
_AS_HIGH = 0.5  # One with this share of the greatest gain is a repeat.
_HANDFUL = 15  # So few rows were picked by hand. They are all used,
_END_PACE = 0.6  # if their first and last steps have this share of the mean acceleration.


@dataclass(frozen=True, eq=False)
class Rise:
    """The part of a run-up that is fitted, turned to the positive direction."""

    speeds: Trace
    sign: float  # of the speed in the log
    outline: Trace  # the speed over the whole log

    @property
    def start(self) -> float:
        return float(self.speeds.time[0])

    @property
    def end(self) -> float:
        return float(self.speeds.time[-1])

    @property
    def range(self) -> tuple[float, float]:
        smooth = smoothed(self.speeds.values)
        return float(smooth.min()), float(smooth.max())

    @property
    def gain(self) -> float:
        return self.range[1] - self.range[0]

    def passed_over(self, reason: Reason) -> PassedOver:
        return PassedOver(self.start, self.end, *self.range[::-1], reason)


def rises(trace: Trace, whole: Trace, start: float | None, stop: float | None) -> Iterator[Rise]:
    """Yield each run-up in order of time.

    `whole` is the outline of `trace`: its speeds, thinned. `start` and `stop` fix either end.
    """
    inside = whole
    if (start, stop) != (None, None):
        inside = outline(trace.between(*window(start, stop)).speeds())
    for first, last in _ascents(inside):
        ascent = inside[first:last]
        if len(trace) > OUTLINE:  # look closely, since the run-up may be a small part of the log
            begin, end = ascent.time[list(_middle(ascent))]
            reach = end - begin + 2 * np.median(np.diff(ascent.time))
            near = trace.between(
                max(ascent.time[0], begin - reach), min(ascent.time[-1], end + reach)
            )
            ascent = outline(near.speeds()) if len(near) > 2 * FEWEST else ascent
        low, high = _middle(ascent)
        if start is not None and first == 0:
            low = 0
        if stop is not None and last == len(inside):
            high = len(ascent) - 1
        if high + 1 - low >= FEWEST:
            part = ascent[low : high + 1]
            sign = math.copysign(1, np.median(part.values))
            yield Rise(part.signed(sign), sign, whole.signed(sign))


def repeats(found: list[Rise]) -> tuple[list[Rise], list[PassedOver]]:
    """Return the main run-up with its repeats, and the run-ups that are passed over."""
    least = _AS_HIGH * max(rise.gain for rise in found)
    high = [rise for rise in found if rise.gain >= least]
    passed = [rise.passed_over("shallow") for rise in found if rise not in high]
    return high[:MOST_RUNS], passed + [rise.passed_over("too many") for rise in high[MOST_RUNS:]]


def _ascents(log: Trace) -> list[tuple[int, int]]:
    """List the rows from each trough to the next peak, which are descents when read backwards."""
    if len(log) < FEWEST:
        return []
    back = smoothed(log.values)[::-1]
    least = max(_SHALLOW * back.max(), _CLEAR * white_noise(log.values), 1e-9)
    return [
        (len(back) - last, len(back) - first)
        for first, last in reversed(list(peak_to_trough(back, least)))
        if back[first] - back[first:last].min() > least
    ]


def _rises_throughout(ascent: Trace) -> bool:
    """Tell whether neither end of these rows is a standstill or a steady speed."""
    speeds = np.abs(ascent.values)
    paces = np.diff(speeds) / np.diff(ascent.time)
    mean = (speeds[-1] - speeds[0]) / np.ptp(ascent.time)
    return bool(speeds[0] > _LOW * speeds[-1] and min(paces[0], paces[-1]) > _END_PACE * mean)


def _middle(ascent: Trace) -> tuple[int, int]:
    """Return the first and the last row that are clear of both ends of the rise."""
    rising = isotonic_regression(smoothed(ascent.values)).x
    gain = rising[-1] - rising[0]
    noise = white_noise(ascent.values)
    if len(ascent) <= _HANDFUL and _rises_throughout(ascent):
        return 0, len(ascent) - 1
    for low, high in ((_LOW, _HIGH), (0.0, 1.0)):  # a short log has no rows to spare
        first = int(np.searchsorted(rising, rising[0] + max(low * gain, 3 * noise), "right"))
        last = int(np.searchsorted(rising, rising[-1] - max((1 - high) * gain, 3 * noise))) - 1
        if last - first >= 2 * FEWEST:
            break
    first = min(first, len(ascent) - 1)
    return first, max(first, last)
