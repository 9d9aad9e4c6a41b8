"""Torques as functions of time and speed, cut into smooth pieces.

The integrator never steps across a corner. It asks a law for the piece in force, follows that
piece's formula, and asks again when the piece's time is up or one of its margins runs out.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .model import Blows, Fan, Motor, Profile, Sine, Times

Formula = Callable[[Any, Any], Any]  # of time and speed, as numbers or as arrays of one shape
_OVERRUN = 1e-9  # a piece is left this far past its edge, so that the next is clearly entered


@dataclass(frozen=True)
class Piece:
    value: float | Formula
    until: float = math.inf
    margins: tuple[Formula, ...] = ()  # of order 1, and positive while the piece holds
    by_speed: bool = False  # the value depends on the speed

    def at(self, time: Any, speed: Any) -> Any:
        return self.value(time, speed) if callable(self.value) else self.value


@dataclass(frozen=True)
class Law:
    piece: Callable[[float, float], Piece]  # the one in force at a time and a speed
    size: float  # the largest magnitude, or a typical one if there is no largest
    constant: float | None = None


def constant(value: float) -> Law:
    piece = Piece(float(value))
    return Law(lambda time, speed: piece, abs(value), float(value))


def listed(times: Times) -> list[float]:
    return list(times) if isinstance(times, Sequence) else [times]


def largest(given: Profile) -> float:
    if isinstance(given, Sine):
        return abs(given.mean) + abs(given.amplitude)
    return max(abs(value) for _, value in given) if isinstance(given, Sequence) else abs(given)


def scaled(given: Profile, factor: float) -> Profile:
    if isinstance(given, Sine):
        return replace(given, mean=given.mean * factor, amplitude=given.amplitude * factor)
    return (
        [(t, value * factor) for t, value in given]
        if isinstance(given, Sequence)
        else given * factor
    )


def profile(given: Profile, cycle: float | None) -> Law:
    if isinstance(given, Sequence):
        return _table(given, cycle)
    if not isinstance(given, Sine):
        return constant(given)
    rate = 2 * math.pi * given.frequency
    wave = Piece(lambda t, w: given.mean + given.amplitude * np.sin(rate * t + given.phase))
    return Law(lambda time, speed: wave, largest(given))


def friction(given: Profile, cycle: float | None) -> Law:
    """A profile that is nothing where a sine would make it negative."""
    law = profile(given, cycle)
    return clipped(law, 0.0, math.inf) if isinstance(given, Sine) else law


def _table(rows: Sequence[tuple[float, float]], cycle: float | None) -> Law:
    times = [time for time, _ in rows]

    def piece(time: float, speed: float) -> Piece:
        origin = cycle * math.floor(time / cycle) if cycle else 0.0
        row = bisect_right(times, time - origin)
        if row == len(rows):
            return Piece(float(rows[-1][1]), origin + (cycle or math.inf))
        (start, first), (end, last) = rows[max(row - 1, 0)], rows[row]
        if first == last:
            return Piece(float(first), origin + end)
        slope = (last - first) / (end - start)
        return Piece(lambda t, w: first + slope * (t - origin - start), origin + end)

    return Law(piece, largest(rows))


def schedule(on: Times, off: Times, ramp: float, cycle: float | None) -> Law:
    """1 while on and 0 while off. It starts on, unless its first step is to switch on."""
    steps = sorted([(time, True) for time in listed(on)] + [(time, False) for time in listed(off)])
    if not steps and not ramp:
        return constant(1.0)
    if not steps or not steps[0][1]:
        steps.insert(0, (0.0, True))
    rows = []
    ends = [*(time for time, _ in steps[1::2]), cycle or math.inf]
    for (start, _), end in zip(steps[::2], ends, strict=False):
        level = min(1.0, (end - start) / ramp) if ramp else 1.0
        rows += [(start, 0.0), (min(start + ramp, end), level)]
        if end < math.inf:
            rows += [(end, level), (end, 0.0)]
    return _table(rows, cycle)


def pulses(blows: Blows) -> Law:
    def piece(time: float, speed: float) -> Piece:
        if time < blows.start:
            return Piece(0.0, blows.start)
        number = math.floor((time - blows.start) / blows.period)
        begin = blows.start + number * blows.period
        if blows.count is not None and number >= blows.count:
            return Piece(0.0)
        if time >= begin + blows.duration:
            return Piece(0.0, begin + blows.period)
        if blows.shape == "rectangle":
            return Piece(float(blows.torque), begin + blows.duration)
        rate = math.pi / blows.duration
        return Piece(lambda t, w: blows.torque * np.sin(rate * (t - begin)), begin + blows.duration)

    return Law(piece, blows.torque)


def _by_speed(corners: Sequence[float], values: Sequence[float | Formula], size: float) -> Law:
    """`values` hold below the first corner, between each pair, and above the last."""
    span = max(1.0, *map(abs, corners))

    def edge(corner: float, side: float) -> Formula:
        return lambda t, w: side * (w - corner) / span + _OVERRUN

    def piece(time: float, speed: float) -> Piece:
        index = bisect_right(corners, speed)
        margins = [edge(corner, 1.0) for corner in corners[max(index - 1, 0) : index]]
        margins += [edge(corner, -1.0) for corner in corners[index : index + 1]]
        return Piece(values[index], margins=tuple(margins), by_speed=callable(values[index]))

    return Law(piece, size)


def curve(rows: Sequence[tuple[float, float]]) -> Law:
    """Torque against speed: straight between the rows, and level beyond them."""

    def line(row: int) -> float | Formula:
        (start, first), (end, last) = rows[row - 1], rows[row]
        slope = (last - first) / (end - start)
        return (lambda t, w: first + slope * (w - start)) if slope else float(first)

    values = [float(rows[0][1]), *map(line, range(1, len(rows))), float(rows[-1][1])]
    return _by_speed([speed for speed, _ in rows], values, largest(rows))


def mirrored(rows: Sequence[tuple[float, float]]) -> Law:
    """A curve given for forward speeds, and the same backwards."""
    return curve([*((-speed, torque) for speed, torque in reversed(rows) if speed), *rows])


def square(fan: Fan) -> Law:
    factor = fan.torque / fan.speed**2
    return _by_speed([0.0], [lambda t, w: -factor * w * w, lambda t, w: factor * w * w], fan.torque)


def kloss(motor: Motor) -> Law:
    """Kloss's formula, T = 2·Tb / (s/sb + sb/s), through the rated point and the breakdown torque.

    A cage motor starts with far more torque than that. Given `starting`, the shortfall at rest is
    added below the breakdown speed, in proportion to the square of the distance from that speed.
    """
    field, peak = motor.field_speed, motor.breakdown * motor.rated_torque
    critical = (1 - motor.speed / field) * (motor.breakdown + math.sqrt(motor.breakdown**2 - 1))

    def plain(time: Any, speed: Any) -> Any:
        slip = 1 - speed / field
        return 2 * peak * critical * slip / (slip * slip + critical**2)

    if motor.starting is None:
        whole = Piece(plain, by_speed=True)
        return Law(lambda time, speed: whole, peak)
    knee, at_rest = field * (1 - critical), motor.starting * motor.rated_torque
    lack = at_rest - plain(0.0, 0.0)
    values: list[float | Formula] = [
        lambda t, w: plain(t, w) + lack * (1 - w / knee) ** 2,
        plain,
    ]
    return _by_speed([knee], values, max(peak, at_rest))


def product(first: Law, second: Law) -> Law:
    if first.constant is not None and second.constant is not None:
        return constant(first.constant * second.constant)
    if second.constant == 1:
        return first

    def piece(time: float, speed: float) -> Piece:
        a, b = first.piece(time, speed), second.piece(time, speed)
        for factor in (a, b):
            if factor.value == 0:
                return factor
        until, margins = min(a.until, b.until), a.margins + b.margins
        if not callable(a.value) and not callable(b.value):
            return Piece(a.value * b.value, until, margins)
        return Piece(lambda t, w: a.at(t, w) * b.at(t, w), until, margins, a.by_speed or b.by_speed)

    return Law(piece, first.size * second.size)


def clipped(law: Law, low: float, high: float) -> Law:
    if law.constant is not None or not law.size:
        return constant(min(max(law.constant or 0.0, low), high))

    def piece(time: float, speed: float) -> Piece:
        free = law.piece(time, speed)
        value = free.at(time, speed)
        kept = float(min(max(value, low), high))
        if not callable(free.value):
            return replace(free, value=kept)

        def edge(bound: float, side: float) -> Formula:
            return lambda t, w: side * (free.at(t, w) - bound) / law.size + _OVERRUN

        if kept != value:
            return Piece(kept, free.until, (*free.margins, edge(kept, 1 if value > high else -1)))
        edges = [edge(b, side) for b, side in ((low, 1), (high, -1)) if math.isfinite(b)]
        return replace(free, margins=(*free.margins, *edges))

    return Law(piece, min(law.size, max(-low, high)))
