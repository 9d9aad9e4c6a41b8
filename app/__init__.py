"""The jobs of Gyradius, as functions. Each is imported on first use, so `--help` starts quickly."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .cad import export_step, measure
    from .hammer import analyse_hammer
    from .rotor import analyse_rotor
    from .study.check import check
    from .study.verification import verify

__all__ = ["analyse_hammer", "analyse_rotor", "check", "export_step", "measure", "verify"]

_MODULES = {
    "analyse_hammer": ".hammer",
    "analyse_rotor": ".rotor",
    "check": ".study.check",
    "export_step": ".cad",
    "measure": ".cad",
    "verify": ".study.verification",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name], __name__), name)
