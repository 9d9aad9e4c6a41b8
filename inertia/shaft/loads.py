"""The forces on a horizontal shaft on two bearings, and the bending moments that they cause.

Weight and the pull of a belt stand still while the shaft turns, so they bend it to and fro.
Unbalance turns with the shaft, so it bends the shaft always the same way.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..balance.unbalance import Planes, Unbalance
from ..frames import Array
from ..quantities.display import GRAVITY
from .critical import LEAST_MARGIN
from .whirl import SteppedShaft

# The states in which a rotor is checked. "grade" is a rotor that just meets its balance grade.
NEW = "new"
WORN = "worn"
AT_GRADE = "grade"
_MOST_MAGNIFIED = 1 / (1 - (1 - LEAST_MARGIN) ** 2)


@dataclass(frozen=True, kw_only=True)
class Loads:
    """What acts on a shaft and its bearings, in SI. A torque is None if it is not known."""

    bearings: Planes
    mass: float
    center: float  # the z of the centre of mass
    unbalances: dict[str, Unbalance]  # by the rotor's state; it has at least NEW
    speed: float
    first_critical: float | None
    torque: float | None  # while running
    peak_torque: float | None
    torque_span: Planes  # the length of shaft that carries the torque
    belt_pull: float
    belt_at: float  # the z of the pulley

    @property
    def has_torque(self) -> bool:
        return self.torque is not None or self.peak_torque is not None

    def unbalance_factor(self, speed: float) -> float:
        """Return the force in N for each kg·m of unbalance.

        It is ω², magnified by 1/(1 − (ω/ω₁)²) as the first critical speed ω₁ comes near. Nearer
        than the least margin, the check of the critical speed decides, and the factor stays level.
        """
        if self.first_critical is None:
            return speed**2
        nearness = (speed / max(self.first_critical, 1e-9)) ** 2
        return speed**2 / max(1 - nearness, 1 / _MOST_MAGNIFIED)

    def standing_forces(self) -> Array:
        """Return each bearing's load from weight and belt. The belt pulls the worst way."""
        weight = reactions(self.bearings, [self.center], [GRAVITY * self.mass])
        belt = reactions(self.bearings, [self.belt_at], [self.belt_pull])
        return np.abs(weight) + np.abs(belt)

    def turning_forces(self, state: str, speed: float) -> Array:
        """Return each bearing's load from the unbalance."""
        at_bearings = self.unbalances[state].in_planes(self.bearings)
        return np.abs(at_bearings) * self.unbalance_factor(speed)

    def standing_moments(self, shaft: SteppedShaft, z: Array) -> Array:
        """Return the size of the moment from weight and belt at each `z`."""
        weight = moments(self.bearings, *_weights(shaft), z)
        belt = moments(self.bearings, [self.belt_at], [self.belt_pull], z)
        return np.abs(weight) + np.abs(belt)

    def unbalance_moments(self, state: str, z: Array) -> Array:
        """Return the size of the moment at each `z`, before `unbalance_factor` is applied.

        The unbalance acts at the centre of mass. So the moment at any place is that of the
        bearings which lie on the side away from the centre.
        """
        unbalance = self.unbalances[state]
        forces = np.array(unbalance.in_planes(self.bearings))
        arms = z[:, None] - np.array(self.bearings)
        from_below = np.abs(np.maximum(arms, 0) @ forces)
        from_above = np.abs(np.minimum(arms, 0) @ forces)
        return np.where(z < unbalance.center, from_below, from_above)


def reactions(bearings: Planes, places: ArrayLike, forces: ArrayLike) -> Array:
    """Return the force with which each bearing carries point loads."""
    near, far = bearings
    second = np.dot(forces, np.subtract(places, near)) / (far - near)
    return np.array([np.sum(forces) - second, second])


def moments(bearings: Planes, places: ArrayLike, forces: ArrayLike, z: Array) -> Array:
    """Return the sagging moment at each `z` under point loads, which may overhang the bearings."""
    every_place = np.r_[bearings, places]
    upward = np.r_[reactions(bearings, places, forces), np.negative(forces)]
    return np.maximum(z[:, None] - every_place, 0) @ upward


def _weights(shaft: SteppedShaft) -> tuple[Array, Array]:
    """Return the places and sizes of point loads that stand for the weight of shaft and discs."""
    nodes = shaft.nodes()
    middles = (nodes[:-1] + nodes[1:]) / 2
    own = shaft.density * np.diff(nodes) * [shaft.step_at(z).area for z in middles]
    places = np.r_[middles, [disc.z for disc in shaft.discs]]
    return places, GRAVITY * np.r_[own, [disc.mass for disc in shaft.discs]]
