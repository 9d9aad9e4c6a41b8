"""The stress in a CAD file's bodies: one solid, or each piece of an assembly that matters."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from ....geometry.measuring.measurement import Measurement
from ....geometry.stress.check import SpinCheck, check_spin
from ....geometry.stress.field import StressError
from ....geometry.stress.joints import Joints, Piece, joints_of, placed_solid
from ....inertia.errors import InputError
from ....inertia.frames import Axis
from ....inertia.material.rating import StrengthRules

_MOST_PIECES = 8  # No more pieces of an assembly than this are solved.
_MOST_CONCENTRATION = 12.0  # the highest likely peak, over density times rim speed squared
_NAMES_SHOWN = 4


@dataclass
class Checked:
    """The checks of the pieces by their names, and sentences on what was assumed or left."""

    spins: dict[str, SpinCheck] = field(default_factory=dict)
    joints: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # each leaves the verdict open


def check_bodies(
    name: str,
    measurement: Measurement,
    axis: Axis,
    speed: float,
    rules: StrengthRules,
    fuse: bool,
    progress: Callable[[str], None],
) -> Checked:
    """Check one solid, or sort an assembly into pieces and check those that matter."""
    bodies = measurement.bodies
    if any(body.part.is_mesh for body in bodies):
        raise InputError("a mesh has no true curves to find a stress on; give STEP or BREP")
    if measurement.self_intersecting:
        raise InputError("its faces pass through each other; repair the solid in your CAD")
    if len(bodies) == 1:
        solid, density = placed_solid(bodies[0]), bodies[0].density
        return Checked(
            {name: check_spin(solid, density, speed, rules, axis=axis, progress=progress)}
        )

    joints = joints_of(bodies, axis, fuse)
    found = Checked(joints=list(_assumed(joints)), gaps=list(_gaps(joints, fuse)))
    pieces, small = _by_risk(joints.pieces, speed, rules)
    if small:
        found.joints.append(f"Too small to matter, and not solved: {_names(small)}.")
    if left := [piece.name for piece in pieces[_MOST_PIECES:]]:
        found.gaps.append(
            f"Only {_MOST_PIECES} pieces are solved. Check {_names(left)} with `only`."
        )
    errors = []
    for piece in pieces[:_MOST_PIECES]:
        try:
            found.spins[piece.name] = check_spin(
                piece.solid(), piece.density, speed, rules, axis=axis, progress=progress
            )
        except InputError as error:
            errors.append(f"{piece.name} was not checked: {error.cause}")
    if not found.spins:
        raise StressError(errors[0])
    found.gaps += [f"{error}." for error in errors]
    return found


def _by_risk(
    pieces: Sequence[Piece], speed: float, rules: StrengthRules
) -> tuple[list[Piece], list[str]]:
    """Sort the pieces by how near their limits they may be, and name those that cannot matter.

    Of pieces that are alike, only the first is kept.
    """
    risks, ratings, seen = {}, {}, set()
    for piece in pieces:
        parts = sorted(id(body.part) for body in piece.bodies)
        likeness = (*parts, *(round(float(r), 6) for r in (piece.radii.min(), piece.radii.max())))
        if likeness not in seen:
            seen.add(likeness)
            ratings[piece] = rules.rating(piece.density)
            risks[piece] = piece.density.value * (speed * piece.radii.max()) ** 2
    # A piece whose strength is not known is compared as if it were of the weakest that is known.
    weakest = min((r.allowable for r in ratings.values() if r.allowable), default=None)
    shares = {p: risk / (ratings[p].allowable or weakest or 1.0) for p, risk in risks.items()}
    least = max(shares.values()) / _MOST_CONCENTRATION
    if weakest:
        least = min(least, 1 / _MOST_CONCENTRATION)

    def matters(piece: Piece) -> bool:
        too_fast = speed * piece.radii.max() > (ratings[piece].max_rim_speed or math.inf)
        return too_fast or shares[piece] >= least

    ordered = sorted(shares, key=lambda piece: -shares[piece])
    return [p for p in ordered if matters(p)], [p.name for p in ordered if not matters(p)]


def _assumed(joints: Joints) -> Iterator[str]:
    """Say in sentences how the bodies were taken to be joined."""
    if joints.fits:
        fits = _names([f"{inner} in {outer}" for inner, outer in joints.fits])
        yield (
            f"A body in a bore does not hold it together, so each was taken on its own: {fits}. "
            "If they are welded, unite them in your CAD."
        )
    for piece in joints.pieces:
        if len(piece.bodies) > 1:
            names = _names([body.name for body in piece.bodies])
            yield f"Taken as one solid piece, with joints as strong as the metal: {names}."
    if joints.light:
        yield f"Left out, since their pull is small: {_names(joints.light)}."


def _gaps(joints: Joints, fuse: bool) -> Iterator[str]:
    """Say in sentences which loads or stresses are missing, so that the verdict is open."""
    if joints.loose:
        advice = "Give `fuse` to join them to the bodies that they touch."
        if fuse:
            advice = "They touch no body of their own material that goes round the axis."
        yield f"The pull of {_names(joints.loose)} is left out, and may matter. {advice}"
    if joints.pinned:
        yield (
            f"The holes round {_names(joints.pinned)} are taken as filled, so their stress is too "
            'low. For a hammer mill, use model = "rotor".'
        )


def _names(names: Sequence[str]) -> str:
    """List the first few names, and count the rest."""
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
