"""What is found in one solid: bodies, and the material that they do not account for."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...inertia.frames import Array, Placement
from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import mirror_image

SPLINE = "its splines are followed by arcs"


@dataclass(frozen=True, eq=False)
class Misfit:
    """The material by which the solid differs from the bodies, at one place.

    It is kept in pieces, so that an approximate body is not judged by errors that happen to cancel.
    """

    moments: Array  # (pieces, 4, 4) ∫h hᵀ dm for h = (1, x, y, z)
    points: Array  # (n, 3) points that show where it lies

    @property
    def inertias(self) -> Array:
        """J about Z of each piece."""
        return self.moments[:, 1, 1] + self.moments[:, 2, 2]

    @property
    def inertia(self) -> float:
        return float(self.inertias.sum())

    @property
    def size(self) -> float:
        """The sum of the pieces' J, with each counted as positive."""
        return float(np.abs(self.inertias).sum())

    def __add__(self, other: "Misfit") -> "Misfit":
        moments = np.concatenate([self.moments, other.moments])
        return Misfit(moments, np.concatenate([self.points, other.points]))

    def placed(self, placement: Placement, density: float = 1.0) -> "Misfit":
        matrix = np.eye(4)
        matrix[1:] = np.column_stack([placement.offset, placement.rotation])
        return Misfit(density * matrix @ self.moments @ matrix.T, placement.apply(self.points))


@dataclass(frozen=True, eq=False)
class Found:
    """One body that was found in a solid, and how far it is from exact."""

    body: Body
    approximation: str = ""  # in words, how it departs from the solid; empty if it is exact
    misfit: Misfit | None = None  # by how much, if that is known

    def placed(self, placement: Placement, density: float = 1.0) -> "Found":
        misfit = self.misfit and self.misfit.placed(placement, density)
        return Found(_unmirrored(self.body.placed(placement)), self.approximation, misfit)


@dataclass(eq=False)
class Findings:
    """The bodies that were found in a solid, and the material that was left out."""

    found: list[Found] = field(default_factory=list)
    left_out: list[tuple[str, Misfit]] = field(default_factory=list)  # with the reason


def _unmirrored(body: Body) -> Body:
    """Return the same body with a placement that does not mirror, as a study needs."""
    if not body.placement.mirrors:
        return body
    return replace(body, shape=mirror_image(body.shape), rotation=body.rotation * (-1, 1, 1))
