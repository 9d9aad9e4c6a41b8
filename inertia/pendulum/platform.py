"""The three-position test on a torsion platform (Dvorzhak and Orlovsky, 2015).

A part with the outline L₁ × L₂ is set at offsets a, b from the axis, then turned over, then
turned by 90°. Each period gives J + m·r², and the three give J and the centre of mass x, y.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..quantities.estimate import Estimate, propagate
from ..series import Array


@dataclass(frozen=True)
class Trial:
    """One placement of the part: its offsets from the axis, and the three periods."""

    a: Estimate
    b: Estimate
    periods: tuple[Estimate, ...]  # in the three positions


@dataclass(frozen=True)
class Solved:
    inertia: Estimate  # about the part's centre of mass
    x: Estimate
    y: Estimate


@dataclass(frozen=True)
class Platform:
    """The rig, whose `spring` acts on an `arm`, and the part's mass, `length` and `width`."""

    spring: Estimate
    arm: Estimate
    empty_period: Estimate
    mass: Estimate
    length: Estimate
    width: Estimate

    def check(self, trial: Trial) -> None:
        """Refuse a placement in which two positions tell the same."""
        a, b, length, width = (e.value for e in (trial.a, trial.b, self.length, self.width))
        for gap, cause in (
            (2 * a + length, "2a + length = 0, so turning the part over says nothing of x"),
            (a + b + width, "a + b + width = 0, so turning it by 90° says nothing of y"),
        ):
            if abs(gap) < 1e-3 * max(length, width):
                raise InputError(f"the placement is singular: {cause}; move the part")

    def solve(self, trials: Sequence[Trial]) -> Solved:
        """Find J and the centre of mass, by least squares over all the periods of `trials`."""
        inputs = self._inputs(trials)
        inertia, x, y = (
            propagate(lambda *values, i=index: _solve(values)[0][i], *inputs) for index in range(3)
        )
        return Solved(inertia, x, y)

    def scatter(self, trials: Sequence[Trial]) -> float:
        """Estimate the standard deviation of a period, from how far several trials disagree."""
        left = _solve([each.value for each in self._inputs(trials)])[1]
        return math.sqrt(left @ left / (len(left) - 3)) if len(left) > 3 else 0.0

    def _inputs(self, trials: Sequence[Trial]) -> list[Estimate]:
        rig = [self.spring, self.arm, self.empty_period, self.mass, self.length, self.width]
        return rig + [each for trial in trials for each in (trial.a, trial.b, *trial.periods)]


def _solve(values: Sequence[float]) -> tuple[tuple[float, float, float], Array]:
    """Return J, x and y, and the residual of each period. `values` are as `_inputs` lists them."""
    spring, arm, empty, mass, length, width = values[:6]
    a, b, *periods = np.reshape(values[6:], (-1, 5)).T
    period = np.concatenate(periods)
    # In each position r² = (x + p)² + (y + q)², which is linear in x, y and J/m + x² + y².
    p = np.concatenate([a, -(a + length), -(b + length)])
    q = np.concatenate([b, b, -(a + width)])
    scale = spring * arm**2 / (4 * math.pi**2 * mass)
    seen = scale * (period - empty) * (period + empty) - p**2 - q**2
    design = np.column_stack([np.ones(len(p)), 2 * p, 2 * q])
    per_second = 2 * scale * period
    found = np.linalg.lstsq(design / per_second[:, None], seen / per_second)[0]
    whole, x, y = found.tolist()
    return (mass * (whole - x * x - y * y), x, y), (seen - design @ found) / per_second
