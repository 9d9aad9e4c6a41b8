"""The global section of an IGES file, which holds its unit.

Each text in it is written after its length. If that is wrong, as when a name was counted in
letters and saved in bytes, the kernel loses its place and silently takes the unit for inches.
"""

import re

from ...inertia.errors import InputError

_WIDTH = 72
_UNIT_FIELD = 14  # counted from 1
_UNITS = "INCH|IN|MM|FT|MIL|MI|KM|UM|CM|UIN|M"
_REAL = r" *[-+.\dDEde]* *"


def delimiters(lines: list[str]) -> tuple[str, str]:
    """Between the fields of a record, and at its end."""
    marks = re.match(r" *(?:1H(.))?. *(?:1H(.))?", _text(lines))
    return (marks and marks[1]) or ",", (marks and marks[2]) or ";"


def with_sound_header(lines: list[str]) -> list[str]:
    """If its texts are miscounted, it is written again with only the figures that matter."""
    text, (comma, end) = _text(lines), delimiters(lines)
    if _is_sound(text, comma, end):
        return lines
    # The scale, the unit's number and its name; and then two of line widths, a date, the precision.
    unit = rf"({_REAL}), *(\d\d?) *, *\d+H({_UNITS}) *,"
    rest = rf"(?:{_REAL},{_REAL}, *(?:\d+H[\d.]+)? *,({_REAL}),)?"
    found = re.search(f",{unit}{rest}".replace(",", re.escape(comma)), text, re.IGNORECASE)
    if not found:
        raise InputError("its header is damaged, so its unit is not known; export it again")
    scale, number, name, precision = (each.strip() for each in found.groups(""))
    fields = [f"1H{comma}", f"1H{end}", *[""] * 10, scale, number, f"{len(name)}H{name.upper()}"]
    fresh = comma.join([*fields, "", "", "", ""]), precision + end
    first = next(index for index, line in enumerate(lines) if _is_global(line))
    header = [f"{each:{_WIDTH}}G{n:07}" for n, each in enumerate(fresh, 1)]
    return [*lines[:first], *header, *(line for line in lines[first:] if not _is_global(line))]


def _is_global(line: str) -> bool:
    return line[_WIDTH : _WIDTH + 1] == "G"


def _text(lines: list[str]) -> str:
    return "".join(line[:_WIDTH] for line in lines if _is_global(line))


def _is_sound(text: str, comma: str, end: str) -> bool:
    """Whether every field up to the unit's name is a number, or a text of the length it states."""
    place, field = 0, re.compile(rf" *(\d+)H|{_REAL}")
    for number in range(1, _UNIT_FIELD + 2):
        found = field.match(text, place)
        assert found  # the pattern may be empty
        if number == _UNIT_FIELD and not re.fullmatch(r" *([1-9]|1[01])? *", found[0]):
            return False
        place = found.end() + int(found[1] or 0)
        place += len(text[place:]) - len(text[place:].lstrip(" ")) + 1
        if text[place - 1 : place] != comma:
            return text[place - 1 : place] == end and number >= _UNIT_FIELD
    return True
