"""Balancing a mill's rotor, by the order of its weighed hammers or by two weights."""

from dataclasses import replace

import numpy as np

from ...inertia.balance.arrangement import Arrangement, arrange
from ...inertia.balance.corrections import Correction, Site, corrections, with_drills
from ...inertia.balance.unbalance import Planes, Unbalance
from ...inertia.frames import Placement
from ...inertia.rigid.mass import MassProperties
from .bodies import hammer_densities
from .dimensions import Rotor, Weight
from .layout import Seat, seats
from .rules import LIGHTEST_WEIGHT


def bearing_planes(rotor: Rotor) -> Planes:
    """Return the z of the bearings: as given, or else half way along each bare end of the shaft."""
    start, length = rotor.stack
    if rotor.bearings:
        return rotor.bearings
    return start / 2, (start + length + rotor.free_length) / 2


def on_seat(rotor: Rotor, seat: Seat, hammer: MassProperties) -> MassProperties:
    """Move a hammer, which hangs from Z along +X, onto its seat in the rotor's frame."""
    shift = Placement.shift((rotor.pivot_radius, 0, seat.z))
    return hammer.placed(Placement.turn(seat.angle) @ shift)


def seat_densities(rotor: Rotor, density: float) -> list[float]:
    """List each hammer's density: the one that gives its weighed mass, or else `density`."""
    return [density if own is None else own for own in hammer_densities(rotor)]


def best_placement(rotor: Rotor, density: float) -> tuple[Rotor, Arrangement]:
    """Place the weighed hammers for the least root sum of squares of the bearings' unbalances."""
    planes = bearing_planes(rotor)
    plate = rotor.hammer.mass_properties(1.0)

    def at_bearings(properties: MassProperties) -> list[float]:
        first, second = Unbalance.of(properties).in_planes(planes)
        return [first.real, first.imag, second.real, second.imag]

    # The unbalance is linear in the masses. `levers` has what 1 kg on each seat gives at the
    # bearings, and `rest` is what the rotor gives there without its hammers.
    kilogram = plate.weighted(1 / plate.mass)
    levers = np.array([at_bearings(on_seat(rotor, seat, kilogram)) for seat in seats(rotor)])
    masses = np.array(rotor.hammer_masses)
    rest = at_bearings(rotor.mass_properties(density)) - masses @ levers
    found = arrange(masses, levers, rest)
    placed = tuple(rotor.hammer_masses[index] for index in found.order)
    return replace(rotor, hammer_masses=placed), found


def needed_weights(
    rotor: Rotor, density: float, radius: float, planes: Planes | None = None
) -> list[Correction]:
    """Work out the weights that balance the rotor, in place of any that it has.

    Without `planes`, they go on the outer faces of the end discs. Each then comes with the hole in
    that disc which would do the same, between the shaft and the pins.
    """
    unbalance = Unbalance.of(without_weights(rotor).mass_properties(density))
    if planes:
        return corrections(unbalance, planes, (radius, radius))
    start, length = rotor.stack
    faces = (start, start + length)
    needed = [
        replace(each, point=(*each.point[:2], face), on_material=radius <= rotor.discs.diameter / 2)
        for each, face in zip(
            corrections(unbalance, rotor.weight_planes, (radius, radius)), faces, strict=True
        )
    ]
    room = (  # the radii between which a disc may be drilled
        (rotor.spacers.on_shaft or rotor.shaft_diameter) / 2,
        rotor.pins.radius - (rotor.spacers.on_pins or rotor.pins.diameter) / 2,
    )
    sites = [
        Site(face, radius, inward, room, rotor.discs.thickness, density)
        for face, inward in zip(faces, (1, -1), strict=True)
    ]
    return with_drills(needed, unbalance, lambda index, angle: sites[index])


def without_weights(rotor: Rotor) -> Rotor:
    return replace(rotor, first_weight=None, last_weight=None)


def with_weights(rotor: Rotor, needed: list[Correction]) -> Rotor:
    """Fit the two `needed` weights, which must lie in the rotor's own `weight_planes`."""
    first, last = (
        Weight(each.mass, each.radius, each.angle) if each.mass >= LIGHTEST_WEIGHT else None
        for each in needed
    )
    return replace(rotor, first_weight=first, last_weight=last)
