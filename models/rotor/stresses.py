"""The stress from spinning in a mill's pins, its discs and its hammers' eyes."""

import math
from dataclasses import dataclass

import numpy as np

from ...inertia.frames import Array
from ...inertia.hammer.eye import Eye
from ...inertia.hammer.swing import Swing
from ...inertia.material.materials import USUAL_POISSON
from ...inertia.shaft import disc
from ...inertia.shaft.beam import Bending, continuous_beam, round_bar_stresses
from . import layout
from .balancing import seat_densities
from .dimensions import Rotor

# So many point loads stand for a pin's own mass. Its bending moment is then right to 1e-4.
_LOADS_PER_GAP = 80


@dataclass(frozen=True)
class Loaded:
    """The most stressed of the pins, discs or hammers. `stresses` are in Pa, by their kind."""

    where: str  # such as "pin 2"
    force: float
    stresses: dict[str, float]
    thickness: float  # which decides a grade's strength

    @property
    def governing(self) -> str:
        return max(self.stresses, key=self._equivalent)

    @property
    def stress(self) -> float:
        """The largest stress by von Mises. Each kind peaks in its own place, so none add up."""
        return self._equivalent(self.governing)

    def _equivalent(self, kind: str) -> float:
        """Return one kind of stress by von Mises, for which a shear stress counts √3 times."""
        factor = math.sqrt(3) if kind in ("shear", "tear-out") else 1.0
        return self.stresses[kind] * factor


def stresses(
    rotor: Rotor, density: float, speed: float, poisson: float = USUAL_POISSON
) -> dict[str, Loaded]:
    """Find the worst of the "pins", the "discs" and the "hammers" at a speed in rad/s."""
    unit_pull = Swing(rotor.hammer.mass_properties(1.0), rotor.pivot_radius).pull(speed)
    pulls = unit_pull * np.array(seat_densities(rotor, density))
    beams = [_pin_bending(rotor, pin, pulls, density * speed**2) for pin in range(rotor.pins.count)]
    return {
        "pins": _worst_pin(rotor, beams),
        "discs": _worst_disc(rotor, beams, density, speed, poisson),
        "hammers": _worst_eye(rotor, pulls),
    }


def _worst_pin(rotor: Rotor, beams: list[Bending]) -> Loaded:
    diameter = rotor.pins.diameter
    found = []
    for number, beam in enumerate(beams, 1):
        bending, shear = round_bar_stresses(beam, diameter)
        kinds = {"bending": bending, "shear": shear}
        found.append(Loaded(f"pin {number}", float(beam.reactions.sum()), kinds, diameter))
    return max(found, key=lambda each: round(each.stress))


def _worst_disc(
    rotor: Rotor, beams: list[Bending], density: float, speed: float, poisson: float
) -> Loaded:
    """Find the disc on which a pin pulls hardest. All its pins are taken to pull so hard."""
    pins = rotor.pins
    thickness = rotor.discs.thickness
    reactions = np.array([beam.reactions for beam in beams])
    pin, index = np.unravel_index(reactions.round(6).argmax(), reactions.shape)
    force = float(reactions[pin, index])
    bore = rotor.shaft_diameter / 2
    outer = rotor.discs.diameter / 2
    load = pins.count, force / thickness, density, speed
    kinds = {
        "tear-out": force / (2 * edge_distance(rotor) * thickness),
        "bearing": force / (pins.diameter * thickness),
        "hoop": disc.bore_stress(bore, outer, pins.radius, *load, poisson),
        "tension": disc.section_stress(bore, outer, pins.diameter, *load),
    }
    return Loaded(f"disc {index + 1} at pin {pin + 1}", force, kinds, thickness)


def _worst_eye(rotor: Rotor, pulls: Array) -> Loaded:
    """Find the stresses round the hole of the hammer that pulls hardest."""
    hammer = rotor.hammer
    pull = float(pulls.max())
    heel = hammer.length - hammer.reach
    mean = Eye.of_plate(hammer.width, hammer.thickness, hammer.hole, heel).stresses(pull)
    bearing = pull / (rotor.pins.diameter * hammer.thickness)  # the pin may be the thinner
    kinds = {"tension": mean["tension"], "tear-out": mean["shear"], "bearing": bearing}
    return Loaded(layout.seats(rotor)[int(pulls.argmax())].name, pull, kinds, hammer.thickness)


def edge_distance(rotor: Rotor) -> float:
    """Return the width of the metal between a pin's hole and the disc's edge."""
    return (rotor.discs.diameter - rotor.pins.diameter) / 2 - rotor.pins.radius


def _pin_bending(rotor: Rotor, pin: int, pulls: Array, force_gradient: float) -> Bending:
    """Bend one pin under its hammers, its spacers and its own mass.

    `force_gradient` is ρω², the centrifugal force on a unit of volume at a unit of radius. The pin
    rests on a knife edge in each disc, because a disc is too thin to clamp it. Each load is a
    stretch of the pin: its start, its length, its force, and how many point loads stand for it.
    """
    hammers = [
        (s.z, pull) for s, pull in zip(layout.seats(rotor), pulls, strict=True) if s.pin == pin + 1
    ]
    stretches = [(z, rotor.hammer.thickness, pull, 4) for z, pull in hammers]
    # This is the force on a unit of length of a round bar, divided by its diameter squared.
    per_area = force_gradient * rotor.pins.radius * math.pi / 4
    start, length = rotor.stack
    count = _LOADS_PER_GAP * (rotor.discs.count - 1)
    stretches.append((start, length, per_area * rotor.pins.diameter**2 * length, count))
    if rotor.spacers.on_pins is not None:  # loose tubes, which add load and no strength
        tube = per_area * (rotor.spacers.on_pins**2 - rotor.pins.diameter**2)
        stretches += [(z, run, tube * run, 20) for z, run in layout.pin_spacers(rotor, pin)]
    places = np.concatenate([z + run * (np.arange(n) + 0.5) / n for z, run, _, n in stretches])
    forces = np.concatenate([np.full(n, force / n) for _, _, force, n in stretches])
    supports = np.add(layout.disc_starts(rotor), rotor.discs.thickness / 2)
    return continuous_beam(supports, places, forces)
