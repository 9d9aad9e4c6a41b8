"""The exact solution of x' = Ax + Bu at the nodes of a step, for inputs u that are polynomials.

The base step is short enough for the exponential's Taylor series. A step of level L is 2^L times
as long, and comes from the one below by squaring, so a stiff link sets no limit to its length.
States are rows, so the matrices here are transposed.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from .steps import COUNT, NODES, Array, basis

_TERMS = 36  # 6³⁶/36! is 3e-14
_POWERS = np.arange(_TERMS)
_FACTORIALS = np.array([math.factorial(k) for k in range(_TERMS)], float)
_SERIES = NODES[:, None] ** _POWERS / _FACTORIALS


def _moments() -> Array:
    """Return ∫ (1 − s)^k / k! · L(s) ds over [0, 1] for each node's polynomial L: (16, terms)."""
    points, weights = np.polynomial.legendre.leggauss(32)
    points = (points + 1) / 2
    return basis(points).T @ (weights[:, None] / 2 * (1 - points[:, None]) ** _POWERS) / _FACTORIALS


_MOMENTS = _moments()
_FIRST_HALF, _SECOND_HALF = basis(NODES / 2).T, basis(0.5 + NODES / 2).T
_UP_TO_NODE = basis(np.outer(NODES, NODES)).transpose(0, 2, 1)


@dataclass
class _Level:
    """The matrices for one length of step, for n states and k inputs."""

    free: Array  # (16, n, n): from the state at the start to that at each node
    partial: Array  # (16, 16, k·n): from inputs at nodes spread between the start and each node
    forced: Array  # (16, 16·k, n): from inputs at the step's own nodes
    strides: list[Array] = field(default_factory=list)  # across 1, 2, 4, … steps

    def stride(self, doublings: int) -> Array:
        """Return the matrix that carries the state across 2**doublings steps."""
        while len(self.strides) <= doublings:
            self.strides.append(self.strides[-1] @ self.strides[-1])
        return self.strides[doublings]


class Transition:
    """The matrices that advance one linear system by a step. Each level is built when needed."""

    def __init__(self, system: Array, inputs: Array, base: float) -> None:
        self._step = np.ascontiguousarray(system.T) * base
        self._inputs = inputs.T * base
        self._levels: dict[int, _Level] = {}
        # For a large system, this many steps are cheaper to take without building the matrices.
        self._unaided = len(system) // 4 if len(system) > 24 else 0
        self.work = 0.0  # multiplications spent on matrices, and not yet accounted for

    @property
    def floats(self) -> int:
        """Roughly how many numbers it keeps."""
        size = len(self._step)
        inputs = len(self._inputs)
        return size * (size + len(self._levels) * COUNT * (2 * size + 2 * COUNT * inputs))

    def free(self, state: Array, level: int, count: int) -> Array:
        """Return the states on `count` steps in a row with no input, as (16, count, n)."""
        if level == 0 and count <= self._unaided and not self._levels:
            self._unaided -= count
            return self._by_series(state, count)
        matrices = self._level(level)
        starts = np.empty((count, len(state)))
        starts[0] = state
        for doublings in range((count - 1).bit_length()):
            known = 2**doublings  # Each pass doubles the number of steps whose start is known.
            stride = matrices.stride(doublings)
            starts[known : 2 * known] = starts[: min(known, count - known)] @ stride
        return starts @ matrices.free

    def forced(self, state: Array, level: int, inputs: Array) -> Array:
        """Return the states on steps in a row under `inputs`, which is (16, count, k)."""
        matrices = self._level(level)
        count = inputs.shape[1]
        own = inputs.transpose(1, 0, 2).reshape(count, -1) @ matrices.forced
        # `own` is each step's response to its own inputs. A parallel prefix sum carries the end of
        # each into the starts of all later steps.
        starts = np.vstack([state, own[-1, :-1]])
        for doublings in range((count - 1).bit_length()):
            starts[2**doublings :] += starts[: -(2**doublings)] @ matrices.stride(doublings)
        return starts @ matrices.free + own

    def response(self, level: int, states: list[int]) -> Array:
        """Return how some states at one step's nodes follow its inputs: (16·len(states), 16·k)."""
        chosen = self._level(level).forced[:, :, states]
        return chosen.transpose(0, 2, 1).reshape(COUNT * len(states), -1)

    def _by_series(self, state: Array, count: int) -> Array:
        """Return the states on `count` steps, by summing the Taylor series for the state itself.

        That is cheaper than building the matrices, for a large drive whose next event is near.
        """
        nodes = np.empty((COUNT, count, len(state)))
        terms = np.empty((_TERMS, len(state)))
        rows = list(terms)
        for step in range(count):
            terms[0] = state
            for row, following in pairwise(rows):
                np.dot(row, self._step, out=following)
            nodes[:, step] = _SERIES @ terms
            state = nodes[-1, step]
        self.work += 8 * count * _TERMS * len(state) ** 2
        return nodes

    def _level(self, level: int) -> _Level:
        if level not in self._levels:
            free, partial = self._doubled(level) if level > 0 else self._summed(2.0**level)
            size = len(self._step)
            forced = (_UP_TO_NODE @ partial).reshape(COUNT, -1, size)
            self._levels[level] = _Level(free, partial, forced, [free[-1]])
            self.work += _TERMS * size**3
        return self._levels[level]

    def _summed(self, scale: float) -> tuple[Array, Array]:
        """Return the free and forced matrices of a step of this scale, by the Taylor series."""
        size = len(self._step)
        powers = np.empty((_TERMS, size, size))
        powers[0] = np.eye(size)
        known = 1
        leap = self._step * scale  # always the step's matrix to the power `known`
        while known < _TERMS:
            more = min(known, _TERMS - known)
            np.matmul(powers[:more], leap, out=powers[known : known + more])
            leap = leap @ leap
            known += more
        free = (_SERIES @ powers.reshape(_TERMS, -1)).reshape(COUNT, size, size)
        if not len(self._inputs):
            return free, np.empty((COUNT, COUNT, 0))
        driven = (scale * self._inputs @ powers).reshape(_TERMS, -1)
        return free, (NODES[:, None, None] ** (_POWERS + 1) * _MOMENTS) @ driven

    def _doubled(self, level: int) -> tuple[Array, Array]:
        """Return the free and forced matrices of a step as those of two half steps in a row."""
        half = self._level(level - 1)
        first = (_FIRST_HALF @ half.partial).reshape(COUNT, -1, len(self._step)) @ half.free
        partial = first.reshape(half.partial.shape) + _SECOND_HALF @ half.partial
        return half.free @ half.free, partial
