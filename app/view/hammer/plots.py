"""A hammer as it hangs, and its figures as it wears."""

from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from ....inertia.quantities import display
from ..blocks import Plot
from .drawing import METAL

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ....inertia.hammer.life import WearHistory, WearStep
    from ...jobs.hammer.result import HammerAnalysis

# The unit of the pin's impulse, for each m/s or ft/s of a change in speed.
IMPULSE = display.Unit(("N·s", 1.0), ("lbf·s", display.POUND_FORCE / display.FOOT))


def outline_plot(result: "HammerAnalysis") -> Plot:
    """Plot the hammer's outline with its pivot, centre of mass, centre of percussion and blow."""

    def draw(figure: "Figure") -> None:
        """Fill the outline, and then mark the points on it."""
        from matplotlib.collections import PolyCollection
        from matplotlib.patches import Circle

        shape = result.shape
        axes = figure.subplots()
        scale = display.length.of(1.0)
        axes.add_collection(PolyCollection(list(scale * shape.outline), color=METAL, linewidth=0.3))
        if plate := shape.plate:
            for x in (0, 2 * scale * plate.pivot_offset)[: plate.holes]:
                axes.add_patch(Circle((x, 0), scale * plate.hole / 2, color="white"))
        axes.plot(0, 0, "k+", markersize=12, label="Pivot")
        axes.plot(scale * result.swing.arm, 0, "P", color="C0", label="Centre of mass")
        axes.plot(scale * result.reduced_length, 0, "o", color="C2", label="Centre of percussion")
        axes.axvline(
            scale * (shape.reach - result.request.impact), color="C1", ls="--", label="Blow"
        )
        axes.set(
            aspect="equal",
            xlabel=f"outwards from the pivot, {display.length}",
            ylabel=str(display.length),
        )
        axes.margins(0.08)
        axes.grid(False)
        axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5))

    return Plot("The hammer as it hangs when running", draw, (8.0, 3.0))


def wear_plot(wear: "WearHistory") -> Plot:
    """Plot the mass, reduced length, tuning and pin's impulse against the wear."""

    def place(step: "WearStep") -> float:
        return display.length.of((step.corner - 1) * wear.depth + step.wear)

    def curve(axes: "Axes", key: str, scale: float, label: str) -> None:
        for corner, group in groupby(wear.steps, key=lambda step: step.corner):
            steps = list(group)
            values = [scale * getattr(step, key) for step in steps]
            axes.plot(list(map(place, steps)), values, f"C{corner - 1}", label=f"Corner {corner}")
        axes.set_ylabel(label)

    def draw(figure: "Figure") -> None:
        """Draw the four panels, and mark where a limit is reached."""
        (mass, length), (tuning, impulse) = figure.subplots(2, 2, sharex=True)
        curve(mass, "mass", display.small_mass.of(1.0), f"mass, {display.small_mass}")
        curve(
            length, "reduced_length", display.length.of(1.0), f"reduced length l, {display.length}"
        )
        curve(tuning, "tuning", 1.0, "tuning R/l")
        curve(
            impulse,
            "pin_impulse",
            IMPULSE.of(1.0),
            f"pin's impulse, {IMPULSE} per {display.velocity}",
        )
        limit = wear.limits["tuning"]
        band = wear.steps[0].tuning * (1 + limit.allowed * np.array([-1, 1]))
        tuning.axhspan(*band, color="#dfe6ee", zorder=0, label="Tolerance")
        for axes, name, key in (
            (tuning, "tuning", "tuning"),
            (impulse, "pin_share", "pin_impulse"),
        ):
            axes.set_xlabel(f"wear, summed over the corners, {display.length}")
            if name in wear.limits and (step := wear.limits[name].reached):
                value = step.tuning if key == "tuning" else IMPULSE.of(step.pin_impulse)
                axes.plot(place(step), value, "kx", label="Limit reached")
        figure.legend(*tuning.get_legend_handles_labels(), loc="outside lower center", ncols=6)

    return Plot("Wear, corner by corner", draw, (8.0, 5.0))
