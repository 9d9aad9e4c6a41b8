"""The checks of a whole study: its test against its model, and the start of its motor."""

from dataclasses import dataclass, replace
from functools import cache

from ....inertia.errors import error_context
from ....inertia.quantities import display
from ....inertia.quantities.formatting import number
from ...io.progress import stage
from ...io.study.reading import Study
from ..check.machine import MeasuredMachine, run_down
from ..check.request import OpenStudy
from ..check.result import Check
from ..check.run import check_study, run_drive_table
from ..drive.result import DriveResult
from ..drive.study import has_motor, start_study
from ..judgement import Judgement
from ..rundown.request import RundownRequest
from ..runup.request import RunupRequest
from .attempts import attempt, skipped


@dataclass(frozen=True)
class MachineReview:
    judgements: list[Judgement]
    check: Check | None = None
    start: DriveResult | None = None


def without_a_study(name: str) -> MachineReview:
    """Return the lines for a lone part, which has no test and no motor to check."""
    lines = skipped(name, ["reconciliation"], ("rundown",)) + skipped(name, ["start"], ("motor",))
    return MachineReview(lines)


def review_machine(given: OpenStudy) -> MachineReview:
    """Run `check` and `drive` on the study. If its test gives no J, they use the model's."""
    study = given.study
    name = given.study.name
    _require_good_keys(study)
    test = cache(lambda: given.recall(lambda: run_down(study)))
    with stage("The test"):
        measured, lines = attempt(test, name, ["reconciliation"])
    with stage("The machine"):
        checked = check_study(
            OpenStudy(replace(study, drive=None), given.parts, lambda _: measured)
        )
    if not lines:
        lines = [_reconciliation(checked)]
    if not (has_motor(study) or study.drive):
        return MachineReview(lines + skipped(name, ["start"], ("motor",)), checked)
    with stage("The start"):
        start, refused = attempt(lambda: _start(study, checked, measured), name, ["start"])
    lines += start.judgements() if start else refused
    if not any(each.check == "start" for each in lines):
        lines += skipped(name, ["start"], ("motor",))
    return MachineReview(lines, checked, start)


def _require_good_keys(study: Study) -> None:
    """Refuse a mistyped key of the test, which must not pass for a test that gives no answer."""
    for name, kind in (("rundown", RundownRequest), ("runup", RunupRequest)):
        if (keys := getattr(study, name)) is not None:
            with error_context(study.path, name):
                kind.from_keys(keys)


def _start(study: Study, checked: Check, measured: MeasuredMachine | None) -> DriveResult:
    """Run the start by a shaft's motor, or else the study's [drive] table."""
    if has_motor(study):
        return start_study(study, checked.items, measured)
    return run_drive_table(study, checked.items, checked.test)


def _reconciliation(checked: Check) -> Judgement:
    """Judge the measured J against the model's, as `check` does."""
    test = checked.test
    balance = checked.reconciliation
    name = checked.study.name
    if test is None:
        return skipped(name, ["reconciliation"], ("rundown",))[0]
    found = Judgement(check="reconciliation", subject=name, status="open")
    if test.inertia is None:
        return replace(found, missing=("power",), note="The rundown alone gives no J.")
    if balance is None:
        figure = display.inertia(test.inertia)
        note = "Nothing is modelled to compare it with."
        return replace(found, figure=figure, value=test.inertia.value, missing=("part",), note=note)
    found = replace(
        found,
        subject=balance.shaft,
        figure=display.inertia(balance.measured),
        limit=f"model: {display.inertia.figure(balance.modelled)}",
        value=balance.measured.value,
        allowed=balance.modelled.value,
    )
    if balance.verdict == "inconsistent":
        error = number(balance.normalized_error, 2)
        note = f"They differ by {error} times what the ± allows. The report lists likely causes."
        return replace(found, status="failed", note=note)
    if balance.verdict == "incomplete":
        note = f"Not everything on {' and '.join(balance.incomplete)} is modelled."
        return replace(found, missing=("part",), note=note)
    if test.warnings:
        return replace(found, note="They agree, but the test drew a warning.")
    if test.upper_bound:
        return replace(found, note="They agree, but the test gives only an upper bound on J.")
    return replace(found, status="ok")
