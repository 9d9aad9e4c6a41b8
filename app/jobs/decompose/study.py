"""A decomposition as a study, with one body on each line."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ....inertia.primitives.pattern import Pattern
from ....inertia.primitives.shapes import Blade, Strip
from ....inertia.quantities.formatting import percent
from ...io.schema import FORMAT
from ...io.study.bodies import WIDEST_TOLERANCE, pattern_table, placement_table
from ...io.study.writing import axis_key, file_table, inline
from .result import EXACT, Decomposed

_DEGREE = math.pi / 180
# The SI value of the unit in which each figure of a blade's strip is written: mm, mm² or degrees.
_STRIP_UNITS = Strip(1e-3, 1e-3, 1e-6, _DEGREE, 1e-3, _DEGREE, 1e-3, 1e-3)


def study_text(result: Decomposed, output: Path) -> str:
    """Write the part's file and its bodies as a study that is to be saved at `output`."""
    subject = result.subject
    listing = result.listing
    assert subject and subject.path
    keys = file_table(subject.path, subject.options, result.measurement, output.parent)
    keys["axis"] = axis_key(listing.frame.offset, listing.axis.direction)
    if frame := placement_table(listing.frame):
        keys["bodies_frame"] = frame
    if result.explained and EXACT < result.precision <= WIDEST_TOLERANCE:
        keys["bodies_tolerance"] = f"{100 * result.precision:.1g} %"
    heading = "# The bodies were read from the file's faces."
    if result.unexplained > EXACT:
        heading += f" They leave {percent(result.unexplained, 2)} of J unexplained."
    lines = [
        heading,
        "# Bare lengths are in millimetres, and bare angles in degrees.",
        f"format = {FORMAT}\n\n[[part]]",
        *(f"{key} = {inline(value)}" for key, value in keys.items()),
        "bodies = [",
        *(line for pattern in listing.patterns for line in _lines(pattern)),
        "]\n",
    ]
    return "\n".join(lines)


def _lines(pattern: Pattern) -> Iterator[str]:
    """Write one line of the list. A study has no mirrored copies, so each is written by itself."""
    if pattern.mirrored:
        for body in pattern.bodies():
            yield from _lines(Pattern(body, approximation=pattern.approximation))
        return
    table: dict[str, Any] = pattern_table(pattern)
    shape = pattern.body.shape
    if not isinstance(shape, Blade):
        yield f"  {inline(table)},"
        return
    del table["strips"]
    yield f"  {inline(table).removesuffix(' }')}, strips = ["
    yield f"    # {', '.join(Strip._fields)}"
    for strip in shape.strips:
        row = [float(f"{x / unit:.9g}") for x, unit in zip(strip, _STRIP_UNITS, strict=True)]
        yield f"    {inline(row)},"
    yield "  ] },"
