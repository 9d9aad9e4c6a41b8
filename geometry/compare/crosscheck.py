"""Compare a part's mass properties by closed forms, by its exact surfaces and by its mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from ...inertia.errors import InputError
from ...inertia.frames import Axis
from ...inertia.primitives.body import Body, add_up
from ...inertia.quantities import display
from ...inertia.quantities.estimate import Estimate
from ...inertia.rigid.bounded import Bounded, mismatch
from ..measuring.measure import Measurement
from ..parts.part_properties import runner
from .region import Region


@dataclass(frozen=True)
class Decomposition:
    """A list of simple bodies that should add up to a solid.

    `density` is that of the bodies without their own, and `precision` is that of their closed
    forms.
    """

    bodies: tuple[Body, ...]
    density: float
    precision: float


@dataclass(frozen=True)
class Disagreement:
    first: str
    second: str
    quantities: tuple[str, ...]  # of "mass", "centre of mass" and "tensor"


@dataclass(frozen=True)
class CrossCheck:
    """One part by each method that applies to it: "analytic", "brep" and "mesh"."""

    name: str
    axis: Axis
    methods: dict[str, Bounded]
    measurement: Measurement
    decomposition: Decomposition | None = None
    differences: tuple[Region, ...] = ()
    warnings: tuple[str, ...] = ()
    own_axis: Axis | None = None  # the part's own, if no axis was given and it has a clear one
    toleranced: Estimate | None = None  # J with the ± of dimensions, which the solid does not know

    @property
    def inertia(self) -> Estimate:
        """J of the real part."""
        return self.toleranced or self.measurement.drawn.inertia(self.axis)

    @property
    def disagreements(self) -> list[Disagreement]:
        found = []
        for (first, a), (second, b) in combinations(self.methods.items(), 2):
            beyond = tuple(name for name, ratio in mismatch(a, b).items() if not ratio <= 1)
            if beyond:
                found.append(Disagreement(first, second, beyond))
        return found

    @property
    def agree(self) -> bool:
        """Whether all methods agree and nothing is known to be wrong.

        If solids overlap or pass through themselves, the B-rep and the mesh are wrong in the same
        way.
        """
        found = self.measurement
        return found.agree and found.passed(self.axis) and not self.disagreements

    @property
    def best(self) -> Bounded:
        """The figure to use: that of the solid."""
        return self.measurement.best

    def to_json(self) -> dict[str, Any]:
        whole = self.best.properties.about(self.axis)
        own = self.own_axis
        uncertainty = self.measurement.drawn.to_json(self.axis)
        if self.toleranced:  # the mass's would be too tight, without the dimensions
            uncertainty = {"axial_inertia": self.toleranced.to_json()}
        return {
            "agree": self.agree,
            "axis": self.axis.to_json(),
            "own_axis": own
            and {"axis": own.to_json(), "axial_inertia": self.measurement.about(own)},
            "methods": {name: each.to_json(self.axis) for name, each in self.methods.items()},
            "differences": [region.to_json(self.axis, whole) for region in self.differences],
            "overlaps": [overlap.to_json(self.axis) for overlap in self.measurement.overlaps],
            "uncertainty": uncertainty,
            "left_out": list(self.measurement.left_out),
            "warnings": list(self.warnings),
        }


def cross_check(
    name: str,
    measurement: Measurement,
    axis: Axis,
    decomposition: Decomposition | None = None,
    warnings: Sequence[str] = (),
) -> CrossCheck:
    """Compare the methods, and find where a list of bodies differs from the solid."""
    methods = dict(measurement.methods)
    if decomposition:
        analytic = add_up(decomposition.bodies, decomposition.density, decomposition.precision)
        methods = {"analytic": analytic, **methods}
    notes = (*measurement.warnings, *warnings)
    check = CrossCheck(name, axis, methods, measurement, decomposition, (), notes)
    solid = "brep" if "brep" in methods else "mesh"
    if decomposition and any(
        (d.first, d.second) == ("analytic", solid) for d in check.disagreements
    ):
        try:
            return _with_differences(check, decomposition)
        except InputError as error:
            note = f"The differences in {name} could not be located: {error}."
            return replace(check, warnings=(*notes, note))
    return check


def _with_differences(check: CrossCheck, decomposition: Decomposition) -> CrossCheck:
    """Adds the regions where the bodies and the solid differ, with a warning if some are missed."""
    found = check.measurement.bodies
    if any(body.part.is_mesh for body in found):
        raise InputError("that needs a solid, and a mesh differs wherever a facet cuts a curve")

    from ..occ.kernel import placed
    from .differences import locate_differences

    solids = [(placed(b.part.shape, b.placement), float(b.density.value)) for b in found]
    run = runner(*(body.part for body in found))
    bodies = decomposition.bodies
    density = decomposition.density
    regions = run(locate_differences, solids, bodies, density, time_factor=3)  # it tries thrice
    regions.sort(key=lambda region: -abs(region.excess.about(check.axis)))

    # Booleans can fail quietly, so the regions must add up to the gap that they explain.
    shares = [region.excess.about(check.axis) for region in regions]
    analytic = check.methods["analytic"]
    solid = check.best
    gap = analytic.properties.about(check.axis) - solid.properties.about(check.axis)
    allowed = (analytic.bound + solid.bound).about(check.axis) + 1e-4 * sum(map(abs, shares))
    warnings = check.warnings
    if not regions or abs(gap - sum(shares)) > allowed:
        found_text, gap_text = (display.inertia.plain(x, 3) for x in (sum(shares), gap))
        warnings += (
            f"The regions found in {check.name} account for {found_text} of the {gap_text} "
            "between the bodies and the solid. The rest is too thin to locate, as from a rounded "
            "dimension.",
        )
    return replace(check, differences=tuple(regions), warnings=warnings)
