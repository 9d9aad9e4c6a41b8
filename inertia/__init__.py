"""Numbers only, in SI: mass properties, primitives, measurement and drive dynamics."""

from .errors import InputError
from .estimate import Estimate
from .frames import Axis, Placement
from .mass import MassProperties
from .materials import MATERIALS

__all__ = ["MATERIALS", "Axis", "Estimate", "InputError", "MassProperties", "Placement"]
