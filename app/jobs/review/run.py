"""Every check that a source allows, by calling the other jobs on one subject."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ....inertia.errors import InputError, error_context, respelled
from ....inertia.quantities.display import axis_text
from ....inertia.transmission import ShaftKeys, shaft_speeds
from ...io.files import file_stem, is_someones_work, write_whole
from ...io.progress import stage
from ...io.study.keys import PartKeys
from ...io.study.reading import Study
from ...io.subject import Subject, resolve, study_in
from ..check.request import OpenStudy
from ..drive.result import MOTOR_UNCHECKED
from ..job import Result
from ..judgement import Judgement
from ..rotor.result import SKIPPED_CHECKS, SPIN_STRESS
from ..strength.result import UNCHECKED
from .machine import MachineReview, review_machine, without_a_study
from .part import OF_THE_SHAFT, review_part
from .request import ReviewRequest
from .result import PartReview, Review
from .starter import starter_study

# The order of the checks in the table. A check that is not named here stands with "start".
_ORDER = (
    *("inertia", "decomposition", "reconciliation", "balance", "strength", "swing", "shaft"),
    *("key", "bearings", "critical_speed", "start"),
)
_OTHER_SPEED = 0.05  # from the study's, as a share: a smaller difference is only the motor's slip
_WORST_FIRST = ("failed", "open", "ok", "skipped")
# `rotor` may list these as not checked, but the review's table has a line for each.
_IN_THE_TABLE = (SPIN_STRESS, *SKIPPED_CHECKS.values())
# With `rotor`, this is all that remains of what `strength` leaves unchecked.
_BEYOND_STRENGTH = ("shock loads", "fatigue of the part itself", "residual and thermal stress")


def run(request: ReviewRequest, report: Callable[[Review], str]) -> Review:
    """Review the source, and write the report and a study into `out` if that is given."""
    if study := study_in(request.source):
        result = _of_study(study, request)
    else:
        result = _of_part(_about_its_own_axis(resolve(request)), request)
    if request.out is None:
        return result
    written, warnings = _write_study(result, request, request.out)
    result = replace(result, asked=request, warnings=(*result.warnings, *warnings))
    page = request.out / "report.html"
    with stage("Writing the report"):
        write_whole(page, report(result), inputs=result.files)
    return replace(result, written=(page, *written))


def _about_its_own_axis(subject: Subject) -> Subject:
    """Make every job use the part's own axis, where `mass` alone would use Z."""
    with stage(f"Reading {subject.name}"):
        _ = subject.measurement  # A fault in the file ends the review here.
    try:
        return subject.about(subject.own_axis)
    except InputError:  # Two axes are plausible. The table of checks asks which is right.
        return subject


def _of_part(subject: Subject, request: ReviewRequest) -> Review:
    part = review_part(subject, {**request.for_rotor, "speed": subject.speed(request.speed)})
    return _gathered(subject.name, [part], without_a_study(subject.name), None, ())


def _of_study(study: Study, request: ReviewRequest) -> Review:
    """Review the machine that a study describes, and then each of its parts that has a shape."""
    request.refuse_for_study(study.path)
    opened = request.source if isinstance(request.source, OpenStudy) else OpenStudy(study)
    subjects = []
    warnings = []
    for part in study.parts:
        if part.has_shape:
            as_given = Subject.of_part(study, part)
            subject = _about_its_own_axis(as_given)
            subjects.append(subject)
            if subject.options.axis is None and as_given.axis.own_differs:
                warnings.append(
                    f"'{part.name}' has no 'axis', so this review uses its own, "
                    f'{axis_text(subject.axis.axis)}. Give it axis = "auto", since the jobs '
                    "check and drive would use Z."
                )
    checks = {}
    for subject in subjects:
        with stage(f"{subject.name}: J"), subject.located():
            checks[subject.name] = subject.cross_check
    machine = review_machine(replace(opened, parts=checks))
    if request.part is not None:
        chosen = Subject.of_part(study, study.part(request.part))
        subjects = [each for each in subjects if each.name == chosen.name]
    # The main part is the one with most J that turns about the shaft's axis.
    subjects.sort(key=lambda each: (_is_off_the_axis(each), -checks[each.name].inertia.value))
    parts = []
    for subject in subjects:
        keys = {
            **opened.options.get("rotor", {}),
            **_rotor_keywords(subject, subjects[0], request, machine),
        }
        parts.append(review_part(subject, keys, opened.options.get("strength")))
    usual = subjects[0].speed() if subjects and machine.start else None
    if request.speed and usual and abs(request.speed / usual - 1) > _OTHER_SPEED:
        warnings.append("The start is judged at the study's own speeds, and not at `speed`.")
    return _gathered(study.name, parts, machine, study, warnings)


def _is_off_the_axis(subject: Subject) -> bool:
    return bool(subject.part and any(subject.part.keys.at[:2]))


def _rotor_keywords(
    subject: Subject, main: Subject, request: ReviewRequest, machine: MachineReview
) -> dict[str, Any]:
    """Give the keywords of `rotor` for one part. The request's are for the main part's shaft."""
    study = subject.study
    shaft = subject.shaft
    if shaft is main.shaft:
        keys = {**request.for_rotor, "speed": subject.speed(request.speed)}
    elif request.speed and study and shaft and main.shaft:
        with error_context(study.path):
            speeds, _ = shaft_speeds(study.shafts, main.shaft.name)
        keys = {"speed": request.speed * speeds[shaft.name].value / speeds[main.shaft.name].value}
    else:
        keys = {"speed": subject.speed()}
    torques = machine.start.shaft_torques.get(shaft.name) if machine.start and shaft else None
    if torques and torques.jam is not None:
        keys["peak_torque"] = torques.peak
    return {key: value for key, value in keys.items() if value is not None}


def _gathered(
    name: str,
    parts: Sequence[PartReview],
    machine: MachineReview,
    study: Study | None,
    warnings: Sequence[str],
) -> Review:
    """Gather the checks, warnings and input files of all the jobs into one review."""
    lines = [*_lines_of(parts), *machine.judgements]
    lines.sort(key=lambda each: _ORDER.index(each.check if each.check in _ORDER else "start"))
    results = [result for part in parts for result in part.results]
    results += filter(None, (machine.check, machine.start))
    said = [warning for part in parts for warning in part.subject.cross_check.warnings]
    said += [warning for result in results for warning in _warnings_of(result)]
    files = [path for part in parts for path in part.subject.files]
    files += [path for result in results for path in result.files]
    return Review(
        name=name,
        subject=parts[0].subject if parts else None,
        checks=tuple(lines),
        parts=tuple(parts),
        study=study,
        machine=machine.check,
        start=machine.start,
        unchecked=tuple(dict.fromkeys(_unchecked(parts, machine))),
        warnings=tuple(dict.fromkeys([*warnings, *said])),
        files=tuple(dict.fromkeys(files)),
    )


def _warnings_of(result: Result) -> list[str]:
    """Give a job's warnings, saying where to put each key that `review` itself does not take."""
    if result.asked is None:
        return list(result.warnings)
    job = type(result.asked).__name__.removesuffix("Request").lower()
    in_a_study = {each.name for keys in (PartKeys, ShaftKeys) for each in fields(keys)}
    # The `grade` of a review is that of the balance.
    own = set(ReviewRequest.declared()) - ({"grade"} if job == "strength" else set())
    names = {
        key: f"'{key}' in the study" if key in in_a_study else f"'{key}' to the job {job}"
        for key in result.asked.declared()
        if key not in own
    }
    return [respelled(warning, names) for warning in result.warnings]


def _lines_of(parts: Sequence[PartReview]) -> list[Judgement]:
    """List the parts' lines. A shaft that carries several parts keeps the worst of each check."""
    lines: list[Judgement] = []
    by_shaft: dict[tuple[str, str], list[Judgement]] = {}
    for part in parts:
        shaft = part.subject.shaft
        for line in part.judgements:
            if shaft and line.check in OF_THE_SHAFT:
                by_shaft.setdefault((shaft.name, line.check), []).append(line)
            else:
                lines.append(line)
    for rivals in by_shaft.values():
        lines.append(min(rivals, key=_severity))
    return lines


def _severity(line: Judgement) -> tuple[int, float]:
    """Return a key that sorts the worst status first, and then the lowest speed limit."""
    return _WORST_FIRST.index(line.status), line.highest_speed or float("inf")


def _unchecked(parts: Sequence[PartReview], machine: MachineReview) -> Iterator[str]:
    """Yield what may break the machine, and has no line in the table."""
    for part in parts:
        if part.strength and part.rotor:
            yield from (each for each in part.strength.unchecked if each not in UNCHECKED)
            yield from _BEYOND_STRENGTH
        elif part.strength:
            yield from part.strength.unchecked
        if part.rotor:
            yield from (each for each in part.rotor.unchecked if each not in _IN_THE_TABLE)
    study_parts = machine.check.study.parts if machine.check else ()
    if typed := [part.name for part in study_parts if not part.has_shape]:
        yield f"the strength and balance of {', '.join(typed)}, since no shape is given"
    if machine.start:
        yield from MOTOR_UNCHECKED


def _write_study(
    result: Review, request: ReviewRequest, folder: Path
) -> tuple[list[Path], list[str]]:
    """Write a study of a CAD file or a model, unless the user has added to an earlier one."""
    subject = result.subject
    if result.study or subject is None or not (subject.path or subject.model):
        return [], []
    path = folder / f"{file_stem(Path(subject.name).stem)}.toml"
    if is_someones_work(path):
        return [], [f"{path} has been edited, so it is left as it is. Review it to use your keys."]
    write_whole(path, starter_study(result, request, path), inputs=result.files)
    return [path], []
