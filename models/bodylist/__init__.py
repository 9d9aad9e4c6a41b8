"""A list of bodies as a model, whose parameters are the bodies' dimensions.

To change a dimension moves a face of the part, and every body that shares that face must follow.
Start reading at `model`. `layout` finds the face that each dimension moves, from where each body
lies (`extent`). `faces` finds the other bodies that share it, `following` and `sliding` move them,
and `lands` checks that they have not run into each other. `across` and `walls` do the same for the
dimensions across the axis, such as a pitch diameter.
"""

from .model import BodyList

__all__ = ["BodyList"]
