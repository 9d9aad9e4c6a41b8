from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import Json, PlotFile, Report, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A drive file (TOML).")],
    duration: Annotated[
        str | None, typer.Option(metavar="TIME", help="How long to follow the drive.")
    ] = None,
    variant: Annotated[
        str | None, typer.Option(metavar="NAME", help="Run only this variant, in full.")
    ] = None,
    max_overload: Annotated[
        str | None,
        typer.Option(metavar="K", help="Find the torque limit that keeps every overload under K."),
    ] = None,
    limit: Annotated[
        str | None, typer.Option(metavar="NAME", help="The source or clutch to find it for.")
    ] = None,
    orders: Annotated[
        str | None, typer.Option(metavar="1,2,…", help="Orders to check against resonance.")
    ] = None,
    shaft: Annotated[
        str | None, typer.Option(metavar="MASS", help="The mass that orders and speed refer to.")
    ] = None,
    speed: Annotated[
        str | None, typer.Option("--speed", metavar="SPEED", help="Its running speed.")
    ] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write speeds and torques against time.")
    ] = None,
    step: Annotated[
        str | None, typer.Option(metavar="TIME", help="The time between the CSV's rows.")
    ] = None,
    effort: Annotated[
        str | None, typer.Option(metavar="TIME", help="Computing to allow a run; 15 s by default.")
    ] = None,
    as_json: Json = False,
    report: Report = None,
    plot: PlotFile = None,
) -> None:
    """Start-up, blows and stopping of an elastic drive: peak torques, times and resonance.

    \b
    Example:
      gyradius example knitting-machine
      gyradius drive knitting-machine.toml --max-overload 6 --plot start.png
    """

    def job() -> "Outcome":
        from dataclasses import replace

        from ..drive import analyse_drive
        from ..drive.options import file_keys, write_history
        from ..view.drive import outcome

        keys = file_keys(duration=duration, effort=effort, max_overload=max_overload, limit=limit)
        keys |= file_keys(orders=orders, shaft=shaft, speed=speed)
        result = analyse_drive(file, variant=variant, **keys)
        return replace(outcome(result), written=write_history(result, csv, step))

    run(job, as_json, report, plot)
