"""What is found about one motor, in sentences. Each says what was found, and then what to do."""

from collections.abc import Iterator

from ....inertia.drive.questions.ratings import InverterOverload, MotorCheck, MotorDuty
from ....inertia.quantities import display
from ....inertia.quantities.formatting import number
from ...jobs.drive.judging import LEAST_LOAD
from ...jobs.drive.result import DriveResult
from .figures import HEAT, figure

_ASK_THE_MAKER = "Ask its maker for the permitted start time, and give it as `max_start_time`."
_EASE_THE_START = "Use a larger motor or an inverter, or start with less load."


def motor_sentences(result: DriveResult, name: str) -> list[str]:
    """Say how the motor's start and load compare with its limits. An overload comes first."""
    check = result.analysis.motors[name]
    subject = "The motor" if len(result.analysis.motors) == 1 else f"The motor of '{name}'"
    sentences = [*_start_limits(subject, check), *_starts_an_hour(check)]
    if check.duty and check.overloaded:
        return [_load(result, name, subject, check.duty), *sentences]
    if check.duty and check.duty.load > LEAST_LOAD:
        sentences.append(_load(result, name, subject, check.duty))
    return sentences


def heavy_start(name: str, check: MotorCheck) -> str:
    """Say that only the maker can tell whether the motor takes the heat of this start."""
    return f"The start is heavy for '{name}': {_heat(check)} {_ASK_THE_MAKER}"


def _load(result: DriveResult, name: str, subject: str, duty: MotorDuty) -> str:
    check = result.analysis.motors[name]
    factor = check.motor.service_factor
    share = figure(result, ("motors", name, "load"), round(duty.load, 3), 100, 3)
    text = f"it carries {share} % of its rated torque"
    if duty.period:
        text += f", rms over {'each' if duty.repeats else 'the first'} {duty.period:.4g} s"
    if check.overloaded and duty.load <= factor:
        text += f", but its rotor heats as at {100 * duty.heat_load:.0f} %"
    if factor != 1:
        text += f", where {100 * factor:g} % is permitted"
    if check.overloaded:
        return f"{subject} is overloaded: {text}. Use a larger motor, or lighten its duty."
    return f"{subject} is not overloaded: {text}."


def _start_limits(subject: str, check: MotorCheck) -> Iterator[str]:
    """Hold the start against the maker's limits, or else against those usual for the size."""
    motor = check.motor
    usual = check.usual_start_time
    if motor.max_start_time and check.start_time:
        side = "over" if check.too_slow else "within"
        time = number(check.start_time, 3)
        yield f"{subject} takes {time} s, {side} the {motor.max_start_time:g} s permitted."
    elif usual and check.start_time and check.start_time <= usual and check.heat_holds:
        yield f"That is within the {usual:.3g} s usual for a motor of this size."
    if motor.max_inertia:
        side = "over" if check.too_heavy else "within"
        most = display.inertia.plain(motor.max_inertia, 4)
        yield f"{subject} turns {display.inertia(check.inertia)}, {side} the {most} permitted."
    if check.overheats:
        yield f"{subject} overheats: {_heat(check)}"
    if check.overheats or check.too_slow or check.too_heavy:
        inverter = motor.starter.method == "inverter"
        yield "Use a larger motor." if inverter else _EASE_THE_START
    if check.overload:
        yield _inverter(check.overload, check.inverter_trips)


def _heat(check: MotorCheck) -> str:
    """Compare the heat of the start with what the maker or the standard allows for."""
    text = f"{HEAT(check.start_heat or 0.0, 3)} is left in its rotor"
    if check.makers_heat_ratio:
        text += (
            f", {number(check.makers_heat_ratio, 2)} times what its permitted inertia leaves "
            "under the fan's load that makers assume"
        )
    elif check.heat_ratio:
        ratio = number(check.heat_ratio, 2)
        text += f", {ratio} times what NEMA MG 1 asks of a motor of this size"
    usual = check.usual_start_time
    if usual and (check.start_time or 0.0) > usual:
        return f"{text}. ABB permits {usual:.3g} s for such a start."
    return f"{text}."


def _inverter(overload: InverterOverload, trips: bool) -> str:
    needs = f"{100 * overload.load:.0f} % of the rated torque for {number(overload.time, 3)} s"
    permitted = f"{number(overload.permitted_time, 3)} s"
    if not trips:
        return f"The inverter gives {needs}, within its {permitted}."
    return (
        f"The inverter trips: the start needs {needs}, and an inverter of the motor's size gives "
        f"that for {permitted}. Lengthen the ramp until the rated torque is enough, or give a "
        "larger inverter's `overload` and `overload_time`."
    )


def _starts_an_hour(check: MotorCheck) -> Iterator[str]:
    """Compare how often the motor is started with how often it may be, if the first is known."""
    wanted = check.starts_per_hour
    permitted = check.permitted_starts
    if wanted is None or check.start_time is None:
        return
    ask = "Ask the motor's maker, and give the answer as `max_starts_per_hour`"
    who = "Its maker" if check.motor.max_starts_per_hour else "NEMA MG 10"
    if permitted is None:
        if check.starts_hold is None:
            yield f"No standard says whether it may start {wanted:.3g} times an hour. {ask}."
    elif check.starts_hold:
        yield f"{who} permits {permitted:.3g} starts an hour, and it makes {wanted:.3g}."
    else:
        advice = "Start less often" if check.motor.max_starts_per_hour else ask
        found = f"{who} permits {permitted:.3g} starts an hour, not {wanted:.3g}."
        yield f"{found} {advice}, or use an inverter."
