"""Read the time of a log's rows: find its column and its unit, and put the rows in order.

If the clock restarts, the log is split into several runs.
"""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....inertia.errors import InputError, Key, error_context
from ....inertia.quantities.units import TIME
from ....inertia.series import Array
from .table import Log

if TYPE_CHECKING:
    from ....inertia.tachometry.sound import Heard

FEWEST = 5  # rows in a run
_MOST_RESTARTS = 100
# The heading of a column of a video's frame numbers, in English, German or Ukrainian.
_FRAME = re.compile(
    r"(?i)(frames?|bild|einzelbild|кадр)[\s_.-]*(n[or]?|num|number|nummer|id|idx|index|#|№)?\.?"
)


@dataclass(frozen=True)
class LogReading:
    """How a log was read, for the user to check."""

    file: str
    used: tuple[tuple[str, str], ...]  # each quantity, with its column and unit
    dropped: tuple[str, ...]
    warnings: tuple[str, ...]
    heard: tuple["Heard", ...] = ()  # of a sound: its start, its stop, or both

    def to_json(self) -> dict[str, object]:
        return {"file": self.file, "used": dict(self.used), "dropped": list(self.dropped)}


class Reader:
    """Takes timed signals from a log, and notes how it read them and what was in doubt."""

    def __init__(self, log: Log, time_unit: str | None) -> None:
        self.log = log
        self._time_unit = time_unit
        self.used: dict[str, str] = {"Sheet": log.sheet} if log.sheet else {}
        self.warnings: list[str] = []
        self.heard: tuple[Heard, ...] = ()

    def reading(self, file: str) -> LogReading:
        warnings = tuple(f"In {file}, {warning}." for warning in self.warnings)
        return LogReading(
            file, tuple(self.used.items()), tuple(self.log.notes), warnings, self.heard
        )

    def column(self, key: str, wanted: str | int) -> int:
        """Find the column that the option `key` names. An error names that option."""
        with error_context(key=key):
            return self.log.column(wanted)

    def clock(self, wanted: str | int | None, rate: float | None) -> int | None:
        """Return the column of time or of frame numbers, or None for rows at a steady rate.

        That rate is `rate`, or one that the file itself states.
        """
        if wanted is not None:
            return self.column("time", wanted)
        if rate:
            frames = self._frame_columns()
            return frames[0] if len(frames) == 1 else None
        if self.log.rate and not self.log.with_role("time"):
            return None
        return self._time_column()

    def _frame_columns(self) -> list[int]:
        log = self.log
        return [index for index in log.numeric if _FRAME.fullmatch(log.headings[index].label)]

    def _time_column(self) -> int:
        """Find the only column that can be the time."""
        log = self.log
        found = log.with_role("time")
        if len(found) > 1:  # a clock beside the time elapsed
            found = [index for index in found if not log.clock_fields(index)] or found
        if not found and len(log.numeric) == 2 and not log.headings[log.numeric[0]].label:
            steps = np.diff(log.peek(log.numeric[0]))
            found = log.numeric[:1] if len(steps) and np.mean(steps > 0) > 0.95 else []
        if len(found) != 1:
            raise InputError(
                "name the column of time with `time`, or give the rows a second with `rate`; "
                f"the log has {log.listed(found or None)}"
            )
        return found[0]

    def runs(self, time: int | None, rate: float | None, signal: int) -> list[tuple[Array, Array]]:
        """Return rising times in s with the signal, as a new pair wherever the clock restarts."""
        if time == signal:
            raise InputError(f"{self.log.name(signal)} cannot be both the time and the signal")
        if time is None:
            stated = "" if rate else f", {self.log.rate_source}"
            rate = rate or self.log.rate
            assert rate is not None
            (values,) = self.log.read([signal])
            rows = self.log.rows
            self.used["Time"] = f"{rate:g} rows a second{stated}"
            return self._long_enough([(rows / rate, values)])
        stamps, values = self.log.read([time, signal])
        if rate:
            return self.in_order(self._frame_times(time, stamps, rate), values)
        return self.in_order(self.seconds("Time", time, stamps), values)

    def _frame_times(self, index: int, numbers: Array, rate: float) -> Array:
        """Turn frame numbers into seconds. A video tracker leaves gaps where it lost its marker."""
        name = self.log.name(index)
        in_time_units = self._time_unit or self.log.headings[index].unit
        if in_time_units or self.log.clock_fields(index) or (numbers != np.round(numbers)).any():
            raise InputError(
                f"`time` and `rate` each give the time; give both only for frame numbers, which "
                f"{name} does not hold"
            )
        if len(numbers) < FEWEST:
            raise InputError(f"has only {len(numbers)} rows of numbers; {FEWEST} are the fewest")
        self.used["Time"] = f"{name}, in frames at {rate:g} a second"
        return past_overflow(numbers) / rate

    def seconds(self, what: str, index: int, values: Array, *, intervals: bool = False) -> Array:
        """Convert a column of times or `intervals` to seconds, and note it as `what`."""
        if len(values) < FEWEST:
            raise InputError(f"has only {len(values)} rows of numbers; {FEWEST} are the fewest")
        name = self.log.name(index)
        head = self.log.headings[index]
        if fields := self.log.clock_fields(index):
            self.used[what] = f"{name}, clock time, counted from the first row"
            return _past_midnight(values, 86_400 if fields == 3 else 3600)
        if not intervals:
            values = past_overflow(values)
        if _FRAME.fullmatch(head.label) and not self._time_unit:
            raise InputError(f"{name} counts frames; give the frames a second with `rate`")
        unit = self._time_unit or head.unit
        if not unit:
            self._check_seconds(index, values, intervals)
        elif head.unit and head.role in ("time", "interval"):
            with error_context(key="time_unit"):
                if TIME.factor(unit) != TIME.factor(head.unit):
                    self.warnings.append(f"{name} was read in {unit}, as `time_unit` says")
        self.used[what] = f"{name}, in {unit or 's (it states no unit)'}"
        with error_context(Key("time_unit") if self._time_unit else name):
            return values * TIME.factor(unit or "s")

    def in_order(self, time: Array, values: Array) -> list[tuple[Array, Array]]:
        """Put rows in order of time, drop stray times, and split them where the clock restarts."""
        steps = np.diff(time)
        if (steps > 0).all():
            return self._long_enough([_without_lone_start(time, values)])
        if np.count_nonzero(steps < 0) > 0.9 * np.count_nonzero(steps):  # newest row first
            time, values = time[::-1], values[::-1]
        before, here, after = time[:-2], time[1:-1], time[2:]
        stray = np.pad((before <= after) & ((here < before) | (here > after)), 1)
        self._note_dropped_rows(int(stray.sum()), "with a time out of order")
        time, values = time[~stray], values[~stray]

        steps = np.diff(time)
        usual = float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0
        restarts = 1 + np.flatnonzero(steps < -3 * usual)
        if not usual or len(restarts) > _MOST_RESTARTS:
            raise InputError("its time does not run forwards; name the right column with `time`")
        parts = zip(np.split(time, restarts), np.split(values, restarts), strict=True)
        return self._long_enough([self._without_repeats(*part) for part in parts])

    def _without_repeats(self, time: Array, values: Array) -> tuple[Array, Array]:
        """Drop rows that repeat a time, or spread them out if the clock is just coarse."""
        order = np.argsort(time, kind="stable")
        time, values = time[order], values[order]
        new = np.diff(time, prepend=-np.inf) > 0
        ticks = np.flatnonzero(new)
        changed = np.count_nonzero(np.diff(values)[~new[1:]])
        if 3 < len(ticks) < 0.9 * len(time) and changed > 0.05 * (len(time) - len(ticks)):
            # The clock ticks more slowly than rows come. The first tick was joined part way.
            self.used["Rows"] = "spread evenly between the ticks of the clock"
            rows = np.arange(len(time))
            pace = np.ptp(time[ticks[1:]]) / np.ptp(ticks[1:])
            beyond = rows - np.clip(rows, ticks[1], ticks[-1])
            return np.interp(rows, ticks[1:], time[ticks[1:]]) + beyond * pace, values
        self._note_dropped_rows(len(time) - len(ticks), "that repeat a time")
        return _without_lone_start(time[new], values[new])

    def _long_enough(self, runs: list[tuple[Array, Array]]) -> list[tuple[Array, Array]]:
        """Keep the runs that have enough rows, and note how many rows the others held."""
        kept = [run for run in runs if len(run[0]) >= FEWEST]
        if not kept:
            raise InputError(f"has no {FEWEST} rows of numbers in order of time")
        self._note_dropped_rows(
            sum(len(run[0]) for run in runs if len(run[0]) < FEWEST), "apart from any run"
        )
        return kept

    def _check_seconds(self, index: int, values: Array, intervals: bool) -> None:
        """Refuse or warn of a time with no unit that looks like a count of something else."""
        steps = values if intervals else np.diff(values)
        step = float(np.median(np.abs(steps)))
        span = float(np.abs(steps).sum())
        name = self.log.name(index)
        head = self.log.headings[index]
        days = 30_000 < values[0] < 70_000 and span < 5  # a spreadsheet's dates
        if head.unclear or days or (step > 0.9 and span > 1000) or (not step and span > 1000):
            raise InputError(f"give the unit of {name} with `time_unit`, such as s, ms or us")
        if step > 0.9 or (intervals and span > 1000):
            self.warnings.append(f"{name} was taken for seconds; if it is not, give `time_unit`")

    def _note_dropped_rows(self, count: int, what: str) -> None:
        if count:
            rows = "row" if count == 1 else "rows"
            self.log.notes.append(f"{count} {rows} {what}")


def past_overflow(counts: Array) -> Array:
    """Carry a 16- or 32-bit counter on where it overflows."""
    span = float(np.ptp(counts))
    for size in (2.0**16, 2.0**32):
        if 0.9 * size < span < size and (counts == np.round(counts)).all():
            overflows = np.abs(np.diff(counts)).max() > 0.9 * size
            return np.unwrap(counts, period=size) if overflows else counts
    return counts


def _past_midnight(seconds: Array, cycle: float) -> Array:
    """Count clock times from the earliest row, carrying on past the end of a day or an hour."""
    seconds = seconds + cycle * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -0.9 * cycle)
    newest_first = seconds[1] < seconds[0]
    return seconds - (min(seconds[0], seconds[-1]) if newest_first else seconds[0])


def _without_lone_start(time: Array, values: Array) -> tuple[Array, Array]:
    """Drop a first row that lost its leading digits, and so is long before the rest."""
    lone = len(time) > 20 and time[1] - time[0] > 100 * np.median(np.diff(time[:20]))
    if lone:
        return time[1:], values[1:]
    return time, values
