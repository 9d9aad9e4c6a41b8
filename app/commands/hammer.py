from pathlib import Path
from typing import Annotated

import typer

from .cad_options import Densities, Fuse, Mass, Materials, Units
from .common import Json, PlotFile, Report, option, run


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A part file, or CAD of any shape.")
    ] = None,
    length: Annotated[str | None, option("L", "Of the plate; in mm if bare.")] = None,
    width: Annotated[str | None, option("L", "Of the plate [sized: 0.45 of the length].")] = None,
    thickness: Annotated[str | None, option("L", "Of the plate.")] = None,
    hole: Annotated[str | None, option("L", "Diameter of its holes.")] = None,
    holes: Annotated[int | None, option("N", "1 or 2 [2].")] = None,
    pivot_offset: Annotated[str | None, option("L", "Keep a hole this far from centre.")] = None,
    impact_offset: Annotated[str | None, option("L", "From the tip to the blow [0].")] = None,
    layer: Annotated[str | None, option("L", "Or the layer's depth, which is twice that.")] = None,
    density: Densities = None,
    material: Materials = None,
    mass: Mass = None,
    drum_diameter: Annotated[str | None, option("L", "Over the tips. Sizes a hammer.")] = None,
    pin_radius: Annotated[str | None, option("L", "Or from the drum's axis to the pin.")] = None,
    tuning: Annotated[str | None, option("R/l", "2.25 or 4 are usual [2.25].")] = None,
    speed: Annotated[str | None, option("N", 'Of the drum, such as "2940 rpm".')] = None,
    cutters: Annotated[int | None, option("Z", "Evenly spaced counter-cutters.")] = None,
    amplitude: Annotated[str | None, option("A", "Of the swing [8 deg].")] = None,
    margin: Annotated[str | None, option("X", "To keep from their orders [10 %].")] = None,
    blow: Annotated[str | None, option("L", "Try another blow, this far from the tip.")] = None,
    wear: Annotated[str | None, option("L", "How far each corner wears.")] = None,
    wear_shape: Annotated[str | None, option("S", "round or cut [round].")] = None,
    tolerance: Annotated[str | None, option("X", "Drift of R/l allowed in wear [2 %].")] = None,
    max_pin_share: Annotated[str | None, option("X", "Of a blow, allowed in wear.")] = None,
    part: Annotated[str | None, option("NAME", "The part, if the file has several.")] = None,
    pivot: Annotated[str | None, option("X,Y,Z", "CAD: a point on the pin's axis, mm.")] = None,
    axis: Annotated[str | None, option("A", "CAD: its direction [the hole's, or z].")] = None,
    units: Units = None,
    fuse: Fuse = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the plate (.toml or .step)."),
    ] = None,
    csv: Annotated[Path | None, option("FILE", "Write the steps of wear.")] = None,
    plot: PlotFile = None,
    report: Report = None,
    as_json: Json = False,
) -> None:
    """Balance a hammer for impact, size one, or analyse any.

    \b
    Example:
      gyradius hammer --length 110 --width 50 --thickness 5 --hole 20 \\
        --impact-offset 10 --density 7850
      gyradius hammer --drum-diameter 500 --layer 20 --material steel \\
        --speed "2940 rpm" --cutters 3 -o sized.toml
      gyradius hammer beater.step --pivot 0,0,0 --material steel
    """
    options = dict(locals())
    from ..hammer.job import hammer_job

    run(lambda: hammer_job(options), as_json, report, plot)
