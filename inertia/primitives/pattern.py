"""One line of a list of bodies: a body and its copies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..frames import Array, Placement, Vector, vector
from ..rigid.mass import MassProperties
from ..rules import CheckedDimensions, Rule, count
from .body import Body
from .shapes import Blade, Cone, Extrusion, Revolution, Sector, Segment, mirror_image

MOST_COPIES = 1000


@dataclass(frozen=True, eq=False)
class Pattern(CheckedDimensions):
    """`count` bodies. Each is the one before, turned about Z by `step_angle` and moved by `step`.

    With neither, they are spaced evenly round Z. If it is `mirrored`, every second copy is the
    body's image across its own X, as the second blade of a propeller is sometimes drawn.
    """

    body: Body
    count: int = 1
    step: Vector | None = None
    step_angle: float | None = None
    approximation: str = ""  # how it departs from the part, if it does
    mirrored: bool = False

    def rules(self) -> Iterator[Rule]:
        yield count("count", self.count, 1, MOST_COPIES)

    @property
    def name(self) -> str:
        return self.body.name

    @property
    def angle(self) -> float:
        """The angle from each copy to the next."""
        if self.step_angle is not None:
            return self.step_angle
        return 0.0 if self.step is not None else math.tau / self.count

    def bodies(self) -> tuple[Body, ...]:
        if self.count == 1:
            return (self.body,)
        step = np.array(self.step or (0.0, 0.0, 0.0))
        pair = self._first_two
        return tuple(
            replace(pair[k % 2], name=f"{self.name} #{k + 1}").placed(
                Placement(Placement.turn(k * self.angle).rotation, k * step)
            )
            for k in range(self.count)
        )

    @property
    def _first_two(self) -> tuple[Body, Body]:
        """The bodies of the even and of the odd copies, both in the first one's place."""
        if not self.mirrored:
            return self.body, self.body
        return self.body, replace(self.body, shape=mirror_image(self.body.shape))

    def mass_properties(self, density: float) -> MassProperties:
        """Add up all the copies. The result is negative if they are removed."""
        own = [body.mass_properties(density) for body in self._first_two]
        step = np.array(self.step or (0.0, 0.0, 0.0))
        copies = (own[k % 2].rotated(k * self.angle).moved(k * step) for k in range(self.count))
        return MassProperties.total(copies)


Arranged = tuple[Pattern, list[Body]]  # a line, and the bodies that it stands for


def find_patterns(singles: Sequence[Pattern], tolerance: float) -> list[Arranged]:
    """Gather single bodies into rings and rows, so that they take fewer lines.

    Copies may be out of place by `tolerance`, which is a length.
    """
    groups: list[list[tuple[Pattern, MassProperties]]] = []
    for single in singles:
        own = single.body.shape.mass_properties(1.0).placed(single.body.placement)
        group = next((g for g in groups if _alike(*g[0], single, own, tolerance)), None)
        if group is None:
            group = []
            groups.append(group)
        group.append((single, own))
    return [pattern for group in groups for pattern in _arranged(group, tolerance)]


def _gyration(own: MassProperties) -> float:
    """Return a length that measures a body's size: √(trace of its inertia tensor / mass)."""
    return math.sqrt(abs(np.trace(own.inertia_tensor)) / own.mass)


def _alike(a: Pattern, p: MassProperties, b: Pattern, q: MassProperties, tolerance: float) -> bool:
    """Tell whether two single bodies are of the same kind, and have the same volume."""

    def traits(single: Pattern) -> tuple[object, ...]:
        body = single.body
        return body.name, type(body.shape), body.remove, body.density, single.approximation

    return traits(a) == traits(b) and abs(p.mass / q.mass - 1) < 3 * tolerance / _gyration(p)


def _skew(single: Pattern, own: MassProperties) -> Array:
    """Return a vector that tells a body from its mirror image through its centre.

    The inertia tensor cannot do that, since it is the same for both.
    """
    body = single.body
    shape = single.body.shape
    if isinstance(shape, Extrusion) and not single.approximation:
        corners = [(x, y, shape.height / 2) for x, y in shape.points]
        arms = body.placement.apply(corners) - own.center_of_mass
        return np.average(arms, axis=0, weights=np.sum(arms**2, axis=1))
    lopsided = isinstance(shape, Blade | Cone | Revolution | Segment | Sector)
    return body.at - own.center_of_mass if lopsided else np.zeros(3)


def _arranged(group: list[tuple[Pattern, MassProperties]], tolerance: float) -> Iterator[Arranged]:
    """Yield the longest ring or row that starts at the first body left, until none is left."""
    centers = np.array([own.center_of_mass for _, own in group])
    spreads = np.array([own.inertia_tensor / own.mass for _, own in group])
    if isinstance(group[0][0].body.shape, Blade):  # which may be twisted either way
        spreads[:, 2, :2] = spreads[:, :2, 2] = 0.0
    skews = np.array([_skew(single, own) for single, own in group])
    spread_tolerance = 2 * tolerance * _gyration(group[0][1])
    around = np.arctan2(-centers[:, 0], centers[:, 1])  # from +Y, where a pattern starts
    left = np.lexsort(((around + 1e-4) % math.tau, np.round(centers[:, 2] / tolerance / 100)))

    def run(first: int, angle: float, step: Vector, most: int) -> list[int]:
        """Collect the bodies that follow `first`, each turned by `angle` and moved by `step`."""
        found = [first]
        while len(found) < most:
            turn = Placement.turn(len(found) * angle).rotation
            wanted = turn @ centers[first] + np.multiply(len(found), step)
            fits = np.abs(centers[left] - wanted).max(axis=1) < tolerance
            fits &= np.abs(skews[left] - turn @ skews[first]).max(axis=1) < 10 * tolerance
            spread = turn @ spreads[first] @ turn.T
            fits &= np.abs(spreads[left] - spread).max(axis=(1, 2)) < spread_tolerance
            if not (fresh := [int(i) for i in left[fits] if i not in found]):
                break
            found.append(fresh[0])
        return found

    while len(left):
        first = int(left[0])
        radii = np.hypot(*centers[left, :2].T)
        level = np.abs(centers[left, 2] - centers[first, 2]) < tolerance
        on_circle = int(np.sum(level & (np.abs(radii - radii[0]) < tolerance)))
        best = [first]
        pattern = group[first][0]
        # Try a full ring, with as many copies as possible.
        for copies in range(min(on_circle, MOST_COPIES), 1, -1):
            if len(ring := run(first, math.tau / copies, (0, 0, 0), copies)) == copies:
                best = ring
                pattern = replace(pattern, count=copies)
                break
        # Then try a straight row, and an arc or a helix, through each of the four nearest bodies.
        distances = np.linalg.norm(centers[left] - centers[first], axis=1)
        for other in left[np.argsort(distances)[1:5]]:
            step = centers[other] - centers[first]
            moves = [(0.0, step)]
            if radii[0] > tolerance:
                moves.append(((around[other] - around[first]) % math.tau, step * (0, 0, 1)))
            for angle, move in moves:
                shift = vector(np.where(np.abs(move) < tolerance, 0.0, np.round(move, 11)))
                if len(row := run(first, angle, shift, MOST_COPIES)) > len(best):
                    best = row
                    pattern = replace(pattern, count=len(row), step=shift, step_angle=angle or None)
        bodies = [group[index][0].body for index in best]
        yield replace(pattern, mirrored=_twist_alternates(bodies)), bodies
        left = left[~np.isin(left, best)]


def _twist_alternates(bodies: Sequence[Body]) -> bool:
    """Tell whether the bodies are blades of which every second one is twisted the other way."""
    blades = [body.shape for body in bodies if isinstance(body.shape, Blade)]
    main_strips = [max(blade.strips, key=lambda strip: strip.polar) for blade in blades]
    twists = [strip.rise if abs(strip.rise) > 0.1 * strip.height else 0.0 for strip in main_strips]
    return len(twists) > 1 and all(first * second < 0 for first, second in pairwise(twists))
