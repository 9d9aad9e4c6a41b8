"""Where a shell's edges pass through its own triangles, decided in exact arithmetic.

Side 3f + k runs from corner k of face f to the next corner, so each edge has two sides.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import Mesh
from .soup import Indices

_GRID = 2.0**48  # steps across the shell; differences of such whole numbers are exact as floats
_NUDGE = 2**14  # steps, or 6e-11 of the size: far less than any file's rounding
_SURE = 1e-14  # of a determinant's terms; nearer to zero than this, rounding may set its sign
_BATCH = 100_000  # pairs of boxes that are compared at once
_CHILDREN = np.array([[[0, 0, 1, 1]], [[0, 1, 0, 1]]])  # the four pairs under a pair of nodes
MOST_PAIRS = 50_000_000  # of triangles whose boxes meet: about a minute's work
MOST_PIERCINGS = 200_000


class Piercing(NamedTuple):
    side: int  # the one of the edge's two that runs towards the higher-numbered vertex
    face: int
    share: Fraction  # of the way along that side
    step: int  # +1 if the side goes in through the face's front, and −1 if it comes out


class NudgedShell:
    """A shell with each vertex moved slightly at random, so that no two faces lie in one plane.

    Its `points` are whole numbers of `step` from `origin`.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.faces = np.asarray(mesh.faces, np.int64)
        self.origin = mesh.vertices.min(axis=0)
        self.step = float(np.ptp(mesh.vertices, axis=0).max()) / _GRID
        nudges = np.random.default_rng(0).integers(-_NUDGE, _NUDGE, mesh.vertices.shape)
        points = np.round((mesh.vertices - self.origin) / self.step) + nudges
        self.top = int(points[:, 2].argmax())
        self.sky = len(points)  # one more point, straight above the top
        self.points: Array = np.vstack([points, points[self.top] + (0, 0, _GRID)])

    def heights(self, vertices: Any, planes: Any) -> Any:
        """Returns exact integers that grow with each vertex's height over its plane.

        Each row of `planes` holds the three vertices that span one plane.
        """
        corners = self.points[np.column_stack([planes, vertices])].astype(np.int64).astype(object)
        return sum(_terms(corners))

    def sides(self, vertices: Indices, planes: Indices) -> Indices:
        """Returns the signs of `heights`. It uses exact integers only where floats cannot tell."""
        terms = _terms(self.points[np.column_stack([planes, vertices])])
        total = sum(terms)
        own = (planes == vertices[:, None]).any(axis=1)
        unsure = (np.abs(total) <= _SURE * sum(map(np.abs, terms))) & ~own
        signs = np.where(own, 0, np.sign(total)).astype(np.int8)
        signs[unsure] = np.sign(self.heights(vertices[unsure], planes[unsure]))
        return signs

    def piercings(self) -> list[Piercing]:
        """Returns every place where an edge passes through a face."""
        found: list[Piercing] = []
        corners = self.points[self.faces]
        pairs = 0
        for first, second in _boxes_that_meet(corners.min(axis=1), corners.max(axis=1)):
            found += self._piercings(np.r_[first, second], np.r_[second, first])
            pairs += len(first)
            if pairs > MOST_PAIRS or len(found) > MOST_PIERCINGS:
                raise InputError("is too intricate there to be filled")
        return found

    def _piercings(self, owners: Indices, faces: Indices) -> Iterator[Piercing]:
        """Yields the places where a side of each of `owners` passes through its one of `faces`."""
        starts, planes = self.faces[owners], self.faces[faces]
        ends = np.roll(starts, -1, axis=1)
        signs = np.column_stack([self.sides(column, planes) for column in starts.T])
        # Take the sides whose ends lie on opposite sides of the plane, and each edge only once.
        row, corner = np.nonzero((signs * np.roll(signs, -1, axis=1) < 0) & (starts < ends))
        a = starts[row, corner]
        b = ends[row, corner]
        p, q, r = planes[row].T
        # A line goes through a triangle if it passes all three of its sides in the same sense.
        turns = [self.sides(v, np.column_stack([a, b, u])) for u, v in ((p, q), (q, r), (r, p))]
        within = np.abs(sum(turns)) == 3
        row, corner = row[within], corner[within]
        for side, face, before, after in zip(
            (3 * owners[row] + corner).tolist(),
            faces[row].tolist(),
            self.heights(a[within], planes[row]),
            self.heights(b[within], planes[row]),
            strict=True,
        ):
            yield Piercing(side, face, Fraction(before, before - after), 1 if before > 0 else -1)


def _terms(corners: Any) -> list[Any]:
    """Returns the six products that sum to six times the volume of each tetrahedron (n, 4, 3)."""
    u, v, w = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
    turns = ((0, 1, 2), (1, 2, 0), (2, 0, 1))
    return [term for i, j, k in turns for term in (u[i] * v[j] * w[k], -u[j] * v[i] * w[k])]


def _boxes_that_meet(low: Array, high: Array) -> Iterator[tuple[Indices, Indices]]:
    """Yields the pairs of boxes that meet, by descending a binary tree against itself."""
    from scipy.spatial import cKDTree

    depth = len(low).bit_length()
    leaves = np.arange(len(low)) * 2**depth // len(low)
    owner = np.zeros(2**depth, np.int64)
    owner[leaves] = cKDTree(low + high, leafsize=1).indices
    boxes = np.full((2**depth, 2, 3), np.inf)  # the low corner, and the high one negated
    boxes[leaves] = np.stack([low, -high], axis=1)[owner[leaves]]
    # Each level of the tree has the box round every two boxes of the level below.
    levels = [boxes]
    while len(levels[-1]) > 1:
        levels.append(np.minimum(levels[-1][::2], levels[-1][1::2]))
    waiting: list[tuple[int, Any]] = [(depth, np.zeros((2, 1), np.int64))]
    while waiting:
        level, pairs = waiting.pop()
        if not level:
            first, second = owner[pairs[:, pairs[0] != pairs[1]]]
            yield first, second
            continue
        pairs = (2 * pairs[:, :, None] + _CHILDREN).reshape(2, -1)
        pairs = pairs[:, pairs[0] <= pairs[1]]
        one, other = levels[level - 1][pairs]
        pairs = pairs[:, (one + other[:, ::-1] <= 0).all(axis=(1, 2))]
        waiting += [(level - 1, pairs[:, n : n + _BATCH]) for n in range(0, pairs.shape[1], _BATCH)]
