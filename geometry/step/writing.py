"""A measured assembly as STEP (AP214), with its mass properties on every product."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...inertia.errors import InputError, error_context
from ...inertia.frames import Axis, Placement, Z
from ...inertia.quantities.estimate import Estimate
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import Assembly, Colour, Instance, Part
from ..measuring.measure import Measurement, listed
from ..parts.part_properties import part_properties, runner
from .colours import add_colours, add_instance_colour
from .draft import Draft, group
from .faceted import add_faceted
from .part21 import Exchange, quoted
from .properties import NO_MATERIAL
from .record import AREA, CONVENTION, DENSITY, FORMAT, INERTIA, VOLUME, Attributes, Record
from .structure import SOLIDS

_MIRROR = Placement(np.diag([-1.0, 1.0, 1.0]))
_VALIDATION = "geometric validation property"


@dataclass(frozen=True, eq=False)
class _Product:
    """The references by which a written product is used, and its sums."""

    definition: str
    shape: str  # the PRODUCT_DEFINITION_SHAPE
    representation: str
    origin: str
    context: str
    result: Bounded
    filled: MassProperties  # the same at unit density, which gives the centroid
    area: float
    solids: dict[str, str | None]  # all that are in it, with their styled items


def step_bytes(
    measurement: Measurement, *, axis: Axis = Z, measured: Estimate | None = None
) -> bytes:
    """Returns a measured assembly as a STEP file.

    `axis` is recorded for the whole, with `measured`: the J of all that is on its shaft.
    """
    root = _unwrapped(measurement.assembly)
    notes: Attributes = {}
    if measurement.overlaps:
        notes["warning"] = "bodies overlap, and their shared material is counted twice"
    if measurement.left_out:
        notes["left out"] = listed(measurement.left_out, 20)
    writer = _Writer()
    # The measurement's own bound also covers slivers, and overlaps that were allowed.
    whole = writer.product(root, False)
    whole = replace(whole, result=Bounded(whole.result.properties, measurement.best.bound))
    writer.describe(root, whole, axis, measured, notes)
    description = f"With mass properties (Gyradius format {FORMAT}). Inertia is {CONVENTION}"
    return writer.draft.finished(root.name, description)


def _unwrapped(assembly: Assembly) -> Part | Assembly:
    """Returns the part of an assembly that has only one, so that it is written as a part."""
    match assembly.children:
        case [Instance(name, Part() as part, placement)] if name == part.name == assembly.name:
            in_place = not placement.offset.any() and (placement.rotation == np.eye(3)).all()
            if in_place and not assembly.details.number:
                return part
    return assembly


class _Writer:
    """Writes the products of one STEP file into its `draft`."""

    def __init__(self) -> None:
        self.draft = Draft()
        self.component = cache(self._component)  # A shared product is written only once.
        self._ids: dict[str, int] = {}
        self._usages = 0
        self._application = self.draft.add(
            "APPLICATION_CONTEXT", "'core data for automotive mechanical design processes'"
        )
        standard = ("'international standard'", "'automotive_design'", "2000")
        self.draft.add("APPLICATION_PROTOCOL_DEFINITION", *standard, self._application)

    def _component(self, item: Part | Assembly, mirrored: bool) -> _Product:
        product = self.product(item, mirrored)
        self.describe(item, product, Z, None, {})
        return product

    def product(self, item: Part | Assembly, mirrored: bool) -> _Product:
        """Writes a part or an assembly.

        STEP placements cannot mirror, so a mirror image is a product of its own.
        """
        if isinstance(item, Assembly):
            return self._assembly(item, mirrored)
        found = part_properties(item)
        draft = self.draft
        unit = found.best.placed(_MIRROR) if mirrored else found.best
        with error_context(f"body '{item.name}'"):
            solids, context, area = self._geometry(item, _MIRROR if mirrored else None)
        origin = draft.frame(Placement())
        kind = "ADVANCED_BREP_SHAPE_REPRESENTATION" if found.solid else "SHAPE_REPRESENTATION"
        items = group([*solids, origin])
        representation = draft.add(kind, quoted(item.name), items, context)
        assert item.density is not None
        definition, shape = self._define(item, representation)
        result = unit.weighted(item.density.value)
        references = definition, shape, representation, origin, context
        return _Product(*references, result, unit.properties, area, solids)

    def _geometry(
        self, part: Part, mirror: Placement | None
    ) -> tuple[dict[str, str | None], str, float]:
        """Writes a part's solids, and returns them with their styled items, context and area."""
        if part.is_mesh:
            solids, area = add_faceted(self.draft, part.shape, mirror)
            context = self.draft.context()
            return add_colours(self.draft, context, solids, part.details.colour, {}), context, area
        from .translation import write_solids

        solid = part_properties(part).solid
        assert solid is not None
        solids = []
        details = part.details
        faces: dict[str, Colour] = {}
        # A part from a file is written in a child process, in case it crashes the kernel.
        for text, colours in runner(part)(
            write_solids, part.geometry, mirror, details.face_colours
        ):
            file = Exchange(text)
            if not file.labels(*SOLIDS):
                raise InputError("the CAD kernel cannot write it as a STEP solid")
            copied = self.draft.copy(file, file.labels(*SOLIDS))
            solids += [copied[label] for label in file.labels(*SOLIDS)]
            faces |= {copied[label]: own for label, own in colours.items() if label in copied}
        context = self.draft.context(solid.tolerance)
        return add_colours(self.draft, context, solids, details.colour, faces), context, solid.area

    def _assembly(self, assembly: Assembly, mirrored: bool) -> _Product:
        """Writes an assembly with its components, and sums their mass properties."""
        draft = self.draft
        children = []
        for child in assembly.children:
            if isinstance(child.item, Assembly) and next(child.item.leaves(), None) is None:
                continue
            placement = _MIRROR @ child.placement if mirrored else child.placement
            product = self.component(child.item, placement.mirrors)
            placement = placement @ _MIRROR if placement.mirrors else placement
            children.append((replace(child, placement=placement), product))
        origin = draft.frame(Placement())
        context = draft.context()
        frames = [draft.frame(child.placement) for child, _ in children]
        items = group([origin, *frames])
        shape = draft.add("SHAPE_REPRESENTATION", quoted(assembly.name), items, context)
        whole = _Product(
            *self._define(assembly, shape),
            shape,
            origin,
            context,
            Bounded.total(p.result.placed(child.placement) for child, p in children),
            MassProperties.total(p.filled.placed(child.placement) for child, p in children),
            sum(product.area for _, product in children),
            {solid: style for _, product in children for solid, style in product.solids.items()},
        )
        for (child, product), frame in zip(children, frames, strict=True):
            use = self._place(child.name, product, whole, frame), frame
            if child.colour:
                add_instance_colour(draft, context, use, product.solids, child.colour)
        return whole

    def _define(self, item: Part | Assembly, representation: str) -> tuple[str, str]:
        """Writes the entities of a product, and returns its definition and its shape."""
        draft = self.draft
        application = self._application
        details = item.details
        number = details.number or item.name
        count = self._ids[number] = self._ids.get(number, 0) + 1
        identifier = number if count == 1 else f"{number} ({count})"
        texts = identifier, item.name, details.description
        field = draft.once(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        product = draft.add("PRODUCT", *map(quoted, texts), group([field]))
        draft.add("PRODUCT_RELATED_PRODUCT_CATEGORY", "'part'", "$", group([product]))
        version = draft.add("PRODUCT_DEFINITION_FORMATION", quoted(details.revision), "''", product)
        stage = draft.once(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        definition = draft.add("PRODUCT_DEFINITION", "'design'", "''", version, stage)
        shape = draft.add("PRODUCT_DEFINITION_SHAPE", "''", "''", definition)
        draft.add("SHAPE_DEFINITION_REPRESENTATION", shape, representation)
        return definition, shape

    def _place(self, name: str, child: _Product, parent: _Product, frame: str) -> str:
        """Writes an instance of `child` at `frame` in `parent`, and returns its shape."""
        draft = self.draft
        self._usages += 1
        ends = parent.definition, child.definition
        names = f"'{self._usages}'", quoted(name), "''"
        usage = draft.add("NEXT_ASSEMBLY_USAGE_OCCURRENCE", *names, *ends, "$")
        move = draft.add("ITEM_DEFINED_TRANSFORMATION", "''", "''", child.origin, frame)
        relation = draft.once(
            f"(REPRESENTATION_RELATIONSHIP('','',{child.representation},{parent.representation})"
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})"
            "SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        shape = draft.add("PRODUCT_DEFINITION_SHAPE", "'Placement'", "''", usage)
        draft.add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", relation, shape)
        return shape

    def describe(
        self,
        item: Part | Assembly,
        product: _Product,
        axis: Axis,
        measured: Estimate | None,
        notes: Attributes,
    ) -> None:
        """Writes a product's mass properties, both as standard properties and as our attributes."""
        draft = self.draft
        properties = product.result.properties
        owner = product.definition
        context = product.context
        validation = {
            "volume": draft.measure("volume measure", properties.volume, VOLUME, metre="MILLI"),
            "surface area": draft.measure(
                "surface area measure", product.area, AREA, metre="MILLI"
            ),
            "centroid": draft.point(product.filled.center_of_mass, "centre point"),
        }
        for name, value in validation.items():
            draft.property(product.shape, context, (_VALIDATION, name), value)
        self._add_matrix(product)
        density = item.density if isinstance(item, Part) else None
        record = Record(properties, axis, product.result.error_bound(axis), measured)
        attributes = record.attributes() | notes
        if density:
            attributes["density source"] = density.source
        for name, attribute in attributes.items():
            draft.attribute(owner, context, name, attribute)
        # OpenCASCADE's reader takes a product's last measure for its density, and converts only
        # from grams, so this comes last, in g/cm³. That reader ignores a density with no material
        # name. An assembly has no such name, so its mean density is not given to its parts.
        if density:
            material = density.material or NO_MATERIAL
            text = draft.text(material, material)
            draft.property(owner, context, ("material property", "material name"), text)
        mean = density.value if density else properties.mass / properties.volume
        measure = draft.measure("density measure", mean, DENSITY, gram=None, metre="CENTI")
        draft.property(owner, context, ("material property", "density"), measure)

    def _add_matrix(self, product: _Product) -> None:
        """Writes the upper triangle of the inertia tensor.

        AP214 wants three rows, of which exactly one has three measures.
        """
        draft = self.draft
        tensor = product.result.properties.inertia_tensor

        def entry(row: int, column: int) -> str:
            return draft.measure(f"I{'xyz'[row]}{'xyz'[column]}", tensor[row, column], INERTIA)

        def compound(name: str, items: list[str]) -> str:
            listed = f"LIST_REPRESENTATION_ITEM({group(items)})"
            return draft.add("COMPOUND_REPRESENTATION_ITEM", quoted(name), listed)

        rows = [compound("", [entry(row, n) for n in range(row, 3)]) for row in range(3)]
        matrix = compound("moments of inertia matrix", rows)
        names = "mass property", "moments of inertia"
        kind = "MOMENTS_OF_INERTIA_REPRESENTATION"
        draft.property(product.definition, product.context, names, matrix, kind)
