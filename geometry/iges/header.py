"""The global section of an IGES file, which holds its unit and its scale.

The kernel is not left to read it. The kernel ignores the scale, and takes a unit that it does not
know for millimetres. Each text in the section is written after its length; if that is wrong, as
when a name was counted in letters and saved in bytes, the kernel silently takes inches.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass

from ...inertia.errors import InputError
from ...inertia.quantities import display

_WIDTH = 72  # columns of data in a line; the section's letter follows them
# The numbers of the fields that are needed, counted from 1.
_SCALE = 13
_FLAG = 14  # the unit, as a number
_NAME = 15  # the unit, as a name
_PRECISION = 19
# Each flag's names and its length in metres. The flag 3 leaves the unit to its name.
_FLAGS = {
    1: ("INCH IN INCHES", 0.0254),
    2: ("MM MILLIMETER MILLIMETRE", 1e-3),
    4: ("FT FOOT FEET", 0.3048),
    5: ("MI MILE", 1609.344),
    6: ("M METER METRE", 1.0),
    7: ("KM KILOMETER KILOMETRE", 1e3),
    8: ("MIL", 25.4e-6),
    9: ("UM MICRON MICROMETER MICROMETRE", 1e-6),
    10: ("CM CENTIMETER CENTIMETRE", 1e-2),
    11: ("UIN MICROINCH", 25.4e-9),
}
_NAMES = {name: metres for names, metres in _FLAGS.values() for name in names.split()}
_NAMES |= {"DM": 0.1, "DECIMETER": 0.1, "DECIMETRE": 0.1, "NM": 1e-9, "YD": 0.9144, "YARD": 0.9144}
_REAL = r" *[-+.\dDEde]* *"


@dataclass(frozen=True)
class Header:
    lines: list[str]  # the whole file, with a global section that the kernel reads rightly
    factor: float  # by which the kernel's shapes must then be scaled
    states_unit: bool
    warnings: list[str]


def delimiters(lines: list[str]) -> tuple[str, str]:
    """Returns the mark between the fields of a record, and the mark at its end."""
    marks = re.match(r" *(?:1H(.))?. *(?:1H(.))?", _global_text(lines))
    return (marks and marks[1]) or ",", (marks and marks[2]) or ";"


def read_header(lines: list[str], unit: float | None) -> Header:
    """Finds the unit and the scale. `unit`, in metres, is for a file whose own is not known."""
    comma, end = delimiters(lines)
    fields = _fields(_global_text(lines), comma, end) or _salvaged(_global_text(lines), comma)
    stated, warnings = _stated_unit(fields)
    metres = stated or unit
    if metres is None and not fields:
        raise InputError("its header is damaged, so its unit is not known; give its `units`")
    if metres is None:
        raise InputError(f"its unit is not known: it is named '{fields[_NAME]:.20}'; give `units`")
    scale = _scale(fields.get(_SCALE, ""))
    if scale != 1:
        warnings.append(
            f"The file is drawn to a scale of {scale:g}, so its lengths are multiplied by "
            f"{1 / scale:g} to give the real part. Check the size of the result."
        )
    metres /= scale
    # The kernel's precision suits millimetres, so it is given the unit that is nearest the truth.
    flag = min(_FLAGS, key=lambda each: abs(math.log(_FLAGS[each][1] / metres)))
    names, nearest = _FLAGS[flag]
    name = names.split()[0]
    # The new section has only the two marks, a scale of 1, the unit and the precision.
    start = [f"1H{comma}", f"1H{end}", *[""] * 10, "1.", str(flag), f"{len(name)}H{name}"]
    records = comma.join([*start, "", "", "", ""]), fields.get(_PRECISION, "")[:60] + end
    return Header(_with_section(lines, records), metres / nearest, stated is not None, warnings)


def _stated_unit(fields: dict[int, str]) -> tuple[float | None, list[str]]:
    """Returns the unit in metres, or None if it is unknown, and a warning if two are given."""
    if not fields:
        return None, []
    name = fields.get(_NAME, "").upper()
    named = _NAMES.get(name) or _NAMES.get(name.removesuffix("S"))
    if not fields[_FLAG] and not name:
        return _NAMES["INCH"], []  # the standard's default
    if not fields[_FLAG] or int(fields[_FLAG]) not in _FLAGS:
        return named, []
    flagged = _FLAGS[int(fields[_FLAG])][1]
    if named in (None, flagged):
        return flagged, []
    return flagged, [
        f"The file gives its unit both as {display.length.plain(flagged)} and as '{name}'. The "
        "first is taken, as the standard requires. Check the size of the result."
    ]


def _scale(field: str) -> float:
    """Returns the ratio of the model's lengths to the real part's."""
    with suppress(ValueError):
        scale = float(field.upper().replace("D", "E") or 0) or 1.0  # some write 0 for "not set"
        if 1e-9 <= scale <= 1e9:
            return scale
    raise InputError(f"its header is damaged: '{field:.20}' cannot be its scale; export it again")


def _fields(text: str, comma: str, end: str) -> dict[int, str]:
    """Returns the section's fields by their numbers.

    A text is written after its length, as in 2HMM. If a length is wrong before the unit has been
    read, the result is empty.
    """
    fields: dict[int, str] = {}
    place = 0
    pattern = re.compile(rf" *(\d+)H|{_REAL}")
    for number in range(1, _PRECISION + 1):
        found = pattern.match(text, place)
        assert found  # the pattern may be empty
        place = found.end() + int(found[1] or 0)
        value = text[found.end() : place] if found[1] else found[0]
        rest = text[place:].lstrip(" ")
        if rest[:1] not in (comma, end):
            return fields if number > _NAME else {}
        fields[number] = value.strip()
        if number == _FLAG and not re.fullmatch(r"[1-9]|1[01]|", fields[number]):
            return {}
        if rest[0] == end:
            break
        place = len(text) - len(rest) + 1
    if _FLAG not in fields:
        return {}
    return {_NAME: ""} | fields


def _salvaged(text: str, comma: str) -> dict[int, str]:
    """Finds the scale, unit and precision in a miscounted section, by how they look.

    The result is empty if they cannot be found.
    """
    unit = rf"({_REAL}), *(\d\d?) *, *\d+H({'|'.join(_NAMES)}) *,"
    # Two fields of line widths and a date stand before the precision.
    rest = rf"(?:{_REAL},{_REAL}, *(?:\d+H[\d.]+)? *,({_REAL}),)?"
    found = re.search(f",{unit}{rest}".replace(",", re.escape(comma)), text, re.IGNORECASE)
    if not found:
        return {}
    values = (value.strip() for value in found.groups(""))
    return dict(zip((_SCALE, _FLAG, _NAME, _PRECISION), values, strict=True))


def _with_section(lines: list[str], records: tuple[str, ...]) -> list[str]:
    """Returns the file with `records` as its global section, which follows the start section."""
    start = [line for line in lines if line[_WIDTH : _WIDTH + 1] == "S"]
    rest = [line for line in lines if line[_WIDTH : _WIDTH + 1] not in ("S", "G")]
    section = [f"{record:{_WIDTH}}G{number:07}" for number, record in enumerate(records, 1)]
    return [*start, *section, *rest]


def _global_text(lines: list[str]) -> str:
    return "".join(line[:_WIDTH] for line in lines if line[_WIDTH : _WIDTH + 1] == "G")
