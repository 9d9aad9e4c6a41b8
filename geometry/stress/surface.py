"""Finding a part's bore, notches and sharp inner edges on the surface of its mesh. In mm."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inertia.frames import Array
from .elements import Support, off_centre
from .field import UNBALANCED, StressError
from .meshing import Locator, normals
from .symmetry import Symmetry

_SHARP = np.radians(8)  # a lesser fold raises the stress by a few per cent, like a mesh's own
_NOTCH_RADIUS = 0.05  # of the part's radius: a fillet or a hole with a smaller radius is a notch
_SEAT = 1.06  # a face that stays over this many times the bore's radius away does not touch a shaft
_CORNERS = np.array([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]])  # of NGSolve's reference triangle
STEPS = 6  # along each side of a triangle


@dataclass(frozen=True)
class Folds:
    """The sides of triangles that lie on sharp inner edges, each at STEPS + 1 points."""

    points: Array  # (n, STEPS + 1, 3)
    normals: Array  # (n, STEPS + 1, 2, 3): of the two faces, out of the material
    edge: NDArray[np.int_]  # (n,): the same for all the sides between two faces


class Surface:
    """The triangles of a mesh's surface, with points and true normals along their sides."""

    def __init__(self, mesh: Any, symmetry: Symmetry) -> None:
        mesh.Curve(4)  # for true normals
        share = np.linspace(0, 1, STEPS + 1)[:, None]
        sides = [(1 - share) * _CORNERS[i] + share * _CORNERS[(i + 1) % 3] for i in range(3)]
        found = normals(mesh, np.concatenate(sides))
        self.points, self.normals = (each.reshape(-1, 3, STEPS + 1, 3) for each in found)
        table = mesh.ngmesh.Elements2D().NumPy()
        self.vertices, self.face = table["nodes"][:, :3].astype(np.int64), table["index"] - 1
        self.mesh, self.symmetry = mesh, symmetry
        self.radius = float(np.linalg.norm(self.points[..., :2], axis=-1).max())
        corners = self.points[:, :, 0]
        wound = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        # Normals must point out of the material, whichever way the solid's faces were turned.
        self.winding = np.sign(np.linalg.det(corners).sum())
        self.areas = self.winding * wound
        self.normals *= np.sign(np.einsum("nspi,ni->nsp", self.normals, self.areas))[..., None]
        self.mirrored = self._mirrored_faces()

    def _mirrored_faces(self) -> list[int]:
        """List the faces that lie in planes of symmetry, and so are not faces of the part."""
        found: set[int] = set()
        for normal, offset in self.symmetry.planes():
            distance = np.abs(self.points @ normal - offset).max(axis=(1, 2))
            found |= set(self.face.tolist()) - set(self.face[distance > 1e-6 * self.radius])
        return sorted(found)

    def support(self) -> Support:
        """Find how the part is held: by a shaft in its bore, or by its material on the axis."""
        heights = np.linspace(self.points[..., 2].min(), self.points[..., 2].max(), 41)
        on_axis = np.column_stack([np.full((len(heights), 2), 1e-4 * self.radius), heights])
        solid = Locator(self.mesh, self.symmetry).find(on_axis)[1]
        bore, bore_radius = self._bore()
        # With material on the axis, a deep and narrow hole is a blind bore. Any other is a recess.
        if solid.any() and (solid.mean() > 0.4 or bore_radius > 0.4 * self.radius):
            bore = []
        if not (bore or solid.any()) and off_centre(self.mesh, self.symmetry) > UNBALANCED:
            raise StressError(
                "the axis passes through neither the part nor a bore in it, so nothing holds it; "
                "give the axis that it turns about"
            )
        return Support(bore, self.mirrored, self.radius, self.symmetry)

    def _bore(self) -> tuple[list[int], float]:
        """Find the innermost faces that look at the axis from all round, and their radius."""
        distance, outward = self._radial()
        faces = [int(f) for f in np.unique(self.face) if outward[self.face == f].mean() < -0.7]
        if not faces:
            return [], 0.0
        nearest = {face: float(distance[self.face == face].min()) for face in faces}
        farthest = {face: float(distance[self.face == face].max()) for face in faces}
        inner = [face for face in faces if farthest[face] <= 1.3 * min(farthest.values())]
        # A shaft does not touch the bottom of a keyway. It may touch the round part of a D.
        radius = min(farthest.values())
        bore = [face for face in inner if nearest[face] <= _SEAT * radius]
        areas = self.areas[np.isin(self.face, bore), :2]
        net = np.linalg.norm(self.symmetry.free_directions() @ areas.sum(axis=0))
        one_sided = net >= 0.5 * np.linalg.norm(areas, axis=1).sum()
        return ([], 0.0) if one_sided else (bore, radius)

    def _radial(self) -> tuple[Array, Array]:
        """Give each point's distance from the axis, and its normal's part away from the axis."""
        distance = np.linalg.norm(self.points[..., :2], axis=-1)
        outward = (self.normals[..., :2] * self.points[..., :2]).sum(axis=-1) / (distance + 1e-9)
        return distance, outward

    def rounded_notches(self) -> Array:
        """Give points (n, 3) on the tight hollow curves: small fillets, grooves and holes.

        The bore is no notch, however small it is. Its stress is that of the disc round it.
        """
        turn = self.normals[:, :, -1] - self.normals[:, :, 0]
        closing = -(turn * (self.points[:, :, -1] - self.points[:, :, 0])).sum(axis=-1)
        squared = (turn**2).sum(axis=-1)
        # The radius of curvature along each side of a triangle. It is negative if that bulges.
        radius = closing / np.maximum(squared, 1e-12)
        distance, outward = (each.mean(axis=2) for each in self._radial())
        round_the_axis = (outward < -0.5) & (radius > 0.7 * distance)
        tight = (squared > 0.05**2) & (radius > 0) & (radius < _NOTCH_RADIUS * self.radius)
        return self.points[(tight & ~round_the_axis).any(axis=1)].reshape(-1, 3)

    def folds(self) -> Folds:
        """Find the sharp inner edges, with those that lie in a plane of symmetry."""
        ends = np.stack([self.vertices, np.roll(self.vertices, -1, axis=1)], axis=-1).reshape(-1, 2)
        # Sorting the triangles' sides by their two vertices puts those that are shared in pairs.
        key = ends.min(axis=1) * (ends.max() + 1) + ends.max(axis=1)
        order = np.argsort(key, kind="stable")
        shared = np.flatnonzero(key[order][1:] == key[order][:-1])
        one, other = order[shared], order[shared + 1]
        # If one triangle of a pair is in a plane of symmetry, let it be `other`.
        swap = np.isin(self.face[one // 3], self.mirrored)
        one, other = np.where(swap, other, one), np.where(swap, one, other)
        faces = np.sort([self.face[one // 3], self.face[other // 3]], axis=0).T
        points, outward = (each.reshape(-1, STEPS + 1, 3) for each in (self.points, self.normals))
        same_way = (ends[one, 0] == ends[other, 0])[:, None, None]
        pair = np.stack([outward[one], np.where(same_way, outward[other], outward[other, ::-1])], 2)
        # Across a plane of symmetry, a face meets its own mirror image.
        at_plane = np.isin(self.face[other // 3], self.mirrored)
        own, plane = pair[at_plane, :, 0], pair[at_plane, :, 1]
        pair[at_plane, :, 1] = own - 2 * plane * (own * plane).sum(axis=-1, keepdims=True)

        # At an inner edge, each face runs off to the side that the other's normal points to.
        middle = STEPS // 2
        first, second = pair[:, middle, 0], pair[:, middle, 1]
        into = np.cross(first, points[one, middle + 1] - points[one, middle - 1])
        into *= self.winding
        inner = ((into * second).sum(axis=1) > 0) & ((first * second).sum(axis=1) < np.cos(_SHARP))
        inner &= (faces[:, 0] != faces[:, 1]) & ~np.isin(faces, self.mirrored).all(axis=1)
        # A badly curved triangle has a wrong normal, which the rest of its edge does not share.
        edge = np.unique(faces, axis=0, return_inverse=True)[1].ravel()
        inner &= (np.bincount(edge, inner) / np.bincount(edge) >= 0.25)[edge]
        edge = np.unique(edge[inner], return_inverse=True)[1]
        return Folds(points[one[inner]], pair[inner], edge)
