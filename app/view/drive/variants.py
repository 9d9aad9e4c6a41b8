"""A drive's variants and its torque limit, side by side."""

from ....inertia.drive import Motion
from ....inertia.drive.questions.analysis import Analysis
from ....inertia.quantities import display
from ....inertia.quantities.formatting import RPM, number
from ...jobs.drive.result import DriveResult
from ..blocks import Block, Table
from . import plots as drive_plots
from .figures import HEAT

_SIDE_BY_SIDE = 4


def variant_blocks(result: DriveResult) -> list[Block]:
    """Set the main figures of the drive, its variants and its torque limit side by side."""
    cases = [("as given", result.analysis), *((v.name, v.analysis) for v in result.variants)]
    if (limit := result.limit) and limit.tried is not None:
        limited = Analysis(limit.motion.drive, limit.motion, None, {}, result.modes)
        cases.append(("at the limit" if limit.met else "best limit", limited))
    if len(cases) == 1:
        return []
    figures = [_headlines(analysis) for _, analysis in cases]
    labels = list(dict.fromkeys(label for column in figures for label in column))
    blocks: list[Block] = []
    for first in range(0, len(cases), _SIDE_BY_SIDE):
        shown = slice(first, first + _SIDE_BY_SIDE)
        rows = [[label, *(column.get(label, "") for column in figures[shown])] for label in labels]
        names = ["", *(name for name, _ in cases[shown])]
        blocks.append(Table("", names, [row for row in rows if any(row[1:])]))
    return [*blocks, *drive_plots.peaks([(name, a.motion) for name, a in cases if a.motion])]


def _headlines(analysis: Analysis) -> dict[str, str]:
    """Write the main figures of one variant, by their labels."""
    figures = {"Start time, s": analysis.start.time if analysis.start else None}
    for name, check in analysis.motors.items():
        figures[f"{name}: start's heat, {HEAT}"] = check.start_heat and HEAT.of(check.start_heat)
        figures[f"{name}: rms load, %"] = round(100 * check.duty.load, 4) if check.duty else None
    if analysis.motion:
        figures |= _of_run(analysis.motion)
    figures["Lowest mode, rad/s"] = analysis.modes[0].frequency if analysis.modes else None
    texts = {label: "" if value is None else number(value) for label, value in figures.items()}
    if analysis.start and analysis.start.stalled:
        texts["Start time, s"] = "stalls"
    return texts


def _of_run(motion: Motion) -> dict[str, float | None]:
    figures: dict[str, float | None] = {}
    torque = display.torque
    energy = display.energy
    for name, link in motion.links.items():
        figures[f"{name}: peak, {torque}"] = torque.of(link.peak_torque)
        figures[f"{name}: overload"] = link.overload
    figures |= {f"{name}: heat, {energy}": energy.of(c.heat) for name, c in motion.clutches.items()}
    masses = motion.masses.values()
    stops = [mass.time_to_rest for mass in masses if mass.time_to_rest is not None]
    swings = [mass.speed_fluctuation for mass in masses if mass.speed_fluctuation is not None]
    for name, mass in motion.masses.items():
        if mass.peak_source_torque is not None:
            figures[f"{name}: source's peak, {torque}"] = torque.of(mass.peak_source_torque)
            figures[f"{name}: final speed, rpm"] = round(mass.final_speed * RPM, 9)
    return figures | {
        "Time to rest, s": max(stops, default=None),
        "Speed swing, %": 100 * max(swings) if swings else None,
        f"Energy supplied, {energy}": energy.of(motion.energy.supplied),
    }
