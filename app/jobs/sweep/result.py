"""The result of `sweep`, and its forms as CSV and JSON."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....inertia.frames import Array
from ....inertia.quantities import display
from ....models.design.designs import parameter
from ....models.design.sweep import Sweep
from ...io.files import csv_text
from ...io.parameters import shown_unit
from ...io.study.designs import ModelPart
from ..job import Result

MOST_LISTED = 10_000  # designs in JSON; the CSV holds any number
_ROWS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False)
class SweepResult(Result):
    """Mass and J of each design of a grid. An impossible design has NaN for both."""

    part: ModelPart
    grid: Sweep

    @property
    def passed(self) -> bool:
        return bool(self.grid.possible.any())

    @property
    def inertia(self) -> Array:
        """J of each design, with one dimension of the array for each parameter."""
        return self.grid.inertia

    @property
    def mass(self) -> Array:
        return self.grid.mass

    def table(self, name: str | None = None) -> dict[str, list[Any]]:
        """Give a table of the report or, by default, every design in SI."""
        if name is not None:
            return super().table(name)
        values = np.meshgrid(*self.grid.axes.values(), indexing="ij")
        columns: dict[str, Any] = dict(zip(self.grid.axes, values, strict=True))
        columns |= {"mass": self.mass, "inertia": self.inertia, "impossible": self.grid.fault}
        return {key: column.ravel().tolist() for key, column in columns.items()}

    def figures(self) -> dict[str, Any]:
        grid = self.grid
        size = grid.mass.size
        return {
            "count": size,
            "possible": int(grid.possible.sum()),
            "faults": faults(grid),
            "extremes": extremes(grid),
            "designs": [design_at(grid, i) for i in range(size)] if size <= MOST_LISTED else None,
        }


def sweep_csv(result: Sweep) -> bytes:
    """Write one row of CSV for each design, with the units of a part file."""
    with display.using("si"):
        units = {name: shown_unit(parameter(result.model, name).kind) for name in result.axes}
    header = [f"{name} [{unit}]" if unit else name for name, (unit, _) in units.items()]
    pieces = [csv_text([[*header, "mass [kg]", "axial_inertia [kg*m^2]", "impossible"]]).encode()]
    labels = [
        np.array([f"{value:.12g}" for value in result.axes[name] / scale], object)
        for name, (_, scale) in units.items()
    ]
    for start in range(0, result.mass.size, _ROWS_AT_ONCE):
        rows = np.arange(start, min(start + _ROWS_AT_ONCE, result.mass.size))
        index = np.unravel_index(rows, result.mass.shape)
        figures = zip(result.mass[index].tolist(), result.inertia[index].tolist(), strict=True)
        # These are the last three cells of each row. An impossible design has no mass and no J.
        tails = (
            f",,{fault}\n" if fault else f"{mass:.12g},{inertia:.12g},\n"
            for (mass, inertia), fault in zip(figures, result.fault[index], strict=True)
        )
        columns = (label[i] for label, i in zip(labels, index, strict=True))
        pieces.append("".join(map(",".join, zip(*columns, tails, strict=True))).encode())
    return b"".join(pieces)


def faults(result: Sweep) -> dict[str, int]:
    """Count the designs that each parameter makes impossible, the commonest fault first."""
    return dict(Counter(result.fault[~result.possible]).most_common())


def design_at(result: Sweep, flat: int) -> dict[str, Any]:
    """Return the parameters and figures of one design, by its index in the flattened grid."""
    index = np.unravel_index(flat, result.mass.shape)
    fault = result.fault[index]
    return {
        "parameters": {
            n: float(v[i]) for (n, v), i in zip(result.axes.items(), index, strict=True)
        },
        "mass": None if fault else float(result.mass[index]),
        "axial_inertia": None if fault else float(result.inertia[index]),
        "impossible": fault or None,
    }


def extremes(result: Sweep) -> dict[str, dict[str, Any]]:
    """Return the designs with the least J, the most J, and the most J for their mass."""
    if not result.possible.any():
        return {}
    picks = {
        "least_inertia": np.nanargmin(result.inertia),
        "most_inertia": np.nanargmax(result.inertia),
        "most_inertia_per_mass": np.nanargmax(result.inertia / result.mass),
    }
    return {name: design_at(result, int(flat)) for name, flat in picks.items()}
