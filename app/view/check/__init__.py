"""A whole study: the verdicts first, then each stage.

Start with `outcome`. It takes the sections of the parts, the test and the drive from those jobs'
own views, and the comparison of test and model from `reconciliation`.
"""

from dataclasses import replace

from ....inertia.quantities import display
from ....inertia.quantities.estimate import Estimate
from ....inertia.quantities.formatting import estimate
from ...jobs.check.machine import loss_law
from ...jobs.check.result import Check
from ...jobs.rundown.result import Rundown
from ..blocks import PLUS_MINUS, Outcome, Section, Table, Verdict, not_checked
from ..measured.budget import budget_table
from ..rundown import rundown_section
from ..runup import runup_section
from ..verify import part_section, part_verdict
from .reconciliation import reconciliation_section, reconciliation_verdict

_WK2 = 1 / (display.POUND * display.FOOT**2)  # lb·ft² in one kg·m²
_GD2 = 4.0  # the weight in kgf times the square of the diameter of gyration


def outcome(result: Check) -> Outcome:
    """Describe a checked study, with a verdict and a section for each stage that it has."""
    verdicts = [part_verdict(part) for part in result.parts.values()]
    sections = [part_section(part) for part in result.parts.values()]
    test = result.test
    reconciliation = result.reconciliation
    if result.items and not reconciliation:
        sections.append(_inertias(result))
    if test:
        called = "rundown" if isinstance(test, Rundown) else "run-up"
        section = rundown_section(test) if isinstance(test, Rundown) else runup_section(test)
        if reconciliation:
            loss = loss_law(test)
            laws = result.alternatives
            verdict = reconciliation_verdict(reconciliation, loss, laws, bool(test.warnings))
            verdicts.append(replace(verdict, name="reconciliation"))
            comparison = reconciliation_section(reconciliation, loss, laws, result.explanations)
            sections += [section, comparison]
        elif test.inertia:
            text = f"The {called} gives J = {display.inertia(test.inertia)}"
            text += ". Nothing is modelled to compare it with."
            verdicts.append(Verdict("open", text, name="reconciliation"))
            sections.append(Section(section.title, [*section.blocks, budget_table(test.inertia)]))
        else:
            text = f"The {called} gives no J, so nothing is reconciled."
            verdicts.append(Verdict("open", text, name="reconciliation"))
            sections.append(section)
    if result.referred_inertia:
        sections.append(_whole_machine(result))
    if result.drive:
        from .. import drive

        verdicts += drive.verdicts(result.drive)
        sections += drive.sections(result.drive)
    verdicts.append(not_checked(result.unchecked))
    sections = [_with_details_marked(section) for section in sections]
    return Outcome(result, f"Inertia check: {result.study.name}", sections, verdicts)


def _with_details_marked(section: Section) -> Section:
    """Mark each block as a detail, except the tables that add to what the verdicts say."""
    answers = ("differences", "overlapping", "causes", "whole_machine")
    blocks = [replace(block, detail=block.name not in answers) for block in section.blocks]
    return replace(section, blocks=blocks)


def _whole_machine(result: Check) -> Section:
    """Tabulate the whole machine's J at each shaft, also as WK² and GD², and name its source."""

    def row(name: str, inertia: Estimate) -> tuple[str, ...]:
        return name, *(estimate(inertia, factor) for factor in factors.values())

    factors = {f"J, {display.inertia}": display.inertia.of(1.0), "WK², lb·ft²": _WK2}
    factors["GD², kgf·m²"] = _GD2
    rows = []
    for name, inertia in result.referred_inertia.items():
        rows.append(row(name, inertia))
        if load := result.load_on(name):
            rows.append(row(f"{name}, less its own J", load))
    source = "By the model" if result.study.shafts else "By the model, all on one shaft"
    if result.referred_as_measured:
        source = "As measured, since the model is not complete"
        if result.rundown and result.rundown.loss != "fitted":
            source += f", and assuming {result.rundown.loss} losses"
    elif result.reconciliation and result.reconciliation.verdict == "inconsistent":
        source += ", which the machine disagrees with"
    note = (
        f"{source}. A motor's data sheet limits the load's J, without the motor's own. {PLUS_MINUS}"
    )
    return Section(
        "The whole machine's J",
        [Table("", ("Referred to", *factors), rows, note, name="whole_machine")],
    )


def _inertias(result: Check) -> Section:
    """Tabulate the J that each part adds to its shaft, for a study with no reconciliation."""
    rows = [
        (
            result.items[part.name].name,
            part.keys.shaft or "",
            display.inertia.figure(result.items[part.name].inertia),
        )
        for part in result.study.parts
    ]
    note = f"Each J includes all the part's copies, at their places. {PLUS_MINUS}"
    assumed = {
        f"{source.name} ± {source.assumed}": None
        for item in result.items.values()
        for source in item.inertia.sources
        if source.assumed
    }
    if assumed:
        note += f" Assumed: {'; '.join(assumed)}."
    return Section(
        "On the shafts", [Table("", ("Part", "Shaft", f"J, {display.inertia}"), rows, note)]
    )
