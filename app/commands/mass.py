from pathlib import Path
from typing import Annotated

import typer

from . import common
from .cad_options import AxisText, Densities, Fuse, Mass, Materials, Units


def command(
    file: Annotated[Path, typer.Argument(help="STEP, BREP, STL, OBJ, PLY or 3MF.")],
    density: Densities = None,
    material: Materials = None,
    mass: Mass = None,
    units: Units = None,
    axis: AxisText = None,
    fuse: Fuse = False,
    as_json: common.Json = False,
    report: common.Report = None,
) -> None:
    """Mass, centre of mass and inertia of a CAD file.

    \b
    Example:
      gyradius mass wheel.step --material steel --axis auto
      gyradius mass rotor.step --density 7850 --material "hub*=cast-iron"
    """
    from ..cad.jobs import mass_outcome
    from ..cad.options import Options

    options = Options(density, material, mass, units, axis, fuse)
    common.run(lambda: mass_outcome(file, options), as_json, report)
