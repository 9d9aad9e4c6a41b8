"""From a log's columns to the speed or the angle of the shaft."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ....inertia.errors import InputError, error_context
from ....inertia.quantities import assumed
from ....inertia.quantities.estimate import Estimate, propagate
from ....inertia.quantities.units import ANGLE, SPEED, Kind
from ....inertia.rundown.trace import FEWEST, Trace, from_angle, wraps
from ....inertia.series import Array
from .options import SIGNALS, ShaftLog
from .pulses import from_times, from_voltage, is_pulse_train
from .reader import LogReading, Reader, past_overflow
from .recording import Listening, from_recording
from .source import LogSource
from .table import Log

_UNIT_OPTIONS = ("speed_unit", "speed_scale", "angle_unit")
_VOLTS = {"V": 1.0, "mV": 1e-3}
_VOLTAGE = Kind("a voltage", "V", None, {"v": 1.0, "mv": 1e-3}, closed=True)


@dataclass(frozen=True)
class Signals:
    """The shaft's speed or angle in a log, and how it was read."""

    traces: list[Trace]  # one for each start of the clock
    reading: LogReading
    calibration: Estimate  # one, with the relative uncertainty of a tachogenerator's scale


def read_signals(request: ShaftLog, path: LogSource, listening: Listening | None = None) -> Signals:
    """Read the shaft's speed or angle from a log. `listening` matters only if it is a sound."""
    reader = Reader(Log(path, request.sheet, offers_sheet=True), request.time_unit)
    calibration = Estimate(1.0)
    with error_context(path):
        if reader.log.recording:
            _refuse_unused(
                request, "sound", *SIGNALS[:-1], *_UNIT_OPTIONS, "time", "time_unit", "rate"
            )
            traces = from_recording(request, reader, listening or Listening())
        else:
            traces, calibration = _from_columns(request, reader)
        traces = [trace for trace in traces if len(trace) >= FEWEST]
        if not traces:
            raise InputError(f"has fewer than {FEWEST} usable rows")
        if any(not 1e-9 < np.ptp(trace.time) < 1e12 for trace in traces):
            raise InputError("its times cannot be right; check the column and `time_unit`")
    return Signals(traces, reader.reading(path.name), calibration)


def read_column(
    request: ShaftLog, path: LogSource, key: str, wanted: str
) -> tuple[list[Trace], str, str]:
    """Read another column on the speed's clock. Return its traces, its label and its name."""
    reader = Reader(Log(path, request.sheet, offers_sheet=True), request.time_unit)
    with error_context(path):
        if request.intervals is not None:
            raise InputError(f"`{key}` needs a column of time, which a log of `intervals` lacks")
        index = reader.column(key, wanted)
        time = reader.clock(request.timestamps or request.time, request.rate)
        traces = [Trace(*run) for run in reader.runs(time, request.rate, index)]
    return traces, reader.log.headings[index].label, reader.log.name(index)


def _from_columns(request: ShaftLog, reader: Reader) -> tuple[list[Trace], Estimate]:
    """Read the shaft's motion from a table. Return its traces and their calibration."""
    key, index = _signal(request, reader)
    if key in ("intervals", "timestamps"):
        _refuse_unused(request, key, *_UNIT_OPTIONS, "time", "rate")
        return from_times(request, reader, key, index), Estimate(1.0)
    runs = reader.runs(reader.clock(request.time, request.rate), request.rate, index)
    if key == "pulses":
        _refuse_unused(request, key, *_UNIT_OPTIONS)
        return from_voltage(request, reader, index, runs), Estimate(1.0)
    if key == "angle":
        _refuse_unused(request, key, "speed_unit", "speed_scale")
        return _angles(request, reader, index, runs), Estimate(1.0)
    _refuse_unused(request, key, "angle_unit")
    factor, calibration = _speed_factor(request, reader, index)
    return [Trace(time, factor * values) for time, values in runs], calibration


def _signal(request: ShaftLog, reader: Reader) -> tuple[str, int]:
    """Return the column to fit, and the key that says what it holds, such as "speed"."""
    key, index = _column(request, reader)
    heading_unit = reader.log.headings[index].unit
    has_unit = request.given(*_UNIT_OPTIONS) or heading_unit not in ("", *_VOLTS)
    if (
        key in ("speed", "")
        and request.pulses_per_rev
        and not has_unit
        and is_pulse_train(reader, index, request.pulses_per_rev)
    ):
        return "pulses", index
    if not key:
        raise _no_column_error(reader)
    return key, index


def _no_column_error(reader: Reader) -> InputError:
    return InputError(
        "name the column to fit with `speed` or `angle`, or for pulses with `intervals`, "
        f"`timestamps` or `pulses`; the log has {reader.log.listed()}"
    )


def _column(request: ShaftLog, reader: Reader) -> tuple[str, int]:
    """Choose the column by options and headings alone. The key is empty if they do not tell it."""
    log = reader.log
    if re.fullmatch(r"[\d.,][\d.,± ]*(rpm|rad/s|Hz).*", str(request.speed)):
        raise InputError("with a log `speed` names a column; for the running speed use `at_speed`")
    for key in SIGNALS:
        if (wanted := getattr(request, key)) is not None:
            return key, reader.column(key, wanted)
    # An option that gives a unit also tells which quantity is meant.
    if request.speed_unit or request.speed_scale:
        stated = "speed"
    elif request.angle_unit:
        stated = "angle"
    else:
        stated = ""
    choices = {"speed": log.with_role("speed"), "angle": log.with_role("angle")}
    if request.pulses_per_rev and not stated:
        choices = {"intervals": log.with_role("interval"), **choices}
    for key, found in choices.items():
        if len(found) > 1 and stated in (key, ""):
            raise InputError(f"choose one of {log.listed(found)} with `{key}`")
        if found and stated in (key, ""):
            return key, found[0]
    if stated or request.pulses_per_rev:  # The only column beside the time must be the signal.
        timed_by_rate = request.rate or (log.rate and not log.with_role("time"))
        if timed_by_rate or len(log.numeric) == 2:
            time = reader.clock(request.time, request.rate)
            others = [index for index in log.numeric if index != time]
            if len(others) == 1:
                return stated, others[0]
    raise _no_column_error(reader)


def _refuse_unused(request: ShaftLog, signal: str, *keys: str) -> None:
    for key in keys:
        if getattr(request, key) is not None:
            raise InputError(f"`{key}` does not apply to a log of {signal}")


def _speed_factor(request: ShaftLog, reader: Reader, index: int) -> tuple[float, Estimate]:
    """Return the rad/s in one unit of a speed column, and the calibration of that factor."""
    name = reader.log.name(index)
    head = reader.log.headings[index]
    if request.speed_scale is not None:
        _refuse_unused(request, "scaled voltage", "speed_unit", "pulses_per_rev")
        with error_context(key="speed_scale"):
            scale = _scale(request.speed_scale, _VOLTS.get(head.unit))
        reader.used["Speed"] = f"{name}, at {request.speed_scale}"
        return scale.value, propagate(lambda value: value / scale.value, scale)
    if not request.speed_unit and head.unit in _VOLTS:
        raise InputError(
            f'{name} is a voltage; give `speed_scale`, such as "500 rpm/V", '
            "or for pulses `pulses_per_rev`"
        )
    stated = head.unit if head.role == "speed" else ""
    unit = request.speed_unit or stated
    if not unit:
        raise InputError(f"give the unit of {name} with `speed_unit`: rpm, rad/s or Hz")
    with error_context(key="speed_unit"):
        factor = SPEED.factor(unit)
    if stated and SPEED.factor(stated) != factor:
        reader.warnings.append(f"{name} was read in {unit}, as `speed_unit` says")
    reader.used["Speed"] = f"{name}, in {unit}"
    if request.pulses_per_rev:
        if factor != math.tau:
            raise InputError(f"`pulses_per_rev` applies to a pulse rate in Hz, not to {unit}")
        reader.used["Speed"] += f", {request.pulses_per_rev} pulses a turn"
    return factor / (request.pulses_per_rev or 1), Estimate(1.0)


def _scale(text: str, volts: float | None) -> Estimate:
    """Return the rad/s in one unit of a column, from "500 rpm/V", "7 V/krpm" or "0.5 rpm".

    `volts` is the column's unit in V, or None if its heading states no voltage.
    """
    direct = re.fullmatch(r"(.*?)\s*/\s*(m?V)\b(.*)", text)
    inverse = re.fullmatch(r"(.*?V)\s*/\s*(1000\s*)?([^\s±+]+)(.*)", text)
    if direct:
        given = SPEED.parse(direct[1] + direct[3])
        per = (volts or 1.0) / _VOLTS[direct[2]]
    elif inverse:
        given = _VOLTAGE.parse(inverse[1] + inverse[4])
        per = SPEED.factor(inverse[3]) * (1000 if inverse[2] else 1) * (volts or 1.0)
    else:
        given = SPEED.parse(text)
        per = 1.0
    if abs(given) < 1e-15:
        raise InputError("must not be zero")
    power = -1 if inverse and not direct else 1
    return propagate(lambda x: per * x**power, Estimate.of(given, "speed scale", assumed.SPEED))


def _angles(
    request: ShaftLog, reader: Reader, index: int, runs: list[tuple[Array, Array]]
) -> list[Trace]:
    """Turn a column of angles or of encoder counts into running angles in radians."""
    name = reader.log.name(index)
    head = reader.log.headings[index]
    unit = request.angle_unit or (head.unit if head.role == "angle" else "")
    if request.pulses_per_rev:
        _refuse_unused(request, "encoder counts", "angle_unit")
        factor = math.tau / request.pulses_per_rev
        unit = f"counts, {request.pulses_per_rev} a turn"
        runs = [(time, past_overflow(counts)) for time, counts in runs]
    elif unit:
        with error_context(key="angle_unit"):
            factor = ANGLE.factor(unit)
    else:
        values = np.concatenate([run[1] for run in runs])
        unit = next((u for u in ("deg", "rad") if wraps(values, math.tau / ANGLE.factor(u))), "")
        if not unit:
            raise InputError(
                f"give the unit of {name} with `angle_unit` (deg, rad or rev), "
                "or an encoder's counts a turn with `pulses_per_rev`"
            )
        factor = ANGLE.factor(unit)
        unit = f"{unit} (from where it wraps)"
    reader.used["Angle"] = f"{name}, in {unit}"
    followed = [from_angle(time, factor * values) for time, values in runs]
    if any(aliased for _, aliased in followed):
        reader.warnings.append(
            "the shaft turns more than half a turn between rows; whole turns were counted back "
            "from the end of the log, so check the starting speed"
        )
    return [trace for trace, _ in followed]
