"""The two weights, or the two drilled holes, that cancel an unbalance."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ..frames import Placement, Vector, vector
from ..rigid.mass import MassProperties
from .unbalance import Planes, Unbalance, angle_of

NEGLIGIBLE_MASS = 5e-6  # kg; nobody fits or drills out less
RADIAL = 0  # the `inward` of a site on the rotor's outer surface
_DRILLS = [mm / 1e3 for mm in (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 25, 30, 40, 50)]
_DEPTHS = (1.5, 4.0)  # A hole is at most this many diameters deep: usually, and if room is short.
_ROOM = 0.7  # in hole diameters: the least distance from a hole's centre to its face's edge
_WIDEST_RADIAL = 0.4  # A radial hole wider than this share of the radius loses too much depth.
_MOST_ROUNDS = 40


@dataclass(frozen=True)
class Site:
    """A place on a rotor's surface where a weight can be fitted or a hole drilled, in SI."""

    z: float
    radius: float
    inward: int  # +1 or −1 if the material lies towards +z or −z; otherwise RADIAL
    room: tuple[float, float]  # the radii between which the material runs
    deepest: float = 0.0  # the greatest depth that a hole may have
    density: float = 0.0


@dataclass(frozen=True)
class Drill:
    """A hole that takes away `mass`. Its bottom is taken to be flat.

    `z`, `radius` and `angle` give its mouth in the rotor's frame. `point` is the same place in the
    part's own frame, and `direction` is the way that the drill goes in.
    """

    z: float
    radius: float
    angle: float
    inward: int  # as for a `Site`
    mass: float
    diameter: float
    depth: float
    point: Vector
    direction: Vector

    @property
    def center(self) -> tuple[float, float]:
        """The z and the radius of the centre of the material that is taken away."""
        if self.inward == RADIAL:
            return self.z, self.radius - self.depth / 2
        return self.z + self.inward * self.depth / 2, self.radius

    def to_json(self) -> dict[str, Any]:
        keys = ("z", "radius", "angle", "mass", "diameter", "depth")
        sizes = {key: float(getattr(self, key)) for key in keys}
        return {**sizes, "point": list(self.point), "direction": list(self.direction)}


@dataclass(frozen=True)
class Correction:
    """A mass to add in the plane `z`, in the rotor's frame.

    `point` is where it is fixed, in the part's own frame. `drill` is the hole that can be drilled
    instead. It is None if the mass is negligible, or if no hole fits.
    """

    z: float
    radius: float
    mass: float
    angle: float
    point: Vector
    on_material: bool = True
    drill: Drill | None = None

    @property
    def properties(self) -> MassProperties:
        return MassProperties.point(self.mass, _point(self.radius, self.angle, self.z))

    def in_part(self, placement: Placement) -> "Correction":
        """Move the points and the drill's direction by `placement`, into the part's own frame."""
        drill = self.drill and replace(
            self.drill,
            point=vector(placement.apply(self.drill.point)),
            direction=vector(placement.rotation @ self.drill.direction),
        )
        return replace(self, point=vector(placement.apply(self.point)), drill=drill)

    def to_json(self) -> dict[str, float]:
        return {key: float(getattr(self, key)) for key in ("z", "radius", "mass", "angle")}


def corrections(
    unbalance: Unbalance, planes: Planes, radii: tuple[float, float]
) -> list[Correction]:
    """Work out the weight for each of two planes, each at its own radius."""
    found = []
    for z, radius, own in zip(planes, radii, unbalance.in_planes(planes), strict=True):
        angle = angle_of(-own)
        found.append(Correction(z, radius, abs(own) / radius, angle, _point(radius, angle, z)))
    return found


def with_drills(
    weights: list[Correction],
    unbalance: Unbalance,
    site_at: Callable[[int, float], Site | None],
    fits: Callable[[Drill], bool] = lambda drill: True,
) -> list[Correction]:
    """Give each weight its hole, if there is a pair of holes that does what the weights do.

    `site_at(index, angle)` finds the site in the plane of that weight. `fits` says whether a hole
    lies wholly in material.
    """
    for slenderness in _DEPTHS:
        holes = _holes(unbalance, (weights[0].z, weights[1].z), site_at, slenderness)
        if holes and all(fits(hole) for hole in holes if hole):
            return [replace(each, drill=hole) for each, hole in zip(weights, holes, strict=True)]
    return weights


def _holes(
    unbalance: Unbalance,
    planes: Planes,
    site_at: Callable[[int, float], Site | None],
    slenderness: float,
) -> list[Drill | None] | None:
    """Size both holes, or return None if one does not fit.

    A hole acts at its centre, which moves with its depth. So the sizes are worked out again until
    the centres stay where they are. A diameter never shrinks between rounds, so that this ends.
    """
    holes: list[Drill | None] = [None, None]
    centers = list(planes)
    for _ in range(_MOST_ROUNDS):
        before = centers[0], centers[1]
        for index, own in enumerate(unbalance.in_planes(before)):
            site = site_at(index, angle_of(own))
            earlier = holes[index]
            if site is None:
                return None
            if earlier or abs(own) >= NEGLIGIBLE_MASS * site.radius:
                hole = _hole(site, own, slenderness, earlier.diameter if earlier else 0.0)
                if hole is None:
                    return None
                holes[index] = hole
                centers[index] = hole.center[0]
        if math.dist(before, centers) <= 1e-7 * abs(planes[1] - planes[0]):
            return holes
    return None


def _hole(site: Site, unbalance: complex, slenderness: float, narrowest: float) -> Drill | None:
    """Choose the narrowest drill that takes away this unbalance without going too deep."""
    inner, outer = site.room
    angle = angle_of(unbalance)
    for diameter in (each for each in _DRILLS if each >= narrowest):
        per_depth = site.density * math.pi * diameter**2 / 4
        needed = abs(unbalance) / per_depth  # the depth times the radius of the hole's centre
        if site.inward == RADIAL:
            if diameter > _WIDEST_RADIAL * site.radius:
                return None
            radius = site.radius
            if 2 * needed > radius**2:  # Even a hole down to the axis would take too little.
                continue
            depth = radius - math.sqrt(radius**2 - 2 * needed)
            direction = _point(-1.0, angle, 0.0)
        else:
            if 2 * _ROOM * diameter > outer - inner:
                return None
            radius = min(max(site.radius, inner + _ROOM * diameter), outer - _ROOM * diameter)
            depth = needed / radius
            direction = (0.0, 0.0, float(site.inward))
        if depth <= min(site.deepest, slenderness * diameter):
            mouth = _point(radius, angle, site.z)
            size = per_depth * depth, diameter, depth
            return Drill(site.z, radius, angle, site.inward, *size, mouth, direction)
    return None


def _point(radius: float, angle: float, z: float) -> Vector:
    at = cmath.rect(radius, angle)
    return at.real, at.imag, float(z)
