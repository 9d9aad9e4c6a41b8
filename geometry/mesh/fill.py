"""3MF's positive fill rule (Core Specification, 4.1.1).

A point is material if more outward than inward shells enclose it. So shells that overlap count
once, a shell inside a body is a void only if it is wound inwards, and one outside all is nothing.
A shell that passes through itself comes here as its layers (`layers.py`).
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..assembly import Mesh
from .bodies import MeshBody
from .integral import FacetedMesh
from .overlap import Solids, without_overlaps

_NOTHING = 0.01  # of an inward shell's volume: so little beside it is a flaw, and not the object


def filled(objects: list[list[MeshBody]]) -> tuple[list[list[MeshBody]], list[str]]:
    """Applies the rule to each object's shells, and returns their bodies and notes of what changed.

    An object that is wholly inside out is turned right first. Then each inward shell is cut from
    the material round it. Last, material that bodies share is given to only one of them.
    """
    shells = [shell for own in objects for shell in own]
    owners = np.repeat(np.arange(len(objects)), [len(own) for own in objects])
    solids = Solids([shell.mesh for shell in shells])
    inward = np.array([shell.inward for shell in shells])
    volumes = np.array([shell.volume for shell in shells])
    turned = 0
    for owner in np.unique(owners[inward]):
        own = np.flatnonzero(owners == owner)
        largest = int(own[volumes[own].argmax()])
        others = _near(solids, largest, ~inward & (owners != owner))
        alone = inward[largest] and all(_apart(solids, largest, other) for other in others)
        if alone and _volume_left(solids, inward, owners == owner) < _NOTHING * volumes[largest]:
            inward[own] ^= True  # by the rule it would be nothing, which no author means
            turned += 1
    bodies: list[MeshBody | None] = [None if i else s for s, i in zip(shells, inward, strict=True)]
    outside = 0
    for void in sorted(np.flatnonzero(inward).tolist(), key=lambda n: -volumes[n]):
        around = _near(solids, void, ~inward)
        around.sort(key=lambda n: (not shells[n].doubled, owners[n] != owners[void], -volumes[n]))
        if not _hollow(bodies, around, shells[void]):
            outside += 1
    # Voids took from what is doubled first, so the rest of that lies within other material.
    kept = [(n, body) for n, body in zip(owners, bodies, strict=True) if body and not body.doubled]
    # Where objects overlap, the specification gives the material to the last.
    meshes = without_overlaps([body.mesh for _, body in kept[::-1]])[::-1]
    found: list[list[MeshBody]] = [[] for _ in objects]
    for (owner, body), mesh in zip(kept, meshes, strict=True):
        if isinstance(mesh, FacetedMesh):
            found[owner].append(replace(body, mesh=mesh))
    counts = {
        "has bodies that are inside out ({:,}), which were turned right": turned,
        "has shells wound inwards outside any body ({:,}), which 3MF takes as empty": outside,
        "has shells that overlap others ({:,}); as 3MF requires, shared material counts once": sum(
            mesh is not body.mesh for (_, body), mesh in zip(kept, meshes, strict=True)
        ),
    }
    return found, [note.format(count) for note, count in counts.items() if count]


def _near(solids: Solids, index: int, among: NDArray[np.bool_]) -> list[int]:
    """Returns the indices of the shells `among` whose boxes overlap that of shell `index`."""
    low, high = solids.boxes[index]
    meet = (np.minimum(solids.boxes[:, 1], high) > np.maximum(solids.boxes[:, 0], low)).all(axis=1)
    return np.flatnonzero(meet & among).tolist()


def _volume_left(solids: Solids, inward: NDArray[np.bool_], own: NDArray[np.bool_]) -> float:
    """Returns the volume of an object's outward shells that lies in none of its inward ones."""
    volume = 0.0
    for index in np.flatnonzero(own & ~inward).tolist():
        left = solids[index]
        for void in _near(solids, index, own & inward):
            left -= solids[void]
        volume += left.volume()
    return volume


def _apart(solids: Solids, first: int, second: int) -> bool:
    """Whether two shells share no more than a thin film."""
    return solids.is_film(solids[first] ^ solids[second], first, second)


def _hollow(bodies: list[MeshBody | None], around: list[int], void: MeshBody) -> bool:
    """Takes one layer of material from wherever `void` is, and returns whether there was any.

    The bodies with the indices `around` are cut in that order, and replaced in the list.
    """
    rest: Mesh = void.mesh
    took = False
    for index in around:
        if (body := bodies[index]) is None:
            continue
        pair = Solids([body.mesh, rest])
        if _apart(pair, 0, 1):
            continue
        took = True
        left = pair[0] - pair[1]
        beyond = pair[1] - pair[0]
        bodies[index] = None if left.is_empty() else body.less(void, pair.mesh(left), left.volume())
        if beyond.is_empty():
            break
        rest = pair.mesh(beyond)
    return took
