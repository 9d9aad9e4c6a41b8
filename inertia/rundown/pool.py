"""Repeated coast-downs of one machine in one state, and how much they differ."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from ..quantities.estimate import Estimate, Source
from ..series import BEYOND_CHANCE, Array
from .coast import Coast
from .law import Deceleration, Loss
from .profile import Rate

_SAME_TOP = 0.03  # A run that starts within this share of the fastest starts at the running speed.
# A run whose deceleration differs from the usual one by more than its noise was braked or loaded.
_ALIKE = 0.15  # Within this share it is always kept,
_UNLIKE = 3 * _ALIKE  # and beyond this share never, however noisy its log.
_SLOW = 0.3  # Runs are compared above this share of the top speed, where friction repeats best.
_BAND_POINTS = 38  # These speeds lie closer together than the finest detail of a `Profile`.


@dataclass(frozen=True, eq=False)
class Pool:
    """The coast-downs that are averaged."""

    coasts: tuple[Coast, ...]
    loss: Loss
    levels: tuple[float, ...]  # each run's deceleration over their mean
    scatter: float  # the standard deviation of the levels, less what the fits' errors explain

    @property
    def fastest(self) -> list[Coast]:
        """The runs that start from the running speed."""
        top = max(coast.top for coast in self.coasts)
        return [coast for coast in self.coasts if coast.top >= top - _SAME_TOP * abs(top)]

    @property
    def bottom(self) -> float:
        return min(coast.bottom for coast in self.coasts)

    @property
    def speed(self) -> Estimate:
        """The mean speed at the start of the fastest runs."""
        runs = self.fastest
        u = math.hypot(*(coast.top_u for coast in runs)) / len(runs)
        speed = sum(coast.top for coast in runs) / len(runs)
        return Estimate(speed, u, (Source("starting speed in the log", u),))

    @property
    def law(self) -> Deceleration:
        """The mean of the laws that were fitted to the whole of each of the fastest runs."""
        terms = np.mean([astuple(coast.curve.law) for coast in self.fastest], axis=0)
        return Deceleration(*terms.tolist())

    def deceleration(self, speed: float, of: str = "", scatter: float | None = None) -> Estimate:
        """Return the mean deceleration at this speed, with its uncertainty by source.

        `of` is added to the sources' names, to keep them apart from those of other figures.
        `scatter` is the least scatter between runs that is taken.
        """
        rates = [_rate(coast, speed, self.loss) for coast in self.coasts]
        mean, weights = mean_rate(rates, self.scatter)
        apart = max(self.scatter, scatter or 0.0) * mean.value * math.hypot(*weights)
        # Without the braking above a step, J would be 1/(1 − share) times as large.
        steps = [coast.loss_step for coast in self.coasts]
        share = max((step.share for step in steps if step and speed > step.speed), default=0.0)
        braking = mean.value * share / (1 - share)
        return with_sources(
            mean, of, Source("scatter of runs", apart), Source(f"step in the losses{of}", braking)
        )


def pool(coasts: Sequence[Coast], loss: Loss) -> tuple[Pool, dict[Coast, float]]:
    """Pool the runs that are alike. Also return the others, each with how much faster it slows."""
    if len(coasts) == 1:
        return Pool(tuple(coasts), loss, (1.0,), 0.0), {}
    deepest = max(coasts, key=lambda coast: coast.top - coast.bottom)
    rates = []
    for coast in coasts:
        speeds = band(min(coast.top, deepest.top), coast.bottom)
        own = coast.profile.rate(*speeds)
        standard = deepest.profile.rate(*speeds)
        rates.append(np.array([own.value, own.u]) / max(standard.value, 1e-30))
    rate, u = np.transpose(rates)
    # This is the lower median: of two unlike runs, the one that slows less coasted freely.
    usual = max(np.sort(rate)[(len(rate) - 1) // 2], 1e-9)
    alike = np.abs(rate - usual) <= np.clip(BEYOND_CHANCE * u, _ALIKE * usual, _UNLIKE * usual)
    alike[np.argmin(np.abs(rate - usual))] = True
    unlike = {
        coasts[index]: float(rate[index] / usual) for index in np.flatnonzero(~alike).tolist()
    }
    levels, u = (each[alike] / max(rate[alike].mean(), 1e-9) for each in (rate, u))
    excess = max(levels.var(ddof=1) - np.mean(u**2), 0.0) if len(levels) > 1 else 0.0
    kept = tuple(coast for coast in coasts if coast not in unlike)
    return Pool(kept, loss, tuple(levels.tolist()), math.sqrt(excess)), unlike


def band(top: float, bottom: float) -> list[float]:
    """Return the speeds at which runs are compared: evenly spaced, and short of either end."""
    return np.linspace(top, max(bottom, _SLOW * top), _BAND_POINTS)[1:-1].tolist()


def mean_rate(rates: Sequence[Rate], scatter: float) -> tuple[Rate, Array]:
    """Return the mean and its weights. A run counts for less where it has to be extrapolated."""
    values, noises, laws = np.transpose([astuple(rate) for rate in rates])
    weights = 1 / (noises**2 + laws**2 + (scatter * np.median(values)) ** 2 + 1e-200)
    weights /= weights.sum()
    mean = Rate(float(weights @ values), math.hypot(*weights * noises), float(weights @ laws))
    return mean, weights


def with_sources(rate: Rate, of: str, *more: Source) -> Estimate:
    """Make an estimate of a rate, with `of` after the names of its own two sources."""
    own = Source(f"fit of the log{of}", rate.noise), Source(f"choice of law{of}", rate.law)
    sources = tuple(source for source in (*own, *more) if source.contribution)
    return Estimate(rate.value, math.hypot(*(each.contribution for each in sources)), sources)


def _rate(coast: Coast, speed: float, loss: Loss) -> Rate:
    """Return one run's deceleration at this speed.

    Under a law that the user forces, its difference from the log goes into the uncertainty.
    """
    free = coast.profile.rate(speed)
    if loss == "fitted":
        return free
    forced = coast.curve.law.at(speed)
    whole = coast.profile.rate(*band(coast.top, coast.bottom))
    # The gap that noise does not explain is taken as the half-width of a uniform distribution.
    gap_squared = max((forced - free.value) ** 2 - free.u**2, 0.0)
    return Rate(forced, forced * whole.u / max(whole.value, 1e-300), math.sqrt(gap_squared / 3))
