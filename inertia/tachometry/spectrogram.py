"""A sound on a logarithmic scale of frequency, where all of a shaft's lines move as one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.ndimage import percentile_filter
from scipy.signal import resample_poly

from ..series import Array
from .pulses import Samples

STEP = 0.0025  # in the logarithm of the frequency, from one row to the next
FRAMES = 400
LOWEST = 6.0  # Hz
_RANGE = 1e-6  # Less than this share of the loudest power is the window's leakage, or rounding.


@dataclass(frozen=True, eq=False)
class Spectrogram:
    time: Array  # (frames,)
    frequency: Array  # (rows,)
    power: Samples  # (frames, rows), of a tone
    clarity: Samples  # the power divided by the nearby noise

    def backwards(self, end: float) -> "Spectrogram":
        """Return the same with its times counted back from `end`, and in order of time again."""
        time = end - self.time[::-1]
        return Spectrogram(time, self.frequency, self.power[::-1], self.clarity[::-1])


def spectrogram(sound: Samples, rate: float) -> Spectrogram:
    """Make the spectrogram by octaves, each with the window in which a falling tone is sharpest."""
    duration = len(sound) / rate
    top = 0.4 * rate
    time = (np.arange(FRAMES) + 0.5) * duration / FRAMES
    frequency = np.exp(np.arange(math.log(LOWEST), math.log(top), STEP))
    power, noise = np.zeros((2, FRAMES, len(frequency)), np.float32)
    while top > LOWEST:
        rows = (frequency > top / 2) & (frequency <= top)
        # A line that falls over half the recording crosses one cell of this window's spectrum.
        size = max(16, int(rate * min(2 * math.sqrt(duration / top), duration / 8)))
        power[:, rows], noise[:, rows] = _octave(sound, time * rate, size, frequency[rows] / rate)
        sound = resample_poly(sound, 1, 2)
        rate /= 2
        top /= 2
    noise += _RANGE * np.maximum(power.max(axis=1, keepdims=True), 1e-3 * power.max()) + 1e-30
    return Spectrogram(time, frequency, power, power / noise)


def _octave(sound: Samples, centres: Array, size: int, wanted: Array) -> tuple[Samples, Samples]:
    """Return the power and the noise at the `wanted` frequencies, in cycles a sample."""
    window = np.kaiser(size, 8).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(sound, size), size)
    length = next_fast_len(3 * size)
    spectra = rfft(frames[(centres + size / 2).astype(int)] * (window / window.sum()), length)
    power = spectra.real**2 + spectra.imag**2
    coarse = np.pad(power[:, ::3], ((0, 0), (20, 20)), "reflect")
    floor = 2 * percentile_filter(coarse.ravel(), 40, 41).reshape(coarse.shape)[:, 20:-20]
    # Where a row spans several cells it takes the highest, so that no line falls between rows.
    edges = np.round(wanted * math.exp(-STEP / 2) * length).astype(int)
    rows = np.maximum.reduceat(power[:, : edges[-1] + 1], edges, axis=1)
    return rows, floor[:, edges // 3]
