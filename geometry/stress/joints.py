"""Which bodies of an assembly spin as one piece, and which stand alone.

A CAD file does not say how its bodies are joined. A body in a bore never holds that bore together,
so a disc and its shaft are always separate pieces. Other bodies that touch are one piece only if
the user says so.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import numpy as np

from ...inertia.errors import InputError
from ...inertia.frames import Array, Axis, Placement
from ...inertia.material.materials import Density
from ..assembly import MM, Assembly, Shape
from ..measuring.measurement import MeasuredBody
from ..measuring.triangles import triangles_of
from ..occ.isolation import isolated

_WIDEST_GAP = np.radians(175)  # Points surround a line if no wider angle round it is empty.
_LIGHT = 0.02  # A body with under this share of the main body's pull is a key or a bolt.
_ALL_LIGHT = 0.1  # Such bodies are left out only if together they have under this share.
_NESTED = 0.05  # of the shorter body's length: with more overlap, one is in the other's bore
_TOUCHING = 1e-6  # metres


@dataclass(frozen=True, eq=False)
class Piece:
    """Bodies that are taken as one solid. `points` are on them, with the axis on Z."""

    bodies: tuple[MeasuredBody, ...]
    points: Array

    @classmethod
    def of(cls, pieces: Sequence["Piece"]) -> "Piece":
        """Join pieces into one. The piece with the most pull gives it its name."""
        ordered = sorted(pieces, key=lambda piece: -piece.pull)
        bodies = tuple(body for piece in ordered for body in piece.bodies)
        return cls(bodies, np.concatenate([piece.points for piece in ordered]))

    @property
    def name(self) -> str:
        first, *others = self.bodies
        return f"{first.name} with {len(others)} more" if others else first.name

    @property
    def density(self) -> Density:
        return self.bodies[0].density

    @cached_property
    def radii(self) -> Array:
        return np.hypot(self.points[:, 0], self.points[:, 1])

    @cached_property
    def pull(self) -> float:
        """A rough measure of its force from spinning, to compare with another piece's."""
        mass = sum(body.best.properties.mass for body in self.bodies)
        return float(mass * (self.radii.min() + self.radii.max()) / 2)

    @cached_property
    def is_central(self) -> bool:
        """Whether it goes all round the axis, so that it can spin on its own."""
        return _surrounds(self.points[:, :2])

    def overlap(self, other: "Piece") -> float:
        """Give the share of the shorter piece's length along the axis that both occupy."""
        one, two = self.points[:, 2], other.points[:, 2]
        shared = min(one.max(), two.max()) - max(one.min(), two.min())
        return float(shared / min(np.ptp(one), np.ptp(two)))

    def is_pin_in(self, other: "Piece") -> bool:
        """Tell whether it lies in a hole of the other piece that is parallel to the axis."""
        if self.is_central or self.overlap(other) < _NESTED:
            return False
        centre = (self.points[:, :2].min(axis=0) + self.points[:, :2].max(axis=0)) / 2
        reach = 1.2 * np.linalg.norm(self.points[:, :2] - centre, axis=1).max()
        around = other.points[:, :2] - centre
        return _surrounds(around[np.linalg.norm(around, axis=1) < reach], np.radians(100))

    def solid(self) -> Shape:
        """Give the bodies as one solid, where they stand in the file."""
        shapes = [placed_solid(body) for body in self.bodies]
        return shapes[0] if len(shapes) == 1 else isolated(_union, shapes, time_factor=5)


@dataclass
class Joints:
    """The pieces of an assembly, and what was assumed to make them. Bodies are given by name."""

    pieces: list[Piece] = field(default_factory=list)
    fits: list[tuple[str, str]] = field(default_factory=list)  # a body, and the one round it
    pinned: list[str] = field(default_factory=list)  # in holes, and yet taken as solid with them
    light: list[str] = field(default_factory=list)  # left out, since their pull is small
    loose: list[str] = field(default_factory=list)  # left out, though their pull matters


def joints_of(bodies: Sequence[MeasuredBody], axis: Axis, fuse: bool) -> Joints:
    """Sort bodies into the pieces that spin about an axis. With `fuse`, those that touch join."""
    upright = Placement.along(axis).inverse()
    corners = {
        part: np.unique(triangles_of(Assembly.of(part), 0.7).reshape(-1, 3), axis=0)
        for part in {body.part for body in bodies}
    }
    pieces = [Piece((b,), (upright @ b.placement).apply(corners[b.part])) for b in bodies]
    joints = Joints()
    main = max(piece.pull for piece in pieces)
    light = [piece for piece in pieces if not piece.is_central and piece.pull < _LIGHT * main]
    if sum(piece.pull for piece in light) < _ALL_LIGHT * main:
        joints.light = [piece.name for piece in light]
        pieces = [piece for piece in pieces if piece not in light]
    if fuse:
        pieces = _joined(pieces, joints)
    else:
        nested = (pair for pair in combinations(pieces, 2) if _is_fit(*pair))
        joints.fits = [_inner_first(*pair) for pair in nested if _boxes_meet(*pair)]
    joints.pieces = [piece for piece in pieces if piece.is_central]
    joints.loose = [body.name for piece in pieces if not piece.is_central for body in piece.bodies]
    if not joints.pieces:
        raise InputError(
            "none of its bodies goes round the axis, so nothing holds them; give the axis that "
            "they turn about, or give `fuse` to take bodies that touch as one piece"
        )
    return joints


def _joined(pieces: list[Piece], joints: Joints) -> list[Piece]:
    """Join the pieces that touch and are of one material, but never a body to the bore round it."""
    near = [pair for pair in combinations(pieces, 2) if _boxes_meet(*pair)]
    solids = [(one.solid(), two.solid()) for one, two in near]
    touches = isolated(_touch, solids, time_factor=5) if near else []
    touching = [pair for pair, touch in zip(near, touches, strict=True) if touch]
    # Halves of a wheel are joined first, so that they are known to make a bore. Then blades and
    # spokes are joined, from the outside in, and last of all the bodies that are face to face.
    touching.sort(key=lambda pair: (sum(p.is_central for p in pair), -min(p.pull for p in pair)))
    fits = [pair for pair in touching if _is_fit(*pair)]
    owner = {piece: piece for piece in pieces}
    for first, second in touching:
        one, two = owner[first], owner[second]
        if one is two or _material(one) != _material(two):
            continue
        parted = any({owner[inner], owner[outer]} == {one, two} for inner, outer in fits)
        if parted or _is_split_bore(one, two):
            joints.fits.append(_inner_first(one, two))
            continue
        joints.pinned += [a.name for a, b in ((first, second), (second, first)) if a.is_pin_in(b)]
        both = Piece.of([one, two])
        owner = {piece: both if own in (one, two) else own for piece, own in owner.items()}
    joints.fits += [_inner_first(*pair) for pair in fits if len(set(map(_material, pair))) > 1]
    joints.fits, joints.pinned = [*dict.fromkeys(joints.fits)], [*dict.fromkeys(joints.pinned)]
    return list(dict.fromkeys(owner.values()))


def _is_fit(one: Piece, two: Piece) -> bool:
    """Tell whether one piece lies in the bore of the other."""
    return one.is_central and two.is_central and one.overlap(two) > _NESTED


def _is_split_bore(one: Piece, two: Piece) -> bool:
    """Tell whether a piece is in a bore that several bodies make, and not between spokes' ends."""
    outer = max(one, two, key=lambda piece: piece.radii.max())
    innermost = outer.points[outer.radii < 1.05 * outer.radii.min(), :2]
    return _is_fit(one, two) and _surrounds(innermost, np.radians(50))


def _inner_first(one: Piece, two: Piece) -> tuple[str, str]:
    """Name the two pieces of a fit, with the inner one first."""
    inner, outer = sorted((one, two), key=lambda piece: piece.radii.max())
    return inner.bodies[0].name, outer.bodies[0].name


def _material(piece: Piece) -> tuple[object, ...]:
    own = piece.density
    return own.value, own.material, own.yield_strength, own.tensile_strength


def _surrounds(points: Array, widest_gap: float = _WIDEST_GAP) -> bool:
    """Tell whether points (n, 2) lie all round the origin."""
    distance = np.linalg.norm(points, axis=1)
    off_origin = points[distance > 1e-6 * distance.max(initial=0)]
    angles = np.sort(np.arctan2(off_origin[:, 1], off_origin[:, 0]))
    return len(angles) > 2 and np.diff(angles, append=angles[0] + 2 * np.pi).max() < widest_gap


def _boxes_meet(one: Piece, two: Piece) -> bool:
    """Tell whether two pieces come near, with a margin for the sag of their coarse triangles."""
    margin = 0.02 * min(one.radii.max(), two.radii.max())
    first, second = (np.column_stack([piece.points, piece.radii]) for piece in (one, two))
    gaps = np.maximum(first.min(0) - second.max(0), second.min(0) - first.max(0))
    if _is_fit(one, two):  # A flat face comes nearer to the axis than its corners do.
        return bool(gaps[3] < 10 * margin)
    return bool((gaps[:3] < margin).all())


def placed_solid(body: MeasuredBody) -> Shape:
    """Give a body's solid, moved to where it stands in the assembly."""
    from ..occ.kernel import placed

    return placed(body.part.shape, body.placement)


def _touch(pairs: list[tuple[Shape, Shape]]) -> list[bool]:
    """Tell for each pair of solids whether they touch."""
    from OCP.BRepExtrema import BRepExtrema_DistShapeShape

    return [BRepExtrema_DistShapeShape(*pair).Value() * MM < _TOUCHING for pair in pairs]


def _union(shapes: list[Shape]) -> Shape:
    """Fuse solids into one, or raise an InputError if they do not all join."""
    import cadquery
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
    from OCP.TopTools import TopTools_ListOfShape

    first, rest = TopTools_ListOfShape(), TopTools_ListOfShape()
    first.Append(shapes[0])
    for shape in shapes[1:]:
        rest.Append(shape)
    # CadQuery's own fuse uses the kernel's threads. A forked child has lost them, and would wait
    # for them for ever.
    fuse = BRepAlgoAPI_Fuse()
    fuse.SetArguments(first)
    fuse.SetTools(rest)
    fuse.SetFuzzyValue(_TOUCHING / MM)
    fuse.SetRunParallel(False)
    fuse.Build()
    pieces = cadquery.Shape.cast(fuse.Shape()).clean().Solids()
    if len(pieces) != 1:
        raise InputError(f"its bodies make {len(pieces)} pieces that do not join; choose one")
    return pieces[0].wrapped
