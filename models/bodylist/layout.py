"""The dimensions of a list of bodies, and what each of them moves."""

from contextlib import suppress
from functools import cached_property

from ...inertia.errors import InputError, error_context
from ...inertia.frames import Placement
from ...inertia.primitives.body import Body
from ...inertia.primitives.labels import short_names
from ...inertia.primitives.pattern import Pattern
from ...inertia.primitives.shapes import Cylinder, Sector, Tube
from ...inertia.primitives.views import Prism, height_of, is_upright
from . import across
from .extent import FLUSH, Extent
from .faces import Face, face_of

# The faces that a dimension moves. Each has its rate: how far it moves for one unit of change.
Moved = list[tuple[Face, float]]
_BOTTOM, _TOP = 0, 1  # the two ends of a body, as indices of its `heights`


class Layout:
    """The bodies as they were listed, and the faces that each of their dimensions moves."""

    def __init__(self, patterns: tuple[Pattern, ...], placement: Placement) -> None:
        """Place every copy of each pattern, and name its dimensions, such as "rim.diameter"."""
        self.bodies: list[Body] = []
        self.values: dict[str, float] = {}
        self._owners: dict[str, tuple[range, str]] = {}  # each dimension's bodies and key
        self._faces: dict[str, Moved] = {}
        self._across: dict[str, Pattern] = {}  # the dimensions that move no flat or round face
        self._shifts: dict[str, across.Shift] = {}
        self._axis = complex(*placement.offset[:2])  # about which the patterns repeat
        self.lines: list[str] = []  # for each body, the name of its line in the list
        for pattern, name in zip(patterns, short_names([p.name for p in patterns]), strict=True):
            copies = range(len(self.bodies), len(self.bodies) + pattern.count)
            self.bodies += [body.placed(placement) for body in pattern.bodies()]
            self.lines += [pattern.name] * pattern.count
            sideways = across.dimensions(pattern, self.bodies[-1], self._axis)
            self._across |= {f"{name}.{key}": pattern for key in sideways}
            for key, value in (_dimensions(self.bodies[-1]) | sideways).items():
                self.values[f"{name}.{key}"] = value
                self._owners[f"{name}.{key}"] = copies, key

    @cached_property
    def extents(self) -> list[Extent]:
        return [Extent(body) for body in self.bodies]

    @cached_property
    def free(self) -> list[str]:
        """The dimensions that can change."""
        found = []
        for name in self.values:
            with suppress(InputError):
                self.moving(name)
                found.append(name)
        return found

    def moving(self, name: str) -> list[int]:
        """List the bodies that change with a dimension. An InputError says why it cannot change."""
        if shift := self.shift(name):
            return sorted(shift.moves)
        return sorted(index for face, _ in self.faces(name) for index in face.moves)

    def shift(self, name: str) -> across.Shift | None:
        """Return what a dimension across the axis moves, or None for any other dimension."""
        if name in self._across and name not in self._shifts:
            with error_context(key=name):
                self._shifts[name] = across.shift_of(
                    self.extents, self._across[name], *self._owners[name], self._axis
                )
        return self._shifts.get(name)

    def faces(self, name: str) -> Moved:
        """Return the faces that a dimension moves, each with its rate."""
        if name in self._across:
            return []
        if name not in self._faces:
            copies, key = self._owners[name]
            found: Moved = []
            with error_context(key=name):
                for index in copies:
                    level, center, rate = self._place(index, key)
                    known = (
                        f for f, _ in found if index in f.moves and abs(f.level - level) < FLUSH
                    )
                    if not any(known):
                        found.append((face_of(self.extents, index, level, center), rate))
            self._faces[name] = found
        return self._faces[name]

    def _place(self, index: int, key: str) -> tuple[float, complex | None, float]:
        """Return the level, the centre and the rate of the face that a body's dimension moves."""
        extent = self.extents[index]
        if key != "height":
            return getattr(extent.body.shape, key) / 2, extent.center, 0.5
        # A height moves the end that is free, and the top if neither is.
        bottom, top = (self._is_free(extent, end) for end in (_BOTTOM, _TOP))
        if extent.body.remove and not (bottom or top):
            raise InputError("it goes right through, so change the height of what it is cut in")
        if bottom and top:  # A hub that stands out on one side only grows on that side.
            top = self._is_level(extent, _BOTTOM) or not self._is_level(extent, _TOP)
        if bottom and not top:
            return extent.heights[_BOTTOM], None, -1.0
        return extent.heights[_TOP], None, 1.0

    def _is_level(self, extent: Extent, end: int) -> bool:
        """Tell whether this end is in one plane with that of the body round it, or inside it."""
        return any(
            abs(other.heights[end] - extent.heights[end]) < FLUSH
            and min(abs(other.radii[k] - extent.radii[1 - k]) for k in (0, 1)) < FLUSH
            for other in self.extents
            if not (other.body.remove or other.is_corner)
        )

    def _is_free(self, extent: Extent, end: int) -> bool:
        """Tell whether this end is free: neither the mouth of a hole, nor the root of a boss."""
        inner, outer = extent.radii
        level = extent.heights[end]
        solids = [each for each in self.extents if not (each.body.remove or each.is_corner)]
        if extent.body.remove:  # A hole opens in the same end of a body that it overlaps.
            return not any(
                abs(other.heights[end] - level) < FLUSH
                and min(outer, other.radii[1]) - max(inner, other.radii[0]) > FLUSH
                for other in solids
            )
        # A boss stands on the opposite end of a body that covers it.
        return not any(
            abs(other.heights[1 - end] - level) < FLUSH
            and other.radii[0] < inner + FLUSH
            and outer < other.radii[1] + FLUSH
            for other in solids
        )


def _dimensions(body: Body) -> dict[str, float]:
    """Return the diameters and the height of a body that can be varied, by key."""
    shape = body.shape
    found = {}
    if is_upright(body) and isinstance(shape, Cylinder | Tube | Sector):
        found = {key: getattr(shape, key, 0.0) for key in ("diameter", "inner_diameter")}
    if is_upright(body) and isinstance(shape, Prism):
        found["height"] = height_of(shape)
    return {key: value for key, value in found.items() if value}
