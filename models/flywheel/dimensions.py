"""A flywheel as its drawing gives it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...inertia.primitives import Body
from ...inertia.quantities.arguments import Quantities
from ...inertia.quantities.units import Angle, Length
from ...inertia.rules import Rule
from ..model import Model
from .bodies import flywheel_bodies
from .rules import flywheel_rules

if TYPE_CHECKING:
    import cadquery


@dataclass(frozen=True)
class Keyway(Quantities):
    """A keyway on +Y, through the hub.

    Args:
        width: In metres.
        depth: In metres from the top of the bore, as t₂ in DIN 6885.

    Example:
        >>> wheel = gyradius.Flywheel(0.3, 0.04, 0.05, keyway=gyradius.Keyway(0.014, 0.0038))
    """

    width: Length
    depth: Length


@dataclass(frozen=True)
class Counterbore(Quantities):
    """A counterbore at the far face of the hub.

    Args:
        diameter: In metres.
        depth: In metres.

    Example:
        >>> counterbore = gyradius.Counterbore(0.07, depth=0.008)
    """

    diameter: Length
    depth: Length


@dataclass(frozen=True)
class Grooves(Quantities):
    """V-belt grooves from z = 0.

    Args:
        count: How many.
        depth: In metres.
        top_width: In metres.
        angle: In radians, between the flanks.
        land: In metres, before each groove.

    Example:
        >>> grooves = gyradius.Grooves(2, depth=0.012, top_width=0.0135, angle=0.66, land=0.003)
        >>> pulley = gyradius.Flywheel(0.3, 0.04, grooves=grooves)
    """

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
        """Give the (r, z) corners of one groove in a rim of outer `radius`, by rising z."""
        start = self.land + index * (self.land + self.top_width)
        end = start + self.top_width
        root = radius - self.depth
        return (radius, start), (root, start + self.flank), (root, end - self.flank), (radius, end)


@dataclass(frozen=True)
class Rim(Quantities):
    """The rim of a wheel, as wide as the flywheel. It needs a `Web` and a `Hub`.

    Args:
        inner_diameter: In metres.

    Example:
        >>> rim = gyradius.Rim(0.42)
    """

    inner_diameter: Length


@dataclass(frozen=True)
class Web(Quantities):
    """The plate that joins hub and rim.

    Args:
        thickness: In metres.
        offset: In metres from z = 0. By default it is central where both rim and hub are.

    Example:
        >>> web = gyradius.Web(0.024)
    """

    thickness: Length
    offset: Length | None = None


@dataclass(frozen=True)
class Hub(Quantities):
    """The hub, from z = 0.

    Args:
        diameter: In metres.
        length: In metres; by default the flywheel's width.

    Example:
        >>> wheel = gyradius.Flywheel(0.3, 0.04, 0.05, hub=gyradius.Hub(0.1, length=0.09))
    """

    diameter: Length
    length: Length | None = None


@dataclass(frozen=True)
class Spokes(Quantities):
    """Straight bars in place of the web and as thick as it, the first on +Y.

    Args:
        count: Two or more.
        width: In metres, round the wheel.

    Example:
        >>> spokes = gyradius.Spokes(6, 0.036)
    """

    count: int
    width: Length


@dataclass(frozen=True)
class Holes(Quantities):
    """A ring of lightening holes through the web or the disc, the first on +Y.

    Args:
        count: How many.
        diameter: In metres.
        pitch_diameter: In metres, of the circle through their centres.

    Example:
        >>> disc = gyradius.Flywheel(0.5, 0.05, holes=gyradius.Holes(6, 0.08, 0.25))
    """

    count: int
    diameter: Length
    pitch_diameter: Length


@dataclass(frozen=True)
class Flywheel(Model):
    """A solid disc or, given `rim`, `web` and `hub`, a wheel. It turns about Z, from z = 0.

    Args:
        outer_diameter: In metres.
        width: In metres, along the axis.
        bore: Its diameter in metres, or 0 for none.
        keyway: A `Keyway`.
        counterbore: A `Counterbore`.
        grooves: `Grooves` for V-belts.
        rim: A `Rim`.
        web: A `Web`.
        hub: A `Hub`.
        spokes: `Spokes` in place of the web.
        holes: `Holes` through the web or the disc.

    Raises:
        InputError: If a dimension is impossible, or features run into each other.

    Example:
        >>> rim, web, hub = gyradius.Rim(0.42), gyradius.Web(0.024), gyradius.Hub(0.1)
        >>> wheel = gyradius.Flywheel(0.52, 0.08, 0.05, rim=rim, web=web, hub=hub)
        >>> round(wheel.mass_properties("steel").about(), 2)
        3.17
    """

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
        start = central if self.web.offset is None else self.web.offset
        return start, self.web.thickness

    def rules(self) -> Iterator[Rule]:
        return flywheel_rules(self)

    def bodies(self) -> tuple[Body, ...]:
        return tuple(flywheel_bodies(self))

    def solid(self) -> "cadquery.Shape":
        from .solid import flywheel_solid

        return flywheel_solid(self)
