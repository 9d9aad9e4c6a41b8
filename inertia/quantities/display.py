"""The units that people are shown: metric, or US customary. Values stay SI until here.

f"J = {display.inertia(0.29)}"      J = 0.2900 kg·m², or 6.882 lb·ft²
f"Mass, {display.mass}"             a column's heading
axes.plot(display.length.of(x))     numbers or arrays
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import formatting as numbers
from .estimate import Estimate

if TYPE_CHECKING:
    from ..frames import Axis

Array = NDArray[np.float64]

SYSTEMS = ("si", "us")
_system = ContextVar("the system of units shown", default="si")
_asked: ContextVar[str | None] = ContextVar("the system asked for", default=None)
_Value = TypeVar("_Value", float, Array)

INCH = 0.0254
FOOT = 0.3048
POUND = 0.45359237
GRAVITY = 9.80665  # the standard one, which defines the pound-force and the kilogram-force
POUND_FORCE = POUND * GRAVITY


@contextmanager
def using(system: str, *, only_in_reports: bool = False) -> Iterator[None]:
    """Show values in this system of units, "si" or "us", inside the block.

    `only_in_reports` keeps the figures in warnings metric, as JSON has them.
    """
    asked_token = _asked.set(system)
    system_token = _system.set("si" if only_in_reports else system)
    try:
        yield
    finally:
        _asked.reset(asked_token)
        _system.reset(system_token)


def asked() -> str | None:
    """Return the system of units that the enclosing `using` asked for, if there is one."""
    return _asked.get()


@dataclass(frozen=True)
class Unit:
    """The unit that one kind of quantity is shown in. `str()` gives its name.

    For each system, it holds the name of the unit and its value in SI.
    """

    si: tuple[str, float]
    us: tuple[str, float]

    def __str__(self) -> str:
        return getattr(self, _system.get())[0]

    def of(self, value: _Value) -> _Value:
        """Convert an SI value to this unit."""
        return value / getattr(self, _system.get())[1]

    def figure(self, value: float | Estimate, digits: int = 4) -> str:
        """Write a value without the unit. An estimate has the digits that its ± supports."""
        if isinstance(value, Estimate):
            return numbers.estimate(value, self.of(1.0))
        return numbers.number(self.of(value), digits)

    def __call__(self, value: float | Estimate, digits: int = 4) -> str:
        return f"{self.figure(value, digits)} {self}"

    def plain(self, value: float, digits: int = 6) -> str:
        """Write a value and its unit as an input would be typed, with no trailing zeros."""
        return f"{self.of(value):.{digits}g} {self}"


length = Unit(("mm", 1e-3), ("in", INCH))
area = Unit(("mm²", 1e-6), ("in²", INCH**2))
volume = Unit(("mm³", 1e-9), ("in³", INCH**3))
mass = Unit(("kg", 1.0), ("lb", POUND))
small_mass = Unit(("g", 1e-3), ("oz", POUND / 16))
density = Unit(("kg/m³", 1.0), ("lb/in³", POUND / INCH**3))
inertia = Unit(("kg·m²", 1.0), ("lb·ft²", POUND * FOOT**2))
unbalance = Unit(("g·mm", 1e-6), ("oz·in", POUND / 16 * INCH))
couple = Unit(("g·mm²", 1e-9), ("oz·in²", POUND / 16 * INCH**2))
velocity = Unit(("m/s", 1.0), ("ft/s", FOOT))
force = Unit(("N", 1.0), ("lbf", POUND_FORCE))
torque = Unit(("N·m", 1.0), ("lbf·ft", POUND_FORCE * FOOT))
stiffness = Unit(("N·m/rad", 1.0), ("lbf·ft/rad", POUND_FORCE * FOOT))
damping = Unit(("N·m·s/rad", 1.0), ("lbf·ft·s/rad", POUND_FORCE * FOOT))
spring = Unit(("N/mm", 1e3), ("lbf/in", POUND_FORCE / INCH))
energy = Unit(("J", 1.0), ("ft·lbf", POUND_FORCE * FOOT))
power = Unit(("W", 1.0), ("hp", 550 * POUND_FORCE * FOOT))
stress = Unit(("MPa", 1e6), ("psi", POUND_FORCE / INCH**2))
_BY_SI = {
    "m": length,
    "kg": mass,
    "kg/m^3": density,
    "kg*m^2": inertia,
    "m/s": velocity,
    "N": force,
    "N*m": torque,
    "N*m/rad": stiffness,
    "N*m*s/rad": damping,
    "N/m": spring,
    "J": energy,
    "W": power,
    "Pa": stress,
    "rad": Unit(("deg", np.pi / 180), ("deg", np.pi / 180)),
    "rad/s": Unit(("rpm", 1 / numbers.RPM), ("rpm", 1 / numbers.RPM)),
}


def unit_for(si: str) -> tuple[float, str]:
    """Return the factor from an SI unit to the unit that is shown, and the name of that unit."""
    if si not in _BY_SI:
        return 1.0, si
    unit = _BY_SI[si]
    return unit.of(1.0), str(unit)


def coordinates(point: Iterable[float], places: int = 3) -> str:
    """Write lengths without the unit, to `places` decimals of a mm or as finely in inches."""
    if _system.get() != "si":
        places += 1 if places > 2 else 2
    texts = (f"{round(length.of(value), places) + 0.0:.{places}f}" for value in point)
    return ", ".join(text.rstrip("0").rstrip(".") if places else text for text in texts)


def direction(values: Iterable[float]) -> str:
    return "(" + ", ".join(f"{round(value, 4) + 0.0:g}" for value in values) + ")"


def axis_text(axis: "Axis") -> str:
    """Describe an axis, as "Z through the origin" or "(0, 0.6, 0.8) through (10, 0, 0) mm"."""
    index = int(np.abs(axis.direction).argmax())
    along = "XYZ"[index] if abs(axis.direction[index]) > 1 - 1e-9 else direction(axis.direction)
    point = coordinates(axis.point)
    if point == "0, 0, 0":
        return f"{along} through the origin"
    return f"{along} through ({point}) {length}"
