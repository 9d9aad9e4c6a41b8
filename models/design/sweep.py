"""A grid over a model's parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ...inertia.material.materials import Density
from ...inertia.quantities.arguments import takes_quantities
from ...inertia.quantities.units import DensityValue
from ..bodylist import BodyList
from ..model import Model
from .designs import evaluate, parameter, values_in_si

MOST_DESIGNS = 10_000_000
MOST_COUNTS = 10_000
_CHUNK = 2**15  # designs at a time: the temporaries then stay in the cache


@dataclass(frozen=True)
class Sweep:
    """The designs of a sweep. Each array has one dimension for each of `axes`, in that order."""

    model: Model
    axes: dict[str, Array]
    mass: Array  # NaN for an impossible design
    inertia: Array
    fault: NDArray[np.object_]  # the parameter that makes a design impossible, or ""

    @property
    def possible(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.mass)


@takes_quantities
def sweep(model: Model, density: DensityValue, vary: Mapping[str, ArrayLike]) -> Sweep:
    """Find mass and J for every combination of the values in `vary`.

    Args:
        model: A model, or the `model` of a decomposition.
        density: In kg/m³.
        vary: The values of each parameter, by names such as "keyway.depth", in metres or radians.

    Raises:
        InputError: For an unknown name, or more than ten million designs.

    Example:
        >>> disc = gyradius.Flywheel(outer_diameter=0.2, width=0.02)
        >>> gyradius.models.sweep(disc, 7850, {"width": [0.02, 0.04]}).mass.round(2)
        array([4.93, 9.86])
    """
    density = Density(density).value
    axes = {
        name: np.ravel(np.asarray(values, float))
        for name, values in values_in_si(model, vary).items()
    }
    counts = [name for name in axes if parameter(model, name).kind is None]
    sizes = [name for name in axes if name not in counts]
    _check(axes, counts)
    if isinstance(model, BodyList):
        model.check_together(sizes)
        model.check_alone(sizes)

    # A count changes the list of bodies, so each choice of counts is one block. Within a block, the
    # sizes are evaluated as arrays.
    shape = tuple(len(axes[name]) for name in (*counts, *sizes))
    block_shape = shape[len(counts) :]
    block = math.prod(block_shape)
    mass, inertia, fault = (np.empty(math.prod(shape), kind) for kind in (float, float, object))
    for number, chosen in enumerate(product(*(axes[name] for name in counts))):
        fixed = dict(zip(counts, map(int, chosen), strict=True))
        for start in range(0, block, _CHUNK):
            stop = min(start + _CHUNK, block)
            index = np.unravel_index(np.arange(start, stop), block_shape) if sizes else ()
            values = {name: axes[name][i] for name, i in zip(sizes, index, strict=True)}
            designs = evaluate(model, density, values, fixed)
            rows = slice(number * block + start, number * block + stop)
            mass[rows] = designs.mass
            inertia[rows] = designs.inertia
            fault[rows] = designs.fault
    order = [[*counts, *sizes].index(name) for name in axes]
    return Sweep(
        model, axes, *(each.reshape(shape).transpose(order) for each in (mass, inertia, fault))
    )


def _check(axes: Mapping[str, Array], counts: list[str]) -> None:
    if not axes:
        raise InputError("a sweep needs a parameter to vary")
    for name, values in axes.items():
        if not (len(values) and np.isfinite(values).all()):
            raise InputError(f"{name}: needs at least one value, and all finite")
        if name in counts and (values % 1).any():
            raise InputError(f"{name}: takes whole numbers only")
    if (designs := math.prod(map(len, axes.values()))) > MOST_DESIGNS:
        raise InputError(f"{designs:,} designs are over the limit of {MOST_DESIGNS:,}")
    if math.prod(len(axes[name]) for name in counts) > MOST_COUNTS:
        raise InputError(f"the counts have over {MOST_COUNTS:,} combinations, which is the limit")
