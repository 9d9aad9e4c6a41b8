"""Find the lightest flywheel that reaches a J within limits on size, rim speed, stress and walls.

The search itself uses a quick formula for the stress. Its result is then checked by finite
elements, the formula is corrected by what they find, and the search is repeated.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...geometry.stress.check import SpinCheck
from ...geometry.stress.field import StressError
from ...geometry.stress.spinning import solver_installed
from ...inertia.errors import InputError
from ...inertia.flywheel.fluctuation import hoop_stress
from ...inertia.frames import Array
from ...inertia.material.materials import Density
from ...inertia.material.rating import StrengthRules
from ...inertia.quantities.arguments import takes_quantities
from ...inertia.quantities.units import DensityValue, Inertia
from ..flywheel import Flywheel
from ..flywheel.strength import check_flywheel, is_plain_disc, quick_stress
from ..flywheel.walls import overhang
from ..parameters import with_parameters
from .designs import Designs, evaluate, parameter, values_in_si
from .limits import Limits

__all__ = ["Lightest", "Limits", "lightest"]

_BINDING = 1e-4  # a limit this close, relatively, is one that binds
_SPAN = 4  # with no range given, a dimension may shrink or grow this many times
_MOST_OVERHANG = 1.5  # so that at most a third of the rim's width is past the hub
_MOST_CHECKS = 7  # by finite elements, at some seconds each
_AIM = 0.97  # The search aims at this share of the stress limit,
_NEAR = 0.93  # and ends when a design that passes has reached this share.


@dataclass(frozen=True)
class Lightest:
    """The result of `lightest`.

    If no design `fits` the limits, `flywheel` is the one that comes nearest. `binding` names the
    limits that it has reached. `spin` is its stress by finite elements, or None if only the quick
    formula was used.
    """

    flywheel: Flywheel
    fits: bool
    binding: tuple[str, ...]
    spin: SpinCheck | None = None


@takes_quantities
def lightest(
    start: Flywheel,
    density: DensityValue,
    inertia: Inertia,
    limits: Limits,
    vary: Mapping[str, tuple[float, float]] | None = None,
    *,
    check: Callable[[Flywheel], SpinCheck] | None = None,
) -> Lightest:
    """Find the lightest flywheel like `start` that has a J, within limits.

    Args:
        start: It gives the features, and the dimensions that are not varied.
        density: In kg/m³.
        inertia: The J wanted, in kg·m².
        limits: They must bound the diameter, directly or by rim speed or stress.
        vary: Ranges in SI by name. By default: the outer diameter, the width and the rim's bore.
        check: Finds a design's real peak stress, which is held to `limits.max_stress` and to the
            material's allowable. By default finite elements do, if they are installed, for any
            but a plain disc.

    Raises:
        InputError: If a range is bad, or no design in the ranges can be made.

    Example:
        >>> from gyradius.models import Limits, lightest
        >>> disc, limits = gyradius.Flywheel(0.4, 0.05), Limits(max_diameter=0.5)
        >>> round(lightest(disc, 7850, 2.0, limits).flywheel.width, 4)
        0.0415
    """
    given = Density(density)
    ranges = values_in_si(start, vary) if vary else _ranges(start, density, limits)
    search = _Search(start, given.value, limits, ranges)
    found = search.lightest(inertia)
    if check is None and limits.max_stress and not is_plain_disc(start) and solver_installed():

        def check(wheel: Flywheel) -> SpinCheck:
            rules = StrengthRules(poisson=limits.poisson)
            return check_flywheel(wheel, given, limits.speed or 0.0, rules)

    return _checked(search, inertia, found, check) if check else found


def _checked(
    search: "_Search", inertia: float, found: Lightest, check: Callable[[Flywheel], SpinCheck]
) -> Lightest:
    """Search again with the quick formula corrected by each check, until one passes narrowly."""
    tried: list[tuple[float, Lightest]] = []
    while len(tried) < _MOST_CHECKS:
        try:
            spin = check(found.flywheel)
        except StressError:
            if not tried:
                raise
            break
        used = max(spin.judged_stress / (search.limits.max_stress or np.inf), spin.usage or 0.0)
        tried.append((used, replace(found, spin=spin)))
        if not found.fits or (used <= 1 and (used > _NEAR or "max_stress" not in found.binding)):
            break
        search.learn(found.flywheel, used)
        found = search.lightest(inertia)
        if not found.fits or search.has_seen(found.flywheel):
            found = search.sturdiest(inertia)
        if search.has_seen(found.flywheel):
            break
    passed = [each for used, each in tried if used <= 1 and each.fits]
    if passed:
        return min(passed, key=lambda each: each.flywheel.mass_properties(search.density).mass)
    used, nearest = min(tried, key=lambda pair: pair[0])
    binding = dict.fromkeys([*(["max_stress"] if used > 1 else []), *nearest.binding])
    return replace(nearest, fits=False, binding=tuple(binding))


def _ranges(start: Flywheel, density: float, limits: Limits) -> dict[str, tuple[float, float]]:
    """Give the default ranges of the search: up to the largest wheel that the limits allow."""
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
    diameter = min(caps)
    width = limits.max_width or _SPAN * start.width
    ranges = {"outer_diameter": (diameter / 1e3, diameter), "width": (width / 1e3, width)}
    return ranges | ({"rim.inner_diameter": ranges["outer_diameter"]} if start.rim else {})


class _Search:
    """A search by differential evolution, since the rules of a model give no gradient.

    A *point* holds one value for each dimension that is varied. `home` is the point of the start.
    """

    def __init__(
        self,
        start: Flywheel,
        density: float,
        limits: Limits,
        ranges: Mapping[str, tuple[float, float]],
    ) -> None:
        """Check that each range rises, and belongs to a dimension and not to a count."""
        for name, (low, high) in ranges.items():
            if parameter(start, name).kind is None:
                raise InputError(f"{name} is a count, which cannot be optimised; sweep it instead")
            if not low < high:
                raise InputError("the range must rise", key=name)
        self.start = start
        self.density = density
        self.limits = limits
        self.ranges = ranges
        self.low, self.high = np.array(list(ranges.values())).T
        self.home = np.clip(self._point(start), self.low, self.high)
        self.seen: list[Array] = []  # the designs that were checked, with each range as 1
        self.corrections: list[float] = []  # the logarithm of their usage over the quick stress
        self.correction: Callable[[Array], Array] | None = None

    def _point(self, wheel: Flywheel) -> Array:
        return np.array([parameter(wheel, name).value for name in self.ranges])

    def _varied(self, points: Array) -> Flywheel:
        return with_parameters(self.start, dict(zip(self.ranges, points, strict=True)))

    def _quick(self, wheel: Flywheel) -> Any:
        return quick_stress(wheel, self.density, self.limits.speed or 0.0, self.limits.poisson)

    def learn(self, wheel: Flywheel, used: float) -> None:
        """Correct the quick stress by what finite elements found for this design."""
        from scipy.interpolate import RBFInterpolator

        self.seen.append(self._point(wheel) / (self.high - self.low))
        self.corrections.append(np.log(used / _AIM / self._quick(wheel)))
        self.correction = RBFInterpolator(self.seen, self.corrections, kernel="linear")

    def has_seen(self, wheel: Flywheel) -> bool:
        point = self._point(wheel) / (self.high - self.low)
        return any(np.abs(point - each).max() < 1e-3 for each in self.seen)

    def usage(self, points: Array) -> dict[str, Any]:
        """Give the share of each limit that the points (dimensions, n) take."""
        wheel = self._varied(points)
        usage = self.limits.usage(wheel, self.density)
        if self.correction:
            factor = np.exp(self.correction(points.T / (self.high - self.low)))
            usage["max_stress"] = self._quick(wheel) * factor
        # The usual least wall is not held against one that the search cannot change.
        for wall in self.limits.walls(wheel):
            if wall.given or np.ndim(wall.thickness):
                usage[f"{wall.limit}: {wall.name}"] = 2 - wall.thickness / wall.least
        usage["rim over hub"] = overhang(wheel) / max(_MOST_OVERHANG, overhang(self.start))
        return usage

    def excess(self, points: Array, inertia: float, skip: str = "") -> tuple[Designs, Array]:
        """Evaluate the points, and give how far each is outside the limits, or zero."""
        designs = evaluate(self.start, self.density, dict(zip(self.ranges, points, strict=True)))
        usage = [used for name, used in self.usage(points).items() if name != skip]
        over = sum(np.maximum(u - 1, 0) for u in (inertia / designs.inertia, *usage))
        # An impossible design is worse than any other, and the more so the further from home.
        away = np.abs((points.T - self.home) / (self.high - self.low)).sum(axis=1)
        return designs, np.where(designs.possible, over / (1 + over), 1 + away)

    def lightest(self, inertia: float) -> Lightest:
        """Find the lightest design that has this J. If none has, return the one with most J."""
        # The largest J first: it shows whether any design fits, and is one to start from.
        largest = self.best(
            lambda _, each: -each.inertia / (each.inertia + inertia), 0.0, self.home
        )
        designs, excess = self.excess(largest[:, None], inertia)
        if excess[0] > 0:
            return self.result(largest, fits=False)
        found = self.best(lambda _, each: -designs.mass[0] / each.mass, inertia, largest)
        return self.result(found, fits=True)

    def sturdiest(self, inertia: float) -> Lightest:
        """Find a design with the J that is likely to have a low stress: small, and heavy."""
        scale = self._quick(self.start), self.start.mass_properties(self.density).mass

        def merit(points: Array, designs: Designs) -> Array:
            return -scale[0] / self._quick(self._varied(points)) * (designs.mass / scale[1]) ** 0.2

        point = self.best(merit, inertia, self.home, skip="max_stress")
        return self.result(point, fits=not self.excess(point[:, None], inertia, "max_stress")[1][0])

    def best(
        self, merit: Callable[[Array, Designs], Array], inertia: float, seed: Array, skip: str = ""
    ) -> Array:
        """Find the point within the limits where `merit`, which is negative, is least."""
        from scipy.optimize import differential_evolution

        def cost(points: Array) -> Array:
            designs, excess = self.excess(points, inertia, skip)
            return np.where(excess > 0, excess, merit(points, designs))

        margin = 1e-12 * (self.high - self.low)
        return differential_evolution(
            cost,
            list(self.ranges.values()),
            x0=np.clip(seed, self.low + margin, self.high - margin),
            popsize=40,
            recombination=0.9,
            tol=1e-5 if self.correction else 1e-10,  # a corrected stress is only roughly known
            seed=1,
            polish=False,
            vectorized=True,
            updating="deferred",
        ).x

    def result(self, point: Array, *, fits: bool) -> Lightest:
        """Build the design at a point, and name the limits and ranges that it lies against."""
        values = {name: float(value) for name, value in zip(self.ranges, point, strict=True)}
        try:
            wheel = with_parameters(self.start, values)
        except InputError as error:
            raise InputError(f"no design within the limits can be made: {error}") from None
        close = 10 * _BINDING if self.correction else _BINDING
        usage = self.usage(point[:, None])
        binding = [n for n, used in usage.items() if np.ndim(used) and used[0] > 1 - close]
        binding += [n for n, used in usage.items() if not np.ndim(used) and used > 1 + close]
        # Move each dimension a little either way, to see whether a rule or its range stops it.
        for index, name in enumerate(self.ranges):
            step = close * (self.high - self.low)[index]
            nudged = point[:, None] + np.outer(np.arange(len(point)) == index, [-step, step])
            faults = evaluate(wheel, self.density, {name: nudged[index]}).fault
            binding += [f"room for {fault}" for fault in faults if fault]
            limited = any(np.max(used) > 1 for used in self.usage(nudged).values() if np.ndim(used))
            if min((point - self.low)[index], (self.high - point)[index]) < step and not limited:
                binding.append(f"range of {name}")
        return Lightest(wheel, fits, tuple(dict.fromkeys(binding)))
