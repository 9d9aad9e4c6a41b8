"""Cross-checking the mass properties of one part, or of every part of a study."""

from collections.abc import Mapping
from dataclasses import replace

from ....geometry.compare.crosscheck import CrossCheck
from ....inertia.errors import InputError
from ....inertia.frames import Z
from ....inertia.material.materials import Density
from ....models.model import Model
from ....models.mounted import own_inertia
from ...io.study.part import StudyPart
from ...io.study.reading import Study
from ...io.subject import TYPED, UNNAMED, Subject, resolve, study_in
from ..job import job
from .request import VerifyRequest
from .result import Verification

__all__ = ["TYPED", "verify", "verify_model", "verify_part", "verify_parts"]


@job(VerifyRequest)
def verify(request: VerifyRequest) -> Verification:
    """Cross-check a study file, a CAD file, a model or any CadQuery object.

    Example:
        >>> wheel = gyradius.Flywheel(outer_diameter=0.2, width=0.02, bore=0.03)
        >>> list(gyradius.verify(wheel, material="steel").parts["part"].methods)
        ['analytic', 'brep', 'mesh']
    """
    study = study_in(request.source)
    if study and request.part is None:
        request.refuse_for_study(study.path, but=["axis"] if request.axis == Z else [])
        request.refuse(["bodies"], f"a study gives its own; set them in {study.path}")
        result = verify_parts(study, {})
        if not result.parts:
            raise InputError("no part has a 'model' or a 'file' to verify", file=study.path)
        return result
    subject = resolve(request)
    if subject.model:
        subject.options.refuse(["units", "only", "without"], "is for CAD, not for a model")
        if subject.options.named_densities:
            raise InputError("a model takes one density, without a name", key="density")
    if request.bodies:
        subject = replace(subject, bodies=tuple(request.bodies), precision=TYPED)
    title = name = subject.name
    if subject.path and not subject.study:
        name = subject.path.stem
    elif name == UNNAMED and request.name:
        title = name = request.name
    result = _gathered(title, {name: replace(subject.cross_check, name=name)})
    return replace(result, subject=subject, files=subject.files)


def verify_parts(study: Study, at_hand: Mapping[str, CrossCheck]) -> Verification:
    """Cross-check every part that has a shape. Those `at_hand` are not built again."""
    parts = {}
    subjects = []
    for part in study.parts:
        if not part.has_shape:
            continue
        subject = Subject.of_part(study, part)
        subjects.append(subject)
        with subject.located():
            kept = at_hand.get(part.name)
            parts[part.name] = _with_tolerances(kept, part) if kept else subject.cross_check
    result = _gathered(study.name, parts)
    only = subjects[0] if len(subjects) == 1 else None
    return replace(result, subject=only, files=(study.path, *result.files))


def _with_tolerances(check: CrossCheck, part: StudyPart) -> CrossCheck:
    """Give a cross-check that was made earlier the uncertainties that its part has now."""
    tolerance = part.keys.surface_tolerance or 0.0
    drawn = replace(check.measurement, surface_tolerance=tolerance, weighed=part.keys.mass)
    check = replace(check, measurement=drawn)
    if part.model:
        return replace(check, toleranced=own_inertia(part.mounted, check))
    return check


def verify_part(part: StudyPart) -> CrossCheck:
    return Subject.of_part(None, part).cross_check


def verify_model(name: str, model: Model, density: Density) -> CrossCheck:
    return Subject.of_model(name, model, density).cross_check


def _gathered(name: str, parts: dict[str, CrossCheck]) -> Verification:
    warnings = tuple(warning for part in parts.values() for warning in part.warnings)
    files = tuple(path for part in parts.values() for path in part.measurement.inputs)
    return Verification(name, parts, warnings=warnings, files=files)
