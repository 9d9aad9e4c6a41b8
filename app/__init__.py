"""The jobs, their files and their front ends. `import gyradius` is the shorter way in.

Each name is imported on first use, so that `--help` starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .jobs import JOBS

if TYPE_CHECKING:
    from .jobs.export.run import export_step as export_step
    from .jobs.mass.run import mass
    from .jobs.pendulum.run import pendulum
    from .jobs.rundown.run import rundown
    from .jobs.verify.run import verify as verify
    from .released import analyse_drive as analyse_drive
    from .released import analyse_hammer as analyse_hammer
    from .released import analyse_platform as analyse_platform
    from .released import analyse_rotor as analyse_rotor
    from .study_report import check as check
    from .study_report import review as review

    measure = mass
    analyse_pendulum = pendulum
    analyse_rundown = rundown

# The names of earlier releases. Some only name a job, and `released` wraps the others.
_RENAMED = {"measure": "mass", "analyse_pendulum": "pendulum", "analyse_rundown": "rundown"}
_WRAPPED = ("analyse_drive", "analyse_hammer", "analyse_platform", "analyse_rotor")
# The module from which each name is imported.
_HOMES = {
    **{name: f".jobs.{name}.run" for name in JOBS},
    **dict.fromkeys(_WRAPPED, ".released"),
    "check": ".study_report",
    "review": ".study_report",
    "export_step": ".jobs.export.run",
}
__all__ = [*_RENAMED, *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    name = _RENAMED.get(name, name)
    return getattr(import_module(_HOMES[name], __name__), name)
