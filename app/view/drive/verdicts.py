"""The verdicts on a drive: whether it starts and stops, and what its motors and links carry."""

import math
from collections.abc import Iterator

from ....inertia.drive import Motor, TorqueLimit
from ....inertia.drive.description.motor import least_torque
from ....inertia.drive.motion.warnings import some
from ....inertia.drive.questions.start import Start
from ....inertia.drive.questions.stop import Stop
from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, rpm
from ...jobs.drive.result import MOTOR_UNCHECKED, Campbell, DriveResult, StudyStart
from ..blocks import Verdict, not_checked
from .figures import figure
from .motor import heavy_start, motor_sentences

_WORTH_SAYING = 1.005  # a bound this far over the peak shows in three digits
_STARTERS = {
    "direct": "direct on line",
    "star-delta": "star-delta",
    "soft": "soft starter",
    "inverter": "inverter",
}


def verdicts(result: DriveResult) -> list[Verdict]:
    """List what is found about the drive, and then what was not checked."""
    analysis = result.analysis
    found: list[Verdict] = []
    if analysis.start:
        found += _start(result, analysis.start)
    if analysis.unjudged:
        text = f"The start could not be judged: {analysis.unjudged}."
        found.append(Verdict("open", text, name="start"))
    if analysis.stop:
        found.append(_stop(result, analysis.stop))
    if result.limit:
        found.append(_limit(result.limit))
    if result.machine is None:  # a study has its table of each shaft's torques instead
        found += _most_overloaded(result)
    if result.campbell and result.campbell.min_margin:
        found.append(_resonance(result.campbell, result.campbell.min_margin))
    if found and (items := unchecked(result)):
        found.append(not_checked(items))
    return found


def unchecked(result: DriveResult) -> list[str]:
    """List what a reader might take as checked, though it is not."""
    analysis = result.analysis
    items = []
    if analysis.drive.links and analysis.motion:
        items.append("the strength of the links (shafts, belts, gears and couplings)")
    if analysis.motors and analysis.start:
        items += MOTOR_UNCHECKED
    if analysis.stop and any(mass.brake for mass in analysis.drive.masses):
        items.append("the brake's temperature")
    return items


def _start(result: DriveResult, start: Start) -> Iterator[Verdict]:
    """Give one verdict on the start and the motors, so that no OK stands before their failure."""
    analysis = result.analysis
    opening = _stall(result, start) if start.stalled else _started(result, start)
    motors = [text for name in analysis.motors for text in motor_sentences(result, name)]
    # That a running drive runs is the least of what is found.
    sentences = [*motors, opening] if start.outcome == "runs" else [opening, *motors]
    doubts = list(_doubts(result))
    if result.machine:
        sentences += _basis(result, result.machine)
    text = " ".join([*sentences, *doubts])
    too_often = any(check.starts_hold is None for check in analysis.motors.values())
    if start.stalled or not all(check.passed for check in analysis.motors.values()):
        yield Verdict("fail", text, name="start")
    elif doubts or start.cut_off or too_often:
        yield Verdict("open", text, name="start")
    else:
        yield Verdict("pass", text, name="start")
    for name, check in analysis.motors.items():
        if check.heat_holds is None:
            yield Verdict("open", heavy_start(name, check), name="start")


def _doubts(result: DriveResult) -> Iterator[str]:
    if result.machine and result.machine.incomplete:
        yield (
            f"The real start is longer, since not all that turns on "
            f"{some(result.machine.incomplete)} is modelled. Add the rest, or a test."
        )
    if result.verdict_turns_on:
        yield f"Within the ± of {result.verdict_turns_on}, the verdict changes."


def _basis(result: DriveResult, machine: StudyStart) -> Iterator[str]:
    """Say which J and which load the start of a study was worked out with."""
    if machine.upper_bound:
        yield "The J is the test's upper bound, so the real start may be shorter."
    elif machine.measured:
        yield "The J is the measured one."
    if not any(mass.resistance or mass.fan for mass in result.analysis.drive.masses):
        yield "No load is counted; if it starts loaded, give the shaft's `resistance`."


def _started(result: DriveResult, start: Start) -> str:
    """Say how long the start takes, and whether the run shows all of it."""
    if start.outcome == "runs":
        return f"The drive is running, with '{start.source}' at {rpm(start.final_speed)}."
    if start.time is None:
        return "The drive starts. It has no start time, since it never settles at a speed."
    check = result.analysis.motors.get(start.source)
    motion = result.analysis.motion
    text = f"The drive starts in {figure(result, ('start', 'time'), start.time, digits=3)} s"
    if check:
        text += f" ({_STARTERS[check.motor.starter.method]})"
    if start.cut_off:
        text += f" if it is left on, but it is cut off at {start.cut_off:g} s"
    elif motion and any(mass.time_to_speed is None for mass in motion.masses.values()):
        text += (
            f" if it is left on; the run ends short of that speed, at {motion.drive.duration:g} s"
        )
    elif not check and result.speed:
        text += f", to {rpm(result.speed)} at '{start.source}'"
    return f"{text}."


def _stop(result: DriveResult, stop: Stop) -> Verdict:
    if stop.time is None:
        text = f"The brake does not bring '{stop.mass}' to rest. Give it more torque than the load."
        return Verdict("fail", text, name="stop")
    time = figure(result, ("stop", "time"), stop.time, digits=3)
    turns = figure(result, ("stop", "turns"), stop.turns, digits=3)
    text = f"The drive stops in {time} s and {turns} turns of '{stop.mass}', from {rpm(stop.speed)}"
    if stop.begins > 1e-9 * stop.time:
        text += f" at {stop.begins:.4g} s"
    return Verdict("pass", f"{text}.", name="stop")


def _resonance(campbell: Campbell, least: float) -> Verdict:
    near = ", ".join(f"{margin.order:g}" for margin in campbell.nearer_than(least))
    if near:
        text = (
            f"Order {near} is within {100 * least:g} % of a natural frequency. "
            "Change the speed, a stiffness or an inertia."
        )
        return Verdict("fail", text, name="resonance")
    text = f"Every order is at least {100 * least:g} % from every natural frequency."
    return Verdict("pass", text, name="resonance")


def _stall(result: DriveResult, start: Start) -> str:
    """Say where the drive hangs, and why if that is known."""
    first = start.lagging[0]
    speed = start.final_speeds[first]
    if not speed:
        state = f"{some(start.lagging)} {'stay' if len(start.lagging) > 1 else 'stays'} at rest"
    elif speed * start.direction > 0:
        state = f"'{first}' hangs at {rpm(speed)}"
    else:
        state = f"'{first}' is pulled backwards"
    if start.outcome != "stalls":
        return f"The drive stalls under its load: {state}. Give it more torque, or less load."
    text = f"The drive does not start: {state}."
    if start.source in start.lagging and not start.final_speed:
        gives, needs = (display.torque(torque) for torque in start.at_rest)
        text += f" There '{start.source}' gives {gives}, and the loads hold up to {needs}."
    check = result.analysis.motors.get(start.source)
    return f"{text} {_remedy(check.motor if check else None)}"


def _remedy(motor: Motor | None) -> str:
    """Say what to do about a drive that does not start."""
    if motor and motor.starter.method == "star-delta" and not motor.starter.time:
        return (
            "In star the motor has a third of its torque, and it never changes to delta. "
            "Start it in another way, or with less load."
        )
    if motor and motor.starter.method != "inverter" and least_torque(motor) is None:
        return (
            "No starting torque was given, and Kloss's formula gives a cage motor too little. "
            "Give `starting` from its data sheet."
        )
    return "Give it more torque, or start it with less load."


def _limit(limit: TorqueLimit) -> Verdict:
    """Give the torque limit, rounded down so that the printed figure is safe too."""
    aim = f"every overload under {limit.max_overload:g}"
    worst = number(limit.bound.overload if limit.bound else 0.0)
    if limit.torque is not None:
        shown = display.torque.of(limit.torque)
        places = 3 - math.floor(math.log10(shown))
        lower = f"{number(math.floor(shown * 10.0**places) / 10.0**places)} {display.torque}"
        text = f"Limit '{limit.name}' to {lower} to keep {aim} for the whole start."
    elif limit.met:
        text = f"No torque limit is needed to keep {aim}: the highest is {worst}."
    else:
        text = (
            f"No limit on '{limit.name}' both turns the drive and keeps {aim}. The steady loads "
            f"need {display.torque(limit.least_torque)}, and the lowest overload found is {worst}."
        )
    return Verdict("pass" if limit.met else "fail", text, name="torque_limit")


def _most_overloaded(result: DriveResult) -> Iterator[Verdict]:
    """Name the link whose peak is the greatest multiple of its steady torque."""
    bound = result.analysis.bound
    if not bound or not bound.overloads:
        return
    name = max(bound.overloads, key=bound.overloads.__getitem__)
    link = result.motion.links[name]
    peak = figure(result, ("links", name, "peak_torque"), link.peak_torque, display.torque.of(1.0))
    times = figure(result, ("links", name, "overload"), link.overload, digits=3)
    text = f"The most overloaded link, '{name}', takes {peak} {display.torque}, "
    text += f"{times} times its steady torque."
    if bound.torques[name] > _WORTH_SAYING * link.peak_torque:
        text += f" Without damping, that can later reach {number(bound.overloads[name], 3)} times."
    start = result.analysis.start
    if start and start.time and start.switched_on + start.time > result.motion.drive.duration:
        text += " The run ends before the start does, and shows no later peaks."
    yield Verdict("open", f"{text} Check that the link can carry this peak.", name="links")
