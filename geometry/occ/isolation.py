"""Running kernel work in child processes, so that a crash or a hang becomes an InputError.

Children start on first use and serve this process until it ends, each one task at a time. They
are not `multiprocessing` ones, so they never import the user's script.
"""

import atexit
import gc
import hashlib
import os
import pickle
import queue
import sys
import threading
import time
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from ...inertia.errors import InputError
from .child import Child, KernelError, guarded, preload_libraries, request_for

__all__ = ["KernelError", "Task", "allow_forking", "direct", "each", "isolated", "start", "stop"]

T = TypeVar("T")
TIME_LIMIT = "GYRADIUS_TIME_LIMIT"  # an environment variable, in seconds, that replaces ours
_MOST_CHILDREN = 2  # each holds about 250 MB
_WORTH_STARTING = 1.5  # seconds of work, since a child that is not forked must load the kernel

_idle: list[Child] = []
_batches: "weakref.WeakSet[_Batch]" = weakref.WeakSet()
_forking = False
interruptions = 0  # how many tasks have failed in the kernel, crashed or run out of time
if hasattr(os, "register_at_fork"):
    # A forked process must not use the children of its parent.
    os.register_at_fork(after_in_child=_idle.clear)
    os.register_at_fork(after_in_child=_batches.clear)


@dataclass(frozen=True)
class Task:
    """One call of `job(*arguments)`. Shapes may be among the arguments and in the result.

    The time limit is 20 s of processor time and 30 s more for each megabyte of arguments, all
    times `time_factor`.
    """

    job: Callable[..., Any]
    arguments: tuple[Any, ...]
    time_factor: float = 1.0
    isolate: bool = True  # if not, it runs in this process, with no time limit


def allow_forking() -> None:
    """Lets children be forked on Linux, which saves loading the kernel in each.

    Call it only in a program that owns its process. One that hosts us may not survive being forked.
    """
    global _forking
    _forking = sys.platform == "linux" and hasattr(os, "fork")
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)  # collecting the kernel's classes at the end takes 0.3 s


def start(*, before_growing: bool = False) -> None:
    """Begins to load the kernel, so that this process can do something else meanwhile.

    `before_growing` says that this process is about to take much memory. The children are then
    forked at once, since a later fork would keep a copy of that memory.
    """
    if _forking and before_growing:
        _idle.extend(Child.forked() for _ in range(_most_children() - len(_idle)))
    elif _forking:
        preload_libraries()
    elif not _idle:
        _idle.append(Child.started())


@atexit.register
def stop() -> None:
    """End every child. A thread that is waiting for one gets a KeyboardInterrupt."""
    for batch in list(_batches):
        batch.stopped = True
        for child in list(batch.busy):
            child.process.kill()
    while _idle:
        _idle.pop().end()


def isolated(job: Callable[..., T], *arguments: Any, time_factor: float = 1.0) -> T:
    """Runs `job(*arguments)` in a child, and returns its result or raises its error."""
    ((_, result),) = each([Task(job, arguments, time_factor)])
    if isinstance(result, InputError):
        raise result
    return result


def direct(job: Callable[..., T], *arguments: Any, time_factor: float = 1.0) -> T:
    """Does what `isolated` does, but in this process and with no time limit."""
    return guarded(job, *arguments)


def each(tasks: Iterable[Task]) -> Iterator[tuple[int, Any]]:
    """Runs tasks side by side, and yields each one's number and result as it finishes.

    The result of a task that fails is its InputError. Any other error is a bug, and is raised.
    """
    batch = _Batch()
    try:
        for number, task in enumerate(tasks):
            if not task.isolate:
                yield number, _run_in_this_process(task)
                continue
            request = request_for(task.job, task.arguments)
            seconds = chosen_limit() or task.time_factor * (20 + 30e-6 * len(request))
            yield from map(_unpacked, batch.add(number, request, seconds))
        while batch.busy:
            yield from map(_unpacked, batch.wait())
    except GeneratorExit:  # the caller has cancelled, and will want the children again
        with suppress(KeyboardInterrupt):
            while batch.busy:
                batch.wait()
    finally:
        for child in batch.busy:
            child.end()


_Data = bytes | KernelError  # a child's pickled reply, or why it gave none
_Reply = tuple[int, _Data]  # with the number of the task


class _Batch:
    """The children that are at work for one caller."""

    def __init__(self) -> None:
        self.busy: set[Child] = set()
        self.stopped = False
        _batches.add(self)
        self._replies: queue.SimpleQueue[tuple[Child, bytes, _Data]] = queue.SimpleQueue()
        self._numbers: dict[bytes, list[int]] = {}  # of the tasks that await each request
        self._done: dict[bytes, _Data] = {}
        self._began = time.monotonic()
        self._most = _most_children()

    def add(self, number: int, request: bytes, seconds: float) -> list[_Reply]:
        """Gives a request to a child, and returns the replies that have come meanwhile.

        Equal requests, such as those for copies of one part, are done only once.
        """
        key = hashlib.blake2b(request).digest()
        if key in self._done:
            return [(number, self._done[key])]
        if key in self._numbers:
            self._numbers[key].append(number)
            return []
        finished = self._make_room()
        self._numbers[key] = [number]
        self._submit(key, request, seconds)
        return finished

    def _make_room(self) -> list[_Reply]:
        """Waits until a child is free or another is worth starting, and returns any replies."""
        if len(self.busy) >= self._most:
            return self.wait()
        if self.busy and not (_idle or _forking):
            return self.wait(max(0.0, self._began + _WORTH_STARTING - time.monotonic()))
        return []

    def _submit(self, key: bytes, request: bytes, seconds: float) -> None:
        child = _free_child()
        self.busy.add(child)

        def ask() -> None:
            reply = child.ask(request, seconds) or _error_for_no_reply(child, seconds)
            self._replies.put((child, key, reply))

        threading.Thread(target=ask, daemon=True).start()

    def wait(self, seconds: float | None = None) -> list[_Reply]:
        """Waits for one child, and returns its reply for each task that made that request.

        The list is empty if no reply comes within `seconds`.
        """
        try:
            child, key, reply = self._replies.get(timeout=seconds)
        except queue.Empty:
            return []
        if self.stopped:
            raise KeyboardInterrupt
        self.busy.remove(child)
        if isinstance(reply, KernelError):
            child.end()
        else:
            _idle.append(child)
        self._done[key] = reply
        return [(number, reply) for number in self._numbers.pop(key)]


def _most_children() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, _MOST_CHILDREN)


def _free_child() -> Child:
    """Returns an idle child that is still alive, or else a new one."""
    with suppress(IndexError):
        while not (child := _idle.pop()).is_alive():
            child.end()
        return child
    return Child.forked() if _forking else Child.started()


def _error_for_no_reply(child: Child, limit: float) -> KernelError:
    """The error for a child that ended without a reply."""
    if not child.timed_out:
        return KernelError("the CAD kernel crashed on it; it is probably damaged")
    return KernelError(
        f"the CAD kernel did not finish in {limit:.0f} s of processor time; it is damaged or very "
        f"intricate (to wait longer, set {TIME_LIMIT} to a number of seconds)"
    )


def _unpacked(reply: _Reply) -> tuple[int, Any]:
    """Returns a task's number with its result or its InputError. Any other error is raised."""
    global interruptions
    number, data = reply
    if isinstance(data, KernelError):
        result, error = None, data
    else:
        result, error = pickle.loads(data)
    if error and not isinstance(error, InputError):
        raise error
    if isinstance(error, KernelError):
        interruptions += 1
    return number, error or result


def _run_in_this_process(task: Task) -> Any:
    try:
        return guarded(task.job, *task.arguments)
    except InputError as error:
        return error.with_traceback(None)  # The traceback's frames would keep the shapes alive.


def chosen_limit() -> float | None:
    """Returns the time limit in seconds that the user has set in the environment, or None."""
    text = os.environ.get(TIME_LIMIT)
    if not text:
        return None
    with suppress(ValueError):
        if 0 < float(text) < 1e6:
            return float(text)
    raise InputError(f"{TIME_LIMIT} must be a number of seconds under a million, not '{text}'")
