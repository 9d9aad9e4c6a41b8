"""From a duty to a flywheel that is built and cross-checked."""

from collections.abc import Callable
from dataclasses import replace

from ....geometry.stress.check import SpinCheck
from ....geometry.stress.field import StressError
from ....geometry.stress.spinning import INSTALL, solver_installed
from ....inertia.errors import InputError
from ....inertia.flywheel.fluctuation import top_speed
from ....inertia.material.materials import USUAL_POISSON
from ....inertia.quantities import display
from ....models.design.lightest import lightest
from ....models.design.limits import Limits
from ....models.design.solving import sensitivities, solve
from ....models.flywheel import Flywheel
from ....models.flywheel.strength import check_flywheel, least_thickness
from ....models.parameters import parameters
from ...io.cad.options import CAD_ONLY
from ...io.study.designs import ModelPart, model_part, ranges
from ...io.study.writing import write_part
from ...io.subject import Subject
from ..decompose.part import listed_part, varied_subject
from ..decompose.resize import resize
from ..job import job
from ..strength.request import StrengthOptions
from ..strength.run import strength
from ..strength.spin import spin_warnings, stress_progress
from ..verify.run import verify_model
from .duty import FlywheelDuty, find_duty
from .request import FlywheelRequest
from .result import STALLS, Design, Sizing


@job(FlywheelRequest)
def flywheel(request: FlywheelRequest) -> Sizing:
    """Find the J that a duty needs, and a flywheel that has it. `source` may be a `Flywheel`.

    Example:
        >>> gyradius.flywheel(energy=3000, speed=100, fluctuation=0.2).duty.needed
        1.5
    """
    duty = find_duty(request)
    varied = [request.solve or "width"]
    subject = _starting_subject(request, varied)
    # A CAD file or a study's `bodies` is varied as a list of bodies, and a `Flywheel` as itself.
    listed = listed_part(subject, varied) if subject else None
    part = listed or (model_part(subject, Flywheel) if subject else None)
    changing = request.solve is not None or request.lightest
    if (changing and (duty is None or duty.needed is None)) or (duty is None and part is None):
        raise InputError(
            "give the J needed: `inertia`, or `energy` or `torque_table` with `fluctuation`"
        )
    result = Sizing(
        duty,
        _limits(request, duty, part),
        allowed_fluctuation=request.fluctuation,
        max_motor_torque=request.max_motor_torque,
    )
    warnings = duty.warnings if duty else ()
    files = duty.files if duty else ()
    # If the drive has enough J already, there is no flywheel to solve or to search for.
    needs_none = changing and duty is not None and not duty.target
    if listed:
        result = _resized(request, result, listed)
        if subject and not request.solve:
            result = _with_strength(request, result, subject)
        if result.strength:
            warnings += tuple(result.strength.warnings)
        warnings = (*warnings, *listed.warnings)
        files = files + listed.files
    elif part and not needs_none:
        result = _sized(request, result, part)
    if design := result.design:
        warnings += (*design.part.notes, *design.check.warnings, *_thin_wall_warnings(design))
        if design.spin:
            warnings += tuple(spin_warnings(design.spin))
        files += design.part.files
        subject = Subject.of_model(design.part.name, design.wheel, design.part.density)
    elif request.solve:
        subject = None  # The CAD file does not have the solved dimension.
    result = replace(result, subject=subject, warnings=warnings, files=files)
    if request.output is None:
        return result
    if design is None or not result.passed:
        note = f"{request.output} was not written, since there is no design that passes."
        return replace(result, warnings=(*warnings, note))
    write_part(request.output, design.part.name, design.wheel, design.part.density, inputs=files)
    return replace(result, written=(request.output,))


def _limits(request: FlywheelRequest, duty: FlywheelDuty | None, part: ModelPart | None) -> Limits:
    """Gather the limits. They apply at the top of the speed's fluctuation."""
    fluctuation = request.fluctuation
    if fluctuation is None and duty:
        flywheel_inertia = duty.target
        if part and not (request.solve or request.lightest):
            flywheel_inertia = part.model.mass_properties(part.density.value).about()
        fluctuation = min(duty.fluctuation(duty.existing + flywheel_inertia) or 0.0, 0.999 * STALLS)
    rating = request.rules().rating(part.density) if part else None
    usual_rim_speed = rating.max_rim_speed if rating and request.speed else None
    return Limits(
        max_diameter=request.max_diameter,
        max_width=request.max_width,
        max_rim_speed=request.max_rim_speed or usual_rim_speed,
        max_stress=request.max_stress,
        speed=request.speed and top_speed(request.speed, fluctuation),
        poisson=rating.poisson if rating else USUAL_POISSON,
        min_wall=request.min_wall,
        min_ligament=request.min_ligament,
    )


def _starting_subject(request: FlywheelRequest, varied: list[str]) -> Subject | None:
    """Give the flywheel to start from or, for a search without one, a plain disc."""
    if request.source is None and request.lightest:
        diameter = max(2 * (request.bore or 0.0), request.max_diameter or 1.0)
        request = replace(
            request, source=Flywheel(diameter, diameter / 4, request.bore or 0.0), bore=None
        )
    if request.source is None:
        request.refuse(CAD_ONLY, "is for CAD files")
        return None
    return varied_subject(request, varied, Flywheel)


def _resized(request: FlywheelRequest, sizing: Sizing, part: ModelPart) -> Sizing:
    """Solve a dimension of a CAD file or of a study's list of bodies, or judge it as it is."""
    only_for_model = ["lightest", "max_stress", "min_wall", "min_ligament", "output"]
    if request.solve:  # The solid does not have the solved dimension, so it cannot be checked.
        only_for_model += [key for key in StrengthOptions.declared() if key != "max_rim_speed"]
    request.refuse(only_for_model, 'needs a part with model = "flywheel"')
    duty = sizing.duty
    limits = sizing.limits
    sizes = {key: getattr(limits, key) for key in ("max_diameter", "max_width", "max_rim_speed")}
    resized = resize(part, request.solve, duty.target if duty else None, limits.speed, **sizes)
    return replace(sizing, resized=resized)


def _with_strength(request: FlywheelRequest, sizing: Sizing, subject: Subject) -> Sizing:
    """Check the strength of a CAD part as it is, at the top of its speed."""
    if not (sizing.limits.speed and subject.path and solver_installed()):
        return sizing
    keys = {key: getattr(request, key) for key in StrengthOptions.declared()}
    try:
        return replace(sizing, strength=strength(subject, speed=sizing.limits.speed, **keys))
    except InputError as error:
        return replace(sizing, why_unchecked=error.cause)


def _sized(request: FlywheelRequest, sizing: Sizing, part: ModelPart) -> Sizing:
    """Solve one dimension, or search for the lightest design, or judge the part as it is."""
    duty = sizing.duty
    limits = sizing.limits
    wheel = part.model
    density = part.density.value
    spin = None
    why = ""
    assert isinstance(wheel, Flywheel)
    if duty and request.solve is not None:
        wheel = solve(wheel, request.solve, duty.target, density)
    with stress_progress() as progress:
        check = _checker(request, part, limits, progress)
        if duty and request.lightest:
            search = (wheel, density, duty.target, limits, ranges(wheel, request.vary))
            found = lightest(*search, check=check)
            wheel = found.flywheel
            spin = found.spin
            sizing = replace(sizing, fits=found.fits, binding=found.binding)
        elif check:
            try:
                spin = check(wheel)
            except StressError as error:
                why = error.cause
    if check is None:
        why = f"its solver is not installed ({INSTALL})" if limits.speed else "give `speed`"
    before = parameters(part.model)
    after = parameters(wheel)
    changed = {name: old.value for name, old in before.items() if old.value != after[name].value}
    loads = {name: float(load) for name, load in limits.loads(wheel, density).items()}
    design = Design(
        part,
        wheel,
        verify_model(part.name, wheel, part.density),
        loads | ({"max_stress": spin.peak_stress} if spin else {}),
        sensitivities(wheel, density),
        request.rules().rating(part.density, least_thickness(wheel)),
        limits.walls(wheel),
        loads.get("max_stress"),
        spin,
        why,
    )
    return replace(sizing, design=design, changed=changed)


def _checker(
    request: FlywheelRequest, part: ModelPart, limits: Limits, progress: Callable[[str], None]
) -> Callable[[Flywheel], SpinCheck] | None:
    """Make the function that checks a design's strength, if there is a speed and a solver."""
    if not ((speed := limits.speed) and solver_installed()):
        return None
    return lambda wheel: check_flywheel(wheel, part.density, speed, request.rules(), progress)


def _thin_wall_warnings(design: Design) -> list[str]:
    """Warn of each wall that is thinner than is usual. A minimum that was given fails instead."""
    return [
        f"{wall.name.capitalize()} is only {display.length(wall.thickness, 3)}, below the usual "
        f"minimum of {display.length(wall.least, 3)}: it may be hard to make, and may distort."
        for wall in design.walls
        if wall.thin and not wall.given
    ]
