"""What a pendulum test is given. The keys are the command's options."""

from dataclasses import dataclass
from typing import Annotated, Literal

from ...inertia.errors import InputError
from ...inertia.units import STIFFNESS, Angle, Inertia, Kind, Length, Mass, Time
from ..logs.keys import Column, Rate

Rig = Literal["torsion", "filar", "compound"]

_ACCELERATION = Kind("an acceleration", "m/s^2")
# The keys that each rig needs, and those that it may also take.
_RIGS: dict[Rig, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "torsion": (("stiffness",), ("mass", "offset")),
    "filar": (
        ("radius", "wire_length", "mass"),
        ("offset", "fixture_mass", "gravity", "amplitude"),
    ),
    "compound": (
        ("pivot_distance", "mass"),
        ("fixture_mass", "fixture_distance", "gravity", "amplitude"),
    ),
}
_FIXTURE = ("fixture_inertia", "fixture_period")
_RIG_KEYS = tuple(dict.fromkeys(key for keys in _RIGS.values() for group in keys for key in group))
_LOG_KEYS = ("time", "rate", "time_unit", "signal", "signal_unit", "sheet", "start", "stop")


@dataclass(frozen=True, kw_only=True)
class PendulumSpec:
    """Quantities are SI floats. The rig follows from which of its keys are given."""

    log: str | None = None
    period: Time | None = None  # timed by hand, in place of a log
    sheet: str | None = None
    time: Column | None = None
    rate: Rate | None = None
    time_unit: str | None = None
    signal: Column | None = None
    signal_unit: str | None = None  # of angle or of its rate, so that the log gives the amplitude
    start: Time | None = None
    stop: Time | None = None

    stiffness: Annotated[float, STIFFNESS] | None = None
    radius: Length | None = None
    wire_length: Length | None = None
    pivot_distance: Length | None = None  # to the part's centre of mass
    mass: Mass | None = None  # of the part
    offset: Length | None = None  # of the part's centre of mass from an upright axis
    amplitude: Angle | None = None  # at the start
    gravity: Annotated[float, _ACCELERATION] | None = None

    fixture_inertia: Inertia | None = None
    fixture_period: Time | None = None  # of the rig without the part
    fixture_mass: Mass | None = None
    fixture_distance: Length | None = None

    def __post_init__(self) -> None:
        if (self.log is None) == (self.period is None):
            raise InputError("give a log, a platform test, or `period`; one of them only")
        if self.log is None and (keys := self._given(_LOG_KEYS)):
            raise InputError(f"`{keys[0]}` applies to a log, and none was given")
        for pair in (("time", "rate"), _FIXTURE):
            if len(self._given(pair)) > 1:
                raise InputError(f"give `{pair[0]}` or `{pair[1]}`, not both")
        for key in self._given(("period", "rate", *_RIG_KEYS, *_FIXTURE)):
            if not getattr(self, key) > (
                -1e-300 if key in ("offset", "fixture_distance") else 1e-15
            ):
                raise InputError(f"`{key}` must be above zero")
        self._check_rig()

    @property
    def rig(self) -> Rig | None:
        own = {rig: [key for key in needs if key != "mass"] for rig, (needs, _) in _RIGS.items()}
        return next((rig for rig, keys in own.items() if self._given(tuple(keys))), None)

    def _check_rig(self) -> None:
        given = self._given((*_RIG_KEYS, *_FIXTURE))
        if self.rig is None:
            if given:
                raise InputError(
                    f"`{given[0]}` needs a rig: `stiffness` for a torsion rod, `radius` and "
                    "`wire_length` for wires, or `pivot_distance` for a compound pendulum"
                )
            return
        needs, takes = _RIGS[self.rig]
        for key in given:
            if key not in (*needs, *takes, *_FIXTURE):
                raise InputError(f"`{key}` does not apply to a {self.rig} pendulum")
        if self.offset is not None:
            needs += ("mass",)
        if self.rig != "torsion" and any(key.startswith("fixture") for key in given):
            # Under gravity the fixture's weight is part of the spring.
            needs += ("fixture_mass", *(("fixture_distance",) if self.rig == "compound" else ()))
            if not self._given(_FIXTURE):
                raise InputError("a fixture also needs `fixture_inertia` or `fixture_period`")
        for key in needs:
            if getattr(self, key) is None:
                raise InputError(f"this {self.rig} pendulum also needs `{key}`")

    def _given(self, keys: tuple[str, ...]) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]
