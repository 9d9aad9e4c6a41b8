"""The one worker of this FreeCAD session: started on first use, and again after it has gone."""

from __future__ import annotations

import atexit
import os
from pathlib import Path
from typing import Any

import FreeCAD

from .engine_setup import SetUp, clone_folder, requirements
from .errors import GyradiusError, NoEngineError
from .launch import HOME, record_in
from .worker import TIME_LIMIT, Call, Worker

PREFERENCES = "User parameter:BaseApp/Preferences/Mod/Gyradius"
_worker: Worker | None = None


def home() -> Path:
    """Return the folder in which the addon keeps the engine that it has set up."""
    return Path(FreeCAD.getUserAppDataDir(), HOME)


def python() -> str:
    """Return the worker's Python, or "" if there is none yet."""
    return os.environ.get("GYRADIUS_PYTHON") or _record().get("python", "")


def is_outdated() -> bool:
    """Whether the addon has been updated beyond what its own environment holds."""
    source = clone_folder()
    installed = _record().get("requirements")
    if not source or not installed or os.environ.get("GYRADIUS_PYTHON"):
        return False
    return installed != requirements(source)


def start_set_up() -> SetUp:
    """Begin to install the engine in the background, and return the thread that does it."""
    source = clone_folder()
    if source is None:
        raise GyradiusError("This workbench came with its engine. Run `gyradius freecad install`.")
    stop()
    work = SetUp(source, home(), FreeCAD.getHomePath())
    atexit.register(work.cancel)
    work.start()
    return work


def set_up_engine() -> None:
    """Download and install the engine of an addon from the Addon Manager, and wait for that."""
    work = start_set_up()
    work.join()
    if work.error:
        raise GyradiusError(work.error)


def worker() -> Worker:
    global _worker
    if _worker is None or not _worker.alive:
        _worker = Worker(_ready_python(), FreeCAD.getHomePath())
    _worker.time_limit = FreeCAD.ParamGet(PREFERENCES).GetFloat("Patience", TIME_LIMIT)
    return _worker


def call(job: str, **arguments: Any) -> Call:
    return worker().call(job, **arguments)


@atexit.register
def stop() -> None:
    if _worker is not None:
        _worker.stop()


def _record() -> dict[str, Any]:
    """Read the record of the worker's Python, from where this kind of installation keeps it."""
    return record_in(home() if clone_folder() else Path(__file__).parent)


def _ready_python() -> str:
    """Return the worker's Python, or say how to get one. A script first updates an old engine."""
    if is_outdated():
        if FreeCAD.GuiUp:  # An update here would freeze the window.
            raise NoEngineError(
                "The engine is older than the addon. The Gyradius panel updates it."
            )
        set_up_engine()
    if found := python():
        return found
    if not clone_folder():
        raise NoEngineError("No Python is recorded for the worker. Run `gyradius freecad install`.")
    how = "Press its button in the Gyradius panel" if FreeCAD.GuiUp else "Call set_up_engine()"
    raise NoEngineError(f"The engine is not set up yet. {how}.")
