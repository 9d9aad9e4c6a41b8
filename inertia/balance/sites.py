"""Where on a rotor's material its two corrections can go.

Pairs of planes are tried: those of its largest flat faces, and some more at even steps. In each
pair, the unbalance fixes the two angles, and the material at those angles fixes the radii. The pair
that needs the least mass is taken.
"""

import cmath
import math
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from .corrections import RADIAL, Correction, Drill, Site, corrections, with_drills
from .surface import Cut, RotorSurface, Span
from .unbalance import Planes, Unbalance, angle_of

USUAL_RADIUS = 0.8  # of the rotor's largest; further out, a weight would overhang the rim
_FACES = 12  # The planes of this many flat faces are tried,
_STEPS = 10  # and this many more at even steps.
_BESIDE = 2e-5  # Material is sought this share of the rotor's length to either side of a plane.
_NARROWEST_FACE = 0.02  # of the rotor's radius
# How many times its mass a correction counts in the choice of planes, if it is not on a flat face,
# or if it is not on material at all.
_ON_CURVE = 1.5
_IN_AIR = 1e3
_MOST_TRIES = 30  # pairs that are tested for faces which other material hides


@dataclass(frozen=True)
class _Plane:
    """A plane across the rotor, with the material just below and just above it."""

    z: float
    below: Cut
    above: Cut
    radius: float  # at which the weight is wanted
    is_fixed: bool  # whether no other radius will do
    narrowest: float  # the least width of a face that can take a weight

    def site(self, angle: float) -> Site | None:
        """Find the place at `angle` that is nearest to the wanted radius, on a face if possible."""
        below, above = self.below.along(angle).spans(), self.above.along(angle).spans()
        # There is a face wherever only one side of the plane has material.
        sites = [
            Site(self.z, self._radius_on(face), inward, face)
            for inward, faces in ((1, _without(above, below)), (-1, _without(below, above)))
            for face in faces
            if face[1] - face[0] > self.narrowest
        ]
        if self.is_fixed:
            sites = [site for site in sites if site.radius == self.radius]
            held = [span for span in below + above if _contains(span, self.radius)]
            sites += [Site(self.z, self.radius, RADIAL, span) for span in held]
        elif below or above:
            outermost = max(below + above, key=lambda span: span[1])
            sites.append(Site(self.z, outermost[1], RADIAL, outermost))
        return min(sites, key=lambda s: (self.cost(s), abs(s.radius - self.radius)), default=None)

    def cost(self, site: Site | None) -> float:
        """Return how much a correction at this site counts, for each kg·m of unbalance."""
        if site is None:
            return _IN_AIR / self.radius
        return (_ON_CURVE if site.inward == RADIAL else 1.0) / min(site.radius, self.radius)

    def _radius_on(self, face: Span) -> float:
        """Return the wanted radius if the face has it, or else a near one clear of its edge."""
        inner, outer = face
        if _contains(face, self.radius):
            return self.radius
        edge = min((outer - inner) / 2, (1 - USUAL_RADIUS) * outer)
        return outer - edge if outer < self.radius else inner + edge


def corrections_on(
    surface: RotorSurface, unbalance: Unbalance, planes: Planes | None, radius: float | None
) -> list[Correction]:
    """Place two weights on the material, each with the hole that could be drilled instead.

    `planes` and `radius` are kept if they are given, even where there is no material.
    """
    beside = _BESIDE * surface.length
    wanted = radius or USUAL_RADIUS * surface.radius

    def plane(z: float) -> _Plane:
        cuts = surface.cut(z - beside), surface.cut(z + beside)
        return _Plane(z, *cuts, wanted, radius is not None, _NARROWEST_FACE * surface.radius)

    if planes:
        pair = plane(planes[0]), plane(planes[1])
    else:
        pair = _best_pair(surface, unbalance, [plane(z) for z in _candidate_heights(surface)])
    first, second = sites = _sites(pair, unbalance, -1)
    radii = (first.radius if first else wanted, second.radius if second else wanted)
    weights = [
        replace(weight, on_material=site is not None)
        for weight, site in zip(
            corrections(unbalance, (pair[0].z, pair[1].z), radii), sites, strict=True
        )
    ]

    def drill_site(index: int, angle: float) -> Site | None:
        site = pair[index].site(angle)
        return site and _with_depth(surface, site, angle, pair[1 - index].z)

    return with_drills(weights, unbalance, drill_site, lambda drill: _fits(surface, drill))


def _candidate_heights(surface: RotorSurface) -> list[float]:
    """List the planes to try: the flat faces with most area far out, and even steps."""
    leverage = np.abs(surface.areas[:, 2]) * np.abs(surface.points).mean(axis=1)
    faces = surface.flat_faces(leverage, _FACES)
    steps = surface.ends[0] + surface.length * (np.arange(_STEPS) + 0.5) / _STEPS
    apart = [z for z in steps.tolist() if all(abs(z - f) > 0.01 * surface.length for f in faces)]
    return sorted(faces + apart)


def _sites(pair: tuple[_Plane, _Plane], unbalance: Unbalance, sign: int) -> list[Site | None]:
    """Find the sites for weights, with a `sign` of −1, or for holes, with +1."""
    shares = unbalance.in_planes((pair[0].z, pair[1].z))
    return [plane.site(angle_of(sign * own)) for plane, own in zip(pair, shares, strict=True)]


def _best_pair(
    surface: RotorSurface, unbalance: Unbalance, planes: list[_Plane]
) -> tuple[_Plane, _Plane]:
    """Choose the two planes that need the least mass, among those that a tool can reach."""

    def cost(pair: tuple[_Plane, _Plane]) -> float:
        """Score a pair by the mass of its weights, and partly by that of its holes."""
        sizes = np.abs(unbalance.in_planes((pair[0].z, pair[1].z)))
        # A plane that needs almost nothing must still have material, so each counts a little.
        sizes += 0.01 * sizes.sum() or 1.0
        weights, holes = (
            sizes @ list(map(_Plane.cost, pair, _sites(pair, unbalance, sign))) for sign in (-1, 1)
        )
        apart = (pair[1].z - pair[0].z) / surface.length  # of equal pairs, the widest is best
        return float(weights + min(holes, 4 * weights) / 2) * (1 - 0.01 * apart)

    def is_reachable(pair: tuple[_Plane, _Plane]) -> bool:
        shares = unbalance.in_planes((pair[0].z, pair[1].z))
        sites = zip(_sites(pair, unbalance, -1), shares, strict=True)
        return all(site and _is_open(surface, site, angle_of(-own)) for site, own in sites)

    ranked = sorted(combinations(planes, 2), key=cost)
    return next(filter(is_reachable, ranked[:_MOST_TRIES]), ranked[0])


def _is_open(surface: RotorSurface, site: Site, angle: float) -> bool:
    """Whether a tool can reach a face along the axis, with no other material in its way."""
    if site.inward == RADIAL:
        return True
    met = surface.through(cmath.rect(site.radius, angle)).places
    return not (site.inward * (met - site.z) < -2 * _BESIDE * surface.length).any()


def _with_depth(surface: RotorSurface, site: Site, angle: float, other_z: float) -> Site | None:
    """Add the density of a site's material, and how deep a hole may go into it."""
    inner, outer = site.room
    if site.inward == RADIAL:
        met = surface.cut(site.z).along(angle)
        if site.radius < 0.99 * outer or not len(met.places):
            return None
        density = surface.density_at(met.triangles[-1])
        return replace(site, deepest=(outer - inner) / 2, density=density)
    edge = min((outer - inner) / 2, 0.01 * outer)
    met = surface.through(cmath.rect(min(max(site.radius, inner + edge), outer - edge), angle))
    beside = 2 * _BESIDE * surface.length
    spans = [span for span in met.spans() if _contains(span, site.z + site.inward * beside)]
    if not spans:
        return None
    thickness = spans[0][1] - spans[0][0]
    if spans[0][0] - beside <= other_z <= spans[0][1] + beside:  # the two holes must not meet
        thickness /= 2
    density = surface.density_at(met.triangles[np.abs(met.places - site.z).argmin()])
    return replace(site, deepest=thickness, density=density)


def _fits(surface: RotorSurface, drill: Drill) -> bool:
    """Whether there is material all round a hole, near its mouth and at its bottom."""
    along = np.array(drill.direction)
    across = np.array([-math.sin(drill.angle), math.cos(drill.angle), 0.0])
    upward = np.cross(along, across)
    for turn in np.arange(8) * math.tau / 8:
        rim = 0.55 * drill.diameter * (math.cos(turn) * across + math.sin(turn) * upward)
        for share in (0.2, 0.99):
            x, y, z = drill.point + rim + share * drill.depth * along
            if not any(low < z < high for low, high in surface.through(complex(x, y)).spans()):
                return False
    return True


def _contains(span: Span, place: float) -> bool:
    slack = 1e-6 * (span[1] - span[0])
    return span[0] - slack <= place <= span[1] + slack


def _without(spans: list[Span], others: list[Span]) -> list[Span]:
    """Return what is left of `spans` when `others` are taken from them. Both are in order."""
    left = []
    for start, end in spans:
        for low, high in others:
            if high > start and low < end:
                left.append((start, low))
                start = high
        left.append((start, end))
    return [(start, end) for start, end in left if end > start]
