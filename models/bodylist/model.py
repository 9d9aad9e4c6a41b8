"""The model that a list of bodies makes, and the rules on changing its dimensions.

A "line" is one entry of the list: a body, or a pattern of equal bodies. Most dimensions move a
`Face`. Its "level" is its height if it is flat, or its radius if it is round. Its "rate" is how far
it moves for each unit of the dimension, such as 0.5 for a diameter. Its "riders" are the chamfers
and fillets that move with it. A dimension "across the axis" moves no such face: examples are a
keyway's width, and the pitch diameter of a ring of holes.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...inertia.errors import InputError, error_context
from ...inertia.frames import Axis, Placement, Z
from ...inertia.primitives.body import Body
from ...inertia.primitives.pattern import Pattern
from ...inertia.rules import LARGEST, Rule
from ..model import Model
from . import across
from .extent import FLUSH
from .faces import Face
from .lands import lands_remain
from .layout import Layout

# A dimension's name, a face that it moves, the face's rate, and how far the face moves.
_FaceMove = tuple[str, Face, float, Any]
_ALONE = "can only be varied by itself; to change another dimension too, edit it in the study"


@dataclass(frozen=True, eq=False)
class BodyList(Model):
    """Bodies that stand for a part. To change a dimension moves that face of the part.

    Every body that has the face follows: a hole stays through, a groove keeps its flanks, and a
    chamfer its size. A design in which the face would pass another is impossible.
    """

    patterns: tuple[Pattern, ...]
    frame: Placement = field(default_factory=Placement)  # takes them to the file's coordinates
    tolerance: float | None = None  # relative, for each body, if they only approximate the part
    axis: Axis = Z  # J is taken about this axis, given in the coordinates of the bodies
    changes: Mapping[str, Any] = field(default_factory=dict)
    _layouts: list[Layout] = field(default_factory=list, repr=False)  # a cache that copies share

    @property
    def layout(self) -> Layout:
        if not self._layouts:
            self._layouts.append(Layout(self.patterns, Placement.along(self.axis).inverse()))
        return self._layouts[0]

    @property
    def dimensions(self) -> dict[str, Any]:
        """The dimensions in metres, by names such as "rim.diameter"."""
        return {**self.layout.values, **self.changes}

    def in_file(self) -> tuple[Body, ...]:
        """Return the bodies as they were listed, in the coordinates of the part's file."""
        return tuple(body.placed(self.frame) for each in self.patterns for body in each.bodies())

    def about(self, axis: Axis) -> "BodyList":
        """Return the same list, with J about an axis in the coordinates of the part's file."""
        back = self.frame.inverse()
        own = Axis(tuple(back.apply(axis.point)), tuple(back.rotation @ axis.direction))
        same = Z.distance_to(own.point) < 1e-9 and abs(own.direction[2]) > 1 - 1e-12
        return replace(self, axis=Z if same else own, _layouts=[])

    def changed(self, values: Mapping[str, Any]) -> "BodyList":
        return replace(self, changes={**self.changes, **values})

    def followers(self, name: str) -> list[str]:
        """Name the lines that change with a dimension.

        If the dimension cannot change, an InputError says why.
        """
        return list(dict.fromkeys(self.layout.lines[index] for index in self.layout.moving(name)))

    def check_free(self, name: str) -> None:
        """Refuse a name that is not a dimension or cannot change, and list those that can."""
        try:
            if name in self.layout.values:
                self.layout.moving(name)
                return
            cause = f"unknown parameter '{name}'"
        except InputError as error:
            cause = f"{name}: {error.cause}"
        raise InputError(f"{cause}. These can be varied: {', '.join(self.layout.free) or 'none'}")

    def check_alone(self, names: list[str]) -> None:
        """Refuse to vary a dimension across the axis together with any other.

        Its limits were found with all the other dimensions as they are listed.
        """
        for name in names:
            if len(names) > 1 and self.layout.shift(name):
                raise InputError(f"{name} {_ALONE}")

    def check_together(self, names: list[str]) -> None:
        """Refuse a dimension that cannot change, and two that move one face."""
        seen: list[tuple[str, Face]] = []
        for name in names:
            self.check_free(name)
            faces = [face for face, _ in self.layout.faces(name)]
            for other, face in seen:
                if any(_is_same_face(face, own) for own in faces):
                    raise InputError(f"{other} and {name} move the same face; vary one of them")
            seen += [(name, face) for face in faces]

    def bodies(self) -> tuple[Body, ...]:
        return self._moved[0]

    def rules(self) -> Iterator[Rule]:
        """Yield the rules that keep each moved face from passing another."""
        for name, value in self.changes.items():
            yield Rule((value > FLUSH) & (value <= LARGEST), name, "must be above zero")
        face_moves = list(self._face_moves())
        for name, face, rate, by in face_moves:
            yield from self._clearances(name, face, rate, by, face_moves)
        for name, shift, by in self._moves_across():
            if len(self.changes) > 1:
                # This is False for every design, in the same shape as the other rules have.
                never = np.zeros(np.shape(sum(self.changes.values())), bool)[()]
                yield Rule(never, name, _ALONE)
            for side, (gap, index) in shift.limits.items():
                limit = self.layout.values[name] + side * gap
                yield Rule(
                    side * by < gap - FLUSH, name, self._limit_message(side > 0, index), limit
                )
        if self.changes:
            yield from self._moved[1]

    def _moves_across(self) -> Iterator[tuple[str, across.Shift, Any]]:
        """Yield each changed dimension across the axis, with what it moves and its change."""
        for name, value in self.changes.items():
            if shift := self.layout.shift(name):
                yield name, shift, value - self.layout.values[name]

    def _limit_message(self, rising: bool, index: int) -> str:
        """Word the limit at which a dimension meets the body `index`. `Rule` fills in the {}."""
        met = self.layout.lines[index].replace("{", "(").replace("}", ")")
        return f"must be {'under' if rising else 'over'} {{}}, where it meets '{met}'"

    def _face_moves(self) -> Iterator[_FaceMove]:
        for name, value in self.changes.items():
            for face, rate in self.layout.faces(name):
                yield name, face, rate, rate * (value - self.layout.values[name])

    def _clearances(
        self, name: str, face: Face, rate: float, by: Any, face_moves: list[_FaceMove]
    ) -> Iterator[Rule]:
        """Yield a rule for the nearest obstacle on each side of a face that moves `by` this much.

        Another changed dimension may move an obstacle too. So the obstacles are grouped by the
        faces that carry them, and the nearest of each group gets a rule. For example, a bore may
        grow until it meets the outside of its hub. If the hub's diameter changes too, that face
        carries the obstacle, and the gap changes by as much as it moves.
        """
        # A flat face can move only the obstacles of a flat one, and a round face of a round one.
        same_kind = [
            (other, distance)
            for _, other, _, distance in face_moves
            if other is not face and (other.center is None) == (face.center is None)
        ]
        nearest: dict[tuple[int, tuple[int, ...]], tuple[float, int]] = {}
        for index, level in face.others:  # each obstacle, as a body's index and a level of it
            carriers = tuple(
                k for k, (other, _) in enumerate(same_kind) if _carries(other, face, index, level)
            )
            for gap in (level - own for own in face.own if abs(level - own) > FLUSH):
                group = (1 if gap > 0 else -1, carriers)
                nearest[group] = min(nearest.get(group, (np.inf, 0)), (abs(gap), index))
        for (side, carriers), (gap, index) in nearest.items():
            for other, distance in (same_kind[k] for k in carriers):
                # A face about another centre is taken to close the gap, whichever way it moves.
                gap = gap + (side * distance if other.center == face.center else -abs(distance))
            limit = self.layout.values[name] + side * gap / rate
            message = self._limit_message(side * rate > 0, index)
            yield Rule(side * by < gap - FLUSH, name, message, limit)

    @cached_property
    def _moved(self) -> tuple[tuple[Body, ...], list[Rule]]:
        """The bodies after all changes, and the rules that say whether they can be made."""
        bodies = list(self.layout.bodies)
        rules = []
        for name, face, _, by in self._face_moves():
            for index, move in face.moves.items():
                with np.errstate(all="ignore"), error_context(key=name):
                    bodies[index], holds = move(bodies[index], by)
                rules.append(Rule(holds, name, "leaves a body that cannot follow the face"))
            with np.errstate(all="ignore"):
                holds = lands_remain(face, self.layout.extents, bodies)
            rules.append(Rule(holds, name, "makes the bodies that meet the face run together"))
        for name, shift, by in self._moves_across():
            for index, move in shift.moves.items():
                with np.errstate(all="ignore"), error_context(key=name):
                    bodies[index], holds = move(bodies[index], by)
                rules.append(Rule(holds, name, "leaves a body that cannot follow the face"))
        return tuple(bodies), rules


def _is_same_face(a: Face, b: Face) -> bool:
    shared = not a.moves.keys().isdisjoint(b.moves)
    return shared and a.center == b.center and abs(a.level - b.level) < FLUSH


def _carries(other: Face, face: Face, index: int, level: float) -> bool:
    """Tell whether moving `other` moves a level of the body `index`, as seen from `face`.

    It does if that level is on `other`, or if the body rides on `other`. If the two faces have
    different centres, their levels cannot be compared, and it is assumed to.
    """
    if index not in other.moves:
        return False
    return other.center != face.center or index in other.riders or abs(level - other.level) < FLUSH
