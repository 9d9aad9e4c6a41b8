"""The inputs of the job `rotor`."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import TypeAlias

from ....inertia.errors import InputError
from ....inertia.material.grades import grade_of
from ....inertia.quantities.units import (
    ANGLE,
    FORCE,
    LENGTH,
    NUMBER,
    POWER,
    SPEED,
    SPRING,
    STRESS,
    TIME,
    TORQUE,
    VELOCITY,
)
from ....inertia.shaft.bearings import EXPONENTS, HOUR
from ....inertia.transmission import parse_balance_grade
from ...io import options
from ...io.cad.options import AxisOptions
from ...io.options import (
    Amount,
    File,
    Given,
    Quantity,
    flag,
    listed,
    one_of,
    option,
    path,
    table_file,
    text,
)

USUAL_GRADE = 16.0  # mm/s; that of crushers
MILL_ONLY = (
    *("masses", "mass_unit", "place", "hammer", "wear", "working_swing", "pin_material"),
    *("hammer_material", "flywheel_material", "max_rim_speed", "corner_radius", "keyway_radius"),
    *("verify", "output", "csv"),
)
# The least and the most that a key may be in SI, and how to say so.
_RANGES = {
    "working_swing": (0, math.pi, "from 0° to 180°"),
    "safety_factor": (1, 100, "from 1 to 100"),
    "allowable": (1e5, 1e10, 'a metal\'s, with its unit, such as "120 MPa"'),
    "max_rim_speed": (1, 3000, 'a rim\'s speed, such as "45 m/s"'),
    "bearing_stiffness": (1e3, 1e13, 'a bearing\'s, with its unit, such as "2e5 N/mm"'),
    "bearing_rating": (100, 1e9, 'a bearing\'s, with its unit, such as "35 kN"'),
    "required_life": (50 * HOUR, 1e7 * HOUR, 'at least 50 h, with its unit, such as "20000 h"'),
    "torque": (0, 1e10, 'zero or more, such as "70 N*m"'),
    "peak_torque": (1e-9, 1e10, 'above zero, such as "400 N*m"'),
    "power": (0, 1e10, 'zero or more, such as "22 kW"'),
    "belt_pull": (0, 1e9, 'zero or more, such as "1.2 kN"'),
    "shaft_diameter": (1e-4, 10, "from 0.1 mm to 10 m (in Python, metres)"),
}
Planes: TypeAlias = Given[tuple[float, float] | None, str | Sequence[float | str] | None]
Sizes: TypeAlias = Given[tuple[float, float, float] | None, str | Sequence[float | str] | None]


def _material(given: object) -> str:
    """Read the name of a grade, and refuse one that is not known."""
    name = text(given)
    grade_of(name)
    return name


class RotorRequest(AxisOptions):
    source: object = options.required(
        options.source, "SOURCE", "A CAD file, or a study with a rotor, a flywheel or a file."
    )
    _: KW_ONLY
    part: str | None = option(text, "NAME", "The rotor, if there are several.")
    name: str | None = option(text, None, "What to call a `Rotor` [rotor].")
    speed: Quantity = option(SPEED, "N", "Running speed [that of its shaft].")
    grade: Quantity = option(
        parse_balance_grade, "G", "Balance grade of ISO 21940-11, in mm/s [G16]."
    )
    bearings: Planes = option(listed(LENGTH, 2), "Z1,Z2", "Where they are along the axis.")
    half_key: bool = flag("Balance it with half a key in each empty keyway (ISO 21940-32).")
    correct: bool = flag("Fit the correction weights; to a mill's end discs.")
    radius: Quantity = option(LENGTH, "L", "Of the weights [on material, near 0.8 of the largest].")
    planes: Planes = option(listed(LENGTH, 2), "Z1,Z2", "Other planes to correct in.")
    power: Quantity = option(POWER, "P", "That the shaft passes while running [its motor's].")
    torque: Quantity = option(TORQUE, "M", "While running, in place of the power.")
    peak_torque: Quantity = option(TORQUE, "M", "In a start or a jam, for the shaft and the key.")
    belt_pull: Quantity = option(FORCE, "F", "The force of a belt on the shaft [none].")
    shaft_diameter: Quantity = option(LENGTH, "L", "Of a shaft that is not drawn [the bore].")
    shaft_material: str | None = option(_material, "M", "The shaft's grade [as drawn, or steel].")
    key_size: Sizes = option(listed(LENGTH, 3), "B,H,L", "Width, height, length [the keyway's].")
    key_material: str | None = option(_material, "M", "The key's grade [C45].")
    bearing_rating: Quantity = option(FORCE, "C", 'Dynamic load rating of each, such as "35 kN".')
    bearing_type: str | None = option(one_of(*EXPONENTS), "T", "ball or roller [ball].")
    required_life: Quantity = option(TIME, "T", "Of the bearings [10000 h].")
    bearing_stiffness: Quantity = option(SPRING, "K", 'Of each, such as "2e5 N/mm" [rigid].')
    safety_factor: Quantity = option(
        NUMBER, "F", "On yield [2], or if brittle on tensile strength [3]; on fatigue [1.5]."
    )
    allowable: Quantity = option(STRESS, "STRESS", "For the parts with no grade of their own.")
    masses: File = option(path, "FILE", "Table of a mill's weighed hammers.")
    mass_unit: str | None = option(text, "UNIT", "If its heading has none.")
    place: bool = flag("Move the weighed hammers to their best places.")
    hammer: str | None = option(text, "PIN.PLACE", "The lost or worn one [worst].")
    wear: Quantity = option(LENGTH, "L", "Radius of its worn corner [half its width].")
    # Laid back flat, a hammer lets pass a lump that it cannot break.
    working_swing: Amount = option(
        ANGLE, "A", "Through which a hammer must be free [90°].", math.pi / 2
    )
    pin_material: str | None = option(_material, "M", "Their grade, such as C45 [the rotor's].")
    hammer_material: str | None = option(_material, "M", "Their grade [the rotor's].")
    flywheel_material: str | None = option(_material, "M", "Its grade [the rotor's].")
    max_rim_speed: Quantity = option(VELOCITY, "V", "Of a mill's flywheel [33 m/s if grey iron].")
    corner_radius: Quantity = option(LENGTH, "L", "Of its sharp inner corners [1 % of its radius].")
    keyway_radius: Quantity = option(LENGTH, "L", "Of its keyway's corners [the standard's].")
    verify: bool = flag("Build the solids and cross-check them.", True)
    output: File = option(path, "FILE", "Write the rotor (.toml or .step).", short="-o")
    csv: File = option(table_file, "FILE", "Write the hammers' best places.")

    def __post_init__(self) -> None:
        """Refuse values that are out of range, and options that do not go together."""
        super().__post_init__()
        if self.speed is not None and not self.speed >= 1e-3:
            raise InputError("must be above zero", key="speed")
        if self.grade is not None and not 0.01 <= self.grade <= 1e5:
            raise InputError("must be from 0.01 to 100000 mm/s; crushers are G 16", key="grade")
        if self.radius is not None and not self.radius >= 1e-6:
            raise InputError("must be above zero", key="radius")
        if self.planes and abs(self.planes[0] - self.planes[1]) < 1e-6:
            raise InputError("must be two different places along Z", key="planes")
        if self.bearings and not self.bearings[0] + 1e-6 <= self.bearings[1]:
            raise InputError("must be two places along the axis, the lower first", key="bearings")
        if self.key_size and not all(1e-4 <= size <= 10 for size in self.key_size):
            raise InputError("must be three lengths above zero, such as 14,9,60", key="key_size")
        if self.power is not None and self.torque is not None:
            raise InputError("give either `power` or `torque`, not both")
        for key, (least, most, demand) in _RANGES.items():
            if (value := getattr(self, key)) is not None and not least <= value <= most + 1e-12:
                raise InputError(f"must be {demand}", key=key)
        if self.mass_unit and not self.masses:
            raise InputError("`mass_unit` goes with `masses`")

    @property
    def grade_velocity(self) -> float:
        """The balance grade in m/s."""
        return 1e-3 * (self.grade or USUAL_GRADE)
