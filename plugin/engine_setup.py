"""Giving an addon that is a clone of the repository an engine, in an environment of its own.

The clone is installed as editable, so an update of the addon is one of the engine's code too.
Only a change of its requirements calls for pip again. This module does not import FreeCAD.
"""

from __future__ import annotations

import hashlib
import json
import os
import re
import subprocess
import sys
import threading
from pathlib import Path

from .errors import GyradiusError
from .launch import RECORD, SNAP, in_snap, kill, start
from .setup_progress import SetUpProgress
from .worker import Worker

# The range of Python versions for which all the packages have wheels.
OLDEST = (3, 11)
NEWEST = (3, 14)
# The order in which they are tried. The newest is last, because packages come late for it.
_VERSIONS = ("3.12", "3.13", "3.11", "3.14")
# A script that succeeds only in a 64-bit Python of that range which can make an environment.
_SUITABLE = (
    "import sys, venv, ensurepip; "
    f"sys.exit(not {OLDEST} <= sys.version_info[:2] <= {NEWEST} or sys.maxsize < 2**32)"
)
# pip prints one of these when it cannot reach the network.
_OFFLINE = re.compile("NewConnectionError|ConnectTimeout|ReadTimeout|NameResolution|ProxyError")
_NO_PYTHON = (
    "No suitable Python was found: the engine needs a 64-bit Python from 3.11 to 3.14, with venv. "
    "Install one from python.org (on Debian or Ubuntu, the package python3-venv), and try again."
)
_PIP_WITH_RAW_PROGRESS = (24, 1)  # The first version that has `--progress-bar raw`.


def clone_folder() -> Path | None:
    """Return the addon's folder, if it holds the engine's source too."""
    folder = Path(__file__).resolve().parents[1]
    return folder if (folder / "pyproject.toml").is_file() else None


def requirements(source: Path) -> str:
    """Return a digest that changes whenever the environment has to be brought up to date."""
    return hashlib.sha256(
        os.fsencode(source) + (source / "pyproject.toml").read_bytes()
    ).hexdigest()


class SetUp(threading.Thread):
    """The thread that installs the engine.

    Start it, and watch `progress`. At its end, `error` is empty or says what went wrong. `source`
    is the clone, `home` is the folder to install in, and `bundle` is FreeCAD's own folder.
    """

    def __init__(self, source: Path, home: Path, bundle: str) -> None:
        super().__init__(daemon=True)
        self.progress = SetUpProgress(home / "engine")
        self.error = ""
        self._source = source
        self._home = home
        self._bundle = bundle
        self._log = home / "set-up.log"
        self._process: subprocess.Popen[bytes] | None = None
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True
        if self._process:
            kill(self._process)

    def run(self) -> None:
        try:
            self._home.mkdir(parents=True, exist_ok=True)
            self._log.write_text("")
            self._install(self._environment())
        except GyradiusError as error:
            self.error = str(error)
        except OSError as error:
            self.error = f"The engine cannot be written to {self._home}: {error.strerror}."

    def _environment(self) -> str:
        """Make the environment, unless an earlier attempt has, and return its Python."""
        folder = self._home / "engine"
        python = str(folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python"))
        is_usable, _ = self._call(python, "-c", f"import pip; {_SUITABLE}")
        if is_usable:
            return python
        base = next((p for p in self._pythons() if self._call(*p, "-c", _SUITABLE)[0]), None)
        if base is None:
            raise GyradiusError(SNAP if in_snap() else _NO_PYTHON)
        self.progress.begin(1, "Making an environment")
        made = self._call(*base, "-m", "venv", "--clear", str(folder))
        self._require("No environment could be made", *made)
        return python

    def _pythons(self) -> list[list[str]]:
        """List the Pythons to try. The last is FreeCAD's own: many users have no other."""
        if sys.platform == "win32":
            system = [*(["py", f"-{each}"] for each in (*_VERSIONS, "3")), ["python"]]
            return [*system, [str(Path(self._bundle, "bin", "python.exe"))]]
        names = [f"python{each}" for each in (*_VERSIONS, "3")]
        if sys.platform != "darwin":  # An AppImage's own Python is gone when FreeCAD ends.
            return [[name] for name in names]
        # A program that the Finder starts does not have these on its PATH.
        folders = ("", "/opt/homebrew/bin/", "/usr/local/bin/")
        system = [[folder + name] for name in names for folder in folders]
        return [*system, [str(Path(self._bundle, "bin", "python"))]]

    def _install(self, python: str) -> None:
        """Install the packages, try the engine, and record its Python."""
        self.progress.begin(2, "Finding the packages")
        options = ["--disable-pip-version-check", "--no-input", "--prefer-binary", "--retries", "2"]
        if self._pip_version(python) >= _PIP_WITH_RAW_PROGRESS:
            options += ["--progress-bar", "raw"]
        pip = (python, "-X", "utf8", "-u", "-m", "pip", "install", *options)
        succeeded, lines = self._call(*pip, "--editable", f"{self._source}[strength]")
        if not (succeeded or any(map(_OFFLINE.search, lines))):
            # Not every system has the finite element solver, and the rest works without it.
            succeeded, lines = self._call(*pip, "--editable", str(self._source))
        self._require("The packages could not be installed", succeeded, lines)
        self.progress.begin(4, "Trying the engine")
        worker = Worker(python, self._bundle)
        try:
            worker.call("about").wait()
        finally:
            worker.stop()
        record = {"python": python, "requirements": requirements(self._source)}
        (self._home / RECORD).write_text(json.dumps(record), encoding="utf-8")

    def _pip_version(self, python: str) -> tuple[int, ...]:
        _, lines = self._call(python, "-m", "pip", "--version")
        found = re.search(r"^pip (\d+)\.(\d+)", "\n".join(lines), re.MULTILINE)
        return tuple(map(int, found.groups())) if found else ()

    def _require(self, failure: str, succeeded: bool, lines: list[str]) -> None:
        """Raise an error with pip's or venv's own reason, unless the command has succeeded."""
        if succeeded:
            return
        if any(map(_OFFLINE.search, lines)):
            raise GyradiusError(
                "The packages could not be downloaded: this computer seems to be offline, or "
                "behind a proxy that pip does not know. Connect, and try again."
            )
        errors = [line for line in lines if line.lstrip().startswith("ERROR")]
        if not errors:
            errors = lines
        reason = errors[-1].strip()[:300] if errors else ""
        raise GyradiusError(f"{failure}. {reason}\nSee {self._log}")

    def _call(self, *command: str) -> tuple[bool, list[str]]:
        """Run a command, and return whether it succeeded and the lines that it printed."""
        lines: list[str] = []
        try:
            self._process = process = start(list(command), subprocess.STDOUT, self._bundle)
        except OSError:
            return False, lines
        with process, self._log.open("a", encoding="utf-8") as log:
            assert process.stdin and process.stdout
            process.stdin.close()
            if self._cancelled:
                kill(process)
            print(*command, file=log)
            for line in process.stdout:
                lines.append(line.decode(errors="replace").rstrip())
                print(lines[-1], file=log, flush=True)
                self.progress.read(lines[-1])
        if self._cancelled:
            raise GyradiusError("The set-up was cancelled. Trying again takes it up where it was.")
        return process.returncode == 0, lines
