"""A STEP file being written: entities, units, and properties on products."""

from collections.abc import Iterable
from datetime import UTC, datetime
from importlib import metadata

import numpy as np
from numpy.typing import ArrayLike

from ...inertia.frames import Array, Placement
from ..assembly import MM
from .part21 import Exchange, quoted, real, renumbered
from .record import AREA, DENSITY, INERTIA, LENGTH, MASS, PREFIX, RATIO, VOLUME, Dimension

_MEASURES = {MASS: "MASS", LENGTH: "LENGTH", AREA: "AREA", VOLUME: "VOLUME"}
_MEASURES |= {DENSITY: "POSITIVE_RATIO", INERTIA: "NUMERIC"}
_SCALES = {None: 1.0, "KILO": 1e3, "CENTI": 1e-2, "MILLI": 1e-3}


def group(references: Iterable[str]) -> str:
    """Returns the items as a STEP list, such as (#1,#2)."""
    return f"({','.join(references)})"


class Draft:
    """The entities written so far. A method that adds one returns its reference, such as "#12"."""

    def __init__(self) -> None:
        self._sources: list[str] = []
        self._shared: dict[str, str] = {}

    def add(self, kind: str, *values: str) -> str:
        return self._append(kind + group(values))

    def once(self, source: str) -> str:
        """Adds an entity unless an equal one is there already."""
        if source not in self._shared:
            self._shared[source] = self._append(source)
        return self._shared[source]

    def _append(self, source: str) -> str:
        self._sources.append(source)
        return f"#{len(self._sources)}"

    def copy(self, file: Exchange, roots: list[int]) -> dict[int, str]:
        """Copies entities from another file, with all that they use.

        It returns their new references by their old numbers.
        """
        order = sorted(file.reached_from(roots))
        labels = {old: len(self._sources) + 1 + n for n, old in enumerate(order)}
        self._sources += [renumbered(file.sources[old], labels) for old in order]
        return {old: f"#{new}" for old, new in labels.items()}

    def point(self, metres: ArrayLike, name: str = "") -> str:
        return self.add("CARTESIAN_POINT", quoted(name), group(map(real, np.divide(metres, MM))))

    def direction(self, ratios: Array) -> str:
        return self.once(f"DIRECTION('',{group(map(real, ratios))})")

    def frame(self, placement: Placement) -> str:
        z, x = (self.direction(placement.rotation[:, column]) for column in (2, 0))
        return self.add("AXIS2_PLACEMENT_3D", "''", self.point(placement.offset), z, x)

    def context(self, tolerance: float = 1e-10) -> str:
        """Adds a coordinate space in millimetres. `tolerance` is its precision in metres."""
        millimetre = self._unit(LENGTH, None, "MILLI")
        radian = self.once("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        steradian = self.once("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
        accuracy = self.once(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({tolerance / MM:.3E}),{millimetre},"
            "'distance_accuracy_value','')"
        )
        return self._append(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({millimetre},{radian},{steradian}))"
            "REPRESENTATION_CONTEXT('','3D'))"
        )

    def _unit(self, dimension: Dimension, gram: str | None, metre: str | None) -> str:
        """Adds a unit of this dimension. `gram` and `metre` are SI prefixes, such as "KILO"."""
        prefixes = [f".{prefix}." if prefix else "$" for prefix in (gram, metre)]
        bases = (
            f"(MASS_UNIT()NAMED_UNIT(*)SI_UNIT({prefixes[0]},.GRAM.))",
            f"(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefixes[1]},.METRE.))",
        )
        powers = [(self.once(b), power) for b, power in zip(bases, dimension, strict=True) if power]
        if dimension in (MASS, LENGTH):
            return powers[0][0]
        elements = (self.once(f"DERIVED_UNIT_ELEMENT({base},{real(p)})") for base, p in powers)
        return self.once(f"DERIVED_UNIT({group(elements)})")

    def measure(
        self,
        name: str,
        value: float,
        dimension: Dimension,
        gram: str | None = "KILO",
        metre: str | None = None,
    ) -> str:
        """Adds a measure of the SI `value`, in units with the prefixes `gram` and `metre`."""
        if dimension == RATIO:
            return self.add(
                "VALUE_REPRESENTATION_ITEM", quoted(name), f"NUMERIC_MEASURE({real(value)})"
            )
        scale = (_SCALES[gram] / 1e3) ** dimension[0] * _SCALES[metre] ** dimension[1]
        written = real(value if scale == 1 else float(f"{value / scale:.15g}"))
        unit = self._unit(dimension, gram, metre)
        measure = f"{_MEASURES[dimension]}_MEASURE({written})"
        return self.add("MEASURE_REPRESENTATION_ITEM", quoted(name), measure, unit)

    def text(self, name: str, description: str) -> str:
        return self.add("DESCRIPTIVE_REPRESENTATION_ITEM", quoted(name), quoted(description))

    def property(
        self,
        owner: str,
        context: str,
        names: tuple[str, str],
        item: str,
        kind: str = "REPRESENTATION",
    ) -> str:
        """Adds a property of `owner`. `names` are those of its definition and representation."""
        definition = self.add("PROPERTY_DEFINITION", *map(quoted, names), owner)
        representation = self.add(kind, quoted(names[1]), group([item]), context)
        self.add("PROPERTY_DEFINITION_REPRESENTATION", definition, representation)
        return definition

    def attribute(
        self, owner: str, context: str, name: str, value: str | tuple[float, Dimension]
    ) -> None:
        """Adds a user-defined attribute, which CAD systems list by name."""
        name = PREFIX + name
        item = self.text("", value) if isinstance(value, str) else self.measure(name, *value)
        definition = self.property(owner, context, (name, ""), item)
        general = self.once(f"GENERAL_PROPERTY('',{quoted(name)},$)")
        self.add("GENERAL_PROPERTY_ASSOCIATION", "''", "$", general, definition)

    def finished(self, name: str, description: str) -> bytes:
        """Returns the whole file: its header, and all the entities."""
        system = quoted(f"Gyradius {metadata.version('gyradius')}")
        time = datetime.now(UTC).isoformat(timespec="seconds")
        lines = [
            "ISO-10303-21;",
            "HEADER;",
            f"FILE_DESCRIPTION(({quoted(description)}),'2;1');",
            f"FILE_NAME({quoted(name)},'{time}',(''),(''),{system},{system},'');",
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));",
            "ENDSEC;",
            "DATA;",
            *(f"#{n + 1}={_wrapped(source)};" for n, source in enumerate(self._sources)),
            "ENDSEC;",
            "END-ISO-10303-21;",
            "",
        ]
        return "\n".join(lines).encode("ascii")


def _wrapped(source: str) -> str:
    """Puts each reference of a long list on its own line, since some readers limit a line."""
    if len(source) < 200:
        return source
    head, quote, tail = source.rpartition("'")
    return head + quote + tail.replace(",#", ",\n#")
