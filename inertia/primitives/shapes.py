"""Shapes whose moments have closed forms. Most stand on z = 0, around the Z axis."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np

from ..quantities.units import Angle, Kind, Length
from ..rigid.mass import MassProperties
from ..rules import LARGEST, CheckedDimensions, Rule, under
from ..rules import size as model_size
from .moments import Moments, polygon, prism, revolution
from .outline import MOST_POINTS, is_single, outline_rules, traced

# The least size in metres. It is far below a model's, since a decomposition may need thin slivers.
THINNEST = 1e-12
size = partial(model_size, least=THINNEST)
AREA = Kind("an area", "m^2", 1e-6, {"mm^2": 1e-6})
# Gauss points for integrating along the span of a blade's strip.
_SPAN_NODES, _SPAN_WEIGHTS = np.polynomial.legendre.leggauss(16)


class Primitive(CheckedDimensions):
    """The base of all shapes. Each gives the moments of its volume, and the rest follows."""

    def moments(self) -> Moments:
        raise NotImplementedError

    def mass_properties(self, density: float) -> MassProperties:
        moments = self.moments()
        unit = MassProperties.from_moments(moments.volume, moments.first, moments.second)
        return unit.weighted(density)


@dataclass(frozen=True)
class Cylinder(Primitive):
    """A solid cylinder about Z that stands on z = 0.

    Args:
        diameter: In metres.
        height: Along Z, in metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Cylinder(0.2, 0.05).mass_properties(1000).mass, 3)
        1.571
    """

    diameter: Length
    height: Length

    def rules(self) -> Iterator[Rule]:
        yield from size("diameter", self.diameter)
        yield from size("height", self.height)

    def moments(self) -> Moments:
        return _ring(self.diameter, 0.0, self.height)


@dataclass(frozen=True)
class Tube(Primitive):
    """A hollow cylinder about Z that stands on z = 0.

    Args:
        diameter: In metres.
        inner_diameter: In metres.
        height: Along Z, in metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Tube(0.2, 0.1, 0.05).mass_properties(1000).mass, 3)
        1.178
    """

    diameter: Length
    inner_diameter: Length
    height: Length

    def rules(self) -> Iterator[Rule]:
        yield from _ring_rules(self.diameter, self.inner_diameter, self.height)

    def moments(self) -> Moments:
        return _ring(self.diameter, self.inner_diameter, self.height)


@dataclass(frozen=True)
class Cone(Primitive):
    """A cone about Z that stands on z = 0. It is truncated unless one of its diameters is zero.

    Args:
        diameter: At z = 0, in metres.
        top_diameter: In metres.
        height: Along Z, in metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Cone(0.2, 0, 0.05).mass_properties(1000).mass, 3)
        0.524
    """

    diameter: Length
    top_diameter: Length
    height: Length

    def rules(self) -> Iterator[Rule]:
        yield from size("diameter", self.diameter, or_zero=True)
        yield from size("top_diameter", self.top_diameter, or_zero=True)
        yield from size("height", self.height)
        yield Rule(self.diameter + self.top_diameter > 0, "diameter", "one end must be above zero")

    @property
    def profile(self) -> list[tuple[float, float]]:
        top = self.height
        return [(0, 0), (self.diameter / 2, 0), (self.top_diameter / 2, top), (0, top)]

    def moments(self) -> Moments:
        return revolution(self.profile, math.tau)


@dataclass(frozen=True)
class Segment(Primitive):
    """The part of a cylinder beyond the plane y = `chord_offset`.

    Args:
        diameter: In metres.
        chord_offset: In metres; negative for more than half.
        height: Along Z, in metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Segment(0.2, 0, 0.05).mass_properties(1000).mass, 3)
        0.785
    """

    diameter: Length
    chord_offset: Length
    height: Length

    def rules(self) -> Iterator[Rule]:
        yield from size("diameter", self.diameter)
        yield from size("height", self.height)
        inside = abs(self.chord_offset) < self.diameter / 2
        yield Rule(inside, "chord_offset", "must be within the radius, {}", self.diameter / 2)

    def moments(self) -> Moments:
        radius = self.diameter / 2
        half_chord = np.sqrt((radius - self.chord_offset) * (radius + self.chord_offset))
        half_angle = np.arctan2(half_chord, self.chord_offset)
        double = np.sin(2 * half_angle)
        quadruple = np.sin(4 * half_angle)
        return prism(
            self.height,
            radius**2 * (half_angle - double / 2),
            y=2 / 3 * half_chord**3,
            xx=radius**4 * (12 * half_angle - 8 * double + quadruple) / 48,
            yy=radius**4 * (4 * half_angle - quadruple) / 16,
        )


@dataclass(frozen=True)
class Sector(Primitive):
    """A wedge of a cylinder or tube, with half of `angle` to each side of +Y.

    Args:
        diameter: In metres.
        angle: In radians.
        height: Along Z, in metres.
        inner_diameter: In metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Sector(0.2, 1.0, 0.05).mass_properties(1000).mass, 3)
        0.25
    """

    diameter: Length
    angle: Angle
    height: Length
    inner_diameter: Length = 0.0

    def rules(self) -> Iterator[Rule]:
        yield from _ring_rules(self.diameter, self.inner_diameter, self.height)
        yield _sweep_rule(self.angle)

    @property
    def profile(self) -> list[tuple[float, float]]:
        inner = self.inner_diameter / 2
        outer = self.diameter / 2
        return [(inner, 0), (outer, 0), (outer, self.height), (inner, self.height)]

    def moments(self) -> Moments:
        return revolution(self.profile, self.angle)


@dataclass(frozen=True)
class Box(Primitive):
    """A rectangular block that stands on z = 0, centred on Z.

    Args:
        size: Along X, Y and Z, in metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Box((0.2, 0.1, 0.05)).mass_properties(1000).mass, 3)
        1.0
    """

    size: tuple[Length, Length, Length]

    def rules(self) -> Iterator[Rule]:
        for side in self.size:
            yield from size("size", side)

    def moments(self) -> Moments:
        a, b, height = self.size
        return prism(height, a * b, xx=a**3 * b / 12, yy=a * b**3 / 12)


@dataclass(frozen=True)
class Sphere(Primitive):
    """A solid ball, centred on the origin.

    Args:
        diameter: In metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Sphere(0.2).mass_properties(1000).mass, 3)
        4.189
    """

    diameter: Length

    def rules(self) -> Iterator[Rule]:
        yield from size("diameter", self.diameter)

    def moments(self) -> Moments:
        volume = np.pi * self.diameter**3 / 6
        each = volume * self.diameter**2 / 20
        return Moments(volume, xx=each, yy=each, zz=each)


@dataclass(frozen=True)
class Torus(Primitive):
    """A ring of round section about Z, centred on the origin.

    Args:
        diameter: Of the circle through the middle of the tube, in metres.
        tube_diameter: In metres.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Torus(0.2, 0.02).mass_properties(1000).mass, 3)
        0.197
    """

    diameter: Length
    tube_diameter: Length

    def rules(self) -> Iterator[Rule]:
        yield from size("diameter", self.diameter)
        yield from size("tube_diameter", self.tube_diameter)
        yield under("tube_diameter", self.tube_diameter, self.diameter, "to leave a hole")

    def moments(self) -> Moments:
        major = self.diameter / 2
        minor = self.tube_diameter / 2
        volume = 2 * np.pi**2 * major * minor**2
        across = volume * (major**2 / 2 + 3 * minor**2 / 8)
        return Moments(volume, xx=across, yy=across, zz=volume * minor**2 / 4)


@dataclass(frozen=True)
class Extrusion(Primitive):
    """An outline, extruded along Z.

    Args:
        points: Its (x, y) corners, in metres, either way round.
        height: Along Z, in metres.
        arcs: The angle of the edge that leaves each point, in radians: 0 if it is straight, and
            positive for an arc that turns anticlockwise. With none, all are straight.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Extrusion(((0, 0), (0.2, 0), (0, 0.1)), 0.05).mass_properties(1000).mass, 3)
        0.5
    """

    points: tuple[tuple[Length, Length], ...]
    height: Length
    arcs: tuple[Angle, ...] = ()

    def rules(self) -> Iterator[Rule]:
        yield from outline_rules(self.points, self.arcs)
        yield from size("height", self.height)

    def moments(self) -> Moments:
        powers = (0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (1, 1)
        area, x, y, xx, yy, xy = polygon(self.points, *powers, arcs=self.arcs)
        return prism(self.height, area, x=x, y=y, xx=xx, yy=yy, xy=xy)


@dataclass(frozen=True)
class Revolution(Primitive):
    """An outline, revolved about Z with half of `angle` to each side of +Y.

    Args:
        points: Its (r, z) corners, in metres, either way round.
        angle: In radians.
        arcs: As in `Extrusion`.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> round(Revolution(((0, 0), (0.1, 0), (0, 0.05))).mass_properties(1000).mass, 3)
        0.524
    """

    points: tuple[tuple[Length, Length], ...]
    angle: Angle = math.tau
    arcs: tuple[Angle, ...] = ()

    def rules(self) -> Iterator[Rule]:
        yield from outline_rules(self.points, self.arcs)
        for radius, _ in self.points:
            yield Rule(radius >= 0, "points", "a radius must not be negative")
        if self.arcs and is_single(self.points, self.arcs):
            clear = traced(self.points, self.arcs)[0][:, 0].min() >= -THINNEST
            yield Rule(clear, "arcs", "an arc must not pass the axis")
        yield _sweep_rule(self.angle)

    def moments(self) -> Moments:
        return revolution(self.points, self.angle, self.arcs)


class Strip(NamedTuple):
    """One step of a `Blade`, between two cylinders about Z.

    Attributes:
        inner, outer: The radii of the two cylinders.
        area: Of its section on the cylinder halfway between them. J about Z needs nothing else.
        angle, z: Where the middle of that section is. The angle is anticlockwise from +Y.
        span: The angle that the section spreads over.
        rise: How far the section rises along Z over that span.
        height: How far it spreads along Z at any one angle.
    """

    inner: Length
    outer: Length
    area: Annotated[float, AREA]
    angle: Angle = 0.0
    z: Length = 0.0
    span: Angle = 0.0
    rise: Length = 0.0
    height: Length = 0.0

    @property
    def volume(self) -> float:
        return self.area * (self.outer - self.inner)

    @property
    def polar(self) -> float:
        """Its ∫r² dV about Z, which is that of a tube with the same volume."""
        return self.volume * (self.inner**2 + self.outer**2) / 2


@dataclass(frozen=True)
class Blade(Primitive):
    """A stack of sections along the radius from Z, as a blade is worked out by hand.

    Args:
        strips: A row for each step: its inner and outer radius, in metres, and its section's
            area, in m². Then come the section's angle, z, span, rise and height, which place it.

    Raises:
        InputError: For a size that cannot be, named by its `key`.

    Example:
        >>> from gyradius.inertia.primitives import Blade
        >>> round(Blade(((0.1, 0.3, 2e-4), (0.3, 0.5, 1e-4))).mass_properties(1000).mass, 3)
        0.06
    """

    strips: tuple[Strip, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "strips", tuple(Strip(*row) for row in self.strips))
        super().__post_init__()

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            0 < len(self.strips) <= MOST_POINTS, "strips", f"must be 1 to {MOST_POINTS} rows"
        )
        for strip in self.strips:
            yield Rule(0 <= strip.inner < strip.outer, "strips", "each row's radii must rise")
            yield Rule(THINNEST**2 <= strip.area <= LARGEST**2, "strips", "an area is out of range")
            yield Rule(0 <= strip.span <= math.tau + 1e-9, "strips", "a span must be 0° to 360°")
            lengths = (strip.outer, strip.z, strip.rise, strip.height)
            yield Rule(max(map(abs, lengths)) <= LARGEST, "strips", "must lie within {}", LARGEST)

    def moments(self) -> Moments:
        inner, outer, area, angle, z, span, rise, height = np.transpose(self.strips)[..., None]
        # Each strip is summed over Gauss points along its span, with r and z in closed form.
        volume = area * (outer - inner) * _SPAN_WEIGHTS / 2
        radius = 2 / 3 * (inner**2 + inner * outer + outer**2) / (inner + outer)
        square = (inner**2 + outer**2) / 2
        x = -np.sin(angle + span * _SPAN_NODES / 2)
        y = np.cos(angle + span * _SPAN_NODES / 2)
        z = z + rise * _SPAN_NODES / 2
        firsts = (1.0, radius * x, radius * y, z)
        squares = (square * x * x, square * y * y, z * z + height**2 / 12)
        products = (square * x * y, radius * x * z, radius * y * z)
        return Moments(*(float(np.sum(volume * each)) for each in (*firsts, *squares, *products)))


def mirror_image(shape: Primitive) -> Primitive:
    """Return the shape with x changed to −x. Most shapes are their own image."""
    if isinstance(shape, Extrusion):
        points = tuple((-x, y) for x, y in shape.points)
        return Extrusion(points, shape.height, tuple(-arc for arc in shape.arcs))
    if isinstance(shape, Blade):
        return Blade(tuple(s._replace(angle=-s.angle, rise=-s.rise) for s in shape.strips))
    return shape


def _ring(diameter: float, inner_diameter: float, height: float) -> Moments:
    """Return the moments of a tube, or of a cylinder if `inner_diameter` is zero."""
    area = np.pi / 4 * (diameter - inner_diameter) * (diameter + inner_diameter)
    each = area * (diameter**2 + inner_diameter**2) / 16
    return prism(height, area, xx=each, yy=each)


def _ring_rules(diameter: float, inner_diameter: float, height: float) -> Iterator[Rule]:
    yield from size("diameter", diameter)
    yield from size("inner_diameter", inner_diameter, or_zero=True)
    yield from size("height", height)
    yield under("inner_diameter", inner_diameter, diameter, "the outer diameter")


def _sweep_rule(angle: float) -> Rule:
    return Rule(
        (angle > 1e-6) & (angle <= math.tau + 1e-12), "angle", "must be over 0°, up to 360°"
    )


_SIMPLE = (Cylinder, Tube, Cone, Segment, Sector, Box, Sphere, Torus)
SHAPES: dict[str, type[Primitive]] = {
    shape.__name__.lower(): shape for shape in (*_SIMPLE, Extrusion, Revolution, Blade)
}
