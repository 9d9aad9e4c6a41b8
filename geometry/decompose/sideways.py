"""Find the features that are cut or added from the side: cross holes, keyways, round spokes.

Each is a group of faces that is straight along its own direction. It meets the rest of the solid in
one or two closed rims, its mouths, and each mouth must lie in one surface. The feature is written
with flat ends, at the mean height of each mouth.

Throughout, `faces` describes the solid's faces with Z along the part's axis. `own` describes the
same faces with Z along the feature.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Axis, Placement, vector
from ...inertia.primitives.body import Body
from .curves import Curve, circle, linked
from .faces import PARALLEL, FaceKind, Faces, Ring
from .features import Feature, features_of
from .found import Found, Misfit
from .profile import profile_bodies
from .sections import Slicer, surface_numbers
from .shaping import extruded, tidy
from .skin import Edge

_MOST_FACES = 40  # of one feature
_SMOOTH = 0.02  # Two faces meet smoothly if the sine of the angle between them is less.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
Mouth = list[tuple[Edge, int]]  # each edge with the face beyond it


def side_features(faces: Faces) -> Iterator[tuple[set[int], list[Found]]]:
    """Yield the faces and the bodies of each feature that is made from the side."""
    seen = set[int]()
    surfaces = surface_numbers(faces, range(len(faces.kinds)))
    for seed in np.flatnonzero(faces.kinds == FaceKind.FREE).tolist():
        # A feature starts from a curved face whose normals are all square to one direction.
        _, spread, directions = np.linalg.svd(faces.normals[seed], full_matrices=False)
        if seed in seen or spread[2] > PARALLEL or spread[1] < 0.01:
            continue
        points, normals = faces.points[seed], faces.normals[seed]
        hollow = bool(np.sum((points - points.mean(0)) * (normals - normals.mean(0))) < 0)
        # The direction is made to point away from the axis, so that copies get the same frame.
        outward = np.sign(directions[2] @ (points.mean(0) * (1, 1, 1e-6)) or 1)
        frame = _frame_along(directions[2] * outward)
        own = Faces(faces.skin, frame.inverse() @ faces.frame)
        group, rim = _grow_group(seed, hollow, faces, own)
        mouths = _mouths(rim)
        if group & seen or len(group) > _MOST_FACES or len(mouths) not in (1, 2):
            continue
        if any(len({surfaces[k] for _, k in mouth}) != 1 for mouth in mouths):
            continue
        if any(faces.kinds[k] in (FaceKind.FREE, FaceKind.CURVED_WALL) for _, k in rim):
            continue
        with suppress(InputError):
            if found := _bodies(group, mouths, hollow, faces, own):
                seen |= group
                yield group, [each.placed(frame) for each in found]


def _frame_along(direction: Array) -> Placement:
    """Return a frame with Z along `direction`, and Y as near to the part's axis as it can be.

    Copies of a feature are then alike in their own frames.
    """
    across = np.cross((0, 0, 1), direction)
    if np.linalg.norm(across) < 1e-3:
        return Placement.along(Axis(direction=vector(direction)))
    across /= np.linalg.norm(across)
    return Placement(np.column_stack([across, np.cross(direction, across), direction]))


def _grow_group(seed: int, hollow: bool, faces: Faces, own: Faces) -> tuple[set[int], Mouth]:
    """Collect the faces of the feature that has the face `seed`, and the edges at which it ends.

    A hollow ends at ridges, and an added feature at inside corners. Faces that are round about the
    seed's own axis, as a counterbore is, always belong to it. If the feature is not straight, no
    edges are returned.
    """
    group = {seed}
    waiting = [seed]
    rim = []
    while waiting and len(group) <= _MOST_FACES:
        for edge in faces.skin.edges_of[waiting.pop()]:
            for other in set(edge.faces) - group:
                in_line = own.kinds[other] == own.kinds[seed] == FaceKind.ROUND
                in_line &= (
                    own.centers[other] == own.centers[seed] and faces.kinds[other] == FaceKind.FREE
                )
                if in_line or faces.skin.bend(edge) * (1 if hollow else -1) < _SMOOTH:
                    if own.kinds[other] > FaceKind.CURVED_WALL:
                        return group, []
                    group.add(other)
                    waiting.append(other)
                else:
                    rim.append((edge, other))
    return group, [(edge, other) for edge, other in rim if other not in group]


def _mouths(rim: Mouth) -> list[Mouth]:
    """Group the edges of a feature's rim into mouths, by the ends that they share."""
    mouths: list[tuple[set[bytes], Mouth]] = []
    for edge, beyond in rim:
        ends = {edge.points[0].tobytes(), edge.points[-1].tobytes()}
        members = [(edge, beyond)]
        for other in [each for each in mouths if each[0] & ends]:
            mouths.remove(other)
            ends = ends | other[0]
            members = members + other[1]
        mouths.append((ends, members))
    return [members for _, members in mouths]


def _bodies(
    group: set[int], mouths: list[Mouth], hollow: bool, faces: Faces, own: Faces
) -> list[Found]:
    """Write a feature from the side as bodies with flat ends. The list is empty if it cannot be."""
    spans = np.array([own.heights(face) for face in group])
    low, high = spans.min(), spans.max()
    ends = sorted((_Opening(mouth, faces, own) for mouth in mouths), key=lambda end: end.level)
    if len(ends) == 1:  # The feature is blind. Its mouth is at the end that it lies nearer to.
        upper = high - ends[0].lowest <= ends[0].highest - low
        bottom, top = (None, ends[0]) if upper else (ends[0], None)
    else:
        bottom, top = ends
    span = (bottom.level if bottom else low, top.level if top else high)
    walls = [face for face in group if own.kinds[face] != FaceKind.FLAT]
    if all(
        own.kinds[k] == FaceKind.ROUND and own.centers[k] == own.centers[walls[0]] for k in walls
    ):
        bodies = _round_bodies(walls, (low, high), span, own)
    else:
        # Between these heights no mouth cuts the feature, so its section is whole.
        clear = (bottom.highest if bottom else low, top.lowest if top else high)
        bodies = _prism_bodies(group, clear, span, hollow, own)
    if not bodies or any(body.remove != hollow for body in bodies):
        return []
    sign = -1 if hollow else 1
    misfits = [
        end.misfit(sign * way) for end, way in ((bottom, -1), (top, 1)) if end and end.uneven
    ]
    if not misfits:
        return [Found(body) for body in bodies]
    main = max(bodies, key=lambda body: body.shape.moments().volume)
    how = "its ends are taken as flat, at their mean height"
    return [Found(b, how, sum(misfits[1:], misfits[0])) if b is main else Found(b) for b in bodies]


def _round_bodies(
    walls: list[int], reach: tuple[float, float], span: tuple[float, float], own: Faces
) -> list[Body]:
    """Write a round feature from the side, such as a cross hole, from its turned profile.

    Its faces `reach` between two heights, and are cut back to the flat ends at `span`.
    """
    stretches: list[tuple[Ring, float, float]] = []
    for ring in (ring for face in walls for ring in own.rings(face)):
        low, high = (end.imag for end in ring.meridian[:2])
        for other in [each for each in stretches if each[0].continues(ring, own.tolerance)]:
            if other[1] <= high and low <= other[2]:  # the halves of a split face
                low, high = min(low, other[1]), max(high, other[2])
                stretches.remove(other)
        stretches.append((ring, low, high))
    curves = []
    for ring, low, high in stretches:
        low = span[0] if low - reach[0] < 100 * own.tolerance else max(low, span[0])
        high = span[1] if reach[1] - high < 100 * own.tolerance else min(high, span[1])
        if high > low:
            curve = ring.between(tidy(low), tidy(high), 10 * own.tolerance)
            curves.append(curve if ring.sense > 0 else curve.reversed())
    center = complex(own.centers[walls[0]])
    names = {"hole": "cross hole", "pin": "round spoke", "boss": "side boss"}
    bodies = (body for body, _ in profile_bodies(curves, own.tolerance, False))
    offset = (tidy(center.real), tidy(center.imag), 0)
    return [replace(b, name=names.get(b.name, b.name)).moved(offset) for b in bodies]


def _prism_bodies(
    group: set[int], clear: tuple[float, float], span: tuple[float, float], hollow: bool, own: Faces
) -> list[Body]:
    """Write a feature from the side that has one section all along, such as a keyway."""
    floors = [own.points[k, 0, 2] for k in group if own.kinds[k] == FaceKind.FLAT]
    stepped = any(min(abs(z - end) for end in span) > 10 * own.tolerance for z in floors)
    if stepped or clear[0] >= clear[1] or any(not r.steady for k in group for r in own.rings(k)):
        return []
    section = Slicer(own, group).cut(sum(clear) / 2)
    features = features_of(section, [], own.tolerance)
    features += [
        Feature(circle(r.center, r.radius(section.z), r.sense, r.fidelity, r.face))
        for r in section.circles
    ]
    if len(features) != 1:
        return []
    along = np.ptp(features[0].outline.imag) > 1.5 * np.ptp(features[0].outline.real)
    blind = "keyway" if along else "side pocket"
    if hollow:
        name = blind if floors else "cross slot"
    elif floors:
        name = "side lug"
    else:
        name = "spoke"
    center = features[0].center
    center = complex(tidy(center.real), tidy(center.imag))
    loop = [c._replace(start=c.start - center, end=c.end - center) for c in features[0].loop]
    bodies = extruded(Feature(loop), *span, name, own.tolerance, facing=False)
    return [body.moved((center.real, center.imag, 0)) for body in bodies]


class _Opening:
    """Where a feature meets the surface that it was made in, seen along the feature."""

    def __init__(self, mouth: Mouth, faces: Faces, own: Faces) -> None:
        """Integrate over the mouth to find its `level`: the mean height of the surface there."""
        runs = [
            own.frame.apply(edge.points)[:: 1 if dict(edge.uses)[beyond] else -1]
            for edge, beyond in mouth
        ]
        self.rim = np.concatenate(runs)
        self.lowest, self.highest = self.rim[:, 2].min(), self.rim[:, 2].max()
        self.uneven = self.highest - self.lowest > own.tolerance
        flat = [run[:, :2] @ (1, 1j) for run in runs]
        chords = [Curve(a, b) for run in flat for a, b in pairwise(run) if a != b]
        corners = np.array([chord.start for loop in linked(chords) for chord in loop])
        middle = corners.mean()
        shares = (_NODES + 1) / 2
        arms = corners - middle
        steps = np.roll(corners, -1) - corners
        # A fan of triangles from the middle, each with its Gauss points.
        self._places = (middle + np.outer(arms[:, None] + steps[:, None] * shares, shares)).ravel()
        fan = (arms.conj() * steps).imag[:, None] * _WEIGHTS
        areas = np.outer(fan, shares * _WEIGHTS).ravel() / 4
        self._areas = areas * np.sign(areas.sum())
        if not self._areas.sum() > own.tolerance**2:
            raise InputError("the mouth is seen edge on")
        self._heights = self._surface_heights([beyond for _, beyond in mouth], faces, own)
        self.level = float(self._heights @ self._areas / self._areas.sum())

    def _surface_heights(self, hosts: list[int], faces: Faces, own: Faces) -> Array:
        """Return how far along the feature its host surface lies, at each point of the mouth."""
        base = np.column_stack([self._places.real, self._places.imag, np.zeros_like(self._areas)])
        if faces.kinds[hosts[0]] != FaceKind.ROUND:
            normal = own.normals[hosts[0], 0]
            point = own.points[hosts[0], 0]
            if abs(normal[2]) < 0.01:
                raise InputError("the mouth is seen edge on")
            return (point - base) @ normal / normal[2]
        back = faces.frame @ own.frame.inverse()
        start = back.apply(base)
        way = back.rotation[:, 2]
        arms = start[:, :2] @ (1, 1j) - faces.centers[hosts[0]]
        across = complex(*way[:2])
        rings = [ring.meridian for face in set(hosts) for ring in faces.rings(face)]
        line = np.array([ring.at(share) for ring in rings for share in np.linspace(0, 1, 17)])
        line = line[np.argsort(line.imag)]
        if abs(across) < 0.5 or not len(line):
            raise InputError("the feature runs nearly along the face that it meets")
        # A line along the feature meets the turned surface twice, `half` a chord on each side of
        # its point `nearest` to the axis. The meeting on the side of the rim is the mouth.
        guess = self.rim[:, 2].mean()
        heights = np.full(len(base), guess)
        nearest = -(arms / across).real
        for _ in range(4):  # on a cone, the radius depends on where the line meets it
            radii = np.interp(start[:, 2] + heights * way[2], line.imag, line.real)
            half = np.sqrt(np.maximum(radii**2 / abs(across) ** 2 - (arms / across).imag ** 2, 0))
            heights = nearest + half * np.sign(guess - nearest.mean())
        return heights

    def misfit(self, sign: int) -> Misfit:
        """Return the material that a flat end at the mean level gets wrong.

        `sign` is that of material between the mean level and a surface above it.
        """
        rises = self._heights - self.level
        x, y = self._places.real, self._places.imag
        h = np.array([np.ones_like(rises), x, y, self.level + rises / 2])
        # What lies above the level and what lies below are two pieces, so that they do not cancel.
        parts = (sign * rises * self._areas * (side * rises > 0) for side in (1, -1))
        return Misfit(np.array([(h * volumes) @ h.T for volumes in parts]), self.rim)
