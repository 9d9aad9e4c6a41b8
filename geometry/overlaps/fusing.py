"""Counting shared material once: each body gives way to those that come before it.

A "leaf" is one placed body of the assembly.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import Mesh, Part, PlacedPart
from ..mesh import overlap as meshes
from ..occ.isolation import Task, each
from ..parts.memory import introduce, memory_of, save
from ..parts.part_properties import Question, learn, part_properties
from .overlap import Overlap, Progress

_WHOLLY = 1 - 1e-9  # A body that shares this much of its volume with another lies wholly in it.


def fused_parts(
    leaves: Sequence[PlacedPart], overlaps: Sequence[Overlap], progress: Progress
) -> list[Part | None]:
    """Returns each leaf's part less what it shares with earlier leaves, or None if nothing is left.

    Where no sound cut can be had, the part keeps its shape and gets the material as `uncut`.
    """
    losses: dict[int, list[Overlap]] = {}
    for overlap in overlaps:
        losses.setdefault(overlap.indices[1], []).append(overlap)
    parts: list[Part | None] = [leaf.part for leaf in leaves]
    for index, lost in list(losses.items()):
        volume = part_properties(leaves[index].part).best.properties.volume
        if any(o.volume > _WHOLLY * volume and not o.estimated for o in lost):
            parts[index] = None
            del losses[index]
    cuts = _cuts(leaves, losses, progress)
    volumes = {overlap.indices: overlap.volume for overlap in overlaps}
    for index, lost in losses.items():
        leaf = leaves[index]
        expected = _union(lost, volumes)
        if index in cuts and _is_sound(leaf.part, cuts[index], lost, expected):
            parts[index] = cuts[index]
        else:
            parts[index] = replace(leaf.part, uncut=expected.placed(leaf.placement.inverse()))
    return parts


def _cuts(
    leaves: Sequence[PlacedPart], losses: dict[int, list[Overlap]], progress: Progress
) -> dict[int, Part | None]:
    """Cuts each leaf by the earlier leaves that it overlaps, and returns what is left of each.

    A leaf that could not be cut is not in the result.
    """
    cutters = {
        index: [leaves[overlap.indices[0]] for overlap in lost]
        for index, lost in losses.items()
        if not any(overlap.estimated for overlap in lost)
    }
    questions = {index: _question(leaves[index], others) for index, others in cutters.items()}
    memories = {index: memory_of(leaves[index].part) for index in cutters}
    fresh = [index for index in cutters if questions[index] not in memories[index].answers]
    tasks = (_task(leaves[index], cutters[index]) for index in fresh)
    for done, (number, left) in enumerate(each(tasks)):
        progress("Fusing", done, len(fresh))
        index = fresh[number]
        # The answer goes to disk only if every shape that it depends on has a store too.
        lasting = all(memory_of(other.part).answers.store for other in cutters[index])
        memories[index].answers.keep(questions[index], left, lasting)
    save(leaf.part for leaf in leaves)
    cuts: dict[int, Part | None] = {}
    for index, memory in memories.items():
        part = leaves[index].part
        left = memory.answers[questions[index]]
        if left is None:
            cuts[index] = None
        elif not isinstance(left, InputError):
            cuts[index] = replace(
                part, geometry=left, details=replace(part.details, face_colours=())
            )
            introduce([replace(part, geometry=left)], memory.answers.store)
    solids = [part for part in cuts.values() if part and not part.is_mesh]
    wanted: tuple[Question, ...] = ("integral", "checks")
    for done, _ in enumerate(learn((question, part) for question in wanted for part in solids)):
        progress("Checking the fused parts", done, 2 * len(solids))
    return cuts


def _question(leaf: PlacedPart, others: list[PlacedPart]) -> str:
    """Returns the name under which a leaf's shape remembers what is left outside the `others`."""
    words = ["without"]
    for other in others:
        memory = memory_of(other.part)
        place = leaf.placement.inverse() @ other.placement
        words.append(memory.answers.prefix or str(memory.number))
        words.append((place.rotation.tobytes() + place.offset.tobytes()).hex())
    return " ".join(words)


def _task(leaf: PlacedPart, others: list[PlacedPart]) -> Task:
    """Returns the task that cuts the `others` out of a leaf, in the leaf's own frame."""
    back = leaf.placement.inverse()
    tools = [(other.part.geometry, back @ other.placement) for other in others]
    if leaf.part.is_mesh:
        return Task(_mesh_without, (leaf.part.shape, tools), isolate=False)
    from .booleans import packed_without, without

    job = packed_without if leaf.part.from_file else without
    isolate = any(each.part.from_file for each in (leaf, *others))
    return Task(job, (leaf.part.geometry, tools), time_factor=6, isolate=isolate)


def _mesh_without(mesh: Mesh, tools: list[Any]) -> Mesh | None:
    return meshes.without_overlaps([*(meshes.placed_mesh(*tool) for tool in tools), mesh])[-1]


def _union(lost: list[Overlap], volumes: dict[tuple[int, int], float]) -> Bounded:
    """Estimates all the material that one body shares with others, from its overlaps in pairs.

    Material that is in three bodies at once is in two of those overlaps. Only an upper limit of it
    is known, so half of that limit is taken off, and the error bound is widened. `volumes` has the
    shared volume of every pair of leaves.
    """
    terms = []
    before = list[Overlap]()
    for overlap in sorted(lost, key=lambda each: -each.volume):
        again = 0.0  # the most of this overlap that the larger ones may have counted already
        for other in before:
            first, second = sorted((overlap.indices[0], other.indices[0]))
            sides = np.minimum(overlap.box[1], other.box[1]) - np.maximum(
                overlap.box[0], other.box[0]
            )
            again += min(volumes.get((first, second), 0.0), sides.clip(0).prod())
        share = min(1.0, again / overlap.volume)
        shared = overlap.shared
        kept = replace(shared.weighted(1 - share / 2), volume=(1 - share / 2) * shared.volume)
        terms.append(Bounded(kept, overlap.result.bound + shared.weighted(share)))
        before.append(overlap)
    return Bounded.total(terms)


def _is_sound(whole: Part, left: Part | None, lost: list[Overlap], expected: Bounded) -> bool:
    """Whether a cut took away the shared volume, and left a solid as good as the one it cut."""
    before = part_properties(whole)
    rest = Bounded.within(MassProperties.point(0.0), 0.0)
    if left:
        try:
            after = part_properties(left)
        except InputError:
            return False
        if _fault_count(after) > _fault_count(before):
            return False
        rest = after.best
    removed = before.best.properties.volume - rest.properties.volume
    tolerance = before.best.bound.mass + rest.bound.mass + 1e-9 * before.best.properties.volume
    tolerance += sum(overlap.result.bound.mass for overlap in lost)
    shares = [overlap.volume for overlap in lost]
    least = max(*shares, expected.properties.volume - expected.bound.mass)
    return least - tolerance <= removed <= sum(shares) + tolerance


def _fault_count(found: Any) -> int:
    """Returns how many of its checks a part fails, given its `PartProperties`."""
    faults = [not found.agree]
    if found.solid:
        faults += [not found.solid.valid, found.solid.self_intersection, found.unchecked]
    return sum(map(bool, faults))
