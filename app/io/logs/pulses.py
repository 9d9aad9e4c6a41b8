"""A shaft's speed from the times of pulses, or from a sampled voltage that has pulses."""

import re

import numpy as np

from ....inertia.errors import InputError
from ....inertia.rundown.trace import Trace, from_pulses
from ....inertia.series import Array
from ....inertia.tachometry.pulses import Pulses, find_pulses
from .options import ShaftLog
from .reader import Reader

_MOST_FLAWED = 0.2  # A warning is given if a greater share of the pulses is missed or false.


def from_times(request: ShaftLog, reader: Reader, key: str, index: int) -> list[Trace]:
    """Take the speed from a column of "intervals" or of "timestamps", as `key` says."""
    per_turn = _required_pulses_per_rev(request, f"`{key}`")
    (values,) = reader.log.read([index])
    what = f"Pulse {key}"
    seconds = reader.seconds(what, index, values, intervals=key == "intervals")
    reader.used[what] += f", {per_turn} a turn"
    if key == "timestamps":
        runs = [stamps for stamps, _ in reader.in_order(seconds, seconds)]
    elif np.median(seconds) <= 0:
        raise InputError(f"the intervals in {reader.log.name(index)} are not above zero")
    else:
        # An unreadable row still took time, so its interval is taken from those of its neighbours.
        rows = reader.log.rows - reader.log.rows[0]
        good = seconds > 0
        filled = np.interp(np.arange(rows[-1] + 1), rows[good], seconds[good])
        filled[rows[seconds == 0]] = 0
        runs = [np.concatenate([[0.0], np.cumsum(filled)])]
    return _traces(reader, runs, per_turn)


def is_pulse_train(reader: Reader, index: int, per_turn: int) -> bool:
    """Tell whether a column holds pulses. An encoder's count, which is a sawtooth, does not."""
    head = reader.log.headings[index]
    if head.unit in ("V", "mV") or re.search(r"(?i)volt|spannung|напр", head.label):
        return True
    (values,) = reader.log.read([index], quietly=True)
    if len(values) < 100:
        return False
    if per_turn > 8 and 0.9 * per_turn < np.ptp(values) <= per_turn:
        return False  # It spans one turn's pulses, so it is a count that restarts with each turn.
    # Pulses fall about as often as they rise, whereas a count nearly always moves one way.
    steps = np.sign(np.diff(values))
    return bool(abs(steps.sum()) < 0.5 * np.abs(steps).sum()) and find_pulses(values).regular


def from_voltage(
    request: ShaftLog, reader: Reader, index: int, runs: list[tuple[Array, Array]]
) -> list[Trace]:
    """Take the speed from the pulses in each run of times and voltages."""
    name = reader.log.name(index)
    _required_pulses_per_rev(request, "`pulses`")
    found = []
    for time, voltage in runs:
        pulses = find_pulses(voltage)
        if pulses.regular:
            found.append((pulses, np.interp(pulses.places, np.arange(len(time)), time)))
    if not found:
        raise InputError(
            f"{name} shows no regular pulses. A pulse and its gap each need two rows; for a "
            "voltage that goes with the speed, give `speed_scale` in place of `pulses_per_rev`"
        )
    if len(found) < len(runs):
        reader.log.notes.append(f"{len(runs) - len(found)} runs without regular pulses")
    return from_edges(request, reader, name, found)


def from_edges(
    request: ShaftLog, reader: Reader, source: str, found: list[tuple[Pulses, Array]]
) -> list[Trace]:
    """Take the speed from each run's pulses and the times of their rising edges."""
    per_turn = _required_pulses_per_rev(request, "a recording of pulses")
    count = sum(len(stamps) for _, stamps in found)
    reader.used.pop("Sound", None)
    reader.used["Pulses"] = f"{source}: {count} rising edges, {per_turn} a turn"
    if any(pulses.narrow for pulses, _ in found):
        reader.warnings.append(
            "pulses are only one sample wide, so some may be lost. Check the starting speed, and "
            "sample faster or widen the mark"
        )
    return _traces(reader, [stamps for _, stamps in found], per_turn)


def _required_pulses_per_rev(request: ShaftLog, what: str) -> int:
    if not request.pulses_per_rev:
        raise InputError(f"{what} needs `pulses_per_rev`")
    return request.pulses_per_rev


def _traces(reader: Reader, runs: list[Array], per_turn: int) -> list[Trace]:
    """Turn each run's pulse times into speeds, and note the pulses that were missed or false."""
    found = [from_pulses(stamps, per_turn) for stamps in runs]
    missed = sum(count for _, count, _ in found)
    false = sum(count for _, _, count in found)
    if missed or false:
        reader.log.notes.append(f"{false} false pulses; {missed} missed ones were counted in")
    if missed + false > _MOST_FLAWED * sum(map(len, runs)):
        reader.warnings.append("many pulses are missed or false. Check the starting speed")
    return [trace for trace, _, _ in found]
