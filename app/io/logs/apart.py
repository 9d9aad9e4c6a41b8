"""Reading a file in a child process.

The readers of spreadsheets, MATLAB files and compressed sound believe the sizes that a file claims,
and may take all memory or end the process. In a child process, that becomes a message.
"""

import importlib
import pickle
import re
import subprocess
import sys
from contextlib import suppress
from typing import Any

from ....geometry.occ.child import NO_WINDOW, serving
from ....inertia.errors import InputError

_MEMORY = 4_000_000_000  # bytes. A sheet with as many cells as are allowed takes half of this.
_TIME_LIMIT = 600  # s
_FILE_KINDS = {"workbook": "spreadsheet", "matlab": "MATLAB file", "media": "recording"}


def apart(reader: str, data: bytes, sheet: str | None) -> Any:
    """Call `read(data, sheet)` of the module `reader` in a child process, and return its result."""
    try:
        done = subprocess.run(
            serving(__name__),
            input=pickle.dumps((reader, data, sheet)),
            capture_output=True,
            timeout=_TIME_LIMIT,
            creationflags=NO_WINDOW,
        )
    except subprocess.TimeoutExpired:
        plain = "WAV" if reader == "media" else "CSV"
        raise InputError(f"could not be read in {_TIME_LIMIT} s; save it as {plain}") from None
    # An exception in the child is a fault of this program or of a library, and not of the file.
    if done.returncode == 1 and b"Traceback" in done.stderr:
        report = done.stderr.decode(errors="replace")
        if re.search("Import|ModuleNotFound", report):
            raise ImportError(report)
        raise RuntimeError(report)
    if done.returncode:
        raise InputError(
            f"is not a readable {_FILE_KINDS[reader]}: it is damaged, or far over the limit of size"
        )
    refusal, result = pickle.loads(done.stdout)
    if refusal:
        raise InputError(refusal)
    return result


def serve() -> None:
    """Answer one request from the parent process, with a refusal or a result."""
    reader, data, sheet = pickle.load(sys.stdin.buffer)
    read = importlib.import_module(f".{reader}", __package__).read
    _limit_memory()
    try:
        answer = "", read(data, sheet)
    except InputError as error:
        answer = error.cause, None
    except MemoryError:
        sys.exit(2)
    pickle.dump(answer, sys.stdout.buffer)


def _limit_memory() -> None:
    """Limit this process's memory on Linux. Elsewhere, it is still only the child that fails."""
    if sys.platform == "linux":
        import resource
        from pathlib import Path

        with suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (used + _MEMORY, used + _MEMORY))
