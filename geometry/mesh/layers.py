"""A shell that passes through itself, cut along its self-intersections into shells that do not.

The winding number of a point is how many times the shell encloses it. The pieces of surface that
have the same number in front of them close up by themselves, and are one layer: layer 0 bounds
all that is enclosed at least once, layer 1 all that is enclosed twice, and layer −1 all that is
enclosed backwards. The numbers are carried along the edges from the outside.

A "piercing" is a point where an edge passes through a face, and a "cut" is the line along which two
faces meet. Side 3f + k runs from corner k of face f to the next corner. Its "twin" is the side of
the neighbouring face along the same edge. A "step" is a change in the winding number.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import Mesh
from .overlap import Solids
from .piercing import NudgedShell, Piercing
from .polygons import ears
from .soup import Indices
from .topology import Edges, components, corner

UNCLEAR = "which side of it is material cannot be told"


@dataclass
class _Cut:
    """Where two faces meet. The first's part in front of the second is on its left."""

    ends: list[int] = field(default_factory=lambda: [-1, -1])  # two points; −1 until one is found
    # Where a third face passes through: the share of the way, the point and the step in winding.
    stops: list[tuple[Fraction, int, int]] = field(default_factory=list)


def layers_of(mesh: Mesh) -> dict[int, Mesh]:
    """Returns the layers by the winding number in front of them. Together they are the surface."""
    shell = _CutShell(mesh)
    whole, numbers = shell.uncut_faces()
    faces = {n: [whole[numbers == n]] for n in np.unique(numbers).tolist()}
    for (face, number), links in shell.outlines().items():
        faces.setdefault(number, []).append(shell.triangles(face, links))
    points = np.vstack([shell.nudged.points, *shell.new_points])
    vertices = shell.nudged.origin + shell.nudged.step * points
    # Two faces may choose the same diagonal. Manifold parts them, so that each edge has two.
    solids = Solids([Mesh(vertices, np.vstack(own)) for own in faces.values()])
    return {number: solids.mesh(solids[index]) for index, number in enumerate(faces)}


class _CutShell:
    """A shell with all the lines along which its faces meet.

    Its points are numbered: first the vertices, then the piercings, then those where three faces
    meet.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.nudged = NudgedShell(mesh)
        self.faces = self.nudged.faces
        edges = Edges.of(self.faces)
        first, second = edges.pairs
        if len(edges.others) or (corner(self.faces, first) == corner(self.faces, second)).any():
            raise InputError(UNCLEAR)
        self.twin = np.empty(self.faces.size, np.int64)
        self.twin[first], self.twin[second] = second, first
        self.new_points: list[Array] = []
        # For each side, its piercings in order, each as a point and a step.
        self.along: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self.cuts: dict[tuple[int, int], _Cut] = defaultdict(_Cut)
        self._piercings: dict[int, Piercing] = {}
        for piercing in sorted(self.nudged.piercings(), key=lambda p: (p.side, p.share)):
            self._add_piercing(piercing)
        self.winding = self._windings(self._close_at_corners())
        self._add_stops()

    def _ends(self, side: int) -> tuple[int, int]:
        face = self.faces[side // 3]
        return int(face[side % 3]), int(face[(side + 1) % 3])

    def _place(self, point: int) -> Array:
        known = len(self.nudged.points)
        if point < known:
            return self.nudged.points[point]
        return self.new_points[point - known]

    def _add_point_between(self, start: int, end: int, share: Fraction) -> int:
        """Adds a point at `share` of the way from `start` to `end`, and returns its number."""
        a, b = self._place(start), self._place(end)
        self.new_points.append(a + float(share) * (b - a))
        return self.nudged.sky + len(self.new_points)

    def _add_piercing(self, piercing: Piercing) -> None:
        """Records a piercing on both sides of its edge, and as an end of the two cuts there."""
        side, face, share, step = piercing
        point = self._add_point_between(*self._ends(side), share)
        twin = int(self.twin[side])
        self._piercings[point] = piercing
        self.along[side].append((point, step))
        self.along[twin].insert(0, (point, -step))
        for owner, goes_in in ((side // 3, step > 0), (twin // 3, step < 0)):
            end = 0 if (owner < face) == goes_in else 1
            self.cuts[min(owner, face), max(owner, face)].ends[end] = point

    def _close_at_corners(self) -> Indices:
        """Ends each cut that has only one end at the corner that its two faces share.

        The winding number changes there. For each side, this returns the change from the end of the
        side before it to its own start.
        """
        jumps = np.zeros(self.faces.size, np.int64)
        for pair, cut in self.cuts.items():
            if -1 not in cut.ends:
                continue
            shared = set(self.faces[pair[0]].tolist()) & set(self.faces[pair[1]].tolist())
            if len(shared) != 1:
                raise InputError(UNCLEAR)
            vertex = shared.pop()
            end = cut.ends.index(-1)
            cut.ends[end] = vertex
            for face, step in zip(pair, (-1, 1) if end else (1, -1), strict=True):
                jumps[3 * face + self.faces[face].tolist().index(vertex)] += step
        return jumps

    def _windings(self, jumps: Indices) -> Indices:
        """Returns the winding number in front of each side, at its start.

        Each side is linked to its twin and to the next side of its face, by a known change. Sides
        that are linked with no change form a patch. The numbers spread from patch to patch,
        starting at the outside, and are then checked against every link.
        """
        sides = np.arange(self.faces.size)
        net = np.zeros(self.faces.size, np.int64)
        for side, stops in self.along.items():
            net[side] = sum(step for _, step in stops)
        following = np.roll(sides.reshape(-1, 3), -1, axis=1).ravel()
        source = np.r_[sides, sides]
        target = np.r_[self.twin, following]
        change = np.r_[net, net + jumps[following]]
        patch = components(len(sides), source[change == 0], target[change == 0])
        neighbours = defaultdict(set)
        for a, b, step in np.c_[patch[source], patch[target], change][change != 0].tolist():
            neighbours[a].add((b, step))
        side, number = self._outermost()
        numbers = np.zeros_like(net)
        seen = {int(patch[side])}
        waiting = [int(patch[side])]
        numbers[waiting] = number
        for a in waiting:
            for b, step in neighbours[a]:
                if b not in seen:
                    numbers[b] = numbers[a] + step
                    seen.add(b)
                    waiting.append(b)
        winding = numbers[patch]
        if (winding[target] - winding[source] != change).any():
            raise InputError(UNCLEAR)
        return winding

    def _outermost(self) -> tuple[int, int]:
        """Returns a side that starts at the highest vertex, and the winding number in front of it.

        That number is 0 if the surface faces outwards there, and −1 if it faces inwards.
        """
        nudged = self.nudged
        sides = np.flatnonzero(self.faces.ravel() == nudged.top)
        spokes = nudged.points[corner(self.faces, sides, 1)] - nudged.points[nudged.top]
        side = int(sides[(spokes[:, 2] / np.linalg.norm(spokes, axis=1)).argmax()])
        twin = self.twin[side : side + 1]
        planes = self.faces[[side // 3, int(twin[0]) // 3, side // 3]]
        *open_to, concave = (
            nudged.sides(np.r_[[nudged.sky, nudged.sky], corner(self.faces, twin, 2)], planes) > 0
        )
        faces_the_open = all(open_to) if concave else any(open_to)
        return side, 0 if faces_the_open else -1

    def _height(self, point: int, face: int) -> Fraction:
        """Returns an exact measure of how far a vertex or a piercing is in front of a face."""
        piercing = self._piercings.get(point)
        ends = self._ends(piercing.side) if piercing else (point, point)
        a, b = self.nudged.heights(ends, self.faces[[face, face]])
        return Fraction(a + (piercing.share if piercing else 0) * (b - a))

    def _add_stops(self) -> None:
        """Adds the points where three faces meet. There the cut of any two passes the third."""
        partners = defaultdict(set)
        for first, second in self.cuts:
            partners[first].add(second)
            partners[second].add(first)
        passing = defaultdict(list)
        for pair, cut in self.cuts.items():
            for third in partners[pair[0]] & partners[pair[1]]:
                before, after = (self._height(end, third) for end in cut.ends)
                if before * after < 0:
                    stop = cut, before / (before - after), 1 if before > 0 else -1
                    passing[frozenset((*pair, third))].append(stop)
        for stops in passing.values():
            if len(stops) == 3:
                cut, share, _ = stops[0]
                point = self._add_point_between(cut.ends[0], cut.ends[1], share)
                for cut, share, step in stops:
                    cut.stops.append((share, point, step))

    def uncut_faces(self) -> tuple[Indices, Indices]:
        """Returns the faces that no other meets, and the winding number in front of each."""
        whole = np.ones(len(self.faces), bool)
        whole[[face for pair in self.cuts for face in pair]] = False
        return self.faces[whole], self.winding[::3][whole]

    def outlines(self) -> dict[tuple[int, int], list[tuple[int, int]]]:
        """Returns the outline of each part of the cut faces, as links from point to point.

        The key is the face, and the winding number in front of that part of it.
        """
        links = defaultdict(list)
        lowest: dict[int, int] = {}  # the winding number in front of both faces at each piercing
        for face in {face for pair in self.cuts for face in pair}:
            for side in range(3 * face, 3 * face + 3):
                start, end = self._ends(side)
                stops = self.along.get(side, [])
                points = [point for point, _ in stops]
                numbers = list(accumulate((s for _, s in stops), initial=int(self.winding[side])))
                lowest.update(zip(points, map(min, pairwise(numbers)), strict=True))
                for link, number in zip(pairwise([start, *points, end]), numbers, strict=True):
                    links[face, number].append(link)
        for (first, second), cut in self.cuts.items():
            start, end = cut.ends
            thirds = sorted(cut.stops)
            steps = [step for *_, step in thirds]
            initial = lowest[start] if start in lowest else lowest[end] - sum(steps)
            path = pairwise([start, *(point for _, point, _ in thirds), end])
            for (a, b), number in zip(path, accumulate(steps, initial=initial), strict=True):
                links[first, number].append((a, b))
                links[second, number].append((b, a))
                links[first, number + 1].append((b, a))
                links[second, number + 1].append((a, b))
        return links

    def triangles(self, face: int, links: list[tuple[int, int]]) -> Indices:
        """Returns the triangles of the part of `face` that these links go round."""
        if Counter(a for a, _ in links) != Counter(b for _, b in links):
            raise InputError(UNCLEAR)
        onward = defaultdict(list)
        for start, end in links:
            onward[start].append(end)
        rings = []
        for start, _ in links:
            if onward[start]:
                rings.append(ring := [start])
                while (point := onward[ring[-1]].pop()) != start:
                    ring.append(point)
        a, b, c = self.nudged.points[self.faces[face]]
        places = [np.array([self._place(point) for point in ring]) for ring in rings]
        return np.concatenate(rings)[ears(places, np.cross(b - a, c - a))]
