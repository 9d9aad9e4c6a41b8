"""The masses, links and clutches of a drive. Every figure is in the terms of its own shaft."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, is_dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, get_args

from ...errors import unknown
from ...material.grades import grade_of
from ...quantities.arguments import Quantities
from ...quantities.units import (
    DAMPING,
    FREQUENCY,
    STIFFNESS,
    STRESS,
    Angle,
    Force,
    Inertia,
    Length,
    Number,
    Power,
    Speed,
    Time,
    Torque,
)


class _ByForm:
    """Tells pydantic which type of a union to read a value as, from the value's own form.

    A single value is read as the first type, a list as the second, and a table as the last. An
    ordinary union would answer a mistake with one complaint for each of its types.
    """

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        choices = [handler.generate_schema(kind) for kind in get_args(source)]

        table = len(choices) - 1 if is_dataclass(get_args(source)[-1]) else 0

        def form(given: object) -> str:
            if isinstance(given, list | tuple):
                return "#1" if table != 1 else "#0"
            return f"#{table if isinstance(given, dict) or is_dataclass(given) else 0}"

        return core_schema.tagged_union_schema({f"#{i}": c for i, c in enumerate(choices)}, form)


Frequency = Annotated[float, FREQUENCY]


@dataclass(frozen=True)
class Sine(Quantities):
    """A torque of mean + amplitude · sin(2π · frequency · t + phase).

    Args:
        amplitude, mean: In N·m.
        frequency: In Hz.
        phase: In radians.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> ripple = Sine(10, frequency=5, mean=40)
    """

    amplitude: Torque
    frequency: Frequency
    phase: Angle = 0.0
    mean: Torque = 0.0


# A constant, rows of (time, value) joined by straight lines, or a sine.
Profile = Annotated[Torque | Sequence[tuple[Time, Torque]] | Sine, _ByForm()]
Share = Annotated[Number | Sequence[tuple[Time, Number]] | Sine, _ByForm()]
Times = Annotated[Time | Sequence[Time], _ByForm()]


# What each starter takes, and the usual setting that is assumed if it is not given.
STARTERS: dict[str, dict[str, float | None]] = {
    "direct": {},
    "star-delta": {"time": None, "speed": None},
    "soft": {"time": 10.0, "voltage": 0.4},
    "inverter": {"time": 10.0, "torque": 1.5, "overload": 1.5, "overload_time": 60.0},
}
CHANGEOVER = 0.9  # of the rated speed, from star to delta, unless a time or a speed is given
# NEMA MG 1 asks this starting torque, over the rated, and this slip of a design D motor.
_DESIGN_D_TORQUE = 2.75
_DESIGN_D_SLIP = 0.05
_LATEST_PEAK = 0.95  # a breakdown at more slip than this is as good as at rest
_OTHER_NAMES = {
    **dict.fromkeys(("dol", "direct-on-line", "across-the-line"), "direct"),
    **dict.fromkeys(("wye-delta", "y-delta", "star/delta"), "star-delta"),
    **dict.fromkeys(("soft-start", "soft-starter", "softstarter"), "soft"),
    **dict.fromkeys(("vfd", "vsd", "ramp"), "inverter"),
}


@dataclass(frozen=True)
class Starter(Quantities):
    """How a motor is switched on.

    Args:
        method: "direct", "star-delta", "soft" or "inverter".
        time: Of the ramp, or in star, in seconds.
        speed: At which star changes to delta, in rad/s.
        voltage: A soft starter's first, as a share of the full.
        torque: An inverter's torque limit, as a multiple of the motor's rated torque.
        overload, overload_time: An inverter can give this multiple of the motor's rated torque
            for this many seconds.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> ramp = Starter("inverter", time=6, torque=1.5)
    """

    method: str
    time: Time | None = None
    _: KW_ONLY
    speed: Speed | None = None
    voltage: Number | None = None
    torque: Number | None = None
    overload: Number | None = None
    overload_time: Time | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        name = "-".join(self.method.lower().replace("_", " ").replace("–", " ").split())
        name = _OTHER_NAMES.get(name, name)
        if name not in STARTERS:
            raise unknown("way to start", self.method, STARTERS)
        object.__setattr__(self, "method", name)

    def setting(self, key: str) -> float:
        """Return a setting as it was given, or else its usual value."""
        return getattr(self, key) or STARTERS[self.method].get(key) or 0.0


@dataclass(frozen=True)
class Motor(Quantities):
    """An induction motor's data sheet.

    Args:
        power, speed: Rated, in W and rad/s.
        breakdown, starting, pull_up: Torques, as multiples of the rated one.
        frequency: Of the supply, in Hz.
        poles, synchronous_speed: Either, the second in rad/s, if the rated speed does not tell.
        start: A `Starter`, or the name of its method.
        max_start_time: That its maker permits, in seconds.
        max_inertia: That its maker permits: the whole drive's at the motor, in kg·m².
        service_factor: The load that it may carry for good, over the rated.
        starts_per_hour: How often it is started, if no cycle says so.
        max_starts_per_hour: That its maker permits for this drive.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> motor = Motor(7500, 151.8, breakdown=2.8, starting=2.2, pull_up=1.8)
    """

    power: Power
    speed: Speed
    breakdown: Number
    starting: Number | None = None
    frequency: Frequency = 50.0
    poles: int | None = None
    synchronous_speed: Speed | None = None
    _: KW_ONLY
    pull_up: Number | None = None
    start: Annotated[str | Starter, _ByForm()] = "direct"
    max_start_time: Time | None = None
    max_inertia: Inertia | None = None
    service_factor: Number = 1.0
    starts_per_hour: Number | None = None
    max_starts_per_hour: Number | None = None

    @cached_property
    def starter(self) -> Starter:
        return Starter(self.start) if isinstance(self.start, str) else self.start

    @property
    def rated_torque(self) -> float:
        return self.power / self.speed

    @cached_property
    def field_speed(self) -> float:
        """The synchronous speed: as given, or the supply's next one above the rated speed."""
        supply = 2 * math.pi * self.frequency
        pairs = self.poles // 2 if self.poles else max(1, int(supply / self.speed * (1 + 1e-9)))
        return self.synchronous_speed or supply / pairs

    @property
    def pole_count(self) -> int:
        return self.poles or 2 * max(1, round(2 * math.pi * self.frequency / self.field_speed))

    @property
    def rated_slip(self) -> float:
        return 1 - self.speed / self.field_speed

    @property
    def kloss_slip(self) -> float:
        """The slip at which Kloss's formula has its peak, if it passes through the rated point."""
        return self.rated_slip * (self.breakdown + math.sqrt(self.breakdown**2 - 1))

    @property
    def has_room_for_a_dip(self) -> bool:
        """Whether the rated slip is so small that breakdown can come well above standstill."""
        return self.kloss_slip <= _LATEST_PEAK

    @cached_property
    def is_design_d(self) -> bool:
        """Whether its torque is greatest at rest and falls all the way, as in NEMA's design D."""
        if not self.has_room_for_a_dip:
            return bool(self.starting or self.pull_up)
        strong_at_rest = (self.starting or 0.0) >= max(self.breakdown, _DESIGN_D_TORQUE)
        high_slip = round(self.rated_slip, 6) >= _DESIGN_D_SLIP
        return strong_at_rest and high_slip and self.pull_up is None

    @cached_property
    def peak(self) -> float:
        """The greatest torque on the side of the curve where it runs, over the rated."""
        if self.is_design_d:
            return self.starting or self.pull_up or self.breakdown
        return self.breakdown

    @cached_property
    def breakdown_slip(self) -> float:
        """The slip at which it gives its `peak` torque."""
        return 1.0 if self.is_design_d else self.kloss_slip

    @property
    def breakdown_speed(self) -> float:
        return self.field_speed * (1 - self.breakdown_slip)

    @property
    def least_speed(self) -> float:
        """The speed below which it has stalled: that of breakdown, or half the rated speed."""
        return max(self.breakdown_speed, self.speed / 2)

    @property
    def changeover_speed(self) -> float | None:
        """The speed at which star changes to delta. It is None if a timer alone decides."""
        if self.starter.speed or self.starter.time:
            return self.starter.speed
        return CHANGEOVER * self.speed


@dataclass(frozen=True)
class Blows(Quantities):
    """Pulses of resistance.

    Args:
        torque: The peak of each, in N·m.
        duration, period, start: Of each, between them and until the first, in seconds.
        count: How many, if they do not go on.
        shape: "half-sine" or "rectangle".
        force, radius: In N and metres, in place of `torque`.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> cuts = Blows(600, duration=0.1, period=0.5)
    """

    torque: Torque | None = None
    duration: Time = 0.0
    period: Time = 0.0
    start: Time = 0.0
    count: int | None = None
    shape: Literal["half-sine", "rectangle"] = "half-sine"
    _: KW_ONLY
    force: Force | None = None
    radius: Length | None = None

    @property
    def peak(self) -> float:
        return self.torque or (self.force or 0.0) * (self.radius or 0.0)

    @property
    def mean(self) -> float:
        fullness = 2 / math.pi if self.shape == "half-sine" else 1.0
        return self.peak * fullness * self.duration / self.period


@dataclass(frozen=True)
class Fan(Quantities):
    """A load that grows with the square of the speed.

    Args:
        torque: In N·m, at `speed`.
        speed: In rad/s.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> windage = Fan(12, speed=150)
    """

    torque: Torque
    speed: Speed


@dataclass(frozen=True)
class Brake(Quantities):
    """Friction against the frame, on a schedule.

    Args:
        torque: In N·m: a constant, rows of time and torque, or a `Sine`.
        close, open: A time or a list of times, in seconds.
        ramp: Over which its torque builds up, in seconds.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> brake = Brake(80, close=2.0, ramp=0.1)
    """

    torque: Profile
    close: Times = ()
    open: Times = ()
    ramp: Time = 0.0


@dataclass(frozen=True)
class Mass(Quantities):
    """A rigid rotating body, with one source of torque at most, and any loads.

    A torque is in N·m: a constant, rows of time and torque, or a `Sine`. Speeds are in rad/s.

    Args:
        name: That links and results know it by.
        inertia, final_inertia: In kg·m², in the first cycle and in the last.
        inertia_by_cycle: Added to `inertia` in each cycle.
        speed: At the start.
        torque, torque_curve, motor: A source: a torque, rows of speed and torque, or a `Motor`.
        held: Or a source that keeps its speed, whatever that takes.
        target_speed: `torque` acts up to this speed, and then holds it.
        torque_limit: The most that the source gives.
        on, off, ramp: The source's schedule, in seconds.
        resistance: A torque that opposes motion, and holds the mass at rest.
        breakaway: What overcomes that at rest, if it is more.
        load: A torque that always pulls backwards, as a weight does.
        load_curve: A resistance, as rows of speed and torque.
        viscous: In N·m·s/rad.
        fan, blows, brake: A `Fan`, `Blows` and a `Brake`.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> rotor = Mass("rotor", 0.9, resistance=12)
    """

    name: str
    inertia: Inertia
    _: KW_ONLY
    speed: Speed | None = None
    final_inertia: Inertia | None = None
    inertia_by_cycle: Sequence[Inertia] = ()
    # One source, with its limit and its schedule.
    torque: Profile | None = None
    torque_curve: Sequence[tuple[Speed, Torque]] = ()
    motor: Motor | None = None
    held: bool = False
    target_speed: Speed | None = None
    torque_limit: Torque | None = None
    on: Times = ()
    off: Times = ()
    ramp: Time = 0.0
    # Any of the loads.
    resistance: Profile = 0.0
    breakaway: Torque | None = None
    load: Profile = 0.0
    load_curve: Sequence[tuple[Speed, Torque]] = ()
    viscous: Annotated[float, DAMPING] = 0.0
    fan: Fan | None = None
    blows: Blows | None = None
    brake: Brake | None = None

    @property
    def is_source(self) -> bool:
        return bool(self.torque or self.torque_curve or self.motor or (self.held and self.speed))


@dataclass(frozen=True)
class Link(Quantities):
    """A shaft, belt or gear pair.

    Args:
        name: That results know it by.
        between: The names of two masses.
        ratio: The first mass's speed over the second's.
        shaft: The mass at which its figures apply; by default the second.
        stiffness, damping: In N·m/rad and N·m·s/rad.
        rigid: In place of a stiffness.
        efficiency: Whichever way the power flows.
        backlash: The whole free play, which a start must first take up, in radians.
        diameter, bore, length: Of a round shaft, in metres, in place of a stiffness.
        material, shear_modulus: Of that shaft; the second in Pa.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> belt = Link("belt", ("motor", "rotor"), stiffness=2500, ratio=1.5)
    """

    name: str
    between: tuple[str, str]
    stiffness: Annotated[float, STIFFNESS] | None = None
    _: KW_ONLY
    damping: Annotated[float, DAMPING] = 0.0
    ratio: Number = 1.0
    shaft: str | None = None
    rigid: bool = False
    efficiency: Number = 1.0
    backlash: Angle = 0.0
    diameter: Length | None = None
    bore: Length = 0.0
    length: Length | None = None
    material: str | None = None
    shear_modulus: Annotated[float, STRESS] | None = None

    @property
    def polar_moment(self) -> float | None:
        """The polar moment of area of the shaft's section, in m⁴."""
        return self.diameter and math.pi * (self.diameter**4 - self.bore**4) / 32

    @property
    def modulus(self) -> float | None:
        """The shear modulus: as given, or the material's."""
        return self.shear_modulus or (
            grade_of(self.material).shear_modulus if self.material else None
        )

    @property
    def spring_rate(self) -> float | None:
        """The stiffness: as given, or the shaft's G·Ip/L. None for a rigid link."""
        if self.polar_moment and self.modulus and self.length:
            return self.modulus * self.polar_moment / self.length
        return self.stiffness


@dataclass(frozen=True)
class Clutch(Quantities):
    """A friction clutch that slips at `torque` × `force`.

    Args:
        name: That results know it by.
        between: The names of two masses.
        ratio: The first mass's speed over the second's.
        shaft: The mass at which its figures apply; by default the second.
        torque: In N·m, at full force: a constant, rows of time and torque, or a `Sine`.
        breakaway: What it holds while locked, in N·m, if that is more.
        force: As a share of the full; it may vary as `torque` may.
        close, open: A time or a list of times, in seconds.
        ramp: Over which its torque builds up, in seconds.

    Raises:
        InputError: When the `Drive` that holds it is built, if a value cannot be right.

    Example:
        >>> clutch = Clutch("clutch", ("motor", "rotor"), torque=40, close=0.5)
    """

    name: str
    between: tuple[str, str]
    torque: Profile
    _: KW_ONLY
    breakaway: Torque | None = None
    force: Share = 1.0
    close: Times = ()
    open: Times = ()
    ramp: Time = 0.0
    ratio: Number = 1.0
    shaft: str | None = None


Joint = Link | Clutch
