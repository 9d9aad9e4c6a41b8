"""Cross-sections of a surface of triangles, as closed loops of points x + iy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....inertia.frames import Array
from ...assembly import Mesh

Points: TypeAlias = NDArray[np.complex128]

LEVELS = 16  # cross-sections along the part
_MARGIN = 0.0213  # of the length, left at each end; no round number, so that no cut lies in a face
_WELD = 1e-7  # of the length: points that are closer than this are one


@dataclass(frozen=True, eq=False)
class Loop:
    """One outline in a cross-section. The material is on its left, so a hole runs clockwise."""

    points: Points

    @cached_property
    def _wedges(self) -> tuple[Points, Points, Array]:
        """The two ends of each side, seen from the first point, and the area that it sweeps."""
        start = self.points - self.points[0]
        end = np.roll(start, -1)
        return start, end, (start.conj() * end).imag / 2

    @cached_property
    def area(self) -> float:
        """The enclosed area, which is negative for a hole."""
        return float(self._wedges[2].sum())

    @cached_property
    def center(self) -> complex:
        start, end, areas = self._wedges
        return complex(self.points[0] + (areas @ (start + end)) / (3 * self.area))

    @cached_property
    def radius(self) -> float:
        """The distance from the centre to the furthest point."""
        return float(np.abs(self.points - self.center).max())

    @cached_property
    def unevenness(self) -> float:
        """How much its second moment of area depends on the direction, from 0 to 1.

        It is zero for any shape that repeats three times or more about its centre.
        """
        start = self.points - self.center
        end = np.roll(start, -1)
        areas = (start.conj() * end).imag
        directed = areas @ (start**2 + start * end + end**2)
        polar = areas @ (np.abs(start) ** 2 + (start.conj() * end).real + np.abs(end) ** 2)
        return float(abs(directed / polar))

    @cached_property
    def lopsidedness(self) -> float:
        """How far the centre of its outline is from that of its area, as a share of its radius."""
        start = self.points - self.center
        end = np.roll(start, -1)
        sides = np.abs(end - start)
        return float(abs(sides @ (start + end)) / (2 * sides.sum() * self.radius))


def cross_sections(meshes: Sequence[Mesh], frame: Array) -> tuple[list[list[Loop]], float]:
    """Cut the meshes at `LEVELS` even heights, and return each cut's loops and the length.

    The rows of `frame` are the two directions in the cuts, and the direction across them.
    """
    heights = [mesh.vertices @ frame[2] for mesh in meshes]
    low, high = min(h.min() for h in heights), max(h.max() for h in heights)
    length = float(high - low)
    first = low + _MARGIN * length
    step = (1 - 2.1 * _MARGIN) * length / (LEVELS - 1)
    sections: list[list[Loop]] = [[] for _ in range(LEVELS)]
    for mesh, height in zip(meshes, heights, strict=True):
        # Counting the cuts below each vertex finds the few triangles that any cut meets.
        cuts_below = np.clip(np.ceil((height - first) / step), 0, LEVELS).astype(np.int8)
        counts = cuts_below[mesh.faces]
        met = (counts[:, 0] != counts[:, 1]) | (counts[:, 0] != counts[:, 2])
        faces = mesh.faces[met]
        counts = counts[met]
        least, most = counts.min(axis=1), counts.max(axis=1)
        for level in range(LEVELS):
            crossed = (least <= level) & (level < most)
            corners = mesh.vertices[faces[crossed]] @ frame.T
            ends = _segments(corners, counts[crossed] > level, first + level * step)
            sections[level] += _loops(*ends, _WELD * length)
    return sections, length


def _segments(corners: Array, above: NDArray[np.bool_], height: float) -> tuple[Points, Points]:
    """Find the two ends of the cut through each triangle, with the material on the left."""
    rows = np.arange(len(corners))
    next_above = np.roll(above, -1, axis=1)

    def crossing(lower: NDArray[np.intp], upper: NDArray[np.intp]) -> Points:
        a, b = corners[rows, lower % 3], corners[rows, upper % 3]
        share = (height - a[:, 2]) / (b[:, 2] - a[:, 2])
        points = a + share[:, None] * (b - a)
        return np.asarray(points[:, 0] + 1j * points[:, 1], dtype=complex)

    falling = (above & ~next_above).argmax(axis=1)
    rising = (~above & next_above).argmax(axis=1)
    return crossing(falling + 1, falling), crossing(rising, rising + 1)


def _loops(starts: Points, ends: Points, weld: float) -> Iterator[Loop]:
    """Join segments end to start. A chain that does not close is left out."""
    start_keys, end_keys = (np.round(points / weld).tolist() for points in (starts, ends))
    unused = {key: n for n, key in enumerate(start_keys) if key != end_keys[n]}
    while unused:
        first, segment = unused.popitem()
        chain = [segment]
        while end_keys[chain[-1]] in unused:
            chain.append(unused.pop(end_keys[chain[-1]]))
        if end_keys[chain[-1]] == first and len(chain) > 2:
            corners = _corners(starts[chain])
            if len(corners) > 2 and abs((loop := Loop(corners)).area) > (1e3 * weld) ** 2:
                yield loop


def _corners(points: Points) -> Points:
    """Leave out the points at which a loop goes straight on, as it does across a facet."""
    sides = np.roll(points, -1) - points
    return points[np.abs(np.angle(sides / np.roll(sides, 1))) > 1e-3]
