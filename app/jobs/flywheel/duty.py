"""What the machine asks of its flywheel and its motor."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ....inertia.errors import InputError, error_context
from ....inertia.flywheel.blows import BlowCycle
from ....inertia.flywheel.fluctuation import (
    energy_curve,
    fluctuation_with,
    mean_torque,
    required_inertia,
)
from ....inertia.frames import Array
from ....inertia.quantities import display
from ...io.torque_table import TorqueTable, read_torque_table
from .request import FlywheelRequest

_UNEQUAL = 0.02  # If the mean torques of engine and load differ by more, the speed is not steady.


@dataclass(frozen=True)
class FlywheelDuty:
    """The J that the drive needs on the flywheel's shaft, and why."""

    needed: float | None  # None if the question is what fluctuation a J gives
    existing: float  # the J that the drive has without the flywheel
    energy: float | None = None  # what the flywheel gives and takes back in each cycle
    speed: float | None = None
    motor_power: float | None = None  # the mean
    blows: BlowCycle | None = None
    table: TorqueTable | None = None
    stored: tuple[Array, Array] | None = None  # angles of the table, and the energy at each
    files: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def target(self) -> float:
        """The J that the flywheel has to add."""
        return max((self.needed or 0.0) - self.existing, 0.0)

    def fluctuation(self, inertia: float) -> float | None:
        """Give the fluctuation that is left with this J in all, if the energy is known."""
        if self.energy is None or not (self.speed and inertia):
            return None
        if self.blows:
            return self.blows.fluctuation(inertia)
        return fluctuation_with(self.energy, self.speed, inertia)


def find_duty(request: FlywheelRequest) -> FlywheelDuty | None:
    """Work out the swing of energy and the J that it needs. Give None if no duty is stated."""
    duty = FlywheelDuty(request.inertia, request.existing or 0.0, request.energy, request.speed)
    if request.energy is None and request.torque_table is None:
        return None if request.inertia is None else duty
    has_limit = request.fluctuation is not None or request.max_motor_torque is not None
    has_inertia = request.inertia or request.existing or request.source is not None
    if not request.speed or not (has_limit or has_inertia):
        raise InputError(
            "the J needed depends on `speed` and `fluctuation` (0.2 suits a crusher); or give "
            "`speed` and `inertia` to find the fluctuation"
        )
    if request.torque_table:
        duty = _from_table(duty, request.torque_table, request.angle_unit, request.speed)
    elif request.energy and request.blow_period is not None:
        blows = BlowCycle(
            request.energy,
            request.blow_time or 0.0,
            request.blow_period,
            request.speed,
            request.idle_torque or 0.0,
            request.motor_power,
            request.motor_slip,
        )
        duty = replace(duty, blows=blows, energy=blows.swing, motor_power=blows.mean_power)
    if request.inertia is not None or not has_limit:
        return duty
    if duty.blows and duty.blows.slip:
        needed = duty.blows.inertia_for(request.fluctuation, request.max_motor_torque)
    elif duty.energy and request.fluctuation is not None:
        needed = required_inertia(duty.energy, request.speed, request.fluctuation)
    else:
        needed = 0.0  # the motor can take the blow alone
    return replace(duty, needed=needed)


def _from_table(
    duty: FlywheelDuty, path: Path, angle_unit: str | None, speed: float
) -> FlywheelDuty:
    """Add the swing of energy and the mean power from a table of torque against angle."""
    table = read_torque_table(path, angle_unit)
    with error_context(path):
        turned, stored = energy_curve(table.angle, table.excess)
        if not np.ptp(table.excess):
            raise InputError("the torque is the same at every angle, so it needs no flywheel")
    means = {name: abs(mean_torque(table.angle, each)) for name, each in table.torques.items()}
    warnings = table.notes
    if max(means.values()) > (1 + _UNEQUAL) * min(means.values()):
        listed = " and ".join(f"{display.torque(mean)} ({name})" for name, mean in means.items())
        warnings += (
            f"The mean torques, {listed}, differ, so the speed would drift from cycle to cycle. "
            "The difference is taken as a steady torque, and the power is for the greater.",
        )
    return replace(
        duty,
        energy=float(np.ptp(stored)),
        motor_power=max(means.values()) * speed,
        table=table,
        stored=(turned, stored),
        files=(path,),
        warnings=warnings,
    )
