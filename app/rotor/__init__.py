"""A hammer mill's rotor: its J by component, its unbalance and what cures it."""

from .analysis import RotorAnalysis, analyse_rotor

__all__ = ["RotorAnalysis", "analyse_rotor"]
