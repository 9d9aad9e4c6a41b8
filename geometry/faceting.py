"""Mass properties of a solid from triangles alone, corrected for faceting."""

from ..inertia.bounded import Bounded
from .assembly import Shape
from .mesh.integral import integrate_mesh
from .tessellation import tessellate


def integrate_tessellated(shape: Shape) -> Bounded:
    """In SI, at a density of 1 kg/m³."""
    coarse, fine = (integrate_mesh(tessellate(shape, n)).properties for n in (1, 2))
    found = fine.weighted(4 / 3) - coarse.weighted(1 / 3)
    volume = type(found)(found.mass, found.center_of_mass, found.inertia_tensor, found.mass)
    return Bounded.within(volume, 2e-3)
