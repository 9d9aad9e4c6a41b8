"""The checks of a drive as data: one line for its start, and one for each other question asked."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ....inertia.drive import TorqueLimit
from ....inertia.drive.questions.ratings import MotorCheck
from ....inertia.drive.questions.start import Start
from ....inertia.drive.questions.stop import Stop
from ....inertia.quantities import display
from ....inertia.quantities.formatting import estimate, number
from ..judgement import Judgement, status_of

if TYPE_CHECKING:
    from .result import Campbell, DriveResult

_WORST_FIRST = ("failed", "open", "ok")
LEAST_LOAD = 1e-3  # of the rated torque; a motor that carries less has no load to speak of


def judgements(result: "DriveResult") -> list[Judgement]:
    """List each check that was made of the drive."""
    analysis = result.analysis
    found = []
    if analysis.start:
        found.append(_judge_start(result, analysis.start))
    if analysis.unjudged:
        subject = analysis.drive.masses[0].name
        note = f"The start could not be judged: {analysis.unjudged}."
        found.append(Judgement(check="start", subject=subject, status="open", note=note))
    for name, check in analysis.motors.items():
        found += _in_service(name, check)
    if analysis.stop:
        found.append(_judge_stop(analysis.stop))
    if result.limit:
        found.append(_judge_torque_limit(result.limit))
    if result.campbell and result.campbell.min_margin:
        found.append(_judge_resonance(result.campbell, result.campbell.min_margin))
    return found


def _judge_start(result: "DriveResult", start: Start) -> Judgement:
    """Judge the start by the worst of what is found about it."""
    line = Judgement(check="start", subject=start.source, status="ok", value=start.time)
    if start.stalled:
        return replace(line, status="failed", figure=start.outcome, limit="must reach its speed")
    if time := result.notable_estimate("start", "time"):
        line = replace(line, figure=f"{estimate(time)} s")
    else:
        line = replace(line, figure=f"{number(start.time, 3)} s" if start.time else start.outcome)
    lines = [
        found
        for name, check in result.analysis.motors.items()
        for found in _start_limits(replace(line, subject=name), check)
    ]
    worst = min(lines or [line], key=lambda each: _WORST_FIRST.index(each.status))
    if worst.status != "ok":
        return worst
    return _open_if_in_doubt(worst, result, start)


def _start_limits(line: Judgement, check: MotorCheck) -> Iterator[Judgement]:
    """Hold the start against each limit of one motor. The limit that says most comes first."""
    motor = check.motor
    if motor.max_start_time:
        time = motor.max_start_time
        yield replace(line, status=status_of(not check.too_slow), limit=f"{time:g} s", allowed=time)
    if overload := check.overload:
        yield replace(
            line,
            status=status_of(not check.inverter_trips),
            figure=f"{line.figure} at {100 * overload.load:.0f} % torque",
            limit=f"{number(overload.permitted_time, 3)} s of overload",
            value=overload.time,
            allowed=overload.permitted_time,
        )
    if motor.max_inertia:
        yield replace(
            line,
            status=status_of(not check.too_heavy),
            figure=f"{line.figure}, {display.inertia(check.inertia, 3)}",
            limit=display.inertia.plain(motor.max_inertia, 3),
            value=check.inertia,
            allowed=motor.max_inertia,
        )
    yield _judge_heat(line, check)


def _judge_heat(line: Judgement, check: MotorCheck) -> Judgement:
    """Judge the heat of the start, and show it as a time where a usual time explains it."""
    holds = check.heat_holds
    line = replace(line, status=status_of(holds))
    if holds is None:
        note = "The start is heavy for this motor, so only its maker can permit it."
        line = replace(line, missing=("max_start_time",), note=note)
    elif not holds:
        line = replace(line, note="The start overheats the motor's rotor.")
    usual = check.usual_start_time
    if usual and check.start_time and (check.start_time <= usual) == bool(holds):
        return replace(line, limit=f"{usual:.3g} s is usual", allowed=usual)
    ratio = check.heat_ratio
    whose = "NEMA MG 1's"
    if check.makers_heat_ratio is not None:
        ratio = check.makers_heat_ratio
        whose = "the permitted"
    if not ratio:
        return line
    figure = f"{line.figure}, {100 * ratio:.0f} % heat"
    return replace(line, figure=figure, limit=f"{whose} heat", value=ratio, allowed=1.0)


def _open_if_in_doubt(line: Judgement, result: "DriveResult", start: Start) -> Judgement:
    """Leave a start that passes open, if its inputs are too unsure or it is cut short."""
    if result.machine and result.machine.incomplete:
        names = ", ".join(f"'{name}'" for name in result.machine.incomplete)
        note = f"The J is too low by what is not modelled on {names}."
        return replace(line, status="open", missing=("inertia", "rundown"), note=note)
    if result.verdict_turns_on:
        note = f"Within the ± of {result.verdict_turns_on}, the verdict changes."
        return replace(line, status="open", note=note)
    if start.cut_off:
        return replace(line, status="open", note=f"It is cut off at {start.cut_off:g} s.")
    return line


def _in_service(name: str, check: MotorCheck) -> Iterator[Judgement]:
    """Judge a motor's load, if it has one, and its starts an hour, if they are known."""
    duty = check.duty
    motor = check.motor
    if duty and (duty.load > LEAST_LOAD or check.overloaded):
        by_heat = check.overloaded and duty.load <= motor.service_factor
        load = duty.heat_load if by_heat else duty.load
        yield Judgement(
            check="motor_load",
            subject=name,
            status=status_of(not check.overloaded),
            figure=f"{100 * load:.0f} % by heat" if by_heat else f"{100 * load:.0f} % of rated",
            limit=f"{100 * motor.service_factor:g} %",
            value=load,
            allowed=motor.service_factor,
        )
    if check.starts_per_hour and check.start_time:
        permitted = check.permitted_starts
        limit = ""
        if permitted is not None:
            limit = f"{permitted:.3g}" if motor.max_starts_per_hour else f"{permitted:.3g} by NEMA"
        yield Judgement(
            check="starts_per_hour",
            subject=name,
            status=status_of(check.starts_hold),
            figure=f"{check.starts_per_hour:.3g} an hour",
            limit=limit,
            value=check.starts_per_hour,
            allowed=permitted,
            missing=("max_starts_per_hour",) if check.starts_hold is None else (),
        )


def _judge_stop(stop: Stop) -> Judgement:
    line = Judgement(check="stop", subject=stop.mass, status="failed", limit="must come to rest")
    if stop.time is None or stop.turns is None:
        return replace(line, figure="keeps turning")
    figure = f"{number(stop.time, 3)} s, {number(stop.turns, 3)} turns"
    return replace(line, status="ok", figure=figure, value=stop.time)


def _judge_torque_limit(limit: TorqueLimit) -> Judgement:
    overload = limit.bound.overload if limit.bound else 0.0
    return Judgement(
        check="torque_limit",
        subject=limit.name,
        status=status_of(limit.met),
        figure=f"overload {number(overload, 3)}",
        limit=f"{limit.max_overload:g}",
        value=overload,
        allowed=limit.max_overload,
    )


def _judge_resonance(campbell: "Campbell", least: float) -> Judgement:
    margin = min((abs(found.margin) for found in campbell.margins), default=None)
    return Judgement(
        check="resonance",
        subject=campbell.shaft,
        status=status_of(not campbell.nearer_than(least)),
        figure="no elastic mode" if margin is None else f"{100 * margin:.0f} % margin",
        limit=f"{100 * least:g} %",
        value=margin,
        allowed=least,
    )
