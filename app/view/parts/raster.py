"""A shaded picture of triangles, drawn with a depth buffer so that it needs no screen or GPU."""

import numpy as np
from numpy.typing import NDArray

from ....inertia.frames import Array

_LIGHT = np.array([0.2, 0.5, 0.84])  # the direction towards the light
_STEEL = np.array([0.66, 0.73, 0.81])  # the part's colour, as red, green and blue
_CREASE = np.cos(np.radians(28))  # A line is drawn where the surface folds by more than 28°.


def shade(triangles: Array, pixels: int = 760) -> Array:
    """Render triangles (n, 3, 3), seen from +Z, as an RGB image with row 0 at the bottom."""
    low = triangles.min(axis=(0, 1))
    extent = triangles.max(axis=(0, 1)) - low
    scale = (pixels - 8) / extent[:2].max()
    points = (triangles - low) * scale + 4
    normals = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0])
    facing = normals[:, 2] > 1e-9
    points, normals = points[facing], normals[facing]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    width, height = (extent[:2] * scale + 9).astype(int)

    owner, x, y = _covered_pixels(points)
    # The plane of each triangle gives the depth at its pixels, and the nearest one is seen.
    slope = normals[:, :2] / normals[:, 2:]
    origin = points[:, 0, 2] + (slope * points[:, 0, :2]).sum(axis=1)
    z = origin[owner] - slope[owner, 0] * x - slope[owner, 1] * y
    depth = np.full((height, width), -1e3)
    np.maximum.at(depth, (y, x), z)
    nearest = z >= depth[y, x]
    seen = np.zeros((height, width, 3))
    seen[y[nearest], x[nearest]] = normals[owner[nearest]]

    image = _STEEL * (0.5 + 0.7 * np.clip(seen @ _LIGHT, 0, 1))[..., None]
    image[depth < 0] = 1.0
    image[_edges(seen, depth) | _edges(seen.swapaxes(0, 1), depth.T).T] = 0.15
    return np.clip(image, 0, 1)


def _covered_pixels(points: Array) -> tuple[NDArray[np.int_], ...]:
    """Return each pixel inside each triangle, as arrays of the triangle's index, x and y."""
    owner, y = _ranges(points[:, :, 1].min(axis=1), points[:, :, 1].max(axis=1))
    start = points[owner, :, :2]
    end = np.roll(start, -1, axis=1)
    crosses = (start[..., 1] <= y[:, None]) != (end[..., 1] <= y[:, None])
    rise = np.where(crosses, end[..., 1] - start[..., 1], 1.0)
    x = start[..., 0] + (y[:, None] - start[..., 1]) / rise * (end[..., 0] - start[..., 0])
    row, column = _ranges(
        np.where(crosses, x, 1e9).min(axis=1), np.where(crosses, x, 0).max(axis=1)
    )
    return owner[row], column, y[row]


def _ranges(low: Array, high: Array) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """Return each whole number in each interval [low, high), as (interval's index, number)."""
    first = np.ceil(low).astype(int)
    counts = np.maximum(np.ceil(high).astype(int) - first, 0)
    index = np.repeat(np.arange(len(first)), counts)
    return index, first[index] + np.arange(len(index)) - (np.cumsum(counts) - counts)[index]


def _edges(normals: Array, depth: Array) -> NDArray[np.bool_]:
    """Mark the pixels where the surface folds or steps between one row and the next."""
    next_normals = np.roll(normals, -1, axis=0)
    next_depth = np.roll(depth, -1, axis=0)
    folds = (normals * next_normals).sum(axis=2) < _CREASE
    steps = np.abs(depth - next_depth) * np.minimum(normals[..., 2], next_normals[..., 2]) > 2
    return (folds | steps) & (np.maximum(depth, next_depth) >= 0)
