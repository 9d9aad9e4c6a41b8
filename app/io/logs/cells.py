"""One cell of a log: a number in any country's spelling, perhaps with a unit, or a clock time."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

# The spaces and apostrophes that may separate thousands, as in 1 450 or 1'450.
_GAPS = " '’\u00a0\u202f"
_DIGITS = (
    rf"\d{{1,3}}(?:[{_GAPS}]\d{{3}})+(?:[.,]\d+)?|\d{{1,3}}(?:,\d{{3}})+(?:\.\d+)?"
    r"|\d{1,3}(?:\.\d{3})+(?:,\d+)?|\d*[.,]\d+|\d+\.?"
)
_UNIT = r"(?:[^\W\d]|[°%])(?:[^\W\d]|/){0,8}"
# The groups are the number and its unit.
_NUMBER = re.compile(rf"([-+]?(?:{_DIGITS})(?:[eE][-+]?\d+)?)\s?({_UNIT})?")
# The groups are the date, up to three fields of the time, the fraction of a second, and am or pm.
_CLOCK = re.compile(
    r"(?:(\w{1,9}[-./ ]\w{1,9},?[-./ ]\d{1,4}),?[T_ ]\s*)?"
    r"(\d{1,3}):(\d\d)(?::(\d\d))?(?:[.,:](\d{1,9}))?"
    r"\s?([ap]m)?\s?(?:Z|UTC|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_NEGATIVE = re.compile(r"\((\d[\d.,eE-]*)\)|(\d[\d.,eE-]*)-")  # as accountants write it
_WITHOUT_GAPS = str.maketrans(dict.fromkeys(_GAPS, ""))


def tidy(cell: str) -> str:
    """Strip a cell's padding, quotes and a spreadsheet's ="…" or ', and put its minus in front."""
    cell = cell.strip().lstrip("=").strip("\"'").strip().replace("−", "-")
    if cell.endswith((")", "-")) and (match := _NEGATIVE.fullmatch(cell)):
        return f"-{match[1] or match[2]}"
    return cell


def is_value(cell: str) -> bool:
    """Tell whether a tidied cell holds a number or a clock time."""
    return len(cell) < 60 and bool(_NUMBER.fullmatch(cell) or _CLOCK.fullmatch(cell))


@dataclass(frozen=True)
class Spelling:
    """How one column writes its values."""

    decimal: str = "."
    grouped: bool = False  # whether the other of "." and "," separates thousands
    unit: str = ""  # written after each number
    clock: int = 0  # fields in a clock time: 3, or 2 for minutes and seconds
    ambiguous: str = ""  # a value that can be read in two ways

    def read(self, cell: str) -> float:
        """Return the cell's number, or the seconds of a clock time, or else NaN."""
        if self.clock:
            return _seconds(tidy(cell), self.clock)
        match = _NUMBER.fullmatch(tidy(cell)) if len(cell) < 200 else None
        if not match or (match[2] or self.unit) != self.unit:
            return math.nan
        digits = match[1].translate(_WITHOUT_GAPS)
        other = "," if self.decimal == "." else "."
        if other in digits and (self.grouped or self.decimal in digits):
            digits = digits.replace(other, "")
        try:
            return float(digits.replace(",", "."))
        except ValueError:
            return math.nan


def decimal_mark(cells: Sequence[str]) -> str:
    """Return the mark that these numbers show to be decimal, or "" if none does."""
    votes: Counter[str] = Counter()
    for digits in _digits(cells):
        marks = re.findall(r"[.,]", digits)
        if marks and not _could_group(digits, marks[-1]):
            votes[marks[-1]] += 1
    return votes.most_common(1)[0][0] if votes else ""


def spelling(cells: Sequence[str], usual_decimal: str) -> Spelling:
    """Learn a column's spelling from a sample, and from the mark that other columns use."""
    clocks = [match for cell in cells if (match := _CLOCK.fullmatch(cell))]
    if 2 * len(clocks) > len(cells):
        return Spelling(clock=3 if any(match[4] or match[1] for match in clocks) else 2)
    units = Counter(match[2] or "" for cell in cells if (match := _NUMBER.fullmatch(cell)))
    unit = units.most_common(1)[0][0] if units else ""
    numbers = _digits(cells)
    if decimal := decimal_mark(cells):
        other = "," if decimal == "." else "."
        grouped = any(other in number and decimal in number for number in numbers)
        return Spelling(decimal, grouped, unit)
    marked = [number for number in numbers if "," in number or "." in number]
    if not marked:
        return Spelling(usual_decimal or ".", unit=unit)

    # Every mark has three digits after it, so 1,450 may mean 1450 or 1.45. The mark separates
    # thousands if a number has two, if other columns use the other mark for decimals, or if the
    # column passes from three plain digits to one digit and a mark, as from 999 to 1,000.
    mark = "," if "," in marked[0] else "."
    other = "," if mark == "." else "."
    hundreds = any(re.fullmatch(r"[-+]?[1-9]\d\d", number) for number in numbers)
    small = any(re.fullmatch(r"[-+]?\d[.,]\d{3}", number) for number in marked)
    large = any(re.fullmatch(r"[-+]?\d{3}[.,]\d{3}", number) for number in marked)
    several = any(number.count(mark) > 1 for number in marked)
    if several or usual_decimal == other or (hundreds and small and not large):
        return Spelling(other, True, unit)
    ambiguous = marked[0] if mark == "," and not usual_decimal else ""
    return Spelling(mark, unit=unit, ambiguous=ambiguous)


def _digits(cells: Sequence[str]) -> list[str]:
    """Return the text of each cell that is a number, without its unit."""
    return [match[1] for cell in cells if (match := _NUMBER.fullmatch(cell))]


def _could_group(digits: str, mark: str) -> bool:
    """Tell whether each `mark` in this number could be a separator of thousands."""
    return bool(re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+", digits))


def _seconds(cell: str, fields: int) -> float:
    """Return a clock time as seconds since midnight.

    The date is left out, since its order of day and month cannot be known.
    """
    match = _CLOCK.fullmatch(cell)
    if not match:
        return math.nan
    _, first, second, third, fraction, half = match.groups()
    part = float(f"0.{fraction}") if fraction else 0.0
    if fields == 2:
        return math.nan if third else 60 * int(first) + int(second) + part
    hours = int(first)
    if half:  # It is a 12-hour clock.
        hours = hours % 12 + (12 if half.lower() == "pm" else 0)
    return 3600 * hours + 60 * int(second) + int(third or 0) + part
