"""Single solids between STEP text and the kernel."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import Any

from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.STEPConstruct import STEPConstruct
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TCollection import TCollection_HAsciiString
from OCP.TopAbs import TopAbs_FACE
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ..assembly import BuiltSolid, Colour, Shape
from ..occ.kernel import (
    compound,
    corners_round_faces,
    loose_faces,
    outward,
    placed,
    shell_count,
    silenced,
    solids,
    sub_shapes,
)
from ..occ.sewing import nearly_closed, open_solid, sewn
from .nodes import Translated
from .sides import SolidTransfer, true_to_file

# The kernel's complaints about attributes that only describe a shape, and do not define it.
_HARMLESS = re.compile(
    r"\b(name|description|\w*curve_form|\w*surface_form|knot_spec|knot_type|closed_curve"
    r"|[uv]_closed|self_intersect|master_representation|\w*surface_curve_representation)\b"
)


def read_solids(
    text: bytes,
    shells: list[int],
    colours: list[dict[int, Colour]],
    sew: bool,
    tolerance: float | None,
) -> Translated:
    """Translates the solids that the first entities of `text` hold.

    Each should have its number of `shells`, and has `colours` by the positions of its faces. One
    that comes out open gives no solids; with `sew` it is sewn within `tolerance`, or failing that
    given as it is.
    """
    reader, malformed = _reader(text)
    found = Translated([], [], malformed)
    for index, (count, own) in enumerate(zip(shells, colours, strict=True)):
        reading = SolidTransfer(reader, index + 1).transfer()
        if not (malformed or reading.shape.IsNull()):
            reading = true_to_file(reading, lambda: _reader(text)[0])
        if reading.doubtful:
            found.doubtful.append(index)
        shape = reading.shape
        if shape.IsNull():
            built = []
        elif not loose_faces(shape) and shell_count(solids(shape)) >= count:
            built = _coloured(reading.reader, solids(shape), own)
        else:
            built = _mended(shape, count, tolerance) if sew else []
        found.solids.append([solid.packed() for solid in built])
    return found


def read_surfaces(
    text: bytes, marked_closed: bool, tolerance: float | None
) -> tuple[list[BuiltSolid], list[BuiltSolid], bool]:
    """Sews the first entity's surfaces.

    It returns the solids that they close into, those that they fail to close into, and whether any
    surface is left over. Only surfaces that seem meant as a body count as failing.
    """
    reader, malformed = _reader(text)
    shape = _transferred(reader, 1)
    if malformed or shape.IsNull():
        raise InputError("its surfaces are malformed")
    closed, left = sewn(shape, tolerance)
    closed = [solid.packed() for solid in (*map(BuiltSolid, solids(shape)), *closed)]
    if not (closed or marked_closed):
        return [], [], bool(left)
    gaping, any_left = nearly_closed(left)
    return closed, [BuiltSolid(shape).packed() for shape in gaping], any_left


def box_of_remains(text: bytes) -> Array:
    """Returns two corners, in metres, round the readable faces of the first entity, if any."""
    return corners_round_faces(_transferred(_reader(text)[0], 1))


def _reader(text: bytes) -> tuple[Any, list[int]]:
    """Returns the kernel's reader of `text`, and the positions of the malformed entities in it."""
    reader = STEPControl_Reader()
    if reader.ReadStream("", io.BytesIO(text)) != IFSelect_RetDone:
        raise InputError("the CAD kernel cannot parse its geometry")
    model = reader.StepModel()
    flagged = [n for n in range(model.NbEntities()) if model.IsErrorEntity(n + 1)]
    return reader, [n for n in flagged if not _is_harmless(model.Check(n + 1, True))]


def _is_harmless(check: Any) -> bool:
    complaints = [check.CFail(n + 1) for n in range(check.NbFails())]
    return bool(complaints) and all(map(_HARMLESS.search, complaints))


def _transferred(reader: Any, number: int) -> Shape:
    return SolidTransfer(reader, number).transfer().shape


def _mended(shape: Shape, shells: int, tolerance: float | None) -> list[BuiltSolid]:
    """Sews the faces of a solid that came out open.

    If faces are left over, the result is one open solid. If it has fewer than its number of
    `shells`, the result is empty.
    """
    faces = sub_shapes(shape, TopAbs_FACE)
    closed, left = sewn(compound(faces), tolerance)
    if left:
        return [BuiltSolid(open_solid(faces))]
    if shell_count([solid.shape for solid in closed]) >= shells:
        return closed
    return []


def _coloured(reader: Any, found: list[Shape], colours: dict[int, Colour]) -> list[BuiltSolid]:
    """Returns the solids with their faces' colours, which are given by position in the text."""
    if not colours:
        return list(map(BuiltSolid, found))
    process = reader.WS().TransferReader().TransientProcess()
    model = reader.StepModel()
    known = TopTools_IndexedMapOfShape()
    own = {}
    for position, colour in colours.items():
        result = STEPConstruct.FindShape_s(process, model.Value(position + 1))
        for face in () if result.IsNull() else sub_shapes(result, TopAbs_FACE):
            own[known.Add(face)] = colour

    def colours_of(solid: Shape) -> tuple[Colour | None, ...]:
        return tuple(own.get(known.FindIndex(face)) for face in sub_shapes(solid, TopAbs_FACE))

    return [BuiltSolid(solid, face_colours=colours_of(solid)) for solid in found]


def write_solids(
    shape: Shape, mirror: Placement | None, colours: Sequence[Colour | None] = ()
) -> list[tuple[str, dict[int, Colour]]]:
    """Returns each solid as STEP text in millimetres, with its faces' colours by label."""
    files = []
    supply = iter(colours if len(colours) == len(sub_shapes(shape, TopAbs_FACE)) else ())
    for solid in map(outward, solids(placed(shape, mirror) if mirror else shape)):
        own = list(islice(supply, len(sub_shapes(solid, TopAbs_FACE))))
        # The writer leaves out faces that have offset curves, and says nothing.
        file = _written(solid, own) or _written(BRepBuilderAPI_NurbsConvert(solid).Shape(), own)
        if not file:
            raise InputError("the CAD kernel cannot write it as STEP")
        files.append(file)
    return files


def _written(solid: Shape, colours: list[Colour | None]) -> tuple[str, dict[int, Colour]] | None:
    """Returns a solid as STEP text with its faces' colours, or None if any face was left out."""
    writer = STEPControl_Writer()
    stream = io.BytesIO()
    faces = sub_shapes(solid, TopAbs_FACE)
    with silenced(), _settings():
        writer.Model(True)
        if writer.Transfer(solid, STEPControl_AsIs) != IFSelect_RetDone:
            return None
        finder = writer.WS().TransferWriter().FinderProcess()
        for index, (face, colour) in enumerate(zip(faces, colours, strict=False)):
            if colour and (entity := STEPConstruct.FindEntity_s(finder, face)):
                entity.SetName(TCollection_HAsciiString(f"face {index}"))  # to find its label by
        if writer.WriteStream(stream) != IFSelect_RetDone:
            return None
    text = stream.getvalue().decode("latin-1")
    if text.count("ADVANCED_FACE") < len(faces):
        return None
    named = re.findall(r"#(\d+) = ADVANCED_FACE\(\s*'face (\d+)'", text)
    return text, {int(label): own for label, index in named if (own := colours[int(index)])}


@contextmanager
def _settings() -> Iterator[None]:
    """Sets the kernel's global options for writing, which CadQuery's exporters change."""
    wanted = {"write.step.unit": "MM", "xstep.cascade.unit": "MM", "write.step.schema": "AP214IS"}
    wanted |= {"write.surfacecurve.mode": "On", "write.precision.mode": "Average"}
    before = {name: Interface_Static.CVal_s(name) for name in wanted}
    try:
        for name, value in wanted.items():
            Interface_Static.SetCVal_s(name, value)
        yield
    finally:
        for name, value in before.items():
            Interface_Static.SetCVal_s(name, value)
