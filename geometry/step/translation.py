"""Single solids between STEP text and the kernel."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer

from ...inertia.errors import InputError
from ...inertia.frames import Placement
from ..assembly import Shape
from ..kernel import loose_faces, outward, placed, silenced, solids


def read_solids(text: bytes, count: int) -> tuple[list[list[Shape]], list[int]]:
    """The solids of the first `count` entities, and the positions of any malformed entities.

    A shape that is not wholly solid gives an empty list.
    """
    reader = STEPControl_Reader()
    if reader.ReadStream("", io.BytesIO(text)) != IFSelect_RetDone:
        raise InputError("damaged: the CAD kernel cannot parse its geometry")
    model = reader.StepModel()
    malformed = [n for n in range(model.NbEntities()) if model.IsErrorEntity(n + 1)]
    found = []
    for number in range(1, count + 1):
        reader.ClearShapes()
        reader.TransferOne(number)
        shape = reader.OneShape()
        found.append([] if shape.IsNull() or loose_faces(shape) else solids(shape))
    return found, malformed


def write_solids(shape: Shape, mirror: Placement | None) -> list[str]:
    """For each solid of `shape`, a STEP file in millimetres."""
    texts = []
    for solid in solids(placed(shape, mirror) if mirror else shape):
        writer, stream = STEPControl_Writer(), io.BytesIO()
        with silenced(), _settings():
            writer.Model(True)
            done = writer.Transfer(outward(solid), STEPControl_AsIs) == IFSelect_RetDone
            if not done or writer.WriteStream(stream) != IFSelect_RetDone:
                raise InputError("the CAD kernel cannot write it as STEP")
        texts.append(stream.getvalue().decode("latin-1"))
    return texts


@contextmanager
def _settings() -> Iterator[None]:
    """The kernel's settings are global, and CadQuery's exporters change them."""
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
