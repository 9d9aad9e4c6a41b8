"""How large a solid's mesh will be, from the curvature of its faces and before any meshing."""

from itertools import product

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp
from OCP.BRepLProp import BRepLProp_SLProps
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_FACE
from OCP.TopoDS import TopoDS

from ...inertia.frames import vector
from ..assembly import MM, Shape
from ..occ.kernel import sub_shapes
from .field import MeshCost

_SHARES = (0.2, 0.5, 0.8)  # of a face's range, in each of its two directions


def mesh_cost(solid: Shape) -> MeshCost:
    """Count the fewest triangles that the curved faces need, and find where most of them are.

    The coarsest mesh has sides as long as the radius of curvature, which makes 2.3 triangles for
    each square of that size. Only one triangle is counted for each square, because the figure is
    rough and a solid may be refused on it.
    """
    counts, centres = [], []
    for face in map(TopoDS.Face, sub_shapes(solid, TopAbs_FACE)):
        surface, properties = BRepAdaptor_Surface(face), GProp_GProps()
        BRepGProp.SurfaceProperties_s(face, properties)
        u, v = surface.FirstUParameter(), surface.FirstVParameter()
        width, height = surface.LastUParameter() - u, surface.LastVParameter() - v
        curvatures = []
        for across, along in product(_SHARES, _SHARES):
            here = BRepLProp_SLProps(surface, u + across * width, v + along * height, 2, 1e-6)
            if here.IsCurvatureDefined():
                curvatures.append(max(abs(here.MinCurvature()), abs(here.MaxCurvature())))
        counts.append(abs(properties.Mass()) * np.median(curvatures or [0.0]) ** 2)
        centres.append(properties.CentreOfMass().Coord())
    return MeshCost(int(sum(counts)), vector(np.array(centres[np.argmax(counts)]) * MM))
