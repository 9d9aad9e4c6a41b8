from pathlib import Path
from typing import Annotated

import typer

from .common import Json, PlotFile, Report, option, run


def command(
    file: Annotated[Path, typer.Argument(metavar="STUDY.toml", help='With model = "rotor".')],
    part: Annotated[str | None, option("NAME", "The rotor, if there are several.")] = None,
    speed: Annotated[str | None, option("N", "Running speed [that of its shaft].")] = None,
    grade: Annotated[str | None, option("G", "Balance grade of ISO 21940-11 [G16].")] = None,
    masses: Annotated[Path | None, option("FILE", "Table of the weighed hammers.")] = None,
    mass_unit: Annotated[str | None, option("UNIT", "If its heading has none.")] = None,
    place: Annotated[
        bool, typer.Option("--place", help="Move the weighed hammers to their best places.")
    ] = False,
    correct: Annotated[
        bool, typer.Option("--correct", help="Fit the correction weights to the end discs.")
    ] = False,
    radius: Annotated[str | None, option("L", "Of the weights [0.8 of the discs'].")] = None,
    planes: Annotated[str | None, option("Z1,Z2", "Other planes to correct in.")] = None,
    hammer: Annotated[str | None, option("PIN.PLACE", "The lost or worn one [worst].")] = None,
    wear: Annotated[str | None, option("L", "Radius of its worn corner [half its width].")] = None,
    verify: Annotated[bool, typer.Option(help="Build the solids and cross-check them.")] = True,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the rotor (.toml or .step)."),
    ] = None,
    csv: Annotated[Path | None, option("FILE", "Write the hammers' best places.")] = None,
    plot: PlotFile = None,
    report: Report = None,
    as_json: Json = False,
) -> None:
    """J, unbalance and corrections of a hammer mill's rotor.

    \b
    Example:
      gyradius example rotor
      gyradius rotor rotor.toml --grade G6.3 --place --correct -o rotor.step
    """
    options = dict(locals())
    from ..rotor.job import rotor_job

    run(lambda: rotor_job(options), as_json, report, plot)
