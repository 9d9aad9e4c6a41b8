"""Parametric parts. One parameter object gives both the solid and its decomposition."""

from .design.lightest import Limits, lightest
from .design.solving import sensitivities, solve
from .design.sweep import sweep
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
    "Limits",
    "Rim",
    "Spokes",
    "Web",
    "lightest",
    "sensitivities",
    "solve",
    "sweep",
]
