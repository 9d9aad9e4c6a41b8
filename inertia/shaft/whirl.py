"""Critical speeds of a stepped shaft that carries rigid discs on two bearings.

Unbalance drives a forward whirl at the running speed. In it, a disc's gyroscopic moment acts as a
diametral inertia of Id − Ip, so the critical speeds are the roots of one eigenproblem. The shaft is
Timoshenko's beam, with its mass at the nodes and Cowper's shear coefficient.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..frames import Array

_ELEMENTS = 80  # over the shaft's length; the first speed is then within 1e-3 of its limit
_SAME_NODE = 1e-4  # of that length: nearer places share a node, or the matrix would lose digits
_STIFFEST = 1e13  # N/m; no bearing is a thousandth of this


@dataclass(frozen=True)
class Step:
    """A length of shaft that begins where the one before it ends. `bore` is 0 if it is solid."""

    end: float
    diameter: float
    bore: float = 0.0

    @property
    def area(self) -> float:
        return math.pi * (self.diameter**2 - self.bore**2) / 4

    @property
    def second_moment(self) -> float:
        """The second moment of area about a diameter, in m⁴."""
        return math.pi * (self.diameter**4 - self.bore**4) / 64


@dataclass(frozen=True)
class Disc:
    """A rigid mass on the shaft, with its inertias about the axis and about a diameter."""

    z: float
    mass: float
    polar: float
    diametral: float


@dataclass(frozen=True)
class SteppedShaft:
    """A stepped shaft with what it carries, in SI.

    The first step begins at z = `start`. `bearing_stiffness` is that of each bearing; without it,
    the bearings are rigid. `density` is 0 if the discs already include the shaft's own mass.
    """

    steps: tuple[Step, ...]
    discs: tuple[Disc, ...]
    bearings: tuple[float, float]
    density: float
    modulus: float
    poisson: float
    bearing_stiffness: float | None = None
    start: float = 0.0

    def step_at(self, z: float) -> Step:
        return next((step for step in self.steps if z < step.end), self.steps[-1])

    def critical_speeds(self, count: int = 4) -> list[float]:
        """Return the lowest `count` critical speeds, in rad/s."""
        nodes = self.nodes()
        stiffness, inertia = self._bare(nodes)

        def row(z: float) -> int:
            """Return the row of the deflection at the nearest node. The slope's row follows it."""
            return 2 * int(np.abs(nodes - z).argmin())

        for disc in self.discs:
            inertia[row(disc.z)] += disc.mass
            inertia[row(disc.z) + 1] += disc.diametral - disc.polar
        held = [row(z) for z in self.bearings]
        free = np.ones(len(inertia), bool)
        for index in held:
            stiffness[index, index] += self.bearing_stiffness or 0.0
            free[index] = self.bearing_stiffness is not None
        if held[0] == held[1]:  # so near that the shaft rocks freely
            return [0.0]
        # The inertias may be negative, so it is the stiffness that is factored. Each root is 1/ω².
        factor = np.linalg.inv(np.linalg.cholesky(stiffness[np.ix_(free, free)]))
        roots = np.linalg.eigvalsh((factor * inertia[free]) @ factor.T)[::-1][:count]
        return [float(root**-0.5) for root in roots if root > 0]

    def stiffness_for(self, speed: float) -> float | None:
        """Find the least stiffness of a bearing that keeps the first critical speed over `speed`.

        It is None if rigid bearings would not be enough.
        """
        low = max(sum(disc.mass for disc in self.discs) * speed**2 / 4, 1e-9 * _STIFFEST)
        high = _STIFFEST
        if replace(self, bearing_stiffness=high).critical_speeds(1)[0] < speed:
            return None
        while high > 1.01 * low:
            middle = math.sqrt(low * high)
            if replace(self, bearing_stiffness=middle).critical_speeds(1)[0] >= speed:
                high = middle
            else:
                low = middle
        return high

    def nodes(self) -> Array:
        """Divide the shaft into short lengths, with a node at each bearing, step and disc."""
        length = self.steps[-1].end - self.start
        fixed = [self.start]
        places = [*self.bearings, *(s.end for s in self.steps), *(d.z for d in self.discs)]
        for z in sorted(places):
            if z > fixed[-1] + _SAME_NODE * length:
                fixed.append(z)
        runs = (
            np.linspace(a, b, math.ceil(_ELEMENTS * (b - a) / length) + 1)[1:]
            for a, b in pairwise(fixed)
        )
        return np.concatenate([[self.start], *runs])

    def _bare(self, nodes: Array) -> tuple[Array, Array]:
        """Build the stiffness matrix and the inertias of the shaft without its discs.

        Each node has two rows: its deflection, and then its slope.
        """
        size = 2 * len(nodes)
        stiffness = np.zeros((size, size))
        inertia = np.zeros(size)
        shear_modulus = self.modulus * 3 / (7 + 6 * self.poisson)  # G·κ, with κ = 6(1+ν)/(7+6ν)
        for index, (start, end) in enumerate(pairwise(nodes)):
            step = self.step_at((start + end) / 2)
            h = end - start
            area = step.area
            second = step.second_moment
            shear = 12 * self.modulus * second / (shear_modulus * area * h**2)
            near, far = (4 + shear) * h**2, (2 - shear) * h**2
            element = np.array(
                [
                    [12, 6 * h, -12, 6 * h],
                    [6 * h, near, -6 * h, far],
                    [-12, -6 * h, 12, -6 * h],
                    [6 * h, far, -6 * h, near],
                ]
            )
            own = slice(2 * index, 2 * index + 4)
            stiffness[own, own] += self.modulus * second / ((1 + shear) * h**3) * element
            inertia[own] += self.density * h / 2 * np.array([area, -second, area, -second])
        return stiffness, inertia
