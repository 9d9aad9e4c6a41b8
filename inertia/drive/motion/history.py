"""Speeds and torques against time, at even steps."""

import math
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ..description.model import Drive
from ..solver import steps
from ..solver.effort import Budget
from ..solver.network import Network
from ..solver.record import gathered
from ..solver.run import Run
from ..solver.stepping import Batch
from ..solver.steps import NODES, Array
from .modes import natural_modes

MOST_VALUES = 20_000_000


@dataclass(frozen=True, eq=False)
class SignalHistory:
    """One signal. `low` and `high` enclose it up to the next sample, so a plot loses no ringing."""

    values: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class History:
    """The speeds and torques of a run, sampled at the same times."""

    time: Array
    speeds: dict[str, SignalHistory]  # by mass
    torques: dict[str, SignalHistory]  # by link or clutch
    sources: dict[str, SignalHistory]  # the torque of each source, by its mass


def history(drive: Drive, step: float | None) -> History:
    """Run the drive again, and sample its speeds and torques every `step` seconds.

    It must be run again because a run keeps nothing that grows with its length.
    """
    network = Network(drive)
    time = _times(drive, step, MOST_VALUES // network.columns)
    values = np.empty((len(time), network.columns))
    low, high = np.full(values.shape, np.inf), np.full(values.shape, -np.inf)
    for batch in gathered(Run(network, Budget(math.inf, math.inf, 0.0)), []):
        first = np.searchsorted(time, batch.starts[0])
        last = np.searchsorted(time, (batch.starts[-1] + batch.widths[-1]) * (1 + 1e-12), "right")
        for begin in range(first, last, 2000):
            rows = slice(begin, min(begin + 2000, last))
            values[rows] = _sampled(batch, time[rows])
        # The solver's own nodes between two samples give the envelope there.
        nodes = (batch.starts[:, None] + batch.widths[:, None] * NODES).ravel()
        bins, edges = np.unique(np.searchsorted(time, nodes, "right") - 1, return_index=True)
        ordered = batch.values.transpose(1, 0, 2).reshape(len(nodes), -1)
        low[bins] = np.minimum(low[bins], np.minimum.reduceat(ordered, edges))
        high[bins] = np.maximum(high[bins], np.maximum.reduceat(ordered, edges))
    low, high = np.minimum(low, values), np.maximum(high, values)

    def trace(column: int) -> SignalHistory:
        if column in network.controllers:  # a contact's torque counts against the motion
            return SignalHistory(0.0 - values[:, column], -high[:, column], -low[:, column])
        return SignalHistory(values[:, column], low[:, column], high[:, column])

    return History(
        time,
        {mass.name: trace(index) for index, mass in enumerate(drive.masses)},
        {joint.name: trace(network.column[joint.name]) for joint in drive.joints},
        {drive.masses[mass].name: trace(c) for mass, c in network.source_column.items()},
    )


def _times(drive: Drive, step: float | None, most: int) -> Array:
    """Return the times at which to sample. With no `step`, they are chosen to show the ringing."""
    if step is None:
        modes = natural_modes(drive, locked=False)
        wanted = 3 * drive.duration * (modes[-1].frequency if modes else 0.0)
        count = next((n for n in (2000, 5000, 10_000) if n >= wanted), 20_000)
        return np.linspace(0.0, drive.duration, count + 1)
    if not 0 < step <= drive.duration:
        raise InputError(f"the step must be above 0 and within the duration, not {step:g} s")
    if drive.duration / step > most:
        raise InputError(f"a step of {step:g} s makes more than the limit of {most} rows")
    return np.minimum(np.arange(int(drive.duration / step + 1e-9) + 1) * step, drive.duration)


def _sampled(batch: Batch, times: Array) -> Array:
    """Interpolate every column of the batch at these times."""
    step = np.searchsorted(batch.starts, times, "right") - 1
    shares = (times - batch.starts[step]) / np.maximum(batch.widths[step], 1e-300)
    values = batch.values[:, step]
    weights = steps.basis(shares.clip(0, 1)) * (shares > 0)[:, None]
    return values[0] + np.einsum("tn,ntc->tc", weights, values - values[0])
