"""The sections round the pivot hole that carry the centrifugal pull."""

from dataclasses import dataclass

import numpy as np

from ..frames import Array
from ..section import section


@dataclass(frozen=True)
class Eye:
    """The material round a hammer's pivot hole.

    `hole` is a diameter, and `wall` is the thickness behind the hole. The sections are areas.
    """

    hole: float
    wall: float
    net_section: float  # both sides of the hole, across the pull
    shear_section: float  # two planes from the hole to the heel
    bearing_section: float  # the hole's diameter times its length
    center: tuple[float, float] = (0.0, 0.0)  # of the hole, from the pivot

    @classmethod
    def of_plate(cls, width: float, thickness: float, hole: float, heel: float) -> "Eye":
        """Return the eye of a plate whose inner end is `heel` from the pivot."""
        wall = heel - hole / 2
        return cls(hole, wall, (width - hole) * thickness, 2 * wall * thickness, hole * thickness)

    @classmethod
    def of_surface(cls, triangles: Array) -> "Eye | None":
        """Measure the eye on closed triangles (n, 3, 3) that hang from Z along +X.

        Returns None if Z does not pass through a hole.
        """
        # Cut it through the pivot, along the pull and across it. Points are (distance from Z, z).
        along = section(triangles, 1)[..., [0, 2]]
        across = section(triangles, 0)[..., [1, 2]]
        walls = [_walls(along), _walls(across)]
        if walls[0] is None or walls[1] is None:
            return None
        back, front = walls[0]
        left, right = walls[1]
        # The heel is the material behind the hole, and the seat is its side that bears on the pin.
        heel = along[along[:, 0, 0] < 0]
        seat = heel[heel[..., 0].min(axis=1) > 1.02 * back]
        length = np.abs(seat[:, 1, 1] - seat[:, 0, 1]).sum()
        hole = right - left
        wall = back - heel[..., 0].min()
        center = ((back + front) / 2, (left + right) / 2)
        if not length:
            return None
        return cls(hole, float(wall), _area(across), 2 * _area(heel), float(hole * length), center)

    def stresses(self, pull: float) -> dict[str, float]:
        """Return the mean stresses in Pa, without the concentration at the hole."""
        return {
            "tension": pull / self.net_section,
            "shear": pull / self.shear_section,
            "bearing": pull / self.bearing_section,
        }


def _walls(segments: Array) -> tuple[float, float] | None:
    """Return where the nearest material lies on each side of Z, or None if Z is in no hole."""
    places = segments[..., 0]
    below = places < 0
    if (below[:, 0] != below[:, 1]).any() or below.all() or not below.any():
        return None
    return float(places[below].max()), float(places[~below].min())


def _area(segments: Array) -> float:
    """Return the area that the segments of a section enclose."""
    rise = segments[:, 1, 1] - segments[:, 0, 1]
    return float(abs(segments[..., 0].mean(axis=1) @ rise))
