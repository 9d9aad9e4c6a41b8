"""The period of a noisy, drifting, decaying oscillation.

Short windows are each fitted with a damped sine on a sloping base. The period then follows from
how their phase advances, which holds whatever the drift and the law of the decay.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from ..quantities.estimate import Estimate, Source
from ..series import Array, Indices, covariance

Rates = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Swings:
    """The windows of a free oscillation, about the trial `frequency` and `decay`."""

    frequency: float  # rad/s
    decay: float  # 1/s
    edges: Array  # (n + 1,) times
    terms: Array  # (n, 4): cosine, sine, base and its slope, about each window's middle
    errors: Array  # (n,) of each amplitude, from the residuals
    outliers: int = 0
    local: Rates | None = None  # each window's own iω − decay, once those are known
    released: float = 0.0  # the amplitude at the release, which may be before the first window

    @property
    def time(self) -> Array:
        return (self.edges[1:] + self.edges[:-1]) / 2

    @property
    def amplitude(self) -> Array:
        return np.hypot(self.terms[:, 0], self.terms[:, 1])

    @property
    def phase(self) -> Array:
        """Each window's phase, as its lead over a wave of the trial frequency."""
        own = np.arctan2(-self.terms[:, 1], self.terms[:, 0])
        return np.unwrap(own - self.frequency * (self.time - self.edges[0]))

    @property
    def cycles(self) -> float:
        return float(np.ptp(self.edges)) * self.frequency / math.tau

    def signal(self, time: Array) -> Array:
        """Return the fitted signal at these times."""
        window, basis = _basis(time, self.edges, self.frequency, self.decay, self.local)
        return np.einsum("ij,ij->i", basis, self.terms[window])

    def wave(self, time: Array) -> Rates:
        """Return the fitted oscillation as a complex wave, without its base."""
        window, basis = _basis(time, self.edges, self.frequency, self.decay, self.local)
        terms = self.terms[window]
        return (basis[:, 0] + 1j * basis[:, 1]) * (terms[:, 0] - 1j * terms[:, 1])

    def corrected(self, stretch: Array | None, lag: Array | float) -> tuple[Array, Array]:
        """Return a clock that runs slow by each window's `stretch`, and the phase by that clock.

        `lag` is added to the phase, to undo what friction held it back by.
        """
        clock = self.time
        if stretch is not None:
            # A cubic through the windows, since the stretch falls steeply in a wide swing.
            pace = 1 / stretch
            clock = CubicSpline(self.time, pace).antiderivative()(self.time)
        time_lost = self.time - self.time[0] - (clock - clock[0])
        return clock, self.phase + lag + self.frequency * time_lost

    def period(self, stretch: Array | None = None, lag: Array | float = 0.0) -> Estimate:
        """Return the period as observed, or corrected by each window's `stretch` and `lag`."""
        clock, phase = self.corrected(stretch, lag)
        slope, u = self.regress(phase, clock)
        period = math.tau / (self.frequency + slope)
        u *= period / (self.frequency + slope)
        return Estimate(period, u, (Source("period in the log", u),))

    def regress(self, phase: Array, *terms: Array) -> tuple[float, float]:
        """Fit the `terms` to `phase`, and return the last one's coefficient and uncertainty."""
        weights = self.amplitude / self.amplitude.max()
        columns = [np.ones(len(phase)), *(term - term.mean() for term in terms)]
        design = np.column_stack(columns) * weights[:, None]
        influence = np.linalg.pinv(design)
        found = influence @ (phase * weights)
        # Few windows say little of their own scatter, but the noise within them sets a floor.
        variance = float(np.sum((influence[-1] * self.errors / self.amplitude.max()) ** 2))
        if len(phase) > len(columns):
            left = phase * weights - design @ found
            variance = max(variance, covariance(influence[-1:], design, left)[0, 0])
        return float(found[-1]), math.sqrt(variance)


def _basis(
    time: Array, edges: Array, frequency: float, decay: float, local: Rates | None
) -> tuple[Indices, Array]:
    """Return each sample's window, and its damped cosine, damped sine, constant and slope."""
    window = np.clip(np.searchsorted(edges, time, "right") - 1, 0, len(edges) - 2)
    since = time - (edges[window] + edges[window + 1]) / 2
    power = (1j * frequency - decay if local is None else local[window]) * since
    fading = np.exp(np.clip(power.real, -20, 20))
    waves = fading * np.cos(power.imag), fading * np.sin(power.imag)
    return window, np.column_stack([*waves, np.ones(len(time)), since * frequency])


def fit_windows(
    time: Array,
    signal: Array,
    edges: Array,
    frequency: float,
    decay: float,
    local: Rates | None = None,
) -> Swings:
    """Fit every window at once by linear least squares.

    A window with too few samples has an infinite error.
    """
    window, basis = _basis(time, edges, frequency, decay, local)
    count = len(edges) - 1
    centre = float(np.median(signal))

    def sums(values: Array) -> Array:
        return np.bincount(window, values, count).astype(float)

    normal = np.array([[sums(row * column) for column in basis.T] for row in basis.T]).T
    inverse = np.linalg.pinv(normal, hermitian=True)
    terms = np.einsum("nij,jn->ni", inverse, [sums(row * (signal - centre)) for row in basis.T])
    terms[:, 2] += centre
    samples = sums(np.ones(len(time)))
    left = signal - np.einsum("ij,ij->i", basis, terms[window])
    variance = sums(left**2) / np.maximum(samples - 4, 1)
    errors = np.sqrt(variance * np.abs(inverse[:, 0, 0] + inverse[:, 1, 1]) / 2)
    errors[(samples < 5) | (samples < 0.6 * np.median(samples))] = np.inf
    return Swings(frequency, decay, edges, terms, errors, local=local)
