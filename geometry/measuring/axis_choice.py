"""The axis of rotation, as the user gives it or as the geometry shows it."""

import weakref
from dataclasses import dataclass, replace

from ...inertia.errors import InputError
from ...inertia.frames import Axis, AxisChoice, Z
from ...inertia.quantities import display
from ...inertia.quantities.display import axis_text
from ...inertia.quantities.formatting import percent
from .axis.evidence import Candidate
from .axis.finding import PLAIN, are_one_line, find_axes
from .measurement import Measurement

_OFF_AXIS = 0.01  # the share of J that may come from the offset of the centre without a warning
_FORMS = "give x, y, z or a point and a direction"
_found: "weakref.WeakKeyDictionary[Measurement, list[Candidate]]" = weakref.WeakKeyDictionary()


@dataclass(frozen=True)
class ChosenAxis:
    axis: Axis
    how: str = ""  # the evidence for it, if it was not given
    warnings: tuple[str, ...] = ()
    own: Axis | None = None  # the part's own axis, if none was given and it has a clear one
    own_differs: bool = False  # whether `own` is another line than `axis`
    own_how: str = ""  # the evidence for `own`
    assumed: bool = False  # whether it is only the default, for want of any evidence
    from_mass: bool = False  # whether it was taken from the mass, which hides any unbalance
    off_centre: bool = False  # whether the centre of mass is well off it


def choose_axis(given: AxisChoice, measurement: Measurement, default: Axis = Z) -> ChosenAxis:
    """Return the axis that is `given`, or `default` with a warning if that looks wrong."""
    if isinstance(given, Axis):
        return _checked(ChosenAxis(given), measurement, "If it turns about another, give that.")
    found = _candidates(measurement)
    if given is None:
        return _by_default(default, found, measurement)
    if not found:
        raise InputError(f"no axis stands out in this geometry; {_FORMS}", key="axis")
    if len(found) > 1:
        raise InputError(
            f"no axis stands out: {_describe_both(found)}; give the right one", key="axis"
        )
    chosen = ChosenAxis(found[0].axis, found[0].how, from_mass=found[0].from_mass)
    return _checked(chosen, measurement, "If it turns about another, give `axis`.")


def spinning_axis(given: AxisChoice, measurement: Measurement) -> ChosenAxis:
    """Return the axis that is `given`, or else the part's own, or else Z with a warning."""
    if given is not None or _candidates(measurement):
        return choose_axis(given or "auto", measurement)
    warning = (
        "No bore, journal or repeated shape shows the part's axis, so it is taken to turn about "
        "Z. If it turns about another line, give `axis`."
    )
    chosen = _checked(ChosenAxis(Z, "assumed", assumed=True), measurement, "")
    return replace(chosen, warnings=(warning, *chosen.warnings))


def _candidates(measurement: Measurement) -> list[Candidate]:
    """Return the axes that the geometry shows. They are sought only once for a measurement."""
    if measurement not in _found:
        _found[measurement] = find_axes(measurement)
    return _found[measurement]


def _by_default(default: Axis, found: list[Candidate], measurement: Measurement) -> ChosenAxis:
    """Keep the default axis, and say so if the part turns about another."""
    advice = "If the part turns about another axis, give it, or use auto."
    chosen = _checked(ChosenAxis(default), measurement, advice)
    others = [
        each for each in found if not are_one_line(each.axis, default, measurement.properties)
    ]
    if len(found) == 1 and not others:
        return replace(chosen, own=found[0].axis, own_how=found[0].how)
    if not found or found[0].points < PLAIN:
        return chosen
    in_use = f"J is given about {axis_text(default)}"
    if len(found) > 1:
        warning = f"{in_use}, but {_describe_both(found)}. Give the right one as `axis`."
        if others:
            return replace(chosen, warnings=(warning, *chosen.warnings))
        return chosen
    own = found[0]
    warning = (
        f"The part turns about {axis_text(own.axis)}, as {own.how}. Without `axis`, the other "
        f"figures are about {axis_text(default)}. Set it to auto to use the part's own."
    )
    offset = chosen.warnings if chosen.off_centre else ()
    return replace(
        chosen, warnings=(*offset, warning), own=own.axis, own_how=own.how, own_differs=True
    )


def _describe_both(found: list[Candidate]) -> str:
    first, second = (f"{axis_text(each.axis)} ({each.how})" for each in found)
    return f"the part may turn about {first} or about {second}"


def _checked(chosen: ChosenAxis, measurement: Measurement, advice: str) -> ChosenAxis:
    """Add a warning that ends with `advice` if the centre of mass is well off the axis."""
    whole = measurement.properties
    axis = chosen.axis
    distance = axis.distance_to(whole.center_of_mass)
    share = whole.mass * distance**2 / whole.about(axis)
    if share < _OFF_AXIS:
        return chosen
    warning = (
        f"The centre of mass is {display.length(distance)} off the axis in use "
        f"({axis_text(axis)}), and that offset makes {percent(share)} of J. {advice}"
    )
    return replace(chosen, warnings=(warning.strip(),), off_centre=True)
