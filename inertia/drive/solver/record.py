"""What is kept of a run as it goes by: extremes, work done, and the times of arrival."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from ..description.motor import rotor_loss
from . import effort, steps
from .network import Network
from .run import DriveStatus
from .stepping import Batch
from .steps import WEIGHTS, Array, RunningMaximum

_GATHER = 100_000  # Batches are joined until they hold this many numbers, which is faster.


def gathered(run: Iterable[DriveStatus | Batch], statuses: list[DriveStatus]) -> Iterator[Batch]:
    """Yield the run's steps in fewer, larger batches, and put its statuses in `statuses`."""
    waiting: list[Batch] = []
    size = 0
    for item in run:
        if isinstance(item, DriveStatus):
            statuses.append(item)
            continue
        waiting.append(item)
        size += item.values.size
        if size > _GATHER:
            yield _joined(waiting)
            waiting = []
            size = 0
    if waiting:
        yield _joined(waiting)


def _joined(batches: list[Batch]) -> Batch:
    return Batch(
        np.concatenate([batch.starts for batch in batches]),
        np.concatenate([batch.widths for batch in batches]),
        np.concatenate([batch.values for batch in batches], axis=1),
    )


def within(batch: Batch, since: float, until: float) -> Batch:
    """Return the part of a batch between two times. It may have no steps."""
    kept = (batch.starts + batch.widths > since) & (batch.starts < until) & (batch.widths > 0)
    starts = batch.starts[kept]
    widths = batch.widths[kept]
    values = batch.values[:, kept]
    if kept.any() and starts[0] < since:
        share = max(0.0, 1 - (since - starts[0]) / widths[0])
        values[:, 0] = steps.shortened(values[::-1, 0], share)[::-1]
        starts[0] = since
        widths[0] *= share
    if kept.any() and starts[-1] + widths[-1] > until:
        values[:, -1] = steps.shortened(values[:, -1], (until - starts[-1]) / widths[-1])
        widths[-1] = until - starts[-1]
    return Batch(starts, widths, values)


def motor_integrals(network: Network, batch: Batch, mass: int) -> Array:
    """Return the heat left in a motor's rotor by this batch, and its ∫torque² dt."""
    motor = network.drive.masses[mass].motor
    assert motor
    torque = batch.values[:, :, network.source_column[mass]]
    speed = batch.values[:, :, mass]
    return WEIGHTS @ np.array([rotor_loss(motor, torque, speed), torque**2]) @ batch.widths


class Extremes:
    """The highest and lowest values of some columns of the record.

    A lowest value is found as the highest of the column's negative. The negatives follow the
    columns.
    """

    def __init__(self, columns: list[int]) -> None:
        self._place = {column: place for place, column in enumerate(columns)}
        self._columns = columns
        self._highest = RunningMaximum(2 * len(columns))

    def add(self, batch: Batch) -> int:
        """Take in a batch, and return the number of splits that its peaks needed."""
        values = batch.values.take(self._columns, axis=2)
        both = np.concatenate([values, -values], axis=2)
        return self._highest.add(batch.starts, batch.widths, both)

    def range(self, column: int) -> tuple[float, float]:
        highest, lowest = self._highest.value[self._place[column] :: len(self._columns)].tolist()
        return 0.0 - lowest, highest + 0.0  # Written so, neither can be −0.0.

    def peak(self, column: int) -> tuple[float, float]:
        """Return the greatest magnitude, and its time."""
        lowest, highest = self.range(column)
        place = self._place[column]
        if -lowest > highest:
            place += len(self._columns)
        return max(highest, -lowest), float(self._highest.time[place])


class Recorder:
    """Gathers the extremes, the work done and the times of arrival, one batch at a time."""

    def __init__(self, network: Network, goals: Array | None) -> None:
        """Begin an empty record. A mass counts as up to speed when it reaches its goal."""
        self._network = network
        self._goals = goals
        drive = network.drive
        speeds = list(range(network.size))
        self.extremes = Extremes(
            [
                *speeds,
                *network.column.values(),
                *network.source_column.values(),
                *network.mesh_column.values(),
            ]
        )
        self.arrivals: dict[int, float] = {}
        # The heat in each motor's rotor, until every mass is up to speed.
        self.start_heat = {i: 0.0 for i, mass in enumerate(drive.masses) if mass.motor}
        # For each cycle, the energy taken from the drive by what each column stands for: a speed
        # for its mass's viscous drag, and a spring's torque for its damper.
        self.taken = np.zeros((drive.cycles, network.columns))
        self.exchanged = 0.0  # all of that work, whichever its sign
        period = max((mass.blows.period for mass in drive.masses if mass.blows), default=0.0)
        self._late = drive.duration - period if 0 < period <= drive.duration else None
        self.last_blow = Extremes(speeds) if self._late is not None else None

    def add(self, batch: Batch) -> float:
        """Take in a batch, and give the work that took, in the budget's nominal seconds."""
        splits = self.extremes.add(batch)
        self._add_work(batch)
        if self._goals is not None and self.arrival is None:
            self._add_arrivals(batch, self._goals)
            for mass in self.start_heat:
                early = batch if self.arrival is None else within(batch, 0.0, self.arrival)
                self.start_heat[mass] += float(motor_integrals(self._network, early, mass)[0])
        if self.last_blow and self._late is not None:
            late = within(batch, self._late, math.inf)
            if late.starts.size:
                self.last_blow.add(late)
        return effort.of_recording(batch.values.size, splits)

    @property
    def arrival(self) -> float | None:
        """When the last mass came up to speed."""
        return max(self.arrivals.values()) if len(self.arrivals) == self._network.size else None

    def _add_work(self, batch: Batch) -> None:
        """Add the work that each torque does in this batch to the cycle that it falls in."""
        network = self._network
        count = len(batch.starts)
        values = batch.values.reshape(-1, network.columns)
        speeds = values[:, network.speeds]
        twisting = speeds @ network.twist.T
        power = np.zeros(values.shape)
        if network.viscous.any():
            power[:, network.speeds] = network.viscous * speeds**2
        if network.damping.any():
            power[:, network.links] = network.damping * twisting**2
        power[:, network.frictions] = values[:, network.frictions] * (speeds @ network.slip.T)
        power[:, network.torques] = values[:, network.torques] * -(speeds @ network.push.T)
        if network.loose:  # their dampers act only while the teeth touch
            power[:, network.links][:, network.loose] = 0.0
            power[:, network.dampers] = values[:, network.dampers] * twisting[:, network.loose]
        mean_power = (WEIGHTS @ power.reshape(len(WEIGHTS), -1)).reshape(count, -1)
        work = mean_power * batch.widths[:, None]
        self.exchanged += float(np.abs(work).sum())
        if cycle := network.drive.cycle:
            cycles = ((batch.starts + batch.widths / 2) / cycle).astype(int)
            np.add.at(self.taken, np.minimum(cycles, len(self.taken) - 1), work)
        else:
            self.taken[0] += work.sum(axis=0)

    def _add_arrivals(self, batch: Batch, goals: Array) -> None:
        """Note the time at which each mass first reaches its goal, if that is in this batch."""
        for mass, goal in enumerate(goals.tolist()):
            if mass not in self.arrivals and (
                found := steps.first_negative(1 - batch.values[:, :, mass : mass + 1] / goal)
            ):
                step, share = found
                self.arrivals[mass] = float(batch.starts[step] + share * batch.widths[step])
