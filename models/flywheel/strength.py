"""A flywheel's stress from spinning: a quick figure for arrays of designs, and the full check."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...geometry.stress.check import SpinCheck, check_spin
from ...inertia.flywheel.fluctuation import hoop_stress
from ...inertia.material.materials import Density
from ...inertia.material.rating import StrengthRules
from .dimensions import Flywheel, Web

_HAIRLINE = 2e-4  # of the diameter: a step this low carries nothing, and cannot be meshed
_THIN_SECTOR = 12  # planes of symmetry that are taken for a fully round wheel


def is_plain_disc(wheel: Flywheel) -> bool:
    """Tell whether the wheel is a plain disc or ring. A rim, a web and spokes all need a hub."""
    return not (wheel.keyway or wheel.counterbore or wheel.grooves or wheel.hub or wheel.holes)


def quick_stress(wheel: Flywheel, density: float, speed: float, poisson: float) -> Any:
    """Give the stress of a free disc, or of the rim alone. Keyways and holes add to it."""
    inner = wheel.rim.inner_diameter if wheel.rim else wheel.bore
    return hoop_stress(wheel.outer_diameter, inner, density, speed, poisson)


def least_thickness(wheel: Flywheel) -> float:
    """Give the thickness of the plate or bar that the wheel could be cut from."""
    return float(min(np.maximum(wheel.width, wheel.bore_length), wheel.outer_diameter))


def _without_hairlines(wheel: Flywheel) -> Flywheel:
    """Align faces that are almost flush after a dimension was solved."""
    least = _HAIRLINE * wheel.outer_diameter
    if wheel.hub and abs(wheel.bore_length - wheel.width) < least:
        longer = max(wheel.width, wheel.bore_length)
        wheel = replace(wheel, width=longer, hub=replace(wheel.hub, length=longer))
    if wheel.web:
        start, thickness = wheel.web_span
        # A web that ends very near the end of the rim or of the hub is made flush with it.
        ends = [end for end in (wheel.width, wheel.bore_length) if end - start - thickness < least]
        end = min(ends, default=start + thickness)
        if start < least:
            start = 0.0
        wheel = replace(wheel, web=Web(end - start, start))
    return wheel


def check_flywheel(
    wheel: Flywheel,
    density: Density,
    speed: float,
    rules: StrengthRules,
    progress: Callable[[str], None] = lambda stage: None,
) -> SpinCheck:
    """Find a flywheel's stress by finite elements, on one sector between planes of symmetry."""
    pattern = wheel.spokes or wheel.holes  # A wheel cannot have both.
    mirrors = pattern.count if pattern else _THIN_SECTOR
    if wheel.keyway:
        mirrors = 1
    solid = _without_hairlines(wheel).solid().wrapped
    return check_spin(solid, density, speed, rules, mirrors=int(mirrors), progress=progress)
