"""Lines and arcs in a plane, with points as complex numbers."""

import cmath
import math
from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from ...inertia.frames import Array
from ...inertia.primitives.arcs import along_arc, arc_center

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_STRAIGHT = 1e-6  # rad; a flatter arc is a line


class Fidelity(IntEnum):
    """How well a curve of a section stands for its face, best first."""

    EXACT = 0
    FITTED = 1  # a spline, followed by arcs
    VARYING = 2  # exact, but only at this height
    CHORDS = 3  # from the triangles of a cylinder, cone, sphere or torus that lies aslant
    FREE = 4  # from those of a free-form face


class Curve(NamedTuple):
    """A line or an arc of an outline.

    Material is on its left. `angle` is positive anticlockwise, and zero for a line.
    """

    start: complex
    end: complex
    angle: float = 0.0
    fidelity: Fidelity = Fidelity.EXACT
    face: int = -1  # negative for an arc that only closes a feature against the turned profile

    def at(self, share: float) -> complex:
        """Return the point at this share of the way from the start to the end."""
        if not self.angle:
            return self.start + share * (self.end - self.start)
        half = self.angle / 2
        scale = math.sin(half * share) / math.sin(half)
        return self.start + (self.end - self.start) * cmath.rect(scale, half * (share - 1))

    @property
    def center(self) -> complex:
        return complex(arc_center(self.start, self.end, self.angle))

    @property
    def radius(self) -> float:
        return abs(self.end - self.start) / abs(2 * math.sin(self.angle / 2))

    @property
    def swept(self) -> float:
        """The signed area between it and the origin."""
        segment = self.radius**2 * (self.angle - math.sin(self.angle)) if self.angle else 0.0
        return ((self.start.conjugate() * self.end).imag + segment) / 2

    @property
    def length(self) -> float:
        return self.radius * abs(self.angle) if self.angle else abs(self.end - self.start)

    def reversed(self) -> "Curve":
        return self._replace(start=self.end, end=self.start, angle=-self.angle)

    def split(self, shares: Sequence[float]) -> list["Curve"]:
        """Cut the curve into pieces at these shares of its length."""
        cuts = [0.0, *sorted(shares), 1.0]
        points = [self.start, *map(self.at, cuts[1:-1]), self.end]
        return [
            self._replace(start=points[k], end=points[k + 1], angle=self.angle * (b - cuts[k]))
            for k, b in enumerate(cuts[1:])
        ]

    def share_of(self, point: complex) -> float:
        """Return how far along the curve a point of its line or circle is.

        The share is outside 0 to 1 if the point lies beyond the curve's ends.
        """
        if not self.angle:
            return ((point - self.start) / (self.end - self.start)).real
        center = self.center
        return 0.5 + cmath.phase((point - center) / (self.at(0.5) - center)) / self.angle

    def meets_circle(self, radius: float, tolerance: float) -> list[float]:
        """Return the shares at which the curve crosses a circle about the origin.

        A point where it only touches the circle does not count.
        """
        # Both crossings lie on a line that is `reach` from the origin in the direction `toward`.
        if self.angle:
            center = self.center
            own = self.radius
            apart = abs(center)
            if not abs(radius - own) + tolerance < apart < radius + own - tolerance:
                return []
            reach = (apart**2 + radius**2 - own**2) / (2 * apart)
            toward = center / apart
        else:
            toward = 1j * (self.end - self.start) / abs(self.end - self.start)
            reach = (self.start / toward).real
            if abs(reach) > radius - tolerance:
                return []
        half = math.sqrt(max(radius**2 - reach**2, 0.0))
        margin = 10 * tolerance / self.length
        shares = (self.share_of(toward * complex(reach, side)) for side in (half, -half))
        return [share for share in shares if margin < share < 1 - margin]


Loop = list[Curve]


def circle(center: complex, radius: float, sense: int, fidelity: Fidelity, face: int) -> Loop:
    """Return a circle as two half circles, anticlockwise if `sense` is 1 and clockwise if −1."""
    a, b = center + radius, center - radius
    return [
        Curve(a, b, sense * math.pi, fidelity, face),
        Curve(b, a, sense * math.pi, fidelity, face),
    ]


def sampled(loop: Sequence[Curve], shares: Array) -> tuple[Any, Any]:
    """Return the points and derivatives of each curve at these shares, each as (curves, shares)."""
    start, end, angle = np.array([curve[:3] for curve in loop]).T[..., None]
    return along_arc(start, end, angle.real, shares)


def integrals(loop: Sequence[Curve]) -> Array:
    """Return ∫h hᵀ dA for h = (1, x, y). It is negative for a loop that runs clockwise."""
    # The area is a fan of thin triangles from the origin, one at each Gauss point. Along a ray, a
    # term of degree n integrates to 1/(n + 2) of its value at the end.
    points, slopes = sampled(loop, (_NODES + 1) / 2)
    fan = ((points.conj() * slopes).imag * _WEIGHTS / 2).ravel()
    h = np.array([np.ones(fan.size), points.real.ravel(), points.imag.ravel()])
    return (h * fan) @ h.T / np.array([[2, 3, 3], [3, 4, 4], [3, 4, 4]])


def encircles(loop: Sequence[Curve], point: complex = 0j) -> bool:
    arms = sampled(loop, np.arange(8) / 8)[0].ravel() - point
    return bool(abs(np.angle(np.roll(arms, -1) * arms.conj()).sum()) > math.pi)


def linked(curves: Sequence[Curve]) -> list[Loop]:
    """Link curves into closed loops. An end is joined to an equal start, or else to the nearest.

    A closing arc (one with a negative `face`) and a curve of the section may both leave one point.
    The loop then changes from the one kind to the other, so that it stays on one side of the
    circle.
    """
    starts: dict[complex, list[int]] = {}
    for index, curve in enumerate(curves):
        starts.setdefault(curve.start, []).append(index)
    following: dict[int, int] = {}
    for index, curve in enumerate(curves):
        if choices := starts.get(curve.end):
            choices.sort(key=lambda k: (curves[k].face < 0) != (curve.face < 0))
            following[index] = choices.pop()
    # Pair the ends and starts that are left over, the closest first.
    ends = [index for index in range(len(curves)) if index not in following]
    free = [index for choices in starts.values() for index in choices]
    gaps = np.abs(np.subtract.outer([curves[k].end for k in ends], [curves[k].start for k in free]))
    taken: set[int] = set()
    for row, column in zip(*np.unravel_index(np.argsort(gaps, axis=None), gaps.shape), strict=True):
        if len(taken) == len(ends):
            break
        if ends[row] not in following and column not in taken:
            following[ends[row]] = free[column]
            taken.add(int(column))
    loops = []
    while following:
        index = next(iter(following))
        loop = []
        while index in following:
            loop.append(curves[index])
            index = following.pop(index)
        loops.append(_closed(loop))
    return loops


def _closed(loop: Loop) -> Loop:
    """Shut each gap in the loop, by moving the end that is less exact."""
    for k in range(len(loop)):
        before, after = loop[k - 1], loop[k]
        if before.end != after.start:
            if before.fidelity >= after.fidelity:
                loop[k - 1] = before._replace(end=after.start)
            else:
                loop[k] = after._replace(start=before.end)
    return [curve for curve in loop if curve.start != curve.end]


def joined(first: Curve, second: Curve, tolerance: float) -> Curve | None:
    """Return one curve for both, if the second carries on along the line or circle of the first."""
    angle = first.angle + second.angle
    if abs(first.end - second.start) > tolerance or abs(angle) > math.tau - 1e-3:
        return None
    if (first.face < 0) != (second.face < 0) or abs(second.end - first.start) <= tolerance:
        return None
    if bool(first.angle) != bool(second.angle):
        return None
    whole = first._replace(
        end=second.end, angle=angle, fidelity=max(first.fidelity, second.fidelity)
    )
    share = first.length / (first.length + second.length)
    pairs = ((whole.at(share), first.end), (whole.at(share / 2), first.at(0.5)))
    return whole if all(abs(a - b) <= tolerance for a, b in pairs) else None


def simplified(loop: Loop, tolerance: float) -> Loop:
    """Return the loop without false corners, such as those where a CAD system has split a face."""
    kept: Loop = []
    for curve in loop:
        if kept and abs(curve.end - curve.start) <= tolerance and abs(curve.angle) < math.pi:
            kept[-1] = kept[-1]._replace(end=curve.end)
        elif (
            kept
            and curve.fidelity < Fidelity.CHORDS
            and (whole := joined(kept[-1], curve, tolerance))
        ):
            kept[-1] = whole
        else:
            kept.append(curve)
    if len(kept) > 2 and (whole := joined(kept[-1], kept[0], tolerance)):
        kept = [whole, *kept[1:-1]]
    return kept


def fitted(points: Any, tolerance: float) -> list[Curve]:
    """Fit lines and arcs through the first and last `points`, within `tolerance` of the others.

    If no single line or arc fits, each half of the points is fitted in the same way.
    """
    start, middle, end = (complex(points[k]) for k in (0, len(points) // 2, -1))
    if len(points) < 3:
        return [Curve(start, end)] if start != end else []
    angle = 2 * cmath.phase((end - middle) * (middle - start).conjugate())
    widest = 1.5 * math.pi if len(points) > 4 else 1.0  # A few points on a corner fit an arc too.
    if abs(end - start) > tolerance and abs(angle) < widest:
        if np.abs(((points - start) / (end - start)).imag).max() * abs(end - start) <= tolerance:
            return [Curve(start, end)]
        if abs(angle) > _STRAIGHT:
            arc = Curve(start, end, angle)
            if np.abs(np.abs(points - arc.center) - arc.radius).max() <= tolerance:
                return [arc]
    half = len(points) // 2
    return fitted(points[: half + 1], tolerance) + fitted(points[half:], tolerance)
