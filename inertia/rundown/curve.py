"""The speed and angle of a coasting shaft, from the exact solution of the loss law."""

import math
from dataclasses import dataclass

import numpy as np

from ..series import Array
from .law import Deceleration

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class CoastCurve:
    """The coast-down that passes through the speed `initial` at the time `origin`.

    −dω/dt = a + bω + cω² is a Riccati equation. With λ² = b²/4 − ac and τ = tanh(λt)/λ,
    ω = (ω₀ − (a + bω₀/2)τ) / (1 + (b/2 + cω₀)τ), which stays well behaved as any term vanishes.
    """

    law: Deceleration
    origin: float
    initial: float

    def speed(self, time: Array) -> Array:
        """Return the speed at each time, which is zero after the stop.

        Before `origin` it is extrapolated, up to twice `initial`.
        """
        if self.initial <= 0:
            return np.zeros_like(time)
        first, last = self.time_at(2 * self.initial), self.time_at(0.0)
        elapsed = np.clip(time, first, last) - self.origin
        if self.law.constant_power:
            return np.sqrt(np.maximum(self.initial**2 - 2 * self.law.constant_power * elapsed, 0))
        above, below, lambda_squared = self._terms()
        rate = math.sqrt(abs(lambda_squared))
        if not rate:
            tau = elapsed
        elif lambda_squared > 0:
            tau = np.tanh(rate * elapsed) / rate
        else:  # λ is imaginary, which turns tanh into tan.
            tau = np.tan(rate * elapsed) / rate
        return np.maximum((self.initial - above * tau) / (1 + below * tau), 0.0)

    def angle(self, time: Array) -> Array:
        """Return the angle turned since `time[0]`.

        It is integrated by Gauss's rule, since the closed form loses digits where a term is small.
        """
        half = np.diff(time) / 2
        speeds = self.speed((time[:-1] + half)[:, None] + half[:, None] * _NODES)
        return np.concatenate([[0.0], np.cumsum(half * (speeds @ _WEIGHTS))])

    def time_at(self, speed: float) -> float:
        """Return when the shaft has this speed, which is infinite if it never does."""
        if self.law.constant_power:
            return self.origin + (self.initial**2 - speed**2) / (2 * self.law.constant_power)
        above, below, lambda_squared = self._terms()
        rate = math.sqrt(abs(lambda_squared))
        # Solved for τ, the class's formula gives τ = lost / slope.
        lost = self.initial - speed
        slope = above + below * speed
        if lambda_squared < 0:
            return self.origin + math.atan2(rate * lost, slope) / rate
        if rate * abs(lost) >= slope:
            return math.copysign(math.inf, lost)
        return self.origin + (math.atanh(rate * lost / slope) / rate if rate else lost / slope)

    def at(self, time: float) -> float:
        """Return the speed at one time."""
        return float(self.speed(np.array([time]))[0])

    def _terms(self) -> tuple[float, float, float]:
        """Return the factors of τ above and below the line in the class's formula, and λ²."""
        a, b, c = self.law.coulomb, self.law.viscous, self.law.windage
        return a + b * self.initial / 2, b / 2 + c * self.initial, b * b / 4 - a * c
