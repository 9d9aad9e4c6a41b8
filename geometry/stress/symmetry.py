"""A part's planes of symmetry. Only the sector between them is meshed. Lengths are in mm."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from netgen import occ
from scipy.spatial import KDTree

from ...inertia.frames import Array

_ROUND_PART_MIRRORS = 12  # A turned part has any number of planes, and this many are used.
_MOST_MIRRORS = 48  # a thinner sector has flat elements
_SAME_PLACE = 1e-4  # of the part's size
_SAME_SHAPE = 5e-3  # of a face's second moments
_ALONG_EDGE = (0.137, 0.452, 0.791)  # uneven, so that they do not all fall on a pattern
_SAME_VOLUME = 5e-3


@dataclass(frozen=True)
class Symmetry:
    """`mirrors` planes through Z, evenly spaced from `angle`, and one across Z at `middle`.

    The sector runs anticlockwise from `angle` to the next plane, and lies above `middle`.
    """

    mirrors: int = 0
    angle: float = np.pi / 2
    middle: float | None = None

    @property
    def copies(self) -> int:
        """How many sectors make the part."""
        return max(2 * self.mirrors, 1) * (1 if self.middle is None else 2)

    def planes(self) -> list[tuple[Array, float]]:
        """List the planes that bound the sector, each as its normal and its offset along that."""
        angles = [self.angle + n * np.pi / self.mirrors for n in range(min(self.mirrors, 2))]
        found = [(_normal(angle), 0.0) for angle in angles]
        if self.middle is not None:
            found.append((np.array([0.0, 0.0, 1.0]), self.middle))
        return found

    def free_directions(self) -> Array:
        """Give the directions (n, 2) across the axis in which the part can be out of balance."""
        if self.mirrors == 1:
            return np.array([[np.cos(self.angle), np.sin(self.angle)]])
        return np.eye(2) if self.mirrors == 0 else np.zeros((0, 2))

    def fold(self, points: Array) -> tuple[Array, Array]:
        """Mirror points (..., 3) into the sector. Also give the matrix that turned each there."""
        turns = np.broadcast_to(np.eye(3), (*points.shape, 3)).copy()
        if self.mirrors:
            pitch = 2 * np.pi / self.mirrors
            past = np.arctan2(points[..., 1], points[..., 0]) - self.angle
            back = -pitch * np.round(past / pitch)
            turns[..., 0, 0] = turns[..., 1, 1] = np.cos(back)
            turns[..., 1, 0], turns[..., 0, 1] = np.sin(back), -np.sin(back)
            behind = past + back < 0
            turns[behind] = _reflection(_normal(self.angle)) @ turns[behind]
        folded = np.einsum("...ij,...j->...i", turns, points)
        if self.middle is not None:
            turns[points[..., 2] < self.middle, 2, 2] = -1
            folded[..., 2] = self.middle + np.abs(points[..., 2] - self.middle)
        return folded, turns

    def whole(self, triangles: Array, values: Array) -> tuple[Array, Array]:
        """Repeat the sector's triangles (n, 3, 3) and their values (n, 3) over the whole part."""
        planes = self.planes()
        sides = min(self.mirrors, 2)
        through_axis, across_axis = planes[:sides], planes[sides:]
        # Mirror the sector in one of its sides and in the middle plane, and then turn copies of it.
        for normal, offset in through_axis[:1] + across_axis:
            mirrored = triangles[:, ::-1] @ _reflection(normal) + 2 * offset * normal
            triangles = np.concatenate([triangles, mirrored])
            values = np.concatenate([values, values[:, ::-1]])
        count = max(self.mirrors, 1)
        turned = [triangles @ _turn(2 * np.pi * n / count) for n in range(count)]
        return np.concatenate(turned), np.tile(values, (count, 1))

    def sector(self, shape: Any) -> Any:
        """Cut the sector out of a Netgen solid. Give None if the cut goes wrong."""
        far = 2 * float(np.abs(box_of(shape)).max())
        axis = occ.Axis((0, 0, 0), occ.Z)
        bottom = -far if self.middle is None else self.middle
        keep = occ.Box((-far, 0 if self.mirrors else -far, bottom), (far, far, far))
        try:
            if self.mirrors > 1:
                keep = keep * keep.Rotate(axis, 180 / self.mirrors - 180)
            piece = shape * keep.Rotate(axis, float(np.degrees(self.angle)))
            share = abs(piece.mass / shape.mass)
        except Exception:  # the kernel's exceptions share no base class
            return None
        return piece if abs(share * self.copies - 1) < _SAME_VOLUME else None


def box_of(shape: Any) -> Array:
    """Give the lowest and the highest corner of the box round a Netgen shape."""
    return np.array([_coordinates(corner) for corner in shape.bounding_box])


def symmetry_of(shape: Any, mirrors: int = 0) -> Symmetry:
    """Find the planes of symmetry of a Netgen solid that turns about Z.

    `mirrors` counts planes through Z that are already known, of which the first is x = 0.
    """
    try:
        faces = _Faces(shape)
        found = Symmetry(mirrors) if mirrors else faces.mirrors_through_axis()
        middle = float(np.average(faces.centres[:, 2], weights=faces.areas))
        if faces.mirrored_by(np.array([0.0, 0.0, 1.0]), middle, closely=True):
            return replace(found, middle=middle)
    except Exception:  # the kernel's exceptions share no base class
        return Symmetry(mirrors)
    return found


class _Faces:
    """A solid's faces by their centres, areas and second moments, which a mirror must match."""

    def __init__(self, shape: Any) -> None:
        # CAD programs split a round face in two at any angle, which would hide the symmetry.
        self.faces = list(shape.UnifySameDomain().faces)
        areas, centres = zip(*(face.Properties() for face in self.faces), strict=True)
        self.areas = np.abs(areas)
        self.centres = np.array([_coordinates(centre) for centre in centres])
        self.tolerance = _SAME_PLACE * float(np.ptp(box_of(shape), axis=0).max())
        self.tree = KDTree(np.column_stack([self.centres, np.sqrt(self.areas)]))

    @cached_property
    def moments(self) -> Array:
        """Each face's second moments. They are slow to find, and most planes fail without them."""
        return np.array([moments_of(face) for face in self.faces])

    def mirrors_through_axis(self) -> Symmetry:
        """Find the planes of symmetry through Z.

        A plane must take any face to a face like it. So the rarest kind of face is chosen, and the
        planes halfway between one such face and each of the others are tried.
        """
        radius = np.hypot(self.centres[:, 0], self.centres[:, 1])
        off_axis = np.flatnonzero(radius > 10 * self.tolerance)
        if len(off_axis):
            kinds = np.column_stack([radius, self.centres[:, 2], np.sqrt(self.areas)])[off_axis]
            alike = min(KDTree(kinds).query_ball_point(kinds, self.tolerance), key=len)
            x, y, _ = self.centres[off_axis[alike]].T
            halfway = (np.arctan2(y, x) + np.arctan2(y[0], x[0])) / 2
            angles = [angle for angle in halfway if self.mirrored_by(_normal(angle))]
        else:
            angles = [np.pi / 2] * _ROUND_PART_MIRRORS
        if not angles:
            return Symmetry()
        count = max(n for n in range(1, _MOST_MIRRORS + 1) if len(angles) % n == 0)
        found = Symmetry(count, float(angles[0]))
        confirmed = all(self.mirrored_by(*plane, closely=True) for plane in found.planes())
        return found if confirmed else Symmetry()

    def mirrored_by(self, normal: Array, offset: float = 0.0, *, closely: bool = False) -> bool:
        """Tell whether each face's mirror image is a face too.

        A face with a wavy outline has the moments of a round one. So with `closely`, points on
        the edges of a face that is its own image are tested as well.
        """
        reflection, shift = _reflection(normal), 2 * offset * normal
        images = np.column_stack([self.centres @ reflection + shift, np.sqrt(self.areas)])
        distance, image = self.tree.query(images)
        if distance.max() > self.tolerance:
            return False
        misfit = np.abs(reflection @ self.moments @ reflection - self.moments[image])
        allowed = _SAME_SHAPE * np.abs(self.moments).max(axis=(1, 2), keepdims=True)
        if (misfit > allowed).any():
            return False
        own_images = np.flatnonzero(image == np.arange(len(image))) if closely else ()
        for face in (self.faces[number] for number in own_images):
            edge = max(face.edges, key=lambda each: each.mass)
            start, end = edge.parameter_interval
            for share in _ALONG_EDGE:
                point = np.array(_coordinates(edge.Value(start + share * (end - start))))
                if face.Distance(occ.Vertex(occ.Pnt(*point @ reflection + shift))) > self.tolerance:
                    return False
        return True


def _coordinates(point: Any) -> Sequence[float]:
    return point.x, point.y, point.z


def moments_of(face: Any) -> Array:
    """Give the second moments of a Netgen face's area about its centre, as a tensor."""
    matrix = face.inertia
    return np.array([[matrix[row, column] for column in range(3)] for row in range(3)])


def _normal(angle: float) -> Array:
    """Give the normal of the plane through Z at this angle from X."""
    return np.array([-np.sin(angle), np.cos(angle), 0.0])


def _reflection(normal: Array) -> Array:
    return np.eye(3) - 2 * np.outer(normal, normal)


def _turn(angle: float) -> Array:
    """Give the matrix that turns row vectors about Z by this angle."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
