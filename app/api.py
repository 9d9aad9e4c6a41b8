"""The jobs that take any source of geometry: a file, a model or a CadQuery object."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ..geometry.measure import Measurement
from ..inertia.errors import InputError
from ..inertia.frames import Axis, Z
from ..models.model import Model
from . import cad
from .files import write_whole


def measure(
    source: Any,
    *,
    density: float | str | None = None,
    densities: Mapping[str, float | str] | None = None,
    mass: float | None = None,
    units: str | None = None,
    fuse: bool = False,
) -> Measurement:
    """The mass properties of a CAD file, a model, or a CadQuery Workplane, Shape or Assembly.

    A density is in kg/m³, or is the name of a material. `density` is for all bodies, and
    `densities` for those that match a name or a glob pattern. `mass` is a weighed mass in kg.
    `units`, such as "in", is for a file that states none. With `fuse`, material that bodies share
    is counted once. Read the result's `warnings`.
    """
    if isinstance(source, Model):
        source, density, mass = (
            source.assembly("part", source.density_from(density, mass)),
            None,
            None,
        )
    return cad.measure(
        source, density=density, densities=densities, mass=mass, units=units, fuse=fuse
    )


def export_step(
    source: Any,
    path: str | PathLike[str],
    *,
    density: float | str | None = None,
    axis: Axis = Z,
) -> Measurement:
    """Write STEP with the mass properties inside. `source` is what `measure` takes or gives."""
    from ..geometry.step import step_bytes

    if isinstance(source, Measurement) and density is not None:
        raise InputError("a measurement has its densities already")
    measurement = source if isinstance(source, Measurement) else measure(source, density=density)
    inputs = [Path(source)] if isinstance(source, str | PathLike) else []
    write_whole(Path(path), step_bytes(measurement, axis=axis), inputs=inputs)
    return measurement
