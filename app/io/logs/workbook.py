"""A spreadsheet as tab-separated text, so that it is read as any other log is."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from python_calamine import CalamineSheet, CalamineWorkbook

from ....inertia.errors import InputError, unknown
from .limits import MOST_CELLS, SEVERAL_TABLES, SIZE_LIMIT, TOO_LARGE

# A cell's address in an XLSX sheet, such as r="AB12". The groups are its column and its row.
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,7})["']""")


def read(data: bytes, sheet: str | None) -> tuple[str, str]:
    """Return the text and the name of `sheet`, or of the only sheet with a table of numbers."""
    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            _check_archive(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is not None and sheet not in book.sheet_names:
            raise unknown("sheet", sheet, book.sheet_names)
        names = book.sheet_names if sheet is None else [sheet]
        sheets = {name: _lines(book.get_sheet_by_name(name)) for name in names}
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # calamine reports some damage as a panic, not an Exception
        raise InputError(f"is not a readable spreadsheet: {error}") from None
    # A sheet with under a tenth of the longest one's rows of numbers holds only notes or settings.
    most = max((size for _, size in sheets.values()), default=0)
    tables = [name for name, (_, size) in sheets.items() if size > most / 10] or names
    if len(tables) != 1:
        raise InputError(f"{SEVERAL_TABLES}: {', '.join(tables)}")
    return sheets[tables[0]][0], tables[0]


def _lines(sheet: CalamineSheet) -> tuple[str, int]:
    """Return a sheet as text, and how many of its rows have a number."""
    last_row, last_column = sheet.end or (0, 0)
    _check_span(last_row + 1, last_column + 1)
    lines = []
    size = 0
    numbers = 0
    for row in _rows(sheet):
        if row.count("") == len(row):
            continue
        lines.append("\t".join(map(_cell_text, row)))
        numbers += any(isinstance(cell, float | int) for cell in row)
        size += len(lines[-1])
        if size > SIZE_LIMIT:
            raise InputError(TOO_LARGE)
    return "\n".join(lines), numbers


def _rows(sheet: CalamineSheet) -> Iterator[list[object]]:
    """Yield the rows one at a time and from column A, so that a column keeps its number."""
    if sheet.start is not None:
        before: list[object] = [""] * sheet.start[1]
        yield from ([*before, *row] for row in sheet.iter_rows())


def _check_span(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(f"a sheet spans more than {MOST_CELLS:,} cells, which is the limit")


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse a workbook that would be too large once it is read.

    One stray cell in a far corner would be read as a table that reaches it.
    """
    if sum(entry.file_size for entry in archive.infolist()) > SIZE_LIMIT:
        raise InputError(TOO_LARGE)
    for name in archive.namelist():
        if name == "content.xml":
            _check_ods(archive.read(name))
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            places = _REFERENCE.findall(archive.read(name))
            letters = max({place[0] for place in places}, key=lambda c: (len(c), c), default=b"A")
            # The letters of a column are a number in base 26, in which A is 1.
            columns = sum((code - 64) * 26**power for power, code in enumerate(letters[::-1]))
            _check_span(max((int(place[1]) for place in places), default=0), columns)


def _check_ods(content: bytes) -> None:
    """Refuse an ODS sheet that spans too many cells.

    Rows and cells may be repeated. Empty ones count only if a value comes after them.
    """
    rows = columns = widest = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, columns, widest
        if tag == "table:table":
            rows = widest = 0
        elif tag == "table:table-row":
            rows = rows + int(attributes.get("table:number-rows-repeated", 1))
            columns = 0
        elif tag.endswith("table-cell"):
            columns += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") for key in attributes):
                widest = max(widest, columns)
                _check_span(rows, widest)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(content, True)


def _cell_text(cell: object) -> str:
    """Write a cell's value as the text that the reader of logs will read back to it."""
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, float) and re.fullmatch(r"-?\d+\.\d{3}", text := repr(cell)):
        return f"{text}0"  # With a fourth decimal, the point cannot be read as a thousands mark.
    return " ".join(str(cell).split())
