"""The drive simulation against SciPy's solve_ivp with events, at the same accuracy in the peaks."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the same single core for both

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp
from timing import best_time, report

from gyradius.inertia.drive import Drive, Link, Mass, simulate

ACCURACY = 1e-6
KNITTING = Drive(
    [
        Mass("motor", 0.023, torque=48.6),
        Mass("gears", 0.015),
        Mass("take-up", 0.026, resistance=4.4),
        Mass("knitting", 0.021, resistance=17.7),
    ],
    [
        Link("belt", ("motor", "gears"), 1940),
        Link("take-up", ("gears", "take-up"), 15310),
        Link("knitting", ("gears", "knitting"), 3069),
    ],
    duration=0.2,
)


def chain(resisting: range) -> Drive:
    """Fifty masses, of which some share a resistance of 25 N·m against the motor's 100."""
    rng = np.random.default_rng(1)
    masses = [Mass(str(i), rng.uniform(0.01, 0.03)) for i in range(50)]
    masses[0] = replace(masses[0], torque=100.0)
    for i in resisting:
        masses[i] = replace(masses[i], resistance=25 / len(resisting))
    links = [Link(str(i), (str(i), str(i + 1)), rng.uniform(5e3, 2e4)) for i in range(49)]
    return Drive(masses, links, duration=1.0)


def peer_peaks(drive: Drive, method: str, tolerance: float) -> np.ndarray:
    """One event for each resistance, and one for each link's turning points."""
    names = [mass.name for mass in drive.masses]
    size = len(names)
    inertia = np.array([mass.inertia for mass in drive.masses])
    torque = np.array([mass.torque or 0.0 for mass in drive.masses])
    resistance = np.array([mass.resistance for mass in drive.masses])
    stiffness = np.array([link.stiffness for link in drive.links])
    ends = [[names.index(name) for name in link.between] for link in drive.links]
    twist = np.array([np.eye(size)[a] - np.eye(size)[b] for a, b in ends])
    system = np.zeros((size + len(ends),) * 2)  # the state is speeds, then the links' torques
    system[size:, :size] = stiffness[:, None] * twist
    resisting = np.flatnonzero(resistance)
    sign = np.zeros(size)

    def change(i: int):
        def event(t, y):
            if sign[i]:
                return sign[i] * y[i] + 1e-12
            return resistance[i] - abs(torque[i] - twist[:, i] @ y[size:])

        event.terminal, event.direction = True, -1
        return event

    events = [*map(change, resisting), *(lambda t, y, a=a, b=b: y[a] - y[b] for a, b in ends)]
    time, state, peaks = 0.0, np.zeros(len(system)), np.zeros(len(ends))
    while time < drive.duration:
        mobility = ((sign != 0) | (resistance == 0)) / inertia
        system[:size, size:] = -mobility[:, None] * twist.T
        push = np.concatenate([mobility * (torque - sign * resistance), np.zeros(len(ends))])
        solution = solve_ivp(
            lambda t, y, push=push: system @ y + push,
            (time, drive.duration),
            state,
            method,
            events=events,
            rtol=tolerance,
            atol=tolerance,
        )
        time, state = solution.t[-1], solution.y[:, -1].copy()
        turning = [found for found in solution.y_events if len(found)]
        peaks = np.maximum(peaks, np.abs(np.vstack([state, *turning])[:, size:]).max(axis=0))
        for i, fired in zip(resisting, solution.t_events, strict=False):
            if len(fired):
                pull = torque[i] - twist[:, i] @ state[size:]
                sticks = sign[i] and abs(pull) < resistance[i]
                state[i], sign[i] = 0.0, 0.0 if sticks else np.sign(pull)
    return peaks


def own_peaks(drive: Drive) -> np.ndarray:
    return np.array([link.peak_torque for link in simulate(drive).links.values()])


def compare(name: str, drive: Drive, methods: tuple[str, ...]) -> None:
    """Each method gets the loosest tolerance that is accurate enough, and the fastest counts."""
    true = peer_peaks(drive, "DOP853", 1e-12)
    error = np.abs(own_peaks(drive) / true - 1).max()
    report(f"{name}: error in the peaks", error, at_most=ACCURACY)
    times = {}
    for method in methods:
        for tolerance in 10.0 ** -np.arange(5, 13):
            if np.abs(peer_peaks(drive, method, tolerance) / true - 1).max() <= ACCURACY:
                peer = partial(peer_peaks, drive, method, tolerance)
                times[f"{method} at {tolerance:.0e}"] = best_time(peer)
                break
    best = min(times, key=times.get)
    ratio = times[best] / best_time(partial(own_peaks, drive), repeats=10)
    report(f"{name}: times faster than {best}", ratio, at_least=10)


def main() -> None:
    compare("Knitting machine", KNITTING, ("RK45", "DOP853", "LSODA"))
    compare("50 masses, the last resisting", chain(range(49, 50)), ("DOP853",))
    compare("50 masses, 49 resisting", chain(range(1, 50)), ("DOP853",))
    short, long = (best_time(partial(own_peaks, replace(KNITTING, duration=d))) for d in (10, 100))
    report("Knitting machine: cost of 100 s over that of 10 s", long / short, at_most=12)


if __name__ == "__main__":
    main()
