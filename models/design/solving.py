"""One dimension solved for a target J, and how J moves with each."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ...inertia.material.materials import Density
from ...inertia.primitives.body import mass_and_inertia
from ...inertia.quantities import display
from ...inertia.quantities.arguments import takes_quantities
from ...inertia.quantities.units import DensityValue, Inertia
from ...inertia.rules import LARGEST, SMALLEST
from ..bodylist import BodyList
from ..model import Model
from ..parameters import parameters, with_parameters
from .designs import evaluate, parameter

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class Sensitivity:
    """Slopes per SI unit of one dimension, with the others held."""

    name: str
    value: float
    inertia: float
    mass: float


@takes_quantities
def solve(model: M, name: str, inertia: Inertia, density: DensityValue) -> M:
    """Return the model with the dimension `name` changed to give this J about Z.

    Of several answers, it is the one nearest to the present value.

    Args:
        model: A model, or the `model` of a decomposition.
        name: Such as "width", "rim.inner_diameter", or a body's "disc.height".
        inertia: The J wanted, in kg·m².
        density: In kg/m³.

    Raises:
        InputError: If no value that can be made gives this J. It says what range can be had.

    Example:
        >>> disc = gyradius.Flywheel(outer_diameter=0.2, width=0.02)
        >>> round(gyradius.models.solve(disc, "width", 0.05, 7850).width, 5)
        0.04055
    """
    from scipy.optimize import brentq

    present, kind = parameter(model, name)
    if kind is None:
        raise InputError(f"{name} is a count, which cannot be solved for; sweep it instead")
    density = Density(density).value

    def reached(values: Array) -> Array:
        return evaluate(model, density, {name: values}).inertia

    values = np.union1d(np.geomspace(SMALLEST, LARGEST, 4001), [0.0, present])
    for _ in range(3):  # close in on the ends of the range that can be made
        possible = ~np.isnan(reached(values))
        ends = np.flatnonzero(possible[:-1] != possible[1:])
        values = np.union1d(values, np.linspace(values[ends], values[ends + 1], 1000))
    found = reached(values)
    low, high = np.nanmin(found), np.nanmax(found)
    if high - low <= 1e-10 * high:
        raise InputError(f"J does not depend on {name}")
    crossings = np.flatnonzero((found[:-1] - inertia) * (found[1:] - inertia) <= 0)
    if not len(crossings):
        raise InputError(
            f"no {name} gives J = {display.inertia.plain(inertia)}: with the other dimensions as "
            f"they are, it can give from {display.inertia.of(low):.6g} to "
            f"{display.inertia.of(high):.6g}"
        )
    at = crossings[np.abs(values[crossings] - present).argmin()]
    root = brentq(lambda v: reached(np.array([v]))[0] - inertia, *values[at : at + 2], xtol=1e-16)
    return with_parameters(model, {name: float(root)})


@takes_quantities
def sensitivities(model: Model, density: DensityValue) -> list[Sensitivity]:
    """List how J and mass move with each dimension, the greatest relative effect on J first.

    Args:
        model: A model, or the `model` of a decomposition.
        density: In kg/m³.

    Example:
        >>> disc = gyradius.Flywheel(outer_diameter=0.2, width=0.02)
        >>> [(s.name, round(s.inertia, 3)) for s in gyradius.models.sensitivities(disc, 7850)]
        [('outer_diameter', 0.493), ('width', 1.233)]
    """
    found: list[Sensitivity] = []
    for name, (value, kind) in parameters(model).items():
        if kind is None or not value:
            continue
        # As an array, since a small step past a flush face must not be refused.
        values = value * np.array([1 - 1e-5, 1 + 1e-5])
        try:
            if isinstance(model, BodyList):
                model.check_together([*(each.name for each in found), name])
            figures = mass_and_inertia(with_parameters(model, {name: values}).bodies(), density)
        except InputError:  # a body's dimension that cannot change, or is another's too
            continue
        mass, inertia = (np.broadcast_to(each, 2) for each in figures)
        slopes = (_change(each) / np.diff(values)[0] for each in (inertia, mass))
        found.append(Sensitivity(name, float(value), *map(float, slopes)))
    return sorted(found, key=lambda each: -abs(each.inertia * each.value))


def _change(pair: Array) -> float:
    """Give the second value less the first, or zero if they differ only by rounding."""
    change = pair[1] - pair[0]
    return change if abs(change) > 1e-14 * abs(pair[0]) else 0.0
