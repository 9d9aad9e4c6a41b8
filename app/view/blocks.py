"""What a result says, apart from where it is shown. Every string is plain text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Verdict:
    status: Literal["pass", "fail", "open"]
    text: str


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Table:
    """With no `columns` it is a list of labelled values. Units go in the column names."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""

    def is_numeric(self, column: int) -> bool:
        cells = [row[column].lstrip("+-−±") for row in self.rows if row[column]]
        figures = all(cell[:1].isdigit() and ", " not in cell for cell in cells)
        return bool(self.columns) and column > 0 and figures


@dataclass(frozen=True)
class Plot:
    """Drawn only when a report or a picture is asked for; the terminal leaves it out."""

    title: str
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (8.0, 3.6)  # inches


Block = Verdict | Text | Table | Plot


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Outcome:
    """A finished job. Any failing verdict makes the exit status 1."""

    title: str
    data: dict[str, Any]  # for --json, in SI; `warnings` is added to it
    sections: Sequence[Section]
    verdicts: Sequence[Verdict] = ()  # shown first
    warnings: Sequence[str] = ()
    inputs: Sequence[Path] = ()  # files that were read, and so are never written over
    written: Sequence[Path] = ()

    @property
    def failed(self) -> bool:
        return any(verdict.status == "fail" for verdict in self.verdicts)

    def to_json(self) -> dict[str, Any]:
        return {**self.data, "warnings": list(dict.fromkeys(self.warnings))}
