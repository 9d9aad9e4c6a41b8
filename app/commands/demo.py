from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import check
from .common import Json, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Folder for the study and its results.")
    ] = Path("gyradius-demo"),
    as_json: Json = False,
) -> None:
    """Write the study of a published crusher, and check it.

    \b
    Example:
      gyradius demo
    """

    def job() -> "Outcome":
        from dataclasses import replace

        from ..examples import write_example

        (study,) = write_example("crusher", folder)
        outcome = check.job(study, folder)
        return replace(outcome, written=[study, *outcome.written])

    run(job, as_json)
