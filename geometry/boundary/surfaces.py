"""A face's surface evaluated at many points at once, and where it is not smooth."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Pnt, gp_Vec

from ...inertia.frames import Array
from ..assembly import Shape
from .curves import curve_of, in_arcs, smooth_spans
from .splines import Basis, numbers

# From u and v to the points and their two partial derivatives, which broadcast to (3, n, m).
# One of u and v is (n, 1). The other is (n, m), and crosses no knot within a row.
Evaluate = Callable[[Array, Array], tuple[Array, Array, Array]]
# From v to a meridian's radius, height, and their derivatives.
# A meridian is the curve that is turned about the axis to make a surface of revolution.
Meridian = Callable[[Array], tuple[Any, Any, Any, Any]]

_Kind = GeomAbs_SurfaceType
_NONE = np.empty(0)


@dataclass(frozen=True)
class SurfaceFormula:
    evaluate: Evaluate
    breaks: tuple[Array, Array]  # in u and v: cuts into pieces that one Gauss rule can take
    knots: tuple[Array, Array] = (_NONE, _NONE)  # in u and v: where a derivative jumps
    straight: bool = False  # whether it is straight along v, so that a short rule is exact that way


def surface_of(face: Shape, origin: Array) -> SurfaceFormula:
    """Returns the formula of a face's surface, with its points measured from `origin`."""
    adaptor = BRepAdaptor_Surface(face)
    u = adaptor.FirstUParameter(), adaptor.LastUParameter()
    v = adaptor.FirstVParameter(), adaptor.LastVParameter()
    match adaptor.GetType():
        case _Kind.GeomAbs_Plane:
            return SurfaceFormula(
                _flat(adaptor.Plane(), origin), (np.array(u), np.array(v)), straight=True
            )
        case _Kind.GeomAbs_Cylinder:
            cylinder = adaptor.Cylinder()
            evaluate = _turned(cylinder, origin, _straight_meridian(cylinder.Radius(), 0.0))
            return SurfaceFormula(evaluate, (_arcs(u), np.array(v)), straight=True)
        case _Kind.GeomAbs_Cone:
            cone = adaptor.Cone()
            evaluate = _turned(cone, origin, _straight_meridian(cone.RefRadius(), cone.SemiAngle()))
            return SurfaceFormula(evaluate, (_arcs(u), np.array(v)), straight=True)
        case _Kind.GeomAbs_Sphere:
            sphere = adaptor.Sphere()
            evaluate = _turned(sphere, origin, _circular_meridian(0.0, sphere.Radius()))
            return SurfaceFormula(evaluate, (_arcs(u), _arcs(v)))
        case _Kind.GeomAbs_Torus:
            torus = adaptor.Torus()
            evaluate = _turned(
                torus, origin, _circular_meridian(torus.MajorRadius(), torus.MinorRadius())
            )
            return SurfaceFormula(evaluate, (_arcs(u), _arcs(v)))
        case _Kind.GeomAbs_BSplineSurface:
            return _spline(adaptor.BSpline(), origin, u, v)
    across, along = smooth_cells(adaptor)
    knots = across[1:-1], along[1:-1]
    if adaptor.GetType() == _Kind.GeomAbs_SurfaceOfExtrusion:
        return SurfaceFormula(_extruded(adaptor, origin), (across, along), knots, straight=True)
    if adaptor.GetType() == _Kind.GeomAbs_SurfaceOfRevolution:
        return SurfaceFormula(_revolved(adaptor, origin), (_arcs(u), along), knots)
    return SurfaceFormula(_point_by_point(adaptor, origin), (across, along), knots)


def smooth_cells(surface: Any) -> tuple[Array, Array]:
    """Returns the values of u and of v between which a surface's adaptor is smooth."""
    u = smooth_spans(surface.NbUIntervals, surface.UIntervals)
    return u, smooth_spans(surface.NbVIntervals, surface.VIntervals)


def _arcs(ends: tuple[float, float]) -> Array:
    return np.array(in_arcs(*ends))


def _frame(surface: Any, origin: Array) -> Array:
    """Returns a surface's centre, measured from `origin`, and its three axes, each (3, 1, 1)."""
    frame = surface.Position()
    rows = (frame.Location(), frame.XDirection(), frame.YDirection(), frame.Direction())
    found = np.array([row.Coord() for row in rows])
    found[0] -= origin
    return found[..., None, None]


def _flat(plane: Any, origin: Array) -> Evaluate:
    center, x, y, _ = _frame(plane, origin)
    return lambda u, v: (center + u * x + v * y, x, y)


def _straight_meridian(radius: float, slope: float) -> Meridian:
    """Returns the meridian of a cylinder or a cone. `slope` is its angle to the axis."""
    sin, cos = math.sin(slope), math.cos(slope)
    return lambda v: (radius + v * sin, v * cos, sin, cos)


def _circular_meridian(major: float, minor: float) -> Meridian:
    """Returns the meridian of a torus, or of a sphere if the `major` radius is zero."""

    def meridian(v: Array) -> tuple[Array, Array, Array, Array]:
        sin, cos = minor * np.sin(v), minor * np.cos(v)
        return major + cos, sin, -sin, cos

    return meridian


def _turned(surface: Any, origin: Array, meridian: Meridian) -> Evaluate:
    """Returns the formula of a meridian that is turned about the surface's axis by the angle u."""
    center, x, y, z = _frame(surface, origin)

    def evaluate(u: Array, v: Array) -> tuple[Array, Array, Array]:
        sin, cos = np.sin(u), np.cos(u)
        radius, height, widening, rising = meridian(v)
        outward, onward = cos * x + sin * y, cos * y - sin * x
        points = center + height * z + radius * outward
        return points, radius * onward, widening * outward + rising * z

    return evaluate


def _profile(adaptor: Any, origin: Array) -> Callable[[Array], list[Array]]:
    """Returns a function from parameters (n, m) to the swept curve's points and derivatives."""
    curve = curve_of(adaptor.BasisCurve())

    def evaluate(t: Array) -> list[Array]:
        points, slopes = np.broadcast_arrays(*curve.evaluate(t.ravel()))
        return [each.reshape(3, *t.shape) for each in (points - origin[:, None], slopes)]

    return evaluate


def _extruded(adaptor: Any, origin: Array) -> Evaluate:
    profile = _profile(adaptor, origin)
    along = np.reshape(adaptor.Direction().Coord(), (3, 1, 1))

    def evaluate(u: Array, v: Array) -> tuple[Array, Array, Array]:
        points, slopes = profile(u)
        return points + v * along, slopes, along

    return evaluate


def _revolved(adaptor: Any, origin: Array) -> Evaluate:
    """Returns the formula of a surface of revolution, whose angle is u."""
    axis = adaptor.AxeOfRevolution()
    center, direction = np.array([axis.Location().Coord(), axis.Direction().Coord()])
    if adaptor.Trsf().IsNegative():  # a mirror image turns the other way
        direction = -direction
    profile = _profile(adaptor, center)
    along = np.outer(direction, direction)
    # Rodrigues' formula: the parts of a vector along the axis, across it, and a quarter turn on.
    parts = np.array([along, np.eye(3) - along, np.cross(np.eye(3), direction)])
    shift = (center - origin)[:, None, None]

    def evaluate(u: Array, v: Array) -> tuple[Array, Array, Array]:
        sin, cos = np.sin(u), np.cos(u)
        (a, b, c), (da, db, dc) = (np.tensordot(parts, each, 1) for each in profile(v))
        return shift + a + cos * b + sin * c, cos * c - sin * b, da + cos * db + sin * dc

    return evaluate


def _spline(spline: Any, origin: Array, *ranges: tuple[float, float]) -> SurfaceFormula:
    """Returns the formula of a B-spline surface, with its `ranges` in u and v cut at its knots."""
    periodic = spline.IsUPeriodic(), spline.IsVPeriodic()
    rational = spline.IsURational() or spline.IsVRational()
    if any(periodic):
        spline = spline.Copy()
        spline.SetUNotPeriodic()
        spline.SetVNotPeriodic()
    rows, columns = range(1, spline.NbUPoles() + 1), range(1, spline.NbVPoles() + 1)
    poles = np.array([[spline.Pole(i, j).Coord() for j in columns] for i in rows]) - origin
    if rational:  # unrolling leaves a plain spline's weights at zero
        weights = np.array([[[spline.Weight(i, j)] for j in columns] for i in rows])
        poles = np.concatenate([poles * weights, weights], axis=2)
    bases = (
        Basis(numbers(spline.UKnotSequence()), spline.UDegree(), periodic[0]),
        Basis(numbers(spline.VKnotSequence()), spline.VDegree(), periodic[1]),
    )

    transposed = np.ascontiguousarray(poles.swapaxes(0, 1))

    def evaluate(u: Array, v: Array) -> tuple[Array, Array, Array]:
        if u.shape[1] == 1:
            points, du, dv = _along_rows(poles, bases[0], u, bases[1], v)
        else:
            points, dv, du = _along_rows(transposed, bases[1], v, bases[0], u)
        if not rational:
            return points, du, dv
        # The fourth coordinate is the weight. The derivatives follow by the quotient rule.
        weight = points[3]
        points = points[:3] / points[3]
        return points, (du[:3] - points * du[3]) / weight, (dv[:3] - points * dv[3]) / weight

    across, along = (basis.cuts(*ends) for basis, ends in zip(bases, ranges, strict=True))
    return SurfaceFormula(evaluate, (across, along), (across[1:-1], along[1:-1]))


def _along_rows(
    poles: Array, first: Basis, fixed: Array, second: Basis, running: Array
) -> tuple[Array, Array, Array]:
    """Returns a spline's points, and their derivatives by the `fixed` and the `running` parameter.

    The curve at each fixed parameter is found only once, for all of its running ones.
    """
    count = len(fixed)
    size = poles.shape[2]
    rows, *across = first.at(fixed)
    columns, values, slopes = second.at(running)
    # For each row, gather the block of poles whose basis functions are not zero there.
    which = (rows * poles.shape[1])[:, :, None] + columns[:, None]
    near = poles.reshape(-1, size).take(which, axis=0).reshape(count, rows.shape[1], -1)
    if running.shape[1] == 1:  # nothing to share, and one product is quicker than three
        a, da = (x[:, None, :, 0] for x in across)
        b, db = values[..., 0], slopes[..., 0]
        weights = np.array([a * b, da * b, a * db]).reshape(3, -1, count).transpose(2, 0, 1)
        found = np.ascontiguousarray(weights) @ near.reshape(count, -1, size)
        points, by_fixed, by_running = found.transpose(1, 2, 0)[..., None]
        return points, by_fixed, by_running
    # Summing across gives the poles of each row's curve, and of its derivative by `fixed`.
    curves = (np.array(across)[..., 0].transpose(2, 0, 1) @ near).reshape(count, 2, -1, size)
    curves = np.ascontiguousarray(curves.swapaxes(2, 3))
    both = curves.reshape(count, 2 * size, -1) @ values.swapaxes(0, 1)
    both = np.ascontiguousarray(both.swapaxes(0, 1))
    return both[:size], both[size:], (curves[:, 0] @ slopes.swapaxes(0, 1)).swapaxes(0, 1)


def _point_by_point(adaptor: Any, origin: Array) -> Evaluate:
    """Returns a formula that asks the kernel for each point. It suits any kind of surface."""
    point, du, dv = gp_Pnt(), gp_Vec(), gp_Vec()

    def evaluate(u: Array, v: Array) -> tuple[Array, Array, Array]:
        u, v = np.broadcast_arrays(u, v)
        rows = []
        for pair in zip(u.ravel().tolist(), v.ravel().tolist(), strict=True):
            adaptor.D1(*pair, point, du, dv)
            rows.append(point.Coord() + du.Coord() + dv.Coord())
        found = np.transpose(rows).reshape(3, 3, *u.shape)
        return found[0] - origin[:, None, None], found[1], found[2]

    return evaluate
