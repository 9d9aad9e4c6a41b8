"""The coast-downs in a log: where each starts and ends, and from what steady speed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..estimate import Estimate
from ..series import Array, noise_of_mean, running_median, spread, white_noise
from .curve import Curve
from .falls import Fall, falls, outline, smoothed
from .fit import Samples, noise_by_speed, residuals, screen
from .law import Loss
from .trace import FEWEST, Trace

MOST_RUNS = 20


@dataclass(frozen=True, eq=False)
class Coast:
    """One coast-down, turned to the positive direction."""

    start: float
    end: float
    cut: float | None  # where the fit stops short of `end`, since the law fails below that speed
    steady: Estimate | None  # the speed that was held until `start`, if the log shows one
    kept: Trace  # the samples that are fitted
    outliers: int
    samples: Samples
    outline: Trace  # the speed over the whole log

    @property
    def curve(self) -> Curve:
        """The fit to this run alone."""
        return self.samples.guess

    @property
    def top(self) -> float:
        return self.steady.value if self.steady else self.curve.at(self.start)

    @property
    def bottom(self) -> float:
        """The lowest speed that is fitted."""
        end = self.cut or self.end
        return self.curve.at(end) if end < self.curve.time_at(0.0) else 0.0

    @property
    def highest(self) -> float:
        """The highest speed that the log holds for a while, coasting or not."""
        speeds = running_median(self.outline.values, max(5, len(self.outline) // 30))
        return float(np.abs(speeds).max())


def find_coasts(
    traces: Sequence[Trace], loss: Loss, start: float | None = None, stop: float | None = None
) -> list[Coast]:
    """The main coast-down and its repeats, in order. `start` and `stop` override the search."""
    # A straight line forced on a curve must not decide where that starts, or what is an outlier.
    law: Loss = "constant-power" if loss == "constant-power" else "fitted"
    window = (-math.inf if start is None else start, math.inf if stop is None else stop)
    inside = [trace for trace in traces if len(trace.between(*window)) >= FEWEST]
    if not inside:
        first, last = min(t.time[0] for t in traces), max(t.time[-1] for t in traces)
        raise InputError(
            f"fewer than {FEWEST} samples lie between `start` and `stop`; "
            f"the log runs from {first:.6g} to {last:.6g} s"
        )
    found: list[tuple[Trace, Trace, Fall]] = []
    for trace in inside:
        whole = outline(trace.speeds())
        part = whole if start is None and stop is None else outline(trace.between(*window).speeds())
        own = falls(part)
        if own and (start is not None or stop is not None):
            own = [max(own, key=lambda fall: fall.merit)]
        found += [(trace, whole, fall) for fall in own]
    if not found:
        raise InputError(
            f"no coast-down: the speed never falls steadily for {FEWEST} samples or more; "
            "check the columns, or `start` and `stop`"
        )
    chosen = _repeats([fall for _, _, fall in found])
    return [_coast(*each, law, start, stop) for each in found if each[2] in chosen]


def _repeats(found: list[Fall]) -> list[Fall]:
    """The best fall, and those nearly as deep or that end as low."""
    ranked = sorted(found, key=lambda fall: -fall.merit)
    best = ranked[0]
    return [
        fall
        for fall in ranked
        if fall.drop > 0.75 * best.drop
        or (fall.drop > 0.25 * best.drop and fall.bottom < best.bottom + 0.1 * best.drop)
    ][:MOST_RUNS]


def _coast(
    trace: Trace, whole: Trace, fall: Fall, law: Loss, start: float | None, stop: float | None
) -> Coast:
    sign = math.copysign(1, np.median(fall.outline.values[fall.core]))
    trace, shape = trace.signed(sign), fall.outline.signed(sign)
    edges = _Edges(shape, fall, law)
    ends_coasting = stop is not None or edges.log_ends_coasting()
    if ends_coasting:
        edges.move(edges.first, len(shape))
    else:
        edges.extend_end()
    if start is None:
        edges.extend_start()
    else:
        edges.move(0, edges.last)
    edges.trim(head=start is None, tail=not ends_coasting)
    cut = edges.slow_misfit() if stop is None else None

    # An outline's point stands for the samples around it, so its ends reach the log's.
    whole_log = edges.first == 0 and not edges.plateau
    begin = max(trace.time[0], start or -math.inf) if whole_log else shape.time[edges.first]
    if start == 0:
        begin = max(begin, 0.0)
    end = shape.time[edges.last - 1]
    if edges.last == len(shape):
        end = trace.time[-1] if stop is None else min(stop, trace.time[-1])
    used = trace.between(begin, cut or end)
    moving = used.between(begin, edges.curve.time_at(0.0))
    used = moving if len(moving) >= FEWEST else used
    samples, kept = screen(used, law, edges.curve)

    steady, curve = edges.steady_speed(trace), samples.guess
    if edges.plateau:
        corner = curve.time_at(steady.value if steady else edges.level)
        begin = float(np.clip(corner, shape.time[edges.plateau.start], shape.time[fall.core.start]))
    rest = curve.time_at(0.0)
    if stop is None and not cut and rest < min(end + 0.1 * (end - begin), trace.time[-1]):
        end = rest
    outliers = len(used) - int(np.count_nonzero(kept))
    return Coast(
        float(begin), float(end), cut, steady, used[kept], outliers, samples, whole.signed(sign)
    )


class _Edges:
    """Grows a fall's core outwards for as long as the speed follows the law."""

    def __init__(self, shape: Trace, fall: Fall, law: Loss) -> None:
        self._shape, self._fall, self._law = shape, fall, law
        self.plateau: slice | None = None
        self.level = fall.top
        self._flat = False
        self.first = self.last = -1
        self.move(fall.core.start, fall.core.stop)

    def move(self, first: int, last: int) -> None:
        if last - first < FEWEST or (first, last) == (self.first, self.last):
            return
        self.first, self.last = first, last
        part = self._shape[first:last]
        samples, self._kept = screen(part, self._law)
        self.curve = samples.guess
        self._left = residuals(part, self.curve)
        self._noise = (
            noise_by_speed(self._left, self.curve.speed(part.time)) + 1e-9 * self._fall.drop
        )

    def log_ends_coasting(self) -> bool:
        """Whether the log ends within a few samples of the core, and is still falling."""
        speeds = smoothed(self._shape.values)[self.last - 1 :]
        if self._fall.limit < len(self._shape) or len(speeds) > 0.1 * (self.last - self.first):
            return False
        expected = np.ptp(self.curve.speed(self._shape.time[[self.last - 1, -1]]))
        return bool(
            speeds[-1] > 0.01 * self._fall.top
            and 0.5 * expected < speeds[0] - speeds[-1] < 1.5 * expected
        )

    def slow_misfit(self) -> float | None:
        """The time at a fifth of the top speed, if the law holds far better above that.

        Bearings change their regime as they slow. That would bend the law at the running speed,
        which is where J is taken.
        """
        part = self._shape[self.first : self.last]
        fast = part[self.curve.speed(part.time) > 0.2 * self._fall.top]
        whole = spread(self._left)
        if not 30 < len(fast) < len(part) or whole < max(
            2.5 * white_noise(part.values), 5e-4 * self._fall.drop
        ):
            return None
        curve = screen(fast, self._law)[0].guess
        before = spread(self._left[: len(fast)])
        if spread(residuals(fast, curve)) > before / 3:
            return None
        self.curve = curve
        return float(fast.time[-1])

    def extend_end(self) -> None:
        for _ in range(6):
            rest = self._shape[self.last : self._fall.limit]
            if not len(rest):
                return
            speed, noise = self.curve.speed(rest.time), self._noise[-1]
            off = np.abs(running_median(rest.values - speed, 9))
            # Near zero a sensor clips or rectifies its noise, which would bias the fit.
            gone = (off > max(3 * noise, 0.005 * self._fall.drop)) | (speed <= 2 * noise)
            gone |= speed < 0.002 * self._fall.top
            more = int(np.argmax(gone)) if gone.any() else len(rest)
            if not more:
                return
            self.move(self.first, self.last + more)

    def extend_start(self) -> None:
        """Back to the corner where the curve meets the speed that was held before it."""
        earliest, core = self._earliest(), self._fall.core.start
        for _ in range(2):
            part = self._shape[earliest : core + 1]
            speed, values = self.curve.speed(part.time), part.values
            smooth = running_median(values, 9)
            reach = 5 * self._noise[0] + 5 * np.abs(np.diff(speed, prepend=speed[0])).max()
            values = np.where(np.abs(values - smooth) > reach, smooth, values)
            corner = self._corner(values, speed)
            self.plateau = None
            if corner:
                self._settle(earliest, earliest + corner, values)
            self.move(self.plateau.stop if self.plateau else earliest, self.last)

    def trim(self, head: bool, tail: bool) -> None:
        """Drop a rounded start (a filter's lag, a decaying field) and an end that strays."""
        for _ in range(3):
            speed = self.curve.speed(self._shape.time[self.first : self.last])
            room = np.count_nonzero(speed > self._fall.top - 0.15 * self._fall.drop)
            first = self.first + (min(room, self._straying(1)) if head else 0)
            added = max(0, self.last - self._fall.core.stop)
            self.move(first, self.last - (min(added, self._straying(-1)) if tail else 0))

    def steady_speed(self, trace: Trace) -> Estimate | None:
        if not (self.plateau and self._flat):
            return None
        time = self._shape.time[self.plateau]
        u = self._noise_of_mean(len(time), 1)
        if trace.pieces is not None:
            return Estimate(self.level, u)
        values = trace.between(time[0], time[-1]).values
        if not len(values):
            return Estimate(self.level, u)
        off = values - np.median(values)
        values = values[np.abs(off) <= max(5 * spread(off), 5 * self._noise[0], np.abs(off).min())]
        if np.ptp(values) == 0:  # one reading throughout: its rounding does not average out
            u = self._noise[0]
        return Estimate(float(values.mean()), float(u))

    def _earliest(self) -> int:
        """Where the last stretch at about the top speed begins."""
        fall, time = self._fall, self._shape.time
        core, smooth = fall.core.start, smoothed(self._shape.values)
        slack = max(0.02 * fall.drop, 4 * self._noise[0])
        first = int(np.searchsorted(time, time[core] - (time[self.last - 1] - time[core])))
        back = smooth[min(first, max(core - 1, 0)) : core + 1][::-1]
        past = (back < np.maximum.accumulate(back) - slack) | (back > fall.top + 2 * slack)
        return core + 1 - (max(1, int(np.argmax(past))) if past.any() else len(back))

    def _corner(self, values: Array, speed: Array) -> int:
        """How many of the first `values` lie level rather than on the curve `speed`."""
        count = np.arange(1, len(values) + 1)
        level = np.cumsum(values) / count
        held = np.cumsum(values**2) - count * level**2
        coasting = np.cumsum((values - speed) ** 2)
        # The level has to meet the curve between its last sample and the next.
        missed = level - np.clip(level, np.append(speed[1:], speed[-1]), speed)
        gain = (coasting - held - count * missed**2)[:-1]
        if not len(gain):
            return 0
        best = int(np.argmax(gain)) + 1
        noise = max(self._noise_of_mean(best, 1) ** 2 * best, (1e-4 * self._fall.drop) ** 2)
        return best if gain[best - 1] > 12 * noise else 0

    def _settle(self, earliest: int, corner: int, values: Array) -> None:
        """Take the level from the longest stretch before the corner that is flat."""
        held = values[: corner - earliest]
        while True:
            half = len(held) // 2
            noise = max(self._noise_of_mean(max(half, 1), 1), 5e-5 * self._fall.top)
            self._flat = half > 0 and abs(held[:half].mean() - held[half:].mean()) < 4 * noise
            if self._flat or half < 2:
                break
            held = held[half:]
        self.level = float(held.mean())
        self.plateau = slice(corner - len(held), corner)
        self._meet_run_up(corner, len(held))

    def _meet_run_up(self, corner: int, count: int) -> None:
        """If it was switched off while still speeding up, start where that line meets the curve."""
        part = self._shape[max(0, corner - (3 * count if self._flat else max(count, 3))) : corner]
        if len(part) < 3:
            return
        line = np.polynomial.Polynomial.fit(part.time, part.values, 1)
        noise = max(self._noise[0], 5e-5 * self._fall.top)
        straight = np.std(part.values - line(part.time)) < 1.3 * noise
        if not self._flat or (straight and line(part.time[-1]) - line(part.time[0]) > 5 * noise):
            time = np.linspace(part.time[0], self._shape.time[self._fall.core.start], 2000)
            self.level = float(np.minimum(line(time), self.curve.speed(time)).max())
            self._flat = False

    def _straying(self, direction: int) -> int:
        """How many samples at the start (1) or the end (−1) lie to one side of the curve."""
        left = np.clip(self._left / self._noise, -8, 8) * self._noise
        left, worst, count = left[::direction], 0, 2
        while count <= len(left) // 12:
            limit = max(4 * self._noise_of_mean(count, direction), 2e-4 * self._fall.drop)
            if abs(left[:count].mean()) > limit:
                worst = count
            count *= 2
        return 3 * worst // 2

    def _noise_of_mean(self, count: int, direction: int) -> float:
        scale = self._noise[::direction][0]
        return scale * noise_of_mean((self._left / self._noise)[self._kept], count)
