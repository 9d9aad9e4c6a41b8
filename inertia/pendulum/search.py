"""Find the free oscillation in a log: first its frequency, and then its amplitude and phase.

The log is fitted in short windows of one or two periods, which `Swings` holds.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..series import Array, Mask, running_median, spread
from .decay import fit_decay, running_integral
from .ends import NO_SWING, before_sticking, earliest, free_part, released
from .swings import Swings, fit_windows

_REFINEMENTS = 4
_SOME_DECAY = 0.95  # The frequency may change if the squared amplitude falls below this share.
_ROWS_FOR_HARMONIC = 10  # With fewer rows in a period, the third harmonic may be aliased.
_MOST_SAMPLES = 100_000  # longer logs are averaged down, if the period allows


def find_swings(time: Array, signal: Array) -> Swings:
    """Find the longest free oscillation in a log."""
    # A swing that soon dies away is lost in the spectrum of a long, drifting log.
    for share in (1, 4, 16):
        part = _liveliest(signal, len(signal) // share)
        with suppress(InputError):
            swings = _swings(time[part], signal[part])
            if share == 1 or is_plain(swings):
                return swings
    raise InputError(NO_SWING)


def _liveliest(signal: Array, count: int) -> slice:
    """Pick the `count` samples that hold the most movement, with that towards their start."""
    if not 16 <= count < len(signal):
        return slice(count)
    stride = 1 + count // 200
    steps = np.diff(running_median(signal, max(3, stride))[::stride])
    movement = running_median(np.abs(steps - np.median(steps)), 5)
    weights = np.linspace(1, 0.5, count // stride - 1)
    first = stride * int(np.argmax(np.correlate(movement, weights)))
    return slice(first, first + count)


def is_plain(swings: Swings) -> bool:
    """Tell whether a swing is long and steady enough to be no chance pattern in the noise."""
    period = swings.period()
    return swings.cycles > 3 and period.u < 0.005 * period.value


def _swings(time: Array, signal: Array) -> Swings:
    """Clean the signal, find its frequency and its free part, and fit that part."""
    if len(time) < 16 or np.ptp(signal) <= max(1e-100, 1e-13 * np.abs(signal).max()):
        raise InputError(NO_SWING)
    lost = _lost(signal)
    time, signal = time[~lost], signal[~lost]
    frequency = _strongest(time, signal)
    time, signal = _averaged(time, signal, frequency)
    spikes = _spikes(time, signal, frequency)
    time, signal = time[~spikes], signal[~spikes]
    start, end, length = free_part(time, signal, frequency)
    swings = _fitted(time, signal, start, end, frequency, length)
    for _ in range(2):  # With a good fit in hand, both ends can be placed more closely.
        span = earliest(time, signal, swings), before_sticking(swings)
        if span != (swings.edges[0], swings.edges[-1]):
            with suppress(InputError):
                swings = _fitted(time, signal, *span, swings.frequency, length)
    outliers = swings.outliers + int(lost.sum() + spikes.sum())
    swings = replace(swings, outliers=outliers, released=released(time, signal, swings))
    period = swings.period()
    # Over a few periods, a bend in a steep drift can pass for a swing.
    steep = (
        swings.cycles < 5
        and np.abs(swings.terms[:, 3]).max() * math.tau > 3 * swings.amplitude.max()
    )
    if steep or not period.u < 0.02 * period.value:
        raise InputError(NO_SWING)
    return swings


def _fitted(
    time: Array, signal: Array, start: float, end: float, frequency: float, length: int
) -> Swings:
    """Fit windows of `length` periods between two times, improving the frequency and the decay."""
    inside = (time >= start) & (time <= end)
    time, signal = time[inside], signal[inside]
    decay = 0.0
    kept = np.ones(len(time), bool)
    for _ in range(8):
        cycles = (end - start) * frequency / math.tau
        if not 1.7 < cycles < len(time) / 2:
            raise InputError(NO_SWING)
        count = max(2, int(cycles / max(length, 2 if cycles >= 12 else 1)))
        swings = fit_windows(
            time[kept], signal[kept], np.linspace(start, end, count + 1), frequency, decay
        )
        left = signal - swings.signal(time)
        kept = np.abs(left) <= max(6 * spread(left), 0.1 * swings.amplitude.max())
        good = swings.amplitude > 2 * swings.errors
        if np.count_nonzero(good) < max(2, count / 2):
            raise InputError(NO_SWING)
        middle = swings.time[good] - start
        size = swings.amplitude[good]
        phase = np.unwrap(swings.phase[good])
        # The phase's slope corrects the frequency, and the logarithm's slope gives the decay.
        frequency += float(np.polyfit(middle, phase, 1, w=size)[0])
        decay = -float(np.polyfit(middle, np.log(size), 1, w=size)[0])
        decay = min(max(decay, -0.5 * frequency), 0.5 * frequency)
    swings = _refined(time[kept], signal[kept], _bridged(swings))
    return replace(swings, outliers=int(np.count_nonzero(~kept)))


def _refined(time: Array, signal: Array, swings: Swings) -> Swings:
    """Fit each window again, with its own decay and frequency and without the third harmonic.

    A wide swing changes its frequency as it dies down, and is no pure sine. Either would bend the
    phase and the amplitude of a short window.
    """
    for _ in range(_REFINEMENTS if len(swings.errors) >= 4 else 0):
        middle = swings.time
        size = swings.amplitude
        squares = (size / size.max()) ** 2
        frequency = np.full(len(size), swings.frequency)
        if squares.min() < _SOME_DECAY:
            # The frequency is fitted as a constant plus a multiple of the squared amplitude.
            swept = running_integral(middle, squares)
            frequency += swings.regress(swings.phase, swept, middle)[0]
            frequency += swings.regress(swings.phase, middle, swept)[0] * squares
        local = 1j * frequency - fit_decay(middle, size).rate.clip(0, swings.frequency / 2)
        pure = signal - _third_harmonic(time, signal, swings)
        swings = _bridged(
            fit_windows(time, pure, swings.edges, swings.frequency, swings.decay, local)
        )
    return swings


def _third_harmonic(time: Array, signal: Array, swings: Swings) -> Array:
    """Return the wave at three times the frequency that goes with the cube of the amplitude."""
    if len(time) < _ROWS_FOR_HARMONIC * swings.cycles:
        return np.zeros(len(time))
    cube = (swings.wave(time) / swings.amplitude.max()) ** 3
    design = np.column_stack([cube.real, cube.imag])
    return design @ np.linalg.lstsq(design, signal - swings.signal(time))[0]


def _strongest(time: Array, signal: Array) -> float:
    """Return the frequency of the highest peak in the spectrum that is not made by drift."""
    step = max(float(np.median(np.diff(time))), float(np.ptp(time)) / (4 * len(time)))
    even = np.arange(time[0], time[-1], step)
    values = np.interp(even, time, signal)
    place = np.linspace(-1, 1, len(even))
    values -= np.polyval(np.polyfit(place, values, 2), place)
    size = 1 << ((8 if len(even) < 50_000 else 2) * len(even)).bit_length()
    spectrum = np.abs(np.fft.rfft(values, size))
    per_cycle = size / len(even)
    peaks = 1 + np.flatnonzero((spectrum[1:-1] > spectrum[:-2]) & (spectrum[1:-1] >= spectrum[2:]))
    peaks = peaks[(peaks >= 1.7 * per_cycle) & (spectrum[peaks] > 4.5 * np.median(spectrum))]
    if not len(peaks):
        raise InputError(NO_SWING)
    peaks = peaks[np.argsort(-spectrum[peaks])][:60]
    # The spectrum of drift, or of a step at the release, only falls with frequency. So a real swing
    # stands well above the octave below it.
    clear = [
        peak
        for peak in peaks
        if spectrum[peak]
        > max(3.5 * np.median(spectrum[peak // 2 : peak]), 0.03 * spectrum[peaks[0]])
    ]
    best = (clear or list(peaks))[0]
    to_frequency = math.tau / (size * step)
    if best < 5 * per_cycle and _clarity(time, signal, best * to_frequency) < 8:
        # A few slow waves that a sine fits badly may be drift after all.
        rivals = [p for p in peaks if p > 1.5 * best and spectrum[p] > 0.15 * spectrum[best]][:3]
        best = max([best, *rivals], key=lambda peak: _clarity(time, signal, peak * to_frequency))
    return float(best * to_frequency)


def _clarity(time: Array, signal: Array, frequency: float) -> float:
    """Return the amplitude at this frequency over the scatter that it leaves unexplained."""
    count = max(1, int(np.ptp(time) * frequency / math.tau / 1.5))
    swings = fit_windows(time, signal, np.linspace(time[0], time[-1], count + 1), frequency, 0.0)
    return float(np.mean(swings.amplitude) / (np.std(signal - swings.signal(time)) + 1e-300))


def _lost(signal: Array) -> Mask:
    """Mark readings far outside the swing, such as a tracker's zero for a marker that it lost."""
    smooth = running_median(signal, 5)
    moving = np.append(False, np.diff(signal) != 0) & np.append(False, np.diff(smooth) != 0)
    steps = np.abs(np.diff(smooth))
    # One huge step is a jump to a lost reading, whose rows must not set the swing's range.
    if moving.any() and steps.max() > 20 * np.quantile(steps[moving[1:]], 0.95):
        moving &= np.abs(smooth - np.median(smooth)) < steps.max() / 2
    if np.count_nonzero(moving) < len(signal) / 20:
        return np.zeros(len(signal), bool)
    low, high = np.quantile(smooth[moving], [0.005, 0.995])
    reach = 2 * (high - low) + 6 * spread(np.diff(signal))
    return (signal < low - reach) | (signal > high + reach)


def _averaged(time: Array, signal: Array, frequency: float) -> tuple[Array, Array]:
    """Shorten a very long log by medians, keeping at least forty rows in a period."""
    per_period = math.tau / frequency / float(np.median(np.diff(time)))
    size = int(min(len(time) / _MOST_SAMPLES, per_period / 40))
    if size < 2:
        return time, signal
    whole = len(time) // size * size
    time, signal = (np.median(each[:whole].reshape(-1, size), axis=1) for each in (time, signal))
    return time, signal


def _spikes(time: Array, signal: Array, frequency: float) -> Mask:
    per_period = math.tau / frequency / float(np.median(np.diff(time)))
    smooth = running_median(signal, int(min(max(per_period / 4, 3), 51)))
    reach = float(np.ptp(np.quantile(smooth, [0.005, 0.995])))
    off = signal - smooth
    return np.abs(off) > max(reach * (0.3 if per_period > 12 else 3), 6 * spread(off))


def _bridged(swings: Swings) -> Swings:
    """Give the windows in a gap of the log the phase and the amplitude of those around them."""
    seen = np.isfinite(swings.errors)
    if seen.all():
        return swings
    turned = swings.frequency * (swings.time - swings.edges[0])
    phase = turned + np.interp(swings.time, swings.time[seen], np.unwrap(swings.phase[seen]))
    size = np.interp(swings.time, swings.time[seen], swings.amplitude[seen])
    filled = np.column_stack([size * np.cos(phase), -size * np.sin(phase), swings.terms[:, 2:]])
    errors = np.where(seen, swings.errors, np.median(swings.errors[seen]))
    return replace(swings, terms=np.where(seen[:, None], swings.terms, filled), errors=errors)


def unwrapped(signal: Array, radians: float | None) -> Array:
    """Remove the jumps of an encoder that swings about its zero, and so reads 1°, 0°, 359°."""
    span = float(np.ptp(signal))
    jumps = np.abs(np.diff(signal))
    for turn in (2 * np.pi / radians,) if radians else (360.0, 2 * np.pi):
        across = jumps > turn / 2
        if 0.9 * turn < span <= turn and across.any() and np.median(jumps[across]) > 0.85 * turn:
            return np.unwrap(signal, period=turn)
    return signal
