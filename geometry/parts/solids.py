"""The kernel's examination of one solid."""

from collections import Counter
from contextlib import suppress

import numpy as np
from OCP.Bnd import Bnd_Box, Bnd_OBB
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.GeomAbs import GeomAbs_SurfaceType as Kind
from OCP.TopAbs import TopAbs_EDGE, TopAbs_VERTEX
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from ...inertia.errors import InputError
from ...inertia.frames import Array, Axis, Placement, vector
from ...inertia.quantities import display
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import MM, Shape
from ..boundary.patches import WholeMeshes
from ..boundary.self_intersection import self_intersection_of
from ..boundary.shells import integrate_solids, members
from ..occ.child import guarded
from .brep import film_of, integrate_shell
from .faceting import integrate_faceted_shell
from .findings import Checks, Integral, RoughSize


def integral_of_solid(shape: Shape) -> Integral:
    """Integrates a closed solid and its surface, and notes its round faces and its tolerance."""
    _require_closed(shape)
    solids = integrate_solids(shape, integrate_shell)
    skins = []  # each shell's surface, as a sheet 1 m thick
    round_faces = []
    for solid in solids:
        for surface in solid.shells:
            skins.append(surface.skin.placed(solid.placement))
            found = ((_axis_of(face, solid.placement), area) for face, area in surface.faces)
            round_faces += [(axis, area) for axis, area in found if axis]
    tolerance = max(BRep_Tool.MaxTolerance_s(shape, kind) for kind in (TopAbs_EDGE, TopAbs_VERTEX))
    whole = Bounded.total(solid.result for solid in solids)
    outward = all(solid.outward and not solid.placement.mirrors for solid in solids)
    return Integral(whole, MassProperties.total(skins), tuple(round_faces), tolerance * MM, outward)


def checks_of(shape: Shape, meshes: WholeMeshes | None = None) -> Checks:
    """Tests a solid's validity, integrates it again by a mesh, and looks for self-intersections."""
    valid = BRepCheck_Analyzer(shape).IsValid()
    try:
        solids = integrate_solids(shape, lambda shell: integrate_faceted_shell(shell, meshes))
    except InputError as error:
        return Checks(None, valid, failure=str(error))
    fault = next(filter(None, map(self_intersection_of, solids)), None)
    return Checks(Bounded.total(solid.result for solid in solids), valid, fault)


def extent_of(shape: Shape) -> RoughSize:
    """Returns the size of a body that cannot be integrated, and the most that it could hold."""
    box = Bnd_OBB()
    BRepBndLib.AddOBB_s(shape, box, False, True, False)
    if box.IsVoid():
        return RoughSize(np.zeros(3), MassProperties.point(0.0), 0.0)
    sides = 2 * MM * np.array([box.XHSize(), box.YHSize(), box.ZHSize()])
    axes = np.array([way.Coord() for way in (box.XDirection(), box.YDirection(), box.ZDirection())])
    second_moments = sides.prod() * (axes.T * sides**2) @ axes / 12  # of the box, if it were full
    most = MassProperties.from_moments(sides.prod(), np.zeros(3), second_moments)
    most = most.moved(np.multiply(box.Center().Coord(), MM))
    thickness = float(sides.min())
    with suppress(InputError):  # a thin curved body fills little of its box
        skin, film = guarded(film_of, shape)
        if film < thickness:
            most = skin.weighted(film / 2)
            thickness = film
    return RoughSize(np.sort(sides)[::-1], most, thickness)


def _require_closed(shape: Shape) -> None:
    """Refuses a solid with a gap in its surface. The gap's edges bound an odd number of faces."""
    edges = TopTools_IndexedMapOfShape()
    uses = Counter(map(edges.Add, members(shape, TopAbs_EDGE)))
    odd = (TopoDS.Edge(edges.FindKey(index)) for index, count in uses.items() if count % 2)
    rim = [edge for edge in odd if not BRep_Tool.Degenerated_s(edge)]
    if rim and not BRepCheck_Analyzer(shape).IsValid():
        where = display.coordinates(box_of(rim[0]).mean(axis=0))
        raise InputError(
            f"it is not closed, so it has no volume: {len(rim)} edge(s) border a gap, "
            f"one of them near ({where}) {display.length}"
        )


def box_of(shape: Shape) -> Array:
    """Returns the lowest and highest corner (2, 3) of a tight box round the shape, in metres."""
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(shape, box, False, False)
    return np.array([box.CornerMin().Coord(), box.CornerMax().Coord()]) * MM


def _axis_of(face: Shape, placement: Placement) -> Axis | None:
    """Returns the placed axis of a face of revolution, or None for any other face."""
    surface = BRepAdaptor_Surface(face, False)
    match surface.GetType():
        case Kind.GeomAbs_Cylinder:
            line = surface.Cylinder().Axis()
        case Kind.GeomAbs_Cone:
            line = surface.Cone().Axis()
        case Kind.GeomAbs_Torus:
            line = surface.Torus().Axis()
        case Kind.GeomAbs_SurfaceOfRevolution:
            line = surface.AxeOfRevolution()
        case _:
            return None
    point = placement.apply(np.multiply(line.Location().Coord(), MM))
    return Axis(vector(point), vector(placement.rotation @ line.Direction().Coord()))
