from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .cad_options import AxisText, Densities, Fuse, Mass, Materials, Units
from .common import Json, Report, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    source: Annotated[Path, typer.Argument(help="A study or part file (.toml), or a CAD file.")],
    density: Densities = None,
    material: Materials = None,
    mass: Mass = None,
    units: Units = None,
    axis: AxisText = None,
    fuse: Fuse = False,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Cross-check closed form, B-rep and mesh; locate what differs.

    \b
    Example:
      gyradius example by-hand
      gyradius verify by-hand.toml --report by-hand.html
    """

    def job() -> "Outcome":
        from ..cad.options import Options
        from ..study.verification import verify_path
        from ..view.verify import verify_outcome

        return verify_outcome(
            verify_path(source, Options(density, material, mass, units, axis, fuse))
        )

    run(job, as_json, report)
