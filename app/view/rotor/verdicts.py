"""One verdict for each check of a rotor, and one for all that was not checked.

The status of each comes from the result's judgements. This file only finds the words.
"""

import math
from dataclasses import replace
from typing import Literal

from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, rpm
from ....inertia.shaft.bearings import BearingLives
from ....inertia.shaft.critical import LEAST_MARGIN
from ....inertia.shaft.key import KeyCheck
from ....inertia.shaft.loads import NEW
from ....inertia.shaft.strength import ShaftStrength
from ...jobs.judgement import Judgement
from ...jobs.rotor.judgements import fatigue_decides, hours, is_unsure
from ...jobs.rotor.result import CadRotor, RotorAnalysis
from ..blocks import Verdict, not_checked
from ..parts.assembly import fault_verdicts
from ..verify import part_verdict
from . import strength
from .shaft import STATES, key_size, place

_STATUSES: dict[str, Literal["pass", "fail", "open"]] = {"ok": "pass", "failed": "fail"}
_SKIPPED = {
    "shaft": "the shaft",
    "bearings": "the bearings",
    "critical_speed": "the critical speed",
}
_AS_BORE = " The shaft is not drawn, and is taken to be as thick as the bore."


def of(result: RotorAnalysis | CadRotor) -> list[Verdict]:
    """List the verdicts, with the failures first."""
    checks = {each.check: each for each in result.judgements()}
    shaft = result.shaft
    texts = {"balance": _balance(result, checks["balance"])}
    if isinstance(result, RotorAnalysis):
        texts["swing"] = _swing(result)
    if shaft.strength:
        texts["shaft"] = _shaft(shaft.strength, checks["shaft"], shaft.mounting.is_bore_sized)
    if shaft.key:
        texts["key"] = _key(shaft.key, checks["key"])
    if shaft.bearings:
        texts["bearings"] = _bearings(shaft.bearings, checks["bearings"])
    if shaft.critical:
        texts["critical_speed"] = _critical(result, checks["critical_speed"])
    found = [
        Verdict(_STATUSES.get(checks[name].status, "open"), text, name=name)
        for name, text in texts.items()
    ]
    if isinstance(result, CadRotor):
        found += fault_verdicts(result.measurement, result.axis)
    else:
        found[1:1] = strength.verdicts(result.spinning)  # These come just after the balance.
        if result.check:
            agreed = part_verdict(result.check)
            found.append(replace(agreed, detail=agreed.status == "pass"))
    found.sort(key=lambda verdict: ("fail", "open", "pass").index(verdict.status))
    return [*found, *_skipped(checks), not_checked(result.unchecked)]


def _listed(words: list[str]) -> str:
    """Join words as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _missing_keys(check: Judgement) -> str:
    """Name the keys that the user must give before this check can be judged."""
    return _listed([f"`{key}`" for key in check.missing])


def _skipped(checks: dict[str, Judgement]) -> list[Verdict]:
    """Name the keys that would let the skipped checks of the shaft line run."""
    skipped = [checks[name] for name in _SKIPPED if checks[name].status == "skipped"]
    if not skipped:
        return []
    what = _listed([_SKIPPED[each.check] for each in skipped])
    keys = dict.fromkeys(f"`{key}`" for each in skipped for key in each.missing)
    return [Verdict("open", f"To check {what}, give {_listed(list(keys))}.", name="skipped")]


def _balance(result: RotorAnalysis | CadRotor, check: Judgement) -> str:
    """Say how much of the permissible unbalance is used, and what to do if it is too much."""
    balance = result.balance
    grade = f"{check.limit} at {rpm(balance.speed)}"
    holder = "as a wheel on its own, it" if result.is_on_its_own else "the worse bearing"
    use = f"{holder} has {100 * balance.usage:.1f} % of its permissible unbalance"
    unsure = is_unsure(balance, result.usage_bound)
    if unsure:
        bound = f"{100 * result.usage_bound:.0f} %"
        use += f", but the error bound of its geometry allows {bound} more or less"
    keys = ""
    if isinstance(result, CadRotor) and result.half_key_mass:
        keys = " Each empty keyway was filled with half a key."
    elif isinstance(result, CadRotor) and result.request.half_key:
        keys = " No empty keyway was found for a half key."
    if check.status == "failed":
        return f"The rotor misses {grade}: {use}.{keys} {_balance_cure(result)}"
    if unsure:
        return f"The rotor may meet {grade}: {use}.{keys} Give exact solids or a finer mesh."
    if check.status == "open":
        return f"If it were rigid at this speed, the rotor would meet {grade}: {use}.{keys}"
    fitted = "with the corrections, " if result.request.correct else ""
    return f"By calculation, {fitted}the rotor meets {grade}: {use}.{keys}"


def _balance_cure(result: RotorAnalysis | CadRotor) -> str:
    """Name the least work that would bring the rotor within its grade."""
    if isinstance(result, RotorAnalysis):
        if result.placing and result.placing.balance.usage <= 1:
            return "Placing the hammers as below is enough (`place`)."
    elif result.with_half_keys and result.with_half_keys.usage <= 1:
        return "The cause is its empty keyway, which a key will fill: give `half_key`."
    return "Fit the corrections below (`correct`)."


def _swing(result: RotorAnalysis) -> str:
    """Say how far a hammer can swing, and what to change if that is too little."""
    swing = result.swing
    working = f"{math.degrees(result.request.working_swing):.4g}°"
    if swing.angle is None:
        return "Each hammer can swing all round, while the others stand out."
    meets = f"meets {swing.obstacle} after {math.degrees(swing.angle):.1f}°"
    if result.swings_freely:
        return f"The working swing of {working} is free: a hammer {meets}."
    return (
        f"A hammer {meets} of swing, short of the working swing of {working}. Use fewer pins, "
        "shorter hammers or staggered rows."
    )


def _shaft(shaft: ShaftStrength, check: Judgement, is_bore_sized: bool) -> str:
    """Say what the shaft's stress is and where, what it is held to, and what to do next."""
    stress = display.stress
    in_grade = f" in {shaft.grade.label}" if shaft.grade else ""
    loads = "bending and torsion" if shaft.loads.has_torque else "bending"
    found = f"The shaft has {stress(shaft.peak.stress, 3)} from {loads} at {place(shaft.peak)}"
    if shaft.fatigued and fatigue_decides(shaft):
        section, factor = shaft.fatigued
        found = (
            f"The shaft has {stress(section.reversed_bending, 3)} of reversed bending at "
            f"{place(section)}. Its factor against fatigue is {number(factor, 2)}{in_grade}, "
            f"where {shaft.least_fatigue_factor:g} is needed."
        )
    elif shaft.allowable is None:
        found += "."
    else:
        side = "over" if shaft.yields else "within"
        basis = "" if shaft.given_allowable else in_grade
        found += f", {side} the {stress(shaft.allowable, 3)} allowed{basis}."
        if shaft.fatigued and not shaft.yields:
            found += f" Its factor against fatigue is {number(shaft.fatigued[1], 2)}."
    if is_bore_sized:
        found += _AS_BORE
    if check.status == "failed":
        return f"{found} Use a thicker shaft, or put the bearings nearer to the load."
    if shaft.holds is None and shaft.grade:
        found += f" It would hold in {', '.join(shaft.passing_grades)}."
    if check.missing:
        return f"{found} To judge it, give {_missing_keys(check)}."
    if check.status == "open":
        return f"{found} {check.note}"
    if shaft.loads.peak_torque is None:
        return f"{found} For a start or a jam, give `peak_torque`."
    return found


def _key(key: KeyCheck, check: Judgement) -> str:
    """Say what torque the key may pass and what limits it, and what to do next."""
    weakest = key.weakest
    steel = key.grades["key"]
    assumed = f", assumed to be {steel.name}" if steel and steel.given_as == "the key" else ""
    text = (
        f"The key ({key_size(key.key)}{assumed}) may pass {display.torque(weakest.torque, 3)}, "
        f"limited by the {weakest.name}"
    )
    text += "." if weakest.part == "key" else f" in {weakest.grade.label}."
    if key.torque:
        text += f" The {'peak' if key.is_peak else 'running'} torque is "
        text += f"{display.torque(key.torque, 3)}."
    if check.status == "failed":
        return f"{text} Use a longer hub or a thicker shaft, or limit the torque with a clutch."
    return f"{text} To judge it, give {_missing_keys(check)}." if check.missing else text


def _bearings(bearings: BearingLives, check: Judgement) -> str:
    """Say how long the bearings last, or what rating they need."""
    worst = bearings.worst_state
    required = hours(bearings.required_life)
    needed = display.force(bearings.needed_rating(), 3)
    new_life = bearings.life(NEW)
    worst_life = bearings.life(worst)
    if new_life is None or worst_life is None:
        load = display.force(max(bearings.forces(worst)), 3)
        return (
            f"A bearing carries up to {load}, and needs a dynamic load rating of {needed} to last "
            f"{required}. To judge it, give `bearing_rating`."
        )
    text = f"The bearings' rating life is {hours(new_life)}"
    if hours(worst_life) != hours(new_life):
        text += f", or {hours(worst_life)} for the rotor {STATES[worst]}"
    text += f", where {required} is required. {check.note}".rstrip()
    return f"{text} Use bearings rated at {needed} or more." if check.status == "failed" else text


def _critical(result: RotorAnalysis | CadRotor, check: Judgement) -> str:
    """Say how far the speed is from the nearest critical speed, and what follows from that."""
    critical = result.critical
    assert critical is not None
    side = "below" if critical.margin > 0 else "above"
    which = "its first" if critical.nearest == critical.speeds[0] else "a higher"
    rigid = " on rigid bearings" if result.request.bearing_stiffness is None else ""
    runs = (
        f"At {rpm(critical.running)} the rotor runs {100 * abs(critical.margin):.0f} % {side} "
        f"{which} bending critical speed, {rpm(critical.nearest)}{rigid}"
    )
    if check.missing:
        return f"{runs}.{_AS_BORE} To judge it, give {_missing_keys(check)}."
    cure = f"Stiffen the shaft, or stay under {rpm(critical.highest_speed)}."
    if critical.holds is False:
        return f"{runs}, where it must keep {100 * LEAST_MARGIN:.0f} % away. {cure}"
    if critical.holds is None:
        return (
            f"{runs}. It passes through {rpm(critical.speeds[0])} at every start and stop, and is "
            f"not the rigid rotor that the other checks assume. {cure}"
        )
    if rigid and critical.least_stiffness:
        stiffness = display.spring(critical.least_stiffness, 2)
        runs += (
            f". Check that each bearing, with its support, has a stiffness of {stiffness} or more"
        )
    return f"{runs}."
