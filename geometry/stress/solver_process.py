"""The program of the solver's child process. It reads one problem, and writes the answer."""

import gc
import os
import pickle
import signal
import sys


def serve() -> None:
    """Read one problem. Write its stages as text, and then the field or an error."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()  # Loading the libraries makes many objects, and no garbage.
    from ..occ.child import at_work
    from .field import MESHING, SliverError, StressError, TooFineError
    from .solver import stress_field

    gc.freeze()  # The libraries' objects never become garbage, so the collector may skip them.
    gc.enable()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What the mesher prints must not mix with the replies.

    def send(reply: object) -> None:
        pickle.dump(reply, replies)
        replies.flush()

    seconds, problem = pickle.load(sys.stdin.buffer)
    send(MESHING)
    with at_work(seconds):
        try:
            reply: object = stress_field(problem, send)
        except (StressError, TooFineError, SliverError) as error:
            reply = error
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            reply = StressError(f"the solver failed on this solid ({cause})")
    send(reply)
    os._exit(0)
