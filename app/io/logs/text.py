"""The columns of a log that is text."""

import math
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ....inertia.errors import InputError
from ....inertia.series import Array
from .cells import is_value, tidy
from .headers import Heading, heading
from .layout import find_layout, split

_CHUNK = 1 << 18  # characters. Only a chunk with a flaw in it is read slowly, cell by cell.
# This matches the space between a date and its time.
_DATED = re.compile(r"(?<=\d[-./]\d\d) (?=\d\d?:\d\d)|(?<=[-./]\d{4}) (?=\d\d?:\d\d)")


def plain_text(text: str) -> str:
    """Give a text plain line ends, and remove the control characters that loggers leave."""
    for sign, plain in (("\r\n", "\n"), ("\r", "\n"), ("\0", ""), ("\x1a", ""), ("\ufeff", "")):
        if sign in text:
            text = text.replace(sign, plain)
    # A date and its time are one cell, even where spaces separate the columns.
    if _DATED.search(text, max(0, len(text) - 5000)):
        return _DATED.sub("T", text)
    return text


class TextColumns:
    """Columns that are read from the text only when they are asked for."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._layout = find_layout(text)
        self.headings = self._layout.headings
        self.spellings = self._layout.spellings
        # A column's spelling says how its numbers are written. A column of plain text has none.
        self._last_numeric = max(index for index, way in enumerate(self.spellings) if way)

    def read(self, indices: Sequence[int]) -> Array:
        """Return an array of shape (columns, rows), with NaN where there is no number."""
        return np.concatenate([self._rows(chunk, indices) for chunk in self._chunks()], axis=1)

    def peek(self, index: int) -> Array:
        """Read the start of one column, without reading the whole text."""
        return self._rows(next(self._chunks()), [index])[0]

    def _chunks(self) -> Iterator[list[str]]:
        """Yield the table's lines, about `_CHUNK` characters at a time."""
        text = self._text
        start = self._layout.offset
        while start < len(text):
            end = text.find("\n", start + _CHUNK) + 1 or len(text)
            yield text[start:end].split("\n")
            start = end

    def _rows(self, lines: list[str], indices: Sequence[int]) -> Array:
        """Read lines into (columns, rows). Those that NumPy refuses are halved to find the flaw."""
        try:
            return self._clean_rows(lines, indices)
        except ValueError:
            pass
        if len(lines) > 200:
            half = len(lines) // 2
            return np.hstack([self._rows(lines[:half], indices), self._rows(lines[half:], indices)])
        rows = [self._row(line, indices) for line in lines if line.strip(' \t;,"')]
        return np.array(rows, float).reshape(-1, len(indices)).T

    def _clean_rows(self, lines: list[str], indices: Sequence[int]) -> Array:
        """Read lines quickly with NumPy, or raise ValueError if any of them has a flaw."""
        layout = self._layout
        spellings = {index: way for index in indices if (way := layout.spellings[index])}
        # NumPy reads only plain numbers itself. Every other column needs a converter.
        converters: dict[Any, Callable[[str], float]] = {
            i: way.read for i, way in spellings.items() if way.clock or way.unit or way.grouped
        }
        decimal_commas = any(
            way.decimal == "," for i, way in spellings.items() if i not in converters
        )
        # Decimal commas can simply be replaced by points, unless a comma may mean something else.
        if decimal_commas and (converters or layout.separator == ","):
            converters = {index: way.read for index, way in spellings.items()}
        elif decimal_commas:
            lines = "\n".join(lines).replace(",", ".").split("\n")
        width = len(layout.headings)
        if not layout.spaced and lines[0].count(layout.separator) == width:
            width += 1  # lines that end with the separator
            converters[width - 1] = lambda cell: math.nan if is_value(tidy(cell)) else 0.0
        # Every column is given a type, so that a row with cells too few or too many fails.
        kinds = [
            (str(i), "f8" if i in spellings or i in converters else "U1") for i in range(width)
        ]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a chunk with no rows
            rows = np.loadtxt(
                lines,
                kinds,
                comments=None,
                delimiter=None if layout.spaced else layout.separator,
                converters=converters,
                quotechar='"',
                ndmin=1,
            )
        table = np.array([rows[str(index)] for index in indices])
        missed = len(rows) < len(lines) - lines.count("")  # an open quote swallows lines
        if missed or any(np.isnan(rows[str(index)]).any() for index in converters):
            raise ValueError("not clean")
        return table

    def _row(self, line: str, indices: Sequence[int]) -> list[float]:
        """Read one line cell by cell. A line that is cut, or merged with the next, gives NaN."""
        layout = self._layout
        cells = split(line, layout.separator)
        width = len(layout.headings)
        merged = any(is_value(tidy(cell)) for cell in cells[width:])
        empty_ends = not layout.spaced and line.count(layout.separator) >= width - 1
        cut = len(cells) <= self._last_numeric and not empty_ends
        if merged or cut or len(cells) <= max(indices):
            return [math.nan] * len(indices)
        values = [way.read(cells[i]) if (way := layout.spellings[i]) else math.nan for i in indices]
        if all(map(math.isnan, values)):  # The line may be a heading that is repeated.
            for index in indices:
                self._check_same(index, heading(tidy(cells[index])))
        return values

    def _check_same(self, index: int, later: Heading) -> None:
        """Refuse a heading further down that gives a column another unit."""
        first = self.headings[index]
        if first.unit and later.unit and first.unit != later.unit:
            raise InputError(
                f"{first.named(index)} becomes '{later.label[:60]}' further down; "
                "save each run in a file of its own"
            )
