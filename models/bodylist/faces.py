"""A face of the part that a list of bodies makes: which bodies share it, and what is in its way.

To change one body alone would leave a hole sticking out of its plate, or a groove cut in the air.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...inertia.frames import Array
from ...inertia.primitives.arcs import along_arc
from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import (
    Cone,
    Cylinder,
    Extrusion,
    Revolution,
    Sector,
    Segment,
    Tube,
)
from ...inertia.primitives.views import (
    Prism,
    height_of,
)
from . import following
from .extent import FLUSH, Extent, Span
from .following import Move
from .sliding import Level, along, around, slid, slides_of
from .walls import in_the_way


@dataclass(frozen=True, eq=False)
class Face:
    """One face of the part, with the bodies that share it and those in its way.

    If `center` is None, the face is flat and its `level` is a height. Otherwise it is round about
    that centre, and its `level` is a radius. Bodies are given by their indices.
    """

    center: complex | None
    level: float
    moves: dict[int, Move]  # how each body that shares the face follows it
    riders: set[int]  # the chamfers and fillets on it, which move without changing their size
    own: list[float]  # the levels that move: the face's, and those of its riders
    others: list[tuple[int, float]]  # each body and level that those must not pass


def face_of(extents: Sequence[Extent], first: int, level: float, center: complex | None) -> Face:
    """Find the face of the body `first` at this level, and every body that shares it.

    An InputError names a body that cannot follow the face.
    """
    # The face grows with each body that shares it, and may then reach further bodies.
    low, high = _span_along(extents[first], center)
    moves: dict[int, Move] = {}
    nearby: dict[int, list[Span]] = {}  # the walls of each body that lies over or under the face
    while reached := [
        index
        for index, extent in enumerate(extents)
        if index not in nearby and _overlap(_span_along(extent, center), (low, high))
    ]:
        for index in reached:
            nearby[index] = _wall_levels(extents[index], center)
            if move := _move(extents[index], level, center):
                moves[index] = move
                start, end = _span_along(extents[index], center)
                low, high = min(low, start), max(high, end)

    riders: set[int] = set()
    for corner in [extents[k] for k in moves if extents[k].is_corner]:
        riders |= {k for k, extent in enumerate(extents) if extent.within(corner)}
    moves |= dict.fromkeys(riders, following.lifted if center is None else following.widened)
    if center is None:
        for index, move in _faced_off(extents, moves, riders, list(nearby), level).items():
            moves[index] = move
            nearby[index] = []  # The face may cut into this hole, so its walls are no obstacle.

    own = [level]
    others = []
    for index, extent in enumerate(extents):
        # A fillet at the face's border must not be left standing higher than its wall.
        touches = _overlap(_span_along(extent, center), (low, high), -FLUSH)
        if extent.is_corner and index not in nearby and touches:
            ends = (end for span in _wall_levels(extent, center) for end in span)
            others += [(index, end) for end in ends if abs(end - level) > FLUSH]
    for index, walls in nearby.items():
        if index in riders:
            own += [end for span in walls for end in span]
        else:
            obstacles = _obstacles(extents[index], walls, level, follows=index in moves)
            others += [(index, each) for each in obstacles]
    return Face(center, level, moves, riders, own, others)


def _span_along(extent: Extent, center: complex | None) -> Span:
    """Return what a body covers along the face: radii for a flat face, heights for a round one."""
    return extent.radii if center is None else extent.heights


def _wall_levels(extent: Extent, center: complex | None) -> list[Span]:
    """Return the lowest and highest level of each of a body's walls."""
    if center is not None:
        return extent.distances(center)
    if not extent.upright:
        return [extent.heights]
    corners = extent.profile[0] if extent.profile else ()
    heights = [*(z + extent.body.at[2] for _, z in corners), *extent.heights]
    return [(z, z) for z in heights]


def _obstacles(extent: Extent, walls: list[Span], level: float, follows: bool) -> list[float]:
    """List the levels of one body that the face at `level` must not pass.

    An InputError is raised if the face meets the body already, and the body does not follow it.
    """

    def meets_face(wall: Span) -> bool:
        return wall[0] - FLUSH < level < wall[1] + FLUSH

    # Where a corner slides along an edge, `slid` itself stops it at the end of that edge.
    slides = follows and isinstance(extent.body.shape, Extrusion)
    guarded = [end for wall in walls if slides and meets_face(wall) for end in wall]
    levels = []
    for wall in walls:
        low, high = wall
        if not meets_face(wall):
            levels += [end for end in wall if all(abs(end - each) > FLUSH for each in guarded)]
        elif not follows:
            raise in_the_way(extent.body.name)
        elif not extent.upright:  # A cross hole follows with one end. Its other end is the limit.
            levels.append(low if level - low > high - level else high)
    return levels


def _faced_off(
    extents: Sequence[Extent],
    moves: dict[int, Move],
    riders: set[int],
    nearby: list[int],
    level: float,
) -> dict[int, Move]:
    """Return the moves of the holes and pockets under an outer flat face, by their indices.

    Such a face is free to cut into them, or right past them, as facing on a lathe would.
    """
    members = [extents[index] for index in moves if index not in riders]
    added = [each for each in members if not each.body.remove]
    # It is an outer face if it is the top of all its bodies, or the bottom of them all.
    sides = {abs(each.heights[1] - level) < FLUSH for each in members}
    if len(sides) > 1 or not added:
        return {}
    top = sides.pop()
    low, high = min(each.radii[0] for each in added), max(each.radii[1] for each in added)
    found = {}
    for index in nearby:
        each = extents[index]
        # An added segment only puts back a part of a cut, so it goes with the cuts.
        cut = each.body.remove or isinstance(each.body.shape, Segment)
        standing_out = each.heights[1] - level if top else level - each.heights[0]
        under = standing_out < FLUSH
        inside = low - FLUSH < each.radii[0] and each.radii[1] < high + FLUSH
        chamfered = any(_overlap(each.radii, extents[k].radii, -FLUSH) for k in riders)
        if (
            cut
            and under
            and inside
            and not chamfered
            and each.upright
            and isinstance(each.body.shape, Prism)
        ):
            found[index] = following.cut_off(top, level, opens=index in moves)
    return found


def _overlap(a: Span, b: Span, least: float = FLUSH) -> bool:
    return min(a[1], b[1]) - max(a[0], b[0]) > least


def _move(extent: Extent, level: float, center: complex | None) -> Move | None:
    """Return how the body follows the face, or None if it does not have that face."""
    shape = extent.body.shape
    concentric = center is not None and abs(extent.center - center) < FLUSH
    if not extent.upright:
        return None if center is None else _side_end(extent, level, center)
    # The points of a revolved outline are r + iz, so heights rise along 1j and radii along 1.
    if isinstance(shape, Revolution) and center is None:
        return _outline(extent, along(1j), level - extent.body.at[2])
    if isinstance(shape, Revolution) and concentric:
        return _outline(extent, along(1), level)
    if center is None:
        at_bottom, at_top = (abs(z - level) < FLUSH for z in extent.heights)
        if (at_bottom or at_top) and isinstance(shape, Prism | Cone):
            return following.stretching(top=not at_bottom, sense=1)
        return None
    if isinstance(shape, Extrusion):
        return _outline(extent, around((center - extent.center) / extent.turn), level)
    if concentric and isinstance(shape, Cylinder | Tube | Sector | Segment):
        for key in ("diameter", "inner_diameter"):
            if abs(getattr(shape, key, 0.0) / 2 - level) < FLUSH:
                return lambda b, by: following.resized(b, **{key: getattr(b.shape, key) + 2 * by})
    return None


def _side_end(extent: Extent, level: float, center: complex) -> Move | None:
    """Return how a cross hole or a keyway follows the round face that it opens in.

    Its flat end stands for that face. The result is None if neither end does.
    """
    body = extent.body
    if abs(body.rotation[2, 2]) > 1e-6 or not isinstance(body.shape, Prism | Cone):
        return None
    direction = complex(*body.rotation[:2, 2])
    half_width = np.abs(((extent.points[:, :2] @ (1, 1j) - center) / direction).imag).max()
    sagitta = level - math.sqrt(max(level**2 - half_width**2, 0))
    start = ((extent.center - center) / direction).real
    for top, end in ((False, start), (True, start + height_of(body.shape))):
        if -FLUSH < level - abs(end) < sagitta:
            return following.stretching(top, math.copysign(1, end))
    return None


def _outline(extent: Extent, level: Level, value: float) -> Move | None:
    """Return how an outline follows a face, or None if no edge of it lies on that face."""
    shape = extent.body.shape
    assert isinstance(shape, Extrusion | Revolution)
    points, arcs = _as_lists(shape)
    samples: Array = np.array([[0.0], [0.5], [1.0]])
    with np.errstate(invalid="ignore"):
        levels = level(
            along_arc(np.array(points), np.roll(points, -1), np.array(arcs), samples)[0]
        )[0]
    on_face = (np.abs(levels - value) < FLUSH).all(axis=0).tolist()
    if any(on_face) and extent.is_corner:
        return following.lifted  # `face_of` makes it a rider, and gives it its real move.
    slides = slides_of(points, arcs, on_face, level) if any(on_face) else None
    if slides is None:
        return None

    def move(body: Body, by: Any) -> tuple[Body, Any]:
        new_points, new_arcs, possible = slid(*_as_lists(body.shape), on_face, slides, level, by)
        if np.ndim(possible) == 0 and not possible:
            return body, possible
        points = tuple((np.real(point), np.imag(point)) for point in new_points)
        moved, holds = following.resized(body, points=points, arcs=tuple(new_arcs))
        return moved, holds & possible

    return move


def _as_lists(shape: Any) -> tuple[list[Any], list[Any]]:
    return [x + 1j * y for x, y in shape.points], list(shape.arcs or [0.0] * len(shape.points))
