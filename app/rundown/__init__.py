"""J and losses from a coast-down, whether logged or timed with a stopwatch."""

from os import PathLike
from pathlib import Path
from typing import Any

from ...inertia.estimate import Estimate
from ...inertia.units import SPEED
from ..options import as_key, from_keywords
from .readings import from_readings
from .result import Rundown
from .spec import RundownSpec

__all__ = ["Rundown", "RundownSpec", "analyse_rundown", "rundown"]


def analyse_rundown(log: str | PathLike[str] | None = None, **options: Any) -> Rundown:
    """`options` are those of `gyradius rundown`, in SI. Without a log they are summary readings."""
    speed = options.get("speed")
    if log is None or isinstance(speed, float | Estimate):  # not the number of a column
        options["speed"] = as_key(speed, SPEED)
    return rundown(from_keywords(RundownSpec, {"log": log, **options}))


def rundown(
    spec: RundownSpec, *, folder: Path = Path(), shaft_speed: Estimate | None = None
) -> Rundown:
    """Work out a rundown. Logs are looked for in `folder`.

    `shaft_speed` is the running speed for summary readings that give none of their own.
    """
    if spec.log is None:
        return from_readings(spec, shaft_speed)
    from .logged import from_logs  # loads SciPy

    return from_logs(spec, folder, shaft_speed)
