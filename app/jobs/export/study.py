"""One part of a study, ready to be exported."""

from dataclasses import replace
from pathlib import Path

from ....inertia.errors import InputError
from ...io.study.reading import read_study
from .request import ExportRequest
from .result import ExportResult


def from_study(path: Path, request: ExportRequest) -> ExportResult:
    """The part that is named, or the only one that has a shape."""
    from ..check.request import OpenStudy
    from ..check.run import check_study

    request.refuse_for_study(path, but=("axis", "fuse"))
    study = read_study(path)
    shaped = replace(study, parts=tuple(each for each in study.parts if each.has_shape))
    if not shaped.parts:
        raise InputError("no part has a 'model' or a 'file' to export", file=path)
    chosen = shaped.part(request.part)
    if request.fuse:
        chosen = replace(chosen, cad=replace(chosen.cad, fuse=True))
    # The other parts matter only to the measured J, and the drive not at all.
    others = [each for each in study.parts if study.measured_on and each.name != chosen.name]
    checked = check_study(OpenStudy(replace(study, parts=(chosen, *others), drive=None)))
    part = checked.parts[chosen.name]
    return ExportResult(
        name=path.name,
        measurement=part.measurement,
        axis=part.axis,
        measured=checked.measured_beside(chosen.name),
        warnings=part.warnings,
        files=checked.files,
    )
