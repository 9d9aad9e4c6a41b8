"""A sweep: its designs or their extremes, and J against the first two parameters."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...inertia.frames import Array
from ...inertia.quantities import display
from ...models.bodylist import BodyList
from ...models.design.designs import parameter
from ...models.design.sweep import Sweep
from ..io.parameters import shown, shown_unit
from ..jobs.decompose.part import followers
from ..jobs.sweep.result import SweepResult
from .blocks import Block, Outcome, Plot, Section, Table, Text, Verdict

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS = 40
_MOST_CURVES = 6
_EXTREMES = {
    "least_inertia": "least J",
    "most_inertia": "most J",
    "most_inertia_per_mass": "most J for its mass",
}


def outcome(sweep: SweepResult) -> Outcome:
    """Describe a sweep: every design if there are few, or else the extremes, and a plot."""
    result = sweep.grid
    data = sweep.figures()
    count = data["count"]
    possible = data["possible"]
    text = f"{possible:,} of {count:,} designs can be made."
    if possible:
        verdict = Verdict("pass", text)
    else:
        verdict = Verdict("fail", f"{text} Change the range of the parameter at fault.")
    columns = [*result.axes, f"Mass, {display.mass}", f"J, {display.inertia}"]
    if count <= _MOST_ROWS:
        rows = [(*_row(result, each), each["impossible"] or "") for each in data["designs"]]
        blocks: list[Block] = [Table("Designs", [*columns, "At fault"], rows)]
    else:
        rows = [(_EXTREMES[name], *_row(result, each)) for name, each in data["extremes"].items()]
        faults = [(name, f"{designs:,}") for name, designs in data["faults"].items()]
        blocks = [
            Table("Extremes", ["", *columns], rows, "`csv` writes every design."),
            Table("Impossible designs", ("At fault", "Designs"), faults),
        ]
    if isinstance(result.model, BodyList):
        blocks += map(Text, followers(result.model, list(result.axes)))
    blocks.append(_plot(result))
    return Outcome(sweep, f"Sweep of {sweep.part.name}", [Section("", blocks)], [verdict])


def _row(result: Sweep, design: dict[str, Any]) -> list[str]:
    values = design["parameters"].items()
    figures = ((display.mass, design["mass"]), (display.inertia, design["axial_inertia"]))
    return [
        *(shown(value, parameter(result.model, name).kind) for name, value in values),
        *("" if figure is None else unit.figure(figure, 6) for unit, figure in figures),
    ]


def _plot(result: Sweep) -> Plot:
    """Plot J and mass against the first two parameters, as curves or as a colour map.

    Any further parameters are held at the values where most designs can be made.
    """
    kinds = {name: parameter(result.model, name).kind for name in result.axes}
    names = list(result.axes)
    # For each choice of the further parameters, count the designs that can be made.
    made = result.possible.sum(axis=(0, 1)[: len(names)])
    held = np.unravel_index(made.argmax(), made.shape)
    values = (shown(result.axes[n][i], kinds[n]) for n, i in zip(names[2:], held, strict=True))
    at = ", ".join(f"{name} = {value}" for name, value in zip(names[2:], values, strict=True))

    where: Any = (..., *held)

    def axis(name: str) -> tuple[Array, str]:
        unit, scale = shown_unit(kinds[name])
        return result.axes[name] / scale, f"{name}, {unit}" if unit else name

    def draw(figure: "Figure") -> None:
        panels = figure.subplots(1, 2)
        figures = {
            f"J, {display.inertia}": display.inertia.of(result.inertia),
            f"mass, {display.mass}": display.mass.of(result.mass),
        }
        for axes, (label, grid) in zip(panels, figures.items(), strict=True):
            x, x_label = axis(names[0])
            sheet = grid[where].reshape(len(grid), -1)
            axes.set_xlabel(x_label)
            if sheet.shape[1] > _MOST_CURVES:
                y, y_label = axis(names[1])
                axes.set(ylabel=y_label, facecolor="#cbd2d9")
                axes.grid(False)
                mesh = axes.pcolormesh(x, y, sheet.T, shading="nearest", rasterized=True)
                figure.colorbar(mesh, ax=axes, label=label)
            else:
                others = result.axes[names[1]] if names[1:] else np.empty(0)
                _curves(axes, x, sheet, [f"{names[1]} {shown(v, kinds[names[1]])}" for v in others])
                axes.set_ylabel(label)

    title = f"J and mass at {at}" if at else "J and mass"
    if not result.possible.all():
        title += "; grey or × is impossible"
    return Plot(title, draw)


def _curves(axes: "Axes", x: Array, sheet: Array, labels: list[str]) -> None:
    """Draw each column of `sheet` against x, with a cross at the foot for an impossible design."""
    for index, curve in enumerate(sheet.T):
        colour = f"C{index}"
        label = labels[index] if labels else None
        axes.plot(x, curve, ".-" if len(x) <= 50 else "-", color=colour, label=label)
        gaps = x[np.isnan(curve)][:: max(1, len(x) // 60)]
        level = np.full(len(gaps), 0.02 + 0.025 * index)
        axes.plot(gaps, level, "x", color=colour, ms=4, transform=axes.get_xaxis_transform())
    if labels:
        axes.legend()
