"""Starting the worker. Only the installation and the environment say which Python runs it."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import IO

from .errors import GyradiusError

PROTOCOL = 1  # raised whenever a request or a reply changes
RECORD = "worker.json"  # beside this file; written by `gyradius freecad install`
ADVICE = "Run `gyradius freecad doctor` in a terminal to see what is wrong."
# Bundled builds of FreeCAD point these at their own Python, OpenCASCADE, Qt and fonts.
_BUNDLED = (
    *("PYTHON", "__PYVENV_LAUNCHER__", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_"),
    *("CSF_", "CASROOT", "QT_", "FONTCONFIG_", "VTK_"),
)


def recorded_python(package: Path) -> str:
    try:
        return str(json.loads((package / RECORD).read_text(encoding="utf-8"))["python"])
    except (OSError, ValueError, LookupError, TypeError):
        raise GyradiusError(
            "No Python is recorded for the Gyradius worker. Run `gyradius freecad install`."
        ) from None


def environment(bundle: str = "") -> dict[str, str]:
    """This process's environment, less what belongs to the FreeCAD in the folder `bundle`."""
    kept = {k: v for k, v in os.environ.items() if not k.upper().startswith(_BUNDLED)}
    home = Path(bundle)
    if bundle and home not in (Path("/usr"), Path("/usr/local"), Path("/")):
        folders = [Path(each) for each in kept.get("PATH", "").split(os.pathsep) if each]
        kept["PATH"] = os.pathsep.join(str(f) for f in folders if home not in (f, *f.parents))
    return kept


def launch(python: str, errors: IO[bytes], bundle: str = "") -> subprocess.Popen[bytes]:
    # -P keeps the current folder, which may hold anything, off the worker's import path.
    command = [python, "-P", "-m", "gyradius.app.worker"]
    if Path("/.flatpak-info").exists():
        command = ["flatpak-spawn", "--host", "--watch-bus", *command]
    try:
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            cwd=tempfile.gettempdir(),
            env=environment(bundle),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise GyradiusError(
            f"The Gyradius worker cannot start: {python}: {error.strerror}. "
            "If Gyradius has moved, run `gyradius freecad install` again."
        ) from None
