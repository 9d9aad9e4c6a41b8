"""Move one face of an outline, while the edges beside that face keep their lines and arcs.

When a rim is turned down, a groove in it becomes shallower but keeps its flanks: the corners on the
rim slide along those flanks. `slides_of` finds the edge along which each corner slides, and `slid`
moves the corners.

An outline is a list of `points`, as complex numbers, and a list of `arcs`. Edge k runs from point k
to point k + 1, and turns through the angle `arcs[k]`, which is zero for a straight edge. The
distance that the face moves may be an array; the new points are then arrays too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...inertia.primitives.arcs import along_arc, arc_center

# A face is made of points that have the same "level": a height if it is flat, and a radius if it is
# round. A `Level` takes a point, and returns its level and the unit vector along which that rises.
Level = Callable[[Any], tuple[Any, Any]]
_TANGENT = 0.02  # An edge is tangent to the face if the sine of the angle between them is less.
_NEWTON_STEPS = 12


def along(direction: complex) -> Level:
    """Return the level of flat faces that are square to this unit vector."""
    return lambda point: ((point / direction).real, direction)


def around(center: complex) -> Level:
    """Return the level of round faces about this centre."""
    return lambda point: (abs(point - center), (point - center) / abs(point - center))


@dataclass(frozen=True)
class Slide:
    """A corner at one end of the face, and the edge along which it slides."""

    corner: int  # the index of its point
    direction: int  # +1 if the edge leads to the next point, and −1 if to the previous one
    fillet: bool  # That edge is a fillet, which keeps its radius and rolls along the edge after it.


def slides_of(
    points: list[complex], arcs: list[float], on_face: list[bool], level: Level
) -> list[Slide] | None:
    """Find how each corner at an end of the face slides, or return None if one of them cannot.

    `on_face` marks the edges that lie on the face.
    """
    slides = []
    count = len(points)
    for corner in range(count):
        if on_face[corner] == on_face[corner - 1]:
            continue  # The corner is in the middle of the face, or away from it.
        direction = -1 if on_face[corner] else 1
        start, end, angle = _edge(points, arcs, corner, direction)
        fillet = _is_tangent(start, end, angle, level)
        if fillet:
            # No slide along a tangent edge changes the level. So the edge must be an arc, and the
            # edge after it must lead away from the face.
            far_end = (corner + direction) % count
            if not angle or on_face[_edge_index(far_end, direction)]:
                return None
            if _is_tangent(*_edge(points, arcs, far_end, direction), level):
                return None
        slides.append(Slide(corner, direction, fillet))
    return slides


def _edge_index(corner: int, direction: int) -> int:
    """Return the index of the edge that leaves a corner in this direction."""
    return corner if direction > 0 else corner - 1


def _edge(points: list[Any], arcs: list[Any], corner: int, direction: int) -> tuple[Any, Any, Any]:
    """Return the start, end and angle of the edge that leaves a corner in this direction."""
    other = (corner + direction) % len(points)
    return points[corner], points[other], direction * arcs[_edge_index(corner, direction)]


def _is_tangent(start: complex, end: complex, angle: float, level: Level) -> bool:
    """Tell whether an edge is tangent to the face at its start."""
    tangent = along_arc(start, end, angle, 0.0)[1]
    normal = level(start)[1]
    return bool(abs((tangent / normal).real) < _TANGENT * abs(tangent))


def slid(
    points: list[Any],
    arcs: list[Any],
    on_face: list[bool],
    slides: list[Slide],
    level: Level,
    by: Any,
) -> tuple[list[Any], list[Any], Any]:
    """Raise the face's level `by` a distance, and return the new points and arcs.

    The third result tells whether the move is possible. It is not if a corner slides off the far
    end of its edge, or if the two ends of an edge on the face pass each other.
    """
    new_points = list(points)
    new_arcs = list(arcs)
    possible = np.True_
    count = len(points)
    for corner in range(count):
        if on_face[corner] and on_face[corner - 1]:  # It moves straight along the face's normal.
            new_points[corner] = points[corner] + by * level(points[corner])[1]
    for slide in slides:
        move = _roll_fillet if slide.fillet else _slide_corner
        possible = possible & move(new_points, new_arcs, slide, level, by)
    for edge in np.flatnonzero(on_face):
        following = (edge + 1) % count
        # On a round face the edge is an arc, whose angle changes as its ends move round the centre.
        start_turn, end_turn = (
            np.angle(level(new_points[k])[1] / level(points[k])[1]) for k in (edge, following)
        )
        new_arcs[edge] = arcs[edge] + end_turn - start_turn
        old_chord = points[following] - points[edge]
        new_chord = new_points[following] - new_points[edge]
        possible = possible & ((new_chord / old_chord).real > 0)
    return new_points, new_arcs, possible


def _slide_corner(points: list[Any], arcs: list[Any], slide: Slide, level: Level, by: Any) -> Any:
    """Slide a corner along its edge, in place, and return whether it stays on that edge."""
    start, end, angle = _edge(points, arcs, slide.corner, slide.direction)
    share, point, _, converged = _slide_until_risen(start, end, angle, 0j, level, by)
    points[slide.corner] = point
    arcs[_edge_index(slide.corner, slide.direction)] = slide.direction * angle * (1 - share)
    return converged & (share < 1)


def _roll_fillet(points: list[Any], arcs: list[Any], slide: Slide, level: Level, by: Any) -> Any:
    """Roll a fillet along the edge after it, in place, and return whether it stays on that edge.

    The fillet keeps its radius, so its centre rises by as much as the face does.
    """
    direction = slide.direction
    on_face, on_edge, fillet_angle = _edge(points, arcs, slide.corner, direction)
    to_center = arc_center(on_face, on_edge, fillet_angle) - on_edge
    far_end = (slide.corner + direction) % len(points)
    start, end, angle = _edge(points, arcs, far_end, direction)
    share, point, center, converged = _slide_until_risen(start, end, angle, to_center, level, by)
    points[far_end] = point
    arcs[_edge_index(far_end, direction)] = direction * angle * (1 - share)

    # The radius that ends on the face turns with the face's normal. The fillet's angle changes by
    # as much as the radius at its other end has turned against that one.
    old_radius = on_face - start - to_center
    touching = center + old_radius * level(center)[1] / level(start + to_center)[1]
    change = np.angle((point - center) / -to_center * old_radius / (touching - center))
    points[slide.corner] = touching
    arcs[_edge_index(slide.corner, direction)] = direction * (fillet_angle + change)
    return converged & (share < 1)


def _slide_until_risen(
    start: Any, end: Any, angle: Any, arm: Any, level: Level, by: Any
) -> tuple[Any, ...]:
    """Slide a point along an edge until the tip of an `arm` on it has risen `by` a distance.

    The arm turns with the edge. It is zero for a sharp corner, and reaches to the centre of a
    fillet. The results are the share of the edge that was travelled, the point, the arm's tip, and
    whether Newton's method converged.
    """
    wanted = level(start + arm)[0] + by
    share = 0.0
    for _ in range(_NEWTON_STEPS):
        point, tangent = along_arc(start, end, angle, share)
        turned_arm = arm * np.exp(1j * angle * share)
        reached, normal = level(point + turned_arm)
        rise_per_share = ((tangent + 1j * angle * turned_arm) / normal).real
        share = share + (wanted - reached) / rise_per_share
    return share, point, point + turned_arm, np.abs(wanted - reached) < 1e-12
