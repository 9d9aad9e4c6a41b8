"""Primitives as CadQuery solids. Dimensions come in metres; the solids are in millimetres."""

import math

import cadquery as cq

from ...inertia.errors import InputError
from ...inertia.primitives import shapes
from ...inertia.primitives.arcs import along_arc
from ...inertia.primitives.body import Body
from ...inertia.primitives.moments import Arcs, Points
from ...inertia.primitives.outline import edges
from ...inertia.primitives.views import blade_sectors
from ..assembly import MM, Shape
from .kernel import placed


def body_solid(body: Body) -> Shape:
    return placed(_solid(body.shape).wrapped, body.placement)


def revolved(profile: Points, angle: float = math.tau, arcs: Arcs = ()) -> cq.Shape:
    """Sweeps an outline of (r, z) about Z, with half of `angle` to each side of +Y."""
    face = _face(profile, arcs, second=cq.Vector(0, 0, 1))
    degrees = min(math.degrees(angle), 360)
    solid = cq.Solid.revolve(face, degrees, (0, 0, 0), (0, 0, 1))
    return solid.rotate((0, 0, 0), (0, 0, 1), 90 - degrees / 2)


def only_solid(shape: cq.Shape) -> cq.Shape:
    """Returns the one solid that a Boolean operation should have left."""
    solids = shape.Solids()
    if len(solids) != 1:
        raise InputError(f"the CAD kernel made {len(solids)} solids of these dimensions, not one")
    return solids[0]


def _solid(shape: shapes.Primitive) -> cq.Shape:
    match shape:
        case shapes.Cylinder(diameter, height):
            return cq.Solid.makeCylinder(diameter / 2 / MM, height / MM)
        case shapes.Tube(diameter, inner_diameter, height):
            return _solid(shapes.Sector(diameter, math.tau, height, inner_diameter))
        case shapes.Cone():
            return revolved(shape.profile)
        case shapes.Sector():
            return revolved(shape.profile, shape.angle)
        case shapes.Revolution(points, angle, arcs):
            return revolved(points, angle, arcs)
        case shapes.Segment(diameter, chord_offset, height):
            radius = diameter / 2 / MM
            y = chord_offset / MM
            x = math.sqrt((radius - y) * (radius + y))
            outline = cq.Workplane().moveTo(x, y).threePointArc((0, radius), (-x, y)).close()
            return outline.extrude(height / MM).findSolid()
        case shapes.Box(size):
            a, b, height = (side / MM for side in size)
            return cq.Solid.makeBox(a, b, height, (-a / 2, -b / 2, 0))
        case shapes.Sphere(diameter):
            return cq.Solid.makeSphere(diameter / 2 / MM, angleDegrees1=-90)
        case shapes.Torus(diameter, tube_diameter):
            return cq.Solid.makeTorus(diameter / 2 / MM, tube_diameter / 2 / MM)
        case shapes.Extrusion(points, height, arcs):
            face = _face(points, arcs, second=cq.Vector(0, 1, 0))
            return cq.Solid.extrudeLinear(face, (0, 0, height / MM))
        case shapes.Blade():
            sectors = (cq.Shape.cast(body_solid(body)) for body in blade_sectors(shape))
            return cq.Compound.makeCompound(sectors)
    raise TypeError(f"no solid is known for {type(shape).__name__}")


def _face(points: Points, arcs: Arcs, second: cq.Vector) -> cq.Face:
    """Makes a flat face of an outline, whose coordinates are along X and along `second`."""

    def placed_at(point: complex) -> cq.Vector:
        return cq.Vector(point.real / MM, 0, 0) + second * (point.imag / MM)

    corners = [(complex(*point), arc) for point, arc in edges(points, arcs)]
    sides = []
    for (start, arc), (end, _) in zip(corners, corners[1:] + corners[:1], strict=True):
        first, middle, last = map(placed_at, (start, along_arc(start, end, arc, 0.5)[0], end))
        if arc:
            sides.append(cq.Edge.makeThreePointArc(first, middle, last))
        else:
            sides.append(cq.Edge.makeLine(first, last))
    return cq.Face.makeFromWires(cq.Wire.assembleEdges(sides))
