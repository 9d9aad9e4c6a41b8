"""The shaft and the keys of a rotor that is given as solids or a mesh.

A "core" is a length of round material about the axis, solid or hollow, that may be a step of a
shaft. `inertia.shaft.profile` finds the cores.
"""

import numpy as np

from ....geometry.measuring.measurement import Measurement
from ....geometry.measuring.triangles import triangles_of
from ....geometry.parts.part_properties import mesh_of
from ....inertia.balance.surface import RotorSurface
from ....inertia.balance.unbalance import Planes
from ....inertia.frames import Placement
from ....inertia.material.grades import grade_of
from ....inertia.material.materials import Density
from ....inertia.rigid.mass import MassProperties
from ....inertia.shaft.keyways import FoundKeyway, driving_keyways
from ....inertia.shaft.profile import Core, lumped_masses, seat_diameter, shaft_cores
from ....inertia.shaft.whirl import Step, SteppedShaft
from .request import RotorRequest
from .shaft import Joint, Mounting, longer_end

_WIDEST_GAP = 0.05  # Cores that leave more of the bearings' span empty are not one shaft.


def surface_of(measurement: Measurement, frame: Placement) -> RotorSurface:
    """Turn the bodies into triangles in the rotor's frame."""
    bodies = measurement.bodies
    triangles = frame.apply(triangles_of(measurement.assembly))
    counts = [len(mesh_of(body.part, 1.0).faces) for body in bodies]
    densities = np.array([body.density.value for body in bodies], float)
    return RotorSurface(triangles, np.repeat(np.arange(len(bodies)), counts), densities)


def mounting_of(
    surface: RotorSurface,
    cores: list[Core],
    keyways: list[FoundKeyway],
    materials: list[Density],
    whole: MassProperties,
    request: RotorRequest,
) -> Mounting:
    """Describe the shaft that is drawn, or else the one that `shaft_diameter` or the bore gives.

    `materials` are those of the surface's bodies.
    """
    drawn = shaft_cores(cores, surface.length)
    center = float(whole.center_of_mass[2])
    bearings = request.bearings or surface.ends
    ends = min(surface.ends[0], bearings[0]), max(surface.ends[1], bearings[1])
    driving = driving_keyways(keyways)
    joints = [Joint(each.key, materials[each.body] if each.in_hub else None) for each in driving]
    seat: float | None
    if drawn:
        # The core of median diameter stands for the shaft as a whole.
        usual = sorted(drawn, key=lambda core: core.diameter)[len(drawn) // 2]
        material = materials[usual.body]
        seat = usual.diameter
        steps = _drawn_steps(cores, usual, surface.ends, bearings, request.shaft_diameter)
        belt_at, torque_span = _drive(driving, center, ends, bearings)
    else:
        material = Density.of_material(request.shaft_material or "steel")
        seat = seat_diameter(cores) or request.shaft_diameter
        diameter = request.shaft_diameter or seat
        steps = [Step(ends[1], diameter)] if diameter else []
        belt_at = center  # A wheel on its own is the pulley.
        torque_span = ends
    missing = [] if request.bearings else ["bearings"]
    if not steps:
        missing.append("shaft_diameter")
    shaft = None
    if not missing:
        steel = grade_of("steel")
        # The rotor's mass is lumped in slabs along the axis. They include a shaft that is drawn.
        own_density = 0.0 if drawn else material.value
        slabs = lumped_masses(surface, whole)
        elastic = steel.modulus, steel.poisson  # `shaft.py` puts in those of the shaft's own grade.
        shaft = SteppedShaft(tuple(steps), slabs, bearings, own_density, *elastic, start=ends[0])
    return Mounting(
        shaft=shaft,
        missing=tuple(missing),
        material=material,
        # A message that asks for a grade names these options.
        material_keys={
            "shaft": "shaft_material" if material.grade() else "material",
            "hub": "material",
        },
        is_bore_sized=not drawn and request.shaft_diameter is None,
        seat_diameter=seat,
        joints=tuple(joints),
        torque_span=torque_span,
        belt_at=belt_at,
    )


def _drive(
    keyways: list[FoundKeyway], center: float, ends: Planes, bearings: Planes
) -> tuple[float, Planes]:
    """Return where a drawn shaft is driven, and the length of it that carries the torque.

    The drive is at the keyway outside the bearings that is farthest from the centre of mass. That
    is certain only if no hub is drawn on this keyway. Otherwise the torque may come through either
    bearing.
    """
    middles = [each.middle for each in keyways]
    outside = [each for each in keyways if not bearings[0] <= each.middle <= bearings[1]]
    drive = max(outside, key=lambda each: abs(each.middle - center), default=None)
    places = [center, *middles]
    if drive is None or drive.in_hub:
        places += bearings
    driven_at = drive.middle if drive else longer_end(ends, bearings)
    return driven_at, (min(places), max(places))


def _drawn_steps(
    cores: list[Core], usual: Core, ends: Planes, bearings: Planes, given: float | None
) -> list[Step]:
    """List the steps of a drawn shaft, or none if it does not run from bearing to bearing.

    Where the solids have no core, the shaft is taken to have the `given` diameter. Without that,
    it goes on like the `usual` core, but only for a short way between the bearings.
    """
    near, far = bearings
    covered = sum(max(min(core.end, far) - max(core.start, near), 0.0) for core in cores)
    if covered < (1 - _WIDEST_GAP) * (far - near) and given is None:
        return []
    filler = (given, 0.0) if given else (usual.diameter, usual.bore)
    steps: list[Step] = []

    def extend(end: float, diameter: float, bore: float) -> None:
        if steps and (steps[-1].diameter, steps[-1].bore) == (diameter, bore):
            steps.pop()  # The last step has the same section, so it is only made longer.
        steps.append(Step(end, diameter, bore))

    reached = min(ends[0], near)
    for core in cores:
        if core.start > reached + 1e-9:
            extend(core.start, *filler)
        extend(core.end, core.diameter, core.bore)
        reached = core.end
    if max(ends[1], far) > reached + 1e-9:
        extend(max(ends[1], far), *filler)
    return steps
