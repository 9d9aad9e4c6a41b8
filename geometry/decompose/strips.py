"""Turn the arcs of circles that lie within a blade into the few strips of a `Blade`.

The circles are those of a fine grid in r and z. A strip is the part of the blade between two radii.
It is given the volume of its arcs, and their mean and spread in height and in angle.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ...inertia.frames import Array
from ...inertia.primitives.shapes import Blade, Strip
from .circles import Grid
from .found import Misfit

MOST_STRIPS = 24
_GOOD_ENOUGH = 1e-3  # Strips are added until they miss less than this share of the blade's J.
_MOST_COPIES = 100
_BINS, _BANDS = 1024, 6  # round the axis and along the radius, in which copies are looked for
_EVEN = 0.01  # If every harmonic is under this share of the mean, it is an even ring.
_ALIKE = 0.03  # A harmonic under this share of the largest is only noise.


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arcs of a grid's circles. Each has its cell, its first angle and its angular length."""

    cell: Any
    start: Array
    sweep: Array

    def chosen(self, mask: Any) -> "Arcs":
        return Arcs(self.cell[mask], self.start[mask], self.sweep[mask])

    def polars(self, grid: Grid) -> Array:
        """Return each arc's ∫r² dV over its cell."""
        rings = np.outer(grid.radii**3 * np.diff(grid.radial_edges), np.diff(grid.axial_edges))
        return rings.flat[self.cell] * self.sweep


def copies_in(arcs: Arcs, grid: Grid) -> int:
    """Count how often the arcs repeat round the axis, as they do if one face joins several blades.

    With n copies, the material round the axis has only harmonics whose order is a multiple of n.
    """
    ring, level = np.divmod(arcs.cell, len(grid.heights))
    band = (ring - ring.min()) * _BANDS // (np.ptp(ring) + 1)
    weight = (grid.radii**3 * np.diff(grid.radial_edges))[ring] * np.diff(grid.axial_edges)[level]
    # The material's density round the axis steps up where an arc starts, and down where it ends.
    steps = np.zeros(_BANDS * _BINS)
    for angle, sign in ((arcs.start, 1), (arcs.start + arcs.sweep, -1)):
        place = np.round(angle / math.tau * _BINS).astype(int) % _BINS
        steps += np.bincount(band * _BINS + place, sign * weight, len(steps))
    orders = np.arange(1, _MOST_COPIES + 1)
    harmonics = np.abs(np.fft.rfft(steps.reshape(_BANDS, _BINS))[:, orders]).sum(axis=0) / orders
    if harmonics.max() < _EVEN * (weight @ arcs.sweep):
        return 1
    return int(np.gcd.reduce(orders[harmonics > _ALIKE * harmonics.max()]))


def blade_of(arcs: Arcs, grid: Grid, copies: int) -> tuple[Blade, Misfit]:
    """Write one of the `copies` that the arcs make as a blade, and say what its strips miss."""
    ring, level = np.divmod(arcs.cell, len(grid.heights))
    thickness = np.diff(grid.axial_edges)[level]
    z = grid.heights[level]
    volume = (grid.radii * np.diff(grid.radial_edges))[ring] * thickness * arcs.sweep / copies
    # The mean of exp(i·copies·angle) over each arc, which is the same for every copy.
    wave = np.exp(1j * copies * (arcs.start + arcs.sweep / 2))
    wave *= np.sinc(copies * arcs.sweep / math.tau)
    terms = (np.ones(len(z)), z, z * z + thickness**2 / 12, wave, wave * z)
    sums = np.zeros((len(terms), len(grid.radii)), complex)
    for row, term in enumerate(terms):
        sums[row] = np.bincount(ring, volume * term.real, len(grid.radii))
        sums[row] += 1j * np.bincount(ring, volume * term.imag, len(grid.radii))

    edges = grid.radial_edges
    polars = sums[0].real * (edges[1:] ** 2 + edges[:-1] ** 2) / 2
    strips: list[Strip] = []
    missed = 0.0
    for first, last in _runs(sums[0].real, polars, edges):
        near = strips[-1].angle if strips else 0.0
        strip = _strip(edges[first], edges[last], sums[:, first:last].sum(axis=1), copies, near)
        strips.append(strip)
        missed += polars[first:last].sum() - strip.polar
    moments = np.diag([0.0, missed / 2, missed / 2, 0.0])[None]
    corners = np.array([(strips[0].inner, 0, z.min()), (strips[-1].outer, 0, z.max())])
    return Blade(tuple(strips)), Misfit(moments, corners)


def _runs(volumes: Array, polars: Array, edges: Array) -> list[tuple[int, int]]:
    """Group the thin rings of the grid into the fewest runs that are good enough as strips.

    `volumes` and `polars` hold each ring's volume and its ∫r² dV, and `edges` the radii between the
    rings. A run is given by its first and last edge. The best cuts are found by dynamic
    programming.
    """
    volume, polar = (np.concatenate([[0.0], np.cumsum(each)]) for each in (volumes, polars))
    first, last = np.indices((len(edges), len(edges)))
    middle = (first + last) // 2
    squares = edges**2

    def missed(start: Any, end: Any) -> Any:
        """Return the error in J if a run's volume is spread evenly, as in a tube."""
        as_tube = (volume[end] - volume[start]) * (squares[start] + squares[end]) / 2
        return np.abs(polar[end] - polar[start] - as_tube)

    # The halves of a run count too, or a hump in its middle would pass as even.
    errors = np.maximum(missed(first, last), missed(first, middle) + missed(middle, last))
    errors[first >= last] = np.inf
    filled = np.flatnonzero(volumes)
    start, end = int(filled[0]), int(filled[-1]) + 1
    # `least` is the least error up to each edge, with one more run on each pass.
    least = errors[start]
    choices: list[Any] = []
    while len(choices) + 1 < MOST_STRIPS and least[end] > _GOOD_ENOUGH * polar[-1]:
        totals = least[:, None] + errors
        choices.append(totals.argmin(axis=0))
        least = totals.min(axis=0)
    cuts = [end]
    for choice in reversed(choices):
        cuts.append(int(choice[cuts[-1]]))
    runs = pairwise([start, *reversed(cuts)])
    return [(inner, outer) for inner, outer in runs if volume[outer] > volume[inner]]


def _strip(inner: float, outer: float, sums: Any, copies: int, near: float) -> Strip:
    """Make the strip that has these sums. Of the copies, it is the one nearest the angle `near`.

    `sums` are the integrals over its volume of 1, z, z², w and w·z, where w = exp(i·copies·angle).
    """
    volume = sums[0].real
    _, z, square, wave, moment = sums / volume
    variance = max((square - z * z).real, 0.0)
    phase = copies * near + np.angle(wave * np.exp(-1j * copies * near))
    # An even spread over the phases from −h to h has a mean wave of sin(h) / h.
    halves = np.linspace(math.pi, 1e-4, 4000)
    half = float(np.interp(abs(wave), np.sin(halves) / halves, halves))
    # How z goes with the angle gives the strip's rise. The rest of its variance in z is its height.
    tilt = ((moment - z * wave) * np.exp(-1j * phase)).imag
    steepest = math.sqrt(12 * variance)
    rise = np.clip(
        2 * tilt * half**2 / (math.sin(half) - half * math.cos(half)), -steepest, steepest
    )
    height = math.sqrt(max(steepest**2 - rise**2, 0.0))
    inner, outer = round(float(inner), 8), round(float(outer), 8)
    return Strip(
        inner,
        outer,
        float(f"{volume / (outer - inner):.5g}"),
        math.radians(round(math.degrees(phase / copies), 3)),
        round(float(z.real), 7),
        math.radians(round(math.degrees(2 * half / copies), 3)),
        round(float(rise), 7),
        round(height, 7),
    )
