"""Shapes as outlines: a turned one by its profile, and a prism by its section."""

import cmath
import math

import numpy as np

from ..frames import Array
from .body import Body
from .moments import Arcs, Points
from .outline import traced
from .shapes import (
    Blade,
    Box,
    Cone,
    Cylinder,
    Extrusion,
    Primitive,
    Revolution,
    Sector,
    Segment,
    Sphere,
    Torus,
    Tube,
)

Outline = tuple[Points, Arcs]
Prism = Cylinder | Tube | Segment | Sector | Box | Extrusion


def profile_of(shape: Primitive) -> Outline | None:
    """Return the (r, z) outline of a shape that is turned about its own Z, wholly or in part."""
    match shape:
        case Cylinder(diameter, height):
            return Sector(diameter, math.tau, height).profile, ()
        case Tube(diameter, inner_diameter, height):
            return Sector(diameter, math.tau, height, inner_diameter).profile, ()
        case Cone() | Sector():
            return shape.profile, ()
        case Revolution(points, _, arcs):
            return points, arcs
        case Sphere(diameter):
            return [(0, -diameter / 2), (0, diameter / 2)], (math.pi, 0)
        case Torus(diameter, tube):
            return [((diameter - tube) / 2, 0), ((diameter + tube) / 2, 0)], (math.pi, math.pi)
    return None


def section_of(shape: Primitive) -> Outline | None:
    """Return the (x, y) outline of a shape that does not go all the way round.

    For a part of a ring, this is its outline as seen along Z.
    """
    match shape:
        case Extrusion(points, _, arcs):
            return points, arcs
        case Box((a, b, _)):
            return [(-a / 2, -b / 2), (a / 2, -b / 2), (a / 2, b / 2), (-a / 2, b / 2)], ()
        case Segment(diameter, offset, _):
            half = math.acos(2 * offset / diameter)
            x = diameter / 2 * math.sin(half)
            return [(x, offset), (-x, offset)], (2 * half, 0)
        case Sector(angle=angle) | Revolution(angle=angle) if angle < math.tau - 1e-6:
            radii = traced(*(profile_of(shape) or ()))[0][:, 0]
            first, last = (cmath.rect(1, (math.pi + side * angle) / 2) for side in (-1, 1))
            corners = (
                first * radii.max(),
                last * radii.max(),
                last * radii.min(),
                first * radii.min(),
            )
            inner_arc = -angle if radii.min() else 0.0  # A wedge that reaches the axis has none.
            return [(each.real, each.imag) for each in corners], (angle, 0, inner_arc, 0)
    return None


def height_of(shape: Prism | Cone) -> float:
    return shape.size[2] if isinstance(shape, Box) else shape.height


def is_upright(body: Body) -> bool:
    """Tell whether it is a prism or a turned shape, with its own Z along the part's."""
    return bool(body.rotation[2, 2] > 1 - 1e-10) and not isinstance(body.shape, Blade)


def blade_points(blade: Blade) -> Array:
    """Return points on the patch that each strip spreads over, as (strips, 2, 2, along, 3).

    The second index is the inner or the outer radius, and the third the bottom or the top.
    """
    inner, outer, _, angle, z, span, rise, height = np.transpose(blade.strips)[
        ..., None, None, None
    ]
    along = np.linspace(-0.5, 0.5, 25)
    radius = np.concatenate([inner, outer], axis=1)
    around = angle + span * along
    heights = z + rise * along + height * np.array([[-0.5], [0.5]])
    x, y = -radius * np.sin(around), radius * np.cos(around)
    return np.stack(np.broadcast_arrays(x, y, heights), axis=-1)


def blade_sectors(blade: Blade) -> list[Body]:
    """Return an untwisted sector for each strip, with the strip's volume, place and J about Z."""
    sectors = []
    for strip in blade.strips:
        middle = (strip.inner + strip.outer) / 2
        span = min(strip.span or math.sqrt(strip.area) / middle, math.tau)
        height = strip.area / (middle * span)
        shape = Sector(2 * strip.outer, span, height, 2 * strip.inner)
        sectors.append(Body("strip", shape, (0, 0, strip.z - height / 2)).rotated(strip.angle))
    return sectors


def surface_points(body: Body) -> Array:
    """Return points on the body in its place, as (n, 3), whose hull is close to the body's."""
    profile = profile_of(body.shape)
    section = section_of(body.shape)
    if isinstance(body.shape, Blade):
        own = blade_points(body.shape)
    elif profile is None:
        assert section and isinstance(body.shape, Prism)
        flat = traced(*section)[0]
        heights = (0.0, height_of(body.shape))
        own = np.concatenate([np.column_stack([flat, np.full(len(flat), z)]) for z in heights])
    else:
        r, z = traced(*profile)[0].T
        sweep = getattr(body.shape, "angle", math.tau)
        around = np.linspace(-sweep / 2, sweep / 2, 49)[:, None]
        own = np.stack([r * np.sin(around), r * np.cos(around), z + 0 * around], axis=-1)
    return body.placement.apply(own.reshape(-1, 3))
