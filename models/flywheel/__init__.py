"""The parametric flywheel: its dimensions, rules, decomposition and solid."""

from .dimensions import Counterbore, Flywheel, Grooves, Holes, Hub, Keyway, Rim, Spokes, Web

__all__ = ["Counterbore", "Flywheel", "Grooves", "Holes", "Hub", "Keyway", "Rim", "Spokes", "Web"]
