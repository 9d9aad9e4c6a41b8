"""A solid's surface as triangles."""

import math

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.TopAbs import TopAbs_FACE, TopAbs_REVERSED
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

from .assembly import MM, Mesh, Shape


def tessellate(shape: Shape, fineness: float = 1.0) -> Mesh:
    """In metres. Twice the fineness halves the length of the chords."""
    copy = BRepBuilderAPI_Copy(shape, False, False).Shape()
    box = Bnd_Box()
    BRepBndLib.Add_s(copy, box)
    size = math.sqrt(box.SquareExtent())
    BRepMesh_IncrementalMesh(copy, 1e-3 * size / fineness**2, False, 0.2 / fineness, False)
    vertices, faces = [], []
    explorer = TopExp_Explorer(copy, TopAbs_FACE)
    while explorer.More():
        face, place = TopoDS.Face(explorer.Current()), TopLoc_Location()
        mesh = BRep_Tool.Triangulation_s(face, place)
        step = -1 if face.Orientation() == TopAbs_REVERSED else 1
        first, move = len(vertices) - 1, place.Transformation()
        vertices += [mesh.Node(i + 1).Transformed(move).Coord() for i in range(mesh.NbNodes())]
        for i in range(mesh.NbTriangles()):
            faces.append([first + n for n in mesh.Triangle(i + 1).Get()[::step]])
        explorer.Next()
    return Mesh(np.array(vertices) * MM, np.array(faces))
