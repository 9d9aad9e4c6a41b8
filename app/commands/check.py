from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import Json, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Folder for the report and STEP files [STUDY-out]."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Build, cross-check, export and reconcile a study.

    \b
    Example:
      gyradius example crusher
      gyradius check crusher.toml --out results
    """
    run(lambda: job(study, out or Path(f"{study.stem}-out")), as_json)


def job(study: Path, out: Path) -> "Outcome":
    from ..study.check import check
    from ..study.outputs import write_outputs

    return write_outputs(check(study), out)
