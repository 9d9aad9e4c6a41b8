"""A shaft's speed from the lines in its sound.

One falling line is found first (`lines`). It shows the pattern of the shaft's other lines, which
are then followed together (`tracking`), given their orders (`orders`), and timed finely on the
waveform (`following`). A run-up is followed in the same way, with the sound played backwards.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import butter, resample_poly, sosfilt

from ..errors import InputError
from ..series import Array
from .following import follow_lines, plan_timing
from .hum import without_hum
from .lines import (
    LEAST_FALL,
    NO_LINE,
    NO_RISING_LINE,
    Scores,
    ends_of_steady_lines,
    falling_lines,
    measured_lines,
)
from .orders import Unclear, identify, whole_orders
from .pulses import Samples
from .spectrogram import STEP, Spectrogram, spectrogram
from .tracking import SLIPPED, Followed, follow_pattern

_SHORTEST = 2.0  # s
_SLOWEST_RATE = 200  # samples a second
_RATE = 10_000  # samples a second that are kept at the least; lines above 4 kHz are not used
_RINGING = 8  # harmonics as high as this are those of knocks, which make a casing ring
_RUMBLE = 500.0  # Hz
_BRIEF = 0.2  # A fall that lasts under this share of the recording is looked at more closely.
_SHORT_STOPS = (4.0, 12.0)  # s; stops of these lengths are sought where steady lines end
_CLEAR_FALL = 0.8  # A track that stays above this share of its top speed may be a passing noise.
_LEAST_POINTS = 12
_WINDOWS = 40  # The time in which the speed changes is cut into about this many windows.

Span = tuple[float, float]  # from and to, in s


@dataclass(frozen=True)
class Expected:
    """What the user has said of the machine and of the recording."""

    per_turn: int | None = None  # how often the sound repeats in a turn
    running_speed: float | None = None  # rad/s
    during: Span = (-math.inf, math.inf)  # when the speed changes


@dataclass(frozen=True, eq=False)
class Heard:
    """The speed in one start or one stop, with the idling next to it."""

    time: Array
    speed: Array  # rad/s
    orders: tuple[int, ...]  # of the lines that were followed, in cycles a turn; clearest first
    confirmed: bool  # whether a running speed that the user gave confirms the orders
    hum: tuple[float, ...]  # the steady tones that were taken out, in Hz
    picture: Spectrogram
    passed_over: Span | None  # when the same lines move again, as in a second run
    in_loudness: bool = False  # the lines are those of the sound's envelope

    def backwards(self, end: float) -> "Heard":
        """Return the same with its times counted back from `end`, and in order of time again."""
        other = self.passed_over and (end - self.passed_over[1], end - self.passed_over[0])
        return replace(
            self,
            time=end - self.time[::-1],
            speed=self.speed[::-1],
            picture=self.picture.backwards(end),
            passed_over=other,
        )


@dataclass(frozen=True, eq=False)
class Sound:
    """One channel of a recording, or a part of it, at no higher a rate than its lines need."""

    samples: Samples
    rate: float
    opening: float = 0.0  # the time of the first sample in the recording
    hum: tuple[float, ...] = ()  # the steady tones that were taken out, in Hz

    @classmethod
    def of(cls, samples: Samples, rate: float) -> "Sound":
        if len(samples) < _SHORTEST * rate or rate < _SLOWEST_RATE:
            raise InputError(
                f"a sound needs {_SHORTEST:g} s at {_SLOWEST_RATE} samples a second, or more"
            )
        down = max(1, int(rate // _RATE))
        sound = resample_poly(samples - samples.mean(), 1, down)
        loudest = np.abs(sound).max()
        if not loudest > 0:
            raise InputError("is silent")
        return cls((sound / loudest).astype(np.float32), rate / down)

    @property
    def duration(self) -> float:
        return len(self.samples) / self.rate

    def between(self, start: float, end: float) -> "Sound":
        first, last = (max(0, int(self.rate * (time - self.opening))) for time in (start, end))
        opening = self.opening + first / self.rate
        return replace(self, samples=self.samples[first:last], opening=opening)

    def picture(self) -> Spectrogram:
        picture = spectrogram(self.samples, self.rate)
        return replace(picture, time=self.opening + picture.time)

    def without_hum(self) -> "Sound":
        samples, hum = without_hum(self.samples, self.rate)
        return replace(self, samples=samples, hum=tuple(hum))

    def loudness(self) -> "Sound":
        """Return the envelope of what lies above the hum and the rumble."""
        cutoff = min(_RUMBLE, self.rate / 8)
        upper = sosfilt(butter(4, cutoff, "highpass", fs=self.rate, output="sos"), self.samples)
        return replace(self, samples=(np.abs(upper) - np.abs(upper).mean()).astype(np.float32))


def hear_stop(sound: Sound, expected: Expected) -> Heard:
    """Follow the shaft's speed through a coast-down and the idling before it."""
    start, stop = max(expected.during[0], 0.0), min(expected.during[1], sound.duration)
    if not stop - start >= _SHORTEST / 2:
        raise InputError(
            "too little of it lies between `start` and `stop`; the recording runs from 0 to "
            f"{sound.duration:.4g} s"
        )
    # The idling before `start` is kept, since the running speed tells the lines' orders there.
    sound = sound.between(start - (stop - start), stop + (stop - start) / 10)
    # Knocks and gusts have no tone of their own, but their loudness beats with the shaft.
    try:
        heard = _by_tones(sound, expected)
    except InputError as error:
        # Tones beat with each other too. So if there are tones, the loudness is trusted only if a
        # given running speed confirms it.
        has_tones = isinstance(error, Unclear) or error.cause == SLIPPED
        if has_tones and not expected.running_speed:
            raise
        beats = _by_loudness(sound, expected)
        if beats and (beats.confirmed or not (has_tones or expected.running_speed)):
            return beats
        raise
    # Very high orders come from knocks, which the loudness follows better than the tones do.
    if expected.per_turn and np.median(heard.orders) > _RINGING * expected.per_turn:
        beats = _by_loudness(sound, replace(expected, running_speed=float(heard.speed.max())))
        if beats and beats.confirmed and np.ptp(beats.speed) > np.ptp(heard.speed) / 2:
            return replace(beats, confirmed=heard.confirmed)
    return heard


def hear_start(sound: Sound, expected: Expected) -> Heard:
    """Follow the shaft's speed through a run-up and the idling after it."""
    first, last = expected.during
    backwards = replace(expected, during=(sound.duration - last, sound.duration - first))
    try:
        heard = hear_stop(Sound(sound.samples[::-1].copy(), sound.rate), backwards)
    except InputError as error:
        if error.cause == NO_LINE:
            raise InputError(NO_RISING_LINE) from None
        raise
    return heard.backwards(sound.duration - 1 / sound.rate)


def _by_tones(sound: Sound, expected: Expected) -> Heard:
    """Follow the tones in the first part of the sound that gives a clear result.

    If none does, the result is the first that was doubtful, or else the most telling refusal.
    """
    doubtful: list[Heard] = []
    refusals: list[InputError] = []
    for part in _parts(sound, expected.during):
        try:
            heard = _follow_closely(part, expected)
        except InputError as error:
            refusals.append(error)
            continue
        falls_far = heard.speed.min() < _CLEAR_FALL * heard.speed.max()
        if falls_far and (heard.confirmed or not expected.running_speed):
            return heard
        doubtful.append(heard)
    if doubtful:
        return doubtful[0]
    raise next((error for error in refusals if error.cause != NO_LINE), refusals[0])


def _parts(sound: Sound, during: Span) -> Iterator[Sound]:
    """Yield the sound without its hum, and then parts of it around where steady lines end.

    In a long recording, a short coast-down is too steep to be seen as a line.
    """
    whole = sound.without_hum()
    yield whole
    lengths = [length for length in _SHORT_STOPS if 3 * length < sound.duration]
    if lengths:
        for time in ends_of_steady_lines(sound.picture(), during):
            for length in lengths:
                yield whole.between(time - 0.6 * length, time + length)


def _by_loudness(sound: Sound, expected: Expected) -> Heard | None:
    with suppress(InputError):
        heard = _follow_closely(sound.loudness().without_hum(), expected)
        return replace(heard, in_loudness=True)
    return None


def _follow_closely(sound: Sound, expected: Expected) -> Heard:
    """Follow the falling lines, and look again if they fall for only a small part of the sound."""
    look = _TrackedSound.at(sound, expected.during)
    begin, end = look.falling
    if end - begin < _BRIEF * sound.duration:
        # The spectrogram's windows suit a line that moves for much of the recording.
        length = max(end - begin, _SHORTEST / 2)
        with suppress(InputError):
            near = _TrackedSound.at(
                sound.between(begin - length, end + 1.5 * length), expected.during
            )
            return replace(near.heard(expected), passed_over=look.other_run)
    return look.heard(expected)


@dataclass(frozen=True, eq=False)
class _TrackedSound:
    """A sound's spectrogram, with the track of the shaft's lines in it."""

    sound: Sound
    picture: Spectrogram
    scores: Scores
    followed: Followed

    @classmethod
    def at(cls, sound: Sound, during: Span) -> "_TrackedSound":
        if sound.duration < _SHORTEST / 2:
            raise InputError(NO_LINE)
        picture = sound.picture()
        scores = Scores.of(picture, sound.hum)
        allowed = slice(*np.searchsorted(picture.time, during).tolist())
        followed = follow_pattern(scores, falling_lines(picture, scores.quiet, allowed))
        return cls(sound, picture, scores, followed)

    @property
    def falling(self) -> Span:
        frames = self.followed.track.moving.frames
        return float(self.picture.time[frames[0]]), float(self.picture.time[frames[-1]])

    @property
    def other_run(self) -> Span | None:
        if self.followed.other_run is None:
            return None
        first, last = self.followed.other_run
        return float(self.picture.time[first]), float(self.picture.time[last])

    def heard(self, expected: Expected) -> Heard:
        """Give the lines their orders, and time them on the waveform."""
        sound = self.sound
        picture = self.picture
        track = self.followed.track
        running = abs(expected.running_speed) / math.tau if expected.running_speed else None
        pattern = self.followed.pattern.frequencies(picture)
        lines = measured_lines(picture, self.scores.plain, track)
        found = identify(lines, expected.per_turn, running, pattern)
        orders = whole_orders(found.turns, lines, pattern)
        if not orders:
            raise InputError(NO_LINE)
        begin, end = self.falling
        timing = plan_timing(orders, found.turns, (end - begin) / _WINDOWS)
        frame_times = picture.time[track.frames] - sound.opening
        rough = found.turns * np.exp(STEP * track.shifts)
        time, turns = follow_lines(sound.samples, sound.rate, frame_times, rough, timing)
        if len(time) < _LEAST_POINTS or math.log(turns.max() / turns.min()) < LEAST_FALL * STEP:
            raise InputError(NO_LINE)
        return Heard(
            time=sound.opening + time,
            speed=math.tau * turns,
            orders=timing.orders,
            confirmed=found.confirmed,
            hum=sound.hum,
            picture=picture,
            passed_over=self.other_run,
        )
