"""The pulses in a sampled voltage, by a Schmitt trigger that follows their height."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ..series import Array, running_median, white_noise

Samples = NDArray[np.floating[Any]]

FEWEST = 12  # pulses
# The trigger's two levels, as shares of the way from the low level to the high one.
_FIRE = 0.65
_REARM = 0.35
# A magnetic pickup's pulses fade as the shaft slows. These are shares of their full height.
_FAINTEST = 0.15  # Anything lower is hum.
_FADED = 0.75  # Anything lower may be noise or hum, and is checked for both.
_NOISE_SPAN = 11  # Noise alone does not span this many standard deviations.
_MEMORY = 40  # pulses over which the levels are held
_REGULAR = 0.85  # the share of intervals that must be like their neighbours
_FEWEST_SAMPLES = 2.6  # from pulse to pulse; with nearly two, a faster train could be aliased
_PHASES = np.arange(24) / 24
_RINGING = (0.001, 0.004)  # s; a click may ring for this long


@dataclass(frozen=True, eq=False)
class Pulses:
    places: Array  # of the rising edges, in samples from the first
    narrow: bool  # so narrow that some may fall between two samples

    @property
    def regular(self) -> bool:
        """Whether they come as a shaft's do, and not as noise does."""
        if len(self.places) < FEWEST:
            return False
        steps = np.diff(self.places)
        if np.quantile(np.convolve(steps, [0.25] * 4, "valid"), 0.02) < _FEWEST_SAMPLES:
            return False
        usual = running_median(np.maximum(steps[1:], steps[:-1]), 9, "nearest")
        # Marks may be unevenly spaced, and a contact may bounce once.
        kept = steps[1:] > 0.1 * usual
        ratio = steps[1:][kept] / usual[kept]
        in_bursts = np.count_nonzero(ratio > 7) > 3 + 0.005 * len(ratio)  # as a click rings
        return bool(
            not in_bursts
            and kept.mean() > 0.4
            and np.mean((ratio > 0.6) & (ratio < 1.3)) > _REGULAR
        )


def find_pulses(voltage: Samples) -> Pulses:
    """Find the rising edges in a voltage whose levels may drift or fade.

    A first pass with fixed levels gives the pulses' spacing. The second follows their height.
    """
    highs, lows = _extremes(voltage, max(2, len(voltage) // 200))
    # The levels come from blocks, so that neither a stray spike nor a long standstill sets them.
    high, low = float(np.quantile(highs, 0.97)), float(np.quantile(lows, 0.03))
    first = _trigger(voltage, *(low + share * (high - low) for share in (_FIRE, _REARM)))
    if len(first.places) < 3:
        return first
    size = max(2, int(np.median(np.diff(first.places)) * _MEMORY / 8))
    highs, lows = _extremes(voltage, size)
    highs = maximum_filter1d(highs, 8).clip(None, high)
    lows = minimum_filter1d(lows, 8).clip(low, None)
    middle = (highs + lows) / 2
    height = highs - lows
    share = height / (high - low)
    # Where the pulses are fastest they pass for noise, so the quietest stretch tells its level.
    noise = min(white_noise(part[:4000].astype(float)) for part in np.array_split(voltage, 10))
    height[(share < _FAINTEST) | ((share < _FADED) & (height < _NOISE_SPAN * noise))] = np.inf
    fire, rearm = (
        np.repeat(middle + (level - 0.5) * height, size)[: len(voltage)]
        for level in (_FIRE, _REARM)
    )
    found = _trigger(voltage, fire, rearm)
    if len(found.places) < FEWEST:
        return found
    # A pickup fades only as the shaft slows. What is faint and yet quick is hum, at a standstill.
    own = share[(found.places // size).astype(int)]
    steps = running_median(np.gradient(found.places), 5, "nearest")
    quickest = np.quantile(np.diff(first.places), 0.1)
    return replace(found, places=found.places[(own > _FADED) | (2 * own * steps > quickest)])


def pulses_in_recording(samples: Samples, rate: float) -> Pulses | None:
    """Return the pulses if this is a tachometer's signal or a row of clicks, and not a tone."""
    pulses = find_pulses(samples)
    middle = np.median(samples[:: 1 + len(samples) // 100_000])
    for ringing in _RINGING:  # The envelope of a ringing click is one pulse.
        if not pulses.regular:
            rectified = maximum_filter1d(np.abs(samples - middle), 1 + int(ringing * rate))
            pulses = find_pulses(rectified)
    if not pulses.regular:
        return None
    # A tone may trigger on any of its harmonics. It never rests, as pulses do for much of a cycle.
    stride = 1 + len(pulses.places) // 2000
    starts = pulses.places[:-1:stride, None]
    lengths = np.diff(pulses.places)[::stride, None]
    cycles = samples[np.ceil(starts + lengths * _PHASES).astype(int)]
    height = np.ptp(cycles, axis=1) + 1e-30
    mean = cycles.mean(axis=0)
    flat = np.mean(np.abs(np.diff(mean)) < 0.035 * np.ptp(mean)) > 0.45
    silent_late = np.median(cycles[:, 14:22].std(axis=1) / height) < 0.05
    return pulses if silent_late or (flat and np.ptp(mean) > 0.5 * np.median(height)) else None


def _extremes(voltage: Samples, size: int) -> tuple[Samples, Samples]:
    starts = np.arange(0, len(voltage), size)
    return np.maximum.reduceat(voltage, starts), np.minimum.reduceat(voltage, starts)


def _trigger(voltage: Samples, fire: Samples | float, rearm: Samples | float) -> Pulses:
    """Find where the voltage rises past `fire`, having been below `rearm` since it last did."""
    above, below = voltage > fire, voltage < rearm
    rises, falls = (1 + np.flatnonzero(each[1:] & ~each[:-1]) for each in (above, below))
    if below[0]:
        falls = np.append(0, falls)
    rises = rises[np.diff(np.searchsorted(falls, rises), prepend=0) > 0]
    level = fire if isinstance(fire, float) else fire[rises]
    before, after = voltage[rises - 1].astype(float), voltage[rises].astype(float)
    part = np.clip((after - level) / np.maximum(after - before, 1e-300), 0, 1)
    # A pulse is brief if it is high for only one sample, or low for only one.
    brief = below[np.minimum(rises + 1, len(above) - 1)] | above[np.maximum(rises - 2, 0)]
    instant = below[rises - 1]
    return Pulses(rises - part, bool(len(rises) and np.mean(brief & instant) > 0.1))
