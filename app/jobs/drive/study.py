"""The start of the machine that a study describes, by the motor on one of its shafts."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import mul, sub, truediv
from typing import Any

from ....inertia.drive import Drive, Motor, simulate
from ....inertia.drive.questions.start import start_of
from ....inertia.errors import InputError, error_context
from ....inertia.quantities import display
from ....inertia.quantities.estimate import Estimate, propagate
from ....inertia.quantities.formatting import rpm
from ....inertia.reconcile import Item
from ....inertia.transmission import ShaftKeys, shaft_speeds
from ...io.schema import convert
from ...io.study.reading import Study
from ..check.machine import MeasuredMachine, own_item
from .answers import answer
from .keys import DriveKeys
from .result import DriveResult, StudyStart
from .shafts import ShaftTorques, calmed_links, masses_and_links, shaft_torques, unjoined_motors

_PAST_SPEED = 1.3  # The start is followed for this multiple of the time to 95 % of the speed.
_STALL_DURATION = 5.0  # A drive that stalls is followed for this many seconds.
_SPEED_CONFLICT = 0.03  # A shaft's speed may lie outside its motor's range by this share.


def has_motor(study: Study) -> bool:
    return any(shaft.motor for shaft in study.shafts)


def start_study(
    study: Study,
    items: Mapping[str, Item],
    measured: MeasuredMachine | None,
    options: Mapping[str, Any] | None = None,
) -> DriveResult:
    """Judge the start of a study's machine, and find the torque that each shaft carries.

    Args:
        study: One of its shafts must have a `motor`.
        items: The J that each part adds to its shaft, from `part_items`.
        measured: The study's test, from `run_down`. A J that it measured is preferred.
        options: Top-level keys of a drive file, such as `duration` or `orders`.

    The warnings are those of the start alone, and not those of the parts or of the test.
    """
    with error_context(study.path):
        speeds = _speeds(study)
        inertias = _modelled(study, items)
        warnings = list(_speed_warnings(study, speeds))
        whole = measured.test.inertia if measured else None
        if whole is not None:
            warnings += _too_little_measured(study, inertias, speeds, whole)
            inertias = _as_measured(study, inertias, speeds, Estimate.of(whole, "measured J"))
        if not any(inertia.value for inertia in inertias.values()):
            raise InputError("the start needs a J: give a part, a test or a shaft's `inertia`")
        masses, links = masses_and_links(study.shafts, speeds, inertias)
        keys = convert(DriveKeys, {"name": study.name, **(options or {}), "mass": []})
        keys = replace(keys, mass=tuple(masses), link=tuple(links))
        as_given = keys.drive()
        keys = replace(keys, link=calmed_links(study.shafts, as_given))
        whole_start = replace(keys, duration=_whole_start(as_given))
        result = answer(keys if keys.duration else whole_start)
        # A duration that was asked for may end before the peaks of the start.
        start = simulate(whole_start.drive()) if keys.duration else result.motion
        torques = shaft_torques(study.shafts, as_given, start)

    lacking = [shaft.name for shaft in study.shafts if not shaft.complete and whole is None]
    test = measured.test if measured else None
    machine = StudyStart(
        torques,
        measured=whole is not None,
        upper_bound=whole is not None and getattr(test, "upper_bound", False),
        incomplete=tuple(lacking),
        assumed=tuple(_assumed(study, inertias)),
    )
    warnings += _limit_warnings(torques)
    warnings += _missing_rotor(study, inertias)
    return replace(
        result, machine=machine, warnings=(*result.warnings, *warnings), files=(study.path,)
    )


def _speeds(study: Study) -> dict[str, Estimate]:
    """Return the speed of each shaft, and refuse motors that cannot turn their shafts so."""
    motors = {shaft.name: shaft.motor for shaft in study.shafts if shaft.motor}
    if not motors:
        raise InputError("no [[shaft]] has a `motor`, so there is nothing to start")
    for name in unjoined_motors(study.shafts):
        raise InputError(
            "it has a second motor, but no `driven_by` joins it to the first; join them, or "
            "describe each machine in a study of its own",
            f"shaft '{name}'",
        )
    speeds, _ = shaft_speeds(study.shafts, next(iter(motors)))
    for name, motor in motors.items():
        if motor.starter.method != "inverter" and not _runs_at(motor, speeds[name].value):
            raise InputError(
                f"it turns at {rpm(speeds[name].value)}, but its motor at {rpm(motor.speed)}; "
                "if a belt or a gear lies between them, give the motor a [[shaft]] of its own",
                f"shaft '{name}'",
            )
    return speeds


def _runs_at(motor: Motor, speed: float) -> bool:
    """Tell whether a speed lies between the motor's rated speed and that of its field."""
    return (1 - _SPEED_CONFLICT) * motor.speed <= speed <= (1 + _SPEED_CONFLICT) * motor.field_speed


def _speed_warnings(study: Study, speeds: Mapping[str, Estimate]) -> Iterator[str]:
    """Warn of each shaft that an inverter runs at another speed than its motor's rated one."""
    for shaft in study.shafts:
        speed = speeds[shaft.name].value
        if shaft.motor and not _runs_at(shaft.motor, speed):
            yield (
                f"The inverter runs '{shaft.name}' at {rpm(speed)}, but the start is followed to "
                f"the motor's rated {rpm(shaft.motor.speed)}. For the times and torques at that "
                "speed, give the motor's `speed`, `power` and `frequency` as they are there."
            )


def _modelled(study: Study, items: Mapping[str, Item]) -> dict[str, Estimate]:
    """Add up the J that the study puts on each shaft."""
    on = {shaft.name: own_item(shaft) for shaft in study.shafts}
    for part in study.parts:
        name = study.shaft_of(part)
        if name is None:
            raise InputError(
                f"the start needs its `shaft`; choose from: {', '.join(on)}", f"part '{part.name}'"
            )
        on[name].append(items[part.name])
    return {
        name: propagate(lambda *terms: sum(terms), *(item.inertia for item in found))
        for name, found in on.items()
    }


def _referred(
    inertias: Mapping[str, Estimate], speeds: Mapping[str, Estimate], to: str
) -> Estimate:
    """Refer these shafts' inertias to the shaft `to`, and add them up."""
    terms = [
        propagate(lambda j, own, other: j * (own / other) ** 2, j, speeds[name], speeds[to])
        for name, j in inertias.items()
    ]
    return propagate(lambda *values: sum(values), *terms)


def _as_measured(
    study: Study, modelled: dict[str, Estimate], speeds: Mapping[str, Estimate], whole: Estimate
) -> dict[str, Estimate]:
    """Change the modelled inertias so that they add up to the measured one.

    The difference goes to a shaft that is not complete, or else to the one with the most energy.
    If that would leave it with nothing, every shaft's J is scaled alike.
    """
    tested = study.measured_on or ""

    def rank(shaft: ShaftKeys) -> tuple[bool, bool, float]:
        energy = modelled[shaft.name].value * speeds[shaft.name].value ** 2
        return not shaft.complete, shaft.motor is None, energy

    taker = max(study.shafts, key=rank).name
    others = {name: inertia for name, inertia in modelled.items() if name != taker}
    rest = propagate(sub, whole, _referred(others, speeds, tested))
    if rest.value > 0:
        return {**modelled, taker: _referred({tested: rest}, speeds, taker)}
    share = propagate(truediv, whole, _referred(modelled, speeds, tested))
    return {name: propagate(mul, inertia, share) for name, inertia in modelled.items()}


def _too_little_measured(
    study: Study, modelled: dict[str, Estimate], speeds: Mapping[str, Estimate], whole: Estimate
) -> Iterator[str]:
    """Warn if the test gives less than the model, since the start would then look too easy."""
    model = _referred(modelled, speeds, study.measured_on or "")
    if model.value - whole.value > 2 * math.hypot(model.u, whole.u):
        yield (
            f"The start uses the measured J of {display.inertia(whole)}, but the parts add up to "
            f"{display.inertia(model)}. Find out which is right: the start may take longer."
        )


def _whole_start(drive: Drive) -> float:
    """Return a duration that covers the start, rounded to two digits."""
    start = start_of(drive)
    if start is None or not start.time:
        return _STALL_DURATION
    timers = [mass.motor.starter.setting("time") for mass in drive.masses if mass.motor]
    return float(f"{_PAST_SPEED * max(start.time, *timers):.2g}")


def _assumed(study: Study, inertias: Mapping[str, Estimate]) -> Iterator[str]:
    """Yield what was taken for granted in making a drive of the study."""
    for shaft in study.shafts:
        if shaft.stiffness and shaft.damping is None:
            yield (
                f"the link to '{shaft.name}' has no damping in its first swing or in a jam, and "
                "after that enough to stop its ringing"
            )
        if not inertias[shaft.name].value:
            yield f"nothing with an inertia turns on '{shaft.name}'"
    if not any(shaft.resistance or shaft.fan for shaft in study.shafts):
        yield "the machine starts without load"


def _limit_warnings(torques: Mapping[str, ShaftTorques]) -> Iterator[str]:
    for name, found in torques.items():
        if found.given and found.start > found.given:
            yield (
                f"The start puts {display.torque(found.start, 3)} on '{name}', which is more than "
                f"its `peak_torque` of {display.torque.plain(found.given, 4)}. Raise that figure, "
                "unless a clutch or a belt slips at it; the start then takes longer."
            )


def _missing_rotor(study: Study, inertias: Mapping[str, Estimate]) -> Iterator[str]:
    """Warn of a motor without an inertia where that matters, which is behind an elastic link."""
    if any(shaft.stiffness for shaft in study.shafts):
        for shaft in study.shafts:
            if shaft.motor and not inertias[shaft.name].value:
                yield (
                    "The peak torques leave out the motor's own rotor, and take its link as rigid. "
                    f"Give '{shaft.name}' the `inertia` from the motor's data sheet."
                )
