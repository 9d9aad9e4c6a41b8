"""A hammer on its drum: impact balance, tuning, loads and wear."""

from .analysis import HammerAnalysis, analyse_hammer

__all__ = ["HammerAnalysis", "analyse_hammer"]
