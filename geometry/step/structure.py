"""The product structure of a STEP file: which solids stand where. Needs no CAD kernel.

A "label" is an entity's number in the file. A "shape" is a shape representation, which lists solids
and other items. A "usage" says that one product is a component of another. A product's "family" is
its shapes together with those that are joined to them in the same frame.

An entity's values are read by their positions, from 0, in the order that ISO 10303 lists them.
"""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Placement
from ..assembly import DEPTH_LIMIT, Details
from .nodes import PRODUCTS, Node, ShapeItem, Use
from .part21 import Entity, Exchange
from .references import documents
from .units import context_of, frame, length_unit

SOLIDS = ("MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP")
SURFACES = ("SHELL_BASED_SURFACE_MODEL", "FACE_BASED_SURFACE_MODEL")
_TRIANGLES = (
    "TESSELLATED_SOLID",
    "TESSELLATED_SHELL",
    "TRIANGULATED_SURFACE_SET",
    "COMPLEX_TRIANGULATED_SURFACE_SET",
)
_SHAPES = ("ADVANCED_BREP", "FACETED_BREP", "MANIFOLD_SURFACE", "TESSELLATED")
# Any solid: a B-rep, a recipe such as a sweep or a Boolean, or a primitive of one.
_ANY_SOLID = re.compile(
    r"(\w+_(SOLID|BREP)|SOLID_(REPLICA|WITH_\w+)|BREP_WITH_VOIDS|BOOLEAN_RESULT|BLOCK|SPHERE|TORUS"
    r"|RIGHT_(ANGULAR_WEDGE|CIRCULAR_(CONE|CYLINDER)))\b"
)
_PLACING = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"
# What exporters write where the user gave no name.
_NO_NAME = re.compile(
    r"|none|unknown|solid|compound|\(unsaved\)|nauo\d+|#\d+|=>.*|next assembly relationship"
    r"|open cascade step translator.*",
    re.I | re.S,
)


def given_name(*candidates: str) -> str:
    """Returns the first of the names that is not an exporter's placeholder, or else ""."""
    return next((name for name in candidates if not _NO_NAME.fullmatch(name.strip())), "")


class Structure:
    """The products of one file, and their uses of each other.

    `roots` are the products that nothing uses. `unit` is for shapes that state none.
    """

    def __init__(self, file: Exchange, unit: float) -> None:
        self.file = file
        self.unit = unit
        self.warnings: list[str] = []
        self.nodes: dict[int, Node] = {}
        self._open: list[int] = []  # the products that are being filled, the outermost first
        self._index_shapes()
        self._index_usages()
        self._documents = documents(file)
        # Raw material that a product is made from is a product too, but no part of the assembly.
        stock = {entity.label_at(4) for entity in file.each("MAKE_FROM_USAGE_OPTION")}
        products = [self._product(label) for label in file.labels(*PRODUCTS)]
        if not any(node.solids or node.faulty for node in self.nodes.values()):
            # No product has a solid, so shapes that belong to no product are taken as well.
            taken = {item.representation for node in self.nodes.values() for item in node.items}
            shapes = file.labels(*(f"{kind}_SHAPE_REPRESENTATION" for kind in _SHAPES))
            products += [self._shape(label) for label in shapes if label not in taken]
        used = {use.node for node in self.nodes.values() for use in node.uses}
        self.roots = [n for n in dict.fromkeys(products) if n not in used and n.label not in stock]
        for node in self.nodes.values():
            _gather_faces(node)

    def _index_shapes(self) -> None:
        """Notes which shapes belong to which product or usage."""
        self._shapes: dict[int, list[int]] = defaultdict(list)  # of a product or of a usage
        self._owners: dict[int, int] = {}  # the product of a shape
        for link in self.file.each("SHAPE_DEFINITION_REPRESENTATION"):
            owner = link.ref(0).part("PROPERTY_DEFINITION").ref(2)
            self._shapes[owner.label].append(link.label_at(1))
            if owner.is_a(*PRODUCTS):
                self._owners.setdefault(link.label_at(1), owner.label)

    def _index_usages(self) -> None:
        """Notes which product uses which, and how the file places or joins their shapes."""
        self._usages: dict[int, list[Entity]] = defaultdict(list)
        for entity in self.file.each("NEXT_ASSEMBLY_USAGE_OCCURRENCE"):
            usage = entity.part("PRODUCT_DEFINITION_RELATIONSHIP")
            self._usages[usage.label_at(3)].append(usage)
        self._placings = {
            link.ref(1).label_at(2): link.ref(0)
            for link in self.file.each("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION")
        }
        placings = {relation.label for relation in self._placings.values()}
        self._joined: dict[int, list[int]] = defaultdict(list)  # shapes in one frame
        self._inserts: dict[int, list[Entity]] = defaultdict(list)  # placed without a usage
        for relation in self.file.each("SHAPE_REPRESENTATION_RELATIONSHIP"):
            if relation.label in placings:
                continue
            first, second = (shape.label for shape in _ends(relation))
            if relation.is_a(_PLACING):
                self._inserts[second].append(relation)
            else:
                self._joined[first].append(second)
                self._joined[second].append(first)

    def _family(self, label: int, is_product: bool = True) -> list[int]:
        """Returns the shapes of a product, or the one shape `label`, and those joined to them."""
        family = list(dict.fromkeys(self._shapes.get(label, ()))) if is_product else [label]
        seen = set(family)
        for shape in family:
            for other in self._joined.get(shape, ()):
                if other not in seen and other not in self._owners:
                    seen.add(other)
                    family.append(other)
        return family

    def _product(self, label: int) -> Node:
        if label not in self.nodes:
            definition = self.file[label].part("PRODUCT_DEFINITION")
            version = definition.ref(2).part("PRODUCT_DEFINITION_FORMATION")
            product = version.ref(2)
            texts = given_name(product.text(0)), product.text(2).strip(), version.text(0).strip()
            node = Node(label, given_name(product.text(1), product.text(0)), Details(*texts))
            self._fill(node, self._family(label))
            if not (node.solids or node.faulty or node.uses):
                node.documents = self._documents.get(label, [])
        return self.nodes[label]

    def _shape(self, label: int) -> Node:
        """Returns the node of a shape: its product's, or one of its own if it has no product."""
        if label in self._owners:
            return self._product(self._owners[label])
        if label not in self.nodes:
            name = given_name(self.file[label].part("REPRESENTATION").text(0))
            self._fill(Node(label, name), self._family(label, is_product=False))
        return self.nodes[label]

    def _fill(self, node: Node, family: list[int]) -> None:
        """Gives a node its items and its components, and registers it."""
        if node.label in self._open:
            raise InputError(f"damaged: the assembly '{node.name}' contains itself")
        if len(self._open) >= DEPTH_LIMIT:
            raise InputError(f"assemblies are nested more than {DEPTH_LIMIT} deep")
        self._open.append(node.label)
        mapped = self._take_items(node, family)
        for usage in self._usages.get(node.label, ()):
            use = self._use(usage, family, mapped)
            placing = self._placings.get(usage.label)
            labels = [usage.label, *self._shapes.get(usage.label, ()), *use.labels]
            if placing:
                labels.append(placing.label)
            node.uses.append(replace(use, labels=tuple(labels)))
        node.uses += mapped.values()
        self._open.pop()
        self.nodes[node.label] = node

    def _take_items(self, node: Node, family: list[int]) -> dict[int, Use]:
        """Puts the family's solids, surfaces and triangles into `node`.

        It returns the other shapes that are placed in the family, by the label of what places each.
        """
        mapped: dict[int, Use] = {}
        lists = {SOLIDS: node.solids, SURFACES: node.surfaces, _TRIANGLES: node.triangles}
        seen = set()
        for label in family:
            shape = self.file[label].part("REPRESENTATION")
            context = None
            for member in shape.labels(1):
                if fault := self._fault(member):
                    if member not in seen:
                        seen.add(member)
                        own = ShapeItem(
                            member, self._name(member), context_of(shape, self.unit), label
                        )
                        node.faulty.append((own, fault))
                    continue
                item = self.file[member]
                kinds = next((kinds for kinds in lists if item.is_a(*kinds)), None)
                if kinds and item.label not in seen:
                    seen.add(item.label)
                    context = context or context_of(shape, self.unit)
                    lists[kinds].append(ShapeItem(member, self._name(member), context, label))
                elif item.is_a("MAPPED_ITEM"):
                    mapped[item.label] = self._mapped(item, shape)
            for relation in self._inserts.get(label, ()):
                inner = self._shape(_ends(relation)[0].label)
                mapped[relation.label] = Use("", inner, self._transformation(relation))
        return mapped

    def _fault(self, label: int) -> str | None:
        """Returns why an item that is a solid, or may have been one, cannot be read; or None."""
        try:
            item = self.file[label]
        except InputError as error:
            # A missing entity or a damaged solid costs only one body. Other damage is an error.
            source = self.file.sources.get(label)  # the entity's text
            if source and not _ANY_SOLID.match(source):
                raise
            return f"is {error.cause}"
        kind = next(filter(_ANY_SOLID.match, item.parts), None)
        if kind and not item.is_a(*SOLIDS, *_TRIANGLES):
            return (
                f"is a {kind} (entity #{label}), a kind of solid that cannot be read; export "
                "exact B-rep geometry, or an STL"
            )
        return None

    def _name(self, label: int) -> str:
        with suppress(InputError):
            return given_name(self.file[label].part("REPRESENTATION_ITEM").text(0))
        return ""

    def _mapped(self, item: Entity, within: Entity) -> Use:
        """Returns the use that a MAPPED_ITEM makes of another shape, in the shape `within`."""
        source = item.ref(1)
        shape = source.ref(1)
        origin, target = self._frame(source.ref(0), shape), self._frame(item.ref(2), within)
        name = given_name(item.text(0))
        placement = target @ origin.inverse()
        return Use(name, self._shape(shape.label), placement, (item.label,))

    def _use(self, usage: Entity, family: list[int], mapped: dict[int, Use]) -> Use:
        """Returns one component with its placement, which a file can give in three ways.

        They are a transformation on the usage, a mapped item in the usage's own shape, and a mapped
        item in the assembly's shape. A mapped item that places the same component is taken out of
        `mapped`.
        """
        name = given_name(usage.text(1))
        node = self._product(usage.label_at(4))
        twins = [label for label, use in mapped.items() if use.node is node]
        if relation := self._placings.get(usage.label):
            placement = self._transformation(relation)
            first, second = (shape.label for shape in _ends(relation))
            if first in family and second not in family:  # written parent first
                placement = placement.inverse()
            for label in [n for n in twins if _same(mapped[n].placement, placement)][:1]:
                del mapped[label]
            return Use(name, node, placement)
        for shape in self._family(usage.label):  # the usage has a shape of its own
            for item in self.file[shape].refs(1):
                if item.is_a("MAPPED_ITEM"):
                    mapped.pop(item.label, None)
                    return Use(name, node, self._mapped(item, self.file[shape]).placement)
        if twins:
            return replace(mapped.pop(twins[0]), name=name)
        if node.items or node.uses or node.documents:
            self.warnings.append(
                f"The file does not say where '{name or node.name}' stands in its assembly; "
                "it is taken at the assembly's origin."
            )
        return Use(name, node, Placement())

    def _transformation(self, relation: Entity) -> Placement:
        """Returns the placement that leads from the first shape of a relation to the second."""
        if not relation.is_a(_PLACING):
            return Placement()
        first, second = _ends(relation)
        operator = relation.part(_PLACING).ref(-1)
        if not operator.is_a("ITEM_DEFINED_TRANSFORMATION"):
            return self._frame(operator, second)
        origin, target = operator.ref(2), operator.ref(3)
        ours, theirs = (shape.part("REPRESENTATION").value(1) for shape in (first, second))
        if isinstance(ours, list) and isinstance(theirs, list):
            as_written = origin.label in ours and target.label in theirs
            if not as_written and origin.label in theirs and target.label in ours:
                # The file has the two frames the wrong way round.
                origin, target = target, origin
        return self._frame(target, second) @ self._frame(origin, first).inverse()

    def _frame(self, entity: Entity, shape: Entity) -> Placement:
        return frame(entity, length_unit(shape) or self.unit)


def _gather_faces(node: Node) -> None:
    """Gives a product the faces of its nameless components, since those close only together.

    OpenCASCADE writes each loose face as a product of its own.
    """
    sheets = [
        use
        for use in node.uses
        if use.node.surfaces
        and not (use.name or use.node.name or use.node.solids or use.node.uses)
        and _same(use.placement, Placement())
    ]
    if len(sheets) > 1:
        node.surfaces += dict.fromkeys(item for use in sheets for item in use.node.surfaces)
        taken = set(sheets)
        node.uses = [use for use in node.uses if use not in taken]


def _ends(relation: Entity) -> tuple[Entity, Entity]:
    """Returns the two shapes that a relation links."""
    ends = relation.part("REPRESENTATION_RELATIONSHIP")
    return ends.ref(2), ends.ref(3)


def _same(a: Placement, b: Placement) -> bool:
    return np.allclose(a.rotation, b.rotation) and np.allclose(a.offset, b.offset)
