"""The lines that a measured part may turn about, the most likely first.

Lines are scored in points, by `evidence`. A "round line" is the axis of some of the solids' round
faces, together with their share of the whole area.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....inertia.errors import InputError
from ....inertia.frames import Array, Axis, Placement, vector
from ....inertia.rigid.mass import MassProperties
from ...assembly import Mesh
from ...parts.part_properties import MESH_FINENESS, integral_of, learn, mesh_of
from ..measurement import MeasuredBody, Measurement
from .evidence import Candidate, candidates_along
from .sections import cross_sections

PLAUSIBLE = 1.0  # the points that a line needs to be considered
PLAIN = 2.0  # the points from which the part plainly turns about it
_DECISIVE = 5.0  # No other direction is tried after a disc has scored this much.
_RIVAL = 0.65  # of the best line's points, from which another is plausible too

# At most so many distinct parts, and so many bodies, are cut. The heaviest are taken.
_MOST_PARTS = 12
_MOST_BODIES = 200
_SAMPLE = 20_000  # triangles, among which flat faces are sought
_LEAST_FLAT = 0.002  # of the area; less is a facet of a curved face
_NEARLY_PARALLEL = np.cos(np.radians(10))
_SLANTING = np.cos(np.radians(25))  # At a wider angle, a cut through a bore is no circle.
_EXACT = 1e-5  # between round faces on one line, as an angle and as a share of the size


def find_axes(measurement: Measurement) -> list[Candidate]:
    """Return the one axis that stands out, or the two that are both plausible, or none."""
    whole = measurement.properties
    round_lines = _round_lines(measurement)
    if axis := _plainly_turned(whole, round_lines):
        return [Candidate(axis, _DECISIVE, ("round faces",))]
    bodies = _heaviest(measurement.bodies)
    found = _from_sections(bodies, whole, round_lines)
    if not bodies and round_lines and _marks_an_axis(whole, round_lines):
        found = [Candidate(round_lines[0][0], PLAIN, ("round faces",))]
    if not found and (axis := _axis_of_flat_mass(whole)):
        found = [Candidate(axis, PLAIN, ("even spread of the mass",), from_mass=True)]
    return [replace(each, axis=_tidy(each.axis, whole)) for each in found]


def quick_axis(measurement: Measurement) -> Axis | None:
    """Return the axis of a plainly turned solid, which is known without cutting it."""
    return _plainly_turned(measurement.properties, _round_lines(measurement))


def are_one_line(first: Axis, second: Axis, whole: MassProperties) -> bool:
    """Tell whether two axes differ by too little to matter for J."""
    return _gap(first, second, whole) < 1e-3 * whole.radius_of_gyration(first)


def _gap(first: Axis, second: Axis, whole: MassProperties) -> float:
    """Give the largest distance between two lines within the part."""
    reach = _size(whole)
    middle = np.subtract(whole.center_of_mass, first.point) @ first.direction
    ends = (np.add(first.point, np.multiply(first.direction, middle + x)) for x in (-reach, reach))
    return max(map(second.distance_to, ends))


def _size(whole: MassProperties) -> float:
    """Give a length that is typical of the part, from its moments of inertia."""
    return float(np.sqrt(np.trace(whole.inertia_tensor) / whole.mass))


def _round_lines(measurement: Measurement) -> list[tuple[Axis, float]]:
    """List the axes of the solids' round faces with their shares of the area, largest first."""
    center = measurement.properties.center_of_mass
    size = _size(measurement.properties)
    solids = [body for body in measurement.bodies if not body.part.is_mesh]
    total = sum(integral_of(body.part).skin.mass for body in solids)
    # Each face has a row: its direction (3), its axis's offset from the centre (3), and its area.
    rows = []
    for body in solids:
        if faces := integral_of(body.part).round_faces:
            ways = np.array([axis.direction for axis, _ in faces]) @ body.placement.rotation.T
            arms = body.placement.apply([axis.point for axis, _ in faces]) - center
            arms -= ways * np.sum(arms * ways, axis=1, keepdims=True)
            rows.append(np.column_stack([ways, arms, [area for _, area in faces]]))
    left = np.concatenate(rows) if rows else np.zeros((0, 7))
    found: list[tuple[Axis, float]] = []
    while len(left) and len(found) < 200:  # A main axis has one of the largest faces.
        way, arm, _ = np.split(left[left[:, 6].argmax()], (3, 6))
        parallel = np.linalg.norm(np.cross(left[:, :3], way), axis=1) < _EXACT
        same = parallel & (np.linalg.norm(left[:, 3:6] - arm, axis=1) < _EXACT * size)
        found.append((Axis(vector(center + arm), vector(way)), float(left[same, 6].sum() / total)))
        left = left[~same]
    return sorted(found, key=lambda pair: -pair[1])


def _plainly_turned(whole: MassProperties, lines: list[tuple[Axis, float]]) -> Axis | None:
    """Return the line of most round faces if the mass is even about it and it has no rival."""
    if not lines or lines[0][1] < 0.1:
        return None
    axis, share = lines[0]
    center = whole.center_of_mass
    gyration = whole.radius_of_gyration(axis)
    tensor = whole.placed(Placement.along(axis).inverse()).inertia_tensor
    across = np.linalg.eigvalsh(tensor[:2, :2])
    is_long = across[0] > 1.5 * tensor[2, 2]
    if np.ptp(across) > 0.02 * across[0] or axis.distance_to(center) > 0.01 * gyration:
        return None
    for other, area in lines[1:]:
        parallel = abs(np.dot(other.direction, axis.direction)) > _NEARLY_PARALLEL
        near = other.distance_to(center) < 0.3 * gyration
        if near and area > 0.01 * share and (parallel or is_long or area > share / 2):
            return None
    return _tidy(axis, whole)


def _marks_an_axis(whole: MassProperties, lines: list[tuple[Axis, float]]) -> bool:
    """Tell whether the first line has clearly the most round faces, and enough of them."""
    axis, share = lines[0]
    is_central = axis.distance_to(whole.center_of_mass) < 0.1 * _size(whole)
    runner_up = lines[1][1] if len(lines) > 1 else 0.0
    least_share = 0.05 if is_central else 0.25
    return share > least_share and share > 1.2 * runner_up


def _axis_of_flat_mass(whole: MassProperties) -> Axis | None:
    """Return the axis of a disc whose outline shows none. A long axis is never taken so."""
    (low, middle, high), directions = whole.principal()
    if middle - low < 0.05 * middle and high - middle > max(5 * (middle - low), 0.01 * middle):
        return Axis(vector(whole.center_of_mass), vector(directions[2]))
    return None


def _heaviest(bodies: Sequence[MeasuredBody]) -> list[MeasuredBody]:
    """Choose the bodies to cut. There are none if the heaviest do not make most of the mass."""
    ranked = sorted(bodies, key=lambda body: -body.best.properties.mass)
    parts = list(dict.fromkeys(body.part for body in ranked))[:_MOST_PARTS]
    chosen = [body for body in ranked if body.part in parts][:_MOST_BODIES]
    chosen_mass = sum(body.best.properties.mass for body in chosen)
    whole_mass = sum(body.best.properties.mass for body in ranked)
    if chosen_mass > 0.9 * whole_mass:
        return chosen
    return []


def _meshes(bodies: Sequence[MeasuredBody]) -> Iterator[Mesh]:
    """Give each body's triangles where it stands. A solid that cannot be meshed is left out."""
    list(learn(("mesh", body.part) for body in bodies if not body.part.is_mesh))  # side by side
    for body in bodies:
        with suppress(InputError):
            mesh = mesh_of(body.part, MESH_FINENESS["mesh"])
            faces = mesh.faces[:, ::-1] if body.placement.mirrors else mesh.faces
            yield Mesh(body.placement.apply(mesh.vertices), faces)


def _from_sections(
    bodies: Sequence[MeasuredBody], whole: MassProperties, round_lines: list[tuple[Axis, float]]
) -> list[Candidate]:
    """Cut the bodies across each likely direction, and return the best line and any rival."""
    if not (meshes := list(_meshes(bodies))):
        return []
    moments, principal = whole.principal()
    flats = _flat_normals(meshes)
    if not (flats or round_lines) and np.ptp(moments) < 1e-3 * moments[0]:
        return []  # Nothing suggests a direction, as on a ball.
    found: list[Candidate] = []
    for way in _directions(flats, principal, round_lines):
        frame = Placement.along(Axis(direction=vector(way))).rotation.T
        found += candidates_along(*cross_sections(meshes, frame), frame, whole)
        is_disc = abs(way @ principal[2]) > _NEARLY_PARALLEL and moments[2] > 1.2 * moments[1]
        if is_disc and any(each.points >= _DECISIVE for each in found):
            break
    # Of two lines that score the same, the first was found from the more exact direction.
    found.sort(key=lambda each: -round(each.points, 2))
    if not found or found[0].points < PLAUSIBLE:
        return []
    best = found[0]
    rivals = [
        each
        for each in found[1:]
        if each.points >= _RIVAL * best.points and not _same_feature(each.axis, best.axis, whole)
    ]
    return [_on_round_faces(each, round_lines, whole) for each in (best, *rivals[:1])]


def _same_feature(first: Axis, second: Axis, whole: MassProperties) -> bool:
    """Tell whether two lines are one feature, seen along two slightly different directions."""
    cosine = abs(np.dot(first.direction, second.direction))
    is_slanting = bool(_SLANTING < cosine < 1 - 1e-12)
    return is_slanting and _gap(first, second, whole) < 0.5 * _size(whole)


def _directions(
    flats: list[Array], principal: Array, round_lines: list[tuple[Axis, float]]
) -> list[Array]:
    """List the directions to try: those of round faces, of flat faces, and the principal ones."""
    exact = [*(np.array(axis.direction) for axis, _ in round_lines[:20]), *flats]
    ways = [np.array(axis.direction) for axis, _ in round_lines[:3]]
    for way in principal[::-1]:
        # A keyway tilts the principal axes a little, so an exact direction beside one comes first.
        ways += [each for each in exact if abs(each @ way) > _NEARLY_PARALLEL][:1]
        ways.append(way)
    distinct: list[Array] = []
    for way in [*ways, *flats[:2]]:
        if all(np.linalg.norm(np.cross(way, known)) > 1e-3 for known in distinct):
            distinct.append(way)
    return distinct


def _flat_normals(meshes: Sequence[Mesh]) -> list[Array]:
    """List the normals that have most area, largest first."""
    stride = 1 + sum(len(mesh.faces) for mesh in meshes) // _SAMPLE
    corners = np.concatenate([mesh.vertices[mesh.faces[::stride]] for mesh in meshes])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals = normals[normals.any(axis=1)]
    # Opposite faces count together, so all normals are turned towards one oblique direction.
    normals *= np.sign(normals @ (1.0, 0.3719, 0.1327))[:, None]
    areas = np.linalg.norm(normals, axis=1)
    # Each unit normal is rounded and packed into one integer, by which equal ones are grouped.
    rounded = np.round(normals / areas[:, None] * 997).astype(np.int64) @ (1, 4096, 4096**2)
    groups = np.unique(rounded, return_inverse=True)[1]
    shares = np.bincount(groups, areas) / areas.sum()
    largest = np.argsort(-shares)[: np.count_nonzero(shares > _LEAST_FLAT)]
    sums = np.column_stack([np.bincount(groups, normals[:, k]) for k in range(3)])[largest]
    return list(sums / np.linalg.norm(sums, axis=1, keepdims=True))


def _on_round_faces(
    found: Candidate, round_lines: list[tuple[Axis, float]], whole: MassProperties
) -> Candidate:
    """Move a line that was found from triangles onto the exact axis of the faces beside it."""
    near = [axis for axis, _ in round_lines if _gap(found.axis, axis, whole) < 5e-4 * _size(whole)]
    return replace(found, axis=near[0]) if near else found


def _tidy(axis: Axis, whole: MassProperties) -> Axis:
    """Return the line without noise, from its point nearest the origin, in the positive sense."""
    direction = np.where(np.abs(axis.direction) < 1e-7, 0.0, axis.direction)
    direction = direction * np.sign(direction[np.abs(direction).argmax()]) + 0.0
    point = axis.point - direction * (axis.point @ direction)
    return Axis(
        vector(np.where(np.abs(point) < 1e-7 * _size(whole), 0.0, point)), vector(direction)
    )
