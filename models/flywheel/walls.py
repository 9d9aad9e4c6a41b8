"""The metal that a flywheel's features leave between them. Dimensions may be arrays."""

from typing import Any

import numpy as np

from .dimensions import Flywheel


def walls(wheel: Flywheel) -> dict[str, Any]:
    """Give the thickness of each wall, by its name in a sentence."""
    root = _root_diameter(wheel)
    opening = _opening_diameter(wheel)
    found = {"the rim's width" if wheel.rim else "the disc's width": wheel.width}
    if wheel.hub:
        found["the hub's length"] = wheel.bore_length
    if wheel.hub or np.any(wheel.bore > 0):
        name = "the wall over the keyway" if wheel.keyway else "the wall round the bore"
        found[name] = ((wheel.hub.diameter if wheel.hub else root) - opening) / 2
    if wheel.rim and wheel.web and wheel.hub:
        found["the space from hub to rim"] = (wheel.rim.inner_diameter - wheel.hub.diameter) / 2
        found["the rim"] = (root - wheel.rim.inner_diameter) / 2
        found["the spokes' thickness" if wheel.spokes else "the web"] = wheel.web.thickness
    if wheel.spokes:
        found["the spokes' width"] = wheel.spokes.width
    return found


def ligaments(wheel: Flywheel) -> dict[str, Any]:
    """Give the width of the metal round the holes, by its name in a sentence."""
    if not (holes := wheel.holes):
        return {}
    inner = np.maximum(wheel.hub.diameter if wheel.hub else 0.0, _opening_diameter(wheel))
    outer = wheel.rim.inner_diameter if wheel.rim else _root_diameter(wheel)
    found = {
        "the metal inside the holes": (holes.pitch_diameter - holes.diameter - inner) / 2,
        "the metal outside the holes": (outer - holes.pitch_diameter - holes.diameter) / 2,
    }
    if holes.count > 1:
        between = holes.pitch_diameter * np.sin(np.pi / holes.count) - holes.diameter
        found["the metal between the holes"] = between
    return found


def usual_least_wall(wheel: Flywheel) -> Any:
    """Give the thinnest wall that is easy to make.

    It is 1 % of the diameter and at least 3 mm. A wheel under 60 mm needs only 5 % of its diameter.
    """
    return np.maximum(0.01 * wheel.outer_diameter, np.minimum(0.003, 0.05 * wheel.outer_diameter))


def overhang(wheel: Flywheel) -> Any:
    """Give the rim's width over the hub's length. At 2, the rim's middle is at the hub's end."""
    return wheel.width / wheel.bore_length if wheel.hub and wheel.hub.length is not None else 1.0


def _root_diameter(wheel: Flywheel) -> Any:
    """Give the diameter at the bottom of the grooves, or the outer one if there are none."""
    return wheel.outer_diameter - (2 * wheel.grooves.depth if wheel.grooves else 0.0)


def _opening_diameter(wheel: Flywheel) -> Any:
    """Give the diameter that holds the bore, the keyway and the counterbore."""
    opening = wheel.counterbore.diameter if wheel.counterbore else wheel.bore
    if keyway := wheel.keyway:
        return np.maximum(opening, np.hypot(keyway.width, wheel.bore + 2 * keyway.depth))
    return opening
