"""A DataFrame or a mapping of columns as the columns of a log. pandas is never imported."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....inertia.errors import InputError
from ....inertia.series import Array
from .arrays import Arrays
from .cells import Spelling, is_value, spelling, tidy
from .layout import heading_of_column
from .limits import MOST_CELLS, WIDEST

_SAMPLE = 200  # cells of a column of text, from which its spelling is learnt
_SECONDS = Spelling(unit="s")


def read_frame(table: Any) -> Arrays:
    """Return the table's columns as numbers. Text is read as it would be in a CSV file."""
    named = _named_columns(table)
    if not 0 < len(named) <= WIDEST:
        raise InputError(f"has {len(named)} columns; it needs from 1 to {WIDEST}")
    lengths = {_length(label, column) for label, column in named}
    if len(lengths) > 1:
        raise InputError(f"its columns differ in length, from {min(lengths)} to {max(lengths)}")
    if max(lengths) * len(named) > MOST_CELLS:
        raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
    headings = []
    spellings = []
    columns = []
    for label, column in named:
        if hasattr(column, "units") and hasattr(column, "magnitude"):  # a Pint quantity
            label = f"{label} ({column.units:~C})"
            column = column.magnitude
        values, written = _numbers(column)
        if written is _SECONDS:
            label = label or "time"
        headings.append(heading_of_column(label, written))
        spellings.append(written)
        columns.append(values)
    if not any(spellings):
        raise InputError("has no column of numbers")
    return Arrays(headings, spellings, columns)


def _named_columns(table: Any) -> list[tuple[str, Any]]:
    """List each label with its column. An index comes last, unless it only counts the rows."""
    if isinstance(table, Mapping) or hasattr(table, "items"):
        pairs = list(table.items())
    else:
        pairs = [(label, table[label]) for label in table.columns]
    index = getattr(table, "index", None)
    if getattr(index, "nlevels", 0) == 1:
        assert index is not None
        if index.name is not None or index.dtype.kind in "fmM":
            pairs.append((index.name or "time", index))
    return [(_label(key), column) for key, column in pairs]


def _label(key: object) -> str:
    """Return a column's key as a heading. pandas numbers the columns that have none."""
    if isinstance(key, tuple):  # a heading of several rows, such as a name over its unit
        return " ".join(map(str, key))
    return "" if isinstance(key, int | np.integer) else str(key)


def _length(label: str, column: Any) -> int:
    """Return the number of rows in a column, or refuse a value that is not a column."""
    try:
        if not isinstance(column, str | bytes | Mapping) and np.ndim(column) == 1:
            return len(column)
    except ValueError:  # a list of lists that differ in length
        pass
    raise InputError(f"'{label[:60]}' is not a column: give one value for each row")


def _numbers(column: Any) -> tuple[Array, Spelling | None]:
    """Return a column's values and how they were written, which is None for plain text."""
    values = np.asarray(column)
    if values.dtype.kind in "fiub":
        return values, Spelling()
    if values.dtype.kind in "mM":  # durations or dates. Dates become seconds from the first.
        known = values[~np.isnat(values)]
        first = known[0] if values.dtype.kind == "M" and len(known) else np.timedelta64(0, "s")
        return (values - first) / np.timedelta64(1, "s"), _SECONDS
    cells = [_cell_text(value) for value in values.tolist()]
    sample = cells[:: 1 + len(cells) // _SAMPLE]
    numbers = [cell for cell in sample if is_value(cell)]
    if 2 * len(numbers) <= len(sample):  # No more than half of the cells are numbers.
        return np.full(len(cells), np.nan), None
    written = spelling(numbers, "")
    return np.array([written.read(cell) for cell in cells]), written


def _cell_text(value: object) -> str:
    # A float is written with an exponent, so that its point cannot be read as a thousands mark.
    return f"{value:.16e}" if isinstance(value, float) else tidy(str(value))
