"""A run-up from its log: find the run-ups and a coast-down, and fit J to each."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ....inertia.errors import InputError, error_context
from ....inertia.quantities import assumed
from ....inertia.quantities.estimate import Estimate, Toleranced
from ....inertia.quantities.formatting import rpm
from ....inertia.rundown.coast import Coast
from ....inertia.rundown.runs import PassedOver, cleaned, find_coasts, passed_over, within
from ....inertia.rundown.trace import FEWEST, Trace
from ....inertia.runup.drive import logged_torque, steady_torque
from ....inertia.runup.fit import Fitted, fit_run_up, mean_inertia
from ....inertia.runup.search import Rise, repeats, rises
from ...io.logs.recording import Listening, showing_spectrogram
from ...io.logs.shaft import Signals, read_signals
from ...io.logs.source import LogSource, files_of, in_folder
from ..rundown import cautions
from .request import RunupRequest
from .result import Runup
from .torque import Column, column_of, drive_of

_UNSTEADY = 0.05  # No controller lets the torque stray by more than this share.
# A deceleration above this share of the acceleration is too great for losses. It is more likely
# that a brake, a drive's ramp or the falling weight slowed the shaft.
_BRAKED = 0.9
_NOTABLE = 0.05  # A ramp that is under this share of the acceleration hardly changes J.
_POWERED = 0.1  # A torque above this share of the run-up's is more than a sensor's offset.
_LONG_LAG = 0.15  # A sensor's lag is long if it is over this share of the run-up's time.
_UNLIKE = 0.1  # Repeats whose J differ by more than this share are warned of.
_COVERED = 0.5  # The coast-down should pass through this share of the run-up's speeds.
_AS_DEEP = 0.75  # A coast-down is deep if its speed falls by this share of the greatest fall.


@dataclass(frozen=True)
class _DrivenLog:
    """A log's speed, and its column of torque or current if it has one."""

    path: LogSource
    signals: Signals
    column: Column | None

    def torque(self, trace: Trace) -> Trace | None:
        """Return the logged torque that goes with this trace of the speed."""
        if self.column is None:
            return None
        if len(self.column.traces) != len(self.signals.traces):
            raise InputError("the torque and the speed are not logged in the same rows")
        return self.column.traces[self.signals.traces.index(trace)]


def from_logs(request: RunupRequest, folder: Path, running: float | None) -> Runup:
    """Find the run-ups and their coast-downs, and fit J. `running` is a sound's top speed."""
    path = in_folder(request.log, folder)
    drive = drive_of(request)
    listening = Listening(running, request.start, request.stop, run_up=True)
    logs = [_DrivenLog(path, read_signals(request, path, listening), column_of(request, path))]
    if request.second is not None:
        second = in_folder(request.second, folder)
        column = None
        signals = read_signals(request, second, Listening(running))
        with suppress(InputError):  # a free coast-down needs no torque
            column = column_of(request, second)
        logs.append(_DrivenLog(second, signals, column))
    with error_context(path), showing_spectrogram(logs[0].signals.reading):
        chosen, passed = _rises(request, logs[0])
    coasts, others = _coasts(logs[-1], needed=request.second is not None)
    # The losses in the run-up are those of the coast-down times 1, which has this uncertainty.
    level = Toleranced(1.0, request.loss_scatter) if request.loss_scatter is not None else 1.0
    scatter = Estimate.of(level, "scatter of the losses", assumed.LOSS_SCATTER)

    runs = {}
    for number, (rise, trace) in chosen.items():
        coast = _nearest(coasts, rise, trace)
        with error_context(path):
            net_torque = steady_torque(rise)
            if driving := logs[0].torque(trace):
                after = logs[-1].torque(coasts[coast]) if coast else None
                net_torque = logged_torque(rise, driving, coast, after)
            runs[number] = fit_run_up(
                rise, coast, drive, net_torque, logs[0].signals.calibration, scatter
            )
    used = [run.coast for run in runs.values()]
    others += [passed_over(coast, "not chosen") for coast in coasts if coast not in used]
    named = [(path.name, each) for each in passed]
    named += [(logs[-1].path.name, each) for each in others]
    stretches = sorted(dict.fromkeys(named), key=lambda each: (each[0], each[1].start))

    inertia = mean_inertia(list(runs.values()))
    warnings = [warning for log in logs for warning in log.signals.reading.warnings]
    warnings += logs[0].column.warnings if logs[0].column else []
    warnings += cautions.of_search(stretches, float("inf"))
    warnings += _warnings(request, list(runs.values()), inertia, logs[-1].path.name)
    readings = []
    for log in logs:
        reading = log.signals.reading
        if log.column:
            reading = replace(reading, used=(*reading.used, log.column.used))
        readings.append(reading)
    keys = request.given("torque", "torque_constant", "falling_mass", "drum_radius")
    return Runup(
        inertia=inertia,
        basis=request.basis,
        runs=runs,
        readings=tuple(readings),
        passed_over=tuple(stretches),
        given={key: getattr(request, key) for key in keys},
        warnings=tuple(dict.fromkeys(warnings)),
        files=files_of(log.path for log in logs),
    )


def _rises(
    request: RunupRequest, log: _DrivenLog
) -> tuple[dict[int, tuple[Rise, Trace]], list[PassedOver]]:
    """Return the run-ups to use by their numbers, each with its trace, and those passed over."""
    found: dict[Rise, Trace] = {}
    passed = []
    for logged in within(log.signals.traces, request.start, request.stop):
        trace, whole, glitches = cleaned(logged)
        found |= dict.fromkeys(rises(trace, whole, request.start, request.stop), logged)
        passed += glitches
    if not found:
        raise InputError(
            f"no run-up: the speed never rises steadily for {FEWEST} samples or more; "
            "check the columns, or `start` and `stop`"
        )
    main, others = repeats(list(found))
    if request.run is not None and request.run > len(main):
        raise InputError(f"`run` is {request.run}, but the log has {len(main)}")
    chosen = {n: rise for n, rise in enumerate(main, 1) if request.run in (None, n)}
    others += [rise.passed_over("not chosen") for rise in main if rise not in chosen.values()]
    return {number: (rise, found[rise]) for number, rise in chosen.items()}, passed + others


def _coasts(log: _DrivenLog, *, needed: bool) -> tuple[dict[Coast, Trace], list[PassedOver]]:
    """Return the log's coast-downs, each with its trace, and the stretches passed over."""
    found: dict[Coast, Trace] = {}
    passed = []
    for trace in log.signals.traces:
        with suppress(InputError):
            coasts, others = find_coasts([trace], "fitted")
            found |= {coast: trace for coast in coasts if coast.slows}
            passed += others
    if needed and not found:
        raise InputError("no coast-down: the speed never falls steadily", log.path)
    return found, passed


def _nearest(coasts: dict[Coast, Trace], rise: Rise, trace: Trace) -> Coast | None:
    """Choose the next deep coast-down after the run-up, or else the deepest in the log.

    The next one is preferred because the losses change as the machine warms up.
    """
    if not coasts:
        return None
    deepest = max(coasts, key=lambda coast: coast.top - coast.bottom)
    least_drop = _AS_DEEP * (deepest.top - deepest.bottom)
    for coast, its_trace in coasts.items():
        is_after = its_trace is trace and coast.end > rise.end
        if is_after and coast.top - coast.bottom >= least_drop:
            return coast
    return deepest


def _warnings(
    request: RunupRequest, runs: list[Fitted], inertia: Estimate, name: str
) -> Iterator[str]:
    """Warn about each run-up, and about how well they agree."""
    for run in runs:
        yield from _of_run(request, run, name)
    values = [run.inertia.value for run in runs]
    if max(values) - min(values) > _UNLIKE * inertia.value:
        yield "The run-ups give unlike values of J. Choose the one that had this torque with `run`."
    yield from cautions.of_uncertainty(inertia)


def _of_run(request: RunupRequest, run: Fitted, name: str) -> Iterator[str]:
    """Warn about one run-up, and about its coast-down in the log called `name`."""
    coast = run.coast
    rise = run.rise
    low, high = rise.range
    if run.unsteadiness > _UNSTEADY:
        yield (
            f"The torque seems to stray by {100 * run.unsteadiness:.0f} % from the one given, as "
            "an induction motor's does on the mains. Log it, or choose a steady part with `start` "
            "and `stop`."
        )
    if coast is None:
        yield (
            "No coast-down was found, so dry friction passes for inertia, and J is an upper "
            "bound. Log on after switch-off, or give a coast-down as `second`."
        )
        return
    for text in cautions.of_coast(coast, "fitted", may_be_short=True).values():
        yield f"In {name}, {text}."
    if min(high, coast.top) - max(low, coast.bottom) < _COVERED * (high - low):
        yield (
            f"The coast-down passes only {rpm(coast.top)} to {rpm(coast.bottom)}, so the losses "
            "over most of the run-up are extrapolated. Log the whole of it."
        )
    if run.net_torque.stale == "set point":
        yield (
            "The logged torque stays on while the shaft slows. It was taken for a set point, "
            "and the coast-down for a free one. Check that the drive was off."
        )
    if run.net_torque.stale == "frozen":
        yield (
            "The logged torque or current is frozen at its last value after switch-off. It was "
            "taken as zero while the shaft slows. Check that the drive was off."
        )
    yield from _of_braking(request, run, coast, name)
    if coast.lag > _LONG_LAG * (rise.end - rise.start):
        yield f"A lag of {coast.lag:.2g} s is long for this run-up. Turn the sensor's filter off."


def _of_braking(request: RunupRequest, run: Fitted, coast: Coast, name: str) -> Iterator[str]:
    """Warn if something that is not in the log may have slowed the shaft."""
    if abs(run.net_torque.while_coasting) >= _POWERED:
        return  # The log shows a torque while the shaft slows, and the fit allows for it.
    if run.deceleration > _BRAKED * run.acceleration:
        cause = "a drive or a brake slowed it"
        if request.falling_mass:
            cause = "the cord wound up again"
        yield (
            f"The shaft slows about as fast as it sped up, or faster. If {cause}, that is no "
            "coast-down, and J is far too low. Let the shaft coast freely."
        )
    elif request.torque and run.deceleration > _NOTABLE * run.acceleration and coast.straight:
        yield f"In {name}, {cautions.RAMP}."
