"""Join the slices of each feature from layer to layer, so that it becomes one body.

A slice is a feature, such as a keyway, within one layer. It has `samples` only if its section
changes with height. A run-out is the short, changing end of a feature that is otherwise straight.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .curves import Fidelity
from .faces import Ring
from .features import Feature
from .layers import Layer, Sample, Slice

_NEGLIGIBLE_RUN_OUT = 3e-4  # Run-outs join their features if the error is under this share of J.
_SAME_SECTION = 0.05  # Sections whose J differs by under this share are one body, even if twisted.
# An approximate body may be wrong by this share of the error that leaving it out would make. A
# free-form face has no dimensions of its own to go by, so its body must fit much better.
FAIR_FIT = {Fidelity.VARYING: 0.5, Fidelity.FREE: 0.12}


@dataclass(eq=False)
class Stack:
    """The slices of one feature, in the layers that it passes through."""

    slices: list[Slice]
    ends: list[Slice] = field(default_factory=list)  # run-outs that it is carried through

    @property
    def feature(self) -> Feature:
        """The section of its middle slice, which stands for all of it."""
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
                stack = Stack([each])
                stacks.append(stack)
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
    changing = [stack for stack in stacks if stack.slices[0].samples]
    straight = [stack for stack in stacks if not stack.slices[0].samples]
    for stack in straight:
        own = stack.feature
        negligible = _NEGLIGIBLE_RUN_OUT * whole / copies_of(stack, straight)
        while True:  # A run-out that joins makes the stack longer, and it may then reach another.
            low, high = stack.span
            beside = (e for e in changing if e.span[0] == high or e.span[1] == low)
            for end in (each for each in beside if each.feature.could_be(own)):
                error_if_joined = sum(s.thickness * abs(s.polar - own.polar) for s in end.samples)
                error_if_left_out = sum(s.thickness * abs(s.polar) for s in end.samples)
                if error_if_joined < min(
                    negligible, FAIR_FIT[Fidelity.VARYING] * error_if_left_out
                ):
                    stack.ends += end.slices
                    changing.remove(end)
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
    direction: complex  # from the axis to its middle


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
