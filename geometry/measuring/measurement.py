"""An assembly as it was measured."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ...inertia.frames import Axis, Placement, Z
from ...inertia.material.materials import Density
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.drawn import Drawn
from ...inertia.rigid.mass import MassProperties
from ..assembly import WEIGHED, Assembly, Part, PlacedPart
from ..overlaps.overlap import Overlap
from ..parts.part_properties import Solid, integral_of, part_properties
from .slivers import Sliver

NEGLIGIBLE_OVERLAP = 1e-4  # of the mass and of J: the allowance if the user gives none


@dataclass(frozen=True, eq=False)
class MeasuredBody:
    """One instance of a part. Its results are at its density and in the frame of the whole."""

    name: str  # no other body of the measurement has it
    path: tuple[str, ...]
    part: Part
    placement: Placement
    density: Density
    methods: dict[str, Bounded]  # "brep" and "mesh", or "mesh" alone for a mesh
    best: Bounded  # the figure that is reported
    agree: bool  # whether the methods agree within their bounds

    @classmethod
    def of(cls, leaf: PlacedPart, checked: bool) -> "MeasuredBody":
        found = part_properties(leaf.part, checked=checked)
        density = leaf.part.density
        assert density is not None

        def in_place(result: Bounded) -> Bounded:
            return result.weighted(density.value).placed(leaf.placement)

        methods = {method: in_place(result) for method, result in found.methods.items()}
        # The best figure is usually one of the methods', and then need not be placed again.
        same = (methods[method] for method, result in found.methods.items() if result is found.best)
        best = next(same, None) or in_place(found.best)
        return cls(
            leaf.name, leaf.path, leaf.part, leaf.placement, density, methods, best, found.agree
        )

    @property
    def skin(self) -> MassProperties:
        """Its surface as a shell 1 m thick, at its density."""
        return integral_of(self.part).skin.weighted(self.density.value).placed(self.placement)

    def to_json(self, axis: Axis = Z) -> dict[str, Any]:
        return {
            "name": self.name,
            "part": self.part.name,
            "path": list(self.path),
            "density": self.density.value,
            "density_source": self.density.source,
            "material": self.density.material or None,
            **self.best.to_json(axis),
            "agree": self.agree,
        }


@dataclass(frozen=True, eq=False)
class Measurement:
    """The bodies of an assembly with their figures, and all that was found wrong with them."""

    assembly: Assembly  # as measured: after fusing, if that was asked for
    bodies: tuple[MeasuredBody, ...]  # in the order of `assembly.leaves()`
    overlaps: tuple[Overlap, ...] = ()  # material that the totals count twice
    fused: tuple[Overlap, ...] = ()  # overlaps that were found and are counted once
    warnings: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()  # the files that it was read from
    left_out: tuple[str, ...] = ()  # the names of slivers, and of bodies that were not wanted
    slivers: tuple[Sliver, ...] = ()
    possible: tuple[Overlap, ...] = ()  # the most that very close fits could share
    allowance: float = 0.0  # the share of mass and of J that overlaps may make
    checked: bool = True  # if not, it has only the integrals
    overlaps_sought: bool = True  # whether every pair of bodies was checked for overlap
    weighed: float | None = None  # the mass that was given, with its ±
    surface_tolerance: float = 0.0  # by which all faces may be out together: a standard uncertainty

    @cached_property
    def best(self) -> Bounded:
        """The total.

        Its error bound also covers slivers, and overlaps that are possible or allowed.
        """
        whole = Bounded.total(body.best for body in self.bodies)
        extra = [sliver.most for sliver in self.slivers] + [each.excess for each in self.possible]
        slight = self.excess.mass <= NEGLIGIBLE_OVERLAP * whole.properties.mass
        if self.overlaps and (self.allowance or slight):
            extra.append(self.excess)
        if not extra:
            return whole
        return Bounded(whole.properties, MassProperties.total([whole.bound, *extra]))

    @cached_property
    def methods(self) -> dict[str, Bounded]:
        """Each method's total. A body that has only one counts the same in both."""
        names = dict.fromkeys(name for body in self.bodies for name in body.methods)
        return {
            name: Bounded.total(body.methods.get(name, body.best) for body in self.bodies)
            for name in sorted(names)
        }

    @property
    def properties(self) -> MassProperties:
        return self.best.properties

    @cached_property
    def skin(self) -> MassProperties:
        """The surfaces of all bodies as shells 1 m thick, each at its density."""
        return MassProperties.total(body.skin for body in self.bodies)

    @cached_property
    def drawn(self) -> Drawn:
        """The figures as drawn, from which the uncertainty of the real part follows."""
        groups: dict[Density, list[MassProperties]] = {}
        for body in self.bodies:
            groups.setdefault(body.density, []).append(body.best.properties)
        known = {d: MassProperties.total(own) for d, own in groups.items() if d.source != WEIGHED}
        weighed = None
        if len(known) < len(groups):  # Some density comes from weighing.
            weighed = self.weighed or self.properties.mass
        surface = self.skin.weighted(self.surface_tolerance) if self.surface_tolerance else None
        return Drawn(self.best, known, weighed, surface)

    @cached_property
    def excess(self) -> MassProperties:
        """What the overlaps add. Where three bodies meet, it is an upper limit."""
        return MassProperties.total(overlap.excess for overlap in self.overlaps)

    @property
    def agree(self) -> bool:
        """Whether B-rep and mesh agree, within their bounds, on every solid."""
        return all(body.agree for body in self.bodies)

    @cached_property
    def _solids(self) -> dict[str, Solid]:
        found = {b.name: part_properties(b.part, checked=self.checked).solid for b in self.bodies}
        return {name: solid for name, solid in found.items() if solid}

    @property
    def self_intersecting(self) -> list[str]:
        """The names of the bodies that pass through themselves, whose figures are wrong."""
        return [name for name, solid in self._solids.items() if solid.self_intersection]

    @property
    def invalid(self) -> list[str]:
        """The names of the bodies that fail the kernel's test, whose figures may be wrong."""
        return [name for name, solid in self._solids.items() if not solid.valid]

    def overlaps_allowed(self, axis: Axis = Z) -> bool:
        """Whether overlaps make no more of the mass and J than the error bound or the allowance."""
        if not self.overlaps:
            return True
        bound = MassProperties.total(body.best.bound for body in self.bodies)
        allowed = bound, self.properties.weighted(self.allowance or NEGLIGIBLE_OVERLAP)
        light = self.excess.mass <= max(each.mass for each in allowed)
        return light and self.excess.about(axis) <= max(each.about(axis) for each in allowed)

    def passed(self, axis: Axis = Z) -> bool:
        """Whether nothing is known to be wrong with the figures about `axis`."""
        return self.overlaps_allowed(axis) and not self.self_intersecting

    def about(self, axis: Axis = Z) -> float:
        """J about `axis`, in kg·m²."""
        return self.properties.about(axis)

    def to_json(self, axis: Axis = Z) -> dict[str, Any]:
        return {
            **self.best.to_json(axis),
            "agree": self.agree,
            "methods": {name: result.to_json(axis) for name, result in self.methods.items()},
            "bodies": [body.to_json(axis) for body in self.bodies],
            "overlaps": [overlap.to_json(axis) for overlap in self.overlaps],
            "fused": [overlap.to_json(axis) for overlap in self.fused],
            "left_out": list(self.left_out),
        }
