"""What the kernel's work on a solid gives back, at unit density, in metres, in its own frame."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...inertia.frames import Array, Axis
from ...inertia.rigid.bounded import Bounded
from ...inertia.rigid.mass import MassProperties
from ..assembly import Mesh
from ..mesh.integral import skin_of
from ..mesh.self_intersection import SelfIntersection


@dataclass(frozen=True, eq=False)
class Integral:
    """A part's mass properties by the first method, before anything has checked them."""

    result: Bounded
    surface: MassProperties | Mesh  # the skin, or the triangles that it is found from when needed
    round_faces: tuple[tuple[Axis, float], ...] = ()  # each face of revolution's axis and area
    tolerance: float = 0.0  # the widest gap that the solid admits to between its faces
    outward: bool = False  # whether it is known not to be inside out

    @cached_property
    def skin(self) -> MassProperties:
        """The surface as a shell 1 m thick, so that its mass is the area."""
        if isinstance(self.surface, Mesh):
            return skin_of(self.surface)
        return self.surface


@dataclass(frozen=True, eq=False)
class Checks:
    """The results of checking a solid: its mass properties by a mesh, and its faults."""

    mesh: Bounded | None
    valid: bool = True
    self_intersection: SelfIntersection | None = None
    failure: str = ""  # why `mesh` is None


@dataclass(frozen=True, eq=False)
class RoughSize:
    """What can be said of a body that has no figures."""

    sides: Array  # (3,) of a box round it, longest first
    most: MassProperties  # the material that it could hold
    thickness: float  # the most that it could have, on average


@dataclass(frozen=True, eq=False)
class Envelope:
    """A coarse mesh that contains a solid, and the surfaces that its triangles stand for."""

    box: Array  # (2, 3)
    extruded: int | None  # the coordinate along which its section never changes, if there is one
    mesh: Mesh | None  # None if some face cannot be meshed
    face: NDArray[np.intp]  # for each triangle, the number of the face that it stands for
    forms: Array  # for each face, its surface as `contact.form` gives it; NaN if it has no formula
    slack: Array  # for each face, how far its triangles may be from it
    offsets: Array  # for each triangle, how far outside its face it is on average


@dataclass(frozen=True, eq=False)
class Shared:
    """What two shapes have in common, in the frame of the first."""

    result: Bounded
    box: Array
    estimated: bool = False  # whether it comes from meshes or points that only stand for the solids
    certain: bool = True  # if not, they may only touch, and `result` is the most they could share


def corners_of(box: Array) -> Array:
    """Returns the eight corners (8, 3) of a box that is given by its lowest and highest (2, 3)."""
    return np.array(list(itertools.product(*box.T)))


def box_round(points: Array) -> Array:
    """Returns the lowest and highest corner (2, 3) of the box that holds the points."""
    return np.array([points.min(axis=0), points.max(axis=0)])
