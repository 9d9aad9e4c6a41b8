"""Progress of long work, on the standard error stream."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Set by the command line. As a library, Gyradius prints nothing.
WANTED = ContextVar("progress is wanted", default=False)
# Set by a front end that shows the progress itself. It may raise an exception to stop the work.
LISTENER: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)


_OUTER: ContextVar["StatusLine | None"] = ContextVar("the status that is shown", default=None)


class StatusLine:
    """Call it with the stage, the steps done and the steps in all."""

    def __init__(self, first: str) -> None:
        self.stage, self.title = first, ""
        self.is_watched = WANTED.get() and sys.stderr.isatty()

    def __call__(self, stage: str, done: int, total: int) -> None:
        stage = f"{self.title}: {stage}" if self.title else stage
        self.stage = f"{stage}: {done + 1} of {total}" if total > 1 else stage
        if listener := LISTENER.get():
            listener(stage, done, total)

    def say(self, line: str) -> None:
        """A line that stays, for someone who is waiting at a terminal."""
        if self.is_watched:
            sys.stderr.write(f"\r{line:<60}\n")
            sys.stderr.flush()


@contextmanager
def stage(title: str) -> Iterator[None]:
    """Show one stage of a longer job. The steps within it are shown after its title."""
    with shown(title) as status:
        status(title, 0, 0)
        status.title = title
        token = _OUTER.set(status)
        try:
            yield
        finally:
            _OUTER.reset(token)


@contextmanager
def shown(first: str = "Reading", after: float = 3.0) -> Iterator[StatusLine]:
    """Quick work shows nothing.

    A terminal gets one line that is rewritten and then wiped; a log gets a line now and then.
    """
    if outer := _OUTER.get():
        title = outer.title
        try:
            yield outer
        finally:
            outer.title = title
        return
    status, began, ended = StatusLine(first), time.monotonic(), threading.Event()
    stream, terminal = sys.stderr, status.is_watched
    if not WANTED.get():
        yield status
        return

    def tell() -> None:
        pause, line = after if terminal else 3 * after, ""
        while not ended.wait(pause):
            line = f"{status.stage} ({time.monotonic() - began:.0f} s)"
            stream.write(f"\r{line:<60}" if terminal else f"{line}\n")
            stream.flush()
            pause = 0.5 if terminal else pause
        if line and terminal:
            stream.write(f"\r{'':<60}\r")
            stream.flush()

    thread = threading.Thread(target=tell, daemon=True)
    thread.start()
    try:
        yield status
    finally:
        ended.set()
        thread.join()
