"""Writing a part with its mass properties, as STEP or as a robot's inertial element."""

from dataclasses import replace
from pathlib import Path

from ....geometry.measuring.axis_choice import choose_axis
from ....inertia.errors import InputError, error_context
from ....inertia.frames import Axis, Z
from ....inertia.quantities.display import axis_text
from ....inertia.quantities.estimate import Estimate
from ...io import robots
from ...io.cad.options import AnyDensity
from ...io.cad.sources import why_no_step
from ...io.files import write_whole
from ...io.options import PathName
from ...io.progress import shown
from ...io.study.reading import Study
from ...io.subject import Subject, resolve
from ..job import job
from .request import ExportRequest
from .result import ExportResult


@job(ExportRequest)
def export(request: ExportRequest) -> ExportResult:
    """Write STEP with the mass properties inside, or give a URDF or MJCF inertial element.

    `source` is a study, or what `mass` takes or gives. STEP whose inertia would be wrong is not
    written, and the result has not `passed`.

    Example:
        >>> wheel = gyradius.Flywheel(outer_diameter=0.2, width=0.02, bore=0.03)
        >>> gyradius.export(wheel, output="wheel.step", material="steel").written[0].name
        'wheel.step'
    """
    subject = resolve(request)
    found = _as_stored(subject, request.source)
    measurement = subject.measurement
    chosen = subject.axis
    if subject.options.axis is None and found.axis != Z:
        chosen = choose_axis(None, measurement, found.axis)
    result = replace(found, axis=chosen.axis, how=chosen.how, measured=None)
    result = replace(
        result, own_axis=chosen.own, own_how=chosen.own_how, own_differs=chosen.own_differs
    )
    if request.kind != "step":  # An inertial element has no axis, so it needs no warning of one.
        element = getattr(robots, request.kind)(measurement.properties)
        result = replace(result, inertial=element)
        content = element.encode()
    elif reason := why_no_step(measurement, chosen.axis):
        unwritten = f"{request.output} was not written: {reason}."
        return replace(result, warnings=(*result.warnings, *chosen.warnings, unwritten))
    else:
        from ....geometry.step import step_bytes

        dropped = _why_not_measured(found, chosen.axis)
        warnings = (*result.warnings, *dropped, *chosen.warnings)
        result = replace(result, measured=None if dropped else found.measured, warnings=warnings)
        with error_context(*found.files[:1]), shown("Writing"):
            content = step_bytes(measurement, axis=chosen.axis, measured=result.measured)
    if request.output is None:
        return result
    write_whole(request.output, content, inputs=result.files)
    return replace(result, written=(request.output,))


def export_step(
    source: object, path: PathName, *, density: AnyDensity | None = None, axis: Axis | None = None
) -> ExportResult:
    """Call `export` to write a STEP file, for a caller that wants the file or an exception.

    Args:
        source: What `mass` takes or gives.
        path: The file to write.
        density: In kg/m³, or the name of a material.
        axis: That the stored J is about, in metres; Z by default.

    Raises:
        InputError: For bad input, and if the inertia in the file would be wrong.

    Example:
        >>> wheel = gyradius.Flywheel(outer_diameter=0.2, width=0.02, bore=0.03)
        >>> gyradius.export_step(wheel, "wheel.step", density="steel").passed
        True
    """
    result = export(source, output=path, format="step", density=density, axis=axis)
    if reason := why_no_step(result.measurement, result.axis):
        raise InputError(f"not written: {reason}", file=Path(path))
    return result


def _as_stored(subject: Subject, source: object) -> ExportResult:
    """Find the measured J that goes with the subject, and the axis that it was measured about."""
    file = subject.source.file
    axis = Z
    measured = None
    record = file.stored.record if file and file.stored else None
    if subject.study and subject.study.measured_on:
        axis, measured = _measured_in(subject.study, subject)
    elif isinstance(source, ExportResult):
        axis = source.axis
        measured = source.measured
    elif record:
        axis = record.axis
        measured = record.measured
    return ExportResult(
        name=subject.study.path.name if subject.study else subject.name,
        subject=subject,
        measurement=subject.measurement,
        axis=axis,
        measured=measured,
        toleranced=subject.toleranced,
        stored=file.stored_check if file else None,
        warnings=subject.measurement.warnings,
        files=subject.files,
    )


def _measured_in(study: Study, subject: Subject) -> tuple[Axis, Estimate | None]:
    """Reconcile the study, for the measured J of the shaft that the subject is on."""
    from ..check.request import OpenStudy
    from ..check.run import check_study

    # The test belongs to the part as the study gives it, whatever options the request has.
    as_given = Subject.of_part(study, study.part(subject.name))
    same = as_given.options == subject.options
    at_hand = {subject.name: (subject if same else as_given).cross_check}
    checked = check_study(OpenStudy(replace(study, drive=None), at_hand))
    return checked.parts[subject.name].axis, checked.measured_beside(subject.name)


def _why_not_measured(source: ExportResult, axis: Axis) -> list[str]:
    """Return a warning if the measured J belongs to another geometry or another axis."""
    if source.measured is None:
        return []
    ahead = [p + d for p, d in zip(axis.point, axis.direction, strict=True)]
    if source.stored and not source.stored.matches:
        reason = "the geometry has changed since it was stored"
    elif max(source.axis.distance_to(point) for point in (axis.point, ahead)) > 1e-6:
        reason = f"it was measured about {axis_text(source.axis)}"
    else:
        return []
    return [f"The measured J is left out of the export: {reason}."]
