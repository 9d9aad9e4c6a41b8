"""What went into a hammer mill's rotor, its inertia, and its hammers' swing."""

import math

from ....inertia.quantities import display
from ....inertia.quantities.formatting import rpm
from ...jobs.rotor.result import RotorAnalysis
from ..blocks import Block, Table
from ..mass import methods_table, overlap_blocks
from ..parts.pictures import part_picture
from .balance import bearings_text, length


def _sizes(*values: float) -> str:
    return " × ".join(display.coordinates([value]) for value in values) + f" {display.length}"


def dimensions(result: RotorAnalysis) -> Table:
    """List the rotor's dimensions as they were understood, so that a slip in them shows."""
    rotor = result.rotor
    density = result.density
    request = result.request
    discs = rotor.discs
    pins = rotor.pins
    hammer = rotor.hammer
    spacers = rotor.spacers
    stiffness = request.bearing_stiffness
    rows = [
        ("Speed", rpm(result.balance.speed)),
        ("Density", f"{display.density.plain(density.value)}, {density.source}"),
        ("Shaft", f"Ø{_sizes(rotor.shaft_diameter, rotor.shaft_length)}"),
        (
            "Bearings",
            f"{bearings_text(result, rotor.bearings is None)}; "
            + (f"{display.spring.plain(stiffness)} each" if stiffness else "assumed rigid"),
        ),
        (
            f"{discs.count} discs",
            f"Ø{_sizes(discs.diameter, discs.thickness)}, with gaps of {_sizes(discs.gap)}, "
            f"from z = {_sizes(rotor.stack[0])}",
        ),
        (f"{pins.count} pins", f"Ø{_sizes(pins.diameter)} at a radius of {_sizes(pins.radius)}"),
        (
            f"{rotor.hammer_count} hammers",
            f"{_sizes(hammer.length, hammer.width, hammer.thickness)}, {rotor.rows.pattern}, "
            f"{'weighed' if rotor.hammer_masses else 'as drawn'}; the hole is "
            f"Ø{_sizes(hammer.hole)}, {_sizes(hammer.pivot_offset)} from the centre",
        ),
    ]
    tubes = (("pins", spacers.on_pins), ("shaft", spacers.on_shaft))
    rows += [(f"Spacers on the {where}", f"Ø{_sizes(size)}") for where, size in tubes if size]
    if wheel := rotor.flywheel:
        own = display.density.plain(rotor.own_flywheel_density or density.value)
        size = f"Ø{_sizes(wheel.outer_diameter, wheel.width)}, bore {_sizes(wheel.bore)}"
        rows.append(("Flywheel", f"{size}, {own}"))
    return Table("", (), rows, name="dimensions")


def inertia(result: RotorAnalysis) -> list[Block]:
    """Give J by component and, if the solids were built, their picture and cross-check."""
    whole = result.properties
    speed = result.speed
    rows = [
        (
            name,
            display.mass.figure(each.mass, 5),
            display.inertia.figure(each.about(), 5),
            f"{100 * each.about() / whole.about():.1f} %",
        )
        for name, each in (*result.components.items(), ("Total", whole))
    ]
    note = f"The {result.rotor.hammer_count} hammers stand radially out, as when running."
    figures = [
        ("Centre of mass", f"({display.coordinates(whole.center_of_mass, 4)}) {display.length}"),
        ("Tip diameter", length(2 * result.tip_radius)),
        ("Tip speed", display.velocity(speed * result.tip_radius)),
        ("Kinetic energy", display.energy(whole.about() * speed**2 / 2)),
    ]
    columns = ("Component", f"Mass, {display.mass}", f"J, {display.inertia}", "Share")
    blocks: list[Block] = [Table("J by component", columns, rows, note), Table("", (), figures)]
    if check := result.check:
        blocks.insert(0, part_picture(check.measurement.assembly, check.axis, whole.center_of_mass))
        blocks.append(methods_table(check.methods, check.axis))
        blocks += overlap_blocks(check.measurement, check.axis)
    return blocks


def swing(result: RotorAnalysis) -> Table:
    free = result.swing
    angles = {f"Until it meets {name}": angle for name, angle in free.contacts.items()}
    if free.opposed is not None:
        angles["If two swing opposite ways"] = free.opposed
    rows = [(name, f"{math.degrees(angle):.1f}°") for name, angle in angles.items()]
    assumed = "" if result.request.given("working_swing") else ", assumed"
    working = ("Working swing", f"{math.degrees(result.request.working_swing):.4g}°{assumed}")
    return Table("A hammer's swing, either way", (), [*(rows or [("Free", "all round")]), working])
