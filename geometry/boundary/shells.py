"""A shape taken apart into shells, each counted as material or as a void."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.TopAbs import (
    TopAbs_FACE,
    TopAbs_FORWARD,
    TopAbs_IN,
    TopAbs_ON,
    TopAbs_REVERSED,
    TopAbs_SHELL,
    TopAbs_SOLID,
    TopAbs_VERTEX,
)
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Solid
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ...inertia.rigid.bounded import Bounded
from ..assembly import MM, Shape

T = TypeVar("T")
_LEAST_KNOWN = 0.5  # a bound of this share of the volume leaves no answer worth giving


def members(shape: Shape, kind: Any) -> Iterator[Shape]:
    """Yields the sub-shapes of one kind that bound something. Embedded ones are left out."""
    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        member = explorer.Current()
        if member.Orientation() in (TopAbs_FORWARD, TopAbs_REVERSED):
            yield member
        explorer.Next()


def faces_of(shape: Shape) -> list[Shape]:
    return [TopoDS.Face(face) for face in members(shape, TopAbs_FACE)]


def matrix_of(location: Any) -> Array:
    """Returns a location as a matrix (3, 4): the linear part beside the offset."""
    move = location.Transformation()
    return np.array([[move.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])


def box_of(shape: Shape) -> Any:
    """Returns the kernel's quick bounding box, in millimetres. It may be larger than the shape."""
    box = Bnd_Box()
    BRepBndLib.Add_s(shape, box, False)
    if box.IsVoid() or box.IsOpen():
        raise InputError("the shape is empty or has no bounds")
    return box


def size_of(shape: Shape) -> float:
    """Returns the diagonal of a box round the shape, in millimetres."""
    return math.sqrt(box_of(shape).SquareExtent())


def middle_of(shape: Shape) -> Array:
    """Returns the mean of up to 200 of the shape's vertices.

    Moments that are taken about this point lose no digits by cancellation.
    """
    vertices = TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(shape, TopAbs_VERTEX, vertices)
    some = map(vertices.FindKey, range(1, vertices.Extent() + 1, 1 + vertices.Extent() // 200))
    points = [BRep_Tool.Pnt_s(TopoDS.Vertex(vertex)).Coord() for vertex in some]
    return np.mean(points or [box_of(shape).CornerMin().Coord()], axis=0)


@dataclass(frozen=True)
class SolidSum(Generic[T]):
    """The integral over one solid, with what was found on each of its shells."""

    shape: Shape  # where it was drawn, before `placement` moves it
    placement: Placement
    result: Bounded  # after `placement`
    shells: list[T]  # for each shell, what its integral gave besides the mass properties
    voids: list[bool]  # for each shell, whether it bounds a void
    outward: bool  # whether every shell faces the right way


def integrate_solids(
    shape: Shape, integrate_shell: Callable[[Shape], tuple[Bounded, T]]
) -> list[SolidSum[T]]:
    """Integrates each solid of a shape, given a function for the signed integral over one shell."""
    try:
        found = [_integrate_solid(solid, integrate_shell) for solid in members(shape, TopAbs_SOLID)]
    except Exception as error:
        # OCP's exception classes share no base but Exception.
        if not type(error).__module__.startswith("OCP"):
            raise
        raise InputError(f"the solid's geometry is damaged ({type(error).__name__})") from None
    if not found:
        raise InputError("the shape holds no solid")
    return found


def _integrate_solid(
    solid: Shape, integrate_shell: Callable[[Shape], tuple[Bounded, T]]
) -> SolidSum[T]:
    """Adds a solid's outer shells and subtracts its voids. An impossible sum is refused."""
    placement = Placement()
    if abs(solid.Location().Transformation().ScaleFactor()) == 1:
        # Integrated where it was drawn, a part loses no digits to a distant placement.
        matrix = matrix_of(solid.Location())
        placement = Placement(matrix[:, :3], matrix[:, 3] * MM)
        solid = solid.Located(TopLoc_Location())
    shells = [shell for shell in members(solid, TopAbs_SHELL) if faces_of(shell)]
    answers = [integrate_shell(shell) for shell in shells]
    found = [result for result, _ in answers]
    voids = voids_among(shells, [item.properties.mass for item in found])
    total = Bounded.total(
        item if (item.properties.mass < 0) == void else Bounded(-item.properties, item.bound)
        for item, void in zip(found, voids, strict=True)
    )
    if not total.bound.mass < _LEAST_KNOWN * total.properties.mass:
        raise InputError("the solid encloses no definite volume: its surface is open or flat")
    # The principal moments of a real body are positive, and obey the triangle inequality.
    least, middle, most = total.properties.principal()[0]
    if least <= 0 or least + middle < 0.999 * most:
        raise InputError(
            "it is not a valid solid: its faces pass through each other, so that no real body "
            "has its moments of inertia; repair it in your CAD"
        )
    outward = [item.properties.mass < 0 for item in found] == voids
    others = [each for _, each in answers]
    return SolidSum(solid, placement, total.placed(placement), others, voids, outward)


def voids_among(shells: list[Shape], volumes: list[float]) -> list[bool]:
    """Returns, for each shell, whether it lies inside an odd number of others.

    `volumes` are signed. A shell's orientation is trusted only where its position cannot decide.
    """
    voids = [False] * len(shells)
    boxes = [box_of(shell) for shell in shells] if len(shells) > 1 else []
    for outer, box in enumerate(boxes):
        classifier = None
        for inner, shell in enumerate(shells):
            if abs(volumes[inner]) >= abs(volumes[outer]) or box.IsOut(boxes[inner]):
                continue
            classifier = classifier or _classifier(shells[outer], volumes[outer] > 0)
            inside = _holds(classifier, shell)
            if inside is None:  # then only their orientations can tell
                inside = volumes[inner] * volumes[outer] < 0
            if inside:
                voids[inner] = not voids[inner]
    return voids


def _classifier(shell: Shape, outward: bool) -> Any:
    """Returns the kernel's test of whether a point is inside a shell."""
    solid = TopoDS_Solid()
    builder = BRep_Builder()
    builder.MakeSolid(solid)
    builder.Add(solid, shell if outward else shell.Reversed())
    return BRepClass3d_SolidClassifier(solid)


def _holds(classifier: Any, shell: Shape) -> bool | None:
    """Whether `shell` is inside the classifier's solid; None if all its vertices lie on that."""
    for point in _vertices(shell):
        classifier.Perform(point, 1e-7)
        if classifier.State() != TopAbs_ON:
            return classifier.State() == TopAbs_IN
    return None


def _vertices(shape: Shape) -> Iterator[Any]:
    return (BRep_Tool.Pnt_s(TopoDS.Vertex(vertex)) for vertex in members(shape, TopAbs_VERTEX))
