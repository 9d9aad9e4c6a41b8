"""Whether two solids only touch, judged without the kernel.

A solid's "envelope" is a coarse mesh that contains it. So all that two solids share lies where
their envelopes meet. A shaft in its bore leaves a thin film there, which the facets cannot tell
from a press fit. The surfaces' formulas can: a point's signed distances from two bodies that do not
overlap never sum to less than zero.

A face's "form" is that formula, as the 11 numbers that `form` returns. A spline has none. A face's
"slack" is how far the envelope's triangles may be from it. `touching` is the depth, in metres, up
to which an overlap counts as contact.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inertia.frames import Array, Placement
from ...inertia.rigid.bounded import Bounded
from ..assembly import Mesh
from ..mesh.integral import mesh_moments
from ..moments import properties_of, vector_areas
from .findings import Envelope, Shared, box_round

NO_FORM = np.full(11, np.nan)  # for a face that has no formula
_ROUNDING = 1e-3  # of the depth that counts as touching: a film this thin is between flat faces
# Two faces point the same way if the cosine between their normals is above the first of these, and
# they face each other if it is below the second.
_ALIKE = 0.5
_OPPOSED = -0.9
# A contact along a line or at a point is pinned down by cutting triangles in four. Past these
# limits the kernel is asked instead.
_MOST_CUTS = 9
_MOST_TRIANGLES = 6000
_MOST_FACE_PAIRS = 400
# With this many triangles of each body's splines in a film, as on the flanks of a modelled thread,
# the kernel needs minutes.
_THREAD = 400
# The corners of a triangle's four quarters, as weights of its own three corners.
_QUARTERS = 0.5 * np.array(
    [
        [[2, 0, 0], [1, 1, 0], [1, 0, 1]],
        [[1, 1, 0], [0, 2, 0], [0, 1, 1]],
        [[0, 0, 2], [0, 1, 1], [1, 0, 1]],
        [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
    ]
)


def form(
    center: Array,
    axis: Array,
    radius: float,
    *,
    outward: float = 0.0,
    upward: float = 0.0,
    tube: float = 0.0,
) -> Array:
    """Returns the 11 numbers that describe a plane, cylinder, cone, sphere or torus.

    Each is a line or a circle, `radius` from the axis, that is turned about the axis. The line has
    the normal (`outward`, `upward`), and the circle has the radius `tube`.

    Entries 0 to 2 are the centre, 3 to 5 the axis, and 6 to 9 the other arguments in order. The
    last entry is the sign of the side that has no material. It is +1 until the caller changes it.
    """
    return np.array([*center, *axis, radius, outward, upward, tube, 1.0])


def distances(surface: Array, points: Array) -> tuple[Array, Array]:
    """Returns how far `points` (…, 3) are outside a `form`, and the gradient of that distance."""
    axis = surface[3:6]
    radius, outward, upward, tube, sign = surface[6:].tolist()
    arms = points - surface[:3]
    height = arms @ axis
    if not (outward or tube):  # It is a plane.
        return sign * height, np.broadcast_to(sign * axis, points.shape)
    across = arms - height[..., None] * axis
    reach = np.maximum(np.sqrt(np.einsum("...i,...i", across, across)), 1e-300)
    if tube:
        length = np.maximum(np.hypot(reach - radius, height), 1e-300)
        outward = (reach - radius) / length
        upward = height / length
    value = outward * (reach - radius) + upward * height - tube
    slopes = (outward / reach)[..., None] * across + np.multiply.outer(upward, axis)
    return sign * value, sign * slopes


@dataclass(frozen=True)
class Meeting:
    """What two envelopes say of the solids in them."""

    clear: bool  # whether the solids are apart, or only touch
    least: float = 0.0  # the volume that they certainly share
    most: float = 0.0  # the volume that they share at most
    # An estimate, if they fit along splines so closely that the kernel would hang.
    rough: Shared | None = None


class Hull:
    """An envelope as the Manifold library takes it."""

    def __init__(self, envelope: Envelope) -> None:
        self.envelope = envelope
        self.origin = envelope.box.mean(axis=0)  # Manifold's tolerance grows with distance
        self._solids: dict[bool, Any] = {}

    def solid(self, second: bool) -> Any:
        """Returns the envelope as a Manifold, or None if it is not watertight.

        The `second` of a pair gives its triangles odd numbers, so that a result shows whose they
        are.
        """
        import manifold3d  # type: ignore[import-not-found, unused-ignore]

        if second not in self._solids and (mesh := self.envelope.mesh):
            vertices: Any = mesh.vertices - self.origin
            faces: Any = mesh.faces.astype(np.uint64)
            owners: Any = (2 * np.arange(len(faces)) + second).astype(np.uint64)
            self._solids[second] = None
            with suppress(manifold3d.ManifoldError):
                triangles = manifold3d.Mesh64(vertices, faces, face_id=owners)
                self._solids[second] = manifold3d.Manifold(triangles)
        return self._solids.get(second)


def meeting(first: Hull, second: Hull, place: Placement, touching: float) -> Meeting | None:
    """Compares two envelopes, with `second` at `place`. It returns None if they are of no use."""
    if first.solid(False) is None or second.solid(True) is None:
        return None
    matrix = np.column_stack([place.rotation, place.apply(second.origin) - first.origin])
    common = first.solid(False) ^ second.solid(True).transform(matrix)  # ^ is the intersection
    pieces = [p for p in common.decompose() if _mean_thickness(p) > _ROUNDING * touching]
    if not pieces:
        return Meeting(True)
    # Put the faces of both solids in one list and one frame, with those of `first` first.
    moved = second.envelope.forms.copy()
    moved[:, :3] = place.apply(moved[:, :3])
    moved[:, 3:6] = moved[:, 3:6] @ place.rotation.T
    forms = np.concatenate([first.envelope.forms, moved])
    forms[:, :3] -= first.origin
    slack = np.concatenate([first.envelope.slack, second.envelope.slack])
    # Trace each triangle of the intersection back to its envelope's triangle, and so to its face.
    meshes = [piece.to_mesh64() for piece in pieces]
    corners = np.concatenate([mesh.vert_properties[mesh.tri_verts, :3] for mesh in meshes])
    triangle, is_second = np.divmod(np.concatenate([m.face_id for m in meshes]).astype(int), 2)
    count = len(first.envelope.forms)
    triangle[is_second == 1] += len(first.envelope.face)
    face = np.concatenate([first.envelope.face, count + second.envelope.face])[triangle]
    most = sum(p.volume() for p in pieces)
    areas = np.linalg.norm(vector_areas(corners), axis=1)
    least = max(0.0, most - 2 * float(areas @ (slack[face] + touching)))
    if not least and _only_touch(corners, face, count, forms, slack, touching):
        return Meeting(True)
    splines = [np.isnan(forms[face, 0]) & (is_second == side) for side in (0, 1)]
    if least > most / 2 or min(len(np.unique(triangle[own])) for own in splines) < _THREAD:
        return Meeting(False, least, most)
    offsets = np.concatenate([first.envelope.offsets, second.envelope.offsets])[triangle]
    return Meeting(False, least, most, _rough_estimate(corners, areas * offsets, first.origin))


def _rough_estimate(corners: Array, excess: Array, origin: Array) -> Shared:
    """Estimates what two solids share, from the triangles round what their envelopes share.

    `excess` is the volume by which each triangle stands outside its solid. It is taken off.
    """
    loose = Mesh(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3))
    whole = properties_of(mesh_moments(loose, np.zeros(3))[0], origin)
    box = box_round(loose.vertices) + origin
    share = 1 - excess.sum() / whole.volume
    if share < 1 / 3:  # So little is within the error of `excess`, and the solids may only touch.
        return Shared(Bounded.within(whole, 0.0), box, estimated=True, certain=False)
    kept = replace(whole.weighted(share), volume=share * whole.volume)
    return Shared(Bounded(kept, whole.weighted(abs(1 - share))), box, estimated=True)


def _mean_thickness(piece: Any) -> float:
    return 2 * piece.volume() / (piece.surface_area() or 1.0)


def _only_touch(
    corners: Array, face: NDArray[np.intp], count: int, forms: Array, slack: Array, touching: float
) -> bool:
    """Whether every triangle lies between two faces that are apart, and none in a press fit.

    `corners` (n, 3, 3) are the triangles round what the envelopes share, and `face` is the face
    that each comes from. The first `count` faces are the first solid's. A triangle is "explained"
    once a face of each solid is found near it, such that the two do not overlap there.
    """
    faces = [n for n in np.unique(face).tolist() if not np.isnan(forms[n, 0])]
    firsts = [n for n in faces if n < count]
    seconds = [n for n in faces if n >= count]
    if len(firsts) * len(seconds) > _MOST_FACE_PAIRS:
        return False
    found = {n: distances(forms[n], corners) for n in faces}
    away = {n: np.abs(values).max(axis=1) for n, (values, _) in found.items()}
    facing = vector_areas(corners)
    facing /= np.maximum(np.linalg.norm(facing, axis=1), 1e-300)[:, None]
    formless = np.isnan(forms[face, 0])
    explained = np.zeros(len(face), bool)
    undecided = []
    for a in firsts:
        for b in seconds:
            reach = slack[a] + slack[b] + slack[face] + 2 * touching
            near = np.flatnonzero(np.maximum(away[a], away[b]) <= reach)
            if not len(near):
                continue
            (value_a, slope_a), (value_b, slope_b) = ((x[near] for x in found[n]) for n in (a, b))
            cosines = np.einsum("nki,nki->nk", slope_a, slope_b).max(axis=1)
            sums = value_a + value_b
            apart = _lower_bound(corners[near], sums, slope_a + slope_b) >= -touching
            pressed = ~apart & (cosines < _OPPOSED) & ((face[near] == a) | (face[near] == b))
            if pressed.any() and not _apart(corners[near[pressed]], forms[[a, b]], touching).all():
                return False
            # A spline that runs along the two may be what presses.
            along = np.abs(np.einsum("ni,ni->n", facing[near], slope_a[:, 0])) > -_OPPOSED
            counts = (cosines < _ALIKE) & ~(formless[near] & along)
            explained[near[counts & (apart | pressed)]] = True
            undecided.append((a, b, near[counts & ~apart & (sums.min(axis=1) >= -touching)]))
    # Cutting triangles up is left for last, for those that no other pair of faces has explained.
    for a, b, near in undecided:
        near = near[~explained[near]]
        if len(near):
            explained[near] = _apart(corners[near], forms[[a, b]], touching)
    return bool(explained.all())


def _lower_bound(corners: Array, values: Array, slopes: Array) -> Array:
    """Returns the least that a function could be on each triangle, by its corners' tangents."""
    rises = slopes @ (corners - corners[:, :1]).swapaxes(1, 2)
    return (values - np.einsum("nkk->nk", rises) + rises.min(axis=2)).min(axis=1)


def _apart(corners: Array, surfaces: Array, touching: float) -> NDArray[np.bool_]:
    """Returns, for each triangle, whether the two surfaces are nowhere pressed together over it.

    A triangle that is still in doubt is cut in four, again and again. If the doubt remains at the
    limits, the answer for it is False.
    """
    apart = np.ones(len(corners), bool)
    owner = np.arange(len(corners))
    for _ in range(_MOST_CUTS):
        (value_a, slope_a), (value_b, slope_b) = (distances(each, corners) for each in surfaces)
        apart[owner[(value_a + value_b).min(axis=1) < -touching]] = False
        in_doubt = apart[owner] & (
            _lower_bound(corners, value_a + value_b, slope_a + slope_b) < -touching
        )
        owner = np.repeat(owner[in_doubt], 4)
        if not 0 < len(owner) <= _MOST_TRIANGLES:
            break
        corners = (_QUARTERS @ corners[in_doubt, None]).reshape(-1, 3, 3)
    apart[owner] = False
    return apart
