"""J from a pendulum: one oscillation on a rig, or the three-position platform test."""

from .platform import PlatformTest, platform_test
from .single import Pendulum, pendulum
from .spec import PendulumSpec

__all__ = ["Pendulum", "PendulumSpec", "PlatformTest", "pendulum", "platform_test"]
