"""Decide which harmonic of the shaft's frequency each line in its sound is.

A line is a tone, and its order is its frequency over the shaft's. To mistake the order by a factor
of two would put J out fourfold, so a sound that can be read in two ways is refused.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..errors import InputError
from ..series import Array

_MOST_STEPS = 24  # The loudest line is at most this multiple of the lines' common fundamental.
_MOST_TEETH = 100  # Beyond this order, neighbouring orders run together.
_SAME = 0.004  # The spectrogram cannot tell apart ratios that differ by less than this share.
_NEAR_SPEED = 0.03  # a nameplate's speed is that under load, and an idle motor runs a little faster
_SURE = 2.0  # a line of less clarity may be a chance peak in a loud rumble
_QUIET = 15.0  # dB under the loudest line: a quieter one may be another shaft's
_FAINT = 25.0  # dB under it: a fainter one counts for nothing
_PRECISION = 0.001  # a line's frequency is known to this share of itself
_PRECISION_HZ = 0.3  # plus this, which matters for a low line
_SERIES = 5  # lines, at least, that must lie on whole orders to settle the speed by themselves
_STANDS_OUT = 6.0  # dB over the lines next to it
_FAR_OUT = 10.0  # dB: a line that stands out so far needs no harmonic to confirm it


Weighted = Sequence[tuple[float, float]]  # frequencies in Hz, each with its weight


class Unclear(InputError):
    """Lines were found, but not their order."""


@dataclass(frozen=True)
class SoundLine:
    """A clear line of the sound."""

    frequency: float  # Hz, where the shaft is fastest
    level: float  # dB
    clarity: float  # the mean logarithm of its power over the noise


@dataclass(frozen=True)
class Identified:
    turns: float  # the shaft's top speed, in turns a second
    confirmed: bool  # by a running speed that the user gave


def identify(
    lines: Sequence[SoundLine], per_turn: int | None, running: float | None, pattern: Weighted = ()
) -> Identified:
    """Find the shaft's top speed from its lines, or refuse if they could be read in two ways.

    `per_turn` is how often the sound repeats in a turn, and `running` is in turns a second.
    `pattern` has the faint lines too, which together may form a long series of harmonics.
    """
    if running and (turns := _long_series(pattern, running, _NEAR_SPEED)):
        return Identified(turns, True)
    if not lines:
        lines = [SoundLine(frequency, 0.0, weight) for frequency, weight in pattern]
    found = _by_clear_lines(lines, per_turn, running)
    # A low line is broad, so the high ones of a series tell the speed better.
    return Identified(_long_series(pattern, found.turns, 0.015) or found.turns, found.confirmed)


def whole_orders(turns: float, lines: Sequence[SoundLine], pattern: Weighted) -> list[int]:
    """List the orders of the lines that are harmonics of the shaft, clearest first.

    Only these are timed, since the spectrogram gives a ratio to no better than 0.1 %.
    """
    ranked = [line.frequency for line in sorted(lines, key=lambda line: -line.clarity)]
    clear = [round(each / turns) for each in ranked if is_multiple(each / turns)]
    frequencies = np.array([frequency for frequency, _ in pattern])
    on_order = _on_order(frequencies, np.array([turns]))[0] > 0.3
    faint = [round(each / turns) for each in frequencies[on_order].tolist()]
    ranked_orders = [*faint, *clear] if len(faint) >= _SERIES else clear or faint
    return [order for order in dict.fromkeys(ranked_orders) if order]


def _on_order(frequencies: Array, turns: Array) -> Array:
    """Rate from 0 to 1 how near each frequency (column) is to a harmonic of each speed (row)."""
    orders = np.maximum(np.round(frequencies / turns[:, None]), 1)
    off = (frequencies - orders * turns[:, None]) / (_PRECISION * frequencies + _PRECISION_HZ)
    return np.exp(-(off**2) / 2)


def _long_series(pattern: Weighted, about: float, within: float) -> float | None:
    """Return the speed near `about` of which many lines are harmonics, if there is only one."""
    if len(pattern) < _SERIES:
        return None
    frequencies, weights = np.transpose(pattern)
    turns = about * (1 + np.arange(-within, within, _PRECISION / 5))
    near = _on_order(frequencies, turns)
    chance = math.sqrt(math.tau) * (_PRECISION * frequencies + _PRECISION_HZ) / about
    fit = (near - chance.clip(0, 1)) @ weights
    best = int(fit.argmax())
    rivals = fit[np.abs(turns / turns[best] - 1) > 5 * _PRECISION]
    enough = np.count_nonzero(near[best] > 0.5) >= _SERIES and fit[best] > 0.3 * weights.sum()
    return float(turns[best]) if enough and rivals.max() < 0.7 * fit[best] else None


def _by_clear_lines(
    lines: Sequence[SoundLine], per_turn: int | None, running: float | None
) -> Identified:
    """Find the top speed from the few clear lines, by the running speed or by their levels."""
    unit, levels = _family(lines, min(max(_MOST_STEPS, per_turn or 0), _MOST_TEETH))
    heard = None
    if per_turn and (step := _blade_pass(levels, per_turn)):
        heard = unit * step / per_turn
    if heard and running and abs(heard / running - 1) < _NEAR_SPEED:
        return Identified(heard, True)
    if running:
        # Above order 8 a line lies near some whole multiple of any speed.
        orders = [per_turn * n for n in (1, 2, 3)] if per_turn else range(1, 9)
        for order in orders:
            turns = min((line.frequency / order for line in lines), key=lambda f: abs(f - running))
            # A clear series yields only to a speed that makes it another harmonic.
            harmonic = not heard or is_multiple(max(heard / turns, turns / heard))
            if harmonic and abs(turns / running - 1) < _NEAR_SPEED:
                return Identified(_sharpened(lines, turns, order), heard is None)
    if heard:
        return Identified(heard, False)
    loudest = sorted(lines, key=lambda line: -line.level)[:5]
    listed = ", ".join(f"{f:.4g}" for f in sorted(line.frequency for line in loudest))
    remedy = "give the running speed with `at_speed`"
    if running:
        remedy = (
            f"none of them suits a running speed of {60 * running:.0f} rpm. Check that speed, and "
            "record some idling too"
        )
        if not per_turn:
            remedy += ", or give the blades or rows of hammers with `pulses_per_rev`"
    elif not per_turn:
        remedy = f"give the blades or rows of hammers with `pulses_per_rev`, or {remedy}"
    raise Unclear(
        f"it is not clear which harmonic of the shaft is heard: at its fastest the sound has "
        f"lines at {listed} Hz; {remedy}"
    )


def _sharpened(lines: Sequence[SoundLine], turns: float, order: int) -> float:
    """Take the speed from a higher harmonic than `order`, if one is plainly of the same shaft.

    A low line is so broad that its multiples would miss the high ones.
    """
    doubt = _SAME + 3 * _PRECISION_HZ / (order * turns)
    best = turns
    for line in sorted(lines, key=lambda line: line.frequency):
        higher = round(line.frequency / turns)
        if higher <= order or higher * doubt > 0.5:
            continue
        speed = line.frequency / higher
        others = [each.frequency / speed for each in lines if each.frequency > 1.5 * order * turns]
        # The higher a line is, the likelier it lies near some multiple by chance.
        plain = higher * doubt < 0.2 or sum(map(is_multiple, others)) > 1
        if plain and abs(speed / turns - 1) < doubt:
            best = speed
    return best


def _family(lines: Sequence[SoundLine], most: int) -> tuple[float, dict[int, float]]:
    """Return the lines' common fundamental, and the level of each of its multiples.

    The loudest line may be up to the `most`th multiple. If the lines form no series, there are no
    levels.
    """
    sure = min(_SURE, 0.8 * max(line.clarity for line in lines))
    loudest = max((line for line in lines if line.clarity > sure), key=lambda line: line.level)
    telling = [x for x in lines if x.level > loudest.level - _FAINT and x.clarity > sure]
    # A quiet line below the rest is first tried as the shaft's own, and then as another shaft's.
    for lowest_counts, steps in product((True, False), range(1, most + 1)):
        unit = loudest.frequency / steps
        members = [line for line in lines if is_multiple(line.frequency / unit)]
        levels = {round(line.frequency / unit): line.level for line in members}
        spoilt = any(
            line.level > loudest.level - _QUIET or (lowest_counts and line.frequency < unit)
            for line in telling
            if line not in members
        )
        # Without its fundamental a series is known only by neighbours, as 2 and 3 are.
        if not spoilt and (1 in levels or {2, 3} <= levels.keys() or {3, 4} <= levels.keys()):
            return unit, levels
    return loudest.frequency, {}


def is_multiple(ratio: float) -> bool:
    """Tell whether a ratio of two frequencies is a whole number, as closely as they are known."""
    # The lowest lines are the broadest.
    return ratio > 0.5 and abs(ratio - round(ratio)) < min(0.2, 0.015 + _SAME * ratio)


def _blade_pass(levels: dict[int, float], per_turn: int) -> int | None:
    """Return the multiple of the fundamental that comes `per_turn` times a turn, if it is clear.

    Either the fundamental is that line itself, or it is the shaft's own, from unbalance.
    """
    if not levels:
        return None

    def over(step: int, *others: int) -> float:
        """Return by how many dB this multiple is louder than the loudest of the `others`."""
        if step not in levels:
            return -math.inf
        return levels[step] - max(levels.get(other, -math.inf) for other in others)

    def heads_a_series(step: int) -> bool:
        """Whether it and its double stand out, as they do when something passes so often."""
        beside = (3,) if step == 2 else (step - 1, step + 1)
        double = over(2 * step, 2 * step - 1, 2 * step + 1)
        return min(over(step, *beside), double) >= _STANDS_OUT

    if per_turn == 1:
        return 1
    loudest = max(levels, key=levels.__getitem__)
    # First suppose that the fundamental is the shaft's own frequency.
    if per_turn in levels:
        rivals = [step for step in levels if step > 1 and step % per_turn]
        alone = per_turn > 2 and over(per_turn, per_turn - 1, per_turn + 1) >= _FAR_OUT
        square = loudest == 1 and all(step % 2 for step in levels)  # a lopsided wave's odd lines
        if (alone or heads_a_series(per_turn)) and not square:
            return per_turn if over(per_turn, 0, *rivals) > -3 else None
        if over(per_turn, per_turn - 1) > _STANDS_OUT / 2 or over(per_turn, 1) > 0:
            return None
    # Otherwise the fundamental is the blade-pass line, unless another multiple looks more like it.
    another = any(heads_a_series(step) for step in levels if step > 1)
    lone = loudest > 2 and over(loudest, loudest - 1, loudest + 1) >= _FAR_OUT
    return None if another or lone else 1
