"""Running a request without freezing the window. A timer advances the work in short slices."""

from __future__ import annotations

import time
from collections import deque
from typing import Any, Callable

from .. import engine
from ..errors import GyradiusError
from ..subject import Request
from ..worker import Call
from .qt import QtCore

# Seconds that are spent on reading the document before the window may handle its events. The first
# slice is longer, so that most selections have their figures before a slow redraw.
_SLICE = 0.03
_FIRST_SLICE = 0.15
_FIRST_ANSWER_WAIT = 0.015  # Seconds. An answer within this time is drawn with the new shape.
_KEPT = 8  # Finished answers are cached, so that selecting something again costs nothing.


class Job:
    """One request at a time: first gathered from the document, then put to the worker.

    `changed` is called whenever `busy`, `answer`, `error` or `progress` is new.
    """

    def __init__(self, parent: Any, changed: Callable[[], None], remember: bool = False) -> None:
        self.answer: Any = None
        self.error: GyradiusError | None = None
        self._changed = changed
        self._steps: Request | None = None  # The reading of the document, while that goes on.
        self._call: Call | None = None
        self._job: tuple[str, dict[str, Any]] = ("", {})  # The job's name and its arguments.
        self._asked: object = None  # The last request that was made, to compare the next with.
        self._answers: deque[tuple[object, Any]] = deque(maxlen=_KEPT if remember else 0)
        self._advancing = False
        self._slice = _SLICE
        self._timer = QtCore.QTimer(parent, interval=5)
        self._timer.timeout.connect(self._advance)

    @property
    def busy(self) -> bool:
        return bool(self._timer.isActive())

    @property
    def gathering(self) -> bool:
        """Whether the document is still being read. Till then, `answer` is to the last request."""
        return self._steps is not None

    @property
    def progress(self) -> tuple[str, int, int]:
        if self._call is None or self.gathering:
            return "Reading the document", 0, 0
        return self._call.progress or ("Waiting for the worker", 0, 0)

    def start(self, steps: Request, job: str, **arguments: Any) -> None:
        """Gather a request and send it. If it proves the same as the last, that answer stands."""
        self._steps = steps
        self._job = (job, arguments)
        self._slice = _FIRST_SLICE
        self._timer.start()
        self._advance()

    def cancel(self, error: GyradiusError | None = None, keep: bool = False) -> None:
        """Stop the work. With `keep`, the answer so far stands."""
        if self._call:
            self._call.cancel()
        if self.gathering or not keep:
            self.answer = None
        self._steps = self._call = self._asked = None
        self.error = error
        self._timer.stop()
        self._changed()

    def _advance(self) -> None:
        """Do one slice of the work: read more of the document, or look for the worker's answer."""
        if self._advancing:
            return  # FreeCAD handles events while it writes a large shape
        self._advancing = True
        try:
            if self._steps:
                self._gather(self._steps)
            if self._call and not self.gathering:
                self._poll(self._call)
        except GyradiusError as error:
            self.cancel(error)
        except Exception as error:  # from FreeCAD, on an object that is broken or half made
            self.cancel(GyradiusError(f"FreeCAD could not give the shapes: {error}"))
        else:
            self._changed()
        finally:
            self._advancing = False

    def _gather(self, steps: Request) -> None:
        """Read the document for one slice of time, and send the request if it is complete.

        FreeCAD may handle events meanwhile, and one of them may start another request. So `steps`
        is compared with the current request after every step.
        """
        until = time.monotonic() + self._slice
        self._slice = _SLICE
        try:
            while time.monotonic() < until and self._steps is steps:
                next(steps)
            self.answer = self._asked = None
        except StopIteration as end:
            if self._steps is steps:
                self._steps = None
                self._ask(end.value)

    def _ask(self, subject: dict[str, Any]) -> None:
        """Send a request to the worker, unless it is the last one again or its answer is cached."""
        asked = subject, self._job
        if asked == self._asked and self._call:
            return
        if self._call:
            self._call.cancel()
        self._asked = asked
        self._call = None
        self.error = None
        self.answer = next((answer for known, answer in self._answers if known == asked), None)
        if self.answer:
            self._timer.stop()
            return
        job, arguments = self._job
        self._call = engine.call(job, subject=subject, **arguments)
        self._call.answered.wait(_FIRST_ANSWER_WAIT)

    def _poll(self, call: Call) -> None:
        done = call.done()
        if call.error:
            raise call.error
        if done and not any(answer is call.answer for _, answer in self._answers):
            self._answers.appendleft((self._asked, call.answer))
        self.answer = call.answer
        if done:
            self._timer.stop()
