"""Check that a moved face still has its lands: the strips between its grooves, keyways or spokes.

When a face moves, the corners of those features slide along it. Two V-grooves in a rim that grows,
for example, widen until they run into each other or off the rim's end. The bodies would then
overlap, and their sum would be wrong. That has happened if two corners have changed their order
along the face.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import Extrusion, Revolution
from .extent import FLUSH, Extent
from .faces import Face

_Corner = tuple[float, Any]  # its position along the face before the move, and after it


def lands_remain(face: Face, extents: Sequence[Extent], moved: Sequence[Body]) -> Any:
    """Tell whether the corners on the face keep their order along it after the move.

    `extents` describes the bodies before the move, and `moved` lists them after it. If their
    dimensions are arrays, so is the result.
    """
    rows = [*_rows_around(face, extents, moved), _row_in_section(face, extents, moved)]
    in_order = np.True_
    for row in rows:
        for (_, first), (_, second) in pairwise(row):
            in_order = in_order & (second - first > -FLUSH)
    return in_order


def _rows_around(
    face: Face, extents: Sequence[Extent], moved: Sequence[Body]
) -> Iterator[list[_Corner]]:
    """Yield the corners of the keyways or spokes on a round face, in order of their angle.

    Bodies that span the same heights make one row.
    """
    if face.center is None:
        return
    rows: dict[tuple[float, ...], list[_Corner]] = {}
    for index in face.moves:
        extent = extents[index]
        if isinstance(extent.body.shape, Extrusion) and extent.upright:
            heights = tuple(np.round(extent.heights, 7))
            rows.setdefault(heights, []).extend(_corner_angles(face, extent, moved[index]))
    for row in filter(None, rows.values()):
        row.sort(key=lambda corner: corner[0])
        before, after = row[0]
        yield [*row, (before + math.tau, after + math.tau)]  # The first corner follows the last.


def _row_in_section(face: Face, extents: Sequence[Extent], moved: Sequence[Body]) -> list[_Corner]:
    """List the corners of the face's grooves in order, as a section through the axis shows them.

    The ends of the face's other bodies are listed too, as fixed corners that no groove may pass.
    """
    grooves = []
    ends: list[_Corner] = []
    for index in face.moves:
        extent = extents[index]
        if index in face.riders or not isinstance(extent.body.shape, Revolution):
            span = extent.radii if face.center is None else extent.heights
            ends += [(end, end) for end in span]
        elif extent.upright:
            grooves.append(index)
    if not grooves:
        return []
    corners = [
        corner for k in grooves for corner in _corner_positions(face, extents[k].body, moved[k])
    ]
    return sorted([*corners, *ends], key=lambda corner: corner[0])


def _corner_angles(face: Face, extent: Extent, moved: Any) -> Iterator[_Corner]:
    """Yield the angle of each corner of an extrusion that lies on a round face."""
    for old, new in zip(extent.body.shape.points, moved.shape.points, strict=True):  # type: ignore[attr-defined]
        before, after = (
            extent.center + (x + 1j * y) * extent.turn - face.center for x, y in (old, new)
        )
        if abs(abs(before) - face.level) < FLUSH:
            yield float(np.angle(before)), np.angle(before) + np.angle(after / before)


def _corner_positions(face: Face, body: Any, moved: Any) -> Iterator[_Corner]:
    """Yield the position of each corner of a revolved outline that lies on the face.

    The position is a radius on a flat face, and a height on a round one.
    """
    for (r, z), (new_r, new_z) in zip(body.shape.points, moved.shape.points, strict=True):
        if face.center is None and abs(z + body.at[2] - face.level) < FLUSH:
            yield r, new_r
        elif face.center is not None and abs(r - face.level) < FLUSH:
            yield z + body.at[2], new_z + moved.at[2]
