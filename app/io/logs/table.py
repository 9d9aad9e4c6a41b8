"""A log file as a table whose columns are found by name, by number or by their heading."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....inertia.errors import InputError, error_context, unknown
from ....inertia.quantities.units import LARGEST
from ....inertia.series import Array
from ..decoding import decode
from ..files import read_bytes
from .apart import apart
from .archive import read_archive
from .arrays import Arrays, channels, variables
from .formats import format_of
from .frames import read_frame
from .headers import Role
from .limits import SEVERAL_TABLES, SIZE_LIMIT
from .source import LogSource
from .text import TextColumns, plain_text
from .wav import read_wav


class Log:
    """The columns of a log, in whatever format it came.

    `notes` says what was left out. Errors after the opening do not name the file: the caller does.
    """

    def __init__(
        self, source: LogSource, sheet: str | None = None, *, offers_sheet: bool = False
    ) -> None:
        """Open the log. A job that `offers_sheet` as an option is told to use it where needed."""
        self.notes: list[str] = []
        self.sheet = ""
        self.rows = np.arange(0)  # the numbers of the rows that `read` last kept
        self.rate: float | None = None  # rows a second, if the file states it
        self.rate_source = ""
        self.recording: Sequence[NDArray[Any]] | None = None  # the channels of a sound file
        content = read_bytes(source, SIZE_LIMIT) if isinstance(source, Path) else source.content
        with error_context(source):
            try:
                self._columns = self._open(content, Path(source.name).suffix.lower(), sheet)
            except InputError as error:
                if not error.cause.startswith(SEVERAL_TABLES):
                    raise
                remedy = "choose one with `sheet`" if offers_sheet else "save one of them alone"
                raise InputError(f"{error.cause}; {remedy}") from None
        self.headings = self._columns.headings
        self.numeric = [index for index, spelling in enumerate(self._columns.spellings) if spelling]

    def column(self, wanted: str | int) -> int:
        """Return the index of the column with this name, or this number from 1."""
        name = str(wanted).strip()
        if re.fullmatch(r"[0-9]{1,9}", name):
            if not 1 <= int(name) <= len(self.headings):
                raise InputError(f"there is no column {name}; the log has {self.listed()}")
            found = [int(name) - 1]
        else:
            found = [i for i, head in enumerate(self.headings) if head.label == name]
            if not found:
                found = [i for i, head in enumerate(self.headings) if head.answers_to(name)]
        if len(found) > 1:
            raise InputError(f"'{name}' could be {self.listed(found)}; give its number")
        if not found and not any(head.label for head in self.headings):
            raise InputError(f"the log has no heading, so give a column's number, not '{name}'")
        if not found:
            raise unknown("column", name, [head.label for head in self.headings if head.label])
        if found[0] not in self.numeric:
            raise InputError(f"{self.name(found[0])} does not hold numbers")
        return found[0]

    def with_role(self, role: Role) -> list[int]:
        """List the columns whose heading suits. If any of them has a unit, list only those."""
        found = [index for index in self.numeric if self.headings[index].role == role]
        return [index for index in found if self.headings[index].unit] or found

    def clock_fields(self, index: int) -> int:
        """Return how many fields a column's clock times have, or 0 if it holds no clock times."""
        spelling = self._columns.spellings[index]
        return spelling.clock if spelling else 0

    def name(self, index: int) -> str:
        return self.headings[index].named(index)

    def listed(self, indices: Sequence[int] | None = None) -> str:
        """Name these columns, or all that hold numbers, for a message."""
        chosen = self.numeric if indices is None else indices
        if len(chosen) > 2 and not any(self.headings[index].label for index in chosen):
            return f"{len(self.headings)} columns without a heading"
        return ", ".join(map(self.name, chosen[:12])) + (", …" if len(chosen) > 12 else "")

    def read(self, indices: Sequence[int], *, quietly: bool = False) -> list[Array]:
        """Return these columns, from the rows that have a number in each of them."""
        for index in indices:
            spelling = self._columns.spellings[index]
            if spelling and spelling.ambiguous:
                raise InputError(
                    f"{self.name(index)}: the comma in {spelling.ambiguous} may be a decimal mark "
                    "or separate thousands; save the log with decimal points and no thousands marks"
                )
        table = self._columns.read(indices)
        good = np.asarray((np.abs(table) < 1e5 * LARGEST).all(axis=0))
        if bad := len(good) - int(np.count_nonzero(good)):
            if not quietly:
                self.notes.append(f"{bad} of {len(good)} rows: cut short or without a number")
            table = table[:, good]
        self.rows = np.flatnonzero(good)
        return list(table)

    def peek(self, index: int) -> Array:
        """Return the first values of a column."""
        values = self._columns.peek(index)
        return values[np.abs(values) < 1e5 * LARGEST]

    def _open(self, data: Any, suffix: str, sheet: str | None) -> TextColumns | Arrays:
        """Hand the content to the reader of its format."""
        kind = format_of(data, suffix) if isinstance(data, bytes) else "frame"
        if sheet is not None and kind not in ("workbook", "matlab", "archive"):
            raise InputError("is not a spreadsheet, so `sheet` does not apply")
        if kind == "workbook":
            text, self.sheet = apart("workbook", data, sheet)
            return TextColumns(text)
        if kind == "archive":
            data, self.sheet = read_archive(data, sheet)
        if kind in ("text", "archive"):
            return TextColumns(plain_text(decode(data)))
        if kind == "frame":
            arrays = read_frame(data)
        elif kind == "matlab":
            arrays = variables(*apart("matlab", data, sheet))
        else:
            arrays = read_wav(data) if kind == "wav" else channels(*apart("media", data, None))
            self.recording = arrays.columns
        self.rate = arrays.rate
        self.rate_source = arrays.rate_source
        self.notes += arrays.notes
        return arrays
