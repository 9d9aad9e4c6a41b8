"""Parametric parts. One parameter object gives both the solid and its decomposition."""

from .design.lightest import Limits, lightest
from .design.solving import sensitivities, solve
from .design.sweep import sweep
from .flywheel import Counterbore, Flywheel, Grooves, Holes, Hub, Keyway, Rim, Spokes, Web
from .hammer import Hammer
from .rotor import Discs, Pins, Rotor, Rows, Spacers, Weight

__all__ = [
    "Counterbore",
    "Discs",
    "Flywheel",
    "Grooves",
    "Hammer",
    "Holes",
    "Hub",
    "Keyway",
    "Limits",
    "Pins",
    "Rim",
    "Rotor",
    "Rows",
    "Spacers",
    "Spokes",
    "Web",
    "Weight",
    "lightest",
    "sensitivities",
    "solve",
    "sweep",
]
