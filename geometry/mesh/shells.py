"""The separate closed surfaces of a watertight mesh, each wound outwards and measured."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...inertia.errors import InputError
from ...inertia.rigid.mass import MassProperties
from ..assembly import Mesh
from .closing import Closed, with_faces
from .coarseness import Coarseness, coarseness
from .integral import FacetedMesh, mesh_moments, skin_of
from .overlap import box_of
from .self_intersection import HARMLESS, MOST_RAYS, SelfIntersection, self_intersection_in
from .soup import MOST_BODIES, Indices
from .topology import corner, groups
from .winding import Winding, winding_of

_MOST_HINGES = 60_000  # So many of a shell's edges are sampled to judge its faceting.
_FLAT = 1e-12  # of the cube on a shell's size: no more volume than rounding gives a sheet
_ROUNDING = 1e-6  # of the volume: a smaller self-intersection is rounded coordinates
# A shell with under one in `_FEW` of the triangles is searched for self-intersections less finely.
_FEW = 100
_FEWEST_RAYS = 12
_MARGIN = 2.0  # the safety factor on a self-intersection's volume, which rays have only sampled


@dataclass(frozen=True)
class Shell:
    mesh: FacetedMesh  # wound outwards
    source: int  # the number in the file of its first triangle
    volume: float
    inward: bool  # whether the file wound it inwards
    coarseness: Coarseness
    self_intersection: SelfIntersection | None
    doubled: bool = False  # whether it is what a shell that passes through itself encloses twice


def shells_of(mesh: Closed, winding: Winding, fill: bool) -> tuple[list[Shell | None], list[str]]:
    """Returns the measured shells, with None for each flat sheet, and notes of what was mended.

    With `fill`, a shell that passes through itself is cut into layers, as 3MF requires.
    """
    shells: list[Shell | None] = []
    notes = []
    for own, first, pairs in _separate(mesh, winding):
        shell = _shell(mesh, winding, own, first, pairs)
        if not shell or not (found := shell.self_intersection):
            shells.append(shell)
            continue
        advice = "so some material would count twice or backwards"
        if fill:
            try:
                shells += _layers(own, shell.source, mesh.blur)
                notes.append(f"{found.fault}, which was filled by 3MF's rule")
                continue
            except InputError as error:
                advice = f"and {error.cause}"
        if found.share > HARMLESS:
            raise InputError(
                f"{found.fault}, {advice}. Mend its self-intersections in a mesh editor"
            )
        shells.append(_allowing_for(shell, found))
        notes.append(f"{found.fault}, by so little that the error bound allows for it")
    return shells, notes[:3]


def _separate(mesh: Closed, winding: Winding) -> Iterator[tuple[Mesh, int, Indices]]:
    """Yields each shell's own mesh, its first face, and the pairs of sides along its edges."""
    faces = mesh.faces
    if winding.flip.any():
        faces = np.where(winding.flip[:, None], faces[:, ::-1], faces)
    if not winding.shell.any():  # There is only one shell.
        yield Mesh(mesh.vertices, faces), 0, winding.pairs
        return
    count = np.count_nonzero(winding.shell == np.arange(len(faces)))
    if count > MOST_BODIES:
        raise InputError(f"has {count:,} separate shells; the limit is {MOST_BODIES:,}")
    joints = groups(winding.shell[winding.pairs[0] // 3])
    for own, joint in zip(groups(winding.shell), joints, strict=True):
        used, renumbered = np.unique(faces[own], return_inverse=True)
        alone = Mesh(mesh.vertices[used], renumbered.reshape(-1, 3).astype(np.int32))
        yield alone, own[0], winding.pairs[:, joint]


def _shell(mesh: Closed, winding: Winding, own: Mesh, first: int, pairs: Indices) -> Shell | None:
    """Measures one shell and winds it outwards. It returns None for a flat sheet."""
    moments, origin = mesh_moments(own)
    volume = float(moments[0, 0])
    box = box_of(own)
    faces = own.faces[:, ::-1] if volume < 0 else own.faces
    # Before the test for a sheet, since the two lobes of a figure of eight also sum to nothing.
    rays = MOST_RAYS if len(mesh.faces) <= _FEW * len(faces) else _FEWEST_RAYS
    through = self_intersection_in(Mesh(own.vertices, faces), box, rays, _ROUNDING)
    if not through and abs(volume) <= _FLAT * np.ptp(box, axis=0).max() ** 3:
        return None
    count = pairs.shape[1]
    if count > _MOST_HINGES:
        pairs = pairs[:, np.sort(np.random.default_rng(0).integers(count, size=_MOST_HINGES))]
    # A hinge is an edge's two ends, and the far corners of the two triangles on it.
    a, b, c = (corner(mesh.faces, pairs[0], ahead) for ahead in range(3))
    backwards = winding.flip[pairs[0] // 3] ^ (volume < 0)
    ends = np.where(backwards, [b, a], [a, b])
    hinges = mesh.vertices[np.array([*ends, c, corner(mesh.faces, pairs[1], 2)])]
    found = coarseness(hinges, count / pairs.shape[1], mesh.blur)
    outward = FacetedMesh(own.vertices, faces, found.faceting + found.rounding, found.depth)
    outward.moments.append((np.sign(volume) * moments, origin))
    return Shell(outward, int(mesh.source[first]), abs(volume), volume < 0, found, through)


def _allowing_for(shell: Shell, found: SelfIntersection) -> Shell:
    """Returns the shell with its error bound widened by a small self-intersection."""
    each = _MARGIN * found.share * shell.volume / len(found.places)
    bound = MassProperties.total(MassProperties.point(each, place) for place in found.places)
    return replace(shell, mesh=replace(shell.mesh, bound=shell.mesh.bound + bound))


def _layers(own: Mesh, source: int, blur: float) -> list[Shell]:
    """Cuts a shell that passes through itself into shells that do not.

    Together they enclose each point as often as it did. `blur` is how far rounding may have moved a
    vertex.
    """
    from .layers import UNCLEAR, layers_of

    shells = []
    for number, layer in layers_of(own).items():
        sources = np.full(len(layer.faces), source)
        mesh = with_faces(layer.vertices, layer.faces.astype(np.int32), sources, blur, ())
        winding = winding_of(mesh)
        for piece, first, pairs in _separate(mesh, winding):
            # Faces that lie on each other leave films, no thicker than the rounding.
            if 2 * abs(mesh_moments(piece)[0][0, 0]) <= blur * skin_of(piece).mass:
                continue
            if shell := _shell(mesh, winding, piece, first, pairs):
                if shell.self_intersection:
                    raise InputError(UNCLEAR)
                shells.append(replace(shell, doubled=number not in (-1, 0)))
    return shells
