"""A face's boundary as smooth spans, both in the surface's parameters and in space."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Curve2d
from OCP.BRepTools import BRepTools_WireExplorer
from OCP.Geom2d import Geom2d_Line
from OCP.GeomAbs import GeomAbs_Circle, GeomAbs_Ellipse
from OCP.gp import gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Vec, gp_Vec2d
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FORWARD, TopAbs_REVERSED, TopAbs_WIRE
from OCP.TopoDS import TopoDS

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import Shape
from .shells import members
from .surfaces import in_arcs, smooth_spans


@dataclass(frozen=True)
class Span:
    """A stretch of boundary with the face on its left, from parameter `start` to `end`."""

    trim: Any  # the curve in (u, v)
    edge: Any  # the curve in space that the neighbouring face shares; None at a pole or a link
    start: float
    end: float
    to_edge: tuple[float, float] = (0.0, 1.0)  # offset and scale from trim's parameter to edge's

    def halves(self) -> tuple["Span", "Span"]:
        middle = (self.start + self.end) / 2
        return (
            Span(self.trim, self.edge, self.start, middle, self.to_edge),
            Span(self.trim, self.edge, middle, self.end, self.to_edge),
        )


def outline_of(face: Shape, knots: tuple[Array, Array]) -> list[Span]:
    """Closed loops, cut wherever they cross one of the surface's `knots`."""
    face = TopoDS.Face(face.Oriented(TopAbs_FORWARD))
    spans: list[Span] = []
    for wire in members(face, TopAbs_WIRE):
        edges, ordered = _edges(wire, face)
        runs = [run for edge in edges if (run := _spans(edge, face, knots))]
        spans += [span for run in runs for span in run]
        if ordered:
            spans += _links(runs)
    return spans


def sample(spans: list[Span], fractions: Array) -> tuple[Array, Array, Array, Array]:
    """(u, v), the edge's point, and the derivative of each by the fraction of its span.

    Each is (spans × fractions, 2 or 3); the edge's are NaN where there is none.
    """
    uv, slope, point, tangent = gp_Pnt2d(), gp_Vec2d(), gp_Pnt(), gp_Vec()
    flat: list[float] = []
    solid: list[float] = []
    steps = fractions.tolist()
    for span in spans:
        offset, scale = span.to_edge
        for step in steps:
            t = span.start + step * (span.end - span.start)
            span.trim.D1(t, uv, slope)
            flat += uv.Coord() + slope.Coord()
            if span.edge is None:
                solid += (np.nan,) * 6
            else:
                span.edge.D1(offset + scale * t, point, tangent)
                solid += point.Coord() + tangent.Coord()
    rates = np.repeat([(span.end - span.start, span.to_edge[1]) for span in spans], len(steps), 0)
    trims, edges = np.array(flat).reshape(-1, 4), np.array(solid).reshape(-1, 6)
    along = rates[:, :1]
    return trims[:, :2], trims[:, 2:] * along, edges[:, :3], edges[:, 3:] * along * rates[:, 1:]


def _edges(wire: Shape, face: Shape) -> tuple[list[Shape], bool]:
    """The edges, and whether they could be put in order."""
    edges = [TopoDS.Edge(edge) for edge in members(wire, TopAbs_EDGE)]
    if any(BRep_Tool.CurveOnSurface_s(edge, face, 0.0, 0.0) is None for edge in edges):
        raise InputError("the solid's geometry is damaged: an edge does not lie on its face")
    ordered: list[Shape] = []
    explorer = BRepTools_WireExplorer(TopoDS.Wire(wire), face)
    while explorer.More() and len(ordered) <= len(edges):
        ordered.append(explorer.Current())
        explorer.Next()
    return (ordered, True) if len(ordered) == len(edges) else (edges, False)


def _spans(edge: Shape, face: Shape, knots: tuple[Array, Array]) -> list[Span]:
    trim = BRepAdaptor_Curve2d(edge, face)
    first, last = trim.FirstParameter(), trim.LastParameter()
    if not first < last:
        return []
    cuts = smooth_spans(trim).tolist()
    curve, offset, scale = None, 0.0, 1.0
    if not BRep_Tool.Degenerated_s(edge):
        curve = BRepAdaptor_Curve(edge)
        scale = (curve.LastParameter() - curve.FirstParameter()) / (last - first) or 1.0
        offset = curve.FirstParameter() - scale * first
        ends = smooth_spans(curve)
        if curve.GetType() in (GeomAbs_Circle, GeomAbs_Ellipse):
            ends = in_arcs(ends)
        cuts += ((ends - offset) / scale).tolist()
    cuts = _distinct(cuts, first, last)
    if len(knots[0]) or len(knots[1]):
        cuts = _distinct([*cuts, *_crossings(trim, cuts, knots)], first, last)
    if edge.Orientation() == TopAbs_REVERSED:
        cuts.reverse()
    return [Span(trim, curve, start, end, (offset, scale)) for start, end in pairwise(cuts)]


def _distinct(cuts: list[float], first: float, last: float) -> list[float]:
    least = 1e-7 * (last - first)
    kept = [first]
    for cut in sorted(cuts):
        if kept[-1] + least < cut < last - least:
            kept.append(cut)
    return [*kept, last]


def _crossings(trim: Any, cuts: list[float], knots: tuple[Array, Array]) -> Iterator[float]:
    """Where a trimming curve crosses knot lines. One that is missed only slows convergence."""
    steps = np.interp(np.arange(4 * len(cuts) - 3) / 4, np.arange(len(cuts)), cuts).tolist()
    uv = np.array([trim.Value(t).Coord() for t in steps])
    for axis, lines in enumerate(knots):
        cells = np.searchsorted(lines, uv[:, axis])
        for i in np.flatnonzero(np.diff(cells)):
            rising = cells[i + 1] > cells[i]
            for line in lines[min(cells[i : i + 2]) : max(cells[i : i + 2])].tolist():
                below, above = steps[i : i + 2] if rising else (steps[i + 1], steps[i])
                for _ in range(26):
                    middle = (below + above) / 2
                    past = trim.Value(middle).Coord(axis + 1) > line
                    below, above = (below, middle) if past else (middle, above)
                yield middle


def _links(runs: list[list[Span]]) -> Iterator[Span]:
    """Straight pieces in (u, v) across the gaps between one edge's end and the next's start."""
    for before, after in pairwise(runs + runs[:1]):
        start, end = before[-1].trim.Value(before[-1].end), after[0].trim.Value(after[0].start)
        gap = start.Distance(end)
        if gap > 1e-13:
            yield Span(Geom2d_Line(start, gp_Dir2d(gp_Vec2d(start, end))), None, 0.0, gap)
