"""Repeated coast-downs pooled into one law, and the doubts that the fit leaves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..estimate import Estimate, Source
from ..series import spread
from .coast import Coast
from .curve import Curve
from .fit import Fit, Solution
from .law import Loss


@dataclass(frozen=True, eq=False)
class Pool:
    """Runs of one machine in one state."""

    coasts: tuple[Coast, ...]
    scatter: float  # relative standard error of their mean deceleration, beyond the fits' own
    warnings: tuple[str, ...]

    @property
    def fastest(self) -> list[int]:
        """The runs that start from the running speed."""
        top = max(coast.top for coast in self.coasts)
        least = top - 0.03 * abs(top)
        return [index for index, coast in enumerate(self.coasts) if coast.top >= least]

    def starting_speed(self, solution: Solution) -> float:
        speeds = [
            coast.steady.value if coast.steady else solution.curves[index].at(coast.start)
            for index in self.fastest
            for coast in [self.coasts[index]]
        ]
        return sum(speeds) / len(speeds)

    def steady_error(self) -> Estimate:
        """Zero, give or take the error in the speeds held before the runs."""
        held = [steady.u for i in self.fastest if (steady := self.coasts[i].steady)]
        u = math.hypot(*held) / len(self.fastest)
        return Estimate(0.0, u, (Source("starting speed in the log", u),))


def pool(coasts: Sequence[Coast], loss: Loss) -> Pool:
    """Leave out runs that are plainly of another kind, and measure how the rest differ."""
    if len(coasts) == 1:
        return Pool(tuple(coasts), 0.0, ())
    deepest = max(coasts, key=lambda coast: coast.top - coast.bottom)
    standard = Fit([deepest.samples], loss).solution.law
    rates = []
    for coast in coasts:
        middle = (coast.top + coast.bottom) / 2
        alone = Fit([coast.samples], loss).deceleration(middle)
        rates.append(np.array([alone.value, alone.u]) / max(standard.at(middle), 1e-30))
    rate, u = np.transpose(rates)
    usual = np.sort(rate)[(len(rate) - 1) // 2]  # of two, the freer is the true coast-down
    alike = np.abs(rate - usual) <= np.maximum(0.15 * usual, np.minimum(4 * u, 0.4 * usual))
    warnings = [
        f"run {index + 1} slows {rate[index] / max(usual, 1e-9):.2f} times as fast as the rest and "
        "was left out; choose a run with `run`"
        for index in np.flatnonzero(~alike)
    ]
    rate, u = rate[alike], u[alike]
    excess = max(rate.var(ddof=1) - np.mean(u**2), 0.0) if len(rate) > 1 else 0.0
    if excess > (0.03 * usual) ** 2:
        warnings.append(
            f"the runs differ by {100 * np.ptp(rate) / usual:.0f} % in deceleration, as they do "
            "while bearings warm up; choose the run that the losses were read for with `run`"
        )
    kept = tuple(coast for coast, keep in zip(coasts, alike, strict=True) if keep)
    return Pool(
        kept, math.sqrt(excess / len(rate)) / max(float(rate.mean()), 1e-300), tuple(warnings)
    )


def misfit(coast: Coast, curve: Curve) -> float:
    """How far the speed strays from `curve` beyond its noise, over the fall; zero if it does not.

    Slow noise also moves the data off a curve, but not in one or two smooth bends.
    """
    part = coast.outline.between(coast.start, coast.cut or coast.end)
    if len(part) < 8:
        part = coast.kept.speeds()
    left = part.values - curve.speed(part.time)
    groups = np.array_split(np.arange(len(part)), min(40, len(part)))
    left, place = np.array([np.median(left[group]) for group in groups]), np.arange(len(groups))
    fall = max(coast.top - coast.bottom, 1e-300)
    degree = min(5, len(left) // 2 - 1)
    bends = np.polynomial.Legendre.fit(place, left, degree)(place)
    size, rest = float(np.sqrt(np.mean(bends**2))), float(np.std(left - bends))
    chance = rest * 4 * math.sqrt(degree / (len(left) - degree - 1))
    if size > max(0.003 * fall, chance):
        return size / fall
    return spread(left) / fall if spread(left) > 0.03 * fall else 0.0
