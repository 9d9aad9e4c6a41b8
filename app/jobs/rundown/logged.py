"""A rundown from logs: find the coast-downs, measure their deceleration, and turn it into J.

A deceleration alone gives only the ratio of the loss torque to J. One more figure "fixes the
scale": an idle power, a loss torque, or a second run with a known added inertia or brake.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ....inertia.errors import InputError, error_context
from ....inertia.quantities import assumed
from ....inertia.quantities.estimate import Estimate, propagate
from ....inertia.rundown.coast import Coast
from ....inertia.rundown.fit import residuals
from ....inertia.rundown.law import Loss
from ....inertia.rundown.pair import RunPair, compare
from ....inertia.rundown.pool import Pool, pool
from ....inertia.rundown.runs import MOST_RUNS, PassedOver, find_coasts, passed_over
from ....inertia.rundown.scale import deceleration_at, inertia_of, switch_off_speed
from ...io.logs.recording import Listening, showing_spectrogram
from ...io.logs.shaft import Signals, read_signals
from ...io.logs.source import LogInMemory, LogSource, files_of, in_folder
from . import cautions
from .readings import given_figures, known_inertia, loss_torque
from .request import RundownRequest
from .result import LoggedRun, Rundown

_ROWS = 5  # in the table of losses
_LOWEST = 0.2  # The table goes down to this share of the starting speed.


@dataclass(frozen=True)
class _Runs:
    """The logs of the machine in one state, and the runs that are taken from them.

    The first state is the machine as it is. The second has the added inertia or the brake.
    """

    signals: list[Signals]
    pool: Pool
    runs: list[LoggedRun]
    passed: list[tuple[str, PassedOver]]
    warnings: list[str]


def from_logs(request: RundownRequest, folder: Path, shaft_speed: Estimate | None) -> Rundown:
    """Measure the coast-downs in the request's logs, and find J if anything fixes the scale."""
    paths = _distinct([in_folder(log, folder) for log in (*request.log, *request.second)])
    running = request.at_speed or (abs(shaft_speed.value) if shaft_speed else None)
    count = len(request.log)
    states = [_read_runs(request, paths[:count], running, second=False)]
    if request.second:
        states.append(_read_runs(request, paths[count:], running, second=True))
    pooled = states[0].pool
    calibration = states[0].signals[0].calibration
    pair = _pair(request, pooled, states[1].pool, calibration) if request.second else None

    inertia = pair.inertia if pair else known_inertia(request)
    read_at = None
    if request.basis in ("power", "torque"):
        speed = switch_off_speed(pooled, calibration)
        if request.at_speed is not None:
            speed = Estimate.of(request.at_speed, "running speed", assumed.SPEED)
        torque = loss_torque(request, speed)
        read_at = speed.value
        rate = deceleration_at(pooled, speed, calibration, request.loss_scatter)
        if not (torque and rate.value > 0):
            raise InputError("the coast-down shows no losses at that speed", paths[0])
        inertia = inertia_of(torque, rate)

    runs = [run for state in states for run in state.runs]
    main = pooled.fastest[0]
    samples = sum(len(run.coast.kept) for run in runs)
    squares = sum(len(run.coast.kept) * run.residual_rms**2 for run in runs)
    return Rundown(
        inertia=inertia,
        loss=pooled.loss,
        basis=request.basis,
        deceleration=pooled.law,
        speed=pooled.speed.value,
        start=main.start,
        end=main.end,
        losses=_losses(request, pooled, calibration, inertia, read_at),
        residual_rms=math.sqrt(squares / samples),
        runs=tuple(runs),
        readings=tuple(each.reading for state in states for each in state.signals),
        passed_over=tuple(each for state in states for each in state.passed),
        pool=pooled,
        pair=pair,
        given=given_figures(request),
        warnings=(
            *(warning for state in states for warning in state.warnings),
            *cautions.of_scale(request, pooled, pair, shaft_speed, inertia),
        ),
        files=files_of(paths),
    )


def _distinct(logs: list[LogSource]) -> list[LogSource]:
    """Refuse a log that is given twice, and number the logs in memory that share a name."""
    in_memory = [log for log in logs if isinstance(log, LogInMemory)]
    files = [path.resolve() for path in files_of(logs)]
    if len(set(files)) < len(files) or len({id(log.content) for log in in_memory}) < len(in_memory):
        raise InputError("the same log is given twice; each must be a run of its own")
    if len({log.name for log in in_memory}) == len(in_memory):
        return logs
    return [
        replace(log, name=f"log {number}") if isinstance(log, LogInMemory) else log
        for number, log in enumerate(logs, 1)
    ]


def _read_runs(
    request: RundownRequest, paths: Sequence[LogSource], running: float | None, *, second: bool
) -> _Runs:
    """Read the logs of the machine in one state, and pool the coast-downs in them."""
    loss = request.loss or "fitted"
    listening = Listening(running)
    if not second:
        stop = request.stop
        if request.start is not None and request.duration is not None:
            stop = request.start + request.duration
        listening = Listening(running, request.start, stop)
    signals = [read_signals(request, path, listening) for path in paths]
    places: dict[Coast, tuple[str, int]] = {}  # each run's log, and its number in that log
    passed = []
    for path, each in zip(paths, signals, strict=True):
        # Logs of the same name in different folders are told apart by their whole paths.
        name = path.name if [p.name for p in paths].count(path.name) == 1 else str(path)
        with error_context(path), showing_spectrogram(each.reading):
            found, others = find_coasts(each.traces, loss) if second else _find(request, each, loss)
            wanted = None if second else request.run
            if wanted is not None and wanted > len(found):
                most = f"; at most {MOST_RUNS} are taken" if len(found) == MOST_RUNS else ""
                raise InputError(f"`run` is {wanted}, but the log has {len(found)}{most}")
            for number, coast in enumerate(found, 1):
                if wanted not in (None, number):
                    others.append(passed_over(coast, "not chosen"))
                elif coast.slows:
                    places[coast] = name, number
                elif wanted or len(found) == 1:
                    raise InputError("no coast-down: the speed does not fall")
                else:
                    others.append(passed_over(coast, "unlike the rest"))
        passed += [(name, other) for other in sorted(others, key=lambda other: other.start)]
    if not places:
        raise InputError("no coast-down: the speed does not fall", paths[0])
    pooled, unlike = pool(list(places), loss)
    warnings = [warning for each in signals for warning in each.reading.warnings]
    warnings += cautions.of_search(passed, pooled.speed.value)
    warnings += cautions.of_pool(pooled, [(*places[coast], unlike[coast]) for coast in unlike])
    passed += [(places[coast][0], passed_over(coast, "unlike the rest")) for coast in unlike]
    runs = [_run(*places[coast], coast, loss, second=second) for coast in pooled.coasts]
    warnings += cautions.of_runs(runs, loss, braked=second and request.basis == "brake_torque")
    return _Runs(signals, pooled, runs, passed, warnings)


def _find(
    request: RundownRequest, signals: Signals, loss: Loss
) -> tuple[list[Coast], list[PassedOver]]:
    """Find the coast-downs in a first log, within the times that the request gives."""
    start, stop = request.start, request.stop
    if request.duration is not None:
        start = find_coasts(signals.traces, loss)[0][0].start if start is None else start
        stop = start + request.duration
    return find_coasts(signals.traces, loss, start, stop)


def _run(log: str, number: int, coast: Coast, loss: Loss, *, second: bool) -> LoggedRun:
    """Describe one coast-down for the report, with its own residual and deceleration."""
    rms = float(np.sqrt(np.mean(residuals(coast.kept, coast.curve) ** 2)))
    rate = pool([coast], loss)[0].deceleration(coast.top).value
    return LoggedRun(log, number, second, coast, rms, rate)


def _pair(request: RundownRequest, first: Pool, second: Pool, calibration: Estimate) -> RunPair:
    """Find J from the runs without and with the added inertia or the brake."""
    if request.added_inertia is not None:
        added = Estimate.of(request.added_inertia, "added inertia", assumed.ADDED_INERTIA)
        return compare(first, second, "added_inertia", added, calibration, request.loss_scatter)
    assert request.brake_torque is not None
    brake = Estimate.of(request.brake_torque, "brake torque", assumed.TORQUE)
    return compare(first, second, "brake_torque", brake, calibration, request.loss_scatter)


def _losses(
    request: RundownRequest,
    runs: Pool,
    calibration: Estimate,
    inertia: Estimate | None,
    read_at: float | None,
) -> tuple[tuple[float, Estimate, Estimate | None], ...]:
    """List the deceleration and the loss torque at several speeds.

    At `read_at`, where the losses were read, J and the deceleration share errors that cancel.
    """
    top = runs.speed.value
    rows = []
    for speed in np.linspace(top, max(runs.bottom, _LOWEST * top), _ROWS).tolist():
        of = "" if speed == read_at else " at this speed"
        rate = deceleration_at(runs, Estimate(speed), calibration, request.loss_scatter, of)
        rows.append((speed, rate, inertia and propagate(operator.mul, inertia, rate)))
    return tuple(rows)
