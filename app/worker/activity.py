"""Telling whether the worker is at work. A deadlocked process is alive, but uses no processor."""

import time
from contextlib import suppress

import psutil

# Seconds of processor time. This is a few ticks of the coarsest clock, that of Windows.
_LEAST_WORK = 0.05


class Activity:
    """Watches the processor time of this process and its children, less the asking thread's."""

    def __init__(self) -> None:
        self._used = self._processor_time()

    def has_worked(self) -> bool:
        """Whether the processor has been used since this last returned True."""
        used = self._processor_time()
        if abs(used - self._used) < _LEAST_WORK:  # The total falls when a child process ends.
            return False
        self._used = used
        return True

    def _processor_time(self) -> float:
        total = time.process_time() - time.thread_time()
        with suppress(psutil.Error):
            for child in psutil.Process().children(recursive=True):
                times = child.cpu_times()
                total += times.user + times.system
        return total
