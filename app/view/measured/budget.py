"""The uncertainty budget of a J, and what the measurement could not check."""

from collections.abc import Iterable
from dataclasses import replace

from ....inertia.quantities import display
from ....inertia.quantities.estimate import Estimate
from ..blocks import PLUS_MINUS, Block, Table, Text


def budget_table(given: Estimate, of: str = "J") -> Table:
    """Tabulate what each input adds to the uncertainty, largest first."""
    rows = [
        (
            source.name,
            display.inertia.figure(abs(source.contribution), 2),
            f"{100 * share:.1f} %",
            f"assumed ± {source.assumed}" if source.assumed else "",
        )
        for source, share in given.budget()
    ]
    note = PLUS_MINUS
    if any(source.assumed for source in given.sources):
        note += ' To replace an assumption, write your own after the value, as in "… ± 2 %".'
    return Table(
        f"Uncertainty budget of {of}", ("Input", f"u, {display.inertia}", "Share", ""), rows, note
    )


def budget_blocks(inertia: Estimate) -> list[Block]:
    """Name the largest cause of the uncertainty, and give the whole budget as a detail."""
    table = replace(budget_table(inertia), name="budget", detail=True)
    if not inertia.budget():
        return [table]
    source, _ = inertia.budget()[0]
    text = f"{PLUS_MINUS} Its largest source is: {source.name}"
    if source.assumed:
        text += f" (assumed ± {source.assumed})"
    return [Text(f"{text}."), table]


def unchecked_table(items: Iterable[str]) -> Table:
    """List what the result rests on, but the test cannot show."""
    return Table("Not checked", (), [(f"- {item}",) for item in items], name="unchecked")
