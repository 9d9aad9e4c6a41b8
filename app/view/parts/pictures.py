"""A part seen from outside and cut through its axis."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ....geometry.assembly import Assembly, Part, Shape
from ....geometry.measuring.triangles import triangles_of
from ....inertia.frames import Array, Axis, Placement, X, Y
from ....inertia.quantities import display
from ....inertia.section import section
from ..blocks import Plot
from .raster import shade

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARK = "#d55e00"
_NARROWEST = 0.5  # The section's plot is at least this share of the diameter wide.


def part_picture(
    assembly: Assembly, axis: Axis, center: Array, marks: Sequence[Shape] = ()
) -> Plot:
    """Draw a part from outside, and in a section through its axis.

    `center` is the centre of mass. `marks` are regions to colour and number in the section.
    """

    def draw(figure: "Figure") -> None:
        """Draw both views, with the section through the first mark or the centre of mass."""
        triangles = triangles_of(assembly)
        marked = [triangles_of(Assembly.of(Part("", shape))) for shape in marks]
        focus = marked[0].mean(axis=(0, 1)) if marked else center
        frame = _frame(axis, triangles, focus, center)
        local = frame.apply(triangles)
        outside, cut = figure.subplots(1, 2, width_ratios=(1, 1.15))
        view = Placement.turn(0.4, X) @ Placement.turn(0.75, Y) @ Placement.turn(-2.0)
        outside.imshow(shade(view.apply(local)), origin="lower")
        outside.set_axis_off()
        _fill(cut, local, facecolor="#dfe6ee", edgecolor="#52606d", hatch="////")
        for number, region in enumerate(marked, 1):
            _mark(cut, frame.apply(region), number)
        cut.axhline(0, color="#52606d", linewidth=0.7, dashes=(14, 3, 2, 3))
        _, up, along = display.length.of(frame.apply(center))
        cut.plot(along, up, "P", color="C0", markeredgecolor="white", markersize=9)
        length = np.ptp(local[..., 2])
        diameter = 2 * np.hypot(local[..., 0], local[..., 1]).max()
        cut.set(
            aspect="equal",
            xlabel=f"along the axis, {display.length} (length {display.length.figure(length)})",
            ylabel=f"from the axis, {display.length} (swept Ø {display.length.figure(diameter)})",
        )
        # A plot as narrow as a thin disc would have no room for the figures under it.
        middle = (local[..., 2].min() + local[..., 2].max()) / 2
        ends = middle + _NARROWEST * diameter * np.array([-0.5, 0.5])
        cut.update_datalim([(end, 0) for end in display.length.of(ends)], updatey=False)
        cut.margins(0.06)
        cut.autoscale_view()
        cut.grid(False)

    title = "The part, and a section through its axis with the centre of mass (+)"
    return Plot(title + (" and the differences" if marks else ""), draw, (8.0, 4.0))


def _frame(axis: Axis, triangles: Array, *points: Array) -> Placement:
    """Return the placement that takes the axis onto Z, and a point to look at onto +Y.

    That point is the first of `points` that is clearly off the axis.
    """
    frame = Placement.along(axis).inverse()
    size = np.ptp(triangles, axis=(0, 1)).max()
    for x, y, _ in map(frame.apply, points):
        if np.hypot(x, y) > 0.05 * size:
            return Placement.turn(np.arctan2(x, y)) @ frame
    return frame


def _fill(axes: "Axes", triangles: Array, facecolor: str, edgecolor: str, hatch: str = "") -> None:
    """Fill and outline the section of closed triangles by the plane x = 0."""
    from matplotlib.collections import LineCollection
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    segments = display.length.of(section(triangles, 0)[..., [2, 1]])
    if not len(segments):
        return
    # A fan of signed triangles winds once round the material, with no need to chain the segments.
    apex = np.broadcast_to(segments[0, 0], (len(segments), 1, 2))
    fan = Path.make_compound_path_from_polys(np.concatenate([apex, segments], axis=1))
    patch = PathPatch(fan, facecolor=facecolor, edgecolor="#9aa5b1", hatch=hatch, linewidth=0)
    patch.set_snap(False)
    axes.add_artist(patch)
    axes.add_collection(LineCollection(list(segments), colors=edgecolor, linewidths=0.9))


def _mark(axes: "Axes", triangles: Array, number: int) -> None:
    """Colour a region where the plane cuts it, and draw a numbered box round all of it."""
    from matplotlib.patches import Rectangle

    _fill(axes, triangles, facecolor=_MARK, edgecolor=_MARK)
    low, high = display.length.of(
        np.array([triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))])
    )
    _, height, width = high - low
    outline = Rectangle((low[2], low[1]), width, height, fill=False, color=_MARK, linestyle="--")
    axes.add_patch(outline)
    axes.annotate(
        str(number),
        (low[2] + width / 2, (low[1] + high[1]) / 2),
        (14, 14 * (1 if number % 2 else -1)),
        textcoords="offset points",
        bbox={"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": _MARK},
        arrowprops={"arrowstyle": "-", "color": "#1f2933"},
    )
