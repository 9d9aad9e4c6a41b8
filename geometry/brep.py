"""Mass properties from a solid's exact surfaces."""

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps

from ..inertia.bounded import Bounded
from ..inertia.mass import MassProperties
from .assembly import MM, Shape


def integrate_brep(shape: Shape) -> Bounded:
    """In SI, at a density of 1 kg/m³."""
    found = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, found, 1e-12)
    matrix = found.MatrixOfInertia()
    tensor = [[matrix.Value(i, j) * MM**5 for j in (1, 2, 3)] for i in (1, 2, 3)]
    volume = found.Mass() * MM**3
    center = [x * MM for x in found.CentreOfMass().Coord()]
    return Bounded.within(MassProperties(volume, center, tensor, volume), 1e-9)
