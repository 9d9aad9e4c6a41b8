"""The strength of a mill's pins, discs, hammers and flywheel, for `rotor` and for `strength`."""

from dataclasses import replace

from ....inertia.quantities import display
from ....inertia.quantities.formatting import rpm
from ....models.rotor.strength import Judged, MillStrength
from ....models.rotor.stresses import edge_distance
from ....models.rotor.wheel import WheelStrength
from ...jobs.rotor.strength import GRADE_KEYS
from ..blocks import Block, Table, Verdict
from ..strength.spin import spin_blocks, spin_verdict

_CURES = {
    "pins": "Use thicker pins, more discs or a stronger steel.",
    "discs": "Use larger or thicker discs, or a stronger steel.",
    "hammers": "Leave more metal round the hole, or use a stronger steel.",
}


def verdicts(found: MillStrength) -> list[Verdict]:
    """Give one verdict for all parts that hold, and one for each of the others."""
    speed = rpm(found.speed)
    held = {name: each for name, each in found.parts.items() if each.holds}
    unknown = {name: each for name, each in found.parts.items() if each.allowable is None}
    others = [name for name in found.parts if name not in held and name not in unknown]
    said = [_not_held(found, name) for name in others]
    if unknown:
        figures = ", ".join(f"{n} {display.stress(e.loaded.stress, 3)}" for n, e in unknown.items())
        ask = "A density says nothing of strength: give a material's grade, or `allowable`."
        said.append(Verdict("open", f"Spinning at {speed} stresses the {figures}. {ask}"))
    if held:
        shares = ", ".join(
            f"the {name} reach {100 * each.loaded.stress / (each.allowable or 1):.0f} %"
            for name, each in held.items()
        )
        assumed = [each.grade.label for each in held.values() if each.grade and each.grade.assumed]
        of_what = f" of {assumed[0]}" if assumed else ""
        said.append(Verdict("pass", f"At {speed}, {shares} of the allowed stress{of_what}."))
    if found.flywheel:
        said.append(_flywheel(found.flywheel))
    return [replace(verdict, name="strength") for verdict in said]


def tables(found: MillStrength) -> list[Block]:
    """Give the table of stresses, and then the flywheel's picture and tables."""
    wheel = found.flywheel
    return [_stresses(found), *(spin_blocks(wheel.spin) if wheel and wheel.spin else [])]


def _not_held(found: MillStrength, name: str) -> Verdict:
    """Word the verdict on a part that fails, or that its grade leaves open."""
    part = found.parts[name]
    assert part.allowable is not None
    loaded = part.loaded
    grade = part.grade
    what = {"pins": "The pins are", "discs": "The discs are", "hammers": "The hammers' eyes are"}
    if name == "discs" and loaded.governing == "tear-out":
        edge = display.length(edge_distance(found.rotor), 3)
        what[name] = f"The discs, with {edge} of metal beyond the pins' holes, are"
    kind = "hoop stress at the bore" if loaded.governing == "hoop" else loaded.governing
    stress = display.stress(loaded.stress, 3)
    stressed = f"{what[name]} stressed to {stress} in {kind} at {rpm(found.speed)}"
    allowed = f"{display.stress(part.allowable, 3)} allowed"
    if grade:
        allowed += f" for {grade.label}"
    if part.holds is False:
        return Verdict("fail", f"{stressed}, over the {allowed}. {_CURES[name]}")
    if part.is_overstressed:
        ask = f"They would hold in {', '.join(part.passing_grades)}: give `{GRADE_KEYS[name]}`."
        return Verdict("open", f"{stressed}, over the {allowed}. {ask}")
    why = "But the metal is brittle, and the peak at the hole is not computed. Use a ductile metal."
    return Verdict("open", f"{stressed}, under the {allowed}. {why}")


def _flywheel(wheel: WheelStrength) -> Verdict:
    found = spin_verdict(wheel.spin).text if wheel.spin else _lower_bound(wheel)
    found = found.replace("`grade`", "`flywheel_material`")
    text = f"The flywheel: {found[0].lower()}{found[1:]}"
    if wheel.other_metals:
        text += " But its density may also be that of ductile iron: give `flywheel_material`."
    elif wheel.is_guessed and wheel.rating.grade and wheel.holds is False:
        text += " No other common metal of its density would hold."
    elif wheel.rating.allowable is None:
        text += " Give `flywheel_material`."
    if wheel.holds is None:
        return Verdict("open", text)
    return Verdict("pass" if wheel.holds else "fail", text)


def _lower_bound(wheel: WheelStrength) -> str:
    """Say what is known of a flywheel that has no finite elements."""
    rating = wheel.rating
    text = f"at {rpm(wheel.speed)} its stress is at least {display.stress(wheel.least_stress, 3)}"
    if rating.allowable:
        text += f", where {display.stress(rating.allowable, 3)} is allowed"
        if rating.grade:
            text += f" in {rating.grade.label}"
    text += "."
    if wheel.is_too_fast and rating.max_rim_speed:
        speeds = display.velocity(wheel.rim_speed, 3), display.velocity(rating.max_rim_speed, 3)
        text += f" Its rim runs at {speeds[0]}, over the limit of {speeds[1]}."
    return f"{text} Its peak stress was not checked, because {wheel.unsolved}."


def _stresses(found: MillStrength) -> Table:
    unit = display.stress
    rows = []
    for each in found.parts.values():
        loaded = each.loaded
        kinds = ", ".join(f"{kind} {unit.figure(s, 3)}" for kind, s in loaded.stresses.items())
        allowed = unit.figure(each.allowable, 3) if each.allowable else ""
        force = display.force.figure(loaded.force, 3)
        rows.append((loaded.where, force, kinds, unit.figure(loaded.stress, 3), allowed))
    note = (
        "A pin is a beam over the discs, under its hammers, its spacers and its own mass. A disc's "
        "hoop stress at the bore, and its tension beside a hole, are from its own spin and the "
        "pins' pull together. The stresses at holes are means. Shear and tear-out count √3 times, "
        "by von Mises."
    )
    if bases := [_basis(name, each) for name, each in found.parts.items() if each.grade]:
        note += f" Allowed: {'; '.join(bases)}."
    columns = ("Worst", f"Pull, {display.force}", f"Stresses, {unit}", "Counts as", "Allowed")
    return Table("Pins, discs and hammers", columns, rows, note, name="stresses")


def _basis(name: str, part: Judged) -> str:
    """Say from which grade and safety factor a part's allowed stress comes."""
    assert part.grade is not None
    strength = display.stress(part.grade.strength, 3)
    factor = part.grade.safety_factor(part.safety_factor)
    return f"{name} {part.grade.label}, {strength} over a factor of {factor:g}"
