"""A run-up as tables and a plot."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...inertia.quantities import display
from ...inertia.quantities.formatting import RPM, number, rpm
from ..jobs.runup.result import Runup
from .blocks import Outcome, Plot, Section, Table, Verdict
from .measured.budget import budget_blocks, unchecked_table
from .measured.logs import reading_blocks
from .rundown.tables import others, passed_over, span

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# What drove the shaft, and what the log cannot check of that.
_BASES = {
    "torque": ("the given torque", "that the torque at the shaft was the one given"),
    "torque_column": ("the logged torque", "that the logged torque is the one at the shaft"),
    "current": ("the logged current", "that all of the logged current makes torque"),
    "falling_mass": (
        "a falling weight",
        "the friction that the weight adds in bearings or pulleys",
    ),
}


def outcome(result: Runup) -> Outcome:
    """Put a run-up into words, tables and a plot."""
    blocks = [*runup_section(result).blocks, *budget_blocks(result.inertia)]
    return Outcome(result, "Run-up", [Section("", blocks)], [_verdict(result)])


def runup_section(result: Runup) -> Section:
    """Gather the tables and the plot of a run-up, without its verdict and its budget."""
    blocks = [block for each in result.readings for block in reading_blocks(each)]
    details = [_given(result)] if result.given else []
    details += [_runs(result), *passed_over(result.passed_over)]
    blocks += [replace(table, detail=True) for table in details]
    _, own = _BASES[result.basis]
    unchecked = [own, "that the machine was empty", "the calibration of the log's clock and speed"]
    blocks += [
        unchecked_table(unchecked),
        Plot("Speed, fit and residuals", partial(_draw, result), (8.0, 4.8)),
    ]
    return Section("Run-up", blocks)


def _verdict(result: Runup) -> Verdict:
    """State J, what it rests on, and which part of the log it came from."""
    driven_by, _ = _BASES[result.basis]
    text = f"J = {display.inertia(result.inertia)}, from {driven_by}. "
    if result.upper_bound:
        text += "Without a coast-down this is an upper bound. "
    first, *more = result.runs.values()
    if more:
        text += f"{len(result.runs)} run-ups were used"
    else:
        text += f"The run-up from {span(first.rise.start, first.rise.end)} was used"
    text += f"{others(len(result.passed_over))}."
    return Verdict("open" if result.warnings else "pass", text, name="inertia")


def _given(result: Runup) -> Table:
    """Tabulate the figures that give the torque."""
    shown: dict[str, Callable[[float], str]] = {
        "torque": display.torque,
        "torque_constant": lambda value: f"{display.torque(value)}/A",
        "falling_mass": display.mass,
        "drum_radius": display.length,
    }
    rows = [(k.replace("_", " ").capitalize(), shown[k](v)) for k, v in result.given.items()]
    return Table("Given", (), rows)


def _runs(result: Runup) -> Table:
    """Tabulate the run-ups that were used, each with its own J."""
    runs = result.runs.values()
    rows = [
        (
            str(index),
            span(run.rise.start, run.rise.end).replace(" to ", "–").removesuffix(" s"),
            "–".join(rpm(speed).removesuffix(" rpm") for speed in run.rise.range),
            display.torque.figure(run.torque),
            number(run.acceleration),
            number(run.deceleration) if run.coast else "",
            display.inertia.figure(run.inertia.value),
        )
        for index, run in result.runs.items()
    ]
    columns = ("Run", "Time, s", "Speed, rpm", f"M, {display.torque}", "a, rad/s²", "d, rad/s²")
    note = (
        "M is the mean torque, a the mean acceleration, and d the deceleration of the coast-down "
        "at the same speeds. J is about M/(a + d)."
    )
    coasts = dict.fromkeys(run.coast for run in runs if run.coast)
    if coasts:
        spans = ", ".join(span(coast.start, coast.end) for coast in coasts)
        note += f" The losses are from {spans} of {result.readings[-1].file}."
    if lag := max((coast.lag for coast in coasts), default=0.0):
        note += f" The sensor lags by {lag:.2g} s; that is allowed for."
    if any(run.net_torque.while_coasting for run in runs):
        note += " The torque that was logged while the shaft slowed is taken off M."
    return Table("Run-ups", (*columns, f"J, {display.inertia}"), rows, note)


def _draw(result: Runup, figure: "Figure") -> None:
    """Draw each run-up with its fit, and the residuals below them."""
    above, below = figure.subplots(2, sharex=True, height_ratios=(2.2, 1))
    several = len(result.runs) > 1
    for place, (index, run) in enumerate(result.runs.items()):
        rise = run.rise
        coast = run.coast
        colour = f"C{place % 7}"
        zero = rise.start if several else 0.0
        margin = (rise.end - rise.start) / 2
        shows_coast = coast is not None and len(result.readings) == 1 and not several
        first = rise.start
        last = rise.end
        if coast and shows_coast:
            first = min(first, coast.start)
            last = max(last, coast.end)
        around = rise.outline.between(first - margin, last + margin)
        used = rise.speeds[run.kept]
        size = 2 if len(used) > 200 else 5
        rest = None if place else "rest of the log"
        above.plot(around.time - zero, around.values * RPM, ".", ms=size, c="0.75", label=rest)
        if coast and shows_coast:
            part = coast.outline.between(coast.start, coast.end)
            above.plot(part.time, part.values * RPM, ".", ms=size, c="C1", label="coast-down")
        name = f"run {index}" if several else "run-up"
        above.plot(used.time - zero, used.values * RPM, ".", ms=size, c=colour, label=name)
        above.plot(used.time - zero, run.speeds * RPM, "k", lw=0.9, label=None if place else "fit")
        below.plot(used.time - zero, run.residuals * RPM, ".", ms=size, c=colour)
    above.set_ylabel("Speed, rpm")
    above.legend(markerscale=2, ncols=1 + len(result.runs) // 8)
    below.axhline(0, c="k", lw=0.9)
    below.set_ylabel("Residual, rpm")
    below.set_xlabel("Time from the start of each run, s" if several else "Time, s")
