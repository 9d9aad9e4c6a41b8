"""What a file says of its own mass properties, and the attributes in which we say it.

The attributes' names and meanings are a published format: see docs/export.md. A later release
may add names; it raises FORMAT only if an old name changes its meaning.
"""

from dataclasses import dataclass

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Axis, vector
from ...inertia.quantities.estimate import Estimate
from ...inertia.rigid.mass import MassProperties

FORMAT = 1
PREFIX = "gyradius "
CONVENTION = "about the center of mass, along the axes of this product; Ixy = -integral(x y dm)"
Dimension = tuple[int, int]  # the exponents of mass and of length
MASS = (1, 0)
LENGTH = (0, 1)
AREA = (0, 2)
VOLUME = (0, 3)
RATIO = (0, 0)
INERTIA = (1, 2)
DENSITY = (1, -3)
Attributes = dict[str, str | tuple[float, Dimension]]  # in SI, by name without the prefix
_ENTRIES = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "xz": (0, 2), "yz": (1, 2)}


@dataclass(frozen=True, eq=False)
class Record:
    """The mass properties that Gyradius wrote on a product, in that product's frame."""

    properties: MassProperties
    axis: Axis
    error_bound: float  # relative, on J about the axis
    measured: Estimate | None = None  # from a test: J about the axis of all that is on its shaft

    def attributes(self) -> Attributes:
        p = self.properties
        found: Attributes = {"format": str(FORMAT), "inertia convention": CONVENTION}
        found |= {"mass": (p.mass, MASS), "volume": (p.volume, VOLUME)}
        found |= _triple("center of mass", p.center_of_mass, LENGTH)
        found |= {f"I{name}": (p.inertia_tensor[at], INERTIA) for name, at in _ENTRIES.items()}
        found |= _triple("axis point", np.array(self.axis.point), LENGTH)
        found |= _triple("axis direction", np.array(self.axis.direction), RATIO)
        found["axial inertia"] = p.about(self.axis), INERTIA
        found["relative error bound"] = self.error_bound, RATIO
        if self.measured:
            found["measured shaft inertia"] = self.measured.value, INERTIA
            found["measured shaft inertia standard uncertainty"] = self.measured.u, INERTIA
        return found

    @classmethod
    def from_attributes(cls, found: Attributes) -> "Record":
        """Reads a record. It raises an InputError if an attribute is missing or impossible."""
        if found.get("format") != str(FORMAT):
            given = str(found.get("format", "unknown"))[:20]
            raise InputError(f"its format is {given}, and this Gyradius reads format {FORMAT}")

        def number(name: str, dimension: Dimension, least: float = -np.inf) -> float:
            value = found.get(name)
            if not isinstance(value, tuple) or value[1] != dimension or value[0] < least:
                raise InputError(f"'{PREFIX}{name}' is missing, impossible or in a wrong unit")
            return value[0]

        def triple(name: str, dimension: Dimension) -> Array:
            return np.array([number(f"{name} {letter}", dimension) for letter in "xyz"])

        tensor = np.zeros((3, 3))
        for name, (row, column) in _ENTRIES.items():
            tensor[row, column] = tensor[column, row] = number(f"I{name}", INERTIA)
        mass = number("mass", MASS, 1e-60)
        volume = number("volume", VOLUME, 1e-60)
        measured = None
        if "measured shaft inertia" in found:
            u = number("measured shaft inertia standard uncertainty", INERTIA, 0)
            measured = Estimate(number("measured shaft inertia", INERTIA), u)
        return cls(
            MassProperties(mass, triple("center of mass", LENGTH), tensor, volume),
            Axis(vector(triple("axis point", LENGTH)), vector(triple("axis direction", RATIO))),
            number("relative error bound", RATIO, 0),
            measured,
        )


def _triple(name: str, values: Array, dimension: Dimension) -> Attributes:
    return {f"{name} {c}": (value, dimension) for c, value in zip("xyz", values, strict=True)}


@dataclass(frozen=True, eq=False)
class Stored:
    """The validation properties of a product, from any author, and our record if it has one."""

    volume: float | None = None
    centroid: Array | None = None  # of the volume, whatever the densities
    record: Record | None = None

    def __bool__(self) -> bool:
        return not (self.volume is None and self.centroid is None and self.record is None)
