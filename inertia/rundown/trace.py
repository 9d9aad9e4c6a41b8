"""What a sensor recorded, as speed or as running angle against time."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import percentile_filter

from ..series import BURST, Array, Indices, Mask, running_median, white_noise

FEWEST = 5  # A fit needs this many samples: one more than it has unknowns.
OUTLINE = 4000  # A log is thinned to at most this many points before it is searched.

# Speeds from an angle. The time step is doubled until they are smooth enough to search.
_WIDTH = 5  # rows in the running median of the speeds
_MOVING = 0.2  # Smoothness is judged only above this share of the top speed.
_QUIET = 0.02  # A second difference is small if it is under this share of the top speed,
_QUIET_SHARE = 0.8  # and the speeds are smooth if this share of their second differences is small.
_ENOUGH = 60  # The step is not doubled again once fewer speeds than this are left.

# Unwrapping an angle.
_ONE_TURN = (0.85, 1.1)  # A wrapped angle spans about one turn: less with few rows, more if noisy.
_SAMPLED = 100_000  # This many rows are enough to show that span.
_SPIKES = 0.002  # This share of them is left out at each end of the span, as spikes.
_REGULAR = 0.3  # A time step within this share of the usual one differs only by jitter.
_STEP_ERROR = math.tau / 4  # A step with twice this error would get the wrong number of turns.
_GAP = 5  # Across a gap of this many usual time steps, the number of whole turns is a guess.
_LARGE_ERROR = 0.95  # This quantile of the steps' errors counts as a large error,
_LOST_COUNTS = 10  # and a step that is off by this many large errors has lost counts.

# Speeds from pulses. A pitch is the angle from one mark on the shaft to the next.
_TRUE_INTERVAL = 75  # This percentile of the intervals is a true one, even if every mark bounces.
_BOUNCE = 0.1  # A pulse that comes within this share of a true interval is the contact bouncing.
_WHOLE = 0.25  # An interval this close to a whole number of pitches has missed some marks,
_MOST_MISSED = 6  # unless it is longer than this many pitches.
_PAUSE = 2 - _WHOLE  # Any other interval of more pitches than this is a pause.
_FEWEST_TURNS = 40  # With this many turns, each turn gives one mean speed.
_MOST_MEANS = 400  # With fewer, the pulses are grouped into about this many means.


@dataclass(frozen=True, eq=False)
class Trace:
    """Speeds in rad/s, or angles in rad, at rising times in s.

    A trace of angles has `pieces`, and a trace of speeds has none. Each row has the number of its
    piece, and a new piece starts wherever the count of turns may be wrong. So two angles can be
    compared only if they are in the same piece.
    """

    time: Array
    values: Array
    pieces: Indices | None = None
    lead: float = 0.0  # s before the first time at which the record began, if speeds are means

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, chosen: slice | Mask | Indices) -> "Trace":
        pieces = None if self.pieces is None else self.pieces[chosen]
        return Trace(self.time[chosen], self.values[chosen], pieces)

    def between(self, start: float, end: float) -> "Trace":
        return self[np.searchsorted(self.time, start) : np.searchsorted(self.time, end, "right")]

    def signed(self, sign: float) -> "Trace":
        """Return the trace with its values negated if `sign` is negative."""
        return self if sign > 0 else replace(self, values=-self.values)

    def speeds(self) -> "Trace":
        """Return the trace as speeds. An angle gives means over steps long enough to be smooth.

        Those serve to find and to show the coast-down. The fit is to the angle itself.
        """
        if self.pieces is None:
            return self
        stride = 1 + len(self) // OUTLINE
        while True:
            time, angle = self.time[::stride], self.values[::stride]
            speed = np.diff(angle) / np.diff(time)
            smooth = np.abs(running_median(speed, _WIDTH))
            moving = speed[smooth > _MOVING * smooth.max()]
            # A coarse encoder repeats the same few steps, which a median takes for no noise.
            bends = np.abs(np.diff(moving, 2))
            quiet = len(moving) > 2 and np.quantile(bends, _QUIET_SHARE) < _QUIET * smooth.max()
            few = len(speed) < _ENOUGH or (len(moving) < _ENOUGH and white_noise(moving) > 0)
            if quiet or few:
                return Trace((time[1:] + time[:-1]) / 2, speed)
            stride *= 2


def from_angle(time: Array, angle: Array) -> tuple[Trace, bool]:
    """Make a running angle of one that may wrap, and tell whether it was sampled too slowly.

    Each step is given the whole turns that bring it nearest to the speed around it, so that gaps
    and speeds above half a turn a sample are followed too.
    """
    steps = np.diff(time)
    turned = np.diff(angle)
    usual_step = float(np.median(steps))
    aliased = False
    if wraps(angle, math.tau):
        turned -= math.tau * np.round(turned / math.tau)
        speed, aliased = _local_speed(turned, steps, usual_step)
        turned += math.tau * np.round((speed * steps - turned) / math.tau)
        error = np.abs(turned - speed * steps)
        unsure = (error > _STEP_ERROR) | ((steps > _GAP * usual_step) & (np.abs(turned) > math.tau))
    else:
        error = np.abs(turned - running_median(turned / steps, BURST, "nearest") * steps)
        unsure = error > max(_STEP_ERROR, _LOST_COUNTS * float(np.quantile(error, _LARGE_ERROR)))
    running, pieces = (np.concatenate([[0], np.cumsum(each)]) for each in (turned, unsure))
    return Trace(time, running, pieces), aliased


def wraps(angle: Array, turn: float) -> bool:
    """Tell whether an angle keeps to one turn, but for spikes, and jumps back across it."""
    low, high = np.quantile(angle[:: 1 + len(angle) // _SAMPLED], [_SPIKES, 1 - _SPIKES])
    span = high - low
    if span < _ONE_TURN[0] * turn:  # a long standstill can hide the range from the quantiles
        span = np.ptp(angle)
    jumps = np.count_nonzero(np.abs(np.diff(angle)) > turn / 2)
    return bool(_ONE_TURN[0] < span / turn < _ONE_TURN[1] and jumps)


def _local_speed(turned: Array, steps: Array, usual: float) -> tuple[Array, bool]:
    """Return the speed around each step, and whether it exceeds half a turn a sample."""
    regular = np.flatnonzero(np.abs(steps / usual - 1) < _REGULAR)
    if len(regular) < FEWEST:
        return running_median(turned / steps, BURST), False
    # The angle turned in one step wraps too, at half a turn. It is unwrapped from the end of the
    # log backwards, since the shaft is slowest there and so cannot have wrapped.
    advance = (turned[regular] * usual / steps[regular])[::-1]
    phase = np.arctan2(*(running_median(part(advance), BURST) for part in (np.sin, np.cos)))
    followed = np.unwrap(phase)[::-1]
    speed = np.interp(np.arange(len(steps)), regular, followed) / usual
    return speed, bool(np.abs(followed).max() > math.tau / 2)


def from_pulses(stamps: Array, per_turn: int) -> tuple[Trace, int, int]:
    """Return the mean speeds between pulses, and how many pulses were missed and were false.

    `stamps` are the times of the pulses. Each mean is over a whole turn if there are enough turns,
    since the marks on a shaft are never evenly spaced.
    """
    # Bounces go first. If a contact bounced at every mark, they would drag a median down.
    intervals = np.diff(stamps)
    true_interval = percentile_filter(intervals, _TRUE_INTERVAL, BURST, mode="mirror")
    bounces = intervals < _BOUNCE * true_interval
    stamps = stamps[np.append(True, ~bounces)]

    # An interval is usually one pitch. It is several if marks were missed, and none if it is false.
    intervals = np.diff(stamps)
    ratio = intervals / np.maximum(running_median(intervals, BURST, "nearest"), 1e-300)
    whole = np.round(ratio)
    missed_marks = (whole >= 2) & (whole <= _MOST_MISSED) & (np.abs(ratio - whole) < _WHOLE)
    pitches = np.where(missed_marks, whole, 1)
    pitches[ratio < 0.5] = 0
    count = np.concatenate([[0], np.cumsum(pitches)])

    if count[-1] >= _FEWEST_TURNS * per_turn:
        pitches_per_mean = per_turn
    else:
        pitches_per_mean = max(1, int(count[-1]) // _MOST_MEANS)
    # A mean must not span a standstill or a gap in the log, so one ends on each side of a pause.
    pause = (ratio > _PAUSE) & (pitches == 1)
    ends = (np.diff(count // pitches_per_mean) > 0) | pause | np.append(pause[1:], False)
    marks = np.concatenate([[0], 1 + np.flatnonzero(ends)])
    marks = marks[np.diff(stamps[marks], prepend=-np.inf) > 0]
    time = stamps[marks]
    speed = np.diff(count[marks]) * (math.tau / per_turn) / np.diff(time)
    missed = int(np.maximum(pitches - 1, 0).sum())
    false = int(np.sum(pitches == 0) + bounces.sum())
    return Trace((time[1:] + time[:-1]) / 2, speed, lead=float(np.ptp(time[:2])) / 2), missed, false
