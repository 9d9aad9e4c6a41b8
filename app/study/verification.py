"""Cross-checking the parts of a study, a CAD file, a model or a CadQuery object."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ...geometry.crosscheck import CrossCheck, Decomposition, cross_check
from ...geometry.measure import Measurement, measure
from ...inertia.errors import InputError, located
from ...inertia.frames import Axis, Z
from ...inertia.materials import Density
from ...inertia.primitives.body import ROUNDING, Body
from ...inertia.units import MASS
from ...models.model import Model
from .. import cad
from ..cad.jobs import Options
from ..progress import shown
from .part import StudyPart
from .reading import Study, read_study

# A user's own bodies are typed to about seven figures, so their sum can be no better.
TYPED = 1e-7


@dataclass(frozen=True)
class VerifiedPart:
    check: CrossCheck
    inputs: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Verification:
    """Cross-checks by the name of the part."""

    name: str
    parts: dict[str, CrossCheck]
    inputs: tuple[Path, ...] = ()

    @property
    def agree(self) -> bool:
        return all(part.agree for part in self.parts.values())

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(w for part in self.parts.values() for w in part.warnings))

    def to_json(self) -> dict[str, Any]:
        parts = {name: part.to_json() for name, part in self.parts.items()}
        return {"parts": parts, "warnings": self.warnings}


def verify(
    source: Any,
    *,
    density: float | str | Density | None = None,
    bodies: Sequence[Body] = (),
    axis: Axis = Z,
    name: str = "part",
) -> Verification:
    """Cross-check a study file, a CAD file, a model or any CadQuery object.

    `density` is in kg/m³ or a material's name. `bodies` are your own decomposition, in metres.
    """
    inputs: tuple[Path, ...] = ()
    if isinstance(source, str | PathLike):
        path = Path(source)
        if is_study(path):
            if density is not None or bodies or axis != Z:
                raise InputError(f"{path}: a study gives its own densities, bodies and axes")
            return verify_study(read_study(path))
        name, inputs = path.stem, (path,)
    if isinstance(source, Model):
        check = verify_model(name, source, source.density_from(density, None), bodies, axis)
    else:
        measurement = cad.measure(source, density=density)
        check = cross_check(name, measurement, axis, _typed(bodies, measurement))
    return Verification(name, {name: check}, inputs)


def verify_path(path: Path, options: Options) -> Verification:
    """A study, or a CAD file with the options of the command line."""
    if is_study(path):
        for name, value in vars(options).items():
            if value:
                raise InputError(f"--{name}: a study gives this for each part; set it in {path}")
        return verify_study(read_study(path))
    density, densities = cad.parse_densities(options.density, options.material)
    with located("--mass"):
        mass = None if options.mass is None else MASS.parse(options.mass)
    loaded = cad.load_cad(
        path, density=density, densities=densities, mass=mass, units=options.units
    )
    with located(path):
        check = verify_file(path.stem, loaded, axis=options.axis, fuse=options.fuse)
    return Verification(path.name, {path.stem: check}, tuple(loaded.inputs))


def is_study(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def verify_study(study: Study) -> Verification:
    verification = verify_parts(study)
    if not verification.parts:
        raise InputError(f"{study.path}: no part has a 'model' or a 'file' to verify")
    return verification


def verify_parts(study: Study) -> Verification:
    """Every part that has a shape."""
    parts, inputs = {}, study.files
    for part in study.parts:
        if part.has_shape:
            with located(f"{study.path}: part '{part.name}'"):
                verified = verify_part(part)
            parts[part.name] = verified.check
            inputs += verified.inputs
    return Verification(study.name, parts, tuple(dict.fromkeys(inputs)))


def verify_part(part: StudyPart) -> VerifiedPart:
    if part.model:
        return VerifiedPart(verify_model(part.name, part.model, part.model_density(), part.bodies))
    assert part.file is not None
    keys = part.keys
    loaded = cad.load_cad(
        part.file,
        density=keys.given_density(),
        densities=_densities(keys.densities),
        mass=keys.mass,
        units=keys.units,
    )
    check = verify_file(part.name, loaded, axis=keys.axis, fuse=keys.fuse, bodies=part.bodies)
    return VerifiedPart(check, tuple(loaded.inputs))


def verify_model(
    name: str, model: Model, density: Density, bodies: Sequence[Body] = (), axis: Axis = Z
) -> CrossCheck:
    """The user's `bodies`, if there are any, take the place of the model's own."""
    own = tuple(bodies) or model.bodies()
    decomposition = Decomposition(own, density.value, TYPED if bodies else ROUNDING)
    with shown() as progress:
        measurement = measure(model.assembly(name, density), progress=progress)
    return cross_check(name, measurement, axis, decomposition)


def verify_file(
    name: str, loaded: cad.CadFile, *, axis: str | None, fuse: bool, bodies: Sequence[Body] = ()
) -> CrossCheck:
    with shown() as progress:
        measurement = measure(loaded.assembly, fuse=fuse, progress=progress)
    with located("axis"):
        chosen = cad.choose_axis(axis, measurement)
    stored = loaded.check_stored()
    warnings = [*loaded.warnings, *(stored.warnings if stored else ()), *chosen.warnings]
    return cross_check(name, measurement, chosen.axis, _typed(bodies, measurement), warnings)


def _typed(bodies: Sequence[Body], measurement: Measurement) -> Decomposition | None:
    if not bodies:
        return None
    densities = {body.density.value for body in measurement.bodies}
    if len(densities) > 1 and any(body.density is None for body in bodies):
        raise InputError("the solids differ in density, so each of the bodies needs its own")
    return Decomposition(tuple(bodies), max(densities), TYPED)


def _densities(table: Mapping[str, str | float]) -> dict[str, Density]:
    densities = {}
    for pattern, given in table.items():
        with located(f"densities: {pattern}"):
            densities[pattern] = Density.of(given)
    return densities
