"""Split a section into whole circles about the axis, and the features that depart from them.

A bore with a keyway, for example, is a whole circle and one removed feature. The feature's loop is
the keyway's three sides, closed by the arc that is missing from the bore.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...inertia.frames import Array
from .curves import Curve, Fidelity, Loop, encircles, integrals, linked, sampled, simplified
from .faces import Ring
from .sections import CrossSection

# A circle is taken as whole if more than this share of it is there. That is over a half, so that
# the round end of a plate is not.
_MOSTLY_THERE = 0.55
ON_OUTSIDE, ON_INSIDE = -1, -2  # the `face` of an arc that closes a feature against the profile


@dataclass(frozen=True, eq=False)
class Feature:
    """A loop of a section: anticlockwise if it is added, and clockwise if it is removed."""

    loop: Loop

    @cached_property
    def integrals(self) -> Array:
        return integrals(self.loop)

    @cached_property
    def area(self) -> float:
        return float(self.integrals[0, 0])

    @property
    def polar(self) -> float:
        """The polar moment of its area about the axis. It is negative if the feature is removed."""
        return float(self.integrals[1, 1] + self.integrals[2, 2])

    @cached_property
    def center(self) -> complex:
        return complex(*self.integrals[0, 1:]) / self.area

    @cached_property
    def fidelity(self) -> Fidelity:
        return max(curve.fidelity for curve in self.loop)

    @cached_property
    def outline(self) -> Array:
        """Points all along it, as x + iy."""
        return sampled(self.loop, np.arange(4) / 4)[0].ravel()

    @cached_property
    def reach(self) -> float:
        """The greatest distance of its outline from its own centre."""
        return float(np.abs(self.outline - self.center).max())

    @cached_property
    def round_the_axis(self) -> bool:
        return encircles(self.loop)

    @cached_property
    def faces(self) -> set[int]:
        return {curve.face for curve in self.loop if curve.face >= 0}

    def could_be(self, other: "Feature") -> bool:
        """Tell whether `other` could be this feature at another height."""
        return self.area * other.area > 0 and not self.faces.isdisjoint(other.faces)

    def unlikeness(self, other: "Feature") -> float:
        """Measure how much two features differ in size and place, to choose among candidates."""
        reach = max(self.reach, other.reach)
        return abs(math.log(self.area / other.area)) + abs(self.center - other.center) / reach

    def same_as(self, other: "Feature", tolerance: float) -> bool:
        """Tell whether both have the same outline, judged by their centres and their moments."""
        if self.faces == other.faces:  # The same faces may seem to differ if they are splines.
            tolerance *= 100
        if len(self.loop) != len(other.loop) or abs(self.center - other.center) > 10 * tolerance:
            return False
        length = sum(curve.length for curve in self.loop)
        reach = max(abs(curve.start) for curve in self.loop)
        # Moving the whole outline by the tolerance would change the integrals by this much.
        slack = tolerance * length * np.outer((1, reach, reach), (1, reach, reach))
        return bool(np.all(np.abs(self.integrals - other.integrals) < slack))


def turned_rings(section: CrossSection, tolerance: float) -> list[Ring]:
    """Choose which circles about Z to take as whole, among those that are only partly there.

    One that is there in two places or more is taken if that leaves less area to the features.
    """
    arcs: dict[Ring, list[float]] = {}
    for index, ring in section.rings.items():
        arcs.setdefault(ring, []).append(abs(section.curves[index].angle) / math.tau)
    chosen = [ring for ring, shares in arcs.items() if sum(shares) > _MOSTLY_THERE]
    uneven = any(curve.fidelity >= Fidelity.VARYING for curve in section.curves)
    others = [r for r, shares in arcs.items() if r not in chosen and (len(shares) > 1 or uneven)]

    def feature_area(rings: list[Ring]) -> float:
        loops = _loops(section, rings, tolerance)
        return sum(abs(sum(curve.swept for curve in loop)) for loop in loops)

    least = feature_area(chosen) if others else 0.0
    while others:
        area, best = min(
            ((feature_area([*chosen, r]), r) for r in others), key=lambda pair: pair[0]
        )
        if area > 0.9 * least:
            break
        least = area
        chosen.append(best)
        others.remove(best)
    return chosen


def features_of(section: CrossSection, rings: Sequence[Ring], tolerance: float) -> list[Feature]:
    """Return what must be added to whole `rings`, and removed from them, to make the section."""
    loops = (simplified(loop, tolerance) for loop in _loops(section, rings, tolerance))
    features = (Feature(loop) for loop in loops if len(loop) > 1)
    return [feature for feature in features if abs(feature.area) > tolerance**2]


def _loops(section: CrossSection, rings: Sequence[Ring], tolerance: float) -> list[Loop]:
    """Link the section's curves into loops, closed by the gaps in the `rings` taken as whole."""
    radii = [ring.radius(section.z) for ring in rings]
    arcs: list[list[Curve]] = [[] for _ in rings]
    curves = []
    for index, curve in enumerate(section.curves):
        own = section.rings.get(index)
        for ring, radius, found in zip(rings, radii, arcs, strict=True):
            if (
                own
                and own.sense == ring.sense
                and abs(own.radius(section.z) - radius) < 25 * tolerance
            ):
                found.append(curve)
                break
        else:
            curves.append(curve)
    for ring, radius, found in zip(rings, radii, arcs, strict=True):
        curves = [part for curve in curves for part in _split(curve, radius, tolerance)]
        on_circle = [
            curve.start
            for curve in curves
            if abs(abs(curve.start) - radius) < 5 * tolerance and curve.face >= 0
        ]
        curves += _closing_arcs(found, ring, on_circle, radius, tolerance)
    return linked(curves)


def _split(curve: Curve, radius: float, tolerance: float) -> list[Curve]:
    """Cut a curve of the section where it crosses the circle of this radius."""
    reach = curve.length
    if curve.face < 0 or abs(abs(curve.start) - radius) > reach:
        return [curve]
    shares = curve.meets_circle(radius, tolerance)
    return curve.split(shares) if shares else [curve]


def _closing_arcs(
    arcs: list[Curve], ring: Ring, touching: list[complex], radius: float, tolerance: float
) -> list[Curve]:
    """Return the gaps between a ring's `arcs`, run backwards and cut where other curves touch."""
    sense = ring.sense
    face = ON_OUTSIDE if ring.sense > 0 else ON_INSIDE
    arcs = sorted(arcs, key=lambda arc: sense * cmath.phase(arc.start))
    gaps = [(a.end, b.start) for a, b in zip(arcs, arcs[1:] + arcs[:1], strict=True)]
    if not arcs:  # it is there only at another height of the layer
        first = touching[0] if touching else complex(radius)
        gaps = [(first, -first), (-first, first)]
    margin = 10 * tolerance / radius
    closing = []
    for low, high in gaps:
        sweep = sense * cmath.phase(high / low) % math.tau
        stops = {sense * cmath.phase(point / low) % math.tau: point for point in touching}
        inner = sorted(angle for angle in stops if margin < angle < sweep - margin)
        angles = [0.0, *inner, sweep]
        points = [low, *(stops[angle] for angle in inner), high]
        closing += [
            Curve(
                points[k + 1], points[k], sense * (angles[k] - angles[k + 1]), ring.fidelity, face
            )
            for k in range(len(inner) + 1)
            if points[k + 1] != points[k]
        ]
    return closing
