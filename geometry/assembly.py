"""What is measured and exported: a tree of named, placed parts. Needs no CAD kernel."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from ..inertia.errors import InputError
from ..inertia.frames import Array, Placement
from ..inertia.material.materials import Density
from ..inertia.rigid.bounded import Bounded
from ..inertia.rigid.mass import MassProperties
from .occ.packed import PackedShape

Shape = Any  # a TopoDS_Shape, in millimetres
Colour = tuple[float, ...]  # sRGB from 0 to 1, and then the opacity if that is under 1
MM = 1e-3  # metres in one unit of a CAD shape
BODY_LIMIT = 100_000
DEPTH_LIMIT = 64  # of assemblies within assemblies
WEIGHED = "weighed mass"  # the source of a density that was scaled to give a known mass


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles, in metres, wound anticlockwise seen from outside."""

    vertices: Array  # (n, 3)
    faces: NDArray[np.integer[Any]]  # (m, 3)


@dataclass(frozen=True)
class Details:
    """What a file says of a product besides its shape, kept for export."""

    number: str = ""  # the part number
    description: str = ""
    revision: str = ""
    colour: Colour | None = None
    face_colours: tuple[Colour | None, ...] = ()  # in the order of the shape's faces


@dataclass(frozen=True, eq=False)
class Gaps:
    """The gaps that were sewn shut between the faces of a solid."""

    widest: float  # in metres
    bound: MassProperties  # the material that they leave uncertain, at unit density


@dataclass(frozen=True, eq=False)
class BuiltSolid:
    """What the kernel has made of one body in a file."""

    shape: Shape | PackedShape | Mesh
    gaps: Gaps | None = None
    face_colours: tuple[Colour | None, ...] = ()

    def packed(self) -> "BuiltSolid":
        """Returns this solid with its shape as bytes, ready to leave the kernel's process."""
        if isinstance(self.shape, Mesh):
            return self
        return replace(self, shape=PackedShape.of(self.shape))


@dataclass(frozen=True, eq=False)
class Part:
    """One solid or closed mesh. Instances share the object, so it is integrated once."""

    name: str
    geometry: Shape | PackedShape | Mesh  # a solid from a file is packed until `shape` is asked for
    density: Density | None = None
    from_file: bool = False  # if so, the kernel works on it in a child process
    details: Details = Details()
    # The material that fusing could not cut from the shape, at unit density. It is subtracted from
    # the part's mass properties instead.
    uncut: Bounded | None = None
    gaps: Gaps | None = None

    @property
    def is_mesh(self) -> bool:
        return isinstance(self.geometry, Mesh)

    @property
    def shape(self) -> Shape | Mesh:
        """The kernel's shape, or the mesh. Unpacking a file's solid loads the kernel."""
        if isinstance(self.geometry, PackedShape):
            return self.geometry.shape
        return self.geometry


@dataclass(frozen=True, eq=False)
class Instance:
    """One use of a part or of a sub-assembly, at its place in the assembly above."""

    name: str
    item: "Part | Assembly"
    placement: Placement = field(default_factory=Placement)
    colour: Colour | None = None  # of this use alone, in place of the item's


@dataclass(frozen=True, eq=False)
class PlacedPart:
    """A part where it stands in the whole, with the names of the instances that lead to it."""

    path: tuple[str, ...]
    part: Part
    placement: Placement
    within: tuple[str, ...] = ()  # the names of the sub-assemblies that those are instances of
    name: str = ""  # from `named_leaves`: one that no other leaf has


@dataclass(frozen=True, eq=False)
class Assembly:
    """A named group of placed parts and of other assemblies."""

    name: str
    children: tuple[Instance, ...]
    details: Details = Details()

    @classmethod
    def of(cls, part: Part) -> "Assembly":
        return cls(part.name, (Instance(part.name, part),))

    def leaves(self) -> Iterator[PlacedPart]:
        """Yields every use of a part in the tree, placed in the frame of this assembly."""
        for child in self.children:
            if isinstance(child.item, Part):
                yield PlacedPart((child.name,), child.item, child.placement)
                continue
            for leaf in child.item.leaves():
                placement = child.placement @ leaf.placement
                within = (child.item.name, *leaf.within)
                yield PlacedPart((child.name, *leaf.path), leaf.part, placement, within)

    def named_leaves(self) -> list[PlacedPart]:
        """Returns the leaves, each with a name that no other has."""
        leaves = list(self.leaves())
        names = distinct_names([leaf.path for leaf in leaves])
        return [replace(leaf, name=name) for leaf, name in zip(leaves, names, strict=True)]

    def with_parts(self, parts: Iterable[Part | None]) -> "Assembly":
        """Returns the same tree with one of `parts` for each leaf in turn. None drops the leaf.

        Sub-assemblies that were shared stay shared if they are given the same parts.
        """
        supply = iter(parts)
        built: dict[tuple[Part | Assembly | None, ...], Assembly] = {}

        def rebuild(old: Assembly) -> Assembly:
            items = [
                next(supply) if isinstance(child.item, Part) else rebuild(child.item)
                for child in old.children
            ]
            pairs = zip(old.children, items, strict=True)
            children = tuple(
                replace(child, item=item) for child, item in pairs if _has_content(item)
            )
            return built.setdefault((old, *items), replace(old, children=children))

        return rebuild(self)

    def check_size(self) -> None:
        """Refuses a tree with too many leaves.

        They are counted without being visited, since nested sub-assemblies multiply their number.
        """

        @cache
        def count(item: Part | Assembly) -> int:
            if isinstance(item, Part):
                return 1
            return sum(count(c.item) or 1 for c in item.children)

        check_bodies(count(self))


def _has_content(item: Part | Assembly | None) -> TypeGuard[Part | Assembly]:
    return bool(item.children if isinstance(item, Assembly) else item)


def check_bodies(count: int) -> None:
    if count > BODY_LIMIT:
        raise InputError(f"{count:,} bodies are over the limit of {BODY_LIMIT:,}")


def distinct_names(paths: Sequence[tuple[str, ...]]) -> list[str]:
    """Returns a distinct name for each leaf, given its path.

    That is its own name if no other leaf has it. Otherwise it is its path, numbered if needed.
    """
    own = Counter(path[-1] for path in paths)
    names = [path[-1] if own[path[-1]] == 1 else "/".join(path) for path in paths]
    totals = Counter(names)
    numbers = Counter[str]()
    for index, name in enumerate(names):
        if totals[name] == 1:
            continue
        while names[index] in totals:  # Another body may already be called "bolt #1".
            numbers[name] += 1
            names[index] = f"{name} #{numbers[name]}"
    return names
