"""Malformed IGES entities and the bodies that use them, found in the text.

The kernel cannot be asked: it reads a word that is no number as 0, and crashes on a bad count.

A line of the file has its section's letter in column 73. Each entity has two lines in the directory
(D), in fields of eight columns. Those give its type, as a number, and say which lines of the
parameter section (P) are its own. A "pointer" is the number of another entity's first line in the
directory.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ...inertia.errors import InputError
from .header import delimiters

# The types of entity.
SOLID = 186
SHELL = 514
FACE = 510
_LOOP = 508
_EDGES = 504
_VERTICES = 502
_TRANSFORM = 124
_INSTANCE = 408  # of a sub-assembly
_CURVES = frozenset({100, 102, 104, 106, 110, 112, 126, 130})
_SURFACES = frozenset({108, 114, 118, 120, 122, 128, 140, 190, 192, 194, 196, 198})
_WITH_AREA = _SURFACES | {143, 144, SOLID, SHELL, FACE}
_PLACING = {116, 123, _TRANSFORM, _INSTANCE}  # with a point and a direction
_SHAPING = _CURVES | _WITH_AREA | _PLACING | {141, 142, _LOOP, _EDGES, _VERTICES}
# The parameters that are pointers, for the types that have them in fixed places. A 0 there is none.
_POINTERS = {
    118: (1, 2),
    120: (1, 2),
    122: (1,),
    130: (1,),
    140: (5,),
    142: (2, 3, 4),
    190: (1, 2),
    192: (1, 2),
    194: (1, 2),
    196: (1,),
    198: (1, 2),
}
_NUMBER = re.compile(r" *([-+]?(\d+\.?\d*|\.\d+)([DEde](-\d+|\+?0*\d\d?))? *)?")


@dataclass(frozen=True)
class DamagedBody:
    number: int  # of its line in the directory
    name: str
    culprit: int  # the malformed entity
    members: frozenset[int]  # all that it is made of


class Entities:
    """The entities that shape a body, by the number of their first line in the directory."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = lines
        self._comma, self._end = delimiters(lines)
        self._directory = [line for line in lines if line[72:73] == "D"]
        self._parameters = [line for line in lines if line[72:73] == "P"]
        self.types = {2 * n + 1: _whole(x[:8]) for n, x in enumerate(self._directory[::2])}
        self._uses: dict[int, list[int]] = {}
        self._edge_curves: dict[int, list[int]] = {}
        self._malformed: list[int] = []
        for number, kind in self.types.items():
            if kind in _SHAPING:
                self._uses[number] = []
                try:
                    self._uses[number].extend(self._pointers(number, kind))
                except (ValueError, IndexError):
                    self._malformed.append(number)

    def damaged(self) -> tuple[list[DamagedBody], set[int]]:
        """Returns the solids and loose faces that cannot be built, and all spoiled entities.

        An entity is spoiled if it is malformed, or if it uses one that is spoiled.
        """
        users = defaultdict(list)
        for number, used in self._uses.items():
            for other in used:
                users[other].append(number)
        culprits = {number: number for number in self._malformed}
        waiting = list(culprits)
        for number in waiting:  # The list grows as the damage spreads to the users.
            fresh = [user for user in set(users[number]) if user not in culprits]
            waiting += fresh
            culprits |= dict.fromkeys(fresh, culprits[number])
        for number, culprit in culprits.items():
            if self.types[number] == _INSTANCE:
                raise InputError(f"damaged: the placement at line D{culprit} is malformed")
        bodies = [
            self._body(number, culprit)
            for number, culprit in sorted(culprits.items())
            if self.types[number] == SOLID
            or (self.types[number] in _WITH_AREA and not users[number] and self._is_own(number))
        ]
        return bodies, set(culprits)

    def _body(self, number: int, culprit: int) -> DamagedBody:
        members = {number}
        waiting = [number]
        while waiting:
            fresh = set(self._uses.get(waiting.pop(), ())) - members
            waiting += fresh
            members |= fresh
        name = self._directory[number][56:64].strip()
        return DamagedBody(number, name if name.isascii() else "", culprit, frozenset(members))

    def text_without(self, numbers: set[int]) -> bytes:
        """Returns the file with each of these entities replaced by a short straight line.

        The line, of type 110, runs from (0, 0, 0) to (0, 0, 1). It takes the same lines of the
        file, so that no other entity's number changes.
        """
        rows: dict[int, str] = {}
        for own in filter(None, map(self._rows, numbers)):
            rows |= dict.fromkeys(own, "0") | {own[0]: self._comma.join(["110", *"000001"])}
            rows |= {row: rows[row] + (self._end if row == own[-1] else self._comma) for row in own}
        lines = list(self._lines)
        directory = 0
        parameter = 0
        for index, text in enumerate(lines if numbers else ()):
            if text[72:73] == "D":
                directory += 1
                if directory in numbers:
                    # The first directory line gets the new type, and no transformation.
                    lines[index] = f"{110:8}{text[8:48]}{0:8}{text[56:]}"
                elif directory - 1 in numbers:
                    # The second gets the new type, and the form number 0.
                    lines[index] = f"{110:8}{text[8:32]}{0:8}{text[40:]}"
            elif text[72:73] == "P":
                if parameter in rows:
                    lines[index] = f"{rows[parameter]:64}{text[64:]}"
                parameter += 1
        # One byte for each character keeps the columns, whatever the encoding was.
        return "\n".join([*lines, ""]).encode("latin-1", "replace")

    def _is_own(self, number: int) -> bool:
        """Whether its status says that it is not only a part of another entity."""
        return _whole(self._directory[number - 1][66:68]) not in (1, 3)

    def _rows(self, number: int) -> range:
        """Returns the indices of an entity's lines in the parameter section."""
        first = self._directory[number - 1][8:16]
        count = self._directory[number][24:32]
        return range(_whole(first) - 1, _whole(first) - 1 + _whole(count))

    def _fields(self, number: int) -> list[str]:
        """Returns an entity's parameters as text. It raises ValueError if one is not a number."""
        text = "".join(self._parameters[row][:64].rstrip() for row in self._rows(number))
        record, end, comment = text.partition(self._end)
        fields = record.split(self._comma)
        if not end or self._end in comment or not all(map(_NUMBER.fullmatch, fields)):
            raise ValueError
        if _whole(fields[0]) != self.types[number]:
            raise ValueError
        return fields

    def _pointers(self, number: int, kind: int) -> Iterator[int]:
        """Yields the entities that one entity uses. The places are those of the standard's tables.

        It raises ValueError or IndexError at the first fault.
        """
        fields = self._fields(number)

        def at(place: int) -> int:
            """Returns the parameter at `place` as a whole number. One that is left out is 0."""
            if place < len(fields):
                return int(float(fields[place].strip() or 0))
            return 0

        def to(place: int, *kinds: int) -> int:
            """Returns the pointer at `place`, which must lead to an entity of one of `kinds`."""
            if self.types.get(at(place)) not in (kinds or _SHAPING):
                raise ValueError
            return at(place)

        def counted(place: int, first: int, step: int = 1) -> range:
            """Returns the places of a list that starts at `first` and has its count at `place`."""
            if at(place) < 0 or (at(place) and first + step * (at(place) - 1) >= len(fields)):
                raise ValueError
            return range(first, first + step * at(place), step)

        if transform := _whole(self._directory[number - 1][48:56]):
            yield transform
        if kind in _POINTERS:
            yield from (to(place) for place in _POINTERS[kind] if at(place))
        elif kind == SOLID:
            yield from (to(place, SHELL) for place in (1, *counted(3, 4, 2)))
        elif kind == SHELL:
            yield from (to(place, FACE) for place in counted(1, 2, 2) or (1,))
        elif kind == FACE:
            yield to(1, *_SURFACES)
            yield from (to(place, _LOOP) for place in counted(2, 4) or (2,))
        elif kind == _LOOP:
            place = 2
            for _ in counted(1, 2):
                listed = to(place + 1, _EDGES, _VERTICES)
                yield listed
                # Bodies may share one list of edges, so the loop uses the curve, and not the list.
                if self.types[listed] == _EDGES:
                    yield self._curves(listed)[at(place + 2) - 1]
                yield from (to(n + 1, *_CURVES) for n in counted(place + 4, place + 5, 2))
                place += 5 + 2 * at(place + 4)
        elif kind == _EDGES:
            for place in counted(1, 2, 5):
                to(place, *_CURVES)
                yield from (to(place + 1, _VERTICES), to(place + 3, _VERTICES))
        elif kind == _VERTICES:
            counted(1, 4, 3)  # It has no pointers, so only its length is checked.
        elif kind == 102:  # a chain of curves
            yield from map(to, counted(1, 2))
        elif kind == 143:  # a bounded surface
            yield from map(to, (2, *counted(3, 4)))
        elif kind == 144:  # a trimmed surface
            yield from (to(place) for place in (1, 4, *counted(3, 5)) if place != 4 or at(4))
        elif kind == 141:  # a boundary
            place = 5
            for _ in counted(4, 5):
                yield from map(to, (place, *counted(place + 2, place + 3)))
                place += 3 + at(place + 2)

    def _curves(self, edges: int) -> list[int]:
        """Returns the pointer to the curve of each edge in a list of edges."""
        if edges not in self._edge_curves:
            self._edge_curves[edges] = []  # which stays, if the list is malformed
            self._edge_curves[edges] = list(map(_whole, self._fields(edges)[2::5]))
        return self._edge_curves[edges]


def _whole(text: str) -> int:
    """Returns a field as a whole number, or 0 if it is blank or is anything else."""
    return int(text) if text.strip().isdecimal() else 0
