"""How far a hammer can swing from standing radially out before it meets something."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...inertia.frames import Array
from .dimensions import Rotor
from .layout import seats

# The steps in half a turn. A contact that is missed between two is under 0.1 % of the reach deep.
_STEPS = 3600
_OPPOSED = "a hammer that swings as far the other way"
_Points = NDArray[np.complex128]
_Touches = Callable[[Array], NDArray[np.bool_]]  # at each of these angles


@dataclass(frozen=True)
class FreeSwing:
    """The angles in radians at which a hammer meets things. They are the same either way."""

    contacts: dict[str, float]  # the first angle at which each thing is met, the least first
    opposed: float | None  # at which two hammers meet if both swing, towards each other

    @property
    def angle(self) -> float | None:
        """The angle of the first contact, or None if a hammer is free all round."""
        return next(iter(self.contacts.values()), None)

    @property
    def obstacle(self) -> str | None:
        return next(iter(self.contacts), None)


def free_swing(rotor: Rotor) -> FreeSwing:
    """Find how far the worst hammer can swing, while the others stand radially out."""
    contacts: dict[str, float] = {}
    opposed = math.inf
    for name, touches in _obstacles(rotor):
        angle = _first_contact(touches)
        if name == _OPPOSED:
            opposed = min(opposed, angle)
        elif angle < contacts.get(name, math.inf):
            contacts[name] = angle
    ordered = dict(sorted(contacts.items(), key=lambda pair: pair[1]))
    return FreeSwing(ordered, opposed if opposed < math.inf else None)


def outline(rotor: Rotor, swing: Array | float, pin_angle: float = 0.0) -> _Points:
    """Return a hammer's four corners (…, 4) at each angle of `swing`, as x + iy."""
    hammer = rotor.hammer
    heel = hammer.reach - hammer.length
    side = 0.5j * hammer.width
    corners = np.array([heel - side, hammer.reach - side, hammer.reach + side, heel + side])
    turned = np.exp(1j * np.asarray(swing))[..., None] * corners
    return np.exp(1j * pin_angle) * (rotor.pivot_radius + turned)


def _obstacles(rotor: Rotor) -> Iterator[tuple[str, _Touches]]:
    """Yield each thing that a hammer may meet, with the test of whether it touches that.

    The hammer is on +X and swings towards +Y. The other way is the mirror image of this.
    """
    pins = rotor.pins
    spacers = rotor.spacers
    core = "the shaft" if spacers.on_shaft is None else "a spacer on the shaft"
    yield core, _touches_bar(rotor, 0, spacers.on_shaft or rotor.shaft_diameter)
    # Hammers on two pins can meet only if they run in the same track, which is at the same z.
    tracks = [seat.z for seat in seats(rotor) if seat.place == 1]
    for ahead in range(1, pins.count):
        angle = math.tau * ahead / pins.count
        center = pins.radius * np.exp(1j * angle)
        in_line = [z == tracks[(n + ahead) % pins.count] for n, z in enumerate(tracks)]
        if not all(in_line) and spacers.on_pins is not None:
            yield "a spacer on another pin", _touches_bar(rotor, center, spacers.on_pins)
        yield "another pin", _touches_bar(rotor, center, pins.diameter)
        if any(in_line):
            yield "another hammer", _touches_hammer(rotor, angle, 0)
            yield _OPPOSED, _touches_hammer(rotor, angle, -1)


def _touches_bar(rotor: Rotor, center: complex, diameter: float) -> _Touches:
    """Make the test of whether the swinging hammer touches a round bar."""
    hammer = rotor.hammer

    def touches(swing: Array) -> NDArray[np.bool_]:
        # The bar's centre, in the frame of the swung hammer and from the middle of its plate.
        seen = (center - rotor.pivot_radius) * np.exp(-1j * swing) - hammer.pivot_offset
        along = np.maximum(np.abs(seen.real) - hammer.length / 2, 0)
        across = np.maximum(np.abs(seen.imag) - hammer.width / 2, 0)
        return np.hypot(along, across) < diameter / 2

    return touches


def _touches_hammer(rotor: Rotor, pin_angle: float, follows: float) -> _Touches:
    """Make the test against another hammer, which swings `follows` times as far.

    Two rectangles are apart if a side of either has all of the other beyond it.
    """

    def touches(swing: Array) -> NDArray[np.bool_]:
        pair = outline(rotor, swing), outline(rotor, follows * swing, pin_angle)
        apart = np.zeros(swing.shape, bool)
        for own, other in (pair, pair[::-1]):
            sides = np.roll(own, -1, axis=-1) - own
            # Dividing by a side turns it onto the real axis. A corner that is outside that side
            # then has a negative imaginary part.
            heights = ((other[:, None, :] - own[:, :, None]) / sides[:, :, None]).imag
            apart |= heights.max(axis=2).min(axis=1) < 0
        return ~apart

    return touches


def _first_contact(touches: _Touches) -> float:
    """Return the least angle at which `touches` is true, or infinity if there is none.

    The angle is found on a coarse grid, and then refined on two finer ones.
    """
    low = 0.0
    high = math.pi
    for steps in (_STEPS, 100, 100):
        angles = np.linspace(low, high, steps + 1)
        met = touches(angles)
        if not met.any():
            return math.inf
        first = int(met.argmax())
        low = angles[max(first - 1, 0)]
        high = angles[first]
    return float(high)
