"""One part of a study, ready to be exported."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...geometry.assembly import Assembly
from ...inertia.errors import InputError
from ...inertia.estimate import Estimate
from ...inertia.frames import Axis
from .check import Check, check_study
from .reading import read_study


@dataclass(frozen=True)
class StudyExport:
    assembly: Assembly
    axis: Axis
    measured: Estimate | None
    inputs: tuple[Path, ...]
    warnings: tuple[str, ...]


def study_assembly(path: Path, part: str | None) -> StudyExport:
    """The part of that name, or the only one that has a shape."""
    study = read_study(path)
    shaped = replace(study, parts=tuple(each for each in study.parts if each.has_shape))
    if not shaped.parts:
        raise InputError(f"{path}: no part has a 'model' or a 'file' to export")
    chosen = shaped.part(part)
    # The other parts matter only to the measured J, and the drive not at all.
    result = check_study(
        replace(study, parts=study.parts if study.rundown else (chosen,), drive=None)
    )
    check = result.parts[chosen.name]
    measured = measured_beside(result, chosen.name)
    return StudyExport(
        check.measurement.assembly, check.axis, measured, result.inputs, check.warnings
    )


def measured_beside(result: Check, name: str) -> Estimate | None:
    """The measured J of the whole shaft that the part is on, if that is the one reconciled."""
    reconciliation = result.reconciliation
    if reconciliation and result.study.shaft_of(result.study.part(name)) == reconciliation.shaft:
        return reconciliation.measured
    return None
