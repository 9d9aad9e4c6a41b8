"""Finding the stress in a spinning solid, and comparing it with the strength of its material."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...inertia.frames import Array, Axis, Placement, Vector, Z, vector
from ...inertia.material.grades import Grade, grade_of
from ...inertia.material.materials import Density
from ...inertia.material.rating import Rating, StrengthRules
from ...inertia.quantities import display
from ..assembly import Shape
from ..occ.isolation import KernelError, isolated
from .field import (
    Detail,
    MeshCost,
    MeshingError,
    Problem,
    SliverError,
    Spot,
    StressError,
    StressField,
    TooFineError,
)
from .spinning import spinning_stress

_MOST_POISSON = 0.49  # Near ½ the elements lock, which means that they become far too stiff.
DETAIL_FACTOR = 3.0  # the peak in a thread or a letter, over the stress of the plain face there


@dataclass(frozen=True, eq=False)
class SpinCheck:
    """One solid at one speed, in SI.

    Stress goes as the speed squared, so one solution serves for every speed. The stress through
    the section is held to the allowable stress. So is the peak, but a ductile metal may reach
    yield in a notch.
    """

    field: StressField  # It is found with the solid moved so that its axis is Z.
    placement: Placement  # It moves a point of the field back to where the solid is.
    density: Density
    speed: float
    rating: Rating
    details: tuple[Detail, ...] = ()  # the threads and lettering that were taken off before meshing

    def stress(self, spot: Spot) -> float:
        """Give a spot's stress in Pa, at this density and speed."""
        return spot.stress * self.density.value * self.speed**2

    def place(self, spot: Spot) -> Vector:
        """Give a spot's place in the coordinates of the user's solid."""
        return vector(self.placement.apply(spot.at))

    @property
    def peak_stress(self) -> float:
        return self.stress(self.field.peak)

    @property
    def judged_stress(self) -> float:
        """The peak stress, plus what it may still gain on a finer mesh."""
        return self.peak_stress * (1 + self.field.unsettled)

    @property
    def mean_stress(self) -> float:
        """The mean stress on the weakest section. For a disc it is the mean hoop stress."""
        return self.stress(self.field.weakest)

    @property
    def section_stress(self) -> float:
        """The highest stress without the local peaks in notches."""
        return max(self.stress(self.field.section), self.mean_stress)

    @property
    def notch_decides(self) -> bool:
        """Whether the peak in a notch is nearer to its limit than the section is to its own."""
        return self.field.peak_in_notch and self._rated_stress > self._judged_section

    @property
    def _judged_section(self) -> float:
        """The stress through the section, plus what it may still gain on a finer mesh."""
        return self.section_stress * (1 + self.field.section_unsettled)

    @property
    def _rated_stress(self) -> float:
        """The stress that is compared with the allowable stress.

        A notch may carry more than the section, so its peak is first divided by that allowance.
        """
        return max(self._judged_section, self.judged_stress / self.rating.notch_allowance)

    @property
    def usage(self) -> float | None:
        """The highest ratio of a stress to its limit. It is None if only a density is known."""
        return self._rated_stress / self.rating.allowable if self.rating.allowable else None

    @property
    def rim_speed(self) -> float:
        return self.speed * self.field.radius

    @property
    def inertia(self) -> float:
        return self.density.value * self.field.polar_moment

    @property
    def energy(self) -> float:
        return self.inertia * self.speed**2 / 2

    def speed_at(self, stress: float) -> float:
        """Give the speed at which the peak reaches this stress."""
        return self.speed * math.sqrt(stress / self.judged_stress)

    @property
    def safe_speed(self) -> float | None:
        """The highest speed within the limits on stress and on rim speed."""
        if self.usage is None:
            return None
        return min(self.speed / math.sqrt(self.usage), self.rim_limited_speed or math.inf)

    @property
    def rim_limited_speed(self) -> float | None:
        """The speed at which the rim reaches its limit, if it has one."""
        limit = self.rating.max_rim_speed
        return limit / self.field.radius if limit else None

    @property
    def burst_speed(self) -> float | None:
        """The speed at which the peak reaches the tensile strength. A ductile part lasts longer."""
        grade = self.rating.grade
        return self.speed_at(grade.tensile_strength) if grade else None

    @property
    def mean_burst_speed(self) -> float | None:
        """The speed at which the mean stress reaches the tensile strength.

        No part survives a much higher speed.
        """
        grade = self.rating.grade
        return self.speed * math.sqrt(grade.tensile_strength / self.mean_stress) if grade else None

    @property
    def overstressed(self) -> bool:
        return self.usage is not None and self.usage > 1

    @property
    def too_fast(self) -> bool:
        """Whether the rim is over its limit on speed."""
        return self.rim_speed > (self.rating.max_rim_speed or math.inf) * (1 + 1e-6)

    @property
    def passing_grades(self) -> list[Grade]:
        """The stronger grades that the material's name may mean, in which the part would pass."""
        grades = []
        for rating in self.rating.alternatives():
            check = replace(self, rating=rating)
            if rating.grade and not (check.overstressed or check.too_fast):
                grades.append(rating.grade)
        return grades

    @property
    def doubtful_details(self) -> list[Detail]:
        """The threads and lettering that lie where a notch's peak could be over its limit."""
        limit = (self.rating.allowable or math.inf) * self.rating.notch_allowance
        return [each for each in self.details if DETAIL_FACTOR * self.stress_at(each) > limit]

    def stress_at(self, detail: Detail) -> float:
        """Give the highest stress on the plain faces that took the place of a detail."""
        from scipy.spatial import KDTree

        nearest = KDTree(self.field.triangles.reshape(-1, 3)).query(detail.points)[1]
        return float(self.surface_stress.ravel()[nearest].max())

    @property
    def surface_stress(self) -> Array:
        """The stress at each corner of `field.triangles`."""
        return self.field.surface_stress * self.density.value * self.speed**2

    @property
    def holds(self) -> bool | None:
        """The verdict. It is None where the material or a part of the shape is not known enough."""
        grade = self.rating.grade
        if self.too_fast:
            return False
        if self.overstressed:
            may_be_stronger = grade and grade.assumed and self.passing_grades
            return None if may_be_stronger else False
        if self.usage is None or self.field.unjudged or self.doubtful_details:
            return None
        return True

    def in_grade(self, name: str) -> "SpinCheck":
        """Judge the same stresses in another grade. Both must be ductile, or both brittle."""
        rating = self.rating
        other = StrengthRules(grade=name, safety_factor=rating.safety_factor)
        other_rating = other.rating(self.density, rating.thickness)
        if rating.criterion not in (other_rating.criterion, "either"):
            raise ValueError(f"{grade_of(name).name} is judged by another kind of stress")
        return replace(self, rating=replace(other_rating, poisson=rating.poisson))


def check_spin(
    solid: Shape,
    density: Density,
    speed: float,
    rules: StrengthRules,
    *,
    axis: Axis = Z,
    mirrors: int = 0,
    progress: Callable[[str], None] = lambda stage: None,
) -> SpinCheck:
    """Find the stress in a solid that spins about an axis, and rate it by its material.

    A model gives `mirrors`, which counts its planes of symmetry through Z; the first is x = 0.
    Any other solid is searched for its symmetry, and for threads and lettering.
    """
    from ..occ.kernel import brep_bytes, outward, placed

    placement = Placement.along(axis)
    rating = rules.rating(density)
    upright = outward(placed(solid, placement.inverse()))
    details: tuple[Detail, ...] = ()
    cost = MeshCost()
    if not mirrors:
        with suppress(KernelError):  # The solid is then meshed as it is.
            upright, details, cost = isolated(_prepared, upright)
    problem = Problem(
        brep=brep_bytes(upright),
        poisson=min(rating.poisson, _MOST_POISSON),
        criterion=rating.criterion,
        corner_radius=rules.corner_radius,
        keyway_radius=rules.keyway_radius,
        mirrors=mirrors,
        notch_allowance=rating.notch_allowance,
        cost=cost,
    )
    try:
        field = _solved(upright, problem, progress)
    except TooFineError as error:
        raise StressError(
            f"its mesh needs at least {error.unknowns:,} unknowns, over the limit of "
            f"{error.most:,}. The costliest detail is near {place_text(placement, error.at)}; "
            "leave out small fillets, teeth and holes there"
        ) from None
    except SliverError as error:
        raise StressError(
            f"the mesher failed on a face that is only {display.length(error.width, 2)} wide near "
            f"{place_text(placement, error.at)}; make the edges meet there, or move them apart"
        ) from None
    # Strength falls with thickness. The part's least overall size is the thickness of the plate or
    # bar that it could be cut from, and a casting's walls are no thicker than that.
    thickness = float(np.ptp(field.triangles, axis=(0, 1)).min())
    return SpinCheck(field, placement, density, speed, rules.rating(density, thickness), details)


def place_text(placement: Placement, point: ArrayLike) -> str:
    """Write a point of the upright solid in the coordinates of the user's file, with its unit."""
    return f"({display.coordinates(placement.apply(point), 1)}) {display.length}"


def _prepared(solid: Shape) -> tuple[Shape, tuple[Detail, ...], MeshCost]:
    """Take off threads and lettering, and estimate the mesh of what is left."""
    from .cost import mesh_cost
    from .details import without_details

    plain, details = without_details(solid)
    return plain, details, mesh_cost(plain)


def _solved(solid: Shape, problem: Problem, progress: Callable[[str], None]) -> StressField:
    """Solve the problem. If the mesher fails, try once more with the solid's faces as splines."""
    from ..occ.kernel import brep_bytes

    try:
        return spinning_stress(problem, progress)
    except MeshingError:
        splines = brep_bytes(isolated(_as_splines, solid))
        return spinning_stress(replace(problem, brep=splines), progress)


def _as_splines(solid: Shape) -> Shape:
    """Give the same shape with spline faces. Netgen fails on some cones, but takes them so."""
    from OCP.BRepBuilderAPI import BRepBuilderAPI_NurbsConvert

    return BRepBuilderAPI_NurbsConvert(solid, True).Shape()
