"""The products of a STEP file, with their geometry and their uses of each other.

A "label" is an entity's number in the file, such as 12 for #12.
"""

from dataclasses import dataclass, field

from ...inertia.frames import Placement
from ..assembly import BuiltSolid, Details
from .units import Context

PRODUCTS = ("PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS")


@dataclass(frozen=True)
class ShapeItem:
    """A solid, a set of surfaces or a set of triangles."""

    label: int
    name: str
    context: Context
    representation: int


@dataclass(eq=False)
class Node:
    """A product, or a shape that is reused without being one."""

    label: int
    name: str
    details: Details = field(default_factory=Details)
    solids: list[ShapeItem] = field(default_factory=list)
    surfaces: list[ShapeItem] = field(default_factory=list)
    triangles: list[ShapeItem] = field(default_factory=list)
    faulty: list[tuple[ShapeItem, str]] = field(default_factory=list)  # and why each cannot be read
    uses: list["Use"] = field(default_factory=list)
    documents: list[str] = field(default_factory=list)  # files that hold its shape

    @property
    def items(self) -> list[ShapeItem]:
        return [*self.solids, *self.surfaces, *self.triangles, *(item for item, _ in self.faulty)]


@dataclass(frozen=True, eq=False)
class Use:
    """One instance of a product, at its place in the product above."""

    name: str
    node: Node
    placement: Placement
    labels: tuple[int, ...] = ()  # of the entities by which a style may name it


@dataclass(frozen=True)
class Translated:
    """The kernel's answer for a group of solids."""

    solids: list[list[BuiltSolid]]  # for each item of the group; none if it came out open
    doubtful: list[int]  # the items of which a face may be on the wrong side of its edges
    malformed: list[int]  # the positions in the kernel's text of the entities that are malformed
