"""The measured J against the modelled one."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ....inertia.quantities import display
from ....inertia.quantities.formatting import number, percent
from ....inertia.reconcile import Explanation, Reconciliation
from ..blocks import Block, Plot, Section, Table, Verdict
from ..measured.budget import budget_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_figure = display.inertia.figure
_MEASURED_COLOURS = ("C0", "C5")  # one for each loss law


def reconciliation_verdict(
    result: Reconciliation,
    loss: str,
    alternatives: Mapping[str, Reconciliation],
    warned: bool = False,
) -> Verdict:
    """Say whether the machine agrees with its model.

    `alternatives` holds the reconciliation under each loss law, if the law was assumed and not
    fitted. If the test gave a warning (`warned`), an agreement is open and not a pass.
    """
    figures = (
        f"Shaft '{result.shaft}' measures {display.inertia(result.measured)}, and its model has "
        f"{_figure(result.modelled)}."
    )
    caveat = ""
    for law, other in alternatives.items():
        if law != loss:
            caveat = (
                f" This assumes {loss} losses. With {law} losses the shaft measures "
                f"{_figure(other.measured.value, 3)}, and {_figure(other.remainder.value, 3)} "
                "remains. The constant-torque figure is an upper bound. To replace the assumption, "
                "log the speed during a rundown."
            )
    error = f"Eₙ = {number(result.normalized_error, 2)}"
    if result.verdict == "consistent":
        caveat += " But read the warning about the measurement below." if warned else ""
        text = f"The machine agrees with the model ({error}). {figures}{caveat}"
        return Verdict("open" if warned else "pass", text)
    if result.verdict == "incomplete":
        names = " and ".join(f"'{name}'" for name in result.incomplete)
        rest = f"That leaves {_figure(result.remainder)} for what is not modelled on {names}."
        advice = "To check the model against the machine, add the missing parts."
        return Verdict("open", f"The model is incomplete. {figures} {rest} {advice}{caveat}")
    headline = (
        "The modelled parts alone have more inertia than was measured"
        if result.incomplete
        else "The machine disagrees with the model"
    )
    advice = "Check the speed ratios, the densities and the test's readings."
    return Verdict("fail", f"{headline} ({error}). {figures} {advice}{caveat}")


def reconciliation_section(
    result: Reconciliation,
    loss: str,
    alternatives: Mapping[str, Reconciliation],
    explanations: Sequence[Explanation],
) -> Section:
    """Show both totals, the possible causes of a mismatch, and the modelled parts."""
    laws = {loss: result, **{law: each for law, each in alternatives.items() if law != loss}}
    causes = [(each.cause, each.plausibility, each.detail) for each in explanations]
    blocks: list[Block] = [
        _balance(result, laws),
        Plot(f"Measured and modelled J on '{result.shaft}'", lambda f: _draw(f, laws), (8.0, 2.0)),
        Table(
            "What would explain the mismatch", ("Cause", "Plausible?", "Why"), causes, name="causes"
        ),
        _items(result),
        budget_table(result.remainder, "the remainder"),
    ]
    return Section("Reconciliation", blocks)


def _balance(result: Reconciliation, laws: Mapping[str, Reconciliation]) -> Table:
    """Tabulate the measured J, the modelled J and the remainder, in a column for each loss law."""
    each = laws.values()
    rows = [
        (f"Whole drive, at '{result.measured_on}'", *(_figure(r.drive) for r in each)),
        (f"Measured on '{result.shaft}'", *(_figure(r.measured) for r in each)),
        (f"Modelled on '{result.shaft}'", *(_figure(r.modelled) for r in each)),
        ("Remainder", *(_figure(r.remainder) for r in each)),
    ]
    heads = ["Value"]
    if len(laws) > 1:
        heads = [f"{law} (used)" if r is result else law for law, r in laws.items()]
    note = "Two figures agree when Eₙ = |remainder| / 2u is at most 1."
    if len(result.shafts) > 1:
        note = (
            "J is referred by the square of the speed ratio, and the J of the other shafts is "
            f"then subtracted. {note}"
        )
    else:
        del rows[0]
    return Table("Measured against modelled", (f"J, {display.inertia}", *heads), rows, note)


def _items(result: Reconciliation) -> Table:
    """Tabulate each modelled part, with its J referred to the reconciled shaft."""
    carried = [
        (shaft, item, item.inertia.value * result.ratio(shaft.name) ** 2)
        for shaft in result.shafts
        for item in shaft.items
    ]
    rows = [
        (
            item.name,
            shaft.name,
            number(result.ratio(shaft.name)),
            _figure(item.inertia),
            _figure(inertia),
            percent(inertia / result.whole),
        )
        for shaft, item, inertia in carried
    ]
    columns = (
        "Part",
        "Shaft",
        "Speed ratio",
        f"J, {display.inertia}",
        f"At '{result.shaft}'",
        "Of measured",
    )
    return Table("What is modelled", columns, rows)


def _draw(figure: "Figure", laws: Mapping[str, Reconciliation]) -> None:
    """Draw the measured and the modelled J as bars, each with twice its standard uncertainty."""
    bars = {
        f"measured, {law}".removesuffix(", fitted"): each.measured for law, each in laws.items()
    }
    bars["modelled"] = next(iter(laws.values())).modelled
    axes = figure.subplots()
    drawn = axes.barh(
        list(bars),
        [display.inertia.of(bar.value) for bar in bars.values()],
        xerr=[display.inertia.of(2 * bar.u) for bar in bars.values()],
        color=[*_MEASURED_COLOURS[: len(laws)], "C3"],
        height=0.6,
        capsize=4,
    )
    axes.bar_label(drawn, [_figure(bar.value, 3) for bar in bars.values()], padding=6)
    axes.invert_yaxis()
    axes.margins(x=0.1)
    axes.set_xlabel(f"J, {display.inertia}, with ± 2u")
    axes.grid(False, axis="y")
