"""What makes a flywheel possible.

Its features must stay clear of each other, so that J is an exact sum of simple bodies. In a sweep
the dimensions are arrays, which is why the conditions use `&`, `|` and NumPy.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...inertia.rules import SMALLEST, Rule, at_most, count, over, size, under

if TYPE_CHECKING:
    from .dimensions import Flywheel

MOST_FEATURES = 100


def flywheel_rules(wheel: "Flywheel") -> Iterator[Rule]:
    yield from size("outer_diameter", wheel.outer_diameter)
    yield from size("width", wheel.width)
    yield from size("bore", wheel.bore, or_zero=True)
    for rules in (_grooves, _wheel, _centre, _spokes, _holes):
        yield from rules(wheel)


def _root_diameter(wheel: "Flywheel") -> tuple[float, str]:
    """Return the diameter under any grooves, and its name in a message."""
    if wheel.grooves:
        return wheel.outer_diameter - 2 * wheel.grooves.depth, "the root of the grooves"
    return wheel.outer_diameter, "the outer diameter"


def _grooves(wheel: "Flywheel") -> Iterator[Rule]:
    if not (grooves := wheel.grooves):
        return
    yield count("grooves.count", grooves.count, 1, MOST_FEATURES)
    yield from size("grooves.depth", grooves.depth)
    yield from size("grooves.top_width", grooves.top_width)
    yield from size("grooves.land", grooves.land, or_zero=True)
    sloped = (grooves.angle >= 0) & (grooves.angle < np.pi)
    yield Rule(sloped, "grooves.angle", "must be from 0° to under 180°")
    yield under("grooves.depth", grooves.depth, wheel.outer_diameter / 2, "the outer radius")
    meet = "or the flanks meet above the groove's depth"
    yield over("grooves.top_width", grooves.top_width, 2 * grooves.flank, meet)
    needed = grooves.count * (grooves.land + grooves.top_width)
    demand = "the grooves and their lands take {}, which is more than the width"
    yield Rule(needed <= wheel.width + 1e-12, "grooves.count", demand, needed)


def _wheel(wheel: "Flywheel") -> Iterator[Rule]:
    """Yield the rules for the rim, the web and the hub, which must fit inside one another."""
    rim = wheel.rim
    web = wheel.web
    hub = wheel.hub
    root, root_name = _root_diameter(wheel)
    if rim or web:
        for name, feature in (("rim", rim), ("web", web), ("hub", hub)):
            yield Rule(feature is not None, name, "is missing: rim, web and hub go together")
    if hub:
        yield from size("hub.diameter", hub.diameter)
        yield from size("hub.length", wheel.bore_length)
        yield under("hub.diameter", hub.diameter, root, root_name)
    if rim and web and hub:
        yield under("rim.inner_diameter", rim.inner_diameter, root, root_name)
        yield over("rim.inner_diameter", rim.inner_diameter, hub.diameter, "the hub's diameter")
        yield from size("web.thickness", web.thickness)
        room = np.minimum(wheel.width, wheel.bore_length)
        yield at_most("web.thickness", web.thickness, room, "the shorter of rim and hub")
        if web.offset is not None:
            yield from size("web.offset", web.offset, or_zero=True)
            yield at_most("web.offset", web.offset, room - web.thickness, "to meet rim and hub")


def _centre(wheel: "Flywheel") -> Iterator[Rule]:
    """Yield the rules that keep the bore, the keyway and the counterbore inside the hub or disc."""
    if wheel.hub:
        room = wheel.hub.diameter
        wall = "the hub's diameter"
    else:
        room, wall = _root_diameter(wheel)
    yield under("bore", wheel.bore, room, wall)
    if keyway := wheel.keyway:
        yield from size("keyway.width", keyway.width)
        yield from size("keyway.depth", keyway.depth)
        yield under("keyway.width", keyway.width, wheel.bore, "the bore")
        deepest = np.sqrt(room**2 - keyway.width**2) / 2 - wheel.bore / 2
        yield under("keyway.depth", keyway.depth, deepest, f"or its corners reach {wall}")
    if counterbore := wheel.counterbore:
        yield from size("counterbore.depth", counterbore.depth)
        yield over("counterbore.diameter", counterbore.diameter, wheel.bore, "the bore")
        yield under("counterbore.diameter", counterbore.diameter, room, wall)
        yield under("counterbore.depth", counterbore.depth, wheel.bore_length, "the bore's length")


def _spokes(wheel: "Flywheel") -> Iterator[Rule]:
    if not (spokes := wheel.spokes):
        return
    yield Rule(wheel.web is not None, "spokes", "need a rim, a web and a hub")
    yield Rule(wheel.holes is None, "holes", "cannot be combined with spokes")
    yield count("spokes.count", spokes.count, 2, MOST_FEATURES)
    yield from size("spokes.width", spokes.width)
    if wheel.hub:
        widest = wheel.hub.diameter * np.sin(np.pi / spokes.count)
        yield under("spokes.width", spokes.width, widest, "or the spokes meet outside the hub")


def _holes(wheel: "Flywheel") -> Iterator[Rule]:
    """Yield the rules that keep the holes clear of the hub, the rim and each other."""
    if not (holes := wheel.holes):
        return
    yield count("holes.count", holes.count, 1, MOST_FEATURES)
    yield from size("holes.diameter", holes.diameter)
    if wheel.rim:
        outer = wheel.rim.inner_diameter
        outer_name = "the rim"
    else:
        outer, outer_name = _root_diameter(wheel)
    inner = wheel.hub.diameter if wheel.hub else wheel.bore
    if wheel.counterbore:
        inner = np.maximum(inner, wheel.counterbore.diameter)
    if wheel.keyway:
        inner = np.maximum(inner, np.hypot(wheel.keyway.width, wheel.bore + 2 * wheel.keyway.depth))
    centre = "the hub" if wheel.hub else "the bore, its keyway and its counterbore"
    between = f"to fit between {centre} and {outer_name}"
    yield under("holes.diameter", holes.diameter, (outer - inner) / 2, between)
    pitch = holes.pitch_diameter
    yield over("holes.pitch_diameter", pitch, inner + holes.diameter, f"to clear {centre}")
    yield under("holes.pitch_diameter", pitch, outer - holes.diameter, f"to clear {outer_name}")
    apart = holes.diameter + SMALLEST <= pitch * np.sin(np.pi / holes.count)
    yield Rule((holes.count == 1) | apart, "holes.count", "so many holes run into each other")
