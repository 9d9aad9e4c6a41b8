"""Running a drive within a bounded amount of work."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..description.model import Drive
from ..solver.effort import Budget, TooLong
from ..solver.network import Network
from ..solver.record import Recorder, gathered
from ..solver.run import DriveStatus, Run
from ..solver.steady import running_speed, static_torques
from ..solver.threads import one_thread
from . import events, summary
from .results import Motion
from .warnings import run_warnings, some

UP_TO_SPEED = 0.95  # A start ends at this share of the running speed.
# If a run takes too long, it is tried again with more damping. Each pair gives a share of critical
# damping, and the slowest link that gets it, as a share of the fastest link's frequency.
_RESCUES = ((0.001, 0.03), (0.02, 0.0))
# The three arguments of `Budget`, as shares of the effort. The last attempt may spend the most.
_EARLIER_ATTEMPT = (0.5, 0.03, 0.5)
_LAST_ATTEMPT = (1.0, 0.2, 10.0)


def simulate(drive: Drive) -> Motion:
    """Follow the drive for its duration.

    A link that would ring or chatter for longer than `drive.effort` allows gets a little damping,
    which the result names in `added_damping` and in a warning.

    Args:
        drive: With all its figures in SI.

    Raises:
        InputError: If it has no duration, or would take too long even with that damping.

    Example:
        >>> from gyradius.inertia.drive import Drive, Link, Mass
        >>> masses = [Mass("motor", 0.01, torque=10), Mass("rotor", 0.03, resistance=2)]
        >>> drive = Drive(masses, [Link("belt", ("motor", "rotor"), 1000)], duration=0.1)
        >>> round(simulate(drive).links["belt"].peak_torque, 3)
        15.937
    """
    if not drive.duration:
        raise InputError("give the duration for which to follow the drive")
    attempts = [(drive, 0.0), *_damped(drive)]
    statuses: list[DriveStatus] = []
    spent = 0.0
    for number, (attempt, share) in enumerate(attempts, 1):
        shares = _LAST_ATTEMPT if number == len(attempts) else _EARLIER_ATTEMPT
        budget = Budget(*(share * drive.effort for share in shares))
        statuses = []
        try:
            with one_thread(len(drive.masses)):
                motion = _motion(Network(attempt), budget, statuses)
        except TooLong:
            spent += budget.spent
            continue
        pairs = zip(attempt.links, drive.links, strict=True)
        added = {new.name: new.damping - old.damping for new, old in pairs if new is not old}
        warnings = (*_damping_warning(added, share), *motion.warnings)
        return replace(motion, added_damping=added, warnings=warnings, effort=spent + budget.spent)
    raise _refusal(drive, statuses)


def _motion(network: Network, budget: Budget, statuses: list[DriveStatus]) -> Motion:
    """Run the network once, and gather the results. The run's `statuses` are filled in."""
    drive = network.drive
    tree = network.tree
    speed = running_speed(drive, tree)
    running = None if speed is None else speed * network.gearing
    run = Run(network, budget)
    record = Recorder(network, None if running is None else UP_TO_SPEED * running)
    for batch in gathered(run, statuses):
        budget.spent += record.add(batch)
    if not np.abs(run.state).max() < 1e100:
        raise InputError("the speeds grow without bound; check the torques, inertias and units")
    kept = events.lasting(statuses, drive.duration, run.instant)
    found = events.events(network, kept)
    stages = events.stages(network, kept, found, run.instant)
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
        snapshots=tuple(run.snapshots),
    )
    return replace(motion, warnings=tuple(run_warnings(network, motion)))


def _link_frequencies(drive: Drive) -> dict[str, float]:
    """Return each elastic link's natural frequency with only its own two masses."""
    network = Network(drive)
    squares = network.stiffness * (network.twist**2 @ (1 / np.array(drive.inertias())))
    return {k.name: math.sqrt(square) for k, square in zip(network.springs, squares, strict=True)}


def _damped(drive: Drive) -> Iterator[tuple[Drive, float]]:
    """Yield the drive with more and more damping in its fastest links, and that damping's share."""
    rates = _link_frequencies(drive)
    for share, reach in _RESCUES:
        least = max(reach * max(rates.values(), default=0.0), 1e4 / drive.duration)
        links = []
        for link in drive.links:
            rate = rates.get(link.name, 0.0)
            stiffness = link.spring_rate
            damping = 2 * share * stiffness / rate if stiffness and rate >= least else 0.0
            links.append(replace(link, damping=damping) if damping > link.damping else link)
        if links != list(drive.links):
            yield replace(drive, links=links), share


def _damping_warning(added: dict[str, float], share: float) -> Iterator[str]:
    if added:
        yield (
            f"the ringing of {some(list(added))} is too fast to follow for so "
            f"long, so it was given {100 * share:g} % of critical damping, which lowers a first "
            f"peak by about {100 * share * math.pi / 2:.1g} % and later ones by more; give the "
            "real damping, make the link rigid, shorten the duration or allow more effort"
        )


def _refusal(drive: Drive, statuses: list[DriveStatus]) -> InputError:
    """Make the error for a run that takes too long, with its likeliest cause."""
    reached = statuses[-1].time if statuses else 0.0
    found = Counter(
        event.name for event in events.events(Network(drive), statuses) if event.time <= reached
    )
    rates = _link_frequencies(drive)
    if found and max(found.values()) > len(statuses) / 10 > 10:
        name, count = found.most_common(1)[0]
        cause = f"'{name}' changes state {count} times in the first {reached:.3g} s"
    elif len(statuses) > 1000:
        cause = f"its torques change course {len(statuses)} times in the first {reached:.3g} s"
    elif rates and max(rates.values()) * drive.duration > 1e4:
        name = max(rates, key=lambda name: rates[name])
        cause = f"link '{name}' rings at {rates[name]:.3g} rad/s, and could be made rigid"
    elif len(drive.masses) > 50:
        cause = f"it has {len(drive.masses)} masses"
    else:
        cause = "its torques vary too fast"
    return InputError(
        f"following this drive for {drive.duration:g} s would take too long: {cause}; "
        f"shorten the duration, or allow more effort than {drive.effort:g} s"
    )
