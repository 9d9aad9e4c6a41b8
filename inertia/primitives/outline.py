"""The checks on a polygon's outline."""

from collections.abc import Iterator

import numpy as np

from ..frames import Array
from ..rules import LARGEST, SMALLEST, Rule
from .moments import Points, polygon

MOST_POINTS = 1000


def corners(points: Points) -> list[tuple[float, float]]:
    """The outline less repeated points, such as a last one that closes it."""
    pairs = zip(points, [*points[1:], points[0]], strict=True)
    return [point for point, following in pairs if np.hypot(*np.subtract(point, following)) > 1e-10]


def outline_rules(points: Points) -> Iterator[Rule]:
    yield Rule(3 <= len(points) <= MOST_POINTS, "points", f"must be 3 to {MOST_POINTS} corners")
    if any(np.ndim(value) for point in points for value in point):
        return  # an array of designs, whose model answers for the outline
    yield Rule(np.abs(points).max() <= LARGEST, "points", "must lie within {}", LARGEST)
    yield Rule(
        not _meets_itself(np.array(corners(points)).reshape(-1, 2)),
        "points",
        "the outline must not cross or touch itself",
    )
    yield Rule(polygon(points, (0, 0))[0] > SMALLEST**2, "points", "must enclose an area")


def _meets_itself(start: Array) -> bool:
    """Whether two edges that are not neighbours have a point in common."""
    end = np.roll(start, -1, axis=0)
    i, j = np.triu_indices(len(start), 2)
    apart = j - i < len(start) - 1
    a, b, c, d = start[i[apart]], end[i[apart]], start[j[apart]], end[j[apart]]

    def side(p: Array, q: Array, r: Array) -> Array:
        return np.sign((q - p)[:, 0] * (r - p)[:, 1] - (q - p)[:, 1] * (r - p)[:, 0])

    straddle = (side(a, b, c) * side(a, b, d) <= 0) & (side(c, d, a) * side(c, d, b) <= 0)
    near = (np.minimum(a, b) <= np.maximum(c, d)) & (np.minimum(c, d) <= np.maximum(a, b))
    return bool((straddle & near.all(axis=1)).any())
