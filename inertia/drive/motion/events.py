"""Turn the solver's statuses into a list of events, and of the stages between them.

A status says which masses rest and which contacts slide, from one time on.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..description.items import Times
from ..description.laws import listed
from ..description.model import Drive
from ..solver.network import Network
from ..solver.run import DriveStatus
from .results import Event, Kind, Stage


def lasting(statuses: list[DriveStatus], duration: float, instant: float) -> list[DriveStatus]:
    """Return the statuses that last longer than an `instant`.

    Events that happen together are found a tolerance apart, which leaves such short statuses.
    """
    ends = [*(status.time for status in statuses[1:]), duration]
    pairs = zip(statuses, ends, strict=True)
    return [s for s, end in pairs if end - s.time > instant] or statuses[-1:]


def events(network: Network, statuses: list[DriveStatus]) -> list[Event]:
    """List each change between one status and the next, and each switching, in order of time."""
    masses = network.drive.masses
    found = list(_switchings(network.drive))
    for before, after in pairwise(statuses):
        changes: list[tuple[str, Kind]] = [
            (masses[mass].name, "stop" if after.resting[mass] else "start")
            for mass in (before.resting != after.resting).nonzero()[0]
        ]
        changed = (before.sliding != after.sliding) | (before.closed != after.closed)
        for index in changed.nonzero()[0]:
            contact = network.contacts[index]
            sliding = after.sliding[index]
            if contact.role == "clutch":
                closed: Kind = "slip" if sliding else "lock"
                changes.append((contact.name, closed if after.closed[index] else "open"))
            elif contact.role == "source":
                # A controller that is switched on below its speed has not yielded.
                just_switched_on = sliding and not before.closed[index]
                if after.closed[index] and not just_switched_on:
                    changes.append((contact.name, "yield" if sliding else "hold"))
            elif sliding * before.sliding[index] < 0:
                changes.append((contact.name, "reverse"))
        found += [Event(after.time, name, kind) for name, kind in dict.fromkeys(changes)]
    return sorted(found, key=lambda event: event.time)


def repeated(times: Times, drive: Drive) -> list[float]:
    """Return the scheduled times, repeated in every cycle of the run."""
    every = (t + n * (drive.cycle or 0.0) for t in listed(times) for n in range(drive.cycles))
    return [time for time in every if 0 < time < drive.duration]


def _switchings(drive: Drive) -> Iterator[Event]:
    """Yield an event for each time that a source is switched on or off."""
    for mass in drive.masses:
        steps: list[tuple[float, Kind]] = [(time, "on") for time in listed(mass.on)]
        steps += [(time, "off") for time in listed(mass.off)]
        steps.sort()
        # After an odd number of steps, the source must switch back at the end of each cycle.
        if drive.cycle and len(steps) % 2 and steps[0][0] and steps[-1][0] < drive.cycle:
            steps.append((drive.cycle, "on" if steps[0][1] == "off" else "off"))
        for step, kind in steps:
            yield from (Event(time, mass.name, kind) for time in repeated(step, drive))


def stages(
    network: Network, statuses: list[DriveStatus], found: list[Event], instant: float
) -> list[Stage]:
    """Cut the run at its events, and say what rests, slips and is locked in each stage."""
    duration = network.drive.duration
    edges = [0.0]
    for event in found:
        if event.time - edges[-1] > instant:
            edges.append(event.time)
    times = [status.time for status in statuses]
    current = np.searchsorted(times, np.array(edges) + instant, "right") - 1
    masses = [mass.name for mass in network.drive.masses]
    clutches = [(i, c.name) for i, c in enumerate(network.contacts) if c.role == "clutch"]
    told = []
    for (start, end), index in zip(pairwise([*edges, duration]), current.tolist(), strict=True):
        status = statuses[max(index, 0)]
        resting = tuple(masses[mass] for mass in status.resting.nonzero()[0].tolist())
        slipping = tuple(name for i, name in clutches if status.sliding[i])
        locked = tuple(name for i, name in clutches if status.closed[i] and not status.sliding[i])
        told.append(Stage(start, end, resting, slipping, locked))
    return told
