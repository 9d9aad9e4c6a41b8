"""The most that each link can carry, however long its ringing lasts.

While the torques on a drive are constant, a link's torque is a mean plus one sine for each mode.
Sooner or later the sines all peak together, so the bound is the mean plus the sum of their
amplitudes. Damping is left out. A stage is the time between two events of the run.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..motion.results import Motion
from ..solver.network import Network
from ..solver.run import Snapshot

_SAME_FREQUENCY = 1e-7  # modes this close never drift apart in a machine's start


@dataclass(frozen=True)
class StageBound:
    """The most that each link can carry in one stage of constant torques."""

    start: float
    end: float | None  # None for what follows the run, if the torques stay as they are
    torques: dict[str, float]  # by link
    counted: bool  # whether it lasts long enough for the modes to come into step


@dataclass(frozen=True)
class Bound:
    """For each link, the greatest of its peak in the run and its bounds in the counted stages."""

    torques: dict[str, float]
    overloads: dict[str, float]  # of the links that have one
    stages: tuple[StageBound, ...]

    @property
    def overload(self) -> float:
        return max(self.overloads.values(), default=0.0)


def amplitude_bound(motion: Motion) -> Bound:
    """Return the most that each link can carry, if all its modes come into step.

    A stage counts if it follows the run, or if a link is undamped and the stage outlasts its
    slowest mode. In a shorter stage the simulated peak is all that can happen.
    """
    network = Network(motion.drive)
    undamped = not network.damping.all() or bool(motion.added_damping)
    stages = []
    for snapshot in motion.snapshots if network.springs else ():
        if found := _torques(network, snapshot):
            torques, period = found
            end = snapshot.end
            counted = end is None or (undamped and end - snapshot.start > period)
            stages.append(StageBound(snapshot.start, end, torques, counted))
    highest = {
        name: max([link.peak_torque, *(s.torques[name] for s in stages if s.counted)])
        for name, link in motion.links.items()
    }
    overloads = {
        name: highest[name] / link.static_torque
        for name, link in motion.links.items()
        if link.static_torque
    }
    return Bound(highest, overloads, tuple(stages))


def _torques(network: Network, snapshot: Snapshot) -> tuple[dict[str, float], float] | None:
    """Return each link's bound in one stage, and the period of the slowest mode.

    The result is None if a link twists without limit, or if nothing rings.
    """
    names = [link.name for link in network.drive.links]
    columns = [network.column[name] for name in names]
    rates = snapshot.rates
    outputs = snapshot.outputs[:, columns]
    vector = snapshot.vector
    speeds = network.speeds
    springs = network.links
    twisting = rates[springs] @ vector
    # The springs' states that would give the dampers' torques, to take those out.
    dampers = network.damping / network.stiffness * twisting
    pull = rates[speeds, springs]
    curvature = rates[springs, speeds] @ (rates[speeds] @ vector - pull @ dampers)
    # Split the first and second derivatives of the springs' torques into modes. Scaling by `root`
    # makes the matrix symmetric, except for friction in gears.
    root = np.sqrt(network.stiffness)
    eigenvalues, shapes = np.linalg.eig(-(rates[springs, speeds] @ pull) * root / root[:, None])
    slopes, bends = np.linalg.solve(shapes, np.transpose([twisting / root, curvature / root])).T
    oscillates = eigenvalues.real > 1e-13 * max(eigenvalues.real.max(), 0.0)
    if (
        np.abs(slopes[~oscillates]).max(initial=0.0)
        > 1e-9 * np.abs(root * vector[speeds].max()).max()
    ):
        return None
    if not oscillates.any():
        return None
    order = np.flatnonzero(oscillates)[eigenvalues.real[oscillates].argsort()]
    frequencies = np.sqrt(eigenvalues.real[order])
    shares = (outputs[springs].T * root) @ shapes[:, order]
    # Modes of the same frequency keep their phases, so they are added before taking the amplitude.
    firsts = np.flatnonzero(np.diff(frequencies, prepend=0.0) > _SAME_FREQUENCY * frequencies)
    cosines = np.add.reduceat(shares * -bends[order] / frequencies**2, firsts, axis=1).real
    sines = np.add.reduceat(shares * slopes[order] / frequencies, firsts, axis=1).real
    means = vector @ outputs - dampers @ outputs[springs] - cosines.sum(axis=1)
    bounds = np.abs(means) + np.hypot(cosines, sines).sum(axis=1)
    return dict(zip(names, bounds.tolist(), strict=True)), 2 * math.pi / float(frequencies[0])
