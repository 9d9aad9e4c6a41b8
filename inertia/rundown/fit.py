"""Least-squares fits of the loss law to the measured quantity itself, never to its slope."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.optimize import nnls

from ..errors import InputError
from ..estimate import Estimate, Source
from ..series import Array, Mask, covariance, running_median, spread
from .curve import Curve
from .law import Deceleration, Loss
from .trace import FEWEST, Trace

Change = Literal["ratio", "brake"]  # how the law of the second runs differs from the first's

_BINS = 1500  # longer logs are averaged down to this, which loses nothing on so smooth a curve
# The terms of each law, with the power of the speed in each.
_TERMS: dict[Loss, dict[str, int]] = {
    "fitted": {"coulomb": 0, "viscous": 1, "windage": 2},
    "constant-torque": {"coulomb": 0},
    "constant-power": {"constant_power": -1},
}


@dataclass(frozen=True, eq=False)
class Samples:
    """One coast-down ready to be fitted: no outliers, a noise for each sample, a first guess."""

    trace: Trace
    noise: Array
    guess: Curve


@dataclass(frozen=True)
class Solution:
    law: Deceleration
    change: float  # the second runs' deceleration over the first's, or the brake's share of it
    curves: tuple[Curve, ...]


class Fit:
    """One law fitted to several runs at once, each from its own speed.

    Each run's losses may also be a little more or less than the mean of its group. Forced onto
    one curve, runs that differ by a few percent would bend the law by far more than that.
    """

    def __init__(
        self,
        runs: Sequence[Samples],
        loss: Loss,
        second: Sequence[Samples] = (),
        change: Change = "ratio",
    ) -> None:
        self._runs, self._first = [*runs, *second], len(runs)
        self._terms, self._change = _TERMS[loss], change
        # Unknowns are scaled to about one: the terms, the change, each run's speed and level.
        guess, time = runs[0].guess, runs[0].trace.time
        self._speed = guess.initial
        self._slope = max(guess.initial - guess.at(time[-1]), 1e-6 * self._speed) / float(
            np.ptp(time)
        )
        terms = [getattr(guess.law, name) / self._unit(name) for name in self._terms]
        if loss == "constant-torque" or not any(terms):
            terms = [1 / len(terms)] * len(terms)
        changed = 1.0
        if second:
            middle = second[0].guess.initial / 2
            now, was = second[0].guess.law.at(middle), max(guess.law.at(middle), 1e-300)
            changed = now / was if change == "ratio" else max(now - was, 0) / self._slope
        start = np.array([*terms, changed, *np.ones(2 * len(self._runs))])
        self._best = _least_squares(self._residuals, start)
        self.solution = self._solution(self._best)

    def estimate(self, figure: Callable[[Solution], float]) -> Estimate:
        """Any figure that follows from the fit, with its uncertainty."""
        slopes = _jacobian(lambda x: np.array([figure(self._solution(x))]), self._best)[0]
        u = float(np.sqrt(max(slopes @ self._covariance @ slopes, 0)))
        return Estimate(float(figure(self.solution)), u, (Source("fit of the log", u),))

    def deceleration(self, speed: float) -> Estimate:
        return self.estimate(lambda solution: solution.law.at(speed))

    @cached_property
    def _covariance(self) -> Array:
        jacobian, residuals = _jacobian(self._residuals, self._best), self._residuals(self._best)
        influence = np.linalg.pinv(jacobian, 1e-9).astype(float)
        total, done = np.zeros((len(self._best),) * 2), 0
        for index, run in enumerate(self._runs):
            rows = slice(done, done := done + len(run.trace))
            own = [len(self._terms) + 1 + index]
            design = jacobian[rows, [*range(len(self._terms)), *own]]
            if run.trace.pieces is not None:
                design = np.column_stack([design, 1 / run.noise])
            total += covariance(influence[:, rows], design, residuals[rows])
        return total

    def _unit(self, term: str) -> float:
        return self._slope / self._speed ** self._terms[term]

    def _solution(self, unknowns: Array) -> Solution:
        values = unknowns.tolist()
        terms = {name: values[i] * self._unit(name) for i, name in enumerate(self._terms)}
        law, (change, *own) = Deceleration(**terms), values[len(terms) :]
        if self._change == "ratio":
            changed = law.scaled(change)
        else:
            change *= self._slope
            changed = replace(law, coulomb=law.coulomb + change)
        speeds, levels = own[: len(self._runs)], own[len(self._runs) :]
        laws = []
        for mean, group in ((law, levels[: self._first]), (changed, levels[self._first :])):
            relative = [1.0, *group[1:]][: len(group)]  # to the group's first
            laws += [mean.scaled(level * len(group) / sum(relative)) for level in relative]
        curves = (
            Curve(each, run.guess.origin, speed * run.guess.initial)
            for each, run, speed in zip(laws, self._runs, speeds, strict=True)
        )
        return Solution(law, change, tuple(curves))

    def _residuals(self, unknowns: Array) -> Array:
        pairs = zip(self._runs, self._solution(unknowns).curves, strict=True)
        return np.concatenate([residuals(r.trace, c, r.noise**-2) / r.noise for r, c in pairs])


def residuals(trace: Trace, curve: Curve, weights: Array | None = None) -> Array:
    """Data less curve. Each piece of an angle takes the offset that suits it best."""
    if trace.pieces is None:
        return trace.values - curve.speed(trace.time)
    gaps, labels = trace.values - curve.angle(trace.time), trace.pieces - trace.pieces[0]
    weights = np.ones(len(trace)) if weights is None else weights
    offsets = np.bincount(labels, weights * gaps) / (np.bincount(labels, weights) + 1e-300)
    return gaps - offsets[labels]


def screen(trace: Trace, loss: Loss, guess: Curve | None = None) -> tuple[Samples, Mask]:
    """Fit one coast-down, leaving out its outliers. Also gives which samples were kept.

    An angle needs a `guess`.
    """
    curve = guess or _first_guess(trace, loss)
    kept, size = np.ones(len(trace), bool), abs(float(np.ptp(curve.speed(trace.time[[0, -1]]))))
    if trace.pieces is not None:
        size = 0.05 * float(np.ptp(trace.values))
        # A lone sample between two slips is a spike.
        kept = np.bincount(trace.pieces)[trace.pieces] > 1
        kept |= np.count_nonzero(kept) < FEWEST
    usable = kept
    for round_ in range(5):
        left = residuals(trace, curve, kept + 1e-9)
        noise = np.maximum(noise_by_speed(left, curve.speed(trace.time)), 1e-9 * size + 1e-100)
        # Few samples tell their own noise badly; and what is within 0.2 % of the fall is no spike.
        now = usable & (np.abs(left) < np.maximum((5 + 50 / len(trace)) * noise, 2e-3 * size))
        if np.count_nonzero(now) < max(FEWEST, len(trace) / 3):
            now = usable
        settled = round_ > 0 and np.count_nonzero(now != kept) <= len(trace) // 2000
        kept = now
        samples = _binned(trace[kept], noise[kept], curve)
        curve = Fit([samples], loss).solution.curves[0]
        if settled:
            break
    return replace(samples, guess=curve), kept


def noise_by_speed(left: Array, speed: Array) -> Array:
    """The noise of each sample, as a constant part and a part in proportion to the speed."""
    groups = min(8, len(left) // 50)
    if groups < 3 or not speed.max() > 0:
        return np.full(len(left), spread(left))
    spreads = np.array([spread(part) for part in np.array_split(left, groups)])
    usual = float(np.median(spreads))
    # Where the law's misfit outweighs the noise, no part of the curve deserves more weight.
    means = np.array([np.median(part) for part in np.array_split(left, 3 * groups)])
    if not usual or spread(np.diff(means, 2)) < 0.8 * spread(means) > 0.5 * usual:
        return np.full(len(left), spread(left))
    squares = (speed / speed.max()) ** 2
    levels = [part.mean() for part in np.array_split(squares, groups)]
    design = np.column_stack([np.ones(groups), levels])
    seen = np.clip(spreads / usual, 0.1, 10) ** 2
    expected = np.maximum(seen, 1)
    for _ in range(3):  # a variance is known to a fixed share of itself
        steady, growing = nnls(design / expected[:, None], seen / expected)[0]
        steady = max(steady, 0.03 * growing)  # or the last slow samples would decide the law
        expected = design @ [steady, growing]
    return usual * np.sqrt(steady + growing * squares)


def _binned(trace: Trace, noise: Array, curve: Curve) -> Samples:
    origin = float(trace.time[0])
    if not (curve.initial > 1e-9 and curve.at(origin) < 1e18):
        raise InputError("no coast-down: the speed does not follow any law of losses")
    guess = Curve(curve.law, origin, max(curve.at(origin), 1e-3 * curve.initial))
    if len(trace) <= _BINS:
        return Samples(trace, noise, guess)
    starts = np.searchsorted(trace.time, np.linspace(origin, trace.time[-1], _BINS, endpoint=False))
    if trace.pieces is not None:
        starts = np.append(starts, 1 + np.flatnonzero(np.diff(trace.pieces)))
    starts = np.unique(starts)
    counts = np.diff(starts, append=len(trace))
    time, values = (
        np.add.reduceat(each, starts) / counts for each in (trace.time - origin, trace.values)
    )
    pieces = None if trace.pieces is None else trace.pieces[starts]
    return Samples(Trace(origin + time, values, pieces), noise[starts] / np.sqrt(counts), guess)


def _first_guess(trace: Trace, loss: Loss) -> Curve:
    """Integrated, the law is linear in its terms: ω = ω₀ − at − b∫ω dt − c∫ω² dt."""
    speed = running_median(trace.values, 7, "nearest")
    top, span = float(np.abs(speed).max()) or 1.0, float(np.ptp(trace.time))
    steps, scaled = np.diff(trace.time) / span, np.clip(speed / top, 0.01, None)
    design = [np.ones(len(trace))]
    for power in _TERMS[loss].values():
        term = scaled**power
        design.append(-np.concatenate([[0], np.cumsum(steps * (term[1:] + term[:-1]) / 2)]))
    initial, *found = nnls(np.column_stack(design), scaled)[0].tolist()
    pairs = zip(_TERMS[loss].items(), found, strict=True)
    terms = {name: value * top ** (1 - power) / span for (name, power), value in pairs}
    return Curve(Deceleration(**terms), float(trace.time[0]), initial * top)


def _least_squares(function: Callable[[Array], Array], unknowns: Array) -> Array:
    """Gauss and Newton's method with no unknown below zero.

    SciPy's bounded solvers only creep towards a bound, and a term that is absent lies on one.
    """
    left = function(unknowns)
    for _ in range(40):
        jacobian = _jacobian(function, unknowns, left)
        sizes = np.linalg.norm(jacobian, axis=0)
        free = sizes > 0
        if not free.any():
            break
        system, step = jacobian[:, free] / sizes[free], np.zeros(len(unknowns))
        target = nnls(system, jacobian @ unknowns - left, maxiter=100 * len(unknowns))[0]
        step[free] = target / sizes[free] - unknowns[free]
        for share in 0.5 ** np.arange(10):
            tried = function(unknowns + share * step)
            if tried @ tried < left @ left:
                break
        else:
            break
        gain = 1 - (tried @ tried) / (left @ left)
        unknowns, left = unknowns + share * step, tried
        if gain < 1e-7 or np.abs(step).max() < 1e-7:
            break
    return unknowns


def _jacobian(function: Callable[[Array], Array], at: Array, value: Array | None = None) -> Array:
    value = function(at) if value is None else value
    return np.column_stack(
        [(function(at + step) - value) / 1e-7 for step in 1e-7 * np.eye(len(at))]
    )
