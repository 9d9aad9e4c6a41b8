"""Find the keyways in a rotor's solids, the keys that fit them, and the half keys that fill them.

A keyway is recognised by its sides. They are two flat walls that face each other, equally far from
a plane through the axis. They begin at a bore or at the surface of a shaft. A `Core` is the
innermost ring of material in one slice of the rotor: the shaft, or a hub.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..balance.surface import Indices, RotorSurface
from ..frames import Array
from ..rigid.mass import MassProperties
from .key import ParallelKey, key_height
from .profile import Core

_WIDTHS = (0.1, 0.45)  # of the shaft's diameter; standard keys are from 0.2 to 0.36
_FLANKS = (0.1, 1.0)  # the height of a side, over the width
_MOST_ROUND = 4  # more grooves than this round one bore are splines
_MOST_GROUPS = 300  # This many groups of parallel walls are looked at, the largest first.
_SAME = 0.01  # in radians, and as a share of the width


@dataclass(frozen=True, kw_only=True)
class FoundKeyway:
    """A keyway in a hub, or a keyseat in a shaft."""

    key: ParallelKey
    start: float  # along the axis
    end: float
    angle: float
    in_hub: bool
    body: int
    half_key: MassProperties | None  # what fills it, at unit density; None if a key is drawn in it

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def is_beside(self, other: "FoundKeyway") -> bool:
        """Whether the two share a length of the axis."""
        return min(self.end, other.end) - max(self.start, other.start) > 0.1 * self.key.width


@dataclass(frozen=True)
class _Groove:
    """Two walls that face each other. `inner` and `outer` are measured along them from the axis."""

    angle: float
    width: float
    start: float
    end: float
    inner: float
    outer: float
    body: int


def find_keyways(surface: RotorSurface, cores: list[Core]) -> list[FoundKeyway]:
    """Find every keyway and keyseat, and count those that lie round the same length of shaft."""
    found = [each for groove in _grooves(surface) if (each := _keyway(surface, cores, groove))]
    kept = []
    for each in found:
        count = sum(other.body == each.body and other.is_beside(each) for other in found)
        if count <= _MOST_ROUND:
            kept.append(replace(each, key=replace(each.key, count=max(count, 1))))
    return kept


def driving_keyways(keyways: list[FoundKeyway]) -> list[FoundKeyway]:
    """Pick the keyways that may each have to pass the whole torque.

    A keyseat under a hub is judged with that hub. Thin discs and spacers on one long key share the
    torque, so they are left out unless the rotor has no other keyway.
    """
    hubs = [each for each in keyways if each.in_hub and each.key.length >= each.key.diameter / 2]
    seats = [each for each in keyways if not each.in_hub and not any(map(each.is_beside, hubs))]
    return [*hubs, *seats] or sorted(keyways, key=lambda each: each.key.length)[-1:]


def _grooves(surface: RotorSurface) -> Iterator[_Groove]:
    """Find the pairs of walls, in one body, that face each other across a radial plane."""
    sideways = surface.areas[:, 0] + 1j * surface.areas[:, 1]
    walls = np.flatnonzero(np.abs(surface.areas[:, 2]) < 1e-3 * np.abs(sideways))
    normals = sideways[walls] / np.abs(sideways[walls])
    # In this frame, the real part is along the wall's normal and the imaginary part along the wall.
    seen = surface.points[walls] * normals.conj()[:, None]
    widths = -2 * seen.real.mean(axis=1)
    sides = np.sign(seen.imag.mean(axis=1))
    along = seen.imag * sides[:, None]
    directions = 1j * normals * sides
    # A keyway's side lies well out from the axis, but not too far for the keyway's width.
    remaining = np.flatnonzero(
        (along.min(axis=1) > 0.5 * widths) & (widths > 0.1 * along.min(axis=1))
    )
    remaining = remaining[np.argsort(-np.abs(sideways[walls[remaining]]))]
    for _ in range(_MOST_GROUPS):
        if not len(remaining):
            return
        first = remaining[0]
        body = int(surface.bodies[walls[first]])
        same = (
            (np.abs(directions[remaining] - directions[first]) < _SAME)
            & (np.abs(widths[remaining] / widths[first] - 1) < _SAME)
            & (surface.bodies[walls[remaining]] == body)
        )
        group = remaining[same]
        remaining = remaining[~same]
        lowest, highest = (each[walls[group]] for each in surface.heights)
        for run in _runs(lowest, highest):
            if np.ptp(sides[group[run]]):  # both walls are there
                reach = along[group[run]]
                yield _Groove(
                    cmath.phase(directions[first]),
                    float(widths[first]),
                    float(lowest[run].min()),
                    float(highest[run].max()),
                    float(reach.min()),
                    float(reach.max()),
                    body,
                )


def _runs(starts: Array, ends: Array) -> list[Indices]:
    """Split intervals into groups that hang together, and return the indices of each group."""
    order = starts.argsort()
    reached = np.maximum.accumulate(ends[order])
    return np.split(order, np.flatnonzero(starts[order][1:] > reached[:-1] + 1e-9) + 1)


def _keyway(surface: RotorSurface, cores: list[Core], groove: _Groove) -> FoundKeyway | None:
    """Measure a groove slice by slice, if it has a keyway's proportions and lies at the core."""
    width = groove.width
    if not _FLANKS[0] * width <= groove.outer - groove.inner <= _FLANKS[1] * width:
        return None
    slices = [
        replace(core, start=max(core.start, groove.start), end=min(core.end, groove.end))
        for core in cores
        if core.end > groove.start + 1e-9 and core.start < groove.end - 1e-9
    ]
    for in_hub in (True, False):
        depths = [each for core in slices if (each := _depth(surface, core, groove, in_hub))]
        if sum(each.core.length for each in depths) > 0.3 * (groove.end - groove.start):
            return _measured(surface, groove, _bridged(depths, slices), in_hub)
    return None


@dataclass(frozen=True)
class _Depth:
    """A keyway in one slice. `radius` is the shaft's, and `floor` is from the axis."""

    core: Core
    radius: float
    floor: float
    wall: float  # the metal beyond the floor of a hub's keyway


def _bridged(depths: list[_Depth], slices: list[Core]) -> list[_Depth]:
    """Add the slices in which a hole, such as a set screw's, has taken the keyway's floor."""
    found = [depths[0]]
    known = {each.core: each for each in depths}
    for core in slices:
        before = found[-1]
        if depths[0].core.start < core.start <= depths[-1].core.start:
            has_same_seat = math.isclose(core.bore, before.core.bore, rel_tol=_SAME)
            if core in known or has_same_seat:
                found.append(known.get(core) or replace(before, core=core))
    return found


def _depth(surface: RotorSurface, core: Core, groove: _Groove, in_hub: bool) -> _Depth | None:
    """Probe one slice along the groove, and return its depth if it has a keyway's floor there."""
    own_core = core.body == groove.body
    if not (in_hub or own_core):
        return None
    radius = (core.bore if in_hub and own_core else core.diameter) / 2
    if not 2 * radius * _WIDTHS[0] <= groove.width <= 2 * radius * _WIDTHS[1]:
        return None
    spans = surface.cut(core.middle, groove.body).along(groove.angle).spans()
    if not spans:
        return None
    begins, ends = spans[0]
    floor = begins if in_hub else ends
    depth = floor - radius if in_hub else radius - floor
    near_walls = groove.inner - 0.2 * groove.width < floor < groove.outer + 0.2 * groove.width
    if near_walls and 0.03 * groove.width < depth < groove.width:
        return _Depth(core, radius, floor, ends - begins)
    return None


def _measured(
    surface: RotorSurface, groove: _Groove, depths: list[_Depth], in_hub: bool
) -> FoundKeyway:
    """Work out a keyway's key and its half key, from its depth in each slice."""
    width = groove.width
    middle = depths[len(depths) // 2]
    foot = math.sqrt(middle.radius**2 - width**2 / 4)  # where a side meets the shaft's surface
    key = ParallelKey(
        width=width,
        height=key_height(width, abs(middle.floor - foot)),
        length=sum(each.core.length for each in depths),
        diameter=2 * middle.radius,
        hub_wall=float(np.mean([each.wall for each in depths])) if in_hub else None,
    )
    pieces = [_filling(groove, each, each.core.length, each.core.middle) for each in depths]
    if not in_hub:
        pieces += _round_ends(surface, groove, middle)
    inside = (middle.radius + middle.floor) / 2
    spans = surface.cut(middle.core.middle).along(groove.angle).spans()
    has_key = any(begins < inside < ends for begins, ends in spans)
    return FoundKeyway(
        key=key,
        start=groove.start,
        end=groove.end,
        angle=groove.angle,
        in_hub=in_hub,
        body=groove.body,
        half_key=None if has_key else MassProperties.total(pieces),
    )


def _round_ends(surface: RotorSurface, groove: _Groove, depth: _Depth) -> Iterator[MassProperties]:
    """Fill the half circles in which an end-milled keyseat runs on beyond its straight sides."""
    width = groove.width
    for end, onward in ((groove.start, -1), (groove.end, 1)):
        spans = surface.cut(end + onward * width / 4, groove.body).along(groove.angle).spans()
        if spans and abs(spans[0][1] - depth.floor) < _SAME * width:
            center = end + onward * 2 * width / (3 * math.pi)
            yield _filling(groove, depth, math.pi * width / 8, center)


def _filling(groove: _Groove, depth: _Depth, length: float, z: float) -> MassProperties:
    """Return the material between the shaft's surface and the floor, as a point of unit density."""
    half = groove.width / 2
    radius = depth.radius
    # The strip as wide as the keyway, from the axis out to the floor, less that out to the circle.
    circle_area = half * math.sqrt(radius**2 - half**2) + radius**2 * math.asin(half / radius)
    area = 2 * half * depth.floor - circle_area
    moment = half * (depth.floor**2 - radius**2 + half**2 / 3)
    at = cmath.rect(moment / area, groove.angle)
    return MassProperties.point(abs(area) * length, (at.real, at.imag, z))
