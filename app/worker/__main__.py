import os
import signal
import sys
import time
from contextlib import suppress


def _post_guard() -> None:
    """Fork a process that ends the whole group once the worker or FreeCAD has gone.

    The worker could not see to that itself if it hung or was killed.
    """
    if sys.platform == "win32":
        return
    with suppress(OSError):
        os.setpgid(0, 0)
    owner, worker = os.getppid(), os.getpid()
    if os.getpgrp() != worker or os.fork():
        return
    os.closerange(0, 256)
    with suppress(ProcessLookupError):
        while os.getppid() == worker:
            with suppress(PermissionError):
                os.kill(owner, 0)
            time.sleep(0.2)
    os.killpg(worker, signal.SIGKILL)


if __name__ == "__main__":
    _post_guard()  # first, while this process is small and has one thread
    from .server import serve

    serve()
