"""Taking steady tones out of a sound: the mains' hum, and other machines in the room."""

import math

import numpy as np
from scipy.fft import rfft
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from ..series import Array, running_median
from .pulses import Samples

_MAINS = (50.0, 60.0)
_MAINS_DRIFT = 0.0015  # the share by which the mains' frequency may be off
_HIGHEST_HUM = 1300.0  # Hz; above it a machine's line is as likely to lie on a multiple by chance
_MOST_TONES = 20
_STILL_THERE = 0.05  # A tone lasts to the end if it has this share of its usual power there.
_CLEAR = 30  # A tone has at least this many times the power of the noise around it.
_BLOCKS = 40  # A tone's amplitude and phase are measured this many times a second.


def without_hum(sound: Samples, rate: float) -> tuple[Samples, list[float]]:
    """Return the sound without its steady tones, and their frequencies.

    Each tone's phasor is followed by a running median, which keeps the step where a motor's hum
    ends, and takes no notice of a line that sweeps past.
    """
    span = min(4.0, len(sound) / rate / 6)
    tones = _steady_tones(sound, rate, int(span * rate))
    size = max(1, int(rate / _BLOCKS))
    blocks = np.pad(sound, (0, -len(sound) % size)).reshape(-1, size)
    for tone in tones:
        turn = math.tau * tone / rate
        within = np.exp(-1j * turn * np.arange(size)).astype(np.complex64)
        across = np.exp(-1j * turn * size * np.arange(len(blocks)))
        phasor = (blocks @ within) * across * (2 / size)
        # Find the tone's exact frequency. Otherwise its phasor turns, and its median is too small.
        fine = np.fft.fftfreq(8 * len(phasor))
        near = np.abs(fine) < 0.6 * size / (span * rate)
        offset = fine[near][np.argmax(np.abs(np.fft.fft(phasor, len(fine)))[near])]
        spin = np.exp(-1j * math.tau * offset * np.arange(len(phasor)))
        width = int(span * rate / size)
        # A line a few hertz away is first smoothed out, or it would draw out the hum's end.
        real, imag = (
            running_median(gaussian_filter1d(part, width / 30), width)
            for part in ((phasor * spin).real, (phasor * spin).imag)
        )
        steady = ((real + 1j * imag) / (spin * across)).astype(np.complex64)
        blocks -= np.outer(steady, within.conj()).real
    return blocks.ravel()[: len(sound)], sorted(tones)


def _steady_tones(sound: Samples, rate: float, size: int) -> list[float]:
    """List the tones that sound all along, or for a while on a mains' multiple. Loudest first."""
    starts = np.linspace(0, len(sound) - size, min(60, 2 * len(sound) // size)).astype(int)
    window = np.hanning(size).astype(np.float32)
    power = np.abs(rfft([sound[start : start + size] * window for start in starts], 2 * size)) ** 2
    frequency = np.arange(power.shape[1]) * rate / (2 * size)
    always = np.quantile(power, 0.1, axis=0)
    awhile = np.sort(power, axis=0)[-2]
    # A machine may idle for nearly all of a recording, but it is silent at the end.
    last = sound[-(size // 4) :]
    at_end = 16 * np.abs(rfft(last * np.hanning(len(last)), 2 * size)) ** 2
    lasting = [row for row in _peaks(always) if at_end[row] > _STILL_THERE * always[row]]
    peaks = _peaks(awhile)
    step = rate / size / 4
    series = [[row for row in peaks if _on_mains(frequency[row], each, step)] for each in _MAINS]
    # A room has one mains, whose low multiples are the surest sign.
    humming = max(series, key=lambda rows: sum(1 / frequency[row] for row in rows))
    rows = sorted(lasting, key=lambda row: -always[row])[: _MOST_TONES // 2]
    rows += [row for row in humming if all(abs(row - other) > 2 for other in rows)]
    rows = sorted(rows, key=lambda row: -awhile[row])[:_MOST_TONES]
    return [float(frequency[row]) for row in rows if frequency[row] > _BLOCKS / 2]


def _peaks(power: Array) -> list[int]:
    floor = running_median(power, 61) + 1e-7 * power.max()
    return find_peaks(power, _CLEAR * floor, distance=6)[0].tolist()


def _on_mains(frequency: float, mains: float, resolution: float) -> bool:
    off = abs(frequency - mains * max(1, round(frequency / mains)))
    return frequency < _HIGHEST_HUM and off <= _MAINS_DRIFT * frequency + resolution
