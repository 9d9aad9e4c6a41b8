"""Users' CAD files: loading them, giving them densities and an axis, and measuring them."""

from .axes import ChosenAxis, choose_axis, parse_axis
from .densities import parse_densities
from .loading import CadFile, is_cad, load_cad, measure

__all__ = [
    "CadFile",
    "ChosenAxis",
    "choose_axis",
    "is_cad",
    "load_cad",
    "measure",
    "parse_axis",
    "parse_densities",
]
