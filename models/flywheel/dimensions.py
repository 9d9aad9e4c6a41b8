"""A flywheel as its drawing gives it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...inertia.primitives import Body
from ...inertia.rules import Rule
from ...inertia.units import Angle, Length
from ..model import Model
from .bodies import flywheel_bodies
from .rules import flywheel_rules

if TYPE_CHECKING:
    import cadquery


@dataclass(frozen=True)
class Keyway:
    """On +Y, through the hub. `depth` is from the top of the bore, as t₂ in DIN 6885."""

    width: Length
    depth: Length


@dataclass(frozen=True)
class Counterbore:
    """At the far face of the hub."""

    diameter: Length
    depth: Length


@dataclass(frozen=True)
class Grooves:
    """V-belt grooves from z = 0, each after a `land`. `angle` is between the flanks."""

    count: int
    depth: Length
    top_width: Length
    angle: Angle
    land: Length

    @property
    def flank(self) -> float:
        """The axial width of one flank."""
        return self.depth * np.tan(self.angle / 2)

    def profile(self, index: int, radius: float) -> tuple[tuple[float, float], ...]:
        """The (r, z) corners of one groove in a rim of outer `radius`, by rising z."""
        start = self.land + index * (self.land + self.top_width)
        end, root = start + self.top_width, radius - self.depth
        return (radius, start), (root, start + self.flank), (root, end - self.flank), (radius, end)


@dataclass(frozen=True)
class Rim:
    inner_diameter: Length


@dataclass(frozen=True)
class Web:
    """Joins hub and rim from z = `offset`; by default it is central where both are."""

    thickness: Length
    offset: Length | None = None


@dataclass(frozen=True)
class Hub:
    """From z = 0; by default as long as the flywheel is wide."""

    diameter: Length
    length: Length | None = None


@dataclass(frozen=True)
class Spokes:
    """Straight bars in place of the web and as thick as it, the first on +Y."""

    count: int
    width: Length


@dataclass(frozen=True)
class Holes:
    """A ring of lightening holes through the web or the disc, the first on +Y."""

    count: int
    diameter: Length
    pitch_diameter: Length


@dataclass(frozen=True)
class Flywheel(Model):
    """A solid disc or, given `rim`, `web` and `hub`, a wheel. In metres and radians."""

    outer_diameter: Length
    width: Length
    bore: Length = 0.0
    keyway: Keyway | None = None
    counterbore: Counterbore | None = None
    grooves: Grooves | None = None
    rim: Rim | None = None
    web: Web | None = None
    hub: Hub | None = None
    spokes: Spokes | None = None
    holes: Holes | None = None

    @property
    def bore_length(self) -> float:
        return self.width if self.hub is None or self.hub.length is None else self.hub.length

    @property
    def web_span(self) -> tuple[float, float]:
        """Where the web starts along Z, and its thickness. A solid disc is all web."""
        if self.web is None:
            return 0.0, self.width
        central = (np.minimum(self.width, self.bore_length) - self.web.thickness) / 2
        return central if self.web.offset is None else self.web.offset, self.web.thickness

    def rules(self) -> Iterator[Rule]:
        return flywheel_rules(self)

    def bodies(self) -> tuple[Body, ...]:
        return tuple(flywheel_bodies(self))

    def solid(self) -> "cadquery.Shape":
        from .solid import flywheel_solid

        return flywheel_solid(self)
