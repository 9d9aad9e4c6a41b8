"""Write a turned profile as cylinders, tubes, cones, grooves, chamfers and fillets.

The profile is a list of curves r + iz, with the material on their left: rising where the material
is inside them, and falling where it is outside. The flat faces between them are implied. An
"upright" is a line along the axis, which stands for a cylinder.

Grooves, contours and sloping curves are taken out one by one. Each becomes a body, and leaves an
upright in its place. What remains is a profile of steps, which `blocks` writes.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...inertia.errors import InputError
from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import Cone, Revolution, Sphere, Torus
from .blocks import Block, block_body, fewest_blocks, named_blocks, sense_of, span_of
from .curves import Curve, Fidelity, joined
from .shaping import tidy

_WIDEST_GROOVE = 5  # A deep groove that is wider than this many times its depth is a step.
_LONGEST_CHAMFER = 0.25  # A chamfer that is longer than this share of its radius is a cone.
_SHORTEST_CONTOUR = 4  # Fewer curves, such as a cone and its two fillets, are listed one by one.


def profile_bodies(
    curves: list[Curve], tolerance: float, on_axis: bool
) -> list[tuple[Body, Fidelity]]:
    """Write a turned profile as bodies, each with the fidelity of the curves that it comes from.

    Off the axis, the profile is that of a hole or a pin.
    """
    curves = _merged(curves, tolerance)
    if whole := _ball_or_torus(curves, tolerance):
        return [(whole, Fidelity.EXACT)]
    found = [*_grooves(curves, tolerance), *_contours(curves)]
    uprights = [curve for curve in curves if _is_upright(curve)]
    for curve in curves:
        if not _is_upright(curve):
            body, upright = _sloping_body(curve, uprights, tolerance, on_axis)
            found.append((body, curve.fidelity))
            uprights += upright
    blocks = fewest_blocks(_merged(uprights, tolerance), on_axis)
    steps = [(body, Fidelity.EXACT) for body in named_blocks(blocks, on_axis)]
    return steps + [(body, fidelity) for body, fidelity in found if body]


def _is_upright(curve: Curve) -> bool:
    return curve.start.real == curve.end.real and not curve.angle


def _merged(curves: list[Curve], tolerance: float) -> list[Curve]:
    """Return the curves with nearly equal radii made equal, and continuing curves joined."""
    radii: list[float] = [0.0]

    def snapped(point: complex) -> complex:
        radius = min(radii, key=lambda known: abs(known - point.real))
        if abs(radius - point.real) > 5 * tolerance:
            radius = point.real
            radii.append(radius)
        return complex(radius, point.imag)

    # The cylinders come first, so that other curves take their radii and not the other way round.
    curves = sorted(curves, key=lambda curve: not _is_upright(curve))
    curves = [c._replace(start=snapped(c.start), end=snapped(c.end)) for c in curves]
    # Each curve is joined to the one that ends at its start, as long as the two stay within one
    # quadrant of an arc. `by_end` holds the curves that may still be continued.
    by_end: dict[tuple[complex, int], Curve] = {}
    kept = []
    for curve in sorted(curves, key=lambda curve: sense_of(curve) * curve.start.imag):
        before = by_end.pop((curve.start, sense_of(curve)), None)
        whole = before and joined(before, curve, 5 * tolerance)
        if before and not (whole and abs(whole.angle) < math.pi / 2 + 1e-2 and _monotonic(whole)):
            kept.append(before)
            whole = None
        if other := by_end.get((curve.end, sense_of(curve))):
            kept.append(other)
        by_end[curve.end, sense_of(curve)] = whole or curve
    return sorted([*kept, *by_end.values()], key=span_of)


def _monotonic(curve: Curve) -> bool:
    """Tell whether the radius only grows, or only shrinks, along the curve."""
    steps = np.diff([curve.at(share).real for share in (0, 0.05, 0.95, 1)])
    return bool(steps.min() >= 0 or steps.max() <= 0)


def _ball_or_torus(curves: list[Curve], tolerance: float) -> Body | None:
    """Return the sphere or the torus that the whole profile makes, or None if it is neither."""
    if not all(c.angle > 0 and abs(c.center - curves[0].center) < 5 * tolerance for c in curves):
        return None
    center = curves[0].center
    diameter = 2 * tidy(curves[0].radius)
    sweep = sum(curve.angle for curve in curves)
    at = (0, 0, tidy(center.imag))
    if abs(sweep - math.tau) < 1e-6:
        return Body("ring", Torus(2 * tidy(center.real), diameter), at)
    ball = abs(sweep - math.pi) < 1e-6 and abs(center.real) < 5 * tolerance
    return Body("ball", Sphere(diameter), at) if ball else None


def _contours(curves: list[Curve]) -> Iterator[tuple[Body | None, Fidelity]]:
    """Yield each long run of arcs as one ring, and replace it in `curves` by a cylinder."""
    sloping = {(c.start, sense_of(c)): c for c in curves if not _is_upright(c)}
    led_to = {(curve.end, sense) for (_, sense), curve in sloping.items()}
    for start, sense in [key for key in sloping if key not in led_to]:
        run = [sloping[start, sense]]
        while (run[-1].end, sense) in sloping:
            run.append(sloping[run[-1].end, sense])
        if len(run) < _SHORTEST_CONTOUR and all(curve.fidelity == Fidelity.EXACT for curve in run):
            continue
        # The cylinder lies within the material, so that the contour is added to it.
        radius = sense * min(sense * point.real for curve in run for point in curve[:2])
        behind = Curve(complex(radius, start.imag), complex(radius, run[-1].end.imag))
        curves[:] = [*(curve for curve in curves if curve not in run), behind]
        for piece in _split_at_crests(run, radius):
            yield _ring("contour", _corners(piece, radius), False), max(c.fidelity for c in piece)


def _grooves(curves: list[Curve], tolerance: float) -> Iterator[tuple[Body | None, Fidelity]]:
    """Yield each groove, and replace it in `curves` by the cylinder that it was cut in."""
    for land in sorted(filter(_is_upright, curves), key=lambda c: -sense_of(c) * c.start.real):
        radius = land.start.real
        sense = sense_of(land)
        point = land.end
        run = []
        if land not in curves:
            continue
        # Follow the profile from the end of this land until it comes back to the land's radius.
        while True:
            onward = [c for c in curves if c.start.imag == point.imag and sense_of(c) == sense]
            onward = [c for c in onward if sense * (radius - c.start.real) >= 0]
            step = min(onward, key=lambda c: abs(c.start.real - point.real), default=None)
            if not step or (_is_upright(step) and step.start.real == radius):
                break
            run.append(step)
            point = step.end
        if not (step and run) or any(sense * (radius - c.end.real) < 0 for c in run):
            continue
        across = Curve(land.end, step.start)
        depth = max(abs(radius - p.real) for c in run for p in (c.start, c.end))
        low, high = span_of(across)
        # A cut that reaches the opposite wall is no groove.
        through = any(
            sense_of(c) != sense
            and span_of(c)[0] < high
            and span_of(c)[1] > low
            and 0 < sense * (radius - c.start.real) < depth
            for c in curves
        )
        shallow = depth < radius / 4
        narrow = high - low < max(_WIDEST_GROOVE * depth, radius if shallow else 0.0)
        if narrow and depth < radius / 2 and not through:
            curves[:] = [*(curve for curve in curves if curve not in run), across]
            for piece in _split_at_crests(run, radius):
                yield _groove(piece, radius), max(curve.fidelity for curve in piece)


def _split_at_crests(run: list[Curve], radius: float) -> Iterator[list[Curve]]:
    """Cut a run of curves where it touches the cylinder.

    Two grooves that meet in a sharp crest are not one groove.
    """
    ends = [
        k + 1
        for k, curve in enumerate(run[:-1])
        if radius in (curve.end.real, run[k + 1].start.real)
    ]
    return (run[first:last] for first, last in pairwise([0, *ends, len(run)]))


def _groove(run: list[Curve], radius: float) -> Body | None:
    low, high = span_of(Curve(run[0].start, run[-1].end))
    if len(run) == 1 and _is_upright(run[0]):
        inner, outer = sorted((radius, run[0].start.real))
        return block_body("groove", Block(inner, outer, low, high, -1))
    return _ring("groove", _corners(run, radius), remove=True)


def _corners(run: list[Curve], radius: float) -> list[tuple[complex, float]]:
    """Return the corners of the outline between a run of curves and a cylinder."""
    corners = [(complex(radius, run[0].start.imag), 0.0)]
    for curve in run:
        if corners[-1][0] == curve.start:
            corners.pop()
        corners += [(curve.start, curve.angle), (curve.end, 0.0)]
    if run[-1].end.real != radius:
        corners.append((complex(radius, run[-1].end.imag), 0.0))
    return corners


def _ring(name: str, corners: list[tuple[complex, float]], remove: bool) -> Body | None:
    """Revolve an outline about Z. The result is None if it is too thin to be a body."""
    low = min(point.imag for point, _ in corners)
    points = tuple((tidy(point.real), tidy(point.imag - low)) for point, _ in corners)
    arcs = tuple(angle for _, angle in corners)
    try:
        shape = Revolution(points, math.tau, arcs if any(arcs) else ())
    except InputError:  # The sliver's J is then reported as unexplained.
        return None
    return Body(name, shape, (0, 0, tidy(low)), remove)


def _sloping_body(
    curve: Curve, uprights: list[Curve], tolerance: float, on_axis: bool
) -> tuple[Body | None, list[Curve]]:
    """Return a sloping curve as a body, and the upright that takes its place in the profile."""
    start = curve.start
    end = curve.end
    low, high = span_of(curve)
    sense = sense_of(curve)
    adjoining = [start.real for c in uprights if c.end == start and sense_of(c) == sense]
    adjoining += [end.real for c in uprights if c.start == end and sense_of(c) == sense]
    inner, outer = sorted((start.real, end.real))
    small = max(high - low, outer - inner) < _LONGEST_CHAMFER * outer
    long_taper = not small and high - low > outer - inner
    if not curve.angle and (not on_axis or inner == 0 or long_taper):
        bottom, top = (2 * tidy(p.real) for p in sorted((start, end), key=lambda p: p.imag))
        if sense > 0:
            name = "cone"
        elif inner == 0:
            name = "drill point"
        else:
            name = "taper bore" if on_axis else "countersink"
        return Body(name, Cone(bottom, top, tidy(high - low)), (0, 0, tidy(low)), sense < 0), []
    # Otherwise it is a triangle in the corner of a step. Choose the radius of that step.
    if curve.angle:  # It is that of the corner which the arc rounds off.
        radius = outer if curve.angle * sense > 0 else inner
    elif len(adjoining) == 1:
        radius = adjoining[0]
    else:
        radius = outer if sense > 0 else inner
    remove = (radius == outer) == (sense > 0)
    corner = complex(radius, end.imag if radius == start.real else start.imag)
    if curve.angle:
        name = "round" if remove else "fillet"
    elif small:
        name = "chamfer"
    else:
        name = "taper"
    body = _ring(name, [(start, curve.angle), (end, 0.0), (corner, 0.0)], remove)
    return body, [Curve(complex(radius, start.imag), complex(radius, end.imag))]
