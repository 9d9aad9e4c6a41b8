"""The options that commands share, and the running and showing of a job."""

import ctypes
import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

if TYPE_CHECKING:
    from ...inertia.errors import InputError
    from ..jobs.job import Result
    from ..view.blocks import Outcome

T = TypeVar("T", bound="Result")
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object, in SI.")]
Verbose = Annotated[
    bool, typer.Option("--verbose", "-v", help="Print every table, not only the main figures.")
]
Display = Annotated[
    str | None, typer.Option("--display", metavar="si|us", help="The units to show [si].")
]
Report = Annotated[
    Path | None, typer.Option("--report", metavar="OUT.html", help="Write an HTML report.")
]
PlotFile = Annotated[
    Path | None, typer.Option("--plot", metavar="OUT.png", help="Save the plots (PNG, SVG or PDF).")
]


@dataclass(frozen=True)
class Showing:
    """How a command is to show and save its result."""

    as_json: bool = False
    display: str | None = None
    report: Path | None = None
    plot: Path | None = None
    names: Mapping[str, str] = field(default_factory=dict)  # the command's option for each key
    files: Sequence[Path] = ()  # the command's input files; a study among them may set the units
    verbose: bool = False


def run(work: Callable[[], T], show: Callable[[T], "Outcome"], how: Showing) -> None:
    """Do the job, save and print its outcome, and exit with 1 if a check failed."""
    from ...inertia.errors import InputError
    from ...inertia.quantities import display

    try:
        system = _checked_system(how)
        with _stdout_silenced(), display.using(system, only_in_reports=how.as_json):
            result = work()
        with display.using(system):
            if how.report or how.plot or not how.as_json:
                with _stdout_silenced():
                    outcome = _saved(show(result).spelled(how.names), how)
            if how.as_json:
                print(json.dumps(result.to_json(), indent=2, allow_nan=False))
            else:
                from ..view.output import terminal

                terminal.show(outcome if how.verbose else outcome.brief())
    except InputError as error:
        from ..view.output.terminal import printable

        shared = {key: f"--{key}" for key in ("display", "report", "plot")}
        print(printable(f"Error: {error.spelled({**shared, **how.names})}"), file=sys.stderr)
        if how.plot and error.evidence is not None:
            _plot_evidence(error, how.plot, how.files)
        raise typer.Exit(2) from None
    if not result.passed:
        raise typer.Exit(1)


def _plot_evidence(error: "InputError", path: Path, inputs: Sequence[Path]) -> None:
    """Draw what shows why a recording was refused."""
    from ...inertia.errors import InputError
    from ..io.files import write_whole
    from ..view.measured.logs import refusal_plot
    from ..view.output.plots import render
    from ..view.output.terminal import printable

    try:
        picture = render([refusal_plot(error.evidence)], path.suffix[1:].lower(), titled=True)
        write_whole(path, picture, inputs=[*inputs, *filter(None, [error.file])])
        message = f"Wrote {path}"
    except InputError as failure:
        message = f"Error: {failure}"
    print(printable(message), file=sys.stderr)


def _checked_system(how: Showing) -> str:
    """Return the system of units to show. Check the outputs' names too, before any long work."""
    from ...inertia.errors import error_context
    from ...inertia.quantities.display import SYSTEMS
    from ..io.files import require_ending
    from ..io.options import one_of

    for key, path in (("report", how.report), ("plot", how.plot)):
        with error_context(key=key):
            require_ending(path, key)
    if how.display is not None:
        with error_context(key="display"):
            return one_of(*SYSTEMS)(how.display)
    if studies := [path for path in how.files if path.suffix.lower() == ".toml"]:
        from ..io.schema import display_in

        return display_in(studies[0])
    return "si"


def _saved(outcome: "Outcome", how: Showing) -> "Outcome":
    """Write the plot and the report if they were asked for, and add them to the files written."""
    from ...inertia.errors import InputError, error_context
    from ..io.files import write_whole
    from ..view.blocks import Plot

    result = outcome.result
    written = list(result.written)
    if how.plot:
        from ..view.output.plots import render

        plots = [block for block in outcome.blocks() if isinstance(block, Plot)]
        with error_context(key="plot"):
            if not plots:
                raise InputError("this result has nothing to plot")
            picture = render(plots, how.plot.suffix[1:].lower(), titled=True)
        write_whole(how.plot, picture, inputs=[*result.files, *written])
        written.append(how.plot)
    if how.report:
        from ..view.output.html import page

        write_whole(how.report, page(outcome), inputs=[*result.files, *written])
        written.append(how.report)
    return replace(outcome, result=replace(result, written=tuple(written)))


@contextmanager
def _stdout_silenced() -> Iterator[None]:
    """Discard all that is written to the standard output, even by C++ code.

    OpenCASCADE prints there without using `sys.stdout`, which would spoil tables and JSON.
    """
    sys.stdout.flush()
    kept = os.dup(1)
    sink = os.open(os.devnull, os.O_WRONLY)
    os.dup2(sink, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
        os.close(sink)
