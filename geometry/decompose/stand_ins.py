"""Write each feature as a body: an exact one, an approximate one that is marked so, or none.

A feature that is the same at every height is an exact extrusion. One that changes is tried as a
thread, as part of a ring, and as an extrusion of its middle section. It is left out if none of
those fits well enough. A stack is one feature through all its layers.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import Revolution, Tube
from .curves import Curve, Fidelity, Loop, circle, fitted, integrals, simplified
from .faces import FaceKind, Faces, Ring
from .features import ON_INSIDE, ON_OUTSIDE, Feature
from .found import SPLINE, Findings, Found, Misfit
from .layers import Layer, Sample
from .shaping import extruded, noun, tidy
from .stacks import FAIR_FIT, Stack, copies_of, sector_of, stacks_of

_NOTHING = np.zeros((3, 3))
_WINDING = 0.85  # A thread's directions from the axis average to less; a helical tooth's do not.
_DEEPEST_THREAD = 0.35  # as a share of its radius; that of M3 is 0.26
_NEGLIGIBLE_FEATURE = 1e-7  # A changing feature with under this share of J is not worth a body.


def feature_bodies(layers: Sequence[Layer], faces: Faces, whole: float, facing: bool) -> Findings:
    """Write each feature of the layers as bodies, or leave it out with a reason.

    `whole` is the solid's J at unit density.
    """
    stacks = stacks_of(layers, faces.tolerance, whole)
    findings = Findings()
    for stack in stacks:
        middle = Sample(sum(stack.span) / 2, np.ptp(stack.span), [stack.feature])
        if_left_out = _misfit(stack.samples or [middle], lambda z: _NOTHING, stack.span)
        worthwhile = if_left_out.size > _NEGLIGIBLE_FEATURE * whole or not stack.slices[0].samples
        allowed = FAIR_FIT.get(_judged_fidelity(stack.feature), np.inf) * if_left_out.size
        if found := worthwhile and _best(stack, copies_of(stack, stacks), faces, facing, allowed):
            findings.found += found
        else:
            findings.left_out.append((_reason(stack.feature), if_left_out))
    for layer in layers:
        for sample in layer.unmatched:
            misfit = _misfit([sample], lambda z: _NOTHING, (layer.low, layer.high))
            findings.left_out.append((_reason(sample.features[0]), misfit))
    return findings


def _best(stack: Stack, copies: int, faces: Faces, facing: bool, allowed: float) -> list[Found]:
    """Return the bodies that fit the stack best, or none if their misfit is not under `allowed`.

    An outline that is too thin to be valid gives no body.
    """
    best: list[Found] = []
    feature = stack.feature
    for attempt in (_thread, _ring_part) if stack.slices[0].samples else ():
        with suppress(InputError):
            found = attempt(stack, faces.tolerance)
            if found and found.misfit and found.misfit.size < allowed:
                best = [found]
                # A thread is never replaced. A part of a ring is, by an extrusion that fits better.
                allowed = 0.0 if attempt is _thread else found.misfit.size
    if_extruded = (
        _misfit(stack.samples, lambda z: feature.integrals, stack.span) if stack.samples else None
    )
    if if_extruded and if_extruded.size >= allowed:
        return best
    # An outline from triangles is smoothed, and again more closely if the result is not valid.
    for coarse in (2e-4, 1e-5) if feature.fidelity >= Fidelity.CHORDS else (0.0,):
        drawn = Feature(_smoothed(feature.loop, coarse)) if coarse else feature
        with suppress(InputError):
            return _extrusion(stack, drawn, copies, faces, facing)
    return best


def _extrusion(
    stack: Stack, feature: Feature, copies: int, faces: Faces, facing: bool
) -> list[Found]:
    """Write the stack as its middle section, extruded over the stack's height."""
    low, high = stack.span
    name = noun(feature, copies, high - low, _has_floor(feature, faces), faces.tolerance)
    bodies = extruded(feature, low, high, name, faces.tolerance, facing)
    if not stack.samples:
        return [
            Found(body, SPLINE if feature.fidelity == Fidelity.FITTED else "") for body in bodies
        ]
    how = "carried straight through its run-out" if stack.ends else "its section halfway up"
    misfit = _misfit(stack.samples, lambda z: feature.integrals, stack.span)
    share = Misfit(misfit.moments / len(bodies), misfit.points)
    return [Found(body, how, share) for body in bodies]


def _judged_fidelity(feature: Feature) -> Fidelity:
    """Return the fidelity by which the fit of a feature is judged.

    Free-form corners, such as blends, do not make a whole outline free-form.
    """
    free = sum(curve.length for curve in feature.loop if curve.fidelity == Fidelity.FREE)
    minor = free < 0.3 * sum(curve.length for curve in feature.loop)
    return min(feature.fidelity, Fidelity.VARYING) if minor else Fidelity.FREE


def _reason(feature: Feature) -> str:
    return "free-form faces" if feature.fidelity == Fidelity.FREE else "sloping or rounded faces"


def _misfit(
    samples: Sequence[Sample], body: Callable[[float], Array], span: tuple[float, float]
) -> Misfit:
    """Return the difference between the sampled sections and a body that stands for them.

    `body` gives the integrals of its section at a height.
    """
    moments = []
    for sample in samples:
        lift = np.vstack([np.eye(3), (sample.z, 0, 0)])
        flat = sum((feature.integrals for feature in sample.features), -body(sample.z))
        moments.append(sample.thickness * lift @ flat @ lift.T)
    flat_points = np.concatenate([f.outline for sample in samples for f in sample.features])
    heights = np.resize(span, len(flat_points))
    return Misfit(np.array(moments), np.column_stack([flat_points.real, flat_points.imag, heights]))


def _smoothed(loop: Loop, coarse: float) -> Loop:
    """Return the loop with arcs in place of each run of chords that triangles have left.

    The arcs fit to within `coarse`, which is a share of the loop's length.
    """
    tolerance = coarse * sum(curve.length for curve in loop)
    kept: Loop = []
    run: list[complex] = []
    face = next(curve.face for curve in loop if curve.fidelity >= Fidelity.CHORDS)
    for curve in (*loop, None):  # None ends the last run.
        if curve and curve.fidelity >= Fidelity.CHORDS:
            run = [*(run or [curve.start]), curve.end]
            continue
        chords = fitted(np.array(run), tolerance) if run else []
        kept += [chord._replace(fidelity=Fidelity.FREE, face=face) for chord in chords]
        kept += [curve] if curve else []
        run = []
    first = max(range(len(kept)), key=lambda k: kept[k].length)
    return simplified(kept[first:] + kept[:first], tolerance)


def _has_floor(feature: Feature, faces: Faces) -> bool:
    """Tell whether the feature is a cut with a wall that meets a flat face in an inside corner."""
    wall = min(feature.faces, default=None)
    return (
        feature.area < 0
        and wall is not None
        and any(
            faces.skin.bend(edge) < 0
            for edge in faces.skin.edges_of[wall]
            if len(edge.uses) == 2 and FaceKind.FLAT in faces.kinds[edge.faces]
        )
    )


def _thread(stack: Stack, tolerance: float) -> Found | None:
    """Write a ridge that winds round a cylinder as the tube that has the same section area."""
    feature = stack.feature
    low, high = stack.span
    directions = [f.center / abs(f.center) for s in stack.samples for f in s.features if f.center]
    closing = [curve for curve in feature.loop if curve.face in (ON_INSIDE, ON_OUTSIDE)]
    if not closing or abs(np.mean(directions)) > _WINDING:
        return None
    base = abs(closing[0].start)
    outward = np.abs(feature.outline).mean() > base
    other = math.sqrt(max(base**2 + (1 if outward else -1) * abs(feature.area) / math.pi, 0))
    if np.ptp(np.abs(feature.outline)) > _DEEPEST_THREAD * base:
        return None  # the flight of an auger, whose mass lies far from any one radius
    inner, outer = sorted((base, other))
    sense = 1 if feature.area > 0 else -1
    ring = integrals(
        circle(0j, outer, sense, Fidelity.EXACT, 0) + circle(0j, inner, -sense, Fidelity.EXACT, 0)
    )
    shape = Tube(2 * tidy(outer), 2 * tidy(inner), tidy(high - low))
    body = Body("thread", shape, (0, 0, tidy(low)), sense < 0)
    return Found(body, "spread evenly round", _misfit(stack.samples, lambda z: ring, stack.span))


def _ring_part(stack: Stack, tolerance: float) -> Found | None:
    """Write a stack that lies between two turned faces as part of a ring, if it is one."""
    feature = stack.feature
    low, high = stack.span
    sectors = [sector for each in stack.slices if (sector := sector_of(each, tolerance))]
    if len(sectors) < len(stack.slices):
        return None
    inner, outer, angle, direction = sectors[len(sectors) // 2]
    if not all(
        inner.continues(s.inner, tolerance) and outer.continues(s.outer, tolerance) for s in sectors
    ):
        return None

    def section(z: float) -> Array:
        ends = direction * cmath.rect(1, -angle / 2), direction * cmath.rect(1, angle / 2)
        (a, b), (d, c) = (np.multiply(ends, ring.radius(z)) for ring in (outer, inner))
        loop = [Curve(a, b, angle), Curve(b, c), Curve(c, d, -angle), Curve(d, a)]
        return np.sign(feature.area) * integrals(loop)

    turn = Placement.turn(cmath.phase(direction / 1j)).rotation
    shape = _between(inner, outer, low, high, angle, tolerance)
    body = Body("ring segment", shape, (0, 0, tidy(low)), feature.area < 0, turn)
    return Found(body, "its ends are taken as radial", _misfit(stack.samples, section, stack.span))


def _between(
    inner: Ring, outer: Ring, low: float, high: float, angle: float, tolerance: float
) -> Revolution:
    """Return the part ring of this angle between two turned faces and two heights."""
    up, down = outer.between(low, high, tolerance), inner.between(low, high, tolerance).reversed()
    corners = [(up.start, up.angle), (up.end, 0.0), (down.start, down.angle), (down.end, 0.0)]
    corners = [
        c
        for c, d in zip(corners, corners[1:] + corners[:1], strict=True)
        if abs(c[0] - d[0]) > 5 * tolerance
    ]
    points = tuple((tidy(point.real), tidy(point.imag - low)) for point, _ in corners)
    arcs = tuple(arc for _, arc in corners)
    return Revolution(points, angle, arcs if any(arcs) else ())
