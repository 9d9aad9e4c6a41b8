"""Decide which mass goes on which seat, so that the least unbalance is left.

This is a quadratic assignment problem. For a few masses it is solved exactly. For more, the search
makes the best swap, or the best two swaps at once, until none helps, and then starts afresh nearby.
"""

from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from ..frames import Array

Indices = NDArray[np.intp]
MOST_EXACT = 12
_MOST_SWAPS = 4000  # At most this many swaps are paired with each other in one step.
_EFFORT = 400_000  # The search ends after trying this many swaps. A time limit would not repeat.


@dataclass(frozen=True)
class Arrangement:
    """Seat i takes mass `order[i]`. If it is `proven`, no other order leaves less."""

    order: tuple[int, ...]
    proven: bool


def arrange(masses: Array, levers: Array, rest: Array) -> Arrangement:
    """Find the order with the least |`rest` + masses[order] @ `levers`|.

    `levers` (n, k) is what a unit mass on each seat adds, and `rest` (k,) is all else. The given
    order is kept unless another is better.
    """
    given = np.arange(len(masses))
    if np.ptp(masses) == 0:
        return Arrangement(tuple(given.tolist()), True)
    proven = len(masses) <= MOST_EXACT
    optimiser = exact_order if proven else searched_order
    order = optimiser(masses, levers, rest)
    before, after = (np.linalg.norm(rest + masses[each] @ levers) for each in (given, order))
    better = after < before - 1e-13 * np.abs(masses @ np.abs(levers)).max()
    return Arrangement(tuple((order if better else given).tolist()), proven)


def exact_order(masses: Array, levers: Array, rest: Array) -> Indices:
    """Find the best order for certain.

    The masses are split into two halves in every way. For each order of the first half, a k-d tree
    finds the order of the second half that cancels it best.
    """
    from scipy.spatial import KDTree

    count = len(masses)
    half = count // 2
    firsts, seconds = (np.array(list(permutations(range(n)))) for n in (half, count - half))
    least = np.inf
    best = np.arange(count)
    for chosen in combinations(range(count), half):
        left = np.array(chosen)[firsts]
        right = np.delete(np.arange(count), chosen)[seconds]
        tree = KDTree(masses[right] @ levers[half:], balanced_tree=False)
        gaps, partners = tree.query(
            -rest - masses[left] @ levers[:half], distance_upper_bound=least
        )
        if (gap := gaps.min()) < least:
            least = gap
            best = np.r_[left[gaps.argmin()], right[partners[gaps.argmin()]]]
    return best


def searched_order(masses: Array, levers: Array, rest: Array) -> Indices:
    """Find a good order by swaps. When no swap helps, three random ones start the search again."""
    random = np.random.default_rng(0)
    swaps = np.column_stack(np.triu_indices(len(masses), 1))
    best = order = np.arange(len(masses))
    least = np.inf
    effort = 0
    while effort < _EFFORT:
        some = swaps
        if len(swaps) > _MOST_SWAPS:
            some = swaps[random.choice(len(swaps), _MOST_SWAPS, replace=False)]
        effort += max(len(some), 400)  # Even a round with few swaps has a fixed cost.
        residual = rest + masses[order] @ levers
        if (size := float(np.linalg.norm(residual))) < least:
            least = size
            best = order
        moves = _best_moves(masses[order], levers, residual, some)
        if moves is None:
            order = best
            moves = swaps[random.integers(len(swaps), size=3)]
        order = order.copy()
        for i, j in moves:
            order[[i, j]] = order[[j, i]]
    return best


def _best_moves(masses: Array, levers: Array, left: Array, swaps: Indices) -> Indices | None:
    """Find the swap, or the two swaps on different seats, that most reduce `left`.

    `left` is the unbalance that remains. The result is None if no swap reduces it.
    """
    from scipy.spatial import KDTree

    i, j = swaps.T
    changes = (masses[j] - masses[i])[:, None] * (levers[i] - levers[j])
    singles = np.linalg.norm(left + changes, axis=1)
    size = np.linalg.norm(left) * (1 - 1e-9)
    tree = KDTree(changes, balanced_tree=False)
    doubles, partners = tree.query(-left - changes, distance_upper_bound=min(size, singles.min()))
    partners = np.minimum(partners, len(swaps) - 1)  # where there is none, `doubles` is infinite
    doubles[(swaps[:, :, None] == swaps[partners][:, None, :]).any(axis=(1, 2))] = np.inf
    if doubles.min() < min(size, singles.min()):
        return swaps[[doubles.argmin(), partners[doubles.argmin()]]]
    return swaps[[singles.argmin()]] if singles.min() < size else None
