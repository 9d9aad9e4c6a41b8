"""Signals as polynomials on each time step.

A signal is held as its values at 16 Gauss–Lobatto nodes, along the first axis of an array. Roots
and peaks come from its Bernstein form, whose coefficients enclose it, so none can hide between
samples (Lane and Riesenfeld, BIT 21, 1981).
"""

import math

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Array = NDArray[np.float64]

COUNT = 16
RADIANS = 6.0  # One step follows this much of a sine to about 1e-10.
_DEGREE = COUNT - 1
_ORDERS = np.arange(COUNT)
_TOP = legendre.Legendre.basis(_DEGREE)
_POINTS = np.concatenate([[-1.0], np.sort(_TOP.deriv().roots().real), [1.0]])
NODES: Array = (_POINTS + 1) / 2
WEIGHTS: Array = 1 / (COUNT * _DEGREE * _TOP(_POINTS) ** 2)
_BINOMIAL = np.array([math.comb(_DEGREE, k) for k in range(COUNT)], float)
_PARTS = 8
_PART_NUMBERS = np.arange(_PARTS)[:, None]


def _chebyshev(points: Array) -> Array:
    return np.cos(np.arccos(2 * points - 1)[..., None] * _ORDERS)


def _splitter() -> Array:
    """Return the matrix from Bernstein coefficients to those of eight equal parts of the step.

    It is made by de Casteljau's halving.
    """
    left = np.array([[math.comb(i, j) / 2**i for j in range(COUNT)] for i in range(COUNT)])
    parts = [np.eye(COUNT)]
    while len(parts) < _PARTS:
        parts = [half @ part for part in parts for half in (left, left[::-1, ::-1])]
    return np.stack(parts, axis=1).reshape(COUNT * _PARTS, COUNT)


_TO_CHEBYSHEV = np.linalg.inv(_chebyshev(NODES))
_TO_BERNSTEIN = np.linalg.inv(
    _BINOMIAL * NODES[:, None] ** _ORDERS * (1 - NODES[:, None]) ** _ORDERS[::-1]
)
_TO_BERNSTEIN[[0, -1]] = np.eye(COUNT)[[0, -1]]
_SPLIT = _splitter()


def basis(points: Array) -> Array:
    """Return the weights of the nodes' values at `points` in [0, 1], as (..., 16)."""
    return _chebyshev(points) @ _TO_CHEBYSHEV


def shortened(values: Array, share: float) -> Array:
    """Return the same signals on the first `share` of their step, as (16, signals)."""
    return values[0] + basis(NODES * share) @ (values - values[0])


def roughness(values: Array) -> Array:
    """Return the size of the two highest terms, which is more than the polynomial leaves out."""
    terms = _TO_CHEBYSHEV[-2:] @ values.reshape(COUNT, -1)
    return np.abs(terms).sum(axis=0).reshape(values.shape[1:])


def _split(pieces: Array) -> Array:
    """Split each piece into eight, from (16, n) to (16, 8n).

    Part p of piece i is column p·n + i.
    """
    return (_SPLIT @ pieces).reshape(COUNT, -1)


def first_negative(values: Array) -> tuple[int, float] | None:
    """Return the step, and the share of it, at which any of the signals first goes below zero.

    `values` is (16, steps, signals).
    """
    # A piece with no negative coefficient cannot go below zero, and is dropped. The rest are split
    # again and again, until the earliest one that ends below zero falls steadily.
    pieces = _TO_BERNSTEIN @ values.reshape(COUNT, -1)
    (kept,) = (pieces.min(axis=0) < 0).nonzero()
    starts = (kept // max(1, values.shape[2])).astype(float)
    width = 1.0
    while kept.size:
        pieces = pieces[:, kept]
        crossed = starts[np.minimum(pieces[0], pieces[-1]) < 0]
        if crossed.size:
            early = starts <= crossed.min()
            pieces = pieces[:, early]
            starts = starts[early]
            if width < 1e-9 or (pieces[1:] <= pieces[:-1]).all() or pieces[0].min() < 0:
                break
        elif width < 1e-9:
            return None
        count = len(starts)
        width /= _PARTS
        pieces = _split(pieces)
        (kept,) = (pieces.min(axis=0) < 0).nonzero()
        starts = starts[kept % count] + kept // count * width
    else:
        return None
    return min(
        (int(start), start % 1 + width * _root(piece))
        for start, piece in zip(starts.tolist(), pieces.T, strict=True)
        if min(piece[0], piece[-1]) < 0
    )


def _root(piece: Array) -> float:
    """Find where a polynomial that ends below zero crosses zero, by the Illinois method."""
    terms: list[float] = (piece * _BINOMIAL).tolist()
    low = 0.0
    high = 1.0
    above = terms[0]
    below = terms[-1]
    side = 0  # which end moved last: 1 for the low one, and −1 for the high one
    if above <= 0:
        return 0.0
    enough = 1e-14 * above
    for _ in range(100):
        x = low + (high - low) * above / (above - below)
        # Horner's rule, begun from the nearer end so that the ratio is at most 1.
        near, far, ordered = (x, 1 - x, terms[::-1]) if x < 0.5 else (1 - x, x, terms)
        value = 0.0
        ratio = near / far
        for term in ordered:
            value = value * ratio + term
        value *= far**_DEGREE
        if abs(value) <= enough or high - low <= 1e-14 * high:
            break
        # If the same end moves twice, the value at the other end is halved, to draw x towards it.
        if value > 0:
            low = x
            above = value
            if side > 0:
                below /= 2
            side = 1
        else:
            high = x
            below = value
            if side < 0:
                above /= 2
            side = -1
    return x


class RunningMaximum:
    """The highest value that each of some signals has had, to 1e-9 of its size, and when first."""

    def __init__(self, signals: int) -> None:
        self.value = np.full(signals, -np.inf)
        self.time = np.zeros(signals)

    def add(self, starts: Array, widths: Array, values: Array) -> int:
        """Take in more steps, and return the number of pieces that had to be split.

        `values` is (16, steps, signals).
        """
        signals = values.shape[2]
        tops = values.max(axis=0)
        slack = 1e-9 * np.abs(tops).max(axis=0)
        best = np.maximum(self.value, tops.max(axis=0))
        pieces = _TO_BERNSTEIN @ values.reshape(COUNT, -1)
        step, signal = (pieces.max(axis=0).reshape(-1, signals) >= best - 2 * slack).nonzero()
        pieces = pieces[:, step * signals + signal]
        starts = starts[step]
        widths = widths[step]
        splits = 0
        found = []  # the higher end of each piece: its signal, value and time
        # A piece is split while its largest coefficient, `hull`, allows a peak above its ends that
        # could rival the best value so far.
        for _ in range(9):
            ends = np.maximum(pieces[0], pieces[-1])
            hull = pieces.max(axis=0)
            np.maximum.at(best, signal, ends)
            margin = slack[signal]
            rivals = hull >= best[signal] - 2 * margin
            times = starts + widths * (pieces[-1] > pieces[0] + margin)
            found.append((signal[rivals], ends[rivals], times[rivals]))
            (kept,) = (rivals & (hull > ends + margin)).nonzero()
            if not kept.size:
                break
            splits += kept.size
            pieces = _split(pieces[:, kept])
            widths = widths[kept] / _PARTS
            starts = (starts[kept] + widths * _PART_NUMBERS).ravel()
            signal = np.concatenate([signal[kept]] * _PARTS)
            widths = np.concatenate([widths] * _PARTS)
        signal, ends, times = map(np.concatenate, zip(*found, strict=True))
        # Where a signal has a new maximum, its time is that of the first peak that is as high.
        level = (ends >= (best - 4 * slack)[signal]) & (best > self.value + 4 * slack)[signal]
        self.time[signal[level]] = np.inf
        np.minimum.at(self.time, signal[level], times[level])
        self.value = best
        return splits
