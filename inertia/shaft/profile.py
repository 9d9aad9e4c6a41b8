"""The shaft in a rotor's solids, and how the rotor's mass is spread along it.

At each place along the axis, the innermost material that goes all round is the rotor's core. It
is a shaft, a tube, or the hub of a wheel.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..balance.surface import Cut, RotorSurface
from ..rigid.mass import MassProperties
from .whirl import Disc

_SLICES = 60  # The rotor is cut into this many even slices, and at flat faces near the axis.
_MOST_FACES = 80
_DIRECTIONS = 12  # in which a slice is probed
_LEAST_ROUND = 0.7  # A ring has this share of its median radius in all but two directions.
_SLABS = 40  # into which the mass is lumped
# A core is a shaft where the rotor is this many times as long as the core is thick. A hollow core
# must be more slender, because the hub of a wheel is hollow too.
_SLENDER_SOLID = 2.0
_SLENDER_HOLLOW = 4.0
_LEAST_SHAFT = 0.2  # of the rotor's length


@dataclass(frozen=True)
class Core:
    """The innermost ring of material, from z = `start` to `end`. `bore` is 0 if it is solid."""

    start: float
    end: float
    diameter: float
    bore: float
    body: int

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def find_cores(surface: RotorSurface) -> list[Core]:
    """List the core of each slice, by rising z. A slice with nothing round the axis has none."""
    nearness = np.abs(surface.areas[:, 2]) / np.abs(surface.points).max(axis=1).clip(1e-9) ** 2
    edges = np.unique([*surface.flat_faces(nearness, _MOST_FACES), *surface.ends])
    edges = edges[np.r_[True, np.diff(edges) > 1e-4 * surface.length]]
    found = []
    for low, high in pairwise(edges):
        count = math.ceil(_SLICES * (high - low) / surface.length)
        for start, end in pairwise(np.linspace(low, high, count + 1).tolist()):
            if ring := _ring(surface, surface.cut((start + end) / 2)):
                found.append(Core(start, end, *ring))
    return found


def _ring(surface: RotorSurface, cut: Cut) -> tuple[float, float, int] | None:
    """Return the diameter, the bore and the body of the innermost ring in a cut.

    Each is the median over all directions, so that a keyway or a flat does not count. A section
    that lies well off the axis, as a crank does, is no ring.
    """
    outer = []  # for each direction, the radius at which the ring ends, and the triangle there
    inner = []
    for angle in (np.arange(_DIRECTIONS) + 0.37) * math.tau / _DIRECTIONS:
        met = cut.along(angle)
        if met.leaving.any():
            first = int(met.leaving.argmax())
            outer.append((met.places[first], met.triangles[first]))
            hollow = 2 * met.leaving.sum() <= len(met.leaving)
            inner.append((met.places[0] if hollow else 0.0, met.triangles[0]))
    if len(outer) < 0.75 * _DIRECTIONS:
        return None
    outside, inside = (sorted(each)[len(each) // 2] for each in (outer, inner))
    if sorted(outer)[2][0] < _LEAST_ROUND * outside[0]:
        return None
    diameter = 2 * _true_radius(surface, *outside)
    bore = 2 * _true_radius(surface, *inside)
    return (diameter, bore, int(surface.bodies[outside[1]])) if bore < diameter else None


def _true_radius(surface: RotorSurface, radius: float, triangle: int) -> float:
    """Correct a radius for the chord that a triangle makes across a cylinder."""
    corners = np.abs(surface.points[triangle])
    on_cylinder = np.ptp(corners) < 1e-4 * radius and radius > 0.95 * corners.max()
    return round(float(corners.max() if on_cylinder else radius), 9)


def shaft_cores(cores: list[Core], length: float) -> list[Core]:
    """Pick the cores that are a shaft, in a rotor of that length. A wheel alone has none."""
    slender = [
        core
        for core in cores
        if length >= core.diameter * (_SLENDER_HOLLOW if core.bore else _SLENDER_SOLID)
    ]
    return slender if sum(core.length for core in slender) >= _LEAST_SHAFT * length else []


def seat_diameter(cores: list[Core]) -> float | None:
    """Return the bore by which a wheel sits on its shaft, or None if it has no bore through it.

    It is the least bore that is more than a narrow lip.
    """
    if not cores or not all(core.bore for core in cores):
        return None
    by_bore = sorted(cores, key=lambda core: core.bore)
    lengths = np.cumsum([core.length for core in by_bore])
    return by_bore[int(np.searchsorted(lengths, 0.1 * lengths[-1]))].bore


def lumped_masses(surface: RotorSurface, whole: MassProperties) -> tuple[Disc, ...]:
    """Cut the rotor into thin slabs, whose masses and inertias add up to those of `whole`.

    By the divergence theorem, the mass below a height h is the sum over the surface of
    ρ·min(z, h)·dA, with dA as seen along the axis. Each triangle is sampled at three points.
    """
    facing = np.flatnonzero(surface.areas[:, 2])
    triangles = surface.triangles[facing]
    x, y, z = ((triangles + np.roll(triangles, 1, axis=1)) / 2).reshape(-1, 3).T
    weights = np.repeat(surface.areas[facing, 2] * surface.densities[surface.bodies[facing]], 3)
    polar_weights = weights * (x**2 + y**2)
    slabs = []
    for low, high in pairwise(np.linspace(*surface.ends, _SLABS + 1)):
        heights = z.clip(low, high) - low
        mass = weights @ heights
        if mass > 0:
            center = np.clip(low + weights @ heights**2 / (2 * mass), low, high)
            slabs.append((center, mass, max(polar_weights @ heights, 0.0)))
    centers, masses, polars = np.array(slabs).T
    masses *= whole.mass / masses.sum()
    polars *= whole.about() / polars.sum()
    rows = zip(centers.tolist(), masses.tolist(), polars.tolist(), strict=True)
    return tuple(Disc(center, mass, polar, polar / 2) for center, mass, polar in rows)
