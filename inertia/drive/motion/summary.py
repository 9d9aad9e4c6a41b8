"""A finished run's record, turned into results by name."""

from collections.abc import Sequence

import numpy as np

from ..description.items import Clutch, Link
from ..solver.gears import spring_torques
from ..solver.network import Network
from ..solver.record import Recorder
from ..solver.run import Run
from ..solver.steps import Array
from .events import repeated
from .results import ClutchDuty, Cycle, Energy, Event, LinkLoad, MassMotion, Stage


def link_load(network: Network, record: Recorder, link: Link, static: float) -> LinkLoad:
    """Return a link's peak torque, at its own shaft and at both its ends."""
    tree = network.tree
    column = network.column[link.name]
    peak, time = record.extremes.peak(column)
    own = tree.gearing[tree.shaft(link)]
    ends = {name: peak * (own / tree.gearing[tree.index[name]]) for name in link.between}
    if link.name in network.mesh_column:
        other = next(name for name in link.between if tree.index[name] != tree.shaft(link))
        ends[other] = record.extremes.peak(network.mesh_column[link.name])[0]
    section_modulus = None
    if link.polar_moment and link.diameter:
        section_modulus = 2 * link.polar_moment / link.diameter
    return LinkLoad(
        link.shaft or link.between[1],
        peak,
        time,
        *record.extremes.range(column),
        static,
        peak / static if static else None,
        ends,
        peak / section_modulus if section_modulus else None,
    )


def clutch_duty(
    network: Network, record: Recorder, clutch: Clutch, stages: Sequence[Stage]
) -> ClutchDuty:
    column = network.column[clutch.name]
    slip_time = sum((s.end - s.start for s in stages if clutch.name in s.slipping), 0.0)
    return ClutchDuty(
        heat=max(0.0, float(record.taken[:, column].sum())) if slip_time else 0.0,
        slip_time=slip_time,
        lock_time=next((stage.start for stage in stages if clutch.name in stage.locked), None),
        peak_torque=record.extremes.peak(column)[0],
    )


def mass_motions(
    run: Run, record: Recorder, running: Array | None, events: Sequence[Event], last: Stage
) -> dict[str, MassMotion]:
    """Return each mass's speeds and times, by its name."""
    network = run.network
    drive = run.network.drive
    stops = {event.name: event.time for event in events if event.kind == "stop"}
    causes = [0.0, *(event.time for event in events if event.kind in ("off", "open"))]
    causes += [time for m in drive.masses if m.brake for time in repeated(m.brake.close, drive)]
    taken = record.taken.sum(axis=0)[network.frictions].tolist()
    brakes = {
        c.name: max(0.0, taken[i]) for i, c in enumerate(network.contacts) if c.role == "brake"
    }
    motions = {}
    for index, mass in enumerate(drive.masses):
        stop = stops.get(mass.name) if mass.name in last.resting else None
        source = network.source_column.get(index)
        motions[mass.name] = MassMotion(
            float(run.first_inertia[index]),
            float(run.state[index]),
            *record.extremes.range(index),
            running_speed=None if running is None else float(running[index]),
            time_to_speed=record.arrivals.get(index),
            time_to_rest=None if stop is None else _time_to_rest(causes, stop, events),
            speed_fluctuation=_fluctuation(record, index),
            peak_source_torque=None if source is None else record.extremes.peak(source)[0],
            brake_heat=brakes.get(mass.name),
            start_heat=record.start_heat.get(index) if record.arrival else None,
        )
    return motions


def _time_to_rest(causes: list[float], stop: float, events: Sequence[Event]) -> float:
    """Return the time until `stop` from its first cause since the drive was last set going.

    `causes` are the times at which a source went off, a clutch opened or a brake closed.
    """
    begun = max((e.time for e in events if e.kind == "on" and e.time < stop), default=0.0)
    state: dict[str, str] = {}
    for event in events:  # a clutch that closes sets it going too; one that breaks away does not
        if event.time < stop and event.kind in ("slip", "lock", "open"):
            if state.get(event.name) == "open":
                begun = max(begun, event.time)
            state[event.name] = event.kind
    return stop - min((time for time in causes if begun < time < stop), default=begun)


def _fluctuation(record: Recorder, mass: int) -> float | None:
    """Return (max − min) / mean of the mass's speed over the last period of the blows."""
    if record.last_blow is None:
        return None
    lowest, highest = record.last_blow.range(mass)
    return 2 * (highest - lowest) / abs(highest + lowest) if lowest * highest > 0 else None


def _roles(network: Network) -> list[str]:
    """Name what takes the energy in each column of the record."""
    roles: list[str] = ["viscous"] * network.size + ["damping"] * len(network.springs)
    roles += [c.role for c in network.contacts] + [a.role for a in network.actions]
    return roles + ["damping"] * len(network.loose) + ["rigid"] * len(network.meshes)


def energy(run: Run, record: Recorder) -> Energy:
    """Work out each term of the run's energy, and how closely they balance."""
    network = run.network
    losses = dict.fromkeys(
        ("resistance", "load", "blows", "viscous", "damping", "gears", "clutch", "brake"), 0.0
    )
    supplied = 0.0
    for role, taken in zip(_roles(network), record.taken.sum(axis=0).tolist(), strict=True):
        if role == "source":
            supplied -= taken
        elif role != "rigid":
            losses[role] += taken
    losses["unwound"] = float(run.carried_off)

    def stored(state: Array, inertia: Array) -> tuple[float, float]:
        """Return the kinetic and the elastic energy."""
        kinetic = inertia @ state[network.speeds] ** 2
        elastic = (spring_torques(network, state) ** 2 / network.stiffness).sum()
        return float(kinetic) / 2, float(elastic) / 2

    before = stored(run.first_state, run.first_inertia)
    after = stored(run.state, run.inertia)
    kinetic = after[0] - before[0]
    elastic = after[1] - before[1]
    handled = max(record.exchanged / 2, sum(before), sum(after))
    left = supplied - kinetic - elastic - sum(losses.values())
    return Energy(supplied, kinetic, elastic, losses, left / handled if handled else 0.0)


def cycles(network: Network, record: Recorder) -> tuple[Cycle, ...]:
    """Return the energy supplied in each cycle, and the heat that it left in the clutches."""
    period = network.drive.cycle
    if not period:
        return ()
    roles = np.array(_roles(network))
    supplied, heat = (record.taken @ (roles == role) for role in ("source", "clutch"))
    pairs = enumerate(zip(supplied.tolist(), heat.tolist(), strict=True))
    return tuple(Cycle(n * period, 0.0 - taken, max(0.0, hot)) for n, (taken, hot) in pairs)
