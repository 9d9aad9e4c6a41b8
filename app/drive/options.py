"""The command's options: keys that replace the file's, and the CSV of the history."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...inertia.drive.history import History
from ...inertia.errors import InputError, located
from ...inertia.units import NUMBER, SPEED, TIME
from ..files import csv_text, write_whole
from .job import drive
from .result import DriveResult


def run_file(
    path: Path,
    variant: str | None,
    duration: str | None,
    max_overload: str | None,
    limit: str | None,
    orders: str | None,
    shaft: str | None,
    speed: str | None,
) -> DriveResult:
    quantities = {"duration": TIME, "max_overload": NUMBER, "speed": SPEED}
    given = {"duration": duration, "max_overload": max_overload, "speed": speed}
    keys: dict[str, Any] = {**given, "limit": limit, "shaft": shaft}
    for key, text in given.items():
        if text is not None:
            with located("--" + key.replace("_", "-")):
                quantities[key].parse(text)
    if orders is not None:
        with located("--orders"):
            keys["orders"] = [NUMBER.parse(word) for word in re.split(r"[,;\s]+", orders.strip())]
    return drive(path, only=variant, **{k: value for k, value in keys.items() if value is not None})


def write_history(result: DriveResult, path: Path | None, step: str | None) -> list[Path]:
    with located("--step"):
        if path is None:
            if step is not None:
                raise InputError("it spaces the rows of --csv, which was not given")
            return []
        history = result.motion.history(None if step is None else TIME.parse(step))
    write_whole(path, _csv(history), inputs=result.inputs)
    return [path]


def _csv(history: History) -> str:
    columns = {
        "time [s]": history.time,
        **{f"{name} speed [rad/s]": t.values for name, t in history.speeds.items()},
        **{f"{name} torque [N*m]": t.values for name, t in history.torques.items()},
        **{f"source at {name} [N*m]": t.values for name, t in history.sources.items()},
    }
    form = ",".join(["%.10g"] * len(columns)) + "\n"
    rows = np.column_stack(list(columns.values())) + 0.0
    return csv_text([list(columns)]) + "".join(form % tuple(row.tolist()) for row in rows)
