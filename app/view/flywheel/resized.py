"""A list of bodies with one dimension solved: what must come off, or go on."""

from ....inertia.quantities import display
from ....inertia.quantities.formatting import number
from ....models.parameters import parameters
from ...jobs.decompose.part import followers
from ...jobs.decompose.resize import Resized
from ..blocks import Block, Section, Table, Text, Verdict

# The key of each limit, with its name in a sentence and the unit that it is shown in.
LIMITS = {
    "max_diameter": ("diameter", display.length),
    "max_width": ("width", display.length),
    "max_rim_speed": ("rim speed", display.velocity),
    "max_stress": ("stress", display.stress),
}


def resized_verdict(result: Resized, passed: bool) -> Verdict:
    """Word the verdict on the part's size. `passed` is False if any check has failed."""
    after = result.after
    was = parameters(result.part.model)
    text = f"the part has J = {display.inertia(after.about())} at {display.mass(after.mass)}"
    for name, value in result.model.changes.items():
        change = value - was[name].value
        gain = after.mass - result.before.mass
        text = (
            f"with {name} = {display.length.plain(value)} "
            f"({display.length(abs(change))} {'less' if change < 0 else 'more'}), {text} "
            f"({display.mass(abs(gain))} {'less' if gain < 0 else 'more'})"
        )
    if result.exceeded:
        text += f", but is over the limit on {' and '.join(LIMITS[n][0] for n in result.exceeded)}"
    elif result.short:
        text += f", short of {display.inertia(result.target or 0.0)}"
    text = f"{text[0].upper()}{text[1:]}."
    if not result.passed:
        return Verdict("fail", text, name="flywheel")
    return Verdict("pass" if passed else "open", text, name="flywheel")


def resized_section(result: Resized) -> Section:
    """List the dimensions with their effect on J, and the sizes beside their limits."""
    was = parameters(result.part.model)
    step = 1 / display.length.of(1.0)
    rows = [
        (
            each.name,
            display.length.plain(each.value),
            display.length.plain(was[each.name].value) if each.name in result.model.changes else "",
            number(display.inertia.of(each.inertia * step), 3),
            number(display.mass.of(each.mass * step), 3),
        )
        for each in result.sensitivities
    ]
    columns = ("Dimension", "Value", "Was", f"ΔJ, {display.inertia}", f"Δmass, {display.mass}")
    note = f"Δ is for 1 {display.length} more, with every body that shares the face following it."
    loads = [
        (label, unit(load), unit(limit) if limit else "", "over" if name in result.exceeded else "")
        for name, (load, limit) in result.loads.items()
        for label, unit in [LIMITS[name]]
    ]
    blocks: list[Block] = [
        Table("Dimensions", columns, rows, note, name="dimensions"),
        *map(Text, followers(result.model, list(result.model.changes))),
        Table("Limits", ("", "Value", "Limit", ""), loads, name="limits"),
    ]
    return Section(f"Design: {result.part.name}", blocks)
