"""What makes a rotor possible. Its parts may touch, but no two share material."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...inertia.errors import error_context
from ...inertia.material.grades import grade_of
from ...inertia.rules import SMALLEST, Rule, at_most, count, over, size, under
from . import layout

if TYPE_CHECKING:
    from .dimensions import Rotor

MOST_HAMMERS = 1000
LIGHTEST_WEIGHT = 1e-6  # kg


def rotor_rules(rotor: "Rotor") -> Iterator[Rule]:
    yield from size("shaft_diameter", rotor.shaft_diameter)
    yield from size("shaft_length", rotor.shaft_length)
    for rules in (_flywheel, _discs, _pins, _rows, _hammers, _weights, _bearings):
        yield from rules(rotor)


def _within(name: str, rules: Iterator[Rule]) -> Iterator[Rule]:
    """Yield a component's own rules, with its name in front of each key.

    They are needed again because a sweep's arrays of dimensions have not been checked yet.
    """
    for rule in rules:
        yield Rule(rule.holds, f"{name}.{rule.parameter}", rule.demand, rule.limit)


def _core(rotor: "Rotor") -> tuple[float, str]:
    """Return the diameter and the name of what lies between the discs at their centre."""
    if rotor.spacers.on_shaft is None:
        return rotor.shaft_diameter, "the shaft"
    return rotor.spacers.on_shaft, "the shaft's spacers"


def _pin_outer_diameter(rotor: "Rotor") -> float:
    """Return the diameter of a pin with its spacers."""
    return rotor.pins.diameter if rotor.spacers.on_pins is None else rotor.spacers.on_pins


def _flywheel(rotor: "Rotor") -> Iterator[Rule]:
    if rotor.flywheel_density is not None:
        yield Rule(rotor.flywheel is not None, "flywheel_density", "needs a flywheel")
        yield Rule(rotor.flywheel_density > 0, "flywheel_density", "must be above zero")
    if rotor.flywheel_material is not None:
        yield Rule(rotor.flywheel is not None, "flywheel_material", "needs a flywheel")
        with error_context(key="flywheel_material"):
            grade_of(rotor.flywheel_material)
    if wheel := rotor.flywheel:
        yield from _within("flywheel", wheel.rules())
        yield from size("flywheel.bore", wheel.bore)
        yield at_most("flywheel.bore", wheel.bore, rotor.shaft_diameter, "the shaft's diameter")


def _discs(rotor: "Rotor") -> Iterator[Rule]:
    discs = rotor.discs
    yield count("discs.count", discs.count, 2, 100)
    for name in ("diameter", "thickness", "gap"):
        yield from size(f"discs.{name}", getattr(discs, name))
    start, length = rotor.stack
    needed = length + rotor.shaft_length - rotor.free_length
    demand = "must be at least {}, to carry the discs" + (" and flywheel" if rotor.flywheel else "")
    yield Rule(rotor.shaft_length >= needed - 1e-12, "shaft_length", demand, needed)
    if discs.start is not None:
        yield from size("discs.start", start, or_zero=True)
        end = "the flywheel" if rotor.flywheel else "the shaft's end"
        yield at_most("discs.start", start, rotor.free_length - length, f"or the discs pass {end}")
    if rotor.spacers.on_shaft is not None:
        yield over("spacers.on_shaft", rotor.spacers.on_shaft, rotor.shaft_diameter, "the shaft")


def _pins(rotor: "Rotor") -> Iterator[Rule]:
    pins = rotor.pins
    core, core_name = _core(rotor)
    yield count("pins.count", pins.count, 1, 24)
    yield from size("pins.diameter", pins.diameter)
    yield at_most("pins.diameter", pins.diameter, rotor.hammer.hole, "the hammer's hole")
    if rotor.spacers.on_pins is not None:
        yield over("spacers.on_pins", rotor.spacers.on_pins, pins.diameter, "the pin's diameter")
    yield over(
        "pins.radius", pins.radius, (core + _pin_outer_diameter(rotor)) / 2, f"to clear {core_name}"
    )
    rim = (rotor.discs.diameter - pins.diameter) / 2
    yield under("pins.radius", pins.radius, rim, "or the pins break out of the discs")
    apart = _pin_outer_diameter(rotor) + SMALLEST <= 2 * pins.radius * np.sin(np.pi / pins.count)
    yield Rule((pins.count == 1) | apart, "pins.count", "so many pins, or their spacers, collide")


def _rows(rotor: "Rotor") -> Iterator[Rule]:
    rows = rotor.rows
    total = rotor.hammer_count
    yield count("rows.per_gap", rows.per_gap, 1, 100)
    known = rows.pattern in ("in-line", "staggered")
    yield Rule(known, "rows.pattern", "must be 'in-line' or 'staggered'")
    many = f"that makes more hammers than the limit of {MOST_HAMMERS}"
    yield Rule(total <= MOST_HAMMERS, "rows.per_gap", many)
    tracks = rows.per_gap * (2 if rows.pattern == "staggered" else 1)
    room = tracks * (rotor.hammer.thickness + SMALLEST)
    yield over("discs.gap", rotor.discs.gap, room, f"to hold the hammers {rows.pattern}")
    if masses := rotor.hammer_masses:
        demand = f"must be one for each of the {total} hammers, not {len(masses)}"
        yield Rule(len(masses) == total, "hammer_masses", demand)
        yield Rule(all(0 < m < np.inf for m in masses), "hammer_masses", "must all be above zero")


def _hammers(rotor: "Rotor") -> Iterator[Rule]:
    """Keep the hammers, as they stand out, clear of the shaft, each other and the next pin."""
    hammer = rotor.hammer
    pins = rotor.pins
    core, core_name = _core(rotor)
    yield from _within("hammer", hammer.rules())
    heel = rotor.pivot_radius + hammer.reach - hammer.length  # the radius of its inner end
    least = pins.radius - heel + core / 2
    yield over("pins.radius", pins.radius, least, f"or the hammers' heels strike {core_name}")
    step = 2 * np.pi / pins.count
    apart = np.arctan2(hammer.width / 2 + SMALLEST, heel) <= step / 2
    yield Rule(apart, "pins.count", "on so many pins, neighbouring hammers collide")
    # These are the distances from the next pin's centre to the hammer, along the hammer and across
    # it.
    along = np.maximum(heel - pins.radius * np.cos(step), 0)
    across = np.maximum(pins.radius * np.sin(step) - hammer.width / 2, 0)
    clear = (pins.count == 1) | (
        np.hypot(along, across) >= _pin_outer_diameter(rotor) / 2 + SMALLEST
    )
    yield Rule(clear, "pins.count", "on so many pins, a hammer strikes the next pin or its spacers")


def _weights(rotor: "Rotor") -> Iterator[Rule]:
    thickness = rotor.discs.thickness
    for key, weight, z in layout.weights(rotor):
        yield Rule(weight.mass >= LIGHTEST_WEIGHT, f"{key}.mass", "must be at least 1 mg")
        yield Rule(np.isfinite(weight.angle), f"{key}.angle", "must be a finite angle")
        least = (rotor.shaft_diameter + weight.diameter(thickness)) / 2
        yield over(f"{key}.radius", weight.radius, least, "for that mass to clear the shaft")
        yield at_most(f"{key}.radius", weight.radius, rotor.discs.diameter / 2, "the disc's radius")
        if rotor.flywheel:
            fits = z + thickness <= rotor.free_length + 1e-12
            yield Rule(fits, key, "needs {} between the last disc and the flywheel", thickness)


def _bearings(rotor: "Rotor") -> Iterator[Rule]:
    if rotor.bearings is not None:
        near, far = rotor.bearings
        yield Rule(
            far >= near + SMALLEST, "bearings", "must be two places along Z, the lower first"
        )
        on_shaft = (near >= 0) & (far <= rotor.shaft_length)
        yield Rule(on_shaft, "bearings", "must be on the shaft, from 0 to {}", rotor.shaft_length)
