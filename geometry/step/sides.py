"""Whether the kernel has read each face on the side of its edges that the file gives.

The edges of a face on a closed surface, such as a sphere, also bound the rest of that surface. The
kernel sometimes builds the rest in place of the face. The result can be a valid solid, so no
integral notices. The solid is therefore compared with the file's own entities here, and read
again in another way if they differ.

One surface needs more care. A whole circle or ellipse that is revolved about its own diameter
covers a sphere or a spheroid twice, with opposite normals. The kernel keeps one of the two sheets
without asking which one the face lies on. Such a surface is called "doubled" here.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from OCP import StepGeom, StepShape
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve2d, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.BRepTools import BRepTools_ReShape
from OCP.gp import gp_Pnt, gp_Vec
from OCP.ShapeFix import ShapeFix_Face, ShapeFix_Solid
from OCP.STEPConstruct import STEPConstruct
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_REVERSED, TopAbs_WIRE
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import Shape
from ..occ.kernel import solids, sub_shapes

_CLOSED_SURFACES = (
    StepGeom.StepGeom_SphericalSurface,
    StepGeom.StepGeom_ToroidalSurface,
    StepGeom.StepGeom_SurfaceOfRevolution,
)
_PARALLEL = 0.999  # the least cosine between two normals that count as parallel
_MISREAD = (
    "the CAD kernel reads a revolved face on the wrong side of its edges; split that face in your "
    "CAD, or export the body as BREP or as a mesh"
)


@dataclass
class SolidTransfer:
    """One solid of a file in a reader of its own, so that its entities can be changed."""

    reader: Any
    number: int  # of the entity that holds the solid
    shape: Shape = None
    doubtful: bool = False  # whether a face may still be on the wrong side of its edges

    def transfer(self) -> "SolidTransfer":
        """Has the kernel build the solid as `shape`, and returns this object."""
        self.reader.ClearShapes()
        self.reader.TransferOne(self.number)
        self.shape = self.reader.OneShape()
        return self

    def shells(self) -> list[list[Any]]:
        """Returns the file's face entities, shell by shell. The outer shell comes first."""
        solid = self.reader.StepModel().Value(self.number).ItemsValue(1)
        shells = [solid.Outer()]
        if isinstance(solid, StepShape.StepShape_BrepWithVoids):
            shells += _listed(solid.VoidsValue, solid.NbVoids())
        members = [_listed(shell.CfsFacesValue, shell.NbCfsFaces()) for shell in shells]
        kind = StepShape.StepShape_FaceSurface
        return [[face for face in own if isinstance(face, kind)] for own in members]

    def faces(self) -> list[Any]:
        return [face for shell in self.shells() for face in shell]

    def built_from(self, entities: list[Any]) -> list[Shape | None]:
        """Returns the kernel's face for each entity, oriented as it is in the solid."""
        known = TopTools_IndexedMapOfShape()
        for face in sub_shapes(self.shape, TopAbs_FACE):
            known.Add(face)
        process = self.reader.WS().TransferReader().TransientProcess()
        built = []
        for entity in entities:
            result = STEPConstruct.FindShape_s(process, entity)
            pieces = [] if result.IsNull() else sub_shapes(result, TopAbs_FACE)
            index = max(map(known.FindIndex, pieces), default=0)
            built.append(TopoDS.Face(known.FindKey(index)) if index else None)
        return built

    def turned(self, ignored: Sequence[Any] = ()) -> list[set[bool]]:
        """Returns, for each shell, whether the kernel has reversed its faces.

        The set holds both True and False if it has reversed only some.
        """
        return [
            {
                (face.Orientation() == TopAbs_REVERSED) == _sense_of(entity)
                for entity, face in zip(shell, self.built_from(shell), strict=True)
                if face is not None and not any(entity is other for other in ignored)
            }
            for shell in self.shells()
        ]

    def follows_file(self) -> bool:
        """Whether the kernel has turned over no face, or else all the faces of a shell."""
        return not self.shape.IsNull() and all(len(shell) < 2 for shell in self.turned())


def true_to_file(first: SolidTransfer, new_reader: Callable[[], Any]) -> SolidTransfer:
    """Returns `first`, or a better reading of the same solid if one is needed and can be found."""
    faces = first.faces()
    if not any(isinstance(face.FaceGeometry(), _CLOSED_SURFACES) for face in faces):
        return first

    def again(edit: Callable[[list[Any]], None]) -> SolidTransfer:
        """Reads the solid afresh, after `edit` has changed its face entities."""
        reading = SolidTransfer(new_reader(), first.number)
        edit(reading.faces())
        return reading.transfer()

    if len(solids(first.shape)) == 1 and (pierced := _pierced_faces(first)):
        first.shape = _with_whole_surfaces(first.shape, pierced)
        return first
    if doubled := [index for index, face in enumerate(faces) if _is_doubled(face)]:
        return _on_right_sheets(first, doubled, again)
    if first.follows_file():
        return first
    second = again(_drop_trimming_curves)
    if second.follows_file():
        return second
    if any(map(_has_lost_seam, faces, first.built_from(faces))):
        raise InputError(_MISREAD)
    first.doubtful = True
    return first


def _has_lost_seam(entity: Any, built: Shape | None) -> bool:
    """Whether a revolved face goes all the way round in the file, but not in the kernel."""
    edges = _edges_of(entity)
    revolved = isinstance(entity.FaceGeometry(), StepGeom.StepGeom_SurfaceOfRevolution)
    if built is None or not revolved or len(set(map(id, edges))) == len(edges):
        return False
    return not any(_own_edges(built, built))


def _pierced_faces(reading: SolidTransfer) -> list[Shape]:
    """Returns the faces that are a whole revolved surface, pole to pole, with only holes in it.

    The file marks such a face with a loop of one vertex. The kernel takes a hole for the face.
    """
    marked = [
        face
        for face in reading.faces()
        if isinstance(face.FaceGeometry(), StepGeom.StepGeom_SurfaceOfRevolution)
        and any(isinstance(loop, StepShape.StepShape_VertexLoop) for loop in _loops_of(face))
    ]
    pierced = []
    for face in filter(None, reading.built_from(marked) if marked else ()):
        wires = [_own_edges(wire, face) for wire in sub_shapes(face, TopAbs_WIRE)]
        holes = [own for own in wires if not all(own)]
        if holes and not any(map(any, holes)):
            pierced.append(face)
    return pierced


def _own_edges(wire: Shape, face: Shape) -> list[bool]:
    """Returns, for each edge of a wire, whether it is a seam or a pole of this face alone."""
    edges = map(TopoDS.Edge, sub_shapes(wire, TopAbs_EDGE))
    return [BRep_Tool.Degenerated_s(edge) or BRep_Tool.IsClosed_s(edge, face) for edge in edges]


def _with_whole_surfaces(shape: Shape, pierced: list[Shape]) -> Shape:
    """Builds each of the `pierced` faces again, as its whole surface less its holes."""
    replacing = BRepTools_ReShape()
    for face in pierced:
        mender = ShapeFix_Face(BRepBuilderAPI_MakeFace(BRep_Tool.Surface_s(face), 1e-7).Face())
        for wire in sub_shapes(face, TopAbs_WIRE):
            if not any(_own_edges(wire, face)):
                mender.Add(TopoDS.Wire(wire))
        mender.FixOrientation()
        replacing.Replace(face, mender.Face())
    solid = ShapeFix_Solid(TopoDS.Solid(solids(replacing.Apply(shape))[0]))
    solid.Perform()  # which makes all the faces look outwards
    return solid.Shape()


def _on_right_sheets(
    first: SolidTransfer, doubled: list[int], again: Callable[..., SolidTransfer]
) -> SolidTransfer:
    """Mends a solid whose faces at the positions `doubled` lie on doubled surfaces."""
    wrong = _on_wrong_side(first, doubled)
    if not wrong:
        return first

    def turn_over(faces: list[Any]) -> None:
        _drop_trimming_curves(faces)
        for index in wrong:
            faces[index].SetSameSense(not faces[index].SameSense())

    second = again(turn_over)
    if second.shape.IsNull() or _on_wrong_side(second, doubled):
        raise InputError(_MISREAD)
    return second


def _on_wrong_side(reading: SolidTransfer, doubled: list[int]) -> list[int]:
    """Returns those of the `doubled` faces that cannot be right.

    Their own sense in the file is no guide. On the wrong side, a smooth joint becomes a knife edge.
    If the joints are sharp, the solid may come out inside out, and the kernel then turns its other
    faces over.
    """
    joints = _joints(reading, doubled)
    faces = reading.faces()
    knife_edged = [index for index in doubled if joints[index] < -_PARALLEL]
    outer, *voids = reading.turned(ignored=[faces[index] for index in doubled])
    if not knife_edged and (True in outer or any(len(void) > 1 for void in voids)):
        return [index for index in doubled if joints[index] < _PARALLEL]
    return knife_edged


def _joints(reading: SolidTransfer, chosen: list[int]) -> dict[int, float]:
    """Returns, for each chosen face, the cosine between its normal and a neighbour's at an edge.

    The cosine furthest from zero is given. It is 1 for a face that has no neighbour.
    """
    edges = TopTools_IndexedMapOfShape()
    owners: dict[int, list[Shape]] = {}
    for face in map(TopoDS.Face, sub_shapes(reading.shape, TopAbs_FACE)):
        for edge in sub_shapes(face, TopAbs_EDGE):
            owners.setdefault(edges.Add(edge), []).append(face)
    entities = reading.faces()
    joints = dict.fromkeys(chosen, 0.0)
    for index, face in zip(chosen, reading.built_from([entities[n] for n in chosen]), strict=True):
        if face is None:
            continue
        cosines = [
            float(_normal_at(edge, face) @ _normal_at(edge, neighbour))
            for edge in map(TopoDS.Edge, sub_shapes(face, TopAbs_EDGE))
            for neighbour in owners[edges.FindIndex(edge)]
            if not (neighbour.IsSame(face) or BRep_Tool.Degenerated_s(edge))
        ]
        joints[index] = max(cosines, key=abs, default=1.0)
    return joints


def _normal_at(edge: Shape, face: Shape) -> Array:
    """Returns the face's unit normal in the middle of one of its edges."""
    trim = BRepAdaptor_Curve2d(edge, face)
    u, v = trim.Value((trim.FirstParameter() + trim.LastParameter()) / 2).Coord()
    along_u, along_v = gp_Vec(), gp_Vec()
    BRepAdaptor_Surface(face, False).D1(u, v, gp_Pnt(), along_u, along_v)
    normal = _unit(along_u.Crossed(along_v).Coord())
    if face.Orientation() == TopAbs_REVERSED:
        return -normal
    return normal


def _sense_of(face: Any) -> bool:
    """Whether the file gives the face the normal of the kernel's surface."""
    surface = face.FaceGeometry()
    # SolidWorks writes the inner part of a torus that cuts itself with a negative radius.
    inner = isinstance(surface, StepGeom.StepGeom_ToroidalSurface) and surface.MajorRadius() < 0
    return face.SameSense() != inner


def _is_doubled(face: Any) -> bool:
    """Whether a face lies on a circle or an ellipse that is revolved about its own diameter."""
    surface = face.FaceGeometry()
    if not isinstance(surface, StepGeom.StepGeom_SurfaceOfRevolution):
        return False
    conic, axis = surface.SweptCurve(), surface.AxisPosition()
    if isinstance(conic, StepGeom.StepGeom_Circle):
        size = conic.Radius()
    elif isinstance(conic, StepGeom.StepGeom_Ellipse):
        size = conic.SemiAxis1()
    else:
        return False
    centre, point = (
        np.array(_listed(place.Location().CoordinatesValue, 3))
        for place in (conic.Position().Axis2Placement3d(), axis)
    )
    direction = _listed(axis.Axis().DirectionRatiosValue, 3) if axis.HasAxis() else (0, 0, 1)
    return bool(np.linalg.norm(np.cross(centre - point, _unit(direction))) < 1e-6 * size)


def _drop_trimming_curves(faces: list[Any]) -> None:
    """Leaves each edge only its curve in space, so that the kernel projects that onto the faces."""
    for face in faces:
        for edge in filter(_has_trimming_curve, _edges_of(face)):
            edge.SetEdgeGeometry(edge.EdgeGeometry().Curve3d())


def _has_trimming_curve(edge: Any) -> bool:
    return isinstance(edge.EdgeGeometry(), StepGeom.StepGeom_SurfaceCurve)


def _loops_of(face: Any) -> list[Any]:
    return [bound.Bound() for bound in _listed(face.BoundsValue, face.NbBounds())]


def _edges_of(face: Any) -> list[Any]:
    edges = [
        use.EdgeElement()
        for loop in _loops_of(face)
        if isinstance(loop, StepShape.StepShape_EdgeLoop)
        for use in _listed(loop.EdgeListValue, loop.NbEdgeList())
    ]
    return [edge for edge in edges if isinstance(edge, StepShape.StepShape_EdgeCurve)]


def _listed(item_at: Callable[[int], Any], count: int) -> list[Any]:
    """Returns the items of one of the kernel's lists, which count from 1."""
    return list(map(item_at, range(1, count + 1)))


def _unit(vector: Any) -> Array:
    return np.divide(vector, np.linalg.norm(vector) or 1.0)
