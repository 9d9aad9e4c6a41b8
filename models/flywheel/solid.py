"""The flywheel in CadQuery, made as a shop would: turn the profile, then cut the rest."""

from typing import TYPE_CHECKING

import cadquery as cq

from ...geometry.assembly import MM
from ...geometry.occ.primitives import only_solid, revolved
from .outline import profile

if TYPE_CHECKING:
    from .dimensions import Flywheel


def flywheel_solid(wheel: "Flywheel") -> cq.Shape:
    solid = revolved(list(profile(wheel)))
    tools = [*_keyway(wheel), *_holes(wheel), *_windows(wheel)]
    return only_solid(solid.cut(*tools) if tools else solid)


def _through(wheel: "Flywheel") -> tuple[cq.Workplane, float]:
    """Give a plane below the part, and a height that passes through it, in millimetres."""
    length = max(wheel.width, wheel.bore_length) / MM
    return cq.Workplane(origin=(0, 0, -length)), 3 * length


def _keyway(wheel: "Flywheel") -> list[cq.Shape]:
    if not wheel.keyway:
        return []
    plane, height = _through(wheel)
    floor = (wheel.bore / 2 + wheel.keyway.depth) / MM
    slot = plane.center(0, floor / 2).rect(wheel.keyway.width / MM, floor)
    return [slot.extrude(height).findSolid()]


def _holes(wheel: "Flywheel") -> list[cq.Shape]:
    if not (holes := wheel.holes):
        return []
    plane, height = _through(wheel)
    ring = plane.polarArray(holes.pitch_diameter / 2 / MM, 90, 360, holes.count)
    return [ring.circle(holes.diameter / 2 / MM).extrude(height, combine=False).findSolid()]


def _windows(wheel: "Flywheel") -> list[cq.Shape]:
    """Make the openings between the spokes."""
    if not (wheel.spokes and wheel.rim and wheel.hub):
        return []
    start, thickness = (value / MM for value in wheel.web_span)
    rim = wheel.rim.inner_diameter / 2 / MM
    hub = wheel.hub.diameter / 2 / MM
    web = cq.Workplane(origin=(0, 0, start)).circle(rim).circle(hub).extrude(thickness)
    plane, height = _through(wheel)
    bar = plane.center(0, rim).rect(wheel.spokes.width / MM, 2 * rim).extrude(height).findSolid()
    step = 360 / wheel.spokes.count
    bars = [bar.rotate((0, 0, 0), (0, 0, 1), index * step) for index in range(wheel.spokes.count)]
    return [web.findSolid().cut(*bars)]
