"""What a rundown is given: the keys of a study's [rundown] table, and the command's options."""

from dataclasses import KW_ONLY
from numbers import Integral
from typing import Literal

from ....inertia.errors import InputError, error_context
from ....inertia.quantities.estimate import Estimate
from ....inertia.quantities.units import INERTIA, NUMBER, POWER, SPEED, TIME, TORQUE, whole
from ....inertia.rundown.law import Loss
from ...io.logs.options import Logs, ShaftLog
from ...io.logs.source import log_source
from ...io.options import Given, Quantity, Whole, one_of, option

Basis = Literal["power", "torque", "added_inertia", "brake_torque", "inertia"]
_BASES: tuple[Basis, ...] = ("power", "torque", "added_inertia", "brake_torque", "inertia")
_MOST_SCATTER = 0.5  # A greater figure is probably a percentage that lacks its % sign.


def scatter(given: object) -> float:
    """Read a relative standard deviation, such as "2 %"."""
    share = float(NUMBER.of(given))
    if not 0 <= share < _MOST_SCATTER:
        raise InputError(
            f'expected from 0 to {100 * _MOST_SCATTER:.0f} %, as in "2 %", not {given}'
        )
    return share


def _column_or_speed(given: object) -> object:
    """Read `speed`. Text and whole numbers are kept, since they may name a column of a log."""
    return given if isinstance(given, str | Integral) else SPEED.of(given)


class RundownRequest(ShaftLog):
    log: Logs = option(log_source, "LOG", "A log or a recording, or its repeats.", many=True)
    _: KW_ONLY
    power: Quantity = option(POWER, "P", "Idle power at the starting speed.")
    electrical_losses: Quantity = option(POWER, "P", "The part that ends at switch-off; 0 if none.")
    torque: Quantity = option(TORQUE, "M", "Loss torque at the starting speed.")
    at_speed: Quantity = option(SPEED, "N", "Running speed: where that was read, or a sound's.")
    second: Logs = option(
        log_source, "LOG", "A run with added inertia or a brake; repeatable.", many=True
    )
    added_inertia: Quantity = option(INERTIA, "J", "What was added for the second run.")
    brake_torque: Quantity = option(TORQUE, "M", "The brake on the second run.")
    loss_scatter: Quantity = option(scatter, "S", 'How losses vary between runs, such as "2 %".')
    inertia: Quantity = option(INERTIA, "J", "A known J, to get the losses.")
    loss: Loss | None = option(
        one_of("fitted", "constant-torque", "constant-power"),
        "LAW",
        "fitted, constant-torque or constant-power.",
    )
    start: Quantity = option(TIME, "T", "When the coast-down starts.")
    stop: Quantity = option(TIME, "T", "When it ends.")
    duration: Quantity = option(TIME, "T", "How long it lasts.")
    run: Whole = option(whole, "N", "Use only this run.")
    speed: Given[str | float | None, str | float | Estimate | None] = option(  # type: ignore[assignment]
        _column_or_speed, "COL|N", "Speed column; with no log, the speed."
    )

    def __post_init__(self) -> None:
        """Refuse values that are out of range, and options that do not go together."""
        super().__post_init__()
        if self.speed is not None:
            column = f"{self.speed} rad/s" if isinstance(self.speed, float) else str(self.speed)
            with error_context(key="speed"):
                object.__setattr__(self, "speed", column if self.log else SPEED.of(self.speed))
        self.above_zero(*_BASES, "run", "duration", "at_speed")
        self.at_most_one("each fix the scale", *_BASES)
        self.at_most_one("both end the coast-down", "stop", "duration")
        if self.start is not None and self.stop is not None and self.stop - self.start <= 1e-15:
            raise InputError("`stop` must come after `start`")
        if len(self.log) > 1 and (keys := self.given("start", "stop")):
            raise InputError(f"`{keys[0]}` is a time in one log, and several were given")
        of_logs = [key for key in ShaftLog.declared() if key != "speed"]
        if not self.log and (
            keys := self.given(*of_logs, "run", "second", "at_speed", "loss_scatter")
        ):
            raise InputError(f"`{keys[0]}` applies to a log, and none was given")
        if not self.log and self.loss == "fitted":
            raise InputError("a fitted law needs a log; choose constant-torque or constant-power")
        self._check_scale()

    @property
    def basis(self) -> Basis | None:
        """The key that turns a deceleration into J or into a torque."""
        return next((key for key in _BASES if getattr(self, key) is not None), None)

    def _check_scale(self) -> None:
        """Refuse keys for the scale of J that lack their partners."""
        paired = self.basis in ("added_inertia", "brake_torque")
        if paired and not self.second:
            raise InputError(f"`{self.basis}` needs `second`, the log of the run made with it")
        if self.second and not paired:
            raise InputError("`second` needs `added_inertia` or `brake_torque`")
        if paired and self.loss == "constant-power":
            raise InputError("two runs need the fitted or the constant-torque law")
        if self.electrical_losses is not None:
            if self.power is None:
                raise InputError("`electrical_losses` are taken from `power`, which is missing")
            if not 0 <= self.electrical_losses < self.power:
                raise InputError("`electrical_losses` must be from zero to less than `power`")
