"""Users' CAD files: loading them, giving them densities and an axis, and measuring them."""

from .axes import ChosenAxis, choose_axis, parse_axis
from .densities import parse_densities
from .sources import export_step, measure

__all__ = ["ChosenAxis", "choose_axis", "export_step", "measure", "parse_axis", "parse_densities"]
