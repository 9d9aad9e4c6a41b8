"""Classify each face as it is seen along Z: flat, a wall, turned, sloping or free-form.

The kind is found from the face's points and normals, and not from its type in the file. So a
cylinder that is written as a spline is still a cylinder.
"""

import cmath
import math
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import Any

import numpy as np

from ...inertia.frames import Array, Placement
from .curves import Curve, Fidelity, fitted
from .skin import GRID, Skin

PARALLEL = 2e-5  # rad; some exporters write directions to six figures
_NEARLY_UPRIGHT = 2e-3  # rad; a cylinder that is written as a helical spline may lean so far
SAME = 2e-7  # lengths that differ by less than this share of the part's size are one
OFF_CENTER = 2e-6  # the same for centres, which narrow arcs fix less well
FIT = 2e-6  # how closely arcs follow a spline, as a share of the part's size


class FaceKind(IntEnum):
    """The kinds of face, as they are seen along Z."""

    FLAT = 0  # a plane across Z
    WALL = 1  # a plane along Z
    ROUND = 2  # turned about a line along Z
    CURVED_WALL = 3  # any other surface along Z
    SLOPE = 4  # any other plane
    FREE = 5  # anything else


@dataclass(frozen=True, eq=False)
class Ring:
    """A turned surface whose radius and height both change one way only."""

    center: complex
    meridian: Curve  # as r + iz, rising
    sense: int  # 1 if the material is inside it, -1 if outside
    face: int

    @property
    def steady(self) -> bool:
        """Whether the radius is the same at every height, as on a cylinder."""
        return self.meridian.start.real == self.meridian.end.real

    @property
    def fidelity(self) -> Fidelity:
        return Fidelity.EXACT if self.steady else Fidelity.VARYING

    def radius(self, z: float) -> float:
        """Return the radius at the height z."""
        start, end = self.meridian.start, self.meridian.end
        if z in (start.imag, end.imag):
            return start.real if z == start.imag else end.real
        if not self.meridian.angle:
            return start.real + (z - start.imag) / (end.imag - start.imag) * (end.real - start.real)
        center = self.meridian.center
        reach = math.sqrt(max(self.meridian.radius**2 - (z - center.imag) ** 2, 0.0))
        return center.real + math.copysign(reach, self.meridian.angle)

    def continues(self, other: "Ring", tolerance: float) -> bool:
        """Tell whether both are of one line or circle, as the halves of a split face are."""
        heights = (other.meridian.at(share).imag for share in (0.25, 0.75))
        return all(abs(self.radius(z) - other.radius(z)) < 25 * tolerance for z in heights)

    def between(self, low: float, high: float, tolerance: float = 0.0) -> Curve:
        """Return the stretch of the meridian between two heights.

        An end within `tolerance` of the meridian's own end keeps that end's radius.
        """
        start, end = self.meridian.start, self.meridian.end
        # Where an arc runs out flat, its radius is too sensitive to the height to be computed.
        a = complex(start.real if abs(low - start.imag) <= tolerance else self.radius(low), low)
        b = complex(end.real if abs(high - end.imag) <= tolerance else self.radius(high), high)
        center = self.meridian.center if self.meridian.angle else None
        angle = 0.0 if center is None else cmath.phase((b - center) / (a - center))
        return self.meridian._replace(start=a, end=b, angle=angle)


def classify(skin: Skin, frame: Placement, off_center: float = OFF_CENTER) -> tuple[Any, Any]:
    """Return the `FaceKind` of each face, and its centre if it is round.

    `frame` takes the axis onto Z.
    """
    points, normals = frame.apply(skin.points), skin.normals @ frame.rotation.T
    plane = np.abs(normals - normals[:, :1]).max(axis=(1, 2)) < PARALLEL
    upright = np.abs(normals[..., 2]).max(axis=1) < PARALLEL
    level = np.abs(normals[..., :2]).max(axis=(1, 2)) < PARALLEL
    # Every normal of a turned surface passes through its axis. So the centre is the point that is
    # nearest to all the normals, by least squares. They must fan out for it to be defined.
    middle = points[..., :2].mean(axis=1, keepdims=True)
    across = normals[..., [1, 0]] * (1, -1)
    moments = np.sum(across * (points[..., :2] - middle), axis=2, keepdims=True)
    centers = np.linalg.pinv(across, rcond=1e-9) @ moments
    misses = np.abs(across @ centers - moments).max(axis=(1, 2))
    fanned = np.linalg.svd(across, compute_uv=False)[:, 1] > 10 * PARALLEL
    round_ = fanned & (misses < off_center * skin.size)
    kinds = np.select(
        [level, plane & upright, plane, round_, upright],
        [FaceKind.FLAT, FaceKind.WALL, FaceKind.SLOPE, FaceKind.ROUND, FaceKind.CURVED_WALL],
        FaceKind.FREE,
    )
    return kinds, (centers[..., 0] + middle[:, 0]) @ (1, 1j)


def shared_centers(
    skin: Skin, kinds: Any, centers: Any, *known: complex, off_center: float = OFF_CENTER
) -> Any:
    """Return `centers`, made equal where they nearly are.

    They take the value of one of `known`, or else that of the largest face.
    """
    shared = centers.copy()
    left = kinds == FaceKind.ROUND
    for center in (*known, *centers[left][np.argsort(-skin.areas[left])]):
        same = left & (np.abs(centers - center) < 5 * off_center * skin.size)
        shared[same] = center
        left = left & ~same
    return shared


class Faces:
    """A solid's faces in one frame, with what is needed to cut each across Z.

    `kinds` holds each face's `FaceKind`, and `centers` the centre of each round face.
    """

    def __init__(self, skin: Skin, frame: Placement, off_center: float = OFF_CENTER) -> None:
        """Classify each face as it is seen in `frame`, which takes the axis onto Z."""
        self.skin = skin
        self.frame = frame
        self.tolerance = SAME * skin.size
        self.kinds, centers = classify(skin, frame, off_center)
        self.centers = shared_centers(skin, self.kinds, centers, 0j, off_center=off_center)
        self.points = frame.apply(skin.points)
        self.normals = skin.normals @ frame.rotation.T
        # On most turned faces, one of the two parameters runs round the axis at a constant height.
        # If neither does, the face is `aslant`. It is then a cylinder such as the crest of a worm,
        # or a sphere whose poles lie off the axis, or else it counts as free-form.
        heights = self.points[..., 2].reshape(-1, GRID, GRID)
        rise = np.minimum(*(np.ptp(heights, axis=k).max(axis=1) for k in (1, 2)))
        lean = np.abs(self.normals[..., 2]).max(axis=1)
        is_round = self.kinds == FaceKind.ROUND
        aslant = is_round & (lean >= PARALLEL) & (rise > off_center * skin.size)
        self._cylinder = is_round & (lean < np.where(aslant, _NEARLY_UPRIGHT, PARALLEL))
        self._sphere = aslant & ~self._cylinder
        for face in np.flatnonzero(self._sphere).tolist():
            if self.centers[face] != 0 or not self._is_spherical(face):
                self.kinds[face] = FaceKind.FREE
        self._rings: dict[int, list[Ring]] = {}

    def _is_spherical(self, face: int) -> bool:
        """Tell whether all the face's normals meet in one point, equally far from the face."""
        points, normals = (
            each[face] - each[face].mean(axis=0) for each in (self.points, self.normals)
        )
        radius = np.sum(points * normals) / np.sum(normals**2)
        return bool(np.abs(points - radius * normals).max() < 100 * self.tolerance)

    def heights(self, face: int) -> tuple[float, float]:
        """Return the heights of the lowest and highest points of the face's edges."""
        z = self.frame.apply(np.concatenate([e.points for e in self.skin.edges_of[face]]))[:, 2]
        return float(z.min()), float(z.max())

    def rings(self, face: int) -> list[Ring]:
        """Return the rings that a turned face is made of. Any other face has none."""
        if face not in self._rings:
            self._rings[face] = self._find_rings(face) if self.kinds[face] == FaceKind.ROUND else []
        return self._rings[face]

    def trace(self, face: int) -> Any:
        """Return points along a curved wall as x + iy, with the material on their left."""
        grid = (self.points[face, :, :2] @ (1, 1j)).reshape(GRID, GRID)
        points, normals = self.skin.line_across(face, _runs_along_u(grid), 513)
        trace = self.frame.apply(points)[:, :2] @ (1, 1j)
        outward = (normals @ self.frame.rotation.T)[:-1, :2] @ (1, 1j)
        return trace if np.sum(np.diff(trace) * outward.conj()).imag > 0 else trace[::-1]

    def _find_rings(self, face: int) -> list[Ring]:
        """Cut a turned face into rings, in each of which radius and height change one way."""
        center = complex(self.centers[face])

        def meridian(points: Array, normals: Array) -> tuple[Any, Any]:
            """Return the points and the normals as r + iz."""
            arms = points[:, :2] @ (1, 1j) - center
            outward = (normals[:, :2] @ (1, 1j) * np.exp(-1j * np.angle(arms))).real
            return np.abs(arms) + 1j * points[:, 2], outward + 1j * normals[:, 2]

        grid, normals = meridian(self.points[face], self.normals[face])
        if self._cylinder[face]:
            low, high = self.heights(face)
            radius = float(grid.real.mean())
            sense = 1 if normals[0].real > 0 else -1
            return [Ring(center, Curve(radius + 1j * low, radius + 1j * high), sense, face)]
        if self._sphere[face]:
            return self._dome(face, grid, normals)
        along_u = _runs_along_u(grid.reshape(GRID, GRID))
        points, normals = self.skin.line_across(face, along_u, 129)
        line, normals = meridian(self.frame.apply(points), normals @ self.frame.rotation.T)
        if np.sum(np.diff(line) * normals[1:].conj()).imag < 0:
            line = line[::-1]
        curves = fitted(line, FIT * self.skin.size)
        one_circle = all(c.angle for c in curves) and (
            np.ptp(np.abs(line - curves[0].center)) < self.tolerance
        )
        fidelity = Fidelity.EXACT if len(curves) == 1 or one_circle else Fidelity.FITTED
        pieces = [
            piece._replace(fidelity=fidelity) for curve in curves for piece in _quadrants(curve)
        ]
        rises = [piece.end.imag - piece.start.imag for piece in pieces]
        rings = [
            Ring(center, piece if rise > 0 else piece.reversed(), 1 if rise > 0 else -1, face)
            for piece, rise in zip(pieces, rises, strict=True)
            if abs(rise) > self.tolerance
        ]
        if any(a * b < 0 for a, b in pairwise(rises)):
            return rings
        return self._trimmed(rings, *self.heights(face))

    def _dome(self, face: int, points: Any, normals: Any) -> list[Ring]:
        """Return the rings of a sphere. Only its triangles tell whether it takes in a pole."""
        radius = float(np.polyfit(normals.imag, points.imag, 1)[0])  # negative if it is hollow
        center = 1j * np.mean(points - radius * normals).imag
        sense = 1 if radius > 0 else -1
        halves = _quadrants(Curve(center - 1j * abs(radius), center + 1j * abs(radius), math.pi))
        low, high = self.heights(face)
        for triangles in self.skin.triangles([face]).values():
            z = self.frame.apply(triangles)[..., 2]
            slack = 1e3 * self.tolerance
            if z.min() < low - slack:
                low = -math.inf
            if z.max() > high + slack:
                high = math.inf
        return self._trimmed([Ring(0j, half, sense, face) for half in halves], low, high)

    def _trimmed(self, rings: list[Ring], low: float, high: float) -> list[Ring]:
        """Cut the rings back to the heights from `low` to `high`.

        The CAD kernel's range for a face with curved edges is wider than the face.
        """
        kept = []
        for ring in rings:
            own = ring.meridian.start.imag, ring.meridian.end.imag
            span = max(own[0], low), min(own[1], high)
            if span[1] - span[0] > self.tolerance:
                meridian = ring.between(*span, 10 * self.tolerance)
                kept.append(Ring(ring.center, meridian, ring.sense, ring.face))
        return kept


def _runs_along_u(grid: Any) -> bool:
    """Tell whether a face's points change more along its first parameter than its second."""
    return bool(np.abs(np.diff(grid, axis=0)).sum() > np.abs(np.diff(grid, axis=1)).sum())


def _quadrants(curve: Curve) -> list[Curve]:
    """Split an arc where it is level or upright, so that each piece stays in one quadrant."""
    if not curve.angle:
        return [curve]
    shares = (curve.share_of(curve.center + curve.radius * way) for way in (1, 1j, -1, -1j))
    margin = 1e-3 / abs(curve.angle)
    return curve.split([share for share in shares if margin < share < 1 - margin])
