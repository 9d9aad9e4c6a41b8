"""Exact solids, read by the kernel. One that it cannot read does not cost the others."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ...inertia.errors import InputError
from ..assembly import BuiltSolid, Colour
from ..mesh.unreadable import unreadable
from ..occ import isolation
from .kernel_text import kernel_text, voids
from .nodes import ShapeItem
from .part21 import Exchange

# Metres. At the precision that a file states, the kernel's healing can drop a narrow face and so
# open a shell that the file has closed. Such a solid is read again at these.
_PRECISIONS = (1e-10, 1e-8)
# Solids are read side by side, in one group for about every so many entities of the file.
_ENTITIES_PER_GROUP = 4000
_MOST_GROUPS = 100


def fault_in(error: InputError) -> str:
    """Returns the words that follow "it" in a message on a body whose entities gave this error."""
    return f"is damaged: {error.cause}"


@dataclass(frozen=True)
class SolidReader:
    """Has the kernel read the solids of one file."""

    file: Exchange
    face_colours: Callable[[ShapeItem], dict[int, Colour]]  # by the faces' labels
    sew_tolerance: float | None = None
    # The solids in which a face may have been read on the wrong side of its edges.
    doubtful: set[ShapeItem] = field(default_factory=set)

    def read(self, items: list[ShapeItem]) -> dict[ShapeItem, list[BuiltSolid]]:
        """Returns the solids of each item, or a stand-in that says why it has none.

        Items are read in groups, side by side. One that comes out open is read again more
        precisely.
        """
        found: dict[ShapeItem, list[BuiltSolid]] = {}
        for precision in (None, *_PRECISIONS):
            items = [item for item in items if item not in found]
            count = min(len(items), 1 + len(self.file.sources) // _ENTITIES_PER_GROUP, _MOST_GROUPS)
            # The largest go first, so that no core waits for one of them at the end.
            largest = sorted(items, key=self._face_count, reverse=True)
            groups = [largest[n::count] for n in range(count)]
            while groups:  # each of a group that fails is read alone, to find which is at fault
                failed = self._read(groups, precision, found)
                groups = []
                for group, error in failed:
                    if len(group) > 1:
                        groups += [[item] for item in group]
                    else:
                        found[group[0]] = [self._remains(group[0], fault_in(error), error)]
        for item in items:
            if item not in found:
                fault = f"has faces that do not close into a solid (entity #{item.label})"
                found[item] = [self._remains(item, f"{fault}; repair it in your CAD")]
        return found

    def _face_count(self, item: ShapeItem) -> int:
        return sum(len(self.file.uses(shell)) for shell in self.file.uses(item.label))

    def _read(
        self,
        groups: list[list[ShapeItem]],
        precision: float | None,
        found: dict[ShapeItem, list[BuiltSolid]],
    ) -> list[tuple[list[ShapeItem], InputError]]:
        """Reads groups of items.

        It adds those that close to `found`, and returns the failed groups.
        """
        failed: list[tuple[list[ShapeItem], InputError]] = []
        asked: list[tuple[list[ShapeItem], list[int]]] = []

        def task(group: list[ShapeItem]) -> isolation.Task | None:
            try:
                made, order = self._task(group, precision)
            except InputError as error:
                failed.append((group, error))
                return None
            asked.append((group, order))
            return made

        for number, answer in isolation.each(filter(None, map(task, groups))):
            group, order = asked[number]
            if isinstance(answer, InputError):
                failed.append((group, answer))
            elif damaged := [order[n] for n in answer.malformed if n < len(order) and order[n]]:
                failed.append((group, InputError(f"entity #{damaged[0]} is malformed")))
            else:
                found |= {item: own for item, own in zip(group, answer.solids, strict=True) if own}
                self.doubtful.update(group[n] for n in answer.doubtful if answer.solids[n])
        return failed

    def _task(
        self, items: list[ShapeItem], precision: float | None
    ) -> tuple[isolation.Task, list[int]]:
        """Returns the kernel's task for some items, and the labels of the entities in its text."""
        from .translation import read_solids

        given = [
            replace(item, context=replace(item.context, precision=precision)) if precision else item
            for item in items
        ]
        text, order = kernel_text(self.file, [[item] for item in given])
        place = {label: n for n, label in enumerate(order)}
        marks = [{place[n]: own for n, own in self.face_colours(item).items()} for item in items]
        shells = [1 + len(voids(self.file[item.label])) for item in items]
        sew = precision == _PRECISIONS[-1]  # Sewing is the last resort.
        arguments = text, shells, marks, sew, self.sew_tolerance
        return isolation.Task(read_solids, arguments), order

    def _remains(self, item: ShapeItem, fault: str, error: InputError | None = None) -> BuiltSolid:
        """Returns a stand-in for a body, with the size of those of its faces that can be read."""
        from .translation import box_of_remains

        corners = np.empty((0, 3))
        if not isinstance(error, isolation.KernelError):  # it would only crash or hang again
            with suppress(InputError):
                text, _ = kernel_text(self.file, [[item]], whole=False)
                corners = isolation.isolated(box_of_remains, text)
        return BuiltSolid(unreadable(fault, corners))
