"""Grading, correcting and checking a rotor that is given as solids or a mesh."""

from collections.abc import Iterator
from dataclasses import replace

from ....inertia.balance.corrections import NEGLIGIBLE_MASS, Correction
from ....inertia.balance.frame import rotor_frame
from ....inertia.balance.sites import corrections_on
from ....inertia.balance.surface import RotorSurface
from ....inertia.balance.unbalance import Balance, Planes
from ....inertia.errors import InputError
from ....inertia.frames import Axis
from ....inertia.material.materials import Density
from ....inertia.quantities import display
from ....inertia.rigid.mass import MassProperties
from ....inertia.shaft.key import USUAL_STEEL
from ....inertia.shaft.keyways import find_keyways
from ....inertia.shaft.profile import find_cores, shaft_cores
from ....models.flywheel import Flywheel
from ...io.subject import Subject
from .request import MILL_ONLY, RotorRequest
from .result import CadRotor
from .shaft import check_mounting
from .solids import mounting_of, surface_of


def balance_cad(subject: Subject, request: RotorRequest, carried: list[MassProperties]) -> CadRotor:
    """Check the subject's solids. `carried` are the other parts on its shaft."""
    request.refuse(MILL_ONLY, 'is for a hammer mill\'s rotor: a study with model = "rotor"')
    assert request.speed is not None
    measurement = subject.measurement
    axis, how = _axis(subject)
    frame = rotor_frame(axis)
    whole = measurement.best.placed(frame)
    surface = surface_of(measurement, frame)
    cores = find_cores(surface)
    keyways = find_keyways(surface, cores)
    is_wheel = not shaft_cores(cores, surface.length)
    bearings = request.bearings or _assumed_bearings(surface, whole.properties, is_wheel)
    # The balance is found in three states: as drawn, with half keys, and with the corrections.
    bare = Balance(whole.properties, bearings, request.speed, request.grade_velocity)

    # By the half-key convention, each empty keyway is filled with the half of a key that it holds.
    steel = Density.of_material(request.key_material or USUAL_STEEL).value
    half_keys = [each.half_key.weighted(steel) for each in keyways if each.half_key]
    keyed = replace(bare, properties=MassProperties.total([whole.properties, *half_keys]))
    # A flywheel model runs with its key, as the flywheel of a mill's model does.
    is_keyed = request.half_key or isinstance(subject.model, Flywheel)
    as_given = keyed if is_keyed else bare
    needed = corrections_on(surface, as_given.unbalance, request.planes, request.radius)
    weights = [each.properties for each in needed] if request.correct else []
    balance = replace(as_given, properties=MassProperties.total([as_given.properties, *weights]))

    materials = [body.density for body in measurement.bodies]
    mounting = mounting_of(surface, cores, keyways, materials, whole.properties, request)
    warnings = [*measurement.warnings, *subject.own_axis.warnings]
    warnings += _bearing_warnings(surface.ends, request, is_wheel)
    warnings += _off_material_warnings(needed)
    return CadRotor(
        name=subject.name,
        subject=subject,
        request=request,
        properties=MassProperties.total([whole.properties, *weights]),
        as_given=as_given,
        corrections=[each.in_part(frame.inverse()) for each in needed],
        balance=balance,
        shaft=check_mounting(mounting, balance, request, carried),
        measurement=measurement,
        axis=axis,
        how=how,
        usage_bound=balance.usage_bound(whole.bound),
        triangles=surface.triangles,
        is_wheel=is_wheel,
        half_key_mass=sum(each.mass for each in half_keys) if is_keyed else None,
        with_half_keys=keyed if half_keys and not is_keyed else None,
        warnings=tuple(warnings),
        files=subject.files,
    )


def _assumed_bearings(surface: RotorSurface, whole: MassProperties, is_wheel: bool) -> Planes:
    """Put the bearings at the ends of the part, or a diameter apart if it is a narrow wheel.

    At the faces of a narrow wheel, a very small couple would look like a large unbalance.
    """
    if is_wheel and surface.length < 2 * surface.radius:
        center = float(whole.center_of_mass[2])
        return center - surface.radius, center + surface.radius
    return surface.ends


def _bearing_warnings(ends: Planes, request: RotorRequest, is_wheel: bool) -> Iterator[str]:
    """Warn of bearings that were assumed, or that miss the shaft."""
    if is_wheel:
        return
    span = (
        f"z = {display.coordinates(ends[:1])} to {display.coordinates(ends[1:])} {display.length}"
    )
    if request.bearings is None:
        yield (
            f"The bearings are assumed at the part's ends, {span}. The verdict depends on them: "
            "give `bearings`."
        )
    elif not all(ends[0] - 1e-6 <= z <= ends[1] + 1e-6 for z in request.bearings):
        yield f"One of `bearings` lies beyond the part, which runs from {span}. Check them."


def _off_material_warnings(needed: list[Correction]) -> Iterator[str]:
    """Warn of each correction that lies where the part has no material to fix it to."""
    for name, each in zip("AB", needed, strict=True):
        if not each.on_material and each.mass >= NEGLIGIBLE_MASS:
            yield (
                f"Correction {name} lies where the part has no material, so it needs a bracket. "
                "Choose other `planes` or another `radius`."
            )


def _axis(subject: Subject) -> tuple[Axis, str]:
    """Return the axis and how it was found. Refuse one that may not be the bearings' line."""
    chosen = subject.own_axis
    # About an axis that was taken from the mass itself, any rotor is balanced.
    if chosen.from_mass or (chosen.assumed and chosen.off_centre):
        raise InputError(
            "no bore or journal shows the line of its bearings; give x, y, z, or a point and a "
            "direction",
            key="axis",
        )
    return chosen.axis, chosen.how or "given"
