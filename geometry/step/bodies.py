"""The bodies of each product: solids, surfaces that close, and triangles."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ...inertia.errors import InputError
from ...inertia.frames import Array
from ..assembly import BuiltSolid, Colour
from ..mesh.reading import mesh_from_triangles
from ..mesh.soup import Indices
from ..mesh.unreadable import unreadable
from ..names import listed
from ..occ import isolation
from .colours import Colours
from .kernel_text import kernel_text
from .nodes import Node, ShapeItem
from .part21 import Exchange
from .solids import SolidReader, fault_in
from .triangles import facets, tessellation


@dataclass(frozen=True, eq=False)
class ProductBody:
    item: ShapeItem
    solid: BuiltSolid
    colour: Colour | None = None


class Bodies:
    """The bodies of all products of one file.

    `of` has each node's bodies. `sewn` has the nodes whose surfaces were closed, and `sheets` those
    with surfaces that enclose nothing.
    """

    def __init__(self, file: Exchange, names: dict[Node, str], sew_tolerance: float | None) -> None:
        self.file = file
        self.names = names
        self.sew_tolerance = sew_tolerance
        self.warnings: list[str] = []
        self.of: dict[Node, list[ProductBody]] = defaultdict(list)
        self.sewn: list[Node] = []
        self.sheets: list[Node] = []
        if any(node.solids or node.surfaces for node in names):
            isolation.start()
        self.colours = Colours(file)
        self._add_solids()
        self._add_surfaces()
        for node in names:
            if node.triangles and not self.of[node]:  # otherwise they are only its picture
                self._add_tessellation(node)
            self.of[node] += [_unreadable(item, why) for item, why in node.faulty]

    def _add_solids(self) -> None:
        """Reads every solid: as a mesh if it has only triangles, and otherwise by the kernel."""
        owners = {item: node for node in self.names for item in node.solids}
        found: dict[ShapeItem, list[ProductBody]] = {}
        for item, node in owners.items():
            with suppress(InputError):  # then the kernel reads it, and says what is wrong
                if triangles := facets(self.file[item.label]):
                    found[item] = self._meshes(node, item, *triangles)
        reader = SolidReader(
            self.file, lambda item: self.colours.of_body(item)[1], self.sew_tolerance
        )
        for item, solids in reader.read([item for item in owners if item not in found]).items():
            colour = self.colours.of_body(item)[0]
            found[item] = [ProductBody(item, solid, colour) for solid in solids]
        for node in self.names:
            self.of[node] += [body for item in node.solids for body in found[item]]
        if doubtful := [item for item in owners if item in reader.doubtful]:
            names = listed([item.name or self.names[owners[item]] for item in doubtful])
            self.warnings.append(
                f"A rounded face of {names} may have been read on the wrong side of its edges, "
                "which would make the figures wrong. Compare the volume with that in your CAD."
            )

    def _add_surfaces(self) -> None:
        """Sews each product's surfaces, as far as they are in the same units as its first."""
        wanted: dict[Node, list[ShapeItem]] = {}
        for node in self.names:
            # Beside a solid, open surfaces are construction geometry, and not worth the sewing.
            items = [item for item in node.surfaces if not node.solids or self._is_closed(item)]
            if items := [item for item in items if _units(item) == _units(items[0])]:
                wanted[node] = items
            if len(items) < len(node.surfaces):
                self.sheets.append(node)
        for node, items in wanted.items():
            self._sew(node, items)

    def _sew(self, node: Node, items: list[ShapeItem]) -> None:
        """Sews a product's surfaces, and takes those that close as its bodies."""
        from .translation import read_surfaces

        # Each face may state a precision of its own. The kernel is given one, the coarsest.
        items = sorted(items, key=lambda item: -(item.context.precision or 0))
        marked = any(map(self._is_closed, items))
        try:
            text, _ = kernel_text(self.file, [items])
            solids, gaping, left = isolation.isolated(
                read_surfaces, text, marked, self.sew_tolerance
            )
        except InputError as error:
            if marked:
                self.of[node].append(_unreadable(items[0], fault_in(error)))
            else:  # damaged sheets are left out like any others
                self.sheets.append(node)
            return
        colour = self.colours.of_body(items[0])[0]
        self.of[node] += [ProductBody(items[0], body, colour) for body in (*solids, *gaping)]
        if solids:
            self.sewn.append(node)
        if left:
            self.sheets.append(node)

    def _is_closed(self, item: ShapeItem) -> bool:
        """Whether the file marks any shell of these surfaces as closed."""
        shells = (self.file.sources.get(n, "") for n in self.file.uses(item.label))
        return any(source.startswith("CLOSED_SHELL") for source in shells)

    def _add_tessellation(self, node: Node) -> None:
        """Takes a product's triangles as its bodies.

        Those that the file calls solids are used. If there are none, the rest are tried together.
        """
        solids = [i for i in node.triangles if self.file[i.label].is_a("TESSELLATED_SOLID")]
        for item in solids:
            self.of[node] += self._tessellated(node, item)
        if rest := [item for item in node.triangles if item not in solids]:
            with suppress(InputError):
                if not solids:
                    triangles = tessellation([self.file[item.label] for item in rest])
                    self.of[node] += self._meshes(node, rest[0], *triangles)
                    return
            self.sheets.append(node)

    def _tessellated(self, node: Node, item: ShapeItem) -> list[ProductBody]:
        """Returns the bodies of a tessellated solid, or a stand-in that says why it has none."""
        try:
            points, faces = tessellation([self.file[item.label]])
        except InputError as error:
            return [_unreadable(item, fault_in(error))]
        try:
            return self._meshes(node, item, points, faces)
        except InputError as error:
            return [_unreadable(item, error.cause, points[faces] * item.context.length)]

    def _meshes(
        self, node: Node, item: ShapeItem, points: Array, faces: Indices
    ) -> list[ProductBody]:
        """Makes closed bodies of triangles whose `points` are in the file's unit."""
        name = f"'{item.name or self.names[node]}'"
        found = mesh_from_triangles(points * item.context.length, faces, name)
        self.warnings += found.warnings
        colour = self.colours.of_body(item)[0]
        return [ProductBody(item, BuiltSolid(part.shape), colour) for part in found.parts]


def _unreadable(item: ShapeItem, fault: str, points: ArrayLike = ()) -> ProductBody:
    return ProductBody(item, BuiltSolid(unreadable(fault, points)))


def _units(item: ShapeItem) -> tuple[float, float]:
    return item.context.length, item.context.angle
