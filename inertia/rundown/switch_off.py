"""Find the moment at which the drive was switched off, and the speed at that moment.

In a log, the switch-off is a corner: the running speed, which is level or slopes a little, turns
into the coast-down curve. A sensor that filters its reading rounds that corner and shows it late.
This delay is called the lag. Two kinds of filter are tried: a first-order filter and a moving mean.

The corner is fitted once without a lag, and once for each of many lags. The speed at switch-off is
the mean of all those fits, each weighted by how well it explains the log. So its standard
uncertainty u allows for a lag that the noise hides. Start reading at `switch_off`.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..series import (
    BEYOND_CHANCE,
    BURST,
    Array,
    Mask,
    noise_of_mean,
    running_median,
    spread,
    white_noise,
)
from .curve import CoastCurve
from .search import Descent, smoothed
from .trace import Trace

# Which rows are fitted. "The drop" is the whole fall in speed during the coast-down.
_FITTED_DROP = 0.4  # After the corner, the fit covers this share of the drop,
_FEWEST_AFTER = 12  # and at least this many rows.
_TIME_BEFORE = 1.5  # Before it, the fit covers this many times as long. More adds only drift.
_FEWEST_BEFORE = 3  # This many rows are needed to tell a slope from a level.
_MOST_ROWS = 150  # on either side of the corner; more are averaged in groups
_SLACK = 0.02  # The running speed may wander by this share of the drop.
_OVERSHOOT = 3  # A speed that is this many slacks above the top was another set speed.
_SPIKE = 5  # A spike is off by this many times the sum of the noise and one row's fall.
_FALL_QUANTILE = 0.8  # This quantile of the changes from row to row is one row's fall.

# When a better fit means something.
_SIGNIFICANT = 16.0  # Noise does not lower χ² by this much: it is four standard deviations.
_FEW_FREEDOMS = 10  # With this few degrees of freedom, twice as much is asked.
_NOISE_FLOOR = 5e-5  # as a share of the speed; no machine runs more steadily than this
_CORRELATION_ROWS = 4  # Means of this many rows show whether the noise is correlated.
_NOT_MUCH_WORSE = 3  # A longer stretch is preferred unless its u is this many times the least.
_GROUPS = 5  # The rows before the corner are averaged in this many groups, to show a bend.

# A polynomial corrects the shape of the coast-down curve near the corner.
_HIGHEST_DEGREE = 3
_ROWS_PER_TERM = 8  # Each degree, and the lag, needs this many rows after the corner.
_DROP_PER_DEGREE = 12  # Each degree also needs the speed to fall by this many times the noise.

# The lags that are tried.
_LAG_COUNT = 16
_LAGS_PER_ROW = 3  # The shortest is a third of the time between rows; less cannot be seen.
_LONGEST_LAG = 0.3  # as a share of the time that is fitted after the corner
_REFINED_RANGE = 1.5  # A second, finer search stays within this factor of the best lag.
_LAG_ODDS = 0.5  # the prior odds that the sensor has a lag

# The time of the corner is found by Gauss-Newton steps.
_STEP_COUNT = 5
_STEPS_PER_SPAN = 10  # One step moves it by at most a tenth of the time that is fitted.


@dataclass(frozen=True)
class SwitchOff:
    """The moment at which the drive was switched off, and the speed then."""

    time: float
    speed: float
    u: float  # the standard uncertainty of the speed
    lag: float  # the sensor's delay if the log clearly shows one, and else zero
    hidden_lag: float  # the delay that the noise could hide; at least `lag`
    fading: float  # the probability that the lag is a first-order filter's, not a moving mean's
    rows: int  # how many of the fitted rows show the speed before switch-off


@dataclass(frozen=True, eq=False)
class _Corner:
    """A switch-off that was fitted to one stretch of the log, and how well it fits."""

    off: SwitchOff
    residuals_before: Array  # of the rows before the corner
    sum_of_squares: float  # of the residuals of all the rows
    variance: float  # of one row, raised if the noise is correlated


@dataclass(frozen=True, eq=False)
class _Trials:
    """Fits of the corner with different lags. Each array has one entry for each fit.

    The first fit has no lag.
    """

    lags: Array
    is_moving_mean: Mask  # the other lags are those of a first-order filter
    corners: Array  # the times at which the two sides would meet: one lag after switch-off
    speeds: Array  # at switch-off
    variance_factors: Array  # the variance of that speed, divided by the variance of one row
    residuals: Array  # of shape (fits, rows)

    @property
    def squares(self) -> Array:
        """The sum of the squared residuals of each fit."""
        return np.sum(self.residuals**2, axis=1)

    @property
    def best(self) -> int:
        return int(np.argmin(self.squares))


def switch_off(
    speeds: Trace, descent: Descent, curve: CoastCurve, noise: float
) -> SwitchOff | None:
    """Find the switch-off, or return None if the log shows nothing before the coast-down.

    `curve` is the loss law, fitted to the part of `descent` that is surely coasting. `noise` is
    the standard deviation of one of the `speeds`.
    """
    stretch, guess = _around_the_corner(speeds, descent, curve, noise)

    # The running speed may still have been settling. So the time before the corner is halved
    # until a straight line fits it.
    tried = []
    while True:
        rows = _averaged(stretch, guess)
        best = _fit_corner(rows, curve, guess, sloping=False)
        if best is None:
            break
        if len(best.residuals_before) < _FEWEST_BEFORE:
            return best.off
        sloped = _fit_corner(rows, curve, guess, sloping=True)
        if sloped and best.sum_of_squares - sloped.sum_of_squares > _SIGNIFICANT * sloped.variance:
            best = sloped
        if _runs_straight(best):
            return best.off
        tried.append(best)
        corner_time = min(best.off.time, guess)
        stretch = stretch.between((stretch.time[0] + corner_time) / 2, math.inf)
        if np.count_nonzero(stretch.time < corner_time) <= _FEWEST_BEFORE:
            break
    # No stretch is straight, so take the longest whose u is not much worse than the best.
    least_u = min((each.off.u for each in tried), default=0.0)
    return next((each.off for each in tried if each.off.u <= _NOT_MUCH_WORSE * least_u), None)


def _around_the_corner(
    speeds: Trace, descent: Descent, curve: CoastCurve, noise: float
) -> tuple[Trace, float]:
    """Return the rows on both sides of the corner, without spikes, and a guess at its time.

    The guess is the time at which the curve, extended backwards, reaches the highest speed.
    """
    noise = max(noise, _NOISE_FLOOR * descent.top)
    coasting_row = int(np.searchsorted(speeds.time, descent.begin))
    end_time = min(curve.time_at(descent.top - _FITTED_DROP * descent.drop), descent.end)
    last = max(int(np.searchsorted(speeds.time, end_time)), coasting_row + _FEWEST_AFTER)
    last = min(last, int(np.searchsorted(speeds.time, descent.end, "right")))
    top_time = min(curve.time_at(descent.top), descent.begin)
    earliest = top_time - _TIME_BEFORE * (speeds.time[last - 1] - top_time)
    first = _first_running_row(speeds, descent, coasting_row, noise, earliest)
    stretch = _without_spikes(speeds[first:last], noise)
    peak = float(smoothed(stretch.values)[: coasting_row - first + 1].max())
    return stretch, float(np.clip(curve.time_at(peak), stretch.time[0], stretch.time[-1]))


def _first_running_row(
    speeds: Trace, descent: Descent, coasting_row: int, noise: float, earliest: float
) -> int:
    """Return the row from which the machine held its running speed until the switch-off.

    The search goes back from `coasting_row`. It ends at the run-up, at a higher set speed, or at
    about the time `earliest`.
    """
    slack = max(_SLACK * descent.drop, BEYOND_CHANCE * noise)
    first = int(np.searchsorted(speeds.time, earliest))
    first = max(0, min(first, coasting_row - _FEWEST_BEFORE))
    backwards = smoothed(speeds.values)[first : coasting_row + 1][::-1]
    in_run_up = backwards < np.maximum.accumulate(backwards) - 2 * slack
    at_other_speed = in_run_up | (backwards > descent.top + _OVERSHOOT * slack)
    count = max(1, int(np.argmax(at_other_speed))) if at_other_speed.any() else len(backwards)
    return coasting_row + 1 - count


def _without_spikes(stretch: Trace, noise: float) -> Trace:
    smooth = running_median(stretch.values, BURST, "nearest")
    fall_per_row = np.quantile(np.abs(np.diff(smooth)), _FALL_QUANTILE)
    limit = _SPIKE * (max(noise, white_noise(stretch.values)) + fall_per_row)
    return stretch[np.abs(stretch.values - smooth) <= limit]


def _averaged(stretch: Trace, corner: float) -> Trace:
    """Average equal groups of rows, counted from the corner so that no group spans it."""
    middle = int(np.searchsorted(stretch.time, corner))
    size = 1 + max(middle, len(stretch) - middle) // _MOST_ROWS
    rows = slice(middle % size, len(stretch) - (len(stretch) - middle) % size)
    return Trace(
        *(each[rows].reshape(-1, size).mean(axis=1) for each in (stretch.time, stretch.values))
    )


def _fit_corner(rows: Trace, curve: CoastCurve, guess: float, *, sloping: bool) -> _Corner | None:
    """Fit a level or a sloping line that turns into the curve near the time `guess`.

    The result is None if the rows are too few, or if they show no corner.
    """
    rows_after = np.count_nonzero(rows.time > guess)
    # The curve's shape is corrected only as far as the rows after the corner can show it.
    drop = np.ptp(curve.speed(np.array([guess, rows.time[-1]])))
    drop_over_noise = drop / max(white_noise(rows.values), 1e-100)
    supported = min(rows_after // _ROWS_PER_TERM, drop_over_noise / _DROP_PER_DEGREE)
    degree = int(np.clip(supported, 1, _HIGHEST_DEGREE))
    unknowns = degree + (3 if sloping else 2)  # with the speed, the corner's time and any slope
    freedom = len(rows) - unknowns
    if freedom < 1:
        return None

    shortest = np.median(np.diff(rows.time)) / _LAGS_PER_ROW
    longest = _LONGEST_LAG * (rows.time[-1] - guess)
    can_show_lag = rows_after >= _ROWS_PER_TERM
    lags = np.geomspace(shortest, longest, _LAG_COUNT) if can_show_lag else np.empty(0)
    trials = _try_lags(rows, curve, guess, lags, degree, sloping)
    variance = _row_variance(rows, trials, freedom)
    if _shows_lag(trials, variance, freedom):  # Search again, closely around the best lag.
        factors = np.geomspace(1 / _REFINED_RANGE, _REFINED_RANGE, _LAG_COUNT)
        lags = trials.lags[trials.best] * factors
        trials = _try_lags(rows, curve, trials.corners[trials.best], lags, degree, sloping)
        variance = _row_variance(rows, trials, freedom)

    chosen = trials.best if _shows_lag(trials, variance, freedom) else 0
    if not _is_a_corner(rows, curve, trials, chosen, variance):
        return None
    return _combined(rows, trials, chosen, variance)


def _row_variance(rows: Trace, trials: _Trials, freedom: int) -> float:
    """Estimate the variance of one row from the best fit.

    Correlated noise does not average out as independent noise does, so the variance is raised by
    as much as the means of a few rows scatter more than they should.
    """
    residuals = trials.residuals[trials.best]
    scatter = max(residuals.std(), 1e-300)
    scatter_of_means = noise_of_mean(residuals, _CORRELATION_ROWS)
    inflation = max(1, _CORRELATION_ROWS * (scatter_of_means / scatter) ** 2)
    floor = (_NOISE_FLOOR * rows.values.max()) ** 2
    return max(inflation * trials.squares[trials.best] / freedom, floor)


def _shows_lag(trials: _Trials, variance: float, freedom: int) -> bool:
    """Tell whether the best lag fits better than no lag, by more than noise can explain."""
    gain = trials.squares[0] - trials.squares[trials.best]
    return bool(gain > _SIGNIFICANT * (1 + _FEW_FREEDOMS / freedom) * variance)


def _is_a_corner(
    rows: Trace, curve: CoastCurve, trials: _Trials, chosen: int, variance: float
) -> bool:
    """Tell whether the chosen fit found a real corner, and not just more of the coast-down.

    The rows before it must differ clearly from the curve extended backwards. The fit must also be
    clearly better than the curve alone, scaled and shifted to suit all the rows.
    """
    corner = trials.corners[chosen]
    before = int(np.count_nonzero(rows.time < corner))
    on_curve = curve.speed(rows.time)
    gaps = on_curve[:before] - curve.at(corner) - (rows.values[:before] - trials.speeds[chosen])
    design = np.column_stack([np.ones(len(rows)), on_curve])
    without_corner = rows.values - design @ np.linalg.lstsq(design, rows.values)[0]
    gain = without_corner @ without_corner - trials.squares[chosen]
    return not min(gaps @ gaps, gain) < _SIGNIFICANT * variance


def _combined(rows: Trace, trials: _Trials, chosen: int, variance: float) -> _Corner:
    """Take the time and the lag from the chosen fit, and the speed from all the fits.

    Each fit is weighted by its prior odds times its likelihood.
    """
    squares = trials.squares
    odds = np.where(trials.lags > 0, _LAG_ODDS / max(len(trials.lags) - 1, 1), 1.0)
    weights = odds * np.exp((squares[trials.best] - squares) / (2 * variance))
    weights /= weights.sum()
    speed = float(weights @ trials.speeds)

    # The speed's variance has three parts: the noise, the differences between the fits, and any
    # wandering of the running speed that is more than noise.
    from_noise = variance * (weights @ trials.variance_factors)
    between_fits = weights @ (trials.speeds - speed) ** 2
    rows_before = int(np.count_nonzero(rows.time < trials.corners[chosen]))
    before, after = np.split(trials.residuals[chosen], [rows_before])
    wandering = max(0.0, before.var() - 2 * max(white_noise(before), spread(after)) ** 2)

    lag = float(trials.lags[chosen])
    moment = float(trials.corners[chosen]) - lag
    off = SwitchOff(
        time=moment,
        speed=speed,
        u=math.sqrt(from_noise + between_fits + wandering),
        lag=lag,
        hidden_lag=max(lag, math.sqrt(weights @ trials.lags**2)),
        fading=float(weights[~trials.is_moving_mean].sum()) if lag else 0.0,
        rows=int(np.sum(rows.time < moment - lag / 2)),
    )
    return _Corner(off, before, float(squares[chosen]), variance)


def _try_lags(
    rows: Trace, curve: CoastCurve, guess: float, lags: Array, degree: int, sloping: bool
) -> _Trials:
    """Fit the corner without a lag, and with each of the `lags` for both kinds of filter.

    The model is: speed = level + a polynomial in the speed that the curve has lost since the
    corner, + a slope before the corner if `sloping`. It is linear in everything but the corner's
    time, which Gauss-Newton steps find. All the fits are solved together, along the first axis.
    """
    all_lags = np.concatenate([[0], lags, lags])
    is_moving_mean = np.arange(len(all_lags)) > len(lags)
    time = rows.time
    top = rows.values.max()
    span = np.ptp(time)
    lag = np.maximum(all_lags, 1e-12 * span)[:, None]  # It is a divisor, so it must not be zero.
    corner = np.full_like(lag, guess)
    for step in range(_STEP_COUNT + 1):
        coasted, response = _filtered_ramp(time - corner + lag, lag, is_moving_mean)
        lost = (curve.speed(corner) - curve.speed(corner + coasted)) / top
        columns = [np.ones_like(coasted), *(lost**power for power in range(1, degree + 1))]
        if sloping:
            columns.append((time - corner - coasted) / span)
        # To move the corner changes the speeds in proportion to `response`, the last column.
        design = np.stack([*columns, response], axis=2)
        normal = design.transpose(0, 2, 1) @ design + 1e-12 * np.eye(design.shape[2])
        if step == _STEP_COUNT:
            break
        terms = np.linalg.solve(normal, (rows.values @ design)[:, :, None])
        change_of_slope = curve.law.at(top) + (terms[:, -2] / span if sloping else 0)
        shift = terms[:, -1] / np.maximum(change_of_slope, 1e-9 * abs(top) / span + 1e-100)
        shift = np.clip(shift, -span / _STEPS_PER_SPAN, span / _STEPS_PER_SPAN)
        corner = np.clip(corner + shift, time[0] + lag * (1 - 1e-9), time[-2])

    # The level's variance counts the corner's time as unknown. The last fit holds that time fixed.
    factors = np.minimum(np.linalg.inv(normal)[:, 0, 0], 1.0)
    design = design[:, :, :-1]
    terms = np.linalg.solve(normal[:, :-1, :-1], (rows.values @ design)[:, :, None])
    residuals = rows.values - (design @ terms)[:, :, 0]
    speeds = terms[:, 0, 0]
    if sloping:  # The switch-off is one lag before the corner.
        speeds = speeds - terms[:, -1, 0] * all_lags / span
    return _Trials(all_lags, is_moving_mean, corner[:, 0], speeds, factors, residuals)


def _filtered_ramp(elapsed: Array, lag: Array, is_moving_mean: Mask) -> tuple[Array, Array]:
    """Return each filter's response to a unit ramp and to a unit step, `elapsed` after they begin.

    The first is the time for which the shaft seems to have coasted. A first-order filter has the
    time constant `lag`, and a moving mean is two lags wide.
    """
    elapsed = np.maximum(elapsed, 0)
    in_window = np.minimum(elapsed, 2 * lag)
    mean_ramp = elapsed - in_window + in_window**2 / (4 * lag)
    mean_step = in_window / (2 * lag)
    first_order_step = -np.expm1(-elapsed / lag)
    first_order_ramp = elapsed - lag * first_order_step
    return (
        np.where(is_moving_mean[:, None], mean_ramp, first_order_ramp),
        np.where(is_moving_mean[:, None], mean_step, first_order_step),
    )


def _runs_straight(corner: _Corner) -> bool:
    """Tell whether the speed before the corner keeps to its line, but for noise or a ripple."""
    residuals = corner.residuals_before
    if len(residuals) > _FEWEST_AFTER and residuals.std() > 2 * white_noise(residuals):
        # There is more than noise. It is a harmless ripple if it has no slow bend, and if it does
        # not die away as a settling speed would.
        rows = np.arange(len(residuals))
        bend = np.polynomial.Polynomial.fit(rows, residuals, _HIGHEST_DEGREE)(rows)
        early, late = (half.std() for half in np.array_split(residuals, 2))
        if bend.std() < residuals.std() / 2 and early < 2 * late:
            return True
    # Otherwise the means of a few groups of rows must pass a χ² test.
    groups = np.array_split(residuals, min(_GROUPS, len(residuals)))
    variance = min(corner.variance, 4 * max(white_noise(residuals), spread(residuals)) ** 2)
    variance = max(variance, (_NOISE_FLOOR * corner.off.speed) ** 2)
    return bool(sum(group.mean() ** 2 * len(group) for group in groups) < _SIGNIFICANT * variance)
