"""The colours that a CadQuery Assembly gives its solids and their faces."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..assembly import Colour, Details, Shape


@dataclass(frozen=True)
class NodeColours:
    """The colours of one node of a CadQuery Assembly."""

    colour: Colour | None = None
    spots: tuple[tuple[Shape, Colour], ...] = ()  # solids and faces that have their own

    def on(self, node: Any) -> "NodeColours":
        """Returns the colours of a node below this one, which inherits this node's colour."""
        spots = getattr(node, "_subshape_colors", {})  # CadQuery has no public way to these
        return NodeColours(
            self.colour if node.color is None else _colour(node.color),
            tuple((shape.wrapped, _colour(spots[shape])) for shape in spots),
        )

    def details(self, solid: Shape, faces: Sequence[Shape]) -> Details:
        """Returns the colours of one solid of this node, and of its `faces`."""
        own = tuple(map(self._own_colour, faces))
        face_colours = own if any(own) else ()
        return Details(colour=self._own_colour(solid) or self.colour, face_colours=face_colours)

    def _own_colour(self, shape: Shape) -> Colour | None:
        return next((colour for spot, colour in self.spots if spot.IsSame(shape)), None)


def _colour(colour: Any) -> Colour:
    from OCP.Quantity import Quantity_TOC_sRGB

    values = (*colour.wrapped.GetRGB().Values(Quantity_TOC_sRGB), colour.wrapped.Alpha())
    rounded = tuple(round(value, 6) for value in values)  # they are kept in single precision
    return rounded if rounded[3] < 1 else rounded[:3]
