"""The rotor in CadQuery, as a named tree in which like parts are one shape."""

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

import cadquery as cq

from ...geometry.assembly import MM, WEIGHED, Assembly, Instance, Part
from ...geometry.occ.kernel import compound, placed
from ...geometry.occ.primitives import only_solid, revolved
from ...inertia.frames import Placement
from ...inertia.material.materials import Density
from . import layout
from .bodies import hammer_densities

if TYPE_CHECKING:
    from .dimensions import Rotor


def rotor_assembly(rotor: "Rotor", name: str, density: Density) -> Assembly:
    children = (
        *_shaft(rotor, density),
        Instance("discs", Assembly("discs", tuple(_discs(rotor, density)))),
        *_rows(rotor, density),
        *_flywheel(rotor, density),
        *_weights(rotor),
    )
    return Assembly(name, children)


def rotor_compound(rotor: "Rotor") -> cq.Shape:
    leaves = rotor_assembly(rotor, "rotor", Density(1.0)).leaves()
    return cq.Shape.cast(compound([placed(leaf.part.shape, leaf.placement) for leaf in leaves]))


def _at(z: float, radius: float = 0.0, angle: float = 0.0) -> Placement:
    """Return the placement at these cylindrical coordinates, with its X pointing outwards."""
    return Placement.turn(angle) @ Placement.shift((radius, 0, z))


def _rod(diameter: float, length: float, bore: float | None = None) -> cq.Shape:
    outline = cq.Workplane().circle(diameter / 2 / MM)
    return _extruded(outline.circle(bore / 2 / MM) if bore else outline, length)


def _extruded(outline: cq.Workplane, length: float) -> cq.Shape:
    return only_solid(outline.extrude(length / MM).findSolid())


def _shaft(rotor: "Rotor", density: Density) -> Iterator[Instance]:
    """Build the shaft, and the part of the flywheel's key that lies outside it."""
    wheel = rotor.flywheel
    start = rotor.free_length  # where the flywheel's seat begins
    end = rotor.shaft_length
    radius = rotor.shaft_diameter / 2
    if wheel and wheel.bore < rotor.shaft_diameter - 1e-9:
        seat = wheel.bore / 2
        shaft = revolved(
            [(0, 0), (radius, 0), (radius, start), (seat, start), (seat, end), (0, end)]
        )
    else:
        shaft = _rod(rotor.shaft_diameter, end)
    yield Instance("shaft", Part("shaft", shaft.wrapped, density))
    if wheel and wheel.keyway:
        length = wheel.bore_length - (wheel.counterbore.depth if wheel.counterbore else 0.0)
        top = (wheel.bore / 2 + wheel.keyway.depth) / MM
        bar = _extruded(
            cq.Workplane().center(0, top / 2).rect(wheel.keyway.width / MM, top), length
        )
        key = only_solid(bar.cut(_rod(wheel.bore, length)))
        yield Instance("key", Part("key", key.wrapped, density), _at(start))


def _discs(rotor: "Rotor", density: Density) -> Iterator[Instance]:
    discs = rotor.discs
    pins = rotor.pins
    outline = cq.Workplane().circle(discs.diameter / 2 / MM).circle(rotor.shaft_diameter / 2 / MM)
    outline = outline.polarArray(pins.radius / MM, 0, 360, pins.count)
    shape = _extruded(outline.circle(pins.diameter / 2 / MM), discs.thickness)
    disc = Part("disc", shape.wrapped, density)
    for number, z in enumerate(layout.disc_starts(rotor), 1):
        yield Instance(f"disc {number}", disc, _at(z))
    if rotor.spacers.on_shaft is not None:
        shape = _rod(rotor.spacers.on_shaft, discs.gap, rotor.shaft_diameter)
        spacer = Part("shaft spacer", shape.wrapped, density)
        for number, z in enumerate(layout.gap_starts(rotor), 1):
            yield Instance(f"shaft spacer {number}", spacer, _at(z))


def _rows(rotor: "Rotor", density: Density) -> Iterator[Instance]:
    """Build a sub-assembly for each pin, with the pin on its Z axis and the hammers along +X."""
    pins = rotor.pins
    start, length = rotor.stack
    pin = Part("pin", _rod(pins.diameter, length).wrapped, density)
    plate = rotor.hammer.solid().wrapped
    play = rotor.pivot_radius - pins.radius
    spacers: dict[float, Part] = {}

    @cache
    def hammer(own: float | None) -> Part:
        """Make a hammer. `own` is the density that gives it its weighed mass, if it has one."""
        if own is None:
            return Part("hammer", plate, density)
        grams = 1e3 * rotor.hammer.mass_properties(own).mass
        return Part(f"hammer {grams:.6g} g", plate, Density(own, WEIGHED))

    def spacer(length: float) -> Part:
        assert rotor.spacers.on_pins is not None
        key = round(length, 14)
        if key not in spacers:
            shape = _rod(rotor.spacers.on_pins, length, pins.diameter).wrapped
            spacers[key] = Part(f"spacer {length / MM:.6g} mm", shape, density)
        return spacers[key]

    rows = [[Instance(f"pin {index + 1}", pin, _at(start))] for index in range(pins.count)]
    for seat, own in zip(layout.seats(rotor), hammer_densities(rotor), strict=True):
        rows[seat.pin - 1].append(Instance(seat.name, hammer(own), _at(seat.z, play)))
    for index, (row, angle) in enumerate(zip(rows, layout.pin_angles(rotor), strict=True)):
        if rotor.spacers.on_pins is not None:
            for number, (z, span) in enumerate(layout.pin_spacers(rotor, index), 1):
                row.append(Instance(f"spacer {index + 1}.{number}", spacer(span), _at(z)))
        name = f"row {index + 1}"
        yield Instance(name, Assembly(name, tuple(row)), _at(0, pins.radius, angle))


def _flywheel(rotor: "Rotor", density: Density) -> Iterator[Instance]:
    if rotor.flywheel:
        own = density
        if rotor.flywheel_material:
            own = Density.of_material(rotor.flywheel_material)
        if rotor.flywheel_density is not None:
            own = Density(rotor.flywheel_density, material=rotor.flywheel_material or "")
        wheel = Part("flywheel", rotor.flywheel.solid().wrapped, own)
        yield Instance("flywheel", wheel, _at(rotor.free_length))


def _weights(rotor: "Rotor") -> Iterator[Instance]:
    thickness = rotor.discs.thickness
    for key, weight, z in layout.weights(rotor):
        name = key.replace("_", " ")
        slug = _rod(weight.diameter(thickness), thickness)
        part = Part(name, slug.wrapped, Density(weight.DENSITY, WEIGHED))
        yield Instance(name, part, _at(z, weight.radius, weight.angle))
