"""What is measured and exported: a tree of named, placed parts. Needs no CAD kernel."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inertia.frames import Array, Placement
from ..inertia.materials import Density

Shape = Any  # a TopoDS_Shape, in millimetres
MM = 1e-3  # metres in one unit of a CAD shape


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles, in metres, wound anticlockwise seen from outside."""

    vertices: Array  # (n, 3)
    faces: NDArray[np.integer[Any]]  # (m, 3)


@dataclass(frozen=True, eq=False)
class Part:
    """One solid or closed mesh. Instances share the object, so it is integrated once."""

    name: str
    shape: Shape | Mesh
    density: Density | None = None


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    item: "Part | Assembly"
    placement: Placement = field(default_factory=Placement)


@dataclass(frozen=True, eq=False)
class PlacedPart:
    """A part where it stands in the whole, with the names of the instances that lead to it."""

    path: tuple[str, ...]
    part: Part
    placement: Placement


@dataclass(frozen=True, eq=False)
class Assembly:
    name: str
    children: tuple[Instance, ...]

    @classmethod
    def of(cls, part: Part) -> "Assembly":
        return cls(part.name, (Instance(part.name, part),))

    def leaves(self) -> Iterator[PlacedPart]:
        for child in self.children:
            if isinstance(child.item, Part):
                yield PlacedPart((child.name,), child.item, child.placement)
                continue
            for leaf in child.item.leaves():
                placement = child.placement @ leaf.placement
                yield PlacedPart((child.name, *leaf.path), leaf.part, placement)
