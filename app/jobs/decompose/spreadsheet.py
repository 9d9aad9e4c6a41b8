"""The calculation as a workbook in which every result is a formula of the dimensions."""

import io
from collections.abc import Mapping
from typing import Any

from ....inertia.primitives.formulas import (
    ANGLES,
    STRIP_FORMULAS,
    Working,
    edge_figures,
    edge_formulas,
    evaluated,
    printed,
    working,
)
from ....inertia.primitives.pattern import Pattern
from ....inertia.primitives.shapes import Blade
from ....inertia.quantities import display
from .result import Decomposed

# The columns for a body's dimensions, by the letters that its formulas use.
_FIGURES = ("D", "d", "a", "b", "h", "k", *ANGLES)
# The columns of the sheet "Outlines". `edge_formulas` gives those that are not typed in.
_EDGE = ("x", "y", "θ", "X", "Y", "c", "L", "u", "v", "R", "S", "p", "q", "A", "I")
_HEAD = 5  # rows above the table
_LEGEND = (
    "J = n·ρ·(K + V·e²), where K is ∫r² dV about a line parallel to the axis, e away from it. "
    "n is negative for a removed body. Blue cells are dimensions, and the rest follows from them. "
    "Each stands alone: if you thin a plate, shorten its holes too."
)
_EDGE_LEGEND = (
    "Each edge runs from (x, y) to (X, Y), and turns through θ radians. A and I add up to the area "
    "and ∫r² dA of an extruded outline, or to ∫r dA and ∫r³ dA of a turned one, where x is r."
)
_STRIP_LEGEND = (
    "Each strip of a blade lies between the radii r and R, and has the section area S. "
    "A and I add up to the blade's volume and its ∫r² dV."
)


class _Sheet:
    """A worksheet whose columns are known by short names. Text is always written as text."""

    def __init__(self, book: Any, title: str, legend: str, headings: Mapping[str, str]) -> None:
        self.title = title
        self.page = book.add_worksheet(title)
        self.columns = list(headings)
        self.free_row = _HEAD
        self._typed = book.add_format({"font_color": "#0000ff"})
        self.bold = book.add_format({"bold": True})
        self.share = book.add_format({"num_format": "0.0000%"})
        self.page.write_string(1, 0, legend)
        for name, heading in headings.items():
            self.page.write_string(_HEAD - 1, self.columns.index(name), heading, self.bold)
        self.page.freeze_panes(_HEAD, 2)
        self.page.set_column(1, 1, 30)
        self.page.set_column(2, len(headings) - 1, 12)

    def cell(self, row: int, name: str) -> str:
        return f"{chr(ord('A') + self.columns.index(name))}{row + 1}"

    def text(self, row: int, name: str, text: str, style: Any = None) -> None:
        self.page.write_string(row, self.columns.index(name), text, style)

    def number(self, row: int, name: str, value: float) -> None:
        self.page.write_number(row, self.columns.index(name), value, self._typed)

    def formula(self, row: int, name: str, formula: str, value: float, style: Any = None) -> None:
        """Write a formula of this row's cells. Viewers that do not calculate show `value`."""
        cells = {each: self.cell(row, each) for each in self.columns}
        self.page.write_formula(
            row, self.columns.index(name), "=" + formula.format_map(cells), style, value
        )


def workbook(result: Decomposed) -> bytes:
    """Write an .xlsx file with a row for each line, and one for each edge or strip of a line."""
    import xlsxwriter

    out = io.BytesIO()
    book = xlsxwriter.Workbook(out, {"in_memory": True})
    headings = _headings()
    named = {"no": "No.", "name": "Body"}
    patterns = result.listing.patterns
    bodies = _Sheet(book, "Bodies", _LEGEND, headings)
    edges = _Sheet(book, "Outlines", _EDGE_LEGEND, named | {name: name for name in _EDGE})
    strips = edges
    if any(isinstance(pattern.body.shape, Blade) for pattern in patterns):
        strips = _Sheet(book, "Strips", _STRIP_LEGEND, named | {name: name for name in "rRSAI"})
    bodies.text(0, "no", f"{result.name}: J about {display.axis_text(result.axis)}", bodies.bold)
    total = _HEAD + len(patterns)
    for row, (pattern, line) in enumerate(zip(patterns, result.listing.lines, strict=True), _HEAD):
        work = working(pattern)
        figures = _dimensions(bodies, row, pattern, work, result.listing.density)
        if work.outline or work.strips:
            figures |= _sums(bodies, row, strips if work.strips else edges, pattern.name, work)
        for name, formula in {
            "V": work.volume,
            "K": work.own,
            **_mass_and_inertia_formulas(),
        }.items():
            figures[name] = evaluated(formula, figures)
            bodies.formula(row, name, formula, figures[name])
        share = line.about() / result.inertia
        bodies.formula(row, "share", "{J}/" + bodies.cell(total, "J"), share, bodies.share)
        bodies.text(row, "how", f"V = {printed(work.volume)};  K = {printed(work.own)}")
        bodies.text(row, "note", pattern.approximation)
    _totals(bodies, total, result)
    bodies.page.set_column(len(headings) - 2, len(headings) - 1, 48)
    book.close()
    return out.getvalue()


def _headings() -> dict[str, str]:
    """Return the heading of each column of the sheet of bodies, by the column's short name."""
    headings = {"no": "No.", "name": "Body", "n": "n", "rho": f"ρ, {display.density}"}
    for name in (*_FIGURES, "e"):
        headings[name] = f"{name}, {'rad' if name in ANGLES else display.length}"
    headings |= {"A": "A", "I": "I", "V": f"V, {display.volume}", "K": f"K, {display.length}⁵"}
    headings |= {"m": f"Mass, {display.mass}", "J": f"J, {display.inertia}", "share": "Share of J"}
    return headings | {"how": "Formulas", "note": "Approximation"}


def _dimensions(
    sheet: _Sheet, row: int, pattern: Pattern, work: Working, density: float
) -> dict[str, float]:
    """Write the cells of a line that are typed in, and return their values."""
    sheet.page.write_number(row, 0, row - _HEAD + 1)
    sheet.text(row, "name", pattern.name)
    figures = {key: x if key in ANGLES else display.length.of(x) for key, x in work.figures.items()}
    figures["n"] = -pattern.count if pattern.body.remove else pattern.count
    figures["e"] = display.length.of(work.offset)
    figures["rho"] = display.density.of(pattern.body.density or density)
    for name, value in figures.items():
        sheet.number(row, name, value)
    return figures


def _sums(bodies: _Sheet, row: int, terms: _Sheet, name: str, work: Working) -> dict[str, float]:
    """Write a line's edges or strips on the sheet `terms`, and their sums A and I in its row."""
    first = terms.free_row
    terms.page.write_number(first, 0, row - _HEAD + 1)
    terms.text(first, "name", name)
    rows = _strips(terms, first, work) if work.strips else _outline(terms, first, work)
    terms.free_row += len(rows) + 1
    sums = {key: sum(figures[key] for figures in rows) for key in "AI"}
    for key, value in sums.items():
        span = f"{terms.cell(first, key)}:{terms.cell(first + len(rows) - 1, key)}"
        bodies.formula(row, key, f"SUM({terms.title}!{span})", value)
    return sums


def _strips(sheet: _Sheet, first: int, work: Working) -> list[dict[str, float]]:
    """Write a row for each strip of a blade, and return the figures of each row."""
    scale = display.length.of(1.0)
    rows = []
    for row, strip in enumerate(work.strips, first):
        figures = {"r": scale * strip.inner, "R": scale * strip.outer, "S": scale**2 * strip.area}
        for name, value in figures.items():
            sheet.number(row, name, value)
        for name, formula in STRIP_FORMULAS.items():
            figures[name] = evaluated(formula, figures)
            sheet.formula(row, name, formula, figures[name])
        rows.append(figures)
    return rows


def _mass_and_inertia_formulas() -> dict[str, str]:
    """Return the formulas of mass and J, with the factors between the units that are shown."""
    metre = 1 / display.length.of(1.0)
    density = 1 / display.density.of(1.0)
    mass = display.mass.of(density * metre**3)
    inertia = display.inertia.of(density * metre**5)
    return {
        "m": f"{{n}}*{{rho}}*{{V}}*{mass:.15G}",
        "J": f"{{n}}*{{rho}}*({{K}}+{{V}}*{{e}}^2)*{inertia:.15G}",
    }


def _outline(sheet: _Sheet, first: int, work: Working) -> list[dict[str, float]]:
    """Write a row for each edge of an outline, and return the figures of each row."""
    outline = [(display.length.of(x), display.length.of(y), arc) for x, y, arc in work.outline]
    rows = edge_figures(outline, work.turned)
    for index, figures in enumerate(rows):
        row = first + index
        following = first + (index + 1) % len(rows)
        for name in ("x", "y", "θ") if figures["θ"] else ("x", "y"):
            sheet.number(row, name, figures[name])
        ends = {"X": sheet.cell(following, "x"), "Y": sheet.cell(following, "y")}
        for name, formula in (ends | edge_formulas(figures["θ"], work.turned)).items():
            sheet.formula(row, name, formula, figures[name])
    return rows


def _totals(sheet: _Sheet, row: int, result: Decomposed) -> None:
    """Write the sums from `row` on, and compare them with the solid's integral."""
    solid = result.listing.solid
    sums = {
        "m": display.mass.of(sum(line.mass for line in result.listing.lines)),
        "J": display.inertia.of(result.inertia),
    }
    integrals = {"m": display.mass.of(solid.mass), "J": display.inertia.of(solid.about())}
    labels = (
        "Sum of the bodies",
        "The solid, by its integral",
        "Difference",
        "Unexplained, as listed",
    )
    for offset, label in enumerate(labels):
        sheet.text(row + offset, "name", label, sheet.bold)
    for name, value in sums.items():
        span = f"{sheet.cell(_HEAD, name)}:{sheet.cell(row - 1, name)}"
        sheet.formula(row, name, f"SUM({span})", value, sheet.bold)
        sheet.page.write_number(row + 1, sheet.columns.index(name), integrals[name])
        ratio = f"{sheet.cell(row, name)}/{sheet.cell(row + 1, name)}-1"
        sheet.formula(row + 2, name, ratio, value / integrals[name] - 1, sheet.share)
    sheet.page.write_number(row + 3, sheet.columns.index("J"), result.unexplained, sheet.share)
