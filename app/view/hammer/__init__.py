"""A hammer's dimensions, blows, swing, loads and wear.

Start with `outcome`; the verdicts and most tables are in this file. `drawing` dimensions the plate,
`plots` shows the hammer and its wear, and `drum` covers a blow's force and the speed ripple.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ....inertia.hammer.swing import period_factor
from ....inertia.quantities import display
from ....inertia.quantities.display import axis_text
from ....inertia.quantities.formatting import number, rpm
from ..blocks import Block, Outcome, Section, Table, Text, Verdict, not_checked
from .drawing import hammer_drawing
from .drum import drum_verdicts, force_table, ripple_blocks
from .plots import IMPULSE, outline_plot, wear_plot

if TYPE_CHECKING:
    from ....inertia.hammer.life import WearHistory
    from ...jobs.hammer.result import HammerAnalysis

_BALANCED = 0.005  # A smaller share of a blow on the pin comes only from rounded dimensions.
# For each limit on wear: the words for when it is passed, and for when it is kept.
_LIMITS = {
    "tuning": ("the tuning R/l drifts by more than {}", "the tuning R/l stays within {}"),
    "pin_share": ("the pin takes over {} of a blow", "the pin takes under {} of a blow"),
    "margin": ("the swing is within {} of resonance", "the swing stays {} clear of resonance"),
}


def outcome(result: "HammerAnalysis") -> Outcome:
    verdicts = [_impact_verdict(result), *_resonance_verdicts(result), *drum_verdicts(result)]
    if result.wear:
        verdicts += _wear_verdicts(result.wear)
    verdicts.append(
        not_checked(["the strength of the hammer and of its pin, which `gyradius rotor` checks"])
    )
    title = "Hammer" if result.name == "hammer" else f"Hammer: {result.name}"
    return Outcome(result, title, hammer_sections(result), verdicts)


def hammer_sections(result: "HammerAnalysis") -> list[Section]:
    orders = replace(_orders(result), detail=True)
    drum: list[Block] = [_drum(result), orders, _loads(result), *force_table(result)]
    plate = result.shape.plate
    drawing = [hammer_drawing(plate, result.request.impact)] if plate else []
    sections = [
        Section("", [*drawing, _hammer(result), outline_plot(result), _blows(result)]),
        Section("On the drum", drum),
    ]
    if result.drum:
        sections.append(Section("The drum's speed ripple", ripple_blocks(result, result.drum)))
    if result.wear:
        sections.append(Section("Wear", [_wear(result.wear), wear_plot(result.wear)], detail=True))
    return [*sections, Section("Inputs", [_inputs(result)], detail=True)]


def _inputs(result: "HammerAnalysis") -> Table:
    """Tabulate how the hammer is used, marking what was assumed. Its sizes are in `_hammer`."""
    request = result.request
    wear = result.wear
    length = display.length.plain

    def share(value: float) -> str:
        return f"{100 * value:g} %"

    hung = request.given("pin_radius", "drum_diameter")
    items: list[tuple[str, Any, Callable[[Any], str]]] = [
        ("layer", request.layer, length),
        ("impact_offset", None if request.layer else request.impact, length),
        ("blow", request.blow, length),
        ("drum_diameter", request.drum_diameter, length),
        ("pin_radius", request.pin_radius, length),
        ("tuning", request.tuning or (None if hung else result.swing.tuning), "{:.4g}".format),
        ("speed", request.speed, rpm),
        ("cutters", request.cutters, str),
        ("amplitude", request.amplitude, lambda angle: f"{math.degrees(angle):.4g}°"),
        ("margin", request.margin, share),
        ("blow_force", request.blow_force, display.force.plain),
        ("blow_time", request.blow_time, "{:g} s".format),
        ("drum_inertia", request.drum_inertia, display.inertia.plain),
        ("hammers", request.hammers, str),
        ("ripple_torque", request.ripple_torque, display.torque.plain),
        ("wear", wear and wear.depth, length),
        ("wear_shape", wear and wear.shape, str),
        ("tolerance", wear and wear.limits["tuning"].allowed, share),
        ("max_pin_share", request.max_pin_share, share),
    ]
    rows = [
        (key, words(value) + ("" if request.given(key) else " (assumed)"))
        for key, value, words in items
        if value is not None
    ]
    return Table("", (), rows, "Left out: gravity, friction, and the play of the hole on the pin.")


def _length(length: float, places: int = 3) -> str:
    return f"{display.coordinates([length], places)} {display.length}"


def _signed(value: float, places: int = 2) -> str:
    rounded = round(value, places) + 0.0
    return f"{rounded:+.{places}f}" if rounded else "0"


def _share(value: float) -> str:
    return f"{_signed(100 * value)} %"


def _impact_verdict(result: "HammerAnalysis") -> Verdict:
    """Say how much of the blow the pin takes, and where a blow would give it no shock."""
    impact = result.request.impact
    ideal = result.shape.reach - result.reduced_length
    share = abs(result.blow(impact).pin_share)
    blow = f"a blow {_length(impact, 2)} from the tip" if impact else "a blow at the tip"
    if share < _BALANCED:
        shock = "no shock from" if share < 5e-5 else f"only {100 * share:.2f} % of"
        return Verdict("pass", f"The pin takes {shock} {blow}.")
    where = f"{_length(abs(ideal), 2)} {'from' if ideal >= 0 else 'beyond'} the tip"
    text = f"The pin takes {100 * share:.1f} % of {blow}. A blow {where} would spare it."
    return Verdict("open", text)


def _resonance_verdicts(result: "HammerAnalysis") -> Iterator[Verdict]:
    """Yield a verdict on how near the swing is to an order of the counter-cutters."""
    order, margin = min(result.orders.items(), key=lambda pair: abs(pair[1]))
    cutters = result.request.cutters
    gap = f"{100 * abs(margin):.1f} %"
    near = f"{gap} from order {order}" if abs(margin) >= 5e-4 else f"at order {order}"
    if cutters is None and result.resonant:
        counts = ", ".join(str(z) for z in range(1, order + 1) if order % z == 0)
        text = (
            f"The swing's frequency is {near}. Check `cutters`: these counts excite it: {counts}."
        )
        yield Verdict("open", text)
    elif cutters and result.resonant:
        text = f"The swing's frequency is {near}, which the counter-cutters excite"
        wanted = f"{100 * result.request.margin:g} %"
        yield Verdict("fail", f"{text}; keep {wanted} away by another tuning or count.")
    elif cutters:
        text = f"The swing's frequency is {near}, the nearest that the counter-cutters excite."
        yield Verdict("pass", text)


def _wear_verdicts(wear: "WearHistory") -> Iterator[Verdict]:
    """Yield a verdict for each limit: how far the hammer may wear before it is reached."""
    for name, limit in wear.limits.items():
        beyond, within = (text.format(f"{100 * limit.allowed:g} %") for text in _LIMITS[name])
        if (step := limit.reached) is None:
            yield Verdict("pass", f"Through the wear of every corner, {within}.")
        elif step.wear:
            lost = f"{100 * (1 - step.mass / wear.steps[0].mass):.1f} % of the mass gone"
            where = f"From {_length(step.wear, 2)} of wear on corner {step.corner} ({lost})"
            yield Verdict("open", f"{where}, {beyond}. To avoid that, replace the hammer by then.")
        elif step.corner > 1:
            yield Verdict("open", f"As soon as it is turned to corner {step.corner}, {beyond}.")
        elif name != "margin":  # which has a verdict of its own
            yield Verdict("open", f"Even when the hammer is new, {beyond}.")


def _hammer(result: "HammerAnalysis") -> Table:
    """Tabulate the hammer's sizes, mass properties and material."""
    shape = result.shape
    properties = result.swing.properties
    if plate := shape.plate:
        size = " × ".join(
            display.coordinates([x]) for x in (plate.length, plate.width, plate.thickness)
        )
        rows = [
            ("Plate", f"{size} {display.length}"),
            ("Holes", f"{plate.holes} of {_length(plate.hole)}"),
            ("Pivot, from the plate's centre", _length(plate.pivot_offset)),
        ]
    else:
        rows = [
            ("Pivot", axis_text(shape.pivot)),
            ("Pivot to centre of mass", _length(result.swing.arm)),
        ]
    rows += [
        ("Pivot to tip", _length(shape.reach)),
        ("Reduced length l", _length(result.reduced_length)),
        ("Mass", display.mass(properties.mass, 5)),
        ("J about the pivot", display.inertia(properties.about(), 5)),
    ]
    for each in shape.densities[:5]:
        if each.material:
            rows.append(("Material", each.material))
        rows.append(("Density", f"{display.density.plain(each.value)}, {each.source}"))
    return Table("", (), rows)


def _blows(result: "HammerAnalysis") -> Table:
    """Tabulate what the pin takes of a blow at each of several places."""
    rows = [
        (_length(blow.offset, 2), _share(blow.pin_share), _signed(IMPULSE.of(blow.pin_impulse), 5))
        for blow in result.blows
    ]
    note = (
        f"The impulse is for each {display.velocity} that the blow takes from the centre of mass. "
        "Positive drives the pin the way of the blow."
    )
    columns = ("Blow, from the tip", "Pin's share", f"Pin's impulse, {IMPULSE}")
    return Table("Shock on the pin", columns, rows, note, detail=True)


def _drum(result: "HammerAnalysis") -> Table:
    """Tabulate the tuning, the diameters and the rate of swinging."""
    swing = result.swing
    request = result.request
    longer = 100 * (period_factor(request.amplitude) - 1)
    chosen = "" if request.pin_radius or request.drum_diameter else ", chosen to give that tuning"

    def rate(amplitude: float) -> str:
        order = swing.order(amplitude)
        hertz = f", {number(order * request.speed / math.tau)} Hz" if request.speed else ""
        return f"{number(order)} to a turn{hertz}"

    rows = [
        ("Tuning R/l", number(swing.tuning)),
        ("Pin radius R", _length(swing.pin_radius) + chosen),
        ("Diameter over the tips", _length(2 * result.tip_radius, 2)),
        ("Diameter swept by the corners", _length(2 * result.swept_radius, 2)),
        ("Small swings", rate(0.0)),
        (
            f"Swings of {math.degrees(request.amplitude):.4g}°",
            f"{rate(request.amplitude)}; {longer:.2f} % longer",
        ),
    ]
    return Table("", (), rows)


def _orders(result: "HammerAnalysis") -> Table:
    """Tabulate the swing's margin to each nearby order."""
    speed = result.request.speed
    cutters = result.request.cutters
    rows = [
        (str(order), _share(margin), *([number(order * speed / math.tau)] if speed else []))
        for order, margin in result.orders.items()
    ]
    title = "Orders"
    if cutters:
        noun = "counter-cutters" if cutters > 1 else "counter-cutter"
        title = f"Orders of {cutters} {noun}"
    note = "The swing's distance from each order, at the amplitude where it is nearest."
    if not cutters:
        note += " z counter-cutters excite orders z, 2z, …: give `cutters`."
    return Table(title, ("Order", "Margin", *(["Hz"] if speed else [])), rows, note)


def _loads(result: "HammerAnalysis") -> Block:
    """Tabulate the tip speed, the pull and the stresses at the hole, or ask for the speed."""
    found = result.running()
    if not found["speed"]:
        return Text("For the tip speed, the pull and the stresses, give `speed`.")
    rows = [
        ("Tip speed", display.velocity(found["tip_speed"])),
        ("Centrifugal pull", display.force(found["centrifugal_force"])),
    ]
    labels = ("Tension beside the hole", "Shear behind the hole", "Bearing on the pin")
    stresses = (found["eye_stress"] or {}).values()
    rows += [(a, display.stress(b, 3)) for a, b in zip(labels, stresses, strict=False)]
    note = "Mean stresses from the pull alone. The peak at the hole's edge is several times more."
    return Table(f"Loads at {rpm(found['speed'])}", (), rows, note if stresses else "")


def _wear(wear: "WearHistory") -> Table:
    """Tabulate the hammer when new, as each corner is worn out, and when it changes holes."""
    ends = {step.corner: step for step in wear.steps}
    turned = [step for step in wear.steps if step.corner == 3]
    named = [("New", wear.steps[0]), *((f"Corner {n} worn", step) for n, step in ends.items())]
    if turned:  # This row goes after the new hammer and its first two corners.
        named.insert(3, ("On its other hole", turned[0]))
    rows = [
        (
            name,
            display.mass.figure(step.mass),
            display.length.figure(step.reduced_length),
            number(step.tuning),
            _share(step.pin_share),
        )
        for name, step in named
    ]
    how = "rounded to a radius of" if wear.shape == "round" else "cut back along both edges by"
    note = f"Each corner in turn is {how} {_length(wear.depth, 2)}. The blow stays where it was."
    return Table(
        "",
        ("State", f"Mass, {display.mass}", f"l, {display.length}", "R/l", "Pin's share"),
        rows,
        note,
    )
