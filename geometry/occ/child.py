"""One child process in which the kernel works: starting it, asking it, and its own loop."""

import ctypes
import faulthandler
import gc
import importlib.util
import io
import os
import pickle
import select
import signal
import subprocess
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import IO, Any, NoReturn, TypeVar

from ...inertia.errors import InputError
from .packed import PackedShape, unpacked

T = TypeVar("T")
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_MALLOC = {-1: 64 << 20, -3: 32 << 20}  # bytes, for M_TRIM_THRESHOLD and M_MMAP_THRESHOLD
_PATIENCE = 30  # times its limit, by the clock, after which a child that only waits is ended too


class KernelError(InputError):
    """The kernel crashed, hung or gave up."""


def serving(module: str) -> list[str]:
    """Returns the command that runs a module's `serve()` in a new Python with our import path."""
    start = f"import sys; sys.path[:] = sys.argv[1:]; import {module} as m; m.serve()"
    return [sys.executable, "-c", start, *map(str, sys.path)]


@dataclass(eq=False)
class Child:
    """The parent's end of one child process."""

    requests: IO[bytes]
    replies: IO[bytes]
    process: "subprocess.Popen[bytes] | _Fork"
    timed_out: bool = False

    @classmethod
    def started(cls, module: str = __name__) -> "Child":
        """Starts a new Python that runs `serve()` of `module`."""
        process = subprocess.Popen(
            serving(module),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=NO_WINDOW,
            # More BLAS threads would have little to do, and use the processor while they wait.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
        )
        assert process.stdin and process.stdout
        return cls(process.stdin, process.stdout, process)

    @classmethod
    def forked(cls) -> "Child":
        """Forks this process. The child then shares the kernel that is loaded here."""
        _load_kernel()
        listens, asks = os.pipe()  # The child listens, and the parent asks.
        hears, answers = os.pipe()  # The parent hears, and the child answers.
        # Our other threads only wait on pipes and clocks that the child does not use.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            pid = os.fork()
        if not pid:  # This is the child.
            try:
                gc.freeze()  # the collector would copy every page, and close the parent's files
                os.dup2(listens, 0)
                os.dup2(answers, 1)
                os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
                # Close every inherited file but the three standard streams.
                for name in os.listdir("/proc/self/fd"):  # noqa: PTH208
                    os.closerange(max(int(name), 3), int(name) + 1)
                sys.stdout = sys.stderr = io.StringIO()  # the parent's may be locked, or closed
                serve()
            finally:
                os._exit(1)
        os.close(listens)
        os.close(answers)
        return cls(os.fdopen(asks, "wb"), os.fdopen(hears, "rb"), _Fork(pid))

    def ask(self, request: bytes, seconds: float) -> bytes | None:
        """Sends a request and returns the reply, or None if the child ended first.

        The child is ended after `seconds` of work. Before it starts, it sends the processor time
        that it has used so far.
        """
        try:
            pickle.dump((seconds, request), self.requests)
            self.requests.flush()
            with self.time_limit(seconds, used=pickle.load(self.replies)):
                return pickle.load(self.replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return None

    @contextmanager
    def time_limit(self, seconds: float, used: float = 0.0) -> Iterator[None]:
        """Kills the child, and sets `timed_out`, once it has had `seconds` of processor time.

        `used` is the processor time that it had before. The clock is not the measure, since a busy
        machine would then make a sound file look damaged.
        """
        done = threading.Event()
        began = time.monotonic()

        def watch() -> None:
            pause = seconds
            while not done.wait(max(pause, 0.05)):
                pause = used + seconds - _processor_time(self.process.pid)
                if pause <= 0:
                    self.timed_out = True
                    self.process.kill()
                    return

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            done.set()
            self.timed_out |= time.monotonic() - began >= _PATIENCE * seconds

    def is_alive(self) -> bool:
        return self.process.poll() is None

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.requests, self.replies):
            with suppress(OSError):
                pipe.close()


@dataclass
class _Fork:
    """A forked child, with as much of the interface of `Popen` as is needed."""

    pid: int
    status: int | None = None

    def poll(self) -> int | None:
        return self.wait(os.WNOHANG)

    def wait(self, options: int = 0) -> int | None:
        if self.status is None:
            try:
                pid, status = os.waitpid(self.pid, options)
            except ChildProcessError:  # this process was told to ignore its children's ends
                pid = self.pid
                status = 0
            self.status = status if pid else None
        return self.status

    def kill(self) -> None:
        if self.poll() is None:
            os.kill(self.pid, signal.SIGKILL)


def _processor_time(pid: int) -> float:
    """Returns the processor seconds of a process and its children.

    The children count because, on Windows, a launcher stands before Python.
    """
    import psutil

    try:
        process = psutil.Process(pid)
        return sum(sum(each.cpu_times()[:2]) for each in (process, *process.children(True)))
    except psutil.Error:  # it has ended
        return 0.0


@contextmanager
def at_work(seconds: float) -> Iterator[None]:
    """Ends a child that has read its request if its parent dies, or if it never finishes.

    Neither guard needs the interpreter's lock, which the kernel holds while it works.
    """
    faulthandler.dump_traceback_later(_PATIENCE * seconds, exit=True, file=2)
    _end_when_input_closes(True)
    try:
        yield
    finally:
        _end_when_input_closes(False)
        faulthandler.cancel_dump_traceback_later()


def _end_when_input_closes(wanted: bool) -> None:
    """Turns on or off the signal that ends this process when its input closes.

    The parent sends nothing while a child works, so a signal from that pipe means that it has died.
    """
    if sys.platform != "win32":
        import fcntl

        flags = fcntl.fcntl(0, fcntl.F_GETFL) & ~os.O_ASYNC
        with suppress(OSError):
            library = ctypes.CDLL(None)
            library.signal(signal.SIGIO, library._exit)
            fcntl.fcntl(0, fcntl.F_SETOWN, os.getpid())
            fcntl.fcntl(0, fcntl.F_SETFL, flags | os.O_ASYNC if wanted else flags)
        if wanted and select.select([0], [], [], 0)[0]:  # it has closed already
            os._exit(1)


def guarded(job: Callable[..., T], *arguments: Any) -> T:
    """Returns `job(*arguments)`, and turns the kernel's own exceptions into a KernelError."""
    try:
        return job(*arguments)
    except Exception as error:
        # The kernel's exceptions share no base class in Python.
        if not type(error).__module__.startswith("OCP"):
            raise
        raise KernelError(f"the CAD kernel failed on it ({type(error).__name__})") from None


class _Pickler(pickle.Pickler):
    """Pickles the kernel's shapes as BREP."""

    unpacking = False  # whether a PackedShape is to load as the shape that it holds
    has_shapes = False

    def reducer_override(self, value: Any) -> Any:
        if self.unpacking and isinstance(value, PackedShape):
            return unpacked, (value.data,)
        if not type(value).__name__.startswith("TopoDS_") or isinstance(value, type):
            return NotImplemented
        from .kernel import brep_bytes

        self.has_shapes = True
        return unpacked, (brep_bytes(value, binary=True),)


def request_for(job: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """Pickles a call for a child. Packed shapes arrive there as the kernel's shapes."""
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    pickler.unpacking = True
    pickler.dump((job, arguments))
    return stream.getvalue()


def _reply_of(result: object) -> bytes:
    """Pickles a result as a reply. Every reply is a pair of a result and an error."""
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    pickler.dump((result, None))
    if pickler.has_shapes:  # a damaged shape can be written and yet fail to load: find out here
        pickle.loads(stream.getvalue())
    return stream.getvalue()


@cache
def preload_libraries() -> None:
    """Links the kernel's libraries in another thread, on Linux.

    An import cannot do that, since it holds the interpreter's lock. If this fails, the import will
    fail too, and say why.
    """
    spec = importlib.util.find_spec("OCP")
    if not (spec and spec.origin):
        return
    for path in Path(spec.origin).parent.glob("OCP*.so"):
        if link := getattr(ctypes.CDLL(None), "dlopen", None):
            threading.Thread(target=link, args=(bytes(path), sys.getdlopenflags())).start()


def _load_kernel() -> None:
    importlib.import_module(".kernel", __package__)


def _keep_freed_memory() -> None:
    """Tells glibc to keep freed memory. It would otherwise fetch each large array's pages again."""
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        for setting, size in _MALLOC.items():
            mallopt(setting, size)


def serve() -> NoReturn:
    """Answers the parent's requests, until the parent closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests = os.fdopen(0, "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # The kernel prints to the standard output, which must not reach the replies.
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        _keep_freed_memory()
    _load_kernel()
    while True:
        try:
            seconds, request = pickle.load(requests)
        except EOFError:
            os._exit(0)
        pickle.dump(time.process_time(), replies)
        replies.flush()
        with at_work(seconds):
            reply = _answer(request)
        pickle.dump(reply, replies)
        replies.flush()


def _answer(request: bytes) -> bytes:
    """Runs one request, and returns its result or its error as a reply."""
    try:
        job, arguments = guarded(pickle.loads, request)
        return guarded(_reply_of, guarded(job, *arguments))
    except InputError as error:
        return pickle.dumps((None, error))
    except MemoryError:
        return pickle.dumps((None, KernelError("the CAD kernel ran out of memory on it")))
    except Exception as error:
        return _bug(error)


def _bug(error: Exception) -> bytes:
    """Returns a reply that holds an error of ours, with its traceback as a note."""
    note = f"In the CAD kernel's process:\n{''.join(traceback.format_exception(error))}"
    error.add_note(note)
    try:
        reply = pickle.dumps((None, error))
        pickle.loads(reply)  # Not every exception survives pickling.
    except Exception:
        return pickle.dumps((None, RuntimeError(note)))
    return reply
