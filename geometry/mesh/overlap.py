"""Material that closed meshes share, by the Manifold library's exact Boolean operations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Placement
from ...inertia.rigid.mass import MassProperties
from ..assembly import Mesh
from .integral import FacetedMesh, integrate_mesh, skin_of

_TOUCHING = 1e-6  # of a body's size: shared material thinner than this is rounding


@dataclass(frozen=True, eq=False)
class MeshOverlap:
    first: int
    second: int
    shared: MassProperties  # at a density of 1 kg/m³
    skin: MassProperties
    box: Array  # (2, 3) its lowest and highest corner


class Solids:
    """Meshes in one frame, each handed to Manifold only if it is needed.

    `solids[i]` is mesh i as a Manifold. Of two Manifolds, `a ^ b` is the intersection and `a - b`
    the difference.
    """

    def __init__(self, meshes: Sequence[Mesh]) -> None:
        self.meshes = meshes
        self.boxes = np.array([box_of(mesh) for mesh in meshes]).reshape(-1, 2, 3)
        self._made: dict[int, Any] = {}
        # Manifold's tolerance grows with distance from the origin.
        self._origin = self.boxes[0].mean(axis=0) if len(meshes) else np.zeros(3)

    def __getitem__(self, index: int) -> Any:
        import manifold3d  # type: ignore[import-not-found, unused-ignore]

        if index not in self._made:
            mesh = self.meshes[index]
            vertices: Any = np.ascontiguousarray(mesh.vertices - self._origin)
            faces: Any = np.ascontiguousarray(mesh.faces, np.uint64)
            try:
                self._made[index] = manifold3d.Manifold(manifold3d.Mesh64(vertices, faces))
            except manifold3d.ManifoldError as error:
                raise InputError(f"a mesh cannot be tested for overlaps: {error}") from None
        return self._made[index]

    def mesh(self, solid: Any) -> Mesh:
        """Turns a Manifold back into a mesh, in the frame of the original meshes."""
        found = solid.to_mesh64()
        return Mesh(found.vert_properties[:, :3] + self._origin, found.tri_verts.astype(np.int64))

    def margin(self, index: int) -> float:
        """Returns the thickness below which material shared with this mesh is only rounding."""
        return _TOUCHING * float(np.ptp(self.boxes[index], axis=0).max())

    def is_film(self, solid: Any, first: int, second: int) -> bool:
        """Whether a Boolean's result is only what rounding and faceting leave between two bodies.

        A shaft and its bore, faceted differently, cut slivers from each other. Those are no
        deeper than the facets' sag, and the error bound already covers their volume.
        """
        # A film's mean thickness is twice its volume over its area.
        volume, area = solid.volume(), solid.surface_area()
        if 2 * volume <= area * min(self.margin(first), self.margin(second)):
            return True
        faceted = [
            m for m in (self.meshes[first], self.meshes[second]) if isinstance(m, FacetedMesh)
        ]
        depth = sum(m.depth for m in faceted)
        bound = sum(m.bound.mass for m in faceted)
        return bool(2 * volume <= area * depth and volume <= bound)

    def overlapping(self) -> Iterator[tuple[int, int, Any]]:
        """Yields the indices of each two meshes that share material, and that as a Manifold."""
        low, high = self.boxes[:, 0], self.boxes[:, 1]
        for second in range(1, len(self.boxes)):
            common = np.minimum(high[:second], high[second]) - np.maximum(low[:second], low[second])
            for first in np.flatnonzero((common > 0).all(axis=1)).tolist():
                shared = self[first] ^ self[second]
                if not self.is_film(shared, first, second):
                    yield first, second, shared


def box_of(mesh: Mesh) -> Array:
    """Returns the lowest and highest corner (2, 3) of the box round a mesh."""
    return np.array([(column.min(), column.max()) for column in mesh.vertices.T]).T


def placed_mesh(mesh: Mesh, placement: Placement) -> Mesh:
    """Moves a mesh, together with what is known of its faceting."""
    if isinstance(mesh, FacetedMesh):
        mesh = replace(mesh, bound=mesh.bound.placed(placement))
    faces = mesh.faces[:, ::-1] if placement.mirrors else mesh.faces
    return replace(mesh, vertices=placement.apply(mesh.vertices), faces=faces)


def mesh_overlaps(meshes: Sequence[Mesh]) -> list[MeshOverlap]:
    """Returns every pair of meshes that shares material. Meshes that only touch do not."""
    solids = Solids(meshes)
    found = [(i, j, solids.mesh(shared)) for i, j, shared in solids.overlapping()]
    return [
        MeshOverlap(i, j, integrate_mesh(m).properties, skin_of(m), box_of(m)) for i, j, m in found
    ]


def without_overlaps(meshes: Sequence[Mesh]) -> list[Mesh | None]:
    """Returns each mesh less the earlier ones that overlap it, or None where nothing is left."""
    solids = Solids(meshes)
    left: dict[int, Any] = {}
    for first, second, _ in solids.overlapping():
        left[second] = left.get(second, solids[second]) - solids[first]
    found: list[Mesh | None] = list(meshes)
    for index, solid in left.items():
        if 2 * solid.volume() <= solid.surface_area() * solids.margin(index):
            found[index] = None
        else:
            rest = solids.mesh(solid)
            found[index] = replace(meshes[index], vertices=rest.vertices, faces=rest.faces)
    return found
