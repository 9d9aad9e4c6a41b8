"""A warning of a part that is far too small or too large, as after a mistake in its units."""

import math

from ..notes import note
from ..quantities import display
from .mass import MassProperties

_USUAL_SIZES = 2e-3, 30.0  # metres


def note_unusual_size(properties: MassProperties) -> None:
    """Warn if the part's size is far from that of any machine's part."""
    # For a box, this is the length of its diagonal.
    across = math.sqrt(abs(6 * properties.inertia_tensor.trace() / properties.mass))
    if not _USUAL_SIZES[0] <= across <= _USUAL_SIZES[1]:
        note(
            f"A part is about {display.length.plain(across, 3)} across, which is "
            "far outside what machines have. Check the units: a bare length is in millimetres."
        )
