"""Unbalance about Z. A complex number x + iy is a vector that turns with the rotor."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

from ..rigid.mass import MassProperties

Planes = tuple[float, float]
_ROUNDING = 1e-13  # of the sums that a tensor is made of


@dataclass(frozen=True)
class Unbalance:
    """A rotor's unbalance. `static` is Σm·r in kg·m, and `couple` is Σm·r·(z − `center`)."""

    static: complex
    couple: complex
    center: float  # the z of the centre of mass

    @classmethod
    def of(cls, properties: MassProperties) -> "Unbalance":
        """Read the unbalance about Z from a centre of mass and the products of inertia."""
        x, y, z = properties.center_of_mass
        tensor = properties.inertia_tensor
        static = properties.mass * complex(x, y)
        couple = -complex(tensor[0, 2], tensor[1, 2])
        # A symmetric rotor would otherwise show rounding, at a random angle.
        scale = properties.mass * properties.radius_of_gyration()
        return cls(
            static if abs(static) > _ROUNDING * scale else 0j,
            couple if abs(couple) > _ROUNDING * tensor.trace() else 0j,
            float(z),
        )

    def in_planes(self, planes: Planes) -> tuple[complex, complex]:
        """Return the two unbalances, one in each plane, that amount to this one."""
        near, far = planes
        second = (self.couple + self.static * (self.center - near)) / (far - near)
        return self.static - second, second


@dataclass(frozen=True)
class Balance:
    """A rotor against a grade of ISO 21940-11. `grade` is in m/s: G 16 is 0.016."""

    properties: MassProperties
    bearings: Planes
    speed: float
    grade: float

    @property
    def unbalance(self) -> Unbalance:
        return Unbalance.of(self.properties)

    @property
    def permissible(self) -> float:
        return self.grade * self.properties.mass / self.speed

    @property
    def at_bearings(self) -> tuple[complex, complex]:
        return self.unbalance.in_planes(self.bearings)

    @property
    def allowances(self) -> tuple[float, float]:
        """The permissible unbalance of each bearing, in kg·m.

        A bearing's share is its share of the weight. It is kept from 0.3 to 0.7, or to 1.3 if the
        centre of mass overhangs the bearings.
        """
        near, far = self.bearings
        along = (float(self.properties.center_of_mass[2]) - near) / (far - near)
        most = 0.7 if 0 <= along <= 1 else 1.3
        first, second = (min(max(abs(share), 0.3), most) for share in (1 - along, along))
        return first * self.permissible, second * self.permissible

    @property
    def usage(self) -> float:
        """The worse bearing's unbalance over its allowance. The grade is met up to 1."""
        return max(abs(u) / most for u, most in zip(self.at_bearings, self.allowances, strict=True))

    @property
    def forces(self) -> tuple[float, float]:
        """The rotating load on each bearing, in N."""
        first, second = (abs(each) * self.speed**2 for each in self.at_bearings)
        return first, second

    def may_lose(self, kilogram: MassProperties) -> float:
        """Return the mass that can be lost at one place before a bearing reaches its allowance.

        `kilogram` is one kilogram at that place.
        """
        levers = Unbalance.of(kilogram).in_planes(self.bearings)
        masses = []
        for now, most, lever in zip(self.at_bearings, self.allowances, levers, strict=True):
            if lever:
                # Solve |now − mass × lever| = most, and take the larger root.
                relative = now / lever
                room = max((most / abs(lever)) ** 2 - relative.imag**2, 0.0)
                masses.append(relative.real + math.sqrt(room))
        return min(masses)

    def usage_bound(self, bound: MassProperties) -> float:
        """Return how far `usage` may be off, if the material of `bound` may be gained or lost.

        A bearing's unbalance is Σm·r·w, with w its lever share. By the Cauchy–Schwarz inequality,
        the error is at most the root of Σm·r² times Σm·w².
        """
        near, far = self.bearings
        tensor = bound.inertia_tensor
        spread = max(tensor.trace() / 2 - tensor[2, 2], 0.0)  # Σm·z² about its centre
        arms = (float(bound.center_of_mass[2]) - z for z in (far, near))
        errors = (math.sqrt(bound.about() * (spread + bound.mass * arm**2)) for arm in arms)
        return max(e / most for e, most in zip(errors, self.allowances, strict=True)) / (far - near)

    def to_json(self) -> dict[str, Any]:
        bearings = zip(self.bearings, self.at_bearings, self.allowances, self.forces, strict=True)
        return {
            "static": polar(self.unbalance.static),
            "couple": polar(self.unbalance.couple),
            "permissible": self.permissible,
            "bearings": [
                {"z": float(z), **polar(each), "permissible": most, "force": force}
                for z, each, most, force in bearings
            ],
            "grade_reached": self.usage * self.grade,
            "within_grade": self.usage <= 1,
        }


def angle_of(vector: complex) -> float:
    """Return the angle from +X towards +Y, from 0 to 2π."""
    angle = cmath.phase(vector) % math.tau
    return angle if vector and angle < math.tau - 1e-12 else 0.0


def polar(vector: complex) -> dict[str, float]:
    return {"amount": abs(vector), "angle": angle_of(vector)}
