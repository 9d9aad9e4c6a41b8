"""Triangles as a file holds them, and what the readers of every format share.

Graphics calls such triangles a "soup", because nothing is yet known of how they are joined.
"""

import codecs
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inertia.errors import InputError

Indices = NDArray[np.integer[Any]]
Points = NDArray[np.floating[Any]]

MOST_TRIANGLES = 40_000_000
MOST_BYTES = 2_100_000_000  # of a file; also of the models in a 3MF file, once unpacked
MOST_BODIES = 10_000
NO_VERTEX = 2**40  # an index that no file reaches
SINGLE = 2.0**-24  # the relative rounding of a 32-bit float


@dataclass(frozen=True)
class Soup:
    """Triangles in the file's own unit. They are not yet known to be closed or wound one way."""

    vertices: Points  # (n, 3)
    faces: Indices | None = None  # (m, 3); None if the vertices are the corners, three by three
    names: tuple[tuple[int, str], ...] = ()  # the first face and the name of each named object
    rounding: float = 0.0  # of a coordinate, relative to its magnitude, where the format fixes it
    metres: float | None = None  # the length of the file's unit, if the file states it
    lines: Indices | None = None  # where each face is written, if that is known
    fault: str = ""  # why it cannot be used at all; follows the word "it"


def check_count(triangles: int) -> None:
    if triangles > MOST_TRIANGLES:
        raise InputError(f"{triangles:,} triangles is over the limit of {MOST_TRIANGLES:,}")


def as_utf8(data: bytes) -> bytes:
    """Returns text with no byte-order mark and plain line ends, with UTF-16 turned into UTF-8."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    elif len(data) > 16 and 0 not in data[:16:2] and not any(data[1:16:2]):
        # Every second byte is zero, so this is UTF-16 without a mark.
        data = data.decode("utf-16-le", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def name_in(text: bytes) -> str:
    """Returns a name from a file in a form that is safe to show: short, and all printable."""
    return "".join(filter(str.isprintable, text[:200].decode(errors="replace"))).strip()


def numbers(text: bytes, dtype: Any = float) -> Any:
    """Returns the numbers between white space. A comma is a decimal sign, as in some locales.

    Any other word becomes NaN, or an index that is out of range. So it spoils only the body that
    uses it.
    """
    text = text.replace(b",", b".")
    found = [np.empty(0, dtype)]
    start = 0
    while start < len(text):  # in pieces, since a list of words is many times the size of its text
        end = text.find(b" ", start + 4_000_000) + 1 or len(text)
        words = text[start:end].split()
        try:
            found.append(np.fromiter(map(dtype, words), dtype, len(words)))
        except (ValueError, OverflowError):
            found.append(np.array([_number(word, dtype) for word in words], dtype))
        start = end
    return np.concatenate(found)


def _number(word: bytes, dtype: Any) -> Any:
    try:
        return np.array(dtype(word), dtype)
    except (ValueError, OverflowError):
        return np.nan if dtype is float else NO_VERTEX
