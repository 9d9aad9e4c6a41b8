"""All that is asked of one drive: its run, its start, its motors, its stop and its modes."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ...errors import InputError
from ..description.model import Drive
from ..motion.modes import Mode, natural_modes
from ..motion.results import Motion
from ..motion.simulation import simulate
from .bound import Bound, amplitude_bound
from .duty import motor_checks
from .ratings import MotorCheck
from .start import Start, start_of
from .stop import Stop, stop_of
from .uncertainty import Spread, spread, uncertain_inputs

Figure = tuple[str, ...]  # its keys in the JSON, such as ("links", "belt", "peak_torque")
_RUNS = 4  # the spread may take this many times the effort allowed for one run
_MOST_MODES = 20
_PAST_REST = 1.1  # a drive that only stops is followed for this multiple of its stop
# The figures of a run that get a ±.
_SPREAD = {
    "links": ("peak_torque", "overload", "peak_stress"),
    "clutches": ("heat", "slip_time", "lock_time", "peak_torque"),
    "masses": ("final_speed", "time_to_speed", "time_to_rest", "speed_fluctuation", "brake_heat"),
}


@dataclass(frozen=True)
class Analysis:
    """The answers about one drive.

    Attributes:
        motion: The run. It is None if the drive has no duration and does not come to rest.
        start, stop: Each is None unless the drive is meant to do that.
        modes: With every clutch locked.
        unjudged: Why the start, the motors or the stop could not be judged.
    """

    drive: Drive
    motion: Motion | None
    start: Start | None
    motors: dict[str, MotorCheck]
    modes: tuple[Mode, ...]
    unjudged: str = ""
    stop: Stop | None = None

    @property
    def passed(self) -> bool:
        stalls = self.start is not None and self.start.stalled
        never_stops = self.stop is not None and self.stop.time is None
        motors_hold = all(check.passed for check in self.motors.values())
        return motors_hold and not stalls and not never_stops

    @cached_property
    def bound(self) -> Bound | None:
        return amplitude_bound(self.motion) if self.motion else None

    def figures(self) -> dict[Figure, float]:
        """Return the figures that a ± is carried to.

        The verdict is among the keys, so a run that has another verdict lacks that key.
        """
        return {key: value for key, value in self._figures() if value is not None}

    def _figures(self) -> Iterator[tuple[Figure, float | None]]:
        """Yield each figure with its key. The value is None if this drive has no such figure."""
        yield ("verdict", str(self.passed)), 0.0
        if self.motion:
            for group, keys in _SPREAD.items():
                for name, item in getattr(self.motion, group).items():
                    yield from (((group, name, key), getattr(item, key)) for key in keys)
        if self.start:
            yield ("start", "time"), self.start.time
        if self.stop:
            yield ("stop", "time"), self.stop.time
            yield ("stop", "turns"), self.stop.turns
        for name, check in self.motors.items():
            for key in ("inertia", "start_time", "start_heat"):
                yield ("motors", name, key), getattr(check, key)
            for key in ("rms_torque", "load"):
                yield ("motors", name, key), getattr(check.duty, key, None)
        for number, mode in enumerate(self.modes[:_MOST_MODES], 1):
            yield ("natural_frequencies", str(number)), mode.frequency


def analyse(drive: Drive) -> Analysis:
    """Run the drive if it has a duration, and judge its start, its motors and its stop."""
    motion = simulate(drive) if drive.duration else None
    modes = natural_modes(drive)
    try:
        start = start_of(drive, motion)
        motors = motor_checks(motion.drive if motion else drive, start)
        stop = stop_of(drive)
    except InputError as error:  # It came from a simplified drive, so the run itself still stands.
        if motion is None:
            raise
        return Analysis(drive, motion, None, {}, modes, str(error))
    if motion is None and stop and stop.time:
        # The stop is known even if the links ring for too long to be followed through it.
        with suppress(InputError):
            motion = simulate(replace(drive, duration=_PAST_REST * (stop.begins + stop.time)))
    return Analysis(drive, motion, start, motors, modes, stop=stop)


def spread_of(analysis: Analysis) -> Spread[Figure] | None:
    """Carry the ± of the inputs to the figures. The result is None if no input has a ±."""
    drive = analysis.drive
    count = len(uncertain_inputs(drive))
    if not count:
        return None
    if analysis.motion and 2 * count * analysis.motion.effort > _RUNS * drive.effort:
        raise InputError(f"{2 * count} more runs would take too long; allow more `effort`")
    return spread(drive, lambda moved: analyse(moved).figures(), analysis.figures())
