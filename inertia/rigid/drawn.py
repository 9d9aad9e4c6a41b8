"""How far a real part's mass and J may be from those of its drawing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ..frames import Axis
from ..material.materials import Density
from ..quantities import assumed, display
from ..quantities.estimate import Estimate, Source, Toleranced
from .bounded import Bounded
from .mass import MassProperties


@dataclass(frozen=True)
class Drawn:
    """The mass properties of a drawing, with what makes those of the real part uncertain."""

    whole: Bounded
    by_density: Mapping[Density, MassProperties]  # the material of each density that was given
    weighed: float | None = None  # the whole's mass, if the rest's density follows from it
    surface: MassProperties | None = None  # what every face adds if it is out by its tolerance

    def mass(self) -> Estimate:
        return self._estimate(None)

    def inertia(self, axis: Axis) -> Estimate:
        return self._estimate(axis)

    def to_json(self, axis: Axis) -> dict[str, dict[str, float]]:
        return {"mass": self.mass().to_json(), "axial_inertia": self.inertia(axis).to_json()}

    def _estimate(self, axis: Axis | None) -> Estimate:
        """Return J about `axis`, or the mass if `axis` is None, with its uncertainty budget."""

        def figure(material: MassProperties) -> float:
            return material.about(axis) if axis else material.mass

        # If the whole was weighed, mass that is gained in one place must be lost by the rest.
        # `per_mass` is how much the figure changes for each kilogram of that rest.
        per_mass = 0.0
        sources = []
        if self.weighed is not None:
            known = self.by_density.values()
            whole = self.whole.properties
            rest = figure(whole) - sum(map(figure, known))
            per_mass = rest / (whole.mass - sum(each.mass for each in known))
            weighing = Estimate.of(self.weighed, "the weighed mass", assumed.MASS)
            sources += _scaled(weighing, per_mass)

        def effect(material: MassProperties) -> float:
            return figure(material) - per_mass * material.mass

        for density, material in self.by_density.items():
            name = f"the density of {display.density.plain(density.value)}"
            given = Estimate.of(density.value, name, assumed.DENSITY)
            sources += _scaled(given, effect(material) / density.value)
        if self.surface:
            sources.append(
                Source("the surface tolerance", effect(self.surface), identity=self.surface.mass)
            )
        sources.append(Source("the calculation", figure(self.whole.bound)))
        merged = _merged(sources)
        u = math.hypot(*(source.contribution for source in merged))
        return Estimate(figure(self.whole.properties), u, merged)


def relative_uncertainty(density: Density) -> float:
    """Give a density's standard uncertainty as a share of it, or the share that is assumed."""
    usual = assumed.MASS if density.source == "weighed mass" else assumed.DENSITY
    return Estimate.of(density.value, "density", usual).u / density.value


def as_made(figure: float, densities: Iterable[Density]) -> Toleranced:
    """Give a mass or a J the uncertainty of its densities. It is still a float."""
    return Toleranced(figure, figure * max(map(relative_uncertainty, densities)))


def _scaled(given: Estimate, slope: float) -> list[Source]:
    return [source.scaled(slope) for source in given.sources]


def _merged(sources: list[Source]) -> tuple[Source, ...]:
    """Add up the sources of one name, since a wrong density is wrong in every body that has it."""
    merged: dict[str, Source] = {}
    for source in sources:
        before = merged.get(source.name, Source("", 0.0))
        total = before.contribution + source.contribution
        merged[source.name] = replace(
            source, contribution=total, assumed=before.assumed or source.assumed
        )
    return tuple(merged.values())
