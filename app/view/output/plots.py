"""Plots drawn in one style, without a screen."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ....inertia.errors import unknown
from ..blocks import Plot

FORMATS = ("png", "svg", "pdf")
# Okabe and Ito's palette, which colour-blind readers can tell apart; "C0", "C1", … in a plot.
_COLOURS = ["0072b2", "d55e00", "009e73", "e69f00", "cc79a7", "56b4e9", "555555"]


class NotebookFigure(Figure):
    """A figure that a notebook shows, though pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        return _saved(self, "png", dpi=100)


def render(plots: Sequence[Plot], form: str = "png", *, titled: bool = False) -> bytes:
    """Draw the plots as one picture file."""
    if form not in FORMATS:
        raise unknown("picture format", form, FORMATS)
    return _saved(figure_with(plots, titled=titled), form, dpi=150)


def figure_with(plots: Sequence[Plot], *, titled: bool = False) -> Figure:
    """Draw the plots one above another. Several are always `titled`."""
    heights = [plot.size[1] for plot in plots]
    size = max(plot.size[0] for plot in plots), sum(heights)
    with _styled():
        figure = NotebookFigure(size, layout="constrained")
        if len(plots) == 1 and not titled:
            plots[0].draw(figure)
            return figure
        panels = figure.subfigures(len(plots), squeeze=False, height_ratios=heights)
        for plot, panel in zip(plots, panels.flat, strict=True):
            panel.suptitle(literal(plot.title))
            plot.draw(panel)
    return figure


def _saved(figure: Figure, form: str, dpi: int) -> bytes:
    out = io.BytesIO()
    with _styled():
        figure.savefig(out, format=form, dpi=dpi)
    return out.getvalue()


@contextmanager
def _styled() -> Iterator[None]:
    style: Any = {
        "axes.prop_cycle": f"cycler('color', {['#' + colour for colour in _COLOURS]})",
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "font.size": 9,
        "grid.color": "#e4e7eb",
        "legend.frameon": False,
    }
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # names in any script
        yield


def literal(name: str) -> str:
    """Escape a user's name for a label. Matplotlib reads $…$ as maths, and hides a leading _."""
    return ("\u200b" if name.startswith("_") else "") + name.replace("$", r"\$")
