"""Shapes of the CAD kernel: placing them, storing them, and reading their structure."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt, gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.Message import Message
from OCP.TopAbs import TopAbs_COMPOUND, TopAbs_FACE, TopAbs_ShapeEnum, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Compound, TopoDS_Iterator, TopoDS_Shape

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ...inertia.material.grades import material_key
from ...inertia.material.materials import MATERIALS, Density
from ...inertia.quantities.units import DENSITY
from ..assembly import MM, Assembly, Details, Instance, Part, Shape, check_bodies
from .paint import NodeColours
from .storing import brep_bytes as brep_bytes
from .storing import shape_from_brep as shape_from_brep


def to_trsf(placement: Placement) -> Any:
    """Returns a placement in metres as the kernel's transformation, in millimetres."""
    trsf = gp_Trsf()
    trsf.SetValues(*np.column_stack([placement.rotation, placement.offset / MM]).ravel())
    return trsf


def from_trsf(trsf: Any) -> Placement:
    rows = np.array([[trsf.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])
    return Placement(rows[:, :3], rows[:, 3] * MM)


def placed(shape: Shape, placement: Placement) -> Shape:
    """Returns a moved shape. It shares its geometry with `shape` unless it is mirrored."""
    if placement.mirrors:
        return BRepBuilderAPI_Transform(shape, to_trsf(placement), True).Shape()
    return shape.Moved(TopLoc_Location(to_trsf(placement)), False)


def scaled(shape: Shape, factor: float) -> Shape:
    check_solids(shape)
    trsf = gp_Trsf()
    trsf.SetScale(gp_Pnt(), factor)
    return BRepBuilderAPI_Transform(shape, trsf, True).Shape()


def outward(solid: Shape) -> Shape:
    """Returns the solid, reversed if it is inside out.

    The kernel would take an inside-out solid for all the space around it.
    """
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid, properties)
    return solid.Reversed() if properties.Mass() < 0 else solid


def sub_shapes(shape: Shape, kind: Any, outside: Any = TopAbs_ShapeEnum.TopAbs_SHAPE) -> list[Any]:
    """Lists every use of a shape of `kind` in `shape`, except within a shape of kind `outside`."""
    found = []
    explorer = TopExp_Explorer(shape, kind, outside)
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def solids(shape: Shape) -> list[Shape]:
    return sub_shapes(shape, TopAbs_SOLID)


def check_solids(shape: Shape) -> None:
    """Refuse a shape with too many solids, before any code iterates over them."""
    check_bodies(_count(shape, {}))


def _count(shape: Shape, known: dict[int, int]) -> int:
    """Counts the uses of solids without visiting each, since shared compounds multiply them."""
    if shape.ShapeType() != TopAbs_COMPOUND:
        return int(shape.ShapeType() == TopAbs_SOLID)
    key = hash(shape.Located(TopLoc_Location()))
    if key not in known:
        members = TopoDS_Iterator(shape)
        total = 0
        while members.More():
            total += _count(members.Value(), known)
            members.Next()
        known[key] = total or 1
    return known[key]


def shell_count(shapes: list[Shape]) -> int:
    return len(sub_shapes(compound(shapes), TopAbs_SHELL))


def loose_faces(shape: Shape) -> int:
    """Returns how many faces belong to no solid."""
    return len(sub_shapes(shape, TopAbs_FACE, TopAbs_SOLID))


def compound(shapes: list[Shape]) -> Shape:
    whole = TopoDS_Compound()
    builder = BRep_Builder()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def corners_round_faces(shape: Shape) -> Array:
    """Returns two opposite corners, in metres, of the bounding box of all faces that are finite.

    The array is empty if there is no such face.
    """
    if shape.IsNull():
        return np.empty((0, 3))
    box = Bnd_Box()
    for face in sub_shapes(shape, TopAbs_FACE):
        own = Bnd_Box()
        BRepBndLib.AddOptimal_s(face, own, False, False)
        if not own.IsOpen():
            box.Add(own)
    if box.IsVoid():
        return np.empty((0, 3))
    return MM * np.array([box.CornerMin().Coord(), box.CornerMax().Coord()])


@contextmanager
def silenced() -> Iterator[None]:
    """Keep OpenCASCADE's messages, which it prints from C++, off the standard output."""
    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)


def assembly_of(source: Any, name: str = "part", density: Density | None = None) -> Assembly:
    """Makes an assembly of a CadQuery Workplane, Shape or Assembly, or of a TopoDS shape.

    A CadQuery Assembly keeps its names and colours, and its materials unless `density` is given.
    """
    reader = _Structure(density)
    if not _is_assembly(source):
        item = reader.item(source, name, None, NodeColours())
    elif source.loc.wrapped.IsIdentity():
        item = reader.branch(source, None, NodeColours())
    else:
        item = Assembly(source.name, (reader.instance(source, None, NodeColours()),))
    assembly = Assembly.of(item) if isinstance(item, Part) else item
    assembly.check_size()
    if next(assembly.leaves(), None) is None:
        cause = "only surfaces, which have no volume" if reader.surfaces else "no solid"
        raise InputError(f"'{name}' holds {cause}")
    return assembly


def _is_assembly(source: Any) -> bool:
    return all(hasattr(source, name) for name in ("children", "obj", "loc"))


class _Structure:
    """Turns shapes into parts, one for each solid however often it is used."""

    def __init__(self, density: Density | None) -> None:
        self.density = density
        self.surfaces = 0
        self._shapes: dict[int, list[Shape]] = {}
        self._parts: dict[tuple[int, Density | None, Details], Part] = {}

    def instance(self, node: Any, inherited: Density | None, paint: NodeColours) -> Instance:
        placement = from_trsf(node.loc.wrapped.Transformation())
        return Instance(node.name, self.branch(node, inherited, paint), placement)

    def branch(self, node: Any, inherited: Density | None, paint: NodeColours) -> Part | Assembly:
        """Converts a node of a CadQuery Assembly, with its own shape and its children."""
        density = _material(node) or inherited
        paint = paint.on(node)
        own = None if node.obj is None else self.item(node.obj, node.name, density, paint)
        if own and not node.children:
            return own
        children = [self.instance(child, density, paint) for child in node.children]
        if own:
            children.insert(0, Instance(node.name, own))
        return Assembly(node.name, tuple(children))

    def item(
        self, source: Any, name: str, density: Density | None, paint: NodeColours
    ) -> Part | Assembly:
        """Makes a part of a shape that has one solid, and an assembly of one that has several."""
        shape = compound(_shapes_in(source))
        check_solids(shape)
        self.surfaces += loose_faces(shape)
        found = solids(shape)
        names = [name] if len(found) == 1 else [f"{name} {n + 1}" for n in range(len(found))]
        children = tuple(
            self._solid(solid, own, self.density or density, paint)
            for solid, own in zip(found, names, strict=True)
        )
        if len(found) == 1 and found[0].Location().IsIdentity():
            return children[0].item
        return Assembly(name, children)

    def _solid(
        self, solid: Shape, name: str, density: Density | None, paint: NodeColours
    ) -> Instance:
        """Makes an instance of one solid. Solids that differ only in location share a part."""
        trsf = solid.Location().Transformation()
        bare = solid.Located(TopLoc_Location())
        placement = Placement()
        if abs(abs(trsf.ScaleFactor()) - 1) > 1e-12:
            bare = BRepBuilderAPI_Transform(bare, trsf, True).Shape()
        else:
            placement = from_trsf(trsf)
        alike = self._shapes.setdefault(hash(bare), [])
        shape = next((known for known in alike if known.IsEqual(bare)), bare)
        if shape is bare:
            alike.append(bare)
        details = paint.details(solid, sub_shapes(solid, TopAbs_FACE) if paint.spots else ())
        part = Part(name, shape, density, details=details)
        part = self._parts.setdefault((id(shape), density, details), part)
        return Instance(name, part, placement)


def _shapes_in(source: Any) -> list[Shape]:
    """Returns the kernel's shapes in a CadQuery Workplane or Shape, or in a TopoDS shape."""
    if hasattr(source, "vals") and hasattr(source, "findSolid"):  # a Workplane
        shapes = [v.wrapped for v in source.vals() if isinstance(_wrapped(v), TopoDS_Shape)]
        if any(solids(shape) for shape in shapes):
            return shapes
        try:  # a face or an edge of the solid is selected
            return [source.findSolid().wrapped]
        except ValueError:
            return shapes
    shape = _wrapped(source)
    if not isinstance(shape, TopoDS_Shape):
        raise InputError(f"expected a path or a CadQuery object, not {type(source).__name__}")
    return [] if shape.IsNull() else [shape]


def _wrapped(source: Any) -> Any:
    return getattr(source, "wrapped", source)


def _material(node: Any) -> Density | None:
    """Returns the density of a CadQuery node's material, or None if it was given none."""
    material = getattr(node, "material", None)
    if material is None or not material.density:
        return None
    # CadQuery fills in the density of steel for any material that was given none.
    if material.density == 7.85 and not _names_a_steel(material.name):
        return None
    value = material.density * DENSITY.factor(material.densityUnit)
    return Density(value, "CadQuery material", material.name)


def _names_a_steel(name: str) -> bool:
    """Tell whether a name has the word steel in it, or is a grade as dense as steel."""
    listed = MATERIALS.get(material_key(name) or "")
    return "steel" in name.lower() or (listed is not None and listed.density == 7850)
