"""The deceleration of one coast-down against its speed, free of the shape of any law.

J rests on the deceleration d at one speed, and a law fitted to the whole run can be several per
cent off there. So the law is only a starting point, to which smooth corrections δd(ω) are fitted.
To first order they move the speed by δω(t) = −d(t) ∫ δd/d dt, which makes that fit linear.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ..series import Array
from .curve import CoastCurve
from .fit import Samples, residuals
from .regression import Posterior, Terms, bin_starts, regress
from .switch_off import SwitchOff

_STEPS = 300  # The corrections are integrated over this many steps of time, and as many of speed.

# Each family of corrections has a prior. A table of sizes gives the standard deviations that its
# coefficients may have, as shares of the deceleration, each with its probability.
_LAW = 0.7  # The law's own terms get a wide prior: any may be the whole deceleration, or absent.

# Oil films and dry friction bend the law at low speed, as sums of exp(−ω/s) do. The ranges s are
# shares of the top speed. The sizes, with their weights, reach from none to Stribeck's curve.
_BEARING_RANGES = np.array([0.02, 0.06, 0.17, 0.5])
_BEARING_SIZES = {0.004: 0.5, 0.07: 0.32, 0.35: 0.18}
# Anything else, such as warming oil or a change in the flow of air, as waves that fall off with
# the square of their order. They span more than the run, so that its ends are not tied together.
_WAVES = np.arange(3, 19)
_WAVE_SPAN = (-0.2, 1.4)
_WAVE_SIZES = {0.0007: 0.55, 0.004: 0.32, 0.015: 0.1, 0.07: 0.03}
# Some real logs steepen by a few per cent just below the top speed, over these shares of it.
_TOP_RANGES = np.array([0.05, 0.15])
_TOP_SIZES = {0.0: 0.98, 0.03: 0.02}
# After switch-off a filter settles, and so does a motor's field: over these multiples of the lag,
# or if none was seen, perhaps over these shares of ω/d.
_LAG_TIMES = np.array([0.5, 1.0, 1.7])
_LAG_SIZE = 0.06  # of lag × d: about half of the e⁻² that a first-order filter has left to settle
_SETTLING_TIMES = np.array([0.005, 0.015])
_SETTLING_SIZES = {0.0: 0.98, 0.5: 0.02}
_LONGEST = 5  # With hardly any losses, ω/d is taken as at most this many times the run's length.
_FREE = {0.1: 1.0}  # a size so wide that the log alone decides
_FLOOR = 1e-6  # Speed and deceleration are kept above this share of their values at the top.


@dataclass(frozen=True)
class Rate:
    """A deceleration, with the u that repeats average out and the u that they share."""

    value: float
    noise: float  # the standard uncertainty from the log's noise
    law: float  # the standard uncertainty from not knowing the shape of the losses

    @property
    def u(self) -> float:
        return math.hypot(self.noise, self.law)


class Profile:
    """The deceleration of one coast-down at any speed, with its uncertainty.

    The `samples` start two of the sensor's lags after switch-off, or later.
    """

    def __init__(self, samples: Samples, top: float, off: SwitchOff | None) -> None:
        self._samples = samples
        self._curve = samples.guess
        self._top = top
        self._off = off
        self._highest = max(self._curve.law.at(top), 1e-300)

    def rate(self, *speeds: float) -> Rate:
        """Return the mean deceleration at these speeds."""
        at = np.array(speeds)
        change, noise, law = self.posterior.figure(self.corrections(at).mean(axis=0))
        return Rate(float(self.law(at).mean()) + change, noise, law)

    def difference(self, upper: Array, lower: Array) -> tuple[float, float]:
        """Return the mean deceleration at `upper` speeds less that at `lower` ones, and its u."""
        weights = self.corrections(upper).mean(axis=0) - self.corrections(lower).mean(axis=0)
        change, noise, law = self.posterior.figure(weights)
        by_law = float(self.law(upper).mean() - self.law(lower).mean())
        return by_law + change, math.hypot(noise, law)

    def at(self, speeds: Array) -> Array:
        """Return the deceleration at each of these speeds."""
        corrections = self.corrections(speeds)
        return self.law(speeds) + corrections @ self.posterior.mean[: corrections.shape[1]]

    def first_speed(self, time: float) -> tuple[float, float]:
        """Return the speed at a `time` close to the first sample's, and its u."""
        weights = np.append(np.zeros(self.corrections(np.ones(1)).shape[1]), self._top)
        change, noise, law = self.posterior.figure(weights)
        return self._curve.at(time) + change, math.hypot(noise, law)

    def law(self, speeds: Array) -> Array:
        """Return the fitted law's deceleration. It is kept above zero, since it is a divisor."""
        slowest = _FLOOR * self._top
        return np.maximum(self._curve.law.at(np.maximum(speeds, slowest)), _FLOOR * self._highest)

    def corrections(self, speeds: Array) -> Array:
        """Return δd at each speed, for one unit of each of `posterior`'s first coefficients."""
        return np.column_stack([term.columns for term in self._corrections(speeds)])

    @cached_property
    def posterior(self) -> Posterior:
        """The fit of the corrections, the first speed and any lag to the residuals of the law."""
        trace = self._samples.trace
        curve = self._curve
        time = _fine_times(curve, trace.time[0], trace.time[-1])
        speed = curve.speed(time)
        elapsed = (time - time[0])[:, None]
        rate = self.law(speed)[:, None]
        # Each correction of the deceleration becomes a change of speed, by the module's formula.
        terms = [
            Terms(-rate * cumulative_trapezoid(t.columns / rate, time, axis=0, initial=0), t.sizes)
            for t in self._corrections(speed)
        ]
        terms.append(Terms(self._top * rate / rate[0], _FREE))  # the first speed
        settling = _SETTLING_TIMES * min(self._top / self._highest, _LONGEST * np.ptp(time))
        terms.append(Terms(rate[0] * settling * np.exp(-elapsed / settling), _SETTLING_SIZES))
        errors = residuals(trace, curve)
        if (off := self._off) and off.hidden_lag:
            # A lagging sensor reads too high by lag × d, and needs a few lags to reach that offset.
            # What a first-order filter would still lack is added back, and the rest is fitted.
            step = self._highest * off.hidden_lag
            since = np.abs(time - off.time)[:, None]
            fading = step * np.exp(-elapsed / (off.hidden_lag * _LAG_TIMES))
            terms.append(Terms(fading, {_LAG_SIZE if off.lag else 2 * _LAG_SIZE: 1.0}))
            expected = off.fading * step * np.exp(-since / off.hidden_lag)
            errors += self._at_samples(time, expected)[:, 0]
        terms = [Terms(self._at_samples(time, term.columns), term.sizes) for term in terms]

        # The bins are even in time and speed together, so that a fast early fall gets its share.
        progress = (trace.time - time[0]) / np.ptp(time)
        starts = bin_starts(progress - curve.speed(trace.time) / max(np.ptp(speed), 1e-300))
        if trace.pieces is not None:  # each piece of an angle has an offset of its own
            pieces, firsts = np.unique(trace.pieces, return_index=True)
            offsets = np.equal.outer(trace.pieces, pieces) * self._top * np.ptp(time)
            terms.append(Terms(offsets, _FREE))
            starts = np.union1d(starts, firsts)
        slope = self.law(curve.speed(trace.time)) if trace.pieces is None else None
        return regress(errors, self._samples.noise, starts, terms, slope)

    def _corrections(self, speeds: Array) -> list[Terms]:
        """Return each family of corrections at these speeds, with the sizes that it may have."""
        share = (speeds / self._top)[:, None]
        low, high = _WAVE_SPAN
        waves = np.cos(math.pi * _WAVES * (share - low) / (high - low)) * (_WAVES[0] / _WAVES) ** 2
        top = np.exp(np.minimum((share - 1) / _TOP_RANGES, 1))
        bearings = self.law(self._top * _BEARING_RANGES) * np.exp(-share / _BEARING_RANGES)
        return [
            Terms(self._highest * share ** np.arange(3), {_LAW: 1.0}),
            Terms(bearings, _BEARING_SIZES),
            Terms(self.law(speeds)[:, None] * waves, _WAVE_SIZES),
            Terms(self._highest * top, _TOP_SIZES),
        ]

    def _at_samples(self, time: Array, speeds: Array) -> Array:
        """Turn changes of speed at `time` into changes of the logged speed or angle."""
        trace = self._samples.trace
        if trace.pieces is not None:
            speeds = cumulative_trapezoid(speeds, time, axis=0, initial=0)
        return np.column_stack([np.interp(trace.time, time, column) for column in speeds.T])


def _fine_times(curve: CoastCurve, first: float, last: float) -> Array:
    """Return times that are close in speed too, since with windage most of the speed goes early."""
    even = np.linspace(first, last, _STEPS)
    speed = curve.speed(even)
    return np.union1d(even, np.interp(np.linspace(-speed[0], -speed[-1], _STEPS), -speed, even))
