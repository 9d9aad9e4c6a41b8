"""The section of a solid at a height, from the points where its edges pass that height."""

import cmath
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from ...inertia.frames import Array
from .curves import Curve, Fidelity, fitted
from .faces import FIT, PARALLEL, FaceKind, Faces, Ring
from .skin import Edge

_SAME_RADIUS = 5e-6  # as a share of the part's size
# A point at which an edge passes the height, whether a curve starts or ends there, and its face.
Passing = tuple[complex, bool, int]


@dataclass
class CrossSection:
    """The circles and curves in which a solid meets the height `z`."""

    z: float
    circles: list[Ring] = field(default_factory=list)  # those that go all the way round
    curves: list[Curve] = field(default_factory=list)
    rings: dict[int, Ring] = field(default_factory=dict)  # of arcs about Z, by index in `curves`


def surface_numbers(faces: Faces, chosen: Collection[int]) -> list[int]:
    """Number the faces, so that chosen faces in one plane or about one line share a number."""
    planes = np.isin(faces.kinds, (FaceKind.WALL, FaceKind.SLOPE, FaceKind.FLAT))
    normals = faces.normals[:, 0]
    offsets = np.sum(normals * faces.points[:, 0], axis=1)
    numbers = np.arange(len(planes))
    for face in sorted(chosen):
        if numbers[face] == face and planes[face]:
            same = planes & (np.abs(normals - normals[face]).max(axis=1) < PARALLEL)
            numbers[same & (np.abs(offsets - offsets[face]) < 5 * faces.tolerance)] = face
        elif numbers[face] == face and faces.kinds[face] == FaceKind.ROUND:
            numbers[(faces.kinds == FaceKind.ROUND) & (faces.centers == faces.centers[face])] = face
    return numbers.tolist()


class Slicer:
    """Cuts the `chosen` faces at any height.

    Their edges with other faces are ignored. So if the faces of a cross hole are not chosen, the
    section closes over its mouth.
    """

    def __init__(self, faces: Faces, chosen: Collection[int]) -> None:
        """Gather the edges as chords and the free-form faces as triangles, for quick cutting."""
        self.faces = faces
        self.chosen = set(chosen)
        self.surfaces = surface_numbers(faces, chosen)
        self.rings = [ring for face in sorted(chosen) for ring in faces.rings(face)]
        self.edges = [edge for edge in faces.skin.edges if self.chosen.issuperset(edge.faces)]
        self._spans = np.reshape(
            [(ring.meridian.start.imag, ring.meridian.end.imag) for ring in self.rings], (-1, 2)
        )
        self._bounding = [e for e in self.edges if len({self.surfaces[k] for k in e.faces}) > 1]
        self._chords, self._chord_edges = _stacked([self._chords_of(e) for e in self._bounding], 2)
        free = faces.skin.triangles(k for k in sorted(chosen) if faces.kinds[k] == FaceKind.FREE)
        self._triangles, owners = _stacked([faces.frame.apply(t) for t in free.values()], 3)
        self._triangle_faces = np.array(list(free), int)[owners]
        self._fidelities = {
            k: Fidelity.CHORDS if faces.skin.is_analytic(k) else Fidelity.FREE for k in free
        }
        self._traces: dict[int, Any] = {}

    def reach(self) -> list[float]:
        """Return the lowest and highest point of each face that is cut by its triangles."""
        heights = (self._triangles[self._triangle_faces == face, :, 2] for face in self._fidelities)
        return [float(end(z)) for z in heights if z.size for end in (np.min, np.max)]

    def cut(self, z: float) -> CrossSection:
        """Return the whole circles and the curves of the section at the height z."""
        passings: dict[int, list[Passing]] = {}
        rising = self._chords[:, 1, 2] > z
        for row in np.flatnonzero((self._chords[:, 0, 2] > z) != rising):
            start, end = self._chords[row].tolist()
            point = _at_height(start, end, z)
            # Seen from outside, a face's boundary runs down its left side.
            for face, forward in self._bounding[self._chord_edges[row]].uses:
                passing = (point, bool(rising[row]) != forward, face)
                passings.setdefault(self.surfaces[face], []).append(passing)
        passings = {surface: self._without_touches(found) for surface, found in passings.items()}
        present: dict[int, list[Ring]] = {}
        for row in np.flatnonzero((self._spans[:, 0] < z) & (z <= self._spans[:, 1])):
            present.setdefault(self.surfaces[self.rings[row].face], []).append(self.rings[row])
        section = CrossSection(z, curves=list(self._free_curves(z)))
        for surface, rings in present.items():
            self._add_arcs(section, rings, passings.get(surface, []))
        for surface, found in passings.items():
            if self.faces.kinds[surface] in (FaceKind.WALL, FaceKind.SLOPE):
                section.curves += self._lines(surface, found)
            elif self.faces.kinds[surface] == FaceKind.CURVED_WALL:
                section.curves += self._along_trace(surface, found)
        for face in self.chosen.difference(passings):
            if self.faces.kinds[face] == FaceKind.CURVED_WALL:  # closed on itself, as an ellipse is
                low, high = self.faces.heights(face)
                section.curves += self._along_trace(face, []) if low < z < high else []
        return section

    def _without_touches(self, passings: list[Passing]) -> list[Passing]:
        """Drop the points at which a surface ends and starts again, as where a hole grazes it."""
        if len(passings) < 2 or self.faces.kinds[passings[0][2]] > FaceKind.ROUND:
            return passings
        points, starts = (np.array([each[k] for each in passings]) for k in (0, 1))
        close = np.abs(points[:, None] - points) < self.faces.tolerance
        touching = (close & (starts[:, None] != starts)).any(axis=1)
        return [each for each, touches in zip(passings, touching, strict=True) if not touches]

    def _chords_of(self, edge: Edge) -> Array:
        """Return an edge as straight pieces. A level edge gives none, as no section crosses it."""
        points = self.faces.frame.apply(edge.points)
        chords = np.stack([points[:-1], points[1:]], axis=1)
        return chords if np.ptp(points[:, 2]) > self.faces.tolerance else chords[:0]

    def _lines(self, surface: int, passings: list[Passing]) -> Iterator[Curve]:
        """Yield the lines of one plane's section, each from a start to the next end."""
        along = 1j * complex(*self.faces.normals[surface, 0, :2])
        fidelity = (
            Fidelity.EXACT if self.faces.kinds[surface] == FaceKind.WALL else Fidelity.VARYING
        )
        passings = sorted(passings, key=lambda passing: (passing[0] / along).real)
        for (start, starts, face), (end, next_starts, _) in pairwise(passings):
            if starts and not next_starts and start != end:
                yield Curve(start, end, 0.0, fidelity, face)

    def _add_arcs(self, section: CrossSection, rings: list[Ring], passings: list[Passing]) -> None:
        """Add the arcs of one turned surface to the section, or its circle if no edge cuts it."""
        center = rings[0].center
        apart = _SAME_RADIUS * self.faces.skin.size
        circles: list[tuple[float, Ring, list[Passing]]] = []
        for ring in rings:
            radius = ring.radius(section.z)
            if not any(abs(radius - r) < apart and o.sense == ring.sense for r, o, _ in circles):
                circles.append((radius, ring, []))
        # Give each point to the circle that it lies on.
        for passing in passings:
            sense = {ring.sense for ring in rings if ring.face == passing[2]}
            own = [each for each in circles if each[1].sense in sense] or circles
            min(own, key=lambda each: abs(each[0] - abs(passing[0] - center)))[2].append(passing)
        for _, ring, found in circles:
            if not found:
                section.circles.append(ring)
            found.sort(key=lambda passing: ring.sense * cmath.phase(passing[0] - center))
            for (start, starts, face), (end, next_starts, _) in zip(
                found, found[1:] + found[:1], strict=True
            ):
                if starts and not next_starts and start != end:
                    sweep = ring.sense * cmath.phase((end - center) / (start - center)) % math.tau
                    if center == 0:
                        section.rings[len(section.curves)] = ring
                    section.curves.append(
                        Curve(start, end, ring.sense * sweep, ring.fidelity, face)
                    )

    def _along_trace(self, face: int, passings: list[Passing]) -> Iterator[Curve]:
        """Yield the arcs that follow a curved wall, between the points where its edges pass."""
        if face not in self._traces:
            self._traces[face] = self.faces.trace(face)
        trace = self._traces[face]
        if closed := abs(trace[0] - trace[-1]) < self.faces.tolerance:
            trace = trace[:-1]
        # A place is an index along the trace, whether a curve ends there, and the exact point.
        # With no edge, the curve runs once round the whole trace.
        places = sorted(
            (
                (int(np.abs(trace - point).argmin()), not starts, point)
                for point, starts, _ in passings
            ),
            key=lambda place: place[:2],
        ) or [(0, False, trace[0]), (len(trace), True, trace[0])]
        if closed and places[0][1]:  # The first is the end of a curve that runs across the seam.
            places = [*places[1:], (places[0][0] + len(trace), *places[0][1:])]
        for (first, first_is_end, start), (last, last_is_end, end) in pairwise(places):
            if last_is_end and not first_is_end:
                points = np.array([start, *trace.take(range(first + 1, last), mode="wrap"), end])
                for curve in fitted(points, FIT * self.faces.skin.size):
                    yield curve._replace(fidelity=Fidelity.FITTED, face=face)

    def _free_curves(self, z: float) -> Iterator[Curve]:
        """Yield a chord for each triangle of a free-form face that the height z cuts."""
        above = self._triangles[..., 2] > z
        for row in np.flatnonzero(above.any(axis=1) & ~above.all(axis=1)):
            corners = self._triangles[row].tolist()
            high = above[row].tolist()
            # The chord runs from the side that falls through z (False) to the side that rises.
            ends = {
                high[k]: _at_height(corners[k - 1], corners[k], z)
                for k in range(3)
                if high[k - 1] != high[k]
            }
            if ends[False] != ends[True]:
                face = int(self._triangle_faces[row])
                yield Curve(ends[False], ends[True], 0.0, self._fidelities[face], face)


def _at_height(a: list[float], b: list[float], z: float) -> complex:
    """Return the point at which the line from `a` to `b` passes the height z.

    It is the same to the last bit, whichever way round the two points are given.
    """
    low, high = (a, b) if a[2] < b[2] else (b, a)
    share = (z - low[2]) / (high[2] - low[2])
    return complex(low[0] + share * (high[0] - low[0]), low[1] + share * (high[1] - low[1]))


def _stacked(groups: list[Array], corners: int) -> tuple[Array, Any]:
    """Join the groups into one array, and return it with the group of each row."""
    owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups]).astype(int)
    return np.concatenate([np.empty((0, corners, 3)), *groups]), owners
