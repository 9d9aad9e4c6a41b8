"""A rundown from logs: find the coast-downs, fit the law, and fix its scale."""

import math
import operator
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...inertia import assumed
from ...inertia.errors import InputError, located
from ...inertia.estimate import Estimate, Source, propagate
from ...inertia.rundown.coast import MOST_RUNS, find_coasts
from ...inertia.rundown.fit import Fit, Solution, residuals
from ...inertia.rundown.law import Loss
from ...inertia.rundown.pool import Pool, pool
from ..view.numbers import rpm
from .doubts import doubts
from .readings import known_inertia, loss_torque
from .result import Run, Rundown
from .signals import Signals, read_signals
from .spec import RundownSpec


@dataclass(frozen=True)
class _Test:
    """One log and the runs that are taken from it."""

    path: Path
    signals: Signals
    runs: Pool
    numbers: list[int]


def from_logs(spec: RundownSpec, folder: Path, shaft_speed: Estimate | None) -> Rundown:
    assert spec.log is not None
    loss = spec.loss or "fitted"
    tests = [_test(spec, folder / spec.log, loss, first=True)]
    if spec.second is not None:
        tests.append(_test(spec, folder / spec.second, loss, first=False))
    first, *second = ([coast.samples for coast in test.runs.coasts] for test in tests)
    fit = Fit(first, loss, second[0] if second else (), "brake" if spec.brake_torque else "ratio")
    pooled = tests[0].runs
    speed = pooled.starting_speed(fit.solution)
    if not fit.solution.law.at(max(speed, 1e-12)) * speed > 0:
        raise InputError(f"{tests[0].path}: no coast-down: the speed does not fall")

    scale = _Scale(spec, fit, tests)
    runs = list(_runs(tests, fit, loss))
    main = runs[pooled.fastest[0]].coast
    lowest = max(min(coast.bottom for coast in pooled.coasts), 0.2 * speed)
    warnings = [warning for test in tests for warning in test.signals.reading.warnings]
    warnings += [f"{test.path.name}: {text}" for test in tests for text in test.runs.warnings]
    warnings += _run_doubts(tests, runs, loss)
    inertia = scale.inertia()
    warnings += _scale_doubts(spec, pooled, speed, shaft_speed, inertia)
    squares = [(len(r.coast.kept), r.residual_rms**2) for r in runs]
    return Rundown(
        inertia=inertia,
        loss=loss,
        basis=spec.basis,
        deceleration=fit.solution.law,
        speed=speed,
        start=main.start,
        end=main.end,
        losses=tuple(scale.losses_at(each) for each in np.linspace(speed, lowest, 5).tolist()),
        residual_rms=math.sqrt(sum(n * s for n, s in squares) / sum(n for n, _ in squares)),
        runs=tuple(runs),
        readings=tuple(test.signals.reading for test in tests),
        warnings=tuple(warnings),
        inputs=tuple(test.path for test in tests),
    )


def _test(spec: RundownSpec, path: Path, loss: Loss, *, first: bool) -> _Test:
    signals = read_signals(spec, path)
    start, stop = (spec.start, spec.stop) if first else (None, None)
    with located(path):
        if first and spec.duration is not None:
            start = find_coasts(signals.traces, loss)[0].start if start is None else start
            stop = start + spec.duration
        found = find_coasts(signals.traces, loss, start, stop)
        chosen = found
        if first and spec.run is not None:
            if spec.run > len(found):
                most = f"; at most {MOST_RUNS} are taken" if len(found) == MOST_RUNS else ""
                raise InputError(f"`run` is {spec.run}, but the log has {len(found)}{most}")
            chosen = [found[spec.run - 1]]
    runs = pool(chosen, loss)
    return _Test(path, signals, runs, [found.index(coast) + 1 for coast in runs.coasts])


def _runs(tests: list[_Test], fit: Fit, loss: Loss) -> Iterator[Run]:
    curves = iter(fit.solution.curves)
    for test in tests:
        for number, coast in zip(test.numbers, test.runs.coasts, strict=True):
            curve, alone = next(curves), Fit([coast.samples], loss).solution.law
            rms = float(np.sqrt(np.mean(residuals(coast.kept, curve) ** 2)))
            slowing = alone.at(max(coast.top, 1e-12))
            yield Run(number, test is not tests[0], coast, curve, rms, slowing)


class _Scale:
    """A log gives torque over J. This turns that into J, or into torque."""

    def __init__(self, spec: RundownSpec, fit: Fit, tests: list[_Test]) -> None:
        self._spec, self._fit, self._runs = spec, fit, tests[0].runs
        self._calibration = tests[0].signals.calibration
        self._scatters = [
            Estimate(1.0, test.runs.scatter, (Source(name, test.runs.scatter),))
            for test, name in zip(
                tests, ("scatter of runs", "scatter of second runs"), strict=False
            )
        ]
        if len(tests) > 1:
            self._check_change()

    def inertia(self) -> Estimate | None:
        return self._times_inertia(lambda _: 1.0, per_deceleration=False)

    def losses_at(self, speed: float) -> tuple[float, Estimate, Estimate | None]:
        def slowing(solution: Solution) -> float:
            return solution.law.at(speed)

        deceleration = propagate(operator.mul, self._fit.estimate(slowing), self._scatters[0])
        return speed, deceleration, self._times_inertia(slowing, per_deceleration=True)

    def _times_inertia(
        self, figure: Callable[[Solution], float], *, per_deceleration: bool
    ) -> Estimate | None:
        """J times a figure from the fit, so that what the two have in common cancels."""
        formula, inputs = self._formula()
        if formula is None:
            return None
        values = [each.value for each in inputs]

        def product(solution: Solution, scatter: float, *given: float) -> float:
            share = scatter if per_deceleration else 1.0
            return share * figure(solution) * formula(solution, scatter, *given)

        fitted = self._fit.estimate(lambda solution: product(solution, 1.0, *values))
        error = Estimate(0.0, fitted.u, fitted.sources)
        best = self._fit.solution
        return propagate(
            lambda e, *rest: e + product(best, *rest), error, self._scatters[0], *inputs
        )

    def _formula(self) -> tuple[Callable[..., float] | None, list[Estimate]]:
        """J from the fit, a factor on the first runs' deceleration, and the listed inputs."""
        spec, runs, calibration = self._spec, self._runs, self._calibration
        if known := known_inertia(spec):
            return lambda _, scatter, inertia: inertia, [known]
        if spec.added_inertia is not None:
            added = Estimate.of(spec.added_inertia, "added inertia", assumed.ADDED_INERTIA)

            def by_added(s: Solution, scatter: float, second: float, added: float) -> float:
                return added * s.change * second / (scatter - s.change * second)

            return by_added, [self._scatters[1], added]
        if spec.brake_torque is not None:
            brake = Estimate.of(spec.brake_torque, "brake torque", assumed.TORQUE)

            def by_brake(s: Solution, scatter: float, second: float, m: float, k: float) -> float:
                free = s.law.at(runs.starting_speed(s) / 2)
                return m / (k * ((free + s.change) * second - free * scatter))

            return by_brake, [self._scatters[1], brake, calibration]
        measured = loss_torque(spec, Estimate(1.0))  # at unit speed, a power is a torque
        if measured is None:
            return None, []
        stated = spec.at_speed is not None
        speed = runs.steady_error()
        if spec.at_speed is not None:
            speed = Estimate.of(spec.at_speed, "running speed", assumed.SPEED)

        def by_losses(s: Solution, scatter: float, loss: float, given: float, k: float) -> float:
            logged = given / k if stated else runs.starting_speed(s) + given
            torque = loss / (k * logged) if spec.power else loss
            return torque / (k * scatter * s.law.at(logged))

        return by_losses, [measured, speed, calibration]

    def _check_change(self) -> None:
        change = self._fit.estimate(lambda solution: solution.change)
        if self._spec.added_inertia is not None:
            if not max(2 * change.u, 1e-6) < 1 - change.value < 1:
                raise InputError(
                    f"the run in `second` slows {change.value:.3f} times as fast as the first; "
                    "with `added_inertia` it must be clearly slower. Are the logs swapped?"
                )
        elif change.value <= max(2 * change.u, 1e-6 * self._fit.solution.law.coulomb):
            raise InputError(
                "the run in `second` does not slow clearly faster than the first, as it must "
                "with `brake_torque`. Are the logs swapped?"
            )


def _run_doubts(tests: list[_Test], runs: list[Run], loss: Loss) -> Iterator[str]:
    """Each kind of doubt once for each log, from the first run that raises it."""
    said = set()
    for run in runs:
        test = tests[run.second]
        label = test.path.name + (f", run {run.number}" if len(test.numbers) > 1 else "")
        for doubt in doubts(run, loss):
            kind = run.second, re.sub(r"[\d.]+", "", doubt)
            if kind not in said:
                said.add(kind)
                yield f"{label}: {doubt}"


def _scale_doubts(
    spec: RundownSpec, runs: Pool, speed: float, shaft: Estimate | None, inertia: Estimate | None
) -> Iterator[str]:
    if inertia and spec.inertia is None and inertia.u > 0.1 * inertia.value:
        yield "J is uncertain by more than 10 %; its budget shows why"
    if spec.basis not in ("power", "torque"):
        return
    if spec.at_speed is not None:
        if not 0.9 * min(coast.bottom for coast in runs.coasts) <= spec.at_speed <= 1.1 * speed:
            yield f"`at_speed` is outside the log's speeds, up to {rpm(speed)}: J is extrapolated"
        return
    taken = f"`{spec.basis}` was taken to hold at {rpm(speed)}, where the coast-down starts"
    highest = max(coast.highest for coast in runs.coasts)
    if shaft and abs(abs(shaft.value) / speed - 1) > 0.03:
        yield f"{taken}, but the shaft runs at {rpm(shaft.value)}; if it was read there, give `at_speed`"
    elif highest > 1.05 * speed:
        yield f"{taken}, but the log reaches {rpm(highest)}; if it was read there, give `at_speed`"
