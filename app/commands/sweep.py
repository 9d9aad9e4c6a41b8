from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import Json, PlotFile, Report, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    file: Annotated[Path, typer.Argument(metavar="PART.toml", help="A part file or a study.")],
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="NAME=VALUES", help="FROM:TO:POINTS, or A,B,C. Repeat it for each parameter."
        ),
    ],
    part: Annotated[
        str | None, typer.Option(metavar="NAME", help="The part, if there are several.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="OUT.csv", help="Write every design.")] = None,
    plot: PlotFile = None,
    report: Report = None,
    as_json: Json = False,
) -> None:
    """Mass and J over a grid of a model's parameters.

    \b
    Example:
      gyradius example flywheel
      gyradius sweep flywheel.toml --vary width=40:120:9 --vary spokes.count=4,6
    """

    def job() -> "Outcome":
        from dataclasses import replace

        from ...models.design.sweep import sweep
        from ..design.options import grids, model_part
        from ..design.sweep import sweep_csv
        from ..files import write_whole
        from ..view.sweep import sweep_outcome

        start = model_part(file, part)
        result = sweep(start.model, start.density.value, grids(start.model, vary))
        if csv:
            write_whole(csv, sweep_csv(result), inputs=start.inputs)
        return replace(sweep_outcome(start, result), written=[csv] if csv else [])

    run(job, as_json, report, plot)
