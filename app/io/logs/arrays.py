"""The columns of a log that is not text: a recording, a MATLAB file or a table in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....inertia.series import Array
from .cells import Spelling
from .headers import Heading, heading

_FIRST_ROWS = 10_000  # how many values `peek` returns


@dataclass(frozen=True, eq=False)
class Arrays:
    """Columns of one length, and of any type of number."""

    headings: Sequence[Heading]
    spellings: Sequence[Spelling | None]  # None for a column that holds no numbers
    columns: Sequence[NDArray[Any]]
    rate: float | None = None  # rows a second, if the file states it
    rate_source: str = ""
    notes: Sequence[str] = ()  # what was left out

    def read(self, indices: Sequence[int]) -> Array:
        """Return these columns as floats, in an array of shape (columns, rows)."""
        with np.errstate(invalid="ignore"):  # a signalling NaN would warn
            return np.array([self.columns[index] for index in indices], float)

    def peek(self, index: int) -> Array:
        """Return the first values of a column."""
        return self.read([index])[0, :_FIRST_ROWS]


def variables(
    labels: Sequence[str],
    columns: Sequence[NDArray[Any]],
    rate: float | None,
    rate_source: str,
    notes: Sequence[str],
) -> Arrays:
    """Make columns of a MATLAB file's vectors. A struct's field is known by its own name."""
    headings = [replace(heading(label.split(".")[-1]), label=label) for label in labels]
    return Arrays(headings, [Spelling()] * len(columns), columns, rate, rate_source, notes)


def channels(samples: NDArray[Any], rate: float, notes: Sequence[str] = ()) -> Arrays:
    """Make columns of a recording's samples, which have the shape (channels, samples)."""
    labels = [f"channel {number}" for number in range(1, len(samples) + 1)]
    return variables(labels, list(samples), rate, "as the file states", notes)
