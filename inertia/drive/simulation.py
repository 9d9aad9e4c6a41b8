"""Running a drive within a bounded amount of work."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import InputError
from . import events, summary
from .model import Drive, Link
from .network import Network, source_law
from .record import Record, gathered
from .results import Motion
from .run import Budget, Run, Status, TooLong
from .steady import running_speed, static_torques

UP_TO_SPEED = 0.95
BUDGET = 20.0  # seconds of a nominal computer
# Shares of critical damping to try in turn, for links down to this share of the fastest's rate.
_RESCUES = ((0.001, 0.03), (0.02, 0.0))


def simulate(drive: Drive) -> Motion:
    """Follow the drive for its duration.

    A link that would ring or chatter for longer than can be followed is given a little damping,
    which the result names in `added_damping` and in a warning. If that is not enough, the drive is
    refused.
    """
    attempts = [(drive, 0.0), *_damped(drive)]
    statuses: list[Status] = []
    spent = 0.0
    for number, (attempt, share) in enumerate(attempts, 1):
        budget = Budget(BUDGET, BUDGET / (4 if number == len(attempts) else 12))
        statuses = []
        try:
            motion = _motion(Network(attempt), budget, statuses)
        except TooLong:
            spent += budget.spent
            continue
        pairs = zip(attempt.links, drive.links, strict=True)
        added = {new.name: new.damping - old.damping for new, old in pairs if new is not old}
        warnings = (*_damping_warning(added, share), *motion.warnings)
        return replace(motion, added_damping=added, warnings=warnings, effort=spent + budget.spent)
    raise _refusal(drive, statuses)


def _motion(network: Network, budget: Budget, statuses: list[Status]) -> Motion:
    drive, tree = network.drive, network.tree
    speed = running_speed(drive, tree)
    running = None if speed is None else speed * network.gearing
    run, record = (
        Run(network, budget),
        Record(network, None if running is None else UP_TO_SPEED * running),
    )
    for batch in gathered(run, statuses):
        record.add(batch)
    if not np.abs(run.state).max() < 1e100:
        raise InputError("the speeds grow without bound; check the torques, inertias and units")
    kept = events.lasting(statuses, drive.duration)
    found = events.events(network, kept)
    stages = events.stages(network, kept, found)
    fastest = [record.extremes.peak(mass)[0] for mass in range(network.size)]
    static = static_torques(tree, fastest if running is None else running.tolist())
    motion = Motion(
        drive,
        {k.name: summary.link_load(network, record, k, static[k.name]) for k in drive.links},
        {c.name: summary.clutch_duty(network, record, c, stages) for c in drive.clutches},
        summary.mass_motions(run, record, running, found, stages[-1]),
        tuple(found),
        tuple(stages),
        summary.energy(run, record),
        summary.cycles(network, record),
        added_damping={},
        warnings=(),
        effort=budget.spent,
    )
    return replace(motion, warnings=tuple(_doubts(network, motion)))


def _doubts(network: Network, motion: Motion) -> Iterator[str]:
    drive, tree = network.drive, network.tree
    if abs(motion.energy.imbalance) > 1e-6:
        yield (
            f"the energy balances only to {abs(motion.energy.imbalance):.1g}, so the results are "
            "no better than that; make the stiffest links rigid"
        )
    speeds = tree.starting_speeds(drive.running)
    for branch in tree.branches:
        if isinstance(branch.joint, Link) and tree.disagree(branch, speeds):
            yield (
                f"the ends of link '{branch.joint.name}' start at speeds that do not match its "
                "ratio, which is a shock; for a drive that is already turning, give one mass its "
                "speed and set running = true"
            )
    for mass in drive.masses:
        motor = mass.motor
        if (
            motor
            and motor.starting is None
            and abs(speeds[tree.index[mass.name]]) < motor.speed / 2
        ):
            law = source_law(replace(mass, torque_limit=None), None)
            assert law
            ratio = law.piece(0.0, 0.0).at(0.0, 0.0) / motor.rated_torque
            yield (
                f"Kloss's formula starts the motor of '{mass.name}' with {ratio:.2g} times its "
                "rated torque; a cage motor usually gives about 2, so give its `starting` ratio"
            )
    if any(mass.is_source for mass in drive.masses):
        idle = [n for n, m in motion.masses.items() if m.min_speed == 0 == m.max_speed]
        idle = [f"'{name}'" for name in idle if not drive.masses[tree.index[name]].held]
        if idle:
            yield f"{_some(idle)} did not start within the {drive.duration:g} s of the run"
    late = [
        n
        for n, k in motion.links.items()
        if k.peak_torque and k.peak_time >= drive.duration * (1 - 1e-9)
    ]
    if late:
        names = _some([f"'{name}'" for name in late])
        yield f"the torque in {names} is still rising at the end; lengthen the duration"


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _rates(drive: Drive) -> dict[str, float]:
    """Each elastic link's natural frequency with only its own two masses."""
    network = Network(drive)
    squares = network.stiffness * (network.twist**2 @ (1 / np.array(drive.inertias())))
    return {k.name: math.sqrt(square) for k, square in zip(network.springs, squares, strict=True)}


def _damped(drive: Drive) -> Iterator[tuple[Drive, float]]:
    rates = _rates(drive)
    for share, reach in _RESCUES:
        least = max(reach * max(rates.values(), default=0.0), 1e4 / drive.duration)
        links = []
        for link in drive.links:
            rate = rates.get(link.name, 0.0)
            damping = 2 * share * link.stiffness / rate if link.stiffness and rate >= least else 0.0
            links.append(replace(link, damping=damping) if damping > link.damping else link)
        if links != list(drive.links):
            yield replace(drive, links=links), share


def _damping_warning(added: dict[str, float], share: float) -> Iterator[str]:
    if added:
        yield (
            f"the ringing of {_some([repr(name) for name in added])} is too fast to follow for so "
            f"long, so it was given {100 * share:g} % of critical damping; first peaks are about "
            f"{100 * share * math.pi / 2:.1g} % lower for it, and later ones lose that ringing. "
            "Give the real damping, make the link rigid, or shorten the duration"
        )


def _refusal(drive: Drive, statuses: list[Status]) -> InputError:
    reached = statuses[-1].time if statuses else 0.0
    found = Counter(
        event.name for event in events.events(Network(drive), statuses) if event.time <= reached
    )
    rates = _rates(drive)
    if found and max(found.values()) > len(statuses) / 10 > 10:
        name, count = found.most_common(1)[0]
        cause = f"'{name}' changes state {count} times in the first {reached:.3g} s"
    elif len(statuses) > 1000:
        cause = f"its torques change course {len(statuses)} times in the first {reached:.3g} s"
    elif rates and max(rates.values()) * drive.duration > 1e4:
        name = max(rates, key=lambda name: rates[name])
        cause = f"link '{name}' rings at {rates[name]:.3g} rad/s, and could be made rigid"
    else:
        cause = "its torques vary too fast"
    return InputError(
        f"following this drive for {drive.duration:g} s would take too long: {cause}; "
        "shorten the duration"
    )
