"""Parametric parts. One parameter object gives both the solid and its decomposition."""

from .flywheel import Counterbore, Flywheel, Grooves, Holes, Hub, Keyway, Rim, Spokes, Web
from .hammer import Hammer

__all__ = [
    "Counterbore",
    "Flywheel",
    "Grooves",
    "Hammer",
    "Holes",
    "Hub",
    "Keyway",
    "Rim",
    "Spokes",
    "Web",
]
