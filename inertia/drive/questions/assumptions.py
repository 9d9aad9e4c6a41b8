"""The assumptions made about a drive, as sentences."""

from collections.abc import Iterator

from ...material.grades import grade_of
from ...quantities import display
from ..description.items import CHANGEOVER, STARTERS, Motor, Starter
from ..description.model import Drive
from ..description.motor import PULL_UP_PLACE, least_torque
from ..motion.warnings import some

# How to say that a starter's usual setting is assumed. `assumptions` adds an inverter's overload.
_USUAL = {
    "time": "a ramp of {:g} s",
    "voltage": "a first voltage of {:.0%}",
    "torque": "a limit of {:g} times the rated torque",
}


def assumed_figures(drive: Drive) -> Iterator[str]:
    """Yield a sentence for each figure that was not given, and on which a start depends."""
    for mass in drive.masses:
        if mass.motor:
            texts = [*_of_curve(mass.motor), *_of_starter(mass.motor.starter)]
            yield from (f"for the motor of '{mass.name}', {text}" for text in texts)


def _of_curve(motor: Motor) -> Iterator[str]:
    """Yield what is assumed about the motor's torque between rest and breakdown."""
    least = least_torque(motor)
    if motor.starter.method == "inverter" or least is None:
        return
    if motor.is_design_d:
        if motor.has_room_for_a_dip:
            yield (
                "NEMA design D is assumed, whose torque has no dip; if the data sheet shows "
                "one, give `pull_up`"
            )
    elif motor.pull_up is None:
        yield (
            f"a pull-up torque of {least:.3g} times the rated torque is assumed, the least that "
            "NEMA MG 1 allows for its starting torque; give `pull_up` from the data sheet"
        )
    elif motor.starting is None:
        yield "a starting torque equal to the pull-up torque is assumed; give `starting`"


def _of_starter(starter: Starter) -> Iterator[str]:
    """Yield a sentence for each setting of the starter that takes its usual value."""
    for key, words in _USUAL.items():
        value = STARTERS[starter.method].get(key)
        if value is not None and getattr(starter, key) is None:
            setting = words.format(value).replace("%", " %")
            yield f"{setting} is assumed; give it as `{key}` in `start`"
    if starter.method == "star-delta" and not (starter.time or starter.speed):
        yield (
            f"a change to delta at {100 * CHANGEOVER:g} % of the rated speed is assumed; "
            "give a `time` or a `speed` in `start`"
        )


def assumptions(drive: Drive) -> Iterator[str]:
    """Yield every assumption, for the report's list."""
    yield from assumed_figures(drive)
    motors = [mass.motor for mass in drive.masses if mass.motor]
    if motors:
        yield "a motor has its full supply, and no electrical transients"
    on_the_mains = [motor for motor in motors if motor.starter.method != "inverter"]
    if any(least_torque(motor) and not motor.is_design_d for motor in on_the_mains):
        yield f"a motor's least torque comes at {100 * PULL_UP_PLACE:g} % of its breakdown speed"
    for starter in (motor.starter for motor in motors):
        if starter.method == "inverter" and not (starter.overload and starter.overload_time):
            yield (
                f"an inverter gives {100 * starter.setting('overload'):g} % of its motor's rated "
                f"torque for {starter.setting('overload_time'):g} s"
            )
    if undamped := [link.name for link in drive.links if not link.rigid and not link.damping]:
        yield f"no damping in {some(undamped)}"
    if lossless := [k.name for k in drive.links if k.ratio != 1 and k.efficiency == 1]:
        yield f"no loss in the ratio of {some(lossless)}"
    if (loose := [link.name for link in drive.links if link.backlash]) and not drive.running:
        yield f"the whole backlash of {some(loose)} is open at the start"
    for link in drive.links:
        if link.material and not link.shear_modulus:
            grade = grade_of(link.material)
            modulus = display.stress(grade.shear_modulus, 3)
            yield f"shaft '{link.name}' has the shear modulus of {grade.label}, {modulus}"
    if shafts := [link.name for link in drive.links if link.diameter]:
        yield f"no inertia, keyway or shoulder in shaft {some(shafts)}"
