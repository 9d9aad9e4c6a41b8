"""The lightest flywheel that reaches a J within limits on size, rim speed and stress."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ...inertia.materials import Density
from ...inertia.sizing import hoop_stress
from ..flywheel import Flywheel
from ..parameters import with_parameters
from .designs import Designs, evaluate, parameter

_BINDING = 1e-4  # a limit this close, relatively, is one that binds
_SPAN = 4  # with no range given, a dimension may shrink or grow this many times


@dataclass(frozen=True, kw_only=True)
class Limits:
    """In SI. Rim speed and stress are taken at `speed`, the highest that the flywheel reaches."""

    max_diameter: float | None = None
    max_width: float | None = None
    max_rim_speed: float | None = None
    max_stress: float | None = None
    speed: float | None = None
    poisson: float = 0.3

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name != "poisson" and value is not None and not value > 0:
                raise InputError(f"`{field.name}`: must be above zero")
        if not 0 <= self.poisson <= 0.5:
            raise InputError("`poisson`: must be from 0 to 0.5")
        if self.speed is None and (self.max_rim_speed or self.max_stress):
            raise InputError("a limit on rim speed or stress needs the speed")

    def loads(self, wheel: Flywheel, density: float) -> dict[str, Any]:
        """What each limit applies to, by the limit's name."""
        loads = {
            "max_diameter": wheel.outer_diameter,
            "max_width": np.maximum(wheel.width, 0 if wheel.hub is None else wheel.bore_length),
        }
        if self.speed:
            inner = wheel.rim.inner_diameter if wheel.rim else wheel.bore
            stress = hoop_stress(wheel.outer_diameter, inner, density, self.speed, self.poisson)
            loads |= {"max_rim_speed": self.speed * wheel.outer_diameter / 2, "max_stress": stress}
        return loads

    def usage(self, wheel: Flywheel, density: float) -> dict[str, Any]:
        """Each load over its limit, for the limits that are set."""
        loads = self.loads(wheel, density).items()
        return {name: load / getattr(self, name) for name, load in loads if getattr(self, name)}


@dataclass(frozen=True)
class Lightest:
    """If none `fits`, `flywheel` is the one that comes nearest. `binding` says what stops it."""

    flywheel: Flywheel
    fits: bool
    binding: tuple[str, ...]


def lightest(
    start: Flywheel,
    density: float,
    inertia: float,
    limits: Limits,
    vary: Mapping[str, tuple[float, float]] | None = None,
) -> Lightest:
    """Search the ranges in `vary`: by default the outer diameter, the width and the rim's bore."""
    search = _Search(start, Density(density).value, limits, vary or _ranges(start, density, limits))
    # The largest J first: it shows whether any design fits, and is one to start from.
    largest = search.best(lambda designs: -designs.inertia / (designs.inertia + inertia), 0.0, None)
    if search.excess(largest[:, None], inertia)[1][0] > 0:
        return search.result(largest, fits=False)
    scale = search.excess(largest[:, None], inertia)[0].mass[0]
    found = search.best(lambda designs: -scale / designs.mass, inertia, largest)
    return search.result(found, fits=True)


def _ranges(start: Flywheel, density: float, limits: Limits) -> dict[str, tuple[float, float]]:
    usage = limits.usage(start, density)
    caps = [
        start.outer_diameter / usage[n] for n in ("max_diameter", "max_rim_speed") if n in usage
    ]
    if limits.max_stress and limits.speed:  # the stress is at least that of a solid disc
        least = hoop_stress(1.0, 0.0, density, limits.speed, limits.poisson)
        caps.append(float(np.sqrt(limits.max_stress / least)))
    if not caps:
        raise InputError(
            "a larger flywheel is always lighter: limit its diameter, rim speed or stress"
        )
    diameter, width = min(caps), limits.max_width or _SPAN * start.width
    ranges = {"outer_diameter": (diameter / 1e3, diameter), "width": (width / 1e3, width)}
    return ranges | ({"rim.inner_diameter": ranges["outer_diameter"]} if start.rim else {})


class _Search:
    """Differential evolution, since the rules of a model give no gradient to follow."""

    def __init__(
        self,
        start: Flywheel,
        density: float,
        limits: Limits,
        ranges: Mapping[str, tuple[float, float]],
    ) -> None:
        for name, (low, high) in ranges.items():
            if parameter(start, name).kind is None:
                raise InputError(f"{name} is a count, which cannot be optimised; sweep it instead")
            if not low < high:
                raise InputError(f"{name}: the range must rise")
        self.start, self.density, self.limits, self.ranges = start, density, limits, ranges
        self.low, self.high = np.array(list(ranges.values())).T
        present = [parameter(start, name).value for name in ranges]
        self.home = np.clip(present, self.low, self.high)

    def excess(self, points: Array, inertia: float) -> tuple[Designs, Array]:
        """For points (dimensions, n): how far each is outside the limits, or zero."""
        values = dict(zip(self.ranges, points, strict=True))
        designs = evaluate(self.start, self.density, values)
        usage = self.limits.usage(with_parameters(self.start, values), self.density)
        over = sum(np.maximum(u - 1, 0) for u in (inertia / designs.inertia, *usage.values()))
        # An impossible design is worse than any other, and the more so the further from home.
        away = np.abs((points.T - self.home) / (self.high - self.low)).sum(axis=1)
        return designs, np.where(designs.possible, over / (1 + over), 1 + away)

    def best(self, merit: Callable[[Designs], Array], inertia: float, seed: Array | None) -> Array:
        """The point within the limits where `merit`, which is negative, is least."""
        from scipy.optimize import differential_evolution

        def cost(points: Array) -> Array:
            designs, excess = self.excess(points, inertia)
            return np.where(excess > 0, excess, merit(designs))

        margin = 1e-12 * (self.high - self.low)
        return differential_evolution(
            cost,
            list(self.ranges.values()),
            x0=np.clip(self.home if seed is None else seed, self.low + margin, self.high - margin),
            popsize=40,
            recombination=0.9,
            tol=1e-10,
            seed=1,
            polish=False,
            vectorized=True,
            updating="deferred",
        ).x

    def result(self, point: Array, *, fits: bool) -> Lightest:
        values = {name: float(value) for name, value in zip(self.ranges, point, strict=True)}
        try:
            wheel = with_parameters(self.start, values)
        except InputError as error:
            raise InputError(f"no design within the limits can be made: {error}") from None
        usage = self.limits.usage(wheel, self.density)
        binding = [name for name, used in usage.items() if used > 1 - _BINDING]
        for (name, value), low, high in zip(values.items(), self.low, self.high, strict=True):
            step = _BINDING * (high - low)
            nudged = {name: np.array([value - step, value + step])}
            faults = evaluate(wheel, self.density, nudged).fault
            binding += [f"room for {fault}" for fault in faults if fault]
            beyond = self.limits.usage(with_parameters(wheel, nudged), self.density).values()
            limited = any(np.max(used) > 1 for used in beyond if np.ndim(used))
            if min(value - low, high - value) < step and not limited:
                binding.append(f"range of {name}")
        return Lightest(wheel, fits, tuple(dict.fromkeys(binding)))
