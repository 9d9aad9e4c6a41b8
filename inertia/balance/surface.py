"""A rotor's surface as triangles, and where a line meets its material.

The rotor turns about Z. A point in a plane across the axis is the complex number x + iy.
"""

import cmath
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..frames import Array
from ..section import section

Indices = NDArray[np.intp]
Span = tuple[float, float]
_FLAT = 1e-6  # of the rotor's length: corners whose z differ by less are in one plane
# A line is moved aside by this many radians, or by this share of the rotor's size, so that it does
# not run exactly along an edge.
_ASIDE = 1.234e-7


@dataclass(frozen=True, eq=False)
class LineCrossings:
    """Where a line passes through the surface, in order along the line."""

    places: Array
    leaving: NDArray[np.bool_]  # whether the line leaves the material there
    triangles: Indices

    @classmethod
    def in_order(
        cls, places: Array, leaving: NDArray[np.bool_], triangles: Indices
    ) -> "LineCrossings":
        order = places.argsort()
        return cls(places[order], leaving[order], triangles[order])

    def spans(self) -> list[Span]:
        """List the stretches of the line that lie in material. The line may begin in it, at 0."""
        inside = 2 * int(self.leaving.sum()) - len(self.leaving)  # the bodies round its start
        start = 0.0
        found = []
        for place, leaving in zip(self.places.tolist(), self.leaving, strict=True):
            inside += -1 if leaving else 1
            if leaving and inside == 0:
                found.append((start, place))
            elif not leaving and inside == 1:
                start = place
        return found


@dataclass(frozen=True, eq=False)
class Cut:
    """The outline of the material in one plane, as segments that have the material on the left."""

    segments: NDArray[np.complex128]  # (n, 2)
    triangles: Indices

    def along(self, angle: float) -> LineCrossings:
        """Follow the line that runs out from the axis at `angle`."""
        start, end = (self.segments * cmath.rect(1, -angle - _ASIDE)).T
        met = (start.imag > 0) != (end.imag > 0)
        start, end = start[met], end[met]
        radii = start.real + (end.real - start.real) * start.imag / (start.imag - end.imag)
        ahead = radii > 0
        return LineCrossings.in_order(
            radii[ahead], (end.imag > 0)[ahead], self.triangles[met][ahead]
        )


@dataclass(frozen=True, eq=False)
class RotorSurface:
    """The closed surfaces of a rotor's bodies, in m."""

    triangles: Array  # (n, 3, 3), anticlockwise as seen from outside
    bodies: Indices  # (n,): the body of each triangle
    densities: Array  # of each body

    @cached_property
    def points(self) -> NDArray[np.complex128]:
        """The corners (n, 3) as seen along the axis."""
        return self.triangles[..., 0] + 1j * self.triangles[..., 1]

    @cached_property
    def heights(self) -> tuple[Array, Array]:
        """The least and the greatest z of each triangle."""
        return self.triangles[..., 2].min(axis=1), self.triangles[..., 2].max(axis=1)

    @cached_property
    def areas(self) -> Array:
        """Each triangle's area times its outward normal, (n, 3)."""
        first, second, third = self.triangles.transpose(1, 0, 2)
        return np.cross(second - first, third - first) / 2

    @cached_property
    def ends(self) -> Span:
        lowest, highest = self.heights
        return float(lowest.min()), float(highest.max())

    @property
    def length(self) -> float:
        return self.ends[1] - self.ends[0]

    @cached_property
    def radius(self) -> float:
        return float(np.abs(self.points).max())

    def density_at(self, triangle: int) -> float:
        return float(self.densities[self.bodies[triangle]])

    def flat_faces(self, weights: Array, most: int) -> list[float]:
        """Return the z of faces that lie square to the axis.

        Each triangle has one of `weights`. The `most` planes with the greatest sums are kept.
        """
        lowest, highest = self.heights
        flat = highest - lowest < _FLAT * self.length
        levels = np.round(lowest[flat] / (10 * _FLAT * self.length))
        _, firsts, groups = np.unique(levels, return_index=True, return_inverse=True)
        best = np.argsort(-np.bincount(groups, weights[flat]), kind="stable")[:most]
        return sorted(lowest[flat][firsts[best]].tolist())

    def cut(self, z: float, body: int | None = None) -> Cut:
        """Cut all the bodies, or only one, by the plane at `z`."""
        lowest, highest = self.heights
        z += _ASIDE * self.length
        met = np.flatnonzero((lowest < z) & (highest > z + 2e-9 * self.length))
        if body is not None:
            met = met[self.bodies[met] == body]
        if not len(met):
            return Cut(np.zeros((0, 2), complex), met)
        segments = section(self.triangles[met] - (0, 0, z), 2)
        return Cut(segments[..., 0] + 1j * segments[..., 1], met)

    def through(self, point: complex) -> LineCrossings:
        """Follow the line through `point` that is parallel to the axis, by rising z."""
        point += _ASIDE * self.radius * (1 + 0.7j)
        left, right = self._widths
        near = np.flatnonzero((left < point.real) & (right > point.real))
        corners = self.points[near] - point
        # Twice the area between the point and the edge that is opposite each corner.
        shares = (np.roll(corners, -1, axis=1).conj() * np.roll(corners, -2, axis=1)).imag
        met = (shares > 0).all(axis=1) | (shares < 0).all(axis=1)
        shares, near = shares[met], near[met]
        z = (shares * self.triangles[near, :, 2]).sum(axis=1) / shares.sum(axis=1)
        return LineCrossings.in_order(z, shares[:, 0] > 0, near)

    @cached_property
    def _widths(self) -> tuple[Array, Array]:
        """The least and the greatest x of each triangle."""
        return self.points.real.min(axis=1), self.points.real.max(axis=1)
