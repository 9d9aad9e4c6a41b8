"""The elasticity of a spinning mesh, by NGSolve, in millimetres, with E = 1 and ρω² = 1."""

from dataclasses import dataclass
from typing import Any

import ngsolve as ngs
import numpy as np

from .field import UNBALANCED
from .shaft import ShaftContact
from .symmetry import Symmetry

MOST_UNKNOWNS = {2: 220_000, 3: 150_000}  # by order; the factors then take 1 to 3 GB
# The stiffness of springs, as a multiple of the part's own.
_SOFT = 1e-7  # These keep the part from drifting.
_STIFF = 1e5  # These keep the cut faces in their planes of symmetry.


@dataclass(frozen=True)
class Support:
    """How the part is held.

    A shaft in the bore pushes against any unbalance. Springs keep the part from drifting, and are
    too soft to hinder its growth. With no bore, springs near the axis take the unbalance too.
    """

    bore: list[int]  # the faces that the shaft can touch
    mirrored: list[int]  # faces on planes of symmetry
    radius: float  # of the part
    symmetry: Symmetry


def unknowns(mesh: Any, order: int) -> int:
    """Count the displacements that a solution of this order has to find."""
    return 3 * ngs.H1(mesh, order=order).ndof


def solved(mesh: Any, order: int, poisson: float, support: Support) -> tuple[Any, Any]:
    """Solve for the displacement and the stress, as functions of place."""
    if mesh.GetCurveOrder() != order:
        mesh.Curve(order)  # With a higher order, a rigid turn would strain the elements.
    # This space keeps a node's three displacements together. Its matrix is factorised in a third
    # of the time that `VectorH1` takes, and the solution is the same.
    space = ngs.H1(mesh, order=order, dim=3)
    u, v = space.TnT()

    def stress(field: Any) -> Any:
        strain = ngs.Sym(ngs.Grad(field))
        return (strain + poisson / (1 - 2 * poisson) * ngs.Trace(strain) * ngs.Id(3)) / (
            1 + poisson
        )

    form = ngs.BilinearForm(space, symmetric=True, symmetric_storage=True)
    form += ngs.InnerProduct(stress(u), ngs.Sym(ngs.Grad(v))).Compile() * ngs.dx
    if support.bore:
        bore = _faces(mesh, support.bore)
        form += _SOFT * support.radius / ngs.Integrate(1, bore) * u * v * ngs.ds(bore)
    else:
        near = 1 / (1 + ((ngs.x**2 + ngs.y**2) / (0.1 * support.radius) ** 2) ** 2)
        form += _SOFT * support.radius / ngs.Integrate(near, mesh) * near * u * v * ngs.dx
    if support.mirrored:
        normal, planes = ngs.specialcf.normal(3), _faces(mesh, support.mirrored)
        form += _STIFF / support.radius * (u * normal) * (v * normal) * ngs.ds(planes)
    flexibility = form.Assemble().mat.Inverse(inverse="sparsecholesky")
    load = ngs.LinearForm(ngs.CF((ngs.x, ngs.y, 0)) * v * ngs.dx).Assemble().vec
    if support.bore and len(support.symmetry.free_directions()):
        shaft = ShaftContact(mesh, bore, support.symmetry)
        if off_centre(mesh, support.symmetry) > UNBALANCED:
            load.data += shaft.contact_load(space, flexibility, load)
        else:
            load.data += shaft.load(shaft.cosine_pressure(), space)
    moved = ngs.GridFunction(space)
    moved.vec.data = flexibility * load
    return moved, stress(moved).Compile()


def _faces(mesh: Any, numbers: list[int]) -> Any:
    """Give the region of a mesh's surface that is made of these faces."""
    mask = ngs.BitArray(len(mesh.GetBoundaries()))
    mask.Clear()
    for number in numbers:
        mask.Set(number)
    return ngs.Region(mesh, ngs.BND, mask)


def off_centre(mesh: Any, symmetry: Symmetry) -> float:
    """Give the net force from spinning over the sum of all those forces."""
    x, y, total = ngs.Integrate(ngs.CF((ngs.x, ngs.y, ngs.sqrt(ngs.x**2 + ngs.y**2))), mesh)
    return float(np.linalg.norm(symmetry.free_directions() @ [x, y]) / total)


def polar_moment(mesh: Any) -> float:
    """Give the mesh's moment of inertia about Z, for a density of 1."""
    return float(ngs.Integrate(ngs.x**2 + ngs.y**2, mesh))
