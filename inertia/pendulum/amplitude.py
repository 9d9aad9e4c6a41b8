"""How a large swing under gravity changes the period, by quadrature of the energy.

The *stretch* of a swing is its period divided by the period of small swings.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..quantities.display import GRAVITY
from ..series import Array

_STEPS = 200  # of a quarter period; the integrand is periodic, so the midpoint rule is exact
_WIDEST_ON_PIVOT = math.radians(170)
_WIDEST_ON_WIRES = math.radians(90)
_MOST_TILT = 0.8  # the sine of the wires' tilt; towards 1 they lie flat and the swing ends


@dataclass(frozen=True)
class Suspension:
    """A pivot, or upright wires of `length` at `radius` from the axis.

    On wires the body rises by L − √(L² − 4R² sin²(θ/2)). That softens the spring as a pendulum's
    does, stiffens it as the wires tilt, and adds the kinetic energy of the rise. A pivot is the
    limit of long wires.
    """

    radius: float = 0.0
    length: float = 1.0

    def stretch(self, peak: float, period: float) -> float:
        """Return the period of a swing to `peak` over that of small swings.

        `period` is the one that was observed.
        """
        self._check(peak)
        return float(self._motion(np.array([max(peak, 1e-4)]), period)[0][0])

    def from_fundamental(self, amplitude: Array, period: float) -> tuple[Array, Array]:
        """Return the stretch and the peak angle of swings whose first harmonic is this large."""
        peaks, stretch, fundamental = self._table(period)
        self._check(float(np.max(amplitude * peaks[-1] / fundamental[-1])))
        return (
            np.interp(amplitude**2, fundamental**2, stretch),
            np.interp(amplitude, fundamental, peaks),
        )

    def fundamental(self, peak: float, period: float) -> float:
        """Return the amplitude of the first harmonic of a swing to `peak`."""
        self._check(peak)
        peaks, _, fundamental = self._table(period)
        return float(np.interp(peak, peaks, fundamental))

    @property
    def widest(self) -> float:
        """The widest swing for which the formulas hold."""
        if not self.radius:
            return _WIDEST_ON_PIVOT
        sine = min(1.0, _MOST_TILT * self.length / (2 * self.radius))
        return min(_WIDEST_ON_WIRES, 2 * math.asin(sine))

    def _check(self, peak: float) -> None:
        if peak > self.widest:
            raise InputError(
                f"a swing of {math.degrees(peak):.0f}° is too large for this rig, which allows "
                f"{math.degrees(self.widest):.0f}°; check `amplitude` or `signal_unit`"
            )

    def _table(self, period: float) -> tuple[Array, Array, Array]:
        peaks = np.linspace(1e-4, self.widest, 200)
        return peaks, *self._motion(peaks, period, settled=True)

    def _motion(self, peaks: Array, period: float, settled: bool = False) -> tuple[Array, Array]:
        """Return the stretch and the first harmonic of swings to each of these peaks.

        `period` is that of small swings if `settled`, and else the observed one.
        """
        phase = (np.arange(_STEPS) + 0.5) * (math.pi / 2 / _STEPS)
        angle = peaks[:, None] * np.sin(phase)
        height, slope = self._height(angle)
        kinetic = self._height(peaks[:, None])[0] - height
        stretch = np.ones(len(peaks))
        # `lift` is the kinetic energy of the rise, relative to that of the turning. It depends on
        # the period of small swings, so an observed period needs a few passes.
        for _ in range(1 if settled else 4):
            lift = (math.tau * self.radius * stretch / period) ** 2 / (GRAVITY * self.length)
            time_per_angle = np.sqrt((1 + lift[:, None] * slope**2) / (2 * kinetic))
            steps = peaks[:, None] * np.cos(phase) * time_per_angle
            stretch = steps.mean(axis=1)
        share = steps / steps.sum(axis=1, keepdims=True)
        wave = np.sin(math.pi / 2 * (np.cumsum(share, axis=1) - share / 2))
        return stretch, 2 * np.sum(angle * wave * share, axis=1)

    def _height(self, angle: Array) -> tuple[Array, Array]:
        """Return the body's rise, scaled to θ²/2 for small angles, and its slope."""
        chord = 2 * np.sin(angle / 2)
        upright = np.sqrt(1 - (chord * self.radius / self.length) ** 2)
        return chord**2 / (1 + upright), np.sin(angle) / upright
