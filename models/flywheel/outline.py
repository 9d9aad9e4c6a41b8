"""The outline that a flywheel is turned to."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .dimensions import Flywheel


def profile(wheel: "Flywheel") -> Iterator[tuple[float, float]]:
    """Yield (r, z) corners: out along the near face, up the rim, back along the far face."""
    bore = wheel.bore / 2
    outer = wheel.outer_diameter / 2
    far = wheel.bore_length
    hub = wheel.hub.diameter / 2 if wheel.hub else 0.0
    rim = wheel.rim.inner_diameter / 2 if wheel.rim else hub
    start, thickness = wheel.web_span
    yield bore, 0
    if start > 0:
        yield from ((hub, 0), (hub, start), (rim, start), (rim, 0))
    yield outer, 0
    if grooves := wheel.grooves:
        for index in range(grooves.count):
            yield from grooves.profile(index, outer)
    yield outer, wheel.width
    if wheel.hub:
        end = start + thickness
        yield from ((rim, wheel.width), (rim, end), (hub, end), (hub, far))
    if wheel.counterbore:
        radius = wheel.counterbore.diameter / 2
        floor = far - wheel.counterbore.depth
        yield from ((radius, far), (radius, floor), (bore, floor))
    else:
        yield bore, far
