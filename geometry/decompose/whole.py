"""The list of bodies for a measured part or assembly, and the account of what it misses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Axis, Placement, X, Y, Z, vector
from ...inertia.primitives.labels import labelled
from ...inertia.primitives.pattern import Pattern, find_patterns
from ...inertia.rigid.mass import MassProperties
from ..assembly import Part
from ..measuring.measure import MeasuredBody, Measurement, Progress
from ..parts.part_properties import integral_of, runner
from .found import Findings, Found, Misfit
from .solid import SolidFindings, decompose_solid

MESH_REFUSAL = (
    "a mesh has triangles in place of diameters and flat faces, so there are no dimensions to "
    "write down; export the part as STEP or BREP"
)
MOST_LINES = 60  # for one solid; approximate bodies are left out to keep within this
_WORTH_A_LINE = 1e-4  # In a long list, an approximate body must explain this share of J.
# How far a copy may be from its place in a pattern, as a share of the part's size.
_IN_PLACE = 2e-6
_ROUGHLY_IN_PLACE = 2e-3  # for an approximate body
_MOST_PLACES = 12  # Unexplained material is reported at this many places, and the rest as one.


@dataclass(frozen=True)
class Unexplained:
    """Material that the list misses or adds. Places are in the list's frame."""

    cause: str
    inertia: float  # the solid's J there, less that of the bodies
    size: float  # the same, but with no feature's error cancelling another's
    radii: tuple[float, float] | None = None
    heights: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class BodyListing:
    """The lines of a hand calculation, beside the solid that they stand for."""

    frame: Placement  # takes the list's coordinates to the file's; Z is the axis
    how: str  # how the axis was found, in words; empty if it was given
    patterns: tuple[Pattern, ...]
    density: float  # of all the bodies, unless each has its own
    solid: MassProperties  # by the B-rep integral, in the list's frame
    unexplained: tuple[Unexplained, ...]

    @property
    def axis(self) -> Axis:
        return Axis(vector(self.frame.offset), vector(self.frame.rotation[:, 2]))

    @cached_property
    def lines(self) -> list[MassProperties]:
        return [pattern.mass_properties(self.density) for pattern in self.patterns]

    @property
    def inertia(self) -> float:
        return sum(line.about(Z) for line in self.lines)

    @property
    def unexplained_share(self) -> float:
        """The share of J that the list does not explain, with no error cancelling another."""
        return sum(each.size for each in self.unexplained) / self.solid.about(Z)


def decompose(
    measurement: Measurement, axis: Axis | None = None, progress: Progress | None = None
) -> BodyListing:
    """Write a measured part or assembly as a list of bodies, one solid at a time.

    With no `axis`, it takes the axis of the solid that has the most J about its own.
    """
    if all(body.part.is_mesh for body in measurement.bodies):
        raise InputError(MESH_REFUSAL)
    firsts = {body.part: body for body in reversed(measurement.bodies)}
    own: dict[Part, SolidFindings] = {}
    for done, part in enumerate(dict.fromkeys(body.part for body in measurement.bodies)):
        if progress:
            progress("Decomposing parts", done, len(firsts))
        own[part] = _findings(firsts[part], [axis] if axis else [Z, X, Y])
    frames = [body.placement @ own[body.part].frame for body in measurement.bodies]
    frame, how = _list_frame(
        measurement, frames, [own[b.part].how for b in measurement.bodies], axis
    )
    density = max(measurement.bodies, key=lambda body: body.best.properties.mass).density.value
    mixed = any(body.density.value != density for body in measurement.bodies)
    solid = measurement.properties.placed(frame.inverse())
    patterns: list[Pattern] = []
    misfits: list[tuple[str, Misfit]] = []
    for part, result in own.items():
        prefix = f"{part.name}: " if len(own) > 1 else ""
        found = []
        for body, place in zip(measurement.bodies, frames, strict=True):
            if body.part is part:
                move = _tidied(frame.inverse() @ place)
                value = body.density.value
                for each in (each.placed(move, value) for each in result.findings.found):
                    weighed = replace(each.body, density=value if mixed else None)
                    found.append(replace(each, body=weighed))
                misfits += [
                    (prefix + why, m.placed(move, value)) for why, m in result.findings.left_out
                ]
        kept, missed = _listed(found, result.size, density, solid.about(Z))
        patterns += [replace(p, body=replace(p.body, name=prefix + p.name)) for p in kept]
        misfits += [(prefix + why, misfit) for why, misfit in missed]
    listing = BodyListing(frame, how, tuple(patterns), density, solid, tuple(_gathered(misfits)))
    rest = solid.about(Z) - listing.inertia - sum(each.inertia for each in listing.unexplained)
    unplaced = Unexplained("the rest of the gap to the integral", rest, abs(rest))
    return replace(listing, unexplained=(*listing.unexplained, unplaced))


def _findings(body: MeasuredBody, likely: list[Axis]) -> SolidFindings:
    """Decompose one part, in its own frame.

    A part that cannot be taken apart is unexplained as a whole.
    """
    back = body.placement.inverse()
    whole = body.best.properties.placed(back).weighted(1 / body.density.value)
    likely = [_placed(axis, back) for axis in likely]
    try:
        if body.part.is_mesh:
            raise InputError("it is a mesh")
        given = body.part.geometry, whole, likely, integral_of(body.part).outward
        return runner(body.part)(decompose_solid, *given, time_factor=6)
    except InputError as error:
        frame = Placement.along(likely[0])
        local = whole.placed(frame.inverse())
        misfit = Misfit(_moments(local)[None], local.center_of_mass[None])
        findings = Findings(left_out=[(f"all of it: {error.cause}", misfit)])
        return SolidFindings(frame, "taken from the file", 1.0, findings)


def _placed(axis: Axis, placement: Placement) -> Axis:
    return Axis(vector(placement.apply(axis.point)), vector(placement.rotation @ axis.direction))


def _tidied(move: Placement) -> Placement:
    """Round a placement, so that its rounding errors do not show in the list's figures."""
    return Placement(np.round(move.rotation, 13) + 0.0, np.round(move.offset, 12) + 0.0)


def _list_frame(
    measurement: Measurement, frames: list[Placement], hows: list[str], axis: Axis | None
) -> tuple[Placement, str]:
    """Choose the frame of the list, and say how its axis was found.

    It is the frame of the chief solid if that is on the axis, so that its figures stay round.
    """
    axes = [_placed(Z, frame) for frame in frames]
    inertias = [
        b.best.properties.about(axis or a) for b, a in zip(measurement.bodies, axes, strict=True)
    ]
    for index in np.argsort(inertias)[::-1]:
        frame = frames[index] @ Placement(np.diag([-1.0 if frames[index].mirrors else 1.0, 1, 1]))
        if axis is None:
            return frame, hows[index]
        if np.dot(axes[index].direction, axis.direction) > 1 - 1e-15 and (
            axis.distance_to(frame.offset) < 1e-11
        ):
            return frame, ""
    return Placement.along(axis or Z), ""


def _listed(
    found: Sequence[Found], size: float, density: float, whole: float
) -> tuple[list[Pattern], list[tuple[str, Misfit]]]:
    """Gather one part's bodies into lines, and return those and the material that they miss.

    A line is a pattern of equal bodies. Every exact line is kept. An approximate one is kept if
    there is room for it and it explains enough of `whole`, the J of all the parts.
    """
    by_body = {each.body: each for each in found}
    lines: list[tuple[Pattern, list[Found]]] = []
    for rough, tolerance in ((False, _IN_PLACE), (True, _ROUGHLY_IN_PLACE)):
        singles = [
            Pattern(f.body, approximation=f.approximation) for f in found if bool(f.misfit) == rough
        ]
        for pattern, bodies in find_patterns(singles, tolerance * size):
            lines.append((pattern, [by_body[body] for body in bodies]))

    def gain(line: tuple[Pattern, list[Found]]) -> float:
        """Return the J that a line explains. For an exact line it is infinite."""
        missed = [abs(each.misfit.inertia) for each in line[1] if each.misfit]
        return abs(line[0].mass_properties(density).about(Z)) - sum(missed) if missed else np.inf

    gains = {line[0]: gain(line) for line in lines}
    room = max(MOST_LINES, sum(value == np.inf for value in gains.values()))
    worthy = sorted(gains, key=lambda pattern: -gains[pattern])[:room]
    crowded = len(lines) > MOST_LINES / 3
    least_share = _WORTH_A_LINE if crowded else 0.01 * _WORTH_A_LINE
    kept = {pattern for pattern in worthy if gains[pattern] > least_share * whole}
    first = {each.body: index for index, each in enumerate(found)}
    order = sorted(kept, key=lambda p: (p.body.remove, first[p.body]))
    names = dict(zip(order, labelled(order), strict=True))
    misfits = []
    for pattern, members in lines:
        for each in members:
            if not each.misfit:
                continue
            if pattern in kept:
                misfits.append((f"approximation of '{names[pattern].name}'", each.misfit))
            else:
                of_body = _moments(each.body.mass_properties(density))
                moments = each.misfit.moments.sum(axis=0) + of_body
                dropped = Misfit(moments[None], each.misfit.points)
                misfits.append(("details too small to list", dropped))
    return list(names.values()), misfits


def _moments(own: MassProperties) -> np.ndarray:
    """Return ∫h hᵀ dm for h = (1, x, y, z), which is how a `Misfit` holds its material."""
    h = np.array([1.0, *own.center_of_mass])
    moments = own.mass * np.outer(h, h)
    moments[1:, 1:] += np.trace(own.inertia_tensor) / 2 * np.eye(3) - own.inertia_tensor
    return moments


def _gathered(misfits: Sequence[tuple[str, Misfit]]) -> Iterator[Unexplained]:
    """Yield one entry for each cause and each stretch of the axis, the largest first."""
    places: list[Unexplained] = []
    for why, misfit in sorted(misfits, key=lambda pair: (pair[0], pair[1].points[:, 2].min())):
        radii = np.hypot(*misfit.points[:, :2].T)
        z = misfit.points[:, 2]
        spans = (float(radii.min()), float(radii.max())), (float(z.min()), float(z.max()))
        place = Unexplained(why, misfit.inertia, abs(misfit.inertia), *spans)
        last = places[-1] if places else None
        if last and last.cause == why and last.heights and spans[1][0] <= last.heights[1] + 1e-9:
            place = _together([places.pop(), place], why)
        places.append(place)
    places.sort(key=lambda place: -place.size)
    yield from places[:_MOST_PLACES]
    if rest := places[_MOST_PLACES:]:
        yield _together(rest, f"{len(rest)} smaller places")


def _together(places: Sequence[Unexplained], cause: str) -> Unexplained:
    radii = [value for place in places for value in place.radii or ()]
    heights = [value for place in places for value in place.heights or ()]
    inertia = sum(p.inertia for p in places)
    size = sum(p.size for p in places)
    return Unexplained(cause, inertia, size, (min(radii), max(radii)), (min(heights), max(heights)))
