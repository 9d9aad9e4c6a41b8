"""A selection written as a study file, with its solids, meshes and logs in a folder beside it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...geometry.assembly import MM
from ...geometry.compare.crosscheck import CrossCheck
from ...geometry.measuring.measure import MeasuredBody, measure
from ...geometry.step import step_bytes
from ...inertia.errors import InputError
from ...inertia.material.materials import Density
from ..io.files import file_stem, read_bytes
from ..io.study.bodies import WIDEST_TOLERANCE
from ..io.study.keys import MOST_BODIES, MOST_PARTS
from ..io.study.writing import axis_key, body_table, material_table, quantity_text, toml_text
from ..jobs.decompose.result import EXACT
from .entered import Entered, entered_for
from .selected import Selected
from .studies import is_as_modelled, model_tables, study_keys

_LARGEST_LOG = 2_000_000_000  # bytes


def files_of(
    path: Path, selected: Selected, tabs: Mapping[str, Any] | None
) -> tuple[dict[Path, bytes | str], list[str]]:
    """Return the study and the files that it names, by path, and warnings of what it leaves out.

    `tabs` is what was entered in the panel; see `entered_for`.
    """
    part = selected.cross_check()
    readings = selected.readings
    folder = f"{file_stem(path.stem)}-files"
    files: dict[str, bytes | str] = {}
    warnings: list[str] = []
    if is_as_modelled(selected.selection, part):
        parts = model_tables(selected.selection)
    else:
        parts = _file_tables(part, folder, files, warnings)
    if len(parts) > MOST_PARTS:
        raise InputError(f"{len(parts)} parts are over a study's limit of {MOST_PARTS}")
    names = {}
    for key, log in (readings or {}).get("logs", {}).items():
        names[key] = f"{folder}/{key}{Path(log).suffix}"
        files[names[key]] = read_bytes(Path(log), _LARGEST_LOG)
    entered = entered_for(parts, selected, tabs) if tabs else Entered()
    warnings += entered.warnings
    parts = [{**table, **entered.part} for table in parts]
    files[path.name] = toml_text(study_keys(part.name, parts, readings, names, entered.machine))
    return {path.parent / name: content for name, content in files.items()}, warnings


def _file_tables(
    part: CrossCheck, folder: str, files: dict[str, bytes | str], warnings: list[str]
) -> list[dict[str, Any]]:
    """Add the solids to `files` as one STEP file, and each mesh apart. Return their tables."""
    measurement = part.measurement
    tables = []
    meshes = [body for body in measurement.bodies if body.part.is_mesh]
    solids = [body for body in measurement.bodies if not body.part.is_mesh]
    if solids:
        if meshes:
            kept = (None if body in meshes else body.part for body in measurement.bodies)
            measurement = measure(measurement.assembly.with_parts(kept))
        file = f"{folder}/{file_stem(part.name)}.step"
        files[file] = step_bytes(measurement, axis=part.axis)
        tables.append({"name": part.name, "file": file, **_material_keys(solids)})
    for count, body in enumerate(meshes, 1):
        file = f"{folder}/mesh-{count}.obj"
        files[file] = _obj_text(body)
        name = part.name if len(part.measurement.bodies) == 1 else f"{body.name} (mesh)"
        tables.append(
            {"name": name, "file": file, "units": "mm", "density": _density_text(body.density)}
        )
    if found := part.decomposition:
        mirrored = any(body.placement.mirrors for body in found.bodies)
        if mirrored or len(tables) > 1 or len(found.bodies) > MOST_BODIES:
            warnings.append("A study file cannot hold this decomposition, so it is left out.")
        else:
            mixed = len({body.density.value for body in part.measurement.bodies}) > 1
            default_density = found.density if mixed else None
            bodies = (
                replace(body, density=body.density or default_density) for body in found.bodies
            )
            tables[0]["bodies"] = [body_table(body) for body in bodies]
            # Some bodies only approximate the shape.
            if EXACT < found.precision <= WIDEST_TOLERANCE:
                tables[0]["bodies_tolerance"] = f"{100 * found.precision:.1g} %"
    return [{**table, "axis": axis_key(part.axis.point, part.axis.direction)} for table in tables]


def _material_keys(bodies: list[MeasuredBody]) -> dict[str, Any]:
    """Give the keys that add what STEP does not hold: each density's ±, and a common strength."""
    tables = [material_table(body.density) for body in bodies]
    if all(table == tables[0] for table in tables):
        return tables[0]
    if len({_density_text(body.density) for body in bodies}) == 1:
        return {"density": _density_text(bodies[0].density)}
    texts = {body.part.name: _density_text(body.density) for body in bodies}
    uncertain = {name: text for name, text in texts.items() if "±" in text}
    return {"densities": uncertain} if uncertain else {}


def _density_text(density: Density) -> str:
    return quantity_text(density.value, "kg/m^3")


def _obj_text(body: MeasuredBody) -> str:
    """Write a mesh as OBJ. That keeps every digit, where STL would round the placed vertices."""
    mesh = body.part.shape
    faces = mesh.faces[:, ::-1] if body.placement.mirrors else mesh.faces
    vertices = (body.placement.apply(mesh.vertices) / MM).tolist()
    lines = [f"v {x!r} {y!r} {z!r}\n" for x, y, z in vertices]
    return "".join(lines + [f"f {a} {b} {c}\n" for a, b, c in (faces + 1).tolist()])
