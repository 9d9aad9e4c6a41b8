"""A study's shafts: the keys of each, and the speeds that follow from their transmissions."""

import math
import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from operator import mul, truediv
from typing import Annotated, Literal

from .drive.description.items import Fan, Motor
from .drive.description.nameplate import check_motor
from .errors import InputError, error_context, unknown
from .quantities import assumed
from .quantities.estimate import Estimate, Toleranced, propagate
from .quantities.formatting import RPM
from .quantities.units import (
    DAMPING,
    NUMBER,
    STIFFNESS,
    Count,
    Force,
    Inertia,
    Length,
    Number,
    ReadBy,
    Speed,
    Time,
    Torque,
)
from .rules import SMALLEST, at_most_one, positive

_CONFLICT = 0.03  # A stated speed may differ by this share from what a transmission gives.
_WIDEST = 1e9  # the greatest ratio between the speeds of two shafts


def parse_balance_grade(given: object) -> float:
    """Read a balance grade in mm/s, from a number or from text such as "G 6.3"."""
    try:
        return NUMBER.parse(re.sub(r"^\s*[Gg][\s-]*|\s*mm/s\s*$", "", str(given)))
    except InputError:
        raise InputError(f"expected a grade such as G6.3, not '{given}'") from None


@dataclass(frozen=True)
class ShaftKeys:
    """One `[[shaft]]` of a study, in SI. Each torque and stiffness is taken at this shaft.

    Attributes:
        inertia: A catalogue J that turns with it, such as that of the motor's rotor.
        complete: False if something on it is not modelled.
        ratio: The driving shaft's speed over this one's.
        teeth, pulleys: On the driving shaft, and then on this one.
        motor: The motor that turns this shaft directly.
        resistance: The torque that opposes it at any speed, also during a start.
        fan: A load that grows with the square of the speed.
        efficiency, stiffness, damping: Of the link to the shaft that drives it. The link is
            rigid unless it has a stiffness.
        jams: Whether it can be stopped dead. By default the shafts with a `resistance` can, or
            else those that drive no other.
        peak_torque: The most that the shaft ever carries, such as a shear pin's setting.
        bearings: Their two places along the axis, the lower first.
        bearing_rating: The basic dynamic load rating C of each bearing.
        required_life: The rating life that each bearing must reach.
        belt_pull: The force of a belt across the shaft.
        diameter, material: Of the shaft itself, where it is not drawn.
        key_size: The width, height and length of a key whose keyway is not drawn.
        balance_grade: Of ISO 21940-11, in mm/s, for the rotor on it.
    """

    name: str
    speed: Speed | None = None
    inertia: Inertia | None = None
    complete: bool = True
    driven_by: str | None = None
    ratio: Number | None = None
    teeth: tuple[Count, Count] | None = None
    pulleys: tuple[Length, Length] | None = None
    slip: Number | None = None
    _: KW_ONLY
    motor: Motor | None = None
    resistance: Torque | None = None
    fan: Fan | None = None
    efficiency: Number | None = None
    stiffness: Annotated[float, STIFFNESS] | None = None
    damping: Annotated[float, DAMPING] | None = None
    jams: bool | None = None
    peak_torque: Torque | None = None
    bearings: tuple[Length, Length] | None = None
    bearing_rating: Force | None = None
    bearing_type: Literal["ball", "roller"] | None = None
    required_life: Time | None = None
    belt_pull: Force | None = None
    diameter: Length | None = None
    material: str | None = None
    key_material: str | None = None
    key_size: tuple[Length, Length, Length] | None = None
    balance_grade: Annotated[float, ReadBy(parse_balance_grade)] | None = None

    def __post_init__(self) -> None:
        positive(self, "speed", "stiffness", "peak_torque", "bearing_rating")
        positive(self, "required_life", "diameter", "key_size", "balance_grade")
        for key in ("inertia", "resistance", "damping", "belt_pull"):
            if (getattr(self, key) or 0.0) < 0:
                raise InputError("must not be negative", key=key)
        if self.bearings and self.bearings[1] < self.bearings[0] + SMALLEST:
            raise InputError("must be two places along the axis, the lower first", key="bearings")
        if self.motor:
            with error_context("motor"):
                check_motor(self.motor)
        if self.fan:
            with error_context("fan"):
                positive(self.fan, "torque", "speed")
        self._check_link()

    def _check_link(self) -> None:
        """Check the keys that describe the link to the driving shaft."""
        at_most_one(self, "ratio", "teeth", "pulleys")
        positive(self, "ratio", "teeth", "pulleys")
        if (self.driven_by is None) != ((self.ratio or self.teeth or self.pulleys) is None):
            raise InputError("'driven_by' goes together with 'ratio', 'teeth' or 'pulleys'")
        if self.driven_by == self.name:
            raise InputError("a shaft cannot drive itself", key="driven_by")
        if self.slip is not None and self.pulleys is None:
            raise InputError("applies only to 'pulleys'", key="slip")
        if self.slip is not None and not 0 <= self.slip <= 0.2:
            raise InputError('slip: must be from 0 to 0.2; write 0.015 or "1.5 %"')
        if self.efficiency is not None and not 0.1 <= self.efficiency <= 1:
            raise InputError('must be from 0.1 to 1; write 0.95 or "95 %"', key="efficiency")
        if self.damping is not None and self.stiffness is None:
            raise InputError("needs the link's `stiffness`", key="damping")
        for key in ("stiffness", "efficiency"):
            if getattr(self, key) is not None and self.driven_by is None:
                raise InputError(
                    "describes the link to the driving shaft, so it needs `driven_by`; "
                    "for a coupling, also give `ratio` = 1",
                    key=key,
                )


def shaft_speeds(shafts: Sequence[ShaftKeys], reference: str) -> tuple[dict[str, Estimate], bool]:
    """Return each shaft's speed by its name, and whether the speeds are known in rad/s.

    If no speed is known, they are multiples of that of the shaft `reference`.

    Transmissions come first: shafts that they join take their speed from one stated among them.
    If none of them states a speed, a motor among them gives its rated speed.
    """
    # For each shaft: a neighbour's name, the reduction, and whether the neighbour is driven.
    links: dict[str, list[tuple[str, Estimate, bool]]] = {shaft.name: [] for shaft in shafts}
    for shaft in shafts:
        if shaft.driven_by is not None:
            with error_context(f"shaft '{shaft.name}'", key="driven_by"):
                if shaft.driven_by not in links:
                    raise unknown("shaft", shaft.driven_by, links)
            links[shaft.driven_by].append((shaft.name, _reduction(shaft), True))
            links[shaft.name].append((shaft.driven_by, _reduction(shaft), False))

    speeds: dict[str, Estimate] = {}

    def spread(name: str, speed: Estimate) -> None:
        """Give a shaft its speed, and pass that on through its transmissions."""
        speeds[name] = speed
        first, first_speed = next(iter(speeds.items()))
        if not 1 / _WIDEST < speed.value / first_speed.value < _WIDEST:
            raise InputError(f"shaft '{name}': its ratio to '{first}' is over {_WIDEST:g}")
        for other, reduction, driven in links[name]:
            following = propagate(truediv if driven else mul, speed, reduction)
            if other not in speeds:
                spread(other, following)
            elif not math.isclose(following.value, speeds[other].value):
                raise InputError(f"shaft '{other}': its transmissions form a loop that disagrees")

    reference_first = sorted(shafts, key=lambda shaft: shaft.name != reference)
    for shaft in reference_first:
        if shaft.speed is None:
            continue
        if shaft.name not in speeds:
            spread(shaft.name, Estimate.of(shaft.speed, f"{shaft.name} speed", assumed.SPEED))
        elif abs(speeds[shaft.name].value / shaft.speed - 1) > _CONFLICT:
            raise InputError(
                f"shaft '{shaft.name}': its speed is {shaft.speed * RPM:.4g} rpm, but the "
                f"transmissions give {speeds[shaft.name].value * RPM:.4g} rpm; 'teeth' "
                "and 'pulleys' list the driving wheel first"
            )
    for shaft in shafts:
        if shaft.motor and shaft.name not in speeds:
            spread(shaft.name, Estimate.of(shaft.motor.speed, f"{shaft.name} speed", assumed.SPEED))
    absolute = bool(speeds)
    if not absolute:
        spread(reference, Estimate(1.0))
    for shaft in shafts:
        if shaft.name not in speeds:
            raise InputError(f"shaft '{shaft.name}': give its 'speed', or 'driven_by' and a ratio")
    return speeds, absolute


def _reduction(shaft: ShaftKeys) -> Estimate:
    """Return the driving shaft's speed over this one's."""
    if shaft.teeth:
        return Estimate(shaft.teeth[1] / shaft.teeth[0])
    if shaft.pulleys is None:
        return Estimate.of(shaft.ratio or 1.0, f"ratio to {shaft.name}")
    slip = shaft.slip or 0.0
    grip = Toleranced(1 - slip, slip.u) if isinstance(slip, Toleranced) else 1 - slip
    return propagate(
        lambda driving, driven, grip: driven / (driving * grip),
        Estimate.of(shaft.pulleys[0], f"pulley driving {shaft.name}"),
        Estimate.of(shaft.pulleys[1], f"pulley on {shaft.name}"),
        Estimate.of(grip, f"belt slip to {shaft.name}", assumed.BELT_SLIP),
    )


def rated_power(shafts: Sequence[ShaftKeys]) -> float | None:
    """Return the rated power of the motors on these shafts, in W. It is None without a motor."""
    return sum(shaft.motor.power for shaft in shafts if shaft.motor) or None
