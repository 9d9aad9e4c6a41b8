"""The loop of `integral.mesh_moments`, compiled. It is fast, but takes 0.4 s to load."""

import numba
import numpy as np

from ...inertia.frames import Array
from .soup import Indices

_BLOCK = 4096  # triangles summed apart, so that rounding does not grow with their number


@numba.njit(cache=True, fastmath={"contract"})  # type: ignore[untyped-decorator]
def tetrahedra(vertices: Array, faces: Indices, origin: Array) -> Array:
    ox, oy, oz = origin
    moments = np.zeros((4, 4))
    for first in range(0, len(faces), _BLOCK):
        volume = x = y = z = xx = yy = zz = xy = xz = yz = 0.0
        for face in range(first, min(first + _BLOCK, len(faces))):
            # Unsigned, or every look-up would test for a negative index.
            i, j, k = np.uintp(faces[face, 0]), np.uintp(faces[face, 1]), np.uintp(faces[face, 2])
            ax, ay, az = vertices[i, 0] - ox, vertices[i, 1] - oy, vertices[i, 2] - oz
            bx, by, bz = vertices[j, 0] - ox, vertices[j, 1] - oy, vertices[j, 2] - oz
            cx, cy, cz = vertices[k, 0] - ox, vertices[k, 1] - oy, vertices[k, 2] - oz
            ux, uy, uz, vx, vy, vz = bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az
            six = ax * (uy * vz - uz * vy) + ay * (uz * vx - ux * vz) + az * (ux * vy - uy * vx)
            sx, sy, sz = ax + bx + cx, ay + by + cy, az + bz + cz
            volume, x, y, z = volume + six, x + six * sx, y + six * sy, z + six * sz
            xx += six * (ax * ax + bx * bx + cx * cx + sx * sx)
            yy += six * (ay * ay + by * by + cy * cy + sy * sy)
            zz += six * (az * az + bz * bz + cz * cz + sz * sz)
            xy += six * (ax * ay + bx * by + cx * cy + sx * sy)
            xz += six * (ax * az + bx * bz + cx * cz + sx * sz)
            yz += six * (ay * az + by * bz + cy * cz + sy * sz)
        x, y, z = 5 * x, 5 * y, 5 * z
        sums = ((20 * volume, x, y, z), (x, xx, xy, xz), (y, xy, yy, yz), (z, xz, yz, zz))
        moments += np.array(sums) / 120
    return moments
