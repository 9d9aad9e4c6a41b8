from typing import TYPE_CHECKING, Annotated

import typer

from .common import Json, PlotFile, Report, option, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome

Text = str | None


def command(
    log: Annotated[Text, typer.Argument(metavar="LOG", help="CSV, text or a spreadsheet.")] = None,
    power: Annotated[Text, option("P", "Idle power at the starting speed.")] = None,
    electrical_losses: Annotated[Text, option("P", "The part that ends at switch-off.")] = None,
    torque: Annotated[Text, option("M", "Loss torque at the starting speed.")] = None,
    at_speed: Annotated[Text, option("N", "Where that was read, if at another speed.")] = None,
    second: Annotated[Text, option("LOG", "A run with added inertia or a brake.")] = None,
    added_inertia: Annotated[Text, option("J", "What was added for the second run.")] = None,
    brake_torque: Annotated[Text, option("M", "The brake on the second run.")] = None,
    inertia: Annotated[Text, option("J", "A known J, to get the losses.")] = None,
    loss: Annotated[Text, option("LAW", "fitted, constant-torque or constant-power.")] = None,
    start: Annotated[Text, option("T", "When the coast-down starts.")] = None,
    stop: Annotated[Text, option("T", "When it ends.")] = None,
    duration: Annotated[Text, option("T", "How long it lasts.")] = None,
    run_: Annotated[Text, typer.Option("--run", metavar="N", help="Use only this run.")] = None,
    speed: Annotated[Text, option("COL|N", "Speed column; with no log, the speed.")] = None,
    speed_unit: Annotated[Text, option("UNIT", "rpm, rad/s or Hz.")] = None,
    speed_scale: Annotated[Text, option("K", 'For a voltage, such as "500 rpm/V".')] = None,
    time: Annotated[Text, option("COL", "Time column, by name or number from 1.")] = None,
    time_unit: Annotated[Text, option("UNIT", "s, ms, us or min.")] = None,
    rate: Annotated[Text, option("HZ", "Rows a second, if there is no time.")] = None,
    angle: Annotated[Text, option("COL", "Column of wrapped or running angle.")] = None,
    angle_unit: Annotated[Text, option("UNIT", "deg, rad or rev.")] = None,
    intervals: Annotated[Text, option("COL", "Column of times between pulses.")] = None,
    timestamps: Annotated[Text, option("COL", "Column of the times of pulses.")] = None,
    pulses_per_rev: Annotated[Text, option("N", "Pulses or counts in one turn.")] = None,
    sheet: Annotated[Text, option("NAME", "The sheet of a spreadsheet.")] = None,
    as_json: Json = False,
    report: Report = None,
    plot: PlotFile = None,
) -> None:
    """J and losses from a coast-down, logged or timed with a stopwatch.

    \b
    Example:
      gyradius rundown coast.csv --power "900 W ± 10" --plot fit.png
      gyradius rundown --power "180 W" --speed "1395 rpm" --duration 40.8
    """
    options = {**locals(), "run": run_}

    def job() -> "Outcome":
        from dataclasses import replace

        from ..options import as_options, from_options, naming_options
        from ..rundown import RundownSpec, rundown
        from ..view.rundown import rundown_outcome

        with naming_options():
            result = rundown(from_options(RundownSpec, options))
        return rundown_outcome(replace(result, warnings=tuple(map(as_options, result.warnings))))

    run(job, as_json, report, plot)
