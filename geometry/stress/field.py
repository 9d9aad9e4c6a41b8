"""What the solver is asked, and what it finds. It needs neither NGSolve nor CadQuery."""

from dataclasses import dataclass

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Vector
from ...inertia.material.stress import Criterion

MESHING = "Meshing"  # the first stage that the solver reports
SETTLED = 0.02  # refining stops when it moves the peak by less than this share
UNBALANCED = 0.02  # with a greater share of net force, it matters how the part is held


class StressError(InputError):
    """The solver is missing, or found no answer."""


class MeshingError(StressError):
    """The mesher failed. It may take the same solid with its faces in another form."""


class TooFineError(Exception):
    """The mesh would have too many unknowns. Its elements crowd most at `at`, in metres."""

    def __init__(self, unknowns: int, most: int, at: Vector) -> None:
        super().__init__(unknowns, most, at)
        self.unknowns, self.most, self.at = unknowns, most, at


class SliverError(Exception):
    """The mesher cannot divide a flat face. It is narrowest at `at`, in metres."""

    def __init__(self, width: float, at: Vector) -> None:
        super().__init__(width, at)
        self.width, self.at = width, at


@dataclass(frozen=True)
class MeshCost:
    """The fewest triangles on a solid's surface, and the centre of its costliest face."""

    triangles: int = 0
    at: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Problem:
    """One solid that spins about Z. Lengths are in metres."""

    brep: bytes
    poisson: float
    criterion: Criterion
    corner_radius: float | None = None  # None: 1 % of the part's outer radius
    keyway_radius: float | None = None  # None: the standard's, for its width
    mirrors: int = 0  # planes of symmetry through Z, evenly spaced from x = 0; 0 to look for them
    notch_allowance: float = 1.0  # how many times the section's stress a notch's peak may be
    cost: MeshCost = MeshCost()


@dataclass(frozen=True, eq=False)
class Detail:
    """A thread, or some lettering, that was taken off the solid."""

    kind: str
    points: Array  # (n, 3): points on the detail, in metres


@dataclass(frozen=True)
class Spot:
    """A stress and its place.

    The stress is divided by the density and by the speed squared, so its unit is m².
    """

    stress: float
    at: Vector
    radius: float | None = None  # the radius assumed for a sharp corner; None at a smooth place
    keyway: bool = False  # whether the corner is that of a keyway, or of a slot along the axis
    short_edge: float | None = None  # the edge's length, if it is too short for the usual radius


@dataclass(frozen=True, eq=False, kw_only=True)
class StressField:
    """The stress in a part whose density times speed squared is 1. Lengths are in metres."""

    smooth: Spot  # the highest away from sharp corners
    corners: tuple[Spot, ...]  # the highest on each sharp inner edge, the worst first
    section: Spot  # the highest away from notches, or averaged round one
    weakest: Spot  # the mean on the weakest section
    steps: tuple[tuple[int, float], ...]  # the unknowns and the peak of each solution
    unsettled: float  # the share by which the peak may still move
    section_unsettled: float  # the same for `section`
    triangles: Array  # (n, 3, 3): the surface
    surface_stress: Array  # (n, 3)
    radius: float  # the greatest distance from the axis
    polar_moment: float  # J over the density
    off_centre: float  # the net force over the sum of all the forces from spinning
    on_shaft: bool  # False if it has no bore, and is held by its own material near the axis
    copies: int  # how many of the sector that was solved make the part
    unjudged: tuple[Vector, ...] = ()  # sharp edges with no room round them to take samples

    @property
    def peak(self) -> Spot:
        """The highest stress, on a smooth face or in a corner."""
        return max((self.smooth, *self.corners), key=lambda spot: spot.stress)

    @property
    def solid_thickness(self) -> float:
        """Six times the volume, divided by the surface area.

        For a ball this is its diameter. For a thin shell it is three times the wall's thickness.
        """
        first, second, third = self.triangles.swapaxes(0, 1)
        area = np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2
        return float(np.linalg.det(self.triangles).sum() / area)

    @property
    def peak_in_notch(self) -> bool:
        """Whether the peak is local, so that the stress through the section is lower."""
        return self.section.stress < self.peak.stress * (1 - SETTLED / 2)
