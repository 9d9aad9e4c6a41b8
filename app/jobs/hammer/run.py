"""Finding the hammer that a request describes."""

from dataclasses import astuple, dataclass, replace
from pathlib import Path

from ....geometry.measuring.measure import Measurement
from ....inertia.errors import InputError
from ....inertia.frames import Axis
from ....inertia.hammer.plate import TUNINGS, drum_reach
from ....inertia.hammer.swing import Swing
from ....inertia.quantities import display
from ....models.hammer import Hammer
from ....models.hammer_shape import HammerShape, axis_through, plate_shape, solid_shape
from ....models.rotor import Rotor
from ...io.cad.options import CadOptions, DensityOptions
from ...io.files import csv_text, write_whole
from ...io.study.writing import write_part
from ...io.subject import UNNAMED, Subject, resolve
from ..job import job
from .analysis import analyse
from .request import PLATE, HammerRequest
from .result import HammerAnalysis

_DENSITY = tuple(DensityOptions.declared())
_CAD_ONLY = ("pivot", "axis", *(key for key in CadOptions.declared() if key not in _DENSITY))
_NOT_CAD = "goes with a file of CAD; a plate swings on its own hole"
# A hammer that is sized for a drum has this thickness and this hole, unless others are given.
_THICKNESS = 0.005
_HOLE = 0.02
_CSV_HEAD = (
    *("corner", "wear (m)", "mass (kg)", "reduced length (m)", "tuning", "pin share"),
    "pin impulse (N*s per m/s)",
)


@dataclass(frozen=True)
class _FoundHammer:
    name: str
    shape: HammerShape
    subject: Subject
    notes: tuple[str, ...] = ()
    rotor: Rotor | None = None  # on which it hangs


@job(HammerRequest)
def hammer(request: HammerRequest) -> HammerAnalysis:
    """Balance a plate hammer for impact, size one for a drum, or analyse one of any shape.

    `source` is a `Hammer`, a part file, or CAD with the `pivot` that it swings on.

    Example:
        >>> result = gyradius.hammer(length=0.11, width=0.05, thickness=0.005, hole=0.02,
        ...                          impact_offset=0.01, material="steel")
        >>> round(result.reduced_length, 6)
        0.073115
    """
    source = _find_hammer(request)
    if source.rotor:
        request = _on_rotor(request, source.rotor, source.shape)
    result = analyse(source.shape, request, source.notes)
    files = source.subject.files
    written: list[Path] = []
    if request.output and (plate := result.shape.plate):
        density = result.shape.densities[0]
        write_part(request.output, source.name, plate, density, inputs=files)
        written.append(request.output)
    if request.csv and result.wear:
        rows = csv_text([_CSV_HEAD, *map(astuple, result.wear.steps)])
        write_whole(request.csv, rows, inputs=[*files, *written])
        written.append(request.csv)
    return replace(
        result, name=source.name, subject=source.subject, files=files, written=tuple(written)
    )


def _on_rotor(request: HammerRequest, rotor: Rotor, shape: HammerShape) -> HammerRequest:
    """Fill in the pin's radius, the drum's J and the count of hammers from the rotor.

    Whatever the request gives is kept.
    """
    if not request.given("pin_radius", "drum_diameter", "tuning"):
        request = replace(request, pin_radius=rotor.pivot_radius)
    # The drum's own J is that of the whole rotor as drawn, less that of its hammers.
    as_drawn = replace(rotor, hammer_masses=())
    whole = as_drawn.mass_properties(shape.densities[0].value).about()
    hammers = rotor.hammer_count * Swing(shape.properties, rotor.pivot_radius).locked_inertia
    bare = whole - hammers
    return replace(
        request,
        drum_inertia=request.drum_inertia or bare,
        hammers=request.hammers or rotor.hammer_count,
    )


def _find_hammer(request: HammerRequest) -> _FoundHammer:
    """Get the hammer from the request's dimensions, or from its model, study or CAD file."""
    notes: list[str] = []
    if request.source is None:
        request.refuse(["part"], "goes with a file, of a study")
        request.refuse(_CAD_ONLY, _NOT_CAD)
        try:
            request = replace(request, source=_from_dimensions(request, notes))
        except InputError as error:
            if error.key == "impact_offset":  # Name the key that the user gave for it.
                raise InputError(error.cause, key=request.impact_key) from None
            raise
    else:
        request.refuse(PLATE, "does not go with a hammer that is given whole")
    subject = resolve(request, Hammer, Rotor)
    if subject.model is None:
        return _from_cad(subject, request)
    request.refuse(_CAD_ONLY, _NOT_CAD)
    if request.named_densities:
        raise InputError("a plate is one body, so give its density without a name")
    name = "hammer" if subject.name == UNNAMED else subject.name
    if isinstance(model := subject.model, Hammer):
        return _FoundHammer(name, plate_shape(model, subject.density), subject, tuple(notes))
    if isinstance(model, Rotor):
        if subject.study:
            name = f"{name} hammer"
        return _FoundHammer(name, plate_shape(model.hammer, subject.density), subject, (), model)
    with subject.located():
        raise InputError("it is not a hammer or a rotor")


def _from_dimensions(request: HammerRequest, notes: list[str]) -> Hammer:
    """Make the plate from its dimensions, or size one for the drum if it has no length."""
    if request.length is None and request.drum_diameter is not None:
        request.refuse(["pivot_offset"], "goes with `length`")
        return _sized(request, request.drum_diameter, notes)
    length, width, thickness, hole, offset, holes = (getattr(request, key) for key in PLATE)
    if missing := [f"`{key}`" for key in PLATE[:4] if getattr(request, key) is None]:
        sizing = ", or `drum_diameter` to size a hammer, or a file" if length is None else ""
        raise InputError(f"give {', '.join(missing)}{sizing}")
    holes = 2 if holes is None else holes
    if offset is None:
        return Hammer.balanced(length, width, thickness, hole, request.impact, holes)
    return Hammer(length, width, thickness, hole, offset, holes)


def _sized(request: HammerRequest, diameter: float, notes: list[str]) -> Hammer:
    """Size a balanced plate for a drum. Each dimension that is assumed is added to `notes`."""
    tuning = request.tuning or TUNINGS[0]
    thickness = request.thickness
    hole = request.hole
    if thickness is None:
        thickness = _THICKNESS
        shown = display.length.plain(thickness, 3)
        notes.append(f"A thickness of {shown} is assumed. It sets the mass and the forces only.")
    if hole is None:
        # A small hammer gets a smaller hole: a quarter of its reach, or half of its width.
        quarter = drum_reach(diameter, request.impact, tuning) / 4
        largest = min(quarter, (request.width or diameter) / 2)
        hole = min(_HOLE, float(f"{largest:.2g}"))
        notes.append(f"A hole of {display.length.plain(hole, 3)} is assumed; give `hole`.")
    holes = 2 if request.holes is None else request.holes
    return Hammer.for_drum(
        diameter, thickness, hole, request.impact, tuning=tuning, width=request.width, holes=holes
    )


def _from_cad(subject: Subject, request: HammerRequest) -> _FoundHammer:
    """Take the subject's solids as a hammer that swings on the request's `pivot`."""
    request.refuse(("output", "csv"), "is for plate hammers; `gyradius export` writes a CAD file")
    if request.pivot is None:
        raise InputError("give `pivot`: a point on the axis of the hammer's pin")
    pivot = _pivot(request, subject.measurement)
    with subject.located():
        shape = solid_shape(subject.measurement, pivot)
    name = subject.path.stem if subject.path else "hammer"
    return _FoundHammer(subject.name if subject.study else name, shape, subject)


def _pivot(request: HammerRequest, measurement: Measurement) -> Axis:
    """Return the pin's axis, from `pivot` and `axis`, or along the hole that is at `pivot`."""
    point = request.pivot
    along = request.axis
    assert point is not None
    if isinstance(point, Axis):
        request.refuse(["axis"], "`pivot` has its direction already")
        return point
    if not isinstance(along, Axis):
        return axis_through(point, measurement)
    if any(along.point):
        raise InputError("give only a direction here, and the point as `pivot`", key="axis")
    return Axis(point, along.direction)
