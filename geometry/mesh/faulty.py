"""Setting apart the pieces of a mesh file that have no figures, so that the rest can be had."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...inertia.errors import InputError
from ..assembly import Mesh
from .bodies import MeshBody, bodies_of
from .closing import Closed, closed_and_open, only, pieces_of
from .integral import OpenMesh, mesh_moments
from .overlap import box_of
from .soup import MOST_BODIES, Soup
from .topology import groups
from .unreadable import unreadable

Faulty = tuple[int, OpenMesh]  # with the number in the file of one of its triangles
_PERHAPS_VOID = (
    "is wound inwards within a body that cannot be measured, and so is probably its void"
)


def sound_and_faulty(
    soups: list[Soup], metres: float, nested: bool, welded: Callable[[], None]
) -> tuple[list[MeshBody], list[str], list[Faulty]]:
    """Returns the bodies of the last soup, notes of what was mended, and its faulty pieces.

    A soup is the triangles as a file holds them, in a unit of `metres`. It is taken from the list,
    so that its corners are freed once they are welded. `welded` is called at that point, to report
    progress. `nested` is as for `bodies_of`.
    """
    soup = soups.pop()
    try:
        mesh, faulty = closed_and_open(soup, metres)
    except InputError as error:
        points = np.multiply(soup.vertices, metres, dtype=float)
        return [], [], [(0, unreadable(error.cause, points))]
    del soup
    if mesh is None:
        return [], [], faulty
    welded()
    try:
        bodies, notes = bodies_of(mesh, nested)
    except InputError as error:
        bodies, notes, refused = _piece_by_piece(mesh, nested, error)
        faulty += refused
    # An inward shell within a faulty piece is probably its void, and must not count as a body.
    solid = [body.mesh for body in bodies if not body.inward]
    voids = [
        body
        for body in bodies
        if body.inward
        and _within(body.mesh, [piece for _, piece in faulty])
        and (nested or not _within(body.mesh, solid))
    ]
    faulty = [(source, _told_if_void(piece, solid)) for source, piece in faulty]
    faulty += [(void.source, unreadable(_PERHAPS_VOID, void.mesh.vertices)) for void in voids]
    taken = {id(void) for void in voids}
    return [body for body in bodies if id(body) not in taken], [*mesh.notes, *notes], faulty


def _piece_by_piece(
    mesh: Closed, nested: bool, error: InputError
) -> tuple[list[MeshBody], list[str], list[Faulty]]:
    """Finds which pieces of a mesh gave `error`. If no single piece is at fault, the whole is."""
    whole = [(int(mesh.source[0]), unreadable(error.cause, mesh.vertices))]
    pieces = list(groups(pieces_of(mesh)))
    if not 1 < len(pieces) <= MOST_BODIES:
        return [], [], whole
    sound = np.ones(len(mesh.faces), bool)
    faulty = []
    for own in pieces:
        piece = only(mesh, own)
        try:
            bodies_of(piece, nested)
        except InputError as fault:
            sound[own] = False
            faulty.append(
                (int(piece.source[0]), OpenMesh(piece.vertices, piece.faces, fault.cause))
            )
    if not sound.any():
        return [], [], faulty
    try:
        return *bodies_of(only(mesh, sound), nested), faulty
    except InputError:
        return [], [], whole


def _told_if_void(piece: OpenMesh, solid: Sequence[Mesh]) -> OpenMesh:
    """Adds a sentence to a piece's fault if it seems to be a void in one of the `solid` meshes."""
    if len(piece.faces) and _within(piece, solid) and mesh_moments(piece)[0][0, 0] < 0:
        told = "It seems to be a void in another body, which is solid there if it is left out"
        return replace(piece, fault=f"{piece.fault}. {told}")
    return piece


def _within(mesh: Mesh, others: Sequence[Mesh]) -> bool:
    """Whether the box of `mesh` is inside the box of any of the `others`."""
    if not others:
        return False
    low, high = box_of(mesh)
    return any((box[0] <= low).all() and (high <= box[1]).all() for box in map(box_of, others))
