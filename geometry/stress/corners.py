"""Sharp inner edges of a mesh, judged at stations along them as if they were rounded. In mm."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...inertia.frames import Array, vector
from ...inertia.material.stress import arc_angles, equivalent, keyway_radius, rounded_corner
from ..assembly import MM
from .field import Problem, Spot
from .meshing import Locator
from .surface import STEPS, Folds
from .symmetry import Symmetry

_FILLET = 0.01  # of the part's radius: the radius taken for a corner where none is given
_WIDEST_ARC = 0.025  # of the part's radius: on a wider arc the field is no longer plane
_CLEAR = 1.4  # no other face may be nearer to a station than this many times its arc's radius
_SHORT = 0.5  # an edge is short if its length allows less than this share of the usual radius
_MANY_SIDES = 300  # With more sides of triangles on edges, each gets one station and not three.


class Corners:
    """Stations along the sharp inner edges. The stress is sampled on an arc round each station."""

    def __init__(
        self, mesh: Any, folds: Folds, problem: Problem, part_radius: float, symmetry: Symmetry
    ) -> None:
        self.problem, self.folds, self.symmetry = problem, folds, symmetry
        taken = [STEPS // 2] if len(folds.edge) > _MANY_SIDES else [1, STEPS // 2, STEPS - 1]
        self.at = folds.points[:, taken].reshape(-1, 3)
        self.edge = np.repeat(folds.edge, len(taken))
        # `half_angle` is half the angle that the material fills. The rows of `frame` point along
        # that angle's bisector, across it, and along the edge.
        first, second = folds.normals[:, taken].reshape(-1, 2, 3).swapaxes(0, 1)
        self.half_angle = (np.pi + np.arccos(np.clip((first * second).sum(axis=1), -1, 0.999))) / 2
        ahead, along = _unit(-first - second), _unit(np.cross(first, second))
        self.frame = np.stack([ahead, np.cross(along, ahead), along], axis=1)

        self.length = self._edge_lengths(1e-6 * part_radius)[self.edge]
        longest_arc = self.length / 3
        self.arc = self._room(mesh, np.minimum(_WIDEST_ARC * part_radius, longest_arc))
        self.fineness = np.full(len(self.at), 1.2)  # element size over the arc's radius

        # A keyway or slot along the axis has a wall that looks at the plane through its middle.
        offsets = np.stack([(each * self.at).sum(axis=1) for each in (first, second)])
        wall = np.take_along_axis(offsets, np.abs(offsets).argmin(axis=0)[None], 0)[0]
        straight = np.abs(along[:, 2]) > 0.999
        self.keyway = straight & (wall < 0) & (np.abs(self.half_angle - 0.75 * np.pi) < 0.18)
        standard = np.array([keyway_radius(-2 * each * MM) for each in wall])
        slot = (problem.keyway_radius or standard) / MM
        fillet = problem.corner_radius / MM if problem.corner_radius else _FILLET * part_radius
        wanted = np.where(self.keyway, slot, fillet)
        # The faces may leave no room for the whole radius.
        self.radius = np.minimum(wanted, self.arc)
        self.short = longest_arc < _SHORT * np.minimum(wanted, _WIDEST_ARC * part_radius)

    def _edge_lengths(self, tolerance: float) -> Array:
        """Measure each edge in the whole part, where it goes on past the planes that it meets."""
        points, edge = self.folds.points, self.folds.edge
        length = np.bincount(edge, np.linalg.norm(np.diff(points, axis=1), axis=2).sum(axis=1))
        planes_met = np.zeros(len(length))
        for normal, offset in self.symmetry.planes():
            on_plane = np.abs(points @ normal - offset) < tolerance
            meets = on_plane.any(axis=1) & ~on_plane.all(axis=1)
            planes_met += np.minimum(np.bincount(edge, meets), 2)
        copies = np.where(planes_met > 1, self.symmetry.copies, planes_met + 1)
        return np.asarray(length * copies, float)

    def _points(self, angles: Array, radius: Array, rows: Any = slice(None)) -> Array:
        """Give points on arcs round the stations, at angles from each corner's bisector."""
        flat = radius[:, None, None] * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
        return self.at[rows, None] + flat @ self.frame[rows, :2]

    def _room(self, mesh: Any, radius: Array) -> Array:
        """Shrink each arc until it meets no face but the corner's own two, and give its radius."""
        rows, locator = np.arange(len(radius)), Locator(mesh, self.symmetry)
        for _ in range(16):
            if not len(rows):
                break
            half, wide = self.half_angle[rows], _CLEAR * radius[rows]
            solid = arc_angles(half)[:, [0, 3, 7, 11, 16, 20, -1]]
            air = np.pi + (np.pi - half)[:, None] * [-0.8, 0, 0.8]
            arcs = [self._points(solid, wide, rows), self._points(solid, wide / 2, rows)]
            clear = locator.find(np.concatenate(arcs, axis=1))[1].all(axis=1)
            if clear.any():
                beyond = self._points(air, wide, rows)[clear]
                clear[clear] = ~locator.find(beyond)[1].any(axis=1)
            rows = rows[~clear]
            radius[rows] *= 0.75
        return radius

    def stresses(self, mesh: Any, moved: Any, stress: Any) -> Array:
        """Give the rounded corner's stress at each station; NaN if its arc leaves the material."""
        found = np.full(len(self.at), np.nan)
        if not len(found):
            return found
        places = self._points(arc_angles(self.half_angle), self.arc)
        points, inside = Locator(mesh, self.symmetry).find(places)
        rows = np.flatnonzero(inside.all(axis=1))
        if len(rows):
            points, arc = points[rows].ravel(), self.arc[rows]
            # A sample that was mirrored into the sector needs the corner's frame mirrored too.
            turns = self.symmetry.fold(places[rows])[1]
            frame = np.einsum("nij,nakj->naik", self.frame[rows], turns)
            tensors = stress(points).reshape(len(rows), -1, 3, 3)
            tensors = np.einsum("naij,najk,nalk->nail", frame, tensors, frame)
            shifts = np.einsum("naij,naj->nai", frame, moved(points).reshape(len(rows), -1, 3))
            rounded = rounded_corner(
                self.half_angle[rows],
                tensors,
                shifts / arc[:, None, None],
                self.radius[rows] / arc,
                self.problem.poisson,
            )
            found[rows] = equivalent(rounded, self.problem.criterion)
        return found

    def lines(self) -> Array:
        """Give points (n, 3) close together along all the edges."""
        share = np.linspace(0, 1, 8)[:, None, None, None]
        lines = (1 - share) * self.folds.points[:, :-1] + share * self.folds.points[:, 1:]
        return lines.reshape(-1, 3)

    def near(self, points: Array) -> NDArray[np.bool_]:
        """Tell which points are inside the arcs, where the stress is the corner's."""
        if not len(self.at):
            return np.zeros(len(points), bool)
        lines = self.lines()
        reach = self.arc[KDTree(self.at).query(lines)[1]]
        distance, nearest = KDTree(lines).query(points, distance_upper_bound=reach.max())
        return distance < np.append(reach, 0)[nearest]

    def finer(self, rows: NDArray[np.int_]) -> tuple[Array, Array]:
        """Give points on the edge round these stations, and an element size for each.

        A station's size is halved every time that it is asked for.
        """
        shift = self.arc[rows, None] * self.frame[rows, 2]
        points = self.at[rows] + np.linspace(-1.5, 1.5, 9)[:, None, None] * shift
        self.fineness[rows] *= 0.5
        points = self.symmetry.fold(points.reshape(-1, 3))[0]
        return points, np.tile(self.arc[rows] * self.fineness[rows], 9)

    def highest(self, stresses: Array) -> NDArray[np.int_]:
        """List the station with the most stress on each edge, the worst first."""
        order = np.argsort(-stresses)[: np.isfinite(stresses).sum()]
        return order[np.sort(np.unique(self.edge[order], return_index=True)[1])]

    def spots(self, row: int, stress: float) -> list[Spot]:
        """Give a station as a spot, with its edge's mirror image across the middle plane."""
        places, middle = [self.at[row]], self.symmetry.middle
        lowest = self.folds.points[self.folds.edge == self.edge[row], :, 2].min()
        if middle is not None and lowest > middle + 1e-3 * self.arc[row]:
            places.append(self.at[row] * [1, 1, -1] + [0, 0, 2 * middle])
        radius, keyway = float(self.radius[row] * MM), bool(self.keyway[row])
        short_edge = float(self.length[row] * MM) if self.short[row] else None
        stress = float(stress * MM**2)
        return [Spot(stress, vector(at * MM), radius, keyway, short_edge) for at in places]


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
