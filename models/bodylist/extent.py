"""Where one body of a list lies: its heights along Z, and its distances from lines along Z.

Points in the XY plane are complex numbers.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...inertia.primitives.arcs import along_arc
from ...inertia.primitives.body import Body
from ...inertia.primitives.outline import edges, traced
from ...inertia.primitives.shapes import (
    Revolution,
)
from ...inertia.primitives.views import (
    is_upright,
    profile_of,
    section_of,
    surface_points,
)

FLUSH = 3e-7  # m; faces that are closer than this are one face, whose size was rounded
Span = tuple[float, float]


class Extent:
    """The heights and radii that one body covers.

    A body is `upright` if its own Z lies along the axis. It has a `section` if it is an outline
    extruded along its own Z, and a `profile` if it is an outline revolved about it. A sector has
    both.
    """

    def __init__(self, body: Body) -> None:
        self.body = body
        self.center = complex(*body.at[:2])
        self.points = surface_points(body)
        self.heights = float(self.points[:, 2].min()), float(self.points[:, 2].max())
        self.upright = is_upright(body)
        self.section = section_of(body.shape)
        self.profile = profile_of(body.shape)

    @cached_property
    def radii(self) -> Span:
        """The least and greatest radius of the body's material, about Z."""
        ends = [end for span in self.distances(0j) for end in span]
        return (0.0 if self._covers_the_axis() else min(ends)), max(ends)

    def _covers_the_axis(self) -> bool:
        if self.upright and self.section:
            outline = self._traced
            winding = np.angle(np.roll(outline, -1) * outline.conj()).sum()  # ±2π round the axis
            return bool(abs(winding) > math.pi)
        if self.upright and self.profile:
            inner, outer = self._own_radii
            return inner <= abs(self.center) <= outer
        return False

    @cached_property
    def _own_radii(self) -> Span:
        """The least and greatest radius of the profile, about the body's own axis."""
        radii = traced(*(self.profile or ()))[0][:, 0]
        return float(radii.min()), float(radii.max())

    @cached_property
    def _traced(self) -> Any:
        """Points along the outline of the section, where the body is placed."""
        return self.center + traced(*(self.section or ()))[0] @ (1, 1j) * self.turn

    @property
    def turn(self) -> complex:
        """The direction of the body's own X. Multiplying by it rotates a point as the body is."""
        return complex(*self.body.rotation[:2, 0])

    def distances(self, center: complex) -> list[Span]:
        """Return the least and greatest distance of each wall from a line along Z."""
        apart = abs(self.center - center)
        if not self.upright:  # A tilted body counts as one wall.
            reach = np.abs(self.points[:, :2] @ (1, 1j) - center)
            ends = self.points[:, :2] @ (1, 1j)
            across = ((ends - center) / (ends.mean() - center or 1)).real.min() <= 0
            return [(0.0 if across else float(reach.min()), float(reach.max()))]
        if self.profile and (not self.section or apart < FLUSH):
            # Each edge of the profile that is not flat is a wall, between two radii.
            corners = traced(*self.profile)[0]
            walls = np.column_stack([corners[:, 0], np.roll(corners[:, 0], -1)])
            walls = np.sort(walls[corners[:, 1] != np.roll(corners[:, 1], -1)], axis=1)
            return [
                (max(low - apart, apart - high, 0), high + apart) for low, high in walls if high
            ]
        # Each edge of the section is a wall, which is probed at many points.
        sides = edges(*(self.section or ()))
        starts = self.center + np.array([complex(*point) for point, _ in sides]) * self.turn
        angles = np.array([[arc] for _, arc in sides])
        shares = np.linspace(0, 1, 201)
        reach = np.abs(
            along_arc(starts[:, None], np.roll(starts, -1)[:, None], angles, shares)[0] - center
        )
        return list(zip(reach.min(axis=1).tolist(), reach.max(axis=1).tolist(), strict=True))

    @cached_property
    def is_corner(self) -> bool:
        """Whether it is a chamfer or a fillet, which goes with either of its two faces.

        That is a revolved triangle with one straight side along the axis and one square to it.
        """
        shape = self.body.shape
        if not (self.upright and isinstance(shape, Revolution) and len(shape.points) == 3):
            return False
        sides = np.abs(np.diff([*shape.points, shape.points[0]], axis=0))
        straight = ~np.array(shape.arcs or (0, 0, 0), bool)
        return bool((sides[straight] < FLUSH).any(axis=0).all()) and not self.section

    def within(self, other: "Extent") -> bool:
        """Tell whether this round body has the same axis as `other`, and lies inside its extent."""
        if not (self.upright and self.profile and abs(self.center - other.center) < FLUSH):
            return False
        pairs = ((self.heights, other.heights), (self._own_radii, other._own_radii))
        return all(b[0] - FLUSH < a[0] and a[1] < b[1] + FLUSH for a, b in pairs)
