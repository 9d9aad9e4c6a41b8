"""What a simulated drive did. All figures are SI, each in the terms of its own shaft."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ..description.model import Drive
from ..solver.run import Snapshot
from ..solver.threads import one_thread
from .history import History, history

Kind = Literal["start", "stop", "reverse", "slip", "lock", "open", "hold", "yield", "on", "off"]


@dataclass(frozen=True)
class Event:
    """A change in the state of a mass, a clutch or a source.

    A mass starts, stops or reverses. A clutch slips, locks or opens. A source goes on or off,
    begins to hold its speed, or yields at its torque limit.
    """

    time: float
    name: str
    kind: Kind


@dataclass(frozen=True)
class Stage:
    """The time between two events, with the masses at rest and the clutches in each state."""

    start: float
    end: float
    resting: tuple[str, ...]
    slipping: tuple[str, ...]
    locked: tuple[str, ...]


@dataclass(frozen=True)
class LinkLoad:
    """The torques that one link carried during a run."""

    shaft: str  # the mass in whose terms the torques are
    peak_torque: float  # the greatest magnitude
    peak_time: float
    min_torque: float  # positive when the first mass drives the second
    max_torque: float
    static_torque: float  # the steady loads beyond the link
    overload: float | None  # peak over static; None with no load beyond
    peak_torque_at: dict[str, float]  # at each of its two masses
    peak_stress: float | None = None  # the shear at the surface of a shaft given by its diameter


@dataclass(frozen=True)
class ClutchDuty:
    """How much one clutch slipped during a run, and the heat that this made."""

    heat: float
    slip_time: float
    lock_time: float | None  # when it first locked
    peak_torque: float


@dataclass(frozen=True)
class MassMotion:
    """The speeds that one mass reached during a run, and how long that took."""

    inertia: float
    final_speed: float
    min_speed: float
    max_speed: float
    running_speed: float | None
    time_to_speed: float | None  # when it first reached 95 % of the running speed
    time_to_rest: float | None  # to its last stop, from the switching-off or braking before it
    speed_fluctuation: float | None  # (max − min) / mean over the last period of the blows
    peak_source_torque: float | None
    brake_heat: float | None
    start_heat: float | None = None  # in its motor's rotor, until every mass is up to speed


@dataclass(frozen=True)
class Energy:
    """The energy balance of a run.

    Each term is worked out by itself, so `imbalance` is a true check of the run.
    """

    supplied: float
    kinetic: float  # gained since the start
    elastic: float  # gained since the start
    losses: dict[str, float]
    imbalance: float  # what is left over, as a share of the energy handled

    @property
    def lost(self) -> float:
        return sum(self.losses.values())


@dataclass(frozen=True)
class Cycle:
    """The energy that was supplied in one cycle, and the heat that it left in the clutches."""

    start: float
    supplied: float
    clutch_heat: float


@dataclass(frozen=True)
class Motion:
    """What `simulate` finds, in SI.

    Attributes:
        drive: As it was run, with any `added_damping`.
        links, clutches, masses: The loads, heat and speeds of each, by name.
        events, stages, cycles: What happened when.
        energy: Its balance over the run.
        added_damping: By link; see `simulate`.
        warnings: Sentences to read.
        effort: The work of the run, in seconds of a nominal computer.
    """

    drive: Drive
    links: dict[str, LinkLoad]
    clutches: dict[str, ClutchDuty]
    masses: dict[str, MassMotion]
    events: tuple[Event, ...]
    stages: tuple[Stage, ...]
    energy: Energy
    cycles: tuple[Cycle, ...]
    added_damping: dict[str, float]
    warnings: tuple[str, ...]
    effort: float
    snapshots: tuple[Snapshot, ...] = field(default=(), repr=False, compare=False)  # for `bound`

    @property
    def final_speeds(self) -> dict[str, float]:
        return {name: mass.final_speed for name, mass in self.masses.items()}

    @property
    def overload(self) -> float | None:
        """The highest of the links' overloads."""
        overloads = [link.overload for link in self.links.values() if link.overload is not None]
        return max(overloads, default=None)

    def history(self, step: float | None = None) -> History:
        """Sample speeds and torques every `step` seconds, or often enough to show the ringing."""
        with one_thread(len(self.masses)):
            return history(self.drive, step)

    def to_json(self) -> dict[str, Any]:
        return {
            "duration": self.drive.duration,
            "links": {name: asdict(link) for name, link in self.links.items()},
            "clutches": {name: asdict(clutch) for name, clutch in self.clutches.items()},
            "masses": {name: asdict(mass) for name, mass in self.masses.items()},
            "final_speeds": self.final_speeds,
            "events": [dict(vars(event)) for event in self.events],
            "stages": [
                {key: list(v) if isinstance(v, tuple) else v for key, v in vars(stage).items()}
                for stage in self.stages
            ],
            "energy": {**asdict(self.energy), "lost": self.energy.lost},
            "cycles": [asdict(cycle) for cycle in self.cycles],
            "added_damping": dict(self.added_damping),
            "warnings": list(self.warnings),
        }
