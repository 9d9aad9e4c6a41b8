"""A decomposition: the list of bodies and what it misses.

`drawing` draws the bodies, and `calculation` writes the sheet that works each of them out.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ....inertia.primitives.formulas import ANGLES, working
from ....inertia.primitives.labels import short_names
from ....inertia.primitives.pattern import Pattern
from ....inertia.primitives.shapes import Blade, Cylinder, Tube
from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, percent
from ...jobs.decompose.result import EXACT, MOST_UNEXPLAINED, Decomposed
from ..blocks import Block, Outcome, Plot, Section, Table, Verdict
from ..parts.assembly import fault_verdicts
from ..parts.record import density_source
from .calculation import calculation
from .drawing import end_view, side_view

if TYPE_CHECKING:
    from ....geometry.decompose.whole import BodyListing

_MOST_DRAWN = 200  # lines; more would be no picture


def outcome(result: Decomposed) -> Outcome:
    blocks: list[Block] = [_summary(result), *_drawings(result), *_bodies(result)]
    if result.unexplained > EXACT:
        blocks.append(_unexplained(result.listing, detail=result.explained))
    blocks.append(_comparison(result))
    sections = [Section("", blocks), Section("Calculation", calculation(result), report_only=True)]
    verdicts = [*fault_verdicts(result.measurement, result.axis), _verdict(result)]
    return Outcome(result, f"Decomposition of {result.name}", sections, verdicts)


def _verdict(result: Decomposed) -> Verdict:
    """Say what the bodies sum to, and how much of the solid's J they miss."""
    count = len(result.listing.patterns)
    bodies = "1 line of bodies sums to" if count == 1 else f"{count} lines of bodies sum to"
    total = display.inertia(result.listing.inertia, 7)
    solid = display.inertia(result.listing.solid.about(), 7)
    missed = f"{percent(result.unexplained, 2)} of J"
    if result.unexplained <= EXACT:
        text = f"{bodies} J = {total}, which is the solid's integral within 1e-7."
    elif result.explained:
        text = f"{bodies} J = {total}; the solid has {solid}. {missed} is unexplained."
    else:
        text = (
            f"Simple bodies cannot explain {missed} (the limit is {percent(MOST_UNEXPLAINED, 1)}). "
            f"{bodies} {total}; use the solid's own J, which is {solid}."
        )
    return Verdict("pass" if result.explained else "fail", text, name="decomposition")


def _summary(result: Decomposed) -> Table:
    axis = display.axis_text(result.axis)
    densities = dict.fromkeys(body.density for body in result.measurement.bodies)
    rows = [
        ("Axis", f"{axis}, {result.how}" if result.how else axis),
        *(("Density", f"{display.density.plain(d.value)}, {density_source(d)}") for d in densities),
        ("J of the part as made", display.inertia(result.measurement.drawn.inertia(result.axis))),
    ]
    return Table("", (), rows, name="summary")


def _comparison(result: Decomposed) -> Table:
    """Set the sum of the bodies beside the solid's integral, and say where the list's frame is."""
    listing = result.listing
    solid = result.listing.solid
    frame = result.listing.frame
    mass = sum(line.mass for line in listing.lines)

    def both(inertia: float, mass: float) -> str:
        return f"{display.inertia(inertia, 9)}, {display.mass(mass, 7)}"

    rows = [
        ("Sum of the bodies", both(listing.inertia, mass)),
        ("The solid's integral", both(solid.about(), solid.mass)),
        ("Difference in J", f"{listing.inertia / solid.about() - 1:.1e} of it"),
    ]
    if result.approximated:
        share = percent(result.approximated, 2)
        rows.append(("Approximated (≈)", f"bodies that add or remove {share} of J"))
    note = (
        f"Heights z are along the axis from ({display.coordinates(frame.offset)}) {display.length} "
        f"in the file, and the list's Y is along {display.direction(frame.rotation[:, 1])}."
    )
    return Table("", (), rows, note, name="comparison", detail=result.explained)


def _drawings(result: Decomposed) -> list[Plot]:
    """Draw the bodies from the side and along the axis. Only the main lines get their numbers."""
    patterns = result.listing.patterns
    minor = result.minor
    if not 0 < len(patterns) <= _MOST_DRAWN:
        return []
    title = "Section through the axis. Removed bodies are white; those off the axis are dashed"
    return [
        Plot(title, lambda figure: side_view(figure, patterns, minor), (8.0, 5.6)),
        Plot("Along the axis", lambda figure: end_view(figure, patterns, minor), (8.0, 5.0)),
    ]


def _bodies(result: Decomposed) -> list[Table]:
    """List the main lines, with one more for all the minor ones, which a folded table lists."""
    listing = result.listing
    minor = sorted(result.minor)
    units = (f"Shape, {display.length}", f"Mass, {display.mass}", f"J, {display.inertia}")
    columns = ("", "Body", *units, "% of J")
    rows = [_row(listing, k) for k in range(len(listing.patterns)) if k not in result.minor]
    if not minor:
        return [Table("Bodies", columns, rows, _note(listing), name="bodies")]
    rows.append(("", f"{len(minor)} smaller lines", "", *_figures(listing, minor)))
    folded = [_row(listing, index) for index in minor]
    return [
        Table("Bodies", columns, rows, _note(listing), name="bodies"),
        Table(f"The {len(minor)} smaller lines", columns, folded, name="minor", folded=True),
    ]


def _row(listing: "BodyListing", index: int) -> tuple[str, ...]:
    pattern = listing.patterns[index]
    name = f"{pattern.name} ≈" if pattern.approximation else pattern.name
    return str(index + 1), name, _shape(pattern), *_figures(listing, [index])


def _figures(listing: "BodyListing", indices: Sequence[int]) -> tuple[str, str, str]:
    """Write the mass, the J and the share of J that these lines have together."""
    mass = sum(listing.lines[index].mass for index in indices)
    inertia = sum(listing.lines[index].about() for index in indices)
    share = f"{100 * inertia / listing.solid.about():.3f}"
    return display.mass.figure(mass), display.inertia.figure(inertia, 6), share


def _shape(pattern: Pattern) -> str:
    """Name a line's shape with its main sizes, as in "cylinder ⌀90 × 20"."""
    shape = pattern.body.shape
    if isinstance(shape, Blade):
        radii = (shape.strips[0].inner, shape.strips[-1].outer)
        inner, outer = (display.coordinates([radius], 1) for radius in radii)
        return f"{len(shape.strips)} strips, R{inner} to R{outer}"
    sizes = []
    for name, value in working(pattern).figures.items():
        if name not in (*ANGLES, "k"):
            size = display.coordinates([value])
            sizes.append(f"⌀{size}" if name in ("D", "d") else size)
    return f"{type(shape).__name__.lower()} {' × '.join(sizes)}".strip()


def _note(listing: "BodyListing") -> str:
    """Explain the signs of the list, and show by its chief line how to name a dimension."""
    patterns = listing.patterns
    note = "Removed bodies are negative."
    round_ones = [k for k, p in enumerate(patterns) if isinstance(p.body.shape, Cylinder | Tube)]
    if not round_ones:
        return note
    chief = max(round_ones, key=lambda index: listing.lines[index].about())
    key = short_names([pattern.name for pattern in patterns])[chief]
    return f"{note} `gyradius sweep` and `gyradius flywheel` take a dimension as {key}.diameter."


def _unexplained(listing: "BodyListing", detail: bool) -> Table:
    """List the places where the bodies miss the solid, the largest first."""

    def span(ends: tuple[float, float] | None) -> str:
        return " to ".join(display.coordinates([end], 1) for end in ends) if ends else ""

    whole = listing.solid.about()
    rows = [
        (place.cause, span(place.radii), span(place.heights), number(100 * place.size / whole, 2))
        for place in listing.unexplained
        if place.size > EXACT * whole / 10
    ]
    columns = ("What", f"Radius, {display.length}", f"z, {display.length}", "% of J")
    note = "Errors are added here without their signs, so the total may exceed the difference in J."
    return Table("Unexplained", columns, rows, note, name="unexplained", detail=detail)
