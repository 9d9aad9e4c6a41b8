"""The shapes in a cross-section that mark a centre: circles, and shapes that repeat about it.

A point is the complex number x + iy. A "loop" is one closed outline in the cross-section.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ....inertia.frames import Array
from .sections import Loop, Points

# A "keyed" circle has a slot or a flat. An "arc" has more material beyond it, as a hub has blades.
# A "pattern" is a ring of equal holes or blades. A "notched" hole is repeated but for a notch.
Form = Literal["round", "keyed", "arc", "repeated", "pattern", "notched"]

_ON_CIRCLE = 0.012  # of the radius, that a facet's corner may be off it
_BEYOND = 1.3  # of the radius; a key in its shaft stands out by less
_WIDEST_FACET = math.radians(46)  # An octagon passes for a circle, and a hexagon does not.
_LEAST_ARC = math.radians(200)  # The rounded end of a bar has 180°, and marks no axis.
_LEAST_EYE = math.radians(90)  # of an outline, round a hole
_WHOLE_ARC = math.radians(352)
# A loop counts as repeated if its `unevenness` is under these. A splined hole may lack a tooth.
_EVEN_OUTLINE = 0.004
_EVEN_HOLE = 0.03
_MOST_LOOPS = 80  # Only so many of a cross-section's loops are looked at, the largest first.
_MOST_SEARCHED = 4  # Only so many are searched for circles that make a part of them.
_MOST_POINTS = 600  # of one loop, in that search


@dataclass(frozen=True)
class CentredShape:
    """A shape that marks a centre in one cross-section."""

    center: complex
    radius: float
    form: Form
    is_hole: bool
    fullness: float = 1.0  # its area over that of the circle round it


def features_in(loops: Sequence[Loop]) -> Iterator[CentredShape]:
    """Recognise the features of one cross-section."""
    loops = sorted(loops, key=lambda loop: -abs(loop.area))[:_MOST_LOOPS]
    in_patterns: list[Loop] = []
    for pattern, members in _patterns(loops):
        in_patterns += members
        yield pattern
    single = [loop for loop in loops if loop not in in_patterns]
    for rank, loop in enumerate(single):
        for feature in _features_of(loop, search=rank < _MOST_SEARCHED):
            yield feature
            if feature.is_hole and rank < _MOST_SEARCHED:
                yield from _eye(loops[0], feature.center)


def _eye(outline: Loop, center: complex) -> Iterator[CentredShape]:
    """Find the stretch of an outline that is concentric with a hole, as on a crank or a lever."""
    radius = np.abs(outline.points - center).min()
    arc = _arcs(outline.points, np.array([center]), np.array([radius])).sum()
    if _LEAST_EYE < arc < _LEAST_ARC:  # A longer arc is found without the hole.
        yield CentredShape(center, float(radius), "arc", is_hole=False)


def _patterns(loops: Sequence[Loop]) -> Iterator[tuple[CentredShape, list[Loop]]]:
    """Find three or more loops of one size that are spread evenly round a centre."""
    left = list(loops)
    while left:
        equal = [loop for loop in left if abs(loop.area / left[0].area - 1) < 0.02]
        left = [loop for loop in left if loop not in equal]
        centers = np.array([loop.center for loop in equal])
        arms = centers - centers.mean()
        outside = np.abs(arms) > equal[0].radius / 4  # The bore may be as large as the bolt holes.
        arms = arms[outside]
        # As complex numbers, the squares of evenly spread arms sum to zero.
        if len(arms) > 2 and abs(np.sum(arms**2)) < 0.02 * np.sum(np.abs(arms) ** 2):
            center = complex(centers.mean())
            radius = float(np.abs(arms).max())
            members = [loop for loop, out in zip(equal, outside, strict=True) if out]
            yield CentredShape(center, radius, "pattern", equal[0].area < 0), members


def _features_of(loop: Loop, search: bool) -> Iterator[CentredShape]:
    """Recognise one loop. If `search` is set, look for circles that make only a part of it."""
    is_hole = loop.area < 0
    center, radius = np.array([loop.center]), np.array([loop.radius])
    if abs(_arcs(loop.points, center, radius).sum()) > _WHOLE_ARC:
        yield CentredShape(*_fitted(loop.points), "round", is_hole)
    elif max(loop.unevenness, loop.lopsidedness) < _EVEN_OUTLINE:
        fullness = abs(loop.area) / (math.pi * loop.radius**2)
        yield CentredShape(loop.center, loop.radius, "repeated", is_hole, fullness)
    elif search and (circles := _main_circles(loop)):
        yield from circles
    elif is_hole and loop.unevenness < _EVEN_HOLE:
        yield CentredShape(loop.center, loop.radius, "notched", is_hole)


def _main_circles(loop: Loop) -> list[CentredShape]:
    """List the circles that a loop follows in part. The relief in a hole's corner is not one."""
    least = loop.radius / 3 if loop.area < 0 else 0.0
    return [circle for circle in _part_circles(loop.points) if circle.radius > least]


def _part_circles(points: Points) -> Iterator[CentredShape]:
    """Find a hollow and a solid circle, each of which the loop follows for over half a turn.

    A keyed bore is such a circle, and so is a hub between its blades, or a bore with a slit.
    """
    points = points[:: math.ceil(len(points) / _MOST_POINTS)]
    count = len(points)
    # Try the circles through three points, from up to 40 places and at several spacings.
    starts = np.arange(0, count, math.ceil(count / 40))
    gaps = {max(1, count // share) for share in (3, 8, 20, 60)}
    triples = [points[(starts[:, None] + (0, gap, 2 * gap)) % count] for gap in gaps]
    first, second, third = np.concatenate(triples).T
    a, b = second - first, third - first
    with np.errstate(all="ignore"):  # Three points in a line have no circle, and follow none.
        centers = first + (np.abs(a) ** 2 * b - np.abs(b) ** 2 * a) / (2j * (a.conj() * b).imag)
        arcs = _arcs(points, centers, np.abs(centers - first))
    for sense in (-1, 1):  # A hole runs clockwise, and a solid circle anticlockwise.
        followed = np.maximum(sense * arcs, 0)
        best = followed.sum(axis=1).argmax()
        if (arc := followed[best].sum()) > _LEAST_ARC:
            on_it = (followed[best] > 0) | np.roll(followed[best] > 0, 1)
            center, radius = _fitted(points[on_it])
            form: Form = "round" if arc > _WHOLE_ARC else "keyed"
            if sense > 0 and np.abs(points - center).max() > _BEYOND * radius:
                form = "arc"
            yield CentredShape(center, radius, form, is_hole=sense < 0)


def _arcs(points: Points, centers: Points, radii: Array) -> Array:
    """Give the angle over which each side of a loop follows each circle, as (circles, sides).

    It is negative if the side runs clockwise, and zero if the side is not on the circle.
    """
    arms = points - centers[:, None]
    on_circle = np.abs(np.abs(arms) - radii[:, None]) < _ON_CIRCLE * radii[:, None]
    angles = np.angle(np.roll(arms, -1, axis=1) * arms.conj())
    follows = on_circle & np.roll(on_circle, -1, axis=1) & (np.abs(angles) < _WIDEST_FACET)
    return np.where(follows, angles, 0.0)


def _fitted(points: Points) -> tuple[complex, float]:
    """Fit a circle by least squares (Kåsa, 1976), and again without the points that stray most."""
    middle = points.mean()
    points = points - middle
    for _ in range(3):
        terms = np.column_stack([2 * points.real, 2 * points.imag, np.ones(len(points))])
        x, y, rest = np.linalg.lstsq(terms, np.abs(points) ** 2)[0]
        center = complex(x, y)
        radius = math.sqrt(rest + x * x + y * y)
        misses = np.abs(np.abs(points - center) - radius)
        points = points[misses <= 3 * np.median(misses) + 1e-9 * radius]
    return complex(middle + center), radius
