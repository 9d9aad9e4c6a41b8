"""Rectangular plates whose pin takes no shock (Yalpachik and Budenko, equations 6 to 11).

`offset` is from the pivot to the plate's centre, and `impact` from the tip to the blow. The blow
misses the pin when it lands at the reduced length: l = offset + length/2 − impact.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import InputError
from ..quantities import display
from ..rules import SMALLEST

TUNINGS = (2.25, 4.0)  # the ratios R/l that the paper recommends
WIDTH_RATIO = 0.45  # the middle of its range of width over length
_WALL = 2 * SMALLEST  # the least material that counts as a wall
_length = display.length.plain


def reduced_length(length: Any, width: Any, hole: Any, offset: Any, holes: int = 2) -> Any:
    """Return J about the pivot divided by the first moment of mass. It also takes arrays."""
    plate = length * width
    bore = np.pi * hole**2 / 4
    spare = (holes - 1) * bore  # the area of the second hole, which lies 2 × offset from the pivot
    inertia = plate * ((length**2 + width**2) / 12 + offset**2) - holes * bore * hole**2 / 8
    return (inertia - spare * 4 * offset**2) / ((plate - 2 * spare) * offset)


def balanced_offset(
    length: float, width: float, hole: float, impact: float, holes: int = 2
) -> float:
    """Return the offset that puts the centre of percussion `impact` from the tip."""
    if impact < 0:
        raise InputError(
            "must not be negative; it is measured in from the tip", key="impact_offset"
        )
    nearest, furthest = _offset_range(length, hole, holes)
    least, most = (
        offset + length / 2 - reduced_length(length, width, hole, offset, holes)
        for offset in (nearest, furthest)
    )
    if not least <= impact <= most:
        fault = "the hole breaks out of the plate" if impact > most else "the two holes meet"
        cure = (
            f"This plate can be balanced for a blow {_span(max(least, 0), most)} from the tip"
            if most > 0
            else "No blow on this plate can be balanced: make it longer, or narrower"
        )
        raise InputError(f"at {_length(impact)} {fault}. {cure}", key="impact_offset")
    plate = length * width
    bore = np.pi * hole**2 / 4
    square = (holes - 1) * 2 * bore
    linear = (plate - square) * (length / 2 - impact)
    constant = plate * (length**2 + width**2) / 12 - holes * bore * hole**2 / 8
    # The root of square·c² + linear·c = constant, in the form that loses no digits.
    return 2 * constant / (linear + math.sqrt(linear**2 + 4 * square * constant))


def plate_for_drum(
    diameter: float,
    impact: float,
    tuning: float,
    hole: float,
    width: Callable[[Any], Any],
    holes: int = 2,
) -> tuple[float, float]:
    """Return the length and offset of the balanced plate that fits a drum of this diameter.

    The plate has R/l = `tuning` and D/2 = R + l + `impact`. `width` gives its width for a length.
    """
    from scipy.optimize import brentq

    def excess(length: Any, impact: float) -> Any:
        """Return how much a plate's reduced length exceeds the distance from pin to blow."""
        reach = drum_reach(diameter, impact, tuning)
        found = reduced_length(length, width(length), hole, reach - length / 2, holes)
        return found - (reach - impact)

    def bracket(impact: float) -> tuple[float, float] | None:
        """Return two lengths between which the plate is balanced, or None if there are none."""
        reach = drum_reach(diameter, impact, tuning)
        lengths = np.linspace(
            reach + hole / 2 + _WALL, 2 * reach - 2 * _least_offset(hole, holes), 400
        )
        if lengths[0] >= lengths[-1]:
            return None
        lengths = lengths[width(lengths) >= hole + _WALL]
        changes = np.flatnonzero(np.diff(excess(lengths, impact) > 0))
        return (lengths[changes[-1]], lengths[changes[-1] + 1]) if changes.size else None

    if impact < 0:
        raise InputError(
            "must not be negative; it is measured in from the tip", key="impact_offset"
        )
    if ends := bracket(impact):
        length = float(brentq(excess, *ends, args=(impact,), xtol=1e-15))
        return length, drum_reach(diameter, impact, tuning) - length / 2
    works = [float(each) for each in np.linspace(0, diameter / 4, 2000) if bracket(each)]
    cure = (
        f"A blow {_span(works[0], works[-1])} from the tip would work: half the layer's depth"
        if works
        else "No depth of layer would work: take a smaller hole, another width or a lower tuning"
    )
    raise InputError(
        f"no plate with a {_length(hole)} hole is balanced for a blow {_length(impact)} from "
        f"the tip in this drum at R/l = {tuning:g}: the hole breaks out of the plate. {cure}"
    )


def drum_reach(diameter: float, impact: float, tuning: float) -> float:
    """Return the distance from the pin to the tip of a balanced hammer in this drum."""
    return (diameter / 2 - impact) / (1 + tuning) + impact


def _least_offset(hole: float, holes: int) -> float:
    return (holes - 1) * hole / 2 + _WALL


def _offset_range(length: float, hole: float, holes: int) -> tuple[float, float]:
    return _least_offset(hole, holes), (length - hole) / 2 - _WALL


def _span(least: float, most: float) -> str:
    """Write a range of lengths, rounded inwards so that both ends work as they are printed."""
    least, most = (100 * display.length.of(end) for end in (least, most))
    return f"from {math.ceil(least) / 100:g} to {math.floor(most) / 100:g} {display.length}"
