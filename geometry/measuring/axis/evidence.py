"""Weighing the features that lie on each line, as an engineer would.

A bore or a pair of journals says most, since that is where a part is held. Repetition and a turned
outline say less: an eccentric has a turned outline too. A line far from the centre of mass counts
for less, and a small hole there counts for almost nothing.

A "level" is the number of a cross-section along the part. A line's "reach" is the part's largest
radius about it. `features` defines the forms, such as "keyed" and "arc".
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....inertia.frames import Array, Axis, vector
from ....inertia.rigid.mass import MassProperties
from .features import CentredShape, features_in
from .sections import LEVELS, Loop

# The points that each kind of evidence gives.
_BORE = 3.0
_DRIVING_BORE = 4.0  # one with a keyway, splines or flats
_PIN_HOLE = 0.8
# A round shaft is named and scored by how many ends of the part it reaches.
_BY_ENDS = {2: ("journals", 4.0), 1: ("journal", 2.5), 0: ("round neck", 0.6)}
_HUB = 1.2
_TURNED_ARC = 1.2  # for an outline that is only partly round, on a line that has no hole
_REPETITION = 2.5
_POLYGON = 1.5
_TURNED = 2.0  # if the whole length is turned
# These judge and scale the points.
_HELD = 1.2  # from which a bore or a journal shows that the part is held there
_OFF_CENTRE = 0.6  # the share of its points that a line keeps away from the centre of mass
_ONE_CUT = 0.55  # and if only one cut shows it, since a slanting cut also shows near circles

_CENTRAL = 0.05  # of the radius of gyration: a line this near the centre of mass counts in full
# How far a feature's centre may be from a line, as a share of its radius, the most exact first.
_CONCENTRIC = {
    "round": 0.0015,
    "keyed": 0.005,
    "arc": 0.005,
    "repeated": 0.006,
    "pattern": 0.006,
    "notched": 0.03,
}
_JOURNAL = 0.75  # of the part's largest radius: anything larger is its outline
_SMALL_HOLE = 0.25  # of a rod's thickness: a hole across the rod of this size is for a pin or oil
_STURDY = 0.3  # of its offset: the radius from which a feature off the centre counts in full
_SEAT_POWER = 0.3  # A line off the centre keeps its share of the largest seat, to this power.
_SQUARE = 2 / np.pi  # a square's area over that of the circle round it


@dataclass(frozen=True)
class Candidate:
    """A line that the part may turn about."""

    axis: Axis
    points: float
    evidence: tuple[str, ...]  # such as "keyed bore", the strongest first
    from_mass: bool = False  # whether only the spread of the mass shows it

    @property
    def how(self) -> str:
        return "found from the " + " and the ".join(self.evidence[:2])


@dataclass
class _Line:
    center: complex
    features: list[tuple[int, CentredShape]] = field(default_factory=list)  # each with its level


def candidates_along(
    sections: list[list[Loop]], length: float, frame: Array, whole: MassProperties
) -> Iterator[Candidate]:
    """Score each line that the cross-sections mark. The last row of `frame` is their direction."""
    outlines = [loop.points for loops in sections for loop in loops if loop.area > 0]
    if not outlines:
        return
    outline = np.concatenate(outlines)
    mass_center = complex(*frame[:2] @ whole.center_of_mass)
    gyration = whole.radius_of_gyration(Axis(vector(whole.center_of_mass), vector(frame[2])))
    scored = []
    for line in _lines(sections):
        reach = float(np.abs(outline - line.center).max())
        holding = _holding(line, reach, length)
        shaping = _shaping(line, reach, length)
        scored.append((line, holding, shaping))
    largest_seat = max((_seat(line) for line, holding, _ in scored if holding), default=1.0)

    def weight(line: _Line) -> float:
        """Give the share of its points that a line keeps, which is less off the centre of mass."""
        offset = abs(line.center - mass_center)
        if offset < _CENTRAL * gyration:
            return 1.0
        radius = max(feature.radius for _, feature in line.features)
        seat = min(1.0, _seat(line) / largest_seat) ** _SEAT_POWER
        return _OFF_CENTRE * min(1.0, radius / offset / _STURDY) * seat

    best_hold = max((weight(line) * sum(held.values()) for line, held, _ in scored), default=0.0)
    for line, holding, shaping in scored:
        if best_hold >= _HELD > sum(holding.values()):
            # The part is held elsewhere, so this is an eccentric.
            shaping.pop("turned faces", None)
        if found := holding | shaping:
            point = line.center.real * frame[0] + line.center.imag * frame[1]
            evidence = tuple(sorted(found, key=lambda name: -found[name]))
            axis = Axis(vector(point), vector(frame[2]))
            points = weight(line) * sum(found.values())
            if len({level for level, _ in line.features}) == 1:
                points *= _ONE_CUT
            yield Candidate(axis, points, evidence)


def _lines(sections: list[list[Loop]]) -> list[_Line]:
    """Gather concentric features. A line goes through the most exact of them."""
    features = [(n, each) for n, loops in enumerate(sections) for each in features_in(loops)]
    features.sort(key=lambda pair: (_CONCENTRIC[pair[1].form], pair[1].radius))
    lines: list[_Line] = []
    for level, feature in features:
        tolerance = _CONCENTRIC[feature.form] * feature.radius
        line = next((each for each in lines if abs(each.center - feature.center) < tolerance), None)
        if line is None:
            line = _Line(feature.center)
            lines.append(line)
        line.features.append((level, feature))
    return lines


def _seat(line: _Line) -> float:
    """Give the sum of the radii of a line's features, as a measure of the area that it bears on."""
    return sum(feature.radius for _, feature in line.features)


def _holding(line: _Line, reach: float, length: float) -> dict[str, float]:
    """Give the points for the bore and the journals, by which a part is held."""
    found = {}
    holes = [each for _, each in line.features if each.is_hole and each.form != "pattern"]
    if holes:
        found = _bore(holes, reach, length)
    slim = [
        (level, each.form)
        for level, each in line.features
        if not each.is_hole and each.form != "pattern" and each.radius < _JOURNAL * reach
    ]
    forms = {form for _, form in slim}
    # A journal may end in a square or a spline, so an end need not be round itself.
    ends = {level for level, form in slim if form != "arc"} & {0, LEVELS - 1}
    if found and forms - {"repeated"}:
        found["hub"] = _HUB
    elif forms & {"round", "keyed"}:
        name, points = _BY_ENDS[len(ends)]
        found[name] = points
    return found


def _bore(holes: list[CentredShape], reach: float, length: float) -> dict[str, float]:
    """Name the kind of bore that the holes on one line make, and give its points."""
    forms = [hole.form for hole in holes]
    # Along a hole that crosses a rod, `length` is the rod's thickness and `reach` is its length.
    is_through_a_rod = reach > 1.5 * length and 2 * holes[0].radius < _SMALL_HOLE * length
    if is_through_a_rod and set(forms) == {"round"}:
        return {"cross hole": _PIN_HOLE}
    if forms.count("keyed") > 1:
        return {"keyed bore": _DRIVING_BORE}
    # In one cut alone, a hole may look regular by chance.
    if forms.count("repeated") + forms.count("notched") > 1:
        return {"splined or polygonal bore": _DRIVING_BORE}
    if "round" in forms or "keyed" in forms:
        return {"bore": _BORE}
    return {}


def _shaping(line: _Line, reach: float, length: float) -> dict[str, float]:
    """Give the points for the outline: its turned faces, and its teeth, blades or bolt circles."""
    found = {}
    outer = [(level, each) for level, each in line.features if not each.is_hole]
    turned = {level for level, each in outer if each.form in ("round", "keyed")}
    if any(each.radius >= _JOURNAL * reach for level, each in outer if level in turned):
        found["turned faces"] = _TURNED * len(turned) / LEVELS
    elif not any(each.is_hole for _, each in line.features) and any(
        each.form == "arc" for _, each in outer
    ):
        found["turned faces"] = _TURNED_ARC
    repeated = [each for _, each in outer if each.form == "repeated"]
    patterns = [each for _, each in line.features if each.form == "pattern"]
    if patterns and patterns[0].is_hole:
        found["circle of holes"] = _REPETITION
    elif patterns:
        found["shape that repeats round it"] = _REPETITION
    elif len(repeated) > 1 and (points := _repetition(repeated[0], length / reach)):
        found["shape that repeats round it"] = points
    return found


def _repetition(outline: CentredShape, slenderness: float) -> float:
    """Give the points for a repeated outline. `slenderness` is the length over the radius."""
    if abs(outline.fullness - _SQUARE) < 0.01:
        # A square plate turns about its normal. A square bar may also turn end over end.
        return _POLYGON if slenderness < 1 else 0.0
    if slenderness < 3:  # a short part, such as a gear or a fan
        return _REPETITION
    # A long part counts only if it is rounder than a square, as a hexagonal shaft is.
    return _POLYGON if outline.fullness > _SQUARE else 0.0
