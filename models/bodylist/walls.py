"""Find how far a wall can move across the axis before it meets a wall of another body.

A wall is a line or an arc that bounds a body when it is seen along Z. Points are complex numbers.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...inertia.errors import InputError
from ...inertia.primitives.arcs import along_arc
from ...inertia.primitives.outline import edges, traced
from .extent import FLUSH, Extent

# A `Meeting` describes a moving wall. It takes points of other walls, and whether each is a corner.
# It returns how far the wall moves until it meets each: negative if backwards, and NaN if never.
Meeting = Callable[[Any, Any], Any]
TOUCHING = 2e-5  # m; a wall that can go no further than this is in contact already
_MOST_POINTS = 20_000  # on one edge


class Wall(NamedTuple):
    start: complex
    end: complex
    angle: float  # through which the arc turns; zero for a line
    cornered: bool = True  # False for half a circle, whose ends are no corners


def walls_of(extent: Extent) -> list[Wall]:
    """List the lines and arcs that bound a body, as it is seen along Z."""
    if not extent.upright:
        corners = _shadow(extent)
        return [Wall(a, b, 0.0) for a, b in zip(corners, np.roll(corners, -1), strict=True)]
    if extent.section:
        sides = edges(*extent.section)
        corners = extent.center + np.array([complex(*point) for point, _ in sides]) * extent.turn
        return list(map(Wall, corners, np.roll(corners, -1), (arc for _, arc in sides)))
    assert extent.profile
    every = traced(*extent.profile)[0][:, 0]
    radii = {r for r, _ in extent.profile[0]} | {every.min(), every.max()}
    arms = [side * radius for radius in radii if radius for side in (1, -1)]
    return [Wall(extent.center + arm, extent.center - arm, math.pi, False) for arm in arms]


def slopes_at(extent: Extent, point: complex) -> bool:
    """Tell whether the body's thickness varies at a point, so that nothing can move through it."""
    if not extent.upright:  # A tilted body is taken to slope everywhere inside its shadow.
        corners = _shadow(extent)
        left_of_edge = ((point - corners) / (np.roll(corners, -1) - corners)).imag > 0
        return bool(left_of_edge.all())
    if not extent.profile:
        return False
    r, z = traced(*extent.profile)[0].T
    radius = abs(point - extent.center)
    spans_radius = (r - radius) * (np.roll(r, -1) - radius) < 0
    rises = abs(z - np.roll(z, -1)) > 0
    return bool((spans_radius & rises).any())


def _shadow(extent: Extent) -> Any:
    """Return the corners of the body's convex hull as it is seen along Z, anticlockwise."""
    from scipy.spatial import ConvexHull

    flat = extent.points[:, :2]
    return flat[ConvexHull(flat).vertices] @ (1, 1j)


def reach(meeting: Meeting, walls: Sequence[Wall], spacing: float) -> Iterator[float]:
    """Yield how far a wall can move backwards, and then forwards, before it meets one of `walls`.

    Those are first probed at points `spacing` apart, and then more finely near the closest points.
    """
    start, end, angle, cornered = map(np.array, zip(*walls, strict=True))
    lengths = abs(end - start) / np.sinc(angle / math.tau)
    counts = np.clip(lengths / spacing, 32, _MOST_POINTS).astype(int)
    edge = np.repeat(np.arange(len(walls)), counts + 1)
    shares = np.concatenate([np.linspace(0, 1, count + 1) for count in counts])

    def distances(k: Any, share: Any) -> Any:
        with np.errstate(all="ignore"):
            points = along_arc(start[k], end[k], angle[k], share)[0]
            return meeting(points, cornered[k] & (share % 1 == 0))

    def ahead(by: Any) -> Any:
        return np.where(by > -FLUSH, by, np.inf)

    coarse = distances(edge, shares)
    for side in (-1, 1):
        found = ahead(side * coarse)
        least = found.min()
        # Any wall that comes nearly as close is probed twice more, each time 100 times as finely.
        for k in np.unique(edge[found < least + 4 * spacing]):
            share = shares[np.where(edge == k, found, np.inf).argmin()]
            step = 1 / counts[k]
            for _ in range(2):
                near = np.clip(share + step * np.linspace(-1, 1, 201), 0, 1)
                closer = ahead(side * distances(k, near))
                share = near[closer.argmin()]
                least = min(least, closer.min())
                step = step / 100
        yield float(least)


def in_the_way(name: str) -> InputError:
    return InputError(f"'{name}' meets that face and cannot follow it")
