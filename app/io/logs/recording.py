"""A shaft's speed from a recording: of a tachometer's pulses, or of the machine's own sound.

A "line" is a tone in the sound's spectrogram, at a whole multiple of the shaft's speed.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from ....inertia.errors import InputError
from ....inertia.quantities.formatting import RPM
from ....inertia.rundown.trace import Trace
from ....inertia.tachometry.pulses import Pulses, Samples, pulses_in_recording
from .options import ShaftLog
from .pulses import from_edges
from .reader import LogReading, Reader

if TYPE_CHECKING:
    from ....inertia.tachometry.sound import Heard, Sound

_AT_SPEED = 0.97  # Above this share of its top speed, the machine counts as running.
_LEAST_CHANGE = 1.07  # Pulses whose rate changes by less than this factor are the mains' buzz.


@dataclass(frozen=True)
class Listening:
    """What to listen for, if a log turns out to be a sound."""

    running_speed: float | None = None  # it settles which harmonic a line is
    start: float | None = None
    stop: float | None = None
    run_up: bool = False  # whether the start is wanted, and not only the coast-down


def from_recording(request: ShaftLog, reader: Reader, listening: Listening) -> list[Trace]:
    """Take the speed from pulses, if a channel has them, or else from the loudest sound."""
    log = reader.log
    assert log.recording is not None and log.rate is not None
    wanted = log.numeric if request.pulses is None else [reader.column("pulses", request.pulses)]
    greatest = -1.0
    for index in wanted:
        source = f"{log.headings[index].label}, at {log.rate:g} Hz"
        with np.errstate(all="ignore"):
            samples = np.nan_to_num(log.recording[index].astype(np.float32), posinf=0, neginf=0)
        largest = float(np.abs(samples).max()) or 1.0
        samples /= largest
        pulses = pulses_in_recording(samples, log.rate)
        if pulses and _rate_changes(pulses):
            return from_edges(request, reader, source, [(pulses, pulses.places / log.rate)])
        loudness = largest * float(samples.std())
        if loudness > greatest:
            greatest = loudness
            reader.used["Sound"] = source
            loudest = samples
    return _from_sound(request, reader, loudest, log.rate, listening)


@contextmanager
def showing_spectrogram(reading: LogReading) -> Iterator[None]:
    """Attach the sound's spectrogram to any InputError raised inside, for the command to plot."""
    try:
        yield
    except InputError as error:
        if reading.heard:
            error.evidence = reading.heard[0].picture
        raise


def _rate_changes(pulses: Pulses) -> bool:
    """Tell whether the pulses speed up or slow down, judged over four pulses at a time."""
    short, long = np.quantile(pulses.places[4:] - pulses.places[:-4], [0.02, 0.98])
    return bool(long > _LEAST_CHANGE * short)


def _from_sound(
    request: ShaftLog, reader: Reader, samples: Samples, rate: float, listening: Listening
) -> list[Trace]:
    from ....inertia.tachometry.sound import Sound  # loads scipy.signal

    sound = Sound.of(samples, rate)
    try:
        reader.heard = _hear(sound, request.pulses_per_rev, listening)
    except InputError as error:
        error.evidence = sound.picture()
        raise
    _note_what_was_heard(reader, reader.heard, listening)
    return [_joined(reader.heard)]


def _hear(sound: "Sound", per_turn: int | None, listening: Listening) -> tuple["Heard", ...]:
    """Follow the stop; or for a run-up the start, and then the stop too if there is one."""
    from ....inertia.tachometry.sound import Expected, hear_start, hear_stop

    first = -inf if listening.start is None else listening.start
    last = inf if listening.stop is None else listening.stop
    expected = Expected(per_turn, listening.running_speed, (first, last))
    if not listening.run_up:
        return (hear_stop(sound, expected),)
    rise = hear_start(sound, expected)
    at_speed = float(rise.time[np.argmax(rise.speed > _AT_SPEED * rise.speed.max())])
    after = replace(expected, running_speed=float(rise.speed.max()), during=(at_speed, inf))
    with suppress(InputError):
        fall = hear_stop(sound, after)
        if fall.confirmed:
            return rise, fall
    return (rise,)


def _joined(heard: Sequence["Heard"]) -> Trace:
    """Make one trace of a start and the stop after it.

    Both may hold the steady running between them, so they are cut and joined within it.
    """
    first = Trace(heard[0].time, heard[0].speed)
    last = Trace(heard[-1].time, heard[-1].speed)
    if len(heard) == 1:
        return first
    reached = first.time[first.values > _AT_SPEED * first.values.max()][0]
    left = last.time[last.values > _AT_SPEED * last.values.max()][-1]
    middle = min(first.time[-1], (reached + left) / 2)
    first = first[first.time <= middle]
    last = last[last.time > middle]
    return Trace(np.append(first.time, last.time), np.append(first.values, last.values))


def _note_what_was_heard(reader: Reader, every: Sequence["Heard"], listening: Listening) -> None:
    """Tell the reader which lines were followed, and what is in doubt about them."""
    heard = every[0]
    if heard.in_loudness:
        reader.used["Sound"] += ", by its loudness"
    reader.used["Lines followed"] = "; ".join(
        f"{', '.join(map(str, sorted(each.orders)))} a turn, "
        f"from {each.time[0]:.1f} to {each.time[-1]:.1f} s"
        for each in every
    )
    if heard.hum:
        tones = ", ".join(f"{tone:.0f}" for tone in heard.hum)
        reader.log.notes.append(f"steady tones at {tones} Hz")
    if heard.passed_over and listening.start is None and listening.stop is None:
        start, end = heard.passed_over
        reader.warnings.append(
            f"another run from {start:.0f} to {end:.0f} s was passed over. To use it, give `start` "
            "and `stop`"
        )
    if not heard.confirmed:
        found = f"the sound was read as {float(heard.speed.max()) * RPM:.0f} rpm at its fastest"
        doubt = "from `pulses_per_rev` alone"
        remedy = "give the running speed as `at_speed` to confirm it"
        if listening.running_speed:
            doubt = "but its lines, `pulses_per_rev` and the running speed do not all agree"
            remedy = "check both against the spectrogram"
        reader.warnings.append(
            f"{found}, {doubt}. A wrong harmonic would put J far out, so {remedy}"
        )
