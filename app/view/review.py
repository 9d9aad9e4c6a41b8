"""A review: one table of checks, and then each job's own section with nothing shown twice."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...inertia.quantities import display
from ...inertia.quantities.formatting import rpm
from ..jobs.judgement import Judgement
from ..jobs.review.result import PartReview, Review
from ..jobs.rotor.result import RotorAnalysis
from . import check, decompose, drive, rotor, strength, verify
from .blocks import PLUS_MINUS, Block, Outcome, Plot, Section, Table, Text, Verdict, not_checked
from .parts.pictures import part_picture
from .strength.spin import speed_limit_text

_TITLES = {"inertia": "J", "decomposition": "hand calculation", "reconciliation": "measured J"}
# The section that has the details of a check, if it is not named as the check is.
_SECTIONS = {"key": "shaft", "bearings": "shaft", "critical_speed": "shaft", "swing": "strength"}
# The names of the jobs' blocks that the cover replaces.
_ON_THE_COVER = ("unchecked", "skipped")


def outcome(result: Review) -> Outcome:
    sections = [section for part in result.parts for section in _of_part(part, result)]
    sections = _without_repeats([*sections, *_of_machine(result)])
    cover: list[Block] = [*_drawing(result), *_facts(result), checks_table(result), *_notes(result)]
    cover += _speed_limit(result)
    if result.unchecked:
        cover.append(replace(not_checked(result.unchecked), detail=True))
    return Outcome(result, f"Review: {result.name}", sections, [_verdict(result)], cover=cover)


def section_name(line: Judgement) -> str:
    """Give the name of the sections that hold the details of a check.

    Any check that is not known here is one of the drive's, and belongs to the start.
    """
    known = ("inertia", "decomposition", "reconciliation", "balance", "strength", "shaft")
    return _SECTIONS.get(line.check, line.check if line.check in known else "start")


def _title(line: Judgement) -> str:
    return _TITLES.get(line.check, line.check.replace("_", " "))


def label(line: Judgement, result: Review) -> str:
    """Name a check, with its subject if another line has the same check."""
    if sum(each.check == line.check for each in result.checks) == 1:
        return _title(line)
    subject = line.subject
    if result.parts:
        subject = subject.removeprefix(f"{result.parts[0].subject.name}: ")
    return f"{_title(line)}: {subject}"


def _verdict(result: Review) -> Verdict:
    """Sum up all the checks in one verdict, which names those that fail."""
    counts = result.counts
    tally = ", ".join(
        f"{counts[each]} {each}" for each in ("ok", "open", "skipped") if counts[each]
    )
    rest = " The report also lists what is not checked." if result.unchecked else ""
    if failed := [label(each, result) for each in result.checks if each.status == "failed"]:
        others = f" The others: {tally}." if tally else ""
        return Verdict("fail", f"These checks fail: {', '.join(failed)}.{others}", name="review")
    if counts["ok"] == len(result.checks):
        return Verdict("pass", f"All {counts['ok']} checks hold.{rest}", name="review")
    advice = " The table says what to give." if any(c.missing for c in result.checks) else ""
    text = f"No check fails, but not all could be judged: {tally}.{advice}{rest}"
    return Verdict("open", text, name="review")


def _drawing(result: Review) -> list[Block]:
    if not (subject := result.subject):
        return []
    center = subject.measurement.properties.center_of_mass
    return [part_picture(subject.measurement.assembly, subject.axis.axis, center)]


def _facts(result: Review) -> list[Block]:
    if not (result.subject and result.mass):
        return []
    chosen = result.subject.axis
    speed = f" at {rpm(result.speed)}" if result.speed else ""
    how = f" ({chosen.how})" if chosen.how else ""
    text = (
        f"'{result.subject.name}' has a mass of {display.mass(result.mass)}, and turns{speed} "
        f"about {display.axis_text(chosen.axis)}{how}. {PLUS_MINUS}"
    )
    return [Text(text, name="facts")]


def checks_table(result: Review) -> Table:
    def last_cell(line: Judgement) -> str:
        keys = f"give {', '.join(line.missing)}" if line.missing else ""
        return "; ".join(filter(None, (line.limit, keys)))

    rows = [
        (each.status, label(each, result), each.figure, last_cell(each)) for each in result.checks
    ]
    statuses = [each.status for each in result.checks]
    columns = ("Status", "Check", "Found", "Limit, or key to give")
    return Table("", columns, rows, name="checks", statuses=statuses)


def _notes(result: Review) -> list[Block]:
    """Say why checks are not ok. Checks that have one reason share a line."""
    by_note: dict[str, list[str]] = {}
    for line in result.checks:
        if line.note and line.status != "ok":
            by_note.setdefault(line.note, []).append(label(line, result))
    lines = [f"- {', '.join(labels)}: {note}" for note, labels in by_note.items()]
    return [Text("\n".join(lines), name="notes")] if lines else []


def _speed_limit(result: Review) -> list[Block]:
    """Say at what speed all checks hold and which check sets it, or why none is given."""
    limit = result.speed_limit
    if limit is None:
        text = "No highest speed is given, since the strength of the parts was not judged."
        return [Text(text, name="highest_speed")]
    check_name = label(limit.set_by, result)
    if limit.speed is None:
        text = f"No speed makes all checks hold, since a lower one does not mend the {check_name}."
        return [Text(text, name="highest_speed")]
    speed = speed_limit_text(limit.speed)
    text = f"Highest speed at which all judged checks hold: {speed}, set by {check_name}."
    limiting = ("balance", "strength", "shaft", "bearings", "critical_speed")
    unjudged = dict.fromkeys(
        _title(each)
        for each in result.checks
        if each.check in limiting and each.status in ("open", "skipped") and not each.highest_speed
    )
    if unjudged:
        text += f" Those that were not judged may allow less: {', '.join(unjudged)}."
    return [Text(text, name="highest_speed")]


def _of_part(part: PartReview, result: Review) -> Iterator[Section]:
    """Yield the report's sections for one part: its inertia, and each check that was made of it."""
    name = part.subject.name
    cross_check = part.subject.cross_check
    of = f" of {name}" if len(result.parts) > 1 else ""
    picture, *tables = verify.part_section(cross_check).blocks
    if isinstance(part.rotor, RotorAnalysis):  # It lists its components, in place of every body.
        tables = [table for table in tables if table.name != "shares"]
    is_on_cover = part is result.parts[0] and not cross_check.differences
    pictures = [] if is_on_cover else [picture]
    blocks = [verify.part_verdict(cross_check), *pictures, *tables]
    yield Section(f"Inertia{of}", blocks, name="inertia")
    if part.decomposition:
        found = decompose.outcome(part.decomposition)
        # The section on inertia has these faults already.
        blocks = [
            each for each in found.blocks() if each.name not in ("overlaps", "self_intersection")
        ]
        yield Section(f"Hand calculation{of}", blocks, name="decomposition")
    if part.strength:
        yield Section(f"Strength{of}", strength.outcome(part.strength).blocks(), name="strength")
    if part.rotor:
        yield from _of_rotor(rotor.outcome(part.rotor), of)


def _of_rotor(found: Outcome, of: str) -> Iterator[Section]:
    """Give the sections of `rotor`, each headed by the verdicts of its checks."""
    for section in found.sections:
        verdicts = [v for v in found.verdicts if _SECTIONS.get(v.name, v.name) == section.name]
        # The section on inertia has the mass properties already.
        blocks = [each for each in section.blocks if each.name not in ("figures", "record")]
        title = "Shares of J" if section.name == "inertia" else section.title
        yield replace(section, title=f"{title}{of}", blocks=[*verdicts, *blocks])


def _of_machine(result: Review) -> Iterator[Section]:
    """Yield the report's sections for the whole machine: its measured J, and its start."""
    if result.machine:
        found = check.outcome(result.machine)
        verdicts = found.named("reconciliation")
        for section in found.sections:
            if section.name != "part":
                yield replace(section, blocks=[*verdicts, *section.blocks], name="reconciliation")
    if result.start:
        found = drive.outcome(result.start)
        yield Section("The start", found.verdicts, name="start")
        yield from (replace(section, name="start") for section in found.sections)


def _without_repeats(sections: Sequence[Section]) -> list[Section]:
    """Mark the sections as details, and drop the blocks that the cover or an earlier one has."""
    seen: list[object] = []
    kept = []
    for section in sections:
        blocks = []
        for block in section.blocks:
            content = _content(block)
            if block.name not in _ON_THE_COVER and content not in seen:
                seen.append(content)
                blocks.append(block)
        if blocks:
            kept.append(replace(section, blocks=blocks, detail=True))
    return kept


def _content(block: Block) -> object:
    """Return what a block shows, by which a repeated block is recognised."""
    if isinstance(block, Table):
        return [list(row) for row in block.rows]
    return block.draw if isinstance(block, Plot) else block.text
