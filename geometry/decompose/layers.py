"""A solid cut into layers, in each of which no face begins or ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .curves import Fidelity
from .faces import FaceKind, Ring
from .features import Feature, features_of, turned_rings
from .sections import Slicer

_MOST_LEVELS = 24  # Sloping and free-form faces may add at most this many layers.
_CLOSE_LEVELS = 2e-5  # The corners of splines may be off by this share of the part's size.
# Three-point Gauss quadrature: each height as a share of the layer, and its weight.
_GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
_WORTH_HALVING = 3e-4  # A layer is halved if its middle section is off by this share of J.
_MOST_HALVINGS = 2


@dataclass(frozen=True, eq=False)
class Sample:
    """A feature as it is at one height, standing for `thickness` of its layer."""

    z: float
    thickness: float
    features: list[Feature]  # it may have fallen apart there, or be gone

    @property
    def polar(self) -> float:
        return sum(feature.polar for feature in self.features)


@dataclass(frozen=True, eq=False)
class Slice:
    """One feature in one layer. Only one that changes with height has `samples`."""

    feature: Feature  # halfway up
    low: float
    high: float
    samples: list[Sample]
    rings: list[Ring]  # those about Z that the layer has, whole or in part


@dataclass(frozen=True, eq=False)
class Layer:
    """The solid between two heights: its turned faces and the slices of its features."""

    low: float
    high: float
    rings: list[Ring]  # taken as whole
    slices: list[Slice]
    unmatched: list[Sample]  # features that are not there halfway up


def layers_of(slicer: Slicer, whole: float) -> Iterator[Layer]:
    """Yield the layers of the solid, from the bottom up.

    `whole` is the solid's J at unit density, which only tells what is worth the work.
    """
    for low, high in pairwise(_levels(slicer)):
        yield from _halved(slicer, low, high, whole, _MOST_HALVINGS)


def _levels(slicer: Slicer) -> list[float]:
    """List the heights at which a face begins or ends, from the bottom up.

    Of heights that nearly coincide, only the most reliable is kept.
    """
    faces = slicer.faces
    exact, regular, rough = _heights_by_reliability(slicer)
    close = _CLOSE_LEVELS * faces.skin.size
    levels = _with_levels(_with_levels([], exact, faces.tolerance), regular, close)
    ends = [min(rough), max(rough)] if rough else []
    # The rough heights are thinned until they add few enough layers. Their two ends always stay.
    spacing = close
    while len(every := _with_levels(levels, ends + rough, spacing)) > len(levels) + _MOST_LEVELS:
        spacing *= 2
    return sorted(_with_levels(every, ends, close))


def _heights_by_reliability(slicer: Slicer) -> tuple[list[float], list[float], list[float]]:
    """Collect the heights at which faces begin or end, in three lists, the most reliable first.

    The first has flat faces and level edges. The second has the corners of walls and turned faces.
    The third has those of sloping and free-form faces, and the ends of cylinders.
    """
    faces = slicer.faces
    exact = [faces.points[k, 0, 2] for k in slicer.chosen if faces.kinds[k] == FaceKind.FLAT]
    regular: list[float] = []
    rough = slicer.reach()
    uneven = (e for e in slicer.edges if any(faces.kinds[k] >= FaceKind.SLOPE for k in e.faces))
    rough_corners = {edge.points[end].tobytes() for edge in uneven for end in (0, -1)}
    for edge in slicer.edges:
        z = faces.frame.apply(edge.points)[:, 2]
        is_regular = [faces.kinds[k] < FaceKind.SLOPE for k in edge.faces]
        if np.ptp(z) < faces.tolerance:
            heights = exact if any(is_regular) else rough
            heights.append(z[0])
            continue
        for end in (0, -1):
            heights = rough if edge.points[end].tobytes() in rough_corners else regular
            heights.append(z[end])
        turning_points = [level for level in (z.min(), z.max()) if level not in (z[0], z[-1])]
        heights = regular if all(is_regular) else rough
        heights.extend(turning_points)
    for ring in slicer.rings:
        heights = rough if ring.steady else regular
        heights.extend(end.imag for end in ring.meridian[:2])
    for k in slicer.chosen:
        if faces.kinds[k] >= FaceKind.SLOPE:
            rough.extend(faces.heights(k))
    return exact, regular, rough


def _with_levels(levels: list[float], more: list[float], close: float) -> list[float]:
    """Return `levels` with each of `more` that is not `close` to one that is already there."""
    levels = list(levels)
    left = np.array(more)
    for level in levels:
        left = left[np.abs(left - level) > close]
    while len(left):
        levels.append(float(left[0]))
        left = left[np.abs(left - left[0]) > close]
    return levels


def _halved(slicer: Slicer, low: float, high: float, whole: float, times: int) -> list[Layer]:
    """Return one layer, or its halves if its middle section stands for it too poorly.

    `whole` is the solid's J at unit density, and `times` is how often the layer may still be
    halved.
    """
    layer = _layer(slicer, low, high)
    change = sum(
        abs(sum(sample.thickness * (sample.polar - each.feature.polar) for sample in each.samples))
        for each in layer.slices
        if each.feature.fidelity < Fidelity.FREE
    )
    if not times or change < _WORTH_HALVING * whole:
        return [layer]
    halves = pairwise((low, (low + high) / 2, high))
    return [each for half in halves for each in _halved(slicer, *half, whole, times - 1)]


def _layer(slicer: Slicer, low: float, high: float) -> Layer:
    """Cut a layer halfway up, and sample any feature that changes at two more heights."""
    tolerance = slicer.faces.tolerance
    middle = slicer.cut((low + high) / 2)
    chosen = turned_rings(middle, tolerance)
    turned = [*chosen, *(ring for ring in middle.circles if ring.center == 0)]
    nearby = [*turned, *dict.fromkeys(middle.rings.values())]
    slices = [Slice(f, low, high, [], nearby) for f in features_of(middle, chosen, tolerance)]
    uneven = [each for each in slices if each.feature.fidelity >= Fidelity.VARYING]
    unmatched = []
    for share, weight in _GAUSS if uneven else ():
        z = low + share * (high - low)
        thickness = weight * (high - low)
        for each in uneven:
            each.samples.append(Sample(z, thickness, [each.feature] if share == 0.5 else []))
        if share == 0.5:
            continue
        section = slicer.cut(z)
        # The circles that were taken as whole halfway up are taken as whole here too.
        whole = [ring.radius(z) for ring in section.circles if ring.center == 0]
        partial = [r for r in turned if all(abs(r.radius(z) - w) > 25 * tolerance for w in whole)]
        for feature in features_of(section, partial, tolerance):
            if feature.fidelity < Fidelity.VARYING:
                continue
            candidates = [each for each in uneven if each.feature.could_be(feature)]
            if len(candidates) > 1:  # To compare them is slow, so it is done only if needed.
                candidates.sort(key=lambda each: feature.unlikeness(each.feature))
            if candidates:
                candidates[0].samples[-1].features.append(feature)
            else:
                unmatched.append(Sample(z, thickness, [feature]))
    return Layer(low, high, [*chosen, *middle.circles], slices, unmatched)
