"""Results as the FreeCAD panel shows them: the blocks of each tab, and marks for the 3D view.

A page is one answer to the panel: a dictionary with the main figures (see `_summary`) and, under
the name of each tab, that tab's blocks. A block is a verdict, a warning, a text, a table or a plot,
written as a dictionary. A mark is something that the 3D view draws.
"""

import base64
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ...geometry.assembly import MM
from ...geometry.measuring.measure import Measurement
from ...geometry.occ.kernel import brep_bytes
from ...geometry.occ.primitives import body_solid
from ...inertia.frames import Array, Axis
from ...inertia.primitives.body import Body, add_up
from ...inertia.quantities.display import axis_text
from ...inertia.rigid.bounded import Bounded
from ..jobs.check.result import Check
from ..jobs.decompose.result import Decomposed
from ..jobs.judgement import Judgement
from ..jobs.review.result import Review
from ..view import review as review_view
from ..view.blocks import Block, Outcome, Plot, Section, Table, Verdict
from ..view.check import outcome as check_outcome
from ..view.decompose import outcome as decompose_outcome
from ..view.verify import outcome as verify_outcome
from ..view.verify import part_verdict
from .marks import marks_of
from .runs import Ran
from .selected import Selected
from .selection import Selection

Page = dict[str, Any]
Blocks = list[dict[str, Any]]
_PLOT_WIDTH = 4.6  # inches
_PLOT_HEIGHT = 3.2  # inches, at most
_MOST_MARKS = 1000  # The 3D view draws no more bodies or regions than this.
_FORM_KEYS = {"diameter": "shaft_diameter"}  # The form's key, where it differs from the study's.
# The names of the verdicts that come from the cross-check of the part.
_PART_VERDICTS = ("inertia", "overlaps", "self_intersection")


def closed_form_page(selection: Selection, axis: Axis) -> Page:
    """Make the page of our own objects, which is known before their solids are integrated."""
    density = selection.pieces[0].item.density.value
    found = add_up(selection.bodies, density, selection.precision)
    return _unchecked_page(
        found, axis, "By closed form. The solid is being measured, to check it.", ()
    )


def first_page(
    selection: Selection, found: Measurement, axis: Axis, warnings: Iterable[str]
) -> Page:
    """Make the page of the integrals alone."""
    text = "Being checked. The cross-check and the search for overlaps follow."
    return {
        **_unchecked_page(found.best, axis, text, warnings),
        "parts": _parts(selection, found, axis),
    }


def _unchecked_page(found: Bounded, axis: Axis, text: str, warnings: Iterable[str]) -> Page:
    blocks = _blocks([Verdict("open", text)]) + warning_blocks(warnings)
    return {**_summary(found, axis), "Inertia": blocks, "Verify": blocks, "checked": False}


def part_page(selected: Selected, notes: Iterable[str]) -> Page:
    """Make the checked page from the outcome of `verify`. Only its Verify tab repeats J."""
    result = selected.verified()
    (check,) = result.parts.values()
    outcome = verify_outcome(result)
    how = selected.subject.axis.how
    opening = _blocks([part_verdict(check, with_inertia=False)])
    opening += warning_blocks([*result.warnings, *notes])
    tables = [block for block in outcome.blocks() if isinstance(block, Table)]
    methods = [_transposed(table) for table in tables if table.name == "methods"]
    others = [table for table in tables if table.name != "methods"]
    return {
        **_summary(check.best, check.axis),
        "uncertainty": check.inertia.u,
        "how": how,
        "checked": True,
        "passed": result.passed,
        "Inertia": opening + _blocks(outcome.named("overlapping")),
        "Verify": opening + _blocks([*methods, *others]),
        "parts": _parts(selected.selection, check.measurement, check.axis),
        "overlapping": bool(check.measurement.overlaps),
        "decomposed": check.decomposition is not None,
        "regions": [
            {"brep": brep_bytes(region.shape).decode(), "surplus": region.excess.mass > 0}
            for region in check.differences[:_MOST_MARKS]
        ],
    }


def rundown_blocks(result: Check, with_plots: bool) -> Blocks:
    """Return the Rundown tab's blocks, which are those of the report of `check`.

    The part's cross-check is left out unless it has failed, because it has tabs of its own.
    """
    outcome = check_outcome(result)
    verdicts = [v for v in outcome.verdicts if v.name not in _PART_VERDICTS or v.status == "fail"]
    sections = [section for section in outcome.sections if section.name != "part"]
    return _tab_blocks(replace(outcome, verdicts=verdicts, sections=sections), with_plots)


def job_page(ran: Ran, with_plots: bool) -> Page:
    """Give the blocks and the marks of a job that has a form."""
    if isinstance(ran.result, Review):
        return _review_page(ran, ran.result, with_plots)
    marks = marks_of(ran.result, ran.frame, ran.bearings)
    return {"blocks": _tab_blocks(ran.outcome(), with_plots), "marks": marks}


def _review_page(ran: Ran, result: Review, with_plots: bool) -> Page:
    """Give the table of checks, and for each of its lines what a click on it opens."""
    outcome = ran.outcome()
    part = result.parts[0]
    # The result that the 3D view draws while each section is open.
    drawn = {"balance": part.rotor, "shaft": part.rotor, "strength": part.strength}
    details = {}
    for name in {review_view.section_name(line) for line in result.checks}:
        sections = [section for section in outcome.sections if section.name == name]
        blocks = [block for each in sections for block in _section_blocks(each, with_plots)]
        if blocks:
            blocks += _blocks(ran.frame_note())
        details[name] = {
            "blocks": blocks,
            "marks": marks_of(drawn.get(name), ran.frame, ran.bearings),
        }
    lines = [
        {
            "status": line.status,
            "title": review_view.label(line, result),
            "text": _in_a_few_words(line),
            "note": line.note,
            "details": review_view.section_name(line),
        }
        for line in result.checks
    ]
    blocks = _blocks(outcome.verdicts)
    blocks.append({"kind": "Checks", "lines": lines, "linked": True})
    blocks += _blocks(block for block in outcome.cover if block.name in ("highest_speed", "notes"))
    blocks += warning_blocks(result.warnings)
    blocks += _blocks(block for block in outcome.cover if block.name == "unchecked")
    marks = marks_of(None, ran.frame, ran.bearings)
    return {"blocks": blocks, "marks": marks, "checks": lines, "details": details}


def _in_a_few_words(line: Judgement) -> str:
    """Write a check's figure beside its limit, and the inputs that would settle it."""
    keys = ", ".join(f"`{_FORM_KEYS.get(key, key)}`" for key in line.missing)
    is_comparison = line.check in ("inertia", "decomposition", "reconciliation")
    text = line.figure
    if line.limit and is_comparison:
        text += f" ({line.limit})"
    elif line.limit:
        text += f" (limit: {line.limit})"
    phrases = [text.strip()]
    if keys:
        phrases.append(f"give {keys}")
    return "; ".join(phrase for phrase in phrases if phrase)


def _tab_blocks(outcome: Outcome, with_plots: bool) -> Blocks:
    """List an outcome's verdicts, warnings and sections, and last what it has not checked."""
    sections = [section for section in outcome.sections if not section.report_only]
    blocks = _blocks(verdict for verdict in outcome.verdicts if verdict.name != "unchecked")
    blocks += warning_blocks(outcome.result.warnings)
    for section in sections:
        if section.title and section is not sections[0]:  # the tab is named after the first
            blocks.append({"kind": "Heading", "text": section.title})
        blocks += _section_blocks(section, with_plots)
    return blocks + _blocks(verdict for verdict in outcome.verdicts if verdict.name == "unchecked")


def _section_blocks(section: Section, with_plots: bool) -> Blocks:
    """List a section's blocks, details last. The stress picture is left to the 3D view."""
    shown = [block for block in section.blocks if block.name != "stress"]
    kept = [block for block in shown if with_plots or not isinstance(block, Plot)]
    return _blocks(sorted(kept, key=lambda block: block.detail))


def decomposition_verdicts(outcome: Outcome) -> list[Verdict]:
    """Return a decomposition's verdicts, without those that the cross-check reports too."""
    return [verdict for verdict in outcome.verdicts if verdict.name not in _PART_VERDICTS]


def decomposition_page(result: Decomposed, page: Page) -> Page:
    """Put a decomposition's verdict and its bodies at the head of the Verify tab."""
    outcome = decompose_outcome(result)
    verdicts = _blocks(decomposition_verdicts(outcome))
    own = _tab_blocks(replace(outcome, verdicts=()), with_plots=False)  # the 3D view draws them
    own = [block for block in own if block not in page["Verify"]]
    methods = [block for block in page["Verify"] if block.get("name") == "methods"]
    return {**page, "Verify": verdicts + page["Inertia"] + own + methods, "decomposed": True}


def body_marks(bodies: Sequence[Body]) -> dict[str, Any]:
    """Give each distinct primitive once, and the places where the bodies put it."""
    bodies = bodies[:_MOST_MARKS]
    shapes = {shape: index for index, shape in enumerate(dict.fromkeys(b.shape for b in bodies))}
    marks = []
    for body in bodies:
        matrix = np.eye(4)
        matrix[:3, :3] = body.rotation
        matrix[:3, 3] = np.divide(body.at, MM)
        marks.append(
            {"shape": shapes[body.shape], "matrix": matrix.tolist(), "remove": body.remove}
        )
    breps = [brep_bytes(body_solid(Body("", shape))).decode() for shape in shapes]
    return {"shapes": breps, "marks": marks}


def _transposed(table: Table) -> Table:
    """Turn a table so that it is narrow, with a point's coordinates one above another."""
    cells = ([cell.replace(", ", "\n") for cell in row] for row in table.rows)
    heads, *rows = zip(table.columns, *cells, strict=True)
    return replace(table, columns=("", *heads[1:]), rows=rows)


def _parts(selection: Selection, found: Measurement, axis: Axis) -> list[list[float]]:
    """Give each row of the table of parts its number, mean density, mass and J."""
    sums: dict[int, Array] = defaultdict(lambda: np.zeros(3))
    for body in found.bodies:
        properties = body.best.properties
        sums[selection.rows[body.name]] += (
            properties.volume,
            properties.mass,
            properties.about(axis),
        )
    return [[row, kg / volume, kg, inertia] for row, (volume, kg, inertia) in sums.items()]


def _summary(found: Bounded, axis: Axis) -> Page:
    """Return the main figures of a page. J and the mass are in SI, and positions are in mm.

    `digits` is the number of digits of J that its error bound supports. `size` is a typical length
    of the part, by which the 3D view scales the axis that it draws.
    """
    properties = found.properties
    inertia = properties.about(axis)
    return {
        "inertia": inertia,
        "mass": properties.mass,
        "digits": max(3, math.ceil(-math.log10(max(found.error_bound(axis), 1e-9)))),
        "about": axis_text(axis),
        "center": (properties.center_of_mass / MM).tolist(),
        "axis": {"point": [along / MM for along in axis.point], "direction": axis.direction},
        "size": float(np.sqrt(np.trace(properties.inertia_tensor) / properties.mass)) / MM,
    }


def warning_blocks(texts: Iterable[str]) -> Blocks:
    return [{"kind": "Warning", "text": text} for text in dict.fromkeys(texts)]


def _blocks(blocks: Iterable[Block]) -> Blocks:
    """Turn blocks into dictionaries for JSON. Empty tables are left out."""
    return [_block(block) for block in blocks if not isinstance(block, Table) or block.rows]


def _block(block: Block) -> dict[str, Any]:
    kind = {"kind": type(block).__name__}
    if isinstance(block, Plot):
        from ..view.output.plots import render

        picture = render([replace(block, size=(_PLOT_WIDTH, min(block.size[1], _PLOT_HEIGHT)))])
        return {**kind, "title": block.title, "png": base64.b64encode(picture).decode()}
    if isinstance(block, Table):
        numeric = [block.is_numeric(column) for column in range(len(block.rows[0]))]
        return {**kind, **asdict(block), "numeric": numeric}
    return {**kind, **asdict(block)}
