"""IGES text in the kernel."""

from collections.abc import Iterator
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.ShapeUpgrade import ShapeUpgrade_RemoveLocations
from OCP.TopAbs import TopAbs_COMPOUND, TopAbs_FACE, TopAbs_SOLID

from ...inertia.errors import InputError
from ..assembly import BuiltSolid, Shape
from ..mesh.unreadable import unreadable
from ..occ.kernel import compound, corners_round_faces, scaled, solids, sub_shapes
from ..occ.sewing import nearly_closed, sewn
from .damage import FACE, SHELL, SOLID, DamagedBody

_DEPENDENT = (1, 3)  # the statuses of an entity that is only a part of another
# Types that can be a whole body: a solid, bounded and trimmed surfaces, a group and an instance.
_WHOLE = (SOLID, 143, 144, 402, 408)
# The types of constructive solid geometry, which the kernel passes over.
_CSG = {150, 152, 154, 156, 158, 160, 162, 164, 168, 180, 184, 430}
Named = tuple[str, BuiltSolid]


def read_bodies(
    path: str, damaged: list[DamagedBody], factor: float, sew_tolerance: float | None
) -> tuple[list[Named], bool, bool]:
    """Returns the bodies, whether any was sewn, and whether any surface is left out.

    The shapes are scaled by `factor`, which brings them to millimetres. The file no longer has the
    `damaged` bodies, but only those of their pieces that are sound.
    """
    reader = IGESControl_Reader()
    if reader.ReadFile(path) != IFSelect_RetDone:
        raise InputError("damaged: the CAD kernel cannot parse it")
    model = reader.IGESModel()
    bodies = list(_csg_solids(model))
    loose = []
    any_sewn = False
    remains: dict[DamagedBody, list[Shape]] = {body: [] for body in damaged}
    owners = {member: body for body in damaged for member in body.members}
    for number in range(1, reader.NbRootsForTransfer() + 1):
        reader.ClearShapes()
        root = reader.RootForTransfer(number)
        # A malformed entity may have lost its pointers, which leaves its pieces with no owner.
        piece = root.SubordinateStatus() in _DEPENDENT and root.TypeNumber() not in _WHOLE
        if model.DNum(root) in owners or (damaged and piece):
            owner = owners.get(model.DNum(root), damaged[0] if len(damaged) == 1 else None)
            if owner and root.TypeNumber() in (SHELL, FACE) and reader.TransferOneRoot(number):
                remains[owner].append(reader.OneShape())
            continue
        if not reader.TransferOneRoot(number):
            continue
        shape = _in_place(reader.OneShape())
        faces = sub_shapes(shape, TopAbs_FACE, TopAbs_SOLID)
        bounded = list(filter(_has_bounds, faces))
        if len(bounded) < len(faces):
            fault = f"is damaged: a surface of the entity at line D{model.DNum(root)} has no bounds"
            bodies.append(("", BuiltSolid(unreadable(fault))))
            shape = compound([*solids(shape), *bounded])
        if factor != 1:
            shape = scaled(shape, factor)
        closed, left = sewn(shape, sew_tolerance)
        bodies += [(_name(root), solid) for solid in (*map(BuiltSolid, solids(shape)), *closed)]
        loose += left
        any_sewn |= bool(closed)
    bodies += _unbuilt_solids(reader)
    for body, shapes in remains.items():
        fault = f"is damaged: the entity at line D{body.culprit} is malformed"
        corners = factor * corners_round_faces(compound(shapes))
        bodies.append((body.name, BuiltSolid(unreadable(fault, corners))))
    closed, left = sewn(compound(loose), sew_tolerance)
    # In IGES a body is often only surfaces, so one with a hole must not pass for a stray sheet.
    if bodies or closed:
        gaping, sheets = nearly_closed(left)
    else:
        gaping = []
        sheets = bool(left)
    bodies += [("", solid) for solid in (*closed, *map(BuiltSolid, gaping))]
    return [(name, solid.packed()) for name, solid in bodies], any_sewn or bool(closed), sheets


def _csg_solids(model: Any) -> Iterator[Named]:
    """Yields a stand-in for each solid that is made of primitives, since those cannot be read."""
    for entity in map(model.Entity, range(1, model.NbEntities() + 1)):
        if entity.TypeNumber() in _CSG and entity.SubordinateStatus() not in _DEPENDENT:
            line = f"line D{model.DNum(entity)}"
            fault = f"is a CSG solid ({line}), which cannot be read; export it as STEP"
            yield _name(entity), BuiltSolid(unreadable(fault))


def _unbuilt_solids(reader: Any) -> Iterator[Named]:
    """Yields a stand-in for each solid of the file that gave no shape."""
    model = reader.IGESModel()
    built = _built(reader)
    for entity in map(model.Entity, range(1, model.NbEntities() + 1)):
        if entity.TypeNumber() == SOLID and model.DNum(entity) not in built:
            fault = f"is damaged: the solid at line D{model.DNum(entity)} cannot be built"
            yield _name(entity), BuiltSolid(unreadable(fault))


def _has_bounds(face: Shape) -> bool:
    box = Bnd_Box()
    BRepBndLib.Add_s(face, box, False)
    return not (box.IsOpen() or box.IsVoid())


def _built(reader: Any) -> set[int]:
    """Returns the entities that gave a shape. In a group, the kernel skips one that does not."""
    process = reader.WS().TransferReader().TransientProcess()
    model = reader.IGESModel()
    done = range(1, process.NbMapped() + 1) if process else ()
    return {model.DNum(process.Mapped(n)) for n in done if process.MapItem(n).HasResult()}


def _in_place(shape: Shape) -> Shape:
    """Applies every location to the geometry itself.

    IGES often places a face by a mirror, which STEP cannot hold.
    """
    remover = ShapeUpgrade_RemoveLocations()
    remover.SetRemoveLevel(TopAbs_COMPOUND)
    remover.Remove(shape)
    return remover.GetResult()


def _name(entity: Any) -> str:
    name = entity.NameValue().ToCString().strip() if entity.HasName() else ""
    return name if name.isascii() else ""
