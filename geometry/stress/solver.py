"""Meshing and solving, on finer meshes until the highest stress settles. In millimetres."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ...inertia.frames import Array, vector
from ..assembly import MM
from . import elements
from .corners import Corners
from .elements import MOST_UNKNOWNS, Support
from .field import SETTLED, MeshingError, Problem, StressError, StressField
from .meshing import Mesher, sampled
from .nodes import Highest, Nodes
from .sections import weakest_section
from .surface import Surface
from .symmetry import Symmetry

_MOST_STEPS = 6
_MOST_STATIONS = 8  # how many places on sharp corners are refined at each step
_UNREFINED = 0.2  # how far the peak on a first mesh may be out
_RIVAL = 0.85  # a place with this share of the peak may overtake it on a finer mesh
_NOTCH_REACH = 0.025  # of the part's radius: this near a notch, the stress is the notch's own
# For the picture, each curved triangle is drawn as nine flat facets on a grid of ten points.
_GRID = [(i, j) for i in range(4) for j in range(4 - i)]
_FACETS = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in _GRID if i + j < 3] + [
    [(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in _GRID if i + j < 2
]


class _Solution:
    """The stress on one mesh: its peak, and its highest value through a section."""

    def __init__(
        self, mesh: Any, order: int, support: Support, corners: Corners, notches: KDTree
    ) -> None:
        self.problem, self.corners = corners.problem, corners
        moved, stress = elements.solved(mesh, order, self.problem.poisson, support)
        self.nodes = nodes = Nodes(mesh, stress, self.problem.criterion, corners)
        self.smooth = nodes.highest(nodes.smooth)
        self.rounded = corners.stresses(mesh, moved, stress)
        self.worst_corners = corners.highest(self.rounded)
        self.peak = float(max([self.smooth.stress, *self.rounded[self.worst_corners]]))
        if not 0 < self.peak < np.inf:
            raise StressError("the solver found no finite stress in this solid")

        self.reach = _NOTCH_REACH * support.radius
        self.in_notch = np.isfinite(notches.query(nodes.points, distance_upper_bound=self.reach)[0])
        self.clear = nodes.smooth & ~self.in_notch
        self.beside_notches = nodes.highest(self.clear)

    def section(self) -> Highest:
        """Find the highest stress away from the notches, or averaged round one of them."""
        through_notches = self.nodes.highest_average(self.in_notch, self.reach)
        return max(self.beside_notches, through_notches, key=lambda each: each.stress)

    def refine(self, mesher: Mesher, first: bool) -> None:
        """Ask for smaller elements wherever the stress that decides the verdict may be."""
        nodes, rivalling = self.nodes, _RIVAL * self.peak
        count = min((self.rounded > rivalling).sum(), _MOST_STATIONS)
        mesher.restrict(*self.corners.finer(np.argsort(-self.rounded)[:count]))
        if first or self.smooth.most > rivalling:
            mesher.restrict(*nodes.finer(nodes.smooth | nodes.folded, self.smooth))
        # The stress beside the notches has a lower limit than the peak, so it may decide instead.
        beside = self.beside_notches
        may_decide = beside.most * self.problem.notch_allowance > rivalling
        if may_decide and beside.node != self.smooth.node and beside.most > 1.02 * beside.stress:
            mesher.restrict(*nodes.finer(self.clear, beside))

    def shown_stress(self) -> Array:
        """Give the stress at each node for a picture, in which the peak is the highest value.

        On a sharp edge the mesh's own value means nothing, so the rounded corner's is shown.
        """
        shown = np.minimum(self.nodes.stress, self.peak)
        judged = np.isfinite(self.rounded)
        if judged.any():
            points = self.nodes.points
            on_edge = KDTree(self.corners.lines()).query(points)[0] < 0.04 * self.nodes.size
            station = KDTree(self.corners.at[judged]).query(points[on_edge])[1]
            shown[on_edge] = self.rounded[judged][station]
        return shown


def stress_field(problem: Problem, progress: Callable[[str], None]) -> StressField:
    """Solve on finer and finer meshes until the peak settles, or the mesh is too large."""
    mesher = Mesher(problem.brep, problem.mirrors)
    mesh = mesher.first_mesh(MOST_UNKNOWNS[2], problem.cost)
    surface = Surface(mesh, mesher.symmetry)
    support, folds = surface.support(), surface.folds()
    corners = Corners(mesh, folds, problem, surface.radius, mesher.symmetry)
    notches = KDTree(np.concatenate([folds.points.reshape(-1, 3), surface.rounded_notches()]))
    order = 3 if elements.unknowns(mesh, 3) < 0.6 * MOST_UNKNOWNS[3] else 2
    steps: list[tuple[int, float]] = []
    while True:
        size = elements.unknowns(mesh, order)
        progress(f"Solving for stress, step {len(steps) + 1}: {size:,} unknowns")
        solution = _Solution(mesh, order, support, corners, notches)
        change = abs(steps[-1][1] / MM**2 / solution.peak - 1) if steps else _UNREFINED
        # A smooth place that is as uncertain as it is far below the peak may yet be the peak.
        unsettled = max(solution.smooth.most / solution.peak - 1, change)
        steps.append((size, solution.peak * MM**2))
        # Along a small fillet some elements are always coarse, so their uncertainty never goes.
        # From the third mesh on, refining therefore stops as soon as the peak stays still.
        remaining = unsettled if len(steps) < 3 else change
        if remaining < SETTLED or len(steps) == _MOST_STEPS:
            break
        solution.refine(mesher, first=len(steps) == 1)
        try:
            finer = mesher.mesh()
        except MeshingError:
            break
        finer_size = elements.unknowns(finer, order)
        # A mesh that has not changed would give the same peak, and that would pass for settled.
        if finer_size == size or finer_size > MOST_UNKNOWNS[order]:
            break
        mesh = finer
    return _field(mesh, solution, support, tuple(steps), unsettled)


def _field(
    mesh: Any,
    solution: _Solution,
    support: Support,
    steps: tuple[tuple[int, float], ...],
    unsettled: float,
) -> StressField:
    """Gather the last solution's findings, for the whole part and in metres."""
    nodes, corners, symmetry = solution.nodes, solution.corners, support.symmetry
    triangles, stress = _surface(mesh, nodes, solution.shown_stress(), symmetry)
    sweep = np.pi / symmetry.mirrors if symmetry.mirrors else 2 * np.pi
    # An edge is left unjudged only if none of its stations has a stress.
    judged = corners.edge[solution.worst_corners]
    missed = {corners.edge[row]: row for row in np.flatnonzero(np.isnan(solution.rounded))}
    section = solution.section()
    section_unsettled = max(solution.beside_notches.most / section.stress - 1, 0.0)
    if section.stress >= solution.peak * (1 - SETTLED):  # the peak is in no notch
        section = replace(section, stress=solution.peak)
        section_unsettled = unsettled
    return StressField(
        smooth=nodes.spot(solution.smooth),
        corners=tuple(
            spot
            for row in solution.worst_corners
            for spot in corners.spots(row, solution.rounded[row])
        ),
        section=nodes.spot(section),
        weakest=weakest_section(triangles * MM, symmetry.angle, sweep),
        steps=steps,
        unsettled=float(unsettled),
        section_unsettled=float(section_unsettled),
        triangles=triangles * MM,
        surface_stress=stress * MM**2,
        radius=support.radius * MM,
        polar_moment=elements.polar_moment(mesh) * symmetry.copies * MM**5,
        off_centre=elements.off_centre(mesh, symmetry),
        on_shaft=bool(support.bore),
        copies=symmetry.copies,
        unjudged=tuple(
            vector(corners.at[row] * MM) for edge, row in missed.items() if edge not in judged
        ),
    )


def _surface(mesh: Any, nodes: Nodes, shown: Array, symmetry: Symmetry) -> tuple[Array, Array]:
    """Cover the whole part with flat triangles, wound outward, with the stress at their corners."""
    points = sampled(mesh, np.array(_GRID) / 3)[0]
    stress = shown[KDTree(nodes.points).query(points)[1]]
    facets = [[_GRID.index(corner) for corner in facet] for facet in _FACETS]
    triangles, stress = points[:, facets].reshape(-1, 3, 3), stress[:, facets].reshape(-1, 3)
    if np.linalg.det(triangles).sum() < 0:  # A negative volume means that they are wound inward.
        triangles, stress = triangles[:, ::-1], stress[:, ::-1]
    # The faces in the planes of symmetry are cuts, and are not on the part's surface.
    for normal, offset in symmetry.planes():
        distance = np.abs(triangles @ normal - offset).max(axis=1)
        outside = distance > 1e-6 * np.ptp(points, axis=(0, 1)).max()
        triangles, stress = triangles[outside], stress[outside]
    return symmetry.whole(triangles, stress)
