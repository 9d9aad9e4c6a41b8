"""The options of every command that reads a CAD file."""

from typing import Annotated

import typer

Densities = Annotated[
    list[str] | None,
    typer.Option(
        "--density",
        metavar="[NAME=]D",
        help="Density (kg/m³ if bare) of all bodies, or of those that match a name or a "
        "pattern such as 'bolt*'. Repeatable.",
    ),
]
Materials = Annotated[
    list[str] | None,
    typer.Option("--material", metavar="[NAME=]M", help="The same by material, such as steel."),
]
Mass = Annotated[
    str | None,
    typer.Option(
        "--mass", metavar="M", help="The weighed mass of the whole, in place of a density."
    ),
]
Units = Annotated[
    str | None,
    typer.Option("--units", metavar="U", help="Unit of a file that states none [default: mm]."),
]
AxisText = Annotated[
    str | None,
    typer.Option(
        "--axis",
        metavar="A",
        help="x, y, z, auto, or a point in mm and a direction: 10,0,0:0,0,1 [default: z].",
    ),
]
Fuse = Annotated[bool, typer.Option("--fuse", help="Count material that bodies share only once.")]
