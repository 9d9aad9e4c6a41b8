"""Material that two bodies share.

Boxes rule out most pairs, including those that meet on a flat side. The rest are looked into once
for each pair of shapes in each relative position.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Axis, Z
from ...inertia.quantities import display
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import PlacedPart
from ..occ.isolation import Task, each
from ..parts.findings import box_round, corners_of
from ..parts.memory import save
from ..parts.part_properties import size_of
from .pairs import BoxedShape, ShapePair

__all__ = ["Overlap", "Progress", "corners_of", "excess_text", "find_overlaps"]

Progress = Callable[[str, int, int], None]  # the stage, steps done, steps in all


@dataclass(frozen=True, eq=False)
class Overlap:
    """Material in two bodies at once, in the frame of the whole."""

    indices: tuple[int, int]  # among the leaves of the assembly that was searched
    names: tuple[str, str]
    result: Bounded  # at unit density
    density: float  # of the second body, which is the one that gives way if they are fused
    box: Array  # (2, 3), which contains it
    estimated: bool = False  # from meshes or points, where the kernel could not intersect them

    @property
    def shared(self) -> MassProperties:
        return self.result.properties

    @property
    def volume(self) -> float:
        return self.shared.volume

    @property
    def excess(self) -> MassProperties:
        """What counting it twice adds."""
        return self.shared.weighted(self.density)

    def to_json(self, axis: Axis = Z) -> dict[str, Any]:
        return {
            "bodies": list(self.names),
            "volume": self.volume,
            "mass": self.excess.mass,
            "axial_inertia": self.excess.about(axis),
            "center": self.shared.center_of_mass.tolist(),
            "bounding_box": self.box.tolist(),
            "estimated": self.estimated,
        }


class Search(NamedTuple):
    overlaps: list[Overlap]
    possible: list[Overlap]  # upper bounds for bodies that may only touch
    unchecked: list[str]  # a warning for each pair of parts that could not be intersected


def excess_text(overlaps: Sequence[Overlap]) -> str:
    """Returns, as text, the volume that is counted too often.

    Where three bodies may meet, the sum over the pairs can be too high, so the text says "up to".
    """
    pairs = {overlap.indices for overlap in overlaps}
    later: dict[int, set[int]] = {}
    for first, second in pairs:
        later.setdefault(first, set()).add(second)
    threefold = any(later[first] & later.get(second, set()) for first, second in pairs)
    volume = sum(overlap.volume for overlap in overlaps)
    return f"{'up to ' if threefold else ''}{display.volume.plain(volume, 7)}"


def find_overlaps(leaves: Sequence[PlacedPart], names: Sequence[str], progress: Progress) -> Search:
    """Finds the material that any two of `leaves` share. `names` are the leaves' own, in order."""
    distinct = {id(leaf.part.geometry): leaf.part for leaf in leaves}
    made = {key: BoxedShape(part) for key, part in distinct.items()}
    boxed = [made[id(leaf.part.geometry)] for leaf in leaves]
    pairs = {}
    for i, j in sorted(_near_pairs(leaves, boxed)):
        # One order for each pair of shapes, so that answers can be reused.
        a, b = sorted((i, j), key=lambda n: boxed[n].memory.number)
        frame = leaves[a].placement
        pair = ShapePair(boxed[a], boxed[b], frame.inverse() @ leaves[b].placement)
        if pair.boxes_meet:
            pairs[i, j] = pair, frame
    _settle([pair for pair, _ in pairs.values()], progress)
    save(distinct.values())
    overlaps = list[Overlap]()
    possible = list[Overlap]()
    unchecked = {}
    for (i, j), (pair, frame) in pairs.items():
        if isinstance(found := pair.answer, InputError):
            unchecked[pair.first, pair.second] = (
                f"'{names[i]}' and '{names[j]}' could not be checked for overlap: {found}."
            )
        elif found:
            box = box_round(frame.apply(corners_of(found.box)))
            density = leaves[j].part.density
            assert density is not None
            result = found.result.placed(frame)
            overlap = Overlap(
                (i, j), (names[i], names[j]), result, float(density.value), box, found.estimated
            )
            if found.certain:
                overlaps.append(overlap)
            else:
                possible.append(overlap)
    return Search(overlaps, possible, list(unchecked.values()))


def _settle(pairs: list[ShapePair], progress: Progress) -> None:
    """Finds what each pair shares.

    While the kernel works on earlier pairs, this process compares the coarse meshes of later ones.
    The largest come first, so that no core waits for one of them at the end.
    """
    done = 0
    pairs = sorted(pairs, key=lambda pair: -size_of(pair.first.part) - size_of(pair.second.part))

    def tasks(asked: list[ShapePair], sparing: bool) -> Iterator[Task]:
        """Yields the kernel's task for each pair that needs one, and adds the pair to `asked`."""
        nonlocal done
        waiting: set[tuple[BoxedShape, BoxedShape, str]] = set()
        for pair in pairs:
            positions = {*pair.alike, pair.key} if sparing else {pair.key}
            keys = {(pair.first, pair.second, position) for position in positions}
            if not (pair.is_settled or keys & waiting):
                progress("Looking for overlaps", min(done, len(pairs) - 1), len(pairs))
                if task := pair.start():
                    asked.append(pair)
                    waiting |= keys
                    yield task
            if sparing:
                done += 1

    # Some positions are alike: if one is clear, all are. The first pass asks about only one of
    # each such group. The second asks about those that this did not settle.
    for sparing in (True, False):
        asked: list[ShapePair] = []
        for number, result in list(each(tasks(asked, sparing))):  # finishing may need a child
            asked[number].finish(result)


def _near_pairs(leaves: Sequence[PlacedPart], boxed: list[BoxedShape]) -> Iterator[tuple[int, int]]:
    """Yields the pairs of leaves whose boxes cut into each other.

    The boxes are sorted along x, y or z, whichever leaves the fewest pairs to compare.
    """
    frame = leaves[0].placement.inverse()  # a tilted assembly keeps its tight boxes
    pairs = zip(leaves, boxed, strict=True)
    boxes = np.array([box_round(frame.apply(leaf.placement.apply(o.corners))) for leaf, o in pairs])
    margin = min(shape.margin for shape in boxed) / 2
    low, high = boxes[:, 0] + margin, boxes[:, 1] - margin
    sweeps = []
    for axis in range(3):
        order = np.argsort(low[:, axis])
        sweeps.append((order, np.searchsorted(low[order, axis], high[order, axis])))
    order, ends = min(sweeps, key=lambda sweep: int(sweep[1].sum()))
    for rank, (i, end) in enumerate(zip(order.tolist(), ends, strict=True)):
        later = order[rank + 1 : end]
        for j in later[((low[later] < high[i]) & (high[later] > low[i])).all(axis=1)].tolist():
            yield min(i, j), max(i, j)
