"""What makes a motor's data sheet and its starter usable."""

import math

from ...errors import InputError, error_context
from ...quantities.formatting import RPM
from .items import STARTERS, Motor, Starter
from .ranges import positive


def check_motor(motor: Motor) -> None:
    """Raise an InputError if the figures cannot be those of an induction motor."""
    positive(power=motor.power, speed=motor.speed, frequency=motor.frequency)
    positive(starting=motor.starting, synchronous_speed=motor.synchronous_speed)
    if motor.poles is not None and (motor.poles < 2 or motor.poles % 2):
        raise InputError(f"poles must be 2, 4, 6 and so on, not {motor.poles}")
    if not 1 < motor.breakdown <= 10 or (motor.starting or 0) > 10:
        raise InputError("breakdown (over 1) and starting are multiples of rated torque, up to 10")
    # Unless the field's speed is stated, a large slip more likely means the wrong frequency.
    most_slip = 0.5 if motor.poles or motor.synchronous_speed else 0.1
    if not 1e-4 < motor.rated_slip < most_slip:
        rated, field = (speed * RPM for speed in (motor.speed, motor.field_speed))
        raise InputError(
            f"a rated speed of {rated:.5g} rpm does not suit a synchronous speed of {field:.5g} "
            "rpm; check speed, and give frequency and poles, or synchronous_speed"
        )
    # A motor of NEMA design D slips so much that its peak torque is its starting torque.
    if motor.is_design_d and motor.peak < max(1.1, 0.9 * motor.breakdown):
        raise InputError(
            "with so much slip, the torque is greatest at rest, so starting cannot be far under "
            "breakdown; check speed, or give the same figure for both"
        )
    positive(
        pull_up=motor.pull_up,
        max_start_time=motor.max_start_time,
        max_inertia=motor.max_inertia,
        starts_per_hour=motor.starts_per_hour,
        max_starts_per_hour=motor.max_starts_per_hour,
    )
    if (motor.pull_up or 0) > min(motor.starting or math.inf, motor.breakdown):
        raise InputError(
            "pull_up is the least torque of the start, as a multiple of the rated, so it cannot "
            "be over starting or breakdown"
        )
    if not 0.1 <= motor.service_factor <= 2:
        raise InputError(f"service_factor must be from 0.1 to 2, not {motor.service_factor:g}")
    with error_context("start"):
        _check_starter(motor.starter, motor)


def _check_starter(starter: Starter, motor: Motor) -> None:
    settings = {key: value for key, value in vars(starter).items() if key != "method"}
    positive(**settings)
    for key, value in settings.items():
        if value is not None and key not in STARTERS[starter.method]:
            raise InputError(f"{key} is no setting of the method '{starter.method}'")
    if (starter.voltage or 0) > 1:
        raise InputError('voltage is a share of the full voltage, such as "40 %"')
    if (starter.torque or 0) > 10:
        raise InputError("torque is a multiple of the rated torque, such as 1.5")
    if starter.overload is not None and not 1 < starter.overload <= 10:
        raise InputError("overload is a multiple of the rated torque, over 1, such as 1.5")
    if (starter.speed or 0) >= motor.field_speed:
        raise InputError("speed must be under the synchronous speed, or it is never reached")
