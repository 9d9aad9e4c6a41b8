"""An induction motor's torque against speed, and what its starter makes of it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from . import laws
from .items import Motor
from .laws import OVERRUN, Formula, Law, LawSegment

STAR = 1 / 3  # of the torque in delta, as each winding has 1/√3 of the voltage
PULL_UP_PLACE = 0.25  # of the breakdown speed; catalogues give the least torque, but not its speed
_AT_ONCE = 1e-9  # s; a motor that is on by then has been on from the start of the run


def kloss(motor: Motor, slip: Any) -> Any:
    """Return the torque at a slip s, on the side of the curve where a motor runs.

    This is Kloss's formula, T = (2 + q)·Tb / (s/sb + sb/s + q), through the rated point.
    """
    critical = motor.breakdown_slip
    q = _flatness(motor)
    divisor = slip * slip + q * critical * abs(slip) + critical**2
    return (2 + q) * motor.peak * motor.rated_torque * critical * slip / divisor


def slip_at(motor: Motor, torque: Any) -> Any:
    """Return the slip at which a running motor gives this torque. It inverts `kloss`."""
    share = np.clip(torque / (motor.peak * motor.rated_torque), -1, 1)
    middle = 1 + _flatness(motor) * (1 - abs(share)) / 2
    return motor.breakdown_slip * share / (middle + np.sqrt(middle * middle - share * share))


def _flatness(motor: Motor) -> float:
    """Return the q of Kloss's formula, which is 0 for every motor but design D.

    A design D motor has its peak at rest, so q is what makes its curve meet the rated point.
    """
    if not motor.is_design_d:
        return 0.0
    return (motor.rated_slip + 1 / motor.rated_slip - 2 * motor.peak) / (motor.peak - 1)


def least_torque(motor: Motor) -> float | None:
    """Return the pull-up torque over the rated: as given, or the least that NEMA MG 1 allows.

    For designs A and B that is 70 % of the starting torque, but no less than the rated torque, or
    than 90 % of a starting torque that is itself near the rated.
    """
    if motor.is_design_d:
        return motor.peak
    if motor.pull_up is not None or motor.starting is None:
        return motor.pull_up
    return min(max(0.7 * motor.starting, 1.0), 0.9 * motor.starting, motor.breakdown)


def curve(motor: Motor) -> Law:
    """Return the torque against speed at full voltage.

    The curve passes through the starting, pull-up, breakdown and rated points.
    Turning backwards it keeps its starting torque. Above synchronous speed it brakes with the
    torque that it gives as far below. With only `breakdown` known, it is Kloss's throughout.
    """
    field = motor.field_speed
    rated = motor.rated_torque
    peak = motor.peak * rated
    least = least_torque(motor)

    def running(time: Any, speed: Any) -> Any:
        return kloss(motor, 1 - speed / field)

    if least is None:
        whole = LawSegment(running, by_speed=True)
        return Law(lambda time, speed: whole, peak)
    if motor.is_design_d:
        return laws.by_speed([0.0, 2 * field], [peak, running, -peak], peak)
    dip = least * rated
    at_rest = (motor.starting or least) * rated
    knee = motor.breakdown_speed
    low = PULL_UP_PLACE * knee
    span = math.log((field - low) / (field - knee))

    def falling(time: Any, speed: Any) -> Any:
        return dip + (at_rest - dip) * (1 - speed / low) ** 2

    def rising(time: Any, speed: Any) -> Any:
        # Level at both ends, and even in the logarithm of the slip, as Kloss's formula is.
        progress = np.log(np.abs(field - speed) / (field - knee)) / span
        return peak + (dip - peak) * progress * progress * (3 - 2 * progress)

    def generating(formula: Formula) -> Formula:
        return lambda t, w: -formula(t, 2 * field - w)

    corners = [0.0, low, knee, 2 * field - knee, 2 * field - low, 2 * field]
    values: list[float | Formula] = [at_rest, falling, rising, running]
    values += [generating(rising), generating(falling), -at_rest]
    return laws.by_speed(corners, values, max(peak, at_rest))


def steepest_rise(motor: Motor) -> float:
    """Return the fastest that the torque rises with speed during a start, in N·m·s/rad."""
    law = when_started(motor)
    speeds = np.linspace(0.0, motor.field_speed, 400)
    torques = [law.segment(0.0, speed).at(0.0, speed) for speed in speeds.tolist()]
    return max(0.0, float((np.diff(torques) / np.diff(speeds)).max()))


def when_started(motor: Motor) -> Law:
    """Return the torque against speed once the starter has done its work."""
    if motor.starter.method != "inverter":
        return curve(motor)
    return Law(
        lambda time, speed: _inverter(motor, time, speed, 0.0, math.inf), _inverter_limit(motor)
    )


def _inverter_limit(motor: Motor) -> float:
    """Return the greatest torque that the motor gives behind an inverter."""
    return min(motor.starter.setting("torque"), motor.peak) * motor.rated_torque


def _inverter(motor: Motor, time: float, speed: float, since: float, first: float) -> LawSegment:
    """Return the torque behind an inverter that was switched on at the time `since`.

    The field speeds up evenly from the speed `first`, at constant flux. It waits for the rotor
    whenever the torque limit is reached.
    """
    top = motor.field_speed
    most = _inverter_limit(motor)
    widest = float(slip_at(motor, most))
    origin = first
    rate = top / motor.starter.setting("time")
    until = since + (top - first) / rate
    if time >= until:  # the ramp is over
        origin = top
        rate = 0.0
        until = math.inf

    def slip(t: Any, w: Any) -> Any:
        return (origin + rate * (t - since) - w) / top

    def edge(at: float, side: float) -> Formula:
        return lambda t, w: side * (slip(t, w) - at) + OVERRUN

    if abs(now := slip(time, speed)) > widest:
        side = math.copysign(1.0, now)
        return LawSegment(side * most, until, (edge(side * widest, side),))
    margins = edge(widest, -1.0), edge(-widest, 1.0)
    return LawSegment(lambda t, w: kloss(motor, slip(t, w)), until, margins, by_speed=True)


class Supply:
    """A motor behind its starter. It remembers when it was switched on, so it serves one run."""

    def __init__(self, motor: Motor, schedule: Law) -> None:
        self._motor = motor
        self._schedule = schedule
        self._curve = curve(motor)
        self._started = when_started(motor)
        self._on: tuple[float, float] | None = None  # the time and the speed
        self._done = False  # whether the starter has finished its work
        self.law = Law(self._segment, self._started.size)

    def _segment(self, time: float, speed: float) -> LawSegment:
        """Return the torque that is in force now, and note when the starter begins and ends."""
        motor = self._motor
        starter = motor.starter
        if (switch := self._schedule.segment(time, speed)).value == 0:
            self._on = None
            return switch
        if self._on is None:
            self._on = (time, speed)
            self._done = time < _AT_ONCE and speed >= motor.least_speed
        if self._done or starter.method == "direct":
            return self._started.segment(time, speed)
        if starter.method == "inverter":
            return _inverter(motor, time, speed, *self._on)
        reduced = self._soft(self._on[0]) if starter.method == "soft" else self._star(self._on[0])
        if time >= reduced.until or any(
            margin(time, speed) <= OVERRUN for margin in reduced.margins
        ):
            self._done = True
            return self._started.segment(time, speed)
        share = Law(lambda time, speed: reduced, 1.0)
        return laws.product(self._curve, share).segment(time, speed)

    def _soft(self, since: float) -> LawSegment:
        """Return the share of the full torque during a soft starter's ramp."""
        first, ramp = (self._motor.starter.setting(key) for key in ("voltage", "time"))
        return LawSegment(
            lambda t, w: (first + (1 - first) * (t - since) / ramp) ** 2, since + ramp
        )

    def _star(self, since: float) -> LawSegment:
        """Return the share of the full torque in star, which ends at a time or at a speed."""
        star = LawSegment(STAR, since + (self._motor.starter.time or math.inf))
        if (goal := self._motor.changeover_speed) is None:
            return star
        return replace(star, margins=(lambda t, w: 1 - w / goal + OVERRUN,))


def rotor_loss(motor: Motor, torque: Any, speed: Any) -> Any:
    """Return the power that heats the rotor: the torque times its lag behind the field."""
    if motor.starter.method == "inverter":
        return torque * slip_at(motor, torque) * motor.field_speed
    return torque * (motor.field_speed - speed)
