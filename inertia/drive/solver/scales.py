"""A drive's own time step and tolerances, from its inertias, stiffnesses and torques."""

import math

import numpy as np

from . import steps
from .equations import Tolerances
from .network import Network
from .steps import Array

# A limit counts as passed only when it is passed by this share, so that every event moves time on.
_OVERSHOOT = 1e-9
_SLIP_OVERSHOOT = 0.01 * _OVERSHOOT  # It is finer for a slip, whose last energy goes unrecorded.
_ROUNDING = 1e-13  # the rounding error in each part of the state, relative to the whole state
_SLIP_ROUNDING = 10 * _ROUNDING  # A slip must be well over that, or rounding would make events.
_NEGLIGIBLE = 1e-10  # A step follows a sine this closely, so smaller shares of a torque are noise.
_NO_TORQUE = 1e-30  # stands in for the typical torque of a drive that has none


class Scales:
    """The base time step of a drive, and the errors that are too small to matter in it."""

    def __init__(self, network: Network, inertia: Array) -> None:
        """Take the step from the drive's fastest rate, and the tolerances from its torques."""
        # No mode can be faster than the highest natural frequency plus the highest damping rate.
        root = np.sqrt(inertia)
        springs = network.twist / root
        elastic = np.sqrt(network.stiffness)[:, None] * springs
        viscous = (springs.T * network.damping) @ springs + np.diag(network.viscous / inertia)
        rate = math.sqrt(_norm(elastic.T @ elastic)) + _norm(viscous)
        rate /= min((mesh.link.efficiency for mesh in network.meshes), default=1.0)
        duration = network.drive.duration
        self.step = min(steps.RADIANS / rate, duration) if rate else duration

        sizes = np.array([law.size for law in network.laws])
        count = len(network.actions)
        sizes[count:] *= np.isfinite(network.grip)
        # The tolerances scale with the referred torques, and the speed they make in one step.
        reach = np.abs(network.slip * network.gearing).max(axis=1)
        referred = sizes * np.concatenate([np.abs(network.push) @ network.gearing, reach])
        referred = np.sort(referred[referred > 0]) if referred.any() else np.array([_NO_TORQUE])
        typical_torque = referred[len(referred) // 2]
        response = self.step / (inertia @ network.gearing**2)
        self._torque = _OVERSHOOT * np.where(sizes[count:], sizes[count:], typical_torque / reach)
        self._slip = _SLIP_OVERSHOOT * referred[0] * response * reach
        self._slip_noise = _SLIP_ROUNDING * np.abs(network.slip) @ (1 / root)
        twist = np.abs(network.twist * network.gearing).max(axis=1)
        self._gap = _OVERSHOOT * typical_torque / twist
        self._floor = (
            _NEGLIGIBLE * typical_torque * np.concatenate([response * network.gearing, 1 / twist])
        )

        # Rounding errors grow with the stored energy. These weights turn the state into its root.
        self._weights = np.concatenate([root, network.stiffness**-0.5, [0.0]])
        noise = np.abs(network.link_torque) @ (1 / self._weights[:-1])
        self._noise = _ROUNDING * np.concatenate([1 / root, noise])
        self._link_noise = self._noise[network.size :]

    def tolerances(self, state: Array) -> Tolerances:
        magnitude = self._magnitude(state)
        slip = self._slip + self._slip_noise * magnitude
        gap = self._gap + self._link_noise * magnitude
        return Tolerances(self._torque, slip, gap)

    def floor(self, state: Array) -> Array:
        """Return the errors that may be neglected in the speeds and the links' torques."""
        return self._floor + self._noise * self._magnitude(state)

    def _magnitude(self, state: Array) -> float:
        """Return the square root of twice the stored energy."""
        weighted = state * self._weights
        return math.sqrt(weighted @ weighted)


def _norm(symmetric: Array) -> float:
    """Return a bound on the largest eigenvalue, by Gershgorin's circles."""
    return float(np.abs(symmetric).sum(axis=1).max())
