"""The free oscillation in a log."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....inertia.errors import InputError, error_context
from ....inertia.pendulum.amplitude import Suspension
from ....inertia.pendulum.period import TYPED_AMPLITUDE, FreePeriod, Signal, free_periods, pooled
from ....inertia.pendulum.repeats import MOST_SWINGS, find_all_swings
from ....inertia.pendulum.search import unwrapped
from ....inertia.pendulum.swings import Swings
from ....inertia.quantities.estimate import Estimate
from ....inertia.quantities.units import ANGLE, SPEED
from ....inertia.series import Array, spread
from ...io.logs.reader import LogReading, Reader
from ...io.logs.source import LogSource
from ...io.logs.table import Log
from .request import PendulumRequest


@dataclass(frozen=True, eq=False)
class Oscillation:
    """A logged signal and the free swings in it.

    A "swing" is a whole oscillation, from the release until it has died down.
    """

    time: Array
    signal: Array
    swings: Swings  # the strongest
    each: tuple[FreePeriod, ...]  # in order of time
    unusable: tuple[tuple[float, float], ...]  # when it moved, but not freely
    reading: LogReading

    @property
    def used(self) -> list[FreePeriod]:
        """The swings from which the period is taken."""
        return [swing for swing in self.each if swing.used]

    @property
    def main(self) -> FreePeriod:
        """The strongest swing, with its corrected period."""
        return next(swing for swing in self.each if swing.swings is self.swings)

    @property
    def period(self) -> Estimate:
        return pooled([swing.period for swing in self.used])

    @property
    def observed_period(self) -> Estimate:
        return pooled([swing.swings.period() for swing in self.used])


def read_oscillation(
    request: PendulumRequest, path: LogSource, rig: Suspension | None = None
) -> Oscillation:
    """Read a log, find its swings, and correct their periods. `rig` is None for a torsion rod."""
    reader = Reader(Log(path, request.sheet, offers_sheet=True), request.time_unit)
    log = reader.log
    with error_context(path):
        clock = reader.clock(request.time, request.rate)
        wanted = request.signal
        index = _swinging_column(log, clock) if wanted is None else reader.column("signal", wanted)
        head = log.headings[index]
        unit = request.signal_unit or (head.unit if head.role in ("angle", "speed") else "")
        reader.used["Signal"] = log.name(index) + (f", in {unit}" if unit else "")
        runs = reader.runs(clock, request.rate, index)
        time, signal = max(runs, key=lambda run: len(run[0]))
        if len(runs) > 1:
            reader.warnings.append(f"the clock restarts; the longest of {len(runs)} runs was used")
        factor = None
        is_rate = False
        if unit:
            factor, is_rate = _angular(unit)
        signal = unwrapped(signal, None if is_rate else factor)
        first = -math.inf if request.start is None else request.start
        last = math.inf if request.stop is None else request.stop
        inside = (time >= first) & (time <= last)
        if not inside.any():
            raise InputError(
                "no rows lie between `start` and `stop`; "
                f"the log runs from {time[0]:.6g} to {time[-1]:.6g} s"
            )
        if not 1e-9 < np.ptp(time) < 1e12:
            raise InputError("its times cannot be right; check the column and `time_unit`")
        found = find_all_swings(time[inside], signal[inside])
        kind = ""
        if factor:
            kind = "rate" if is_rate else "angle"
        each = free_periods(
            found.main, found.others, Signal(kind, factor, released_at(request)), rig
        )
    if outliers := sum(swing.swings.outliers for swing in each if swing.used):
        log.notes.append(f"{outliers} outliers")
    main = next(swing for swing in each if swing.swings is found.main)
    reader.warnings += [*_quality_warnings(main, time, signal), *_passed_over(each, found.unusable)]
    reading = reader.reading(path.name)
    return Oscillation(time, signal, found.main, tuple(each), found.unusable, reading)


def released_at(request: PendulumRequest) -> Estimate | None:
    """Return the angle from which the part was released, if the user gave it."""
    angle = request.amplitude
    return None if angle is None else Estimate.of(angle, "amplitude", TYPED_AMPLITUDE)


def _swinging_column(log: Log, clock: int | None) -> int:
    """Choose the only other column, or the axis of a gyroscope that clearly moves most."""
    others = [index for index in log.numeric if index != clock]
    others = [index for index in others if log.headings[index].role != "time"] or others
    axes = [
        i
        for i in log.with_role("speed")
        if re.search(r"(?i)(\b|_)[xyz](\b|_)", log.headings[i].label)
    ]
    if len(axes) == 3 and len({log.headings[index].unit for index in axes}) == 1:
        columns = log.read(axes, quietly=True)
        sizes = [column.std() if len(column) else 0 for column in columns]
        _, (second_size, _), (largest_size, largest) = sorted(zip(sizes, axes, strict=True))
        if largest_size > 3 * second_size:
            others = [largest]
    if len(others) != 1:
        raise InputError(f"name the column that swings with `signal`; the log has {log.listed()}")
    return others[0]


def _angular(unit: str) -> tuple[float, bool]:
    """Return the SI value of a unit of angle or of its rate, and whether it is the rate."""
    for kind in (SPEED, ANGLE):
        try:
            return kind.factor(unit), kind is SPEED
        except InputError:
            continue
    raise InputError(
        f"'{unit}' is no angle or rate; use one such as deg or rad/s", key="signal_unit"
    )


def _quality_warnings(main: FreePeriod, time: Array, signal: Array) -> Iterator[str]:
    """Warn if the strongest swing is too faint, unsteady, short or coarsely logged."""
    swings = main.swings
    inside = (time >= swings.edges[0]) & (time <= swings.edges[-1])
    if spread(signal[inside] - swings.signal(time[inside])) > 0.5 * swings.amplitude.max():
        yield "the oscillation is faint, or not a single one. Look at the plot"
    if main.noise > 0.005 * main.period.value:
        yield "the period is unsteady, or the log too short. Look at the plot"
    if swings.cycles < 4:
        yield "there are under four periods, too few to show a sway. Log a longer swing"
    if main.period.value < 4 * np.median(np.diff(time)):
        yield "there are under four rows a period, so a faster swing may be hidden. Log faster"


def _passed_over(
    each: list[FreePeriod], unusable: tuple[tuple[float, float], ...]
) -> Iterator[str]:
    """Warn of each swing or movement that was not used."""
    for swing in each:
        if not swing.used:
            start, end = swing.swings.edges[[0, -1]]
            yield (
                f"the swing from {start:.1f} to {end:.1f} s was passed over, since it has another "
                f"period, {swing.period.value:.4g} s; `start` and `stop` choose a swing"
            )
    if unusable:
        spans = ", ".join(f"{start:.1f} to {end:.1f}" for start, end in unusable)
        full = len(each) == MOST_SWINGS
        why = f"only {MOST_SWINGS} swings are taken" if full else "it is no clear, free swing"
        yield f"the movement from {spans} s was passed over: {why}"
