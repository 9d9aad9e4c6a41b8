"""The subject of a job: its bodies, materials and axis, and its shaft if it has one.

`resolve` is the one place that tells the kinds of source apart. A job asks the subject for what it
needs. The slow steps run when they are first asked for, and their results are kept, so several
jobs on one subject read and measure it once.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ...geometry.compare.crosscheck import CrossCheck, Decomposition, cross_check
from ...geometry.measuring.axis_choice import ChosenAxis, choose_axis, spinning_axis
from ...geometry.measuring.measurement import Measurement
from ...inertia.errors import InputError, error_context
from ...inertia.frames import Z
from ...inertia.material.materials import Density
from ...inertia.primitives.body import ROUNDING, Body
from ...inertia.quantities.estimate import Estimate
from ...inertia.quantities.formatting import percent
from ..installation import require_own_kernel
from .cad.loading import CadFile
from .cad.options import CAD_ONLY, DensityOptions, ToleranceOptions
from .cad.sources import READING_KEYS, MeasuredSource, as_model, measure_source
from .options import Options
from .progress import shown

if TYPE_CHECKING:  # These are slow to load, and a CAD file does not need them.
    from ...inertia.transmission import ShaftKeys
    from ...models.model import Model
    from .study.part import StudyPart
    from .study.reading import Study

M = TypeVar("M", bound="Model")

# A user's own bodies are typed to about seven figures, so their sum can be no better.
TYPED = 1e-7
UNNAMED = "part"
_MODEL_AXIS = ChosenAxis(Z, "the model's own")


@dataclass(frozen=True, eq=False)
class Subject:
    """One part or assembly, as every job sees it."""

    name: str
    # A CAD file's path, a model, a CadQuery or trimesh object, an Assembly or a Measurement.
    geometry: Any = field(repr=False)
    options: ToleranceOptions = field(default_factory=ToleranceOptions)  # how to measure it
    study: Study | None = field(default=None, repr=False)
    part: StudyPart | None = field(default=None, repr=False)
    bodies: tuple[Body, ...] = field(default=(), repr=False)  # a hand calculation to check
    precision: float = TYPED  # of those bodies, as a share of J
    picked: ChosenAxis | None = None  # an axis that a front end has chosen already
    read: CadFile | None = field(default=None, repr=False)  # its file, if that has been read

    @classmethod
    def of_model(cls, name: str, model: Model, density: Density) -> Subject:
        return cls(name, model, ToleranceOptions(density=density))

    @classmethod
    def of_part(cls, study: Study | None, part: StudyPart) -> Subject:
        """Make the subject of a study's part, with the keys that the study gives it."""
        if part.kept:
            kept = part.kept[0]
            if study is None or study is kept.study:
                return kept
            return kept.as_part(study, part)
        if not part.has_shape:
            cause = "it has no shape; give it a 'model' or a 'file'"
            raise InputError(cause, f"part '{part.name}'", file=study.path if study else None)
        keys = {key: getattr(part.cad, key) for key in part.cad.declared()}
        options = ToleranceOptions(**keys, surface_tolerance=part.keys.surface_tolerance)
        precision = TYPED
        if part.body_list and part.body_list.tolerance:
            precision = part.body_list.tolerance
        subject = cls(
            part.name, part.model or part.file, options, None, part, part.bodies, precision
        )
        return subject.as_part(study, part)

    def as_part(self, study: Study | None, part: StudyPart) -> Subject:
        """Return a copy that is the subject of a study's part. The part keeps it for later jobs."""
        subject = self._measured_alike(name=part.name, study=study, part=part)
        part.kept[:] = [subject]
        return subject

    def about(self, chosen: ChosenAxis) -> Subject:
        """Return the subject with `chosen` as its axis, for every job."""
        return self if chosen is self.picked else self._measured_alike(picked=chosen)

    def _measured_alike(self, **changes: Any) -> Subject:
        """Copy the subject with changes that leave its measurement as it is."""
        changed = replace(self, **changes)
        if "source" in vars(self):  # `cached_property` keeps it there, once it has been measured.
            vars(changed)["source"] = self.source
        return changed

    @property
    def model(self) -> Model | None:
        return as_model(self.geometry)

    @property
    def path(self) -> Path | None:
        """The CAD file, if the geometry comes from one."""
        return self.geometry if isinstance(self.geometry, Path) else None

    @property
    def files(self) -> tuple[Path, ...]:
        """List the files that were read. A CAD file may refer to others, so this measures it."""
        own = () if self.model else self.measurement.inputs
        return tuple(dict.fromkeys([*(self.study.files if self.study else ()), *own]))

    @property
    def notes(self) -> tuple[str, ...]:
        """Warn if the study places the part, since a job on the part alone does not."""
        keys = self.part.keys if self.part else None
        if keys and (any(keys.at) or keys.turn or keys.count > 1):
            placing = "'at', 'turn' and 'count'"
            return (f"These figures are for one {self.name} in its own frame, without {placing}.",)
        return ()

    @contextmanager
    def located(self) -> Iterator[None]:
        """Add the subject's file, and its place in a study, to an InputError raised inside."""
        place: list[object] = [self.path] if self.path else []
        if self.study:
            place = [self.study.path, f"part '{self.name}'"]
        with error_context(*place):
            yield

    def model_of(self, kind: type[M], purpose: str) -> M:
        """Return the model, or refuse a subject that has none. `purpose` ends the message."""
        if isinstance(self.geometry, kind):
            self.refuse_cad_options()
            return self.geometry
        wanted = "a model" if kind.__name__ == "Model" else f'model = "{kind.__name__.lower()}"'
        if self.study:
            raise InputError(f"part '{self.name}' must be {wanted} {purpose}", file=self.study.path)
        raise InputError(f"expected a part file or a {kind.__name__}", key="source")

    def refuse_cad_options(self) -> None:
        """Refuse the options that a job cannot honour when it works on a model's dimensions."""
        if self.options.named_densities:
            raise InputError("a model takes one density, without a name", key="density")
        keys = [key for key in CAD_ONLY if key != "axis" or self.options.axis not in (Z, "auto")]
        self.options.refuse(keys, "is for CAD files; a model is taken whole, and turns about Z")

    @cached_property
    def density(self) -> Density:
        """The material of a model: the one given, or the density that gives its weighed mass."""
        assert self.model is not None
        density = self.model.density_from(self.options.common_density, self.options.mass)
        if self.part and self.options.mass is not None:
            return self.part.keys.with_strength(density)
        return density

    @cached_property
    def source(self) -> MeasuredSource:
        """Read and measure the geometry."""
        require_own_kernel()
        if not self.study:  # A CAD file names itself in its errors.
            return measure_source(self.geometry, self.options, self.name, self.read)
        with self.located():
            return measure_source(self.geometry, self.options, self.name, self.read)

    @property
    def measurement(self) -> Measurement:
        return self.source.measurement

    @cached_property
    def axis(self) -> ChosenAxis:
        """The axis that J is given about: the one that was asked for, or else Z."""
        return self._known_axis() or choose_axis(self.options.axis, self.measurement)

    @cached_property
    def own_axis(self) -> ChosenAxis:
        """The axis to spin it about: the one that was asked for, or else the part's own."""
        return self._known_axis() or spinning_axis(self.options.axis, self.measurement)

    def _known_axis(self) -> ChosenAxis | None:
        """Return the axis that needs no search: a model's Z, or one that is picked already."""
        if self.model and self.options.axis in (None, "auto", Z):
            # The JSON names a part's own axis only if none was given.
            return _MODEL_AXIS if self.options.axis else replace(_MODEL_AXIS, own=Z)
        return self.picked

    @cached_property
    def toleranced(self) -> Estimate | None:
        """J of a study's model with the ± of its dimensions, which its solid does not know."""
        if not (self.part and self.model and self.axis.axis == Z):
            return None
        if self.options.given("only", "without", "densities"):
            return None
        from ...models.mounted import own_inertia

        given = {key: getattr(self.options, key) for key in ("mass", "surface_tolerance")}
        mounted = replace(self.part.mounted, density=self.density, **given)
        return own_inertia(mounted, cross_check(self.name, self.measurement, Z))

    @cached_property
    def cross_check(self) -> CrossCheck:
        """Compare the closed forms, the exact surfaces and the mesh."""
        measurement = self.measurement
        chosen = self.axis
        warnings = list(chosen.warnings)
        if self.bodies and self.precision > TYPED:
            share = percent(self.precision, 1)
            warnings.append(
                f"The bodies are held only to the study's 'bodies_tolerance' of {share}."
            )
        with shown("Comparing the methods"):
            bodies = self._decomposition()
            check = cross_check(self.name, measurement, chosen.axis, bodies, warnings)
        own = None if self.model else chosen.own  # A model's axis is known, and is not sought.
        return replace(check, own_axis=own, toleranced=self.toleranced)

    def _decomposition(self) -> Decomposition | None:
        """Give the user's own bodies if there are any, or else the model's."""
        if self.model and self.bodies:
            return Decomposition(self.bodies, self.density.value, self.precision)
        if self.model:
            return Decomposition(self.model.bodies(), self.density.value, ROUNDING)
        if not self.bodies:
            return None
        densities = {body.density.value for body in self.measurement.bodies}
        if len(densities) > 1 and any(body.density is None for body in self.bodies):
            raise InputError("the solids differ in density, so each of the bodies needs its own")
        return Decomposition(self.bodies, max(densities), self.precision)

    @property
    def shaft(self) -> ShaftKeys | None:
        """The study's shaft that the part is on."""
        if not (self.study and self.part):
            return None
        name = self.study.shaft_of(self.part)
        return next((shaft for shaft in self.study.shafts if shaft.name == name), None)

    def speed(self, given: float | None = None) -> float | None:
        """Return the speed that is `given`, or else that of the part's shaft, in rad/s."""
        if given or not (self.study and self.shaft):
            return given
        from ...inertia.transmission import shaft_speeds

        with error_context(self.study.path):
            try:
                speeds, absolute = shaft_speeds(self.study.shafts, self.shaft.name)
            except InputError:
                if self.shaft.speed is None:
                    raise
                return self.shaft.speed  # The fault is in another shaft, which is not needed.
        return speeds[self.shaft.name].value if absolute else None

    def required_speed(self, given: float | None = None) -> float:
        if speed := self.speed(given):
            return float(speed)
        advice = ", or give its [[shaft]] a 'speed'" if self.study else ""
        raise InputError(f'must be given, such as "3000 rpm"{advice}', key="speed")

    def with_options(self, given: Options) -> Subject:
        """Return the subject with the options that a request sets in place of its own."""
        changes = _changes(self.options, given)
        if not changes:
            return self
        options = replace(self.options, **changes)
        picked = None if "axis" in changes else self.picked
        if list(changes) == ["axis"]:
            return self._measured_alike(options=options, picked=picked)
        read = self.source.file_as_read if "source" in vars(self) else self.read
        if changes.keys() & set(READING_KEYS):
            read = None
        return replace(self, options=options, picked=picked, read=read)


def _changes(own: ToleranceOptions, given: Options) -> dict[str, Any]:
    """List the options that are `given` and differ from a subject's `own`."""
    shared = [key for key in own.declared() if key in given.declared()]
    plain = [key for key in shared if key not in DensityOptions.declared()]
    changes = {key: getattr(given, key) for key in given.given(*plain)}
    changes = {key: value for key, value in changes.items() if value != getattr(own, key)}
    if isinstance(given, DensityOptions) and given.given(*DensityOptions.declared()):
        whole = given if given.common_density or given.mass is not None else own
        named = {**own.named_densities, **given.named_densities}
        changes |= {"density": whole.common_density, "material": (), "mass": whole.mass}
        changes["densities"] = named or None
    return changes


def resolve(request: Options, *preferred: type[Model]) -> Subject:
    """Turn the `source` of a request into its subject. The request's options take precedence.

    In a study, the subject is the part that the request names. If it names none, it is the only
    part with one of the `preferred` models, or else the only part that has a shape.
    """
    source = vars(request)["source"]
    name = getattr(request, "part", None)
    if study := study_in(source):
        subject = Subject.of_part(study, _part_in(study, name, preferred))
    elif as_model(source):
        subject = Subject(name or getattr(request, "name", None) or UNNAMED, source)
    else:
        subject = _subject_of(source)
        if name not in (None, subject.name):
            raise InputError("only a study file has parts to choose from", key="part")
    return subject.with_options(request)


def study_in(source: object) -> Study | None:
    """Return the whole study that a source stands for, or None if it is a single part."""
    if isinstance(source, Path) and source.suffix.lower() == ".toml":
        from .study.reading import read_study

        return read_study(source)
    if isinstance(source, Path | Subject):
        return None
    from .study.reading import Study

    study = getattr(source, "study", source)  # A result of `check` or `review` holds its study.
    return study if isinstance(study, Study) else None


def _subject_of(source: object) -> Subject:
    """Make the subject of a source that is neither a study nor a model."""
    if isinstance(source, Subject):
        return source
    if isinstance(source, Path):
        return Subject(source.name, source)
    if isinstance(source, Measurement):
        return Subject(source.assembly.name, source)
    is_result = hasattr(source, "judgements")
    if not is_result:
        return Subject(UNNAMED, source)
    if earlier := getattr(source, "subject", None):
        return earlier
    cause = f"this {type(source).__name__} holds no part; give a CAD file, a model or a study"
    raise InputError(cause, key="source")


def _part_in(study: Study, name: str | None, preferred: tuple[type[Model], ...]) -> StudyPart:
    if name is not None:
        return study.part(name)
    shaped = tuple(part for part in study.parts if part.has_shape)
    if not shaped:
        raise InputError("no part has a 'model' or a 'file'", file=study.path)
    return replace(study, parts=shaped).part(None, *preferred)
