"""A machine that takes its work in blows: what its motor gives, and what its flywheel must."""

import math
from dataclasses import dataclass

from ..errors import InputError
from ..quantities import display
from .fluctuation import fluctuation_with


@dataclass(frozen=True)
class BlowCycle:
    """Blows that each take `energy` evenly over `time`, once in each `period`.

    All figures are in SI, on one shaft. If the motor's `slip` is given, its torque rises in
    proportion to its fall in speed, and gives `rated_power` at that slip. Otherwise the motor gives
    `rated_power`, or else the mean power, throughout a blow.
    """

    energy: float
    time: float
    period: float
    speed: float
    idle_torque: float = 0.0
    rated_power: float | None = None
    slip: float | None = None

    def __post_init__(self) -> None:
        if not self.period > 0:
            raise InputError("must be above zero", key="blow_period")
        if not 0 <= self.time < self.period:
            raise InputError("must be from zero to under `blow_period`", key="blow_time")
        if self.idle_torque < 0:
            raise InputError("must not be negative", key="idle_torque")
        if self.rated_power is not None and not self.rated_power > 0:
            raise InputError("must be above zero", key="motor_power")
        if self.slip is not None and not 0 < self.slip <= 0.3:
            raise InputError('`motor_slip`: must be above zero and at most 30 %; write as "4 %"')

    @property
    def mean_power(self) -> float:
        return self.energy / self.period + self.idle_torque * self.speed

    @property
    def underpowered(self) -> bool:
        return self.rated_power is not None and self.rated_power < self.mean_power * (1 - 1e-9)

    @property
    def _spare_power(self) -> float:
        """The power beyond idling. A motor that is too weak is taken as just strong enough."""
        return max(self.rated_power or 0.0, self.mean_power) - self.idle_torque * self.speed

    @property
    def swing(self) -> float:
        """The energy that the flywheel gives in a blow.

        With a slip this depends on J. The greatest figure is returned, which is that for a very
        large J.
        """
        helping = self.energy / self.period if self.slip else self._spare_power
        return max(self.energy - helping * self.time, 0.0)

    @property
    def recovery_time(self) -> float:
        """The time from a blow's end until the speed is back. With a slip it is the whole gap."""
        if self.slip:
            return self.period - self.time
        return self.swing / self._spare_power

    def fluctuation(self, inertia: float) -> float:
        """Give (ω_max − ω_min)/ω with this J in all."""
        if not self.slip:
            return fluctuation_with(self.swing, self.speed, inertia)
        low, high = self.motor_torques(inertia)
        return (high - low) / self._slope / self.speed

    @property
    def _slope(self) -> float:
        """The motor's torque for each rad/s that it is under synchronous speed."""
        assert self.slip
        rated = (self.rated_power or self.mean_power) / self.speed
        return rated * (1 - self.slip) / (self.slip * self.speed)

    def motor_torques(self, inertia: float) -> tuple[float, float]:
        """Give the motor's least and greatest torque in a steady run. It needs the slip."""
        # The torque rises exponentially during a blow and falls after it, with this time constant.
        lag = inertia / self._slope
        time = max(self.time, 1e-9 * self.period)
        load = self.energy / self.speed / time
        high = load * math.expm1(-time / lag) / math.expm1(-self.period / lag)
        low = high * math.exp((time - self.period) / lag)
        return self.idle_torque + low, self.idle_torque + high

    def inertia_for(self, fluctuation: float | None, max_torque: float | None) -> float:
        """Find the least J that keeps both the fluctuation and the motor's torque, where given."""
        from scipy.optimize import brentq

        if max_torque is not None and max_torque <= 1.0001 * self.mean_power / self.speed:
            raise InputError(
                f"must be over the mean torque, {display.torque(self.mean_power / self.speed)} "
                "on this shaft; no flywheel lowers that",
                key="max_motor_torque",
            )

        def excess(logarithm: float) -> float:
            """Return the share by which J = exp(`logarithm`) breaks the tighter limit."""
            inertia = math.exp(logarithm)
            shares = []
            if fluctuation:
                shares.append(self.fluctuation(inertia) / fluctuation)
            if max_torque:
                shares.append(self.motor_torques(inertia)[1] / max_torque)
            return max(shares) - 1

        # The search is over the logarithm of J, widely to both sides of a J of the usual size.
        usual = math.log(self.energy / self.speed**2)
        if excess(usual - 25) <= 0:  # the motor can take the blow alone
            return 0.0
        if excess(usual + 30) > 0:
            raise InputError("no flywheel keeps the speed or the motor's torque so even")
        return math.exp(brentq(excess, usual - 25, usual + 30, xtol=1e-14))
