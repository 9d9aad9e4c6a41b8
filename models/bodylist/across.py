"""Vary the dimensions that lie across the axis, and find how far they can go.

These are the pitch diameter of a ring of holes, and the width, length and depth of a four-sided
outline, such as a keyway or a spoke. Other dimensions move a face that several bodies share (see
`faces`). These move only the walls of one pattern, until one of them meets another body.

`dimensions` lists them, and `shift_of` works out what one of them moves. Everything is seen along
Z, and points are complex numbers. To divide a vector by a unit vector gives its component along
that unit vector as the real part, and its component across it as the imaginary part.
"""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...inertia.primitives.arcs import arc_center
from ...inertia.primitives.body import Body
from ...inertia.primitives.pattern import Pattern
from ...inertia.primitives.shapes import Box, Extrusion
from ...inertia.primitives.views import height_of, is_upright, profile_of, section_of
from .extent import FLUSH, Extent
from .following import Move, resized
from .sliding import along, slid, slides_of
from .walls import TOUCHING, Meeting, Wall, in_the_way, reach, slopes_at, walls_of

_ON_EDGE = 2e-6  # m; another wall that is this close to an edge coincides with it
_PARALLEL = 1e-6  # rad
_PROBES = 16  # Other walls are probed at this many points in the size of the wall that moves.


@dataclass
class Shift:
    """How the bodies follow one dimension across the axis, and how far that can change."""

    # By the index of each body that moves. Each move takes the change in the dimension.
    moves: dict[int, Move] = field(default_factory=dict)
    # For a decrease (−1) and an increase (+1): the largest change, and the body that stops it.
    limits: dict[int, tuple[float, int]] = field(default_factory=dict)

    def limit(self, gaps: Sequence[float], rate: float, index: int) -> None:
        """Tighten the limits, given the gaps behind and ahead of a wall to the body `index`.

        The wall moves by `rate` times the change in the dimension.
        """
        for side, gap in zip((-1, 1), gaps, strict=True):
            if gap / rate < self.limits.get(side, (math.inf, 0))[0]:
                self.limits[side] = gap / rate, index


@dataclass(frozen=True)
class _MovingWall:
    """A straight edge or a whole circle that moves with the dimension."""

    index: int  # of its body
    meeting: Meeting  # gives the distance that it can move before it meets a point
    middle: complex
    size: float  # its length, or its radius
    rate: float  # how far it moves for one unit of change in the dimension


def dimensions(pattern: Pattern, body: Body, axis: complex) -> dict[str, float]:
    """Return the dimensions across the axis of one body of the pattern, by key.

    `axis` is the point about which the pattern repeats.
    """
    if not is_upright(body):
        return {}
    if _is_round(body):
        pitch = 2 * abs(complex(*body.at[:2]) - axis)
        return {"pitch_diameter": pitch} if _is_ring(pattern) and pitch > FLUSH else {}
    return {key: value for key, (value, _) in _outline_sizes(body).items()}


def _is_round(body: Body) -> bool:
    """Tell whether the body is a solid of revolution about a line along Z, as a hole is."""
    return is_upright(body) and bool(profile_of(body.shape)) and not section_of(body.shape)


def _is_ring(pattern: Pattern) -> bool:
    """Tell whether the pattern's copies lie on a circle about its axis."""
    return pattern.count > 1 and bool(pattern.angle) and not any((pattern.step or ())[:2])


def shift_of(
    extents: Sequence[Extent], pattern: Pattern, copies: range, key: str, axis: complex
) -> Shift:
    """Work out how the bodies move when the dimension `key` changes, and how far they can go.

    `extents` describes all the bodies, and `copies` holds the indices of the pattern's own. If a
    body blocks the move from the start, an InputError names it.
    """
    if key == "pitch_diameter":
        moves, moving_walls = _move_ring(extents, copies, axis)
    else:
        moves, moving_walls = _move_sides(extents, copies, key)
    shift = Shift(moves)
    fixed_walls = {k: walls_of(each) for k, each in enumerate(extents) if k not in moves}
    # A keyway that is only an approximation may run on through a chamfer.
    may_cross_chamfers = pattern.approximation and key != "pitch_diameter"
    for wall in moving_walls:
        low, high = extents[wall.index].heights
        spacing = wall.size / _PROBES
        for index, obstacles in fixed_walls.items():
            other = extents[index]
            if other.heights[0] > high + FLUSH or other.heights[1] < low - FLUSH:
                continue  # It lies wholly above or below the wall.
            gaps = list(reach(wall.meeting, obstacles, spacing))
            if min(gaps) > TOUCHING and not slopes_at(other, wall.middle):
                shift.limit(gaps, wall.rate, index)
            elif not (may_cross_chamfers and other.is_corner):
                raise in_the_way(other.body.name)
        if pattern.count > 1:
            gaps = list(reach(wall.meeting, _midlines(extents, copies, wall.index), spacing))
            if min(gaps) < TOUCHING:
                raise in_the_way(pattern.name)
            shift.limit(gaps, wall.rate, copies[0])
    return shift


def _move_ring(
    extents: Sequence[Extent], copies: range, axis: complex
) -> tuple[dict[int, Move], list[_MovingWall]]:
    """Return the moves and the moving walls for a change of a ring's pitch diameter.

    Each hole moves outwards by half the change, together with its counterbore and its chamfers.
    """
    moves = {}
    walls = []
    for copy in copies:
        center = extents[copy].center
        outward = (center - axis) / abs(center - axis)
        for index, each in enumerate(extents):
            if _is_round(each.body) and abs(each.center - center) < FLUSH:
                radius = float(abs(each.points[:, :2] @ (1, 1j) - each.center).max())
                moves[index] = _translation(outward / 2)
                meeting = _circle_meeting(center, radius, outward)
                walls.append(_MovingWall(index, meeting, center, radius, rate=0.5))
    return moves, walls


def _move_sides(
    extents: Sequence[Extent], copies: range, key: str
) -> tuple[dict[int, Move], list[_MovingWall]]:
    """Return the moves and the moving walls for a change of an outline's width, length or depth."""
    moves = {}
    walls = []
    for index in copies:
        extent = extents[index]
        _, edges = _outline_sizes(extent.body)[key]
        moves[index] = _widening(extent.body, edges)
        walls += [_moving_edge(extent, index, edge, rate=1 / len(edges)) for edge in edges]
    return moves, walls


def _midlines(extents: Sequence[Extent], copies: range, own_index: int) -> list[Wall]:
    """Return the lines halfway between one copy and its nearest neighbours, as walls.

    All the copies move at once, so each must keep to its own side of those lines.
    """

    def middle(index: int) -> complex:
        extent = extents[index]
        if _is_round(extent.body):
            return extent.center
        return complex(np.mean([wall.start for wall in walls_of(extent)]))

    own = middle(own_index)
    far = 4 * max(abs(e.points[:, :2]).max() for e in extents)
    others = [each for each in map(middle, copies) if abs(each - own) > FLUSH]
    walls = []
    for other in sorted(others, key=lambda each: abs(each - own))[:4]:
        halfway = (own + other) / 2
        direction = 1j * (other - own) / abs(other - own)
        walls.append(Wall(halfway - far * direction, halfway + far * direction, 0.0, False))
    # Copies that lie above each other never meet, so they get one wall that is out of reach.
    return walls or [Wall(far, far + 1j * far, 0.0, False)]


def _translation(per_unit: complex) -> Move:
    """Return the move that shifts a body by `per_unit` times the change in the dimension."""

    def move(body: Body, by: Any) -> tuple[Body, Any]:
        x, y, z = body.at
        return replace(body, at=(x + by * per_unit.real, y + by * per_unit.imag, z)), np.True_

    return move


def _circle_meeting(center: complex, radius: float, direction: complex) -> Meeting:
    """Return the function that tells how far a circle moves along `direction` to meet each point.

    For a point beside the circle's path, the square root gives NaN, which means that they never
    meet.
    """

    def meeting(points: Any, _: Any) -> Any:
        offset = (points - center) / direction
        gap = abs(offset.real) - np.sqrt(radius**2 - offset.imag**2)
        return np.sign(offset.real) * np.maximum(gap, 0)

    return meeting


def _outline(body: Body) -> tuple[list[Any], list[Any]]:
    """Return the corners of the body's outline in its own frame, and the angle of each edge."""
    points, arcs = section_of(body.shape) or ((), ())
    return [x + 1j * y for x, y in points], list(arcs or [0.0] * len(points))


def _outward(points: list[complex], edge: int) -> complex:
    """Return the normal of a straight edge that points away from the opposite edge."""
    normal = 1j * (points[(edge + 1) % 4] - points[edge])
    normal /= abs(normal)
    behind = (points[edge - 1] + points[edge - 2]) / 2 - points[edge]
    return -normal if (behind / normal).real > 0 else normal


def _outline_sizes(body: Body) -> dict[str, tuple[float, tuple[int, ...]]]:
    """Return each size of a four-sided outline by its key, with the edges that it moves.

    A "width" or a "length" is the distance between two parallel edges. A keyway also has a "depth",
    from its flat floor to the middle of the arc where it opens. Other outlines have no sizes.
    """
    points, arcs = _outline(body)
    if not isinstance(body.shape, Box | Extrusion) or len(points) != 4:
        return {}
    if any(points[k] == points[k - 1] for k in range(4)):
        return {}
    normals = [_outward(points, k) for k in range(4)]

    def can_move(edge: int) -> bool:
        """Tell whether the edge is straight, with a sharp corner at each end that can slide."""
        slides = slides_of(points, arcs, [k == edge for k in range(4)], along(normals[edge]))
        return not arcs[edge] and slides is not None and not any(each.fillet for each in slides)

    # Edge k lies opposite edge k + 2, so k stands for the pair.
    pairs = [
        k
        for k in (0, 1)
        if can_move(k) and can_move(k + 2) and abs(normals[k] + normals[k + 2]) < _PARALLEL
    ]
    pairs.sort(key=lambda k: -abs(normals[k].real))  # The width is along the body's own X.
    sizes: dict[str, tuple[float, tuple[int, ...]]] = {}
    for key, k in zip(("width", "length"), pairs, strict=False):
        distance = ((points[k] - points[k + 2]) / normals[k]).real
        sizes[key] = distance, (k, k + 2)

    # Either edge between two parallel sides may be the floor of a keyway.
    for floor in ((k + turn) % 4 for k in pairs for turn in (1, 3)):
        is_square = abs((normals[floor] / normals[floor - 1]).real) < _PARALLEL
        opening_arc = arcs[floor - 2]
        if body.remove and opening_arc and is_square and can_move(floor):
            # The opening's ends, with x along the floor from its middle, and y along its normal.
            middle = (points[floor] + points[(floor + 1) % 4]) / 2
            start, end = ((points[floor + k] - middle) / normals[floor] * 1j for k in (-2, -1))
            sizes["depth"] = -float(_edge_as_function(start, end, opening_arc)(0.0)), (floor,)
    return sizes


def _edge_as_function(start: complex, end: complex, angle: float) -> Callable[[Any], Any]:
    """Return the function that gives y at each x of an edge, continued past its ends."""
    if not angle:
        return lambda x: start.imag + (x - start.real) * (end - start).imag / (end - start).real
    center = arc_center(start, end, angle)
    middle = (start - center) * cmath.rect(1, angle / 2)
    sign = math.copysign(1, middle.imag)
    return lambda x: center.imag + sign * np.sqrt(abs(middle) ** 2 - (x - center.real) ** 2)


def _moving_edge(extent: Extent, index: int, edge: int, rate: float) -> _MovingWall:
    """Describe one straight edge of an outline as a wall that moves along its outward normal.

    It sweeps the strip between the two edges beside it, and meets only the points in that strip.
    """
    points, arcs = _outline(extent.body)
    normal = _outward(points, edge)
    middle = (points[edge] + points[(edge + 1) % 4]) / 2
    # In the edge's frame, x runs along its normal and y along the edge, both from its middle.
    local = [(point - middle) / normal for point in points]
    borders = [
        _edge_as_function(local[k % 4], local[(k + 1) % 4], arcs[k % 4])
        for k in (edge - 1, edge + 1)
    ]

    def meeting(others: Any, is_corner: Any) -> Any:
        seen = ((others - extent.center) / extent.turn - middle) / normal
        low, high = np.sort([border(seen.real) for border in borders], axis=0)
        # A wall along the strip's border is no obstacle, but the corner at which it ends is one.
        margin = np.where(is_corner, -_ON_EDGE, _ON_EDGE)
        in_strip = (low + margin < seen.imag) & (seen.imag < high - margin)
        return np.where(in_strip, seen.real, np.nan)

    length = abs(local[edge] - local[(edge + 1) % 4])
    return _MovingWall(index, meeting, extent.center + middle * extent.turn, length, rate)


def _widening(original: Body, edges: Sequence[int]) -> Move:
    """Return the move that widens an outline by moving these `edges` outwards.

    The edges share the change equally, and their corners slide along the edges beside them.
    """

    def steps() -> Iterator[Any]:
        """Yield what `slid` needs for each edge, as found on the outline before any change."""
        points, arcs = _outline(original)
        for edge in edges:
            on_face = [k == edge for k in range(4)]
            level = along(_outward(points, edge))
            yield on_face, slides_of(points, arcs, on_face, level), level

    def move(body: Body, by: Any) -> tuple[Body, Any]:
        assert isinstance(body.shape, Box | Extrusion)
        points, arcs = _outline(body)
        possible = np.True_
        for on_face, slides, level in steps():
            points, arcs, edge_fits = slid(points, arcs, on_face, slides, level, by / len(edges))
            possible = possible & edge_fits
        if np.ndim(possible) == 0 and not possible:
            return body, possible
        corners = tuple((np.real(point), np.imag(point)) for point in points)
        new, shape_is_valid = resized(
            replace(body, shape=Extrusion(corners, height_of(body.shape), tuple(arcs)))
        )
        return new, possible & shape_is_valid

    return move
