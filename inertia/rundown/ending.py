"""Find how far down a coast-down follows its loss law.

It stops following the law where a brake acts, the sensor cuts off, or the noise hides the speed.
"""

import numpy as np

from ..series import BEYOND_CHANCE, BURST, Array, noise_of_mean, running_median, spread, white_noise
from .curve import CoastCurve
from .fit import noise_by_speed, residuals, screen
from .law import Loss
from .search import Descent, smoothed
from .trace import FEWEST, Trace

ASTRAY = 3  # A median of rows has left the curve if it is off by this many times the noise,
_STRAY = 0.005  # and by this share of the drop in speed.
_FINEST = 2e-4  # A mean within this share of the drop is on the curve, however clean the log.
_AT_REST = 0.002  # as a share of the top speed
_MOVING = 5 * _AT_REST  # Above this, the shaft is clearly not at rest.
_SPIKE = 8  # A row's error is clipped to this many times the noise, so that it cannot rule a mean.
_LONGEST_TRIM = 12  # An error over more than a twelfth of the rows is a misfit, and not a brake.
_FEW_LEFT = 10  # The log ends "soon" if under a tenth as many rows are left as were fitted.
# How often the end is moved on, and then back. Each time is a new fit, and more seldom move it.
_EXTENSIONS = 6
_TRIMS = 3

# At low speed a bearing loses its oil film, and the law may fail. The slow part is then left out.
_SLOW = 0.2  # It lies below this share of the top speed.
_MISFIT = 2.5  # It is left out only if the residuals are this many times the noise,
_BETTER = 3  # if the law fits this many times as closely without it,
_FEWEST_FAST = 6 * FEWEST  # and if more than this many samples remain.


class Ending:
    """The end of a coast-down, found by extending the fit for as long as the law still holds.

    The fit starts on the descent's core, the part that is surely coasting. `last` is the row after
    the last one that is fitted, and `curve` is the fit up to there.
    """

    curve: CoastCurve
    noise: Array  # of each row
    _residuals: Array

    def __init__(self, speeds: Trace, descent: Descent, law: Loss) -> None:
        self._speeds = speeds
        self._descent = descent
        self._law = law
        self._first = descent.core.start
        self.last = -1
        self._fit_up_to(descent.core.stop)

    def find(self) -> None:
        """Move the end to the last row that follows the law."""
        if self._log_ends_coasting():
            self.take_all()
            return
        self._extend()
        for _ in range(_TRIMS):
            self._fit_up_to(
                self.last - min(self.last - self._descent.core.stop, self._rows_to_trim())
            )

    def take_all(self) -> None:
        """Move the end to the end of the log."""
        self._fit_up_to(len(self._speeds))

    def slow_misfit(self) -> float | None:
        """Return when the slow part of the run begins, if the law fits far better without it.

        In that case `curve` becomes the fit to the fast part alone.
        """
        part = self._speeds[self._first : self.last]
        fast = part[self.curve.speed(part.time) > _SLOW * self._descent.top]
        harmless = max(_MISFIT * white_noise(part.values), _MISFIT * _FINEST * self._descent.drop)
        if not _FEWEST_FAST < len(fast) < len(part) or spread(self._residuals) < harmless:
            return None
        curve = screen(fast, self._law)[0].guess
        if _BETTER * spread(residuals(fast, curve)) > spread(self._residuals[: len(fast)]):
            return None
        self.curve = curve
        return float(fast.time[-1])

    def _fit_up_to(self, last: int) -> None:
        """Fit the rows up to `last`, unless they are too few."""
        if last - self._first < FEWEST or last == self.last:
            return
        self.last = last
        part = self._speeds[self._first : last]
        samples, self._kept = screen(part, self._law)
        self.curve = samples.guess
        self._residuals = residuals(part, self.curve)
        speed = self.curve.speed(part.time)
        self.noise = noise_by_speed(self._residuals, speed) + 1e-9 * self._descent.drop

    def _log_ends_coasting(self) -> bool:
        """Tell whether the log ends soon after the core, still falling as the curve does."""
        speeds = smoothed(self._speeds.values)[self.last - 1 :]
        if (
            self._descent.limit < len(self._speeds)
            or _FEW_LEFT * len(speeds) > self.last - self._first
        ):
            return False
        expected = np.ptp(self.curve.speed(self._speeds.time[[self.last - 1, -1]]))
        moving = speeds[-1] > _MOVING * self._descent.top
        return bool(moving and abs(speeds[0] - speeds[-1] - expected) < expected / 2)

    def _extend(self) -> None:
        """Take in the following rows for as long as they lie on the curve, and fit again."""
        for _ in range(_EXTENSIONS):
            rest = self._speeds[self.last : self._descent.limit]
            if not len(rest):
                return
            speed = self.curve.speed(rest.time)
            noise = self.noise[-1]
            error = np.abs(running_median(rest.values - speed, BURST))
            off_curve = error > max(ASTRAY * noise, _STRAY * self._descent.drop)
            # Near zero a sensor clips or rectifies its noise, which would bias the fit.
            off_curve |= speed <= max(2 * noise, _AT_REST * self._descent.top)
            more = int(np.argmax(off_curve)) if off_curve.any() else len(rest)
            if not more:
                return
            self._fit_up_to(self.last + more)

    def _rows_to_trim(self) -> int:
        """Count the rows to drop from the end, because they lie to one side of the curve.

        The last 2, 4, 8, … rows are averaged. The longest group that is off beyond chance is
        dropped, with half as many rows again as a margin.
        """
        scaled = self._residuals / self.noise
        from_the_end = (np.clip(scaled, -_SPIKE, _SPIKE) * self.noise)[::-1]
        worst = 0
        count = 2
        while count <= len(from_the_end) // _LONGEST_TRIM:
            chance = BEYOND_CHANCE * self.noise[-1] * noise_of_mean(scaled[self._kept], count)
            if abs(from_the_end[:count].mean()) > max(chance, _FINEST * self._descent.drop):
                worst = count
            count *= 2
        return 3 * worst // 2
