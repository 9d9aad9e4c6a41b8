import sys
from pathlib import Path
from typing import Annotated

import typer

from . import common
from .cad_options import AxisText, Densities, Fuse, Mass, Materials, Units


def command(
    source: Annotated[Path, typer.Argument(help="A CAD file, or a study or part file (.toml).")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="The file to write.")
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--format", metavar="F", help="step, or urdf or mjcf to print an inertial element."
        ),
    ] = None,
    part: Annotated[
        str | None, typer.Option("--part", metavar="NAME", help="One part of a study.")
    ] = None,
    density: Densities = None,
    material: Materials = None,
    mass: Mass = None,
    units: Units = None,
    axis: AxisText = None,
    fuse: Fuse = False,
    as_json: common.Json = False,
) -> None:
    """Write STEP with mass properties inside, or a URDF or MJCF inertial element.

    \b
    Example:
      gyradius export wheel.step --material steel -o wheel-with-inertia.step
      gyradius export crusher.toml --format urdf
    """
    from ..cad.jobs import export_outcome
    from ..cad.options import Options

    options = Options(density, material, mass, units, axis, fuse)
    if output or as_json:
        common.run(lambda: export_outcome(source, output, kind, part, options), as_json)
        return
    from ..view.terminal import printable

    # The element alone goes to stdout, so that it can be piped.
    outcome = export_outcome(source, None, kind, part, options)
    print(outcome.data["inertial"], end="")
    for warning in outcome.to_json()["warnings"]:
        print(printable(f"Warning: {warning}"), file=sys.stderr)
    if outcome.failed:
        raise typer.Exit(1)
