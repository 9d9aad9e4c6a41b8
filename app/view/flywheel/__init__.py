"""A flywheel's sizing: the duty, the design, its limits, and how J moves with each dimension.

Start with `outcome`. `duty` shows the J that is needed, `drawing` draws a model, and `resized`
shows a CAD part whose dimension was changed.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, rpm
from ....inertia.quantities.units import LENGTH
from ....models.design.solving import Sensitivity
from ....models.parameters import parameters
from ...jobs.flywheel.result import Design, Sizing
from ..blocks import Block, Outcome, Plot, Section, Table, Verdict, not_checked
from ..mass import methods_table
from ..strength.spin import (
    material_table,
    spin_blocks,
    spin_verdict,
    strength_verdicts,
)
from ..verify import part_verdict
from .drawing import dimension_text, flywheel_drawing
from .duty import duty_section, duty_verdict
from .resized import LIMITS, resized_section, resized_verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def outcome(result: Sizing) -> Outcome:
    """Show the duty, and then the design or the resized CAD part, with failures first."""
    design = result.design
    duty = duty_verdict(result)
    verdicts = [replace(duty, name="duty")] if duty else []
    sections = [duty_section(result, result.duty)] if result.duty else []
    if result.resized:
        verdicts.insert(0, resized_verdict(result.resized, result.passed))
        sections.append(resized_section(result.resized))
        if checked := result.strength:
            verdicts += [*strength_verdicts(checked), not_checked(result.unchecked)]
            axis = display.axis_text(checked.axis)
            sections.append(Section("Strength", spin_blocks(checked.spin, axis, checked.energy)))
        else:
            why = result.why_unchecked or "run `gyradius strength` on the finished solid"
            verdicts.append(Verdict("open", f"Strength was not checked: {why}.", name="strength"))
        verdicts.sort(key=lambda verdict: verdict.status != "fail")
    if design:
        check = design.check
        verdicts.insert(0, replace(_verdict(result, design), name="flywheel"))
        verdicts.append(replace(_strength_verdict(result, design), name="strength"))
        if not check.agree:
            verdicts.append(part_verdict(check))
        verdicts.sort(key=lambda verdict: verdict.status != "fail")
        unchecked = list(result.unchecked)
        if not design.spin:  # The verdict on strength says so already, and gives the reason.
            unchecked.remove("strength")
        verdicts.append(not_checked(unchecked))
        slopes = "Change in J for 1 % more of each dimension"
        blocks: list[Block] = [
            flywheel_drawing(design.wheel),
            _dimensions(result, design),
            Plot(slopes, lambda figure: _draw_slopes(figure, design), (8, 2.6)),
            _loads(result, design),
        ]
        if not design.spin:
            blocks.append(material_table(design.part.density, design.rating))
        sections.append(Section(f"Design: {design.part.name}", blocks))
        if design.spin:
            sections.append(Section("Strength", spin_blocks(design.spin)))
        methods = methods_table(check.methods, check.axis)
        sections.append(Section("Checks of J", [methods], detail=True))
    return Outcome(result, "Flywheel sizing", sections, verdicts)


def _verdict(result: Sizing, design: Design) -> Verdict:
    """Say whether the design has the J that is needed, within its limits of size."""
    mass = design.check.methods["analytic"].properties.mass
    figures = f"J = {display.inertia(design.inertia)} at {display.mass(mass)}"
    binding = ", ".join(map(_binding, result.binding))
    target = display.inertia(result.duty.target) if result.duty else ""
    faults = []
    for name, load in design.loads.items():
        is_in_strength_verdict = name == "max_rim_speed" and design.spin and result.fits
        if name in result.exceeded and not is_in_strength_verdict:
            what, unit = LIMITS[name]
            limit = unit(getattr(result.limits, name), 3)
            faults.append(f"its {what} is {unit(load, 3)}, over the limit on {what} of {limit}")
    faults += [
        f"{wall.name} is {display.length(wall.thickness, 3)}, under {display.length(wall.least, 3)}"
        for wall in design.walls
        if wall.thin and (wall.given or not result.fits)
    ]
    but = f", but {' and '.join(faults)}" if faults else ""
    if not result.fits:
        found = " that the search found" if design.spin else ""
        text = f"No flywheel within the limits{found} reaches {target}."
        text += f" The nearest has {figures}{but}. Limited by: {binding}."
        return Verdict("fail", f"{text} Widen one of these limits.")
    if result.short:
        text = f"The flywheel has {figures}, short of {target}{but}."
        return Verdict("fail", f"{text} Resize it with `solve` or `lightest`.")
    if faults:
        text = f"The flywheel has {figures}{but}."
        return Verdict("fail", f"{text} Change its dimensions, or search with `lightest`.")
    # If another check has failed or a wall is thin, this is not shown as a pass.
    qualified = not result.passed or any(wall.thin for wall in design.walls)
    if binding:
        text = f"The lightest flywheel has {figures}. Limited by: {binding}."
    else:
        now = parameters(design.wheel)
        solved = "".join(f"With {n} = {dimension_text(*now[n])}, " for n in result.changed)
        text = f"{solved}the flywheel has {figures}."
        text = text[0].upper() + text[1:]
    return Verdict("open" if qualified else "pass", text)


def _binding(name: str) -> str:
    """Put a limit that binds the search into words."""
    if wall := name.partition(": ")[2]:
        return f"the least for {wall}"
    return LIMITS[name][0] if name in LIMITS else name


def _strength_verdict(result: Sizing, design: Design) -> Verdict:
    """Give the verdict of `strength`, or without the solver what a plain disc can show."""
    if design.spin:
        verdict = spin_verdict(design.spin, result.limits.max_stress)
        if "max_stress" in result.exceeded and verdict.status == "pass":
            return Verdict("open", verdict.text)
        return verdict
    if design.overstressed and design.quick_stress and design.rating.allowable:
        return Verdict(
            "fail",
            f"At {rpm(result.limits.speed or 0)} even a plain disc or ring of this size has "
            f"{display.stress(design.quick_stress, 3)}, over the "
            f"{display.stress(design.rating.allowable, 3)} allowed. The real peak was not "
            f"checked: {design.why_unchecked}.",
        )
    return Verdict("open", f"Strength was not checked: {design.why_unchecked}.")


def _dimensions(result: Sizing, design: Design) -> Table:
    """List each dimension, what it was before, and how J and mass move with it."""
    slopes = {each.name: each for each in design.sensitivities}
    rows = []
    for name, (value, kind) in parameters(design.wheel).items():
        was = [dimension_text(result.changed[name], kind) if name in result.changed else ""]
        step = 1 / display.length.of(1.0) if kind is LENGTH else math.radians(1)
        moves = ["", ""]
        if slope := slopes.get(name):
            moves = [
                display.inertia.figure(slope.inertia * step, 3),
                display.mass.figure(slope.mass * step, 3),
            ]
        rows.append((name, dimension_text(value, kind), *(was if result.changed else []), *moves))
    columns = ["Dimension", "Value", *(["Was"] if result.changed else [])]
    columns += [f"ΔJ, {display.inertia}", f"Δmass, {display.mass}"]
    note = f"Δ is for one more {display.length} or degree."
    # The verdict gives one solved dimension, but not all those that a search has changed.
    return Table("Dimensions", columns, rows, note, name="dimensions", detail=not result.binding)


def _loads(result: Sizing, design: Design) -> Table:
    """List the sizes, speeds and walls beside their limits."""

    def state(name: str, broken: bool, word: str) -> str:
        if broken:
            return word
        return "binds" if name in result.binding else ""

    rows: list[tuple[str, ...]] = []
    for name, load in design.loads.items():
        label, unit = LIMITS[name]
        limit = getattr(result.limits, name)
        most = unit.figure(limit) if limit else ""
        over = state(name, name in result.exceeded, "over")
        rows.append((f"{label}, {unit}", unit.figure(load), most, over))
    for wall in design.walls:
        sizes = (display.length.figure(each) for each in (wall.thickness, wall.least))
        thin = state(f"{wall.limit}: {wall.name}", wall.thin, "under")
        rows.append((f"{wall.name.removeprefix('the ')}, {display.length}", *sizes, thin))
    note = "The limits on walls are least values; see `min_wall` and `min_ligament`."
    if result.limits.speed:
        note += f" Rim speed and stress are at the top speed, {rpm(result.limits.speed)}."
    if result.limits.speed and not design.spin:
        note += (
            f" The stress is that of {'the rim as a free ring' if design.wheel.rim else 'a disc'}; "
            "keyways, holes and spokes can make the real peak five times as high."
        )
    return Table("Limits", ("", "Value", "Limit", ""), rows, note, name="limits", detail=True)


def _draw_slopes(figure: "Figure", design: Design) -> None:
    """Draw a bar for each main dimension: the change in J, in %, for 1 % more of it."""
    whole = design.check.best.properties.about()
    slopes: list[Sensitivity] = design.sensitivities[:8]
    shares = [each.inertia * each.value / whole for each in slopes]
    axes = figure.subplots()
    bars = axes.barh(
        [s.name for s in slopes], shares, color=["C0" if s > 0 else "C1" for s in shares]
    )
    axes.bar_label(bars, [number(share, 2) for share in shares], padding=4)
    axes.invert_yaxis()
    axes.margins(x=0.15)
    axes.use_sticky_edges = False
    axes.set_xlabel("change in J, %")
    axes.grid(False, axis="y")
