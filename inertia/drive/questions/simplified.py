"""Simplified copies of a drive: left switched on, with rigid links, or with mean loads.

They are quick to simulate for a long time. So they can show whether a drive starts or stops, even
if the user's own run ends too soon.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..description import laws
from ..description.items import Blows, Brake, Clutch, Link, Mass, Profile, Sine, Times
from ..description.laws import listed
from ..description.model import Drive
from ..description.tree import Tree

FOREVER = 1e14  # s; this is just under the longest time that a drive's checks accept


def first_on(on: Times, off: Times) -> float:
    """Return the time at which a schedule first has its item on."""
    first = min(listed(on), default=math.inf)
    return first if first < min(listed(off), default=math.inf) else 0.0


def switched_off(drive: Drive) -> float:
    """Return the time at which the first source goes off again, or a clutch opens."""
    root = drive.masses[Tree(drive).root]
    times = [*listed(root.off), *(time for c in drive.clutches for time in listed(c.open))]
    return min((time for time in times if time > 0), default=math.inf)


def left_on(drive: Drive) -> Drive:
    """Return the drive's first start, with no cycle and no switching-off or braking after it.

    Loads stay as they are at the switching-off. Those that repeat with a cycle are at their mean.
    """
    end = switched_off(drive)

    def load(given: Profile, signed: bool = False) -> Profile:
        if not isinstance(given, Sequence):
            return given
        rows = _until(given, end)
        return laws.mean(rows, min(end, drive.cycle), signed) if drive.cycle else rows

    def mass(given: Mass, inertia: float) -> Mass:
        """Return the mass as it is in the first start, with a brake only if that begins on."""
        brake = given.brake
        blows = given.blows
        if brake and not first_on(brake.close, brake.open):
            released = min(listed(brake.open), default=None)
            brake = Brake(load(brake.torque), open=() if released is None else released)
        else:
            brake = None
        resistance = load(given.resistance)
        return replace(
            given,
            inertia=inertia,
            final_inertia=None,
            inertia_by_cycle=(),
            torque=given.torque and _full(given.torque),
            on=first_on(given.on, given.off) or (),
            off=(),
            resistance=resistance,
            breakaway=given.breakaway if laws.largest(resistance) else None,
            load=load(given.load, signed=True),
            blows=blows if blows and blows.start < end else None,
            brake=brake,
        )

    def clutch(given: Clutch) -> Clutch:
        close = first_on(given.close, given.open) or ()
        return replace(
            given, torque=_full(given.torque), force=_full(given.force), close=close, open=()
        )

    masses = list(map(mass, drive.masses, drive.inertias()))
    return replace(drive, masses=masses, clutches=list(map(clutch, drive.clutches)), cycle=None)


def rigid(drive: Drive) -> Drive:
    """Return the drive with every link rigid.

    Masses that are so joined take the speed of the one nearest to the source.
    """
    tree = Tree(drive)
    speeds = tree.starting_speeds(drive.running)
    known = not drive.running or any(mass.speed is not None for mass in drive.masses)
    for branch in tree.branches:
        if isinstance(branch.joint, Link):
            step = tree.gearing[branch.far] / tree.gearing[branch.near]
            speeds[branch.far] = speeds[branch.near] * step
    masses = [
        replace(m, speed=w if known else None) for m, w in zip(drive.masses, speeds, strict=True)
    ]
    links = [
        Link(k.name, k.between, ratio=k.ratio, shaft=k.shaft, rigid=True, efficiency=k.efficiency)
        for k in drive.links
    ]
    return replace(drive, masses=masses, links=links)


def smooth(drive: Drive) -> Drive:
    """Return the drive with its blows and sines replaced by their means."""

    def level(given: Profile, signed: bool = False) -> Profile:
        return laws.mean(given, 1.0, signed) if isinstance(given, Sine) else given

    def spread(blows: Blows) -> Blows:
        lasting = min(blows.period * (blows.count or math.inf), FOREVER)
        return Blows(blows.mean, lasting, lasting, blows.start, 1, "rectangle")

    masses = [
        replace(m, blows=m.blows and spread(m.blows)) for m in with_loads(drive, level).masses
    ]
    clutches = [replace(c, torque=level(c.torque), force=level(c.force)) for c in drive.clutches]
    return replace(drive, masses=masses, clutches=clutches)


def with_loads(drive: Drive, change: Callable[[Profile, bool], Profile]) -> Drive:
    """Return the drive with `change` applied to each resistance, load and brake.

    `change` takes each load's profile, and whether that may be negative.
    """

    def mass(given: Mass) -> Mass:
        resistance = change(given.resistance, False)
        brake = given.brake
        return replace(
            given,
            resistance=resistance,
            breakaway=given.breakaway if laws.largest(resistance) else None,
            load=change(given.load, True),
            brake=brake and replace(brake, torque=change(brake.torque, False)),
        )

    return replace(drive, masses=list(map(mass, drive.masses)))


def last_change(drive: Drive) -> float:
    """Return the time at which the schedules, tables, starters and counted blows have ended.

    The drive must be one that `left_on` has made.
    """
    times = [0.0]
    profiles = []
    for mass in drive.masses:
        starting = mass.motor.starter.setting("time") if mass.motor else 0.0
        times.append(max(listed(mass.on), default=0.0) + mass.ramp + 2 * starting)  # from reverse
        profiles += [mass.torque or 0.0, mass.resistance, mass.load]
        if mass.blows:
            lasting = mass.blows.period * (mass.blows.count or 0)
            times.append(mass.blows.start + (lasting if lasting < FOREVER else 0.0))
        if mass.brake:
            times += listed(mass.brake.open)
            profiles.append(mass.brake.torque)
    for clutch in drive.clutches:
        times.append(max(listed(clutch.close), default=0.0) + clutch.ramp)
        profiles += [clutch.torque, clutch.force]
    return max(times + [rows[-1][0] for rows in profiles if isinstance(rows, Sequence)])


def _full(given: Profile) -> Profile:
    """Cut a table off at its largest value, so that it stays there."""
    if not isinstance(given, Sequence):
        return given
    return given[: 1 + max(range(len(given)), key=lambda row: abs(given[row][1]))]


def _until(rows: Sequence[tuple[float, float]], end: float) -> Sequence[tuple[float, float]]:
    """Cut a table off at the time `end`, with the value that it has just before."""
    if rows[-1][0] < end:
        return rows
    value = laws.profile(rows, None).segment(end * (1 - 1e-12), 0.0).at(end, 0.0)
    return [*(row for row in rows if row[0] < end), (end, value)]
