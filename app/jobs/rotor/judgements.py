"""Each check of a rotor as data. The verdicts in words and the exit status follow from these."""

import math
from dataclasses import replace

from ....inertia.balance.unbalance import Balance
from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, rpm
from ....inertia.shaft.bearings import HOUR
from ....inertia.shaft.critical import LEAST_MARGIN
from ....inertia.shaft.strength import ShaftStrength
from ....models.rotor.swing import FreeSwing
from ..judgement import Judgement, status_of
from .shaft import ShaftChecks

# These two are shares of the permissible unbalance.
_WORTH_SAYING = 0.01  # A smaller error bound changes no one's decision.
_ROUNDING = 1e-6  # A smaller unbalance is only rounding, and puts no limit on the speed.
_LONGEST_LIFE = 1e6 * HOUR  # Beyond this, the grease and the seals decide a bearing's life.
_NOT_RIGID = "The rotor is not rigid at this speed, as this check assumes."


def balance_judgement(name: str, balance: Balance, bound: float, is_rigid: bool) -> Judgement:
    """Judge a balance against its grade.

    The balance's `usage` is its unbalance as a share of the permissible one. `bound` is the most by
    which the errors of the geometry can change that share.
    """
    reached = balance.usage * balance.grade
    found = Judgement(
        check="balance",
        subject=name,
        status=status_of(balance.usage <= 1),
        figure=f"G {grade_text(reached)}",
        limit=f"G {1e3 * balance.grade:g}",
        value=reached,
        allowed=balance.grade,
        highest_speed=balance.speed / balance.usage if balance.usage > _ROUNDING else None,
    )
    if found.status == "ok" and is_unsure(balance, bound):
        return replace(found, status="open", note="The geometry is too coarse to tell.")
    return _if_rigid(found, is_rigid)


def is_unsure(balance: Balance, bound: float) -> bool:
    """Whether the error bound of the geometry could change the verdict on the balance."""
    return bound > max(abs(1 - balance.usage), _WORTH_SAYING)


def swing_judgement(name: str, swing: FreeSwing, working: float) -> Judgement:
    """Judge whether a hammer can swing through the `working` angle before it meets anything."""
    is_free = swing.angle is None
    return Judgement(
        check="swing",
        subject=name,
        status=status_of(swing.angle is None or swing.angle >= working),
        figure="free all round" if is_free else f"free for {math.degrees(swing.angle or 0):.0f}°",
        limit=f"{math.degrees(working):.4g}°",
        value=swing.angle,
        allowed=working,
    )


def shaft_judgements(name: str, checks: ShaftChecks) -> list[Judgement]:
    """List the checks "shaft", "key", "bearings" and "critical_speed"."""
    return [
        _if_rigid(_if_size_known(_shaft(name, checks), checks), checks.is_rigid),
        _key(name, checks),
        _if_rigid(_bearings(name, checks), checks.is_rigid),
        _if_size_known(_critical(name, checks), checks),
    ]


def grade_text(grade: float) -> str:
    """Write a balance grade, given in m/s, as its figure in mm/s."""
    return f"{1e3 * round(grade, 5):.3g}" if grade < 0.999 else f"{1e3 * grade:.0f}"


def hours(life: float) -> str:
    """Write a life, given in s, in hours."""
    if life > _LONGEST_LIFE:
        return f"over {_LONGEST_LIFE / HOUR:,.0f} h"
    rounded = float(f"{life / HOUR:.3g}")
    return f"{rounded:,.10g} h"


def fatigue_decides(strength: ShaftStrength) -> bool:
    """Whether the shaft fails in fatigue, and by more than it does at the peak torque."""
    if not (strength.fatigued and strength.allowable):
        return False
    # Each is the share of its limit that is used, so that a figure above 1 fails.
    in_fatigue = strength.least_fatigue_factor / strength.fatigued[1]
    at_peak = strength.peak.stress / strength.allowable
    return in_fatigue > max(at_peak, 1.0)


def _if_rigid(found: Judgement, is_rigid: bool) -> Judgement:
    """Leave a passed check open if the rotor is not rigid, since the check assumes that it is."""
    if found.status == "ok" and not is_rigid:
        return replace(found, status="open", note=_NOT_RIGID)
    return found


def _if_size_known(found: Judgement, checks: ShaftChecks) -> Judgement:
    """Do not fail a shaft that was only taken to be as thick as the bore. It may be thicker."""
    if found.status not in ("failed", "open") or not checks.mounting.is_bore_sized:
        return found
    return replace(
        found,
        status="open",
        missing=("shaft_diameter", *found.missing),
        note="The shaft is not drawn, and was taken to be as thick as the bore.",
        highest_speed=None,
    )


def _shaft(name: str, checks: ShaftChecks) -> Judgement:
    """Judge the shaft. The figure is its stress, unless fatigue is the worse failure."""
    strength = checks.strength
    if strength is None:
        missing = checks.mounting.missing
        return Judgement(check="shaft", subject=name, status="skipped", missing=missing)
    has_torque = strength.loads.has_torque
    missing = (checks.mounting.material_keys["shaft"],) if strength.holds is None else ()
    found = Judgement(
        check="shaft",
        subject=name,
        status=status_of(strength.holds),
        figure=display.stress(strength.peak.stress, 3) + ("" if has_torque else ", bending only"),
        limit=display.stress(strength.allowable, 3) if strength.allowable else "",
        value=strength.peak.stress,
        allowed=strength.allowable,
        missing=missing,
        highest_speed=None if strength.holds is None else strength.highest_speed,
    )
    if strength.fatigued and fatigue_decides(strength):
        factor = strength.fatigued[1]
        least = strength.least_fatigue_factor
        figure = f"fatigue factor {number(factor, 2)}"
        return replace(
            found, figure=figure, limit=f"at least {least:g}", value=factor, allowed=least
        )
    return found


def _key(name: str, checks: ShaftChecks) -> Judgement:
    """Judge the key by its torque. Without any torque the check is skipped, but has its limit."""
    key = checks.key
    if key is None:
        note = "No keyway was found."
        missing = ("key_size",) if checks.mounting.seat_diameter else ("key_size", "shaft_diameter")
        return Judgement(check="key", subject=name, status="skipped", missing=missing, note=note)
    weakest = key.weakest
    needed = [] if key.is_peak else ["peak_torque"]
    needed += [checks.mounting.material_keys[part] for part in key.ungraded]
    figure = ""
    if key.torque:
        figure = f"{display.torque(key.torque, 3)}, {'peak' if key.is_peak else 'running'}"
    return Judgement(
        check="key",
        subject=name,
        status=status_of(key.holds) if key.torque else "skipped",
        figure=figure,
        limit=display.torque(weakest.torque, 3),
        value=key.torque,
        allowed=weakest.torque,
        missing=tuple(dict.fromkeys(needed)) if key.holds is None else (),
        note=f"The {weakest.name} is too high." if key.holds is False else "",
    )


def _bearings(name: str, checks: ShaftChecks) -> Judgement:
    """Judge the bearings by their life in the worst state, or give the rating that they need."""
    bearings = checks.bearings
    if bearings is None:
        missing = ("bearings",) if checks.is_rated else ("bearings", "bearing_rating")
        return Judgement(check="bearings", subject=name, status="skipped", missing=missing)
    life = bearings.life(bearings.worst_state)
    if life is None:
        return Judgement(
            check="bearings",
            subject=name,
            status="open",
            figure=f"need a rating of {display.force(bearings.needed_rating(), 3)}",
            missing=("bearing_rating",),
        )
    # Bearings that last long enough can fail only by a load above their rating.
    is_overloaded = not bearings.holds and life >= bearings.required_life
    return Judgement(
        check="bearings",
        subject=name,
        status=status_of(bearings.holds),
        figure=hours(life),
        limit=f"at least {hours(bearings.required_life)}",
        value=life,
        allowed=bearings.required_life,
        note="A bearing's load is above its rating." if is_overloaded else "",
        highest_speed=bearings.highest_speed,
    )


def _critical(name: str, checks: ShaftChecks) -> Judgement:
    """Judge the margin between the running speed and the first critical speed."""
    critical = checks.critical
    if critical is None:
        missing = checks.mounting.missing or (checks.mounting.material_keys["shaft"],)
        return Judgement(check="critical_speed", subject=name, status="skipped", missing=missing)
    least = critical.running / (1 - LEAST_MARGIN)
    is_above = critical.running > critical.speeds[0]
    return Judgement(
        check="critical_speed",
        subject=name,
        status=status_of(critical.holds),
        figure=rpm(critical.speeds[0]),
        limit=f"at least {rpm(least)}",
        value=critical.speeds[0],
        allowed=least,
        note="It runs above its first critical speed." if is_above else "",
        highest_speed=critical.highest_speed,
    )
