"""The worker's life: its pipes, its two queues of jobs, and its end."""

import importlib
import json
import os
import queue
import threading
import time
import traceback
from collections.abc import Callable
from typing import IO, Any, NoReturn

from ...geometry.occ import isolation
from ...inertia.errors import InputError
from ...inertia.notes import gathered_notes
from ...inertia.quantities import display
from ...plugin.launch import PROTOCOL
from ..io.progress import LISTENER
from .activity import Activity
from .task import Cancelled, WorkerTask, for_the_panel

# FreeCAD waits for these within a recompute, so they never queue behind a long measurement.
_QUICK = ("build", "solve", "balance", "target")
_GRACE = 2.0  # Seconds that a cancelled job may run on before the CAD kernel's process is killed.
_LAST_GRACE = 20.0  # Further seconds before the whole worker ends. FreeCAD then starts a new one.


class _Server:
    """Reads requests and runs them in two threads: one for quick jobs and one for slow jobs."""

    def __init__(self, replies: IO[bytes]) -> None:
        self._replies = replies
        self._lock = threading.Lock()
        self._greeted = False
        self._tasks: dict[int, WorkerTask] = {}
        self._quick: queue.SimpleQueue[WorkerTask] = queue.SimpleQueue()
        self._slow: queue.SimpleQueue[WorkerTask] = queue.SimpleQueue()

    def send(self, message: dict[str, Any]) -> None:
        line = json.dumps(message, allow_nan=False).encode() + b"\n"
        with self._lock:
            try:
                self._replies.write(line)
                self._replies.flush()
            except OSError:
                _end()

    def run(self, requests: IO[bytes]) -> NoReturn:
        """Load the engine, greet FreeCAD, and queue its requests until its pipe closes."""
        _in_background(self._send_heartbeats)
        isolation.start()  # so that the kernel loads in both processes at once
        importlib.import_module("cadquery")
        from .jobs import JOBS  # This import is slow, so it comes after the heartbeat has started.

        self.send({"protocol": PROTOCOL})
        self._greeted = True
        _in_background(self._work, self._quick, JOBS)
        _in_background(self._work, self._slow, JOBS)
        for line in requests:
            request = json.loads(line)
            if "cancel" not in request:
                task = WorkerTask(request, self.send)
                self._tasks[task.number] = task
                tasks = self._quick if task.job in _QUICK else self._slow
                tasks.put(task)
            elif unwanted := self._tasks.get(request["cancel"]):
                unwanted.cancelled = True
                _in_background(_enforce_cancellation, unwanted)
        _end()

    def _send_heartbeats(self) -> None:
        """Tell FreeCAD twice a second that work is going on, so that it can tell a hang."""
        activity = Activity()
        while True:
            time.sleep(0.5)
            if (self._tasks or not self._greeted) and activity.has_worked():
                self.send({"working": True})

    def _work(self, tasks: queue.SimpleQueue[WorkerTask], jobs: Any) -> None:
        """Run the tasks of one queue in turn, and answer each with its result or its error."""
        while True:
            task = tasks.get()
            try:
                task.started.set()
                task.progress("Working")
                LISTENER.set(task.progress)
                with display.using(task.display), gathered_notes() as task.notes:
                    task.reply(result=jobs[task.job](task, **task.arguments))
            except (Cancelled, KeyboardInterrupt):  # Stopping the kernel raises KeyboardInterrupt.
                task.reply(error="Cancelled.")
            except InputError as error:
                task.reply(error=for_the_panel(error), place=error.place, cause=error.cause)
            except Exception as error:
                traceback.print_exc()
                task.reply(error=f"Gyradius failed on this ({type(error).__name__}: {error}).")
            task.finished.set()
            del self._tasks[task.number]


def _enforce_cancellation(task: WorkerTask) -> None:
    """End a cancelled job that does not stop. The kernel cannot be interrupted, so it is killed."""
    if task.started.is_set() and not task.finished.wait(_GRACE):
        if task.job not in _QUICK:
            isolation.stop()
        if not task.finished.wait(_LAST_GRACE):
            _end()


def _in_background(work: Callable[..., object], *arguments: Any) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()


def _end() -> NoReturn:
    """End this process and the kernel's, which might be busy for minutes."""
    isolation.stop()
    os._exit(0)


def serve() -> NoReturn:
    """Serve FreeCAD on the pipes that were this process's standard input and output.

    They are moved off those streams first, because the kernel prints. Also, on Windows, SciPy's
    libraries look at the standard input as they load, and hang if another thread is reading it.
    """
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _Server(replies).run(requests)
