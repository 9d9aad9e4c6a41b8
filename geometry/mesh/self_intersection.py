"""Whether a closed shell passes through itself, judged along a grid of parallel rays."""

import math
from dataclasses import dataclass

import numpy as np

from ...inertia.frames import Array
from ..assembly import Mesh
from .closing import millimetres
from .soup import Indices

MOST_RAYS = 64  # along each side of the grid
_MOST_TRIALS = 1_000_000  # of a ray against a triangle
_OFFSET = np.array([math.sqrt(2) - 1, 2 - math.sqrt(2.1)])  # keeps rays off round numbers
# Over the shell's height a ray drifts by this many cells, so it meets thin upright regions too.
_SLANT = np.array([1.0, 1.0 + _OFFSET[0]])
HARMLESS = 1e-3  # A self-intersection of up to this share of the volume is tolerated.


@dataclass(frozen=True, eq=False)
class SelfIntersection:
    share: float  # of the volume, that counts twice or backwards
    places: Array  # (n, 3) within such material, the thickest first

    @property
    def fault(self) -> str:
        return f"has a surface that passes through itself near {millimetres(self.places[0])}"


def self_intersection_in(
    mesh: Mesh, box: Array, least_rays: int, least_share: float = HARMLESS
) -> SelfIntersection | None:
    """Returns where a closed mesh passes through itself, if that is over `least_share` of it.

    A ray must enter and leave by turns. Where it enters twice, material would count twice.
    """
    if not np.ptp(box, axis=0).all():
        return None
    rays = min(MOST_RAYS, least_rays + math.isqrt(len(mesh.faces)))
    # The "plan" is the mesh as seen along the rays. The grid is halved until the work is in limits.
    while True:
        step = (box[1, :2] - box[0, :2]) / rays
        to_plan = np.vstack([np.diag(1 / step), _SLANT / np.ptp(box[:, 2])])
        plan = mesh.vertices @ to_plan  # rays are at whole numbers
        plan -= box[0] @ to_plan + _OFFSET
        first, counts = np.array([_rows_of_rays(column, mesh.faces) for column in plan.T]).swapaxes(
            0, 1
        )
        if (counts[0] * counts[1]).sum(dtype=np.int64) <= _MOST_TRIALS or rays < 4:
            break
        rays //= 2
    ray, height, entering = _hits(mesh, plan, first, counts)
    # The depth is how often the mesh encloses the stretch between two hits. It should be 0 or 1.
    depth = np.cumsum(entering)[:-1]
    lengths = np.diff(height) * (np.diff(ray, axis=0) == 0).all(axis=1)
    excess = lengths * np.abs(depth - np.clip(depth, 0, 1))
    whole = lengths @ np.abs(depth)
    if excess.sum() <= least_share * whole + 1e-9 * len(ray) * np.ptp(box[:, 2]):
        return None
    worst = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)]
    heights = (height[worst] + height[worst + 1]) / 2
    cells = ray[worst] + _OFFSET - np.outer(heights - box[0, 2], to_plan[2])
    places = box[0, :2] + cells * step, heights
    return SelfIntersection(float(excess.sum() / whole), np.column_stack(places))


def _rows_of_rays(coordinate: Array, faces: Indices) -> tuple[Indices, Indices]:
    """Returns the first row of rays within each triangle's extent, and how many rows there are."""
    cell = np.ceil(coordinate).astype(np.int8)
    a, b, c = (cell[corner] for corner in faces.T)
    first = np.minimum(np.minimum(a, b), c).astype(np.int16)
    return first, np.maximum(np.maximum(a, b), c) - first


def _hits(mesh: Mesh, plan: Array, first: Indices, counts: Indices) -> tuple[Array, Array, Array]:
    """Returns every place where a ray meets a triangle, in order along each ray.

    The three arrays are the ray's place in the grid (n, 2), the height, and +1 for entering or −1
    for leaving. `first` and `counts` (2, faces) give the block of rays to try on each triangle.
    """
    faces = np.flatnonzero(counts[0] * counts[1])
    trials = (counts[0, faces] * counts[1, faces]).astype(np.int64)
    faces = np.repeat(faces, trials)
    nth = np.arange(len(faces)) - np.repeat(np.cumsum(trials) - trials, trials)
    ray = (first[:, faces] + np.divmod(nth, counts[1, faces])).T
    corners = mesh.faces[faces].T
    x, y = (plan[corners] - ray).transpose(2, 0, 1)
    # These are the ray's barycentric coordinates, not yet scaled. Inside, all have the same sign.
    weights = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
    hit = (weights > 0).all(axis=0) | (weights < 0).all(axis=0)
    ray = ray[hit]
    weights = weights[:, hit]
    height = (weights * mesh.vertices[corners[:, hit], 2]).sum(axis=0) / weights.sum(axis=0)
    entering = -np.sign(weights[0])
    # A ray that grazes an edge may not come out as often as it went in. Such a ray is dropped.
    number = ray @ (2 * MOST_RAYS, 1)
    order = np.lexsort((height, number))
    order = order[np.bincount(number, entering)[number[order]] == 0]
    return ray[order], height[order], entering[order]
