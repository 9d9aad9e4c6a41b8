"""A duty in words: the J, the fluctuation and the motor."""

from typing import TYPE_CHECKING

import numpy as np

from ....inertia.flywheel.blows import BlowCycle
from ....inertia.flywheel.fluctuation import mean_torque
from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, percent, rpm
from ...jobs.flywheel.duty import FlywheelDuty
from ...jobs.flywheel.result import STALLS, Sizing
from ..blocks import Block, Plot, Section, Table, Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POWER = display.Unit(("kW", 1e3), display.power.us)


def duty_verdict(result: Sizing) -> Verdict | None:
    """Say what J the duty needs or leaves. Give None if the design's verdict says it all."""
    duty = result.duty
    swing = result.fluctuation
    if duty is None:
        return None
    if faults := _faults(result, duty):
        return Verdict(
            "fail", f"With J = {display.inertia(result.total_inertia)} in all, {faults}."
        )
    said = []
    if not (result.design or result.resized) and duty.needed is not None:
        if not duty.target:
            said.append("The drive already has the J it needs; no flywheel is required.")
        elif result.allowed_fluctuation or result.max_motor_torque or swing is None:
            said.append(f"The flywheel must add J = {display.inertia(duty.target)}.")
    if swing is not None:
        total = display.inertia(result.total_inertia)
        said.append(f"With {total} in all, the speed fluctuates by {percent(swing)}.")
    if duty.motor_power:
        said.append(f"The mean power is {_POWER(duty.motor_power)}, before the drive's losses.")
    if not said:
        return None
    has_limit = result.allowed_fluctuation or result.max_motor_torque
    judged = result.passed and (swing is None or has_limit)
    return Verdict("pass" if judged else "open", " ".join(said))


def _faults(result: Sizing, duty: FlywheelDuty) -> str:
    """Say in what ways the drive fails its duty, or return "" if it does not."""
    faults = []
    swing = result.fluctuation or 0.0
    if swing >= STALLS:
        faults.append("the machine stalls: one cycle takes more energy than is stored")
    elif "fluctuation" in result.exceeded:
        allowed = percent(result.allowed_fluctuation or 0)
        faults.append(f"the speed fluctuates by {percent(swing)}, over the {allowed} allowed")
    if "max_motor_torque" in result.exceeded:
        peak, most = (
            display.torque(m or 0) for m in (result.motor_torque, result.max_motor_torque)
        )
        faults.append(f"the motor's torque reaches {peak}, over {most}")
    if duty.blows and duty.blows.underpowered:
        rated = _POWER(duty.blows.rated_power or 0)
        mean = _POWER(duty.blows.mean_power)
        faults.append(f"a motor of {rated} cannot keep up: the mean power is {mean}")
    return ", and ".join(faults)


def duty_section(result: Sizing, duty: FlywheelDuty) -> Section:
    """List the energy, the J and the motor's figures, with the cycle if a table gave it."""
    rows = _blows(duty.blows) if duty.blows else []
    if duty.energy is not None:
        rows.append(("Swing of energy, ΔE", display.energy(duty.energy)))
    if duty.needed is not None:
        rows.append(("J needed", display.inertia(duty.needed)))
    rows.append(("Already in the drive", display.inertia(duty.existing)))
    if duty.needed is not None:
        rows.append(("Left for the flywheel", display.inertia(duty.target)))
    if (swing := result.fluctuation) is not None and duty.speed and swing < STALLS:
        low, high = (rpm(duty.speed * (1 + side * swing / 2)) for side in (-1, 1))
        rows.append(("Fluctuation", f"{percent(swing)}, from {low} to {high}"))
    if duty.motor_power:
        rows.append(("Mean power", _POWER(duty.motor_power)))
    if result.motor_torque:
        rows.append(("Motor's greatest torque", display.torque(result.motor_torque)))
    if duty.blows:
        rows.append(("Time to recover", f"{number(duty.blows.recovery_time)} s"))
    blocks: list[Block] = [
        Table("", (), rows, f"All on the flywheel's shaft.{_assumed(duty)}", name="duty")
    ]
    if duty.table:
        blocks.append(Plot("Torque and energy over one cycle", lambda f: _draw_cycle(f, duty)))
    return Section("Duty", blocks)


def _blows(blows: BlowCycle) -> list[tuple[str, str]]:
    timing = f"in {blows.time:.4g} s of every {blows.period:.4g} s"
    return [("Blow", f"{display.energy(blows.energy)} {timing}")]


def _assumed(duty: FlywheelDuty) -> str:
    """Say what the motor is assumed to give during a blow."""
    if duty.blows is None:
        whole = duty.energy is not None and duty.table is None
        return " The motor is assumed to give nothing during a blow." if whole else ""
    if duty.blows.slip:
        rated = "its rating" if duty.blows.rated_power else "the mean power"
        return (
            f" The motor's torque is assumed to rise in proportion to its slip, through "
            f"{rated}. This is valid only far below its breakdown torque."
        )
    return (
        f" The motor is assumed to give {'its rated' if duty.blows.rated_power else 'the mean'} "
        "power throughout a blow. A cage motor gives more as it slows: give `motor_slip` to see "
        "its torque."
    )


def _draw_cycle(figure: "Figure", duty: FlywheelDuty) -> None:
    assert duty.table and duty.stored
    left, right = figure.subplots(1, 2)
    for name, torque in duty.table.torques.items():
        left.plot(np.degrees(duty.table.angle), display.torque.of(torque), label=name)
    mean = mean_torque(duty.table.angle, list(duty.table.torques.values())[-1])
    left.axhline(display.torque.of(mean), color="C6", ls="--", label="mean")
    left.set(xlabel="angle, deg", ylabel=f"torque, {display.torque}")
    left.legend()
    stored = display.energy.of(duty.stored[1])
    right.plot(np.degrees(duty.stored[0]), stored)
    right.axhspan(stored.min(), stored.max(), color="C0", alpha=0.08)
    right.set(xlabel="angle, deg", ylabel=f"work above the mean, {display.energy}")
