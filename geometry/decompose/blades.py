"""Write blades, and whatever else no prism can stand for, as sections on cylinders about the axis.

The solid is first split into a core, which turned bodies and extrusions explain, and groups of
faces that they do not. Circles about the axis are then followed through those faces, one for each
cell of a grid in r and z. The arcs in which the solid differs from its core make up the blades.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage
from scipy.cluster.hierarchy import DisjointSet

from ...inertia.frames import Array, Placement
from ...inertia.primitives.body import Body
from ...inertia.primitives.shapes import Blade
from .circles import Grid, cell_edges, crossings, inside
from .faces import FaceKind, Faces
from .found import Found
from .layers import Layer
from .stacks import stacks_of
from .strips import Arcs, blade_of, copies_in

SECTIONS = "its sections on cylinders about the axis"
_RADII, _HEIGHTS = 200, 300  # cells of the grid
_NEGLIGIBLE = 1e-5  # A feature with under this share of J does not make its faces a blade.
_MESH_NOISE = 2e-3  # A hollow with under this share of its blade's J is an error of the mesh.
_WHOLE_RING = -1  # in place of a group, for circles that meet no face


def blade_groups(layers: Sequence[Layer], faces: Faces, aside: set[int], whole: float) -> Any:
    """Number the groups of faces that are to be blades. Every other face gets −1.

    Faces belong to one group if they share an edge or bound one feature. Flat faces, faces that are
    turned about the axis and the faces `aside` join no group. A group is a blade if it has a
    feature that changes with height and is not negligible beside `whole`, the solid's J at unit
    density.
    """
    groups = DisjointSet(set(np.flatnonzero(~is_turned(faces)).tolist()) - aside)
    features = [each.feature for layer in layers for each in layer.slices]
    for joined in (*(e.faces for e in faces.skin.edges), *(f.faces for f in features)):
        members = [face for face in joined if face in groups]
        for other in members[1:]:
            groups.merge(members[0], other)
    uneven = [[sample] for layer in layers for sample in layer.unmatched]
    uneven += [s.samples for s in stacks_of(layers, faces.tolerance, whole) if s.slices[0].samples]
    seeds = {
        face
        for run in uneven
        if sum(sample.thickness * abs(sample.polar) for sample in run) > _NEGLIGIBLE * whole
        for sample in run
        for feature in sample.features
        for face in feature.faces
    }
    numbers = np.full(len(faces.kinds), -1)
    for number, group in enumerate(sorted(groups.subsets(), key=min)):
        if not seeds.isdisjoint(group):
            numbers[list(group)] = number
    return numbers


def is_turned(faces: Faces) -> Any:
    """Tell for each face whether it is flat across the axis, or round about it."""
    return (faces.kinds == FaceKind.FLAT) | ((faces.kinds == FaceKind.ROUND) & (faces.centers == 0))


def core_of(layer: Layer, groups: Any) -> Layer:
    """Return the layer without the features and circles that the blades' faces make.

    `groups` gives the blade of each face, or −1.
    """
    slices = [each for each in layer.slices if all(groups[k] < 0 for k in each.feature.faces)]
    unmatched = [
        each for each in layer.unmatched if all(groups[k] < 0 for k in each.features[0].faces)
    ]
    rings = [ring for ring in layer.rings if groups[ring.face] < 0]
    core = replace(layer, rings=rings, slices=slices, unmatched=unmatched)
    # Going inwards, each circle must either enter the core or leave it. Any other is dropped:
    # a bore through a blade, which would now be cut from nothing, or the tip of a blade that was
    # taken for a whole circle.
    middle = (layer.low + layer.high) / 2
    central = [ring for ring in rings if ring.center == 0]
    kept = [ring for ring in rings if ring.center != 0]
    for ring in sorted(central, key=lambda ring: -ring.radius(middle)):
        just_inside = np.array([ring.radius(middle) * (1 - 1e-6)])
        if _filled(replace(core, rings=kept), just_inside, middle)[0] + ring.sense in (0, 1):
            kept.append(ring)
    return replace(core, rings=kept)


def _filled(layer: Layer, radii: Array, z: float) -> Any:
    """Count how often the layer's bodies hold the whole circle of each radius, at the height z."""
    count = np.zeros(len(radii), int)
    for ring in layer.rings:
        count += ring.sense * (radii < ring.radius(z) - abs(ring.center))
    for feature in (each.feature for each in layer.slices):
        if feature.round_the_axis:
            count += int(np.sign(feature.area)) * (radii < np.abs(feature.outline).mean())
    return count


def blade_bodies(core: Sequence[Layer], faces: Faces, groups: Any) -> Iterator[Found]:
    """Yield a blade for each group of faces, and for what else the solid has beside its core."""
    skin = faces.skin
    fine, owners = _in_frame(skin.triangles(np.flatnonzero(groups >= 0).tolist(), fine=True), faces)
    if not len(fine):
        return
    grid = _grid(fine, core, faces)
    filled = np.zeros(grid.shape, int)  # 1 for each cell whose whole circle lies in the core
    for level, z in enumerate(grid.heights.tolist()):
        for layer in (layer for layer in core if layer.low <= z < layer.high):
            filled[:, level] = _filled(layer, grid.radii, z)
    filled = filled.clip(0, 1)
    arcs, triangle = _arcs(fine, grid, filled)

    # A circle that meets no face is wholly inside the solid or wholly outside, and may still
    # differ from the core: so does the middle of a free-form hub.
    others, other_owners = _in_frame(skin.triangles(np.flatnonzero(groups < 0).tolist()), faces)
    whole_rings = inside(np.concatenate([fine, others]), grid) != filled
    whole_rings.flat[arcs.cell] = False
    if len(plain := others[~is_turned(faces)[other_owners]]):
        whole_rings.flat[crossings(plain, grid).cell] = False
    cells = np.flatnonzero(whole_rings)
    group = np.concatenate([groups[owners[triangle]], np.full(len(cells), _WHOLE_RING)])
    arcs = Arcs(
        np.concatenate([arcs.cell, cells]),
        np.concatenate([arcs.start, np.zeros(len(cells))]),
        np.concatenate([arcs.sweep, np.full(len(cells), math.tau)]),
    )
    is_real = _real_arcs(arcs, grid)
    removed = filled.flat[arcs.cell] == 1
    # Each group gives a blade of the arcs that it adds, and a hollow of those that it removes.
    polars = arcs.polars(grid) * is_real
    for number in np.unique(group[is_real]):
        members = is_real & (group == number)
        total = polars.sum() if number == _WHOLE_RING else polars[members].sum()
        for remove in (False, True):
            own = members & (removed == remove)
            if polars[own].sum() > _MESH_NOISE * total:
                yield from _bodies(arcs.chosen(own), grid, remove)


def _in_frame(triangles: dict[int, Array], faces: Faces) -> tuple[Array, Any]:
    """Return all the faces' triangles in the solid's own frame, and the face of each."""
    every = np.concatenate([np.empty((0, 3, 3)), *triangles.values()])
    counts = [len(each) for each in triangles.values()]
    return faces.frame.apply(every), np.repeat(np.array(list(triangles), int), counts)


def _grid(triangles: Array, core: Sequence[Layer], faces: Faces) -> Grid:
    """Lay a grid over the triangles, with a cell's edge at each cylinder and each flat face."""
    turned = np.flatnonzero(is_turned(faces)).tolist()
    cylinders = [ring.radius(0.0) for k in turned for ring in faces.rings(k) if ring.steady]
    flats = faces.points[faces.kinds == FaceKind.FLAT, 0, 2].tolist()
    widest = float(np.hypot(triangles[..., 0], triangles[..., 1]).max())
    heights = triangles[..., 2]
    # The core may lack a whole layer of which the blades fill only a part.
    low = min(heights.min(), *(each.low for each in core if each.high > heights.min()))
    high = max(heights.max(), *(each.high for each in core if each.low < heights.max()))
    return Grid(cell_edges(0.0, widest, cylinders, _RADII), cell_edges(low, high, flats, _HEIGHTS))


def _arcs(triangles: Array, grid: Grid, filled: Any) -> tuple[Arcs, Any]:
    """Find the arcs in which the solid differs from its core, and the triangle at each start."""
    met = crossings(triangles, grid)
    # Each crossing is followed by the next one on its circle, and the last by the first.
    following = np.arange(1, len(met.cell) + 1)
    is_last = np.diff(met.cell, append=-1) != 0
    following[is_last] = np.flatnonzero(np.diff(met.cell, prepend=-1))
    # An arc of material runs from an entry to the next exit, and a gap the other way round.
    differs = met.enters != (filled.flat[met.cell] == 1)
    kept = differs & (met.enters != met.enters[following])
    sweep = (met.angle[following] - met.angle) % math.tau
    return Arcs(met.cell[kept], met.angle[kept], sweep[kept]), met.triangle[kept]


def _real_arcs(arcs: Arcs, grid: Grid) -> Any:
    """Tell which arcs are real, and not the work of a mesh that strays across a turned face.

    A circle that runs along such a face may fall on the wrong side of the mesh. It then seems to
    differ from the core nearly all the way round, in a film that is only one cell thick.
    """
    covered = np.bincount(arcs.cell, arcs.sweep, math.prod(grid.shape)).reshape(grid.shape)
    mostly = covered > 0.8 * math.tau
    thick = ndimage.binary_opening(covered > 0.3 * math.tau, np.ones((2, 2)))  # 2 × 2 cells or more
    beside_thick = ndimage.binary_dilation(thick, np.ones((3, 3)))
    film = mostly & ~beside_thick
    return ~film.flat[arcs.cell]


def _bodies(arcs: Arcs, grid: Grid, remove: bool) -> Iterator[Found]:
    """Yield the blade that the arcs make, or each of its copies if they repeat round the axis."""
    copies = copies_in(arcs, grid)
    blade, misfit = blade_of(arcs, grid, copies)
    chief = max(blade.strips, key=lambda strip: strip.polar)
    name = "blade" if copies > 1 or chief.span < math.pi else "rough ring"
    if remove:
        name = "hollow"
    # Each is written about +Y and turned to its place, so that equal blades have equal figures.
    upright = Blade(tuple(s._replace(angle=s.angle - chief.angle) for s in blade.strips))
    misfit = misfit.placed(Placement(), -1.0 if remove else 1.0)
    for copy in range(copies):
        turn = Placement.turn(chief.angle + math.tau * copy / copies).rotation
        yield Found(Body(name, upright, remove=remove, rotation=turn), SECTIONS, misfit)
