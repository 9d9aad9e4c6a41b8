"""Turn a deceleration into J, given the loss torque at one speed.

A coast-down alone gives only the deceleration, which is the loss torque divided by J.
"""

import math
from typing import TYPE_CHECKING

from ..quantities.estimate import Estimate, Source, propagate
from .law import STOPPING_FACTORS, Loss

if TYPE_CHECKING:  # a stopwatch needs no SciPy
    from .pool import Pool


def torque_of_power(power: Estimate, electrical_losses: Estimate, speed: Estimate) -> Estimate:
    """Return the part of an idle power that goes on braking after switch-off, as a torque."""
    return propagate(lambda p, lost, w: (p - lost) / w, power, electrical_losses, speed)


def stopping_rate(loss: Loss, speed: Estimate, duration: Estimate) -> Estimate:
    """Return the deceleration at `speed`, from the time to stop under an assumed law."""
    return propagate(lambda w, t: w / (STOPPING_FACTORS[loss] * t), speed, duration)


def inertia_of(torque: Estimate, deceleration: Estimate) -> Estimate:
    return propagate(lambda m, d: m / d, torque, deceleration)


def switch_off_speed(runs: "Pool", calibration: Estimate) -> Estimate:
    """Return the true speed at switch-off.

    If the log does not show it, it may be higher by up to one row's drop, which goes into u.
    """
    unseen = max(0.0, *(coast.ceiling - coast.top for coast in runs.fastest)) / math.sqrt(3)
    share = f"{100 * unseen / runs.speed.value:.2g} %"
    missed = Estimate(0.0, unseen, (Source("speed at switch-off, not logged", unseen, share),))
    return propagate(lambda w, more, k: k * (w + more), runs.speed, missed, calibration)


def deceleration_at(
    runs: "Pool", speed: Estimate, calibration: Estimate, scatter: float | None, of: str = ""
) -> Estimate:
    """Return the true deceleration at a true speed, which is `calibration` times the logged one."""
    law = runs.law
    nominal = speed.value
    found = runs.deceleration(nominal, of, scatter)
    usual = law.at(nominal)

    # The law's slope carries any error in the speed, or in its calibration k, into the result.
    def true(deceleration: float, speed: float, k: float) -> float:
        return k * deceleration * (law.at(speed / k) / usual if usual else 1.0)

    return propagate(true, found, speed, calibration)
