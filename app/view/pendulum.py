"""A pendulum or a platform test as tables and plots."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...inertia.pendulum.platform import Solved
from ...inertia.quantities import display
from ...inertia.quantities.formatting import estimate, number, percent
from ..jobs.pendulum.oscillation import Oscillation
from ..jobs.pendulum.platform import PlatformTest
from ..jobs.pendulum.single import Pendulum
from .blocks import Block, Outcome, Plot, Section, Table, Verdict
from .measured.budget import budget_blocks, budget_table, unchecked_table
from .measured.logs import reading_blocks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RIGS = {
    "torsion": "torsion rod, J = kT²/4π²",
    "filar": "bifilar or trifilar, J = mgR²T²/(4π²L)",
    "compound": "compound pendulum, J = mgdT²/4π²",
    "calibrated": "torsion rod, J = kT²/4π², with k from the reference body",
    "rim": "rotor on its bearings with a mass on its rim, J = mgrT²/4π² − mr²",
}
_NEEDED = (
    "For J, give the rig: `stiffness` for a torsion rod; `mass`, `radius` and `wire_length` for "
    "wires; `mass` and `pivot_distance` for a compound pendulum; or `rim_mass` and `rim_radius` "
    "for a rotor on its bearings."
)


def outcome(result: Pendulum | PlatformTest) -> Outcome:
    """Put a pendulum or a platform test into words, tables and plots."""
    return _on_rig(result) if isinstance(result, Pendulum) else _on_platform(result)


def _on_rig(result: Pendulum) -> Outcome:
    """Show one oscillation: its period and, if a rig was given, J."""
    blocks: list[Block] = []
    if found := result.oscillation:
        blocks += reading_blocks(found.reading)
    # The table of the period is the answer only if there is no J.
    blocks.append(replace(_period(result), detail=result.inertia is not None))
    if found and (len(found.each) > 1 or found.unusable):
        blocks.append(_swings(found))
    if found:
        blocks.append(Plot("Oscillation, fit and phase", partial(_draw, found), (8.0, 4.8)))
    if result.inertia is None:
        text = f"The period is {estimate(result.period)} s. {_NEEDED}"
    else:
        axis = "the pivot" if result.rig == "compound" else "the rig's axis"
        text = f"J = {display.inertia(result.inertia)} about {axis}"
        blocks += [unchecked_table(result.unchecked), *budget_blocks(result.inertia)]
        if result.central_inertia:
            text += f", and {display.inertia(result.central_inertia)} about the centre of mass"
            budget = budget_table(result.central_inertia, "J about the centre of mass")
            blocks.append(replace(budget, detail=True))
        text += f". The period is {estimate(result.period)} s."
    settled = result.inertia is not None and not result.warnings
    verdict = Verdict("pass" if settled else "open", text, name="inertia")
    return Outcome(result, "Pendulum", [Section("", blocks)], [verdict])


def _on_platform(result: PlatformTest) -> Outcome:
    """Show J and the centre of mass, from each trial and from all at once."""
    length = display.length

    def figures(solved: Solved) -> tuple[str, ...]:
        return display.inertia.figure(solved.inertia), *map(length.figure, (solved.x, solved.y))

    together = figures(Solved(result.inertia, result.x, result.y))
    rows = [
        (str(index), display.coordinates([trial.a.value, trial.b.value]), *figures(solved))
        for index, (trial, solved) in enumerate(result.trials, 1)
    ]
    blocks: list[Block] = [block for each in result.readings for block in reading_blocks(each)]
    blocks.append(
        Table(
            "By trial, and from all at once",
            ("Trial", f"a, b, {length}", f"J, {display.inertia}", f"x, {length}", f"y, {length}"),
            [*rows, ("all", "", *together)],
            "x and y are from the corner of the outline that the first position sets at a, b.",
            detail=True,
        )
    )
    blocks.append(unchecked_table(["that the spring is linear", "that the platform is level"]))
    blocks += budget_blocks(result.inertia)
    text = (
        f"J = {display.inertia(result.inertia)} about the centre of mass, at x = "
        f"{length(result.x)}, y = {length(result.y)} from the corner of the outline."
    )
    verdict = Verdict("open" if result.warnings else "pass", text, name="inertia")
    return Outcome(result, "Platform test", [Section("", blocks)], [verdict])


def _period(result: Pendulum) -> Table:
    """Tabulate the period as it was observed, its corrections, and the rig."""
    rows = [("Observed period", f"{estimate(result.observed_period)} s")]
    if found := result.oscillation:
        swings = found.swings
        main = found.main
        span = f"{swings.edges[0]:.2f} to {swings.edges[-1]:.2f} s, {swings.cycles:.1f} periods"
        if len(found.used) > 1:
            span += f"; the strongest of {len(found.used)} swings used"
        rows.insert(0, ("Free swinging", span))
        rows.append(("Damping ratio", number(round(main.damping_ratio, 6), 2)))
        rows.append(("Dry friction", f"{percent(round(main.dry_share, 2))} of the decay"))
    if result.amplitude is not None:
        rows.append(("Amplitude at the start", f"{math.degrees(result.amplitude):.1f}°"))
    elif result.rig in ("filar", "compound", "rim"):
        rows.append(("Amplitude", "not known; give `amplitude` to correct for it"))
    rows.append(("Corrected period", f"{estimate(result.period)} s"))
    if result.rig:
        rows.append(("Rig", _RIGS[result.rig]))
    if result.stiffness:
        rows.append(("Stiffness", display.stiffness(result.stiffness)))
    if result.fixture:
        carried = "Rim mass" if result.rig == "rim" else "Fixture"
        rows.append((f"{carried}, subtracted", display.inertia(result.fixture)))
    return Table("Period", (), rows)


def _swings(found: Oscillation) -> Table:
    """Tabulate every swing in the log, and the movement that was no swing."""
    spans = [
        (*each.swings.edges[[0, -1]], estimate(each.period), "used" if each.used else "passed over")
        for each in found.each
    ]
    spans += [(*span, "", "passed over") for span in found.unusable]
    rows = [(f"{start:.1f} to {end:.1f}", *rest) for start, end, *rest in sorted(spans)]
    note = "The period is the weighted mean of those used, and its ± includes their scatter."
    return Table("Swings", ("From, to, s", "Corrected period, s", ""), rows, note, detail=True)


def _draw(found: Oscillation, figure: "Figure") -> None:
    """Draw the log with its fit, and below them how far the phase wanders."""
    above, below = figure.subplots(2, sharex=True, height_ratios=(2.2, 1))
    step = 1 + len(found.time) // 20_000
    above.plot(found.time[::step], found.signal[::step], ".", ms=2, label="log")
    fits = []
    for swings in (each.swings for each in found.used):
        time = np.linspace(swings.edges[0], swings.edges[-1], min(50_000, int(60 * swings.cycles)))
        fits.append(swings.signal(time))
        above.plot(time, fits[-1], "k", lw=0.7, label="fit" if len(fits) == 1 else None)
        lead = np.degrees(swings.phase - swings.phase.mean())
        below.plot(swings.time, lead, "o-", color="C0", ms=3, lw=0.7)
    low, high = np.quantile(np.concatenate(fits), [0.001, 0.999])
    above.set(ylabel="Signal", ylim=(low - 0.2 * (high - low), high + 0.3 * (high - low)))
    above.legend(markerscale=3, ncols=2, loc="upper right")
    below.set(xlabel="Time, s", ylabel="Lead over a\nsteady period, °")
