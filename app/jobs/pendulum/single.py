"""J from one oscillation on a torsion rod, on wires, on a pivot or on the rotor's own bearings."""

from dataclasses import dataclass, replace
from typing import Any

from ....inertia.errors import InputError
from ....inertia.pendulum import rigs
from ....inertia.pendulum.amplitude import Suspension
from ....inertia.pendulum.period import timed_period
from ....inertia.quantities import assumed
from ....inertia.quantities.display import GRAVITY
from ....inertia.quantities.estimate import Estimate
from ...io.logs.source import LogSource, files_of
from ..job import Result, budget_json
from .oscillation import Oscillation, read_oscillation, released_at
from .request import PendulumRequest, Rig

# A period that changes by a smaller share gets no warning. The change still counts in its ±.
_NOTABLE_TREND = 0.002
_WIDE = 0.1  # A J with a greater relative uncertainty is of little use.
# The uncertainty that is assumed for an input, by the last word of its key. Other keys are lengths.
_ASSUMED = {
    "period": assumed.PERIOD,
    "mass": assumed.MASS,
    "inertia": assumed.ADDED_INERTIA,
    "stiffness": assumed.STIFFNESS,
}
_AIR = "the air that swings with the part"
_UNCHECKED: dict[Rig, tuple[str, ...]] = {
    "torsion": ("the stiffness of the clamps", _AIR),
    "calibrated": ("that the rod is as stiff under either load", _AIR),
    "filar": ("that the load is centred between the wires", "the wires' own twist", _AIR),
    "compound": ("the rounding of the pivot", _AIR),
    "rim": ("the rotor's own unbalance", "the spring of seals and belts"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Pendulum(Result):
    """The period of one rig and, if the rig was described, the part's J."""

    period: Estimate  # corrected for damping, and for amplitude where the rig calls for it
    observed_period: Estimate
    rig: Rig | None = None
    amplitude: float | None = None  # at the start, if the period was corrected for it
    inertia: Estimate | None = None  # of the part, about the rig's axis
    central_inertia: Estimate | None = None  # about its centre of mass, if that is off the axis
    fixture: Estimate | None = None
    stiffness: Estimate | None = None  # of the rig with the part, in N·m/rad
    unchecked: tuple[str, ...] = ()
    oscillation: Oscillation | None = None
    mass: Estimate | None = None  # of the part, if it was given

    def figures(self) -> dict[str, Any]:
        """Return the pendulum's own JSON keys."""
        found = self.oscillation
        swings = found.swings if found else None
        return {
            "period": self.period.to_json(),
            "observed_period": self.observed_period.to_json(),
            "inertia": self.inertia and self.inertia.to_json(),
            "central_inertia": self.central_inertia and self.central_inertia.to_json(),
            "fixture_inertia": self.fixture and self.fixture.to_json(),
            "center_of_mass": None,
            "rig": self.rig,
            "amplitude": self.amplitude,
            "damping_ratio": found and found.main.damping_ratio,
            "start": swings and float(swings.edges[0]),
            "end": swings and float(swings.edges[-1]),
            "swings": [
                {
                    "start": float(each.swings.edges[0]),
                    "end": float(each.swings.edges[-1]),
                    "period": each.period.to_json(),
                    "used": each.used,
                }
                for each in (found.each if found else ())
            ],
            "stiffness": self.stiffness and self.stiffness.to_json(),
            "unchecked": list(self.unchecked),
            "budget": budget_json(self.inertia) if self.inertia else [],
            "logs": [self.oscillation.reading.to_json()] if self.oscillation else [],
        }


def on_rig(request: PendulumRequest) -> Pendulum:
    """Find the period and, if a rig was given, J."""
    result = _timed(request) if request.log is None else _logged(request, request.log)
    if request.rig is None:
        return result
    rig = _rig(request, result.period)
    inertia = rig.inertia(result.period)
    central = None
    warnings = list(result.warnings)
    key = "pivot_distance" if request.rig == "compound" else "offset"
    if getattr(request, key) is not None:
        central = rigs.about_centre(inertia, _input(request, "mass"), _input(request, key))
        if central.value < -2 * central.u:
            raise InputError(f"the period is too short for any body of this `mass` and `{key}`")
    for name, found in (("J", inertia), ("J about the centre of mass", central)):
        if found is not None and found.u > _WIDE * found.value:
            warnings.append(
                f"{name} is uncertain by more than {100 * _WIDE:.0f} %. Measure the largest line "
                f"of its budget better, and give its ±: {found.budget()[0][0].name}."
            )
            break
    unchecked = _UNCHECKED[request.rig]
    if result.amplitude is None and _suspension(request) is not None:
        unchecked = ("the size of the swing", *unchecked)
    return replace(
        result,
        rig=request.rig,
        mass=_input(request, "mass") if request.mass else None,
        inertia=inertia,
        central_inertia=central,
        fixture=rig.fixture,
        stiffness=rig.stiffness,
        unchecked=unchecked,
        warnings=tuple(warnings),
    )


def _timed(request: PendulumRequest) -> Pendulum:
    """Take the period that the user typed, and correct it for the size of the swing."""
    observed = _input(request, "period")
    period = timed_period(observed, _suspension(request), released_at(request))
    return Pendulum(period=period, observed_period=observed, amplitude=request.amplitude)


def _logged(request: PendulumRequest, path: LogSource) -> Pendulum:
    """Take the period from a log, and warn if it changes with the size of the swing."""
    found = read_oscillation(request, path, _suspension(request))
    main = found.main
    warnings = list(found.reading.warnings)
    if abs(main.trend) > _NOTABLE_TREND:
        if main.extrapolated:
            cause = (
                "It was followed to small swings. To be surer, give `amplitude` or `signal_unit`"
            )
        elif main.amplitude is not None:
            cause = "The size of the swing does not explain that. Check the pivot or the wires"
        elif request.rig in ("torsion", "calibrated"):
            cause = "The spring is not linear, so use smaller swings"
        else:
            cause = "For a swing under gravity, give the rig and `amplitude`"
        warnings.append(
            f"In {path.name}, the period {'shortens' if main.trend > 0 else 'lengthens'} by "
            f"{100 * abs(main.trend):.1f} % as the swing dies down. {cause}."
        )
    elif main.taken_as_small:
        warnings.append(
            f"Nothing in {path.name} shows how wide the swing was, so it was taken as small; 20° "
            "would add 1.5 % to J. Give `amplitude` or `signal_unit`."
        )
    return Pendulum(
        period=found.period,
        observed_period=found.observed_period,
        amplitude=main.amplitude,
        oscillation=found,
        warnings=tuple(warnings),
        files=files_of([path]),
    )


def _suspension(request: PendulumRequest) -> Suspension | None:
    """Return how the part hangs under gravity, or None if it is on a torsion rod."""
    if request.radius and request.wire_length:
        return Suspension(request.radius, request.wire_length)
    return Suspension() if request.rig in ("compound", "rim") else None


def _rig(request: PendulumRequest, period: Estimate) -> rigs.Rig:
    """Describe the rig's spring and fixture, from the request's keys."""

    def inputs(*keys: str) -> list[Estimate]:
        return [_input(request, key) for key in keys]

    fixture = rigs.Fixture(
        None if request.fixture_inertia is None else _input(request, "fixture_inertia"),
        None if request.fixture_period is None else _input(request, "fixture_period"),
        *inputs("fixture_mass", "fixture_distance"),
    )
    gravity = Estimate.of(
        request.gravity or GRAVITY, "gravity", 0 if request.gravity else assumed.GRAVITY
    )
    match request.rig:
        case "filar":
            mass, radius, length = inputs("mass", "radius", "wire_length")
            return rigs.wires(mass, radius, length, gravity, fixture)
        case "compound":
            mass, distance = inputs("mass", "pivot_distance")
            return rigs.pivot(mass, distance, gravity, fixture)
        case "rim":
            mass, radius = inputs("rim_mass", "rim_radius")
            return rigs.rim(mass, radius, gravity, fixture)
        case "calibrated":
            reference, timed = inputs("reference_inertia", "reference_period")
            alone = period if request.reference_added else None
            return rigs.calibrated_rod(reference, timed, fixture, alone)
    return rigs.rod(_input(request, "stiffness"), fixture)


def _input(request: PendulumRequest, key: str) -> Estimate:
    """Return a key's value as an estimate, with an assumed uncertainty if it has none."""
    value = getattr(request, key) or 0.0
    name = key.replace("_", " ")
    quantity = key.rpartition("_")[2]
    if quantity in _ASSUMED:
        return Estimate.of(value, name, _ASSUMED[quantity])
    return rigs.by_ruler(value, name)
