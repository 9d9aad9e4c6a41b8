"""Figures in a document's unit system. They arrive in SI."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import FreeCAD

PREFERENCES = "User parameter:BaseApp/Preferences/Units"
_INCH = 0.0254  # m
_FOOT = 0.3048  # m
_POUND = 0.45359237  # kg


def _exponent(value: float, digits: int) -> int:
    """Return a value's power of ten, after it has been rounded to this many digits."""
    return int(f"{value:.{digits - 1}e}".partition("e")[2])


class Unit(NamedTuple):
    name: str
    si: float  # The size of the unit in SI.

    def figure(self, value: float, digits: int = 6) -> str:
        """Write a value without its unit. Only a very small or large one has an exponent."""
        scaled = value / self.si
        exponent = _exponent(scaled, digits)
        if -5 <= exponent < 9:
            return f"{scaled:.{max(0, digits - 1 - exponent)}f}"
        return f"{scaled / 10.0**exponent:.{digits - 1}f}e{exponent}"

    def __call__(self, value: float, digits: int = 6) -> str:
        return f"{self.figure(value, digits)} {self.name}"

    def uncertain(self, value: float, uncertainty: float) -> str:
        """Write a value and its uncertainty, both rounded to two digits of the uncertainty."""
        exponent = _exponent(value / self.si, digits=2)
        uncertainty_exponent = _exponent(uncertainty / self.si, digits=2)
        if not -5 <= exponent < 9:
            scale = 10.0**exponent * self.si
            pair = Unit("", scale).uncertain(value, uncertainty).strip()
            return f"({pair})e{exponent} {self.name}"
        places = 1 - uncertainty_exponent
        texts = (f"{round(x / self.si, places):.{max(0, places)}f}" for x in (value, uncertainty))
        return f"{' ± '.join(texts)} {self.name}"

    def point(self, coordinates: list[float]) -> str:
        """Write a point's coordinates, rounded to about a micrometre."""
        places = round(math.log10(self.si / 1e-6))
        texts = (f"{round(x / self.si, places) + 0.0:.{places}f}" for x in coordinates)
        return f"({', '.join(text.rstrip('0').rstrip('.') for text in texts)}) {self.name}"


class System(NamedTuple):
    """The units in which the panel shows a document's figures."""

    display: str  # as `--display` takes it, for the engine's own tables
    length: Unit
    mass: Unit = Unit("kg", 1.0)
    inertia: Unit = Unit("kg·m²", 1.0)  # Motor catalogues use this, whatever the unit of length.
    density: Unit = Unit("kg/m³", 1.0)

    @property
    def inertia_by_length(self) -> Unit:
        """The unit of J that is made of this system's mass and length, as FreeCAD writes it."""
        return Unit(f"{self.mass.name}·{self.length.name}²", self.mass.si * self.length.si**2)


def _customary(name: str, length: float) -> System:
    """Make the US customary system with this unit of length, whose size is `length` metres."""
    inertia = Unit(f"lb·{name}²", _POUND * length**2)
    density = Unit(f"lb/{name}³", _POUND / length**3)
    return System("us", Unit(name, length), Unit("lb", _POUND), inertia, density)


STANDARD = System("si", Unit("mm", 1e-3))
# The keys are FreeCAD's numbers for its unit systems. Those that are not listed get STANDARD.
_SYSTEMS = {
    **dict.fromkeys((1, 9), System("si", Unit("m", 1.0))),
    **dict.fromkeys((2, 3), _customary("in", _INCH)),
    **dict.fromkeys((5, 7), _customary("ft", _FOOT)),
    4: System("si", Unit("cm", 1e-2)),
}


def system_of(document: Any) -> System:
    """Return a document's units. Before FreeCAD 1.0 all documents have those of the program."""
    number = FreeCAD.Units.getSchema()
    ignored = FreeCAD.ParamGet(PREFERENCES).GetBool("IgnoreProjectSchema", False)
    if hasattr(document, "UnitSystem") and not ignored:
        number = document.getEnumerationsOfProperty("UnitSystem").index(document.UnitSystem)
    return _SYSTEMS.get(number, STANDARD)
