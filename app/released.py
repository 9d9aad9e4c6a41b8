"""The jobs under the names and with the arguments that they were first released with."""

from typing import TYPE_CHECKING, Any, cast

from .io.cad.options import AnyDensity
from .io.options import PathName

if TYPE_CHECKING:
    from .jobs.drive.result import DriveResult
    from .jobs.hammer.result import HammerAnalysis
    from .jobs.pendulum.platform import PlatformTest
    from .jobs.rotor.result import RotorAnalysis


def analyse_hammer(
    source: object, density: AnyDensity | None = None, **options: Any
) -> "HammerAnalysis":
    """Call `gyradius.hammer`, with the density as the second argument."""
    from .jobs.hammer.run import hammer

    return hammer(source, density=density, **options)


def analyse_rotor(rotor: object, density: AnyDensity, **options: Any) -> "RotorAnalysis":
    """Call `gyradius.rotor`, with the density as the second argument."""
    from .jobs.rotor import run

    return cast("RotorAnalysis", run.rotor(rotor, density=density, **options))


def analyse_platform(path: PathName) -> "PlatformTest":
    """Call `gyradius.pendulum` on the platform test in a TOML file."""
    from .jobs.pendulum.run import pendulum

    return cast("PlatformTest", pendulum(path))


def analyse_drive(path: PathName, **keys: Any) -> "DriveResult":
    """Call `gyradius.drive`, with any top-level key of the file as a keyword."""
    from .jobs.drive.request import DriveRequest
    from .jobs.drive.run import drive

    own = {key: keys.pop(key) for key in DriveRequest.declared() if key in keys}
    return drive(path, **{"keys": keys or None, **own})
