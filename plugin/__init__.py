"""Gyradius in FreeCAD, where this package is `freecad.gyradius`. It runs in FreeCAD's Python.

`subject.py` turns a selection into a request: `contents.py` finds its solids, `recipe.py` their
densities and `axis.py` its axis. `engine.py` sends that to the worker, which runs the jobs in
another Python. `gui/` shows the answers, and `api.py` returns them to a script. Start reading at
`api.py`. The objects that a document saves are in `objects.py` and `follower.py`.

The engine is the rest of Gyradius, and the worker is the process in which it runs. A place is an
object together with the path to it through containers and links; see `places.py`.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import (
        GyradiusError,
        balance_for_impact,
        check,
        decompose,
        drive,
        export_step,
        flywheel,
        make_flywheel,
        make_hammer,
        make_mass_properties,
        make_rotor,
        make_rundown,
        measure,
        pendulum,
        review,
        rotor,
        save_report,
        set_decomposition,
        set_density,
        set_up_engine,
        solve_for_inertia,
        strength,
        sweep,
        write_study,
    )

__all__ = [
    "GyradiusError",
    "balance_for_impact",
    "check",
    "decompose",
    "drive",
    "export_step",
    "flywheel",
    "make_flywheel",
    "make_hammer",
    "make_mass_properties",
    "make_rotor",
    "make_rundown",
    "measure",
    "pendulum",
    "review",
    "rotor",
    "save_report",
    "set_decomposition",
    "set_density",
    "set_up_engine",
    "solve_for_inertia",
    "strength",
    "sweep",
    "write_study",
]


def __getattr__(name: str) -> Any:
    """Load the functions on first use, since FreeCAD imports this package whenever it starts."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".api", __name__), name)


def __dir__() -> list[str]:
    return __all__
