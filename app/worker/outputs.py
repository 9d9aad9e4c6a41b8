"""The requests that write files: STEP, a report and a study.

Each returns `files`, the paths that it wrote; `warnings`, all the warnings; and `omitted`, only
those warnings that concern the writing itself.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...geometry.names import listed
from ...inertia.errors import InputError
from ..io.cad.sources import why_no_step
from ..io.files import STEP_ENDINGS, write_whole
from ..jobs.decompose.result import Decomposed
from ..jobs.export.result import ExportResult
from ..jobs.export.run import export
from ..view.blocks import Outcome
from ..view.check import outcome as check_outcome
from ..view.decompose import outcome as decompose_outcome
from . import runs, studies, study_files
from .panel import decomposition_verdicts
from .selected import Selected
from .task import WorkerTask

Keys = Mapping[str, Any]


def step(task: WorkerTask, subject: Keys, path: str) -> dict[str, Any]:
    """Write the solids as STEP, with their inertia and the measured J if there is one."""
    _require_suffix(path, *STEP_ENDINGS)
    selected = Selected.read(task, subject)
    part = selected.subject
    measurement = part.measurement
    axis = part.axis.axis
    if meshes := [body.name for body in measurement.bodies if body.part.is_mesh]:
        raise InputError(f"STEP takes only solids. Leave out the meshes: {listed(meshes)}.")
    if reason := why_no_step(measurement, axis):
        raise InputError(f"No STEP is written: {reason}.")
    checked = studies.checked(selected)
    measured = checked.measured_beside(part.name)
    task.progress("Writing")
    solids = ExportResult(
        name=part.name, subject=part, measurement=measurement, axis=axis, measured=measured
    )
    remarks = [
        each for each in export(solids, output=path).warnings if each not in checked.warnings
    ]
    return {"files": [path], "warnings": [*checked.warnings, *remarks], "omitted": remarks}


def report(task: WorkerTask, subject: Keys, path: str, asked: Keys | None = None) -> dict[str, Any]:
    """Write the report of the job that is `asked` for, or else that of `check`."""
    from ..view.output.html import page

    _require_suffix(path, ".html", ".htm")
    selected = Selected.read(task, subject)
    if asked:
        outcome = runs.run(selected, asked).outcome()
    else:
        outcome = check_outcome(studies.checked(selected))
        if selected.with_decomposition:
            outcome = _with_sheet(outcome, selected.decomposed())
    outcome = replace(outcome, sections=[*outcome.sections, studies.inputs_section(selected)])
    task.progress("Writing")
    result = outcome.result
    return _write_files(task, {Path(path): page(outcome)}, result.files, result.warnings)


def _with_sheet(outcome: Outcome, decomposed: Decomposed) -> Outcome:
    """Add a decomposition's verdict and its calculation sheet to a report."""
    sheet = decompose_outcome(decomposed)
    sections = [replace(each, title=each.title or sheet.title) for each in sheet.sections]
    verdicts = [*decomposition_verdicts(sheet), *outcome.verdicts]
    return replace(outcome, verdicts=verdicts, sections=[*outcome.sections, *sections])


def study(task: WorkerTask, subject: Keys, path: str, tabs: Keys | None = None) -> dict[str, Any]:
    """Write a study that runs to the same numbers, with the files that it names."""
    _require_suffix(path, ".toml")
    selected = Selected.read(task, subject)
    result = studies.checked(selected)  # This raises an error if the study cannot run.
    task.progress("Writing")
    files, omitted = study_files.files_of(Path(path), selected, tabs)
    return _write_files(task, files, result.files, result.warnings, omitted)


def _require_suffix(path: str, *suffixes: str) -> None:
    """Refuse any other ending, which also keeps an output from replacing the document."""
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"name a file that ends in {suffixes[0]}", file=path)


def _write_files(
    task: WorkerTask,
    files: Mapping[Path, bytes | str],
    inputs: Sequence[Path],
    warnings: Sequence[str],
    omitted: Sequence[str] = (),
) -> dict[str, Any]:
    """Write the files, and return the reply. `inputs` are the files that must not be replaced."""
    task.progress("Writing")  # the last point at which it can be cancelled
    task.notes.clear()  # Any later note is about the writing, such as that of a backup.
    for path, content in files.items():
        write_whole(path, content, inputs=inputs)
    remarks = [*omitted, *task.notes]
    paths = [str(path) for path in files]
    return {"files": paths, "warnings": [*warnings, *remarks], "omitted": remarks}
