"""The J that a part adds to its shaft, with its uncertainty."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..geometry.assembly import WEIGHED
from ..inertia.frames import Axis, Placement, Vector, Z, vector
from ..inertia.material.materials import Density
from ..inertia.primitives.body import density_for, mass_and_inertia
from ..inertia.quantities import assumed, display
from ..inertia.quantities.estimate import Estimate, Source, Toleranced, propagate
from ..inertia.quantities.units import DENSITY, MASS
from ..inertia.reconcile import Item
from ..inertia.rigid.mass import MassProperties
from .model import Model
from .parameters import parameters, with_parameters

if TYPE_CHECKING:
    from ..geometry.compare.crosscheck import CrossCheck


@dataclass(frozen=True)
class Mounted:
    """Copies of a part on a shaft: a model, a catalogue `inertia`, or else solids from a file."""

    name: str
    count: int
    at: Vector
    turn: float
    mass: float | None  # of one copy, if it was weighed
    surface_tolerance: float | None
    inertia: float | None
    model: Model | None
    density: Density | None  # of the model
    axis_assumed: bool  # whether its file was given no axis


def shaft_item(part: Mounted, check: "CrossCheck | None") -> Item:
    """Return the J of all `count` copies of a part about its shaft.

    A part from a file needs its `check`, which holds the measured solids.
    """
    x, y = (Estimate.of(part.at[i], f"{part.name}: at, {name}") for i, name in enumerate("xy"))
    if part.density:
        one = _model_inertia(part, part.density, x, y)
        density = part.density.value
    elif check:
        one = _file_inertia(part, check, x, y)
        densities = {body.density.value for body in check.measurement.bodies}
        density = densities.pop() if len(densities) == 1 else 0.0
    else:
        assert part.inertia is not None
        own = Estimate.of(part.inertia, f"J of {part.name}", assumed.CATALOGUE_INERTIA)
        one = propagate(lambda j, m, x, y: j + m * (x * x + y * y), own, _weighed_mass(part), x, y)
        density = 0.0
    growth = _per_surface(part, check)
    offset = Estimate.of(Estimate(0.0, part.surface_tolerance or 0.0), f"{part.name}: surface")
    inertia = propagate(lambda j, depth: part.count * (j + growth * depth), one, offset)
    name = part.name if part.count == 1 else f"{part.name} × {part.count}"
    other_axes: tuple[float, ...] = ()
    if check and part.axis_assumed and not any(part.at[:2]):
        other_axes = vector(part.count * check.best.properties.principal()[0])
    return Item(
        name,
        inertia,
        float(density) or None,
        part.inertia is not None,
        other_axes,
        per_surface=part.count * growth,
        weighed=part.mass is not None,
    )


def own_inertia(part: Mounted, check: "CrossCheck") -> Estimate:
    """Return the J of one copy about its own axis, with the ± of its dimensions and masses."""
    alone = replace(part, count=1, at=(0.0, 0.0, 0.0))
    return shaft_item(alone, check).inertia


def _mounting(part: Mounted, axis: Axis) -> Placement:
    """Return the placement from the part's own frame to the shaft's, before the shift to `at`."""
    return Placement.turn(part.turn) @ Placement.along(axis).inverse()


def _weighed_mass(part: Mounted) -> Estimate:
    return Estimate.of(part.mass or 0.0, f"mass of {part.name}", assumed.MASS)


def _density(part: Mounted, density: float) -> Estimate:
    """Return a density as an estimate, with its own ± or else with the assumed one."""
    name = f"density {display.density.plain(density)}"
    if isinstance(density, Toleranced):
        return Estimate.of(density, f"{name} of {part.name}")
    # One name for all parts: if a nominal density is wrong, it is wrong in each of them.
    return Estimate.of(density, name, assumed.DENSITY)


def _per_surface(part: Mounted, check: "CrossCheck | None") -> float:
    """Return how one copy's J grows as all its faces move outwards, in kg·m² per metre."""
    if check:
        measurement = check.measurement
        axis = check.axis
    elif part.model and part.density and part.surface_tolerance:
        from ..geometry.measuring.measure import measure

        assembly = part.model.assembly(part.name, part.density)
        measurement = measure(assembly, checked=False)
        axis = Z
    else:
        return 0.0
    placement = Placement.shift(part.at) @ _mounting(part, axis)
    skin, whole = (each.placed(placement) for each in (measurement.skin, measurement.properties))
    # What was weighed keeps its mass, so the rest of it is that much lighter.
    lighter = 0.0 if part.mass is None else skin.mass / whole.mass
    return skin.about() - lighter * whole.about()


def _model_inertia(part: Mounted, given: Density, x: Estimate, y: Estimate) -> Estimate:
    """Return the J of one copy of a model at (x, y), with the ± of each uncertain input."""
    model: Any = part.model
    mounting = _mounting(part, Z)
    uncertain = {}
    for name, (value, kind) in parameters(model).items():
        if kind is DENSITY:
            uncertain[name] = _density(part, value)
        elif kind is MASS or isinstance(value, Toleranced):
            uncertain[name] = Estimate.of(value, f"{part.name}: {name}", assumed.MASS)
    hammers = getattr(model, "hammer_masses", ())
    weighed = part.mass is not None

    def inertia(scale: float, x: float, y: float, heavier: float, *values: float) -> float:
        """Work out J for one set of inputs. `scale` is the weighed mass, or else the density."""
        # As arrays, since a small step past a flush face must not be refused.
        varied = with_parameters(model, dict(zip(uncertain, np.c_[list(values)], strict=True)))
        if heavier != 1:
            varied = replace(varied, hammer_masses=tuple(heavier * mass for mass in hammers))
        placement = Placement.shift((x, y, 0)) @ mounting
        bodies = [body.placed(placement) for body in varied.bodies()]
        density = density_for(bodies, scale) if weighed else scale
        return float(np.squeeze(mass_and_inertia(bodies, density)[1]))

    scale = _weighed_mass(part) if weighed else _density(part, given.value)
    return propagate(inertia, scale, x, y, _hammer_mass_factor(part, hammers), *uncertain.values())


def _hammer_mass_factor(part: Mounted, masses: tuple[float, ...]) -> Estimate:
    """Return a factor of 1 that has the relative uncertainty of the hammers' total mass.

    All the hammers hang at one radius, so their J has the same relative uncertainty.
    """
    if not masses:
        return Estimate(1.0)
    own = math.hypot(*(mass.u for mass in masses if isinstance(mass, Toleranced)))
    plain = sum(mass for mass in masses if not isinstance(mass, Toleranced))
    # Those without a ± were weighed on one scale, whose error they share.
    scale = Estimate.of(plain, f"{part.name}: scale for the hammers", assumed.MASS)
    rest = Estimate(sum(masses) - plain, own, (Source(f"{part.name}: hammer masses", own),))
    return replace(propagate(lambda a, b: (a + b) / sum(masses), scale, rest), value=1.0)


def _file_inertia(part: Mounted, check: "CrossCheck", x: Estimate, y: Estimate) -> Estimate:
    """Return the J of one copy of a CAD part at (x, y), with the ± of each uncertain input."""
    mounting = _mounting(part, check.axis)
    groups: dict[Estimate | None, list[MassProperties]] = {}
    for body in check.measurement.bodies:
        by_weight = part.mass is not None and body.density.source == WEIGHED
        density = None if by_weight else _density(part, body.density.value)
        groups.setdefault(density, []).append(body.best.properties.placed(mounting))
    rest = MassProperties.total(groups.pop(None, []))
    shapes = {
        rho: MassProperties.total(own).weighted(1 / rho.value) for rho, own in groups.items() if rho
    }

    def inertia(x: float, y: float, integration: float, mass: float, *densities: float) -> float:
        pieces = [s.weighted(rho) for s, rho in zip(shapes.values(), densities, strict=True)]
        if rest.mass:  # it takes what the bodies of known density leave of the weighed mass
            pieces.append(rest.weighted((mass - sum(p.mass for p in pieces)) / rest.mass))
        return integration * sum(piece.moved((x, y, 0)).about() for piece in pieces)

    # A bound is the half-width of a rectangular distribution.
    bound = Estimate(1.0, check.best.error_bound(check.axis) / 3**0.5)
    integration = Estimate.of(bound, f"{part.name}: integration")
    return propagate(inertia, x, y, integration, _weighed_mass(part), *shapes)
