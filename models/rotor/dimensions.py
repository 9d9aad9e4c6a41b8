"""A hammer mill's rotor as its drawing gives it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

import numpy as np

from ...geometry.assembly import Assembly
from ...inertia.material.materials import MATERIALS, Density
from ...inertia.primitives import Body
from ...inertia.quantities.arguments import Quantities
from ...inertia.quantities.units import DENSITY, Angle, Length, Mass
from ...inertia.rules import Rule
from ..flywheel import Flywheel
from ..hammer import Hammer
from ..model import Model
from .bodies import components
from .rules import rotor_rules

if TYPE_CHECKING:
    import cadquery


@dataclass(frozen=True)
class Discs(Quantities):
    """The discs that carry a rotor's pins.

    Args:
        count: At least two.
        diameter: In m.
        thickness: In m.
        gap: Clear between neighbours, in m.
        start: The z of the first, in m. Without it, they are central on the free shaft.

    Raises:
        InputError: From the `Rotor` that it is given to, if it does not fit.

    Example:
        >>> gyradius.Discs(count=4, diameter=0.37, thickness=0.008, gap=0.064).count
        4
    """

    count: int
    diameter: Length
    thickness: Length
    gap: Length
    start: Length | None = None


@dataclass(frozen=True)
class Pins(Quantities):
    """The hammers' pins: through all the discs and flush with the outer ones. The first is on +X.

    Args:
        count: Evenly spaced.
        diameter: In m; at most that of the hammer's hole.
        radius: From the rotor's axis to theirs, in m.

    Raises:
        InputError: From the `Rotor` that it is given to, if it does not fit.

    Example:
        >>> gyradius.Pins(count=4, diameter=0.0195, radius=0.1645).radius
        0.1645
    """

    count: int
    diameter: Length
    radius: Length


@dataclass(frozen=True)
class Rows(Quantities):
    """How the hammers are spread along the pins.

    Args:
        per_gap: Hammers on each pin between two discs.
        pattern: "in-line"; or "staggered", with every other pin's between its neighbour's.

    Raises:
        InputError: From the `Rotor` that it is given to, if it does not fit.

    Example:
        >>> gyradius.Rows(per_gap=2, pattern="staggered").per_gap
        2
    """

    per_gap: int = 1
    pattern: Literal["in-line", "staggered"] = "in-line"


@dataclass(frozen=True)
class Spacers(Quantities):
    """The tubes that fill the gaps between the discs.

    Args:
        on_pins: Outer diameter of those beside the hammers, in m; None for none.
        on_shaft: Outer diameter of those round the shaft, in m; None for none.

    Raises:
        InputError: From the `Rotor` that it is given to, if it does not fit.

    Example:
        >>> gyradius.Spacers(on_pins=0.028, on_shaft=0.07).on_pins
        0.028
    """

    on_pins: Length | None = None
    on_shaft: Length | None = None


@dataclass(frozen=True)
class Weight(Quantities):
    """A balancing weight: a steel slug, as thick as a disc, on an end disc's outer face.

    Args:
        mass: In kg.
        radius: Of its centre, in m.
        angle: From pin 1 (+X) towards +Y, in rad.

    Raises:
        InputError: From the `Rotor` that it is given to, if it does not fit.

    Example:
        >>> round(gyradius.Weight(mass=0.012, radius=0.15).diameter(0.008), 4).item()
        0.0156
    """

    # The mass is given, so this only decides how large the slug is.
    DENSITY: ClassVar[float] = MATERIALS["steel"].density

    mass: Mass
    radius: Length
    angle: Angle = 0.0

    def diameter(self, thickness: float) -> float:
        """Return the diameter of a slug of this mass and that thickness, in m."""
        return np.sqrt(4 * self.mass / (np.pi * self.DENSITY * thickness))


@dataclass(frozen=True)
class Rotor(Model):
    """A shaft from z = 0 with discs, pins and hammers, and a flywheel at its far end.

    The hammers stand radially out, as when running, and so take up the play on their pins.

    Args:
        shaft_diameter: In m.
        shaft_length: In m, with the flywheel's seat.
        discs: Its `Discs`.
        pins: Its `Pins`.
        hammer: One `Hammer`; all have its shape.
        rows: How the hammers are spread.
        spacers: The tubes between the discs.
        flywheel: A `Flywheel`, for which the shaft is turned down to its bore.
        flywheel_density: In kg/m³, if it is not that of the rest.
        hammer_masses: As weighed, in kg: pin by pin, and along each pin by rising z.
        first_weight: A `Weight` on the disc nearest z = 0.
        last_weight: One on the disc at the far end.
        bearings: The z of each, in m.
        flywheel_material: Its grade, if it is not that of the rest. It also gives the density,
            unless there is a `flywheel_density`.

    Raises:
        InputError: For dimensions that cannot be built; `key` names the one at fault.

    Example:
        >>> discs = gyradius.Discs(count=3, diameter=0.37, thickness=0.008, gap=0.06)
        >>> pins = gyradius.Pins(count=4, diameter=0.02, radius=0.16)
        >>> hammer = gyradius.Hammer(0.11, 0.05, 0.005, hole=0.02, pivot_offset=0.028)
        >>> gyradius.Rotor(0.05, 0.4, discs, pins, hammer).hammer_count
        8
    """

    shaft_diameter: Length
    shaft_length: Length
    discs: Discs
    pins: Pins
    hammer: Hammer
    rows: Rows = Rows()
    spacers: Spacers = Spacers()
    flywheel: Flywheel | None = None
    flywheel_density: Annotated[float, DENSITY] | None = None
    hammer_masses: tuple[Mass, ...] = ()
    first_weight: Weight | None = None
    last_weight: Weight | None = None
    bearings: tuple[Length, Length] | None = None
    flywheel_material: str | None = None

    @property
    def hammer_count(self) -> int:
        return self.pins.count * (self.discs.count - 1) * self.rows.per_gap

    @property
    def own_flywheel_density(self) -> float | None:
        """The flywheel's density in kg/m³, or None if it is that of the rest."""
        if self.flywheel_density is None and self.flywheel_material:
            return Density.of_material(self.flywheel_material).value
        return self.flywheel_density

    @property
    def free_length(self) -> float:
        """The length of the shaft up to the flywheel."""
        if self.flywheel is None:
            return self.shaft_length
        return self.shaft_length - self.flywheel.bore_length

    @property
    def stack(self) -> tuple[float, float]:
        """Where the discs start along Z, and their length over all."""
        discs = self.discs
        length = discs.count * discs.thickness + (discs.count - 1) * discs.gap
        if discs.start is None:
            return (self.free_length - length) / 2, length
        return discs.start, length

    @property
    def pivot_radius(self) -> float:
        """The distance from the axis to the centre of a hammer's hole."""
        return self.pins.radius + (self.hammer.hole - self.pins.diameter) / 2

    @property
    def weight_planes(self) -> tuple[float, float]:
        """The z of the centres of the first and the last weight."""
        start, length = self.stack
        return start - self.discs.thickness / 2, start + length + self.discs.thickness / 2

    def rules(self) -> Iterator[Rule]:
        return rotor_rules(self)

    def bodies(self) -> tuple[Body, ...]:
        return tuple(body for bodies in components(self).values() for body in bodies)

    def solid(self) -> "cadquery.Shape":
        from .solid import rotor_compound

        return rotor_compound(self)

    def assembly(self, name: str, density: Density) -> Assembly:
        from .solid import rotor_assembly

        return rotor_assembly(self, name, density)
