"""The frame in which a rotor's unbalance is told: z along its axis, and angles from x."""

import numpy as np

from ..frames import Array, Axis, Placement


def rotor_frame(axis: Axis) -> Placement:
    """From the part's frame to the rotor's.

    z is measured from the axis's point nearest the origin, so along a coordinate axis it is that
    coordinate. Zero degrees is towards the next coordinate axis: X for Z, Y for X and Z for Y.
    """
    along = np.array(axis.direction)
    zero = np.roll(np.eye(3)[np.abs(along).argmax()], 1)
    zero -= along * (zero @ along)
    zero /= np.linalg.norm(zero)
    foot = axis.point - along * (along @ axis.point)
    return Placement(np.column_stack([zero, np.cross(along, zero), along]), foot).inverse()


def room_for_weights(triangles: Array, share: float) -> tuple[float, tuple[float, float]]:
    """That `share` of the largest radius, and the planes in which the material out there ends."""
    points = triangles.reshape(-1, 3)
    radii = np.hypot(points[:, 0], points[:, 1])
    radius = share * float(radii.max())
    along = points[radii >= radius, 2]
    along = along if np.ptp(along) > 1e-3 * radius else points[:, 2]  # a rim as sharp as a lens
    return radius, (float(along.min()), float(along.max()))
