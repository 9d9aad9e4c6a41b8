"""A rotor's unbalance, its corrections, and what faults do to it."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ....inertia.balance.corrections import NEGLIGIBLE_MASS, RADIAL
from ....inertia.balance.frame import rotor_frame
from ....inertia.balance.unbalance import Balance, angle_of
from ....inertia.frames import Array
from ....inertia.quantities import display
from ....inertia.quantities.formatting import number
from ...jobs.rotor.judgements import grade_text
from ...jobs.rotor.result import CadRotor, RotorAnalysis, RotorBalance
from ..blocks import Block, Plot, Table, Text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COUPLE = display.Unit(("g·mm·m", 1e-6), display.couple.us)
_NOTHING = 5e-9  # kg·m: less has no angle worth giving


def blocks(result: RotorBalance) -> list[Block]:
    """List the blocks on balance. The corrections are a detail unless they are needed or asked."""
    request = result.request
    is_asked = request.correct or request.planes or request.radius
    is_detail = not is_asked and result.as_given.usage <= 1
    found: list[Block] = [_unbalance(result), _bearings(result.balance)]
    found += [replace(each, detail=is_detail) for each in (_weights(result), _drilling(result))]
    if isinstance(result, RotorAnalysis) or request.correct:
        found.append(_cases(result))
    plot = Plot(
        "Unbalance at the bearings", partial(_draw_vectors, result), (8.0, 4.8), name="vectors"
    )
    return [*found, plot]


def length(value: float, places: int = 2) -> str:
    return f"{display.coordinates([value], places)} {display.length}"


def degrees(angle: float) -> str:
    return f"{round(math.degrees(angle), 1) % 360:.1f}°"


def amount(unit: display.Unit, value: float) -> str:
    """Write a value to four figures, but no finer than anyone could balance."""
    places = 2 if str(unit) == unit.si[0] else 4
    shown = unit.of(value)
    return number(shown, 4) if shown >= 10 ** (3 - places) else f"{shown:.{places}f}"


def bearings_text(result: RotorBalance, assumed: bool) -> str:
    near, far = result.balance.bearings
    places = f"z = {display.coordinates([near], 2)} and {length(far)}"
    return f"{places}, assumed" if assumed else places


def direction_name(direction: Array) -> str:
    """Name a direction as "+X" or "−Z", or by its components if it is along no axis."""
    index = int(np.abs(direction).argmax())
    if abs(direction[index]) < 1 - 1e-9:
        return display.direction(direction)
    return ("+" if direction[index] > 0 else "−") + "XYZ"[index]


def viewpoint(result: RotorBalance) -> str:
    """Say where the angles start, and from which end they are seen."""
    if isinstance(result, CadRotor):
        zero, quarter, end = map(direction_name, rotor_frame(result.axis).rotation)
        return (
            f"Angles go anticlockwise as seen from the {end} end: from {zero} towards {quarter}. "
            f"z is measured along {end}."
        )
    assert isinstance(result, RotorAnalysis)
    end = "the flywheel's end" if result.rotor.flywheel else "the far end"
    return (
        f"Angles go from pin 1 (+X), anticlockwise as seen from {end} "
        f"(z = {length(result.rotor.shaft_length)})."
    )


def _amount_and_angle(value: complex, unit: display.Unit) -> str:
    at = f" at {degrees(angle_of(value))}" if abs(value) >= _NOTHING else ""
    return f"{amount(unit, abs(value))} {unit}{at}"


def _unbalance(result: RotorBalance) -> Table:
    balance = result.balance
    permissible = f"{amount(display.unbalance, balance.permissible)} {display.unbalance}"
    rows = [
        ("Static unbalance", _amount_and_angle(balance.unbalance.static, display.unbalance)),
        ("Couple, about the centre of mass", _amount_and_angle(balance.unbalance.couple, _COUPLE)),
        (f"Permissible for G {1e3 * balance.grade:g}", permissible),
    ]
    if isinstance(result, RotorAnalysis) and (spare := result.faults.spare_mass) is not None:
        rows.append(("One hammer may lose, at its tip", display.small_mass(spare, 2)))
    return Table("", (), rows, viewpoint(result), name="unbalance")


def _bearings(balance: Balance) -> Table:
    unit = display.unbalance
    each = zip(
        balance.bearings, balance.at_bearings, balance.allowances, balance.forces, strict=True
    )
    rows = [
        (
            f"z = {length(z, 1)}",
            amount(unit, abs(value)),
            degrees(angle_of(value)) if abs(value) >= _NOTHING else "",
            amount(unit, most),
            amount(display.force, force),
        )
        for z, value, most, force in each
    ]
    columns = ("Bearing", f"Unbalance, {unit}", "Angle", f"Permissible, {unit}")
    force = f"Force, {display.force}"
    return Table("At the bearings", (*columns, force), rows, name="at_bearings", detail=True)


def _weights(result: RotorBalance) -> Table:
    """Tabulate the two weights, with a note on the state of the rotor that they are for."""
    rows = [
        (
            name,
            display.coordinates([each.z], 1),
            amount(display.small_mass, each.mass),
            display.coordinates([each.radius], 1),
            degrees(each.angle) if each.mass >= NEGLIGIBLE_MASS else "",
        )
        for name, each in zip("AB", result.corrections, strict=True)
    ]
    request = result.request
    notes = []
    if isinstance(result, RotorAnalysis):
        places = "the hammers' new places" if request.place else "the hammers as given"
        notes.append(f"For {places}.")
        if not request.correct and (result.rotor.first_weight or result.rotor.last_weight):
            notes.append("They take the place of the weights now fitted.")
    elif not (request.planes or request.radius):
        notes.append("They lie on the part's surface. Choose others with `planes` and `radius`.")
    if request.correct:
        notes.append("The figures above include them.")
    unit = display.length
    columns = ("Plane", f"z, {unit}", f"Mass, {display.small_mass}", f"Radius, {unit}", "Angle")
    return Table("Corrections: add", columns, rows, " ".join(notes), name="corrections")


def _drilling(result: RotorBalance) -> Table | Text:
    """Give the holes that do what the weights do, or say that no pair of holes fits."""
    ways = {1: "towards +z", -1: "towards −z", RADIAL: "to the axis"}
    rows = [
        (
            name,
            display.coordinates([drill.z], 1),
            display.coordinates([drill.diameter], 1),
            display.coordinates([drill.depth], 1),
            display.coordinates([drill.radius], 1),
            degrees(drill.angle),
            ways[drill.inward],
            amount(display.small_mass, drill.mass),
        )
        for name, each in zip("AB", result.corrections, strict=True)
        if (drill := each.drill)
    ]
    if not rows and any(each.mass >= NEGLIGIBLE_MASS for each in result.corrections):
        text = "No drill fits there. To remove material instead, grind it off opposite each weight."
        return Text(text, name="drills")
    unit = display.length
    sizes = (f"z, {unit}", f"Ø, {unit}", f"Depth, {unit}", f"Radius, {unit}")
    columns = ("Plane", *sizes, "Angle", "Drill", f"Mass, {display.small_mass}")
    note = (
        "Ø is the drill's diameter, and a depth is that of a flat bottom. The stress at a hole is "
        "not checked."
    )
    return Table("Or, in place of both weights, drill", columns, rows, note, name="drills")


def _states(result: RotorBalance) -> list[tuple[str, Balance]]:
    """List the balance as given, and after each improvement, with a label for each."""
    states = [("As given", result.as_given)]
    if isinstance(result, RotorAnalysis) and result.placing:
        states.append(("Hammers best placed", result.placing.balance))
    if result.request.correct:
        states.append(("With the weights", result.balance))
    return states


def _cases(result: RotorBalance) -> Table:
    """Compare the balance as given, as improved, and with a worn or a lost hammer."""
    states = _states(result)
    note = ""
    if isinstance(result, RotorAnalysis):
        faults = result.faults
        states += [
            (f"Hammer {f.seat.label} {how}, −{display.small_mass(f.mass_lost, 3)}", f.balance)
            for how, f in (("worn", faults.worn), ("lost", faults.lost))
        ]
        note = f"Worn: one corner rounded to a radius of {length(faults.wear)}."
        if result.request.hammer is None:
            note += " Each fault is on the hammer where it does the most harm."
    rows = [
        (
            name,
            amount(display.unbalance, abs(each.unbalance.static)),
            amount(display.force, max(each.forces)),
            grade_text(each.usage * each.grade),
            "yes" if each.usage <= 1 else "NO",
        )
        for name, each in states
    ]
    columns = ("Case", f"Static, {display.unbalance}", f"Bearing force, {display.force}")
    return Table("Cases", (*columns, "G", "In grade"), rows, note, name="cases", detail=True)


def _draw_vectors(result: RotorBalance, figure: "Figure") -> None:
    """Draw a polar plot for each bearing, with its allowance as a circle."""
    states = _states(result)
    balance = result.balance
    unit = display.unbalance
    if isinstance(result, RotorAnalysis):
        states.append((f"Hammer {result.faults.worn.seat.label} worn", result.faults.worn.balance))
    plots = figure.subplots(1, 2, subplot_kw={"projection": "polar"})
    largest = max(abs(each) for _, state in states for each in state.at_bearings)
    circle = np.linspace(0, math.tau, 181)
    for side, axes in enumerate(plots):
        most = np.full_like(circle, unit.of(balance.allowances[side]))
        axes.fill(circle, most, color="#dfe6ee", label="Permissible", zorder=0)
        for index, (name, state) in enumerate(states):
            value = state.at_bearings[side]
            colour = f"C{index}"
            angle = angle_of(value)
            size = unit.of(abs(value))
            axes.plot([angle, angle], [0, size], "-o", markevery=[1], color=colour, label=name)
        axes.set_ylim(0, 1.1 * unit.of(max(largest, *balance.allowances)))
        axes.yaxis.get_major_locator().base.set_params(nbins=4)
        bearing = "Assumed bearing" if result.is_on_its_own else "Bearing"
        axes.set_title(f"{bearing} at z = {length(balance.bearings[side], 1)}, {unit}", fontsize=9)
    figure.legend(*plots[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
