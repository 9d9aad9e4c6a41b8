"""Quantities as people write them ("180 W ± 5", "1395 rpm"), converted to SI."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Annotated, Any, get_args

from ..errors import InputError
from ..notes import note
from . import parsing as figures
from . import unit_names
from .display import FOOT, GRAVITY, INCH, POUND, POUND_FORCE
from .estimate import Estimate, Toleranced

LARGEST = 1e15  # in SI; squares and fifth powers of it stay finite
_SMALLEST = 1e-30  # less is taken for zero, so that quotients stay finite too
_PLUS_MINUS = re.compile(r"±|\+/-|\+-")


@dataclass(frozen=True)
class UsualRange:
    """The range of values that machines have, in `unit`. A value outside it gets a warning."""

    least: float
    most: float
    unit: str
    # Under this, "2.940" more likely has a thousands mark, unless its unit is one as large as kW.
    thousands_under: float = 0.0
    large_unit: float = 1e3  # in SI


@dataclass(frozen=True, eq=False)
class Kind:
    """What a quantity measures. In `Annotated[float, kind]` it makes a file key take units."""

    name: str
    si: str
    bare: float | None = 1.0  # SI value of a number written without a unit; None refuses it
    common: Mapping[str, float] = field(default_factory=dict)  # spares loading Pint (0.5 s)
    closed: bool = False  # `common` is the whole list
    per_angle: bool = False  # its unit may name an angle
    usual: UsualRange | None = None

    def parse(self, given: object) -> float:
        """Return the SI value of a number or a string, as `Toleranced` if it has a ±.

        A number without a unit is taken in the `bare` unit, such as millimetres for a length.
        """
        if is_pint(given):
            return self._from_pint(given)
        if isinstance(given, bool) or not isinstance(given, int | float | str):
            raise self._wrong_kind(given)
        if len(text := str(given).strip()) > 100:
            raise InputError(f"'{text[:20]}…' is too long for {self.name}")
        text = re.sub(r"^\(([^()]*)\)", r"\1", figures.normalised(text))  # (180 ± 5) W
        value = self._with_uncertainty(text, typed=isinstance(given, str))
        self._note_if_unusual(value)
        return value

    def of(self, given: object) -> float:
        """Return the SI value of an argument from Python, where a plain number is SI already."""
        if isinstance(given, bool) or not isinstance(given, Real | Estimate):
            return self.parse(given)
        too_large = isinstance(given, int) and abs(given) > LARGEST  # even for a float
        return self.parse(given if too_large else self.text(given))

    def _from_pint(self, quantity: Any) -> float:
        size = quantity.magnitude
        factor = self.pint_factor(quantity)
        if hasattr(size, "std_dev"):  # It has an uncertainty, from the package `uncertainties`.
            return self.of(Toleranced(size.nominal_value * factor, size.std_dev * factor))
        if getattr(size, "ndim", 0):
            raise self._wrong_kind(quantity)
        return self.of(float(size) * factor)

    def pint_factor(self, quantity: Any) -> float:
        """Give the SI value of the unit of a Pint quantity, by the quantity's own registry."""
        unit = 1.0 * quantity.units
        has_angle = "radian" in str(unit.to_root_units().units)
        # Pint takes 1 Hz for 1 rad/s, so such a unit is read as its text would be.
        if self.si in ("rad/s", "Hz") and has_angle != (self.si == "rad/s"):
            return self.factor(f"{quantity.units:~C}")
        try:
            return float(unit.m_as(self.si))
        except TypeError:  # Pint's DimensionalityError is one.
            raise InputError(f"'{quantity.units}' is not a unit for {self.name}") from None

    def text(self, value: Any) -> str:
        """Write an SI value, with its uncertainty, as text that `parse` reads back exactly."""
        number = value.value if isinstance(value, Estimate) else value
        spread = f" ± {value.u:.17e}" if isinstance(value, Estimate | Toleranced) else ""
        return f"{float(number):.17e}{spread} {self.si}"

    def factor(self, unit: str) -> float:
        """Return the SI value of one `unit`, or raise InputError if it does not fit this kind."""
        tidy = unit_names.tidy(unit)
        known = {self.si: 1.0, **self.common}
        if tidy in known:
            return known[tidy]
        if reason := unit_names.trap_in(tidy):
            raise InputError(f"'{unit}' is not taken for {self.name}: {reason}")
        if not self.closed:
            found = unit_names.factor(tidy, self.si, per_angle=self.per_angle)
            if found:
                return found
        for name, factor in known.items():  # "KW" or "Kg", which can mean nothing else
            if name.lower() == tidy.lower():
                return factor
        choices = ", ".join(filter(None, list(known)[:4]))
        raise InputError(f"'{unit}' is not a unit for {self.name}; use one such as {choices}")

    def _with_uncertainty(self, text: str, typed: bool) -> float:
        """Read text such as "180 W ± 5" or "180 ± 3 % W". The unit may follow either number.

        `typed` is False if the text was made from a number, whose point is surely a decimal point.
        """
        main, *spread = _PLUS_MINUS.split(text, maxsplit=1)
        number, written, unit = self._split(main)
        u = 0.0
        u_unit = ""
        if spread:
            u, _, u_unit = self._split(spread[0])
        if u < 0:
            raise InputError(f"the uncertainty in '{text}' is negative")
        relative = u_unit.startswith("%") and not (unit == "%" and "%" in self.common)
        if not unit:
            unit = u_unit[1:].strip() if relative else u_unit
        value = self._convert(number, unit)
        if "/" in written and not unit and self.si == "m":
            raise InputError(f'a fraction needs its unit: write "{main.strip()} in"')
        if typed and figures.may_be_thousands(written):
            self._question_thousands(value, written, unit)
        if not spread:
            return value
        u = u * abs(value) / 100 if relative else self._convert(u, u_unit or unit)
        if not u <= min(1000 * abs(value) or LARGEST, LARGEST):
            raise InputError(f"the uncertainty in '{text}' is too large for its value")
        return Toleranced(value, u if u > _SMALLEST else 0.0)

    def _question_thousands(self, value: float, written: str, unit: str) -> None:
        """Refuse or warn of a number such as "2.940", whose point may be a thousands mark.

        It is refused if the decimal reading is implausible, and gets a warning if that is unlikely.
        """
        if self.usual is None or abs(value / float(written)) >= 0.99 * self.usual.large_unit:
            return
        large, small = (
            f"{n} {unit}".strip() for n in (written.replace(".", ""), f"{float(written):g}")
        )
        # This is the decimal reading as a multiple of the least that is plausible.
        times = abs(value) / self.factor(self.usual.unit) / (self.usual.thousands_under or 1e-300)
        if times < 1:
            plain = written.rstrip("0").rstrip(".") if written.endswith("0") else f"{written}0"
            raise InputError(
                f"'{written}' may mean {large} or {small}, and the second is implausible for "
                f"{self.name}; write {written.replace('.', '')}, or {plain} if you do mean that"
            )
        if times < 10 or (times < 100 and written.endswith("000")):
            note(f"'{written}' is read as {small}. If the point marks thousands, write {large}.")

    def _note_if_unusual(self, value: float) -> None:
        if self.usual and value:
            usual = self.usual
            shown = abs(value) / self.factor(usual.unit)
            if not usual.least <= shown <= usual.most:
                side = "below" if shown < usual.least else "above"
                note(
                    f"{self.name.capitalize()} of {shown:.6g} {usual.unit} is far {side} what "
                    "machines have. Check its unit."
                )

    def _wrong_kind(self, given: object) -> InputError:
        example = f'"1 {self.si}"' if self.si else "1"
        return InputError(f"expected {self.name}, such as {example}, not {given!r:.100}")

    def _split(self, text: str) -> tuple[float, str, str]:
        if not (found := figures.split(text.strip())):
            raise self._wrong_kind(text)
        return found

    def _convert(self, number: float, unit: str) -> float:
        factor = self.factor(unit) if unit else self.bare
        if factor is None:
            examples = " or ".join(f'"{number:g} {name}"' for name in list(self.common)[:2])
            raise InputError(f"{self.name} needs its unit: write {examples}")
        if not abs(number * factor) <= LARGEST:
            raise InputError(f"{number:g} is too large for {self.name}")
        return number * factor if abs(number * factor) > _SMALLEST else 0.0

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return ReadBy(self.parse).__get_pydantic_core_schema__(source, handler)


def is_pint(given: object) -> bool:
    """Tell a Pint quantity, of any registry, without loading Pint."""
    return hasattr(type(given), "m_as")


class _InertiaKind(Kind):
    """A moment of inertia, which may also be given as GD² or WK², as on a motor's data sheet."""

    _NAMED = re.compile(r"(?i)\(?\b(GD|PD|WK|WR)\^?2\b\)?\s*[=:]?")

    def _with_uncertainty(self, text: str, typed: bool) -> float:
        name = self._NAMED.search(text)
        if name is None:
            return super()._with_uncertainty(text, typed)
        by_diameter = name[1].upper() in ("GD", "PD")  # the diameter of gyration, so four times J
        units = {"kg*m^2": 1.0, "kgf*m^2": 1.0, "N*m^2": 1 / GRAVITY, "t*m^2": 1e3, "tf*m^2": 1e3}
        units |= dict.fromkeys(("kg*cm^2", "kgf*cm^2"), 1e-4)
        for pound in ("lb", "lbf"):
            units |= {f"{pound}*ft^2": POUND * FOOT**2, f"{pound}*in^2": POUND * INCH**2}
        scaled = {unit: size / (4 if by_diameter else 1) for unit, size in units.items()}
        bare = scaled["kg*m^2" if by_diameter else "lb*ft^2"]
        named = Kind(f"{name[1].upper()}²", "kg*m^2", bare, scaled, closed=True)
        return named._with_uncertainty(self._NAMED.sub(" ", text, 1).strip(), typed)


def whole(given: object) -> int:
    """Read a whole number, or raise InputError."""
    number = NUMBER.of(given)
    if not number.is_integer():
        raise InputError(f"expected a whole number, not {given!r}")
    return int(number)


@dataclass(frozen=True)
class ReadBy:
    """In `Annotated[T, ReadBy(read)]`, it makes a file's key go through `read`."""

    read: Callable[[Any], object]

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(self.read)


def kind_in(hint: Any) -> Kind | None:
    """Find the kind of quantity in an annotation, however deeply it is nested."""
    if isinstance(hint, Kind):
        return hint
    return next(filter(None, map(kind_in, get_args(hint))), None)


# The ways to write rpm, in several languages.
_PER_MINUTE = (
    "rev/min",
    "r/min",
    "upm",
    "omw/min",
    "obr/min",
    "giri/min",
    "u/min",
    "1/min",
    "/min",
    "min^-1",
    "tr/min",
)
_DEGREE = math.pi / 180


# A small length may be a tolerance or an offset, so only a whole part is judged to be too small.
LENGTH = Kind(
    "a length",
    "m",
    1e-3,
    {"mm": 1e-3, "cm": 1e-2, "in": INCH, '"': INCH, "'": FOOT},
    usual=UsualRange(0, 30, "m"),
)
ANGLE = Kind(
    "an angle", "rad", _DEGREE, {"deg": _DEGREE, "°": _DEGREE, "rev": math.tau}, per_angle=True
)
TIME = Kind("a time", "s", 1.0, {"ms": 1e-3, "us": 1e-6, "min": 60.0, "μs": 1e-6})
MASS = Kind("a mass", "kg", 1.0, {"g": 1e-3, "t": 1e3}, usual=UsualRange(0, 1e6, "kg"))
# `Density` warns of its own range, since a density may also come from a file or a weighing.
DENSITY = Kind(
    "a density", "kg/m^3", 1.0, {"g/cm^3": 1e3}, usual=UsualRange(0, math.inf, "kg/m^3", 30)
)
INERTIA = _InertiaKind(
    "a moment of inertia", "kg*m^2", 1.0, {"kg*cm^2": 1e-4, "kg*mm^2": 1e-6}, per_angle=True
)
TORQUE = Kind("a torque", "N*m", 1.0, {"lbf*ft": POUND_FORCE * FOOT})
POWER = Kind("a power", "W", 1.0, {"kW": 1e3}, usual=UsualRange(0.5, 5e7, "W", 10, 700))
ENERGY = Kind("an energy", "J", 1.0, {"kJ": 1e3})
FORCE = Kind("a force", "N", 1.0, {"kN": 1e3})
STRESS = Kind(
    "a stress",
    "Pa",
    1.0,
    {"MPa": 1e6},
    usual=UsualRange(0.1, 1e6, "MPa", 1, 1e5),
)
VELOCITY = Kind("a linear speed", "m/s")
SPRING = Kind("a spring rate", "N/m", 1.0, {"N/mm": 1e3})
STIFFNESS = Kind("a torsional stiffness", "N*m/rad", per_angle=True)
DAMPING = Kind("a torsional damping", "N*m*s/rad", per_angle=True)
FREQUENCY = Kind("a frequency", "Hz", 1.0, {"kHz": 1e3, "1/s": 1.0}, closed=True)
NUMBER = Kind("a number", "", 1.0, {"%": 0.01}, closed=True)
# Closed, because Pint takes 1 Hz for 1 rad/s, and "1/s" could mean either.
SPEED = Kind(
    "a speed of rotation",
    "rad/s",
    None,
    {"rpm": math.tau / 60, "rad/s": 1.0}
    | dict.fromkeys(("Hz", "rev/s", "rps", "r/s", "u/s"), math.tau)
    | {"rad*s^-1": 1.0, "krpm": 1e3 * math.tau / 60}
    | dict.fromkeys(_PER_MINUTE, math.tau / 60)
    | dict.fromkeys(("deg/s", "°/s"), _DEGREE),
    closed=True,
    usual=UsualRange(5, 2e5, "rpm", 100, 1.0),
)

Length = Annotated[float, LENGTH]
Angle = Annotated[float, ANGLE]
Time = Annotated[float, TIME]
Mass = Annotated[float, MASS]
Inertia = Annotated[float, INERTIA]
Torque = Annotated[float, TORQUE]
Force = Annotated[float, FORCE]
Power = Annotated[float, POWER]
Speed = Annotated[float, SPEED]
Energy = Annotated[float, ENERGY]
Stress = Annotated[float, STRESS]
Velocity = Annotated[float, VELOCITY]
DensityValue = Annotated[float, DENSITY]
Point = tuple[Length, Length, Length]
Number = Annotated[float, NUMBER]
Count = Annotated[int, ReadBy(whole)]
