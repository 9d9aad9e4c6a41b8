"""What makes a drive's description usable. Every message names the item at fault."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

from ...errors import InputError, Key, error_context, unknown
from .items import Blows, Brake, Clutch, Joint, Link, Mass, Profile, Sine, Times
from .laws import largest, listed
from .nameplate import check_motor
from .ranges import LARGEST, finite, not_negative, positive
from .tree import Tree, label

if TYPE_CHECKING:
    from .model import Drive

MOST_MASSES = 300
MOST_CYCLES = 10_000
_SOFTEST = 1e5  # Pa; a bare figure meant as MPa or GPa lies below it


def check(drive: "Drive") -> None:
    """Raise an InputError, which names the item at fault, if the drive cannot be simulated."""
    not_negative(duration=drive.duration)
    positive(
        duration=drive.duration or None, cycle=drive.cycle, speed=drive.speed, effort=drive.effort
    )
    if not 0 < len(drive.masses) <= MOST_MASSES:
        raise InputError(f"a drive has from 1 to {MOST_MASSES} masses, not {len(drive.masses)}")
    if drive.cycles > MOST_CYCLES:
        raise InputError(f"{drive.cycles} cycles are over the limit of {MOST_CYCLES}")
    names = [mass.name for mass in drive.masses]
    _distinct("masses", names)
    _distinct("links or clutches", [joint.name for joint in drive.joints])
    if drive.shaft is not None and drive.shaft not in names:
        raise unknown("mass", drive.shaft, names).within(Key("shaft"))
    for mass in drive.masses:
        with error_context(f"mass '{mass.name}'"):
            _check_inertia(mass, drive)
            _check_source(mass, drive.cycle)
            _check_loads(mass, drive.cycle)
    for joint in drive.joints:
        with error_context(label(joint)):
            _check_ends(joint, names)
            if isinstance(joint, Link):
                _check_link(joint)
            else:
                _check_clutch(joint, drive.cycle)
    _check_rigid_links(Tree(drive), drive.running)


def _check_inertia(mass: Mass, drive: "Drive") -> None:
    positive(inertia=mass.inertia, final_inertia=mass.final_inertia)
    for added in mass.inertia_by_cycle:
        not_negative(inertia_by_cycle=added)
    several = drive.cycle and ((drive.final_cycle or drive.cycles) > 1 or not drive.duration)
    if (mass.final_inertia or mass.inertia_by_cycle) and not several:
        raise InputError("an inertia that changes needs a cycle, and a duration of several")
    if 0 < len(mass.inertia_by_cycle) < drive.cycles:
        given = len(mass.inertia_by_cycle)
        raise InputError(f"inertia_by_cycle has {given} values for {drive.cycles} cycles")


def _check_source(mass: Mass, cycle: float | None) -> None:
    """Check that the mass has at most one source of torque, with a schedule that suits it."""
    given = [key for key in ("torque", "torque_curve", "motor", "held") if getattr(mass, key)]
    if len(given) > 1:
        raise InputError(f"give one source, not both {given[0]} and {given[1]}")
    for key in ("torque_limit", "on", "off", "ramp"):
        if getattr(mass, key) and not given and mass.torque is None:
            raise InputError(f"{key} needs a source: torque, torque_curve, motor or held")
    finite(speed=mass.speed, target_speed=mass.target_speed)
    positive(torque_limit=mass.torque_limit)
    _check_schedule(mass.ramp, cycle, on=mass.on, off=mass.off)
    _check_curve("torque_curve", mass.torque_curve)
    if mass.torque is not None:
        _check_profile("torque", mass.torque, cycle, signed=mass.target_speed is None)
    elif mass.target_speed is not None:
        raise InputError("target_speed needs the torque that brings the mass up to it")
    if mass.motor:
        with error_context("motor"):
            check_motor(mass.motor)
    if mass.held and mass.speed is None:
        raise InputError("a held mass needs its speed")
    restarts = listed(mass.on) or mass.ramp or (cycle and listed(mass.off))
    if mass.held and restarts and not mass.torque_limit:
        raise InputError("a held speed that is switched on needs a torque_limit to reach it with")


def _check_loads(mass: Mass, cycle: float | None) -> None:
    """Check each load that the mass carries."""
    _check_profile("resistance", mass.resistance, cycle)
    _check_breakaway(mass.breakaway, "resistance", mass.resistance)
    _check_profile("load", mass.load, cycle, signed=True)
    _check_curve("load_curve", mass.load_curve)
    if any(speed < 0 or torque < 0 for speed, torque in mass.load_curve):
        raise InputError("load_curve opposes motion either way, so its rows cannot be negative")
    not_negative(viscous=mass.viscous)
    if mass.fan:
        with error_context("fan"):
            positive(torque=mass.fan.torque, speed=mass.fan.speed)
    if mass.blows:
        with error_context("blows"):
            _check_blows(mass.blows)
    if mass.brake:
        with error_context("brake"):
            _check_friction(mass.brake, cycle)


def _check_blows(blows: Blows) -> None:
    by_torque = blows.torque is not None and blows.force is None and blows.radius is None
    by_force = blows.torque is None and blows.force is not None and blows.radius is not None
    if not (by_torque or by_force):
        raise InputError("give a blow's torque, or its force and the radius at which that acts")
    for key in ("duration", "period"):
        if not getattr(blows, key):
            raise InputError(f"give a {key} above 0")
    positive(force=blows.force, radius=blows.radius)
    positive(torque=blows.torque, duration=blows.duration, period=blows.period, count=blows.count)
    not_negative(start=blows.start)
    if blows.duration > blows.period:
        raise InputError("a blow's duration cannot be longer than the period")


def _check_ends(joint: Joint, names: list[str]) -> None:
    for name in joint.between:
        if name not in names:
            raise unknown("mass", name, names)
    if len(set(joint.between)) != 2:
        raise InputError("between must name two different masses")
    if joint.shaft is not None and joint.shaft not in joint.between:
        raise InputError(f"shaft must be one of its ends: {' or '.join(map(repr, joint.between))}")
    positive(ratio=joint.ratio)


def _check_link(link: Link) -> None:
    """Check that the link is rigid, or has a stiffness, or is a shaft of known size."""
    sizes = (link.diameter, link.length, link.material, link.shear_modulus, link.bore or None)
    is_shaft = any(size is not None for size in sizes)
    if link.rigid and (link.stiffness is not None or link.damping or is_shaft):
        raise InputError("a rigid link has no stiffness or damping, and no shaft's sizes")
    if is_shaft:
        _check_shaft(link)
    elif not link.rigid and link.stiffness is None:
        raise InputError(
            "give its stiffness, or rigid = true, or a shaft's diameter, length and material"
        )
    positive(stiffness=link.spring_rate)
    not_negative(damping=link.damping, backlash=link.backlash)
    if not 0.1 <= link.efficiency <= 1:
        raise InputError(
            f'efficiency must be from 0.1 to 1, as in 0.95 or "95 %", not {link.efficiency:g}'
        )
    if link.backlash > 2 * math.pi:
        raise InputError("backlash is an angle, and at most one turn (in Python, radians)")
    if link.rigid and link.backlash:
        raise InputError(
            "backlash needs the link's stiffness, which sets the peak as the teeth meet"
        )


def _check_shaft(link: Link) -> None:
    if link.stiffness is not None:
        raise InputError("give its stiffness or a shaft's sizes, not both")
    positive(diameter=link.diameter, length=link.length, shear_modulus=link.shear_modulus)
    if link.diameter is None or link.length is None or link.modulus is None:
        raise InputError(
            "a shaft needs its diameter, its length, and its material or shear_modulus"
        )
    if not 0 <= link.bore < link.diameter:
        raise InputError("bore must be under the diameter, and not negative")
    if link.modulus < _SOFTEST:
        raise InputError('shear_modulus is under that of rubber; give its unit, as in "81 GPa"')


def _check_clutch(clutch: Clutch, cycle: float | None) -> None:
    _check_friction(clutch, cycle)
    _check_breakaway(clutch.breakaway, "torque", clutch.torque)
    _check_profile("force", clutch.force, cycle)


def _check_friction(friction: Clutch | Brake, cycle: float | None) -> None:
    _check_profile("torque", friction.torque, cycle)
    _check_schedule(friction.ramp, cycle, close=friction.close, open=friction.open)


def _check_breakaway(breakaway: float | None, key: str, sliding: Profile) -> None:
    if breakaway is not None and not 0 < largest(sliding) <= breakaway <= LARGEST:
        raise InputError(f"breakaway is a torque, and needs a {key} above 0 and no greater than it")


def _check_profile(key: str, profile: Profile, cycle: float | None, signed: bool = False) -> None:
    """Check a constant, a table of time or a sine. Only a `signed` one may be negative."""
    check_value = finite if signed else not_negative
    if isinstance(profile, Sine):
        with error_context(key):
            finite(amplitude=profile.amplitude, mean=profile.mean, phase=profile.phase)
            positive(frequency=profile.frequency)
    elif isinstance(profile, Sequence):
        if not profile:
            raise InputError("the table has no rows", key=key)
        times = [time for time, _ in profile]
        if any(later < earlier for earlier, later in pairwise(times)):
            raise InputError("each row is [time, value], and the times must not go back", key=key)
        _check_times(key, times, cycle)
        for _, value in profile:
            check_value(**{key: value})
    else:
        check_value(**{key: profile})


def _check_curve(key: str, rows: Sequence[tuple[float, float]]) -> None:
    for value in (value for row in rows for value in row):
        finite(**{key: value})
    if any(later[0] <= earlier[0] for earlier, later in pairwise(rows)):
        raise InputError("each row is [speed, torque], and the speeds must rise", key=key)


def _check_schedule(ramp: float, cycle: float | None, **switches: Times) -> None:
    not_negative(ramp=ramp)
    for key, times in switches.items():
        _check_times(key, listed(times), cycle)
    steps = sorted((time, key) for key, times in switches.items() for time in listed(times))
    if any(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(steps)):
        raise InputError(f"the times of {' and '.join(switches)} must differ and take turns")


def _check_times(key: str, times: Iterable[float], cycle: float | None) -> None:
    for time in times:
        not_negative(**{f"a time in {key}": time})
        if cycle and time > cycle * (1 + 1e-12):
            raise InputError(f"{time:g} s is past the end of the cycle, {cycle:g} s", key=key)


def _check_rigid_links(tree: Tree, running: bool) -> None:
    """Refuse a rigid link whose two ends cannot turn together."""
    speeds = tree.starting_speeds(running)
    held = [mass.held and not mass.torque_limit for mass in tree.masses]
    for branch in reversed(tree.branches):
        if isinstance(branch.joint, Link) and branch.joint.rigid:
            if tree.disagree(branch, speeds):
                raise InputError(f"{label(branch.joint)} is rigid, but its ends' speeds disagree")
            if held[branch.near] and held[branch.far]:
                raise InputError(f"{label(branch.joint)} joins two held masses rigidly")
            held[branch.near] |= held[branch.far]


def _distinct(what: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if not name.strip():
            raise InputError(f"one of the {what} has an empty name")
        if count > 1:
            raise InputError(f"{count} {what} are named '{name}'")
