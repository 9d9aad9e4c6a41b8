"""The fields of the panel's forms, made from the jobs' requests.

An option that is added to a request appears in its form, under More, with no change here. A field
is a dictionary:

    key      the option, or a dotted key such as "motor.power"
    label    its name in the panel
    help     its tooltip; `hint` is what an empty field shows
    kind     "text", "switch", "file", "list" (split at semicolons) or "faces" (text or two picks)
    default  for a switch, whether it is on
    usual    whether it is always shown; the others show when the button More is pressed
"""

import inspect
import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, get_args, get_type_hints

from ...inertia.quantities.units import INERTIA, Kind
from ...inertia.transmission import ShaftKeys
from ..io.cad.options import DensityOptions, ToleranceOptions
from ..io.options import Option, Options, path, table_file, yes_or_no
from ..jobs.flywheel.request import FlywheelRequest
from ..jobs.pendulum.request import PendulumRequest
from ..jobs.review.request import ReviewRequest
from ..jobs.rotor.request import RotorRequest
from ..jobs.strength.request import StrengthRequest
from ..jobs.sweep.request import SweepRequest

Field = dict[str, Any]
# These options have no field, because they name the selection or a file to write.
_NOT_ASKED = ("source", "part", "name", "output", "out")
# The keys of a shaft that the Motor tab has no use for. The Balance tab has most of them.
_NOT_FOR_A_START = (
    "name",
    "driven_by",
    "teeth",
    "pulleys",
    "speed",
    "inertia",
    "complete",
    "balance_grade",
    "bearings",
    "bearing_rating",
    "bearing_type",
    "required_life",
    "belt_pull",
    "diameter",
    "material",
    "key_material",
)
# The unit of a number that is typed without one, where that differs from the SI unit.
_BARE_UNITS = {"m": "mm", "rad": "degrees"}


@dataclass(frozen=True)
class Form:
    """The layout of one job's form.

    `usual` lists the fields that are always shown, each with an example of what is typed in it.
    `request` is None for the Motor tab, whose keys are those of a study's shaft. `labels` is for
    the fields whose key would not make a clear label.
    """

    request: type[Options] | None  # The job's options.
    usual: Mapping[str, str]
    labels: Mapping[str, str] = field(default_factory=dict)


_SPEED = {"speed": "1450 rpm"}
_BALANCE = {**_SPEED, "bearings": "30, 370", "grade": "G6.3"}
_BALANCE_LABELS = {"speed": "Running speed", "grade": "Balance grade"}
FORMS = {
    "review": Form(ReviewRequest, {**_SPEED, "bearings": "30, 370"}, _BALANCE_LABELS),
    "rotor": Form(RotorRequest, _BALANCE, _BALANCE_LABELS),
    "strength": Form(
        StrengthRequest,
        {"speed": "3000 rpm", "grade": "S355"},
        {"speed": "Highest speed", "fuse": "One piece", "poisson": "Poisson's ratio"},
    ),
    "drive": Form(
        None,
        {
            "motor.power": "7.5 kW",
            "motor.speed": "1450 rpm",
            "motor.starting": "2.2, times the rated torque",
            "motor.breakdown": "2.8, times the rated torque",
            "motor_inertia": "0.03 kg*m^2",
            "ratio": "1.5, the motor's speed over the rotor's",
            "resistance": "10 N*m",
        },
        {
            "motor.power": "Rated power",
            "motor.speed": "Rated speed",
            "motor.starting": "Starting torque",
            "motor.breakdown": "Breakdown torque",
            "motor_inertia": "Motor's J",
            "resistance": "Load torque",
        },
    ),
    "pendulum": Form(
        PendulumRequest,
        {
            "log": "",
            "period": "1.25 s ± 0.005",
            "mass": "4.2 kg, as weighed",
            "stiffness": "12 N*m/rad, of a torsion rod",
            "radius": "150 mm, from the axis to the wires",
            "wire_length": "1200 mm",
            "pivot_distance": "90 mm, of a compound pendulum",
        },
    ),
    "flywheel": Form(
        FlywheelRequest,
        {
            **_SPEED,
            "fluctuation": "5 %",
            "energy": "3 kJ",
            "torque_table": "",
            "existing": "0.1 kg*m^2",
        },
        {
            "speed": "Mean speed",
            "energy": "Energy of a blow",
            "existing": "Other J",
            "inertia": "J",
        },
    ),
    "sweep": Form(SweepRequest, {"vary": "width=40:120:9"}),
}


def form_fields(job: str) -> list[Field]:
    """Describe the fields of a job's form, the usual ones first."""
    form = FORMS[job]
    found = list(_request_fields(form.request) if form.request else _start_fields())
    for each in found:
        key = each["key"]
        each["label"] = form.labels.get(key) or re.sub("[._]", " ", key).capitalize()
        each["usual"] = key in form.usual
        each["hint"] = f"e.g. {form.usual[key]}" if form.usual.get(key) else each["help"]
    labels: dict[str, str] = {each["key"]: each["label"] for each in found}

    def label_of(key: re.Match[str]) -> str:
        return labels.get(key[1], key[1])

    for each in found:
        each["help"] = re.sub(r"`(\w+)`", label_of, each["help"] or f"{each['label']}.")
        each["hint"] = re.sub(r"`(\w+)`", label_of, each["hint"])
    order = list(form.usual)
    return sorted(found, key=lambda each: order.index(each["key"]) if each["usual"] else len(order))


def _request_fields(request: type[Options]) -> Iterator[Field]:
    """Yield a field for each option of a request that the user has to enter in the form."""
    defaults = {each.name: each.default for each in fields(request)}
    set_by_panel: set[str] = set()
    if issubclass(request, DensityOptions):
        set_by_panel = set(ToleranceOptions.declared())
    if request is StrengthRequest:  # In this job, `fuse` does more than count overlaps once.
        yield _field(
            "fuse", "Take solids that touch as one, with joints as strong as they.", "switch"
        )
    for key, option in request.declared().items():
        writes = option.read is table_file or option.help.startswith("Write")
        if key in (*_NOT_ASKED, *set_by_panel) or option.metavar is None or writes:
            continue
        # The command's help gives a default in square brackets.
        text = re.sub(r" \[(.*?)\]", r" (if blank: \1)", option.help)
        text += _unit_note(vars(option.read).get("kind", option.read))
        yield {**_field(key, text, _field_kind(key, option)), "default": defaults[key] is True}


def _field_kind(key: str, option: Option) -> str:
    if option.read is yes_or_no:
        return "switch"
    if option.many:
        return "list"
    if option.read is path or "FILE" in (option.metavar or ""):
        return "file"
    return "faces" if key == "bearings" else "text"


def _field(key: str, text: str, kind: str = "text") -> Field:
    return {"key": key, "help": text, "kind": kind, "default": False}


def _unit_note(kind: object) -> str:
    """Return a sentence that names the unit of a bare number, or "" if none is needed."""
    if not isinstance(kind, Kind) or not kind.si or kind.bare is None:
        return ""
    unit = kind.si if kind.bare == 1 else _BARE_UNITS.get(kind.si)
    return f" A number without a unit is in {unit}." if unit else ""


def _start_fields() -> Iterator[Field]:
    for key, each in start_keys().items():
        yield _field(key, each.help + _unit_note(each.kind))


@dataclass(frozen=True)
class TableKey:
    """A key of a table in a study file."""

    help: str
    kind: Kind | None
    required: bool


@cache
def start_keys() -> dict[str, TableKey]:
    """List the keys that describe a motor's start: those of a study's shaft and its motor."""
    own = {key: each for key, each in _table_keys(ShaftKeys) if key not in _NOT_FOR_A_START}
    return {**own, "motor_inertia": TableKey("From the motor's data sheet.", INERTIA, False)}


def _table_keys(table: Any, prefix: str = "") -> Iterator[tuple[str, TableKey]]:
    """Yield the keys of a dataclass that a file is read into. Those of inner tables are dotted."""
    hints = get_type_hints(table, include_extras=True)
    helps = _help_by_key(table)
    for each in fields(table):
        parts = list(_parts_of(hints[each.name]))
        kinds = [part for part in parts if isinstance(part, Kind)]
        inner = [part for part in parts if isinstance(part, type) and is_dataclass(part)]
        if inner:
            yield from _table_keys(inner[0], f"{prefix}{each.name}.")
        else:
            key = TableKey(
                help=helps.get(each.name, ""),
                kind=kinds[0] if kinds else None,
                required=each.default is MISSING,
            )
            yield prefix + each.name, key


def _parts_of(hint: Any) -> Iterator[Any]:
    """Yield a type hint and every hint or annotation that is nested in it."""
    yield hint
    for inner in get_args(hint):
        yield from _parts_of(inner)


def _help_by_key(table: Any) -> dict[str, str]:
    """Read the lines of a docstring that have the form "name, other name: text"."""
    text = re.sub(r"\n {8}", " ", inspect.getdoc(table) or "")
    lines = re.findall(r"^ {4}([a-z_, ]+): (.*)$", text, re.MULTILINE)
    return {name: meaning for names, meaning in lines for name in names.split(", ")}
