"""Plots of a drive: its history, its modes and its variants."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ....inertia.drive import Drive, Mode, Motion
from ....inertia.drive.description.motor import STAR
from ....inertia.drive.description.tree import Tree
from ....inertia.drive.motion.history import History, SignalHistory
from ....inertia.drive.questions.analysis import Analysis
from ....inertia.drive.solver.steady import torques_by_speed
from ....inertia.quantities import display
from ....inertia.quantities.formatting import RPM
from ...jobs.drive.result import Campbell
from ..blocks import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LINES = 7  # as many as there are colours
_MOST_MODES = 6
_BINS = 1000


def label(name: str) -> str:
    """Return a name as a plot can show it, cut short if it is long."""
    from ..output.plots import literal

    return literal(name if len(name) < 30 else name[:28] + "…")


def _legend(axes: "Axes", title: str | None = None) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), title=title)


def torque_and_speed(analysis: Analysis) -> list[Plot]:
    """Plot what a motor or a torque curve gives, and what the loads need, against its speed.

    The list is empty for any other source.
    """
    tree = Tree(analysis.drive)
    source = tree.masses[tree.root]
    start = analysis.start
    torque = display.torque
    if not (source.motor or source.torque_curve):
        return []

    def draw(figure: "Figure") -> None:
        """Draw both curves, the rated point, and the speed at which the drive settles."""
        axes = figure.subplots()
        motor = source.motor
        ends = [0.0, motor.field_speed] if motor else [0.0, *(w for w, _ in source.torque_curve)]
        if analysis.motion:
            seen = analysis.motion.masses[source.name]
            ends += [seen.min_speed, seen.max_speed]
        speeds = np.linspace(min(ends), max(ends), 1500)
        gives, needs = torques_by_speed(tree, speeds)
        axes.plot(RPM * speeds, torque.of(gives), color="C0", label="motor" if motor else "source")
        if motor and motor.starter.method in ("star-delta", "soft"):
            in_star = motor.starter.method == "star-delta"
            name = "in star" if in_star else "at first"
            share = STAR if in_star else motor.starter.setting("voltage") ** 2
            axes.plot(RPM * speeds, torque.of(share * gives), "--", color="C0", lw=1, label=name)
        axes.plot(RPM * speeds, torque.of(needs), color="C1", label="mean load")
        if any(mass.blows and mass.blows.start for mass in tree.masses):
            masses = [
                replace(m, blows=None) if m.blows and m.blows.start else m for m in tree.masses
            ]
            _, early = torques_by_speed(Tree(replace(analysis.drive, masses=masses)), speeds)
            axes.plot(RPM * speeds, torque.of(early), "--", color="C1", lw=1, label="before blows")
        axes.fill_between(
            RPM * speeds, torque.of(gives), torque.of(needs), gives > needs, color="C0", alpha=0.08
        )
        if motor:
            axes.plot(
                RPM * motor.speed,
                torque.of(motor.rated_torque),
                "s",
                color="C0",
                ms=5,
                label="rated",
            )
        if start and min(ends) <= start.final_speed <= max(ends):
            level = torque.of(float(np.interp(start.final_speed, speeds, needs)))
            name = "stalls here" if start.stalled else "runs here"
            axes.plot(
                RPM * start.final_speed, level, "ko", mfc="none", ms=9, label=name, clip_on=False
            )
        axes.axhline(0, color="C6", lw=0.6)
        axes.set(xlabel=f"Speed of {label(source.name)}, rpm", ylabel=f"Torque, {torque}")
        _legend(axes)

    return [Plot("Torque against speed", draw)]


def histories(motion: Motion) -> tuple[list[Plot], Plot]:
    """Return the plot of torque against time, in a list that may be empty, and that of speed."""
    history = cache(motion.history)

    def torques(figure: "Figure") -> None:
        axes = figure.subplots()
        found = history()
        traces = {**found.torques, **{f"source at {k}": t for k, t in found.sources.items()}}
        ranked = sorted(traces, key=lambda k: -max(traces[k].high.max(), -traces[k].low.min()))
        shown = {name: trace for name, trace in traces.items() if name in ranked[:_MOST_LINES]}
        _lines(axes, found, shown, display.torque.of(1.0))
        for colour, name in enumerate(shown):
            if link := motion.links.get(name):
                peak = display.torque.of(max(link.max_torque, link.min_torque, key=abs))
                axes.plot(link.peak_time, peak, "o", color=f"C{colour}", ms=4, clip_on=False)
        axes.set(ylabel=f"Torque, {display.torque}")
        _legend(axes, "The largest" if len(shown) < len(traces) else None)

    def speeds(figure: "Figure") -> None:
        axes = figure.subplots()
        found = history()
        names = list(found.speeds)
        spread = np.linspace(0, len(names) - 1, min(len(names), _MOST_LINES)).round().astype(int)
        _lines(axes, found, {names[i]: found.speeds[names[i]] for i in spread}, RPM)
        axes.set(ylabel="Speed, rpm")
        _legend(axes, "A selection" if len(spread) < len(names) else None)

    loaded = motion.drive.joints or any(mass.is_source for mass in motion.drive.masses)
    torque_plots = [Plot("Torque against time", torques)] if loaded else []
    return torque_plots, Plot("Speed against time", speeds)


def _lines(axes: "Axes", history: History, traces: dict[str, SignalHistory], scale: float) -> None:
    """Draw signals against time. Ringing too fast to see is a band between its extremes."""
    edges = np.arange(0, len(history.time), max(1, len(history.time) // _BINS))
    for colour, (name, trace) in enumerate(traces.items()):
        low, high = np.minimum.reduceat(trace.low, edges), np.maximum.reduceat(trace.high, edges)
        time = history.time[edges]
        style = {"color": f"C{colour}", "lw": 0.0, "alpha": 0.45}
        axes.fill_between(time, scale * low, scale * high, **style)  # type: ignore[arg-type]
        middle = scale * (low + high) / 2
        axes.plot(time, middle, color=f"C{colour}", lw=1, label=label(name))
    axes.set(xlabel="Time, s", xlim=(0, history.time[-1]))


def shapes(drive: Drive, modes: Sequence[Mode]) -> Plot:
    """Plot the mode shapes, referred to one shaft so that a gear does not look like a twist."""
    tree = Tree(drive)
    shown = modes[:_MOST_MODES]
    order = [tree.root, *(branch.far for branch in tree.branches)]
    place = {mass: x for x, mass in enumerate(order)}
    columns = min(3, len(shown))
    rows = math.ceil(len(shown) / columns)

    def draw(figure: "Figure") -> None:
        for index, mode in enumerate(shown, 1):
            axes = figure.add_subplot(rows, columns, index)
            angles = np.array(list(mode.shape.values())) / tree.gearing
            angles /= angles[np.abs(angles).argmax()]
            for branch in tree.branches:
                ends = [branch.near, branch.far]
                axes.plot([place[end] for end in ends], angles[ends], "o-", color="C0", lw=1, ms=3)
            axes.axhline(0, color="C6", lw=0.6)
            named = order[:: math.ceil(len(order) / 8)]
            labels = [label(drive.masses[mass].name) for mass in named]
            axes.set_xticks([place[mass] for mass in named], labels, rotation=30, ha="right")
            axes.set(ylim=(-1.1, 1.1), yticks=[-1, 0, 1])
            axes.set_title(f"Mode {index}: {mode.frequency / (2 * math.pi):.4g} Hz", size="medium")

    return Plot("Mode shapes, referred to one shaft", draw, (8.0, 0.3 + 2.2 * rows))


def campbell(found: Campbell, modes: Sequence[Mode]) -> Plot:
    """Plot each order against the speed, with the natural frequencies that it crosses."""

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        top = 1.3 * found.speed * RPM
        hertz = [mode.frequency / (2 * math.pi) for mode in modes]
        reach = max(top / 60 * max(m.order for m in found.margins), 1.1 * hertz[0])
        reach = max(reach, *(1.1 * hertz[margin.mode - 1] for margin in found.margins))
        seen = [value for value in hertz if value <= reach]
        axes.hlines(seen, 0, top, color="C6", lw=1, label="natural frequencies")
        for index, margin in enumerate(found.margins):
            colour = f"C{index % 6}"
            name = f"order {margin.order:g}" if index < 12 else None
            axes.plot([0, top], [0, margin.order * top / 60], color=colour, lw=1, label=name)
            axes.plot([60 * value / margin.order for value in seen], seen, "o", color=colour, ms=4)
        axes.axvline(found.speed * RPM, color="black", ls="--", lw=1, label="running speed")
        axes.set(xlim=(0, top), ylim=(0, reach), ylabel="Frequency, Hz")
        axes.set_xlabel(f"Speed of {label(found.shaft)}, rpm")
        _legend(axes)

    return Plot("Campbell diagram", draw)


def peaks(motions: Sequence[tuple[str, Motion]]) -> list[Plot]:
    """Plot each link's peak torque as a bar for each variant."""
    links = list(dict.fromkeys(name for _, motion in motions for name in motion.links))[:12]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        width = 0.8 / len(motions)
        for index, (name, motion) in enumerate(motions):
            heights = [motion.links[k].peak_torque if k in motion.links else 0.0 for k in links]
            places = np.arange(len(links)) + (index + 0.5) * width - 0.4
            axes.bar(places, display.torque.of(np.array(heights)), width, label=label(name))
        axes.set_xticks(range(len(links)), [label(name) for name in links])
        axes.set(ylabel=f"Peak torque, {display.torque}", xlim=(-0.7, len(links) - 0.3))
        axes.grid(False, axis="x")
        _legend(axes)

    return [Plot("Peak torque in each variant", draw, (8.0, 2.8))] if links else []
