"""How a hammer is used, and what is asked of it. Each field is an option."""

import math
from dataclasses import dataclass

from ...inertia.errors import InputError
from ...inertia.hammer.wear import Shape
from ...inertia.rules import LARGEST, SMALLEST
from ...inertia.units import Angle, Length, Number, Speed

_USUAL_SWING = math.radians(8)  # the most that Yalpachik and Budenko report for grain


@dataclass(frozen=True)
class HammerSpec:
    impact_offset: Length | None = None
    layer: Length | None = None
    drum_diameter: Length | None = None
    pin_radius: Length | None = None
    tuning: Number | None = None
    speed: Speed | None = None
    cutters: int | None = None
    amplitude: Angle = _USUAL_SWING
    margin: Number = 0.1
    blow: Length | None = None
    wear: Length | None = None
    wear_shape: Shape | None = None
    tolerance: Number | None = None
    max_pin_share: Number | None = None

    def __post_init__(self) -> None:
        for first, second in (
            ("impact_offset", "layer"),
            ("drum_diameter", "pin_radius"),
            ("tuning", "pin_radius"),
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
            ("cutters", 1, 1000, "be from 1 to 1000"),
            ("amplitude", 0, math.radians(170), "be from 0° to 170°"),
            ("margin", 0, 0.999, 'be from 0 to under 100 %; write 0.1 or "10 %"'),
            ("tolerance", 1e-9, 0.999, 'be above 0 and under 100 %; write 0.02 or "2 %"'),
            ("max_pin_share", 1e-9, 0.999, 'be above 0 and under 100 %; write 0.05 or "5 %"'),
        ):
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                raise InputError(f"`{name}`: must {demand}")

    @property
    def impact(self) -> float:
        """From the tip to the blow, which lands half way through the layer."""
        return self.layer / 2 if self.layer is not None else self.impact_offset or 0.0
