"""Where a grid of circles about Z passes through a mesh.

Each circle has one of the grid's radii and one of its heights. All work is done on arrays.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...inertia.frames import Array

_PROBE = 0.7371  # rad; no part is likely to have an edge at just this angle
_BATCH = 20_000  # triangles that are cut at once, which bounds the memory


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells in the plane of r and z. The circle of a cell goes through its middle."""

    radial_edges: Array
    axial_edges: Array

    @property
    def radii(self) -> Array:
        return (self.radial_edges[1:] + self.radial_edges[:-1]) / 2

    @property
    def heights(self) -> Array:
        return (self.axial_edges[1:] + self.axial_edges[:-1]) / 2

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.radii), len(self.heights)


def cell_edges(low: float, high: float, steps: Iterable[float], count: int) -> Array:
    """Cut a range into about `count` cells, with an edge at each of the `steps` within it."""
    width = (high - low) / count
    edges = [low]
    for step in sorted(steps):
        if edges[-1] + width / 20 < step < high - width / 20:
            edges.append(step)
    decimals = 1 - math.floor(math.log10(width))  # so that the strips have round radii
    pieces = [np.array([*edges, high])]
    for start, end in pairwise([*edges, high]):
        even = np.linspace(start, end, math.ceil((end - start) / width) + 1)
        pieces.append(even[1:-1].round(decimals))
    return np.sort(np.concatenate(pieces))


@dataclass(frozen=True, eq=False)
class CircleCrossings:
    """The points at which circles pass through triangles, in order round each circle.

    Attributes:
        cell: The index of the circle in the flattened grid.
        angle: Anticlockwise from +Y, from −π to π.
        enters: Whether the circle goes into the material there, when followed anticlockwise.
        triangle: The index of the triangle.
    """

    cell: Any
    angle: Array
    enters: Any
    triangle: Any


def crossings(triangles: Array, grid: Grid) -> CircleCrossings:
    """Find every point at which a circle of the grid passes through one of the triangles."""
    batches = []
    for first in range(0, len(triangles), _BATCH):
        start, end, level, triangle = _chords(triangles[first : first + _BATCH], grid.heights)
        # The foot of a chord is its point nearest to the axis. On each side of the foot, the chord
        # crosses each circle at most once.
        direction = end - start
        foot = start + np.clip(-(start / direction).real, 0, 1) * direction
        foot = np.where((start / direction).real <= -1, end, foot)
        for far, outward in ((start, False), (end, True)):
            chord, ring = _between(np.abs(foot), np.abs(far), grid.radii)
            along = direction[chord] / np.abs(direction[chord])
            offset = (start[chord] / along).imag
            reach = np.sqrt(np.maximum(grid.radii[ring] ** 2 - offset**2, 0.0))
            point = along * ((reach if outward else -reach) + 1j * offset)
            cell = ring * len(grid.heights) + level[chord]
            # The material is on a chord's left, so a circle enters it where the chord runs out.
            enters = np.full(len(chord), outward)
            batches.append((cell, np.angle(point / 1j), enters, first + triangle[chord]))
    cell, angle, enters, triangle = map(np.concatenate, zip(*batches, strict=True))
    order = np.argsort(cell + angle / 8)  # by cell and then by angle, since |angle / 8| < 1/2
    return CircleCrossings(cell[order], angle[order], enters[order], triangle[order])


def inside(triangles: Array, grid: Grid) -> Any:
    """Tell for each cell whether one point of its circle lies within a closed mesh."""
    start, end, level, _ = _chords(triangles, grid.heights)
    start, end = (each * np.exp(-1j * _PROBE) for each in (start, end))
    met = (start.imag > 0) != (end.imag > 0)
    start, end = start[met], end[met]
    radius = start.real - start.imag * (end - start).real / (end - start).imag
    # The point is on the ray at the angle _PROBE. `radius` is where each chord crosses that ray.
    # A point is inside if the chords beyond it run anticlockwise once more than clockwise.
    steps = np.zeros((len(grid.radii) + 1, len(grid.heights)))
    np.add.at(steps, (np.searchsorted(grid.radii, radius), level[met]), np.sign((end - start).imag))
    return np.cumsum(steps[::-1], axis=0)[::-1][1:] > 0


def _chords(triangles: Array, heights: Array) -> tuple[Any, Any, Any, Any]:
    """Cut the triangles at each height.

    The result is each chord's start and end as x + iy, the index of its height, and that of its
    triangle. The material is on the left of a chord.
    """
    z = triangles[..., 2]
    triangle, level = _between(z.min(axis=1), z.max(axis=1), heights)
    flat = (triangles[..., :2] @ (1, 1j))[triangle]
    above = z[triangle] - heights[level, None]
    is_above = above > 0
    next_is_above = np.roll(is_above, -1, axis=1)
    rows = np.arange(len(triangle))

    def where_cut(low: Any, high: Any) -> Any:
        share = above[rows, low] / (above[rows, low] - above[rows, high])
        return flat[rows, low] + share * (flat[rows, high] - flat[rows, low])

    falling = np.argmax(is_above & ~next_is_above, axis=1)
    rising = np.argmax(~is_above & next_is_above, axis=1)
    start, end = where_cut((falling + 1) % 3, falling), where_cut(rising, (rising + 1) % 3)
    kept = start != end
    return start[kept], end[kept], level[kept], triangle[kept]


def _between(lows: Array, highs: Array, values: Array) -> tuple[Any, Any]:
    """Find the sorted `values` that lie in each range from `lows` to `highs`.

    The result is two arrays with one entry for each match: the index of the range, and the index of
    the value.
    """
    first = np.searchsorted(values, lows)
    counts = np.maximum(np.searchsorted(values, highs) - first, 0)
    owner = np.repeat(np.arange(len(lows)), counts)
    return owner, first[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
