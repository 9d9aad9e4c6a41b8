"""From a model or a CAD file to its stress at a speed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ....geometry.stress.check import SpinCheck
from ....geometry.stress.spinning import require_solver
from ....inertia.frames import Placement, Z
from ....inertia.rigid.drawn import as_made
from ....models.flywheel import Flywheel
from ....models.flywheel.strength import check_flywheel
from ....models.rotor import Rotor
from ....models.rotor.strength import check_mill
from ...io.study.designs import model_part
from ...io.subject import Subject, resolve
from ..job import job
from ..rotor.strength import strength_warnings
from .assembly import check_bodies
from .mill import MillStrengthResult
from .request import StrengthRequest
from .result import UNCHECKED, StrengthResult
from .spin import spin_warnings, stress_progress


@job(StrengthRequest)
def strength(request: StrengthRequest) -> StrengthResult:
    """Find the stress from spinning in a flywheel, a mill's rotor, or any CAD solid.

    Example:
        >>> disc = gyradius.Flywheel(outer_diameter=0.5, width=0.01, bore=0.05)
        >>> found = gyradius.strength(disc, material="S235", speed="3000 rpm")
        >>> round(found.peak_stress / 1e6), found.passed
        (40, True)
    """
    subject = resolve(request, Flywheel, Rotor)
    speed = subject.required_speed(request.speed)
    if isinstance(subject.model, Rotor):
        return _of_mill(subject, request, speed)
    require_solver()
    if subject.model:
        return _of_flywheel(subject, request, speed)
    with subject.located():
        return _of_bodies(subject, request, speed)


def _of_flywheel(subject: Subject, request: StrengthRequest, speed: float) -> StrengthResult:
    wheel, part = subject.model_of(Flywheel, "to be spun on its own"), model_part(subject)
    with stress_progress() as progress:
        spin = check_flywheel(wheel, part.density, speed, request.rules(), progress)
    properties = wheel.mass_properties(part.density.value)
    return StrengthResult(
        name=part.name,
        subject=subject,
        spins={part.name: spin},
        axis=Z,
        speed=speed,
        mass=as_made(properties.mass, [part.density]),
        inertia=as_made(properties.about(), [part.density]),
        model=wheel,
        warnings=(*part.warnings, *spin_warnings(spin)),
        files=part.files,
    )


def _of_mill(subject: Subject, request: StrengthRequest, speed: float) -> StrengthResult:
    rotor, part = subject.model_of(Rotor, "to be spun"), model_part(subject)
    with stress_progress() as progress:
        mill = check_mill(rotor, part.density, speed, request.rules(), progress=progress)
    spins = {}
    if mill.flywheel and mill.flywheel.spin:
        on_shaft = Placement.shift((0, 0, rotor.free_length))
        spins["flywheel"] = replace(mill.flywheel.spin, placement=on_shaft)
    properties = rotor.mass_properties(part.density.value)
    return MillStrengthResult(
        name=part.name,
        subject=subject,
        mill=mill,
        spins=spins,
        axis=Z,
        speed=speed,
        mass=as_made(properties.mass, [part.density]),
        inertia=as_made(properties.about(), [part.density]),
        unchecked=("the shaft, key and bearings: run `gyradius rotor`", *UNCHECKED),
        model=rotor,
        warnings=(*part.warnings, *strength_warnings(mill)),
        files=part.files,
    )


def _of_bodies(subject: Subject, request: StrengthRequest, speed: float) -> StrengthResult:
    measurement, chosen = subject.measurement, subject.own_axis
    rules, fuse = request.rules(), subject.options.fuse
    with stress_progress() as progress:
        found = check_bodies(subject.name, measurement, chosen.axis, speed, rules, fuse, progress)
    densities = {body.density for body in measurement.bodies}
    left_out = ["the pull of the bodies that were left out"] if measurement.left_out else []
    return StrengthResult(
        name=subject.name,
        subject=subject,
        spins=found.spins,
        axis=chosen.axis,
        speed=speed,
        mass=as_made(measurement.properties.mass, densities),
        inertia=as_made(measurement.properties.about(chosen.axis), densities),
        joints=tuple(found.joints),
        gaps=tuple(found.gaps),
        unchecked=(*left_out, *UNCHECKED),
        warnings=(*subject.notes, *measurement.warnings, *chosen.warnings, *_warnings(found.spins)),
        files=subject.files,
    )


def _warnings(spins: Mapping[str, SpinCheck]) -> Iterator[str]:
    """Give the pieces' warnings. A warning names its piece, unless all the pieces have it."""
    own = {name: spin_warnings(spin) for name, spin in spins.items()}
    for name, warnings in own.items():
        for warning in warnings:
            is_general = all(warning in others for others in own.values())
            yield warning if is_general else f"{name}: {warning}"
