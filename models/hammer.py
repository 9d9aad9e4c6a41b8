"""The plate hammer of a hammer mill."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..geometry.assembly import MM
from ..inertia.primitives import Body, Box, Cylinder
from ..inertia.rules import SMALLEST, Rule, count, over, size, under
from ..inertia.units import Length
from .model import Model

if TYPE_CHECKING:
    import cadquery


@dataclass(frozen=True)
class Hammer(Model):
    """A plate that swings on the hole at the Z axis and reaches out along +X. In metres.

    `pivot_offset` is from that hole to the plate's centre. A second hole mirrors the first, so
    that the hammer can be turned end for end.
    """

    length: Length
    width: Length
    thickness: Length
    hole: Length
    pivot_offset: Length
    holes: int = 2

    def rules(self) -> Iterator[Rule]:
        for name in ("length", "width", "thickness", "hole"):
            yield from size(name, getattr(self, name))
        yield count("holes", self.holes, 1, 2)
        yield under("hole", self.hole, self.width, "the width")
        yield under("hole", self.hole, self.length / self.holes, "to fit the length")
        offset, room = self.pivot_offset, (self.length - self.hole) / 2
        yield over("pivot_offset", offset, 0.0, "or the hammer does not hang")
        yield under("pivot_offset", offset, room, "or the hole breaks out of the plate")
        apart = (self.holes == 1) | (offset >= self.hole / 2 + SMALLEST)
        yield Rule(apart, "pivot_offset", "must be over {}, or the holes meet", self.hole / 2)

    def bodies(self) -> tuple[Body, ...]:
        plate = Box((self.length, self.width, self.thickness))
        hole = Cylinder(self.hole, self.thickness)
        return (
            Body("plate", plate, (self.pivot_offset, 0, 0)),
            Body("pivot hole", hole, remove=True),
            Body("spare hole", hole, (2 * self.pivot_offset, 0, 0), remove=True),
        )[: 1 + self.holes]

    def solid(self) -> "cadquery.Shape":
        import cadquery as cq

        offset = self.pivot_offset / MM
        outline = cq.Workplane().center(offset, 0).rect(self.length / MM, self.width / MM)
        centres = [(-offset, 0.0), (offset, 0.0)][: self.holes]
        plate = outline.pushPoints(centres).circle(self.hole / 2 / MM)
        return plate.extrude(self.thickness / MM).findSolid().Solids()[0]
