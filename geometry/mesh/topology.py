"""Which corners coincide and which triangles meet, in linear time and with NumPy alone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .soup import Indices, Points

_CHUNK = 1 << 14  # rows that are worked on at once
_MIX = 0x9E3779B1  # the hash's multiplier: a prime near 2³² over the golden ratio


@dataclass(frozen=True)
class Edges:
    """The sides of a mesh's triangles, sorted by the edge that they lie along.

    Side 3f + k runs from corner k of face f to the next corner.
    """

    pairs: Indices  # (2, n) the sides along edges that have exactly two
    others: Indices  # the sides along all other edges
    edge_of_others: Indices  # for each of those, a number that its edge's sides share
    odd: Indices  # one side of each edge that has an odd number of them

    @classmethod
    def of(cls, faces: Indices) -> "Edges":
        # Each edge is known by one of its sides. `second` lists the sides that are not that one.
        edge = representatives(_edge_keys(faces), near=True)
        second = np.flatnonzero(edge != np.arange(len(edge), dtype=np.int32)).astype(np.int32)
        first = _taken(edge, second)
        claimed = np.zeros(len(edge), bool)
        claimed[first] = True
        if 2 * len(second) == 2 * np.count_nonzero(claimed) == len(edge):  # as in most meshes
            return cls(np.array([first, second]), *np.empty((3, 0), np.int32))
        counts = np.bincount(edge, minlength=len(edge)).astype(np.int32)
        plain = counts[edge] == 2
        others = np.flatnonzero(~plain)
        second = second[plain[second]]
        return cls(
            np.array([edge[second], second]), others, edge[others], others[counts[others] % 2 == 1]
        )


def _edge_keys(faces: Indices) -> NDArray[np.uint64]:
    """Returns each side's two vertices as one number, in shape (3n, 1)."""
    starts = faces.ravel()
    keys = np.empty((faces.size, 2), np.uint32)
    for first in range(0, len(starts), 3 * _CHUNK):
        start, block = starts[first : first + 3 * _CHUNK], keys[first : first + 3 * _CHUNK]
        end = np.roll(start, -1)
        end[2::3] = start[::3]
        block[:, 0], block[:, 1] = np.maximum(start, end), np.minimum(start, end)
    return keys.view(np.uint64)


def corner(faces: Indices, sides: Indices, ahead: int = 0) -> Indices:
    """Returns the vertex where each side starts, or the one 1 or 2 `ahead` in its triangle."""
    if ahead:
        return faces[sides // 3, (sides + ahead) % 3]
    return _taken(faces.ravel(), sides)


def representatives(rows: NDArray[Any], near: bool = False) -> Indices:
    """Returns, for each row of unsigned integers, the index of one row that stands for its equals.

    Rows claim slots in a hash table. Those that find a different row there try again in another.
    If the low bits of the rows are `near` those of their neighbours, as a mesh's vertex numbers
    are, the first slots are too, which spares the processor's cache.
    """
    found, missed = _claims(rows, 1, near)
    salt = 1
    while len(missed):
        salt += 2
        claims, again = _claims(rows.take(missed, axis=0), salt, False)
        found[missed] = missed.take(claims)
        missed = missed.take(again)
    return found


def _claims(rows: NDArray[Any], salt: int, near: bool) -> tuple[Indices, Indices]:
    """Puts the rows in a hash table, for one round of `representatives`.

    It returns the index of the row that holds each row's slot, and the indices of the rows that
    found a different row there. Another `salt` gives other slots.
    """
    bits = len(rows).bit_length()
    missed = [np.empty(0, np.intp)]
    table = np.full(1 << bits, -1, np.int32)
    found = np.empty(len(rows), np.int32)
    for first in range(0, len(rows), _CHUNK):
        block, held = rows[first : first + _CHUNK], found[first : first + _CHUNK]
        if near:
            key = block[:, 0].view(np.int64)
            slot = (5 * key + (key >> 32)) & (len(table) - 1)
        else:
            slot = (_hash(block, salt) >> (32 - bits)).astype(np.intp)
        free = np.flatnonzero(table.take(slot, mode="clip") < 0)
        table[slot.take(free)] = free + first
        table.take(slot, out=held, mode="clip")
        differs = np.flatnonzero(rows.take(held, axis=0, mode="clip") != block) // rows.shape[1]
        missed.append(first + differs[np.diff(differs, prepend=-1) > 0])
    return found, np.concatenate(missed)


def _hash(block: NDArray[Any], salt: int) -> NDArray[np.uint32]:
    value = np.full(len(block), salt * _MIX % 2**32, np.uint32)
    for column in np.ascontiguousarray(block).view(np.uint32).T:
        value ^= value >> 15
        value += column
        value *= _MIX
    return value


def welded(points: Points) -> tuple[Points, Indices]:
    """Returns the distinct points, and the index among them of each of `points`."""
    points = np.ascontiguousarray(points)
    # Points are compared by their bits. Those of −0 are the same as those of the lowest integer.
    signed = points.view(f"i{points.itemsize}")
    if signed.min(initial=0) == np.iinfo(signed.dtype).min:
        points = points + 0.0  # −0 becomes 0
    same = representatives(points.view(f"u{points.itemsize}"))
    kept = np.flatnonzero(same == np.arange(len(same), dtype=np.int32))
    place = np.empty(len(same), np.int32)
    place[kept] = np.arange(len(kept), dtype=np.int32)
    return points.take(kept, axis=0), _taken(place, same)


def _taken(values: Indices, indices: Indices) -> Indices:
    """Returns `values[indices]`, without the 64-bit copy of all the indices that NumPy makes."""
    found = np.empty(indices.shape, values.dtype)
    for first in range(0, len(indices), 4 * _CHUNK):
        block = slice(first, first + 4 * _CHUNK)
        values.take(indices[block], out=found[block], mode="clip")  # which writes in place
    return found


def components(count: int, first: Indices, second: Indices) -> Indices:
    """Labels the connected components of a graph with `count` nodes and the links `first`–`second`.

    Each node's label is the lowest node of its component.
    """
    label: Indices = np.arange(count, dtype=np.int32)
    first, second = first.astype(np.int32, copy=False), second.astype(np.int32, copy=False)
    while len(first):
        np.minimum.at(label, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(above := _taken(label, label), label):
            label = above
        first, second = _taken(label, first), _taken(label, second)
        apart = first != second
        first, second = first[apart], second[apart]
    return label


def groups(labels: Indices) -> list[Indices]:
    """Returns one array of indices for each distinct label, by rising label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
