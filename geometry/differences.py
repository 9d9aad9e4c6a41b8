"""Where a list of bodies and a solid hold different material.

The solid and every body are cut by each other into cells. A cell should be counted once if it lies
in the solid and not at all otherwise; neighbouring cells that are miscounted alike form a region.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import cadquery as cq
import numpy as np
from OCP.BOPAlgo import BOPAlgo_Builder
from scipy.cluster.hierarchy import DisjointSet

from ..inertia.errors import InputError
from ..inertia.frames import vector
from ..inertia.mass import MassProperties
from ..inertia.primitives.body import Body
from .assembly import MM, Shape
from .brep import integrate_brep
from .primitives import body_solid
from .region import Kind, Region

# Faces closer than this, in millimetres, are one face: dimensions are typed to a few decimals.
_SAME_FACE = 1e-5


@dataclass
class _Cell:
    shape: cq.Shape
    bodies: list[Body]
    solid_densities: list[float]

    def excess(self, density: float) -> float:
        """How much denser the bodies make this cell than the solid does."""
        counted = sum(body.signed_density(density) for body in self.bodies)
        excess = counted - sum(self.solid_densities)
        return excess if abs(excess) > 1e-9 * density else 0.0

    def kind(self) -> Kind:
        count = sum(-1 if body.remove else 1 for body in self.bodies)
        if count < 0:
            return "removed twice" if self.solid_densities else "removed from nothing"
        if count == len(self.solid_densities):
            return "other density"
        if count == 0:
            return "missing"
        return "counted twice" if self.solid_densities and count > 1 else "extra"


def locate_differences(
    solids: Sequence[tuple[Shape, float]], bodies: Sequence[Body], density: float
) -> list[Region]:
    """`solids` are placed, each with its density. `density` is that of bodies without their own."""
    cells = _cells(solids, bodies)
    wrong = [cell for cell in cells if cell.excess(density)]
    sharing: dict[cq.Shape, list[_Cell]] = {}
    for cell in cells:
        for face in cell.shape.Faces():
            sharing.setdefault(face, []).append(cell)
    groups = DisjointSet(map(id, wrong))
    for first, *others in sharing.values():
        for other in others:
            if id(first) in groups and id(other) in groups and first.kind() == other.kind():
                groups.merge(id(first), id(other))
    by_id = {id(cell): cell for cell in wrong}
    regions = []
    for group in groups.subsets():
        members = [by_id[key] for key in by_id if key in group]
        faces = (face for cell in members for face in cell.shape.Faces())
        around = [cell for face in faces for cell in sharing[face]]
        regions.append(_region(members, around, bodies, density))
    return regions


def _cells(solids: Sequence[tuple[Shape, float]], bodies: Sequence[Body]) -> list[_Cell]:
    # Copies, because the kernel skips an argument that it already has and widens tolerances.
    references = [(cq.Shape.cast(shape).copy(), density) for shape, density in solids]
    built = [(cq.Shape.cast(body_solid(body)), body) for body in bodies]
    builder = BOPAlgo_Builder()
    for shape, _ in (*references, *built):
        for solid in shape.Solids():
            builder.AddArgument(solid.wrapped)
    builder.SetFuzzyValue(_SAME_FACE)
    builder.Perform()
    if builder.HasErrors():
        raise InputError("the CAD kernel could not cut the bodies and the solid by each other")
    pieces = cq.Shape.cast(builder.Shape()).Solids()
    cells: dict[cq.Shape, _Cell] = {piece: _Cell(piece, [], []) for piece in pieces}

    def cells_of(shape: cq.Shape) -> Iterator[_Cell]:
        for solid in shape.Solids():
            own = [cq.Shape.cast(piece) for piece in builder.Modified(solid.wrapped)]
            yield from (cells[piece] for piece in own or [solid] if piece in cells)

    for shape, density in references:
        for cell in cells_of(shape):
            cell.solid_densities.append(density)
    for shape, body in built:
        for cell in cells_of(shape):
            cell.bodies.append(body)
    return list(cells.values())


def _region(
    cells: Sequence[_Cell], around: Sequence[_Cell], bodies: Sequence[Body], density: float
) -> Region:
    excess = MassProperties.total(
        integrate_brep(cell.shape.wrapped).properties.weighted(cell.excess(density))
        for cell in cells
    )
    shape = cq.Compound.makeCompound([cell.shape for cell in cells])
    box = shape.BoundingBox()
    corners = np.array([(box.xmin, box.ymin, box.zmin), (box.xmax, box.ymax, box.zmax)]) * MM
    touching = {id(body) for cell in around for body in cell.bodies}
    names = tuple(body.name for body in bodies if id(body) in touching)
    low, high = map(vector, corners)
    return Region(cells[0].kind(), excess, (low, high), names, shape.wrapped)
