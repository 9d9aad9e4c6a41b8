"""An outcome as tables in a terminal or a pipe, in any encoding."""

import re
import sys
from itertools import zip_longest

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text as RichText

from ..blocks import LABELS, Block, Outcome, Plot, Section, Table, Text, Verdict

_COLOURS = {"pass": "green", "fail": "red", "open": "yellow", "ok": "green", "failed": "red"}
# What to print for each sign, if the terminal cannot encode it.
_PLAIN = {
    "·": "*",
    "²": "^2",
    "³": "^3",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "×": "x",
    "…": "...",
    "ω": "w",
    "π": "pi",
    "ρ": "rho",
    "Δ": "d",
    "∫": "int ",
    "°": " deg",
    "µ": "u",
    "ₙ": "n",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "√": "sqrt",
    "→": "->",
    "₁": "1",
    "₂": "2",
    "₃": "3",
}


def printable(text: str) -> str:
    """Remove control codes from `text`, and spell out the signs that stdout cannot encode."""
    encoding = sys.stdout.encoding or "utf-8"
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
    for sign, plain in _PLAIN.items():
        if sign in text and not sign.encode(encoding, "ignore"):
            text = text.replace(sign, plain)
    return text.encode(encoding, "replace").decode(encoding)


def show(outcome: Outcome) -> None:
    """Print an outcome: its verdicts, its sections, the warnings and the files written."""
    result = outcome.result
    if outcome.piped:
        print(outcome.piped, end="")
        for warning in result.warnings:
            print(printable(f"Warning: {warning}"), file=sys.stderr)
        return
    console = Console(highlight=False, width=None if sys.stdout.isatty() else 80)
    console.print(_text(outcome.title, "bold"))
    for block in (*outcome.verdicts, *outcome.cover):
        _show_block(console, block)
    sections = [section for section in outcome.sections if _is_printed(section)]
    for section in sections:
        if section.title:
            console.print()
            console.print(_text(f"== {section.title} ==", "bold"))
        for block in section.blocks:
            _show_block(console, block)
    if console.is_terminal and len(sections) > 2:  # the top has scrolled away by now
        console.print()
        for verdict in outcome.verdicts:
            _show_block(console, verdict)
    if result.warnings or result.written:
        console.print()
    for warning in dict.fromkeys(result.warnings):
        console.print(RichText.assemble(("Warning: ", "yellow"), printable(warning)))
    for path in result.written:
        console.print(_text(f"Wrote {path}"), soft_wrap=True)


def _is_printed(section: Section) -> bool:
    return not section.report_only and not all(isinstance(b, Plot) for b in section.blocks)


def _text(text: str, style: str = "") -> RichText:
    return RichText(printable(text), style)


def _show_block(console: Console, block: Block) -> None:
    if isinstance(block, Verdict):
        label = LABELS[block.status]
        colour = _COLOURS[block.status]
        console.print(RichText.assemble((f"{label}: ", f"bold {colour}"), printable(block.text)))
    elif isinstance(block, Text):
        console.print()
        console.print(_text(block.text))
    elif isinstance(block, Table) and block.rows:
        console.print()
        if block.title:
            console.print(_text(block.title, "bold"))
        console.print(_table(block, console.options.ascii_only))
        if block.note:
            console.print(_text(block.note, "dim"))


def _table(block: Table, ascii_only: bool) -> RichTable:
    """Lay out a table for Rich, with figures aligned to the right."""
    rules = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
    table = RichTable(
        box=rules if ascii_only else box.SIMPLE_HEAD,
        show_header=bool(block.columns),
        show_edge=False,
        pad_edge=False,
        padding=(0, 1, 0, 0),
    )
    for index, name in enumerate(block.columns or [""] * len(block.rows[0])):
        # Words wrap before figures do, and nothing is ever cut off.
        numeric = block.is_numeric(index)
        longest = max(len(word) for row in block.rows for word in printable(row[index]).split(" "))
        table.add_column(
            _text(name),
            justify="right" if numeric else "left",
            overflow="fold",
            min_width=longest if numeric else None,
        )
    for row, status in zip_longest(block.rows, block.statuses):
        table.add_row(_text(row[0], _COLOURS.get(status, "")), *map(_text, row[1:]))
    return table
