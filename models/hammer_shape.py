"""What the analysis needs of a hammer, from the plate model or from any solid."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..geometry.measuring.measure import Measurement
from ..geometry.measuring.triangles import triangles_of
from ..geometry.names import listed
from ..geometry.parts.part_properties import part_properties
from ..inertia.errors import InputError
from ..inertia.frames import Array, Axis, Placement, Vector, Z, vector
from ..inertia.hammer.eye import Eye
from ..inertia.hammer.swing import hanging
from ..inertia.material.materials import Density
from ..inertia.quantities import display
from ..inertia.quantities.display import axis_text
from ..inertia.rigid.mass import MassProperties
from .hammer import Hammer

_FINENESS = 8.0  # 256 chords to a circle, which shortens a round tip by 8e-5 of its radius
_ON_AXIS = 5e-4  # m; a pivot this near the axis of a round face takes its direction


@dataclass(frozen=True, eq=False)
class HammerShape:
    """A hammer's mass properties and outline.

    `own` and `pivot` are in the frame of the source. In the other fields the pivot is Z, and the
    hammer points along +X.
    """

    own: MassProperties
    pivot: Axis
    properties: MassProperties
    reach: float  # from the pivot to the tip
    eye: Eye | None
    outline: Array  # (n, k, 2): polygons that cover it, seen along the pivot
    densities: tuple[Density, ...]
    plate: Hammer | None = None
    warnings: tuple[str, ...] = ()


def plate_shape(plate: Hammer, density: Density) -> HammerShape:
    """Describe a plate hammer, by closed forms."""
    properties = plate.mass_properties(density.value)
    heel = plate.length - plate.reach
    eye = Eye.of_plate(plate.width, plate.thickness, plate.hole, heel)
    side = plate.width / 2
    outline = np.array([[(-heel, -side), (plate.reach, -side), (plate.reach, side), (-heel, side)]])
    warnings = tuple(density.warnings())
    return HammerShape(
        properties, Z, properties, plate.reach, eye, outline, (density,), plate, warnings
    )


def solid_shape(measurement: Measurement, pivot: Axis) -> HammerShape:
    """Describe a hammer from CAD that swings on `pivot`, and warn if that is not in its hole."""
    if names := measurement.self_intersecting:
        raise InputError(
            f"the faces of {listed(names)} pass through each other; repair it in your CAD"
        )
    if not measurement.overlaps_allowed(pivot):
        raise InputError(
            "its solids overlap, so their mass would count twice; give `fuse`, or `allow_overlap`"
        )
    frame = _hanging_frame(measurement, pivot)
    triangles = frame.apply(triangles_of(measurement.assembly, _FINENESS))
    eye = Eye.of_surface(triangles)
    warnings = list(measurement.warnings)
    if eye is None:
        warnings.append(
            f"The pivot ({axis_text(pivot)}) does not pass through a closed hole, so there are no "
            "stresses. If it should, check the pivot and its axis: every figure depends on them."
        )
    elif np.hypot(*eye.center) > 0.01 * eye.hole:
        center = display.coordinates(frame.inverse().apply((*eye.center, 0)), 2)
        warnings.append(
            f"The pivot is off the middle of its hole, which is at ({center}) {display.length}."
        )
    own = measurement.properties
    reach = float(triangles[..., 0].max())
    densities = tuple(dict.fromkeys(body.density for body in measurement.bodies))
    outline = triangles[..., :2]
    return HammerShape(
        own, pivot, own.placed(frame), reach, eye, outline, densities, None, tuple(warnings)
    )


def axis_through(point: Vector, measurement: Measurement) -> Axis:
    """Find the axis of the pin that passes through `point`.

    It is along the largest round face that is centred on the point. Meshes and splines have no
    round faces, so a hole is then sought in the triangles. If there is none, the axis is along Z.
    """
    found = []
    for body in measurement.bodies:
        solid = part_properties(body.part).solid
        local = body.placement.inverse().apply(point)
        for axis, area in solid.round_faces if solid else ():
            if axis.distance_to(local) < _ON_AXIS:
                found.append((area, tuple(body.placement.rotation @ axis.direction)))
    direction = max(found)[1] if found else _along_hole(point, measurement)
    # The direction's largest component is made positive. Adding zero turns a -0.0 into 0.0.
    return Axis(point, vector(np.sign(max(direction, key=abs)) * np.array(direction) + 0.0))


def _along_hole(point: Vector, measurement: Measurement) -> Vector:
    """Return the direction of the hole round `point`, or Z if none is found.

    The coordinate axes are tried, and then the principal axes, for a hammer that is drawn askew.
    """
    triangles = triangles_of(measurement.assembly, _FINENESS)
    holes = {}
    for direction in map(vector, (*np.eye(3)[::-1], *measurement.properties.principal()[1])):
        with suppress(InputError):  # it does not hang from this axis
            if eye := Eye.of_surface(
                _hanging_frame(measurement, Axis(point, direction)).apply(triangles)
            ):
                holes[direction] = eye.bearing_section
    # Seen askew, a hole's wall is not a straight seat. Among equals, the first is exact.
    most = max(holes.values(), default=0.0)
    return next((each for each, seat in holes.items() if seat > 0.9999 * most), Z.direction)


def _hanging_frame(measurement: Measurement, pivot: Axis) -> Placement:
    """Return the placement that takes the pivot onto Z and the centre of mass towards +X."""
    upright = Placement.along(pivot).inverse()
    return hanging(measurement.properties.placed(upright)) @ upright
