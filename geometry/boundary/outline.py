"""A face's boundary as smooth spans, both in the surface's parameters and in space.

Each edge has two curves. Its "trim" is the trimming curve in the surface's parameters (u, v). Its
curve in space is shared with the next face, and may lie slightly off the surface. A "span" is a
piece of an edge that is short and smooth enough for one Gauss rule.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_REVERSED, TopAbs_WIRE
from OCP.TopoDS import TopoDS

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import Shape
from .curves import Evaluate, curve_of, line
from .shells import members


@dataclass(frozen=True)
class Side:
    """One edge's stretch of boundary, with the face on its left."""

    trim: Evaluate  # the curve in (u, v)
    cuts: list[float]  # the ends of its spans, in the order that the boundary runs
    ends: tuple[tuple[float, float], ...]  # its first and last (u, v)
    # The curve in space. It is None at a pole, such as a cone's tip, and in a gap between edges.
    edge: Evaluate | None = None
    offset: float = 0.0  # The edge's parameter is `offset` plus `scale` times the trim's.
    scale: float = 1.0


@dataclass(frozen=True)
class Spans:
    """Pieces of a face's sides, in the order of the sides."""

    sides: list[Side]
    side: NDArray[np.intp]  # (n,) for each span, the index of its side
    ends: Array  # (n, 2) the trim's parameter at the start and the end of each span

    def __len__(self) -> int:
        return len(self.side)

    def __getitem__(self, which: Any) -> "Spans":
        return replace(self, side=self.side[which], ends=self.ends[which])

    def halves(self) -> "Spans":
        ends = np.repeat(self.ends, 2, axis=0)
        ends[::2, 1] = ends[1::2, 0] = self.ends.mean(axis=1)
        return Spans(self.sides, np.repeat(self.side, 2), ends)

    def sample(self, fractions: Array) -> tuple[Array, Array, Array, Array]:
        """Evaluates every span at these fractions of its length.

        It returns (u, v), its derivative, the edge's point in space, and its derivative. The
        derivatives are by the fraction. Each array is (2 or 3, spans, fractions). The last two are
        NaN where a side has no curve in space.
        """
        lengths = self.ends[:, 1:] - self.ends[:, :1]
        t = (self.ends[:, :1] + lengths * fractions).ravel()
        # The ten rows hold the four results in order: 2 + 2 + 3 + 3.
        found = np.empty((10, len(t)))
        firsts = len(fractions) * np.searchsorted(self.side, np.arange(len(self.sides) + 1))
        for side, (first, last) in zip(self.sides, pairwise(firsts.tolist()), strict=True):
            if first == last:
                continue
            own = t[first:last]
            block = found[:, first:last]
            block[:2], block[2:4] = side.trim(own)
            if side.edge is None:
                block[4:] = np.nan
            elif side.offset or side.scale != 1:
                block[4:7], block[7:] = side.edge(side.offset + side.scale * own)
                block[7:] *= side.scale
            else:
                block[4:7], block[7:] = side.edge(own)
        rows = found.reshape(10, len(self), -1)
        return rows[:2], rows[2:4] * lengths, rows[4:7], rows[7:] * lengths


def outline_of(face: Shape, knots: tuple[Array, Array]) -> Spans:
    """Returns a face's boundary as closed loops, cut wherever they cross the surface's `knots`."""
    face = TopoDS.Face(face.Oriented(TopAbs_FORWARD))
    sides: list[Side] = []
    for wire in members(face, TopAbs_WIRE):
        edges, ordered = _edges(wire, face)
        loop = [side for edge in edges if (side := _side(edge, face, knots))]
        sides += loop
        if ordered:
            sides += _gap_bridges(loop)
    owners = np.repeat(np.arange(len(sides)), [len(side.cuts) - 1 for side in sides] or 0)
    ends = [pair for side in sides for pair in pairwise(side.cuts)]
    return Spans(sides, owners, np.array(ends).reshape(-1, 2))


def _edges(wire: Shape, face: Shape) -> tuple[list[Shape], bool]:
    """Returns a wire's edges, and whether they could be put in order from end to end."""
    edges = [TopoDS.Edge(edge) for edge in members(wire, TopAbs_EDGE)]
    if any(BRep_Tool.CurveOnSurface_s(edge, face, 0.0, 0.0) is None for edge in edges):
        raise InputError("the solid's geometry is damaged: an edge does not lie on its face")
    ordered: list[Shape] = []
    explorer = BRepTools_WireExplorer(TopoDS.Wire(wire), face)
    while explorer.More() and len(ordered) <= len(edges):
        ordered.append(explorer.Current())
        explorer.Next()
    if len(ordered) == len(edges):
        return ordered, True
    return edges, False


def _side(edge: Shape, face: Shape, knots: tuple[Array, Array]) -> Side | None:
    """Returns one edge as a side, cut at every knot of its curves and of the surface.

    An edge that has no length gives None.
    """
    adaptor = BRepAdaptor_Curve2d(edge, face)
    first, last = adaptor.FirstParameter(), adaptor.LastParameter()
    if not first < last:
        return None
    trim = curve_of(adaptor, flat=True)
    cuts = trim.cuts
    in_space = None
    offset = 0.0
    scale = 1.0
    if not BRep_Tool.Degenerated_s(edge):
        curve = curve_of(BRepAdaptor_Curve(edge))
        scale = (curve.cuts[-1] - curve.cuts[0]) / (last - first) or 1.0
        in_space = curve.evaluate
        offset = curve.cuts[0] - scale * first
        cuts = _distinct([*cuts, *((cut - offset) / scale for cut in curve.cuts)], first, last)
    if len(knots[0]) or len(knots[1]):
        cuts = _distinct([*cuts, *_knot_crossings(trim.evaluate, cuts, knots)], first, last)
    if edge.Orientation() == TopAbs_REVERSED:
        cuts = cuts[::-1]
    ends = adaptor.Value(cuts[0]).Coord(), adaptor.Value(cuts[-1]).Coord()
    return Side(trim.evaluate, cuts, ends, in_space, offset, scale)


def _distinct(cuts: list[float], first: float, last: float) -> list[float]:
    """Returns the cuts in order from `first` to `last`, without those that nearly coincide."""
    least = 1e-7 * (last - first)
    kept = [first]
    for cut in sorted(cuts):
        if kept[-1] + least < cut < last - least:
            kept.append(cut)
    return [*kept, last]


def _knot_crossings(trim: Evaluate, cuts: list[float], knots: tuple[Array, Array]) -> list[float]:
    """Returns the parameters at which a trimming curve crosses the surface's knot lines.

    The crossings are bracketed by four steps in each span, and then found by Newton's method. One
    that is missed only slows the convergence of the integral.
    """
    steps = np.interp(np.arange(4 * len(cuts) - 3) / 4, np.arange(len(cuts)), cuts)
    uv = trim(steps)[0]
    found = []
    for axis, lines in enumerate(knots):
        cells = lines.searchsorted(uv[axis])
        for index in np.flatnonzero(cells[1:] != cells[:-1]).tolist():
            crossed = range(*sorted(cells[index : index + 2]))
            found += [(index, axis, lines[cell]) for cell in crossed]
    if not found:
        return []
    step, axes, level = map(np.array, zip(*found, strict=True))
    low = steps[step]
    high = steps[step + 1]
    which = (axes, np.arange(len(step)))
    t = low + (high - low) * (level - uv[axes, step]) / (uv[axes, step + 1] - uv[axes, step])
    for _ in range(8):
        value, slope = (each[which] for each in np.broadcast_arrays(*trim(t)))
        before = t
        t = np.clip(t - (value - level) / np.where(slope, slope, np.inf), low, high)
        if (np.abs(t - before) < 1e-5 * (high - low)).all():
            break
    return t.tolist()


def _gap_bridges(loop: list[Side]) -> Iterator[Side]:
    """Yields a straight side in (u, v) across each gap between one edge and the next."""
    for before, after in pairwise(loop + loop[:1]):
        start, end = before.ends[1], after.ends[0]
        if math.dist(start, end) > 1e-13:
            step = end[0] - start[0], end[1] - start[1]
            yield Side(line(start, step), [0.0, 1.0], (start, end))
