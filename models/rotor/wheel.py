"""The strength of a mill's flywheel: by finite elements, or by a lower bound without them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...geometry.stress.check import SpinCheck
from ...geometry.stress.field import StressError
from ...geometry.stress.spinning import INSTALL, solver_installed
from ...inertia.material.materials import Density
from ...inertia.material.rating import Rating, StrengthRules
from ..flywheel import Flywheel
from ..flywheel.strength import check_flywheel, least_thickness, quick_stress
from .dimensions import Rotor

# What a flywheel may be made of if only its density is given, the weakest metal first. Each range
# is in kg/m³.
_METALS = {
    (6900.0, 7400.0): ("cast-iron", "ductile-iron"),
    (7700.0, 8050.0): ("steel",),
    (2600.0, 2850.0): ("aluminium",),
}
_MOST_KEPT = 4
# The last few solutions. One takes seconds and serves for every speed, and a user who places
# hammers or moves a bearing does not change the flywheel.
_solved: dict[tuple[Flywheel, Density, StrengthRules], SpinCheck] = {}


@dataclass(frozen=True, eq=False)
class WheelStrength:
    """A flywheel's strength at `speed`.

    `spin` has its stresses by finite elements. If they could not be found, `unsolved` says why.
    """

    wheel: Flywheel
    density: Density
    speed: float
    rating: Rating
    spin: SpinCheck | None
    unsolved: str = ""
    is_guessed: bool = False  # whether its kind of metal was taken from its density
    # If it fails in the guessed metal, these metals of the same density might still hold.
    other_metals: tuple[str, ...] = ()

    @property
    def rim_speed(self) -> float:
        return self.speed * self.wheel.outer_diameter / 2

    @property
    def least_stress(self) -> float:
        """The stress of a plain disc or a free rim. A keyway, a hole or a spoke adds to it."""
        return float(quick_stress(self.wheel, self.density.value, self.speed, self.rating.poisson))

    @property
    def is_too_fast(self) -> bool:
        return self.rim_speed > (self.rating.max_rim_speed or math.inf)

    @property
    def holds(self) -> bool | None:
        """Whether it is strong enough. A lower bound can fail a flywheel, but never pass it."""
        if self.other_metals:
            return None
        if self.spin:
            return self.spin.holds
        ratings = [self.rating]
        if self.rating.grade and self.rating.grade.assumed:
            ratings += self.rating.alternatives()
        may_hold = any(self.least_stress <= (each.allowable or math.inf) for each in ratings)
        return None if may_hold and not self.is_too_fast else False

    @property
    def safe_speed(self) -> float | None:
        """The highest safe speed. Without finite elements, the true one may be lower."""
        if self.spin:
            return self.spin.safe_speed
        if self.holds is None:
            return None
        by_rim = (self.rating.max_rim_speed or math.inf) / self.rim_speed
        by_stress = math.sqrt((self.rating.allowable or math.inf) / self.least_stress)
        return self.speed * min(by_rim, by_stress)


def check_wheel(
    rotor: Rotor,
    density: Density,
    speed: float,
    rules: StrengthRules,
    safety_factor: float | None,
    progress: Callable[[str], None],
) -> WheelStrength:
    """Judge a rotor's flywheel. `density` and `rules` are those of the rest of the rotor.

    If only its density is known, it is judged as the weakest metal of that density. It then fails
    only if every other metal of that density fails too.
    """
    wheel = rotor.flywheel
    own_density = rotor.own_flywheel_density
    assert wheel is not None
    materials = [density]
    if own_density is not None:
        names = [rotor.flywheel_material] if rotor.flywheel_material else _metals(own_density)
        materials = [Density(own_density, "the flywheel's own", name) for name in names]
        rules = StrengthRules(
            safety_factor=safety_factor,
            max_rim_speed=rules.max_rim_speed,
            corner_radius=rules.corner_radius,
            keyway_radius=rules.keyway_radius,
        )
    spin, unsolved = _solve(wheel, materials, speed, rules, progress)

    def made_of(material: Density) -> WheelStrength:
        rating = rules.rating(material, spin.rating.thickness if spin else least_thickness(wheel))
        own_spin = replace(spin, density=material, speed=speed, rating=rating) if spin else None
        return WheelStrength(wheel, material, speed, rating, own_spin, unsolved)

    found, *others = map(made_of, materials)
    if found.holds is False:
        passing = tuple(each.density.material for each in others if each.holds is not False)
        found = replace(found, other_metals=passing)
    return replace(found, is_guessed=own_density is not None and not rotor.flywheel_material)


def _metals(density: float) -> list[str]:
    """List the common metals that have this density. If none has, list one empty name."""
    for (lightest, heaviest), names in _METALS.items():
        if lightest <= density <= heaviest:
            return list(names)
    return [""]


def _solve(
    wheel: Flywheel,
    materials: list[Density],
    speed: float,
    rules: StrengthRules,
    progress: Callable[[str], None],
) -> tuple[SpinCheck | None, str]:
    """Find stresses that can be judged in each of the materials, or else say why there are none."""
    material = materials[0]
    rating = rules.rating(material)
    if rating.allowable is None:
        return None, "a density says nothing of strength"
    if not solver_installed():
        return None, f"NGSolve is not installed ({INSTALL})"
    if len(materials) > 1:
        # With no grade, the solver keeps the greater of a brittle and a ductile metal's stress.
        material = Density(material.value)
        rules = replace(rules, poisson=rating.poisson)
    key = wheel, material, rules
    if key not in _solved:
        try:
            _solved[key] = check_flywheel(wheel, material, speed, rules, progress)
        except (StressError, ImportError) as error:
            return None, str(error)
        if len(_solved) > _MOST_KEPT:
            del _solved[next(iter(_solved))]
    return _solved[key], ""
