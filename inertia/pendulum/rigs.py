"""Each rig's spring, and J from the period of its small, free swings."""

import math
from dataclasses import dataclass
from operator import add, sub

from ..errors import InputError
from ..quantities import assumed
from ..quantities.estimate import Estimate, Source, Toleranced, propagate

_ZERO = Estimate(0.0)
_RULER = 0.001  # m; a ruler is read to about this, and a wire's end is no better defined


def by_ruler(length: float, name: str) -> Estimate:
    """Make a named estimate of a rig's length. One that has no ± was read off a ruler."""
    if isinstance(length, Toleranced) or not 0 < assumed.LENGTH * length < _RULER:
        return Estimate.of(length, name, assumed.LENGTH)
    return Estimate(length, _RULER, (Source(name, _RULER, f"{1000 * _RULER:g} mm"),))


def torsion(stiffness: float, period: float) -> float:
    """Return J = kT²/4π². It holds under gravity too, with the stiffness of `wires` or `pivot`."""
    return stiffness * (period / (2 * math.pi)) ** 2


@dataclass(frozen=True)
class Fixture:
    """What swings with the part. Its J is given, or follows from its period without the part."""

    inertia: Estimate | None = None
    period: Estimate | None = None
    mass: Estimate = _ZERO
    distance: Estimate = _ZERO  # from a pivot to its centre of mass


@dataclass(frozen=True)
class Rig:
    """A spring, and the J that swings on it besides the part's."""

    stiffness: Estimate
    fixture: Estimate | None = None

    def inertia(self, period: Estimate) -> Estimate:
        """Return the part's J about the rig's axis, from the period of small free swings."""
        total = propagate(torsion, self.stiffness, period)
        inertia = propagate(sub, total, self.fixture or _ZERO)
        if inertia.value <= 0:
            raise InputError("the fixture alone has more inertia than this period allows")
        return inertia


def rod(stiffness: Estimate, fixture: Fixture) -> Rig:
    return _rig(stiffness, stiffness, fixture)


def calibrated_rod(
    reference: Estimate, period: Estimate, fixture: Fixture, part_period: Estimate | None = None
) -> Rig:
    """Describe a rod that swings with `period` under a body of known J.

    That body takes the part's place. If the part's own `part_period` is given, it is added to the
    part.
    """
    without = part_period or fixture.period
    if without is None:
        reference = propagate(add, reference, fixture.inertia or _ZERO)
        without = _ZERO
    if period.value <= without.value:
        raise InputError("`reference_period` must be longer than the period without that body")
    stiffness = propagate(
        lambda j, t, t0: math.tau**2 * j / ((t - t0) * (t + t0)), reference, period, without
    )
    return rod(stiffness, fixture)


def wires(
    mass: Estimate, radius: Estimate, length: Estimate, gravity: Estimate, fixture: Fixture
) -> Rig:
    """Describe two or three upright wires of `length`, each at `radius` from the axis."""
    loaded, empty = (
        propagate(lambda m, g, r, span: m * g * r**2 / span, hung, gravity, radius, length)
        for hung in (propagate(add, mass, fixture.mass), fixture.mass)
    )
    return _rig(loaded, empty, fixture)


def pivot(mass: Estimate, distance: Estimate, gravity: Estimate, fixture: Fixture) -> Rig:
    """Describe a part that swings on a pivot, at `distance` from its centre of mass."""
    own, empty = (
        propagate(lambda m, d, g: m * g * d, m, d, gravity)
        for m, d in ((mass, distance), (fixture.mass, fixture.distance))
    )
    return _rig(propagate(add, own, empty), empty, fixture)


def rim(mass: Estimate, radius: Estimate, gravity: Estimate, fixture: Fixture) -> Rig:
    """Describe a balanced rotor on level bearings, with a `mass` whose centre is at `radius`."""
    carried = propagate(lambda m, r, j: m * r * r + j, mass, radius, fixture.inertia or _ZERO)
    return Rig(propagate(lambda m, r, g: m * g * r, mass, radius, gravity), carried)


def about_centre(inertia: Estimate, mass: Estimate, distance: Estimate) -> Estimate:
    return propagate(lambda j, m, d: j - m * d * d, inertia, mass, distance)


def _rig(loaded: Estimate, empty: Estimate, fixture: Fixture) -> Rig:
    """Make a rig from its stiffness with and without the part, and find the fixture's J."""
    if fixture.period is None:
        return Rig(loaded, fixture.inertia)
    if empty.value <= 0:
        raise InputError("a balanced fixture has no period; give `fixture_inertia`")
    return Rig(loaded, propagate(torsion, empty, fixture.period))
