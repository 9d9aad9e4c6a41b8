"""Models and bodies written as the study keys that read back to them."""

import dataclasses
import json
import math
import os
import typing
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import tomli_w

from ....geometry.assembly import MM, WEIGHED
from ....inertia.errors import InputError
from ....inertia.frames import Axis, Placement, vector
from ....inertia.material.materials import MATERIALS, Density
from ....inertia.primitives.body import Body
from ....inertia.quantities.estimate import Toleranced
from ....inertia.quantities.units import DENSITY, LENGTH, Kind, kind_in
from ....models.catalogue import MODELS
from ....models.model import Model
from ..cad.options import DensityOptions, ToleranceOptions
from ..files import write_whole
from ..schema import FORMAT

if TYPE_CHECKING:
    from ....geometry.measuring.measurement import Measurement


def write_part(
    path: Path, name: str, model: Model, density: Density, *, inputs: Iterable[Path]
) -> None:
    """Write a model as a part file (.toml), or as STEP with its inertia (.step, .stp)."""
    suffix = path.suffix.lower()
    if suffix == ".toml":
        write_whole(path, toml_text({"part": [part_table(name, model, density)]}), inputs=inputs)
    elif suffix in (".step", ".stp"):
        from ....geometry.measuring.measure import measure
        from ....geometry.step import step_bytes

        write_whole(path, step_bytes(measure(model.assembly(name, density))), inputs=inputs)
    else:
        raise InputError("name the output .toml for a part file or .step for a solid", file=path)


def toml_text(keys: Mapping[str, Any]) -> str:
    note = "# Bare lengths are in millimetres, and bare angles in degrees.\n"
    return note + tomli_w.dumps({"format": FORMAT, **keys})


def part_table(name: str, model: Model, density: Density) -> dict[str, Any]:
    kind = next(key for key, each in MODELS.items() if type(model) is each)
    return {"name": name, "model": kind, **material_table(density), **_table(model)}


def material_table(density: Density) -> dict[str, float | str]:
    """Write a material as the keys of a part."""
    listed = MATERIALS.get(density.material)
    table: dict[str, float | str] = {}
    if listed and listed.density == density.value:
        table["material"] = density.material
    else:
        table["density"] = _quantity(density.value, DENSITY, with_unit=True)
        if listed:
            table["grade"] = density.material
    for key, strength in (("yield", density.yield_strength), ("tensile", density.tensile_strength)):
        if strength:
            table[key] = f"{strength / 1e6:.14g} MPa"
    return table


def file_table(
    file: Path, options: ToleranceOptions, measurement: "Measurement", folder: Path
) -> dict[str, Any]:
    """Write a CAD file and the options that it was measured with, for a study in `folder`."""
    keys: dict[str, Any] = {"name": file.stem, "file": _relative(file, folder)}
    found = {body.density.value: body.density for body in measurement.bodies}
    common = options.common_density
    if common is None and len(found) == 1 and not options.named_densities:
        common = next(iter(found.values()))  # With this, `sweep` need not open the file.
    if options.mass is not None:
        keys["mass"] = quantity_text(options.mass, "kg")
    elif common and common.source != WEIGHED:
        keys |= material_table(common)
    if named := options.named_densities:
        keys["densities"] = {pattern: _density_text(each) for pattern, each in named.items()}
    declared = options.declared()
    written = (*DensityOptions.declared(), "axis")
    for key in options.given(*(key for key in declared if key not in written)):
        value = getattr(options, key)
        read = declared[key].read
        keys[key] = quantity_text(value, read.si) if isinstance(read, Kind) else value
    return keys


def _density_text(density: Density) -> float | str:
    """Write a density as its material's name, or else as a value with its unit."""
    table = material_table(density)
    return table.get("material") or table["density"]


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # It is on another drive.
        return path.resolve().as_posix()


def inline(value: Any) -> str:
    """Write a value as TOML on one line."""
    if isinstance(value, Mapping):
        pairs = (
            (key if key.isascii() and key.isidentifier() else inline(key), each)
            for key, each in value.items()
        )
        return "{ " + ", ".join(f"{key} = {inline(each)}" for key, each in pairs) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def body_table(body: Body) -> dict[str, Any]:
    """Write one body as the keys of an entry of `bodies`."""
    table = {"name": body.name, "shape": type(body.shape).__name__.lower(), **_table(body.shape)}
    table["at"] = _value(tuple(body.at), LENGTH)
    if body.placement.mirrors:
        raise InputError(f"body '{body.name}' is mirrored, which a study file cannot say")
    direction = vector(body.rotation[:, 2])
    if direction != (0, 0, 1):
        table["axis"] = list(direction)
    spin = Placement.along(Axis(direction=direction)).rotation.T @ body.rotation
    if turn := round(math.degrees(math.atan2(spin[1, 0], spin[0, 0])), 12):
        table["turn"] = turn
    if body.density is not None:
        table["density"] = _quantity(body.density, DENSITY, with_unit=True)
    if body.remove:
        table["remove"] = True
    return table


def _table(group: Any) -> dict[str, Any]:
    """Write the fields of a dataclass as keys, each in the unit that a file takes."""
    hints = typing.get_type_hints(type(group), include_extras=True)
    values = {field.name: getattr(group, field.name) for field in dataclasses.fields(group)}
    return {k: _value(v, kind_in(hints[k])) for k, v in values.items() if v is not None}


def _value(value: Any, kind: Kind | None) -> Any:
    """Convert a field's value, which may be a dataclass or a list, to what a file holds."""
    if dataclasses.is_dataclass(value):
        return _table(value)
    if isinstance(value, tuple | list):
        return [_value(each, kind) for each in value]
    if kind is None or isinstance(value, str):
        return value
    return _quantity(value, kind, with_unit=kind.bare in (None, 1.0) and bool(kind.si))


def _quantity(value: float, kind: Kind, *, with_unit: bool) -> float | str:
    """Write an SI value for a file, to fourteen figures, which hides the noise of converting."""
    if with_unit:
        return quantity_text(value, kind.si)
    scale = kind.bare or 1.0
    if isinstance(value, Toleranced):
        return quantity_text(Toleranced(value / scale, value.u / scale), "")
    return float(f"{value / scale:.14g}")


def quantity_text(value: float, unit: str) -> str:
    """Write a value with its ±, if it has one, and the name of its unit."""
    spread = f" ± {value.u:.14g}" if isinstance(value, Toleranced) else ""
    return f"{value:.14g}{spread} {unit}".rstrip()


def axis_key(point: Iterable[float], direction: Iterable[float]) -> str:
    """Write an axis as a study's `axis` takes it: the point in mm, a colon, and the direction."""
    groups = ([along / MM for along in point], direction)
    return ":".join(",".join(f"{round(x, 14) + 0.0:.15g}" for x in group) for group in groups)
