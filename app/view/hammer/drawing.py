"""A plate hammer with its dimensions, each named by its key."""

from typing import TYPE_CHECKING

from ....inertia.quantities import display
from ....models.hammer import Hammer
from ..blocks import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

METAL = "#c5ced8"
_LINE = "#333333"
Point = tuple[float, float]


def hammer_drawing(plate: Hammer, impact_offset: float | None = None) -> Plot:
    """Draw the plate as seen along its pin, and edge on. `impact_offset` adds the blow."""

    def draw(figure: "Figure") -> None:
        """Draw both outlines and the holes, and then the dimensions."""
        from matplotlib.patches import Circle, Rectangle

        axes = figure.subplots()
        heel = plate.reach - plate.length
        tip = plate.reach
        side = plate.width / 2
        radius = plate.hole / 2
        gap = max(plate.length / 10, plate.width / 6)  # It sets the spacing of the dimensions.
        edge = tip + 1.5 * gap
        for corner, wide in ((heel, plate.length), (edge, plate.thickness)):
            axes.add_patch(Rectangle((corner, -side), wide, plate.width, fc=METAL, ec=_LINE))
        for x in (0, 2 * plate.pivot_offset)[: plate.holes]:
            axes.add_patch(Circle((x, 0), radius, fc="white", ec=_LINE))
        axes.plot([heel - gap / 4, tip + gap / 4], [0, 0], "-.", color=_LINE, lw=0.5)
        axes.plot(0, 0, "k+", ms=10)
        _dimension(axes, "length", (heel, -side), (tip, -side), -side - 1.6 * gap)
        _dimension(axes, "pivot_offset", (0, 0), (plate.pivot_offset, 0), -side - 0.8 * gap)
        _dimension(axes, "hole", (-radius, 0), (radius, 0), side + 0.6 * gap)
        _dimension(
            axes, "thickness", (edge, -side), (edge + plate.thickness, -side), -side - 0.8 * gap
        )
        left = heel - 0.6 * gap
        axes.hlines([-side, side], left - gap / 8, heel, color=_LINE, lw=0.5)
        _arrow(axes, (left, -side), (left, side))
        axes.text(
            left - gap / 8, 0, _named("width", plate.width), rotation=90, ha="right", va="center"
        )
        if impact_offset:
            blow = tip - impact_offset
            _dimension(axes, "impact_offset", (blow, side), (tip, side), side + 0.6 * gap)
            axes.plot([blow, blow], [-side, side], "--", color="C1", lw=1)
        axes.set(xlim=(heel - 1.5 * gap, edge + plate.thickness + 2 * gap), aspect="equal")
        axes.set_ylim(-side - 2 * gap, side + 1.3 * gap)
        axes.set_axis_off()

    return Plot("The plate, which swings on the marked hole", draw, (8.0, 4.0))


def _named(key: str, length: float) -> str:
    return f"{key} = {display.length.plain(length, 5)}"


def _arrow(axes: "Axes", start: Point, end: Point) -> None:
    style = {"arrowstyle": "<|-|>", "color": _LINE, "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, end, arrowprops={**style, "mutation_scale": 7})


def _dimension(axes: "Axes", key: str, start: Point, end: Point, height: float) -> None:
    """Draw the dimension along X between two points, with its line at `height`."""
    for x, y in (start, end):
        axes.plot([x, x], [y, height], color=_LINE, lw=0.5)
    _arrow(axes, (start[0], height), (end[0], height))
    middle = ((start[0] + end[0]) / 2, height)
    above = height > 0
    axes.annotate(
        _named(key, end[0] - start[0]),
        middle,
        (0, 4 if above else -4),
        textcoords="offset points",
        ha="center",
        va="bottom" if above else "top",
    )
