"""Intersecting and cutting solids, without taking the kernel's word for it.

`touching` is the depth, in metres, up to which an overlap counts as contact.
"""

from typing import Any

import numpy as np
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.gp import gp_Pnt
from OCP.TopAbs import TopAbs_IN
from OCP.TopTools import TopTools_ListOfShape

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import MM, Shape
from ..boundary import shells
from ..occ.child import KernelError
from ..occ.kernel import compound, outward, placed, solids
from ..occ.packed import PackedShape
from ..parts.brep import film_of, integrate_shell
from ..parts.findings import Shared, box_round, corners_of

Boxed = tuple[Shape, Array]  # a shape and its box, in metres
# The steps in x, y and z of Roberts' sequence, whose points are spread evenly in a cube.
_STRIDES = 1.2207440846 ** -np.arange(1.0, 4.0)
_PROBES = 48  # points for a first look
_SAMPLES = 4096  # points for the estimate, if the first look found any inside both
_FEWEST = 8  # points inside both that make an overlap: the kernel's test of a point errs, rarely


def shared(
    first: Shape, second: Shape, placement: Placement, touching: float, sure: bool = False
) -> Shared | None:
    """Returns the material common to `first` and the placed `second`, or None if there is none.

    A film whose mean thickness is under `touching` is where faces meet, and is left out.
    If it is `sure` that neither is inside out, that slow test is spared.
    """
    common = _boolean(BRepAlgoAPI_Common(), first, placed(second, placement), sure)
    pieces = {piece: found for piece in solids(common) if (found := _integral(piece, touching))}
    if not pieces:
        return None
    box = shells.box_of(compound(list(pieces)))
    corners = np.array([box.CornerMin().Coord(), box.CornerMax().Coord()]) * MM
    return Shared(Bounded.total(pieces.values()), corners)


def _integral(piece: Shape, touching: float) -> Bounded | None:
    """Integrates one piece of an intersection, or returns None if it is only a film."""
    try:
        (solid,) = shells.integrate_solids(piece, integrate_shell)
    except InputError:
        _, thickness = film_of(piece)  # This is up to four times the mean thickness.
        if thickness > 4 * touching:
            raise
        return None
    area = sum(surface.skin.mass for surface in solid.shells)
    if 2 * solid.result.properties.volume > touching * area:
        return solid.result
    return None


def sampled(first: Boxed, second: Boxed, placement: Placement, touching: float) -> Shared | None:
    """Estimates what `shared` gives by testing points. It is for solids with no watertight mesh."""
    if len(_points_in_both(first, second, placement, touching, _PROBES)[0]) == 0:
        return None
    points, cell = _points_in_both(first, second, placement, touching, _SAMPLES)
    if len(points) < _FEWEST:
        return None
    found = MassProperties.total(MassProperties(cell, p, np.zeros((3, 3)), cell) for p in points)
    return Shared(Bounded.within(found, 3 / len(points) ** 0.5), box_round(points), estimated=True)


def _points_in_both(
    first: Boxed, second: Boxed, placement: Placement, depth: float, count: int
) -> tuple[Array, float]:
    """Spreads `count` points evenly over the space that the two boxes share.

    It returns those that are inside both solids, and the volume that each stands for.
    """
    reach = placement.apply(corners_of(second[1]))
    _, box = first
    low = np.maximum(box[0], reach.min(0))
    high = np.minimum(box[1], reach.max(0))
    points = low + (high - low) * ((0.5 + np.outer(np.arange(count), _STRIDES)) % 1)
    points = points[_inside(second, placement.inverse().apply(points), depth)]
    return points[_inside(first, points, depth)], float(np.prod(high - low)) / count


def _inside(boxed: Boxed, points: Array, depth: float) -> Any:
    """Returns, for each point, whether it is more than `depth` inside the shape."""
    shape, box = boxed
    found = np.zeros(len(points), dtype=bool)
    near = np.flatnonzero(((box[0] < points) & (points < box[1])).all(axis=1))
    if not len(near):
        return found
    for solid in solids(shape):
        classifier = BRepClass3d_SolidClassifier(outward(solid))
        for index in near:
            classifier.Perform(gp_Pnt(*points[index] / MM), depth / MM)
            found[index] |= classifier.State() == TopAbs_IN
    return found


def without(shape: Shape, others: list[tuple[Shape, Placement]]) -> Shape | None:
    """Returns what is left of `shape` outside the placed `others`, or None if nothing is."""
    for other, placement in others:
        pieces = solids(_boolean(BRepAlgoAPI_Cut(), shape, placed(other, placement)))
        if not pieces:
            return None
        shape = pieces[0] if len(pieces) == 1 else compound(pieces)
    return shape


def packed_without(shape: Shape, others: list[tuple[Shape, Placement]]) -> PackedShape | None:
    left = without(shape, others)
    return None if left is None else PackedShape.of(left)


def _boolean(operation: Any, shape: Shape, tool: Shape, sure: bool = False) -> Shape:
    """Runs one of the kernel's Boolean operations, and leaves its operands unchanged."""
    operation.SetArguments(_operands(shape, sure))
    operation.SetTools(_operands(tool, sure))
    operation.SetNonDestructive(True)
    operation.SetToFillHistory(False)
    operation.SetCheckInverted(False)
    operation.Build()
    if not operation.IsDone():
        raise KernelError("the CAD kernel could not intersect them")
    return operation.Shape()


def _operands(shape: Shape, sure: bool) -> Any:
    """Lists a shape's solids for the kernel, facing outwards. If `sure`, they already do."""
    listed = TopTools_ListOfShape()
    for solid in solids(shape):
        listed.Append(solid if sure else outward(solid))
    return listed
