"""Volume integrals of prisms and solids of revolution. All of it also runs on arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .arcs import along_arc

Points = Sequence[tuple[float, float]]
Arcs = Sequence[float]  # the angle of the edge that leaves each point; none if all are straight
# Gauss's three-point rule on the interval from 0 to 1: each point with its weight.
_GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
# A fifth-degree polynomial round a full circle is still integrated to rounding with these.
_ARC_NODES, _ARC_WEIGHTS = np.polynomial.legendre.leggauss(28)


class Moments(NamedTuple):
    """∫dV, ∫x dV, … ∫yz dV about a shape's own origin."""

    volume: Any
    x: Any = 0.0
    y: Any = 0.0
    z: Any = 0.0
    xx: Any = 0.0
    yy: Any = 0.0
    zz: Any = 0.0
    xy: Any = 0.0
    xz: Any = 0.0
    yz: Any = 0.0

    @property
    def first(self) -> list[Any]:
        return [self.x, self.y, self.z]

    @property
    def second(self) -> list[list[Any]]:
        return [
            [self.xx, self.xy, self.xz],
            [self.xy, self.yy, self.yz],
            [self.xz, self.yz, self.zz],
        ]


def prism(
    height: Any, area: Any, *, xx: Any, yy: Any, x: Any = 0, y: Any = 0, xy: Any = 0
) -> Moments:
    """Return the moments of a section with these area integrals, from z = 0 to `height`."""
    half = height**2 / 2
    return Moments(
        *(area * height, x * height, y * height, area * half),
        *(xx * height, yy * height, area * height**3 / 3),
        *(xy * height, x * half, y * half),
    )


def revolution(profile: Points, angle: Any, arcs: Arcs = ()) -> Moments:
    """Return the moments of an outline of (r, z) that is swept through `angle` about Z.

    Half of the angle lies to each side of +Y.
    """
    powers = (1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (3, 0)
    r, rz, rzz, rr, rrz, rrr = polygon(profile, *powers, arcs=arcs)
    chord = 2 * np.sin(angle / 2)
    sine = np.sin(angle)
    return Moments(
        volume=angle * r,
        y=chord * rr,
        z=angle * rz,
        xx=(angle - sine) / 2 * rrr,
        yy=(angle + sine) / 2 * rrr,
        zz=angle * rzz,
        yz=chord * rrz,
    )


def polygon(points: Points, *powers: tuple[int, int], arcs: Arcs = ()) -> list[Any]:
    """Return ∫xᵖ yᑫ dA for each (p, q) with p + q ≤ 4, whichever way round the points go.

    Green's theorem turns each into ∮ xᵖ⁺¹ yᑫ dy / (p + 1), a polynomial along every edge, which
    Gauss's three-point rule integrates exactly. An arc takes a longer rule, and not the formulas of
    a circular segment, which cancel to nothing as the arc flattens.
    """
    wanted = [(0, 0), *powers]
    sums: list[Any] = [0.0] * len(wanted)
    ends = [*points[1:], points[0]]
    for (x0, y0), (x1, y1), arc in zip(points, ends, arcs or [0.0] * len(ends), strict=True):
        if np.any(arc):
            edge = (np.expand_dims(each, -1) for each in (x0 + 1j * y0, x1 + 1j * y1, arc))
            start, end, angle = edge
            place, slope = along_arc(start, end, angle, (_ARC_NODES + 1) / 2)
            steps = slope.imag * _ARC_WEIGHTS / 2
            for index, (p, q) in enumerate(wanted):
                terms = steps * place.real ** (p + 1) * place.imag**q
                sums[index] = sums[index] + terms.sum(axis=-1) / (p + 1)
            continue
        for along, weight in _GAUSS:
            x = x0 + along * (x1 - x0)
            y = y0 + along * (y1 - y0)
            step = weight * (y1 - y0)
            for index, (p, q) in enumerate(wanted):
                sums[index] = sums[index] + step / (p + 1) * x ** (p + 1) * y**q
    return [np.sign(sums[0]) * value for value in sums[1:]]
