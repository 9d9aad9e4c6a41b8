"""The decomposition of one solid, in a frame of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...inertia.frames import Array, Axis, Placement, Z, vector
from ...inertia.primitives.body import Body, mass_and_inertia
from ...inertia.primitives.views import surface_points
from ...inertia.rigid.mass import MassProperties
from ..assembly import Shape
from .curves import Curve, Fidelity
from .faces import PARALLEL, FaceKind, Faces, classify, shared_centers
from .found import SPLINE, Findings, Found
from .layers import Layer, layers_of
from .profile import profile_bodies
from .sections import Slicer
from .shaping import tidy
from .sideways import side_features
from .skin import Skin
from .stand_ins import feature_bodies

_MOST_DIRECTIONS = 8  # This many directions of the largest faces are tried for the axis.
_NOTABLE = 0.15  # A likely axis is taken if its round faces have this share of the best score.
_WORTH_SECTIONS = 0.003  # If prisms miss more than this share of J, blades are tried.
# These are shares of the part's size.
_CENTRAL = 0.03  # Round faces this near to the centre of mass mark the axis.
_NEARLY_BALANCED = 2e-3  # With no such faces, a likely axis this near to it is taken.
_NEARLY_TURNED = 2e-4  # A face of a bladed part counts as turned if it is this close to a circle.
_FARTHEST_OUT = 0.25  # A body may reach this far beyond the part.


@dataclass(frozen=True, eq=False)
class SolidFindings:
    """The bodies of one solid, and the frame in which they are given."""

    frame: Placement  # takes Z onto the solid's own axis
    how: str  # how that axis was found, in words
    size: float
    findings: Findings  # in that frame, at unit density


def decompose_solid(
    solid: Shape, whole: MassProperties, likely: Sequence[Axis], is_outward: bool
) -> SolidFindings:
    """Find the solid's own axis, and write the solid as bodies about it.

    `whole` has the solid's properties at unit density. It places an axis that no face marks, tells
    what is too small to matter, and chooses between two lists. No body takes a dimension from it.
    The `likely` axes are preferred, the first most.
    """
    skin = Skin(solid, is_outward)
    frame, how = _own_frame(skin, whole, likely)
    inertia = whole.placed(frame.inverse()).about(Z)
    cut = _Split.of(Faces(skin, frame.inverse()), inertia)
    findings = _bodies(cut, inertia)
    if (missed := _missed(findings, inertia)) > _WORTH_SECTIONS * inertia:
        bladed = _with_blades(cut, inertia)
        if bladed and _missed(bladed, inertia) < missed / 2:
            findings = bladed
    return SolidFindings(frame, how, skin.size, findings)


@dataclass(frozen=True, eq=False)
class _Split:
    """A solid as the features that are made from the side, and the layers of all the rest."""

    faces: Faces
    aside: set[int]  # the faces of those features
    sideways: list[Found]
    layers: list[Layer]

    @classmethod
    def of(cls, faces: Faces, inertia: float) -> "_Split":
        sides = list(side_features(faces))
        aside = {face for group, _ in sides for face in group}
        slicer = Slicer(faces, set(range(len(faces.kinds))) - aside)
        sideways = [each for _, found in sides for each in found]
        return cls(faces, aside, sideways, list(layers_of(slicer, inertia)))


def _bodies(cut: _Split, inertia: float) -> Findings:
    """Write the layers as turned bodies and extrusions, and add the features from the side."""
    faces = cut.faces
    profiles: dict[complex, list[Curve]] = {0j: []}
    for layer in cut.layers:
        for ring in layer.rings:
            curve = ring.between(layer.low, layer.high, 100 * faces.tolerance)
            profile = profiles.setdefault(ring.center, [])
            profile.append(curve if ring.sense > 0 else curve.reversed())
    turned = []
    for center, curves in profiles.items():
        for body, fidelity in (
            profile_bodies(curves, faces.tolerance, center == 0) if curves else ()
        ):
            placed = body.moved((tidy(center.real), tidy(center.imag), 0))
            turned.append(Found(placed, SPLINE if fidelity > Fidelity.EXACT else ""))
    is_wheel = any(curve.end.imag > curve.start.imag for curve in profiles[0j])
    if not is_wheel:
        turned = [_as_in_plate(each) for each in turned]
    findings = feature_bodies(cut.layers, faces, inertia, facing=is_wheel)
    found = [*turned, *findings.found, *cut.sideways]
    findings.found = _near_the_solid(found, faces)
    return findings


def _near_the_solid(found: list[Found], faces: Faces) -> list[Found]:
    """Leave out any body that reaches far beyond the solid. Its J is reported as unexplained.

    Such a body comes from a narrow face that was taken for a whole, wide circle.
    """
    corners = np.concatenate([faces.frame.apply(faces.skin.corners), *faces.points])
    margin = _FARTHEST_OUT * faces.skin.size
    widest = np.hypot(*corners[:, :2].T).max() + margin
    low, high = corners[:, 2].min() - margin, corners[:, 2].max() + margin

    def is_near(body: Body) -> bool:
        x, y, z = surface_points(body).T
        return bool(np.hypot(x, y).max() < widest and low < z.min() and z.max() < high)

    return [each for each in found if is_near(each.body)]


def _with_blades(cut: _Split, inertia: float) -> Findings | None:
    """Write the solid as a core and blades. The result is None if no faces could be blades."""
    from .blades import blade_bodies, blade_groups, core_of, is_turned

    # A list with blades is not exact anyway, so a face that is nearly turned may count as turned.
    loose = Faces(cut.faces.skin, cut.faces.frame, _NEARLY_TURNED)
    if (is_turned(loose) != is_turned(cut.faces)).any():
        cut = _Split.of(loose, inertia)
    groups = blade_groups(cut.layers, cut.faces, cut.aside, inertia)
    if groups.max() < 0:
        return None
    core = [core_of(layer, groups) for layer in cut.layers]
    findings = _bodies(replace(cut, layers=core), inertia)
    blades = list(blade_bodies(core, cut.faces, groups))
    reach = max((_reach(each.body) for each in blades), default=0.0)
    findings.found = [*(_as_hub(each, reach) for each in findings.found), *blades]
    return findings


def _reach(body: Body) -> float:
    return float(np.hypot(*surface_points(body)[:, :2].T).max())


def _as_hub(found: Found, reach: float) -> Found:
    """Rename a rim or a disc that is small beside the blades, which `reach` to that radius."""
    if found.body.name not in ("rim", "disc") or _reach(found.body) > reach / 2:
        return found
    return replace(found, body=replace(found.body, name="hub"))


def _missed(findings: Findings, inertia: float) -> float:
    """Return the J that the bodies leave unexplained, with no error cancelling another."""
    misfits = [each.misfit for each in findings.found if each.misfit]
    misfits += [misfit for _, misfit in findings.left_out]
    listed = mass_and_inertia((each.body for each in findings.found), 1.0)[1]
    gap = inertia - listed - sum(misfit.inertia for misfit in misfits)
    return float(abs(gap) + sum(abs(misfit.inertia) for misfit in misfits))


def _as_in_plate(found: Found) -> Found:
    """Rename a bore as a hole, for a part that has no turned outside."""
    if found.body.name != "bore":
        return found
    return replace(found, body=replace(found.body, name="hole"))


def _own_frame(skin: Skin, whole: MassProperties, likely: Sequence[Axis]) -> tuple[Placement, str]:
    """Choose the solid's own axis and frame, and say how the axis was found."""
    direction = max(_directions(skin, likely), key=lambda each: _merit(skin, each, likely[0]))
    named = [axis.direction for axis in likely if abs(direction @ axis.direction) > 1 - 1e-13]
    direction = (
        np.array(named[0]) if named else direction * np.sign(direction[np.abs(direction).argmax()])
    )
    frame = Placement.along(Axis(direction=vector(direction)))
    kinds, centers = classify(skin, frame.inverse())
    center, how = _center(skin, frame, kinds, centers, whole, likely)
    frame = frame @ Placement.shift((center.real, center.imag, 0))
    if named and any(axis.distance_to(frame.offset) < 1e-9 * skin.size for axis in likely):
        return Placement(frame.rotation, np.round(frame.offset, 12) + 0.0), how
    # Away from the file's axes, heights count from the lowest face, and the largest wall is on +Y.
    frame = frame @ Placement.shift((0, 0, frame.inverse().apply(skin.corners)[:, 2].min()))
    if (kinds == FaceKind.WALL).any():
        wall = np.argmax(np.round(skin.areas / skin.areas.max(), 6) * (kinds == FaceKind.WALL))
        normal = frame.rotation.T @ skin.normals[wall, 0]
        normal *= np.sign(normal @ frame.inverse().apply(skin.points[wall, 0])) or 1
        frame = frame @ Placement.turn(np.arctan2(-normal[0], normal[1]))
    return frame, how


def _directions(skin: Skin, likely: Sequence[Axis]) -> list[Array]:
    """List the directions that the axis could have.

    Chief among them are the normals of planes, and the axes of cylinders and cones.
    """
    # The normals of a cylinder or a cone do not vary along its axis.
    centered = skin.normals - skin.normals.mean(axis=1, keepdims=True)
    _, spreads, directions = np.linalg.svd(centered, full_matrices=False)
    plane = spreads[:, 0] < PARALLEL
    directions = np.where(plane[:, None], skin.normals[:, 0], directions[:, 2])
    # A plane gives its direction to more figures than a narrow arc does.
    order = np.lexsort((-skin.areas, ~plane))
    order = order[(plane | (spreads[:, 2] < PARALLEL))[order] & directions[order].any(axis=1)]
    found = []
    while len(order):  # Sum the areas for each direction. A curved face counts four times.
        same = np.linalg.norm(np.cross(directions[order], directions[order[0]]), axis=1) < PARALLEL
        weights = skin.areas[order[same]] * np.where(plane[order[same]], 1, 4)
        found.append((weights.sum(), directions[order[0]]))
        order = order[~same]
    largest = sorted(found, key=lambda pair: -pair[0])[:_MOST_DIRECTIONS]
    principal = np.linalg.eigh(np.cov(skin.corners.T))[1].T  # for a ring with no plane or cylinder
    return [*(direction for _, direction in largest), np.array(likely[0].direction), *principal]


def _merit(skin: Skin, direction: Array, likeliest: Axis) -> float:
    """Score a direction for the axis.

    The score is mainly the share of the surface that sections across it can describe exactly.
    Turned faces add to it. Ties go to the likeliest axis, and then to the direction in which the
    part is thinnest.
    """
    kinds, _ = classify(skin, Placement.along(Axis(direction=vector(direction))).inverse())
    shares = skin.areas / skin.areas.sum()
    regular = shares[kinds <= FaceKind.CURVED_WALL].sum()
    turned = shares[kinds == FaceKind.ROUND].sum()
    thin = 1 - np.ptp(skin.corners @ direction) / skin.size
    named = abs(direction @ likeliest.direction) > 1 - 1e-9
    # A bevelled knife is straight along its edge, but it turns about its holes.
    bonus = 0.2 * turned + min(5 * turned, 0.15) + 0.01 * named + 1e-3 * thin
    return float(np.round(regular + bonus + 0.3 * (kinds.max() <= FaceKind.CURVED_WALL), 5))


def _center(
    skin: Skin,
    frame: Placement,
    kinds: Array,
    centers: Array,
    whole: MassProperties,
    likely: Sequence[Axis],
) -> tuple[complex, str]:
    """Choose the point that the axis passes through, and say how it was found."""
    back = frame.inverse()
    round_ = kinds == FaceKind.ROUND
    local = whole.placed(back)
    mass_center = complex(*local.center_of_mass[:2])
    along = (a for a in likely if abs(frame.rotation[:, 2] @ a.direction) > 1 - 1e-9)
    known = [complex(*back.apply(axis.point)[:2]) for axis in along]
    centers = shared_centers(skin, kinds, centers, *known)
    radii = np.abs(back.apply(skin.points)[..., :2] @ (1, 1j) - centers[:, None]).mean(axis=1)
    # Each centre is scored by its round faces. A wide, shallow arc, such as the back of a tooth,
    # says little about where the axis is. So a face counts only as far as its normals fan out.
    deviations = skin.normals - skin.normals.mean(axis=1, keepdims=True)
    fans = np.linalg.norm(deviations, axis=2).max(axis=1)
    weights: dict[complex, float] = {}
    for face in np.flatnonzero(round_):
        weight = skin.areas[face] * np.sqrt(radii[face]) * min(fans[face], 0.3)
        weights[complex(centers[face])] = weights.get(complex(centers[face]), 0.0) + weight
    ranked = sorted(weights, key=lambda center: -round(weights[center] / max(weights.values()), 5))
    # Centres with equal scores are copies in a pattern, such as bolt holes, and not the axis.
    lone = [c for c in ranked if sum(abs(w / weights[c] - 1) < 0.01 for w in weights.values()) == 1]
    (xx, xy), (_, yy) = local.inertia_tensor[:2, :2]
    # A part with three or more equal teeth has the same J about every diameter. Its centre of mass
    # is then a better guide than a face that is off-centre.
    even = np.hypot(xx - yy, 2 * xy) < 0.02 * (xx + yy)
    by_faces = [c for c in known if ranked and weights.get(c, 0) > _NOTABLE * weights[ranked[0]]]
    by_faces += [c for c in lone if abs(c - mass_center) < _CENTRAL * skin.size]
    if not even:
        by_faces += ranked
    if by_faces:
        return by_faces[0], "found from the round faces"
    close = [c for c in known if abs(c - mass_center) < _NEARLY_BALANCED * skin.size]
    return (close or [mass_center])[0], "found from the centre of mass"
