"""The inputs of the Rundown tab, and the rewording of the engine's messages for the panel.

A reading is one input of a coast-down or a run-up test. Each is a row of the form and a property of
the Rundown object, which is `obj` here. `obj` is None until the first reading is entered.
"""

from __future__ import annotations

import re
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from .errors import GyradiusError
from .fields import Field

AUTOMATIC = "automatic"
_NO_LOG = b"none"  # The contents of the blank file that stands for no log; see `set_log`.


class Reading(NamedTuple):
    """One input of a test. Its value is text as a study file takes it, such as "180 W ± 5"."""

    name: str  # The Rundown object's property.
    key: str  # Its key in a study file.
    label: str
    example: str
    tip: str
    log: bool | None = None  # It applies with a log (True), without one (False), or to both.
    rare: bool = False  # Whether the form shows it only under More.
    test: str = ""  # The only kind of test that has it, or "" for both.


def _of_log(name: str, key: str, label: str, example: str, tip: str) -> Reading:
    """Make a reading that applies only to a test with a log, and is shown under More."""
    return Reading(name, key, label, example, tip, log=True, rare=True)


def _only_for(test: str, *readings: Reading) -> tuple[Reading, ...]:
    return tuple(each._replace(test=test) for each in readings)


COAST_DOWN = "coast-down"
RUN_UP = "run-up"
TESTS = [COAST_DOWN, RUN_UP]
_OF_A_COAST_DOWN = _only_for(
    COAST_DOWN,
    Reading("Speed", "speed", "Running speed", "1395 rpm", "At switch-off", log=False),
    Reading("Duration", "duration", "Time to stop", "40.8 s", "From switch-off", log=False),
    Reading("Power", "power", "Idle power", "180 W ± 5", "Drawn while idling; it fixes J"),
    Reading(
        "ElectricalLosses",
        "electrical_losses",
        "Electrical losses",
        "40 W",
        "The part of the idle power that ends at switch-off",
        rare=True,
    ),
    Reading("Torque", "torque", "Loss torque", "1.2 N*m", "In place of the power", rare=True),
    _of_log("AtSpeed", "at_speed", "Power read at", "1450 rpm", "If not at the log's start"),
    _of_log("AddedInertia", "added_inertia", "Added J", "0.2 kg*m^2", "In the second log"),
    _of_log("BrakeTorque", "brake_torque", "Brake torque", "2 N*m", "In the second log"),
)
_OF_A_RUN_UP = _only_for(
    RUN_UP,
    Reading("DrivingTorque", "torque", "Driving torque", "12 N*m ± 0.2", "If it is constant"),
    Reading("TorqueColumn", "torque_column", "Torque column", "3", "If the torque is in the log"),
    _of_log("FinalSpeed", "at_speed", "Final speed", "2900 rpm", "For a recording of sound"),
    _of_log("TorqueUnit", "torque_unit", "Torque unit", "N*m", "If the header does not give it"),
    _of_log("CurrentColumn", "current", "Current column", "3", "In place of a torque"),
    _of_log("CurrentUnit", "current_unit", "Current unit", "A", "If the header does not give it"),
    _of_log("TorqueConstant", "torque_constant", "Torque constant", "0.8 N*m/A", "Of the motor"),
    _of_log("FallingMass", "falling_mass", "Falling weight", "5 kg", "In place of a torque"),
    _of_log("DrumRadius", "drum_radius", "Drum radius", "40 mm", "To the middle of its cord"),
)
READINGS = (
    *_OF_A_COAST_DOWN,
    *_OF_A_RUN_UP,
    _of_log("TimeColumn", "time", "Time column", "1", "A name, or a number from 1"),
    _of_log("TimeUnit", "time_unit", "Time unit", "ms", "If the header does not give it"),
    _of_log("SpeedColumn", "speed", "Speed column", "2", "A name, or a number from 1"),
    _of_log("SpeedUnit", "speed_unit", "Speed unit", "rpm", "If the header does not give it"),
    _of_log("AngleColumn", "angle", "Angle column", "2", "In place of a speed column"),
    _of_log("AngleUnit", "angle_unit", "Angle unit", "deg", "If the header does not give it"),
    _of_log("IntervalsColumn", "intervals", "Pulse intervals", "1", "The column that has them"),
    _of_log("TimestampsColumn", "timestamps", "Pulse times", "1", "The column that has them"),
    _of_log("PulsesColumn", "pulses", "Pulses or sound", "1", "The column or the WAV channel"),
    _of_log("PulsesPerRev", "pulses_per_rev", "Pulses a turn", "6", "For a log of pulses"),
    _of_log("Rate", "rate", "Row rate", "100 Hz", "For a log with no time column"),
    _of_log("SpeedScale", "speed_scale", "Speed scale", "500 rpm/V", "Of a tachogenerator"),
    _of_log("Sheet", "sheet", "Sheet", "Sheet1", "Of a spreadsheet"),
    _of_log("Run", "run", "Run", "2", "Of a log that holds several"),
    _of_log("Start", "start", "Fit from", "5.2 s", "Found from the log if blank"),
    _of_log("Stop", "stop", "Fit until", "46 s", "Found from the log if blank"),
    _of_log("LossScatter", "loss_scatter", "Loss scatter", "2 %", "From one run to another"),
)
DRIVE = (
    Reading("Ratio", "ratio", "Ratio", "1395/1200", "Motor speed over rotor speed; 1 if blank"),
    Reading("MotorInertia", "motor_inertia", "Motor's J", "0.01 kg*m^2", "From its catalogue"),
    Reading(
        "OtherInertia",
        "other_inertia",
        "Other J on rotor",
        "0.05 kg*m^2",
        "Of parts that turn with the rotor and are not in this model",
        rare=True,
    ),
)
# What stands in the panel for the keys that any job's messages may name.
_IN_THE_PANEL = {
    "fuse": "“Count overlaps once”",
    "axis": "“Axis”",
    "density": "“Density”",
    "material": "a material as “Density”",
    "motor": "a motor in the Motor tab",
    "rundown": "a test in the Rundown tab",
    "part": "the parts that the model lacks",
    "only": "the selection",
    "without": "the space bar, which hides them",
    "allow_overlap": "an allowance, in a study file",
}
# Patterns of advice that is meant for the command line, with what the panel says instead.
_ADVICE = {
    r"give x, y, z,? or a point and a direction": "choose it, or pick it on the model",
    r'use the job "hammer", or model = "rotor"': "add a Rotor from the toolbar",
    r'describe the mill with model = "rotor"': "add a Rotor from the toolbar",
    r"the part's 'grade' in a study": "`grade`",
}
# The tab that does the work of each command.
_TABS = {
    **dict.fromkeys(("verify", "decompose"), "Verify"),
    **dict.fromkeys(("check", "rundown", "runup"), "Rundown"),
    **{job: job.title() for job in ("review", "strength", "pendulum", "sweep")},
    "mass": "Inertia",
    "rotor": "Balance",
    "drive": "Motor",
    "flywheel": "Sizing",
}
LOGS = {"Log": "log", "SecondLog": "second"}  # The study's key for each property that holds a log.
LAWS = [AUTOMATIC, "fitted", "constant-torque", "constant-power"]
SHAFTS = ["motor", "rotor"]
RUNDOWN = (
    Field("Parts", "LinkSubListGlobal", "", None, "What turns with the rotor", "Model"),
    Field("Axis", "String", "", "auto", "auto, x, y, z, or as picked in the panel", "Model"),
    Field("Fuse", "Bool", "", False, "Count overlaps once", "Model"),
    Field("Complete", "Bool", "", True, "Everything on the rotor's shaft is modelled", "Model"),
    Field("Test", "Enumeration", "", TESTS, "What the machine did", "Readings"),
    Field("Log", "FileIncluded", "", None, "Of the test; a copy is saved here", "Readings"),
    Field("SecondLog", "FileIncluded", "", None, "Of another coast-down", "Readings"),
    Field("Loss", "Enumeration", "", LAWS, "How the losses vary with speed", "Readings"),
    Field("ReadOn", "Enumeration", "", SHAFTS, "The shaft whose speed was read", "Drive"),
    *(Field(r.name, "String", "", "", f"{r.label}. {r.tip}", "Readings") for r in READINGS),
    *(Field(r.name, "String", "", "", f"{r.label}. {r.tip}", "Drive") for r in DRIVE),
)


def test_of(obj: Any) -> str:
    return obj.Test if obj else COAST_DOWN


def applies(reading: Reading, obj: Any) -> bool:
    """Whether a reading belongs to this kind of test, given whether the test has a log."""
    suits_log = reading.log is None or reading.log == bool(log_of(obj))
    return suits_log and reading.test in ("", test_of(obj))


def log_of(obj: Any, name: str = "Log") -> str:
    """Return the path of the document's copy of a log, or "" if it has none."""
    path = getattr(obj, name) if obj else ""
    file = Path(path)
    if file.is_file() and file.stat().st_size == len(_NO_LOG) and file.read_bytes() == _NO_LOG:
        return ""
    return path


def set_log(obj: Any, name: str, path: str) -> None:
    """Copy a log into the document. FreeCAD cannot remove one, so "" puts a blank in its place."""
    if path and not Path(path).is_file():
        raise GyradiusError(f"{path}: no such file")
    with tempfile.TemporaryDirectory() as folder:
        blank = Path(folder, "none")
        blank.write_bytes(_NO_LOG)
        source = Path(path or blank)
        # The name is given too, or else FreeCAD would keep the name of the old file.
        setattr(obj, name, (str(source.resolve()), source.name))


def readings_of(obj: Any) -> dict[str, Any] | None:
    """Return a test's readings as the worker takes them, or None if there are none yet."""

    def given(readings: tuple[Reading, ...]) -> dict[str, str]:
        texts = {r.key: getattr(obj, r.name).strip() for r in readings if applies(r, obj)}
        return {key: text for key, text in texts.items() if text}

    keys = given(READINGS)
    logs = {}
    if log_of(obj):  # A second log counts only beside a first one.
        logs = {key: log_of(obj, name) for name, key in LOGS.items() if log_of(obj, name)}
    if not (keys or logs):
        return None
    if obj.Loss != AUTOMATIC and obj.Test == COAST_DOWN:
        keys["loss"] = obj.Loss
    # A new log can have the old one's name. Its time keeps a cached result from being used for it.
    stamps = [Path(path).stat().st_mtime_ns for path in logs.values() if Path(path).is_file()]
    place = {"read_on": obj.ReadOn, "complete": obj.Complete}
    table = "runup" if obj.Test == RUN_UP else "rundown"
    return {"table": table, "keys": keys, "logs": logs, "stamps": stamps, **place, **given(DRIVE)}


def still_needed(obj: Any) -> str:
    """Name the readings that a test without a log still lacks."""
    if log_of(obj):
        return ""
    if test_of(obj) == RUN_UP:
        return "a log"
    needed = [r.label for r in READINGS if r.log is False and not getattr(obj, r.name).strip()]
    return f"{' and '.join(needed).lower()}, or a log" if needed else ""


def labels_of(obj: Any) -> dict[str, str]:
    """Return the labels of the rows that this test's form has, by their keys."""
    labels = {each.key: each.label for each in (*READINGS, *DRIVE) if applies(each, obj)}
    return {**labels, "log": "Log", "second": "Second log", "loss": "Loss law"}


def in_form_words(text: str, labels: dict[str, str]) -> str:
    """Name inputs and jobs as the panel does. The engine writes `speed_unit` for Speed unit."""

    def name(key: re.Match[str]) -> str:
        if key[1] in _IN_THE_PANEL and key[1] not in labels:
            return _IN_THE_PANEL[key[1]]
        return f"“{labels.get(key[1]) or key[1].replace('_', ' ').capitalize()}”"

    def tab(command: re.Match[str]) -> str:
        words = f"the {_TABS[command[2]]} tab" if command[2] in _TABS else "Gyradius"
        if command[1] != " ":  # It begins the text, or follows a full stop or a colon.
            words = words[0].upper() + words[1:]
        return command[1] + words

    for advice, in_the_panel in _ADVICE.items():
        text = re.sub(advice, in_the_panel, text)
    text = re.sub(r"(^|[.:] | )`gyradius (\w+)[^`]*`", tab, text)
    return re.sub(r"`([\w.]+)`", name, text)
