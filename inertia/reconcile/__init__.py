"""A measured J against the modelled one, across the shafts of a drive."""

from .balance import Item, Reconciliation, Shaft, reconcile
from .explanations import Explanation, explain

__all__ = ["Explanation", "Item", "Reconciliation", "Shaft", "explain", "reconcile"]
