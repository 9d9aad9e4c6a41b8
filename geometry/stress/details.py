"""Screw threads and lettering, which are taken off a solid before it is meshed. In millimetres.

They would need more elements than all the rest of the part, and they carry almost no load. The
stress where they were is judged afterwards, with a factor for their notches.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.BRepTools import BRepTools, BRepTools_ReShape
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_SurfaceType
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_IN, TopAbs_WIRE
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.frames import Array
from ..assembly import MM, Shape
from ..occ.kernel import solids, sub_shapes
from .field import Detail

_FEWEST_SAMPLES, _MOST_SAMPLES = 16, 400  # along an edge
_MOST_LEAD = 0.8  # of a helix's radius, for each turn; a gear's or a conveyor's is longer
_MOST_THREAD_DEPTH = 0.3  # of its radius; a worm's teeth are deeper
_LEAST_TURNS = 2.0
_LEAST_WINDING = 1.1  # an edge's length over its chord; 0.3 of a turn of a helix has 1.16
_MARGIN = 0.15  # of a thread's depth, by which the cut passes its root and its ends
_LEAST_LETTER_FACES = 24  # fewer are cheap to mesh
_MOST_LETTER_DEPTH = 0.15  # of the part's mean wall thickness
_LETTERED = (GeomAbs_SurfaceType.GeomAbs_Plane, GeomAbs_SurfaceType.GeomAbs_Cylinder)
_MOST_CHANGE = 0.15  # of the volume; a larger change is no detail


def without_details(solid: Shape) -> tuple[Shape, tuple[Detail, ...]]:
    """Give the solid without its threads and lettering, and where those were."""
    found: list[Detail] = []
    for take_off in (_without_threads, _without_lettering):
        plain, details = take_off(solid)
        if not details or len(solids(plain)) != 1 or not BRepCheck_Analyzer(plain).IsValid():
            continue
        if abs(_volume(plain) / _volume(solid) - 1) < _MOST_CHANGE:
            solid = solids(plain)[0]
            found += details
    return solid, tuple(found)


@dataclass(frozen=True, eq=False)
class _Helix:
    """A helical edge. `centre` is on its axis."""

    centre: Array
    direction: Array
    radius: float
    turns: float
    points: Array

    def span(self, axis: "_Helix") -> tuple[float, float]:
        """Give its lowest and highest place along the axis of another helix."""
        heights = (self.points - axis.centre) @ axis.direction
        return float(heights.min()), float(heights.max())

    def shares_axis(self, other: "_Helix") -> bool:
        off = np.linalg.norm(np.cross(other.centre - self.centre, self.direction))
        alike = abs(other.radius / self.radius - 1) < _MOST_THREAD_DEPTH
        parallel = abs(other.direction @ self.direction) > 0.9999
        return bool(alike and parallel and off < 0.02 * self.radius)


def _without_threads(solid: Shape) -> tuple[Shape, list[Detail]]:
    """Turn each outer thread down below its root, and drill each inner one out beyond its root."""
    helices = [each for each in map(_helix, _distinct(solid, TopAbs_EDGE)) if each]
    plain, details = solid, []
    for thread in _threads(helices):
        axis = max(thread, key=lambda helix: helix.turns)
        inner, outer = min(h.radius for h in thread), max(h.radius for h in thread)
        low, high = min(h.span(axis)[0] for h in thread), max(h.span(axis)[1] for h in thread)
        margin = _MARGIN * (outer - inner)
        if margin < 1e-3 * outer or sum(helix.turns for helix in thread) < 2 * _LEAST_TURNS:
            continue
        base = gp_Ax2(
            gp_Pnt(*axis.centre + (low - margin) * axis.direction), gp_Dir(*axis.direction)
        )
        length = high - low + 2 * margin
        cutter = BRepPrimAPI_MakeCylinder(base, outer + margin, length).Shape()
        if _is_outer_thread(solid, axis, inner - margin, (low + high) / 2):
            core = BRepPrimAPI_MakeCylinder(base, inner - margin, length).Shape()
            cutter = BRepAlgoAPI_Cut(cutter, core).Shape()
        plain = BRepAlgoAPI_Cut(plain, cutter).Shape()
        details.append(Detail("threads", np.concatenate([h.points for h in thread]) * MM))
    return plain, details


def _helix(edge: Any) -> _Helix | None:
    """Fit a helix with a short lead to an edge. Give None if the edge is no such helix."""
    if BRep_Tool.Degenerated_s(edge := TopoDS.Edge(edge)):
        return None
    curve = BRepAdaptor_Curve(edge)
    if curve.GetType() != GeomAbs_CurveType.GeomAbs_BSplineCurve:
        return None
    points = _points(edge, min(max(3 * curve.NbPoles(), _FEWEST_SAMPLES), _MOST_SAMPLES))
    # Along a helix, the distance along the axis grows in step with the length of the curve.
    run = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    if run[-1] <= _LEAST_WINDING * np.linalg.norm(points[-1] - points[0]):
        return None
    trend = np.polyfit(run, points, 1)
    frame = np.linalg.svd(points - np.outer(run, trend[0]) - trend[1], full_matrices=False)[2]
    # Without that trend, the points lie on a circle in the frame's x and y. Its centre is (a, b).
    x, y, z = (points @ frame.T).T
    a, b, c = np.linalg.lstsq(np.column_stack([2 * x, 2 * y, x**0]), x**2 + y**2, rcond=None)[0]
    radius = math.sqrt(max(c + a**2 + b**2, 1e-12))
    turns = np.ptp(np.unwrap(np.arctan2(y - b, x - a))) / (2 * np.pi)
    on_cylinder = np.abs(np.hypot(x - a, y - b) - radius).max() < 5e-3 * radius
    rises_evenly = np.abs(z - np.polyval(np.polyfit(run, z, 1), run)).max() < 0.02 * np.ptp(z)
    if (
        on_cylinder
        and rises_evenly
        and turns > 0.3
        and 5e-3 < np.ptp(z) / turns / radius < _MOST_LEAD
    ):
        return _Helix(np.array([a, b, 0]) @ frame, frame[2], radius, turns, points[::4])
    return None


def _threads(helices: list[_Helix]) -> Iterator[list[_Helix]]:
    """Group helices that share an axis and follow each other along it."""
    helices = sorted(helices, key=lambda helix: -helix.turns)
    while helices:
        axis = helices[0]
        own = sorted(filter(axis.shares_axis, helices), key=lambda helix: helix.span(axis))
        helices = [helix for helix in helices if helix not in own]
        thread: list[_Helix] = []
        reached = math.inf
        for helix in own:
            low, high = helix.span(axis)
            if low > reached + 0.2 * axis.radius:
                yield thread
                thread = []
            reached = max(high, reached) if thread else high
            thread.append(helix)
        yield thread


def _is_outer_thread(solid: Shape, axis: _Helix, radius: float, height: float) -> bool:
    """Tell whether there is material just inside a thread. A keyway may take some away."""
    classifier, inside = BRepClass3d_SolidClassifier(solid), 0
    across = np.linalg.svd(axis.direction[None])[2][1:]
    for angle in (0.3, 2.4, 4.5):
        outward = np.array([math.cos(angle), math.sin(angle)]) @ across
        classifier.Perform(gp_Pnt(*axis.centre + height * axis.direction + radius * outward), 1e-6)
        inside += classifier.State() == TopAbs_IN
    return inside >= 2


def _without_lettering(solid: Shape) -> tuple[Shape, list[Detail]]:
    """Fill in, or take off, the shallow marks that stand on one face and touch no other."""
    faces = [TopoDS.Face(face) for face in _distinct(solid, TopAbs_FACE)]
    if len(faces) < _LEAST_LETTER_FACES:
        return solid, []
    numbers = TopTools_IndexedMapOfShape()
    edges = [{numbers.Add(edge) for edge in sub_shapes(face, TopAbs_EDGE)} for face in faces]
    users = defaultdict(set)
    for number, own in enumerate(edges):
        for edge in own:
            users[edge].add(number)
    area = GProp_GProps()
    BRepGProp.SurfaceProperties_s(solid, area)
    deepest = _MOST_LETTER_DEPTH * 2 * _volume(solid) / area.Mass()

    reshape, removed, marks = BRepTools_ReShape(), set(), []
    for host, face in enumerate(faces):
        if host in removed or BRepAdaptor_Surface(face).GetType() not in _LETTERED:
            continue
        surface = ShapeAnalysis_Surface(BRep_Tool.Surface_s(face))
        for wire in sub_shapes(face, TopAbs_WIRE):
            rim = {numbers.Add(edge) for edge in sub_shapes(wire, TopAbs_EDGE)}
            if wire.IsSame(BRepTools.OuterWire_s(face)):
                continue
            # Spread from this hole in the face to all the faces that join it. They are a mark if
            # every one of them is shallow, and if they meet the face nowhere else.
            mark, points = set(), []
            waiting = {user for edge in rim for user in users[edge]} - {host}
            while waiting and (shallow := _near(faces[min(waiting)], surface, deepest)) is not None:
                mark.add(number := min(waiting))
                points.append(shallow)
                waiting |= {user for edge in edges[number] for user in users[edge]}
                waiting -= mark | {host}
            if mark and not waiting and all(edges[each] & edges[host] <= rim for each in mark):
                for piece in (wire, *(faces[each] for each in mark)):
                    reshape.Remove(piece)
                removed |= mark
                marks += points
    if len(removed) < _LEAST_LETTER_FACES:
        return solid, []
    return reshape.Apply(solid), [Detail("lettering", np.concatenate(marks) * MM)]


def _near(face: Any, surface: Any, distance: float) -> Array | None:
    """Give points on a face's edges if the whole face is this near to a surface, or else None."""
    edges = (TopoDS.Edge(edge) for edge in sub_shapes(face, TopAbs_EDGE))
    points = np.concatenate([_points(edge, 3) for edge in edges])
    own = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, own)  # the edge of a dome is flat, but its centre is not
    for point in (own.CentreOfMass(), *(gp_Pnt(*each) for each in points)):
        surface.ValueOfUV(point, 1e-4)
        if surface.Gap() > distance:
            return None
    return points


def _distinct(shape: Shape, kind: Any) -> list[Any]:
    """List a shape's edges or faces, each only once."""
    seen = TopTools_IndexedMapOfShape()
    return list({seen.Add(each): each for each in sub_shapes(shape, kind)}.values())


def _points(edge: Any, count: int) -> Array:
    curve = BRepAdaptor_Curve(edge)
    along = np.linspace(curve.FirstParameter(), curve.LastParameter(), count)
    return np.array([curve.Value(each).Coord() for each in along])


def _volume(shape: Shape) -> float:
    found = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, found)
    return float(found.Mass())
