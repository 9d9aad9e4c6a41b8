"""Figures written with the digits that their uncertainty supports."""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .estimate import Estimate

RPM = 30 / math.pi  # Multiply a speed in rad/s by this to get rpm.


def number(value: float, digits: int = 4) -> str:
    """Write `digits` significant figures, with an exponent only if very small or large."""
    if not math.isfinite(value) or value == 0:
        return f"{value + 0.0:g}"
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])
    if -4 <= exponent < 9:
        return f"{value:.{max(0, digits - 1 - exponent)}f}"
    return f"{value / 10.0**exponent:.{digits - 1}f}e{exponent}"


def bounded(value: float, relative: float) -> str:
    """Write the digits that a relative error bound leaves meaningful, from three to nine."""
    return number(value, min(9, max(3, math.ceil(-math.log10(max(relative, 1e-12))))))


def estimate(given: "Estimate", scale: float = 1.0) -> str:
    """Write an estimate as "0.917 ± 0.014": two digits of u, and the value to the same place."""
    value = given.value * scale
    u = given.u * scale
    if not 1e-9 * abs(value) < u < math.inf:
        return number(value, 6)
    exponent = math.floor(math.log10(max(abs(value), u)))
    if not -4 <= exponent < 9:
        return f"({estimate(given, scale / 10.0**exponent * (1 + 1e-15))})e{exponent}"
    places = 1 - int(f"{u:.1e}".partition("e")[2])
    shown = max(0, places)
    return f"{round(value, places) + 0.0:.{shown}f} ± {round(u, places):.{shown}f}"


def percent(share: float, digits: int = 3) -> str:
    return f"{number(100 * share, digits)} %"


def rpm(speed: float) -> str:
    return f"{number(speed * RPM)} rpm"
