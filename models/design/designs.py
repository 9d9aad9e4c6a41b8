"""Mass and J of many variants of one model at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inertia.errors import InputError, unknown
from ...inertia.frames import Array
from ...inertia.primitives.body import mass_and_inertia
from ...inertia.quantities.arguments import in_si
from ..bodylist import BodyList
from ..model import Model
from ..parameters import Parameter, parameters, with_parameters


@dataclass(frozen=True)
class Designs:
    """The mass and J of many designs, as arrays with one entry for each.

    `fault` names the parameter that makes a design impossible, and is "" where there is none.
    """

    mass: Array  # NaN for an impossible design
    inertia: Array
    fault: NDArray[np.object_]

    @property
    def possible(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.mass)


def parameter(model: Model, name: str) -> Parameter:
    known = parameters(model)
    if isinstance(model, BodyList):
        model.check_free(name)
    if name not in known:
        raise unknown("parameter", name, known)
    return known[name]


def values_in_si(model: Model, vary: Mapping[str, Any]) -> dict[str, Any]:
    """Convert the values of each parameter, which may be text or Pint quantities, to SI."""
    kinds = {name: parameter(model, name).kind for name in vary}
    return {name: in_si(kind, vary[name]) if kind else vary[name] for name, kind in kinds.items()}


def evaluate(
    model: Model, density: float, values: Mapping[str, Array], counts: Mapping[str, int] = {}
) -> Designs:
    """Find mass and J of n variants of a model, and the fault of each that cannot be made.

    `values` are arrays (n,) of dimensions. `counts` change the bodies, so they are scalars.
    """
    size = max(map(len, values.values()), default=1)
    designs = Designs(np.full(size, np.nan), np.full(size, np.nan), np.full(size, "", object))
    possible = np.ones(size, bool)
    try:
        varied = with_parameters(model, {**values, **counts})
    except InputError as error:  # This rule depends on no array, so every design breaks it.
        designs.fault[:] = error.key or error.cause
        return designs
    with np.errstate(all="ignore"):
        for rule in varied.rules():
            if not np.all(rule.holds):
                designs.fault[possible & ~rule.holds] = rule.parameter
                possible &= rule.holds
    if possible.any():
        if not possible.all():
            varied = with_parameters(varied, {name: v[possible] for name, v in values.items()})
        designs.mass[possible], designs.inertia[possible] = mass_and_inertia(
            varied.bodies(), density
        )
    return designs
