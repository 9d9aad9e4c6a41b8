"""Any source of geometry, measured: a file, a model or a CadQuery object."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ....geometry.assembly import Assembly
from ....geometry.measuring.axis.finding import quick_axis
from ....geometry.measuring.densities import with_densities
from ....geometry.measuring.measure import Measurement, measure
from ....geometry.measuring.slivers import UnmeasurableError
from ....geometry.mesh.reading import is_trimesh, read_trimesh
from ....geometry.names import listed, wanted_among
from ....geometry.occ import isolation
from ....inertia.errors import InputError, error_context
from ....inertia.frames import Axis, Z
from ....inertia.quantities import display
from ..progress import WANTED, StatusLine, shown
from .loading import CadFile, read_cad
from .options import AxisOptions, CadOptions, ToleranceOptions

if TYPE_CHECKING:
    from ....models.model import Model

READING_KEYS = ("units", "sew_tolerance")  # the options that change what is read from a file


@dataclass(frozen=True, eq=False)
class MeasuredSource:
    measurement: Measurement  # with the file's warnings too
    file: CadFile | None = None  # without what it has stored, if that is of other bodies
    file_as_read: CadFile | None = None


def measure_source(
    source: Any, options: ToleranceOptions, name: str, read: CadFile | None = None
) -> MeasuredSource:
    """Give the bodies their densities and measure them. `read` spares reading a file again."""
    if isinstance(source, Path):
        found = _from_file(source, options, read)
    elif is_trimesh(source):
        found = MeasuredSource(_from_trimesh(source, options, name))
    else:
        options.refuse(READING_KEYS, "is for files; an object from Python is in millimetres")
        found = MeasuredSource(_from_python(source, options, name))
    if options.surface_tolerance:
        measurement = replace(found.measurement, surface_tolerance=options.surface_tolerance)
        return replace(found, measurement=measurement)
    return found


def as_model(source: object) -> "Model | None":
    """Return the source if it is a model. The models are not loaded for a file."""
    if isinstance(source, Path):
        return None
    from ....models.model import Model

    return source if isinstance(source, Model) else None


def _from_python(source: Any, options: CadOptions, name: str) -> Measurement:
    """Measures a model, a CadQuery object or an assembly, or an earlier measurement again."""
    if isinstance(source, Measurement):
        if not options.given(*CadOptions.declared()):
            return source
        # Each part's integrals are remembered, so measuring again costs little.
        again = _measured(_chosen(source.assembly, options), options)
        return replace(again, inputs=source.inputs, left_out=(*source.left_out, *again.left_out))
    if as_model(source):  # It may have parts of another density.
        whole = source.assembly(name, source.density_from(options.common_density, options.mass))
        if options.mass is not None:
            options.refuse(["only", "without"], "a model's weighed `mass` is that of all of it")
        rest = CadOptions(
            densities=options.named_densities, only=options.only, without=options.without
        )
        dense = _chosen(whole, rest)
    elif isinstance(source, Assembly):
        dense = _chosen(source, options)
    else:
        from ....geometry.occ.kernel import assembly_of

        dense = _chosen(assembly_of(source), options)
    with shown("Measuring") as status:
        return _measured(dense, options, status)


def _from_trimesh(source: object, options: CadOptions, name: str) -> Measurement:
    options.refuse(["sew_tolerance"], "is for surfaces in STEP, IGES or BREP")
    found = read_trimesh(source, options.units, name)
    with shown("Measuring") as status:
        result = _measured(_chosen(found.assembly(name), options), options, status)
    return replace(result, warnings=(*found.warnings, *result.warnings))


def _from_file(path: Path, options: CadOptions, read: CadFile | None) -> MeasuredSource:
    """Measures a file, and compares the result with any figures that the file has stored."""
    # Only the command line wants progress shown. It owns its process, so forking is safe.
    if WANTED.get() and read is None:
        isolation.allow_forking()
    with shown() as status:
        file = read = read or read_cad(path, options.units, status, options.sew_tolerance)
        with error_context(path):
            try:
                dense = _chosen(file.assembly, options)
            except InputError as error:
                reasons = file.unused_densities[:1]
                raise InputError(". ".join([error.cause, *reasons]), *error.context) from None
            result = _measured(dense, options, status)
    if dense.unwanted:  # what the file has stored is of the whole
        file = replace(file, stored=None)
    elif slivers := set(result.left_out):
        leaves = file.assembly.named_leaves()
        sound = (None if leaf.name in slivers else leaf.part for leaf in leaves)
        file = replace(file, assembly=file.assembly.with_parts(sound))
    check = file.stored_check
    warnings = (*file.warnings, *result.warnings)
    if result.self_intersecting:  # what is known to be wrong comes before any doubt
        warnings = (*result.warnings, *file.warnings)
    if check:
        warnings += tuple(check.warnings)
    return MeasuredSource(replace(result, warnings=warnings, inputs=file.inputs), file, read)


@dataclass(frozen=True)
class _Chosen:
    """The bodies that are wanted, with their densities. Names are as in the whole."""

    assembly: Assembly
    names: list[str]
    unwanted: list[str]


def _chosen(whole: Assembly, options: CadOptions) -> _Chosen:
    """Selects the bodies that the options ask for, and gives them their densities."""
    whole.check_size()
    leaves = whole.named_leaves()
    wanted = wanted_among(leaves, options.only, options.without)
    given = options.common_density, options.named_densities, options.mass
    names = [leaf.name for leaf, keep in zip(leaves, wanted, strict=True) if keep]
    unwanted = [leaf.name for leaf, keep in zip(leaves, wanted, strict=True) if not keep]
    return _Chosen(with_densities(whole, *given, wanted), names, unwanted)


def _measured(
    chosen: _Chosen, options: CadOptions, status: StatusLine | None = None
) -> Measurement:
    """Measures the chosen bodies. If some cannot be, the error says how to leave them out."""

    def preview(first: Measurement) -> None:
        if status and isinstance(options, AxisOptions) and "brep" in first.methods:
            status.say(_first_figures(replace(first, weighed=options.mass), options))

    try:
        result = measure(
            chosen.assembly,
            names=chosen.names,
            fuse=options.fuse,
            overlap_check=not options.no_overlap_check,
            allow_overlap=options.allow_overlap or 0.0,
            progress=status,
            preview=preview if status and status.is_watched else None,
        )
    except UnmeasurableError as error:
        if not error.names:
            raise
        advice = " ".join(f"`without` '{name}'" for name in error.names[:20])
        raise InputError(f"{error.cause}. To measure the rest, give {advice}") from None
    return replace(result, left_out=(*chosen.unwanted, *result.left_out), weighed=options.mass)


def _first_figures(first: Measurement, options: AxisOptions) -> str:
    """Returns the line that shows the mass and J while the checks are still running."""
    # The part's own axis is not sought here, since the checks would have to wait for it.
    axis = options.axis if isinstance(options.axis, Axis) else quick_axis(first) or Z
    inertia = f"{display.inertia(first.about(axis), 3)} about {display.axis_text(axis)}"
    mass = display.mass(first.properties.mass, 3)
    return f"Not yet checked: mass {mass}, J = {inertia}."


def why_no_step(measurement: Measurement, axis: Axis = Z) -> str | None:
    """Returns the reason why STEP must not be written, or None.

    No front end writes a STEP file whose inertia is known to be wrong.
    """
    if names := measurement.self_intersecting:
        return f"the faces of {listed(names)} pass through each other, so its inertia is wrong"
    if not measurement.overlaps_allowed(axis):
        return (
            "its bodies overlap, so the inertia in it would be wrong; `fuse` counts them once, "
            "and `allow_overlap` accepts them"
        )
    return None
