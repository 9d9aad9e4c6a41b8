"""A rundown as tables and plots."""

from ..rundown import Rundown
from .blocks import Block, Section, Table, Text
from .numbers import estimate


def rundown_section(result: Rundown) -> Section:
    blocks: list[Block] = []
    if result.alternatives:
        blocks += _both_laws(result)
    return Section("Rundown", blocks)


def _both_laws(result: Rundown) -> list[Block]:
    formulas = {"constant-torque": "Pt/ω², an upper bound", "constant-power": "2Pt/ω²"}
    rows = [
        (law, formulas[law], estimate(inertia), "used" if law == result.loss else "")
        for law, inertia in result.alternatives.items()
    ]
    return [
        Table("J by each loss law", ("Loss law", "Formula", "J, kg·m²", ""), rows),
        Text(
            "They differ by two because a constant torque takes a power that falls with the "
            "speed, and so averages half the idle power over the stop. Unless the loss torque "
            "grows as the machine slows, the constant-torque figure is an upper bound on J. "
            "A log of the speed settles the law."
        ),
    ]
