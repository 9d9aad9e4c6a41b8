"""Start the worker, and a guard process that ends it when FreeCAD has gone."""

import os
import signal
import sys
import time
from contextlib import suppress


def _start_guard() -> None:
    """Fork a process that ends the whole group once the worker or FreeCAD has gone.

    The worker could not see to that itself if it hung or was killed.
    """
    if sys.platform == "win32":
        return
    with suppress(OSError):
        os.setpgid(0, 0)
    freecad = os.getppid()
    worker = os.getpid()
    if os.getpgrp() != worker:  # The group has other members, which must not be killed.
        return
    if os.fork() != 0:  # The worker returns here. Only the guard runs the rest.
        return
    os.closerange(0, 256)  # The guard must not hold the worker's pipes open.
    with suppress(ProcessLookupError):
        while os.getppid() == worker:
            with suppress(PermissionError):
                os.kill(freecad, 0)  # Signal 0 only tests whether the process exists.
            time.sleep(0.2)
    os.killpg(worker, signal.SIGKILL)


if __name__ == "__main__":
    _start_guard()  # first, while this process is small and has one thread
    from .server import serve

    serve()
