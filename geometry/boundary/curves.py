"""A curve, in space or in a surface's parameters, evaluated at many points at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP.GeomAbs import GeomAbs_CN, GeomAbs_CurveType
from OCP.gp import gp_Pnt, gp_Pnt2d, gp_Vec, gp_Vec2d
from OCP.TColStd import TColStd_Array1OfReal

from ...inertia.frames import Array
from .splines import Basis, numbers

# From parameters (n,) to the points and their derivatives, each (2 or 3, n).
Evaluate = Callable[[Array], tuple[Array, Array]]

LONGEST_ARC = math.pi / 3  # Over such an arc, eight Gauss points leave an error under 1e-12.
_Kind = GeomAbs_CurveType
_LINE = _Kind.GeomAbs_Line.value
_SPLINE = _Kind.GeomAbs_BSplineCurve.value
_ROUND = _Kind.GeomAbs_Circle.value, _Kind.GeomAbs_Ellipse.value


@dataclass(frozen=True)
class CurveFormula:
    evaluate: Evaluate
    cuts: list[float]  # parameters that cut its range into pieces, each fit for one Gauss rule


def curve_of(adaptor: Any, *, flat: bool = False) -> CurveFormula:
    """Returns the formula of the kernel's curve. `flat` is for a curve in (u, v).

    Lines, circles, ellipses and B-splines are evaluated by NumPy. For any other curve, the kernel
    is asked for one point at a time.
    """
    first, last = adaptor.FirstParameter(), adaptor.LastParameter()
    kind = adaptor.GetType().value
    if kind == _SPLINE:
        return _spline(adaptor.BSpline(), first, last)
    vector = gp_Vec2d if flat else gp_Vec
    # The kernel writes its results into these two.
    point = gp_Pnt2d() if flat else gp_Pnt()
    slope = vector()
    if kind == _LINE:
        adaptor.D1(0.0, point, slope)
        return CurveFormula(line(point.Coord(), slope.Coord()), [first, last])
    if kind in _ROUND:
        bend = vector()
        adaptor.D2(0.0, point, slope, bend)
        return CurveFormula(
            _ellipse(point.Coord(), slope.Coord(), bend.Coord()), in_arcs(first, last)
        )

    def evaluate(t: Array) -> tuple[Array, Array]:
        rows = []
        for each in t.tolist():
            adaptor.D1(each, point, slope)
            rows.append((point.Coord(), slope.Coord()))
        points, slopes = np.array(rows).transpose(1, 2, 0)
        return points, slopes

    return CurveFormula(evaluate, smooth_spans(adaptor.NbIntervals, adaptor.Intervals).tolist())


def line(start: tuple[float, ...], slope: tuple[float, ...]) -> Evaluate:
    first, step = np.array([start, slope])[..., None]
    return lambda t: (first + step * t, step)


def in_arcs(first: float, last: float) -> list[float]:
    """Cuts a range of angles into equal arcs that one Gauss rule can take."""
    count = max(math.ceil(min((last - first) / LONGEST_ARC - 1e-6, 10_000)), 1)
    return [*(first + (last - first) * n / count for n in range(count)), last]


def smooth_spans(count: Any, fill: Any) -> Array:
    """Returns the parameters between which a curve or a surface is smooth.

    `count` and `fill` are two methods of the kernel's adaptor, such as `NbIntervals` and
    `Intervals`.
    """
    ends = TColStd_Array1OfReal(1, count(GeomAbs_CN) + 1)
    fill(ends, GeomAbs_CN)
    return numbers(ends)


def _ellipse(*derivatives: tuple[float, ...]) -> Evaluate:
    """Returns an ellipse's formula, from its point and first two derivatives at zero."""
    start, onward, inward = np.array(derivatives)[..., None]

    def evaluate(t: Array) -> tuple[Array, Array]:
        # 1 − cos t loses its digits on a short arc of a large circle.
        sin = np.sin(t)
        versine = 2 * np.sin(t / 2) ** 2
        return start + onward * sin + inward * versine, onward * (1 - versine) + inward * sin

    return evaluate


def _spline(spline: Any, first: float, last: float) -> CurveFormula:
    """Returns a B-spline's formula, with its range from `first` to `last` cut at its knots."""
    periodic, rational = spline.IsPeriodic(), spline.IsRational()
    if periodic:
        spline = spline.Copy()
        spline.SetNotPeriodic()
    basis = Basis(numbers(spline.KnotSequence()), spline.Degree(), periodic)
    indices = range(1, spline.NbPoles() + 1)
    poles = np.array([pole.Coord() for pole in map(spline.Pole, indices)]).T
    start = poles[:, :1]
    poles = poles - start
    if rational:
        # These are homogeneous coordinates: each pole times its weight, and then the weight.
        poles = np.vstack([poles, np.ones(len(indices))]) * list(map(spline.Weight, indices))

    def evaluate(t: Array) -> tuple[Array, Array]:
        which, values, slopes = basis.at(t[:, None])
        near = poles[:, which.T]
        points, rates = (np.einsum("ikn,kn->in", near, each[..., 0]) for each in (values, slopes))
        if rational:
            weights = points[-1]
            points = points[:-1] / points[-1]
            rates = (rates[:-1] - points * rates[-1]) / weights
        return start + points, rates

    return CurveFormula(evaluate, basis.cuts(first, last).tolist())
