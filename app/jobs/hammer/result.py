"""The result of `hammer`: the figures of one hammer on one drum."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ....inertia.hammer.drum import Drum, Ripple, blow_swing
from ....inertia.hammer.life import WearHistory
from ....inertia.hammer.swing import Swing, period_factor
from ....inertia.quantities.estimate import Toleranced
from ....inertia.rigid.drawn import as_made
from ....models.hammer_shape import HammerShape
from ..job import Result
from .request import HammerRequest

_ORDERS = 4  # The list has this many orders up to the nearest one, and at least this many in all.


@dataclass(frozen=True)
class Blow:
    """What the pin takes of a blow that lands at one place."""

    offset: float  # from the tip
    pin_share: float
    pin_impulse: float  # N·s for each m/s that the blow takes from the centre of mass


@dataclass(frozen=True)
class BlowForce:
    """What a blow of a given peak force and duration does to the pin and the hammer."""

    force: float
    time: float | None
    pin_force: float  # the shock across the hammer, beside the centrifugal pull
    swing: float | None  # None if the hammer is thrown right over


@dataclass(frozen=True, eq=False)
class HammerAnalysis(Result):
    shape: HammerShape
    swing: Swing
    request: HammerRequest
    wear: WearHistory | None  # for a plate
    drum: Drum | None
    name: str = "hammer"

    @property
    def passed(self) -> bool:
        thrown = self.force is not None and self.force.swing is None
        resonates = self.request.cutters and (self.resonant or self.drum_resonant)
        return not resonates and not thrown

    @property
    def inertia(self) -> Toleranced:
        """J about the pivot, with the uncertainty of the density or of the weighing."""
        return as_made(self.swing.properties.about(), self.shape.densities)

    @property
    def mass(self) -> Toleranced:
        return as_made(self.swing.properties.mass, self.shape.densities)

    @property
    def speed(self) -> float | None:
        return self.request.speed

    @property
    def reduced_length(self) -> float:
        return self.swing.reduced_length

    @property
    def tip_radius(self) -> float:
        return self.swing.pin_radius + self.shape.reach

    @property
    def swept_radius(self) -> float:
        """The radius of the furthest corner, which must clear the screen."""
        x, y = self.shape.outline.reshape(-1, 2).T
        return float(np.hypot(self.swing.pin_radius + x, y).max())

    def blow(self, offset: float) -> Blow:
        arm = self.shape.reach - offset
        return Blow(offset, self.swing.pin_share(arm), self.swing.pin_impulse(arm, 1.0))

    @property
    def blows(self) -> list[Blow]:
        """The blows at the tip, in the middle and at the depth of the layer, and at `blow`."""
        impact = self.request.impact
        asked = self.request.blow
        deepest = 2 * impact if impact else self.shape.reach / 10
        offsets = {0.0, impact, deepest}
        if asked is not None:
            offsets.add(asked)
        return [self.blow(each) for each in sorted(offsets) if each < self.shape.reach]

    @property
    def orders(self) -> dict[int, float]:
        """The margin to each order near the swing: to every whole one if `cutters` is unknown."""
        step = self.request.cutters or 1
        nearest = self.swing.nearest_order(step, self.request.amplitude) // step
        first = max(1, nearest - _ORDERS + 1)
        orders = range(first * step, (max(nearest + 1, _ORDERS) + 1) * step, step)
        return {order: self.swing.margin(order, self.request.amplitude) for order in orders}

    @property
    def resonant(self) -> bool:
        return self.swing.resonates(
            self.request.cutters or 1, self.request.amplitude, self.request.margin
        )

    @property
    def drum_resonant(self) -> bool:
        """Whether drum and hammers together ring near an order of the counter-cutters."""
        request = self.request
        return bool(
            self.drum
            and request.cutters
            and abs(self.drum.margin(request.cutters)[1]) < request.margin
        )

    @property
    def force(self) -> BlowForce | None:
        request = self.request
        arm = self.shape.reach - request.impact
        force = request.blow_force
        time = request.blow_time
        if not (force and request.speed):
            return None
        angle = blow_swing(self.swing, request.speed, force, arm, time)
        return BlowForce(force, time, force * self.swing.pin_share(arm), angle)

    @property
    def ripples(self) -> list[Ripple]:
        """The drum's vibration at each of `orders`. It is empty if no drum was given.

        The load is the blows, if they have a force and a time, or else `ripple_torque`.
        """
        drum = self.drum
        request = self.request
        speed = request.speed
        force = request.blow_force
        time = request.blow_time
        if drum is None:
            return []
        if speed and force and time:
            arm = self.shape.reach - request.impact
            count = request.cutters or 1
            return [drum.struck(order, speed, force, arm, time, count) for order in self.orders]
        return [drum.ripple(order, speed, request.ripple_torque) for order in self.orders]

    def figures(self) -> dict[str, Any]:
        """Return the hammer's keys of the JSON, in SI."""
        shape = self.shape
        swing = self.swing
        request = self.request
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
            "impact_offset": request.impact,
            "percussion_offset": shape.reach - swing.reduced_length,
            "pin_share": self.blow(request.impact).pin_share,
            "blows": [asdict(blow) for blow in self.blows],
            "pin_radius": swing.pin_radius,
            "drum_diameter": 2 * self.tip_radius,
            "swept_diameter": 2 * self.swept_radius,
            "tuning": swing.tuning,
            "swing_order": swing.order(),
            "amplitude": request.amplitude,
            "period_factor": period_factor(request.amplitude),
            "orders": [{"order": order, "margin": margin} for order, margin in self.orders.items()],
            "resonant": self.resonant if request.cutters else None,
            **self.running(),
            "blow_force": self.force and asdict(self.force),
            "drum": self._drum_figures(),
            "wear": self.wear and self.wear.to_json(),
        }

    def _drum_figures(self) -> dict[str, Any] | None:
        if self.drum is None:
            return None
        return {
            "inertia": self.drum.inertia,
            "hammers": self.drum.count,
            "locked_inertia": self.drum.locked_inertia,
            "resonant_order": self.drum.resonant_order,
            "ripple": [asdict(ripple) for ripple in self.ripples],
        }

    def running(self) -> dict[str, Any]:
        """Return the figures that need a speed, or None for each. Frequencies are in rad/s."""
        speed = self.request.speed
        swing = self.swing
        eye = self.shape.eye
        return {
            "speed": speed,
            "swing_frequency": speed and speed * swing.order(),
            "corrected_frequency": speed and speed * swing.order(self.request.amplitude),
            "tip_speed": speed and speed * self.tip_radius,
            "centrifugal_force": speed and swing.pull(speed),
            "eye_stress": eye.stresses(swing.pull(speed)) if speed and eye else None,
        }
