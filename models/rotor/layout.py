"""Where the discs, pins, hammers and spacers of a mill's rotor are.

A rotor's lengths may be arrays, so that many designs are laid out at once.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from .dimensions import Rotor, Weight


class Seat(NamedTuple):
    """The place of one hammer. `pin` and `place` count from 1, and `z` is its lower-z face."""

    pin: int
    place: int
    angle: float
    z: float

    @property
    def label(self) -> str:
        return f"{self.pin}.{self.place}"

    @property
    def name(self) -> str:
        return f"hammer {self.label}"


def pin_angles(rotor: "Rotor") -> list[float]:
    return [2 * np.pi * pin / rotor.pins.count for pin in range(rotor.pins.count)]


def disc_starts(rotor: "Rotor") -> list[float]:
    pitch = rotor.discs.thickness + rotor.discs.gap
    return [rotor.stack[0] + index * pitch for index in range(rotor.discs.count)]


def gap_starts(rotor: "Rotor") -> list[float]:
    return [start + rotor.discs.thickness for start in disc_starts(rotor)[:-1]]


def seats(rotor: "Rotor") -> list[Seat]:
    """List the seats of all hammers, in the order of `hammer_masses`."""
    pitch = rotor.discs.gap / rotor.rows.per_gap
    found: list[Seat] = []
    for pin, angle in enumerate(pin_angles(rotor)):
        lead = _first_hammer_offset(rotor, pin)
        starts = (
            gap + lead + index * pitch
            for gap in gap_starts(rotor)
            for index in range(rotor.rows.per_gap)
        )
        found += [Seat(pin + 1, place, angle, z) for place, z in enumerate(starts, 1)]
    return found


def pin_spacers(rotor: "Rotor", pin: int) -> Iterator[tuple[float, float]]:
    """Yield the start and the length of each spacer on the pin of that index."""
    pitch = rotor.discs.gap / rotor.rows.per_gap
    thickness = rotor.hammer.thickness
    lead = _first_hammer_offset(rotor, pin)
    lengths = [pitch - thickness] * (rotor.rows.per_gap - 1) + [pitch - thickness - lead]
    for gap in gap_starts(rotor):
        yield gap, lead
        for index, length in enumerate(lengths):
            yield gap + lead + thickness + index * pitch, length


def weights(rotor: "Rotor") -> Iterator[tuple[str, "Weight", float]]:
    """Yield each weight that is fitted, with its key and the z of its lower-z face."""
    for name, plane in zip(("first_weight", "last_weight"), rotor.weight_planes, strict=True):
        if weight := getattr(rotor, name):
            yield name, weight, plane - rotor.discs.thickness / 2


def _first_hammer_offset(rotor: "Rotor", pin: int) -> float:
    """Return the distance from a disc to the first hammer beyond it, on the pin of that index."""
    share = 0.5  # where the hammer's middle lies, as a share of the distance between hammers
    if rotor.rows.pattern == "staggered":
        share = 0.75 if pin % 2 else 0.25
    return share * rotor.discs.gap / rotor.rows.per_gap - rotor.hammer.thickness / 2
