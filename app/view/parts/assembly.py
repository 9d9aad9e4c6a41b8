"""An assembly as blocks: its tree of names, its overlaps, and the bodies known to be wrong."""

from collections.abc import Iterator

from ....geometry.measuring.measure import Measurement, Overlap, listed
from ....geometry.measuring.tree import Branch, tree_of
from ....geometry.overlaps.overlap import excess_text
from ....inertia.frames import Axis
from ....inertia.quantities import display
from ....inertia.quantities.formatting import percent
from ..blocks import Block, Table, Verdict
from .record import density_source

# The tables show no more rows than these. The JSON has them all.
_MOST_BRANCHES = 60
_MOST_OVERLAPS = 20


def bodies_table(measurement: Measurement, axis: Axis) -> Table:
    """Tabulate the assembly's tree of names, with the largest share of J first on each level."""
    root = tree_of(measurement, axis)
    # A branch has at least the J of any below it, so the largest ones make a tree too.
    largest = set(sorted(root.below(), key=lambda branch: -branch.inertia)[:_MOST_BRANCHES])

    def row(branch: Branch, depth: int) -> tuple[str, ...]:
        own = branch.density
        return (
            "· " * depth + branch.name,
            str(branch.count),
            f"{display.density.of(own.value):.5g} {density_source(own, True)}" if own else "",
            display.mass.figure(branch.mass),
            display.inertia.figure(branch.inertia),
            f"{100 * branch.inertia / root.inertia:.1f} %",
        )

    def rows(parent: Branch, depth: int) -> Iterator[tuple[str, ...]]:
        ranked = sorted(parent.branches.values(), key=lambda branch: -branch.inertia)
        rest = [branch for branch in ranked if branch not in largest]
        for branch in ranked[: len(ranked) - len(rest)]:
            yield row(branch, depth)
            yield from rows(branch, depth + 1)
        if 0 < len(rest) < len(ranked):
            count, mass, inertia = (
                sum(getattr(b, key) for b in rest) for key in ("count", "mass", "inertia")
            )
            yield row(Branch(f"({len(rest)} more)", None, count, mass, inertia), depth)

    total = Branch("Total", None, len(measurement.bodies), root.mass, root.inertia)
    figures = f"Density, {display.density}", f"Mass, {display.mass}", f"J, {display.inertia}"
    note = ""
    if left := measurement.left_out:
        note = f"Left out ({len(left)}): {listed(left)}."
    return Table(
        f"Bodies, and J about {display.axis_text(axis)}",
        ("Name", "Count", *figures, "Share"),
        [*rows(root, 0), row(total, 0)],
        note,
        name="bodies",
    )


def fault_verdicts(measurement: Measurement, axis: Axis, subject: str = "") -> list[Verdict]:
    """Return a verdict for faces that pass through each other, and one for overlaps.

    Overlaps that are allowed do not fail. `subject`, if given, begins each sentence.
    """
    verdicts = []
    if names := measurement.self_intersecting:
        advice = ""
        if len(measurement.bodies) > len(names):
            advice = ", or leave such bodies out with `without`"
        text = (
            f"the faces of {listed(names)} pass through each other, so the figures are wrong. "
            f"Repair that in your CAD{advice}."
        )
        verdicts.append(Verdict("fail", _sentence(subject, text), name="self_intersection"))
    if not measurement.overlaps:
        return verdicts
    text = (
        f"bodies overlap, so {excess_text(measurement.overlaps)} is counted twice: "
        f"{_effect(measurement, axis)}. "
    )
    allowance = ""
    if measurement.allowance:
        allowance = f"the allowance of {100 * measurement.allowance:.3g} %"
    if measurement.overlaps_allowed(axis):
        text += f"That is within {allowance or 'the error bound'}."
        return [*verdicts, Verdict("open", _sentence(subject, text), name="overlaps")]
    if allowance:
        text += f"That is over {allowance}. "
    text += "Mend the model, count it once with `fuse`, or accept it with `allow_overlap`."
    return [*verdicts, Verdict("fail", _sentence(subject, text), name="overlaps")]


def _sentence(subject: str, text: str) -> str:
    return f"{subject}: {text}" if subject else text[0].upper() + text[1:]


def _effect(measurement: Measurement, axis: Axis) -> str:
    """Say what share of the mass and of J the overlaps count twice."""
    excess = measurement.excess
    whole = measurement.properties
    inertia = percent(excess.about(axis) / whole.about(axis), 2)
    return f"{percent(excess.mass / whole.mass, 2)} of the mass and {inertia} of J"


def overlap_blocks(measurement: Measurement, axis: Axis) -> list[Block]:
    """Tabulate the overlaps that are counted twice or were fused. Without any, return nothing."""
    found = sorted(measurement.overlaps or measurement.fused, key=lambda o: -o.excess.about(axis))
    whole = measurement.properties

    def row(overlap: Overlap) -> tuple[str, ...]:
        volume = display.volume.figure(overlap.volume, 2 if overlap.estimated else 4)
        return (
            "\n".join(overlap.names),
            f"{volume} roughly" if overlap.estimated else volume,
            percent(overlap.excess.mass / whole.mass, 2),
            percent(overlap.excess.about(axis) / whole.about(axis), 2),
            f"({display.coordinates(overlap.shared.center_of_mass, 1)})",
        )

    note = f"The {_MOST_OVERLAPS} largest of {len(found)}." if len(found) > _MOST_OVERLAPS else ""
    title = "Overlaps, counted " + ("twice" if measurement.overlaps else "once")
    columns = "Bodies", f"Volume, {display.volume}", "Of mass", "Of J", f"Centre, {display.length}"
    rows = [row(overlap) for overlap in found[:_MOST_OVERLAPS]]
    return [Table(title, columns, rows, note, name="overlapping")] if rows else []
