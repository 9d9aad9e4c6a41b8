"""What drives the shaft in a run-up: a steady torque, a logged one, or a falling weight."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.constants import g
from scipy.integrate import cumulative_trapezoid

from ..errors import InputError
from ..quantities import assumed
from ..quantities.estimate import Estimate, propagate
from ..rundown.coast import Coast
from ..rundown.trace import FEWEST, Trace
from ..series import Array, noise_of_mean, white_noise
from .search import Rise

_UNCHANGED = 0.8  # If this share of the torque is still logged while slowing, it is a set point.
_COVERED = 0.5  # A coast-down through a smaller share of the run-up's speeds gives only a mean.
_NO_JUMP = 0.2  # A constant reading within this share of the one before it is frozen.
_NONE = Estimate(0.0)

# Why the torque that was logged while the shaft slowed is not believed, if it is not.
Stale = Literal["set point", "frozen"] | None


@dataclass(frozen=True)
class Driver:
    """The source of the torque."""

    torque: Estimate  # the torque, or if that is logged, the torque for one unit of the log
    carried: Estimate = _NONE  # an inertia that is there only while it drives
    is_weight: bool = False  # a weight pulls steadily, and has no motor's losses


def falling_weight(mass: Estimate, radius: Estimate) -> Driver:
    """Describe a weight on a cord that unwinds from a drum.

    The cord pulls with m(g − rα), which is a torque mgr on an inertia that is mr² more.
    """
    gravity = Estimate.of(g, "gravity", assumed.GRAVITY)
    return Driver(
        torque=propagate(lambda m, r, g: m * g * r, mass, radius, gravity),
        carried=propagate(lambda m, r: m * r * r, mass, radius),
        is_weight=True,
    )


@dataclass(frozen=True, eq=False)
class NetTorque:
    """A logged torque over a run-up, less what was logged at the same speeds while slowing.

    That removes a sensor's offset. It also lets a ramp down under power serve in place of a
    coast-down.
    """

    impulse: Array  # its integral, at each time of the run-up
    noise: float = 0.0  # the relative standard uncertainty of its mean
    while_coasting: float = 0.0  # the mean that was taken off, over the run-up's
    stale: Stale = None  # If this is set, nothing was taken off.


def steady_torque(rise: Rise) -> NetTorque:
    """Return a torque of one unit throughout the run-up."""
    return NetTorque(rise.speeds.time - rise.start)


def logged_torque(
    rise: Rise, driving: Trace, coast: Coast | None, coasting: Trace | None
) -> NetTorque:
    """Integrate the logged torque over a run-up.

    `driving` is the torque in the log of `rise`, and `coasting` is that in the log of `coast`.
    """
    time = rise.speeds.time
    during = driving.between(rise.start, rise.end)
    if len(during) < 2:
        raise InputError("the torque or current is not logged during the run-up")
    mean = float(during.values.mean())
    noise = noise_of_mean(np.diff(during.values) / np.sqrt(2), len(during))
    if not abs(mean) > 3 * noise:
        raise InputError("the logged torque or current is about zero during the run-up")
    fine = np.union1d(time, during.time)
    values = np.interp(fine, driving.time, driving.values)
    taken_off = np.zeros(len(fine))
    stale = None
    if coast and coasting and len(_while_slowing(coasting, coast)) >= FEWEST:
        coasting = coasting.signed(coast.sign * rise.sign)
        stale = _staleness(during, coasting, coast)
        if not stale:
            speeds = np.interp(fine, time, rise.speeds.values)
            taken_off, its_noise = _at_the_same_speeds(speeds, rise, coasting, coast)
            noise = float(np.hypot(noise, its_noise))
    impulse = cumulative_trapezoid(values - taken_off, fine, initial=0) * np.sign(mean)
    net = impulse[-1] / np.ptp(fine)
    if not net > 3 * noise:
        raise InputError("the logged torque or current is no greater in the run-up than after it")
    share = float(taken_off.mean() / mean)
    return NetTorque(np.interp(time, fine, impulse), noise / net, share, stale)


def _while_slowing(torque: Trace, coast: Coast) -> Trace:
    return torque.between(*coast.kept.time[[0, -1]])


def _at_the_same_speeds(
    speeds: Array, rise: Rise, coasting: Trace, coast: Coast
) -> tuple[Array, float]:
    """Return the torque that was logged at these speeds while slowing, and its mean's noise."""
    logged = _while_slowing(coasting, coast)
    passed = coast.samples.guess.speed(logged.time)
    low, high = rise.range
    covered = min(high, coast.top) - max(low, coast.bottom) > _COVERED * (high - low)
    law = np.polynomial.Polynomial.fit(passed, logged.values, 2 if covered else 0)
    noise = noise_of_mean(logged.values - law(passed), len(logged))
    return law(np.clip(speeds, passed.min(), passed.max())), noise


def _staleness(during: Trace, coasting: Trace, coast: Coast) -> Stale:
    """Tell whether the torque that was logged while the shaft slowed is a real reading.

    Some drives go on logging their set point after switch-off. Others repeat their last reading.
    """
    logged = _while_slowing(coasting, coast).values
    mean = float(during.values.mean())
    if np.ptp(logged) < (1 - _UNCHANGED) * abs(mean) and logged.mean() / mean > _UNCHANGED:
        return "set point"
    held = float(logged[-1])
    # The first tenth of the rows is left out, since the switch-off is not timed to the row.
    if held / mean <= 0 or np.ptp(logged[len(logged) // 10 :]) > 0:
        return None
    middle = (coast.start + coast.end) / 2
    earlier = coasting.between(-np.inf, middle).values
    live = earlier[earlier != held][-FEWEST:]
    if not len(live):  # the log has the coast-down alone
        return "frozen" if white_noise(during.values) > 0 else None
    # An offset would follow a jump, as the true current ends.
    tolerance = max(_NO_JUMP * abs(held), 3 * white_noise(during.values))
    kept_on = abs(float(np.median(live)) - held) < tolerance
    return "frozen" if kept_on else None
