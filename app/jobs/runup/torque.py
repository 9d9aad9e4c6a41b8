"""The torque of a run-up: as it is given, or from a column of the log."""

import re
from dataclasses import dataclass

from ....inertia.errors import InputError, error_context
from ....inertia.quantities import assumed
from ....inertia.quantities.estimate import Estimate
from ....inertia.quantities.units import TORQUE, Kind
from ....inertia.rundown.trace import Trace
from ....inertia.runup.drive import Driver, falling_weight
from ...io.logs.shaft import read_column
from ...io.logs.source import LogSource
from .request import RunupRequest

_CURRENT = Kind("a current", "A", 1.0, {"mA": 1e-3, "kA": 1e3}, closed=True)
_AMPERES = re.compile(r"(?i)amps?|amperes?|arms|а")  # The last is the Cyrillic letter.
_BRACKETED = re.compile(r"[(\[{]([^)\]}]+)[)\]}]")


@dataclass(frozen=True)
class Column:
    """A log's column of torque or of current."""

    traces: list[Trace]  # in SI, one for each start of the clock
    used: tuple[str, str]  # what it is, and where it was read
    warnings: list[str]


def drive_of(request: RunupRequest) -> Driver:
    """Describe what drives the shaft, from the keys that were given."""
    if request.falling_mass is not None and request.drum_radius is not None:
        return falling_weight(
            Estimate.of(request.falling_mass, "falling mass", assumed.MASS),
            Estimate.of(request.drum_radius, "drum radius", assumed.DRUM_RADIUS),
        )
    if request.torque_constant is not None:
        constant = request.torque_constant
        return Driver(Estimate.of(constant, "torque constant", assumed.TORQUE_CONSTANT))
    if request.torque is not None:
        return Driver(Estimate.of(request.torque, "driving torque", assumed.TORQUE))
    stated = _si_factor(request.torque_unit, TORQUE, "torque_unit") if request.torque_unit else 1.0
    return Driver(Estimate.of(stated, "scale of the logged torque", assumed.TORQUE))


def column_of(request: RunupRequest, path: LogSource) -> Column | None:
    """Read the column of torque or current, if one was named.

    A torque that has a `torque_unit` is left as logged, since `drive_of` takes that factor.
    """
    wanted = request.torque_column or request.current
    if wanted is None:
        return None
    what = "torque"
    kind = TORQUE
    given = request.torque_unit
    if request.current:
        what = "current"
        kind = _CURRENT
        given = request.current_unit
    traces, label, name = read_column(request, path, request.basis, wanted)
    unit = given or _unit_in(label, kind)
    warnings = []
    if unit is None and _BRACKETED.search(label):
        raise InputError(f"give the unit of {name} with `{what}_unit`", path)
    if unit is None:
        unit = kind.si
        warnings = [f"In {path.name}, {name} was taken for {unit}; if not, give `{what}_unit`."]
    factor = 1.0 if request.torque_unit else _si_factor(unit, kind, f"{what}_unit")
    traces = [Trace(trace.time, factor * trace.values) for trace in traces]
    return Column(traces, (what.capitalize(), f"{name}, in {unit}"), warnings)


def _si_factor(unit: str, kind: Kind, key: str) -> float:
    """Return the SI value of a logged 1, from a unit or from text such as "0.14 N*m"."""
    with error_context(key=key):
        if _AMPERES.fullmatch(unit) and kind is _CURRENT:
            return 1.0
        worth = kind.parse(unit) if re.match(r"\s*[-+.,\d]", unit) else kind.factor(unit)
        if not worth > 0:
            raise InputError("must be above zero")
        return worth


def _unit_in(label: str, kind: Kind) -> str | None:
    """Find a unit of this kind in a label such as "Torque [mNm]", "torque_Nm" or "amps"."""
    words = re.split(r"[\s_,/]+", label.strip())
    for unit in _BRACKETED.findall(label)[-1:] or (" ".join(words[-2:]), words[-1]):
        # Pint would read a lower-case "nm" as a length, and the "M" of a name as mega.
        unit = re.sub(r"^(m|k|)n[\s_.*-]?m$", r"\1N*m", unit.strip(), flags=re.IGNORECASE)
        if re.match(r"M\s?N", unit):
            continue
        try:
            _si_factor(unit, kind, "")
        except InputError:
            continue
        return unit
    return None
