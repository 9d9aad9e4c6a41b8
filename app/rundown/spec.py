"""What a rundown is given: the keys of a study's [rundown] table, and the command's options."""

from dataclasses import dataclass
from typing import Literal

from ...inertia.errors import InputError
from ...inertia.rundown.law import Loss
from ...inertia.units import Inertia, Power, Speed, Time, Torque
from ..logs.keys import Column, Count, Rate, SpeedKey

Basis = Literal["power", "torque", "added_inertia", "brake_torque", "inertia"]
_BASES: tuple[Basis, ...] = ("power", "torque", "added_inertia", "brake_torque", "inertia")
_SIGNALS = ("speed", "angle", "intervals", "timestamps")
_LOG_ONLY = (
    *("time", "rate", "angle", "intervals", "timestamps", "time_unit", "speed_unit", "angle_unit"),
    *("speed_scale", "pulses_per_rev", "sheet", "run", "second", "at_speed"),
)
_POSITIVE = (*_BASES, "rate", "pulses_per_rev", "run", "duration", "at_speed")


@dataclass(frozen=True, kw_only=True)
class RundownSpec:
    """Quantities are SI floats. Columns go by name or by number, from 1."""

    log: str | None = None
    sheet: str | None = None
    time: Column | None = None
    rate: Rate | None = None  # rows a second, for a log without a time column
    speed: SpeedKey | None = None  # with a log its column; without one the running speed
    angle: Column | None = None
    intervals: Column | None = None
    timestamps: Column | None = None
    time_unit: str | None = None
    speed_unit: str | None = None
    speed_scale: str | None = None  # of a tachogenerator, such as "500 rpm/V"
    angle_unit: str | None = None
    pulses_per_rev: Count | None = None
    run: Count | None = None

    start: Time | None = None
    stop: Time | None = None
    duration: Time | None = None
    loss: Loss | None = None

    power: Power | None = None
    electrical_losses: Power | None = None
    torque: Torque | None = None
    at_speed: Speed | None = None  # where `power` or `torque` was read, if not at the start
    second: str | None = None
    added_inertia: Inertia | None = None
    brake_torque: Torque | None = None
    inertia: Inertia | None = None

    def __post_init__(self) -> None:
        for key in self._given(_POSITIVE):
            if not getattr(self, key) > 1e-15:
                raise InputError(f"`{key}` must be above zero")
        self._at_most_one(_BASES, "each fix the scale")
        self._at_most_one(_SIGNALS, "each name the column to fit")
        self._at_most_one(("stop", "duration"), "both end the coast-down")
        self._at_most_one(("time", "rate", "intervals", "timestamps"), "each give the time")
        if self.start is not None and self.stop is not None and self.stop - self.start <= 1e-15:
            raise InputError("`stop` must come after `start`")
        if self.log is None and (keys := self._given(_LOG_ONLY)):
            raise InputError(f"`{keys[0]}` applies to a log, and none was given")
        if self.log is None and self.loss == "fitted":
            raise InputError("a fitted law needs a log; choose constant-torque or constant-power")
        self._check_scale()

    @property
    def basis(self) -> Basis | None:
        """The key that turns a deceleration into J or into a torque."""
        return next((key for key in _BASES if getattr(self, key) is not None), None)

    def _check_scale(self) -> None:
        paired = self.basis in ("added_inertia", "brake_torque")
        if paired and self.second is None:
            raise InputError(f"`{self.basis}` needs `second`, the log of the run made with it")
        if self.second is not None and not paired:
            raise InputError("`second` needs `added_inertia` or `brake_torque`")
        if paired and self.loss == "constant-power":
            raise InputError("two runs need the fitted or the constant-torque law")
        if self.at_speed is not None and self.basis not in ("power", "torque"):
            raise InputError("`at_speed` is where `power` or `torque` was read; give one of them")
        if self.electrical_losses is not None:
            if self.power is None:
                raise InputError("`electrical_losses` are taken from `power`, which is missing")
            if not 0 <= self.electrical_losses < self.power:
                raise InputError("`electrical_losses` must be from zero to less than `power`")

    def _given(self, keys: tuple[str, ...]) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _at_most_one(self, keys: tuple[str, ...], clash: str) -> None:
        given = self._given(keys)
        if len(given) > 1:
            raise InputError(f"`{given[0]}` and `{given[1]}` {clash}; give only one")
