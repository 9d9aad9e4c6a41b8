"""The flywheel as primitives, each of which adds or removes material.

In a sweep the dimensions are arrays, so an `if` on a dimension must test all its values.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...inertia.frames import Placement
from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import THINNEST, Box, Cylinder, Revolution, Segment, Tube

if TYPE_CHECKING:
    from .dimensions import Flywheel, Keyway


def flywheel_bodies(wheel: "Flywheel") -> Iterator[Body]:
    """Yield the blank's bodies, and then those that grooves, holes and the bore take away."""
    yield from _blank(wheel)
    if grooves := wheel.grooves:
        for index in range(grooves.count):
            groove = Revolution(grooves.profile(index, wheel.outer_diameter / 2))
            yield Body(f"groove {index + 1}", groove, remove=True)
    yield from _holes(wheel)
    depth = wheel.counterbore.depth if wheel.counterbore else 0.0
    plain = wheel.bore_length - depth
    if np.any(wheel.bore > 0):
        yield Body("bore", Cylinder(wheel.bore, plain), remove=True)
    if wheel.keyway:
        yield from _keyway("keyway", wheel.keyway, wheel.bore, wheel.bore, 0.0, plain)
    if wheel.counterbore:
        diameter = wheel.counterbore.diameter
        yield Body("counterbore", Cylinder(diameter, depth), (0, 0, plain), remove=True)
        if wheel.keyway:
            name = "keyway in counterbore"
            yield from _keyway(name, wheel.keyway, wheel.bore, diameter, plain, depth)


def _blank(wheel: "Flywheel") -> Iterator[Body]:
    """Yield the disc or the rim, the web or the spokes, and the hub, before any cut."""
    if not wheel.hub:
        yield Body("disc", Cylinder(wheel.outer_diameter, wheel.width))
        return
    hub = wheel.hub.diameter
    if not wheel.rim:
        yield Body("disc", Tube(wheel.outer_diameter, hub, wheel.width))
    else:
        rim = wheel.rim.inner_diameter
        start, thickness = wheel.web_span
        yield Body("rim", Tube(wheel.outer_diameter, rim, wheel.width))
        if not wheel.spokes:
            yield Body("web", Tube(rim, hub, thickness), (0, 0, start))
        else:
            # A spoke is a box between two chords, plus the arc at the rim, less the arc at the hub.
            width = wheel.spokes.width
            inner = _chord_offset(hub, width)
            outer = _chord_offset(rim, width)
            middle = (inner + outer) / 2
            for index in range(wheel.spokes.count):
                turn = Placement.turn(2 * np.pi * index / wheel.spokes.count).rotation
                name = f"spoke {index + 1}"
                base = (0, 0, start)
                at = (middle * turn[0, 1], middle * turn[1, 1], start)
                yield Body(name, Box((width, outer - inner, thickness)), at, False, turn)
                yield Body(f"{name}, arc at rim", Segment(rim, outer, thickness), base, False, turn)
                yield Body(f"{name}, arc at hub", Segment(hub, inner, thickness), base, True, turn)
    yield Body("hub", Cylinder(hub, wheel.bore_length))


def _holes(wheel: "Flywheel") -> Iterator[Body]:
    if not (holes := wheel.holes):
        return
    start, thickness = wheel.web_span
    radius = holes.pitch_diameter / 2
    for index in range(holes.count):
        angle = 2 * np.pi * index / holes.count
        at = (-radius * np.sin(angle), radius * np.cos(angle), start)
        yield Body(f"hole {index + 1}", Cylinder(holes.diameter, thickness), at, remove=True)


def _keyway(
    name: str, keyway: "Keyway", bore: float, around: float, start: float, length: float
) -> Iterator[Body]:
    """Yield what the keyway takes out beyond a hole of diameter `around`.

    That is a box from where its sides meet the hole, less the segment of the hole inside the box.
    A counterbore may reach past the keyway's floor and leave only the corners, or nothing.
    """
    floor = bore / 2 + keyway.depth
    foot = _chord_offset(around, keyway.width)
    cuts = floor - foot > THINNEST
    if not np.any(cuts):
        return
    base = (0, 0, start)
    # In an array of designs, one in which the keyway cuts nothing gets a body of no length.
    box = Box((keyway.width, floor - foot, length * cuts))
    yield Body(name, box, (0, (foot + floor) / 2, start), remove=True)
    yield Body(f"{name}, arc", Segment(around, foot, length * cuts), base)
    past_floor = cuts & (around / 2 > floor)
    if np.any(past_floor):
        beyond = Segment(around, np.minimum(floor, around / 2), length * past_floor)
        yield Body(f"{name}, arc past the floor", beyond, base, remove=True)


def _chord_offset(diameter: float, chord: float) -> float:
    """Return the distance from a circle's centre to a chord of this length."""
    return np.sqrt(diameter**2 - chord**2) / 2
