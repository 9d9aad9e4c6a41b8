"""One spinning solid's check as a judgement, as warnings and as JSON. Other jobs share them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numpy.typing import ArrayLike

from ....geometry.stress.check import DETAIL_FACTOR, SpinCheck, place_text
from ....geometry.stress.field import UNBALANCED, Spot
from ....inertia.quantities import display
from ....inertia.quantities.formatting import percent
from ...io.progress import shown
from ..judgement import Judgement, status_of

_ROUGH = 0.05  # a peak that may still move by more than this share gets a warning


@contextmanager
def stress_progress() -> Iterator[Callable[[str], None]]:
    """Show progress while the block runs, and give the function that names each stage."""
    with shown("Building the solid", after=1.0) as update:
        yield lambda stage: update(stage, 0, 1)


def place(spin: SpinCheck, point: ArrayLike) -> str:
    """Write a point of the check's field in the coordinates of the user's file."""
    return place_text(spin.placement, point)


def spin_judgement(name: str, spin: SpinCheck) -> Judgement:
    """Give the check's verdict, with the one figure that is nearest to its limit."""
    rating, unit = spin.rating, display.stress
    value, allowed, where = spin.peak_stress, rating.allowable, ""
    if spin.too_fast:
        unit, where = display.velocity, " at the rim"
        value, allowed = spin.rim_speed, rating.max_rim_speed
    elif allowed and spin.notch_decides:
        allowed, where = allowed * rating.notch_allowance, " in a notch"
    elif allowed and rating.notch_allowance > 1:
        value = spin.section_stress
    missing: tuple[str, ...] = ()
    note = ""
    if spin.holds is None and (spin.overstressed or rating.allowable is None):
        missing = ("grade",)
    elif spin.holds is None:
        note = "Some small details could not be judged."
    if spin.overstressed and spin.passing_grades:
        note = f"It passes in {passing_grades(spin)}."
    return Judgement(
        check="strength",
        subject=name,
        status=status_of(spin.holds),
        figure=unit(value, 3) + where,
        limit=unit(allowed, 3) if allowed else "",
        value=value,
        allowed=allowed,
        missing=missing,
        note=note,
        highest_speed=spin.safe_speed or spin.rim_limited_speed,
    )


def passing_grades(spin: SpinCheck) -> str:
    """Name the grades in which the part would pass, as in "S275 or S355"."""
    *others, last = (grade.name for grade in spin.passing_grades)
    return f"{', '.join(others)} or {last}" if others else last


def spin_warnings(spin: SpinCheck) -> list[str]:
    """List the warnings about one solid's material, and then those about its shape."""
    return [*_about_material(spin), *_about_shape(spin)]


def _about_material(spin: SpinCheck) -> Iterator[str]:
    rating, grade = spin.rating, spin.rating.grade
    if not (grade and rating.safety_factor):
        return
    if grade.assumed and not grade.alternatives():
        yield (
            f"The strength of {grade.given_as} varies, and that of {grade.name} is assumed. "
            "Give your own with `yield_strength` or `tensile_strength`."
        )
    elif grade.assumed and grade.given_as == grade.family:
        yield (
            f"No grade of {grade.family} is given, so a weak one is assumed: {grade.name}. "
            "Name yours as the material, or with `grade`."
        )
    elif grade.given_as and not spin.overstressed and grade.given_as != grade.family:
        yield (
            f"No condition of {grade.given_as} is given, so a soft one is assumed: {grade.name}. "
            f"For a higher speed limit, name yours, such as {grade.alternatives()[-1].name}."
        )
    # A hollow drum is large, but it is not cut from stock of that size.
    if (
        rating.thickness
        and min(rating.thickness, spin.field.solid_thickness) > 1.001 * grade.thickness
    ):
        yield (
            f"The strength of {grade.name} is listed up to {display.length(grade.thickness, 3)} "
            f"thick, and the part is {display.length(rating.thickness, 3)}. It may be weaker; give "
            "your certificate's `yield_strength` and `tensile_strength`."
        )


def _about_shape(spin: SpinCheck) -> Iterator[str]:
    field = spin.field
    if fillets := [corner for corner in field.corners if not corner.keyway]:
        worst = fillets[0]
        yield (
            f"A sharp inner corner has no finite stress. The one at {place(spin, worst.at)} and "
            f"any others are judged as if rounded to {display.length(worst.radius or 0, 2)}; "
            "round them so, or give `corner_radius`."
        )
    if length := field.peak.short_edge:
        yield (
            f"The peak is on a sharp edge that is only {display.length(length, 2)} long, at "
            f"{place(spin, field.peak.at)}. So short an edge is judged with a radius of "
            f"{display.length(field.peak.radius or 0, 2)}, whatever radius you give. If it will be "
            "rounder, the stress there is lower: draw its fillet in the solid."
        )
    if field.unjudged:
        yield (
            f"{len(field.unjudged)} sharp inner edges, as at {place(spin, field.unjudged[0])}, are "
            "too close to other faces to be judged. Round them in the solid, or leave them out."
        )
    if spin.details:
        worst_detail = max(spin.details, key=spin.stress_at)
        kinds = " and ".join(sorted({each.kind for each in spin.details}))
        verdict = "over its limit; check it by hand" if spin.doubtful_details else "acceptable"
        if spin.usage is None:
            verdict = "not judged"
        yield (
            f"The solid was meshed without its {kinds}. Near {place(spin, worst_detail.points[0])} "
            f"the plain face has {display.stress(spin.stress_at(worst_detail), 3)}. A notch there "
            f"may have {DETAIL_FACTOR:g} times as much, which is {verdict}."
        )
    if field.unsettled > _ROUGH:
        yield (
            f"The peak stress has not settled, and may be out by {percent(field.unsettled, 2)}; "
            "the speeds allow for that. Leave small fillets out of the solid: sharp corners are "
            "judged with `corner_radius` and `keyway_radius`."
        )
    if field.off_centre > UNBALANCED and field.on_shaft:
        yield (
            "The part is out of balance, so its shaft pushes on one side of the bore. A close fit "
            "is assumed, and a loose one can add a third or more to the stress there. Check the "
            "shaft and its bearings with `gyradius rotor`."
        )
    elif field.off_centre > UNBALANCED:
        yield (
            "The part is out of balance and has no bore, so it is held by its own material near "
            "the axis. Bending between its bearings is left out; check it with `gyradius rotor`."
        )


def spin_json(spin: SpinCheck) -> dict[str, Any]:
    """Give one solid's figures under their JSON keys, in SI."""

    def spot(each: Spot) -> dict[str, Any]:
        return {"stress": spin.stress(each), "at": list(spin.place(each))}

    field, rating, grade = spin.field, spin.rating, spin.rating.grade
    return {
        "speed": spin.speed,
        "holds": spin.holds,
        "peak_stress": spin.peak_stress,
        "at": list(spin.place(field.peak)),
        "section_stress": spin.section_stress,
        "mean_stress": spin.mean_stress,
        "safe_speed": spin.safe_speed,
        "burst_speed": spin.burst_speed,
        "mean_burst_speed": spin.mean_burst_speed,
        "rim_speed": spin.rim_speed,
        "max_rim_speed": rating.max_rim_speed,
        "energy": spin.energy,
        "held_by": "shaft" if field.on_shaft else "axis",
        "criterion": rating.criterion,
        "allowable": rating.allowable,
        "safety_factor": rating.safety_factor,
        "grade": grade
        and {
            "name": grade.name,
            "assumed": grade.assumed or bool(grade.given_as),
            "yield_strength": grade.yield_strength,
            "tensile_strength": grade.tensile_strength,
            "source": grade.source,
        },
        "passing_grades": [each.name for each in spin.passing_grades],
        "smooth": spot(field.smooth),
        "corners": [spot(c) | {"radius": c.radius, "keyway": c.keyway} for c in field.corners],
        "unsettled": field.unsettled,
        "steps": [
            {"unknowns": size, "peak_stress": peak / field.peak.stress * spin.peak_stress}
            for size, peak in field.steps
        ],
    }
