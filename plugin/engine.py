"""The one worker of this FreeCAD session: started on first use, and again after it has gone."""

from __future__ import annotations

import atexit
import os
from pathlib import Path
from typing import Any

import FreeCAD

from .launch import recorded_python
from .worker import PATIENCE, Call, Worker

PREFERENCES = "User parameter:BaseApp/Preferences/Mod/Gyradius"
_worker: Worker | None = None


def worker() -> Worker:
    global _worker
    if _worker is None or not _worker.alive:
        python = os.environ.get("GYRADIUS_PYTHON") or recorded_python(Path(__file__).parent)
        _worker = Worker(python, FreeCAD.getHomePath())
    _worker.patience = FreeCAD.ParamGet(PREFERENCES).GetFloat("Patience", PATIENCE)
    return _worker


def call(job: str, **arguments: Any) -> Call:
    return worker().call(job, **arguments)


@atexit.register
def stop() -> None:
    if _worker is not None:
        _worker.stop()
