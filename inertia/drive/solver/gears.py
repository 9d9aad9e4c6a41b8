"""Links with backlash or friction in their teeth. Between events each is linear in the state.

A link's state is its stiffness times its whole twist. Backlash is a span of that state in which the
link carries nothing.

The teeth rub at the end opposite to the link's `shaft`. The torque there is the link's torque times
η or times 1/η, whichever loses energy. It is written as the mean of the two, plus a friction torque
of half their difference. A gear at rest then holds just as any other contact does.
"""

from dataclasses import dataclass

import numpy as np

from .network import Network
from .steps import Array


@dataclass(frozen=True)
class Teeth:
    """The links' torques, as rows that multiply the vector of `Equations`.

    The `guards` are rows too. One goes negative when a pair of teeth meets or parts.
    """

    links: Array  # each elastic link's torque
    dampers: Array  # of those with backlash, the part that is not the spring's
    guards: list[Array]


def teeth(network: Network, state: Array | None, width: int, tolerance: Array) -> Teeth:
    """Find which flanks touch in this `state`, and return the links' torques and guards.

    With no state, all flanks touch and no link has backlash.

    Teeth cannot pull. So a damped pair lets go while its spring is still pressed.
    """
    size = network.size
    one = network.link_torque.shape[1]
    links = np.zeros((one - size, width))
    links[:, :one] = network.link_torque
    dampers = np.zeros((len(network.loose), width))
    guards = []
    for row, spring in enumerate(network.loose if state is not None else ()):
        assert state is not None
        own, unit = np.zeros((2, width))
        own[size + spring] = unit[one] = 1.0
        lower, upper = network.gaps[spring]
        slack = tolerance[spring] * unit
        place = state[size + spring]
        if lower <= place <= upper:  # The teeth are within the backlash.
            links[spring] = 0.0
            guards += [own - lower * unit + slack, upper * unit - own + slack]
            continue
        side, edge = (1.0, upper) if place > upper else (-1.0, lower)
        pressed = own - edge * unit
        torque = links[spring] - edge * unit
        if side * torque[: one + 1] @ state > 0:
            links[spring] = torque
            guards.append(side * torque + slack)
        else:  # The damper would pull, so the teeth have parted.
            links[spring] = 0.0
            guards += [slack - side * torque, side * pressed + slack]
        dampers[row] = links[spring] - pressed
    return Teeth(links, dampers, guards)


def spring_torques(network: Network, state: Array) -> Array:
    """Return the torque that each elastic link's spring holds, past its backlash."""
    places = state[network.links]
    return places - places.clip(*network.gaps.T)


def with_backlash(network: Network, torques: Array, tolerance: Array) -> Array:
    """Return the links' states for these torques. An idle link lies on its driving flank."""
    lower, upper = network.gaps.T
    driving_flank = lower + upper  # One of the two is zero.
    return torques + np.select(
        [torques > tolerance, torques < -tolerance], [upper, lower], driving_flank
    )
