"""Reasons to distrust a run's figures, worded as warnings."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..description.items import Link, Mass
from ..description.model import Drive
from ..description.motor import kloss, least_torque
from ..description.tree import Tree
from ..solver.network import Network, source_law
from ..solver.steady import starting_speeds
from .modes import natural_modes
from .results import Motion


def some(names: Sequence[str]) -> str:
    """Quote the first five names for a message, and count the rest."""
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    return ", ".join(f"'{name}'" for name in names[:5]) + more


def run_warnings(network: Network, motion: Motion) -> Iterator[str]:
    """Yield each reason to distrust the figures of a run."""
    drive = network.drive
    if abs(motion.energy.imbalance) > 1e-6:
        yield (
            f"the energy balances only to {abs(motion.energy.imbalance):.1g}, so the results are "
            "no better than that; make the stiffest links rigid"
        )
    yield from odd_start(drive)
    for mass in drive.masses:
        if mass.motor or mass.torque_curve:
            yield from _self_excited(network, motion, mass)
    if any(mass.is_source for mass in drive.masses):
        speeds = zip(drive.masses, motion.masses.values(), strict=True)
        if idle := [m.name for m, s in speeds if s.min_speed == 0 == s.max_speed and not m.held]:
            yield f"{some(idle)} did not start within the {drive.duration:g} s of the run"
    end = drive.duration * (1 - 1e-9)
    if late := [name for name, link in motion.links.items() if link.peak_time >= end]:
        yield f"the torque in {some(late)} is still rising at the end; lengthen the duration"


def odd_start(drive: Drive) -> Iterator[str]:
    """Warn of speeds that do not match at the start, and of a motor with no starting torque."""
    tree = Tree(drive)
    speeds = starting_speeds(drive, tree)
    links = (branch for branch in tree.branches if isinstance(branch.joint, Link))
    if shocked := [branch.joint.name for branch in links if tree.disagree(branch, speeds)]:
        yield (
            f"the speeds at the ends of {some(shocked)} do not match at the start, which is a "
            "shock; for a drive that is already turning, give one speed and set running = true"
        )
    for mass, speed in zip(tree.masses, speeds, strict=True):
        if mass.motor and mass.motor.starter.method == "inverter":
            continue  # it keeps the motor on the running side of its curve
        if mass.motor and least_torque(mass.motor) is None and speed < mass.motor.speed / 2:
            ratio = kloss(mass.motor, 1.0) / mass.motor.rated_torque
            yield (
                f"Kloss's formula starts the motor of '{mass.name}' with {ratio:.2g} times its "
                "rated torque; a cage motor usually gives about 2, so give its starting ratio"
            )


def _torques(mass: Mass, speeds: Sequence[float]) -> list[float]:
    law = source_law(mass, None)
    assert law
    return [law.segment(0.0, speed).at(0.0, speed) for speed in speeds]


def _self_excited(network: Network, motion: Motion, mass: Mass) -> Iterator[str]:
    """Warn if the source's torque feeds the ringing of a link during the run-up.

    A torque that rises with speed acts as negative damping.
    """
    seen = motion.masses[mass.name]
    speeds = np.linspace(seen.min_speed, seen.max_speed + 1e-6, 200)
    slope = float((np.diff(_torques(mass, speeds.tolist())) / np.diff(speeds)).max())
    start_ends = max(
        math.inf if m.time_to_speed is None else m.time_to_speed for m in motion.masses.values()
    )
    excited = []
    for mode in natural_modes(network.drive) if slope > 0 else ():
        shape = np.array(list(mode.shape.values()))
        damping = network.damping @ (network.twist @ shape) ** 2 + network.viscous @ shape**2
        link = motion.links[mode.link]
        cycles = link.peak_time * mode.frequency / (2 * math.pi)
        if (
            slope * mode.shape[mass.name] ** 2 > damping
            and cycles > 3
            and link.peak_time <= start_ends
        ):
            excited.append(mode.link)
    if excited:
        yield (
            f"the torque of '{mass.name}' rises with speed and feeds the ringing of "
            f"{some(list(dict.fromkeys(excited)))}, so the peak may be far too high; give the "
            "link's real damping"
        )
