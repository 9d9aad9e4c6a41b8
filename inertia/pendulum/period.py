"""Correct a measured period to that of small swings without friction, which is what J needs.

A logged swing is fitted in short windows. Each window's *stretch* is its period divided by that of
small free swings. Its *lag* is the phase by which dry friction holds it back.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import sub

import numpy as np

from ..quantities.estimate import Estimate, Source, propagate
from ..series import Array
from .amplitude import Suspension
from .decay import Decay, fit_decay, running_integral
from .swings import Swings

# Standard uncertainties that are assumed, where the user gives none.
ANGLE_SCALE = 0.01  # of an angle or a rate that a sensor logs
TYPED_AMPLITUDE = 0.05  # of an angle that was judged by eye
SMALL_SWING = math.radians(5)  # This is assumed if nothing shows how wide a swing was.

# Dry friction leaves the times of the turning points alone, but bends the wave between them. Its
# first harmonic then lags by a multiple of (−dA/dt)/(ωA), by first-order perturbation of
# x″ + x = −f·sign x′: 3/2 for the angle and 1/2 for its rate. Each is given with its uncertainty.
_DRY_LAG = {"angle": (1.5, 0.5), "rate": (0.5, 0.3), "": (1.0, 0.7)}
_FEWEST_FOR_LAW = 4  # This many windows are needed to tell dry friction from drag,
_FEWEST_FOR_TREND = 5  # and this many to show that the period changes with the amplitude.
_OTHER_MOTION = 0.2  # a period further from the main swing's is a sway, or another rig
_SAME_RIG = 0.003  # repeats on one rig differ by this much, whatever their own u
_NO_AMPLITUDE = "amplitude, not given"
_NOISE = "period in the log"
_CLEAR = 4  # A change of period with amplitude is believed at this many standard uncertainties.
_LEAST_DECAY = 0.75  # It is followed to zero amplitude only if the swing decays below this share.
_BEYOND_SQUARE = 0.15  # the share of that change which may not go as the amplitude squared


@dataclass(frozen=True)
class Signal:
    """What is known of the logged quantity."""

    kind: str = ""  # "angle", "rate", or unknown
    radians: float | None = None  # for one of its units
    released_at: Estimate | None = None  # the angle, if the user gave it


@dataclass(frozen=True)
class FreePeriod:
    """One swing, with its period corrected to that of small swings without friction."""

    swings: Swings
    period: Estimate
    damping_ratio: float  # of the drag alone
    dry_share: float  # of the decay
    amplitude: float | None = None  # at the start, if it is known
    trend: float = 0.0  # by what share the period falls from first to last, for no known reason
    extrapolated: bool = False  # to zero amplitude, along that trend
    taken_as_small: bool = False  # since nothing shows how wide it was
    used: bool = True

    @property
    def noise(self) -> float:
        """The part of the period's uncertainty that comes from the wandering of the phase."""
        return sum(each.contribution for each in self.period.sources if each.name == _NOISE)


def timed_period(observed: Estimate, rig: Suspension | None, peak: Estimate | None) -> Estimate:
    """Correct a period that was timed by hand for the size of the swing, whose angle is `peak`."""
    if rig is None:
        return observed
    if peak is None:
        return _with_sources(observed, _unknown_amplitude(rig, observed.value))
    return propagate(lambda t, angle: t / rig.stretch(abs(angle), t), observed, peak)


def free_periods(
    main: Swings, others: Sequence[Swings], signal: Signal, rig: Suspension | None
) -> list[FreePeriod]:
    """Correct each swing's period, in order of time. Those unlike `main` are not `used`."""
    every = sorted((main, *others), key=lambda swings: float(swings.edges[0]))
    alike = [each for each in every if abs(each.frequency / main.frequency - 1) < _OTHER_MOTION]
    widest = max(alike, key=lambda swings: swings.released)
    scale = _scale(widest, signal, rig) if rig else None
    found = [_free_period(s, signal, rig if s in alike else None, scale) for s in every]
    standard = found[every.index(main)].period

    def agrees(period: Estimate) -> bool:
        gap = propagate(sub, _with_own_noise(period, 0), _with_own_noise(standard, 1))
        return abs(gap.value) <= max(_SAME_RIG * standard.value, 3 * gap.u)

    return [replace(each, used=each.swings in alike and agrees(each.period)) for each in found]


def _free_period(
    swings: Swings, signal: Signal, rig: Suspension | None, scale: Estimate | None
) -> FreePeriod:
    """Take friction and, under gravity, the amplitude out of a logged period."""
    time = swings.time
    size = swings.amplitude
    few = len(size) < _FEWEST_FOR_LAW
    decay = fit_decay(time, size, "viscous" if few else "")
    lag, lag_u = _DRY_LAG[signal.kind]

    def period(stretch: Array, decay: Decay = decay, lag: float = lag) -> Estimate:
        return swings.period(*_corrections(swings, stretch, decay, lag))

    stretch = np.ones(len(size))
    peak = None
    sources = []
    if rig and scale:
        stretch, peak = _stretch(swings, signal, rig, scale.value)
        # The derivative is taken from below, since the swing may be as wide as the rig allows.
        less = period(_stretch(swings, signal, rig, 0.99 * scale.value)[0]).value
        slope = (period(stretch).value - less) / (0.01 * scale.value)
        sources += [replace(s, contribution=slope * s.contribution) for s in scale.sources]
    best = period(stretch)
    # The correction for friction is as uncertain as its difference from another plausible one.
    if few:
        other = period(stretch, fit_decay(time, size, "dry"))
    else:
        other = period(stretch, decay, lag + lag_u)
    sources.append(Source("friction's effect on the period", other.value - best.value))

    # If the size of the swing is not known, its decay may still show how the period depends on it.
    trend, to_zero = _trend(swings, *_corrections(swings, stretch, decay, lag))
    unknown = rig is not None and scale is None
    extrapolated = unknown and trend > 0 and size[-1] < _LEAST_DECAY * size[0]
    if extrapolated:
        best = propagate(lambda t: t * (1 + to_zero.value), best)
        left = math.hypot(to_zero.u, _BEYOND_SQUARE * to_zero.value)
        sources.append(Source("extrapolation to small swings", best.value * left))
    elif trend:
        # A swing that hardly decays cannot say where its trend leads.
        left = min(abs(to_zero.value), 3 * abs(trend)) / math.sqrt(3)
        sources.append(Source("period's change with the amplitude", best.value * left))
    if rig and unknown and not extrapolated:
        # How well the period holds as the swing decays shows how small that was, within reason.
        shown = best.value * math.hypot(to_zero.value, to_zero.u)
        most = _unknown_amplitude(rig, best.value, 3 * SMALL_SWING)
        if shown < most.contribution:
            sources.append(Source(most.name, shown))
        elif size[-1] < _LEAST_DECAY * size[0]:
            sources.append(most)
        else:
            sources.append(_unknown_amplitude(rig, best.value))

    weights = size**2
    drag, rate = (float(np.average(each, weights=weights)) for each in (decay.drag, decay.rate))
    return FreePeriod(
        swings,
        _with_sources(best, *sources),
        drag / math.hypot(swings.frequency, drag),
        1 - drag / rate if rate else 0.0,
        peak,
        trend,
        extrapolated,
        any(source.name == _NO_AMPLITUDE and source.assumed for source in sources),
    )


def pooled(periods: Sequence[Estimate]) -> Estimate:
    """Average the swings of one rig. The mean is no surer than one, since they share flaws."""
    if len(periods) == 1:
        return periods[0]
    count = len(periods)
    values = np.array([each.value for each in periods])
    weights = np.array([max(each.u, 1e-12 * each.value) ** -2 for each in periods])
    weights /= weights.sum()
    mean = propagate(lambda *each: float(weights @ each), *periods)
    # Student's widening, since a few swings say little of their own scatter.
    variance = float(weights @ (values - mean.value) ** 2) / max(count - 3, (count - 1) / 4)
    return _with_sources(mean, Source("scatter between swings", math.sqrt(variance)))


def _with_own_noise(period: Estimate, number: int) -> Estimate:
    """Give a period's noise a name of its own, since swings do not share their noise."""
    named = (replace(s, name=str(number)) if s.name == _NOISE else s for s in period.sources)
    return replace(period, sources=tuple(named))


def _with_sources(estimate: Estimate, *more: Source) -> Estimate:
    """Add more sources of uncertainty to an estimate."""
    sources = tuple(source for source in (*estimate.sources, *more) if source.contribution)
    return Estimate(estimate.value, math.hypot(*(s.contribution for s in sources)), sources)


def _unknown_amplitude(rig: Suspension, period: float, angle: float = SMALL_SWING) -> Source:
    """Return what a swing to `angle` would add to the period, as an uncertainty."""
    change = period * abs(rig.stretch(min(angle, rig.widest), period) - 1)
    return Source(_NO_AMPLITUDE, change, f"{math.degrees(angle):.0f}°")


def _corrections(swings: Swings, stretch: Array, decay: Decay, lag: float) -> tuple[Array, Array]:
    """Return each window's period over that of small free swings, and how far its phase lags."""
    damped = np.hypot(1, decay.drag / swings.frequency)
    return stretch * damped, lag * decay.dry / swings.frequency


def _scale(swings: Swings, signal: Signal, rig: Suspension) -> Estimate | None:
    """Return the radians, or rad/s, in one unit of the signal, if anything tells that."""
    if signal.released_at is None:
        if signal.radians is None:
            return None
        return Estimate.of(signal.radians, "scale of the logged angle", ANGLE_SCALE)
    observed = math.tau / swings.frequency
    angle = signal.released_at
    small = observed / rig.stretch(angle.value / 2, observed)
    scale = rig.fundamental(angle.value, small) / swings.released
    if signal.kind == "rate":
        scale *= math.tau / (small * rig.stretch(angle.value, observed))
    return propagate(lambda given: scale * given / angle.value, angle) if angle.value else None


def _stretch(swings: Swings, signal: Signal, rig: Suspension, scale: float) -> tuple[Array, float]:
    """Return each window's period over that of small swings, and the peak angle at the start."""
    size = np.append(swings.released, swings.amplitude)
    stretch = np.ones(len(size))
    small = math.tau / swings.frequency
    for _ in range(4):  # a rate gives the angle only with the period, which depends on the angle
        angle = scale * size * (small * stretch / math.tau if signal.kind == "rate" else 1)
        stretch, peaks = rig.from_fundamental(angle, small)
        clock, phase = swings.corrected(stretch[1:], 0.0)
        small = math.tau / (swings.frequency + np.polyfit(clock, phase, 1, w=size[1:])[0])
    return stretch[1:], float(peaks[0])


def _trend(swings: Swings, stretch: Array, lag: Array) -> tuple[float, Estimate]:
    """Return the share by which the period falls from first to last, and on to zero amplitude.

    The first is zero unless it is clear of the noise.
    """
    squares = (swings.amplitude / swings.amplitude.max()) ** 2
    if len(squares) < _FEWEST_FOR_TREND or np.ptp(squares) < 1e-3:
        return 0.0, Estimate(0.0, math.inf)
    clock, phase = swings.corrected(stretch, lag)
    swept = running_integral(clock, squares)
    gain, u = (each / swings.frequency for each in swings.regress(phase, clock, swept))
    mean = swings.regress(swept, clock)[0]  # the squared amplitude that a plain fit stands for
    trend = -gain * float(squares[0] - squares[-1]) if abs(gain) > _CLEAR * u else 0.0
    return trend, Estimate(gain * mean, u * abs(mean))
