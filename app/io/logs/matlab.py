"""A MATLAB file's longest vectors, as the columns of a log."""

import io
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat
from scipy.io.matlab import MatlabOpaque

from ....inertia.errors import InputError, unknown
from .limits import MOST_CELLS, SIZE_LIMIT, TOO_LARGE, WIDEST

Numbers = NDArray[Any]
# The names of a variable that holds the sampling rate, such as Fs or sample_rate.
_RATE = re.compile(r"(?i)fs|(actual|sampl(e|ing))_?(rate|freq(uency)?)(_?hz)?")
_COMPRESSED = 15  # the type code of a compressed variable
_PIECE = 16_384  # bytes that are unpacked at a time
_MOST_NESTING = 8  # structs within structs
_FEWEST_ROWS = 5  # An array with fewer rows holds settings, and is not a log.


def read(
    data: bytes, variable: str | None
) -> tuple[list[str], list[Numbers], float | None, str, list[str]]:
    """Return the labels, the columns, the rate of the rows with its source, and notes.

    `variable` chooses one variable or struct. Of its vectors, the longest are the columns.
    """
    try:
        _check_unpacked(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            content = loadmat(io.BytesIO(data))
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:  # SciPy reports damage by errors of many unrelated types
        raise InputError(f"is not a readable MATLAB file: {error}") from None
    own = {name: value for name, value in content.items() if not name.startswith("__")}
    arrays = dict(found for name, value in own.items() for found in _arrays(name, value, 0))
    rates = {n: float(a.item()) for n, a in arrays.items() if a.size == 1 and _is_rate(n, a)}
    tables = {name: a for name, a in arrays.items() if a.ndim == 2 and len(a) >= _FEWEST_ROWS}
    if variable is not None:
        chosen = {n: a for n, a in tables.items() if f"{n}.".startswith(f"{variable}.")}
        if not chosen:
            raise unknown("variable", variable, tables)
        tables = chosen
    if not tables:
        objects = any(isinstance(value, MatlabOpaque) for value in own.values())
        advice = "; save a table's or a timeseries' columns as plain vectors" if objects else ""
        raise InputError(f"has no vector of {_FEWEST_ROWS} numbers or more{advice}")
    rows = max(map(len, tables.values()))
    shorter = [name for name, table in tables.items() if len(table) < rows]
    labels, columns = _columns({n: a for n, a in tables.items() if len(a) == rows})
    notes = [f"shorter variables: {', '.join(shorter[:12])}"] if shorter else []
    if len(set(rates.values())) != 1:
        return labels, columns, None, "", notes
    name, rate = rates.popitem()
    return labels, columns, rate, f"as '{name}' states", notes


def _is_rate(name: str, value: Numbers) -> bool:
    return bool(_RATE.fullmatch(name.split(".")[-1])) and 1e-9 < value.item() < 1e12


def _arrays(name: str, value: Any, depth: int) -> Iterator[tuple[str, Numbers]]:
    """Yield each array of real numbers by its dotted name, with its longer side down the rows."""
    if (
        not isinstance(value, np.ndarray)
        or isinstance(value, MatlabOpaque)
        or depth > _MOST_NESTING
    ):
        return
    if value.dtype.kind in "fiub":
        table = value.squeeze()
        if table.ndim < 2:
            table = table.reshape(-1, 1)
        if table.shape[1] > len(table):
            table = table.T
        yield name, table
    elif value.dtype.kind in "VO" and value.size <= WIDEST:  # structs and cells
        for number, item in enumerate(value.flat, 1):
            own = name if value.size == 1 else f"{name}{number}"
            for field in value.dtype.names or [""]:
                inner = item[field] if field else item
                yield from _arrays(f"{own}.{field}" if field else own, inner, depth + 1)


def _columns(tables: dict[str, Numbers]) -> tuple[list[str], list[Numbers]]:
    """Split vectors and matrices of one length into columns, each with a label."""
    if (width := sum(table.shape[1] for table in tables.values())) > WIDEST:
        raise InputError(f"has {width} columns; the limit is {WIDEST}")
    if sum(table.size for table in tables.values()) > MOST_CELLS:
        raise InputError(f"has more than the limit of {MOST_CELLS:,} cells")
    columns = [column for table in tables.values() for column in table.T]
    if len(tables) == 1 and width > 1:  # one matrix is a log without a heading
        return [""] * width, columns
    labels = [
        name if table.shape[1] == 1 else f"{name} {number + 1}"
        for name, table in tables.items()
        for number in range(table.shape[1])
    ]
    return labels, columns


def _check_unpacked(data: bytes) -> None:
    """Refuse a file whose compressed variables are too large when unpacked.

    They are unpacked piece by piece, and only their size is kept.
    """
    if not data.startswith(b"MATLAB 5"):
        return
    # The header takes 128 bytes, and its last two give the byte order.
    order = "<" if data[126:128] == b"IM" else ">"
    place = 128
    total = 0
    while place + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, place)
        start = place + 8
        place = min(place + 8 + size, len(data))
        if kind != _COMPRESSED:
            continue
        stream = zlib.decompressobj()
        for first in range(start, place, _PIECE):
            total += len(stream.decompress(data[first : min(first + _PIECE, place)]))
            if total > SIZE_LIMIT:
                raise InputError(TOO_LARGE)
