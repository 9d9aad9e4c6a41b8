"""The slices of each feature, stacked from layer to layer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .curves import Fidelity
from .faces import Ring
from .features import Feature
from .layers import Layer, Sample, Slice

_NEGLIGIBLE_RUN_OUT = (
    3e-4  # of J: run-outs that differ by less are taken into the features that they end
)
_SAME_SECTION = 0.05  # sections whose J differs by less are one body, however they twist
# A stand-in must do this well against leaving the feature out. That of a free-form face has no
# dimensions of its own to go by, so it must do much better.
FAIR_FIT = {Fidelity.VARYING: 0.5, Fidelity.FREE: 0.12}


@dataclass(eq=False)
class Stack:
    """The slices of one feature, in the layers that it passes through."""

    slices: list[Slice]
    ends: list[Slice] = field(default_factory=list)  # run-outs that it is carried through

    @property
    def feature(self) -> Feature:
        return self.slices[len(self.slices) // 2].feature

    @property
    def span(self) -> tuple[float, float]:
        every = [*self.slices, *self.ends]
        return min(each.low for each in every), max(each.high for each in every)

    @property
    def samples(self) -> list[Sample]:
        return [sample for each in (*self.slices, *self.ends) for sample in each.samples]


def stacks_of(layers: Sequence[Layer], tolerance: float, whole: float) -> list[Stack]:
    """Join the slices of each feature into a stack, from layer to layer.

    `whole` is the solid's J at unit density.
    """
    stacks: list[Stack] = []
    below: list[Stack] = []
    for layer in layers:
        reached = []
        for each in layer.slices:
            stack = next((s for s in below if _carries_on(s, each, tolerance)), None)
            if stack:
                below.remove(stack)
                stack.slices.append(each)
            else:
                stacks.append(stack := Stack([each]))
            reached.append(stack)
        below = reached
    _take_in_ends(stacks, whole)
    return stacks


def _carries_on(stack: Stack, above: Slice, tolerance: float) -> bool:
    """Tell whether a slice in the layer above continues this stack."""
    last = stack.slices[-1]
    feature = above.feature
    if not (last.samples or above.samples):
        return last.feature.same_as(feature, tolerance)
    if not (last.samples and above.samples and last.feature.could_be(feature)):
        return False
    if (sector := sector_of(above, tolerance)) and (first := sector_of(stack.slices[0], tolerance)):
        pairs = zip(first[:2], sector[:2], strict=True)
        if all(a.continues(b, tolerance) for a, b in pairs):
            return abs(sector.angle / first.angle - 1) < _SAME_SECTION
    return abs(feature.polar - stack.feature.polar) < _SAME_SECTION * abs(feature.polar)


def _take_in_ends(stacks: list[Stack], whole: float) -> None:
    """Merge each small run-out into the straight feature that it ends.

    A keyway runs on through the chamfer of its bore, and a tooth through its own.
    """
    loose = [stack for stack in stacks if stack.slices[0].samples]
    steady = [stack for stack in stacks if not stack.slices[0].samples]
    for stack in steady:
        own = stack.feature
        negligible = _NEGLIGIBLE_RUN_OUT * whole / copies_of(stack, steady)
        while True:
            low, high = stack.span
            beside = (e for e in loose if e.span[0] == high or e.span[1] == low)
            for end in (each for each in beside if each.feature.could_be(own)):
                change = sum(s.thickness * abs(s.polar - own.polar) for s in end.samples)
                alone = sum(s.thickness * abs(s.polar) for s in end.samples)
                if change < min(negligible, FAIR_FIT[Fidelity.VARYING] * alone):
                    stack.ends += end.slices
                    loose.remove(end)
                    stacks.remove(end)
                    break
            else:
                break


def copies_of(stack: Stack, stacks: list[Stack]) -> int:
    """Count the stacks of this size that begin at the same height, this one included."""
    low = stack.slices[0].low
    area = stack.feature.area
    return sum(s.slices[0].low == low and abs(s.feature.area / area - 1) < 0.02 for s in stacks)


class _Sector(NamedTuple):
    inner: Ring
    outer: Ring
    angle: float
    way: complex  # of its middle


def sector_of(each: Slice, tolerance: float) -> _Sector | None:
    """Describe a slice as a sector between two turned faces, or return None if it is not one.

    An example is what a window takes from the fillet of a rim.
    """
    feature = each.feature
    z = (each.low + each.high) / 2
    arcs = [c for c in feature.loop if c.angle and abs(c.center) < 100 * tolerance]
    if len(arcs) != 2 or not each.rings:
        return None
    inner, outer = (
        min(each.rings, key=lambda ring: abs(ring.radius(z) - radius))
        for radius in sorted(arc.radius for arc in arcs)
    )
    band = (outer.radius(z) ** 2 - inner.radius(z) ** 2) / 2
    if band * math.tau <= abs(feature.area):
        return None
    longer = max(arcs, key=lambda arc: arc.length)
    return _Sector(inner, outer, abs(feature.area) / band, longer.at(0.5) / longer.radius)
