"""A drive's results as verdicts, tables and plots.

Start with `outcome`. It takes its verdicts from `verdicts` and `motor`, and builds its sections
from `tables`, `plots`, `variants` and `inputs`. `figures` writes a number with its ±.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from ....inertia.drive import Mode, Motion
from ....inertia.drive.motion.results import Event
from ....inertia.quantities import display
from ....inertia.quantities.formatting import RPM, number, percent, rpm
from ...jobs.drive.result import Campbell, DriveResult
from ..blocks import PLUS_MINUS, Block, Outcome, Section, Table, Text
from . import plots as drive_plots
from .figures import figure
from .inputs import input_blocks
from .tables import (
    bounds_table,
    budget_table,
    clutches_table,
    links_table,
    masses_table,
    motors_table,
    shafts_table,
    trimmed,
)
from .variants import variant_blocks
from .verdicts import verdicts as verdicts

T = TypeVar("T")
_MOST_ROWS = 20  # of stages, modes or cycles; the JSON has them all
_NONE = ""
_VERBS = {
    "start": "starts",
    "stop": "stops",
    "reverse": "reverses",
    "slip": "slips",
    "lock": "locks",
    "open": "opens",
    "hold": "holds its speed",
    "yield": "yields at its torque limit",
    "on": "is switched on",
    "off": "is switched off",
}
_LOSSES = {
    "resistance": "Lost to resistance",
    "load": "Work on loads",
    "blows": "Work of the blows",
    "viscous": "Lost to viscous drag",
    "damping": "Lost in the links' damping",
    "gears": "Lost in gears",
    "clutch": "Heat in clutches",
    "brake": "Heat in brakes",
    "unwound": "Carried off with the inertia removed",
}


def outcome(result: DriveResult) -> Outcome:
    duration = result.analysis.drive.duration
    title = f"Drive over {duration:g} s" if duration and not result.machine else "Drive"
    if result.name:
        title += f": {result.name}"
    return Outcome(result, title, sections(result), verdicts(result))


def sections(result: DriveResult) -> list[Section]:
    """List the tables and plots of a drive. Those that do not answer its question are details."""
    analysis = result.analysis
    motion = analysis.motion
    curves = drive_plots.torque_and_speed(analysis)
    found = [Section("Motor" if analysis.motors else "", [motors_table(result), *curves])]
    if motion:
        loads = [
            shafts_table(result),
            replace(links_table(result), name="links", detail=result.machine is not None),
            replace(clutches_table(result), name="clutches"),
            replace(bounds_table(result), detail=True),
        ]
        torque, speed = drive_plots.histories(motion)
        # The verdicts tell of a start or a stop, but not of a clutch, of blows or of a free run.
        told = (analysis.start or analysis.stop) and not motion.drive.clutches
        has_blows = any(mass.blows for mass in motion.drive.masses)
        masses = replace(masses_table(result), name="masses", detail=bool(told and not has_blows))
        found += [
            Section("Drive loads", loads),
            Section("Drive motion", [*torque, masses, speed, _stages(motion)]),
        ]
    # Without a duration or with orders, the natural frequencies are what was asked for.
    modes_asked = result.campbell is not None or motion is None
    found += [
        Section("Natural frequencies", _modes(result), detail=not modes_asked),
        Section("Drive energy", [_energy(motion), *_cycles(result)] if motion else [], detail=True),
        Section("Drive uncertainty", _uncertainty(result)),
        Section("Drive variants", variant_blocks(result)),
        Section("Drive inputs", input_blocks(result), detail=True),
    ]
    filled = [replace(section, blocks=list(filter(_shows, section.blocks))) for section in found]
    return [section for section in filled if section.blocks]


def _shows(block: Block) -> bool:
    return not isinstance(block, Table) or bool(block.rows)


def _abridged(items: Sequence[T], row: Callable[[T], list[str]]) -> tuple[list[list[str]], str]:
    """Make a row for each item. Of many, keep the first and last, and return a note."""
    if len(items) <= _MOST_ROWS:
        return [row(item) for item in items], ""
    rows = [row(item) for item in (*items[: _MOST_ROWS - 5], *items[-5:])]
    return rows, f"The first {_MOST_ROWS - 5} and last 5 of {len(items)}; the JSON has them all."


def _stages(motion: Motion) -> Table:
    """List the stages of the run, each with the events that begin it."""
    times = [event.time for event in motion.events]

    def row(index: int) -> list[str]:
        stage = motion.stages[index]
        begun = motion.events[bisect_left(times, stage.start) : bisect_left(times, stage.end)]
        states = {"at rest": stage.resting, "slipping": stage.slipping, "locked": stage.locked}
        first = "; ".join(f"{key}: {_some(names)}" for key, names in states.items() if names)
        told = _some([_told(event) for event in begun]) if index else first or "all free to turn"
        return [str(index + 1), number(stage.start, 6), number(stage.end, 6), told]

    rows, note = _abridged(range(len(motion.stages)) if motion.events else (), row)
    return Table("", ("Stage", "From, s", "To, s", "Begins with"), rows, note, detail=True)


def _told(event: Event) -> str:
    return f"{event.name} {_VERBS[event.kind]}"


def _some(words: Sequence[str]) -> str:
    return ", ".join(words[:6]) + (f" and {len(words) - 6} more" if len(words) > 6 else "")


def _uncertainty(result: DriveResult) -> list[Block]:
    """Say what a ± means, with its budget as a detail. If no figure has a ±, say nothing."""
    budget = budget_table(result)
    if not budget.rows:
        return []
    text = f"{PLUS_MINUS} It comes from the inputs that have a ±, and not from what is assumed."
    return [Text(text), replace(budget, detail=True)]


def _modes(result: DriveResult) -> list[Block]:
    """Show the natural frequencies, their shapes, and the margins of any orders."""
    drive = result.analysis.drive
    blocks: list[Block] = [
        _mode_table("With the clutches locked" if drive.clutches else "", result.modes, result),
        _mode_table("With the clutches slipping or open", result.slipping_modes),
    ]
    if result.modes:
        blocks.append(drive_plots.shapes(drive, result.modes))
    if result.campbell and result.modes:
        blocks += [_margins(result.campbell), drive_plots.campbell(result.campbell, result.modes)]
    elif result.campbell:
        blocks.append(Text("The drive has no elastic mode for an order to excite."))
    return blocks


def _mode_table(title: str, modes: Sequence[Mode], result: DriveResult | None = None) -> Table:
    """Tabulate the modes. With a `result`, each frequency has the ± that the result holds."""

    def row(index: int) -> list[str]:
        mode = modes[index]
        moves = max(mode.shape, key=lambda name: abs(mode.shape[name]))
        to_hertz = 1 / (2 * math.pi)
        hertz = number(mode.frequency * to_hertz)
        if result:
            keys = ("natural_frequencies", str(index + 1))
            hertz = figure(result, keys, mode.frequency, to_hertz)
        return [str(index + 1), number(mode.frequency, 6), hertz, moves, mode.link]

    rows, note = _abridged(range(len(modes)), row)
    return Table(title, ("Mode", "rad/s", "Hz", "Moves most", "Strains most"), rows, note)


def _margins(campbell: Campbell) -> Table:
    rows = [
        [
            f"{found.order:g}",
            str(found.mode),
            number(found.critical_speed * RPM),
            percent(abs(found.margin)),
            "above it" if found.margin > 0 else "below it",
        ]
        for found in campbell.margins
    ]
    title = f"Orders of '{campbell.shaft}' at {rpm(campbell.speed)}"
    return Table(title, ("Order", "Nearest mode", "Resonant at, rpm", "Margin", "Runs"), rows)


def _energy(motion: Motion) -> Table:
    """List where the energy of the run came from and went."""
    energy = motion.energy
    terms = {
        "Supplied": energy.supplied,
        "Kinetic, gained": energy.kinetic,
        "Elastic, gained": energy.elastic,
        **{_LOSSES[kind]: lost for kind, lost in energy.losses.items()},
    }
    least = 1e-9 * max(map(abs, terms.values()))
    rows = [
        (name, display.energy.figure(value)) for name, value in terms.items() if abs(value) > least
    ]
    note = f"The terms balance within {max(abs(energy.imbalance), 1e-12):.0e}."
    return Table("", ("Energy", str(display.energy)), rows, note)


def _cycles(result: DriveResult) -> list[Block]:
    """Show what a cyclic machine saves by stopping only its driven side."""
    cyclic = bool(result.motion.cycles)
    rows, note = _abridged(
        result.recuperation,
        lambda r: [
            r.clutch,
            str(r.cycle) if cyclic else _NONE,
            display.inertia.figure(r.driven_inertia),
            display.energy.figure(r.everything_stops),
            display.energy.figure(r.driven_stops),
            percent(r.share_kept),
        ],
    )
    columns = (
        "Clutch",
        "Cycle",
        f"Driven J, {display.inertia}",
        f"All stops, {display.energy}",
        f"Driven side stops, {display.energy}",
        "Kept",
    )
    caveat = "Engaging the clutch also costs the heat shown for it."
    saving = trimmed(
        "Kinetic energy to supply in each cycle", columns, rows, {"": f"{caveat} {note}".strip()}
    )
    rows, note = _abridged(
        list(enumerate(result.motion.cycles, 1)),
        lambda pair: [
            str(pair[0]),
            *map(display.energy.figure, (pair[1].supplied, pair[1].clutch_heat)),
        ],
    )
    return [
        saving,
        Table(
            "As simulated",
            ("Cycle", f"Supplied, {display.energy}", f"Clutch heat, {display.energy}"),
            rows,
            note,
        ),
    ]
