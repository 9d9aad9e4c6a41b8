"""One part of a study, ready to be exported."""

from dataclasses import replace
from pathlib import Path

from ...inertia.errors import InputError
from ...inertia.estimate import Estimate
from .check import Check, check_study
from .reading import read_study


def check_for_export(path: Path, part: str | None, fuse: bool) -> tuple[Check, str]:
    """A check that covers the part of that name, or the only one that has a shape; and its name."""
    study = read_study(path)
    shaped = replace(study, parts=tuple(each for each in study.parts if each.has_shape))
    if not shaped.parts:
        raise InputError(f"{path}: no part has a 'model' or a 'file' to export")
    chosen = shaped.part(part)
    if fuse and chosen.file:  # a model's solids never overlap
        chosen = replace(chosen, keys=replace(chosen.keys, fuse=True))
    # The other parts matter only to the measured J, and the drive not at all.
    others = [each for each in study.parts if study.rundown and each.name != chosen.name]
    return check_study(replace(study, parts=(chosen, *others), drive=None)), chosen.name


def measured_beside(result: Check, name: str) -> Estimate | None:
    """The measured J of the whole shaft that the part is on, if that is the one reconciled."""
    reconciliation = result.reconciliation
    if reconciliation and result.study.shaft_of(result.study.part(name)) == reconciliation.shaft:
        return reconciliation.measured
    return None
