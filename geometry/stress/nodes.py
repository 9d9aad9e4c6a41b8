"""The stress at a mesh's nodes: where it is highest, and how far it can be trusted. In mm."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from ...inertia.frames import Array, vector
from ...inertia.material.stress import Criterion, equivalent
from ..assembly import MM
from .corners import Corners
from .field import Spot
from .meshing import NODES, quality, sampled

_FAIR = 0.35  # An element's stress may be given as the peak only if its quality is above this.
_MOST_MARKED = 60  # points round which the mesh is made finer at a step
_MOST_AVERAGED = 300  # places in notches round which the stress is averaged


@dataclass(frozen=True)
class Highest:
    """The highest stress among some of the nodes."""

    node: int
    stress: float
    most: float  # the highest that the stress among these nodes may be on a finer mesh


class Nodes:
    """The stress at twenty points of each element, averaged over the elements that share them.

    Each attribute has one entry for each node. The stress is for a density and a speed of 1, with
    lengths in millimetres.

    Attributes:
        stress, error: The mean of the elements' stresses there, and an estimate of its error.
        volume, size: The volume of the elements round the node, and the length of their edges.
        fair: Whether all those elements are of good quality.
        smooth: Whether the node is clear of sharp corners, and has an element that can be trusted.
        folded: Whether it is clear of sharp corners, but all its elements are too distorted.
    """

    def __init__(self, mesh: Any, stress: Any, criterion: Criterion, corners: Corners) -> None:
        points, tensors = sampled(mesh, NODES, stress)
        by_element = points
        points, tensors = points.reshape(-1, 3), tensors.reshape(-1, 9)
        # Points at the same place are one node. The odd offset keeps them off the cells' borders.
        cells = np.round(points / np.ptp(points, axis=0).max() * 1e6 + 0.123).astype(np.int64)
        key = cells @ [1, 2**21, 2**42]
        _, first, node = np.unique(key, return_index=True, return_inverse=True)
        qualities, volumes = (np.repeat(each, len(NODES)) for each in quality(mesh))
        weight = qualities**4 + 1e-12  # A distorted element has little say in a node's mean.
        worst = np.ones(len(first))  # the quality of the worst element at each node
        np.minimum.at(worst, node, qualities)
        usable = np.bincount(node, qualities) > 0

        def mean(values: Array) -> Array:
            return np.bincount(node, weight * values) / np.bincount(node, weight)

        self.points, self.fair = points[first], worst > _FAIR
        self.volume = np.bincount(node, volumes * (qualities > 0))
        averaged = np.column_stack([mean(each) for each in tensors.T])
        self.stress = equivalent(averaged.reshape(-1, 3, 3), criterion)
        clear = ~corners.near(self.points)
        self.smooth, self.folded = clear & usable, clear & ~usable
        # On a fine enough mesh, the elements at a node would agree, so their scatter estimates the
        # error. A node that lies in only one element has no scatter, so no node's error is taken
        # to be less than the mean scatter over its elements.
        own = equivalent(tensors.reshape(-1, 3, 3), criterion)
        scatter = np.sqrt(mean((own - self.stress[node]) ** 2)) * self.smooth
        of_element = np.repeat(scatter[node].reshape(-1, len(NODES)).mean(axis=1), len(NODES))
        self.error = np.maximum(scatter / 2, mean(of_element)) * self.smooth
        spread = np.linalg.norm(by_element - by_element.mean(axis=1, keepdims=True), axis=2)
        self.size = mean(np.repeat(2.5 * spread.mean(axis=1), len(NODES)))  # about an edge's length

    def highest(self, among: NDArray[np.bool_]) -> Highest:
        """Find the highest stress among these nodes that is not an error of the mesh.

        The node is the one whose stress is highest for sure, at two errors under its value. At a
        node that is not fair, only that sure part counts towards what the peak may be.
        """
        stress, error = self.stress * among, self.error * among
        node = int(np.where(among & self.fair, stress - 2 * error, -np.inf).argmax())
        most = stress + np.where(self.fair, error, -2 * error)
        return Highest(node, float(stress[node]), float(most.max()))

    def highest_average(self, among: NDArray[np.bool_], reach: float) -> Highest:
        """Find the highest root mean square stress in a ball of this radius round these nodes.

        It measures the strain energy in the ball, which does not depend on how sharp a notch is.
        It is high where a notch leaves only a thin wall.
        """
        rows = np.flatnonzero(among & (self.volume > 0))
        if not len(rows):
            return Highest(0, 0.0, 0.0)
        rows = self._spread(rows[np.argsort(-self.stress[rows])], reach / 2)[:_MOST_AVERAGED]
        balls = KDTree(self.points).query_ball_point(self.points[rows], reach)
        squares = [np.average(self.stress[ball] ** 2, weights=self.volume[ball]) for ball in balls]
        stress = float(np.sqrt(max(squares)))
        return Highest(int(rows[np.argmax(squares)]), stress, stress)

    def finer(self, among: NDArray[np.bool_], top: Highest) -> tuple[Array, Array]:
        """Give the points where the stress may be highest, and smaller element sizes for them."""
        most = (self.stress + 2 * self.error) * among
        rows = np.argsort(-most)[: (most >= 0.98 * top.stress).sum()]
        rows = self._spread(np.append(top.node, rows), 0.5 * self.size[top.node])[:_MOST_MARKED]
        return self.points[rows], 0.3 * self.size[rows]

    def spot(self, found: Highest) -> Spot:
        """Give a node's stress and place for lengths in metres. Stress goes as their square."""
        return Spot(found.stress * MM**2, vector(self.points[found.node] * MM))

    def _spread(self, rows: NDArray[np.int_], spacing: float) -> NDArray[np.int_]:
        """Keep the first of the nodes in each cube of this size."""
        cells = np.round(self.points[rows] / spacing)
        return rows[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
