"""Numbers only, in SI: mass properties, primitives, measurement and drive dynamics."""

from .errors import InputError
from .estimate import Estimate
from .frames import Axis, Placement
from .mass import MassProperties
from .materials import MATERIALS
from .sizing import required_inertia

__all__ = [
    "MATERIALS",
    "Axis",
    "Estimate",
    "InputError",
    "MassProperties",
    "Placement",
    "required_inertia",
]
