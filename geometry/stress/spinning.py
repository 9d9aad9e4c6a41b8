"""The stress in a spinning solid, from a child process."""

import importlib.util
import pickle
import subprocess
from collections.abc import Callable

from ..occ.child import Child, serving
from ..occ.isolation import TIME_LIMIT, chosen_limit
from .field import MESHING, MeshingError, Problem, StressError, StressField

INSTALL = "it comes with the extra [strength], or by: pip install ngsolve"
_SECONDS = 600.0  # of processor time; the largest mesh that is accepted takes a fifth of this
_SOLVER = f"{__package__}.solver_process"


def solver_installed() -> bool:
    return importlib.util.find_spec("ngsolve") is not None


def require_solver() -> None:
    if not solver_installed():
        raise StressError(f"the solver for strength is not installed ({INSTALL})")


def spinning_stress(
    problem: Problem, progress: Callable[[str], None] = lambda stage: None
) -> StressField:
    """Solve a problem in a child process, and pass the child's stages on to `progress`."""
    require_solver()
    seconds = chosen_limit() or _SECONDS
    progress(MESHING)
    child = Child.started(_SOLVER)
    reply = None
    try:
        pickle.dump((seconds, problem), child.requests)
        child.requests.flush()
        with child.time_limit(seconds):
            while isinstance(reply := pickle.load(child.replies), str):
                progress(reply)
    except (EOFError, OSError, pickle.UnpicklingError):
        if child.timed_out:
            raise StressError(
                f"the solver did not finish in {seconds:.0f} s; leave out small details, or set "
                f"{TIME_LIMIT} to more seconds"
            ) from None
        if reply is None:
            raise ImportError(f"NGSolve does not load: {_why_not_loaded()}") from None
        if reply == MESHING:
            raise MeshingError("the mesher crashed on this solid") from None
        raise StressError("the solver crashed on this solid, perhaps for want of memory") from None
    finally:
        child.end()
    if isinstance(reply, Exception):
        raise reply
    return reply


def _why_not_loaded() -> str:
    """Start the solver again to read its error, since its error stream is otherwise discarded."""
    command = serving(_SOLVER)
    told = subprocess.run(command, input="", capture_output=True, text=True, errors="replace")
    return told.stderr.strip().rpartition("\n")[2]
