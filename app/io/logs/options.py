"""The options that say how to read any log."""

from collections.abc import Sequence
from typing import TypeAlias

from ....inertia.errors import InputError
from ....inertia.quantities.units import FREQUENCY, whole
from ..options import Given, Label, Options, Quantity, Whole, option, text
from .source import AnyLog, LogSource

OneLog: TypeAlias = Given[LogSource | None, AnyLog | None]
Logs: TypeAlias = Given[tuple[LogSource, ...], AnyLog | Sequence[AnyLog] | None]

# The options that name the column to fit. Only one of them may be given.
SIGNALS = ("speed", "angle", "intervals", "timestamps", "pulses")


class LogOptions(Options, kw_only=True):
    """The time and the sheet of any log."""

    time: Label = option(text, "COL", "Time column, by name or number from 1.")
    time_unit: str | None = option(text, "UNIT", "s, ms, us or min.")
    rate: Quantity = option(FREQUENCY, "HZ", "Rows or frames a second, if there is no time.")
    sheet: Label = option(text, "NAME", "A sheet, a MATLAB variable, or a table in a ZIP.")


class ShaftLog(LogOptions, kw_only=True):
    """A log of a shaft's speed, its angle or its pulses."""

    speed: Label = option(text, "COL", "Speed column.")
    speed_unit: str | None = option(text, "UNIT", "rpm, rad/s or Hz.")
    speed_scale: str | None = option(text, "K", 'For a voltage, such as "500 rpm/V".')
    angle: Label = option(text, "COL", "Column of wrapped or running angle.")
    angle_unit: str | None = option(text, "UNIT", "deg, rad or rev.")
    intervals: Label = option(text, "COL", "Column of times between pulses.")
    timestamps: Label = option(text, "COL", "Column of the times of pulses.")
    pulses: Label = option(text, "COL", "Column or channel of sampled pulses, or of sound.")
    pulses_per_rev: Whole = option(whole, "N", "Pulses, counts or, for a sound, blades in a turn.")

    def __post_init__(self) -> None:
        super().__post_init__()
        self.above_zero("rate", "pulses_per_rev")
        self.at_most_one("each name the column to fit", *SIGNALS)
        for key in ("time", "rate"):
            self.at_most_one("each give the time", key, "intervals", "timestamps")

    def above_zero(self, *keys: str) -> None:
        for key in self.given(*keys):
            if not getattr(self, key) > 1e-15:
                raise InputError(f"`{key}` must be above zero")

    def at_most_one(self, clash: str, *keys: str) -> None:
        """Refuse two of `keys` together. `clash` says why, as in "each give the time"."""
        given = self.given(*keys)
        if len(given) > 1:
            raise InputError(f"`{given[0]}` and `{given[1]}` {clash}; give only one")
