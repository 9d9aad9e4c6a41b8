"""The main figures and the table of parts as text: for the panel, the clipboard and CSV.

A page is the worker's answer to the panel. Its J and mass are in SI, and its positions in mm.
"""

from __future__ import annotations

import csv
import io
from typing import Any, NamedTuple, Sequence

from .parts import Row
from .units import System

_MOST_DIGITS = 6  # The Verify tab has all the digits that the error bound supports.


class Line(NamedTuple):
    """A part's figures, in SI. They are None until they are known."""

    row: Row
    density: float | None = None
    mass: float | None = None
    inertia: float | None = None
    share: float | None = None


def headline(page: dict[str, Any], units: System) -> str:
    """Write J, rounded to its uncertainty if that is known by now."""
    if page.get("uncertainty"):
        return f"J = {units.inertia.uncertain(page['inertia'], page['uncertainty'])}"
    return f"J = {units.inertia(page['inertia'], min(page['digits'], _MOST_DIGITS))}"


def exact_inertia(page: dict[str, Any], units: System) -> str:
    """Write J with the digits that its error bound supports, also in the document's own unit."""
    digits = min(page["digits"], _MOST_DIGITS)
    texts = (unit(page["inertia"], digits) for unit in (units.inertia, units.inertia_by_length))
    return " = ".join(dict.fromkeys(texts))


def main_figures(page: dict[str, Any], units: System) -> list[tuple[str, str]]:
    digits = min(page["digits"], _MOST_DIGITS)
    return [
        ("Mass", units.mass(page["mass"], digits)),
        ("Centre of mass", units.length.point([x / 1e3 for x in page["center"]])),
        ("Radius of gyration", units.length((page["inertia"] / page["mass"]) ** 0.5, digits)),
    ]


def axis_text(axis: dict[str, Any], units: System) -> str:
    """Describe an axis that has a point in millimetres and a unit direction."""
    # Adding zero turns -0.0 into 0.0.
    direction = [round(value, 4) + 0.0 for value in axis["direction"]]
    along = [name for name, value in zip("XYZ", direction) if value]
    name = along[0] if len(along) == 1 else "({:g}, {:g}, {:g})".format(*direction)
    if max(map(abs, axis["point"])) < 1e-3:
        return f"{name} through the origin"
    return f"{name} through {units.length.point([x / 1e3 for x in axis['point']])}"


def lines(rows: Sequence[Row], page: dict[str, Any]) -> list[Line]:
    """List the parts: first those that lack a density, and then by their share of J."""
    found = [Line(row) for row in rows]
    for number, density, mass, inertia in page.get("parts", ()):
        found[number] = Line(rows[number], density, mass, inertia, inertia / page["inertia"])
    return sorted(found, key=lambda line: (line.row.density is not None, -(line.inertia or 0)))


def origin(row: Row) -> str:
    """Say where a row's density came from."""
    if row.density is None:
        return "none yet"
    given, source, material, _ = row.density
    name = material
    if not name and str(given)[:1].isalpha():  # It was given as the name of a material.
        name = str(given)
    if name in source:
        return source
    return f"{name}, {source}"


def table_text(
    parts: Sequence[Line], page: dict[str, Any], units: System, delimiter: str = ","
) -> str:
    """Write the table for a spreadsheet, with the totals and the verdict in its last rows."""

    def figure(value: float | None, unit: float) -> str:
        return "" if value is None else f"{value / unit:.9g}"

    def cells(mass: float | None, inertia: float | None, share: float | None) -> list[str]:
        return [figure(mass, units.mass.si), figure(inertia, units.inertia.si), figure(share, 0.01)]

    text = io.StringIO()
    table = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    figures = f"Mass, {units.mass.name}", f"J, {units.inertia.name}", "Share of J, %"
    table.writerow(["Part", "Count", *figures, f"Density, {units.density.name}", "Density from"])
    for row, density, mass, inertia, share in parts:
        last = figure(density, units.density.si), _as_text(origin(row))
        table.writerow([_as_text(row.name), len(row.matrices), *cells(mass, inertia, share), *last])
    count = sum(len(line.row.matrices) for line in parts)
    table.writerow(["Total", count, *cells(page["mass"], page["inertia"], 1.0), "", ""])
    table.writerow([])
    table.writerows([*main_figures(page, units)[1:], ("Axis", page["about"])])
    if page.get("uncertainty"):
        table.writerow(["Standard uncertainty of J", units.inertia(page["uncertainty"], 2)])
    for block in page["Inertia"]:  # The figures must not be copied without their warnings.
        if block["kind"] in ("Verdict", "Warning"):
            table.writerow([block["kind"], _as_text(block["text"])])
    return text.getvalue()


def _as_text(text: str) -> str:
    """Mark a name as text if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
