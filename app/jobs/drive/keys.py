"""The keys of a drive file, and the drive that they describe."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

from ....inertia.drive import Clutch, Drive, Link, Mass
from ....inertia.drive.description.model import EFFORT
from ....inertia.drive.questions.uncertainty import MeasuredInput
from ....inertia.errors import InputError, error_context
from ....inertia.quantities.estimate import Estimate, Toleranced
from ....inertia.quantities.units import Number, Speed, Time
from ...io.schema import convert

MOST_ORDERS = 50


@dataclass(frozen=True)
class DriveKeys:
    """The top level of a drive file. Each field is a key."""

    mass: tuple[Mass, ...]
    link: tuple[Link, ...] = ()
    clutch: tuple[Clutch, ...] = ()
    name: str = ""
    duration: Time | None = None
    cycle: Time | None = None
    cycles: int | None = None
    running: bool = False
    shaft: str | None = None
    speed: Speed | None = None
    effort: Time = EFFORT
    orders: tuple[Number, ...] = ()
    min_margin: Number | None = None
    max_overload: Number | None = None
    limit: str | None = None
    variant: tuple[dict[str, Any], ...] = ()

    def __post_init__(self) -> None:
        if self.cycles is not None and not (self.cycle and 0 < self.cycles < 1e9):
            raise InputError("cycles must be positive, and needs the time of one: cycle")
        if self.duration is not None and self.duration <= 0:
            raise InputError(f"must be positive, not {self.duration:g}", key="duration")
        if len(self.orders) > MOST_ORDERS or not all(order > 1e-6 for order in self.orders):
            raise InputError(f"orders must be positive, and at most {MOST_ORDERS} of them")
        if self.min_margin is not None and not (0 < self.min_margin < 1 and self.orders):
            raise InputError('min_margin is a share such as "15 %", and needs orders')
        if self.limit is not None and self.max_overload is None:
            raise InputError("limit needs the max_overload to solve for")

    def drive(self) -> Drive:
        whole = (self.cycle or 0.0) * (self.cycles or 1)
        return Drive(
            self.mass,
            self.link,
            self.clutch,
            duration=whole if self.duration is None else self.duration,
            cycle=self.cycle,
            final_cycle=self.cycles,
            running=self.running,
            shaft=self.shaft,
            speed=self.speed,
            effort=self.effort,
        )


def read_keys(keys: Mapping[str, Any], inertia: Callable[[Any, str], Estimate]) -> DriveKeys:
    """Check the keys of a drive file and convert them to SI.

    `inertia(given, name)` works out each mass's inertia, which may refer to a part or a rundown.
    """
    masses = keys.get("mass")
    if not isinstance(masses, list) or not all(isinstance(mass, dict) for mass in masses):
        return convert(DriveKeys, keys)
    # The schema takes plain numbers, so each inertia's ± is put back after the conversion.
    weighed = [_inertias(mass, inertia) for mass in masses]
    plain = [
        mass | {k: float(j) for k, j in own.items()}
        for mass, own in zip(masses, weighed, strict=True)
    ]
    read = convert(DriveKeys, {**keys, "mass": plain})
    return replace(
        read, mass=tuple(replace(m, **own) for m, own in zip(read.mass, weighed, strict=True))
    )


def _inertias(mass: dict[str, Any], inertia: Callable[[Any, str], Estimate]) -> dict[str, Any]:
    """Work out a mass's `inertia` and `final_inertia`, where it has them, each with its ±."""
    found: dict[str, Any] = {}
    for key in ("inertia", "final_inertia"):
        if key in mass:
            place = f"'{mass.get('name', '')}': {key}"
            with error_context(f"mass '{mass.get('name', '')}'", key=key):
                found[key] = MeasuredInput.of(inertia(mass[key], place))
    return found


def stated(item: Any) -> dict[str, Any]:
    """Return the fields of a drive, or of an item in one, that are not at their defaults."""
    values = ((field, getattr(item, field.name)) for field in fields(item))
    return {field.name: value for field, value in values if value != field.default and value != []}


def stated_json(item: Any) -> Any:
    """Convert a drive, or any value in one, to JSON. Defaults are left out."""
    if is_dataclass(item):
        return {key: stated_json(value) for key, value in stated(item).items()}
    if isinstance(item, Sequence) and not isinstance(item, str):
        return list(map(stated_json, item))
    if isinstance(item, Toleranced):
        return {"value": float(item), "u": item.u}
    return item


def with_names(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return the keys with each unnamed link or clutch named after its two masses."""

    def named(joint: Any) -> Any:
        if isinstance(joint, dict) and isinstance(joint.get("between"), list):
            return {"name": "-".join(map(str, joint["between"])), **joint}
        return joint

    lists = (kind for kind in ("link", "clutch") if isinstance(keys.get(kind), list))
    return {**keys, **{kind: [named(joint) for joint in keys[kind]] for kind in lists}}
