"""A hammer mill's rotor as its drawing gives it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

import numpy as np

from ...geometry.assembly import Assembly
from ...inertia.materials import MATERIALS, Density
from ...inertia.primitives import Body
from ...inertia.rules import Rule
from ...inertia.units import DENSITY, Angle, Length, Mass
from ..flywheel import Flywheel
from ..hammer import Hammer
from ..model import Model
from .bodies import components
from .rules import rotor_rules

if TYPE_CHECKING:
    import cadquery


@dataclass(frozen=True)
class Discs:
    """`gap` is clear between neighbours. Without `start`, they are central on the free shaft."""

    count: int
    diameter: Length
    thickness: Length
    gap: Length
    start: Length | None = None


@dataclass(frozen=True)
class Pins:
    """Through all the discs and flush with the outer ones. The first is on +X."""

    count: int
    diameter: Length
    radius: Length


@dataclass(frozen=True)
class Rows:
    """Hammers on each pin in each gap. Staggered, every other pin's lie between its neighbour's."""

    per_gap: int = 1
    pattern: Literal["in-line", "staggered"] = "in-line"


@dataclass(frozen=True)
class Spacers:
    """Outer diameters of the tubes that fill the gaps: beside the hammers, and round the shaft."""

    on_pins: Length | None = None
    on_shaft: Length | None = None


@dataclass(frozen=True)
class Weight:
    """A steel slug, as thick as a disc, on an end disc's outer face. `angle` is from +X to +Y."""

    # The mass is given, so this only decides how large the slug is.
    DENSITY: ClassVar[float] = MATERIALS["steel"].density

    mass: Mass
    radius: Length
    angle: Angle = 0.0

    def diameter(self, thickness: float) -> float:
        return np.sqrt(4 * self.mass / (np.pi * self.DENSITY * thickness))


@dataclass(frozen=True)
class Rotor(Model):
    """A shaft from z = 0 with discs, pins and hammers, and a flywheel at its far end. In SI.

    The hammers stand radially out, as when running, and so take up the play on their pins.
    `hammer_masses` go pin by pin, and along each pin by rising z.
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

    @property
    def hammer_count(self) -> int:
        return self.pins.count * (self.discs.count - 1) * self.rows.per_gap

    @property
    def free_length(self) -> float:
        """Of the shaft, up to the flywheel."""
        if self.flywheel is None:
            return self.shaft_length
        return self.shaft_length - self.flywheel.bore_length

    @property
    def stack(self) -> tuple[float, float]:
        """Where the discs start along Z, and their length over all."""
        discs = self.discs
        length = discs.count * discs.thickness + (discs.count - 1) * discs.gap
        return (self.free_length - length) / 2 if discs.start is None else discs.start, length

    @property
    def pivot_radius(self) -> float:
        """Of the centre of a hammer's hole."""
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
