"""Time the lines in a shaft's sound finely, on the waveform itself.

A line is a tone at a whole multiple, or order, of the shaft's frequency. The spectrogram gives that
frequency only roughly. So the sound is demodulated: multiplied by a wave that has the line's rough
phase. What is left turns slowly, at the difference between the true and the rough frequency.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d
from scipy.signal import savgol_filter

from ..series import Array, Mask, spread
from .pulses import Samples

_MOST_LINES = 8
_BLOCKS = 64  # In each window, the demodulated sound is averaged into this many blocks.
_HOP = _BLOCKS // 2  # blocks from one window to the next
_FEWEST_CYCLES = 8  # To tell two lines apart, a window must hold this many of their beats.
_MOST_CYCLES = 400  # With more cycles in a window, the rough frequency would miss the line's peak.
_SEARCH = 0.02  # The search reaches this share of the rough frequency on either side of it.
_TRIALS = 41  # frequencies that are tried within the search


@dataclass(frozen=True)
class Timing:
    """Which lines to time, in windows of what length in s, and how far from the rough frequency."""

    orders: tuple[int, ...]
    window: float
    search: float


def plan_timing(orders: list[int], top: float, window: float) -> Timing:
    """Choose among the `orders`, clearest first, of a shaft that turns `top` times a second.

    `window` is the time that one point should stand for. It is lengthened if that is too short to
    part any of the clearest lines from its neighbours.
    """
    gaps = {n: min(abs(n - other) for other in [0, *orders] if other != n) for n in orders}
    shortest = {n: _FEWEST_CYCLES / (gaps[n] * top) for n in orders}
    longest = {n: _MOST_CYCLES / (n * top) for n in orders}
    window = max(window, min(shortest[n] for n in orders[:2]))
    window = min(window, *(longest[n] for n in orders[:2]))
    suited = [n for n in orders if shortest[n] / 2 < window < 1.5 * longest[n]][:_MOST_LINES]
    chosen = suited or orders[:1]
    # Low lines are broad, so their rough frequency is rougher. But no neighbour may be reached.
    wanted = max(_SEARCH, 0.8 / (max(chosen) * top * window))
    search = min(wanted, *(0.6 * gaps[n] / n for n in chosen))
    return Timing(tuple(chosen), window, search)


def follow_lines(
    sound: Samples, rate: float, time: Array, frequency: Array, timing: Timing
) -> tuple[Array, Array]:
    """Refine a shaft's rough `frequency`, and return the times and frequencies that were found.

    Each of three passes tries frequencies around those found so far, and keeps the one that all the
    lines support best. Windows in which the lines are lost in the noise are left out.
    """
    size = max(1, int(timing.window * rate / _BLOCKS))
    first, last = int(time[0] * rate) // size, int(time[-1] * rate) // size
    blocks = sound[first * size : last * size].reshape(-1, size)
    if len(blocks) < 4 * _BLOCKS:
        return time[:0], time[:0]
    clock = (first * size + np.arange(blocks.size)) / rate
    since = (np.arange(_BLOCKS) - (_BLOCKS - 1) / 2) * size / rate
    middles = clock[0] + (np.arange(0, len(blocks) - _BLOCKS + 1, _HOP) + _HOP) * size / rate
    guess = np.interp(middles, time, frequency)
    for reach in (timing.search, timing.search / 2, timing.search / 2):
        phase = math.tau * np.cumsum(np.interp(clock, *_extended(middles, guess))) / rate
        trials = np.linspace(-reach, reach, _TRIALS)
        evidence = np.zeros((len(middles), _TRIALS))
        for order in timing.orders:
            evidence += _evidence(blocks, order * phase, np.outer(order * guess, trials), since)
        best = evidence.argmax(axis=1).clip(1, _TRIALS - 2)
        # A parabola through the best trial and its neighbours gives the peak between them.
        low, mid, high = (evidence[np.arange(len(best)), best + step] for step in (-1, 0, 1))
        shift = (high - low) / np.maximum(2 * (2 * mid - low - high), 1e-12)
        kept = (np.abs(shift) <= 0.5) & (mid > 1.2 + 0.4 * len(timing.orders))
        found = guess * (1 + trials[best] + shift.clip(-1, 1) * (trials[1] - trials[0]))
        guess = savgol_filter(np.where(kept, found, guess), 5, 2)
    kept &= ~_at_a_corner(guess)
    return middles[kept], found[kept]


def _evidence(blocks: Samples, phase: Array, offsets: Array, since: Array) -> Array:
    """Rate how clearly one line lies at each of these `offsets` in Hz, in each window.

    `phase` is the line's expected phase at each sample. `since` has the times of a window's blocks.
    """
    wave = (phase % math.tau).astype(np.float32).reshape(blocks.shape)
    slow = (blocks * np.cos(wave)).sum(axis=1) - 1j * (blocks * np.sin(wave)).sum(axis=1)
    windows = sliding_window_view(slow, _BLOCKS)[::_HOP] * np.hanning(_BLOCKS + 2)[1:-1]
    noise = np.median(np.abs(np.fft.fft(windows)) ** 2, axis=1, keepdims=True) + 1e-30
    turns = np.multiply.outer(offsets, since)
    power = np.abs(np.einsum("wtk,wk->wt", np.exp(-1j * math.tau * turns), windows)) ** 2
    # By logarithms, so that one loud tone from elsewhere cannot outvote the other lines.
    return np.log1p(power / (4 * noise))


def _at_a_corner(frequency: Array) -> Mask:
    """Mark the windows that hold a switch-off, since they round its corner."""
    slope = (frequency[4:] - frequency[:-4]) / 4
    bend = np.pad(np.abs(frequency[4:] + frequency[:-4] - 2 * frequency[2:-2]), 2)
    sharp = bend > max(6 * spread(bend), float(np.quantile(np.abs(slope), 0.95)))
    return sharp & (bend > 0.55 * maximum_filter1d(bend, 7))


def _extended(time: Array, values: Array) -> tuple[Array, Array]:
    """Add one step at either end, in a straight line."""
    time, values = (np.pad(each, 1, "reflect", reflect_type="odd") for each in (time, values))
    return time, values
