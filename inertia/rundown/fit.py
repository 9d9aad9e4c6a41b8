"""Least-squares fits of the loss law to the measured quantity itself, never to its slope."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from ..errors import InputError
from ..series import Array, Mask, running_median, spread
from .curve import CoastCurve
from .law import Deceleration, Loss
from .trace import FEWEST, Trace

_BINS = 1500  # A longer log is averaged down to this many samples.

# Outliers.
_OUTLIER = 5.0  # An outlier is off by this many standard deviations.
_FEW = 10  # With this few samples the limit is doubled, since they show their noise badly.
_HARMLESS = 2e-3  # A sample within this share of the drop in speed is never an outlier.
_ANGLE_SCALE = 0.05  # For a log of angles, this share of the whole angle replaces that drop.
_SCREENINGS = 5  # The search is repeated at most this often; twice is usually enough.
_SETTLED = 2000  # It ends when at most one row in this many is judged differently than before.
_LEAST_KEPT = 3  # If under a third of the rows fit, it is the curve that is wrong.

# How the noise varies with the speed. It is judged in groups of successive samples.
_NOISE_GROUPS = 8  # at most
_GROUP = 50  # samples in each, at least
_FEWEST_GROUPS = 3  # one more than the noise has unknowns
# The residuals' means show a misfit of the law if they are both smooth and large.
_SMOOTH = 0.8  # their second differences, over their own spread
_LARGE = 0.5  # their spread, over the noise
_NOISE_RANGE = (0.1, 10)  # A group's noise is clipped to these multiples of the usual noise.
# The variance at rest is at least this share of that at the top speed. Otherwise the last slow
# samples would get so much weight that they decide the law.
_LEAST_STEADY = 0.03

# The solver.
_GUESS_ROWS = 7  # A running median of this many rows keeps spikes out of the first guess.
_GUESS_FLOOR = 0.01  # Its speeds stay above this share of the top speed, so that 1/ω is finite.
_SLOWEST_START = 1e-3  # The first speed scales the unknowns, so it keeps this share of its guess.
_MOST_STEPS = 40
_HALVINGS = 10  # A step that overshoots is halved at most this often.
_CONVERGED = 1e-7  # This is about the root of the rounding error, so derivatives use it as a step.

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
    guess: CoastCurve


def fit(samples: Samples, loss: Loss) -> CoastCurve:
    """Return the curve of this loss law that comes closest to the samples."""
    guess = samples.guess
    trace = samples.trace
    powers = _TERMS[loss]
    # Unknowns are scaled to about one: the terms of the law, and the first speed.
    slope = max(guess.initial - guess.at(trace.time[-1]), 1e-6 * guess.initial) / np.ptp(trace.time)
    units = {name: float(slope) / guess.initial**power for name, power in powers.items()}
    terms = [getattr(guess.law, name) / unit for name, unit in units.items()]
    if loss == "constant-torque" or not any(terms):
        terms = [1 / len(terms)] * len(terms)

    def curve(unknowns: Array) -> CoastCurve:
        *values, speed = unknowns.tolist()
        law = {
            name: value * unit for (name, unit), value in zip(units.items(), values, strict=True)
        }
        return CoastCurve(Deceleration(**law), guess.origin, speed * guess.initial)

    def weighted(unknowns: Array) -> Array:
        return residuals(trace, curve(unknowns), samples.noise**-2) / samples.noise

    return curve(_least_squares(weighted, np.array([*terms, 1.0])))


def residuals(trace: Trace, curve: CoastCurve, weights: Array | None = None) -> Array:
    """Return the data less the curve. Each piece of an angle takes the offset that suits it."""
    if trace.pieces is None:
        return trace.values - curve.speed(trace.time)
    gaps = trace.values - curve.angle(trace.time)
    labels = trace.pieces - trace.pieces[0]
    weights = np.ones(len(trace)) if weights is None else weights
    offsets = np.bincount(labels, weights * gaps) / (np.bincount(labels, weights) + 1e-300)
    return gaps - offsets[labels]


def screen(trace: Trace, loss: Loss, guess: CoastCurve | None = None) -> tuple[Samples, Mask]:
    """Fit one coast-down without its outliers, and return the samples and a mask of those kept.

    A trace of angles needs a `guess`.
    """
    curve = guess or _first_guess(trace, loss)
    kept = np.ones(len(trace), bool)
    signal = abs(float(np.ptp(curve.speed(trace.time[[0, -1]]))))
    if trace.pieces is not None:
        signal = _ANGLE_SCALE * float(np.ptp(trace.values))
        # A lone sample between two lost counts is a spike.
        kept = np.bincount(trace.pieces)[trace.pieces] > 1
        kept |= np.count_nonzero(kept) < FEWEST
    usable = kept
    for round_ in range(_SCREENINGS):
        errors = residuals(trace, curve, kept + 1e-9)
        noise = np.maximum(noise_by_speed(errors, curve.speed(trace.time)), 1e-9 * signal + 1e-100)
        limit = np.maximum(_OUTLIER * (1 + _FEW / len(trace)) * noise, _HARMLESS * signal)
        inliers = usable & (np.abs(errors) < limit)
        if np.count_nonzero(inliers) < max(FEWEST, len(trace) / _LEAST_KEPT):
            inliers = usable
        settled = round_ > 0 and np.count_nonzero(inliers != kept) <= len(trace) // _SETTLED
        kept = inliers
        samples = _binned(trace[kept], errors[kept], noise[kept], curve)
        curve = fit(samples, loss)
        if settled:
            break
    return replace(samples, guess=curve), kept


def noise_by_speed(errors: Array, speed: Array) -> Array:
    """Estimate each sample's noise from the `errors` that a fit leaves.

    The noise is taken to have a constant part, and a part in proportion to the speed.
    """
    groups = min(_NOISE_GROUPS, len(errors) // _GROUP)
    if groups < _FEWEST_GROUPS or not speed.max() > 0:
        return np.full(len(errors), spread(errors))
    spreads = np.array([spread(part) for part in np.array_split(errors, groups)])
    usual = float(np.median(spreads))
    # Where the law's misfit outweighs the noise, no part of the curve deserves more weight.
    means = np.array([np.median(part) for part in np.array_split(errors, 3 * groups)])
    misfit = _SMOOTH * spread(means)
    is_smooth = spread(np.diff(means, 2)) < misfit
    if not usual or (is_smooth and misfit > _LARGE * usual):
        return np.full(len(errors), spread(errors))
    # Fit the groups' variances with: steady + growing × (speed / top speed)².
    squares = (speed / speed.max()) ** 2
    levels = [part.mean() for part in np.array_split(squares, groups)]
    design = np.column_stack([np.ones(groups), levels])
    seen = np.clip(spreads / usual, *_NOISE_RANGE) ** 2
    expected = np.maximum(seen, 1)
    for _ in range(3):  # A variance's error is a fixed share of itself, so reweight and fit again.
        steady, growing = nnls(design / expected[:, None], seen / expected)[0]
        steady = max(steady, _LEAST_STEADY * growing)
        expected = design @ [steady, growing]
    return usual * np.sqrt(steady + growing * squares)


def _binned(trace: Trace, errors: Array, noise: Array, curve: CoastCurve) -> Samples:
    """Average a long trace down to a number of samples that is quick to fit.

    It is the `errors` from the curve that are averaged, since a mean of the values themselves would
    cut across the curve's bend.
    """
    origin = float(trace.time[0])
    if not (curve.initial > 1e-9 and curve.at(origin) < 1e18):
        raise InputError("no coast-down: the speed does not follow any law of losses")
    guess = CoastCurve(curve.law, origin, max(curve.at(origin), _SLOWEST_START * curve.initial))
    if len(trace) <= _BINS:
        return Samples(trace, noise, guess)
    starts = np.searchsorted(trace.time, np.linspace(origin, trace.time[-1], _BINS, endpoint=False))
    if trace.pieces is not None:
        starts = np.append(starts, 1 + np.flatnonzero(np.diff(trace.pieces)))
    starts = np.unique(starts)
    counts = np.diff(starts, append=len(trace))
    time, errors = (
        np.add.reduceat(each, starts) / counts for each in (trace.time - origin, errors)
    )
    time += origin
    pieces = None if trace.pieces is None else trace.pieces[starts]
    values = errors + (curve.speed(time) if pieces is None else curve.angle(time))
    return Samples(Trace(time, values, pieces), noise[starts] / np.sqrt(counts), guess)


def _first_guess(trace: Trace, loss: Loss) -> CoastCurve:
    """Find a first curve by a linear fit.

    Integrated, the law is linear in its terms: ω = ω₀ − at − b∫ω dt − c∫ω² dt.
    """
    speed = running_median(trace.values, _GUESS_ROWS, "nearest")
    top = float(np.abs(speed).max()) or 1.0
    span = float(np.ptp(trace.time))
    steps = np.diff(trace.time) / span
    scaled = np.clip(speed / top, _GUESS_FLOOR, None)
    design = [np.ones(len(trace))]
    for power in _TERMS[loss].values():
        term = scaled**power
        design.append(-np.concatenate([[0], np.cumsum(steps * (term[1:] + term[:-1]) / 2)]))
    initial, *found = nnls(np.column_stack(design), scaled)[0].tolist()
    pairs = zip(_TERMS[loss].items(), found, strict=True)
    terms = {name: value * top ** (1 - power) / span for (name, power), value in pairs}
    return CoastCurve(Deceleration(**terms), float(trace.time[0]), initial * top)


def _least_squares(function: Callable[[Array], Array], unknowns: Array) -> Array:
    """Minimise the squares of `function` by Gauss and Newton's method, with no unknown below zero.

    SciPy's bounded solvers only creep towards a bound, and a term that is absent lies on one.
    """
    errors = function(unknowns)
    for _ in range(_MOST_STEPS):
        jacobian = _jacobian(function, unknowns, errors)
        sizes = np.linalg.norm(jacobian, axis=0)
        free = sizes > 0
        if not free.any():
            break
        system = jacobian[:, free] / sizes[free]
        step = np.zeros(len(unknowns))
        target = nnls(system, jacobian @ unknowns - errors, maxiter=100 * len(unknowns))[0]
        step[free] = target / sizes[free] - unknowns[free]
        for share in 0.5 ** np.arange(_HALVINGS):
            tried = function(unknowns + share * step)
            if tried @ tried < errors @ errors:
                break
        else:
            break
        gain = 1 - (tried @ tried) / (errors @ errors)
        unknowns = unknowns + share * step
        errors = tried
        if gain < _CONVERGED or np.abs(step).max() < _CONVERGED:
            break
    return unknowns


def _jacobian(function: Callable[[Array], Array], at: Array, value: Array) -> Array:
    return np.column_stack(
        [(function(at + step) - value) / _CONVERGED for step in _CONVERGED * np.eye(len(at))]
    )
