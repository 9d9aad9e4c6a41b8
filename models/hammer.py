"""The plate hammer of a hammer mill."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..geometry.assembly import MM
from ..inertia.hammer.plate import TUNINGS, WIDTH_RATIO, balanced_offset, plate_for_drum
from ..inertia.primitives import Body, Box, Cylinder
from ..inertia.quantities.arguments import takes_quantities
from ..inertia.quantities.units import Length
from ..inertia.rules import SMALLEST, CheckedDimensions, Rule, count, over, size, under
from .model import Model

if TYPE_CHECKING:
    import cadquery


@dataclass(frozen=True)
class Hammer(Model):
    """A plate that swings on the hole at the Z axis and reaches out along +X.

    Args:
        length, width, thickness (m): Of the plate, along X, Y and Z.
        hole (m): The diameter of its holes.
        pivot_offset (m): From the hole that it swings on to the plate's centre.
        holes: 1, or 2 so that the hammer can be turned end for end.

    Raises:
        InputError: For sizes that make no plate. Its `key` names the one at fault.

    Example:
        >>> plate = Hammer.balanced(0.110, 0.050, 0.005, hole=0.020, impact_offset=0.010)
        >>> round(plate.pivot_offset, 6)
        0.028115
    """

    length: Length
    width: Length
    thickness: Length
    hole: Length
    pivot_offset: Length
    holes: int = 2

    @classmethod
    @takes_quantities
    def balanced(
        cls,
        length: Length,
        width: Length,
        thickness: Length,
        hole: Length,
        impact_offset: Length = 0.0,
        holes: int = 2,
    ) -> "Hammer":
        """Make a plate whose pin takes no shock from a blow `impact_offset` from the tip."""
        _Blank(length, width, thickness, hole, holes)  # This refuses impossible sizes.
        offset = balanced_offset(length, width, hole, impact_offset, holes)
        return cls(length, width, thickness, hole, offset, holes)

    @classmethod
    @takes_quantities
    def for_drum(
        cls,
        drum_diameter: Length,
        thickness: Length,
        hole: Length,
        impact_offset: Length = 0.0,
        *,
        tuning: float = TUNINGS[0],
        width: Length | None = None,
        holes: int = 2,
    ) -> "Hammer":
        """Make a balanced plate for a drum, with R/l = `tuning`.

        Its pin is at R = `drum_diameter` / 2 − `reach`, and l is the length of the simple pendulum
        that swings as it does. Unless `width` is given, the width is 0.45 of the length.
        """

        def width_of(length: Any) -> Any:
            if width is None:
                return WIDTH_RATIO * length
            return width + 0 * length  # An array of lengths gets an array of widths.

        _Sizing(drum_diameter, hole, tuning, width, holes)  # This refuses impossible sizes.
        length, offset = plate_for_drum(drum_diameter, impact_offset, tuning, hole, width_of, holes)
        return cls(length, width_of(length), thickness, hole, offset, holes)

    @property
    def reach(self) -> float:
        """The distance from the pivot to the tip."""
        return self.pivot_offset + self.length / 2

    def rules(self) -> Iterator[Rule]:
        yield from _blank_rules(self)
        offset = self.pivot_offset
        room = (self.length - self.hole) / 2
        yield over("pivot_offset", offset, 0.0, "or the hammer does not hang")
        yield under("pivot_offset", offset, room, "or the hole breaks out of the plate")
        apart = (self.holes == 1) | (offset >= self.hole / 2 + SMALLEST)
        yield Rule(apart, "pivot_offset", "must be over {}, or the holes meet", self.hole / 2)

    def bodies(self) -> tuple[Body, ...]:
        plate = Box((self.length, self.width, self.thickness))
        hole = Cylinder(self.hole, self.thickness)
        holes = (
            Body("pivot hole", hole, remove=True),
            Body("spare hole", hole, (2 * self.pivot_offset, 0, 0), remove=True),
        )
        return Body("plate", plate, (self.pivot_offset, 0, 0)), *holes[: self.holes]

    def solid(self) -> "cadquery.Shape":
        import cadquery as cq

        offset = self.pivot_offset / MM
        outline = cq.Workplane().center(offset, 0).rect(self.length / MM, self.width / MM)
        centres = [(-offset, 0.0), (offset, 0.0)][: self.holes]
        plate = outline.pushPoints(centres).circle(self.hole / 2 / MM)
        return plate.extrude(self.thickness / MM).findSolid().Solids()[0]


@dataclass(frozen=True)
class _Blank(CheckedDimensions):
    """A plate whose holes are yet to be placed."""

    length: float
    width: float
    thickness: float
    hole: float
    holes: int

    def rules(self) -> Iterator[Rule]:
        return _blank_rules(self)


@dataclass(frozen=True)
class _Sizing(CheckedDimensions):
    """What is known of a hammer that is yet to be sized."""

    diameter: float
    hole: float
    tuning: float
    width: float | None
    holes: int

    def rules(self) -> Iterator[Rule]:
        yield from size("drum_diameter", self.diameter)
        yield from size("hole", self.hole)
        yield count("holes", self.holes, 1, 2)
        yield Rule(0.01 <= self.tuning <= 1000, "tuning", "must be from 0.01 to 1000")
        if self.width is not None:
            yield from size("width", self.width)
            yield under("hole", self.hole, self.width, "the width")


def _blank_rules(plate: Hammer | _Blank) -> Iterator[Rule]:
    for name in ("length", "width", "thickness", "hole"):
        yield from size(name, getattr(plate, name))
    yield count("holes", plate.holes, 1, 2)
    yield under("hole", plate.hole, plate.width, "the width")
    yield under("hole", plate.hole, plate.length / plate.holes, "to fit the length")
