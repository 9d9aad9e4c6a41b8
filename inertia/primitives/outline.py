"""The checks on an outline of lines and arcs."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..frames import Array
from ..rules import LARGEST, SMALLEST, Rule
from .arcs import along_arc
from .moments import Arcs, Points, polygon

MOST_POINTS = 1000
_SAME_POINT = 1e-10  # m
# The angle of each chord that stands for an arc. An outline that seems to meet itself is tried
# again with finer chords.
_CHORD = math.radians(6)


def edges(points: Points, arcs: Arcs = ()) -> list[tuple[tuple[float, float], float]]:
    """Return each corner with the angle of the edge that leaves it.

    Repeated points are left out, such as a last one that closes the outline.
    """
    rows = zip(points, [*points[1:], points[0]], arcs or [0.0] * len(points), strict=True)
    return [(point, arc) for point, end, arc in rows if math.dist(point, end) > _SAME_POINT]


def traced(
    points: Points, arcs: Arcs = (), chord: float = _CHORD
) -> tuple[Array, NDArray[np.intp]]:
    """Return the outline as a polygon (n, 2) with chords for arcs, and the edge of each chord."""
    kept = edges(points, arcs)
    starts = np.array([complex(*p) for p, _ in kept])
    angles = np.array([a for _, a in kept])
    chord = max(chord, np.abs(angles).sum() / MOST_POINTS)
    counts = np.maximum(np.ceil(np.abs(angles) / chord), 1).astype(int)
    edge = np.repeat(np.arange(len(kept)), counts)
    shares = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]) / counts[edge]
    places, _ = along_arc(starts[edge], np.roll(starts, -1)[edge], angles[edge], shares)
    return np.column_stack([places.real, places.imag]), edge


def is_single(points: Points, arcs: Arcs) -> bool:
    """Tell whether this is one outline, and not an array of designs that its model checks."""
    values = [*arcs, *(value for point in points for value in point)]
    return not any(isinstance(value, np.ndarray) and value.ndim for value in values)


def outline_rules(points: Points, arcs: Arcs = ()) -> Iterator[Rule]:
    """Yield the rules that make the points and arcs a closed outline that does not cross itself."""
    least = 2 if arcs else 3
    yield Rule(least <= len(points) <= MOST_POINTS, "points", f"must be 3 to {MOST_POINTS} corners")
    yield Rule(len(arcs) in (0, len(points)), "arcs", "must have one angle for each of the points")
    if not is_single(points, arcs):
        return
    yield Rule(np.abs(points).max() <= LARGEST, "points", "must lie within {}", LARGEST)
    yield Rule(all(abs(arc) < math.tau - 1e-6 for arc in arcs), "arcs", "must be under 360°")
    yield Rule(
        not _meets_itself(points, arcs, _CHORD) or not _meets_itself(points, arcs, _CHORD / 12),
        "points",
        "the outline must not cross or touch itself",
    )
    yield Rule(
        polygon(points, (0, 0), arcs=arcs)[0] > SMALLEST**2, "points", "must enclose an area"
    )


def _meets_itself(points: Points, arcs: Arcs, chord: float) -> bool:
    """Tell whether two edges that are not neighbours have a point in common.

    Neighbours are not tested, since the chords of two that end in a cusp may well cross.
    """
    if len(edges(points, arcs)) < 4:
        return False
    start, edge = traced(points, arcs, chord)
    end = np.roll(start, -1, axis=0)
    low, high = np.minimum(start, end), np.maximum(start, end)
    gap = edge - edge[:, None]
    near = (gap > 1) & (gap < edge[-1])
    for k in (0, 1):
        near &= (low[:, None, k] <= high[:, k]) & (low[:, k] <= high[:, None, k])
    i, j = np.nonzero(near)
    a, b, c, d = start[i], end[i], start[j], end[j]

    def side(p: Array, q: Array, r: Array) -> Array:
        """Return 1 where r lies to the left of the line from p to q, and −1 to its right."""
        return np.sign((q - p)[:, 0] * (r - p)[:, 1] - (q - p)[:, 1] * (r - p)[:, 0])

    return bool(((side(a, b, c) * side(a, b, d) <= 0) & (side(c, d, a) * side(c, d, b) <= 0)).any())
