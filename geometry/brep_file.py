"""OpenCASCADE's own BREP files, as FreeCAD and CadQuery write them."""

import re
from dataclasses import replace

from ..inertia.errors import InputError
from .assembly import MM, Assembly, BuiltSolid, Shape
from .occ import isolation
from .occ.packed import PackedShape

SUFFIXES = (".brep", ".brp")


def is_brep(head: bytes) -> bool:
    return b"CASCADE Topology" in head[:100]


def read_brep(
    data: bytes, name: str, unit: float = MM, sew_tolerance: float | None = None
) -> tuple[Assembly, list[str]]:
    """Reads text or binary BREP, and returns its solids and any warnings.

    `unit` is the length of the file's unit, and `sew_tolerance` is the widest gap between faces to
    close. Both are in metres.
    """
    if not is_brep(data):
        raise InputError("not a BREP file: it does not begin with 'CASCADE Topology'")
    if b"Open CASCADE Topology" not in data[:100]:  # Only the binary form has the word "Open".
        data = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        # The kernel loops for ever on text that stops early. The last line names the top shape.
        if not re.search(rb"\*\s+[+\-ie]\d+ \d+[\s0]*$", data[-200:]):
            raise InputError("cut short or damaged: the list of shapes does not end")
    isolation.start()
    return isolation.isolated(_read, data, name, unit, sew_tolerance)


def _read(
    data: bytes, name: str, unit: float, sew_tolerance: float | None
) -> tuple[Assembly, list[str]]:
    """Reads the data in a child process. Loose faces that close are sewn into solids."""
    from .occ import kernel
    from .occ.sewing import sewn

    shape = kernel.shape_from_brep(data)
    kernel.check_solids(shape)
    if unit != MM:
        shape = kernel.scaled(shape, unit / MM)
    closed: list[BuiltSolid] = []
    left: list[Shape] = []
    if kernel.loose_faces(shape):
        closed, left = sewn(shape, sew_tolerance)
    if closed:
        shape = kernel.compound([*kernel.solids(shape), *(solid.shape for solid in closed)])
    assembly = kernel.assembly_of(shape, name)
    parts = [leaf.part for leaf in assembly.leaves()]
    gaps = [None] * (len(parts) - len(closed)) + [solid.gaps for solid in closed]
    marked = {
        part: replace(part, geometry=PackedShape.of(part.shape), from_file=True, gaps=own)
        for part, own in dict(zip(parts, gaps, strict=True)).items()
    }
    notes = surface_notes(bool(closed), bool(left))
    return assembly.with_parts(marked[part] for part in parts), notes


def surface_notes(sewn: bool, left_out: bool) -> list[str]:
    """Returns the warnings for a file in which some surfaces were `sewn` or `left_out`."""
    notes = []
    if sewn:
        notes.append("Closed surfaces are taken as solid material.")
    if left_out:
        notes.append("Surfaces have no mass and are left out.")
    return notes
