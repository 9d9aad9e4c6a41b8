"""The kernel's work on solids: examining one, and intersecting or cutting two."""

from collections import Counter
from typing import Any

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_SurfaceType as Kind
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_FORWARD, TopAbs_REVERSED, TopAbs_VERTEX
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape, TopTools_ListOfShape

from ..inertia.errors import InputError
from ..inertia.frames import Array, Axis, Placement, vector
from ..inertia.mass import MassProperties
from .assembly import MM, Shape
from .brep import integrate_brep
from .faceting import integrate_tessellated
from .isolation import KernelError
from .kernel import compound, outward, placed, solids, sub_shapes
from .survey import Solid, Survey


def survey_solid(shape: Shape) -> Survey:
    valid = BRepCheck_Analyzer(shape).IsValid()
    if not valid:
        _require_closed(shape)
    faces = [TopoDS.Face(face) for face in sub_shapes(shape, TopAbs_FACE)]
    surfaces = [BRepAdaptor_Surface(face) for face in faces]
    areas = [_area(face) for face in faces]
    axes = [_axis_of(surface) for surface in surfaces]
    round_faces = tuple((axis, area) for axis, area in zip(axes, areas, strict=True) if axis)
    methods = {"brep": integrate_brep(shape), "mesh": integrate_tessellated(shape)}
    box = _box(shape)
    extruded = next((n for n in (2, 0, 1) if all(_fits(s, n, box) for s in surfaces)), None)
    return Survey(methods, Solid(box, sum(areas), _tolerance(shape), valid, round_faces, extruded))


def _require_closed(shape: Shape) -> None:
    """An edge that bounds an odd number of faces is the rim of a hole in the skin."""
    edges, uses = TopTools_IndexedMapOfShape(), Counter[int]()
    for edge in sub_shapes(shape, TopAbs_EDGE):
        bounding = edge.Orientation() in (TopAbs_FORWARD, TopAbs_REVERSED)
        if bounding and not BRep_Tool.Degenerated_s(TopoDS.Edge(edge)):
            uses[edges.Add(edge)] += 1
    if rim := [edges.FindKey(index) for index, count in uses.items() if count % 2]:
        where = ", ".join(f"{round(x, 3) + 0.0:g}" for x in _box(rim[0]).mean(axis=0) / MM)
        raise InputError(
            f"it is not closed, so it has no volume: {len(rim)} edge(s) border a gap, "
            f"one of them near ({where}) mm"
        )


def _area(shape: Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, properties, 1e-6)
    return abs(properties.Mass()) * MM**2


def _box(shape: Shape) -> Array:
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(shape, box, False, False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()]) * MM


def _tolerance(shape: Shape) -> float:
    return max(BRep_Tool.MaxTolerance_s(shape, kind) for kind in (TopAbs_EDGE, TopAbs_VERTEX)) * MM


def _axis_of(surface: Any) -> Axis | None:
    match surface.GetType():
        case Kind.GeomAbs_Cylinder:
            line = surface.Cylinder().Axis()
        case Kind.GeomAbs_Cone:
            line = surface.Cone().Axis()
        case Kind.GeomAbs_Torus:
            line = surface.Torus().Axis()
        case Kind.GeomAbs_SurfaceOfRevolution:
            line = surface.AxeOfRevolution()
        case _:
            return None
    return Axis(vector(np.multiply(line.Location().Coord(), MM)), line.Direction().Coord())


def _fits(surface: Any, along: int, box: Array) -> bool:
    """Whether a face could be a side or an end of an extrusion that fills `box` along an axis."""
    if surface.GetType() == Kind.GeomAbs_Cylinder:
        return np.abs(np.delete(surface.Cylinder().Axis().Direction().Coord(), along)).max() < 1e-12
    if surface.GetType() != Kind.GeomAbs_Plane:
        return False
    normal = surface.Plane().Axis().Direction().Coord()
    level = surface.Plane().Location().Coord()[along] * MM
    is_end = np.abs(np.delete(normal, along)).max() < 1e-12
    return abs(normal[along]) < 1e-12 or (is_end and np.abs(box[:, along] - level).min() < 1e-9)


def shared(
    first: Shape, second: Shape, placement: Placement, touching: float
) -> tuple[MassProperties, Array] | None:
    """The material common to `first` and the placed `second`, at unit density, and its box.

    A film whose mean thickness is under `touching` is where faces meet, and is left out.
    """
    common = _boolean(BRepAlgoAPI_Common(), first, [placed(second, placement)])
    pieces = [piece for piece in solids(common) if _thickness(piece) > touching]
    if not pieces:
        return None
    return integrate_brep(compound(pieces)).properties, _box(compound(pieces))


def without(shape: Shape, others: list[tuple[Shape, Placement]]) -> Shape | None:
    """What is left of `shape` outside the placed `others`."""
    for other, placement in others:
        pieces = solids(_boolean(BRepAlgoAPI_Cut(), shape, [placed(other, placement)]))
        if not pieces:
            return None
        shape = pieces[0] if len(pieces) == 1 else compound(pieces)
    return shape


def _thickness(solid: Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid, properties, 1e-6)
    return 2 * abs(properties.Mass()) * MM**3 / (_area(solid) or np.inf)


def _boolean(operation: Any, shape: Shape, tools: list[Shape]) -> Shape:
    operation.SetArguments(_operands([shape]))
    operation.SetTools(_operands(tools))
    operation.SetNonDestructive(True)
    operation.SetToFillHistory(False)
    operation.Build()
    if not operation.IsDone():
        raise KernelError("the CAD kernel could not intersect them")
    return operation.Shape()


def _operands(shapes: list[Shape]) -> Any:
    listed = TopTools_ListOfShape()
    for solid in solids(compound(shapes)):
        listed.Append(outward(solid))
    return listed
