"""Stress from spinning: the verdict, where the stress is, and what it was judged by."""

from dataclasses import replace
from typing import Literal

from ....geometry.stress.check import SpinCheck
from ....geometry.stress.field import UNBALANCED, Spot
from ....inertia.material.materials import Density
from ....inertia.material.rating import Rating
from ....inertia.quantities import display
from ....inertia.quantities.formatting import RPM, percent, rpm
from ...jobs.strength.result import StrengthResult
from ...jobs.strength.spin import passing_grades, place
from ..blocks import Block, Table, Verdict
from .picture import criterion_text, stress_picture

_CORNERS_SHOWN = 4
_ENERGY = display.Unit(("kJ", 1e3), display.energy.us)
_STATUS: dict[bool | None, Literal["pass", "fail", "open"]] = {
    True: "pass",
    False: "fail",
    None: "open",
}


def spin_verdict(spin: SpinCheck, own_limit: float | None = None) -> Verdict:
    """Word the verdict on one solid. `own_limit` is a limit on its peak that another job sets."""
    sentences = [_stress_sentence(spin)]
    if spin.too_fast:
        sentences.insert(0, _rim_sentence(spin))
    if spin.safe_speed is not None:
        sentences += _advice(spin, spin.safe_speed)
    elif own_limit:
        reached = speed_limit_text(spin.speed_at(own_limit))
        sentences += [
            f"With only a density it is held to `max_stress`, which it reaches at {reached}."
        ]
    else:
        sentences += [
            "A density tells no strength, so it is not judged: give `allowable` or `grade`."
        ]
    return Verdict(_STATUS[spin.holds], " ".join(sentences), name="strength")


def _stress_sentence(spin: SpinCheck) -> str:
    """Say what the stress is and where, and compare it with its limits."""
    rating = spin.rating
    peak = spin.field.peak
    text = f"At {rpm(spin.speed)} the stress from spinning is {display.stress(spin.peak_stress, 3)}"
    if peak.radius:
        text += f" in {_where(peak)} (if rounded to {display.length(peak.radius, 2)})"
    else:
        text += f" at {place(spin, peak.at)}"
    if rating.allowable is None:
        return f"{text}."
    allowed = f"the {display.stress(rating.allowable, 3)} allowed"
    if rating.grade and rating.safety_factor:
        allowed += f" in {rating.grade.label}"
    peak_margin = spin.field.unsettled
    if not (spin.field.peak_in_notch and rating.notch_allowance > 1):
        return f"{text}, {_compared(spin.peak_stress, peak_margin, rating.allowable)} {allowed}."
    at_notch = rating.allowable * rating.notch_allowance
    section = _compared(spin.section_stress, spin.field.section_unsettled, rating.allowable)
    return (
        f"{text}, {_compared(spin.peak_stress, peak_margin, at_notch)} the yield of "
        f"{display.stress(at_notch, 3)} that a notch may reach. Through the section it is "
        f"{display.stress(spin.section_stress, 3)}, {section} {allowed}."
    )


def _compared(stress: float, unsettled: float, limit: float) -> str:
    """Word how a stress stands to its limit. A finer mesh may add the share `unsettled`."""
    if stress > limit:
        return "over"
    if stress * (1 + unsettled) > limit:
        return "which a finer mesh may put over"
    return "within"


def _rim_sentence(spin: SpinCheck) -> str:
    limit = spin.rating.max_rim_speed or 0.0
    grade = spin.rating.grade
    text = f"The rim runs at {display.velocity(spin.rim_speed, 3)}, over the limit of "
    text += display.velocity(limit, 3)
    if grade and limit == grade.max_rim_speed:
        return f"{text} for grey iron; if its maker permits more, give `max_rim_speed`."
    return f"{text}."


def _advice(spin: SpinCheck, safe_speed: float) -> list[str]:
    """Give the speed limit, and what would change the verdict."""
    limit = f"speed limit is {speed_limit_text(safe_speed)}"
    if spin.overstressed and spin.passing_grades:
        return [
            f"It passes in {passing_grades(spin)}: name yours with `grade`.",
            f"Until then the {limit}.",
        ]
    if spin.holds is None:
        return ["Some small details could not be judged.", f"Apart from those, the {limit}."]
    if spin.burst_speed and spin.burst_speed <= spin.speed:
        return [f"It can burst from {speed_limit_text(spin.burst_speed)}, and the {limit}."]
    return [f"The {limit}."]


def spin_blocks(spin: SpinCheck, axis: str = "Z", energy: float | None = None) -> list[Block]:
    """Give the picture and the tables of one solid. `energy` is that of the whole rotor."""
    return [
        stress_picture(spin),
        _speeds(spin, axis, energy or spin.energy),
        _places(spin),
        material_table(spin.density, spin.rating),
        _method(spin),
    ]


def speed_limit_text(speed: float) -> str:
    """Write a speed to three figures, and never round it up."""
    turns = speed * RPM
    step = 10.0 ** (int(f"{turns:e}".partition("e")[2]) - 2)
    return f"{turns // step * step:.10g} rpm"


def energy_text(energy: float) -> str:
    return f"{_ENERGY(energy, 3)}, which a guard must contain"


def _where(spot: Spot) -> str:
    return "a corner of a keyway or slot" if spot.keyway else "a sharp inner corner"


def _speeds(spin: SpinCheck, axis: str, energy: float) -> Table:
    rim = f"{display.velocity(spin.rim_speed, 3)} at the rim"
    rows = [("Speed", f"{rpm(spin.speed)} about {axis}; {rim}")]
    rows += [("Peak stress", f"{display.stress(spin.peak_stress, 3)}, the {criterion_text(spin)}")]
    rows += [("Mean stress", f"{display.stress(spin.mean_stress, 3)}, on the weakest section")]
    if spin.safe_speed:
        rows += [("Safe speed", speed_limit_text(spin.safe_speed))]
    if spin.burst_speed and spin.mean_burst_speed and spin.rating.grade:
        low, high = map(speed_limit_text, (spin.burst_speed, spin.mean_burst_speed))
        bursts = f"between {low} and {high}"
        if spin.rating.grade.brittle:
            bursts += "; a brittle part near the first"
        rows += [("Bursts", bursts)]
    rows += [("Stored energy", energy_text(energy))]
    rows += [("Held", _how_held(spin))]
    return Table("Stress from spinning", (), rows, name="spin")


def _how_held(spin: SpinCheck) -> str:
    if spin.field.on_shaft:
        return "on a close-fitting shaft, which can push on the bore but not pull"
    if spin.field.off_centre > UNBALANCED:
        return "by its own material near the axis, since it has no bore"
    return "not at all: it is in balance, and spins freely"


def _method(spin: SpinCheck) -> Table:
    field = spin.field
    size = f"{len(field.steps)} meshes, the last of {field.steps[-1][0]:,} unknowns"
    rows = [("Settled to", f"{percent(max(field.unsettled, 0.001), 2)} over {size}")]
    if field.copies > 1:
        rows += [("Solved", f"1/{field.copies} of the part, between its planes of symmetry")]
    note = (
        "Bursting cannot begin before the peak reaches the tensile strength, and has happened by "
        "the time that the mean stress does. A plain ductile disc lasts to about the second speed."
    )
    return Table("Method", (), rows, note if spin.burst_speed else "", name="method", detail=True)


def _places(spin: SpinCheck) -> Table:
    """List the highest stress on a smooth face, in the worst corners and through the section."""
    field = spin.field
    rows = [
        (
            _where(spot).removeprefix("a ") if spot.radius else "smooth surface",
            display.stress.figure(spin.stress(spot), 3),
            display.coordinates(spin.place(spot), 1),
            display.length.figure(spot.radius, 2) if spot.radius else "",
        )
        for spot in (field.smooth, *field.corners[:_CORNERS_SHOWN])
    ]
    if field.peak_in_notch:
        stress = display.stress.figure(spin.section_stress, 3)
        at = spin.place(field.section)
        rows.append(("through the section", stress, display.coordinates(at, 1), ""))
    columns = ["Place", f"Stress, {display.stress}", f"At, {display.length}"]
    if not field.corners:
        return Table(
            "Highest stress", columns, [row[:3] for row in rows], name="places", detail=True
        )
    note = (
        "A sharp corner has no finite stress, so each is judged as if rounded: a keyway to the "
        "largest radius of ISO/R 773 (`keyway_radius`), others to 1 % of the outer radius "
        "(`corner_radius`), or to less where there is no room. Half the radius gives about a "
        "third more stress. Only the highest places were refined."
    )
    columns.append(f"Rounded to, {display.length}")
    return Table("Highest stresses", columns, rows, note, name="places", detail=True)


def material_table(density: Density, rating: Rating) -> Table:
    grade = rating.grade
    rows = [("Density", f"{display.density(density.value)}; {density.source}")]
    rows += [("Poisson's ratio", f"{rating.poisson:g}")]
    if grade:
        rows += [("Grade", f"{grade.label}, {'brittle' if grade.brittle else 'ductile'}")]
        strengths = {"yield": grade.yield_strength, "tensile": grade.tensile_strength}
        listed = ", ".join(f"{name} {display.stress(s, 3)}" for name, s in strengths.items() if s)
        rows += [("Strength", f"{listed} at {display.length(rating.thickness or 0, 3)} thick")]
        rows += [("Source", grade.source)]
    if rating.allowable:
        how = "as given"
        if grade and rating.safety_factor:
            against = "the tensile strength" if grade.brittle else "yield"
            how = f"with a safety factor of {rating.safety_factor:g} against {against}"
        rows += [("Allowable", f"{display.stress(rating.allowable, 3)}, {how}")]
    if rating.max_rim_speed:
        rows += [("Rim speed", f"at most {display.velocity(rating.max_rim_speed, 3)}")]
    return Table("Material", (), rows, name="material", detail=True)


def strength_verdicts(result: StrengthResult) -> list[Verdict]:
    """Give a verdict on each piece, the worst first, and say how the pieces were joined."""
    found = []
    for name, spin in sorted(result.spins.items(), key=lambda item: item[1] is not result.spin):
        verdict = spin_verdict(spin)
        if result.joints or len(result.spins) > 1:
            verdict = replace(verdict, text=f"{name}: {verdict.text}")
        if result.gaps and verdict.status == "pass":
            verdict = replace(verdict, status="open")
        found.append(verdict)
    return found + [Verdict("open", text, name="joints") for text in result.gaps + result.joints]
