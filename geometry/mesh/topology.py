"""Which corners coincide and which triangles meet, in linear time and with NumPy alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .soup import Indices, Points

_CHUNK = 1 << 15
_MIX = 0x9E3779B97F4A7C15  # 2⁶⁴ over the golden ratio


@dataclass(frozen=True)
class Edges:
    """Side 3f + k runs from corner k of face f to the next corner."""

    pairs: Indices  # (2, n) the sides along edges that have exactly two
    others: Indices  # the sides along all other edges
    edge_of_others: Indices  # for each of those, a number that its edge's sides share
    odd: Indices  # one side of each edge that has an odd number of them

    @classmethod
    def of(cls, faces: Indices) -> "Edges":
        keys = np.empty((len(faces), 3, 2), np.uint32)
        for first in range(0, len(faces), _CHUNK):
            start, block = faces[first : first + _CHUNK], keys[first : first + _CHUNK]
            end = start.take([1, 2, 0], axis=1)
            block[..., 0], block[..., 1] = np.maximum(start, end), np.minimum(start, end)
        edge = representatives(keys.view(np.uint64).reshape(-1, 1), near=True)
        del keys
        counts = np.bincount(edge, minlength=len(edge)).astype(np.int32)
        plain = counts[edge] == 2
        second = np.flatnonzero(plain & (counts == 0)).astype(np.int32)
        others = np.flatnonzero(~plain)
        return cls(
            np.array([edge[second], second]), others, edge[others], others[counts[others] % 2 == 1]
        )


def corner(faces: Indices, sides: Indices, ahead: int = 0) -> Indices:
    """The vertex where each side starts, or the one or two `ahead` of it in its triangle."""
    return faces[sides // 3, (sides + ahead) % 3] if ahead else faces.ravel()[sides]


def representatives(rows: NDArray[Any], near: bool = False) -> Indices:
    """For each row of unsigned integers, the index of one row that stands for all equal to it.

    Rows claim slots in a hash table. Those that find a different row there try again in another.
    If the low bits of the rows are `near` those of their neighbours, as a mesh's vertex numbers
    are, the first slots are too, which spares the processor's cache.
    """
    found = np.empty(len(rows), np.int32)
    waiting, salt = np.arange(len(rows), dtype=np.int32), 1
    while len(waiting):
        bits = len(waiting).bit_length()
        table, missed = np.full(1 << bits, -1, np.int32), []
        for first in range(0, len(waiting), _CHUNK):
            index = waiting[first : first + _CHUNK]
            block = rows.take(index, axis=0)
            if near and salt == 1:
                key = block[:, 0].view(np.int64)
                slot = (5 * key + (key >> 32)) & (len(table) - 1)
            else:
                slot = (_hash(block, salt) >> np.uint64(64 - bits)).view(np.int64)
            held = table.take(slot)
            table[slot] = np.where(held < 0, index, held)
            found[index] = held = table.take(slot)
            differs = rows.take(held, axis=0) != block
            missed.append(index[np.logical_or.reduce(list(differs.T))])
        waiting, salt = np.concatenate(missed), salt + 2
    return found


def _hash(block: NDArray[Any], salt: int) -> NDArray[np.uint64]:
    value = np.full(len(block), salt * _MIX % 2**64, np.uint64)
    for column in block.T:
        value ^= column
        value *= np.uint64(_MIX)
        value ^= value >> np.uint64(29)
    return value * np.uint64(_MIX)


def welded(points: Points) -> tuple[Points, Indices]:
    """The distinct points, and where each of `points` is among them."""
    points = np.ascontiguousarray(points)
    if np.signbit(points[points == 0]).any():
        points = points + 0.0  # −0 becomes 0
    same = representatives(points.view(f"u{points.itemsize}"))
    kept = np.flatnonzero(same == np.arange(len(same), dtype=np.int32))
    place = np.empty(len(same), np.int32)
    place[kept] = np.arange(len(kept), dtype=np.int32)
    return points.take(kept, axis=0), place[same]


def components(count: int, first: Indices, second: Indices) -> Indices:
    """For each of `count` nodes, the lowest node that the links `first`–`second` join it to."""
    label = np.arange(count, dtype=np.int32)
    first, second = first.astype(np.int32, copy=False), second.astype(np.int32, copy=False)
    while len(first):
        np.minimum.at(label, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(above := label.take(label), label):
            label = above
        first, second = label.take(first), label.take(second)
        apart = first != second
        first, second = first[apart], second[apart]
    return label


def groups(labels: Indices) -> list[Indices]:
    """The indices that have each label, by rising label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
