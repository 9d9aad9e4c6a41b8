"""Torques as functions of time and speed, cut into smooth segments. Such a function is a law.

The integrator never steps across a corner. It asks a law for the segment in force, and follows that
segment's formula. It asks again when the segment's time is up, or when one of its margins reaches
zero. A margin is a formula too, such as the distance in speed to the next corner of a curve.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .items import Blows, Fan, Profile, Sine, Times

Formula = Callable[[Any, Any], Any]  # of time and speed, as numbers or as arrays of one shape
OVERRUN = 1e-9  # a segment is left this far past its edge, so that the next is clearly entered


@dataclass(frozen=True)
class LawSegment:
    """One smooth piece of a law, with the time and the margins at which it ends."""

    value: float | Formula
    until: float = math.inf
    margins: tuple[Formula, ...] = ()  # of order 1, and positive while the segment holds
    by_speed: bool = False  # the value depends on the speed

    def at(self, time: Any, speed: Any) -> Any:
        return self.value(time, speed) if callable(self.value) else self.value


@dataclass(frozen=True)
class Law:
    """A value that depends on time and speed, given one smooth segment at a time."""

    segment: Callable[[float, float], LawSegment]  # the one in force at a time and a speed
    size: float  # the largest magnitude, or a typical one if there is no largest
    constant: float | None = None


def constant(value: float) -> Law:
    segment = LawSegment(float(value))
    return Law(lambda time, speed: segment, abs(value), float(value))


def listed(times: Times) -> list[float]:
    return list(times) if isinstance(times, Sequence) else [times]


def largest(given: Profile) -> float:
    """Return the largest magnitude of a constant, a table or a sine."""
    if isinstance(given, Sine):
        return abs(given.mean) + abs(given.amplitude)
    return max(abs(value) for _, value in given) if isinstance(given, Sequence) else abs(given)


def mean(given: Profile, cycle: float, signed: bool) -> float:
    """Return a sine's mean over its period, or a table's mean over a `cycle`.

    Unless it is `signed`, a sine counts as zero where it is negative, as friction does.
    """
    if isinstance(given, Sine):
        values = given.mean + given.amplitude * np.sin(np.arange(720) * math.pi / 360)
        return given.mean if signed else float(values.clip(0).mean())
    if not isinstance(given, Sequence):
        return given
    times, values = np.transpose([(0.0, given[0][1]), *given, (cycle, given[-1][1])])
    return float(np.diff(times) @ (values[1:] + values[:-1])) / 2 / cycle


def scaled(given: Profile, factor: float) -> Profile:
    if isinstance(given, Sine):
        return replace(given, mean=given.mean * factor, amplitude=given.amplitude * factor)
    return (
        [(t, value * factor) for t, value in given]
        if isinstance(given, Sequence)
        else given * factor
    )


def profile(given: Profile, cycle: float | None) -> Law:
    """Return the law of a constant, a table of time or a sine. A table repeats with the `cycle`."""
    if isinstance(given, Sequence):
        return _table(given, cycle)
    if not isinstance(given, Sine):
        return constant(given)
    rate = 2 * math.pi * given.frequency
    wave = LawSegment(lambda t, w: given.mean + given.amplitude * np.sin(rate * t + given.phase))
    return Law(lambda time, speed: wave, largest(given))


def friction(given: Profile, cycle: float | None) -> Law:
    """Return the law of a friction torque, which is zero where a sine would make it negative."""
    law = profile(given, cycle)
    return clipped(law, 0.0, math.inf) if isinstance(given, Sine) else law


def _table(rows: Sequence[tuple[float, float]], cycle: float | None) -> Law:
    """Return the law that joins rows of time and value by straight lines."""
    times = [time for time, _ in rows]

    def segment(time: float, speed: float) -> LawSegment:
        origin = cycle * math.floor(time / cycle) if cycle else 0.0
        row = bisect_right(times, time - origin)
        if row == len(rows):
            return LawSegment(float(rows[-1][1]), origin + (cycle or math.inf))
        start, first = rows[max(row - 1, 0)]
        end, last = rows[row]
        if first == last:
            return LawSegment(float(first), origin + end)
        slope = (last - first) / (end - start)
        return LawSegment(lambda t, w: first + slope * (t - origin - start), origin + end)

    return Law(segment, largest(rows))


def schedule(on: Times, off: Times, ramp: float, cycle: float | None) -> Law:
    """Return the law that is 1 while an item is on, and 0 while it is off.

    The item is on at the start, unless its first step is to switch on.
    """
    steps = sorted([(time, True) for time in listed(on)] + [(time, False) for time in listed(off)])
    if not steps and not ramp:
        return constant(1.0)
    if not steps or not steps[0][1]:
        steps.insert(0, (0.0, True))
    # The steps now alternate between on and off. Each pair becomes a ramp, a level and a drop.
    rows = []
    ends = [*(time for time, _ in steps[1::2]), cycle or math.inf]
    for (start, _), end in zip(steps[::2], ends, strict=False):
        level = min(1.0, (end - start) / ramp) if ramp else 1.0
        rows += [(start, 0.0), (min(start + ramp, end), level)]
        if end < math.inf:
            rows += [(end, level), (end, 0.0)]
    return _table(rows, cycle)


def pulses(blows: Blows) -> Law:
    """Return the torque of the blows against time."""

    def segment(time: float, speed: float) -> LawSegment:
        if time < blows.start:
            return LawSegment(0.0, blows.start)
        number = math.floor((time - blows.start) / blows.period)
        begin = blows.start + number * blows.period
        if blows.count is not None and number >= blows.count:
            return LawSegment(0.0)
        if time >= begin + blows.duration:
            return LawSegment(0.0, begin + blows.period)
        if blows.shape == "rectangle":
            return LawSegment(float(blows.peak), begin + blows.duration)
        rate = math.pi / blows.duration
        return LawSegment(
            lambda t, w: blows.peak * np.sin(rate * (t - begin)), begin + blows.duration
        )

    return Law(segment, blows.peak)


def by_speed(corners: Sequence[float], values: Sequence[float | Formula], size: float) -> Law:
    """Return a law that changes its formula at each of the speeds in `corners`.

    `values` hold below the first corner, between each pair, and above the last.
    """
    span = max(1.0, *map(abs, corners))

    def edge(corner: float, side: float) -> Formula:
        return lambda t, w: side * (w - corner) / span + OVERRUN

    def segment(time: float, speed: float) -> LawSegment:
        index = bisect_right(corners, speed)
        margins = [edge(corner, 1.0) for corner in corners[max(index - 1, 0) : index]]
        margins += [edge(corner, -1.0) for corner in corners[index : index + 1]]
        return LawSegment(values[index], margins=tuple(margins), by_speed=callable(values[index]))

    return Law(segment, size)


def curve(rows: Sequence[tuple[float, float]]) -> Law:
    """Return the law of a torque curve: straight between the rows, and level beyond them."""

    def line(row: int) -> float | Formula:
        start, first = rows[row - 1]
        end, last = rows[row]
        slope = (last - first) / (end - start)
        return (lambda t, w: first + slope * (w - start)) if slope else float(first)

    values = [float(rows[0][1]), *map(line, range(1, len(rows))), float(rows[-1][1])]
    return by_speed([speed for speed, _ in rows], values, largest(rows))


def mirrored(rows: Sequence[tuple[float, float]]) -> Law:
    """Return the law of a curve that is given for forward speeds, and is the same backwards."""
    return curve([*((-speed, torque) for speed, torque in reversed(rows) if speed), *rows])


def square(fan: Fan) -> Law:
    """Return a fan's torque, which grows with the square of the speed and opposes the motion."""
    factor = fan.torque / fan.speed**2
    return by_speed([0.0], [lambda t, w: -factor * w * w, lambda t, w: factor * w * w], fan.torque)


def product(first: Law, second: Law) -> Law:
    """Return the law that is the product of two others."""
    if first.constant is not None and second.constant is not None:
        return constant(first.constant * second.constant)
    if second.constant == 1:
        return first

    def segment(time: float, speed: float) -> LawSegment:
        a, b = first.segment(time, speed), second.segment(time, speed)
        for factor in (a, b):
            if factor.value == 0:
                return factor
        until = min(a.until, b.until)
        margins = a.margins + b.margins
        if not callable(a.value) and not callable(b.value):
            return LawSegment(a.value * b.value, until, margins)
        return LawSegment(
            lambda t, w: a.at(t, w) * b.at(t, w), until, margins, a.by_speed or b.by_speed
        )

    return Law(segment, first.size * second.size)


def clipped(law: Law, low: float, high: float) -> Law:
    """Return the law with its values kept between `low` and `high`."""
    if law.constant is not None or not law.size:
        return constant(min(max(law.constant or 0.0, low), high))

    def segment(time: float, speed: float) -> LawSegment:
        free = law.segment(time, speed)
        value = free.at(time, speed)
        kept = float(min(max(value, low), high))
        if not callable(free.value):
            return replace(free, value=kept)

        def edge(bound: float, side: float) -> Formula:
            return lambda t, w: side * (free.at(t, w) - bound) / law.size + OVERRUN

        if kept != value:
            return LawSegment(
                kept, free.until, (*free.margins, edge(kept, 1 if value > high else -1))
            )
        edges = [edge(b, side) for b, side in ((low, 1), (high, -1)) if math.isfinite(b)]
        return replace(free, margins=(*free.margins, *edges))

    return Law(segment, min(law.size, max(-low, high)))
