"""An assembly's names as a tree, with the mass properties under each."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...inertia.frames import Axis
from ...inertia.material.materials import Density
from ..assembly import Assembly, Part
from .measurement import MeasuredBody, Measurement


@dataclass(eq=False)
class Branch:
    """All the instances of one part or sub-assembly within the branch above."""

    name: str
    density: Density | None = None  # of a part
    count: int = 0
    mass: float = 0.0
    inertia: float = 0.0
    branches: dict[object, "Branch"] = field(default_factory=dict)

    def below(self) -> Iterator["Branch"]:
        """Yields every branch under this one, each before its own branches."""
        for branch in self.branches.values():
            yield branch
            yield from branch.below()


def tree_of(measurement: Measurement, axis: Axis) -> Branch:
    root = Branch(measurement.assembly.name)
    _add(root, measurement.assembly, iter(measurement.bodies), axis)
    return root


def _add(
    branch: Branch, item: Part | Assembly, bodies: Iterator[MeasuredBody], axis: Axis
) -> tuple[float, float]:
    """Adds one more instance to a branch, and returns its mass and J."""
    mass = inertia = 0.0
    if isinstance(item, Part):
        properties = next(bodies).best.properties
        mass = properties.mass
        inertia = properties.about(axis)
    else:
        for child in item.children:
            density = child.item.density if isinstance(child.item, Part) else None
            key = child.item.name, density
            child_branch = branch.branches.setdefault(key, Branch(*key))
            child_mass, child_inertia = _add(child_branch, child.item, bodies, axis)
            mass += child_mass
            inertia += child_inertia
    branch.count += 1
    branch.mass += mass
    branch.inertia += inertia
    return mass, inertia
