"""Results and models as a Python user sees them: as text, as HTML, as a figure and as columns."""

import re
import textwrap
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...inertia.errors import error_context, unknown
from ...inertia.frames import Z
from ...inertia.material.materials import Density
from ...inertia.quantities import display
from ...inertia.quantities.estimate import Estimate
from ..io.files import require_ending, write_whole
from ..io.options import PathName, path
from ..jobs import JOBS
from ..jobs.job import Result
from .blocks import LABELS, Notice, Outcome, Plot, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...models.model import Model

_MOST_VERDICTS = 3  # how many the text of a result shows
_WIDTH = 100  # characters in a line of that text
_LONGEST = 190  # characters after which a verdict is cut short
_NUMBER = r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?"
# A table's cell that holds a figure. The groups are its value, its ± and its unit.
_CELL = re.compile(rf"({_NUMBER})(?: ± ({_NUMBER}))? ?(\D*)")


def outcome_of(result: Result) -> Outcome:
    """Describe a result by the view of the job whose package its class is in."""
    if isinstance(result, Notice):
        return result.outcome()
    job = next(name for name in type(result).__module__.split(".") if name in JOBS)
    return import_module(f".{job}", __package__).outcome(result)


def summary(result: Result) -> str:
    """Give the verdict and the main figures in a few lines, with any failures first."""
    outcome = outcome_of(result)
    lines = [f"{outcome.title}: {'passed' if result.passed else 'FAILED'}"]
    figures = [
        f"{name} = {unit(value)}"
        for name, unit in (("inertia", display.inertia), ("mass", display.mass))
        if isinstance(value := getattr(result, name, None), float | Estimate)
    ]
    if figures:
        lines.append("  " + ", ".join(figures))
    verdicts = [each for each in outcome.brief().verdicts if each.name != "unchecked"]
    verdicts.sort(key=lambda each: each.status != "fail")
    for verdict in verdicts[:_MOST_VERDICTS]:
        text = textwrap.shorten(
            f"{LABELS[verdict.status]}: {verdict.text}", _LONGEST, placeholder=" …"
        )
        lines += textwrap.wrap(text, _WIDTH, initial_indent="  ", subsequent_indent="    ")
    if len(verdicts) > _MOST_VERDICTS:
        lines.append(f"  {len(verdicts) - _MOST_VERDICTS} more verdict(s) are in .report(path)")
    if result.warnings:
        lines.append(f"  {len(set(result.warnings))} warning(s): read .warnings")
    return "\n".join(lines)


def result_html(result: Result) -> str:
    from .output.html import fragment

    return fragment(outcome_of(result))


def write_report(result: Result, given: PathName) -> Path:
    from .output.html import page

    with error_context(key="path"):
        require_ending(file := path(given), "report")
    write_whole(file, page(outcome_of(result)), inputs=[*result.files, *result.written])
    return file


def figure_of(result: Result) -> "Figure":
    """Draw the result's plots. One that has none gets the budget of its J, or else its summary."""
    from .output.plots import figure_with

    plots = [block for block in outcome_of(result).blocks() if isinstance(block, Plot)]
    return figure_with(plots or [_stand_in(result)], titled=True)


def _stand_in(result: Result) -> Plot:
    """Make the plot for a result that has none: the budget of its J, or else its summary."""
    from .output.plots import literal

    inertia = getattr(result, "inertia", None)
    budget = inertia.budget()[:8] if isinstance(inertia, Estimate) else []

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        if budget:
            axes.barh([literal(each.name) for each, _ in budget], [100 * s for _, s in budget])
            axes.invert_yaxis()
            axes.set_xlabel("Share of the variance, %")
        else:
            axes.set_axis_off()
            axes.text(0, 1, literal(summary(result)), va="top")

    return Plot("Where the uncertainty of J comes from" if budget else "", draw, (8.0, 2.6))


def tables_of(result: Result) -> dict[str, Table]:
    """Name each table that has rows: by its own name, or else by its title or its section's."""
    found: dict[str, Table] = {}
    for section in outcome_of(result).sections:
        for table in section.blocks:
            if isinstance(table, Table) and table.rows:
                stem = table.name or table.title or section.title or "figures"
                names = (stem, *(f"{stem} {number}" for number in range(2, len(found) + 2)))
                found[next(name for name in names if name not in found)] = table
    return found


def columns_of(result: Result, name: str | None) -> dict[str, list[Any]]:
    """Give one table by its columns. Figures become floats, with the unit in the heading."""
    tables = tables_of(result)
    if name is None and not tables:
        return {}
    if name is not None and name not in tables:
        raise unknown("table", name, tables)
    table = tables[name or next(iter(tables))]
    headings = table.columns or ("Quantity", "Value", "Note")
    columns: dict[str, list[Any]] = {}
    for heading, cells in zip(headings, zip(*table.rows, strict=True), strict=False):
        heading = heading or "Name"
        while heading in columns:
            heading += "'"
        if columns:
            columns |= _parsed(heading, cells)
        else:  # The first column holds the labels, so it stays text.
            columns[heading] = list(cells)
    return columns


def _parsed(heading: str, cells: tuple[str, ...]) -> dict[str, list[Any]]:
    """Read a column as numbers if it holds figures in one unit. A ± gets its own column."""
    matches = [_CELL.fullmatch(cell.replace("−", "-")) for cell in cells]
    units = {match[3] for match in matches if match}
    if len(units) != 1 or any(cell and not m for cell, m in zip(cells, matches, strict=True)):
        return {heading: list(cells)}

    def numbers(group: int) -> list[float | None]:
        return [float(m[group].replace(",", "")) if m and m[group] else None for m in matches]

    heading = ", ".join(filter(None, (heading, units.pop())))
    if any(numbers(2)):
        return {heading: numbers(1), f"± of {heading}": numbers(2)}
    return {heading: numbers(1)}


def model_html(model: "Model") -> str:
    """Draw a model: a flywheel or a hammer with its dimensions, and any other as a picture."""
    from ...models import Flywheel, Hammer
    from .flywheel.drawing import flywheel_drawing
    from .hammer.drawing import hammer_drawing
    from .output.html import picture_html
    from .parts.pictures import part_picture

    if isinstance(model, Flywheel):
        return picture_html(flywheel_drawing(model))
    if isinstance(model, Hammer):
        return picture_html(hammer_drawing(model))
    density = Density.of("steel")  # It only places the centre of mass.
    center = model.mass_properties(density.value).center_of_mass
    return picture_html(part_picture(model.assembly("part", density), Z, center))
