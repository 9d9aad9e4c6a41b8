"""The rotor of a hammer mill: its dimensions, rules, decomposition and assembly."""

from .dimensions import Discs, Pins, Rotor, Rows, Spacers, Weight

__all__ = ["Discs", "Pins", "Rotor", "Rows", "Spacers", "Weight"]
