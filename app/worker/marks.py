"""What the 3D view draws of a job's result, in millimetres and in the document's frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...geometry.assembly import MM
from ...inertia.frames import Placement
from ...inertia.quantities import display
from ...inertia.quantities.formatting import rpm
from ..jobs.job import Result
from ..jobs.strength.result import StrengthResult

Marks = dict[str, Any]
_COLOURS = 64  # The number of steps in the colour scale of the stress.
_LEGEND_LINES = 7


def marks_of(result: Result | None, frame: Placement, bearings: Sequence[Any] = ()) -> Marks:
    """Return the labelled points of a result and, for a stress, the surface to paint.

    `frame` leads from the result's frame to the document's. `bearings` are points that are in the
    document's frame already.
    """
    spots = [{"kind": "bearing", "at": point, "text": "bearing"} for point in bearings]
    if isinstance(result, StrengthResult) and result.spins:
        spin = result.spin  # For a hammer mill, this is the result for its flywheel.
        at = spin.place(spin.field.peak)
        peak = _spot("peak", frame, at, display.stress(spin.peak_stress, 3))
        return {"spots": [peak], "surface": _surface(result, frame)}
    for correction in getattr(result, "corrections", ()):
        if not correction.mass:
            continue
        spots.append(_spot("correction", frame, correction.point, f"add {_mass(correction.mass)}"))
        if drill := correction.drill:
            hole = f"{display.length(drill.diameter, 2)} x {display.length(drill.depth, 2)} deep"
            spots.append(_spot("drill", frame, drill.point, f"or drill {hole}"))
    return {"spots": spots}


def _mass(kilograms: float) -> str:
    return display.small_mass(kilograms, 3)


def _spot(kind: str, frame: Placement, point: Any, text: str) -> Marks:
    return {"kind": kind, "at": (frame.apply(np.array(point)) / MM).tolist(), "text": text}


def _surface(result: StrengthResult, frame: Placement) -> Marks:
    """Return the surface's triangles and its legend, with a colour of the scale for each vertex."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    surface = result.surface()
    scale = colormaps["turbo"]
    highest = float(surface.stress.max())
    shares = np.clip(surface.stress / highest, 0, 1)
    levels = np.linspace(1, 0, _LEGEND_LINES).tolist()
    return {
        "vertices": (frame.apply(surface.vertices) / MM).round(4).tolist(),
        "triangles": surface.triangles.tolist(),
        "colours": np.rint(shares * (_COLOURS - 1)).astype(int).tolist(),
        "palette": scale(np.linspace(0, 1, _COLOURS))[:, :3].tolist(),
        "title": f"Surface stress,\n{display.stress}, at {rpm(result.speed)}",
        "legend": [(to_hex(scale(x)), display.stress.figure(x * highest, 3)) for x in levels],
    }
