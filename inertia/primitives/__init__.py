"""Closed-form mass properties of simple shapes, and of parts built from them.

Start with `shapes`, which has each primitive and its moments. A `body` is a shape that is placed,
and added or removed, and a `pattern` is a body with its copies. `outline` and `arcs` hold the plane
geometry. `views`, `labels` and `formulas` describe the shapes for drawings and hand calculations.
"""

from .body import Body, add_up
from .shapes import (
    Blade,
    Box,
    Cone,
    Cylinder,
    Extrusion,
    Revolution,
    Sector,
    Segment,
    Sphere,
    Torus,
    Tube,
)

__all__ = [
    "Blade",
    "Body",
    "Box",
    "Cone",
    "Cylinder",
    "Extrusion",
    "Revolution",
    "Sector",
    "Segment",
    "Sphere",
    "Torus",
    "Tube",
    "add_up",
]
