"""What a motor carries in service, and what its start asks of it. `ratings` judges both."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..description.items import Mass, Motor, Profile, Sine
from ..description.laws import listed
from ..description.model import Drive
from ..description.motor import rotor_loss
from ..description.standards import standard_inertia
from ..description.tree import Tree
from ..motion.history import history
from ..solver.effort import Budget, TooLong
from ..solver.network import Network, source_law
from ..solver.record import gathered, motor_integrals, within
from ..solver.run import Run
from ..solver.steady import running_speed
from . import simplified
from .ratings import InverterOverload, MotorCheck, MotorDuty
from .start import Start

_SETTLING = 8  # The speed has settled after this many time constants; e⁻⁸ of an offset is left.
_MOST_PERIODS = 40  # A drive that would need more periods hardly changes its speed in one.
# A motor's own rotor has a few per cent of the inertia that the standard asks it to start.
_HEAVIEST_ROTOR = 0.1
_HOUR = 3600.0


def motor_checks(drive: Drive, start: Start | None) -> dict[str, MotorCheck]:
    """Check each motor of the drive, and return the checks by the names of their masses."""
    tree = Tree(drive)
    whole = sum(j * gearing**2 for j, gearing in zip(drive.inertias(), tree.gearing, strict=True))
    duties = list(_duties(drive, start, whole)) if start and not start.stalled else []
    overloads = _inverter_overloads(drive, start) if start else {}
    checks = {}
    for mass, gearing in zip(drive.masses, tree.gearing, strict=True):
        if mass.motor is None:
            continue
        only_the_rotor = mass.inertia < _HEAVIEST_ROTOR * (standard_inertia(mass.motor) or 0.0)
        checks[mass.name] = MotorCheck(
            mass.motor,
            whole / gearing**2,
            start.motor_times[mass.name] if start else None,
            start.heats[mass.name] if start else None,
            max((each[mass.name] for each in duties), key=_severity, default=None),
            rotor_inertia=mass.inertia if only_the_rotor and len(drive.masses) > 1 else 0.0,
            starts_per_hour=mass.motor.starts_per_hour or _starts_per_hour(mass, drive.cycle),
            overload=overloads.get(mass.name),
        )
    return checks


def _starts_per_hour(mass: Mass, cycle: float | None) -> float | None:
    """Return how often a cycle switches the motor on. It is None if the motor stays on."""
    switches = len(listed(mass.on)) + len(listed(mass.off))
    if not cycle or not switches or (not listed(mass.off) and listed(mass.on) == [0]):
        return None
    return math.ceil(switches / 2) * _HOUR / cycle


def _inverter_overloads(drive: Drive, start: Start) -> dict[str, InverterOverload]:
    """Find how far and how long each inverter goes over its motor's rated torque in the start.

    An inverter counts the square of its current against time. The current is taken to follow the
    torque, and the inverter to be as large as the motor.
    """
    motors = {m.name: m.motor for m in drive.masses if m.motor}
    fed = {name: motor for name, motor in motors.items() if motor.starter.method == "inverter"}
    if not fed or not start.time:
        return {}
    simple = simplified.rigid(simplified.smooth(simplified.left_on(drive)))
    run = history(replace(simple, duration=start.switched_on + start.time), None)
    step = float(run.time[1])
    found = {}
    for name, motor in fed.items():
        squares = (run.sources[name].values[1:] / motor.rated_torque) ** 2
        over = squares[squares > 1.002]
        if over.size:
            rating = motor.starter.setting("overload") ** 2 - 1
            square = float(over.mean())
            permitted = motor.starter.setting("overload_time") * rating / (square - 1)
            found[name] = InverterOverload(math.sqrt(square), over.size * step, permitted)
    return found


def _severity(duty: MotorDuty) -> float:
    """Rank duties by their load. Of two equal ones, the one with a period says more."""
    load = max(duty.load, duty.heat_load)
    return load if duty.period is None else load * (1 + 1e-6)


def _duties(drive: Drive, start: Start, inertia: float) -> Iterator[dict[str, MotorDuty]]:
    """Yield the motors' duties under each kind of load that the drive has.

    A drive with a cycle has only the duty of that cycle. Any other has that of its lasting load,
    that of the loads which repeat, and that of the loads which come once.
    """
    motors = [(i, mass.motor) for i, mass in enumerate(drive.masses) if mass.motor]
    if not motors:
        return
    tree = Tree(drive)
    speed = start.final_speed
    slopes = (m.rated_torque / (m.field_speed - m.speed) * tree.gearing[i] ** 2 for i, m in motors)
    settling = _SETTLING * inertia / sum(slopes)

    def time_to_settle(period: float) -> float:
        return period * min(_MOST_PERIODS, 1 + math.ceil(settling / period))

    if cycle := drive.cycle:  # Each mass keeps the inertia that it has in the first cycle.
        pairs = zip(drive.masses, drive.inertias(), strict=True)
        masses = [replace(m, inertia=j, final_inertia=None, inertia_by_cycle=()) for m, j in pairs]
        if any(listed(masses[i].on) or listed(masses[i].off) for i, _ in motors):
            cyclic = replace(drive, masses=masses, duration=3 * cycle)  # each with its start
        else:
            cyclic = _turning(replace(drive, masses=masses, duration=time_to_settle(cycle)), speed)
        yield _duties_in_run(cyclic, cycle, repeats=True)
        return
    yield {drive.masses[i].name: _steady(drive, i, start) for i, _ in motors}

    in_service = _in_service(drive)
    masses = list(in_service.masses)
    profiles = [profile for mass in masses for profile in (mass.resistance, mass.load)]
    profiles += [mass.brake.torque for mass in masses if mass.brake]
    periods = [1 / given.frequency for given in profiles if isinstance(given, Sine)]
    periods += [m.blows.period for m in masses if m.blows and m.blows.count is None]
    if periods:
        period = max(periods)
        late = replace(_tables_at(_endless_blows(in_service), -1), duration=time_to_settle(period))
        yield _duties_in_run(_turning(late, speed), period, repeats=True)

    # The loads that come once are followed from the first running speed until they end.
    has_tables = any(isinstance(profile, Sequence) for profile in profiles)
    if has_tables or any(mass.blows and mass.blows.count for mass in masses):
        length = min(
            drive.duration or simplified.last_change(in_service), simplified.switched_off(drive)
        )
        early = replace(in_service, masses=[replace(m, blows=None) for m in masses], speed=None)
        first = running_speed(_tables_at(early, 0), tree) or speed
        if length:
            yield _duties_in_run(
                _turning(replace(in_service, duration=length), first), length, repeats=False
            )


def _in_service(drive: Drive) -> Drive:
    """Return the drive with its sources on, its clutches closed and its brakes released."""
    on = simplified.left_on(drive)
    masses = []
    for mass in on.masses:
        drags = mass.brake and not listed(mass.brake.open)
        masses.append(replace(mass, on=(), ramp=0.0, brake=mass.brake if drags else None))
    clutches = [replace(clutch, close=(), ramp=0.0) for clutch in on.clutches]
    return replace(on, masses=masses, clutches=clutches)


def _endless_blows(drive: Drive) -> Drive:
    """Return the drive with only the blows that never end.

    It begins midway between two of the slowest blows, where the speed is at its mean.
    """
    endless = {m.name: m.blows for m in drive.masses if m.blows and m.blows.count is None}
    slowest = max(endless.values(), key=lambda blows: blows.period, default=None)
    shift = (slowest.period - slowest.duration) / 2 - slowest.start if slowest else 0.0
    moved = {k: replace(b, start=(b.start + shift) % b.period) for k, b in endless.items()}
    return replace(drive, masses=[replace(m, blows=moved.get(m.name)) for m in drive.masses])


def _tables_at(drive: Drive, row: int) -> Drive:
    """Return the drive with each table of load fixed at the value in this row."""

    def fixed(given: Profile, signed: bool) -> Profile:
        return given[row][1] if isinstance(given, Sequence) else given

    return simplified.with_loads(drive, fixed)


def _turning(drive: Drive, speed: float) -> Drive:
    """Return the drive already running, with its source at this speed."""
    masses = [replace(mass, speed=None) for mass in drive.masses]
    return replace(drive, masses=masses, running=True, shaft=None, speed=speed)


def _duty(
    motor: Motor, loss: float, square: float, period: float | None, repeats: bool
) -> MotorDuty:
    """Make a duty from the means of the rotor's loss and of the torque squared."""
    rated = motor.rated_torque
    heat_load = math.sqrt(max(0.0, loss) / rotor_loss(motor, rated, motor.speed))
    return MotorDuty(math.sqrt(square), math.sqrt(square) / rated, heat_load, period, repeats)


def _steady(drive: Drive, index: int, start: Start) -> MotorDuty:
    """Return the duty of one motor at the speed where the drive settles."""
    mass = drive.masses[index]
    law = source_law(mass, None)
    speed = start.final_speeds[mass.name]
    assert law and mass.motor
    torque = float(law.segment(0.0, speed).at(0.0, speed))
    return _duty(mass.motor, rotor_loss(mass.motor, torque, speed), torque**2, None, True)


def _duties_in_run(drive: Drive, period: float, repeats: bool) -> dict[str, MotorDuty]:
    """Run the drive, and return each motor's duty over the last `period` of the run.

    Links that ring for too long to be followed are made rigid.
    """
    for attempt in (drive, simplified.rigid(drive), simplified.rigid(simplified.smooth(drive))):
        network = Network(attempt)
        budget = Budget(drive.effort / 3, drive.effort / 30, drive.effort / 3)
        sums = {i: np.zeros(2) for i, mass in enumerate(drive.masses) if mass.motor}
        try:
            for batch in gathered(Run(network, budget), []):
                late = within(batch, drive.duration - period, math.inf)
                for index in sums:
                    sums[index] += motor_integrals(network, late, index) / period
        except TooLong:
            continue
        return {
            mass.name: _duty(mass.motor, sums[i][0], float(sums[i][1]), period, repeats)
            for i, mass in enumerate(drive.masses)
            if mass.motor
        }
    raise InputError(
        f"the motor's duty takes too long to follow; allow more effort than {drive.effort:g} s"
    )
