"""A decomposition: primitives in their places, each added or removed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..frames import Array, Axis, Placement, Z
from ..quantities.arguments import Quantities, takes_quantities
from ..quantities.units import DensityValue, Length
from ..rigid.bounded import Bounded, mismatch
from ..rigid.mass import MassProperties
from .shapes import Primitive

ROUNDING = 1e-12  # of each body's closed form, relative


@dataclass(frozen=True, eq=False)
class Body(Quantities):
    """A shape in its place, added or removed.

    Args:
        name: What reports call it.
        shape: A primitive, such as a `Cylinder`.
        at: Where the shape's origin is put, in metres.
        remove: Whether it takes material away.
        rotation: The matrix that turns the shape before it is put there.
        density: In kg/m³, if it is not that of the part.

    Example:
        >>> from gyradius.inertia.primitives import Cylinder
        >>> bore = Body("bore", Cylinder(0.2, 0.05), remove=True)
        >>> round(bore.mass_properties(1000).mass, 3)
        -1.571
    """

    name: str
    shape: Primitive
    at: tuple[Length, Length, Length] = (0.0, 0.0, 0.0)
    remove: bool = False
    rotation: Array = field(default_factory=lambda: np.eye(3))
    density: DensityValue | None = None

    @property
    def placement(self) -> Placement:
        return Placement(self.rotation, np.array(self.at))

    def placed(self, placement: Placement) -> "Body":
        # The place is worked out by component, since each may be an array.
        x, y, z = (
            sum(weight * along for weight, along in zip(row, self.at, strict=True)) + offset
            for row, offset in zip(placement.rotation, placement.offset, strict=True)
        )
        return replace(self, at=(x, y, z), rotation=placement.rotation @ self.rotation)

    def moved(self, offset: ArrayLike) -> "Body":
        return self.placed(Placement.shift(offset))

    def rotated(self, angle: float, axis: Axis = Z) -> "Body":
        return self.placed(Placement.turn(angle, axis))

    def signed_density(self, density: float) -> float:
        sign = -1 if self.remove else 1
        own = density if self.density is None else self.density
        return sign * own

    def mass_properties(self, density: float) -> MassProperties:
        """Return its mass properties where it is placed. They are negative if it is removed."""
        own = self.shape.mass_properties(self.density or density).placed(self.placement)
        return -own if self.remove else own


@takes_quantities
def add_up(bodies: Sequence[Body], density: DensityValue, precision: float = ROUNDING) -> Bounded:
    """Add up the bodies' closed forms, and return the sum with a bound on its error.

    A removed body takes mass away, but still adds to that bound.

    Args:
        bodies: Each counts whole, whether or not others overlap it.
        density: In kg/m³, of the bodies that have none of their own.
        precision: The relative error of each body's figures.

    Raises:
        InputError: If the bodies remove as much as they add.

    Example:
        >>> from gyradius.inertia.primitives import Body, Cylinder
        >>> disc = Body("disc", Cylinder(0.2, 0.05))
        >>> round(add_up([disc], 1000).properties.about(), 6)
        0.007854
    """
    parts = [Bounded.within(body.mass_properties(density), precision) for body in bodies]
    masses = [part.properties.mass for part in parts]
    if sum(masses) <= ROUNDING * sum(map(abs, masses)):
        raise InputError("the bodies remove as much as they add, or more")
    return Bounded.total(parts)


def mass_and_inertia(bodies: Iterable[Body], density: Any) -> tuple[Any, Any]:
    """Return only the mass and J about Z. The dimensions and positions may be arrays."""
    mass = inertia = 0.0
    for body in bodies:
        own = body.shape.moments()
        spread = 0.0  # ∫(x² + y²) dV, with x and y each written in the shape's own coordinates
        for row, offset in zip(body.rotation[:2], body.at[:2], strict=True):
            used = np.flatnonzero(row)
            first = sum(row[i] * own.first[i] for i in used)
            second = sum(row[i] * row[j] * own.second[i][j] for i in used for j in used)
            spread = spread + second + offset * (2 * first + offset * own.volume)
        weight = body.signed_density(density)
        mass = mass + weight * own.volume
        inertia = inertia + weight * spread
    return mass, inertia


def density_for(bodies: Sequence[Body], mass: float) -> Any:
    """Return the density that gives this mass in all, where some bodies may have their own."""
    # The mass is linear in the density, so two trial densities settle it.
    fixed, trial = (mass_and_inertia(bodies, density)[0] for density in (0.0, 1e4))
    return 1e4 * (mass - fixed) / (trial - fixed)


def precision_needed(bodies: Sequence[Body], density: float, solid: Bounded, least: float) -> float:
    """Return the `precision` of `add_up` at which they match `solid`, with a tenth to spare."""
    if max(mismatch(add_up(bodies, density, least), solid).values()) < 0.9:
        return least
    needed = 1.1 * max(mismatch(add_up(bodies, density, 1.0), solid).values())
    unit = 10.0 ** np.floor(np.log10(needed))
    return float(f"{np.ceil(needed / unit) * unit:.1g}")
