"""The inputs of `hammer`: the hammer, its drum, the blows and the wear."""

import math
import re
from dataclasses import KW_ONLY

from ....inertia.errors import InputError
from ....inertia.frames import Axis, AxisChoice, Vector, vector
from ....inertia.hammer.wear import WearShape
from ....inertia.quantities.units import (
    ANGLE,
    FORCE,
    INERTIA,
    LENGTH,
    NUMBER,
    SPEED,
    TIME,
    TORQUE,
    whole,
)
from ....inertia.rules import LARGEST, SMALLEST
from ...io import options
from ...io.cad.options import CadOptions, read_axis
from ...io.options import (
    Amount,
    File,
    Given,
    Quantity,
    Whole,
    one_of,
    option,
    path,
    table_file,
    text,
)

_USUAL_SWING = math.radians(8)  # the most that Yalpachik and Budenko report for grain
PLATE = ("length", "width", "thickness", "hole", "pivot_offset", "holes")
_POSITIVE = ("blow_force", "blow_time", "drum_inertia", "ripple_torque")


def _pivot(given: object) -> Axis | Vector:
    """Read the pivot: an Axis, or a point of two or three coordinates."""
    if isinstance(given, Axis):
        return given
    words = given
    if isinstance(given, str):
        between = r"\s*,\s*" if "," in given else r"\s+"
        words = re.split(between, given.strip(" ()[]"))
    if not isinstance(words, list | tuple) or len(words) not in (2, 3) or ":" in str(given):
        raise InputError(f"expected a point in mm, as in 10,0,0, not '{given}'")
    return vector([*map(LENGTH.of, words), 0.0][:3])


class HammerRequest(CadOptions):
    source: object = option(options.source, "[FILE]", "A part file, or CAD of any shape.")
    _: KW_ONLY
    length: Quantity = option(LENGTH, "L", "Of the plate; in mm if bare.")
    width: Quantity = option(LENGTH, "L", "Of the plate [sized: 0.45 of the length].")
    thickness: Quantity = option(LENGTH, "L", "Of the plate.")
    hole: Quantity = option(LENGTH, "L", "Diameter of its holes.")
    holes: Whole = option(whole, "N", "1 or 2 [2].")
    pivot_offset: Quantity = option(LENGTH, "L", "Keep a hole this far from centre.")
    impact_offset: Quantity = option(LENGTH, "L", "From the tip to the blow [0].")
    layer: Quantity = option(LENGTH, "L", "Or the layer's depth, which is twice that.")
    drum_diameter: Quantity = option(LENGTH, "L", "Over the tips. Sizes a hammer.")
    pin_radius: Quantity = option(LENGTH, "L", "Or from the drum's axis to the pin.")
    tuning: Quantity = option(NUMBER, "R/l", "2.25 or 4 are usual [2.25].")
    speed: Quantity = option(SPEED, "N", 'Of the drum, such as "2940 rpm".')
    cutters: Whole = option(whole, "Z", "Evenly spaced counter-cutters.")
    amplitude: Amount = option(ANGLE, "A", "Of the swing [8 deg].", _USUAL_SWING)
    margin: Amount = option(NUMBER, "X", "To keep from their orders [10 %].", 0.1)
    blow: Quantity = option(LENGTH, "L", "Try another blow, this far from the tip.")
    blow_force: Quantity = option(FORCE, "F", "The peak force of a blow on one hammer.")
    blow_time: Quantity = option(TIME, "T", "How long it lasts [a steady push].")
    drum_inertia: Quantity = option(INERTIA, "J", "Without its hammers. Adds its speed ripple.")
    hammers: Whole = option(whole, "N", "How many hang on the drum.")
    ripple_torque: Quantity = option(TORQUE, "M", "On the drum: the amplitude of each order.")
    wear: Quantity = option(LENGTH, "L", "How far each corner wears.")
    wear_shape: WearShape | None = option(one_of("round", "cut"), "S", "round or cut [round].")
    tolerance: Quantity = option(NUMBER, "X", "Drift of R/l allowed in wear [2 %].")
    max_pin_share: Quantity = option(NUMBER, "X", "Of a blow, allowed in wear.")
    part: str | None = option(text, "NAME", "The part, if the file has several.")
    pivot: Given[Axis | Vector | None, Axis | Vector | str | None] = option(
        _pivot, "X,Y,Z", "CAD: a point on the pin's axis, mm."
    )
    axis: Given[AxisChoice, Axis | str | None] = option(
        read_axis, "A", "CAD: its direction [the hole's, or z]."
    )
    output: File = option(path, "FILE", "Write the plate (.toml or .step).", short="-o")
    csv: File = option(table_file, "FILE", "Write the steps of wear.")

    def __post_init__(self) -> None:
        """Refuse inputs that exclude each other, are out of range, or need another."""
        super().__post_init__()
        for first, second in (
            ("impact_offset", "layer"),
            ("drum_diameter", "pin_radius"),
            ("tuning", "pin_radius"),
            ("blow_time", "ripple_torque"),
        ):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise InputError(f"give either `{first}` or `{second}`, not both")
        for name, least, most, demand in (
            ("impact_offset", 0, LARGEST, "not be negative, nor over 100 m"),
            ("layer", 0, LARGEST, "not be negative, nor over 100 m"),
            ("blow", 0, LARGEST, "not be negative, nor over 100 m"),
            ("drum_diameter", SMALLEST, LARGEST, "be above zero and at most 100 m"),
            ("pin_radius", SMALLEST, LARGEST, "be above zero and at most 100 m"),
            ("tuning", 0.01, 1000, "be from 0.01 to 1000"),
            ("speed", 1e-3, math.inf, "be above zero"),
            *((key, 1e-9, math.inf, "be above zero") for key in _POSITIVE),
            ("hammers", 1, 100_000, "be from 1 to 100000"),
            ("cutters", 1, 1000, "be from 1 to 1000"),
            ("amplitude", 0, math.radians(170), "be from 0° to 170°"),
            ("margin", 0, 0.999, 'be from 0 to under 100 %; write 0.1 or "10 %"'),
            ("tolerance", 1e-9, 0.999, 'be above 0 and under 100 %; write 0.02 or "2 %"'),
            ("max_pin_share", 1e-9, 0.999, 'be above 0 and under 100 %; write 0.05 or "5 %"'),
        ):
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                raise InputError(f"must {demand}", key=name)
        if self.blow_force is None:
            self.refuse(["blow_time"], "goes with `blow_force`")
        if self.speed is None:
            self.refuse(["blow_force", "ripple_torque"], "needs the drum's `speed`")
            return
        between = math.tau / self.speed / (self.cutters or 1)
        if (self.blow_time or 0.0) > between:
            raise InputError(
                f"must be at most {between:.3g} s, the time from one blow to the next",
                key="blow_time",
            )

    @property
    def impact(self) -> float:
        """The distance from the tip to the blow, which lands half way through the layer."""
        if self.layer is not None:
            return self.layer / 2
        return self.impact_offset or 0.0

    @property
    def impact_key(self) -> str:
        return "impact_offset" if self.layer is None else "layer"
