"""A motor's start and its load, each compared with the motor's limits.

A check that ends in `_holds` is True or False, or None if only the motor's maker can say.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from ..description import standards
from ..description.items import Motor
from ..description.motor import least_torque, rotor_loss, slip_at

_ROUNDING = 1e-3  # of a rating; a load that was worked out to meet it is not over it
# The standard's heat is the least that a motor must take. Starts near the limits that makers
# publish come to between 1.5 and 2.7 times that heat.
_HEAT_RESERVE = 3.0
# A permitted inertia may be started twice in a row from cold, so a motor has room for that heat.
_COLD_RESERVE = 2.0
# One maker's permitted times are only a guide to another's motor.
# No permitted time is this many times as long.
_TIME_RESERVE = 2.5


@dataclass(frozen=True)
class MotorDuty:
    """What a motor carries in service.

    Attributes:
        load: The rms torque over the rated torque.
        heat_load: The steady load, over the rated, that would heat the rotor as much.
        period: The time over which the means are taken. It is None for a steady load.
        repeats: Whether the load repeats with that period.
    """

    rms_torque: float
    load: float
    heat_load: float
    period: float | None
    repeats: bool


@dataclass(frozen=True)
class InverterOverload:
    """The part of a start in which an inverter gives more than the motor's rated torque.

    Attributes:
        load: The rms torque in that time, over the rated torque.
        time: How long that lasts.
        permitted_time: How long the inverter can give that load.
    """

    load: float
    time: float
    permitted_time: float


@dataclass(frozen=True)
class MotorCheck:
    """What is asked of one motor, and whether it is permitted.

    Attributes:
        inertia: Of the whole drive, referred to the motor.
        start_time, start_heat: They are None unless the drive starts from rest.
        duty: It is None if the drive stalls.
        rotor_inertia: The part of `inertia` that is known to be the motor's own rotor.
        starts_per_hour: How often it is started, if that is known.
        overload: Of its inverter, if it has one and the start needs more than the rated torque.
    """

    motor: Motor
    inertia: float
    start_time: float | None
    start_heat: float | None
    duty: MotorDuty | None
    rotor_inertia: float = 0.0
    starts_per_hour: float | None = None
    overload: InverterOverload | None = None

    @property
    def pull_up(self) -> float | None:
        return least_torque(self.motor)

    @property
    def standard_heat(self) -> float | None:
        return standards.standard_heat(self.motor)

    @property
    def usual_start_time(self) -> float | None:
        return standards.usual_start_time(self.motor)

    @property
    def overloaded(self) -> bool:
        """Whether the load in service is over the service factor, by torque or by heat."""
        if self.duty is None:
            return False
        motor = self.motor
        most = motor.service_factor * (1 + _ROUNDING)
        # The heat of a steady load grows a little faster than the square of that load.
        most_heat = math.sqrt(most * slip_at(motor, most * motor.rated_torque) / motor.rated_slip)
        return self.duty.load > most or self.duty.heat_load > most_heat

    @property
    def too_slow(self) -> bool:
        return (self.start_time or 0.0) > (self.motor.max_start_time or math.inf)

    @property
    def too_heavy(self) -> bool:
        return self.inertia > (self.motor.max_inertia or math.inf)

    @property
    def inverter_trips(self) -> bool:
        return self.overload is not None and self.overload.time > self.overload.permitted_time

    @cached_property
    def _heat_per_inertia(self) -> float:
        return standards.heat_against_a_fan(self.motor)

    @property
    def _lasting_heat(self) -> float:
        """The start's heat, less what a rotor behind an inverter sheds as it does in service."""
        motor = self.motor
        heat = self.start_heat or 0.0
        if motor.starter.method != "inverter":
            return heat
        shed = float(rotor_loss(motor, motor.rated_torque, motor.speed)) * (self.start_time or 0.0)
        return max(0.0, heat - shed)

    @property
    def heat_ratio(self) -> float | None:
        """The start's heat over that of the starts which NEMA MG 1 asks for."""
        if self.start_heat is None or self.standard_heat is None:
            return None
        return self._lasting_heat / self.standard_heat

    @property
    def makers_heat_ratio(self) -> float | None:
        """The start's heat over that of starting `max_inertia` under the usual load."""
        if self.start_heat is None or self.motor.max_inertia is None:
            return None
        return self._lasting_heat / (self.motor.max_inertia * self._heat_per_inertia)

    @property
    def heat_holds(self) -> bool | None:
        """Whether the motor can take the heat of one start. The maker's own figures come first."""
        if self.start_heat is None or self.motor.max_start_time:
            return True  # a permitted time is a limit on the heat, and `too_slow` checks it
        usual = self._heat_holds_by_size()
        ratio = self.makers_heat_ratio
        if ratio is None:
            return usual
        if ratio <= 1 + _ROUNDING:
            return True
        if ratio > _COLD_RESERVE and not usual:
            return False
        return None

    def _heat_holds_by_size(self) -> bool | None:
        """Judge the start's heat by what motors of this size usually take.

        There are two guides: the heat that NEMA MG 1 asks a motor to take, and one maker's start
        times. The result is None where they disagree, or are exceeded by too little to be sure.
        """
        ratio = self.heat_ratio
        usual_time = self.usual_start_time
        if ratio is None:
            return None
        if ratio <= 1:
            return True
        time_ratio = (self.start_time or 0.0) / usual_time if usual_time else None
        if time_ratio is not None and time_ratio <= 1:
            return True if ratio <= _HEAT_RESERVE else None
        if ratio > _HEAT_RESERVE or (time_ratio or 0.0) > _TIME_RESERVE:
            return False
        return None

    @property
    def overheats(self) -> bool:
        return self.heat_holds is False

    @property
    def permitted_starts(self) -> float | None:
        """The starts an hour that the maker permits, or else that NEMA MG 10 does."""
        if self.motor.max_starts_per_hour or self.start_heat is None:
            return self.motor.max_starts_per_hour
        # A load that is heavier than the standard's counts as the inertia that heats as much.
        inertia = max(self.inertia, self.start_heat / self._heat_per_inertia)
        return standards.standard_starts(self.motor, inertia - self.rotor_inertia)

    @property
    def starts_hold(self) -> bool | None:
        """Whether it may start so often. NEMA MG 10 is a cautious guide, so it fails no motor."""
        wanted = self.starts_per_hour
        permitted = self.permitted_starts
        if wanted is None or self.start_heat is None:
            return True
        if permitted is None:
            return True if self.motor.starter.method == "inverter" else None
        if wanted <= permitted * (1 + _ROUNDING):
            return True
        return False if self.motor.max_starts_per_hour else None

    @property
    def passed(self) -> bool:
        faults = (self.overloaded, self.too_slow, self.too_heavy, self.overheats)
        return not (any(faults) or self.inverter_trips or self.starts_hold is False)
