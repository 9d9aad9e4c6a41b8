"""The main job: build, cross-check and reconcile a study."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from ....inertia.errors import error_context
from ....inertia.quantities import display
from ....inertia.reconcile import Item
from ...io.cad.sources import why_no_step
from ...io.files import file_stem, write_whole
from ...io.study.reading import Study, read_study
from ..rundown.result import Rundown
from ..runup.result import Runup
from ..verify.run import verify_parts
from .machine import part_items, reconcile_study, refer, run_down
from .request import CheckRequest, OpenStudy
from .result import Check

if TYPE_CHECKING:
    from ..drive.result import DriveResult

# An agreement says little if it could hide an error of more than this share of the whole J.
_MOST_HIDDEN_ERROR = 0.25


def run(request: CheckRequest, report: Callable[[Check], str]) -> Check:
    """Check a study, and write its report and STEP files if the request has `out`.

    All files are made before any is written, so that a fault cannot leave old and new ones mixed.
    """
    given = request.study
    result = check_study(OpenStudy(read_study(given)) if isinstance(given, Path) else given)
    if request.out is None:
        return result
    contents, warnings = _step_files(result, request.out)
    result = replace(result, warnings=(*result.warnings, *warnings))
    contents[request.out / "report.html"] = report(result)
    for path, content in contents.items():
        write_whole(path, content, inputs=result.files)
    return replace(result, written=tuple(contents))


def check_study(given: OpenStudy) -> Check:
    """Run each stage that a study has: its test, its parts, their comparison, and its drive."""
    study = given.study
    # The test comes first, since an error in it is found without loading the CAD kernel.
    measured = given.recall(lambda: run_down(study))
    verification = verify_parts(study, given.parts)
    items = part_items(study, verification.parts)
    test = measured.test if measured else None
    rundown = test if isinstance(test, Rundown) else None
    runup = None if isinstance(test, Rundown) else test
    reconciliation = reconcile_study(study, measured, items) if measured else None
    drive = None if study.drive is None else run_drive_table(study, items, test)
    stages = [stage for stage in (verification, test, drive) if stage]
    files = tuple(path for stage in stages for path in stage.files)
    whole = refer(study, measured, items)
    result = Check(
        study,
        verification.parts,
        items,
        rundown,
        reconciliation,
        drive,
        runup,
        referred_inertia=whole.inertias,
        referred_as_measured=whole.measured,
        files=files,
    )
    warnings = [warning for stage in stages for warning in stage.warnings]
    warnings += [*_warnings(result), *whole.warnings]
    unchecked = tuple(_unchecked(result))
    return replace(result, warnings=tuple(dict.fromkeys(warnings)), unchecked=unchecked)


def run_drive_table(
    study: Study, items: Mapping[str, Item], test: Rundown | Runup | None
) -> "DriveResult":
    """Run the study's [drive] table, whose masses may name its parts and its test."""
    from ..drive.run import run_drive

    inertias = {name: item.inertia for name, item in items.items()}
    if test and test.inertia:
        inertias.setdefault("rundown", test.inertia)
    with error_context(study.path, "drive"):
        return run_drive(study.drive or {}, folder=study.path.parent, inertias=inertias)


def _unchecked(result: Check) -> Iterator[str]:
    """Yield each thing that this study leaves unchecked, for the list "Not checked"."""
    study = result.study
    comparison = result.reconciliation
    if result.items and not comparison:
        yield "the model against the machine, since no J was measured"
    if comparison and comparison.incomplete:
        yield "the model's accuracy: the test shows only whether its J is too high"
    elif comparison:
        hidden = display.inertia.plain(2 * comparison.remainder.u, 2)
        yield f"errors in the model that add up to less than {hidden}"
    if result.rundown and result.rundown.loss != "fitted":
        yield "the law of the losses, which was assumed"
    if result.runup and result.runup.upper_bound:
        yield "the losses, since no coast-down was given"
    if any(not part.has_shape for part in study.parts) or any(s.inertia for s in study.shafts):
        yield "each J that was given as a number"
    if any(part.has_shape and not part.keys.surface_tolerance for part in study.parts):
        yield "that the parts are made as drawn"
    if not all(part.measurement.overlaps_sought for part in result.parts.values()):
        yield "overlaps between bodies"
    yield "strength, balance and critical speeds"
    if result.drive is None:
        yield "the start and the drive's loads"


def _warnings(result: Check) -> Iterator[str]:
    """Yield the warnings about a reconciliation that is missing or that proves little."""
    comparison = result.reconciliation
    if result.rundown and result.rundown.inertia is None and result.items:
        yield (
            "Nothing is reconciled, since the rundown gives no J. Give it `power`, `torque`, "
            "or `second` with `added_inertia` or `brake_torque`."
        )
    if comparison and result.rundown and result.rundown.basis == "inertia":
        yield "The measured J is the `inertia` that the rundown was given, not a result."
    if comparison and comparison.verdict == "consistent":
        hidden = 2 * comparison.remainder.u
        if hidden > _MOST_HIDDEN_ERROR * comparison.whole:
            error = display.inertia.plain(hidden, 2)
            yield (
                f"The agreement says little: an error of {error} would not show. "
                "Reduce the largest uncertainty in the report's budget."
            )


def _step_files(result: Check, folder: Path) -> tuple[dict[Path, bytes | str], list[str]]:
    """Make a STEP file for each part, by its path, and a warning for each part that gets none."""
    contents: dict[Path, bytes | str] = {}
    warnings = []
    for name, part in result.parts.items():
        if any(body.part.is_mesh for body in part.measurement.bodies):
            warnings.append(f"'{name}' is a mesh, so it has no STEP file.")
        elif reason := why_no_step(part.measurement, part.axis):
            warnings.append(f"'{name}' has no STEP file: {reason}.")
        else:
            from ....geometry.step import step_bytes

            path = _free_path(folder, file_stem(name), [*result.files, *contents])
            measured = result.measured_beside(name)
            with error_context(result.study.path, f"part '{name}'"):
                contents[path] = step_bytes(part.measurement, axis=part.axis, measured=measured)
    return contents, warnings


def _free_path(folder: Path, stem: str, taken: list[Path]) -> Path:
    """Find a path for a STEP file that is not `taken`, even where letter case is ignored."""
    names = {str(path.resolve()).casefold() for path in taken}
    paths = (folder / (f"{stem}-{n}.step" if n > 1 else f"{stem}.step") for n in count(1))
    return next(path for path in paths if str(path.resolve()).casefold() not in names)
