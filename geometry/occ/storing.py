"""A shape of the kernel as BREP bytes, and back."""

import io
from typing import Any

from OCP.BinTools import BinTools, BinTools_FormatVersion
from OCP.BRep import BRep_Builder
from OCP.BRepTools import BRepTools
from OCP.TopoDS import TopoDS_Shape
from OCP.TopTools import TopTools_FormatVersion

from ...inertia.errors import InputError

Shape = Any  # a TopoDS_Shape


def brep_bytes(shape: Shape, *, binary: bool = False) -> bytes:
    """Returns a shape as BREP without triangles.

    Text is written in the oldest version, which every FreeCAD reads.
    """
    stream = io.BytesIO()
    if binary:
        version = BinTools_FormatVersion.BinTools_FormatVersion_VERSION_3
        BinTools.Write_s(shape, stream, False, False, version)
    else:
        version = TopTools_FormatVersion.TopTools_FormatVersion_VERSION_1
        BRepTools.Write_s(shape, stream, False, False, version)
    return stream.getvalue()


def shape_from_brep(data: bytes) -> Shape:
    """Reads a shape from text or binary BREP. Damaged data can hang the kernel: see `brep_file`."""
    shape = TopoDS_Shape()
    if b"Open CASCADE Topology" in data[:100]:
        BinTools.Read_s(shape, io.BytesIO(data))
    else:
        BRepTools.Read_s(shape, io.BytesIO(data), BRep_Builder())
    if shape.IsNull():
        raise InputError("the BREP data holds no shape")
    return shape
