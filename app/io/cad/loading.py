"""Any supported CAD file as an assembly."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ....geometry import brep_file, iges
from ....geometry.assembly import MM, Assembly, Mesh
from ....geometry.measuring import measure as measuring
from ....geometry.mesh import reading as meshes
from ....geometry.mesh.overlap import box_of
from ....geometry.occ import isolation
from ....geometry.overlaps.overlap import corners_of
from ....geometry.parts.memory import Answers, introduce
from ....geometry.parts.part_properties import answer, learn
from ....inertia.errors import InputError, error_context
from ....inertia.quantities import display
from ....inertia.quantities.units import LENGTH
from ..decoding import decode
from ..files import STEP_ENDINGS, read_bytes
from .native import export_advice

if TYPE_CHECKING:
    from ....geometry.step import Stored
    from ....geometry.stored import StoredCheck

SIZE_LIMIT = 500_000_000  # bytes of STEP, IGES or BREP, once unpacked
_LARGE = 5_000_000  # bytes of STEP, whose entities take five times that in memory
_PACKED = (".stpz", ".gz", ".zip")  # with STEP inside
SUFFIXES = (*STEP_ENDINGS, *_PACKED, *iges.SUFFIXES, *brep_file.SUFFIXES, *meshes.SUFFIXES)


@dataclass(frozen=True, eq=False)
class CadFile:
    assembly: Assembly
    warnings: tuple[str, ...]
    inputs: tuple[Path, ...]  # the file, and those that it refers to
    stored: "Stored | None" = None  # what the file says of the whole
    unused_densities: tuple[str, ...] = ()  # why each that it states was not taken

    @cached_property
    def stored_check(self) -> "StoredCheck | None":
        """The stored figures against the geometry, whatever densities the user has given."""
        if not self.stored:
            return None
        from ....geometry.stored import check_stored

        return check_stored(self.stored, list(self.assembly.leaves()))


def read_cad(
    path: Path,
    units: str | None = None,
    progress: measuring.Progress | None = None,
    sew_tolerance: float | None = None,
) -> CadFile:
    """Reads a file of any supported kind, with its own densities.

    `units` is for a file that states none. `sew_tolerance`, in metres, is the widest gap between
    surfaces to close.
    """
    suffix = path.suffix.lower()
    if suffix in meshes.SUFFIXES:
        if sew_tolerance is not None:
            raise InputError("is for surfaces in STEP, IGES or BREP", key="sew_tolerance")
        found = meshes.read_mesh(path, units, progress)
        return CadFile(found.assembly(path.stem), found.warnings, found.inputs)
    if not os.path.isfile(path):  # noqa: PTH113, since Path raises on a name that is too long
        read_bytes(path, 0)  # This raises the error that says why it cannot be read.
    if suffix not in SUFFIXES:
        kinds = ", ".join(SUFFIXES)
        cause = f"not a kind of CAD file that can be read; export one of {kinds}"
        raise InputError(export_advice(path.name) or cause, file=path)
    with error_context("units"):
        unit = LENGTH.factor(units) if units else None
    file, states_units = _read_solids(path, unit, sew_tolerance)
    if states_units and units:
        unused = f"{path.name}: The file states its own units, so '{units}' is not used."
        return replace(file, warnings=(*file.warnings, unused))
    if states_units or units:
        return file
    return _in_millimetres(file, path)


def _read_solids(
    path: Path, unit: float | None, sew_tolerance: float | None
) -> tuple[CadFile, bool]:
    """Returns a BREP, IGES or STEP file, and whether it states its unit.

    It comes from the cache if that has it. Whatever is learnt of its parts later goes there too.
    """
    from ....geometry.cache.store import Store

    data = read_bytes(path, SIZE_LIMIT)
    store = Store.for_file(data)
    record = f"{path.name} {unit} {sew_tolerance}"
    known = Answers(store, "file")
    if record in known:
        assembly, warnings, stored, unused_densities, states_units = known[record]
        inputs = (path.resolve(),) if _is_step(path) else (path,)
        file = CadFile(assembly, warnings, inputs, stored, unused_densities)
    else:
        interruptions = isolation.interruptions
        file, states_units, stands_alone = _translated(path, data, unit, sew_tolerance)
        # The cache's key covers only this file. And after a crash or a timeout, the next run may do
        # better.
        if store and stands_alone and isolation.interruptions == interruptions:
            facts = file.assembly, file.warnings, file.stored, file.unused_densities
            known.keep(record, (*facts, states_units))
            store.save()
    introduce([leaf.part for leaf in file.assembly.leaves()], store)
    return file, states_units


def _translated(
    path: Path, data: bytes, unit: float | None, sew_tolerance: float | None
) -> tuple[CadFile, bool, bool]:
    """Returns the file, whether it states its unit, and whether it needs no other file."""
    if _is_step(path):
        isolation.start(before_growing=len(data) > _LARGE)
        from ....geometry.step import read_step

        def text_of(wanted: Path) -> str:
            return _step_text(wanted, data if wanted == path else read_bytes(wanted, SIZE_LIMIT))

        step = read_step(path, text_of, unit or MM, sew_tolerance)
        stored = step.stored or None
        file = CadFile(step.assembly, step.warnings, step.inputs, stored, step.unused_densities)
        return file, step.states_units, not step.has_references
    with error_context(path):
        if path.suffix.lower() in iges.SUFFIXES:
            found = iges.read_iges(decode(data), path.stem, unit, sew_tolerance)
            assembly = found.assembly
            notes = found.warnings
            states_units = found.states_units
        else:
            assembly, notes = brep_file.read_brep(data, path.stem, unit or MM, sew_tolerance)
            states_units = False
    warnings = tuple(f"{path.name}: {note}" for note in notes)
    return CadFile(assembly, warnings, (path,)), states_units, True


def _is_step(path: Path) -> bool:
    return path.suffix.lower() in (*STEP_ENDINGS, *_PACKED)


def _step_text(path: Path, data: bytes) -> str:
    from ....geometry.step.packing import unpacked

    with error_context(path):
        return decode(unpacked(data, SIZE_LIMIT))


def _in_millimetres(file: CadFile, path: Path) -> CadFile:
    """Adds a warning that the file's unit was assumed, with the size that follows."""
    leaves = list(file.assembly.leaves())
    corners = []
    list(learn(("box", leaf.part) for leaf in leaves if not leaf.part.is_mesh))
    for leaf in leaves:
        shape = leaf.part.geometry
        if isinstance(shape, Mesh) and not len(shape.vertices):
            continue
        box = box_of(shape) if isinstance(shape, Mesh) else answer("box", leaf.part)
        if not isinstance(box, InputError):  # a bad body is named when it is measured
            corners.append(leaf.placement.apply(corners_of(box)))
    if not corners:
        return file
    size = " × ".join(f"{display.length.of(s):.4g}" for s in np.ptp(np.vstack(corners), axis=0))
    warning = (
        f"{path.name}: The file states no unit, so it is taken as millimetres, which makes it "
        f"{size} {display.length}. If that is wrong, give its `units`."
    )
    return replace(file, warnings=(*file.warnings, warning))
