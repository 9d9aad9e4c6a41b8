"""J from a pendulum: one oscillation on a rig, or the three-position platform test."""

from .platform import PlatformTest, analyse_platform
from .single import Pendulum, analyse_pendulum, pendulum
from .spec import PendulumSpec

__all__ = [
    "Pendulum",
    "PendulumSpec",
    "PlatformTest",
    "analyse_pendulum",
    "analyse_platform",
    "pendulum",
]
