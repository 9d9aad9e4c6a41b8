"""Sorting a watertight mesh into shells, and winding each of them one way.

A triangle's "winding" is the order of its corners, which tells its front from its back. Side 3f + k
runs from corner k of face f to the next corner. Two neighbours are wound alike if their sides run
opposite ways along the edge that they share.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...inertia.errors import InputError
from .closing import Closed, millimetres
from .soup import Indices
from .topology import components, corner

_TIE = 1e-4  # radians within which two triangles on one edge lie against each other


@dataclass(frozen=True)
class Winding:
    shell: Indices  # for each face, the first face of its shell
    flip: NDArray[np.bool_]  # the faces that are wound against most of their shell
    pairs: Indices  # (2, n) sides that continue one another


def winding_of(mesh: Closed) -> Winding:
    """Sorts the faces into shells, and finds those that are wound against their shell."""
    found = _joined(mesh.faces, mesh.edges.pairs)
    if found is None:
        raise InputError("has a one-sided surface, like a Klein bottle's, so it has no inside")
    sides, edges = _unfinished(mesh, found)
    if not len(sides):
        return found
    # Bodies that share walls: their pieces must be paired off along the edges where four meet.
    for sense in (1, -1):
        pairs = _round_the_edge(mesh, found, sides, edges, sense)
        if pairs is not None and (whole := _joined(mesh.faces, np.hstack([found.pairs, pairs]))):
            return whole
    # The angles did not decide, so try pairing the sides in the order of the file.
    pairs = sides[np.lexsort((mesh.source[sides // 3], edges))].reshape(-1, 2).T
    whole = _joined(mesh.faces, np.hstack([found.pairs, pairs]))
    if whole and _one_after_another(mesh, whole, sides, edges):
        return whole
    place = millimetres(mesh.vertices[corner(mesh.faces, sides[:1])[0]])
    raise InputError(
        f"has several surfaces on one edge at {place}, and which side of them is material "
        "cannot be told; unite the bodies before exporting, or export each on its own"
    )


def _joined(faces: Indices, pairs: Indices) -> Winding | None:
    """Joins the faces along these pairs of sides. It returns None if a shell has only one side."""
    first, second = pairs // 3
    against = corner(faces, pairs[0]) == corner(faces, pairs[1])
    if not against.any():
        return Winding(components(len(faces), first, second), np.zeros(len(faces), bool), pairs)
    # Node 2f is face f as it is and 2f + 1 is its reverse; links join those that agree.
    first = 2 * first
    second = 2 * second + against
    label = components(2 * len(faces), np.r_[first, first ^ 1], np.r_[second, second ^ 1])
    if (label[::2] == label[1::2]).any():
        return None
    shell = label[::2] // 2
    flip = label[::2] % 2 == 1
    # In each shell, the winding of most faces is kept.
    return Winding(shell, flip ^ (np.bincount(shell, flip - 0.5) > 0)[shell], pairs)


def _rising(mesh: Closed, winding: Winding, sides: Indices) -> NDArray[np.bool_]:
    """Whether each side runs towards the higher-numbered of its vertices."""
    return (corner(mesh.faces, sides) < corner(mesh.faces, sides, 1)) ^ winding.flip[sides // 3]


def _unfinished(mesh: Closed, winding: Winding) -> tuple[Indices, Indices]:
    """Returns the sides, and their edges, at the rims of shells that are not yet closed.

    Such a shell stops at edges on which more than two triangles meet.
    """
    sides, edges = mesh.edges.others, mesh.edges.edge_of_others
    shell = winding.shell[sides // 3]
    _, meeting = np.unique(edges.astype(np.int64) << 32 | shell, return_inverse=True)
    unbalanced = np.bincount(meeting, _rising(mesh, winding, sides) - 0.5)[meeting] != 0
    chosen = np.isin(shell, shell[unbalanced])
    return sides[chosen], edges[chosen]


def _round_the_edge(
    mesh: Closed, winding: Winding, sides: Indices, edges: Indices, sense: int
) -> Indices | None:
    """Pairs the two walls of each wedge of material, by their angles round the edge they share.

    It returns None unless wedges and gaps alternate. `sense` is +1 if the faces are taken to be
    wound outwards, and −1 if inwards.
    """
    ends = np.sort([corner(mesh.faces, sides), corner(mesh.faces, sides, 1)], axis=0)
    along = mesh.vertices[ends[1]] - mesh.vertices[ends[0]]
    out = mesh.vertices[corner(mesh.faces, sides, 2)] - mesh.vertices[ends[0]]
    x = np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)])
    y = np.cross(along, x)
    angle = np.arctan2((out * y).sum(axis=1), (out * x).sum(axis=1) * np.linalg.norm(along, axis=1))
    opens = _rising(mesh, winding, sides) ^ (sense > 0)  # material lies at larger angles
    order = np.lexsort(((angle + np.where(opens, _TIE, -_TIE)) % (2 * np.pi), edges))
    sides, edges, opens = sides[order], edges[order], opens[order]
    following = np.arange(1, len(sides) + 1)
    last = np.r_[edges[1:] != edges[:-1], True]
    following[last] = np.searchsorted(edges, edges[last])
    if (opens == opens[following]).any():
        return None
    return np.array([sides[opens], sides[following[opens]]])


def _one_after_another(mesh: Closed, winding: Winding, sides: Indices, edges: Indices) -> bool:
    """Whether the file lists these shells one by one, and none meets itself."""
    shell = winding.shell[sides // 3]
    if 2 * len(np.unique(edges.astype(np.int64) << 32 | shell)) != len(sides):
        return False
    in_order = winding.shell[np.argsort(mesh.source, kind="stable")]
    in_order = in_order[np.isin(in_order, shell)]
    return np.count_nonzero(np.diff(in_order)) + 1 == len(np.unique(shell))
