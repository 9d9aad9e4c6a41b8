"""A drive as its designer describes it. Every figure is in the terms of its own shaft."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Annotated, Any, Literal, get_args

from ..units import (
    DAMPING,
    FREQUENCY,
    STIFFNESS,
    Angle,
    Inertia,
    Number,
    Power,
    Speed,
    Time,
    Torque,
)

EFFORT = 15.0


class _ByForm:
    """Reads a key as the union's first type, or as its second if a list, or its third if a table.

    An ordinary union would answer a mistake with one complaint for each of its types.
    """

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        choices = [handler.generate_schema(kind) for kind in get_args(source)]

        def form(given: object) -> str:
            index = 1 if isinstance(given, list | tuple) else 2 if isinstance(given, dict) else 0
            return f"#{index if index < len(choices) else 0}"

        return core_schema.tagged_union_schema({f"#{i}": c for i, c in enumerate(choices)}, form)


Frequency = Annotated[float, FREQUENCY]


@dataclass(frozen=True)
class Sine:
    """mean + amplitude · sin(2π · frequency · t + phase), with the frequency in Hz."""

    amplitude: Torque
    frequency: Frequency
    phase: Angle = 0.0
    mean: Torque = 0.0


# A constant, rows of (time, value) joined by straight lines, or a sine.
Profile = Annotated[Torque | Sequence[tuple[Time, Torque]] | Sine, _ByForm()]
Force = Annotated[Number | Sequence[tuple[Time, Number]] | Sine, _ByForm()]
Times = Annotated[Time | Sequence[Time], _ByForm()]


@dataclass(frozen=True)
class Motor:
    """An induction motor's nameplate. `breakdown` and `starting` are multiples of rated torque."""

    power: Power
    speed: Speed
    breakdown: Number
    starting: Number | None = None
    frequency: Frequency = 50.0
    poles: int | None = None
    synchronous_speed: Speed | None = None

    @property
    def rated_torque(self) -> float:
        return self.power / self.speed

    @property
    def field_speed(self) -> float:
        """The synchronous speed: as given, or the supply's next one above the rated speed."""
        supply = 2 * math.pi * self.frequency
        pairs = self.poles // 2 if self.poles else max(1, int(supply / self.speed * (1 + 1e-9)))
        return self.synchronous_speed or supply / pairs


@dataclass(frozen=True)
class Blows:
    """Pulses of resistance, each of peak `torque` and lasting `duration`, one every `period`."""

    torque: Torque
    duration: Time
    period: Time
    start: Time = 0.0
    count: int | None = None
    shape: Literal["half-sine", "rectangle"] = "half-sine"

    @property
    def mean(self) -> float:
        fullness = 2 / math.pi if self.shape == "half-sine" else 1.0
        return self.torque * fullness * self.duration / self.period


@dataclass(frozen=True)
class Fan:
    """A load that grows with the square of the speed, and is `torque` at `speed`."""

    torque: Torque
    speed: Speed


@dataclass(frozen=True)
class Brake:
    """Friction against the frame, on a schedule."""

    torque: Profile
    close: Times = ()
    open: Times = ()
    ramp: Time = 0.0


@dataclass(frozen=True)
class Mass:
    """A rigid rotating body, with what drives it and what loads it. See docs/drive-file.md."""

    name: str
    inertia: Inertia
    _: KW_ONLY
    speed: Speed | None = None  # at the start
    final_inertia: Inertia | None = None  # in the last cycle
    inertia_by_cycle: Sequence[Inertia] = ()  # added to `inertia`
    # One source, with its limit and its schedule.
    torque: Profile | None = None
    torque_curve: Sequence[tuple[Speed, Torque]] = ()
    motor: Motor | None = None
    held: bool = False
    target_speed: Speed | None = None  # `torque` acts up to this speed, and then holds it
    torque_limit: Torque | None = None
    on: Times = ()
    off: Times = ()
    ramp: Time = 0.0
    # Any of the loads.
    resistance: Profile = 0.0  # opposes motion, and holds the mass at rest
    breakaway: Torque | None = None
    load: Profile = 0.0  # always pulls backwards, as a weight does
    load_curve: Sequence[tuple[Speed, Torque]] = ()
    viscous: Annotated[float, DAMPING] = 0.0
    fan: Fan | None = None
    blows: Blows | None = None
    brake: Brake | None = None

    @property
    def is_source(self) -> bool:
        return bool(self.torque or self.torque_curve or self.motor or (self.held and self.speed))


@dataclass(frozen=True)
class Link:
    """A shaft, belt or gear pair. `ratio` is the first mass's speed over the second's.

    Stiffness, damping and torque are those at the mass named by `shaft`: by default the second.
    """

    name: str
    between: tuple[str, str]
    stiffness: Annotated[float, STIFFNESS] | None = None
    _: KW_ONLY
    damping: Annotated[float, DAMPING] = 0.0
    ratio: Number = 1.0
    shaft: str | None = None
    rigid: bool = False


@dataclass(frozen=True)
class Clutch:
    """A friction clutch that slips at `torque` × `force`. `ratio` and `shaft` are as in a link."""

    name: str
    between: tuple[str, str]
    torque: Profile
    _: KW_ONLY
    breakaway: Torque | None = None
    force: Force = 1.0
    close: Times = ()
    open: Times = ()
    ramp: Time = 0.0
    ratio: Number = 1.0
    shaft: str | None = None


Joint = Link | Clutch


@dataclass(frozen=True)
class Drive:
    """Masses joined in a chain or a tree, to be followed for `duration`."""

    masses: Sequence[Mass]
    links: Sequence[Link] = ()
    clutches: Sequence[Clutch] = ()
    _: KW_ONLY
    duration: float
    cycle: float | None = None  # schedules and tables of time repeat with this period
    final_cycle: int | None = None  # in which `final_inertia` is reached; by default the last
    running: bool = False  # start with everything turning together, and no link ringing
    shaft: str | None = None  # the mass that `speed` and orders refer to; by default the source
    speed: float | None = None  # the running speed, where the source does not imply one
    effort: float = EFFORT  # the work allowed, in seconds of a nominal computer

    def __post_init__(self) -> None:
        from .checks import check

        check(self)

    @property
    def joints(self) -> list[Joint]:
        return [*self.links, *self.clutches]

    @property
    def cycles(self) -> int:
        """How many cycles are begun."""
        return max(1, math.ceil(self.duration / self.cycle - 1e-9)) if self.cycle else 1

    def inertias(self, cycle: int = 0) -> list[float]:
        """Each mass's inertia in a cycle, counted from 0."""
        inertias, done = [], min(1.0, cycle / max(1, (self.final_cycle or self.cycles) - 1))
        for mass in self.masses:
            change = (mass.final_inertia or mass.inertia) - mass.inertia
            added = mass.inertia_by_cycle[cycle] if mass.inertia_by_cycle else 0.0
            inertias.append(mass.inertia + added + change * done)
        return inertias
