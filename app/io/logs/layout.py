"""How a log's text is laid out: its separator, its heading and where its numbers begin."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from ....inertia.errors import InputError
from .cells import Spelling, decimal_mark, is_value, spelling, tidy
from .headers import Heading, heading, is_unit
from .limits import WIDEST

_SPACES = " "  # As a separator, this stands for any run of spaces and tabs.
_NO_VALUE = re.compile(r"(?i)[-+]?(nan|inf)|#?n/?a|null|-?")
_WHOLE_COLUMN = "\x1f"  # a separator that no line has
_HEAD = 400_000  # characters in which the numbers must begin


@dataclass(frozen=True)
class TextLayout:
    """What is needed to read the rows of a log that is text."""

    separator: str
    offset: int  # of the first row of numbers in the text
    headings: tuple[Heading, ...]
    spellings: tuple[Spelling | None, ...]  # None for a column of text

    @property
    def spaced(self) -> bool:
        return self.separator == _SPACES


def split(line: str, separator: str) -> list[str]:
    """Return the cells of a line, less any empty ones at its end."""
    if '"' in line and len(line) < 100_000:
        line = line.replace("\t", " ").strip() if separator == _SPACES else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = re.findall(r"[^ \t]+", line) if separator == _SPACES else line.split(separator)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def find_layout(text: str) -> TextLayout:
    """Work out the separator, the headings and each column's spelling from a sample of lines."""
    head = text[:_HEAD].split("\n")
    if len(text) > _HEAD:
        head.pop()  # this line is cut
    sample = _sample(text)
    separator = _separator(sample)
    rows = [[tidy(cell) for cell in split(line, separator)] for line in sample]
    rows = [row for row in rows if any(map(is_value, row))]
    if not rows:
        raise InputError("has no rows of numbers")
    # The table is as wide as most of its rows.
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if width > WIDEST:
        raise InputError(f"has {width} columns; the limit is {WIDEST}")
    rows = [row for row in rows if len(row) >= width]
    columns = [[row[index] for row in rows if is_value(row[index])] for index in range(width)]
    numeric = [index for index, cells in enumerate(columns) if 2 * len(cells) > len(rows)]
    if not numeric:
        raise InputError("has no column of numbers")

    first = _first_row(head, separator, numeric)
    labels = _labels([line for line in head[:first] if line.strip()], separator, width)
    if separator == "," and width == 2 and _is_one_column(rows, labels):
        return _one_column(head, first, sample)
    usual = decimal_mark([cell for index in numeric for cell in columns[index]])
    if not usual:  # Semicolons separate the columns in countries that have a decimal comma.
        usual = {",": ".", ";": ","}.get(separator, "")
    spellings = [spelling(columns[i], usual) if i in numeric else None for i in range(width)]
    return _layout(separator, head[:first], labels or [""] * width, spellings)


def _one_column(head: list[str], first: int, sample: list[str]) -> TextLayout:
    """Return the layout of a log whose lines are each one number with a decimal comma."""
    titles = [tidy(line) for line in head[:first] if line.strip()]
    cells = [cell for line in sample if is_value(cell := tidy(line))]
    return _layout(_WHOLE_COLUMN, head[:first], titles[-1:] or [""], [spelling(cells, ",")])


def _layout(
    separator: str, before: list[str], labels: list[str], spellings: list[Spelling | None]
) -> TextLayout:
    """Assemble a layout. `before` holds the lines above the first row of numbers."""
    headings = tuple(map(heading_of_column, labels, spellings))
    offset = sum(len(line) + 1 for line in before)
    return TextLayout(separator, offset, headings, tuple(spellings))


def heading_of_column(label: str, written: Spelling | None) -> Heading:
    """Read a heading with the help of its cells, which may be clock times or have a unit."""
    found = heading(label)
    if written and written.clock:
        return Heading(label, "time", found.unit if written.clock == 2 else "")
    if written and written.unit:
        by_cells = heading(f"{label} ({written.unit})")
        return Heading(label, by_cells.role, by_cells.unit, by_cells.unclear)
    return found


def _sample(text: str) -> list[str]:
    """Pick lines from all through the text, since a log may begin with rows of zeros."""
    if len(text) < 20_000:
        lines = text.split("\n")
    else:
        spots = range(0, len(text), len(text) // 200)
        starts = sorted({text.find("\n", spot, spot + 50_000) + 1 for spot in spots})
        lines = [text[start : start + 50_000].partition("\n")[0] for start in starts]
    lines = [line for line in lines if re.search(r"\d", line) and line.lstrip()[0] not in "#%"]
    return lines[:: 1 + sum(map(len, lines)) // 30_000]


def _separator(sample: list[str]) -> str:
    """Choose the separator that leaves the largest share of the text as values."""

    def merit(separator: str) -> float:
        """Score a separator by that share. One that is in too few lines scores zero."""
        lines = [line for line in sample if separator in line or separator == _WHOLE_COLUMN]
        if separator == _SPACES:
            lines = [line for line in sample if len(line.split()) > 1]
        cells = [tidy(cell) for line in lines for cell in split(line, separator)]
        values = [cell for cell in cells if is_value(cell)]
        if 2 * len(lines) <= len(sample) or not values:
            return 0.0
        if separator in "\t;|":  # these are never part of a number
            return 2.0
        return sum(map(len, values)) / sum(map(len, cells))

    choices = ["\t", ";", "|", ",", _SPACES, _WHOLE_COLUMN]
    merits = {separator: round(merit(separator), 1) for separator in choices}
    if merits["\t"] and any(re.search(r"\t\t.*\d|\d +[-+]?\d+[.,]\d", line) for line in sample[1:]):
        # Tabs may only pad the columns, or take turns with spaces. Then they are not the separator.
        widths_by_tabs, widths_by_spaces = (
            {len(split(line, each)) for line in sample[1:-1]} for each in ("\t", _SPACES)
        )
        is_as_regular = len(widths_by_tabs) <= len(widths_by_spaces)
        if not (is_as_regular and merit(_SPACES) < 2 and _tabs_separate(sample)):
            merits["\t"] = 0.0
    return max(choices, key=lambda separator: merits[separator])


def _tabs_separate(sample: list[str]) -> bool:
    """Tell whether tabs alone separate the numbers, with no cell that holds two of them."""
    cells = [tidy(cell) for cell in split(sample[len(sample) // 2], "\t")]
    return not any(len(c.split()) > 1 and not is_value(c) and is_value(c.split()[0]) for c in cells)


def _is_one_column(rows: list[list[str]], labels: list[str]) -> bool:
    """Tell whether lines such as 0,093 are one number with a decimal comma, not two whole ones."""
    if not all(re.fullmatch(r"-?\d+,\d+(?:[eE]-?\d+)?", ",".join(row)) for row in rows[1:-1]):
        return False
    # A second column would have no leading zeros, and a first one would not keep repeating itself.
    padded = any(re.match(r"0\d", row[1]) for row in rows)
    stuck = len({row[0] for row in rows}) < len(rows) / 2
    return (padded or stuck) and (
        not labels or (is_unit(labels[1]) and not heading(labels[0]).unit)
    )


def _first_row(head: list[str], separator: str, numeric: list[int]) -> int:
    """Find the first line that has numbers where they belong, and is not part of a title."""

    def is_row(line: str) -> bool:
        cells = [tidy(cell) for cell in split(line, separator)]
        values = sum(index < len(cells) and is_value(cells[index]) for index in numeric)
        return values > 0.75 * len(numeric)

    def is_spoilt_row(line: str, width: int) -> bool:
        """Tell whether a line is a row of the table, though some of its values may be missing."""
        cells = [tidy(cell) for cell in split(line, separator)]
        known = all(is_value(cell) or _NO_VALUE.fullmatch(cell) for cell in cells)
        return known and len(cells) == width and is_value(cells[0])

    filled = [index for index, line in enumerate(head) if line.strip(" \t;,")]
    for place, index in enumerate(filled):
        # Settings above the heading may be numbers too; the last heading decides.
        if is_row(head[index]):
            after = [head[later] for later in filled[place + 1 : place + 4]]
            if not any(not is_row(line) and _names_a_quantity(line, separator) for line in after):
                width = len(split(head[index], separator))
                while index > 0 and is_spoilt_row(head[index - 1], width):
                    index -= 1  # so that it is counted among the rows that are left out
                return index
    raise InputError("has no rows of numbers near its start")


def _names_a_quantity(line: str, separator: str) -> bool:
    """Tell whether a line is a heading: it has no values, and it names a known quantity."""
    cells = [tidy(cell) for cell in split(line, separator)]
    return not any(map(is_value, cells)) and any(heading(cell).role for cell in cells)


def _labels(titles: list[str], separator: str, width: int) -> list[str]:
    """Take the labels from the nearest heading above the numbers, with its row of units if any."""
    lines = [cells for line in titles[-8:] if (cells := _header_cells(line, separator, width))]
    if not lines:
        return []
    names = lines[-2] if len(lines) > 1 else lines[-1]
    last = lines[-1]
    units = [cell for cell in last if cell.strip("-–")]  # a dash stands for no unit
    if len(lines) > 1 and len(names) >= width and 2 * sum(map(is_unit, units)) >= len(units):
        named = any(heading(cell).role and not is_unit(cell) for cell in last)
        if not named and (len(last) >= width or separator != _SPACES):
            last += [""] * width
            return [
                f"{name} ({unit.strip('()[]')})" if unit in units else name
                for name, unit in zip(names[:width], last, strict=False)
            ]
    # There is no row of units. Take the last line that is wide enough, if possible one that names a
    # quantity.
    fitting = [cells for cells in lines if len(cells) >= width]
    telling = [cells for cells in fitting if any(heading(cell).role for cell in cells)]
    best = telling or fitting
    return best[-1][:width] if best else []


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    """Split a line that may be a heading into its labels, or return none if it is not one."""
    line = re.sub(r"^\s*(?:#+|%|//)\s*", "", line)
    if not re.search(r"[^\W\d_]|°", line):
        return []
    cells = [tidy(cell) for cell in split(line, separator)]
    values = sum(map(is_value, cells))
    if 2 * values >= len(cells) and not any(heading(cell).role for cell in cells):
        return []  # a first row with a flaw in it
    if separator == _SPACES and len(cells) > width:
        wide = re.split(r"\s{2,}|\t", line.strip())
        if len(wide) == width:
            cells = wide
    if separator in (_SPACES, ",") and len(cells) > width:
        joined: list[str] = []  # "Time (s)" and "t, s" hold the separator themselves
        for cell in cells:
            if joined and is_unit(cell) and not heading(joined[-1]).unit:
                joined[-1] += f"{'' if separator == _SPACES else ','} {cell}"
            else:
                joined.append(cell)
        # Spare names over spaced columns could belong to any of them.
        if len(joined) == width:
            return joined
        if separator == _SPACES:
            return []
    return cells
