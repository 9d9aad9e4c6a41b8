"""What a result says, apart from where it is shown. Every string is plain text.

A front end picks a block by its `name`, never by its place or its wording. A block or a section
that is a `detail` is in the report, and in the terminal only with `--verbose`.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from ...inertia.errors import respelled
from ..jobs.job import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


LABELS = {"pass": "OK", "fail": "FAILED", "open": "NOTE"}


PLUS_MINUS = "± is one standard uncertainty."  # Every view explains a ± in these words.


@dataclass(frozen=True)
class Named:
    """The fields that every block and section has. The module's docstring explains them."""

    _: KW_ONLY
    name: str = ""
    detail: bool = False


@dataclass(frozen=True)
class Verdict(Named):
    status: Literal["pass", "fail", "open"]
    text: str


def not_checked(items: Sequence[str]) -> Verdict:
    """List what a verdict leaves out, with one plain item on each line."""
    lines = "".join(f"\n- {item}" for item in items)
    return Verdict("open", f"Not checked:{lines}", name="unchecked")


@dataclass(frozen=True)
class Text(Named):
    text: str


@dataclass(frozen=True)
class Table(Named):
    """With no `columns` it is a list of labelled values. Units go in the column names."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    folded: bool = False  # A report shows only its title, until the reader opens it.
    statuses: Sequence[str] = ()  # for each row of a table of checks, which is coloured by it

    def is_numeric(self, column: int) -> bool:
        """Tell whether a column holds figures. The first column always counts as labels."""
        cells = [row[column].lstrip("+-−±") for row in self.rows if row[column]]
        figures = all(cell[:1].isdigit() and ", " not in cell for cell in cells)
        return bool(self.columns) and column > 0 and figures


@dataclass(frozen=True)
class Plot(Named):
    """Drawn only when a report or a picture is asked for; the terminal leaves it out."""

    title: str
    draw: Callable[["Figure"], None]
    size: tuple[float, float] = (8.0, 3.6)  # inches


Block = Verdict | Text | Table | Plot


def is_main(block: Block) -> bool:
    """Tell whether a block belongs in the short output."""
    if isinstance(block, Table) and (block.folded or not block.rows):
        return False
    return not block.detail


@dataclass(frozen=True)
class Section(Named):
    title: str
    blocks: Sequence[Block]
    report_only: bool = False  # too long for a terminal, even with --verbose


@dataclass(frozen=True)
class Outcome:
    """A result in words. A failing verdict goes with a result that has not `passed`."""

    result: Result
    title: str
    sections: Sequence[Section]
    verdicts: Sequence[Verdict] = ()  # shown first
    piped: str = ""  # printed in place of all the rest, for another program to read
    cover: Sequence[Block] = ()  # They follow the verdicts, and end a printed report's first page.

    def blocks(self) -> list[Block]:
        """List the verdicts, the cover, and then the blocks of each section."""
        return [*self.verdicts, *self.cover, *(b for each in self.sections for b in each.blocks)]

    def named(self, *names: str) -> list[Block]:
        """List the blocks that have one of these names, in the order in which they are shown."""
        return [block for block in self.blocks() if block.name in names]

    def brief(self) -> "Outcome":
        """Leave out the details, so that the verdicts and the main figures remain."""
        sections = [
            replace(section, blocks=[block for block in section.blocks if is_main(block)])
            for section in self.sections
            if not section.detail
        ]
        return replace(
            self,
            sections=[section for section in sections if section.blocks],
            verdicts=[verdict for verdict in self.verdicts if not verdict.detail],
            cover=[block for block in self.cover if is_main(block)],
        )

    def spelled(self, names: Mapping[str, str]) -> "Outcome":
        """Return a copy in which each key in backticks is spelled as the front end names it."""

        def block(each: Any) -> Any:
            key = {Verdict: "text", Text: "text", Table: "note"}.get(type(each))
            return replace(each, **{key: respelled(getattr(each, key), names)}) if key else each

        warnings = tuple(respelled(warning, names) for warning in self.result.warnings)
        return replace(
            self,
            result=replace(self.result, warnings=warnings),
            sections=[replace(s, blocks=list(map(block, s.blocks))) for s in self.sections],
            verdicts=list(map(block, self.verdicts)),
            cover=list(map(block, self.cover)),
        )


@dataclass(frozen=True)
class Notice(Result):
    """The result of a command that is no job, such as `example`."""

    title: str
    data: dict[str, Any]
    verdicts: Sequence[Verdict] = ()
    tables: Sequence[Table] = ()

    @property
    def passed(self) -> bool:
        return all(verdict.status != "fail" for verdict in self.verdicts)

    def figures(self) -> dict[str, Any]:
        return self.data

    def outcome(self) -> Outcome:
        return Outcome(self, self.title, [Section("", self.tables)], self.verdicts)
