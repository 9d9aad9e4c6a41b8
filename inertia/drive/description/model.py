"""A drive as its designer describes it."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from ...quantities.arguments import Quantities
from ...quantities.units import Speed, Time
from .checks import check
from .items import Clutch, Joint, Link, Mass

EFFORT = 15.0


@dataclass(frozen=True)
class Drive(Quantities):
    """Masses joined in a chain or a tree.

    Args:
        masses, links, clutches: Its `Mass`, `Link` and `Clutch` items.
        duration: To follow it for, in seconds. Its natural frequencies need none.
        cycle: The period, in seconds, with which schedules and tables of time repeat.
        final_cycle: In which `final_inertia` is reached; by default the last.
        running: Start with everything turning together, and no link ringing.
        shaft: The mass that `speed` and orders refer to; by default the source.
        speed: The running speed in rad/s, where the source does not imply one.
        effort: The work allowed, in seconds of a nominal computer.

    Raises:
        InputError: For a value that cannot be right, or masses that form no tree.

    Example:
        >>> from gyradius.inertia.drive import Mass, simulate
        >>> spin = Drive([Mass("rotor", 2.0, torque=10)], duration=1)
        >>> round(simulate(spin).final_speeds["rotor"], 6)
        5.0
    """

    masses: Sequence[Mass]
    links: Sequence[Link] = ()
    clutches: Sequence[Clutch] = ()
    _: KW_ONLY
    duration: Time = 0.0
    cycle: Time | None = None
    final_cycle: int | None = None
    running: bool = False
    shaft: str | None = None
    speed: Speed | None = None
    effort: Time = EFFORT

    def __post_init__(self) -> None:
        super().__post_init__()
        check(self)

    @property
    def joints(self) -> list[Joint]:
        return [*self.links, *self.clutches]

    @property
    def cycles(self) -> int:
        """How many cycles are begun."""
        return max(1, math.ceil(self.duration / self.cycle - 1e-9)) if self.cycle else 1

    def inertias(self, cycle: int = 0) -> list[float]:
        """Return each mass's inertia in a cycle. The cycles are counted from 0."""
        inertias = []
        done = min(1.0, cycle / max(1, (self.final_cycle or self.cycles) - 1))
        for mass in self.masses:
            change = (mass.final_inertia or mass.inertia) - mass.inertia
            added = mass.inertia_by_cycle[cycle] if mass.inertia_by_cycle else 0.0
            inertias.append(mass.inertia + added + change * done)
        return inertias
