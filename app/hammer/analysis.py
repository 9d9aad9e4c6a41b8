"""One hammer on one drum."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Axis
from ...inertia.hammer.plate import TUNINGS
from ...inertia.hammer.swing import Swing, period_factor
from ...inertia.materials import Density
from ...models.hammer import Hammer
from .. import cad
from ..options import from_keywords
from .shapes import HammerShape, plate_shape, solid_shape
from .spec import HammerSpec
from .wear import WearHistory, wear_history

_ORDERS = 4  # that are listed round the nearest


@dataclass(frozen=True)
class Blow:
    offset: float  # from the tip
    pin_share: float
    pin_impulse: float  # N·s for each m/s that the blow takes from the centre of mass


@dataclass(frozen=True)
class HammerAnalysis:
    shape: HammerShape
    swing: Swing
    spec: HammerSpec
    wear: WearHistory | None  # for a plate
    warnings: tuple[str, ...]

    @property
    def reduced_length(self) -> float:
        return self.swing.reduced_length

    @property
    def tip_radius(self) -> float:
        return self.swing.pin_radius + self.shape.reach

    @property
    def swept_radius(self) -> float:
        """Of the furthest corner, which is what must clear the screen."""
        x, y = self.shape.outline.reshape(-1, 2).T
        return float(np.hypot(self.swing.pin_radius + x, y).max())

    def blow(self, offset: float) -> Blow:
        arm = self.shape.reach - offset
        return Blow(offset, self.swing.pin_share(arm), self.swing.pin_impulse(arm, 1.0))

    @property
    def blows(self) -> list[Blow]:
        """Across the layer, and wherever else was asked."""
        impact, asked = self.spec.impact, self.spec.blow
        deepest = 2 * impact or self.shape.reach / 10
        offsets = {0.0, impact, deepest, *([] if asked is None else [asked])}
        return [self.blow(each) for each in sorted(offsets) if each < self.shape.reach]

    @property
    def orders(self) -> dict[int, float]:
        """The margin to each order near the swing: to every whole one if `cutters` is unknown."""
        step = self.spec.cutters or 1
        nearest = self.swing.nearest_order(step, self.spec.amplitude) // step
        first = max(1, nearest - _ORDERS + 1)
        orders = range(first * step, (max(nearest + 1, _ORDERS) + 1) * step, step)
        return {order: self.swing.margin(order, self.spec.amplitude) for order in orders}

    @property
    def resonant(self) -> bool:
        return self.swing.resonates(self.spec.cutters or 1, self.spec.amplitude, self.spec.margin)

    def to_json(self) -> dict[str, Any]:
        shape, swing, spec = self.shape, self.swing, self.spec
        plate = asdict(shape.plate) if shape.plate else {"pivot_offset": swing.arm}
        one = shape.densities[0] if len(shape.densities) == 1 else None
        return {
            **plate,
            "reduced_length": swing.reduced_length,
            **shape.own.to_json(shape.pivot),
            "axis": shape.pivot.to_json(),
            "density": one and float(one.value),
            "density_source": one and one.source,
            "reach": shape.reach,
            "impact_offset": spec.impact,
            "percussion_offset": shape.reach - swing.reduced_length,
            "pin_share": self.blow(spec.impact).pin_share,
            "blows": [asdict(blow) for blow in self.blows],
            "pin_radius": swing.pin_radius,
            "drum_diameter": 2 * self.tip_radius,
            "swept_diameter": 2 * self.swept_radius,
            "tuning": swing.tuning,
            "swing_order": swing.order(),
            "amplitude": spec.amplitude,
            "period_factor": period_factor(spec.amplitude),
            "orders": [{"order": order, "margin": margin} for order, margin in self.orders.items()],
            "resonant": self.resonant if spec.cutters else None,
            **self.running(),
            "wear": self.wear and self.wear.to_json(),
            "warnings": list(self.warnings),
        }

    def running(self) -> dict[str, Any]:
        """What needs a speed; each is None without one. Frequencies are in rad/s."""
        speed, swing, eye = self.spec.speed, self.swing, self.shape.eye
        return {
            "speed": speed,
            "swing_frequency": speed and speed * swing.order(),
            "corrected_frequency": speed and speed * swing.order(self.spec.amplitude),
            "tip_speed": speed and speed * self.tip_radius,
            "centrifugal_force": speed and swing.pull(speed),
            "eye_stress": eye.stresses(swing.pull(speed)) if speed and eye else None,
        }


def analyse_hammer(
    source: Any,
    density: float | str | Density | None = None,
    *,
    pivot: Axis | None = None,
    **options: Any,
) -> HammerAnalysis:
    """A `Hammer`, or a CAD file or CadQuery object with the `pivot` that it swings on.

    `options` are those of `gyradius hammer`, in SI, such as `impact_offset` and `speed`.
    """
    spec = from_keywords(HammerSpec, options)
    if not isinstance(source, Hammer):
        if pivot is None:
            raise InputError("give the `pivot` that the solid swings on")
        return analyse(solid_shape(cad.measure(source, density=density), pivot), spec)
    if pivot is not None:
        raise InputError("`pivot`: a Hammer swings on its own hole")
    return analyse(plate_shape(source, source.density_from(density, None)), spec)


def analyse(shape: HammerShape, spec: HammerSpec, notes: tuple[str, ...] = ()) -> HammerAnalysis:
    for name, offset in (("impact_offset", spec.impact), ("blow", spec.blow or 0.0)):
        if offset > shape.reach * (1 - 1e-6):
            raise InputError(
                f"`{name}`: the blow must land between the tip and the pivot, "
                f"{1e3 * shape.reach:.6g} mm from it"
            )
    swing, wear = Swing(shape.properties, _pin_radius(shape, spec)), None
    if shape.plate:
        wear = wear_history(shape.plate, shape.densities[0].value, swing, spec)
    else:
        for name in ("wear", "wear_shape", "tolerance", "max_pin_share"):
            if getattr(spec, name) is not None:
                raise InputError(f"`{name}`: wear is worked out for plate hammers only")
    warnings = (*notes, *shape.warnings, *_doubts(shape, swing, spec))
    return HammerAnalysis(shape, swing, spec, wear, warnings)


def _pin_radius(shape: HammerShape, spec: HammerSpec) -> float:
    if spec.pin_radius is not None:
        return spec.pin_radius
    length = Swing(shape.properties, 0.0).reduced_length
    if spec.drum_diameter is None:
        return (spec.tuning or TUNINGS[0]) * length
    radius = spec.drum_diameter / 2 - shape.reach
    if radius <= 0:
        least = f"{2e3 * shape.reach:.6g} mm"
        raise InputError(f"`drum_diameter`: must be over {least}, twice the hammer's reach")
    if spec.tuning and not math.isclose(radius, spec.tuning * length, rel_tol=1e-6):
        raise InputError(
            f"`tuning`: this hammer in this drum has R/l = {radius / length:.4g}; leave out "
            "`tuning` or `drum_diameter`"
        )
    return radius


def _doubts(shape: HammerShape, swing: Swing, spec: HammerSpec) -> Iterator[str]:
    if spec.impact_offset is None and spec.layer is None:
        yield "The blow is taken at the very tip; give an impact offset or the layer's depth."
    if shape.reach < 0.005:
        yield f"Its reach is only {1e3 * shape.reach:.3g} mm. A bare length is in millimetres."
    if shape.eye and shape.eye.wall < shape.eye.hole / 4:
        yield (
            f"Only {1e3 * shape.eye.wall:.3g} mm of material is left behind the hole, under a "
            "quarter of its diameter. The pin wears this wall: check its shear stress."
        )
    if swing.pin_radius <= -shape.outline[..., 0].min():
        yield "The hammer's heel reaches past the drum's axis, so no shaft would fit."
