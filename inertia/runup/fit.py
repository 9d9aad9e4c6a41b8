"""J from one run-up.

Let M be the driving torque, d(ω) the deceleration that the losses alone would give, and c an
inertia that only the driver adds. Then ω + ∫d dt = ω₀ + (∫M dt − cω)/J. That is a straight line
whose slope is 1/J. It needs only integrals of the log, and no derivatives, which would be noisy.

The line is then corrected by a Bayesian fit. That allows for the uncertainty of d, for an unsteady
torque and for the sensors' delays. Each table of sizes below is a prior for that fit: the standard
deviations that a family of terms may have, each with its probability.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid

from ..errors import InputError
from ..quantities import assumed
from ..quantities.estimate import Estimate, Source, propagate
from ..rundown.coast import Coast
from ..rundown.regression import Terms, bin_starts, regress
from ..series import Array, Mask, running_median, spread
from .drive import Driver, NetTorque
from .search import Rise

# How the torque may stray from what is given or logged, as waves over the run-up that fall off
# with the square of their order. A torque that strays is also off in its mean, so order 0 is in.
_WAVES = np.arange(8)
_WAVE_SIZES = {0.001: 0.55, 0.005: 0.25, 0.02: 0.14, 0.08: 0.05, 0.3: 0.01}
# Without a coast-down: how large the viscous losses and the windage may be, over the torque.
_GROWING_SIZES = {0.5: 1.0}
# A weight pulls steadily, but for its cord. It turns a rotor slowly, with no motor or fan on it.
_WEIGHT_WAVE_SIZES = {0.001: 0.6, 0.005: 0.3, 0.02: 0.1}
_WEIGHT_GROWING_SIZES = {0.02: 0.97, 0.5: 0.03}
_DRY_UNDER_A_WEIGHT = 0.05  # of the torque
# A filter may still be settling, over these shares of the run-up's time.
_SETTLING_TIMES = np.array([0.03, 0.1])
_SETTLING_SIZES = {0.0: 0.8, 0.5: 0.2}
_DELAY = 0.01  # Torque and speed may be logged out of step by this share of the run-up's time.
_OUTLIER = 6.0  # A spike is this many standard deviations from the rows around it.
_TOO_FAST = "the shaft speeds up faster than the weight could fall; check the units"
_UNLIKE = "the run-up does not follow from this torque; check `start` and `stop`"


@dataclass(frozen=True, eq=False)
class Fitted:
    """One run-up with its J, and the coast-down that gave its losses."""

    rise: Rise
    coast: Coast | None
    net_torque: NetTorque
    inertia: Estimate
    torque: float  # the means over the run-up
    acceleration: float
    deceleration: float
    unsteadiness: float  # how far the torque seems to range about what was given, relative
    kept: Mask
    speeds: Array  # by the fit, at each row that was kept

    @property
    def residuals(self) -> Array:
        return self.rise.speeds.values[self.kept] - self.speeds


def fit_run_up(
    rise: Rise,
    coast: Coast | None,
    drive: Driver,
    net_torque: NetTorque,
    calibration: Estimate,
    scatter: Estimate,
) -> Fitted:
    """Fit J to one run-up. Without a `coast` the losses are unknown, and widen its uncertainty.

    `scatter` is one, with the uncertainty of how the losses change between the run-up and `coast`.
    """
    kept = _without_spikes(rise, coast)
    time, speed = rise.speeds.time[kept], rise.speeds.values[kept]
    span = float(np.ptp(time))
    elapsed = (time - time[0])[:, None]
    acceleration = float(np.polyfit(time - time[0], speed, 1)[0])
    if not (acceleration > 0 and speed.max() > 0):
        raise InputError("no run-up: the speed does not rise; check `start` and `stop`")

    # Fit the straight line.
    dry = _DRY_UNDER_A_WEIGHT if drive.is_weight else assumed.UNMEASURED_LOSSES
    rate, unknown, growing = _losses(np.maximum(speed, 0), coast, acceleration, dry)
    lost = cumulative_trapezoid(rate, time, initial=0)
    torque = drive.torque.value
    carried = drive.carried.value
    impulse = torque * net_torque.impulse[kept] - carried * (speed - speed[0])
    slope, first = np.polyfit(impulse, speed + lost, 1)
    if not (slope > 0 and impulse[-1] > impulse[0]):
        raise InputError(_TOO_FAST if carried else _UNLIKE)

    # Fit the corrections to what the line leaves.
    gained = slope * (impulse - impulse[0])
    waves = np.cos(math.pi * _WAVES * elapsed / span) / np.maximum(_WAVES, 1) ** 2
    lag = coast.lag if coast else 0.0
    settling = _SETTLING_TIMES * span
    pull = np.gradient(slope * torque * net_torque.impulse[kept], time)
    wave_sizes = _WEIGHT_WAVE_SIZES if drive.is_weight else _WAVE_SIZES
    growing_sizes = _WEIGHT_GROWING_SIZES if drive.is_weight else _GROWING_SIZES
    terms = [
        # The line's own slope and offset.
        Terms(np.column_stack([gained, np.full(len(time), gained[-1])]), {0.5: 1.0}),
        # An unsteady torque.
        Terms(cumulative_trapezoid(waves, gained, axis=0, initial=0), wave_sizes),
        # What is not known of the losses.
        Terms(-cumulative_trapezoid(unknown, time, axis=0, initial=0), {1.0: 1.0}),
        Terms(-cumulative_trapezoid(growing, time, axis=0, initial=0), growing_sizes),
        # A filter that is still settling, and a delay between the torque and the speed.
        Terms(acceleration * settling * np.exp(-elapsed / settling), _SETTLING_SIZES),
        Terms((pull - pull.mean())[:, None], {math.hypot(lag, _DELAY * span): 1.0}),
    ]
    if lag:
        terms.append(Terms(acceleration * lag * np.exp(-elapsed / [lag, lag / 2]), {1.0: 1.0}))
    residuals = speed + lost - first - slope * impulse
    posterior = regress(residuals, np.ones(len(time)), bin_starts(time), terms)
    change, noise, prior = posterior.figure(np.ones(1))
    coefficients = np.split(posterior.mean, np.cumsum([term.columns.shape[1] for term in terms]))
    torque_waves = coefficients[1]
    more_lost = -(terms[2].columns[-1] @ coefficients[2] + terms[3].columns[-1] @ coefficients[3])
    mean_torque = torque * np.ptp(net_torque.impulse[kept]) / span
    fitted = speed - residuals + np.column_stack([term.columns for term in terms]) @ posterior.mean
    acceleration = float(np.ptp(fitted)) / span
    deceleration = max(lost[-1] + more_lost, 0.0) / span
    if not change > -1:
        raise InputError(_UNLIKE)

    def inertia(error: float, given: float, carried: float, k: float, level: float) -> float:
        """Return the fitted J, rescaled for other values of the inputs so that their ± carry over.

        The inputs are the slope's relative error, the given torque, the carried inertia, the
        speed's calibration, and the level of the losses.
        """
        net = mean_torque * given / torque - carried * k * acceleration
        nominal_net = mean_torque - drive.carried.value * acceleration
        rate_ratio = k * (acceleration + level * deceleration) / (acceleration + deceleration)
        return net / nominal_net / rate_ratio / (slope * (1 + change + error))

    unmeasured = "" if coast else f"{100 * dry:.0f} % of the torque"
    sources = (
        Source("fit of the log", noise),
        Source("losses, and steadiness of the torque", prior, unmeasured),
        Source("noise of the logged torque", net_torque.noise),
    )
    error = Estimate(0.0, math.hypot(noise, prior, net_torque.noise), sources)
    return Fitted(
        rise=rise,
        coast=coast,
        net_torque=net_torque,
        inertia=propagate(inertia, error, drive.torque, drive.carried, calibration, scatter),
        torque=float(mean_torque),
        acceleration=acceleration,
        deceleration=float(deceleration),
        unsteadiness=float(np.ptp(waves @ torque_waves)),
        kept=kept,
        speeds=fitted,
    )


def mean_inertia(runs: Sequence[Fitted]) -> Estimate:
    """Average repeats. They share most of their errors, so only their scatter averages out."""
    values = [run.inertia.value for run in runs]
    u = float(np.std(values, ddof=1)) / math.sqrt(len(runs)) if len(runs) > 1 else 0.0
    apart = Estimate(0.0, u, (Source("scatter of run-ups", u),))
    return propagate(lambda e, *each: e + sum(each) / len(each), apart, *(r.inertia for r in runs))


def _losses(
    speed: Array, coast: Coast | None, acceleration: float, dry: float
) -> tuple[Array, Array, Array]:
    """Return the deceleration at each speed, and two sets of columns for what is unknown of it.

    The first set has independent errors of one standard deviation. The second has losses that grow
    with the speed, which without a coast-down only the bend of the run-up can show.
    """
    if coast is None:
        share = (speed / speed.max())[:, None]
        friction = np.full_like(share, dry * acceleration)
        return np.zeros(len(speed)), friction, acceleration * share ** np.array([1, 2])
    corrections = coast.profile.corrections(speed)
    count = corrections.shape[1]
    variances, axes = np.linalg.eigh(coast.profile.posterior.covariance[:count, :count])
    errors = corrections @ axes * np.sqrt(np.maximum(variances, 0))
    return coast.profile.at(speed), errors, np.empty((len(speed), 0))


def _without_spikes(rise: Rise, coast: Coast | None) -> Mask:
    """Mark the rows to fit: not the spikes, nor the last rows if a sensor's lag rounds them."""
    time, values = rise.speeds.time, rise.speeds.values
    off = values - np.polynomial.Polynomial.fit(time, running_median(values, 9, "nearest"), 3)(time)
    off -= running_median(off, 9)
    kept = np.abs(off) <= max(
        _OUTLIER * spread(np.diff(values, 2)) / math.sqrt(6), 0.01 * rise.gain
    )
    if coast:
        kept &= time <= max(rise.end - 2 * coast.lag, (rise.start + rise.end) / 2)
    return kept if np.count_nonzero(kept) > 8 else np.ones(len(time), bool)
