"""A hammer mill's rotor: its balance as given and improved, and all its other checks."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ....inertia.balance.sites import USUAL_RADIUS
from ....inertia.balance.unbalance import Balance
from ....inertia.errors import InputError, Key, error_context
from ....inertia.hammer.wear import most_wear
from ....inertia.material.grades import grade_of
from ....inertia.material.materials import Density
from ....inertia.material.rating import StrengthRules
from ....inertia.primitives import add_up
from ....inertia.quantities import display
from ....inertia.rigid.mass import MassProperties
from ....inertia.shaft.key import ParallelKey, key_height
from ....models.rotor import Rotor, balancing
from ....models.rotor.bodies import components
from ....models.rotor.critical import as_shaft
from ....models.rotor.faults import find_faults
from ....models.rotor.layout import seats
from ....models.rotor.strength import MillStrength, check_mill
from ....models.rotor.swing import FreeSwing, free_swing
from ....models.rotor.wheel import WheelStrength
from ..strength.spin import stress_progress
from ..verify.run import verify_model
from .request import RotorRequest
from .result import Placing, RotorAnalysis
from .shaft import Joint, Mounting, check_mounting, longer_end
from .strength import strength_warnings


def analyse(
    name: str, rotor: Rotor, density: Density, request: RotorRequest, carried: list[MassProperties]
) -> RotorAnalysis:
    """Place the hammers and fit the weights if that is asked, and check the rotor that results.

    `carried` are the other parts on its shaft.
    """
    assert request.speed is not None
    speed = float(request.speed)

    def balance_of(each: Rotor) -> Balance:
        planes = balancing.bearing_planes(each)
        return Balance(each.mass_properties(density.value), planes, speed, request.grade_velocity)

    warnings = [*density.warnings(), *_odd_masses(rotor, density), *_odd_layout(rotor, request)]
    as_given = balance_of(rotor)
    if request.correct:  # so that the hammers are not placed to suit weights that will go
        rotor = balancing.without_weights(rotor)
    placing = None
    if rotor.hammer_masses:
        placed, arrangement = balancing.best_placement(rotor, density.value)
        placing = Placing(placed, arrangement, balance_of(placed))
        if request.place:
            rotor = placed
    elif request.place:
        raise InputError("`place` needs weighed hammers: give hammer_masses, or `masses`")
    radius = request.radius or USUAL_RADIUS * rotor.discs.diameter / 2
    needed = balancing.needed_weights(rotor, density.value, radius, request.planes)
    if request.correct:
        with error_context(Key("correct"), "the weights do not fit"):
            rotor = balancing.with_weights(rotor, needed)

    balance = balance_of(rotor)
    swing = free_swing(rotor)
    wear = most_wear(rotor.hammer, "round") if request.wear is None else request.wear
    faults = find_faults(rotor, density.value, balance, wear, request.hammer)
    parts = {key: add_up(b, density.value).properties for key, b in components(rotor).items()}
    strength = _strength(rotor, density, speed, request)
    mounting = _mounting(rotor, parts, density, strength.flywheel)
    check = verify_model(name, rotor, density) if request.verify else None
    warnings += _short_swing(swing, request.working_swing)
    warnings += strength_warnings(strength)
    return RotorAnalysis(
        name=name,
        request=request,
        properties=balance.properties,
        as_given=as_given,
        corrections=needed,
        balance=balance,
        shaft=check_mounting(mounting, balance, request, carried, faults.worn.balance),
        rotor=rotor,
        density=density,
        components=parts,
        placing=placing,
        faults=faults,
        swing=swing,
        spinning=strength,
        check=check,
        warnings=(*warnings, *(check.warnings if check else ())),
    )


def _strength(rotor: Rotor, density: Density, speed: float, request: RotorRequest) -> MillStrength:
    """Check the pins, discs, hammers and flywheel at `speed`, by the request's rules."""
    rules = StrengthRules(
        allowable=request.allowable,
        safety_factor=None if request.allowable else request.safety_factor,
        max_rim_speed=request.max_rim_speed,
        corner_radius=request.corner_radius,
        keyway_radius=request.keyway_radius,
    )
    with stress_progress() as progress:
        return check_mill(
            rotor,
            density,
            speed,
            rules,
            pin_material=request.pin_material,
            hammer_material=request.hammer_material,
            safety_factor=request.safety_factor,
            progress=progress,
        )


def _mounting(
    rotor: Rotor, parts: dict[str, MassProperties], density: Density, wheel: WheelStrength | None
) -> Mounting:
    """Describe the mill's shaft. It is driven at its flywheel, or else at its longer end."""
    shaft = as_shaft(rotor, parts, density.value, grade_of("steel"))
    drive = longer_end((0.0, rotor.shaft_length), shaft.bearings)
    if wheel:
        drive = float(parts["flywheel"].center_of_mass[2])
    start, length = rotor.stack
    has_own_metal = rotor.own_flywheel_density is not None
    return Mounting(
        shaft=shaft,
        material=density,
        material_keys={
            "shaft": "shaft_material" if density.grade() else "material",
            "hub": "flywheel_material" if has_own_metal else "material",
        },
        seat_diameter=shaft.steps[-1].diameter,
        joints=tuple(_joint(wheel)) if wheel else (),
        torque_span=(min(start, drive), max(start + length, drive)),
        belt_at=drive,
    )


def _joint(found: WheelStrength) -> Iterator[Joint]:
    """Yield the keyed joint of a flywheel that has a keyway."""
    wheel = found.wheel
    if keyway := wheel.keyway:
        # The keyway's floor and the foot of its sides, both as heights above the axis.
        floor = wheel.bore / 2 + keyway.depth
        foot = math.sqrt(wheel.bore**2 - keyway.width**2) / 2
        key = ParallelKey(
            width=keyway.width,
            height=key_height(keyway.width, floor - foot),
            length=wheel.bore_length - (wheel.counterbore.depth if wheel.counterbore else 0.0),
            diameter=wheel.bore,
            hub_wall=(wheel.hub.diameter if wheel.hub else wheel.outer_diameter) / 2 - floor,
        )
        hub = found.density
        if found.other_metals:  # the metal that was assumed first could not run at this speed
            hub = replace(hub, material=found.other_metals[0])
        yield Joint(key, hub)


def _short_swing(swing: FreeSwing, working: float) -> Iterator[str]:
    """Warn of contacts that lie beyond the working swing, and so do not fail the rotor."""
    if swing.angle is not None and swing.angle >= working:
        yield (
            f"A hammer cannot swing all round: it meets {swing.obstacle} after "
            f"{math.degrees(swing.angle):.0f}°, which a hard blow or a stop can reach. Look for "
            "marks there at each service."
        )
    if swing.opposed is not None and (swing.angle is None or swing.angle >= working):
        yield (
            f"Two hammers that swing opposite ways meet after {math.degrees(swing.opposed):.0f}° "
            "each. Staggered rows would keep them apart."
        )


def _odd_masses(rotor: Rotor, density: Density) -> Iterator[str]:
    """Warn of the first hammer whose weighed mass is far from the drawn, or refuse a wrong unit."""
    drawn = rotor.hammer.mass_properties(density.value).mass
    for seat, mass in zip(seats(rotor), rotor.hammer_masses, strict=False):
        expected = display.mass.plain(drawn, 4)
        text = f"{seat.name} weighs {display.mass.plain(mass)}, but as drawn it has {expected}"
        if not 0.2 < mass / drawn < 5:
            raise InputError(f'{text}. A bare mass is in kilograms: write "190 g" for grams')
        if not 0.8 < mass / drawn < 1.2:
            yield f"Check the masses: {text}. Its centre is taken to be where the drawing has it."
            return


def _odd_layout(rotor: Rotor, request: RotorRequest) -> Iterator[str]:
    """Warn of assumed bearings, and of dimensions or options that look like mistakes."""
    if rotor.flywheel_density is not None:
        yield from Density(rotor.flywheel_density, "flywheel_density").warnings()
    if rotor.bearings is None:
        near, far = (display.coordinates([z]) for z in balancing.bearing_planes(rotor))
        yield (
            f"The bearings are assumed at z = {near} and {far} {display.length}. The verdicts "
            "depend on them: give bearings = [z1, z2]."
        )
    if request.planes and not all(0 <= z <= rotor.shaft_length for z in request.planes):
        yield "A correction plane lies beyond the end of the shaft. Check `planes`."
    if rotor.pivot_radius + rotor.hammer.reach < rotor.discs.diameter / 2:
        yield "The hammers do not reach beyond the discs. Check their length and the discs."
    if request.radius and not request.planes and request.radius > rotor.discs.diameter / 2:
        yield "The corrections lie beyond the edge of the discs. Choose a smaller `radius`."
