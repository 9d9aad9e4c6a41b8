"""J from coast-downs with and without a known change: added inertia, or a brake.

Either way J comes from a difference of decelerations, which magnifies any change in the losses
from one run to the next. That scatter, not the noise of the logs, is most of the uncertainty.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..errors import InputError
from ..quantities import assumed
from ..quantities.estimate import Estimate, Source, propagate
from .pool import Pool, band, mean_rate, with_sources
from .profile import Rate

Change = Literal["added_inertia", "brake_torque"]
Origin = Literal["assumed", "given", "measured"]

_SCATTERS = ("scatter of runs", "scatter of second runs")
_SHAPE = "change in the shape of the losses"
_OF = ("", " (second)")  # These follow the names of the sources of the first and the second runs.
_ROUNDING = 1e-6  # Decelerations that differ by less than this share differ only by rounding.
_NEARLY = 0.25  # If only this share of one more run is needed, it is not asked for.


@dataclass(frozen=True)
class Halving:
    """Two changes, each of which would halve the uncertainty of J. None marks one that cannot."""

    change: float | None  # the added inertia, or the brake's torque
    runs: int | None  # on each side


@dataclass(frozen=True)
class RunPair:
    """J from two sets of runs, and how well their losses agree."""

    inertia: Estimate
    speeds: tuple[float, float]  # between which the decelerations are compared
    scatter: float  # of one run's losses, relative
    origin: Origin
    shape_change: float  # how much more the losses changed at high speed than at low, beyond chance
    halving: Halving


def compare(
    first: Pool,
    second: Pool,
    change: Change,
    amount: Estimate,
    calibration: Estimate,
    scatter: float | None = None,
) -> RunPair:
    """Find J from the mean decelerations with and without the change.

    `amount` is the added inertia or the brake's torque. `scatter` is that of one run's losses.
    """
    pools = first, second
    top = min(each.speed.value for each in pools)
    bottom = max(each.bottom for each in pools)
    if not bottom < top:
        raise InputError("the runs in `second` pass none of the speeds that the first runs do")
    speeds = band(top, bottom)
    rates = [[coast.profile.rate(*speeds) for coast in each.coasts] for each in pools]
    free, changed = (mean_rate(each, assumed.LOSS_SCATTER)[0] for each in rates)
    _check_direction(change, free, changed)

    # The part of each side's deceleration that the machine's own losses give.
    second_loss = changed.value if change == "added_inertia" else free.value
    losses = free.value, second_loss
    scatter, origin = _scatter(rates, losses, scatter)
    means = [mean_rate(each, scatter) for each in rates]
    relative_u = [scatter * math.hypot(*weights) for _, weights in means]
    shape_change = _shape_change(pools, speeds, change)
    assumption = f"{100 * scatter:.2g} % a run" if origin == "assumed" else ""
    sources = [
        [Source(name, share * loss, assumption)]
        for name, share, loss in zip(_SCATTERS, relative_u, losses, strict=True)
    ]
    # A change in the shape of the losses counts only as far as the scatter does not cover it.
    # It is the difference between the two ends, so each is half of it from the middle.
    unexplained = max((shape_change / 2) ** 2 - relative_u[0] ** 2 - relative_u[1] ** 2, 0.0)
    sources[1].append(Source(_SHAPE, math.sqrt(unexplained) * losses[1]))
    before, after = (with_sources(means[side][0], _OF[side], *sources[side]) for side in (0, 1))

    # The loss torque is the same in both: J·d₁ = (J + j)·d₂, or J·d₁ + m = J·d₂ with a brake's
    # torque m. The calibration k of the logged speed cancels in the first.
    if change == "added_inertia":
        inertia = propagate(lambda j, d1, d2: j * d2 / (d1 - d2), amount, before, after)
    else:
        inertia = propagate(
            lambda m, k, d1, d2: m / (k * (d2 - d1)), amount, calibration, before, after
        )
    runs = 2 / sum(1 / len(each) for each in rates)  # on each side, as a harmonic mean
    halving = _halving(inertia, amount, calibration, change, runs)
    return RunPair(inertia, (speeds[0], speeds[-1]), scatter, origin, shape_change, halving)


def _check_direction(change: Change, free: Rate, changed: Rate) -> None:
    """Refuse a second run that is not clearly slower with more inertia, or faster with a brake."""
    chance = max(2 * math.hypot(free.u, changed.u), _ROUNDING * free.value)
    if change == "added_inertia" and not 0 < changed.value < free.value - chance:
        raise InputError(
            f"the run in `second` slows {changed.value / free.value:.3f} times as fast as the "
            "first; with `added_inertia` it must be clearly slower. Are the logs swapped?"
        )
    if change == "brake_torque" and not changed.value > free.value + chance:
        raise InputError(
            "the run in `second` does not slow clearly faster than the first, as it must "
            "with `brake_torque`. Are the logs swapped?"
        )


def _scatter(
    rates: list[list[Rate]], losses: tuple[float, float], given: float | None
) -> tuple[float, Origin]:
    """Return the relative scatter of one run's losses, and where that figure comes from.

    A given figure stands unless repeats show more than twice as much.
    """
    squares = 0.0
    freedom = sum(len(side) - 1 for side in rates)
    for side, loss in zip(rates, losses, strict=True):
        mean = mean_rate(side, assumed.LOSS_SCATTER)[0].value
        chance = sum(rate.u**2 for rate in side) * (1 - 1 / len(side))
        squares += (sum((rate.value - mean) ** 2 for rate in side) - chance) / loss**2
    if given is not None and squares <= freedom * (2 * given) ** 2 + 1e-30:
        return given, "given"
    if not freedom:
        return assumed.LOSS_SCATTER, "assumed"
    # A few runs may agree by luck. So the assumed figure counts as one more degree of freedom.
    # Student's variance divides by two less than their number, and here by at least 2.
    return math.sqrt((assumed.LOSS_SCATTER**2 + max(squares, 0)) / max(freedom - 1, 2)), "measured"


def _shape_change(pools: tuple[Pool, Pool], speeds: list[float], change: Change) -> float:
    """Return how much more the losses changed at one end of the speeds than at the other.

    The change should be the same at every speed, so the upper third is compared with the lower.
    What noise could explain is taken off.
    """

    def rates_over(part: Sequence[float]) -> list[Rate]:
        """Return the mean deceleration at these speeds, before the change and after it."""
        return [
            mean_rate([coast.profile.rate(*part) for coast in each.coasts], each.scatter)[0]
            for each in pools
        ]

    rates = [rate for part in np.array_split(speeds, 3)[::2] for rate in rates_over(part.tolist())]
    high, high_changed, low, low_changed = (rate.value for rate in rates)
    if change == "added_inertia":
        differs = high_changed / high * low / low_changed - 1
        variance = sum((rate.u / rate.value) ** 2 for rate in rates)
    else:  # The change and its noise are both shares of the losses without the brake.
        losses = (high + low) / 2
        differs = (high_changed - high - low_changed + low) / losses
        variance = sum((rate.u / losses) ** 2 for rate in rates)
    return math.sqrt(max(differs**2 - 4 * variance, 0.0))


def _halving(
    inertia: Estimate, amount: Estimate, calibration: Estimate, change: Change, runs: float
) -> Halving:
    """Work out how large a change, or how many runs, would halve the uncertainty of J."""
    # The variance from the given figures stays, whatever is done. More runs do not reduce that from
    # the shape of the losses either. `room` is what the rest may be, once u is halved.
    given = {source.name for source in (*amount.sources, *calibration.sources)}
    fixed = sum(each.contribution**2 for each in inertia.sources if each.name in given)
    shape = sum(each.contribution**2 for each in inertia.sources if each.name == _SHAPE)
    room = inertia.u**2 / 4 - fixed
    rest = inertia.u**2 - fixed
    if not room > 0:
        return Halving(None, None)
    share = math.sqrt(room / rest)
    repeats = math.ceil(runs * (rest - shape) / (room - shape) - _NEARLY) if room > shape else None
    if change == "brake_torque":
        return Halving(amount.value / share, repeats)
    # Adding the inertia j magnifies errors by 1 + J/j, and no j brings that below one.
    magnified = share * (1 + inertia.value / amount.value)
    return Halving(inertia.value / (magnified - 1) if magnified > 1 else None, repeats)
