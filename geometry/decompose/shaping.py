"""A feature's loop as the simplest primitive that has that outline, with an engineer's name."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from ...inertia.frames import Placement
from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import Box, Cylinder, Extrusion, Primitive, Sector, Segment
from .curves import Curve, Loop, encircles
from .features import ON_INSIDE, ON_OUTSIDE, Feature

_LONGEST_OUTLINE = 24  # An outline with more edges is written as equal wedges, if it repeats.


def tidy(length: float) -> float:
    """Round a length to 1e-8 mm, which drops the noise of turning a part into its own frame."""
    return round(float(length), 11) + 0.0


def extruded(
    feature: Feature, low: float, high: float, name: str, tolerance: float, facing: bool
) -> list[Body]:
    """Write a feature as the simplest prisms between the heights `low` and `high`.

    With `facing`, an outline is drawn on +Y and turned to its place, as on a wheel's drawing.
    """
    remove = feature.area < 0
    loop = [curve.reversed() for curve in feature.loop[::-1]] if remove else feature.loop
    height = tidy(high - low)
    bodies = []
    wedges = _wedges(loop, tolerance)
    if wedges:
        name = "tooth sector" if len(wedges) > 4 else "sector"
    for each in wedges or [loop]:
        center = Feature(each).center if wedges else feature.center
        shape, at, direction = (
            _disc(each, height, tolerance)
            or _segment(each, height)
            or _box(each, height, tolerance, center if facing else 0j)
            or _sector(each, height, tolerance)
            or _outline(each, height, center if facing and abs(center) > 1e3 * tolerance else 1j)
        )
        turn = round(math.degrees(cmath.phase(direction / 1j)), 8)
        rotation = Placement.turn(math.radians(turn)).rotation
        place = tidy(at.real), tidy(at.imag), tidy(low)
        bodies.append(Body(name, shape, place, remove, rotation))
    return bodies


# A shape, its origin, and the direction of its +Y. Each function below returns that if the loop has
# its kind of shape, and otherwise None.
Placed = tuple[Primitive, complex, complex]


def _disc(loop: Loop, height: float, tolerance: float) -> Placed | None:
    if all(c.angle > 0 and abs(c.center - loop[0].center) < 5 * tolerance for c in loop):
        return Cylinder(2 * tidy(loop[0].radius), height), loop[0].center, 1j
    return None


def _segment(loop: Loop, height: float) -> Placed | None:
    if len(loop) != 2 or all(curve.angle for curve in loop):
        return None
    arc = max(loop, key=lambda curve: curve.angle)
    offset = arc.radius * math.cos(arc.angle / 2)
    return Segment(2 * tidy(arc.radius), tidy(offset), height), arc.center, arc.at(0.5) - arc.center


def _box(loop: Loop, height: float, tolerance: float, toward: complex) -> Placed | None:
    """Recognise a rectangle. Its own Y is the side that points most nearly `toward` a direction."""
    if len(loop) != 4 or any(curve.angle for curve in loop):
        return None
    a, b, c, d = (curve.start for curve in loop)
    if abs(a + c - b - d) > tolerance or abs(abs(a - c) - abs(b - d)) > tolerance:
        return None
    toward = toward if abs(toward) > 1e3 * tolerance else 1j
    sides = [curve.end - curve.start for curve in loop]
    k = max(range(4), key=lambda k: math.cos(cmath.phase(sides[k] / toward) - 1e-3))
    return Box((tidy(abs(sides[k - 1])), tidy(abs(sides[k])), height)), (a + c) / 2, sides[k]


def _sector(loop: Loop, height: float, tolerance: float) -> Placed | None:
    """Recognise a sector of a disc or of a ring: two radial lines and one or two arcs."""
    arcs = sorted((curve for curve in loop if curve.angle), key=lambda curve: -curve.angle)
    if not (len(loop) - len(arcs) == 2 and len(arcs) in (1, 2) and arcs[0].angle > 0):
        return None
    outer = arcs[0]
    center = arcs[0].center
    inner = arcs[1].radius if len(arcs) == 2 else 0.0
    wanted = [center + (end - center) * inner / outer.radius for end in (outer.start, outer.end)]
    if not all(min(abs(c.start - point) for c in loop) < 5 * tolerance for point in wanted):
        return None
    if inner and abs(arcs[1].angle + outer.angle) * inner > 5 * tolerance:
        return None
    shape = Sector(2 * tidy(outer.radius), outer.angle, height, 2 * tidy(inner))
    return shape, center, outer.at(0.5) - center


def _outline(loop: Loop, height: float, direction: complex) -> Placed:
    """Write any loop as an extrusion whose own +Y has this direction.

    It starts at its lowest point, so that the copies of a feature have equal figures.
    """
    turn = cmath.rect(1, -math.radians(round(math.degrees(cmath.phase(direction / 1j)), 8)))
    points = [(tidy((c.start * turn).real), tidy((c.start * turn).imag)) for c in loop]
    first = min(range(len(loop)), key=lambda k: (round(points[k][1], 8), points[k][0]))
    arcs = [curve.angle for curve in loop[first:] + loop[:first]]
    shape = Extrusion((*points[first:], *points[:first]), height, tuple(arcs) if any(arcs) else ())
    return shape, 0j, direction


def _wedges(loop: Loop, tolerance: float) -> list[Loop]:
    """Cut a long outline that repeats round the axis into equal wedges.

    The cuts run from the axis to its innermost corners. Any other outline gives an empty list.
    """
    if len(loop) <= _LONGEST_OUTLINE or not encircles(loop):
        return []
    first = min(range(len(loop)), key=lambda k: abs(loop[k].start))
    loop = loop[first:] + loop[:first]
    points = np.array([(curve.start, curve.at(0.5)) for curve in loop])
    for period in range(1, len(loop) // 3 + 1):
        turned = points * cmath.rect(1, math.tau * period / len(loop))
        if (
            len(loop) % period == 0
            and np.abs(np.roll(points, -period, 0) - turned).max() < 50 * tolerance
        ):
            runs = (loop[k : k + period] for k in range(0, len(loop), period))
            return [[Curve(0j, run[0].start), *run, Curve(run[-1].end, 0j)] for run in runs]
    return []


def noun(feature: Feature, copies: int, height: float, blind: bool, tolerance: float) -> str:
    """Name a feature as an engineer would, such as "keyway" or "spoke".

    `copies` counts the features of its size in the section. A `blind` one has a floor.
    """
    loop = feature.loop
    added = feature.area > 0
    own = [curve for curve in loop if curve.face >= 0]
    # The feature may lie against an outer turned surface, or an inner one, or both.
    outside, inside = (any(c.face == side for c in loop) for side in (ON_OUTSIDE, ON_INSIDE))
    straight = not any(curve.angle for curve in own)
    if outside and inside:
        return "spoke" if added else "slit"
    if (outside or inside) and encircles(loop):
        return "spider" if added else "opening"
    if (outside or inside) and len(own) == 1 and straight:
        return "flat"
    if outside or inside:
        if added:
            return "tooth" if copies > 3 or inside else "lug"
        if copies > 4:
            return "tooth gap" if outside else "spline groove"
        if inside and len(own) == 2 and straight:
            return "keyway corner"
        if _parallel_sides(own) and (inside or height > 2 * own[0].length):
            return "keyway"
        return "slot" if _parallel_sides(own) else "notch"
    if polygon := _regular(loop, tolerance):
        return polygon if added else f"{polygon} hole"
    if added:
        return "plate" if height**2 < abs(feature.area) else "bar"
    if blind:
        return "pocket"
    if encircles(loop):
        return "opening"
    return "slot" if len(loop) == 4 and _parallel_sides(own) else "window"


def _parallel_sides(curves: Sequence[Curve]) -> bool:
    ways = [(c.end - c.start) / c.length for c in curves if not c.angle]
    return any(abs(a + b) < 1e-4 for a in ways for b in ways)


def _regular(loop: Loop, tolerance: float) -> str:
    """Return the name of a polygon with equal sides, whatever was done to its corners."""
    longest = max(curve.length for curve in loop)
    sides = [c for c in loop if not c.angle and c.length > longest - 50 * tolerance]
    if sum(side.length for side in sides) < 0.7 * sum(curve.length for curve in loop):
        return ""
    return {3: "triangle", 4: "square", 6: "hexagon", 8: "octagon"}.get(len(sides), "")
