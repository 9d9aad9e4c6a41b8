"""The rotor as primitives, each of which adds or removes material.

In a sweep the dimensions are arrays, so no `if` here may depend on the value of a dimension.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...inertia.frames import Placement, Vector
from ...inertia.primitives import Body, Box, Cylinder, Segment, Tube
from . import layout

if TYPE_CHECKING:
    from .dimensions import Rotor


def components(rotor: "Rotor") -> dict[str, list[Body]]:
    """List the bodies of each kind of component that the rotor has."""
    groups = {
        "shaft": _shaft(rotor),
        "discs": _discs(rotor),
        "pins": _pins(rotor),
        "spacers": _spacers(rotor),
        "hammers": _hammers(rotor),
        "flywheel": _flywheel(rotor),
        "weights": _weights(rotor),
    }
    return {name: bodies for name, group in groups.items() if (bodies := list(group))}


def hammer_densities(rotor: "Rotor") -> list[float | None]:
    """List the density that gives each hammer its weighed mass, or None if it was not weighed."""
    volume = sum(b.signed_density(1) * b.shape.moments().volume for b in rotor.hammer.bodies())
    if not rotor.hammer_masses:
        return [None] * rotor.hammer_count
    return [mass / volume for mass in rotor.hammer_masses]


def _polar(radius: float, angle: float, z: float) -> Vector:
    return radius * np.cos(angle), radius * np.sin(angle), z


def _shaft(rotor: "Rotor") -> Iterator[Body]:
    start = rotor.free_length
    yield Body("shaft", Cylinder(rotor.shaft_diameter, start))
    if not (wheel := rotor.flywheel):
        return
    yield Body("shaft, flywheel's seat", Cylinder(wheel.bore, wheel.bore_length), (0, 0, start))
    if keyway := wheel.keyway:
        # Only the part of the key outside the shaft is added. The rest fills the shaft's keyway.
        length = wheel.bore_length - (wheel.counterbore.depth if wheel.counterbore else 0.0)
        foot = np.sqrt(wheel.bore**2 - keyway.width**2) / 2
        top = wheel.bore / 2 + keyway.depth
        yield Body("key", Box((keyway.width, top - foot, length)), (0, (foot + top) / 2, start))
        yield Body("key, arc", Segment(wheel.bore, foot, length), (0, 0, start), remove=True)


def _discs(rotor: "Rotor") -> Iterator[Body]:
    disc = Tube(rotor.discs.diameter, rotor.shaft_diameter, rotor.discs.thickness)
    hole = Cylinder(rotor.pins.diameter, rotor.discs.thickness)
    for number, z in enumerate(layout.disc_starts(rotor), 1):
        yield Body(f"disc {number}", disc, (0, 0, z))
        for pin, angle in enumerate(layout.pin_angles(rotor), 1):
            at = _polar(rotor.pins.radius, angle, z)
            yield Body(f"disc {number}, hole {pin}", hole, at, remove=True)


def _pins(rotor: "Rotor") -> Iterator[Body]:
    start, length = rotor.stack
    pin = Cylinder(rotor.pins.diameter, length)
    for number, angle in enumerate(layout.pin_angles(rotor), 1):
        yield Body(f"pin {number}", pin, _polar(rotor.pins.radius, angle, start))


def _spacers(rotor: "Rotor") -> Iterator[Body]:
    if rotor.spacers.on_shaft is not None:
        tube = Tube(rotor.spacers.on_shaft, rotor.shaft_diameter, rotor.discs.gap)
        for number, z in enumerate(layout.gap_starts(rotor), 1):
            yield Body(f"shaft spacer {number}", tube, (0, 0, z))
    if rotor.spacers.on_pins is not None:
        for pin, angle in enumerate(layout.pin_angles(rotor)):
            for number, (z, length) in enumerate(layout.pin_spacers(rotor, pin), 1):
                tube = Tube(rotor.spacers.on_pins, rotor.pins.diameter, length)
                yield Body(f"spacer {pin + 1}.{number}", tube, _polar(rotor.pins.radius, angle, z))


def _hammers(rotor: "Rotor") -> Iterator[Body]:
    own = rotor.hammer.bodies()
    turned = [
        [body.placed(turn) for body in own]
        for turn in map(Placement.turn, layout.pin_angles(rotor))
    ]
    for seat, density in zip(layout.seats(rotor), hammer_densities(rotor), strict=True):
        at = _polar(rotor.pivot_radius, seat.angle, seat.z)
        yield from _copies(seat.name, turned[seat.pin - 1], at, density)


def _flywheel(rotor: "Rotor") -> Iterator[Body]:
    if rotor.flywheel:
        at = (0, 0, rotor.free_length)
        yield from _copies("flywheel", rotor.flywheel.bodies(), at, rotor.own_flywheel_density)


def _weights(rotor: "Rotor") -> Iterator[Body]:
    thickness = rotor.discs.thickness
    for key, weight, z in layout.weights(rotor):
        slug = Cylinder(weight.diameter(thickness), thickness)
        at = _polar(weight.radius, weight.angle, z)
        yield Body(key.replace("_", " "), slug, at, density=weight.DENSITY)


def _copies(name: str, bodies: Iterable[Body], at: Vector, density: float | None) -> Iterator[Body]:
    """Yield a component's bodies, moved by `at`, with its name and its density."""
    for body in bodies:
        x, y, z = (own + shift for own, shift in zip(body.at, at, strict=True))
        yield replace(body, name=f"{name}, {body.name}", at=(x, y, z), density=density)
