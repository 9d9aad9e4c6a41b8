"""Integrals over one trimmed face.

Green's theorem turns ∬f du dv into ∮(∫f du) dv, so each span of the outline contributes the
strip of surface between itself and one side of the parameter range. A thin ribbon from the
span to its edge in space closes any gap to the neighbouring face.

The "moments" are the 4×4 matrix ∫h hᵀ dV with h = (1, x, y, z). It holds the volume and the first
and second moments. The divergence theorem gives it from ∮h hᵀ (r·n) dA, where r is (x, y, z) and n
is the normal. Points and vectors have their coordinate first, as in (3, spans, samples).
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from OCP.TopAbs import TopAbs_REVERSED

from ...inertia.frames import Array
from ..assembly import Shape
from ..moments import CONE
from .outline import Spans, outline_of
from .surfaces import surface_of

# The Gauss points of a rough rule and a fine one. Their difference is the error estimate.
_ORDERS = (8, 12)
_SHORT_ORDERS = (4, 6)  # for short spans
_MANY_SPANS = 12  # A side that has more spans than this is a spline whose spans are short.
_STRAIGHT = 3  # Gauss points that are exact along a straight line, where the degree is at most 4
_MOST_CUTS = 16  # Refining cuts each smooth piece of a strip into at most this many.
# So many spans and points are worked on at once, so that the arrays stay in the processor's cache.
_SPANS_AT_ONCE = 256
_POINTS_AT_ONCE = 12_000


@dataclass(frozen=True)
class Integrals:
    """The integrals over a face, with one entry for each span of its outline."""

    moments: Array  # (n, 4, 4) ∫h hᵀ dV
    errors: Array  # (n, 4, 4) in the moments
    normals: Array  # (n, 4, 3) ∫h nᵀ dA
    areas: Array  # (n, 4, 4) ∫h hᵀ dA
    seams: Array  # (n, 2) the ribbon's area and length


class FaceQuadrature:
    """The integrals over a face, about `origin`, which `refine` improves."""

    def __init__(self, face: Shape, origin: Array) -> None:
        self._origin = origin[:, None, None]
        self._sign = -1.0 if face.Orientation() == TopAbs_REVERSED else 1.0
        self._surface = surface = surface_of(face, origin)
        # Strips run the way that crosses fewer knots.
        along_v = surface.straight or len(surface.breaks[1]) <= len(surface.breaks[0])
        self._across = 1 if along_v else 0  # the index of the strips' parameter in (u, v)
        self._cuts = 1
        self._spans = outline_of(face, surface.knots)
        self.integrals = self._integrate(self._spans)

    def refine(self, chosen: NDArray[np.bool_]) -> None:
        """Halves the spans that the mask `chosen` marks, and the pieces of their strips."""
        halves = self._spans[chosen].halves()
        self._cuts = min(2 * self._cuts, _MOST_CUTS)
        # For each new span, this is the index of the span that it comes from.
        old = np.repeat(np.arange(len(chosen)), np.where(chosen, 2, 1))
        self._spans = self._spans[old]
        self._spans.ends[chosen[old]] = halves.ends
        self.integrals = Integrals(*(array[old] for array in vars(self.integrals).values()))
        for name, fresh in vars(self._integrate(halves)).items():
            getattr(self.integrals, name)[chosen[old]] = fresh

    def skin(self) -> Array:
        """Returns the moments of the face's area, ∫h hᵀ dA (4, 4). Entry [0, 0] is the area."""
        skin = self.integrals.areas.sum(axis=0)
        return -skin if skin[0, 0] < 0 else skin

    def gap(self) -> float:
        """Returns the mean distance between the face's outline and its edges in space."""
        area, length = self.integrals.seams.sum(axis=0)
        return area / length if length else 0.0

    def _integrate(self, spans: Spans) -> Integrals:
        sums = np.empty((2, len(spans), 4, 11))
        seams = np.empty((len(spans), 2))
        for chosen, orders in _by_length(spans):
            for first in range(0, len(chosen), _SPANS_AT_ONCE):
                batch = chosen[first : first + _SPANS_AT_ONCE]
                sums[:, batch], seams[batch] = self._apply_rules(spans[batch], orders)
        rough, fine = sums
        moments, errors = (self._sign * CONE * each[..., :4] for each in (fine, fine - rough))
        return Integrals(moments, errors, self._sign * fine[..., 4:7], fine[..., 7:], seams)

    def _apply_rules(self, spans: Spans, orders: tuple[int, int]) -> tuple[Array, Array]:
        """Integrates the ribbon and the strip of each span, by the rough rule and the fine one.

        It returns each rule's sums (2, n, 4, 11), laid out as in `_sums`, and the area and length
        of each ribbon (n, 2).
        """
        nodes, weights = _both_rules(orders)
        uv, slopes, edge, tangents = spans.sample(nodes)
        points, du, dv = (
            each.reshape(edge.shape) if each.shape[1] > 1 else each
            for each in self._surface.evaluate(*uv.reshape(2, -1, 1))
        )
        # The ribbon runs along the mean of two tangents: the outline's and the edge's.
        along = (du * slopes[0] + dv * slopes[1] + tangents) * (weights / 2)
        gaps = edge - self._origin - points
        absent = np.isnan(edge[0, :, 0])
        gaps[:, absent] = along[:, absent] = 0
        ribbon = _cross(gaps, along)
        terms = _terms(points + gaps / 2, ribbon, 0.0)
        # By Green's theorem, a strip along v has the width −du, and a strip along u has dv.
        widths = (-slopes[0] if self._across else slopes[1]) * weights
        sums = np.empty((2, len(spans), 4, 11))
        rough, fine = slice(orders[0]), slice(orders[0], None)
        for found, rule, across in zip(sums, (rough, fine), _ORDERS, strict=True):
            found[:] = _sums(terms[..., rule])
            self._add_strips(found, uv[..., rule], widths[:, rule], across)
        return sums, np.array([_length(x[..., fine]).sum(axis=1) for x in (ribbon, along)]).T

    def _add_strips(self, sums: Array, uv: Array, widths: Array, across: int) -> None:
        """Adds the strips that end at `uv` (2, spans, samples) to `sums`.

        Each smooth piece of a strip is taken with `across` Gauss points.
        """
        breaks = self._surface.breaks[self._across]
        order = widths.shape[1]
        reach = uv[self._across]
        fixed = uv[1 - self._across]
        nodes, weights = _gauss(_STRAIGHT if self._surface.straight else across)
        if self._surface.straight:
            spans = np.flatnonzero(widths.any(axis=1))
            # The whole strip is one piece.
            starts = np.full((len(spans), order), breaks[0])
            ends = reach[spans]
        else:
            # The strip is cut at fixed lines. Pieces beyond its end have no length, and are
            # dropped.
            places = np.arange((len(breaks) - 1) * self._cuts + 1) / self._cuts
            lines = np.interp(places, np.arange(len(breaks)), breaks)
            limits = np.minimum(lines[:, None], reach[:, None])
            limits[:, 0], limits[:, -1] = breaks[0], reach
            spans, pieces = np.nonzero((np.diff(limits, axis=1) * widths[:, None]).any(axis=2))
            starts = limits[spans, pieces]
            ends = limits[spans, pieces + 1]
        step = _POINTS_AT_ONCE // (order * len(nodes))
        for first in range(0, len(spans), step):
            batch = slice(first, first + step)
            own = spans[batch]
            length = (ends[batch] - starts[batch]).reshape(-1, 1)
            grid = fixed[own].reshape(-1, 1), starts[batch].reshape(-1, 1) + length * nodes
            points, du, dv = self._surface.evaluate(*(grid if self._across else grid[::-1]))
            normals = _cross(du, dv)
            share = length * widths[own].reshape(-1, 1) * weights
            terms = _terms(points, normals * share, _length(normals) * share)
            found = _sums(terms.reshape(len(terms), len(own), -1))
            if self._surface.straight:
                sums[own] += found
            else:
                owners, firsts = np.unique(own, return_index=True)
                sums[owners] += np.add.reduceat(found, firsts)


def _by_length(spans: Spans) -> list[tuple[NDArray[np.intp], tuple[int, int]]]:
    """Returns the indices of the long spans and of the short ones, each with its Gauss orders."""
    if len(spans) < 4 * _MANY_SPANS:  # a second pass would cost more than it saves
        return [(np.arange(len(spans)), _ORDERS)]
    short = np.array([len(side.cuts) > _MANY_SPANS + 1 for side in spans.sides])[spans.side]
    return [(np.flatnonzero(~short), _ORDERS), (np.flatnonzero(short), _SHORT_ORDERS)]


def _cross(a: Array, b: Array) -> Array:
    ax, ay, az = a
    bx, by, bz = b
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def _length(vectors: Array) -> Array:
    return np.sqrt(np.einsum("i...,i...", vectors, vectors))


def _terms(points: Array, normals: Array, areas: Array | float) -> Array:
    """Returns the 15 factors of the integrands as rows: h, h (r·n) dA, n dA and h dA."""
    terms = np.empty((15, *points.shape[1:]))
    terms[0], terms[1:4], terms[8:11] = 1, points, normals
    np.multiply(terms[:4], np.einsum("i...,i...", points, normals), out=terms[4:8])
    np.multiply(terms[:4], areas, out=terms[11:])
    return terms


def _sums(terms: Array) -> Array:
    """Sums the terms (15, n, m) over their m samples, into (n, 4, 11).

    Columns 0 to 3 are Σh hᵀ (r·n) dA, columns 4 to 6 are Σh nᵀ dA, and the rest are Σh hᵀ dA.
    """
    return terms[:4].transpose(1, 0, 2) @ terms[4:].transpose(1, 2, 0)


@cache
def _gauss(order: int) -> tuple[Array, Array]:
    """Returns the nodes and weights of the Gauss–Legendre rule on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


@cache
def _both_rules(orders: tuple[int, int]) -> Array:
    """Returns a row of nodes and a row of weights, each with the rough rule before the fine one."""
    return np.hstack([_gauss(order) for order in orders])
