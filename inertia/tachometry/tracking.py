"""Follow all of a shaft's lines together, through the idling and the coast-down.

A line is a tone in the spectrogram, which has a frame for each time and a row for each frequency. A
real machine may have dozens of harmonics, 1 to 2 % apart, and a track of one of them easily slides
onto the next. The whole pattern of lines fits in one position only, so it holds the track in place.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from ..errors import InputError
from ..series import Array, Indices, stretches
from .lines import (
    LEAST_FALL,
    LEAST_FRAMES,
    NO_LINE,
    LinePattern,
    Scores,
    Track,
    pattern_along,
    pieces,
    smooth_track,
)
from .pulses import Samples
from .ridge import best_ridge
from .spectrogram import STEP

_ROUNDS = 3  # The pattern is found from the track, and the track from the pattern, this often.
_SETTLED = 1.1  # The rounds end sooner if the number of lines grows by less than this factor.
# How many rows the track may lie above and below the piece that it grows from.
_ABOVE = 800
_BELOW = 1100
_BACKGROUND = 161  # The mean evidence of this many rows around a cell is its background.
_CHANCE = 1.6  # the evidence that a path through noise alone stays under
_LOST = 0.5  # the evidence under which the lines are not seen
_LEAP = 0.2 / STEP  # A real track does not move this many rows while its lines are lost.
_WANDER = 8  # The track of an idling or a stopped machine may stray by this many rows.
_RIVALS = 16  # rows: a neighbouring harmonic within 4 % is one that the track could slide onto
_AS_GOOD = 0.85  # A neighbour with this share of the track's own evidence is as likely.
SLIPPED = (
    "its sound has many lines close together, and the track may have slipped from one to the "
    "next. Record where the shaft's low tones are heard too, as with the phone on the machine's "
    "frame, or record a tachometer's pulses"
)


@dataclass(frozen=True, eq=False)
class Followed:
    """A track, the pattern of the lines along it, and the first and last frame of another run."""

    track: Track
    pattern: LinePattern
    other_run: tuple[int, int] | None


def follow_pattern(scores: Scores, lines: list[Track]) -> Followed:
    """Grow the clearest piece of these single lines into a track of all the shaft's lines."""
    candidates = [piece for line in lines for piece in pieces(line)]
    patterns = [pattern_along(scores.quiet, piece) for piece in candidates]
    best = int(np.argmax([_merit(*each) for each in zip(candidates, patterns, strict=True)]))
    track = candidates[best]
    pattern = patterns[best]
    for _ in range(_ROUNDS):
        if not len(pattern.places):
            raise InputError(NO_LINE)
        evidence = _evidence(scores.muted, pattern)
        frames, rows = _path_through(evidence, track)
        track = smooth_track(frames, rows)
        before = pattern
        pattern = pattern_along(scores.quiet, track)
        if len(before.places) <= len(pattern.places) <= _SETTLED * len(before.places):
            break
    sure = _without_slips(evidence, frames, rows)
    if (sure.start, sure.stop) != (0, len(frames)):
        track = smooth_track(frames[sure], rows[sure])
        pattern = pattern_along(scores.quiet, track)
    if not len(pattern.places):
        raise InputError(NO_LINE)
    return Followed(track, pattern, _another_run(evidence, frames, rows))


def _merit(track: Track, pattern: LinePattern) -> float:
    """Rate a piece by its pattern. A long piece is worth a little more, as it is seldom chance."""
    return pattern.strength * len(track.frames) ** 0.25


def _evidence(score: Samples, pattern: LinePattern) -> Samples:
    """Return how well the pattern fits each frame at each shift. Row `_BELOW` is no shift."""
    score = maximum_filter1d(score, 2, axis=1)
    score = score - np.median(score[:, ::7], axis=1, keepdims=True)
    beyond = max(int(pattern.places.max()) - score.shape[1], 0)
    padded = np.pad(score, ((0, 0), (_BELOW, _ABOVE + beyond)))
    evidence = np.zeros((len(score), _BELOW + _ABOVE), np.float32)
    for place, weight in zip(pattern.places, pattern.weights / pattern.strength, strict=True):
        evidence += np.float32(weight) * padded[:, place : place + _BELOW + _ABOVE]
    # Where lines are dense, the pattern meets some of them at any shift.
    return evidence - uniform_filter1d(evidence, _BACKGROUND, axis=1).clip(0)


def _path_through(evidence: Samples, track: Track) -> tuple[Indices, Indices]:
    """Return the frames and rows of the best path that passes through the middle of `track`."""
    middle = len(track.frames) - len(track.moving.frames) // 2 - 1
    anchor = int(track.frames[middle])
    near = np.abs(np.arange(evidence.shape[1]) - _BELOW - track.shifts[middle]) <= _WANDER
    forced = evidence - _CHANCE
    forced[anchor] += np.where(near, 1e3, -1e6).astype(np.float32)
    first, rows, _ = best_ridge(forced)
    anchor -= first
    # Where the lines fade, the path may leap to some steady tone, or go on along one.
    lost = stretches(evidence[first + np.arange(len(rows)), rows] < _LOST)
    leaps = [(a, b) for a, b in lost if np.ptp(rows[max(0, a - 1) : b + 1]) > _LEAP]
    start = max((b for _, b in leaps if b <= anchor), default=0)
    end = min((a for a, _ in leaps if a > anchor), default=len(rows))
    # It begins after any run-up, and ends where it first comes to its lowest.
    earlier = rows[start : anchor + 1][::-1]
    rising = np.flatnonzero(earlier < np.maximum.accumulate(earlier) - _WANDER)
    if len(rising):
        start = anchor + 1 - int(rising[0])
    later = rows[anchor:end]
    end = anchor + 1 + int(np.argmax(later <= later.min() + _WANDER // 2))
    if end - start < LEAST_FRAMES or rows[start:end].max() - rows[end - 1] < LEAST_FALL:
        raise InputError(NO_LINE)
    return first + np.arange(start, end), rows[start:end]


def _without_slips(evidence: Samples, frames: Indices, rows: Indices) -> slice:
    """Return the part of a path in which no neighbouring harmonic fits nearly as well."""
    aside = np.arange(-_RIVALS, _RIVALS + 1)
    around = evidence[frames[:, None], np.clip(rows[:, None] + aside, 0, evidence.shape[1] - 1)]
    doubtful = np.array([_has_rival(each) for each in uniform_filter1d(around, 21, axis=0)])
    parts = stretches(~doubtful)
    first, last = max(parts, key=lambda part: np.ptp(rows[slice(*part)]), default=(0, 0))
    if not doubtful.any():
        return slice(first, last)
    if last - first < LEAST_FRAMES or np.ptp(rows[first:last]) < np.ptp(rows) / 3:
        raise InputError(SLIPPED)
    return slice(first, last)


def _has_rival(evidence: Array) -> bool:
    """Tell whether a second peak, beyond a valley, is nearly as high as the one in the middle."""
    own = evidence[_RIVALS - 1 : _RIVALS + 2].max()
    for side in (evidence[_RIVALS:], evidence[_RIVALS::-1]):
        beyond_valley = np.minimum.accumulate(side) < 0.6 * side
        if (side[beyond_valley] > max(_AS_GOOD * own, _CHANCE)).any():
            return True
    return False


def _another_run(evidence: Samples, frames: Indices, rows: Indices) -> tuple[int, int] | None:
    """Find the same pattern falling from about the same speed, before or after the path."""
    own = float(evidence[frames, rows].mean())
    top = int(rows.max())
    band = slice(max(0, top - int(math.log(2) / STEP)), top + int(_LEAP))
    for start, end in ((0, frames[0]), (frames[-1] + 1, len(evidence))):
        if end - start < LEAST_FRAMES:
            continue
        first, path, _ = best_ridge(evidence[start:end, band] - max(_CHANCE, 0.6 * own))
        from_the_top = abs(band.start + path.max() - top) < _LEAP / 2
        if len(path) >= LEAST_FRAMES and from_the_top and path[0] - path[-1] > _LEAP:
            return int(start + first), int(start + first + len(path) - 1)
    return None
