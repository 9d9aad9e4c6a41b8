from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import Json, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Leave it out to list the examples.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder to write into.")] = Path(),
    as_json: Json = False,
) -> None:
    """Write a commented file to start from.

    \b
    Example:
      gyradius example mill
    """

    def job() -> "Outcome":
        from ..examples import descriptions, write_example
        from ..view.blocks import Outcome, Section, Table

        known = descriptions()
        if name is None:
            table = Table("", ("Name", "What it is"), list(known.items()))
            return Outcome("Examples", {"examples": known}, [Section("", [table])])
        files = write_example(name, out)
        return Outcome(known[files[0].stem], {"files": list(map(str, files))}, [], written=files)

    run(job, as_json)
