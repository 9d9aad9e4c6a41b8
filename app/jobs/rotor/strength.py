"""A mill's strength as checks, warnings and JSON. The jobs `rotor` and `strength` share them."""

from dataclasses import replace
from typing import Any

from ....inertia.quantities import display
from ....models.rotor.strength import Judged, MillStrength
from ....models.rotor.wheel import WheelStrength
from ..judgement import Judgement, status_of
from ..strength.spin import spin_json, spin_judgement, spin_warnings

# The key that names the grade of each part.
GRADE_KEYS = {"pins": "pin_material", "discs": "material", "hammers": "hammer_material"}


def strength_judgements(name: str, found: MillStrength) -> list[Judgement]:
    """List one "strength" check each for the pins, discs, hammers and flywheel of rotor `name`."""
    checks = [
        _part(f"{name}: {part}", GRADE_KEYS[part], each) for part, each in found.parts.items()
    ]
    if found.flywheel:
        checks.append(_flywheel(f"{name}: flywheel", found.flywheel))
    return checks


def strength_warnings(found: MillStrength) -> list[str]:
    wheel = found.flywheel
    of_wheel = spin_warnings(wheel.spin) if wheel and wheel.spin else []
    # Warnings that advise `grade` are dropped, since here that is the balance grade. The flywheel's
    # verdict says which grade of metal was assumed.
    return [*found.warnings, *(f"Flywheel: {each}" for each in of_wheel if "`grade`" not in each)]


def strength_json(found: MillStrength) -> dict[str, Any]:
    figures = {name: each.to_json() for name, each in found.parts.items()}
    if wheel := found.flywheel:
        figures["flywheel"] = {
            **(spin_json(wheel.spin) if wheel.spin else {}),
            "rim_speed": wheel.rim_speed,
            "least_stress": wheel.least_stress,
            "safe_speed": wheel.safe_speed,
            "holds": wheel.holds,
        }
    return figures


def _part(subject: str, grade_key: str, part: Judged) -> Judgement:
    """Judge the stress in the pins, the discs or the hammers. `grade_key` names their grade."""
    # With a known limit that is not exceeded, only a brittle metal leaves the check open.
    is_brittle_hole = part.holds is None and part.allowable and not part.is_overstressed
    return Judgement(
        check="strength",
        subject=subject,
        status=status_of(part.holds),
        figure=f"{display.stress(part.loaded.stress, 3)}, {part.loaded.governing}",
        limit=display.stress(part.allowable, 3) if part.allowable else "",
        value=part.loaded.stress,
        allowed=part.allowable,
        missing=(grade_key,) if part.holds is None else (),
        note="The peak at a hole in a brittle metal is not computed." if is_brittle_hole else "",
        highest_speed=None if part.holds is None else part.safe_speed,
    )


def _flywheel(subject: str, wheel: WheelStrength) -> Judgement:
    """Judge a mill's flywheel, and leave the check open if its metal is in doubt."""
    found = spin_judgement(subject, wheel.spin) if wheel.spin else _lower_bound(subject, wheel)
    if wheel.other_metals:
        note = "It is too weak for grey iron, but its density may also be that of ductile iron."
        found = replace(found, status="open", note=note)
    if found.status == "open" and (found.missing or wheel.other_metals):
        return replace(found, missing=("flywheel_material",), highest_speed=None)
    return found


def _lower_bound(subject: str, wheel: WheelStrength) -> Judgement:
    """Judge a flywheel that was not solved by finite elements, by the least stress it can have."""
    allowed = wheel.rating.allowable
    found = Judgement(
        check="strength",
        subject=subject,
        status=status_of(wheel.holds),
        figure=f"at least {display.stress(wheel.least_stress, 3)}",
        limit=display.stress(allowed, 3) if allowed else "",
        value=wheel.least_stress,
        allowed=allowed,
        missing=() if allowed or wheel.is_too_fast else ("flywheel_material",),
        note=f"Its peak stress is not known, because {wheel.unsolved}.",
        highest_speed=wheel.safe_speed,
    )
    if wheel.is_too_fast and (limit := wheel.rating.max_rim_speed):
        figure = f"{display.velocity(wheel.rim_speed, 3)} at the rim"
        found = replace(found, figure=figure, limit=display.velocity(limit, 3))
        return replace(found, value=wheel.rim_speed, allowed=limit)
    return found
