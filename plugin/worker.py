"""Calls to the worker, which runs the engine in Gyradius's own Python.

`gyradius.app.worker` describes the protocol. Threads do the reading and writing, so the caller
never blocks unless it waits. This module does not import FreeCAD.
"""

from __future__ import annotations

import itertools
import json
import os
import queue
import tempfile
import threading
import time
from contextlib import suppress
from typing import Any, Callable

from .errors import CancelledError, GyradiusError, NoEngineError
from .launch import ADVICE, PROTOCOL, SNAP, in_snap, kill, launch

TIME_LIMIT = 30.0  # The worker has hung if it shows no sign of work for this many seconds.
_SPINNING = 20  # It has also hung if it is busy but makes no progress for this many time limits.
_UNHARMED = "The document is unharmed; trying again starts a new worker."


class Call:
    """One request. `answer` is the latest reply to it, which is final once it is `done`."""

    def __init__(self, worker: Worker, number: int, job: str) -> None:
        self._worker = worker
        self._number = number
        self.job = job
        self.answered = threading.Event()  # It is set by the first answer, even a partial one.
        self.finished = threading.Event()
        self.progress: tuple[str, int, int] | None = None
        self.answer: Any = None
        self.error: GyradiusError | None = None

    def done(self) -> bool:
        """Whether the call has ended. Asking also stops a worker that has hung."""
        self._worker.watch()
        return self.finished.is_set()

    def wait(self, early: Callable[[Any], None] | None = None) -> Any:
        """Wait for the final answer. `early` is given the first answer as soon as that comes."""
        try:
            while early and not (self.done() or self.answered.wait(0.1)):
                pass
            if early and self.answer is not None:
                early(self.answer)
            while not self.done():
                self.finished.wait(0.1)
        finally:
            self.cancel()
        if self.error:
            raise self.error
        return self.answer

    def cancel(self) -> None:
        if not self.finished.is_set():
            self._worker.cancel(self._number)
            self.fail(CancelledError())

    def fail(self, error: GyradiusError) -> None:
        self.error = error
        self.finished.set()


class Worker:
    """One worker process and the calls that wait for it. Once it is not `alive`, make another."""

    def __init__(self, python: str, bundle: str = "") -> None:
        self.time_limit = TIME_LIMIT
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - closed with the process
        self.process = launch(python, self._errors, bundle)
        self._numbers = itertools.count(1)
        self._calls: dict[int, Call] = {}
        self._outbox: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        # The reason why the worker has ended, once it has.
        self._ending: GyradiusError | None = None
        self._worked = self._advanced = time.monotonic()
        self._greeted = (
            False  # Whether the worker has sent its first message, the protocol's number.
        )
        for work in (self._read, self._write):
            threading.Thread(target=work, daemon=True).start()

    @property
    def alive(self) -> bool:
        return not self._ending and self.process.poll() is None

    def call(self, job: str, **arguments: Any) -> Call:
        number = next(self._numbers)
        call = Call(self, number, job)
        with self._lock:
            if self._ending:
                call.fail(self._ending)
            elif not self._calls:
                self._worked = self._advanced = time.monotonic()  # it had nothing to do till now
            self._calls[number] = call
        self._outbox.put({"id": number, "job": job, "arguments": arguments})
        return call

    def cancel(self, number: int) -> None:
        with self._lock:
            self._calls.pop(number, None)
        self._outbox.put({"cancel": number})

    def cancel_all(self, job: str) -> None:
        with self._lock:
            calls = [call for call in self._calls.values() if call.job == job]
        for call in calls:
            call.cancel()

    def watch(self) -> None:
        """Stop the worker if calls are waiting and it has hung.

        `_worked` is the time of its last message of any kind. `_advanced` is the time of its last
        message about a call, such as progress.
        """
        limits = (self._worked, self.time_limit), (self._advanced, _SPINNING * self.time_limit)
        for since, limit in limits:
            if self._calls and time.monotonic() - since > limit:
                hung = f"The Gyradius worker did not answer for {limit:g} s and was stopped."
                self.stop(GyradiusError(f"{hung} {_UNHARMED}"))

    def stop(self, error: GyradiusError | None = None) -> None:
        """Kill the process, and fail every waiting call with this error."""
        error = error or GyradiusError("The Gyradius worker was stopped.")
        with self._lock:
            if self._ending:
                return
            self._ending = error
            calls, self._calls = list(self._calls.values()), {}
        kill(self.process)
        self._outbox.put(None)
        for call in calls:
            call.fail(error)

    def _write(self) -> None:
        """Send the queued messages, except calls that have been cancelled. None ends the queue."""
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            for message in iter(self._outbox.get, None):
                if "cancel" in message or message["id"] in self._calls:
                    pipe.write(json.dumps(message).encode() + b"\n")
                    pipe.flush()

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe:
            for line in pipe:
                # Anything else was printed by a wrapper script or cut short by the worker's end.
                with suppress(ValueError):
                    if line.startswith(b"{"):
                        self._receive(json.loads(line))
        self.stop(self._why_it_ended())

    def _receive(self, message: dict[str, Any]) -> None:
        """Act on one message from the worker: its greeting, progress, an answer or an error."""
        if message:
            self._worked = time.monotonic()
        if "id" in message:
            self._advanced = time.monotonic()
        if "protocol" in message:
            self._greeted = True
            if message["protocol"] != PROTOCOL:
                mismatch = (
                    "The workbench and the worker are from different releases of Gyradius. "
                    "Run `gyradius freecad install` again, then restart FreeCAD."
                )
                self.stop(NoEngineError(mismatch))
        with self._lock:
            call = self._calls.get(message.get("id", 0))
            if call is None:
                return
            call.progress = message.get("progress", call.progress)
            call.answer = message.get("result", message.get("partial", call.answer))
            if call.answer is not None:
                call.answered.set()
            if "result" in message or "error" in message:
                del self._calls[message["id"]]
                call.error = _error(message) if "error" in message else None
                call.finished.set()

    def _why_it_ended(self) -> GyradiusError:
        """Wait for the process to end, and make the error that tells the user why it did."""
        status = self.process.wait()
        with self._errors as errors:
            errors.seek(max(0, errors.seek(0, os.SEEK_END) - 2000))
            last = errors.read().decode(errors="replace").strip().splitlines()[-1:]
        how = f"signal {-status}" if status < 0 else f"exit status {status}"
        if not self._greeted and status >= 0:
            cause = last[0] if last else how
            advice = SNAP if in_snap() else ADVICE
            return NoEngineError(f"The Gyradius worker could not start: {cause}.", advice)
        return GyradiusError(
            f"The Gyradius worker stopped before it had answered ({how}). {_UNHARMED}"
        )


def _error(message: dict[str, Any]) -> GyradiusError:
    return GyradiusError(message["error"], message.get("place", ()), message.get("cause", ""))
