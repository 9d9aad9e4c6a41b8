"""One coast-down: where it starts and ends, from what speed, and its deceleration."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..series import BURST, SPIKE, running_median, spread
from .braking import LossStep, falls_straight, loss_step
from .cleaning import outline
from .curve import CoastCurve
from .ending import ASTRAY, Ending
from .fit import Samples, fit, residuals, screen
from .law import Loss
from .profile import Profile
from .search import Descent
from .switch_off import SwitchOff, switch_off
from .trace import FEWEST, Trace

_MOST_PIECES = 30  # If an angle lost count this often, its speeds are fitted in its place.
_SAME_SPEED = 0.01  # Speeds that differ by less than this share count as the same.
_STILL_IDLING = 0.05  # A given start this share of the run before switch-off only picks the run.
_NEARLY_STOPPED = 0.02  # A fit that ends within this share of its time from rest, ends at rest.
_SAME_ROW = 1e-6  # Times that differ by less than this share of a step differ only by rounding.
_A_WHILE = 30  # A speed counts as held if it lasts a 30th of the log,
_FEWEST_HELD = 5  # and at least this many rows.
_BACKWARDS = 4  # Extended backwards, the curve may be off by a quarter of the speed that it gains.


@dataclass(frozen=True, eq=False)
class Coast:
    """One coast-down, turned to the positive direction."""

    start: float
    end: float  # of the fit
    cut: bool  # True if the shaft coasts on after `end`, but no longer follows the law
    off: SwitchOff | None  # None if the log shows nothing before the coast-down
    kept: Trace  # the samples that are fitted
    outliers: int
    samples: Samples  # those, averaged, with the curve of the law that suits them best
    curve: CoastCurve  # of the law that was asked for
    sign: float  # of the speed in the log
    outline: Trace  # the speed over the whole log

    @cached_property
    def profile(self) -> Profile:
        """The deceleration against speed, free of the shape of the loss law."""
        top = self.off.speed if self.off else self.samples.guess.at(self.start)
        return Profile(self.samples, max(top, 1e-12), self.off)

    @cached_property
    def loss_step(self) -> LossStep | None:
        """Braking that acts only near the top speed, if the log shows any."""
        if self.curve.law.constant_power:
            return None
        return loss_step(self.kept.speeds(), self.top)

    @property
    def straight(self) -> bool:
        """Whether the speed falls in a straight line, as on a drive's ramp."""
        return falls_straight(self.profile, self.top, self.bottom)

    @property
    def top(self) -> float:
        """The speed at which the coast-down starts."""
        return self.off.speed if self.off else self.profile.first_speed(self.start)[0]

    @property
    def top_u(self) -> float:
        """The standard uncertainty of `top`."""
        return self.off.u if self.off else self.profile.first_speed(self.start)[1]

    @property
    def slows(self) -> bool:
        """Whether it slows by both the law and the profile. In a log of noise it may not."""
        top = self.top
        return top > 0 and self.curve.law.at(top) > 0 and self.profile.rate(top).value > 0

    @property
    def lag(self) -> float:
        """The sensor's delay, or zero if the log shows none."""
        return self.off.lag if self.off else 0.0

    @property
    def seen(self) -> bool:
        """Whether the log shows the speed at switch-off. One row might be of the run-up."""
        return self.off is not None and self.off.rows > 1

    @property
    def ceiling(self) -> float:
        """The highest that the speed at switch-off can have been.

        If the log does not show the switch-off, it may have come up to one row before the start.
        """
        if self.seen:
            return self.top
        time = self.outline.time
        step = float(np.median(np.diff(self.kept.time[:BURST])))
        before = time[time < self.start - _SAME_ROW * step]
        if len(before):
            earliest = before[-1]
        elif self.start >= 0:  # a clock that starts with the log was likely started at switch-off
            earliest = 0.0
        else:
            earliest = -math.inf
        curve = self.samples.guess
        earliest = min(max(earliest, self.start - step), self.start - self.lag)
        return self.top + curve.at(earliest) - curve.at(self.start)

    @property
    def bottom(self) -> float:
        """The lowest speed that is fitted."""
        curve = self.samples.guess
        return curve.at(self.end) if self.end < curve.time_at(0.0) else 0.0

    @property
    def highest(self) -> float:
        """The highest speed that the log holds for a while, coasting or not."""
        speeds = running_median(
            self.outline.values, max(_FEWEST_HELD, len(self.outline) // _A_WHILE)
        )
        return float(np.abs(speeds).max())


def measure_coast(
    trace: Trace,
    whole: Trace,
    descent: Descent,
    loss: Loss,
    start: float | None = None,
    stop: float | None = None,
) -> Coast:
    """Find both ends of the coast-down around a descent, and fit the loss law between them.

    `whole` is the outline of `trace`: its speeds, thinned. `start` and `stop` override the search
    for either end.
    """
    sign = math.copysign(1, np.median(descent.outline.values[descent.core]))
    trace = trace.signed(sign)
    speeds = descent.outline.signed(sign)
    law = _natural_law(speeds[descent.core], loss)

    ending = Ending(speeds, descent, law)
    if stop is None:
        ending.find()
        cut = ending.slow_misfit()
        # A point of the outline stands for the samples around it. So a run that reaches the
        # outline's last point reaches the log's last sample.
        fitted = trace if ending.last == len(speeds) else speeds[: ending.last]
        end = cut or fitted.time[-1]
    else:
        ending.take_all()
        cut = None
        end = min(stop, trace.time[-1])
    begin, off = _beginning(trace, speeds, descent, ending, start, end)

    # The fit leaves out the first two lags, in which the sensor's filter is still settling.
    settled = max(begin, off.time + 2 * off.lag if off else begin)
    used = trace.between(settled, min(end, ending.curve.time_at(0.0)))
    if len(used) < FEWEST:
        used = trace.between(min(begin, descent.begin), max(end, descent.end))
    if used.pieces is not None and np.ptp(used.pieces) >= _MOST_PIECES:
        used = speeds.between(min(settled, descent.begin), max(end, descent.end))
    samples, kept = screen(used, law, ending.curve)
    at_rest = samples.guess.time_at(0.0)
    if stop is None and at_rest < min(end + _NEARLY_STOPPED * (end - begin), trace.time[-1]):
        end = at_rest
    return Coast(
        start=float(begin),
        end=float(end),
        cut=cut is not None,
        off=off,
        kept=used[kept],
        outliers=len(used) - int(np.count_nonzero(kept)),
        samples=samples,
        curve=samples.guess if law == loss else fit(samples, loss),
        sign=sign,
        outline=whole.signed(sign),
    )


def _beginning(
    trace: Trace, speeds: Trace, descent: Descent, ending: Ending, start: float | None, end: float
) -> tuple[float, SwitchOff | None]:
    """Return when the coast-down begins, and its switch-off if it begins with one.

    `start` is the time that the user gave, if any.
    """
    log_start = trace.time[0] - trace.lead
    noise = float(ending.noise[0])
    if start is None:
        if off := switch_off(speeds, descent, ending.curve, noise):
            return off.time, off
        return _first_coasting(speeds, descent, ending, log_start), None

    # `speeds` begins at the given start, so the switch-off is looked for in more of the log.
    wider = outline(trace.between(start - (end - start) / 2, end).speeds())
    off = switch_off(wider, descent, ending.curve, noise)
    begin = max(start, log_start)
    if off and ending.curve.at(begin) < (1 - _SAME_SPEED) * off.speed:
        return begin, None  # The user starts the fit part of the way down.
    if off and off.time - begin > _STILL_IDLING * (end - off.time):
        return off.time, off
    return begin, off


def _natural_law(core: Trace, loss: Loss) -> Loss:
    """Choose the law by which the ends and the outliers are found.

    A law that the user forces on a curve must not decide those, unless it fits better.
    """
    if loss != "constant-power":
        return "fitted"
    laws: tuple[Loss, Loss] = (loss, "fitted")
    return min(laws, key=lambda law: spread(residuals(core, screen(core, law)[0].guess)))


def _first_coasting(speeds: Trace, descent: Descent, ending: Ending, log_start: float) -> float:
    """Return when the coast-down starts, in a log that shows no switch-off.

    That is as far back from the core as the speed keeps to the curve.
    """
    before = speeds[: descent.core.start + 1]
    speed = ending.curve.speed(before.time)
    error = np.abs(running_median(before.values - speed, SPIKE, "nearest"))
    allowed = (
        max(ASTRAY * ending.noise[0], _SAME_SPEED * descent.drop) + (speed - speed[-1]) / _BACKWARDS
    )
    astray = np.flatnonzero((error > allowed)[:-1])
    return float(before.time[astray[-1] + 1]) if len(astray) else log_start
