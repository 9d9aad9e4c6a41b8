"""J from one oscillation on a torsion rod, on wires or on a pivot."""

import math
import operator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...inertia import assumed
from ...inertia.errors import InputError
from ...inertia.estimate import Estimate, propagate
from ...inertia.pendulum import rigs
from ...inertia.series import Array
from ..options import from_keywords
from ..view.budget import budget_json
from .oscillation import Oscillation, read_oscillation
from .spec import PendulumSpec, Rig


@dataclass(frozen=True, kw_only=True)
class Pendulum:
    period: Estimate  # corrected for damping, and for amplitude where the rig calls for it
    observed_period: Estimate
    rig: Rig | None = None
    amplitude: float | None = None  # at the start, if the period was corrected for it
    inertia: Estimate | None = None  # of the part, about the rig's axis
    central_inertia: Estimate | None = None  # about its centre of mass, if that is off the axis
    fixture: Estimate | None = None
    oscillation: Oscillation | None = None
    warnings: tuple[str, ...] = ()
    inputs: tuple[Path, ...] = ()

    def to_json(self) -> dict[str, Any]:
        swings = self.oscillation.swings if self.oscillation else None
        return {
            "period": self.period.to_json(),
            "observed_period": self.observed_period.to_json(),
            "inertia": self.inertia and self.inertia.to_json(),
            "central_inertia": self.central_inertia and self.central_inertia.to_json(),
            "fixture_inertia": self.fixture and self.fixture.to_json(),
            "center_of_mass": None,
            "rig": self.rig,
            "amplitude": self.amplitude,
            "damping_ratio": swings and swings.damping_ratio(),
            "start": swings and float(swings.edges[0]),
            "end": swings and float(swings.edges[-1]),
            "budget": budget_json(self.inertia) if self.inertia else [],
            "logs": [self.oscillation.reading.to_json()] if self.oscillation else [],
            "warnings": list(self.warnings),
        }


def analyse_pendulum(log: str | PathLike[str] | None = None, **options: Any) -> Pendulum:
    """`options` are those of `gyradius pendulum`, in SI."""
    return pendulum(from_keywords(PendulumSpec, {"log": log, **options}))


def pendulum(spec: PendulumSpec, *, folder: Path = Path()) -> Pendulum:
    """The period and, given a rig, J. The log is looked for in `folder`."""
    result = _timed(spec) if spec.log is None else _logged(spec, folder / spec.log)
    if spec.rig is None:
        return result
    inertia, fixture = _inertia(spec, result.period)
    if inertia.value <= 0:
        raise InputError("the fixture alone has more inertia than this period allows")
    central, warnings = None, list(result.warnings)
    key = "pivot_distance" if spec.rig == "compound" else "offset"
    if getattr(spec, key) is not None:
        mass, distance = _input(spec, "mass", assumed.MASS), _input(spec, key, assumed.LENGTH)
        central = propagate(lambda j, m, d: j - m * d * d, inertia, mass, distance)
        if central.value < -2 * central.u:
            raise InputError(f"the period is too short for any body of this `mass` and `{key}`")
    least = central or inertia
    if least.u > 0.1 * least.value:
        warnings.append("J is a small difference of large terms, uncertain by more than 10 %.")
    return replace(
        result,
        rig=spec.rig,
        inertia=inertia,
        central_inertia=central,
        fixture=fixture,
        warnings=tuple(warnings),
    )


def _timed(spec: PendulumSpec) -> Pendulum:
    observed = _input(spec, "period", assumed.PERIOD)
    slowing = 1.0
    if spec.amplitude is not None:
        slowing = float(_slowing(spec, np.array([spec.amplitude]), observed.value)[0])
    period = propagate(lambda period: period / slowing, observed)
    return Pendulum(period=period, observed_period=observed, amplitude=spec.amplitude)


def _logged(spec: PendulumSpec, path: Path) -> Pendulum:
    found = read_oscillation(spec, path)
    swings, warnings = found.swings, list(found.reading.warnings)
    observed = swings.period()
    at_start = swings.amplitude[0] * math.exp(swings.decay * (swings.time[0] - swings.edges[0]))
    radians = found.radians if spec.amplitude is None else spec.amplitude / at_start
    slowing = amplitude = None
    if radians and spec.rig in ("filar", "compound"):
        slowing = _slowing(spec, radians * swings.amplitude, observed.value)
        amplitude = float(radians * at_start)
    else:
        change, u = swings.lengthening()
        if abs(change) > max(0.002, 4 * u):
            remedy = "for a swing under gravity, give the rig and `amplitude`."
            warnings.append(
                f"In {path.name}, the period {'shortens' if change > 0 else 'lengthens'} by "
                f"{100 * abs(change):.1f} % as the swing dies down; "
                + ("the spring is not linear." if spec.rig == "torsion" else remedy)
            )
    return Pendulum(
        period=found.undamped_period(slowing),
        observed_period=observed,
        amplitude=amplitude,
        oscillation=found,
        warnings=tuple(warnings),
        inputs=(path,),
    )


def _slowing(spec: PendulumSpec, amplitude: Array, period: float) -> Array:
    swing = f"a swing of {math.degrees(amplitude.max()):.0f}°"
    if spec.radius is None or spec.wire_length is None:
        if amplitude.max() > math.radians(170):
            raise InputError(f"{swing} is too large; check `amplitude` or `signal_unit`")
        return rigs.compound_slowing(amplitude)
    if amplitude.max() * max(1, 2 * spec.radius / spec.wire_length) > 1:
        raise InputError(
            f"{swing} is too large for these wires; check `amplitude` or `signal_unit`"
        )
    return rigs.filar_slowing(amplitude, spec.radius, spec.wire_length, period)


def _inertia(spec: PendulumSpec, period: Estimate) -> tuple[Estimate, Estimate | None]:
    """Of the part, and of the fixture that was taken from it."""
    loaded, empty = _stiffnesses(spec)
    total = propagate(rigs.torsion, loaded, period)
    if spec.fixture_period is not None:
        if empty.value <= 0:
            raise InputError("a balanced fixture has no period; give `fixture_inertia`")
        fixture = propagate(rigs.torsion, empty, _input(spec, "fixture_period", assumed.PERIOD))
    elif spec.fixture_inertia is not None:
        fixture = _input(spec, "fixture_inertia", assumed.ADDED_INERTIA)
    else:
        return total, None
    return propagate(operator.sub, total, fixture), fixture


def _stiffnesses(spec: PendulumSpec) -> tuple[Estimate, Estimate]:
    """Of the rig with the part, and without it."""
    if spec.rig == "torsion":
        stiffness = _input(spec, "stiffness", assumed.STIFFNESS)
        return stiffness, stiffness
    gravity = Estimate.of(
        spec.gravity or rigs.GRAVITY, "gravity", 0 if spec.gravity else assumed.GRAVITY
    )
    springs = []
    for mass_key, distance_key in (
        ("mass", "pivot_distance"),
        ("fixture_mass", "fixture_distance"),
    ):
        weight = propagate(operator.mul, _input(spec, mass_key, assumed.MASS), gravity)
        if spec.rig == "filar":
            wires = (_input(spec, key, assumed.LENGTH) for key in ("radius", "wire_length"))
            springs.append(propagate(rigs.filar_stiffness, weight, *wires))
        else:
            springs.append(
                propagate(operator.mul, weight, _input(spec, distance_key, assumed.LENGTH))
            )
    return propagate(operator.add, *springs), springs[1]


def _input(spec: PendulumSpec, key: str, assume: float) -> Estimate:
    return Estimate.of(getattr(spec, key) or 0.0, key.replace("_", " "), assume)
