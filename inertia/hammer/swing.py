"""A hammer of any shape as a pendulum in the drum's centrifugal field."""

import math
from dataclasses import dataclass

from ..errors import InputError
from ..frames import Placement
from ..rigid.mass import MassProperties


def hanging(properties: MassProperties) -> Placement:
    """Return the turn about the pivot, Z, that brings the centre of mass onto +X (outwards)."""
    x, y, _ = properties.center_of_mass
    if math.hypot(x, y) < 1e-4 * properties.radius_of_gyration():
        raise InputError("the centre of mass is on the pivot's axis, so the hammer does not hang")
    return Placement.turn(-math.atan2(y, x))


def period_factor(amplitude: float) -> float:
    """Return the period at this amplitude divided by the period of small swings.

    It is 2K(sin ½θ)/π, which is worked out by Gauss's arithmetic-geometric mean.
    """
    high, low = 1.0, math.cos(amplitude / 2)
    while high - low > 1e-15:
        high, low = (high + low) / 2, math.sqrt(high * low)
    return 1 / high


@dataclass(frozen=True)
class Swing:
    """A hammer on a pin that is `pin_radius` from the drum's axis.

    `properties` are in a frame whose Z axis is the pivot.
    """

    properties: MassProperties
    pin_radius: float

    @property
    def arm(self) -> float:
        """The distance from the pivot to the centre of mass."""
        return math.hypot(*self.properties.center_of_mass[:2])

    @property
    def reduced_length(self) -> float:
        """The distance l from the pivot to the centre of percussion."""
        return self.properties.about() / (self.properties.mass * self.arm)

    @property
    def tuning(self) -> float:
        """The ratio R/l, which is the square of the order of small swings."""
        return self.pin_radius / self.reduced_length

    @property
    def restoring(self) -> float:
        """The torque mRc that turns it back, for each radian and each (rad/s)² of the drum."""
        return self.properties.mass * self.pin_radius * self.arm

    @property
    def locked_inertia(self) -> float:
        """The hammer's J about the drum's axis, when it points straight outwards."""
        radius = self.pin_radius
        return self.properties.about() + self.properties.mass * radius * (radius + 2 * self.arm)

    def order(self, amplitude: float = 0.0) -> float:
        """Return the number of swings in one turn of the drum."""
        return math.sqrt(self.tuning) / period_factor(amplitude)

    def margin(self, order: float, amplitude: float) -> float:
        """Return how far the swing stays from `order`, at any amplitude up to this one.

        The margin is a share of `order`. It is positive above the order, negative below it, and
        zero if the swing meets the order at some amplitude.
        """
        return min(max(order, self.order(amplitude)), self.order()) / order - 1

    def pin_share(self, blow: float) -> float:
        """Return the share of a blow that goes into the pin, if it lands `blow` from the pivot.

        It is positive if the pin is driven in the direction of the blow.
        """
        return 1 - blow / self.reduced_length

    def pin_impulse(self, blow: float, speed_change: float) -> float:
        """Return the impulse on the pin, in N·s, from a blow that lands `blow` from the pivot.

        The blow changes the speed of the centre of mass by `speed_change`.
        """
        return self.properties.mass * (self.reduced_length / blow - 1) * speed_change

    def pull(self, speed: float) -> float:
        """Return the centrifugal force on the pin, in N."""
        return self.properties.mass * speed**2 * (self.pin_radius + self.arm)

    def nearest_order(self, cutters: int, amplitude: float) -> int:
        """Return the order nearest to the swing, of z, 2z, 3z, … for z counter-cutters."""
        below = int(self.order() // cutters) * cutters
        orders = (max(below, cutters), below + cutters)
        return min(orders, key=lambda order: abs(self.margin(order, amplitude)))

    def resonates(self, cutters: int, amplitude: float, margin: float) -> bool:
        """Whether the swing comes within `margin` of an order that the counter-cutters excite."""
        found = abs(self.margin(self.nearest_order(cutters, amplitude), amplitude))
        return found < max(margin, 1e-9)
