"""The mass properties of a CAD source: the answer in plain words first, then the checks."""

from typing import TYPE_CHECKING

from ...geometry.measuring.measure import Measurement
from ...inertia.frames import Axis
from ...inertia.quantities import display
from ...inertia.quantities.display import axis_text
from ...inertia.quantities.estimate import Estimate
from ...inertia.quantities.formatting import number, percent
from .blocks import PLUS_MINUS, Block, Outcome, Section, Table, Verdict
from .parts.assembly import bodies_table, fault_verdicts, overlap_blocks
from .parts.pictures import part_picture
from .parts.record import methods_table, record_blocks

if TYPE_CHECKING:
    from ...geometry.stored import StoredCheck
    from ..jobs.mass.result import MassResult

__all__ = ["bodies_table", "methods_table", "outcome", "overlap_blocks", "record_blocks"]


def outcome(result: "MassResult") -> Outcome:
    """Describe a source's mass properties: its faults, the headline, and the tables behind it."""
    measurement = result.measurement
    axis = result.axis
    own = result.own_axis if result.own_differs else None
    densities = [body.density for body in measurement.bodies]
    record, *tensors = record_blocks(measurement.best, axis, densities, result.how)
    blocks: list[Block] = [
        record,
        uncertainty_table(measurement, own or axis, result.toleranced),
        _unbalance_table(result, [axis, *([own] if own else [])]),
        part_picture(measurement.assembly, own or axis, measurement.properties.center_of_mass),
        *tensors,
    ]
    if len(measurement.bodies) > 1 or measurement.left_out:
        blocks.append(bodies_table(measurement, axis))
    blocks += [methods_table(measurement.methods, axis), *overlap_blocks(measurement, axis)]
    if result.stored:
        blocks.append(stored_table(result.stored))
    verdicts = [*fault_verdicts(measurement, axis), _headline(result, own)]
    return Outcome(result, f"Mass properties of {result.name}", [Section("", blocks)], verdicts)


def _headline(result: "MassResult", own: Axis | None) -> Verdict:
    """Give J and the mass. If the part turns about another line than the axis, that comes first."""
    measurement = result.measurement
    drawn = result.measurement.drawn
    text = f"{display.inertia(result.inertia)} about {axis_text(result.axis)}"
    if own:
        about_own = display.inertia(drawn.inertia(own))
        text = f"{about_own} about its own axis, {axis_text(own)}; it is {text}"
    text = f"J = {text}. The mass is {display.mass(drawn.mass())}."
    if not result.passed:
        return Verdict("open", f"As it is drawn, {text}", name="inertia")
    sound, checked = _checked(measurement)
    return Verdict("pass" if sound else "open", f"{text} {checked}", name="inertia")


def _checked(measurement: Measurement) -> tuple[bool, str]:
    """Return whether every check was made and found nothing, and a sentence that says so."""
    single = sum(len(body.methods) == 1 for body in measurement.bodies)
    if not measurement.agree:
        text = "Two independent calculations disagree, and the ± covers both"
    elif single == len(measurement.bodies):
        text = "No second calculation checks this"
    else:
        text = "Two independent calculations agree"
        if single:
            text += f" on all but {single} of the bodies, which have only one"
    if not measurement.overlaps_sought:
        text += "; overlaps were not checked"
    elif len(measurement.bodies) > 1 and not (
        measurement.overlaps or measurement.fused or measurement.possible
    ):
        text += ", and no bodies overlap"
    if measurement.invalid:
        text += "; but not every solid is valid"
    sound = measurement.agree and measurement.overlaps_sought and not measurement.invalid
    return sound and not single, f"{text}."


def uncertainty_table(
    measurement: Measurement, axis: Axis, toleranced: Estimate | None = None
) -> Table:
    """Tabulate the largest contributions to the standard uncertainty of J about `axis`."""
    inertia = toleranced or measurement.drawn.inertia(axis)
    rows = [
        (
            source.name[0].upper() + source.name[1:],
            f"± {percent(abs(source.contribution) / inertia.value, 2)}",
            f"assumed to be ± {source.assumed}" if source.assumed else "",
        )
        for source, share in inertia.budget()[:8]
        if share > 1e-4
    ]
    note = PLUS_MINUS
    if not (measurement.surface_tolerance or toleranced):
        note += " The part is taken to be exactly as drawn; `surface_tolerance` allows for more."
    return Table(
        f"The ± on J about {axis_text(axis)}", (), rows, note, name="uncertainty", detail=True
    )


def _unbalance_table(result: "MassResult", axes: list[Axis]) -> Table:
    """Tabulate the unbalance about each axis. One within its error bound is shown as zero."""
    rows = []
    for axis in axes:
        found = result.unbalance_about(axis)
        amounts = (
            (display.unbalance, found.static, found.static_bound),
            (display.couple, found.couple, found.couple_bound),
        )
        cells = (
            unit.figure(value) if value > bound else f"0 ± {number(unit.of(bound), 1)}"
            for unit, value, bound in amounts
        )
        rows.append((axis_text(axis), *cells))
    columns = "About", f"Static, {display.unbalance}", f"Couple, {display.couple}"
    note = "Of the shape as drawn. `gyradius rotor` grades it, and says where to correct it."
    return Table("Unbalance", columns, rows, note, name="unbalance", detail=True)


def stored_table(check: "StoredCheck") -> Table:
    """Tabulate the figures that the file's author stored, beside those of its geometry."""

    def row(name: str, unit: display.Unit, theirs: float, ours: float) -> tuple[str, ...]:
        difference = f"{ours / theirs - 1:+.1e}".replace("e-0", "e-") if theirs else ""
        return (
            f"{name}, {unit}",
            unit.figure(theirs, 9),
            unit.figure(ours, 9),
            difference if abs(ours - theirs) > 1e-12 * abs(ours) else "0",
        )

    record = check.stored.record
    centroid = check.stored.centroid
    ours = check.weighted
    rows = []
    if check.volume:
        rows.append(row("Volume", display.volume, check.volume, check.filled.volume))
    if centroid is not None:
        distance = display.length(round(check.centroid_distance or 0.0, 12), 2)
        points = (f"({display.coordinates(point)})" for point in (centroid, check.centroid))
        rows.append((f"Centroid, {display.length}", *points, distance))
    notes = []
    if record and ours:
        theirs = record.properties
        axis = record.axis
        rows.append(row("Mass", display.mass, theirs.mass, ours.mass))
        rows.append(row("J", display.inertia, theirs.about(axis), ours.about(axis)))
        notes.append(f"At the file's own densities; J is about {axis_text(axis)}.")
    if record and record.measured:
        measured = display.inertia(record.measured)
        notes.append(f"The file also holds the measured J of its whole shaft: {measured}.")
    columns = ("", "Stored", "From the geometry", "Difference")
    return Table("Stored in the file", columns, rows, " ".join(notes), name="stored")
