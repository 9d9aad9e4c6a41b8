"""Finding the axis and the bodies of a part, and writing what was asked for."""

from dataclasses import replace

from ....geometry.measuring.axis_choice import ChosenAxis, choose_axis
from ....geometry.mesh.reading import SUFFIXES as MESH_SUFFIXES
from ....inertia.errors import InputError
from ....inertia.frames import Axis
from ....inertia.quantities.formatting import percent
from ...io.files import write_whole
from ...io.progress import shown
from ...io.study.keys import MOST_BODIES
from ...io.subject import Subject, resolve
from ..job import job
from .request import DecomposeRequest
from .result import Decomposed
from .spreadsheet import workbook
from .study import study_text

_SAME_LINE = 1e-5  # m, between two axes over a length of one metre
_UNBALANCED = (
    "The axis that was found is well away from the centre of mass, as a hammer's pivot is. "
    "If the part turns about another, give `axis`."
)


@job(DecomposeRequest)
def decompose(request: DecomposeRequest) -> Decomposed:
    """A STEP or BREP file, or a CadQuery object, written as added and removed primitives.

    Example:
        >>> import cadquery
        >>> disc = cadquery.Workplane().circle(100).circle(15).extrude(20)
        >>> found = gyradius.decompose(disc, density=7850)
        >>> [line["name"] for line in found.to_json()["bodies"]], round(found.inertia, 5)
        (['disc', 'bore'], 0.02465)
    """
    from ....geometry.decompose import whole

    subject = resolve(request)
    if subject.path is None:
        request.refuse(["output"], "a study names its part's file, so export the part first")
    elif subject.path.suffix.lower() in MESH_SUFFIXES:
        raise InputError(whole.MESH_REFUSAL, file=subject.path)
    measurement = subject.measurement
    chosen = _settled_axis(subject)
    is_found = not (subject.model or subject.picked or isinstance(subject.options.axis, Axis))
    with subject.located(), shown() as progress:
        listing = None
        if chosen is None or (is_found and len(measurement.bodies) == 1):
            # A solid's own frame keeps its dimensions round, so it is used if it is on the axis.
            listing = whole.decompose(measurement, None, progress)
        if chosen and not (listing and _same_line(listing.axis, chosen.axis)):
            listing = whole.decompose(measurement, chosen.axis, progress)
    assert listing
    off_centre = () if subject.model else choose_axis(listing.axis, measurement).warnings
    if off_centre and is_found:
        off_centre = (_UNBALANCED,)
    result = Decomposed(
        name=subject.name,
        subject=subject,
        measurement=measurement,
        listing=listing,
        how=chosen.how if chosen else listing.how,
        warnings=(*measurement.warnings, *off_centre, *subject.notes),
        files=subject.files,
    )
    return _write_outputs(result, request)


def _settled_axis(subject: Subject) -> ChosenAxis | None:
    """Return the part's own axis, or None if it is not clear, as for a hammer with two holes."""
    try:
        chosen = subject.own_axis
    except InputError:
        return None
    return None if chosen.assumed else chosen


def _same_line(first: Axis, second: Axis) -> bool:
    ahead = [p + d for p, d in zip(second.point, second.direction, strict=True)]
    return max(first.distance_to(second.point), first.distance_to(ahead)) < _SAME_LINE


def _write_outputs(result: Decomposed, request: DecomposeRequest) -> Decomposed:
    """Write the study and the spreadsheet that were asked for."""
    outputs = [path for path in (request.output, request.spreadsheet) if path]
    if outputs and result.precision >= 1:
        note = (
            f"Nothing was written, since the bodies leave {percent(result.unexplained)} of J out."
        )
        return replace(result, warnings=(*result.warnings, note))
    if request.output and len(result.listing.patterns) > MOST_BODIES:
        cause = f"a study takes at most {MOST_BODIES:,} lines; choose fewer parts with `only`"
        raise InputError(cause, key="output")
    if request.output:
        write_whole(request.output, study_text(result, request.output), inputs=result.files)
    if request.spreadsheet:
        write_whole(request.spreadsheet, workbook(result), inputs=result.files)
    return replace(result, written=tuple(outputs))
