"""A part's cross-check: the verdict, the methods side by side, its bodies and the differences."""

from dataclasses import replace

from ...geometry.compare.crosscheck import CrossCheck
from ...geometry.measuring.axis.finding import are_one_line
from ...geometry.names import listed
from ...inertia.quantities import display
from ...inertia.quantities.formatting import percent
from ..jobs.verify.result import Verification
from .blocks import PLUS_MINUS, Block, Outcome, Section, Table, Text, Verdict
from .mass import uncertainty_table
from .parts.assembly import fault_verdicts, overlap_blocks
from .parts.pictures import part_picture
from .parts.record import methods_table, record_blocks

_METHODS = {"analytic": "the formulas", "brep": "the exact surfaces", "mesh": "the mesh"}
# Each kind of difference, in words that follow "the bodies". The braces take its volume.
_KINDS = {
    "extra": "have {} of material that the solid does not",
    "missing": "lack {} of the solid",
    "counted twice": "count {} of the solid twice",
    "removed twice": "remove {} of the solid twice",
    "removed from nothing": "remove {} where there is nothing left to remove",
    "other density": "give {} another density",
}
_MOST_ROWS = 40


def outcome(result: Verification) -> Outcome:
    """Show a verdict and a section for each part. A last line explains the verdicts' ±."""
    verdicts = [part_verdict(part) for part in result.parts.values()]
    sections = [part_section(part) for part in result.parts.values()]
    if any("±" in verdict.text for verdict in verdicts):
        last = sections[-1]
        sections[-1] = replace(last, blocks=[*last.blocks, Text(PLUS_MINUS)])
    return Outcome(result, f"Cross-check of {result.name}", sections, verdicts)


def part_verdict(check: CrossCheck, with_inertia: bool = True) -> Verdict:
    """Say whether the methods agree. A panel that shows J already can do `with_inertia`=False."""
    return replace(_part_verdict(check, with_inertia), name="inertia")


def _part_verdict(check: CrossCheck, with_inertia: bool) -> Verdict:
    """Word the verdict: a faulty solid comes first, then a disagreement, and else agreement."""
    measurement = check.measurement
    axis = check.axis
    own = check.own_axis
    inertia = f"J = {display.inertia(check.inertia)}"
    if own and not are_one_line(own, axis, measurement.properties):
        about_own = display.inertia(measurement.drawn.inertia(own))
        inertia = (
            f"J = {about_own} about its own axis, {display.axis_text(own)}, and "
            f"{display.inertia(check.inertia)} about {display.axis_text(axis)}"
        )
    faults = fault_verdicts(measurement, axis, check.name)
    if not measurement.passed(axis):
        return faults[0]
    if check.disagreements:
        first = check.disagreements[0]
        a, b = (check.methods[name].properties.about(axis) for name in (first.first, first.second))
        gap = f"{percent(abs(a / b - 1))} {'higher' if a > b else 'lower'}"
        text = (
            f"{_METHODS[first.first]} and {_METHODS[first.second]} disagree in "
            f"{_joined_with_and(list(first.quantities))}. The solid has {inertia}"
            + (f"; by {_METHODS[first.first]} it is {gap}." if abs(a / b - 1) > 1e-9 else ".")
        )
        if check.differences:
            region = check.differences[0]
            amount = display.volume(region.excess.volume)
            low, high = (display.coordinates(corner, 1) for corner in region.bounding_box)
            text += (
                f" Mainly, the bodies {_KINDS[region.kind].format(amount)}, between ({low}) and "
                f"({high}) {display.length}. Correct the bodies there."
            )
        return Verdict("fail", f"{check.name}: {text}")
    if not check.agree:
        names = _joined_with_and(
            [body.name for body in check.measurement.bodies if not body.agree][:5]
        )
        return Verdict(
            "fail", f"{check.name}: the exact surfaces and the mesh disagree on {names}."
        )
    if len(check.methods) == 1:
        source = "a mesh" if "mesh" in check.methods else "its exact surfaces"
        found = f"{inertia}, from" if with_inertia else "J comes from"
        return Verdict("open", f"{check.name}: {found} {source}. No other method checks it.")
    methods = _joined_with_and([_METHODS[name] for name in check.methods])
    found = f"{inertia}; " if with_inertia else ""
    text = f"{check.name}: {found}{methods} agree within their error bounds."
    if faults:
        text += " Its bodies overlap, by no more than is allowed."
    if not measurement.overlaps_sought and measurement.checked:
        return Verdict("open", f"{text} Overlaps were not checked.")
    return Verdict("pass", text)


def part_section(check: CrossCheck) -> Section:
    """Show one part: its picture, its figures by each method, and where the methods differ."""
    measurement = check.measurement
    marks = [region.shape for region in check.differences[:9]]
    center = check.best.properties.center_of_mass
    blocks: list[Block] = [
        part_picture(measurement.assembly, check.axis, center, marks),
        *record_blocks(check.best, check.axis, [body.density for body in measurement.bodies]),
        uncertainty_table(measurement, check.axis, check.toleranced),
        methods_table(check.methods, check.axis),
        _differences(check),
        *overlap_blocks(measurement, check.axis),
        _shares(check),
    ]
    return Section(f"Part: {check.name}", blocks, name="part")


def _differences(check: CrossCheck) -> Table:
    """Tabulate the regions where the listed bodies differ from the solid."""
    whole = check.best.properties.about(check.axis)
    rows = []
    for count, region in enumerate(check.differences[:_MOST_ROWS], 1):
        spans = zip("xyz", *region.bounding_box, strict=True)
        where = "\n".join(
            f"{n} {display.coordinates([a], 2)} to {display.coordinates([b], 2)}"
            for n, a, b in spans
        )
        share = region.excess.about(check.axis) / whole
        rows.append(
            (
                f"{count}. {region.kind}",
                display.volume.figure(region.excess.volume),
                ("+" if share > 0 else "") + percent(share),
                where,
                ", ".join(region.bodies[:12]) + (", …" if len(region.bodies) > 12 else ""),
            )
        )
    figures = f"Volume, {display.volume}", "Share of J", f"Where, {display.length}"
    columns = ("In the bodies", *figures, "Bodies touching")
    return Table(
        "Where the bodies differ from the solid",
        columns,
        rows,
        _note_if_cut_short(len(check.differences)),
        name="differences",
    )


def _shares(check: CrossCheck) -> Table:
    """Tabulate the share of J of each body of the decomposition, or else of each solid."""
    if check.decomposition:
        density = check.decomposition.density
        named = [(b.name, b.mass_properties(density)) for b in check.decomposition.bodies]
    else:
        named = [(body.name, body.best.properties) for body in check.measurement.bodies]
    figures = [(name, each.mass, each.about(check.axis)) for name, each in named]
    whole = sum(inertia for _, _, inertia in figures)
    if len(figures) > _MOST_ROWS:
        figures.sort(key=lambda row: -abs(row[2]))
    rows = [
        (
            name,
            display.mass.figure(mass),
            display.inertia.figure(inertia),
            f"{100 * inertia / whole:.4f} %",
        )
        for name, mass, inertia in figures[:_MOST_ROWS]
    ]
    removed = any(mass < 0 for _, mass, _ in figures)
    note = ("Removed bodies are negative. " if removed else "") + _note_if_cut_short(len(figures))
    if left := check.measurement.left_out:
        note += f" Left out ({len(left)}): {listed(left)}."
    columns = ("Body", f"Mass, {display.mass}", f"J, {display.inertia}", "Share of J")
    return Table(
        "Each body's share of J",
        columns,
        rows if len(rows) > 1 or left else [],
        note.strip(),
        name="shares",
        detail=True,
    )


def _note_if_cut_short(count: int) -> str:
    return f"The largest {_MOST_ROWS} of {count} are shown." if count > _MOST_ROWS else ""


def _joined_with_and(words: list[str]) -> str:
    """Join words as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
