"""How far the set-up of the engine has come, from what pip prints and from what it has written."""

from __future__ import annotations

import re
import time
from contextlib import suppress
from pathlib import Path

_STEPS = 4  # the environment, the downloads, the installation and the trial
_COLLECTING = re.compile(r"Collecting ([A-Za-z][\w.-]*)")
_DOWNLOADING = re.compile(r"\s*(?:Downloading|Using cached) ([A-Za-z][\w.]*)\S*\.whl \((.*B)\)")
_BYTES = re.compile(r"Progress (\d+) of (\d+)")
_INSTALLING = re.compile(r"Installing collected packages: (.*)")


class SetUpProgress:
    """The state of a set-up. Its thread calls `begin` and `read`, and the window calls `now`."""

    def __init__(self, environment: Path) -> None:
        self._environment = environment
        self._started = time.monotonic()
        self._found = 0  # The number of packages that pip has found so far.
        self._packages: list[str] = []  # in the order in which pip installs them
        self._installing_since = 0.0
        self.begin(1, "Looking for Python")

    def begin(self, step: int, activity: str) -> None:
        self._step = step
        self._activity = activity
        self._kilobytes = (0, 0)  # of the present download: so far, and in all

    def read(self, line: str) -> None:
        """Take note of one line that pip has printed."""
        if found := _COLLECTING.match(line):
            self._found += 1
            self.begin(2, f"Finding package {self._found}: {found[1]}")
        elif found := _DOWNLOADING.match(line):
            self.begin(2, f"Downloading {found[1]} ({found[2]})")
        elif found := _BYTES.match(line):
            self._kilobytes = (int(found[1]) // 1000, int(found[2]) // 1000)
        elif found := _INSTALLING.match(line):
            self._packages = found[1].split(", ")
            self._installing_since = time.time() - 0.1  # a file's time is coarser than the clock
            self.begin(3, "Installing")

    def now(self) -> tuple[str, int, int]:
        """Return a line for the user, and the part done and the whole for a progress bar."""
        activity = self._activity
        done, total = self._kilobytes
        if self._step == 3:  # The packages are being installed.
            total = len(self._packages)
            done = min(self._installed(), total - 1)
            activity = f"Installing package {done + 1} of {total}: {self._packages[done]}"
        minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
        line = f"Step {self._step} of {_STEPS}, {minutes}:{seconds:02} so far.\n{activity}"
        return line, done, total

    def _installed(self) -> int:
        """Count the packages that are in place. pip prints nothing while it installs them."""
        count = 0
        for folder in ("lib/python*/site-packages", "Lib/site-packages"):
            for mark in self._environment.glob(f"{folder}/*.dist-info/INSTALLER"):
                with suppress(OSError):  # pip removes the older version of a package
                    if mark.stat().st_mtime >= self._installing_since:
                        count += 1
        return count
