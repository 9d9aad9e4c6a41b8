"""Starting other Pythons from FreeCAD's own.

Only the installation and the environment say which Python is started, never a document. `bundle` is
the folder in which FreeCAD is installed.
"""

from __future__ import annotations

import ctypes
import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Iterator

from .errors import NoEngineError

PROTOCOL = 4  # Increase this whenever a request or a reply changes.
RECORD = "worker.json"  # It names the worker's Python, and is beside this file or else in HOME.
HOME = "Gyradius"  # A folder in FreeCAD's user folder, which an update of the addon leaves alone.
ADVICE = "Run `gyradius freecad doctor` in a terminal to see what is wrong."
SNAP = (
    "FreeCAD's Snap cannot start a Python outside itself, so Gyradius cannot measure there. "
    "Use FreeCAD's AppImage or your distribution's package. Saved shapes still show."
)
# Bundled builds of FreeCAD point the environment variables that begin with these at their own
# Python, OpenCASCADE, Qt and fonts.
_BUNDLED = (
    "PYTHON",
    "__PYVENV_LAUNCHER__",
    "LD_LIBRARY_PATH",
    "LD_PRELOAD",
    "DYLD_",
    "CSF_",
    "CASROOT",
    "QT_",
    "FONTCONFIG_",
    "VTK_",
)
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def record_in(folder: Path) -> dict[str, Any]:
    """Read the record of the worker's Python. It is empty if the folder has no valid one."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        return {**record, "python": str(record["python"])}
    return {}


def in_snap() -> bool:
    return "freecad" in os.environ.get("SNAP_NAME", "")


def environment(bundle: str = "") -> dict[str, str]:
    """Return this process's environment without what belongs to FreeCAD."""
    kept = {k: v for k, v in os.environ.items() if not k.upper().startswith(_BUNDLED)}
    home = Path(bundle)
    if bundle and home not in (Path("/usr"), Path("/usr/local"), Path("/")):
        folders = [Path(each) for each in kept.get("PATH", "").split(os.pathsep) if each]
        kept["PATH"] = os.pathsep.join(str(f) for f in folders if home not in (f, *f.parents))
    return kept


def start(command: list[str], errors: IO[bytes] | int, bundle: str = "") -> subprocess.Popen[bytes]:
    """Start a process with pipes, and without FreeCAD's libraries and settings."""
    if Path("/.flatpak-info").exists():
        command = ["flatpak-spawn", "--host", "--watch-bus", *command]
    with _without_freecads_libraries():
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            cwd=tempfile.gettempdir(),
            env=environment(bundle),
            start_new_session=True,
            creationflags=_NO_WINDOW,
        )


def launch(python: str, errors: IO[bytes], bundle: str = "") -> subprocess.Popen[bytes]:
    """Start the worker with this Python. Its standard error goes to the file `errors`."""
    try:
        # -P keeps the current folder, which may hold anything, off the worker's import path.
        return start([python, "-P", "-m", "gyradius.app.worker"], errors, bundle)
    except OSError as error:
        moved = "If Gyradius has moved, run `gyradius freecad install` again."
        raise NoEngineError(
            f"The Gyradius worker cannot start: {python}: {error.strerror}. "
            + (SNAP if in_snap() else moved)
        ) from None


def kill(process: subprocess.Popen[bytes]) -> None:
    """End a process and the processes that it has started."""
    if process.poll() is not None:
        return
    with suppress(OSError):
        if sys.platform == "win32":
            command = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
            subprocess.run(command, capture_output=True, creationflags=_NO_WINDOW)
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()


@contextmanager
def _without_freecads_libraries() -> Iterator[None]:
    """Keep a child on Windows from inheriting FreeCAD's DLL folder, with its OpenCASCADE."""
    if sys.platform != "win32":
        yield
        return
    system = ctypes.windll.kernel32
    folder = ctypes.create_unicode_buffer(32768)  # Room for the longest path that Windows allows.
    was_set = system.GetDllDirectoryW(len(folder), folder)
    system.SetDllDirectoryW(None)
    try:
        yield
    finally:
        if was_set:
            system.SetDllDirectoryW(folder.value)
