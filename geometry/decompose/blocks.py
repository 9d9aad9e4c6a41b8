"""Write a stepped profile as the fewest cylinders and tubes, named as an engineer would.

The profile is given by its `uprights`: the lines r + iz that lie along the axis. One that rises is
an outer surface, and one that falls is an inner surface. A block is a rectangle in r and z.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import Cylinder, Tube
from .curves import Curve
from .shaping import tidy

_WIDEST_BORE = 0.5  # A hole wider than this share of the largest radius is the inside of a rim.
# A choice of blocks costs one for each block, and the cheapest choice is taken.
_BORE_BONUS = 1.5  # A bore that is listed by itself reads better, so it earns more than it costs.
_SLEEVE_COST = 1.1  # A shaft reads better as a row of steps than as a nest of sleeves.


class Block(NamedTuple):
    """A cylinder or a tube, by its radii and its heights."""

    inner: float
    outer: float
    bottom: float
    top: float
    sign: int  # 1 if it is added, and −1 if it is removed


def sense_of(curve: Curve) -> int:
    """Return 1 if the material lies inside the curve's surface, and −1 if it lies outside."""
    return 1 if curve.end.imag > curve.start.imag else -1


def span_of(curve: Curve) -> tuple[float, float]:
    """Return the lower and the higher of the heights of the curve's ends."""
    return min(curve.start.imag, curve.end.imag), max(curve.start.imag, curve.end.imag)


def fewest_blocks(uprights: list[Curve], on_axis: bool) -> list[Block]:
    """Cover a stepped profile with the fewest blocks.

    Inner surfaces up to some radius are listed as bores that are removed, and the rest belong to
    tubes. Each such radius is tried.
    """
    widest = max((curve.start.real for curve in uprights), default=0.0)
    inner = {c.start.real for c in uprights if sense_of(c) < 0}
    limits = [0.0, *sorted(r for r in inner if r < _WIDEST_BORE * widest)] if on_axis else [widest]
    choices = []
    for limit in limits:
        bores = [c for c in uprights if sense_of(c) < 0 and c.start.real <= limit]
        rest = [c for c in uprights if c not in bores]
        blocks = min((_covering(rest, by_radius) for by_radius in (True, False)), key=_cost)
        blocks += [Block(0.0, c.start.real, *span_of(c), -1) for c in bores if c.start.real]
        choices.append((_cost(blocks) - _BORE_BONUS * len(bores), blocks))
    return min(choices, key=lambda choice: choice[0])[1]


def _cost(blocks: list[Block]) -> float:
    sleeves = sum(block.inner > 0 for block in blocks) if _is_slender(blocks) else 0
    return len(blocks) + _SLEEVE_COST * sleeves


def _is_slender(blocks: list[Block]) -> bool:
    """Tell whether the blocks together are longer than their diameter, as a shaft is."""
    if not blocks:
        return False
    length = max(block.top for block in blocks) - min(block.bottom for block in blocks)
    return length > 2 * max(block.outer for block in blocks)


def _covering(uprights: list[Curve], by_radius: bool) -> list[Block]:
    """Cover the profile with rectangles that are stacked along the axis, or nested about it."""
    radii = sorted({0.0, *(curve.start.real for curve in uprights)})
    heights = sorted({z for curve in uprights for z in span_of(curve)})
    # For each cell between those radii and heights, count the material that is still to be covered.
    filled = np.zeros((len(radii) - 1, max(len(heights) - 1, 0)), int)
    for curve in uprights:
        low, high = map(heights.index, span_of(curve))
        filled[: radii.index(curve.start.real), low:high] += sense_of(curve)
    grid = filled if by_radius else filled.T
    blocks = []
    while grid.any():
        # Start at the first such cell, and go along its row. Then take in each following row that
        # starts and ends at just the same place.
        row, first = (int(k) for k in np.argwhere(grid)[0])
        sign = int(np.sign(grid[row, first]))
        same = np.pad(sign * grid > 0, 1)[row + 1 :]  # The border shifts each column by one.
        last = first + int(np.argmin(same[0, first + 1 :]))
        run = same[:, first + 1 : last + 1].all(axis=1) & ~same[:, first] & ~same[:, last + 1]
        stop = row + int(np.argmin(run))
        grid[row:stop, first:last] -= sign
        if by_radius:
            blocks.append(Block(radii[row], radii[stop], heights[first], heights[last], sign))
        else:
            blocks.append(Block(radii[first], radii[last], heights[row], heights[stop], sign))
    return blocks


def block_body(name: str, block: Block) -> Body:
    inner, outer, low, high, sign = block
    diameter = 2 * tidy(outer)
    height = tidy(high - low)
    shape = Tube(diameter, 2 * tidy(inner), height) if inner else Cylinder(diameter, height)
    return Body(name, shape, (0, 0, tidy(low)), sign < 0)


def named_blocks(blocks: list[Block], on_axis: bool) -> Iterator[Body]:
    """Yield a body for each block, named by its place in a wheel or a shaft."""
    added = sorted((b for b in blocks if b.sign > 0), key=lambda b: (-b.outer, b.bottom))
    removed = sorted((b for b in blocks if b.sign < 0), key=lambda b: (b.outer, b.bottom))
    slender = _is_slender(added)
    for block in sorted(added, key=lambda b: b.bottom) if slender else added:
        inner, outer, low, high, _ = block
        if not on_axis:
            name = "pin" if high - low > 2 * outer else "boss"
        elif slender and inner:
            name = "sleeve"
        elif slender:
            name = "step" if len(added) > 1 else "shaft"
        elif outer == added[0].outer:
            name = "rim" if inner > outer / 2 else "disc"
        elif not inner:
            name = "hub"
        else:
            name = "web" if outer - inner > high - low else "ring"
        yield block_body(name, block)
    for block in removed:
        adjoining = [b for b in removed if b.bottom == block.top or b.top == block.bottom]
        if block.inner:
            name = "recess"
        elif any(other.outer < block.outer for other in adjoining):
            name = "counterbore"
        else:
            name = "bore" if on_axis else "hole"
        yield block_body(name, block)
