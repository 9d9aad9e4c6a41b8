"""Where a list of bodies and a solid hold different material.

The solid and every body are cut by each other into cells. A cell should be counted once if it lies
in the solid and not at all otherwise; neighbouring cells that are miscounted alike form a region.
The cut can fail without any error, so the cells are checked before they are used.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import cadquery as cq
import numpy as np
from OCP.BOPAlgo import BOPAlgo_Builder
from OCP.BOPTools import BOPTools_AlgoTools3D
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.IntTools import IntTools_Context
from OCP.TopAbs import TopAbs_IN, TopAbs_OUT
from scipy.cluster.hierarchy import DisjointSet

from ...inertia.errors import InputError
from ...inertia.frames import vector
from ...inertia.primitives.body import Body, add_up
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import MM, Shape
from ..occ.primitives import body_solid
from ..parts.brep import integrate_brep
from .region import Kind, Region

# Faces closer than this, in millimetres, are one face: dimensions are typed to a few decimals.
# The wider ones are tried in turn if the cut fails, as it may on a file whose own faces are rough.
_SAME_FACE = (1e-5, 1e-4, 1e-3)
# The cells should add up to the gap between the bodies and the solid, but the films between such
# faces are lost. So they may miss the sum of these three shares.
_OF_GAP = 1e-2
_OF_CELLS = 1e-4  # of the cells, each counted as positive
_OF_PART = 1e-7
_NOT_CUT = "the CAD kernel could not cut the bodies and the solid by each other"


@dataclass
class _Cell:
    """A piece of space, with the bodies and the solids that it lies in."""

    shape: cq.Shape
    bodies: list[Body]
    solid_densities: list[float]

    @cached_property
    def unit(self) -> MassProperties:
        """Its mass properties at unit density."""
        return integrate_brep(self.shape.wrapped).properties

    @property
    def surplus(self) -> int:
        """How many more times the bodies count this cell than the solids do."""
        return sum(-1 if body.remove else 1 for body in self.bodies) - len(self.solid_densities)

    def excess(self, density: float) -> float:
        """Return how much denser the bodies make this cell than the solid does."""
        counted = sum(body.signed_density(density) for body in self.bodies)
        excess = counted - sum(self.solid_densities)
        return excess if abs(excess) > 1e-9 * density else 0.0

    def kind(self) -> Kind:
        """Name the mistake that the bodies make in this cell."""
        count = self.surplus + len(self.solid_densities)
        if count < 0:
            if self.solid_densities:
                return "removed twice"
            return "removed from nothing"
        if count == len(self.solid_densities):
            return "other density"
        if count == 0:
            return "missing"
        if self.solid_densities and count > 1:
            return "counted twice"
        return "extra"


def locate_differences(
    solids: Sequence[tuple[Shape, float]], bodies: Sequence[Body], density: float
) -> list[Region]:
    """Returns the regions in which a list of bodies and some solids hold different material.

    `solids` are placed, each with its density. `density` is that of bodies without their own. There
    is no region if all are too thin. An InputError says why no place can be given.
    """
    whole = Bounded.total(integrate_brep(shape).weighted(own) for shape, own in solids)
    faults = []
    for same_face in _SAME_FACE:
        try:
            cells = _cells(solids, bodies, density, same_face)
        except InputError as error:
            faults.append(error)
            continue
        if not any(cell.excess(density) for cell in cells):
            if faults:
                break
            return []
        if not (missed := _unaccounted(cells, bodies, density, whole)):
            return _regions(cells, bodies, density)
        cause = f"the places that the CAD kernel found do not add up to the gap in {missed}"
        faults.append(InputError(cause))
    raise faults[0]


def _unaccounted(
    cells: Sequence[_Cell], bodies: Sequence[Body], density: float, whole: Bounded
) -> str:
    """Name the figures in which the cells do not add up to the gap between bodies and solid."""
    listed = add_up(bodies, density).properties
    solid = whole.properties

    def spread(each: MassProperties) -> float:
        return float(np.trace(each.tensor_at(solid.center_of_mass)))

    volume = sum((-1 if b.remove else 1) * b.shape.moments().volume for b in bodies)
    wrong = [cell.unit.weighted(excess) for cell in cells if (excess := cell.excess(density))]
    figures = {
        "volume": (volume, solid.volume, [c.surplus * c.unit.volume for c in cells if c.surplus]),
        "mass": (listed.mass, solid.mass, [each.mass for each in wrong]),
        "inertia": (spread(listed), spread(solid), list(map(spread, wrong))),
    }
    rough = _OF_PART + max(whole.bound.mass / solid.mass, spread(whole.bound) / spread(solid))
    missed = []
    for name, (ours, theirs, shares) in figures.items():
        gap = ours - theirs
        allowed = _OF_GAP * abs(gap) + _OF_CELLS * sum(map(abs, shares)) + rough * abs(theirs)
        if not abs(gap - sum(shares)) <= allowed:
            missed.append(name)
    return ", ".join(missed)


def _regions(cells: Sequence[_Cell], bodies: Sequence[Body], density: float) -> list[Region]:
    """Joins neighbouring cells that are miscounted in the same way into regions."""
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


def _cells(
    solids: Sequence[tuple[Shape, float]], bodies: Sequence[Body], density: float, same_face: float
) -> list[_Cell]:
    """Cuts the solids and the bodies by each other, and notes which of them each piece lies in.

    Faces that are nearer than `same_face` millimetres count as one.
    """
    # Copies, because the kernel skips an argument that it already has and widens tolerances.
    references = [(cq.Shape.cast(shape).copy(), own) for shape, own in solids]
    built = [(cq.Shape.cast(body_solid(body)), body) for body in bodies]
    builder = BOPAlgo_Builder()
    for shape, _ in (*references, *built):
        for solid in shape.Solids():
            builder.AddArgument(solid.wrapped)
    builder.SetFuzzyValue(same_face)
    builder.Perform()
    if builder.HasErrors():
        raise InputError(_NOT_CUT)
    pieces = cq.Shape.cast(builder.Shape()).Solids()
    cells: dict[cq.Shape, _Cell] = {piece: _Cell(piece, [], []) for piece in pieces}

    def cells_of(shape: cq.Shape) -> Iterator[_Cell]:
        for solid in shape.Solids():
            own = [cq.Shape.cast(piece) for piece in builder.Modified(solid.wrapped)]
            yield from (cells[piece] for piece in own or [solid] if piece in cells)

    for shape, own in references:
        for cell in cells_of(shape):
            cell.solid_densities.append(own)
    for shape, body in built:
        for cell in cells_of(shape):
            cell.bodies.append(body)
    # A cell that the kernel failed to merge comes twice: once as missing, and once as extra. The
    # two cancel in every sum, so each is tested against the shapes that it was not cut from.
    wrong = [cell for cell in cells.values() if cell.excess(density)]
    inside = {id(cell): _point_in(cell.shape) for cell in wrong}
    for shape, _ in (*references, *built):
        for solid in shape.Solids():
            own_cells = set(map(id, cells_of(solid)))
            classifier = BRepClass3d_SolidClassifier(solid.wrapped)
            for key, point in inside.items():
                if point is None:
                    continue
                classifier.Perform(point.toPnt(), 10 * same_face)
                if classifier.State() == (TopAbs_OUT if key in own_cells else TopAbs_IN):
                    raise InputError(_NOT_CUT)
    return list(cells.values())


def _point_in(cell: cq.Shape) -> cq.Vector | None:
    """Returns a point well inside a cell, or None for a sliver that has no such point."""
    depth = abs(cell.Volume()) / cell.Area() / 2  # a quarter of the thickness of a plate
    classifier = BRepClass3d_SolidClassifier(cell.wrapped)
    context = IntTools_Context()
    for face in sorted(cell.Faces(), key=lambda face: -face.Area())[:6]:
        spot = gp_Pnt()
        uv = gp_Pnt2d()
        if BOPTools_AlgoTools3D.PointInFace_s(face.wrapped, spot, uv, context):
            continue
        point = cq.Vector(spot) - face.normalAt(cq.Vector(spot)) * depth
        classifier.Perform(point.toPnt(), depth / 100)
        if classifier.State() == TopAbs_IN:
            return point
    return None


def _region(
    cells: Sequence[_Cell], around: Sequence[_Cell], bodies: Sequence[Body], density: float
) -> Region:
    """Describe some neighbouring cells as one region, naming the bodies in the cells `around`."""
    excess = MassProperties.total(cell.unit.weighted(cell.excess(density)) for cell in cells)
    shape = cq.Compound.makeCompound([cell.shape for cell in cells])
    box = shape.BoundingBox()
    corners = np.array([(box.xmin, box.ymin, box.zmin), (box.xmax, box.ymax, box.zmax)]) * MM
    touching = {id(body) for cell in around for body in cell.bodies}
    names = tuple(body.name for body in bodies if id(body) in touching)
    low, high = map(vector, corners)
    return Region(cells[0].kind(), excess, (low, high), names, shape.wrapped)
