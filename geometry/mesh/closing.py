"""Making triangles watertight by changes too small to matter, or saying where they are not.

A "soup" is the triangles as a file holds them. To "weld" is to merge vertices that coincide. An
edge is open if an odd number of triangles meet on it. Side s belongs to face s // 3. The argument
`metres` is the length of the file's unit.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ...inertia.quantities import display
from .damage import LARGEST, Damage, without_damage
from .integral import OpenMesh
from .soup import SINGLE, Indices, Points, Soup
from .topology import Edges, components, corner, representatives, welded
from .unreadable import unreadable

_CRACKS = (1e-6, 1e-5, 1e-4)  # widths, as shares of the mesh's size, that are tried in turn
_MOST_OPEN = 20  # pieces that are named one by one
_MOST_STITCHES = 50_000  # With more open edges than this, T-junctions are not looked for.
_SMALLEST = 1e-12  # m; its fifth power stays in range


@dataclass(frozen=True)
class Closed:
    """A welded mesh. It is watertight if every edge has an even number of triangles."""

    vertices: Array  # in metres
    faces: Indices
    edges: Edges
    source: Indices  # each face's number in the file
    blur: float  # how far, in metres, rounding or welding may have moved a vertex
    notes: tuple[str, ...] = ()


def closed(soup: Soup, metres: float) -> Closed:
    """Returns the triangles as a watertight mesh in metres. An error says where they are open."""
    mesh, damage = _welded(soup, metres)
    if damage:
        raise InputError(damage[0].fault)
    mesh = _mended(mesh)
    if len(mesh.edges.odd):
        raise InputError(_where_open(mesh))
    return mesh


def closed_and_open(soup: Soup, metres: float) -> tuple[Closed | None, list[tuple[int, OpenMesh]]]:
    """Returns the pieces that close as one mesh, and a list of those that do not.

    Each open piece comes with the number in the file of one of its triangles.
    """
    mesh, damage = _welded(soup, metres)
    whole, pieces = _sorted_by_closing(_mended(mesh))
    for each in damage:
        # The hole that it left is in a piece that has its corners; failing that, it stands alone.
        for index, (source, piece) in enumerate(pieces):
            if any((piece.vertices == point).all(axis=1).any() for point in each.points):
                pieces[index] = source, replace(piece, fault=each.fault)
                break
        else:
            pieces.append((each.triangle, unreadable(each.fault, each.points)))
    return whole, pieces


def _sorted_by_closing(mesh: Closed) -> tuple[Closed | None, list[tuple[int, OpenMesh]]]:
    """Splits a mesh into its closed part, if any, and its open pieces.

    The open pieces stay together as one if there are very many, or if no piece is closed.
    """
    if not len(mesh.edges.odd):
        return mesh, []
    piece = pieces_of(mesh)
    leaking = np.unique(piece[mesh.edges.odd // 3])
    sound = ~np.isin(piece, leaking)
    if sound.any() and len(leaking) <= _MOST_OPEN:
        chosen = [piece == n for n in leaking]
    else:
        chosen = [~sound]
    opened = [only(mesh, own) for own in chosen]
    pieces = [(int(m.source[0]), OpenMesh(m.vertices, m.faces, _where_open(m))) for m in opened]
    whole = only(mesh, sound) if sound.any() else None
    return whole, pieces


def pieces_of(mesh: Closed) -> Indices:
    """Returns the number of each face's piece. Faces that share even a corner are in one piece."""
    a, b, c = mesh.faces.T
    return components(len(mesh.vertices), np.r_[a, b], np.r_[b, c])[a]


def only(mesh: Closed, own: NDArray[np.bool_] | Indices) -> Closed:
    """Returns the faces that `own` selects, as a mesh of their own."""
    used, faces = np.unique(mesh.faces[own], return_inverse=True)
    faces = faces.reshape(-1, 3).astype(np.int32)
    return with_faces(mesh.vertices[used], faces, mesh.source[own], mesh.blur, mesh.notes)


def _mended(mesh: Closed) -> Closed:
    """Welds cracks and stitches T-junctions, from the narrowest, until the mesh is closed."""
    if not len(mesh.edges.odd):
        return mesh
    base = _without_repeats(mesh)
    size = _size(mesh.vertices)
    mended = base
    for crack in _CRACKS:
        if not len(mended.edges.odd):
            return mended
        mended = _cracks_welded(base, crack * size)
        if not len(mended.edges.odd):
            return mended
        mended = _junctions_stitched(mended, crack * size)
    if len(mended.edges.odd) < len(base.edges.odd):
        return mended
    return base


def millimetres(point: Array) -> str:
    """Returns a point as text for a message, in the unit of length that is displayed."""
    figures = np.round(display.length.of(point), 6) + 0.0
    return f"({', '.join(f'{x:.6g}' for x in figures)}) {display.length}"


def _welded(soup: Soup, metres: float) -> tuple[Closed, list[Damage]]:
    """Joins the triangles at their common corners. Damaged triangles are returned apart."""
    if soup.fault:
        raise InputError(soup.fault)
    if not len(soup.vertices) or (soup.faces is not None and not len(soup.faces)):
        raise InputError("has no triangles")
    damage: list[Damage] = []
    points = soup.vertices
    faces = soup.faces
    reach = _largest_coordinate(soup.vertices) * metres
    if not reach < LARGEST or not (faces is None or 0 <= faces.min() <= faces.max() < len(points)):
        faces, damage = without_damage(soup, metres)
    if faces is not None:
        # Drop the vertices that no face uses.
        used = np.zeros(len(points), bool)
        used[faces] = True
        points = points[used]
        faces = (np.cumsum(used, dtype=np.int32) - 1)[faces]
        reach = _largest_coordinate(points) * metres
    if reach < _SMALLEST:
        raise InputError("has no size: all its vertices are at the origin, or all but")

    def assembled(points: Points, faces: Indices) -> Closed:
        vertices = np.multiply(points, metres, dtype=float)
        blur = soup.rounding * reach or _last_digit(points) * metres
        return with_faces(vertices, faces, np.arange(len(faces), dtype=np.int32), blur, ())

    # A file's own connections come first: they keep bodies apart that only touch.
    if faces is not None:
        mesh = assembled(points, faces)
        if not len(mesh.edges.others):
            return mesh, damage
    distinct, place = welded(points)
    return assembled(distinct, place.reshape(-1, 3) if faces is None else place[faces]), damage


def _largest_coordinate(points: Points) -> float:
    return max(-float(points.min()), float(points.max()))


def _last_digit(points: Points) -> float:
    """Estimates how far the rounding of a file's numbers may have moved a coordinate.

    That is half the last decimal place of the largest coordinates, if they seem to have been
    rounded. Otherwise it is the rounding of a 32-bit float.
    """
    least = SINGLE * _size(points)
    values = np.unique(np.abs(points[:: 1 + len(points) // 1000]))
    values = values[values > values[-1] / 2]
    if len(values) < 20 or not least:  # so few may simply be exact
        return least
    places = 10.0 ** (np.floor(np.log10(least)) + np.arange(5, 0, -1))
    scaled = values[:, None] / places
    fits = np.abs(scaled - np.round(scaled)).max(axis=0) < 1e-4
    # Numbers that fit the coarsest place have two or three digits: those are a designer's.
    if fits.any() and not fits[0]:
        return float(places[fits.argmax()] / 2)
    return least


def with_faces(
    vertices: Array, faces: Indices, source: Indices, blur: float, notes: tuple[str, ...]
) -> Closed:
    """Makes a mesh of these faces, without those that have a repeated corner."""
    a, b, c = faces.T
    whole = (a != b) & (b != c) & (c != a)
    if not whole.any():
        raise InputError("has no triangles with any area")
    if not whole.all():
        faces, source = faces[whole], source[whole]
    return Closed(vertices, faces, Edges.of(faces), source, blur, notes)


def _size(vertices: Points) -> float:
    """Returns the longest side of the box round the vertices."""
    return max(float(np.ptp(column)) for column in vertices.T)


def _without_repeats(mesh: Closed) -> Closed:
    """Drops second copies of triangles at open edges. Others may be walls between two bodies."""
    same = representatives(np.sort(mesh.faces, axis=1).astype(np.uint32))
    at_odd = mesh.edges.others[np.isin(mesh.edges.edge_of_others, mesh.edges.odd)] // 3
    repeats = np.bincount(same, minlength=len(same))[same] > 1
    twins = mesh.edges.others[repeats[mesh.edges.others // 3]]
    if not repeats[at_odd].any():
        return mesh
    edges = mesh.edges.edge_of_others[repeats[mesh.edges.others // 3]]
    patch = components(len(same), twins // 3, edges // 3)
    drop = np.isin(patch, patch[at_odd]) & (same != np.arange(len(same)))
    note = f"has repeated triangles ({drop.sum():,}), which were counted once"
    return with_faces(mesh.vertices, mesh.faces[~drop], mesh.source[~drop], mesh.blur, (note,))


def _open_ends(mesh: Closed) -> Indices:
    """Returns the vertices (2, n) at the start and at the end of each open edge."""
    return np.array([corner(mesh.faces, mesh.edges.odd, ahead) for ahead in (0, 1)])


def _cracks_welded(mesh: Closed, width: float) -> Closed:
    """Merges the vertices of open edges that are within `width` of each other."""
    from scipy.spatial import cKDTree

    loose = np.unique(_open_ends(mesh))
    points = mesh.vertices[loose]
    _, near = cKDTree(points).query(points, k=12, distance_upper_bound=width)
    rows, columns = np.nonzero(near < len(loose))
    target = components(len(mesh.vertices), loose[rows], loose[near[rows, columns]])
    moved = float(np.linalg.norm(mesh.vertices[target[loose]] - points, axis=1).max())
    if not 0 < moved < 4 * width:
        return mesh
    notes = mesh.notes
    if moved > mesh.blur:
        notes += (f"had cracks up to {display.length.plain(moved, 2)} wide, which were welded",)
    return with_faces(mesh.vertices, target[mesh.faces], mesh.source, mesh.blur + moved, notes)


def _junctions_stitched(mesh: Closed, width: float) -> Closed:
    """Closes T-junctions, where vertices lie along an open edge, with triangles of no width."""
    from scipy.spatial import cKDTree

    ends = _open_ends(mesh)
    if ends.shape[1] > _MOST_STITCHES:
        return mesh
    loose = np.unique(ends)
    tree = cKDTree(mesh.vertices[loose])
    stitches = []
    owners = []
    widest = 0.0
    for side, (a, b) in zip(mesh.edges.odd, ends.T, strict=True):
        start = mesh.vertices[a]
        along = mesh.vertices[b] - mesh.vertices[a]
        near = loose[tree.query_ball_point(start + along / 2, np.linalg.norm(along) / 2)]
        near = near[(near != a) & (near != b)]
        if not len(near) or not along.any():
            continue
        share = (mesh.vertices[near] - start) @ along / (along @ along)
        off = np.linalg.norm(mesh.vertices[near] - start - np.outer(share, along), axis=1)
        on = off < min(width, 1e-3 * np.linalg.norm(along))
        chain = [a, *near[on][np.argsort(share[on])]]
        stitches += [(first, second, b) for first, second in pairwise(chain)]
        owners += [side // 3] * (len(chain) - 1)
        widest = max(widest, off[on].max(initial=0))
    if not stitches:
        return mesh
    faces = np.vstack([mesh.faces, stitches])
    source = np.r_[mesh.source, mesh.source[owners]]
    notes = (*mesh.notes, f"had T-junctions ({len(stitches):,}), which were stitched")
    return with_faces(mesh.vertices, faces, source, mesh.blur + widest, notes)


def _where_open(mesh: Closed) -> str:
    """Describes a mesh's openings for the user, with the three largest."""
    ends = _open_ends(mesh)
    label = components(len(mesh.vertices), *ends)[ends[0]]
    lengths = np.linalg.norm(mesh.vertices[ends[1]] - mesh.vertices[ends[0]], axis=1)
    rims = np.bincount(label, lengths)
    count = len(np.unique(label))
    places = []
    for rim in np.argsort(-rims)[: min(count, 3)]:
        points = mesh.vertices[ends[:, label == rim]].reshape(-1, 3)
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        places.append(f"{display.length.plain(_size(points), 3)} across at {millimetres(middle)}")
    which = "at one place, " if count == 1 else f"at {count:,} places, the largest "
    return (
        f"is not closed, so it has no volume: {ends.shape[1]:,} edges are open, {which}"
        f"{'; '.join(places)}. Close it in a mesh editor, or use the part's STEP file"
    )
