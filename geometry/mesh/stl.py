"""STL, binary and text."""

import re
from pathlib import Path

import numpy as np

from ...inertia.errors import InputError
from .soup import SINGLE, Soup, as_utf8, check_count, name_in, numbers

_HEADER = 84  # bytes: 80 of free text, and 4 for the number of triangles
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_CHUNK = 1 << 16  # triangles that are read at once
_SOLID = re.compile(rb"solid([^\n]*)")
_VERTEX = re.compile(rb"vertex\s+(\S+\s+\S+\s+\S+)")
_EXPONENTIAL = re.compile(rb"-?\d[.,](\d+)e")


def read_stl(path: Path) -> Soup:
    """Reads a binary or a text file, and refuses one whose length does not fit its header."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(1024)
    count = int.from_bytes(head[80:_HEADER], "little")
    spare = size - _HEADER - count * _RECORD.itemsize
    # Binary files may also begin with "solid", so their length is asked first.
    text = as_utf8(head).lstrip().lower()
    if spare and text.startswith(b"solid") and b"\0" not in text:
        return _read_text(as_utf8(path.read_bytes()))
    if size < _HEADER or not re.search(rb"[\0-\x08]", head[80:]):
        raise InputError("is not an STL file, or is cut short in its header")
    if spare < 0:
        held = (size - _HEADER) // _RECORD.itemsize
        raise InputError(
            f"is truncated or is not STL: its header promises {count:,} triangles, "
            f"and there is room for {held:,}"
        )
    if spare >= _RECORD.itemsize and spare % _RECORD.itemsize == 0 and not count:
        # It was written as a stream, with no count.
        count = spare // _RECORD.itemsize
        spare = 0
    if spare >= _RECORD.itemsize and not _padded(path, spare):
        raise InputError(f"is damaged: {spare:,} bytes follow its {count:,} triangles")
    return _read_binary(path, count)


def _padded(path: Path, spare: int) -> bool:
    """Whether the last `spare` bytes of a file are only padding."""
    with path.open("rb") as file:
        file.seek(-spare, 2)
        return spare < 1 << 16 and not file.read().strip(b"\0\x1a \r\n")


def _read_binary(path: Path, count: int) -> Soup:
    check_count(count)
    corners = np.empty((count, 3, 3), np.float32)
    with path.open("rb") as file:
        file.seek(_HEADER)
        for first in range(0, count, _CHUNK):
            wanted = min(_CHUNK, count - first)
            corners[first : first + wanted] = np.fromfile(file, _RECORD, wanted)["corners"]
    return Soup(corners.reshape(-1, 3), rounding=SINGLE)


def _read_text(data: bytes) -> Soup:
    """Reads the facets and names of a text file, and notes how many digits its numbers have."""
    lower = data.lower()
    marks = list(_SOLID.finditer(lower))
    ends = [lower.endswith(b"end", 0, mark.start()) for mark in marks]
    if not ends[-1] and b"endsolid" not in marks[-1][1]:
        raise InputError("is truncated: it ends before 'endsolid'")
    blocks = []
    names = []
    count = 0
    for mark, is_end, stop in zip(
        marks, ends, [*map(re.Match.start, marks[1:]), None], strict=True
    ):
        # A file with no line ends has its facets on the line of its name.
        name = re.split(rb"facet\s+normal", mark[1], maxsplit=1)[0]
        body = lower[mark.start(1) + len(name) : stop]
        points = numbers(b" ".join(_VERTEX.findall(body))).reshape(-1, 3)
        if not len(points) == body.count(b"vertex") == 3 * body.count(b"endloop"):
            raise InputError("is damaged: a facet does not have three whole vertices")
        if not is_end:
            names.append((count, name_in(data[mark.start(1) : mark.start(1) + len(name)])))
        blocks.append(points)
        count += len(points) // 3
        check_count(count)
    first = _VERTEX.search(lower)
    digits = first and _EXPONENTIAL.match(first[1])
    rounding = 0.5 * 10.0 ** -len(digits[1]) if digits else 0.0
    return Soup(np.concatenate(blocks), names=tuple(names), rounding=min(rounding, 5e-6))
