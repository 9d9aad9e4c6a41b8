"""Hanging a hammer on its drum, and the warnings about the two together."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ....inertia.errors import InputError
from ....inertia.hammer.drum import Drum
from ....inertia.hammer.life import TOLERANCE, WearHistory, wear_history
from ....inertia.hammer.plate import TUNINGS
from ....inertia.hammer.swing import Swing
from ....inertia.hammer.wear import Wear, usual_wear
from ....inertia.quantities import display
from ....models.hammer_shape import HammerShape
from .request import HammerRequest
from .result import HammerAnalysis

_SMALL_SWING = math.radians(20)  # up to this, the period is within 1 % of that of small swings


def analyse(
    shape: HammerShape, request: HammerRequest, notes: tuple[str, ...] = ()
) -> HammerAnalysis:
    """Work out a hammer's swing, wear and effect on its drum. `notes` lead the warnings."""
    for name, offset in ((request.impact_key, request.impact), ("blow", request.blow or 0.0)):
        if offset > shape.reach * (1 - 1e-6):
            raise InputError(
                f"the blow must land between the tip and the pivot, "
                f"{display.length.plain(shape.reach)} from it",
                key=name,
            )
    swing = Swing(shape.properties, _pin_radius(shape, request))
    result = HammerAnalysis(
        shape, swing, request, _wear(shape, swing, request), _drum(swing, request)
    )
    warnings = (*notes, *shape.warnings, *_warnings(shape, swing, request), *_wide_swings(result))
    return replace(result, warnings=warnings)


def _wear(shape: HammerShape, swing: Swing, request: HammerRequest) -> WearHistory | None:
    """Follow a plate hammer through its wear. Return None for a hammer of another shape."""
    plate = shape.plate
    if plate is None:
        keys = ("wear", "wear_shape", "tolerance", "max_pin_share")
        request.refuse(keys, "wear is worked out for plate hammers only")
        return None
    form = request.wear_shape or "round"
    depth = usual_wear(plate, form) if request.wear is None else request.wear
    return wear_history(
        Wear(plate, shape.densities[0].value, depth, form),
        swing,
        plate.reach - request.impact,
        tolerance=request.tolerance or TOLERANCE,
        max_pin_share=request.max_pin_share,
        cutters=request.cutters,
        amplitude=request.amplitude,
        margin=request.margin,
    )


def _drum(swing: Swing, request: HammerRequest) -> Drum | None:
    """Describe the drum with its hammers, if the request gives both its J and their count."""
    if request.drum_inertia and request.hammers:
        return Drum(swing, request.drum_inertia, request.hammers)
    keys = ("drum_inertia", "hammers", "ripple_torque")
    request.refuse(keys, "the drum's ripple needs both `drum_inertia` and `hammers`")
    return None


def _wide_swings(result: HammerAnalysis) -> Iterator[str]:
    """Yield a warning for each swing that is wider than the figures assume."""
    amplitude = result.request.amplitude
    if (force := result.force) and force.swing and force.swing > amplitude:
        yield (
            f"The blow throws the hammer back by {math.degrees(force.swing):.3g}°, but the margins "
            f"are for swings up to {math.degrees(amplitude):.3g}°; give that as `amplitude`."
        )
    wide = [
        f"{r.order:g}"
        for r in result.ripples
        if r.torque and (r.swing is None or r.swing > _SMALL_SWING)
    ]
    if wide:
        yield (
            f"At order {', '.join(wide)} a hammer swings by more than 20°, where the ripple's "
            "figures for small swings no longer hold. Take them as rough, or change `tuning`."
        )


def _pin_radius(shape: HammerShape, request: HammerRequest) -> float:
    """Return the pin's radius R: as given, or from the drum's diameter, or from the tuning."""
    if request.pin_radius is not None:
        return request.pin_radius
    length = Swing(shape.properties, 0.0).reduced_length
    if request.drum_diameter is None:
        return (request.tuning or TUNINGS[0]) * length
    radius = request.drum_diameter / 2 - shape.reach
    if radius <= 0:
        least = display.length.plain(2 * shape.reach)
        raise InputError(f"must be over {least}, twice the hammer's reach", key="drum_diameter")
    if request.tuning and not math.isclose(radius, request.tuning * length, rel_tol=1e-6):
        raise InputError(
            f"this hammer in this drum has R/l = {radius / length:.4g}; leave out "
            "`tuning` or `drum_diameter`",
            key="tuning",
        )
    return radius


def _warnings(shape: HammerShape, swing: Swing, request: HammerRequest) -> Iterator[str]:
    """Warn of an assumed point of impact, and of dimensions that look like mistakes."""
    if request.impact_offset is None and request.layer is None:
        yield "The blow is taken at the very tip; give an impact offset or the layer's depth."
    if shape.reach < 0.005:
        yield f"It reaches only {display.length(shape.reach, 3)}. A bare length is in millimetres."
    if shape.eye and shape.eye.wall < shape.eye.hole / 4:
        yield (
            f"Only {display.length.plain(shape.eye.wall, 3)} of material is left behind the hole, "
            "under a quarter of its diameter. The pin wears this wall: check its shear stress."
        )
    if swing.pin_radius <= -shape.outline[..., 0].min():
        yield (
            "The hammer's heel reaches past the drum's axis, so no shaft would fit. "
            "Move the pin outwards, or shorten the heel."
        )
