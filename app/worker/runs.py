"""Running a job that has a form, on the selection. To add such a job, see `run`."""

from collections.abc import Callable, Mapping
from contextlib import chdir
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.assembly import MM
from ...inertia.balance.frame import rotor_frame
from ...inertia.errors import InputError, unknown
from ...inertia.frames import Placement
from ...inertia.quantities import display
from ...models.parameters import parameters
from ..io.study.designs import model_part
from ..io.subject import Subject
from ..jobs.check.machine import part_items, run_down
from ..jobs.decompose.part import listed_part
from ..jobs.drive.request import DriveRequest
from ..jobs.drive.run import run_drive
from ..jobs.drive.study import start_study
from ..jobs.flywheel.run import flywheel
from ..jobs.job import Result
from ..jobs.pendulum.run import pendulum
from ..study_report import review
from ..view.blocks import Outcome, Section, Table, Text
from . import studies
from .forms import start_keys
from .selected import Selected

Keys = Mapping[str, Any]
_SHARED_KEYS = ("speed", "bearings")  # every form has the same value for these
_MOST_NAMES = 60  # A message lists no more dimensions than this.
_OFF_AXIS = 1e-4  # m; a bearing that is further than this from the axis gets a warning


@dataclass(frozen=True)
class Ran:
    """A job's result, and what the front end adds to it."""

    job: str
    result: Result
    frame: Placement = field(default_factory=Placement)  # from the result's to the document's
    bearings: tuple[Any, ...] = ()  # the middles of picked faces, in mm in the document's frame
    extra: Mapping[str, Any] = field(default_factory=dict)  # more JSON keys
    sections: tuple[Section, ...] = ()  # to show before the job's own

    def outcome(self) -> Outcome:
        """Return what the job's view shows, after the note on the frame and the extra sections."""
        shown: Outcome = import_module(f"..view.{self.job}", __package__).outcome(self.result)
        sections = [*self.sections, *shown.sections]
        if not sections:
            sections = [Section("", [])]
        first, *others = sections
        first = replace(first, blocks=[*self.frame_note(), *first.blocks])
        return replace(shown, sections=[first, *others])

    def frame_note(self) -> list[Text]:
        """Say so if the result's positions are not in the document's frame."""
        if not self.frame.offset.any() and np.allclose(self.frame.rotation, np.eye(3)):
            return []
        return [Text("The places and axes named here are in the object's own frame.", name="frame")]

    def to_json(self) -> dict[str, Any]:
        """Give what the command prints, with the positions in the document's frame."""
        printed = {**self.result.to_json(), **self.extra}
        for key in ("at", "correction_points"):
            if printed.get(key):
                printed[key] = self.frame.apply(np.array(printed[key])).tolist()
        for drill in filter(None, printed.get("drills", ())):
            drill["point"] = self.frame.apply(drill["point"]).tolist()
            drill["direction"] = (self.frame.rotation @ drill["direction"]).tolist()
        return printed


def run(selected: Selected, asked: Keys) -> Ran:
    """Run the job that is `asked` for, with the keys from its form or from Python.

    A job that takes a part as its first argument needs no code here. One that takes anything
    else has its own function in `_SPECIAL`.
    """
    keys = {key: value for key, value in asked["keys"].items() if value is not None}
    with chdir(asked.get("folder", ".")):  # where the caller's files are
        ran = _SPECIAL.get(asked["job"], _on_the_part)(selected, {**asked, "keys": keys})
    return replace(ran, result=selected.warned(ran.result))


def _on_the_part(selected: Selected, asked: Keys) -> Ran:
    """Run a job whose first argument is the part. The job's function is found by its name."""
    name = asked["job"]
    keys = dict(asked["keys"])
    subject, frame = selected.as_designed()
    if name == "strength":
        keys = _strength_keys(keys, selected, subject)
    points, warnings = place_bearings(keys, subject, frame)
    job = getattr(import_module(f"..jobs.{name}.run", __package__), name)
    result = job(subject, **keys)
    return Ran(name, replace(result, warnings=(*warnings, *result.warnings)), frame, points)


def _strength_keys(keys: Keys, selected: Selected, subject: Subject) -> dict[str, Any]:
    """Return the keys of `strength`, with `fuse` set if the solids are to be one piece.

    They are if the form says so, or if their overlaps count once. A model is one piece already.
    """
    one_piece = (keys.get("fuse") or selected.selection.fuse) and not subject.model
    others = {key: value for key, value in keys.items() if key != "fuse"}
    if one_piece:
        return {**others, "fuse": True}
    return others


def place_bearings(
    keys: dict[str, Any], subject: Subject, frame: Placement
) -> tuple[tuple[Any, ...], list[str]]:
    """Replace picked bearings in `keys` by their positions along the axis.

    Return the picked points, in mm, and a warning if one of them is off the axis.
    """
    if not isinstance(keys.get("bearings"), Mapping):
        return (), []
    picked = tuple(keys["bearings"]["points"])
    points = frame.inverse().apply(np.array(picked) * MM)
    on_the_rotor = rotor_frame(subject.own_axis.axis).apply(points)
    keys["bearings"] = sorted(on_the_rotor[:, 2].tolist())
    off = float(np.hypot(on_the_rotor[:, 0], on_the_rotor[:, 1]).max())
    warning = (
        f"A bearing that was picked is {display.length(off, 3)} off the axis in use. "
        "Pick the bearings again, so that the axis runs through them."
    )
    if off > _OFF_AXIS:
        return picked, [warning]
    return picked, []


def _sweep(selected: Selected, asked: Keys) -> Ran:
    """Run a sweep. With nothing to vary, name the dimensions that can be varied."""
    if not asked["keys"].get("vary"):
        subject, _ = selected.as_designed()
        names = list(parameters((listed_part(subject, ()) or model_part(subject)).model))
        more = ", …" if len(names) > _MOST_NAMES else ""
        cause = f"must be given. These can be varied: {', '.join(names[:_MOST_NAMES])}{more}"
        raise InputError(cause, key="vary")
    return _on_the_part(selected, asked)


def _flywheel(selected: Selected, asked: Keys) -> Ran:
    """Compare the part with the duty. If its shape does not allow that, size the duty alone."""
    keys = asked["keys"]
    try:
        return _on_the_part(selected, asked)
    except InputError as error:
        if keys.get("solve") or keys.get("lightest"):
            raise
        result = flywheel(**keys)  # If the keys were at fault, this raises the error again.
        warning = (
            f"The selection is not judged ({error.cause}). Compare its J with the J that is needed."
        )
    return Ran("flywheel", replace(result, warnings=(warning, *result.warnings)))


def _pendulum(selected: Selected, asked: Keys) -> Ran:
    """Find J from the swing alone, and put the model's J beside it."""
    result = pendulum(**asked["keys"])
    check = selected.cross_check()
    modelled = check.inertia
    rows = [(f"The model, about {display.axis_text(check.axis)}", display.inertia(modelled))]
    measured = {
        "Measured, about the rig's axis": getattr(result, "inertia", None),
        "Measured, about the centre of mass": getattr(result, "central_inertia", None),
    }
    rows += [(name, display.inertia(value)) for name, value in measured.items() if value]
    note = "Compare those that are about the same axis. Each ± is one standard uncertainty."
    table = Table("Beside the model", (), rows, note, name="modelled")
    extra = {"modelled": modelled.to_json()}
    return Ran("pendulum", result, extra=extra, sections=(Section("", [table]),))


def _drive(selected: Selected, asked: Keys) -> Ran:
    """Start the selection as the part of a study, or run a drive file that may use its J."""
    keys = dict(asked["keys"])
    check = selected.cross_check()
    if not check.agree:
        raise InputError("The selection fails its checks, so its J cannot be used. See Verify.")
    if "file" in keys:
        inertias = dict.fromkeys(("selection", check.name), check.inertia)
        return Ran("drive", run_drive(keys, folder=Path(), inertias=inertias))
    machine = studies.pop_machine_keys(keys)
    if "motor" not in machine:
        raise InputError("must be given", key="motor.power")
    options = _drive_options(keys)
    with studies.opened(selected, check, machine) as opened:
        study = opened.study
        measured = opened.recall(lambda: run_down(study))  # A test is fitted only once.
        result = start_study(study, part_items(study, opened.parts), measured, options)
    test_warnings = measured.test.warnings if measured else ()
    result = replace(result, warnings=(*check.warnings, *test_warnings, *result.warnings))
    return Ran("drive", studies.without_study_file(result, selected))


def _drive_options(keys: Keys) -> dict[str, Any]:
    """Read the options of the command `drive`, such as `duration`."""
    for key in keys:
        if key not in DriveRequest.declared():
            raise unknown("keyword", key, [*start_keys(), *DriveRequest.declared()])
    return DriveRequest("", **keys).file_keys()  # The first argument is a file, and there is none.


def _review(selected: Selected, asked: Keys) -> Ran:
    """Review the selection as the part of a study, with the inputs of the other jobs' forms."""
    keys = dict(asked["keys"])
    others = asked.get("others", {})  # The panel sends the inputs of the other forms, by job.
    # If two axes are plausible, the review goes on, and its table asks which is right.
    subject, frame = selected.as_designed(must_be_sure=False)
    machine = studies.pop_machine_keys(dict(others["drive"]) if others else keys)
    points, warnings = place_bearings(keys, subject, frame)
    options = {
        job: {key: value for key, value in others.get(job, {}).items() if key not in _SHARED_KEYS}
        for job in ("rotor", "strength")
    }
    options["strength"] = _strength_keys(options["strength"], selected, subject)
    with studies.opened(selected, selected.cross_check(), machine) as opened:
        # The study's part keeps this subject, so the review does not measure the solids again.
        subject.as_part(opened.study, opened.study.parts[0])
        result = review(replace(opened, options=options), **keys)
    result = studies.without_study_file(result, selected)
    return Ran("review", replace(result, warnings=(*warnings, *result.warnings)), frame, points)


_SPECIAL: dict[str, Callable[[Selected, Keys], Ran]] = {
    "pendulum": _pendulum,
    "drive": _drive,
    "flywheel": _flywheel,
    "sweep": _sweep,
    "review": _review,
}
