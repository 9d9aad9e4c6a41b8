"""What a pendulum test is given. The keys are the command's options."""

from dataclasses import KW_ONLY
from pathlib import Path
from typing import Literal

from ....inertia.errors import InputError
from ....inertia.quantities.units import ANGLE, INERTIA, LENGTH, MASS, STIFFNESS, TIME, Kind
from ...io.logs.options import LogOptions, OneLog
from ...io.logs.source import log_source
from ...io.options import Label, Quantity, flag, option, text

Rig = Literal["torsion", "filar", "compound", "calibrated", "rim"]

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
    "calibrated": (
        ("reference_inertia", "reference_period"),
        ("mass", "offset", "reference_added"),
    ),
    "rim": (("rim_mass", "rim_radius"), ("gravity", "amplitude")),
}
_FIXTURE = ("fixture_inertia", "fixture_period")
_MAY_BE_ZERO = ("offset", "fixture_distance", "amplitude")
_RIG_KEYS = tuple(dict.fromkeys(key for keys in _RIGS.values() for group in keys for key in group))
_LOG_KEYS = ("time", "rate", "time_unit", "signal", "signal_unit", "sheet", "start", "stop")


class PendulumRequest(LogOptions):
    """The rig follows from which of its keys are given."""

    log: OneLog = option(log_source, "[FILE]", "An oscillation log, or a platform test (TOML).")
    _: KW_ONLY
    signal: Label = option(text, "COL", "The column that swings, by name or number.")
    signal_unit: str | None = option(text, "UNIT", "Such as deg or rad/s, for the amplitude.")
    start: Quantity = option(TIME, "T", "Use the log from this time.")
    stop: Quantity = option(TIME, "T", "Use it up to this time.")
    period: Quantity = option(TIME, "T", "A period timed by hand, in place of a log.")
    stiffness: Quantity = option(STIFFNESS, "K", "Torsion rod: its stiffness.")
    radius: Quantity = option(LENGTH, "R", "Bifilar or trifilar: from axis to wire.")
    wire_length: Quantity = option(LENGTH, "L", "Bifilar or trifilar: the wires' length.")
    pivot_distance: Quantity = option(LENGTH, "D", "Compound: pivot to centre of mass.")
    reference_inertia: Quantity = option(INERTIA, "J", "Torsion rod: a reference body's J.")
    reference_period: Quantity = option(TIME, "T", "The period with it in place of the part.")
    reference_added: bool = flag("The reference body was added to the part instead.")
    rim_mass: Quantity = option(MASS, "M", "Rotor on its own bearings: the mass on its rim.")
    rim_radius: Quantity = option(LENGTH, "R", "From the axis to that mass's centre.")
    mass: Quantity = option(MASS, "M", "Of the part.")
    offset: Quantity = option(LENGTH, "D", "Of its centre of mass from an upright axis.")
    amplitude: Quantity = option(ANGLE, "A", "The angle that it was let go from.")
    gravity: Quantity = option(_ACCELERATION, "G", "Local gravity; 9.80665 m/s^2 by default.")
    fixture_inertia: Quantity = option(INERTIA, "J", "Of the fixture, to be subtracted.")
    fixture_period: Quantity = option(TIME, "T", "Or the period without the part.")
    fixture_mass: Quantity = option(MASS, "M", "Of the fixture.")
    fixture_distance: Quantity = option(LENGTH, "D", "Pivot to its centre of mass.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.platform_file:
            others = [key for key in self.declared() if key != "log"]
            self.refuse(others, "does not apply: a platform test is all in its file")
        if (self.log is None) == (self.period is None):
            raise InputError("give a log, a platform test, or `period`; one of them only")
        if self.log is None and (keys := self.given(*_LOG_KEYS)):
            raise InputError(f"`{keys[0]}` applies to a log, and none was given")
        if len(self.given(*_FIXTURE)) > 1:
            raise InputError("give `fixture_inertia` or `fixture_period`, not both")
        for key in self.given("period", "rate", *_RIG_KEYS, *_FIXTURE):
            least = -1e-300 if key in _MAY_BE_ZERO else 1e-15  # Zero itself is above -1e-300.
            if not getattr(self, key) > least:
                raise InputError(f"`{key}` must be above zero")
        self._check_rig()

    @property
    def platform_file(self) -> Path | None:
        """The file of a platform test, if that is what was given in place of a log."""
        if isinstance(self.log, Path) and self.log.suffix.lower() == ".toml":
            return self.log
        return None

    @property
    def rig(self) -> Rig | None:
        """The rig that the given keys belong to. Several rigs take `mass`, so it tells nothing."""
        own = {rig: [key for key in needs if key != "mass"] for rig, (needs, _) in _RIGS.items()}
        return next((rig for rig, keys in own.items() if self.given(*keys)), None)

    def _check_rig(self) -> None:
        """Refuse keys that belong to another rig, and ask for those that this rig lacks."""
        given = self.given(*_RIG_KEYS, *_FIXTURE)
        if self.rig is None:
            if given:
                raise InputError(
                    f"`{given[0]}` needs a rig: `stiffness` for a torsion rod, `radius` and "
                    "`wire_length` for wires, `pivot_distance` for a compound pendulum, or "
                    "`rim_mass` and `rim_radius` for a rotor on its bearings"
                )
            return
        needs, takes = _RIGS[self.rig]
        for key in given:
            if key not in (*needs, *takes, *_FIXTURE):
                raise InputError(f"`{key}` does not apply to a {self.rig} pendulum")
        if self.offset is not None:
            needs += ("mass",)
        if self.rig == "rim":
            self.refuse(["fixture_period"], "does not apply; give the rim mass's own J, if any")
        if self.rig in ("filar", "compound") and any(key.startswith("fixture") for key in given):
            # Under gravity the fixture's weight is part of the spring.
            needs += ("fixture_mass",)
            if self.rig == "compound":
                needs += ("fixture_distance",)
            if not self.given(*_FIXTURE):
                raise InputError("a fixture also needs `fixture_inertia` or `fixture_period`")
        for key in needs:
            if getattr(self, key) is None:
                raise InputError(f"this {self.rig} pendulum also needs `{key}`")
