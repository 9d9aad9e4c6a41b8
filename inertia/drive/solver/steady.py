"""The drive in steady running, as one rigid body: its speed, and the load on each link."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ..description.items import Mass, Profile, Sine
from ..description.laws import Law, listed
from ..description.model import Drive
from ..description.tree import Tree
from .network import source_law
from .steps import Array


def steady_load(mass: Mass, speed: float, signed: bool = False) -> float:
    """Return the mass's load at `speed`: a table at its largest, sines and blows at their mean.

    A `load` that pulls forwards counts as negative only if `signed`.
    """
    speed = abs(speed)
    pull = _level(mass.load)
    load = abs(_level(mass.resistance)) + (pull if signed else abs(pull)) + mass.viscous * speed
    if mass.fan:
        load += mass.fan.torque * (speed / mass.fan.speed) ** 2
    if mass.load_curve:
        load += float(np.interp(speed, *np.transpose(mass.load_curve)))
    return load + (mass.blows.mean if mass.blows else 0.0)


def _level(given: Profile) -> float:
    """Return one value for a profile: a table's largest, or a sine's mean."""
    if isinstance(given, Sequence):
        return max((value for _, value in given), key=abs)
    return given.mean if isinstance(given, Sine) else given


def demand(tree: Tree, speed: float, supplied: Sequence[float] = ()) -> float:
    """Return the torque that the steady loads need at the root, less any that is `supplied`."""
    loads = [
        steady_load(m, speed * g, True) * g for m, g in zip(tree.masses, tree.gearing, strict=True)
    ]
    for mass, torque in enumerate(supplied):
        loads[mass] -= torque * tree.gearing[mass]
    return tree.carried(loads)[1]


def torques_by_speed(tree: Tree, speeds: Array) -> tuple[Array, Array]:
    """Return what the source gives and what the rest of the drive needs, at these root speeds."""
    given = [source_law(m, None) if m.motor or m.torque_curve else None for m in tree.masses]
    gives, needs = np.empty((2, len(speeds)))
    for row, speed in enumerate(speeds.tolist()):
        supplied = _supplied(given, tree, speed)
        gives[row] = supplied[tree.root]
        supplied[tree.root] = 0.0
        needs[row] = demand(tree, speed, supplied) if speed >= 0 else np.nan
    return gives, needs


def _supplied(given: Sequence[Law | None], tree: Tree, speed: float) -> list[float]:
    """Return the torque of each mass's source when the root turns at this speed."""
    pairs = zip(given, (speed * gearing for gearing in tree.gearing), strict=True)
    return [law.segment(0.0, w).at(0.0, w) if law else 0.0 for law, w in pairs]


def holding_torque(tree: Tree) -> float:
    """Return the torque at the root that sets the whole drive going forwards from rest."""
    loads = [steady_load(mass, 0.0, True) for mass in tree.masses]
    for index, mass in enumerate(tree.masses):
        if mass.breakaway:
            loads[index] += mass.breakaway - _level(mass.resistance)
        if mass.brake and not listed(mass.brake.open):  # This brake is never released.
            loads[index] += _level(mass.brake.torque)
    return tree.carried([load * g for load, g in zip(loads, tree.gearing, strict=True)])[1]


def running_speed(drive: Drive, tree: Tree) -> float | None:
    """Return the speed of the tree's root in steady running, if there is such a speed."""
    source = drive.masses[tree.root]
    if drive.speed:
        return drive.speed / tree.gearing[tree.reference]
    if source.held or source.target_speed is not None:
        return (source.speed if source.held else source.target_speed) or None
    return _balance(drive, tree) or (source.motor.speed if source.motor else None)


def starting_speeds(drive: Drive, tree: Tree) -> list[float]:
    """Return each mass's speed at time zero. A running drive with none given has its own."""
    if not drive.running or any(mass.speed is not None for mass in drive.masses):
        return tree.starting_speeds(drive.running)
    speed = running_speed(drive, tree)
    if speed is None:
        raise InputError("running = true needs a speed, as this drive settles at none of its own")
    return [speed * gearing for gearing in tree.gearing]


def _balance(drive: Drive, tree: Tree) -> float | None:
    """Return the speed at which the loads take all that the sources give, or None if there is none.

    It first finds a speed with torque to spare, then a higher one without, and bisects between
    them.
    """
    sources = [
        (mass, g) for mass, g in zip(drive.masses, tree.gearing, strict=True) if mass.is_source
    ]
    motor = drive.masses[tree.root].motor
    by_speed = motor or any(
        m.viscous or m.fan or m.load_curve or m.torque_curve for m in drive.masses
    )
    if not by_speed or any(
        m.held or m.target_speed is not None or isinstance(m.torque, Sine | Sequence)
        for m, _ in sources
    ):
        return None
    given = [source_law(mass, None) for mass in drive.masses]

    def surplus(speed: float) -> float:
        return -demand(tree, speed, _supplied(given, tree, speed))

    # A motor runs just under its field's speed, even if it could not have started from rest.
    # So does one that is given by its curve, beyond any dip in that.
    rows = drive.masses[tree.root].torque_curve
    top = max(rows[-1][0], 0.0) if rows else 0.0
    if motor:
        top = motor.field_speed
    trials = np.linspace(top, 0.0, 200).tolist() if top else [0.0]
    low = next((speed for speed in trials if surplus(speed) > 0), None)
    if low is None:
        return None
    # Short steps at first, so as not to pass over the narrow peak of a motor that brakes.
    high = low + 1e-2
    step = 1e-2
    while surplus(high) > 0:
        low = high
        high = low + step
        step = min(1.5 * step, 0.2 * low + 1e-2)
        if high > 1e6:
            return None
    for _ in range(45):
        middle = (low + high) / 2
        if surplus(middle) > 0:
            low = middle
        else:
            high = middle
    return high


def static_torques(tree: Tree, speeds: Sequence[float]) -> dict[str, float]:
    """Return the sum of the steady loads beyond each joint, as a torque at its own shaft."""
    masses = zip(tree.masses, speeds, tree.gearing, strict=True)
    beyond, _ = tree.carried([steady_load(mass, speed) * gear for mass, speed, gear in masses])
    joints = (branch.joint for branch in tree.branches)
    return {joint.name: beyond[joint.name] / tree.gearing[tree.shaft(joint)] for joint in joints}
