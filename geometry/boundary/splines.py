"""B-spline basis functions at many parameters at once."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inertia.frames import Array


@dataclass(frozen=True)
class Basis:
    """The basis functions of one spline. A periodic spline must have been unrolled first."""

    sequence: Array  # the knots, each as often as it counts
    degree: int
    periodic: bool

    @property
    def _range(self) -> tuple[float, float]:
        return self.sequence[self.degree], self.sequence[-self.degree - 1]

    def cuts(self, start: float, end: float) -> Array:
        """Returns `start`, the knots that lie between, and `end`."""
        first, last = self._range
        knots = self.sequence[self.degree : -self.degree]
        knots = np.concatenate([knots[:1], knots[1:][knots[1:] > knots[:-1]]])  # each only once
        if self.periodic:
            # The knots are repeated over three periods, from the one that holds `start`.
            turn = math.floor((start - first) / (last - first))
            knots = (knots[:-1] + (last - first) * np.arange(turn, turn + 3)[:, None]).ravel()
        else:
            knots = knots[1:-1]
        near = 1e-10 * (end - start)
        return np.concatenate(
            [[start], knots[(start + near < knots) & (knots < end - near)], [end]]
        )

    def at(self, t: Array) -> tuple[NDArray[np.intp], Array, Array]:
        """Evaluates the basis functions by the rule of Cox and de Boor.

        Each row of `t` (n, m) must lie between two neighbouring knots. There, only k = degree + 1
        of the functions are not zero. It returns the indices of their poles (n, k), their values
        (k, n, m), and their derivatives (k, n, m).
        """
        degree = self.degree
        first, last = self._range
        middle = t[:, t.shape[1] // 2]
        if self.periodic:
            turns = (last - first) * np.floor((middle - first) / (last - first))
            t = t - turns[:, None]
            middle = middle - turns
        # A row's cell is the index of the first knot above it, kept within the spline's range.
        ends = np.searchsorted(self.sequence, first, "right"), np.searchsorted(self.sequence, last)
        cell = np.minimum(
            np.maximum(np.searchsorted(self.sequence, middle, "right"), ends[0]), ends[1]
        )
        knots = self.sequence[cell + np.arange(-degree, degree)[:, None]][..., None]
        offsets = knots - t
        values = np.ones((1, *t.shape))
        for order in range(1, degree + 1):
            below = slice(degree - order, degree)
            above = slice(degree, degree + order)
            shares = values / (knots[above] - knots[below])
            values = np.zeros((order + 1, *t.shape))
            np.multiply(offsets[above], shares, out=values[:-1])
            values[1:] -= offsets[below] * shares
        slopes = np.zeros_like(values)
        np.multiply(shares, degree, out=slopes[1:])
        slopes[:-1] -= slopes[1:].copy()
        return cell[:, None] + np.arange(-degree - 1, 0), values, slopes


def numbers(array: Any) -> Array:
    """Returns the numbers of one of the kernel's arrays."""
    # Iterating over an OCP array ends in a C++ exception, which costs far more than indexing.
    return np.array(list(map(array.Value, range(array.Lower(), array.Upper() + 1))))
