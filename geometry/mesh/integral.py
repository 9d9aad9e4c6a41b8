"""Mass properties of a closed triangle mesh."""

import numpy as np

from ...inertia.bounded import Bounded
from ...inertia.mass import MassProperties
from ..assembly import Mesh


def integrate_mesh(mesh: Mesh) -> Bounded:
    """At a density of 1 kg/m³. Exact for the triangles."""
    origin = mesh.vertices.mean(axis=0)
    a, b, c = (mesh.vertices - origin)[mesh.faces.T]
    six = np.einsum("ij,ij->i", a, np.cross(b, c))
    total = a + b + c
    second = sum((p.T * six) @ p for p in (a, b, c, total)) / 120
    found = MassProperties.from_moments(six.sum() / 6, six @ total / 24, second)
    return Bounded.within(found.moved(origin), 1e-12)
