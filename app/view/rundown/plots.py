"""The plots of a logged rundown."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ....inertia.quantities import display
from ....inertia.quantities.formatting import RPM
from ....inertia.rundown.fit import residuals
from ...jobs.rundown.result import Rundown
from .tables import run_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS = 3000  # at most, for each run


def draw_fit(result: Rundown, figure: "Figure") -> None:
    """Draw each run's speed with its fitted law, and the residuals below them."""
    above, below = figure.subplots(2, sharex=True, height_ratios=(2.2, 1))
    several = len(result.runs) > 1
    for index, run in enumerate(result.runs):
        coast = run.coast
        colour = f"C{index % 7}"
        zero = coast.start if several else 0.0
        span = coast.end - coast.start
        margin = (0.15 if several else 1.5) * span
        around = coast.outline.between(coast.start - margin, coast.end + margin / 3)
        inside = around.between(coast.start, coast.end)
        size = 2 if len(inside) > 200 else 5
        name = run_name(result, run) if several else "coast-down"
        rest = "rest of the log" if index == 0 else None
        above.plot(around.time - zero, around.values * RPM, ".", ms=size, c="0.75", label=rest)
        above.plot(inside.time - zero, inside.values * RPM, ".", ms=size, c=colour, label=name)
        time = np.linspace(coast.start, coast.end, 300)
        fitted = "law" if run is result.runs[-1] else None
        above.plot(time - zero, run.curve.speed(time) * RPM, "k", lw=0.9, label=fitted)

        step = 1 + len(coast.kept) // _DOTS
        scale = RPM if run.residual_unit == "rad/s" else 180 / math.pi
        residual = residuals(coast.kept, run.curve)[::step] * scale
        below.plot(coast.kept.time[::step] - zero, residual, ".", ms=size, c=colour)
    top = RPM * max(max(run.coast.top, run.coast.highest) for run in result.runs)
    above.set(ylabel="Speed, rpm", ylim=(-0.05 * top, 1.1 * top))
    above.legend(markerscale=2, ncols=1 + len(result.runs) // 8, loc="upper right")
    below.axhline(0, c="k", lw=0.9)
    below.set_ylabel(f"Residual, {'rpm' if result.runs[0].residual_unit == 'rad/s' else '°'}")
    below.set_xlabel("Time from the start of each run, s" if several else "Time, s")


def draw_losses(result: Rundown, figure: "Figure") -> None:
    """Draw the terms of the loss law against speed, with the measured losses for comparison."""
    law = result.deceleration
    inertia = result.inertia.value if result.inertia else 1.0
    lowest = max(min(run.coast.bottom for run in result.runs), 0.02 * result.speed)
    speed = np.linspace(0.2 * result.speed if law.constant_power else lowest, result.speed, 100)
    terms = {
        "Coulomb": np.full(len(speed), law.coulomb),
        "viscous": law.viscous * speed,
        "windage": law.windage * speed**2,
        "constant power": law.constant_power / speed,
    }
    charts = [
        (f"Loss torque, {display.torque}", display.torque.of(inertia)),
        (f"Loss power, {display.power}", display.power.of(inertia * speed)),
    ]
    if not result.inertia:
        charts = [("Deceleration, rad/s²", 1.0)]
    for axes, (label, factor) in zip(
        figure.subplots(1, len(charts), squeeze=False).flat, charts, strict=True
    ):
        shown = {name: term * factor for name, term in terms.items() if term.any()}
        colours = [f"C{list(terms).index(name)}" for name in shown]
        axes.stackplot(speed * RPM, *shown.values(), labels=shown, colors=colours, alpha=0.75)
        runs = result.pool.fastest if result.pool else []
        measured = np.mean([coast.profile.at(speed) for coast in runs], axis=0)
        axes.plot(speed * RPM, measured * factor, "k", lw=1.2, label="measured")
        axes.set(xlabel="Speed, rpm", ylabel=label, xlim=(0, result.speed * RPM))
    axes.legend(loc="upper left", reverse=True)
