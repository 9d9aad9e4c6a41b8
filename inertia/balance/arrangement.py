"""Which mass goes on which seat, so that the least unbalance is left.

This is a quadratic assignment problem. Few masses are solved exactly. For more, the search makes
the best swap, or the best two swaps at once, until none helps, and then starts afresh nearby.
"""

from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from ..frames import Array

Indices = NDArray[np.intp]
MOST_EXACT = 12
_MOST_SWAPS = 4000  # that are paired with each other in one step
_EFFORT = 400_000  # swaps tried in pairs before the search stops; not a time, so that it repeats


@dataclass(frozen=True)
class Arrangement:
    """Seat i takes mass `order[i]`. If it is `proven`, no other order leaves less."""

    order: tuple[int, ...]
    proven: bool


def arrange(masses: Array, levers: Array, rest: Array) -> Arrangement:
    """The order with the least |`rest` + masses[order] @ `levers`|.

    `levers` (n, k) is what a unit mass on each seat adds, and `rest` (k,) is all else. The given
    order is kept unless another is better.
    """
    given = np.arange(len(masses))
    if np.ptp(masses) == 0:
        return Arrangement(tuple(given.tolist()), True)
    proven = len(masses) <= MOST_EXACT
    order = (exact_order if proven else searched_order)(masses, levers, rest)
    before, after = (np.linalg.norm(rest + masses[each] @ levers) for each in (given, order))
    better = after < before - 1e-13 * np.abs(masses @ np.abs(levers)).max()
    return Arrangement(tuple((order if better else given).tolist()), proven)


def exact_order(masses: Array, levers: Array, rest: Array) -> Indices:
    """For each way to halve the masses, match every order of one half with the other's nearest."""
    from scipy.spatial import KDTree

    count, half = len(masses), len(masses) // 2
    firsts, seconds = (np.array(list(permutations(range(n)))) for n in (half, count - half))
    least, best = np.inf, np.arange(count)
    for chosen in combinations(range(count), half):
        left, right = np.array(chosen)[firsts], np.delete(np.arange(count), chosen)[seconds]
        tree = KDTree(masses[right] @ levers[half:], balanced_tree=False)
        gaps, partners = tree.query(
            -rest - masses[left] @ levers[:half], distance_upper_bound=least
        )
        if (gap := gaps.min()) < least:
            least, best = gap, np.r_[left[gaps.argmin()], right[partners[gaps.argmin()]]]
    return best


def searched_order(masses: Array, levers: Array, rest: Array) -> Indices:
    random = np.random.default_rng(0)
    swaps = np.column_stack(np.triu_indices(len(masses), 1))
    best = order = np.arange(len(masses))
    least, effort = np.inf, 0
    while effort < _EFFORT:
        some = swaps
        if len(swaps) > _MOST_SWAPS:
            some = swaps[random.choice(len(swaps), _MOST_SWAPS, replace=False)]
        effort += max(len(some), 400)
        left = rest + masses[order] @ levers
        if (size := float(np.linalg.norm(left))) < least:
            least, best = size, order
        moves = _best_moves(masses[order], levers, left, some)
        if moves is None:
            order, moves = best, swaps[random.integers(len(swaps), size=3)]
        order = order.copy()
        for i, j in moves:
            order[[i, j]] = order[[j, i]]
    return best


def _best_moves(masses: Array, levers: Array, left: Array, swaps: Indices) -> Indices | None:
    """The one swap, or two on different seats, that most reduces `left`; None if none does."""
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
