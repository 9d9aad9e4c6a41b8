"""The exact start and end of a coast-down, and the speed that was held before it."""

import numpy as np

from ..estimate import Estimate
from ..series import Array, noise_of_mean, running_median, spread, white_noise
from .falls import Fall, smoothed
from .fit import noise_by_speed, residuals, screen
from .law import Loss
from .trace import FEWEST, Trace


class Edges:
    """Grows a fall's core outwards for as long as the speed follows the law."""

    def __init__(self, shape: Trace, fall: Fall, law: Loss) -> None:
        self._shape, self._fall, self._law = shape, fall, law
        self.plateau: slice | None = None
        self.level = fall.top
        self._flat = False
        self.first = self.last = -1
        self._move(fall.core.start, fall.core.stop)

    def grow(self, *, find_start: bool, find_end: bool) -> int:
        """An end that is not to be found is the outline's. Gives the start before trimming."""
        find_end = find_end and not self._log_ends_coasting()
        if find_end:
            self._extend_end()
        else:
            self._move(self.first, len(self._shape))
        if find_start:
            self._extend_start()
        else:
            self._move(0, self.last)
        onset = self.first
        self._trim(head=find_start, tail=find_end)
        return onset

    def _move(self, first: int, last: int) -> None:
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

    def _log_ends_coasting(self) -> bool:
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

    def _extend_end(self) -> None:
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
            self._move(self.first, self.last + more)

    def _extend_start(self) -> None:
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
            self._move(self.plateau.stop if self.plateau else earliest, self.last)

    def _trim(self, head: bool, tail: bool) -> None:
        """Drop a rounded start (a filter's lag, a decaying field) and an end that strays."""
        for _ in range(3):
            speed = self.curve.speed(self._shape.time[self.first : self.last])
            room = int(np.sum(speed > self._fall.top - 0.15 * self._fall.drop))
            first = self.first + (min(room, self._straying(1)) if head else 0)
            added = max(0, self.last - self._fall.core.stop)
            self._move(first, self.last - (min(added, self._straying(-1)) if tail else 0))

    def steady_speed(self, trace: Trace) -> Estimate | None:
        """The speed at switch-off, if the log shows what came before it."""
        if not self.plateau:
            return None
        time = self._shape.time[self.plateau]
        if not self._flat:  # known only to lie near the samples on either side
            step = np.ptp(self.curve.speed(self._shape.time[self.plateau.stop - 1 :][:2]))
            wander = np.ptp(self._shape.values[: self.plateau.stop][-3:])
            return Estimate(self.level, float(np.hypot(min(step / 2, wander), self._noise[0])))
        u = self._noise_of_mean(len(time), 1)
        if trace.pieces is not None:
            return Estimate(self.level, float(u))
        values = trace.between(time[0], time[-1]).values
        if not len(values):
            return Estimate(self.level, float(u))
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
        peak = earliest + int(np.argmax(held))
        if level := self._peak_of_run_up(peak - max(3, len(held)), peak, corner):
            self.level, self._flat, self.plateau = level, False, slice(earliest, peak + 1)
            return
        while True:
            half = len(held) // 2
            noise = max(self._noise_of_mean(max(half, 1), 1), 5e-5 * self._fall.top)
            self._flat = bool(half and abs(held[:half].mean() - held[half:].mean()) < 4 * noise)
            if self._flat or half < 2:
                break
            held = held[half:]
        self.level = float(held.mean() if self._flat else held.max())
        self.plateau = slice(corner - len(held), corner)

    def _peak_of_run_up(self, first: int, peak: int, last: int) -> float | None:
        """Where a straight run-up meets the curve, if it was switched off while speeding up."""
        rising, both = self._shape[max(0, first) : peak], self._shape[max(0, first) : last]
        if len(rising) < 3:
            return None
        line = np.polynomial.Polynomial.fit(rising.time, rising.values, 1)
        noise = max(self._noise[0], 5e-5 * self._fall.top)
        left = both.values - np.minimum(line(both.time), self.curve.speed(both.time))
        if not np.sqrt(np.mean(left**2)) < 1.5 * noise < np.diff(line(line.domain))[0] / 4:
            return None
        time = np.linspace(rising.time[0], self._shape.time[self._fall.core.start], 2000)
        return float(np.minimum(line(time), self.curve.speed(time)).max())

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
