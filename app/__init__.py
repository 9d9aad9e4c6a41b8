"""The jobs of Gyradius, as functions. Each is imported on first use, so `--help` starts quickly."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .cad import export_step as export_step
    from .cad import measure as measure
    from .drive import analyse_drive as analyse_drive
    from .hammer import analyse_hammer as analyse_hammer
    from .pendulum import analyse_pendulum as analyse_pendulum
    from .pendulum import analyse_platform as analyse_platform
    from .rotor import analyse_rotor as analyse_rotor
    from .rundown import analyse_rundown as analyse_rundown
    from .study.check import check as check
    from .study.verification import verify as verify

_HOMES = {
    "analyse_drive": ".drive",
    "analyse_hammer": ".hammer",
    "analyse_pendulum": ".pendulum",
    "analyse_platform": ".pendulum",
    "analyse_rotor": ".rotor",
    "analyse_rundown": ".rundown",
    "check": ".study.check",
    "export_step": ".cad",
    "measure": ".cad",
    "verify": ".study.verification",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
