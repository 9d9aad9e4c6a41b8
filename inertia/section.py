"""Where a coordinate plane cuts a surface of triangles."""

import numpy as np

from .frames import Array


def section(triangles: Array, normal: int) -> Array:
    """Segments (n, 2, 3) in which coordinate `normal` is zero, all running one way round."""
    # Just off the plane, which often holds a seam or a face.
    height = triangles[..., normal] - 1e-9 * np.ptp(triangles[..., normal])
    above = height > 0
    cut = above.any(axis=1) & ~above.all(axis=1)
    points, height, above = triangles[cut], height[cut], above[cut]
    rows, ends = np.arange(len(points)), []
    for side in (above, ~above):
        a = (side & ~np.roll(side, -1, axis=1)).argmax(axis=1)
        b = (a + 1) % 3
        share = height[rows, a] / (height[rows, a] - height[rows, b])
        ends.append(points[rows, a] + share[:, None] * (points[rows, b] - points[rows, a]))
    return np.stack(ends, axis=1)
