"""Faces that close but are no solid, sewn into solids."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopAbs import TopAbs_COMPOUND, TopAbs_EDGE, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopoDS import TopoDS, TopoDS_Iterator, TopoDS_Shell, TopoDS_Solid
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.rigid.mass import MassProperties
from ..assembly import MM, BuiltSolid, Gaps, Shape
from ..boundary.shells import size_of
from .kernel import compound, solids, sub_shapes

# Gaps, as shares of the shape's size, that are tried in turn. A wider one would begin to swallow
# thin walls.
_GAPS = (1e-8, 1e-6, 1e-5, 1e-4, 2e-4, 5e-4, 1e-3)
_ROUNDING = 1e-6  # of the size: a gap under this is only the rounding of the file's numbers
_NEARLY = 1e-4  # of the size: faces this near each other are taken as one open body
_MOST_OPEN = 0.45  # of a shell's edges; a box with no lid has a third of them open
_LEAST_GAP = 1e-7  # mm, the kernel's own precision
_Shell = tuple[Shape, float]  # a closed shell, and the gap in millimetres at which it closed


def sewn(shape: Shape, tolerance: float | None = None) -> tuple[list[BuiltSolid], list[Shape]]:
    """Sews the faces that belong to no solid. It returns the new solids, and the faces left over.

    `tolerance`, in metres, is the widest gap to close. By default it is a share of the size.
    """
    shells, left = _closed_shells(compound([shape]), tolerance)
    if not shells:
        return [], left
    mender = ShapeFix_Solid(solid_of([shell for shell, _ in shells]))
    mender.Perform()  # which tells separate bodies from voids
    most = max(gap for _, gap in shells)
    return [BuiltSolid(solid, _gaps_in(solid, most)) for solid in solids(mender.Shape())], left


def _gaps_in(solid: Shape, most: float) -> Gaps | None:
    """Returns the gaps that sewing at `most` millimetres has closed, or None if they are tiny.

    The tolerance of each joined edge records its gap. A face may be out of place by the mean gap
    along its edges, so a layer of that thickness on it is the uncertain material.
    """
    widest = min(BRep_Tool.MaxTolerance_s(solid, TopAbs_EDGE), most)
    if widest <= _ROUNDING * size_of(solid):
        return None
    layers = []
    for face in sub_shapes(solid, TopAbs_FACE):
        edges = [TopoDS.Edge(edge) for edge in sub_shapes(face, TopAbs_EDGE)]
        lengths = np.array([_measured(BRepGProp.LinearProperties_s, edge).Mass() for edge in edges])
        gaps = np.minimum([BRep_Tool.Tolerance_s(edge) for edge in edges], most)
        if lengths.any():
            layers.append(_layer_on(face, np.average(gaps, weights=lengths) * MM))
    return Gaps(widest * MM, MassProperties.total(layers))


def _layer_on(face: Shape, thickness: float) -> MassProperties:
    """Returns the mass properties of a layer of `thickness` metres on a face, at unit density."""
    skin = _measured(BRepGProp.SurfaceProperties_s, face)
    matrix = skin.MatrixOfInertia()
    tensor = np.array([matrix.Row(row).Coord() for row in (1, 2, 3)]) * np.sign(skin.Mass())
    center = np.multiply(skin.CentreOfMass().Coord(), MM)
    return MassProperties(abs(skin.Mass()) * MM**2, center, tensor * MM**4).weighted(thickness)


def _measured(integrate: Callable[..., None], shape: Shape) -> Any:
    properties = GProp_GProps()
    integrate(shape, properties)
    return properties


def solid_of(shells: list[Shape]) -> Shape:
    solid = TopoDS_Solid()
    builder = BRep_Builder()
    builder.MakeSolid(solid)
    for shell in shells:
        builder.Add(solid, shell)
    return solid


def open_solid(faces: list[Shape]) -> Shape:
    """Makes a body that cannot be measured, but that can be named, sized and left out."""
    shell = TopoDS_Shell()
    builder = BRep_Builder()
    builder.MakeShell(shell)
    for face in faces:
        builder.Add(shell, face)
    return solid_of([shell])


def nearly_closed(faces: list[Shape]) -> tuple[list[Shape], bool]:
    """Returns open solids of the faces that nearly close, and whether any other faces are left."""
    if not faces:
        return [], False
    sewed = _sew_at_gap(faces, _NEARLY * size_of(compound(faces)))
    bodies = []
    taken = 0
    for shell in sub_shapes(sewed, TopAbs_SHELL):
        edges = TopTools_IndexedMapOfShape()
        uses = Counter(edges.Add(edge) for edge in sub_shapes(shell, TopAbs_EDGE))
        if list(uses.values()).count(1) < _MOST_OPEN * len(uses):
            bodies.append(solid_of([shell]))
            taken += len(sub_shapes(shell, TopAbs_FACE))
    return bodies, taken < len(sub_shapes(sewed, TopAbs_FACE))


def _closed_shells(shape: Shape, tolerance: float | None) -> tuple[list[_Shell], list[Shape]]:
    """Returns the shells that a shape's loose faces close into, and the faces that are left.

    The file's own groups are sewn first, which keeps apart bodies that touch.
    """
    if shape.ShapeType() == TopAbs_SHELL and BRep_Tool.IsClosed_s(shape):
        return [(shape, 0.0)], []
    if shape.ShapeType() != TopAbs_COMPOUND:
        return [], sub_shapes(shape, TopAbs_FACE, TopAbs_SOLID)
    shells, left = [], []
    members = TopoDS_Iterator(shape)
    while members.More():
        closed, faces = _closed_shells(members.Value(), tolerance)
        shells += closed
        left += faces
        members.Next()
    closed, left = _sew(left, tolerance)
    return shells + closed, left


def _sew(faces: list[Shape], tolerance: float | None) -> tuple[list[_Shell], list[Shape]]:
    """Returns each shell with the narrowest gap at which it closes, and the faces that never do."""
    shells: list[_Shell] = []
    for gap in _gaps_to_try(faces, tolerance):
        if not faces:
            break
        sewed = _sew_at_gap(faces, gap)
        found = sub_shapes(sewed, TopAbs_SHELL)
        if closed := [shell for shell in found if BRep_Tool.IsClosed_s(shell)]:
            shells += [(shell, gap) for shell in closed]
            rest = compound([shell for shell in found if not BRep_Tool.IsClosed_s(shell)])
            faces = sub_shapes(sewed, TopAbs_FACE, TopAbs_SHELL)
            faces += sub_shapes(rest, TopAbs_FACE)
    return shells, faces


def _gaps_to_try(faces: list[Shape], tolerance: float | None) -> list[float]:
    """Returns the gaps at which to sew, in millimetres, from the narrowest."""
    if not faces:
        return []
    size = size_of(compound(faces))
    gaps = [share * size for share in _GAPS]
    if tolerance is None:
        return gaps
    return [*(gap for gap in gaps if gap < tolerance / MM), tolerance / MM]


def _sew_at_gap(faces: list[Shape], gap: float) -> Shape:
    sewing = BRepBuilderAPI_Sewing(max(gap, _LEAST_GAP))
    sewing.Add(compound(faces))
    sewing.Perform()
    return sewing.SewedShape()
