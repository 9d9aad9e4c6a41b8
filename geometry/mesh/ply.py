"""PLY, as text and in both byte orders."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from .polygons import triangulated
from .soup import MOST_TRIANGLES, SINGLE, Soup, as_utf8, numbers

_TYPES = {
    "char": "i1",
    "uchar": "u1",
    "short": "i2",
    "ushort": "u2",
    "int": "i4",
    "uint": "u4",
    **{f"{kind}int{8 * n}": f"{kind or 'i'}{n}" for kind in ("", "u") for n in (1, 2, 4, 8)},
    "float": "f4",
    "float32": "f4",
    "double": "f8",
    "float64": "f8",
}
_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_END = re.compile(rb"[\r\n]end_header[ \t]*\r?\n")


@dataclass
class _Element:
    name: str
    count: int
    # By name: the type of the list's length (None for a single value) and of the values.
    properties: dict[str, tuple[Any, Any]] = field(default_factory=dict)


def read_ply(path: Path) -> Soup:
    """Reads the vertices and faces of a file. Other elements are only checked for their length."""
    data = path.read_bytes()
    if not data.startswith(b"ply") or b"format ascii" in data[:100]:
        data = as_utf8(data)
    end = _END.search(data, 0, 1 << 20)
    if not data.startswith(b"ply") or not end:
        raise InputError("is not a PLY file, or is cut short in its header")
    is_text, elements = _header(data[: end.start()].decode("latin-1"))
    offset = end.end()
    if is_text:  # as doubles, text reads just as a binary file does
        data = numbers(data[offset:]).tobytes()
        offset = 0
    tables = {}
    for element in elements:
        tables[element.name], offset = _table(data, offset, element)
    if len(data[offset:].strip()) > 4:
        raise InputError("is damaged: it holds more than its header declares")
    vertex = tables.get("vertex", {})
    face = tables.get("face", {})
    polygons = face.get("vertex_indices", face.get("vertex_index"))
    if not isinstance(polygons, tuple) or any(
        not isinstance(vertex.get(axis), np.ndarray) for axis in "xyz"
    ):
        raise InputError("has no faces with x, y, z vertices; a point cloud encloses no volume")
    corners, sizes = polygons
    if not ((np.abs(corners) < 2**31) & (corners == np.floor(corners))).all():
        raise InputError("is damaged: a face's vertex number is not a whole number in range")
    single = vertex["x"].dtype.itemsize == 4
    vertices = np.stack([vertex[axis] for axis in "xyz"], axis=1).astype(float)
    faces = triangulated(vertices, corners.astype(np.int64), sizes)
    return Soup(vertices, faces, rounding=SINGLE if single else 0.0)


def _header(text: str) -> tuple[bool, list[_Element]]:
    """Returns whether the file is text, and the elements that it declares."""
    order = ""
    elements = []
    for line in text.splitlines():
        try:
            match line.split():
                case ["format", name, _]:
                    order = _ORDERS[name]
                case ["element", name, count]:
                    elements.append(_Element(name, int(count)))
                case ["property", "list", length, kind, name]:
                    elements[-1].properties[name] = _type(order, length), _type(order, kind)
                case ["property", kind, name]:
                    elements[-1].properties[name] = None, _type(order, kind)
        except (LookupError, ValueError):
            raise InputError(f"its header has a line that is not PLY: {line[:60]!r}") from None
    for element in elements:
        if not 0 <= element.count <= 3 * MOST_TRIANGLES:
            limit = f"the limit is {MOST_TRIANGLES:,} triangles"
            raise InputError(f"declares {element.count:,} of '{element.name}'; {limit}")
    return not order, elements


def _type(order: str, name: str) -> Any:
    """Returns the NumPy type of a PLY type. For text, `order` is empty and all are doubles."""
    kind = _TYPES[name]
    return np.dtype(order + kind if order else float)


def _table(data: bytes, offset: int, element: _Element) -> tuple[dict[str, Any], int]:
    """Reads one element, and returns its values by property and the offset that follows it.

    A property that is a list has a pair: all its values, and the length of each row's list. Rows
    are read in runs whose lists are equally long. Most files have only one run.
    """
    runs = []
    left = element.count if element.properties else 0
    ahead = element.count  # how many rows to try as one run
    lists = [name for name, (length, _) in element.properties.items() if length]
    while left:
        layout = _layout(data, offset, element)
        room = (len(data) - offset) // layout.itemsize
        if not room:
            raise _truncated(element)
        rows = np.frombuffer(data, layout, min(left, ahead, room), offset)
        for name in lists:
            differs = rows[f"{name} length"] != rows[f"{name} length"][0]
            rows = rows[: differs.argmax() or len(rows)]
        runs.append(rows)
        offset = offset + rows.nbytes
        left = left - len(rows)
        ahead = 4 * len(rows)
    table: dict[str, Any] = {}
    for name in element.properties if runs else ():
        table[name] = np.concatenate([rows[name].ravel() for rows in runs])
        if name in lists:
            lengths = np.concatenate([rows[f"{name} length"] for rows in runs])
            table[name] = table[name], lengths.astype(np.int64)
    return table, offset


def _layout(data: bytes, offset: int, element: _Element) -> Any:
    """Returns the NumPy record type of the row that starts at `offset`."""
    fields: list[Any] = []
    for name, (length, kind) in element.properties.items():
        if length is None:
            fields.append((name, kind))
            offset += kind.itemsize
            continue
        if offset + length.itemsize > len(data):
            raise _truncated(element)
        size = np.frombuffer(data, length, 1, offset)[0]
        if not 0 <= size <= 1e6 or size != int(size):
            raise InputError(f"is damaged: a list in '{element.name}' is {size} long")
        fields += [(f"{name} length", length), (name, kind, (int(size),))]
        offset += length.itemsize + int(size) * kind.itemsize
    return np.dtype(fields)


def _truncated(element: _Element) -> InputError:
    return InputError(f"is truncated: it ends within its {element.count:,} of '{element.name}'")
