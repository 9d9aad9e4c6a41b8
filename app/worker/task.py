"""One request from FreeCAD while it is being worked on."""

import threading
import time
from collections.abc import Callable
from typing import Any

from ...inertia.errors import InputError

_REPORT_INTERVAL = 0.1  # seconds between two reports of the same stage


class Cancelled(BaseException):
    """The request is no longer wanted.

    This is a BaseException, so that `except Exception` does not take it for a fault.
    """


class WorkerTask:
    """A job reports its progress through this, and can be cancelled at each report."""

    def __init__(self, request: dict[str, Any], send: Callable[[dict[str, Any]], None]) -> None:
        self.number = request["id"]
        self.job = request["job"]
        self.arguments = request["arguments"]
        self.display = self.arguments.pop("display", "si")
        self.notes: list[str] = []  # warnings from deep inside the job
        self.cancelled = False
        self.started = threading.Event()
        self.finished = threading.Event()
        self._send = send
        self._last_stage = ""
        self._next_report = 0.0

    def progress(self, stage: str, done: int = 0, total: int = 0) -> None:
        """Report progress to FreeCAD. Raise `Cancelled` if the request has been cancelled."""
        if self.cancelled:
            raise Cancelled
        if stage != self._last_stage or time.monotonic() > self._next_report:
            self._last_stage = stage
            self._next_report = time.monotonic() + _REPORT_INTERVAL
            self.reply(progress=(stage, done, total))

    def reply(self, **content: Any) -> None:
        self._send({"id": self.number, **content})


def for_the_panel(error: InputError) -> str:
    """Write an error with its key in backticks, so that the panel can give the key its label."""
    return error.spelled({error.key: f"`{error.key}`"} if error.key else {})
