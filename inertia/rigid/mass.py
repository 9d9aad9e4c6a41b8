"""Mass, centre of mass and inertia tensor as one value."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..frames import Array, Axis, Placement, Z, frozen
from ..quantities.arguments import in_si
from ..quantities.units import INERTIA, LENGTH, MASS


@dataclass(frozen=True, eq=False)
class MassProperties:
    """A body's mass and how it is spread. They add, subtract and move.

    Args:
        mass: In kg.
        center_of_mass: In metres.
        inertia_tensor: In kg·m², about the centre of mass, with products as −∫xy dm.
        volume: In m³.

    Raises:
        InputError: From a sum whose masses cancel while their centres differ.

    Example:
        >>> bolt = gyradius.MassProperties.point(2.0, at=(0.5, 0, 0))
        >>> (bolt + bolt.moved((-1, 0, 0))).about()
        1.0
    """

    mass: float
    center_of_mass: Array  # (3,)
    inertia_tensor: Array  # (3, 3)
    volume: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "mass", float(in_si(MASS, self.mass)))
        object.__setattr__(self, "volume", float(self.volume))
        object.__setattr__(self, "center_of_mass", frozen(in_si(LENGTH, self.center_of_mass)))
        object.__setattr__(self, "inertia_tensor", frozen(in_si(INERTIA, self.inertia_tensor)))

    @classmethod
    def from_moments(cls, volume: float, first: ArrayLike, second: ArrayLike) -> "MassProperties":
        """Build them at unit density, from ∫dV, ∫r dV (3,) and ∫r rᵀ dV (3, 3)."""
        center = np.divide(first, volume) if volume else np.zeros(3)
        spread = np.asarray(second) - volume * np.outer(center, center)
        return cls(volume, center, np.trace(spread) * np.eye(3) - spread, volume)

    @classmethod
    def point(cls, mass: float, at: ArrayLike = (0, 0, 0)) -> "MassProperties":
        return cls(mass, np.asarray(in_si(LENGTH, at), dtype=float), np.zeros((3, 3)))

    @classmethod
    def total(cls, parts: Iterable["MassProperties"]) -> "MassProperties":
        """Add parts up. The sum is taken about their common centre, so that no digits are lost."""
        parts = list(parts)
        if not parts:
            return cls.point(0.0)
        mass = math.fsum(part.mass for part in parts)
        center = parts[0].center_of_mass
        first = np.sum([part.mass * (part.center_of_mass - center) for part in parts], axis=0)
        if mass:
            center = center + first / mass
        elif first.any():
            raise InputError("the masses cancel but their centres differ: no centre of mass exists")
        tensor = np.sum([part.tensor_at(center) for part in parts], axis=0)
        return cls(mass, center, tensor, math.fsum(part.volume for part in parts))

    def __add__(self, other: "MassProperties") -> "MassProperties":
        return self.total((self, other))

    def __neg__(self) -> "MassProperties":
        return MassProperties(-self.mass, self.center_of_mass, -self.inertia_tensor, -self.volume)

    def __sub__(self, other: "MassProperties") -> "MassProperties":
        return self + -other

    def weighted(self, factor: float) -> "MassProperties":
        """Return the properties of the same shape at `factor` times the density."""
        tensor = factor * self.inertia_tensor
        return MassProperties(factor * self.mass, self.center_of_mass, tensor, self.volume)

    def placed(self, placement: Placement) -> "MassProperties":
        tensor = placement.rotation @ self.inertia_tensor @ placement.rotation.T
        center = placement.apply(self.center_of_mass)
        return MassProperties(self.mass, center, (tensor + tensor.T) / 2, self.volume)

    def moved(self, offset: ArrayLike) -> "MassProperties":
        return self.placed(Placement.shift(offset))

    def rotated(self, angle: float, axis: Axis = Z) -> "MassProperties":
        return self.placed(Placement.turn(angle, axis))

    def tensor_at(self, point: ArrayLike) -> Array:
        """Return the tensor about another point, by the parallel-axis theorem."""
        arm = self.center_of_mass - np.asarray(point)
        return self.inertia_tensor + self.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))

    def about(self, axis: Axis = Z) -> float:
        """Return J about `axis`, in kg·m²."""
        own = axis.direction @ self.inertia_tensor @ axis.direction
        return float(own + self.mass * axis.distance_to(self.center_of_mass) ** 2)

    def radius_of_gyration(self, axis: Axis = Z) -> float:
        return math.sqrt(self.about(axis) / self.mass)

    def principal(self) -> tuple[Array, Array]:
        """Return the principal moments (3,), ascending, and their right-handed axes as rows."""
        moments, columns = np.linalg.eigh(self.inertia_tensor)
        # An eigenvector's sign is arbitrary, so its largest component is made positive.
        first, second = (row * np.sign(row[np.abs(row).argmax()]) for row in columns.T[:2])
        return moments, np.array([first, second, np.cross(first, second)])

    def to_json(self, axis: Axis = Z) -> dict[str, Any]:
        """Return the figures as the JSON of every job has them, with J about `axis`."""
        return {
            "mass": self.mass,
            "volume": self.volume,
            "center_of_mass": self.center_of_mass.tolist(),
            "inertia_tensor": self.inertia_tensor.tolist(),
            "axial_inertia": self.about(axis),
        }
