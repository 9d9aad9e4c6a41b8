"""Making a study in memory from a selection, its test and its motor.

The jobs take this study as they take one that was read from a file. It has a shaft for the rotor
and, if needed, one for the motor. `readings` are the inputs of the Rundown tab. `machine` holds
those of the Motor tab, under the keys that a study's shaft has for them.
"""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ...geometry.compare.crosscheck import CrossCheck
from ...inertia.errors import InputError, error_context, unknown
from ...inertia.quantities import display
from ...inertia.quantities.estimate import Toleranced
from ...inertia.quantities.formatting import RPM
from ...inertia.quantities.units import INERTIA, NUMBER, SPEED
from ..io.study.reading import parse_study
from ..io.study.writing import part_table
from ..jobs.check.machine import MeasuredMachine
from ..jobs.check.request import OpenStudy
from ..jobs.check.result import Check
from ..jobs.job import Result
from ..study_report import check
from ..view.blocks import Section, Table
from .forms import start_keys
from .selected import Selected
from .selection import Selection
from .shapes import Recent

R = TypeVar("R", bound=Result)
Readings = Mapping[str, Any] | None
Machine = Mapping[str, Any]  # keys of the rotor's shaft, with `motor` and `motor_inertia`
# The names of the study's two shafts.
_ROTOR = "rotor"
_MOTOR = "motor"
_STUDY = Path("FreeCAD")  # This stands in for the name of a study file.
# The user never sees the study, so these parts of it are taken out of error messages.
_UNNAMED = (_STUDY, "rundown", "runup", f"shaft '{_ROTOR}'", f"shaft '{_MOTOR}'")
_MOTOR_KEYS = ("motor", "motor_inertia", "ratio")  # Any of these calls for the motor's shaft.
_MOST_LISTED = 200  # A report lists no more parts than this.
_rundowns: Recent[MeasuredMachine | None] = Recent(characters=1_000_000, count=8)


def checked(selected: Selected) -> Check:
    """Run `check` on the selection and its test."""
    with opened(selected, selected.cross_check(), {}) as study:
        return without_study_file(check(study), selected)


@contextmanager
def opened(selected: Selected, part: CrossCheck, machine: Machine) -> Iterator[OpenStudy]:
    """Yield the study of a selection.

    The fit of its test is cached, so an edit of the model does not repeat the fit.
    """
    selection = selected.selection
    readings = selected.readings
    logs = _logs(selected)
    names = {key: path.name for key, path in logs.items()}
    if len(selection.pieces) == 1 and is_as_modelled(selection, part):
        table = {**model_tables(selection)[0], "name": part.name}
    else:
        table = {"file": "", "name": part.name}  # No file is read: the part is measured already.
    try:
        study = parse_study(study_keys(part.name, [table], readings, names, machine), _STUDY)
        recall = partial(_rundowns.get, json.dumps([readings, machine]))
        # From the logs' folder, so that messages name them without FreeCAD's temporary path.
        with chdir(logs["log"].parent if logs else "."):
            yield OpenStudy(study, {part.name: part}, recall)
    except InputError as error:
        raise InputError(error.cause, *(s for s in error.context if s not in _UNNAMED)) from None


def without_study_file(result: R, selected: Selected) -> R:
    """Take the study's file out of a result's inputs, since there is no such file."""
    return replace(result, asked=None, inputs={}, files=tuple(_logs(selected).values()))


def _logs(selected: Selected) -> dict[str, Path]:
    return {key: Path(path) for key, path in (selected.readings or {}).get("logs", {}).items()}


def pop_machine_keys(keys: dict[str, Any]) -> dict[str, Any]:
    """Take the keys of a motor's start out of `keys`, and nest them as a study's shaft does."""
    machine: dict[str, Any] = {}
    flat = dict(_flattened(keys))
    given = list(flat)
    for key, declared in start_keys().items():
        *tables, last = key.split(".")
        if key not in flat:
            has_others = any(other.startswith(key[: -len(last)]) for other in given)
            if tables and declared.required and has_others:
                raise InputError("must be given", key=key)
            continue
        value = flat.pop(key)
        if declared.kind and key != "ratio":
            with error_context(key=key):
                value = value if isinstance(value, str) else declared.kind.text(value)
                declared.kind.parse(value)  # here, so that an error names the form's own field
        table = machine
        for name in tables:
            table = table.setdefault(name, {})
        table[last] = str(value) if key == "ratio" else value
    for key in flat:
        if "." in key:
            raise unknown("key", key, start_keys())
    keys.clear()
    keys.update(flat)
    return machine


def _flattened(keys: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Give the keys of a motor, or of another of a shaft's tables, with dots."""
    for name, value in keys.items():
        key = prefix + name
        is_table = any(each.startswith(f"{key}.") for each in start_keys())
        if is_table and isinstance(value, Mapping):
            yield from _flattened(value, f"{key}.")
        else:
            if key == "motor.start":  # A plain value here is the name of the method.
                key = "motor.start.method"
            yield key, value


def inputs_section(selected: Selected) -> Section:
    """List the parts and the readings for a report, as a study file would have given them."""
    selection = selected.selection
    readings = selected.readings
    parts = {"/".join(piece.path): piece.item for piece in selection.pieces[:_MOST_LISTED]}
    rows = []
    for name, item in parts.items():
        keys = part_table(name, item.model, item.density) if item.model else {}
        own = [f"{key} = {value}" for key, value in keys.items() if key not in ("name", "density")]
        density = f"{display.density.plain(item.density.value)}, {item.density.source}"
        rows.append((name, "; ".join([density, *own])))
    cut = f"The first {_MOST_LISTED} are listed. " if len(selection.pieces) > _MOST_LISTED else ""
    tables = [Table("Parts", (), rows, f"{cut}Bare lengths are in millimetres.")]
    if readings:
        logs = {key: Path(path).name for key, path in readings["logs"].items()}
        others = {k: v for k, v in readings.items() if k not in ("table", "keys", "logs", "stamps")}
        given = {**logs, **readings["keys"], **others}
        tables.append(
            Table("Readings", (), [(k.replace("_", " "), str(v)) for k, v in given.items()])
        )
    return Section("Inputs", tables)


def study_keys(
    name: str,
    parts: list[dict[str, Any]],
    readings: Readings,
    logs: Mapping[str, str],
    machine: Machine,
) -> dict[str, Any]:
    """Write the keys of a study: the parts on the rotor's shaft, a motor's shaft, and the test.

    If a test and a start both give the ratio or the motor's J, those of the test count.
    """
    if readings is None and not machine:
        return {"name": name, "part": parts}
    given = {**machine, **(readings or {})}
    test = dict(given.get("keys", {}))
    rotor = {"name": _ROTOR, "complete": given.get("complete", True)}
    rotor |= {key: value for key, value in machine.items() if key not in _MOTOR_KEYS}
    rotor |= _inertia_key(given, "other_inertia")
    shafts = [rotor]
    read_on = _ROTOR  # The shaft whose speed the test has read.
    if any(key in given for key in _MOTOR_KEYS):
        motor: dict[str, Any] = {"name": _MOTOR, **_inertia_key(given, "motor_inertia")}
        if "motor" in machine:
            motor["motor"] = machine["motor"]
        shafts = [motor, rotor]
        read_on = given.get("read_on", _MOTOR)
        terms = _ratio_terms(given.get("ratio", "1"))
        speeds = dict(zip((_MOTOR, _ROTOR), terms, strict=False))  # if the ratio is of two speeds
        stopwatch = not logs and "motor" not in machine and len(terms) == 2
        if stopwatch and _is_running_speed(speeds[read_on], test):
            # The ratio's terms are two measured speeds, and each has its own uncertainty.
            for shaft in shafts:
                if shaft["name"] == read_on:
                    shaft["speed"] = test.pop("speed")
                else:
                    shaft["speed"] = f"{speeds[shaft['name']]} rpm"
        else:
            ratio = terms[0] / terms[1] if len(terms) == 2 else given.get("ratio", "1")
            rotor |= {"driven_by": _MOTOR, "ratio": ratio}
    keys = {"name": name, "shaft": shafts, "part": [{**part, "shaft": _ROTOR} for part in parts]}
    if readings is None:
        return keys
    tested = {readings["table"]: {"shaft": read_on, **logs, **test}}
    return {**keys, **tested, "reconciliation": {"shaft": _ROTOR}}


def _inertia_key(readings: Mapping[str, Any], key: str) -> dict[str, str]:
    """Return a shaft's key `inertia` with the reading `key`, or nothing if that is not given."""
    if key not in readings:
        return {}
    with error_context(key=key):
        if INERTIA.parse(readings[key]) < 0:
            raise InputError("must not be negative")
    return {"inertia": readings[key]}


def _ratio_terms(text: str) -> list[float]:
    """Read a ratio: a number with or without ±, or two numbers such as 1395/1200."""
    with error_context(key="ratio"):
        words = text.replace("+/-", "±").replace(":", "/").split("/")
        terms = [NUMBER.parse(word) for word in words]
        if min(terms) <= 0:
            raise InputError("must be above zero")
        if len(terms) > 2 or (len(terms) == 2 and any(isinstance(t, Toleranced) for t in terms)):
            raise InputError("write it as 1395/1200, 1.1625 or 1.1625 ± 0.01")
    return terms


def _is_running_speed(rpm: float, keys: Mapping[str, str]) -> bool:
    """Whether a term of the ratio, taken as rpm, equals the test's running speed."""
    with error_context(key="speed"):
        return "speed" in keys and math.isclose(SPEED.parse(keys["speed"]), rpm / RPM)


def is_as_modelled(selection: Selection, part: CrossCheck) -> bool:
    """Whether the selection can be written as models: all on the axis, and none overlapping."""
    apart = not (part.measurement.overlaps or part.measurement.fused)
    return apart and selection.is_all_models and selection.models_turn_about(part.axis)


def model_tables(selection: Selection) -> list[dict[str, Any]]:
    """Return a study's part table for each model. Names that repeat are numbered."""
    names = ["/".join(piece.path) for piece in selection.pieces]
    return [
        part_table(
            name if names.count(name) == 1 else f"{name} #{count}", model, piece.item.density
        )
        for count, (name, piece) in enumerate(zip(names, selection.pieces, strict=True), 1)
        if (model := piece.item.model)
    ]
