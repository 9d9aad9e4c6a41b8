from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import Json, PlotFile, Report, option, run
from .rundown import Text

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    log: Annotated[
        Text,
        typer.Argument(metavar="FILE", help="An oscillation log, or a platform test (TOML)."),
    ] = None,
    signal: Annotated[Text, option("COL", "The column that swings, by name or number.")] = None,
    signal_unit: Annotated[Text, option("UNIT", "Such as deg or rad/s, for the amplitude.")] = None,
    time: Annotated[Text, option("COL", "Time column.")] = None,
    time_unit: Annotated[Text, option("UNIT", "s, ms, us or min.")] = None,
    rate: Annotated[Text, option("HZ", "Rows a second, if there is no time.")] = None,
    sheet: Annotated[Text, option("NAME", "The sheet of a spreadsheet.")] = None,
    start: Annotated[Text, option("T", "Use the log from this time.")] = None,
    stop: Annotated[Text, option("T", "Use it up to this time.")] = None,
    period: Annotated[Text, option("T", "A period timed by hand, in place of a log.")] = None,
    stiffness: Annotated[Text, option("K", "Torsion rod: its stiffness.")] = None,
    radius: Annotated[Text, option("R", "Bifilar or trifilar: from axis to wire.")] = None,
    wire_length: Annotated[Text, option("L", "Bifilar or trifilar: the wires' length.")] = None,
    pivot_distance: Annotated[Text, option("D", "Compound: pivot to centre of mass.")] = None,
    mass: Annotated[Text, option("M", "Of the part.")] = None,
    offset: Annotated[Text, option("D", "Of its centre of mass from an upright axis.")] = None,
    amplitude: Annotated[Text, option("A", "Of the swing at the start.")] = None,
    gravity: Annotated[Text, option("G", "Local gravity; 9.80665 m/s^2 by default.")] = None,
    fixture_inertia: Annotated[Text, option("J", "Of the fixture, to be subtracted.")] = None,
    fixture_period: Annotated[Text, option("T", "Or the period without the part.")] = None,
    fixture_mass: Annotated[Text, option("M", "Of the fixture.")] = None,
    fixture_distance: Annotated[Text, option("D", "Pivot to its centre of mass.")] = None,
    as_json: Json = False,
    report: Report = None,
    plot: PlotFile = None,
) -> None:
    """J from an oscillation log or a three-position platform test.

    \b
    Example:
      gyradius pendulum swing.csv --stiffness "11.7 N*m/rad"
      gyradius pendulum platform.toml
    """
    given = {
        k: v
        for k, v in locals().items()
        if v is not None and k not in ("as_json", "report", "plot")
    }

    def job() -> "Outcome":
        from dataclasses import replace

        from ...inertia.errors import InputError
        from ..options import as_options, from_options, naming_options
        from ..pendulum import PendulumSpec, analyse_platform, pendulum
        from ..view.pendulum import pendulum_outcome, platform_outcome

        if log is not None and Path(log).suffix.lower() == ".toml":
            for key in given.keys() - {"log"}:
                raise InputError(
                    as_options(f"`{key}` does not apply: a platform test is all in its file")
                )
            return platform_outcome(analyse_platform(log))
        with naming_options():
            result = pendulum(from_options(PendulumSpec, given))
        return pendulum_outcome(replace(result, warnings=tuple(map(as_options, result.warnings))))

    run(job, as_json, report, plot)
