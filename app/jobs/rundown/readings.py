"""A rundown from summary readings: the running speed, the losses there and the time to stop."""

import operator

from ....inertia.errors import InputError, error_context
from ....inertia.quantities import assumed
from ....inertia.quantities.estimate import Estimate, Toleranced, propagate
from ....inertia.quantities.formatting import rpm
from ....inertia.quantities.units import SPEED
from ....inertia.rundown.law import STOPPING_FACTORS, Deceleration
from ....inertia.rundown.scale import inertia_of, stopping_rate, torque_of_power
from .request import RundownRequest
from .result import Rundown

SAME_SPEED = 0.03  # about a motor's slip: speeds that differ by more are not the same speed


def from_readings(request: RundownRequest, shaft_speed: Estimate | None) -> Rundown:
    """Find J from the time to stop, under each of the two laws that could hold."""
    duration = _duration(request)
    speed = _speed(request, shaft_speed)
    loss = request.loss or "constant-torque"
    torque = loss_torque(request, speed)
    rates = {law: stopping_rate(law, speed, duration) for law in STOPPING_FACTORS}
    alternatives: dict[str, Estimate] = {
        law: inertia_of(torque, rate) for law, rate in rates.items() if torque
    }
    start = float(request.start or 0.0)
    inertia = alternatives.get(loss) or known_inertia(request)
    rate = rates[loss]
    warnings = []
    if shaft_speed and abs(abs(shaft_speed.value) / speed.value - 1) > SAME_SPEED:
        warnings.append(
            f"The rundown's `speed` is {rpm(speed.value)}, but its shaft runs at "
            f"{rpm(shaft_speed.value)}. Check which shaft it was read on."
        )
    return Rundown(
        inertia=inertia,
        loss=loss,
        basis=request.basis,
        deceleration=Deceleration.from_stop(loss, speed.value, duration.value),
        speed=speed.value,
        start=start,
        end=start + duration.value,
        losses=((speed.value, rate, inertia and propagate(operator.mul, inertia, rate)),),
        alternatives=alternatives,
        given=given_figures(request),
        warnings=tuple(warnings),
    )


def loss_torque(request: RundownRequest, speed: Estimate) -> Estimate | None:
    """Return the loss torque that the user measured at `speed`, if any."""
    if request.torque is not None:
        return Estimate.of(request.torque, "loss torque", assumed.TORQUE)
    if request.power is None:
        return None
    power = Estimate.of(request.power, "idle power", assumed.POWER)
    lost = Estimate.of(
        request.electrical_losses or 0, "electrical losses", assumed.ELECTRICAL_LOSSES
    )
    return torque_of_power(power, lost, speed)


def known_inertia(request: RundownRequest) -> Estimate | None:
    if request.inertia is None:
        return None
    return Estimate.of(request.inertia, "known inertia", assumed.CATALOGUE_INERTIA)


def given_figures(request: RundownRequest) -> dict[str, float]:
    """Collect the figures that turned the deceleration into J, for the report."""
    keys = request.given("power", "electrical_losses", "torque", "at_speed", "inertia")
    keys += request.given("added_inertia", "brake_torque")
    return {key: getattr(request, key) for key in keys}


def _duration(request: RundownRequest) -> Estimate:
    """Return the time to stop, from `duration` or from `start` and `stop`."""
    if request.duration is not None:
        return Estimate.of(request.duration, "stopping time", assumed.STOPPING_TIME)
    if request.start is None or request.stop is None:
        raise InputError("give a log, or the time to stop: `start` and `stop`, or `duration`")
    if not isinstance(request.start, Toleranced) and not isinstance(request.stop, Toleranced):
        # The uncertainty is in the interval; it does not grow with the reading of the clock.
        return Estimate.of(request.stop - request.start, "stopping time", assumed.STOPPING_TIME)
    start, stop = Estimate.of(request.start, "start time"), Estimate.of(request.stop, "stop time")
    return propagate(lambda begin, end: end - begin, start, stop)


def _speed(request: RundownRequest, shaft_speed: Estimate | None) -> Estimate:
    """Return the running speed, from the request or else from the study's shaft."""
    with error_context(key="speed"):
        given = SPEED.parse(request.speed) if isinstance(request.speed, str) else request.speed
    running = shaft_speed if given is None else given
    if running is None:
        raise InputError('without a log, give the running speed as `speed`, such as "1450 rpm"')
    speed = Estimate.of(running, "running speed", assumed.SPEED)
    if abs(speed.value) < 1e-9:
        raise InputError("the running speed must not be zero")
    return propagate(abs, speed)
