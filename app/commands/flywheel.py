from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .common import Json, PlotFile, Report, option, run

if TYPE_CHECKING:
    from ..view.blocks import Outcome


def command(
    file: Annotated[
        Path | None, typer.Argument(metavar="[PART.toml]", help="The flywheel to start from.")
    ] = None,
    part: Annotated[str | None, option("NAME", "The part, if there are several.")] = None,
    inertia: Annotated[str | None, option("J", "The J needed, if it is known.")] = None,
    energy: Annotated[str | None, option("E", "Or the energy that one blow takes.")] = None,
    torque_table: Annotated[
        Path | None, option("FILE", "Or torque against angle, over one cycle.")
    ] = None,
    angle_unit: Annotated[str | None, option("UNIT", "Of the table's angles [deg].")] = None,
    speed: Annotated[str | None, option("N", 'Mean speed, such as "1200 rpm".')] = None,
    fluctuation: Annotated[str | None, option("C", "Allowed (max - min)/mean speed.")] = None,
    existing: Annotated[str | None, option("J", "J that the drive has on this shaft.")] = None,
    solve: Annotated[str | None, option("NAME", "Solve this dimension for the J.")] = None,
    lightest: Annotated[
        bool, typer.Option("--lightest", help="Find the lightest design within the limits.")
    ] = False,
    vary: Annotated[
        list[str] | None, option("NAME=FROM:TO", "A dimension that --lightest may change.")
    ] = None,
    max_diameter: Annotated[str | None, option("L", "Limit on the outer diameter.")] = None,
    max_width: Annotated[str | None, option("L", "Limit on the width.")] = None,
    max_rim_speed: Annotated[str | None, option("V", "Limit on the rim speed.")] = None,
    max_stress: Annotated[str | None, option("S", 'Limit on stress, such as "60 MPa".')] = None,
    poisson: Annotated[float, option("NU", "Poisson's ratio.")] = 0.3,
    density: Annotated[str | None, option("D", "Density; with no file, of a plain disc.")] = None,
    material: Annotated[str | None, option("NAME", "Or a material.")] = None,
    bore: Annotated[str | None, option("L", "Bore of that plain disc.")] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the design (.toml or .step)."),
    ] = None,
    plot: PlotFile = None,
    report: Report = None,
    as_json: Json = False,
) -> None:
    """Find the J that a duty needs, and a flywheel that has it.

    \b
    Example:
      gyradius example flywheel
      gyradius flywheel flywheel.toml --energy "3 kJ" --speed "900 rpm" \\
        --fluctuation 0.2 --solve width -o sized.toml
    """

    def job() -> "Outcome":
        from dataclasses import replace

        from ...inertia import units
        from ...inertia.errors import InputError
        from ...inertia.sizing import top_speed
        from ...models.design.lightest import Limits
        from ..design.flywheel import find_duty, size_flywheel, starting_part
        from ..design.options import quantity, ranges
        from ..options import naming_options
        from ..study.writing import write_part
        from ..view.flywheel import flywheel_outcome

        mean = quantity("--speed", units.SPEED, speed)
        swing = quantity("--fluctuation", units.NUMBER, fluctuation)
        duty = find_duty(
            inertia=quantity("--inertia", units.INERTIA, inertia),
            energy=quantity("--energy", units.ENERGY, energy),
            table=torque_table,
            angle_unit=angle_unit,
            speed=mean,
            fluctuation=swing,
            existing=quantity("--existing", units.INERTIA, existing),
        )
        with naming_options():
            limits = Limits(
                max_diameter=quantity("--max-diameter", units.LENGTH, max_diameter),
                max_width=quantity("--max-width", units.LENGTH, max_width),
                max_rim_speed=quantity("--max-rim-speed", units.VELOCITY, max_rim_speed),
                max_stress=quantity("--max-stress", units.STRESS, max_stress),
                speed=mean and top_speed(mean, swing),
                poisson=poisson,
            )
        if vary and not lightest:
            raise InputError("--vary goes with --lightest")
        if solve and not file:
            raise InputError("--solve needs a part file; `gyradius example flywheel` writes one")
        start = starting_part(file, part, density, material, bore, limits if lightest else None)
        search = ranges(start.model, vary or []) if start and lightest else None
        result = size_flywheel(duty, start, limits, solve_for=solve, search=search)
        outcome = flywheel_outcome(result)
        if output is None:
            return outcome
        if result.design is None or outcome.failed:
            note = f"{output} was not written, since there is no design that passes."
            return replace(outcome, warnings=[*outcome.warnings, note])
        chosen = result.design.part
        write_part(output, chosen.name, result.design.wheel, chosen.density, inputs=outcome.inputs)
        return replace(outcome, written=[output])

    run(job, as_json, report, plot)
