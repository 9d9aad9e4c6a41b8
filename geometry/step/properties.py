"""Reading densities, validation properties and our attributes. Needs no CAD kernel.

A "label" is an entity's number in the file. Validation properties are the volume and centroid that
an exporter stores, so that a reader can check its own geometry.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from ...inertia.errors import InputError
from ...inertia.material.materials import Density
from .part21 import Entity, Exchange
from .record import DENSITY, PREFIX, RATIO, VOLUME, Attributes, Record, Stored
from .structure import SOLIDS
from .units import density_bases, length_unit, point, quantity

NO_MATERIAL = "unspecified"
_UNSET = 1000.0  # kg/m³ of Inventor's material "Generic", whose name depends on the language
_MEASURE = "MEASURE_REPRESENTATION_ITEM"
_TEXT = "DESCRIPTIVE_REPRESENTATION_ITEM"


class Properties:
    """Properties by the label of a product or a solid. Damaged ones give warnings, not errors."""

    def __init__(self, file: Exchange) -> None:
        self.warnings: list[str] = []
        self.unused_densities: list[str] = []  # the warnings that are about a density
        self._from_inventor = "autodesk inventor" in file.header.lower()
        self._found: dict[int, list[tuple[str, Entity]]] = defaultdict(list)
        self._stock: dict[int, Entity] = {}  # the raw material that a product is made from
        self._solids: dict[int, int] = {}  # the solid that a shape aspect stands for
        for label in file.labels("SHAPE_DEFINITION_REPRESENTATION"):
            with self._lenient("A property"):
                self._index_aspect(file[label])
        for label in file.labels("PROPERTY_DEFINITION_REPRESENTATION"):
            with self._lenient("A property"):
                self._index_property(file[label])
        for label in file.labels("MAKE_FROM_USAGE_OPTION"):
            with self._lenient("A material"):
                self._stock.setdefault(file[label].label_at(3), file[label].ref(4))

    @contextmanager
    def _lenient(self, what: str, of_density: bool = False) -> Iterator[None]:
        """Turns an InputError in the block into a warning that `what` is ignored."""
        try:
            yield
        except InputError as error:
            self.warnings.append(f"{what} in the file is ignored: {error}.")
            if of_density:
                self.unused_densities.append(self.warnings[-1])

    def _index_aspect(self, link: Entity) -> None:
        """Notes the solid that a shape aspect stands for, which then gets its properties."""
        aspect = link.ref(0).part("PROPERTY_DEFINITION").ref(2)
        if aspect.is_a("SHAPE_ASPECT"):
            items = link.ref(1).part("REPRESENTATION").refs(1)
            solids = [item.label for item in items if item.is_a(*SOLIDS)]
            if len(solids) == 1:
                self._solids[aspect.label] = solids[0]

    def _index_property(self, link: Entity) -> None:
        """Files a property under its owner, if it is of a kind that is read."""
        definition = link.ref(0).part("PROPERTY_DEFINITION")
        name = definition.text(0)
        if name.startswith(PREFIX) or _normalised(name).startswith(
            ("geometric val", "material", "dens")
        ):
            owner = definition.ref(2)
            label = owner.label_at(2) if owner.is_a("PRODUCT_DEFINITION_SHAPE") else owner.label
            self._found[self._solids.get(label, label)].append((name, link.ref(1)))

    def _items(self, label: int, *groups: str) -> Iterator[tuple[str, Entity, Entity]]:
        """Yields the items of the owner's properties whose names begin with one of `groups`.

        Each comes as its full name, its representation, and the item itself.
        """
        for name, entity in self._found.get(label, ()):
            if _normalised(name).startswith(groups):
                representation = entity.part("REPRESENTATION")
                for item in representation.refs(1):
                    own = item.part("REPRESENTATION_ITEM").text(0)
                    yield _normalised(f"{representation.text(0)}: {own}"), representation, item

    def density(self, label: int, name: str) -> Density | None:
        """Returns the density of a product or a solid, or else that of its raw material."""
        stock = self._stock.get(label)
        with self._lenient(f"The density of '{name}'", of_density=True):
            if own := self._density(label, ""):
                return own
            if stock:
                return self._density(stock.label, stock.ref(2).ref(2).text(1))
        return None

    def _density(self, label: int, material: str) -> Density | None:
        """Returns the density on one owner. `material` is its name unless the owner gives one."""
        measure = None
        for called, _, item in self._items(label, "material", "dens"):
            if item.is_a(_TEXT) and called.startswith("material name"):
                material = item.text(0) or item.text(1)
            elif item.is_a(_MEASURE) and "density" in called:
                measure = item
        value = self._density_value(measure, material) if measure else None
        if not value:
            return None
        return Density(value, "file", "" if material == NO_MATERIAL else material)

    def _density_value(self, item: Entity, material: str) -> float:
        """Returns a density in kg/m³, allowing for the malformed units of some exporters."""
        value, unit = quantity(item)
        powers = (unit.mass, unit.length)
        written = item.part("MEASURE_WITH_UNIT").number(-2)
        if powers == (3, 2):
            # OpenCASCADE writes g³·cm² whatever the unit, and documents that it means g/cm³.
            value = 1e3 * written
        elif powers in ((1, 3), (0, 0)) and (factor := density_bases(item)):
            value = factor * written  # Onshape's kg·m³, and Inventor's g·cm³ and g⁰·cm⁰
        elif powers != DENSITY:
            raise item.error("is in a unit that is not a density")
        if powers != DENSITY and value and Density(value).warnings():
            raise item.error(f"gives {written:g} in a unit that is not a density")
        inventor = self._from_inventor or material.lower() == "generic"
        inventor |= powers in ((1, 3), (0, 0)) and written == 1
        if inventor and math.isclose(value, _UNSET, rel_tol=1e-4):
            raise InputError(f"1 g/cm³ for '{material}' is what Inventor writes for no material")
        if powers == (3, 2):
            self.warnings.append(
                f"The file gives the density of {material or 'a material'} in a malformed unit, "
                f"as OpenCASCADE writes it; it is read as {value / 1e3:g} g/cm³."
            )
        return value

    def stored(self, label: int) -> Stored:
        """Returns the volume, centroid and record that the file gives a product or a solid."""
        volume = centroid = record = None
        with self._lenient("A validation property"):
            for called, representation, item in self._items(label, "geometric val"):
                own = called.rpartition(": ")[2] or called
                if any(word in called for word in ("independent", "tessellated", "notional")):
                    continue  # of curves and surfaces beside the solid, or not of geometry at all
                if item.is_a(_MEASURE) and "volume" in own:
                    value, unit = quantity(item)
                    if (unit.mass, unit.length) == VOLUME and value > 1e-60:
                        volume = value
                elif item.is_a("CARTESIAN_POINT") and own.startswith(("centre p", "centroid")):
                    length = length_unit(representation)
                    centroid = point(item, length) if length else None
        with self._lenient("The Gyradius record"):
            if attributes := self._attributes(label):
                record = Record.from_attributes(attributes)
        return Stored(volume, centroid, record)

    def _attributes(self, label: int) -> Attributes:
        """Returns our user-defined attributes on a product, in SI."""
        found: Attributes = {}
        for name, representation in self._found.get(label, ()):
            for item in representation.refs(1) if name.startswith(PREFIX) else ():
                key = name.removeprefix(PREFIX)
                if item.is_a(_TEXT):
                    found[key] = item.text(1)
                elif item.is_a("VALUE_REPRESENTATION_ITEM"):
                    if not abs(item.number(1)) < 1e60:
                        raise item.error("has an impossible value")
                    found[key] = item.number(1), RATIO
                elif item.is_a(_MEASURE):
                    value, unit = quantity(item)
                    found[key] = value, (round(unit.mass), round(unit.length))
        return found


def _normalised(name: str) -> str:
    return name.lower().replace("_", " ")
