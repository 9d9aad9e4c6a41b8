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


# The status line of the enclosing `stage`, which the work inside it shares.
_OUTER: ContextVar["StatusLine | None"] = ContextVar("the status that is shown", default=None)


class StatusLine:
    """The text that shows the progress. Call it with the stage, the steps done and the total."""

    def __init__(self, first: str) -> None:
        self.stage = first
        self.title = ""
        self.is_watched = WANTED.get() and sys.stderr.isatty()

    def __call__(self, stage: str, done: int, total: int) -> None:
        if self.title:
            stage = f"{self.title}: {stage}"
        self.stage = f"{stage}: {done + 1} of {total}" if total > 1 else stage
        if listener := LISTENER.get():
            listener(stage, done, total)

    def say(self, line: str) -> None:
        """Print a line that is not wiped, but only if someone is watching at a terminal."""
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
    """Show the progress of the work in this block, once it has lasted `after` seconds.

    A terminal gets one line that is rewritten and then wiped. A log gets a new line now and then.
    """
    if outer := _OUTER.get():
        title = outer.title
        try:
            yield outer
        finally:
            outer.title = title
        return
    status = StatusLine(first)
    began = time.monotonic()
    ended = threading.Event()
    stream = sys.stderr
    terminal = status.is_watched
    if not WANTED.get():
        yield status
        return

    def tell() -> None:
        pause = after if terminal else 3 * after
        line = ""
        while not ended.wait(pause):
            line = f"{status.stage} ({time.monotonic() - began:.0f} s)"
            stream.write(f"\r{line:<60}" if terminal else f"{line}\n")
            stream.flush()
            if terminal:
                pause = 0.5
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
