"""From a watertight mesh to its bodies: each an outer shell with the voids inside it."""

from dataclasses import dataclass

import numpy as np

from ...inertia.errors import InputError
from ...inertia.rigid.mass import MassProperties
from ..assembly import Mesh
from .closing import Closed, millimetres
from .integral import FacetedMesh
from .overlap import Solids, box_of
from .shells import Shell, shells_of
from .winding import winding_of


@dataclass(frozen=True)
class MeshBody:
    """One body of a mesh file, with the estimates that its warnings need."""

    mesh: FacetedMesh
    source: int  # the number in the file of its first triangle
    volume: float
    missing: float  # what faceting probably took from the volume
    faceting: float  # the error bound from faceting, as a volume
    rounding: float  # the error bound from rounded coordinates, as a volume
    inward: bool = False  # whether the file wound its outer shell inwards
    doubled: bool = False  # whether a shell that passes through itself encloses it a second time

    def less(self, void: "MeshBody", left: Mesh, volume: float) -> "MeshBody":
        """Returns this body with `void` cut out. `left` and `volume` are what the cut has left."""
        bound = self.mesh.bound + void.mesh.bound
        depth = max(self.mesh.depth, void.mesh.depth)
        return MeshBody(
            FacetedMesh(left.vertices, left.faces, bound, depth),
            self.source,
            volume,
            self.missing - void.missing,
            self.faceting + void.faceting,
            self.rounding + void.rounding,
            doubled=self.doubled,
        )


def bodies_of(mesh: Closed, nested: bool = True) -> tuple[list[MeshBody], list[str]]:
    """Returns the bodies in the file's order, and notes of what had to be put right.

    If `nested`, a shell inside another may be a void in it. Otherwise each shell is a body. That is
    for 3MF, which has its own rule of what is material.
    """
    winding = winding_of(mesh)
    found, mended = shells_of(mesh, winding, fill=not nested)
    shells = [shell for shell in found if shell]
    if not shells:
        raise InputError("encloses no volume: it is flat, or each triangle has its reverse")
    voids = _voids(shells) if nested else {index: [] for index in range(len(shells))}
    bodies = [_body(shells[outer], [shells[i] for i in inner]) for outer, inner in voids.items()]
    if any(body.volume <= 1e-9 * shells[i].volume for body, i in zip(bodies, voids, strict=True)):
        raise InputError("encloses no volume: a surface is doubled by its reverse")
    counts = {
        "has triangles wound against their neighbours ({:,}), which were turned right": int(
            winding.flip.sum()
        ),
        "has bodies that are inside out ({:,}), which were turned right": sum(
            nested and shells[outer].inward for outer in voids
        ),
        "has shells inside a body and wound as if solid ({:,}), which were taken as voids": sum(
            shells[i].inward == shells[outer].inward for outer in voids for i in voids[outer]
        ),
        "has flat sheets ({:,}), which were left out": len(found) - len(shells),
    }
    return bodies, [*mended, *(note.format(count) for note, count in counts.items() if count)]


def _voids(shells: list[Shell]) -> dict[int, list[int]]:
    """Returns, by the index of each outer shell, the indices of the shells that are voids in it.

    The shells are taken from the largest down. Each belongs to the smallest one that holds it.
    """
    solids = Solids([shell.mesh for shell in shells])
    largest = max(shells, key=lambda shell: shell.volume)
    # A cavity comes before the insert that fills it exactly.
    is_cavity = [shell.inward != largest.inward for shell in shells]
    sizes = np.where(is_cavity, 1 + 1e-6, 1) * [shell.volume for shell in shells]
    order = np.argsort(-sizes, kind="stable")
    low, high = solids.boxes[order].transpose(1, 0, 2)
    voids: dict[int, list[int]] = {}
    for rank, inner in enumerate(order.tolist()):
        tolerance = solids.margin(inner) + shells[inner].mesh.depth
        around = (
            (low[:rank] <= low[rank] + tolerance) & (high[:rank] >= high[rank] - tolerance)
        ).all(axis=1)
        nearest_first = order[:rank][around][::-1].tolist()
        outer = next((i for i in nearest_first if _is_inside(solids, inner, i)), None)
        if outer is not None and outer in voids and _is_void(solids, shells, inner, outer):
            voids[outer].append(inner)
        else:
            voids[inner] = []
    return dict(sorted(voids.items()))


def _is_inside(solids: Solids, inner: int, outer: int) -> bool:
    """Whether no more of `inner` than a thin film lies outside `outer`."""
    beyond = solids[inner] - solids[outer]
    return beyond.volume() < solids[inner].volume() / 2 and solids.is_film(beyond, inner, outer)


def _is_void(solids: Solids, shells: list[Shell], inner: int, outer: int) -> bool:
    """Whether a shell inside a body is a void in it.

    It is a second body if it is wound as a solid and is flush with the surface, like a hub in a
    disc.
    """
    if shells[inner].inward != shells[outer].inward:
        return True
    # A shell that is flush with the surface sticks out after a small shift in some direction.
    shifts = 4 * solids.margin(outer) * np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])
    return all((solids[inner].translate(shift) - solids[outer]).is_empty() for shift in shifts)


def _body(outer: Shell, voids: list[Shell]) -> MeshBody:
    """Joins an outer shell and its voids into one body."""
    for _, second, _ in Solids([void.mesh for void in voids]).overlapping():
        place = millimetres(box_of(voids[second].mesh).mean(axis=0))
        raise InputError(f"has voids that run into each other near {place}; unite them first")
    shells = [outer, *voids]
    mesh = outer.mesh
    if voids:
        firsts = np.cumsum([len(shell.mesh.vertices) for shell in shells[:-1]])
        inner = [void.mesh.faces[:, ::-1] + n for void, n in zip(voids, firsts, strict=True)]
        mesh = FacetedMesh(
            np.concatenate([shell.mesh.vertices for shell in shells]),
            np.concatenate([mesh.faces, *inner]),
            MassProperties.total(shell.mesh.bound for shell in shells),
            max(shell.mesh.depth for shell in shells),
        )
    return MeshBody(
        mesh,
        outer.source,
        outer.volume - sum(void.volume for void in voids),
        outer.coarseness.missing - sum(void.coarseness.missing for void in voids),
        sum(shell.coarseness.faceting.mass for shell in shells),
        sum(shell.coarseness.rounding.mass for shell in shells),
        outer.inward,
        outer.doubled,
    )
