"""The `gyradius` command."""

import gc
import importlib
import os
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from .installation import InstallationError, require_own_kernel
from .io import progress
from .jobs import GROUPS, JOBS

# Commands that are not jobs are modules of `commands`, with a function or a group called `command`.
_OTHERS = ("demo", "example", "freecad")
COMMANDS = (*JOBS, *_OTHERS)


class _ByPurpose(TyperGroup):
    """Lists the commands in groups, with `review` first."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for title, names in {**GROUPS, "Examples and set-up": _OTHERS}.items():
            known = [(name, self.commands[name]) for name in names if name in self.commands]
            with formatter.section(title):
                formatter.write_dl([(f"{n:<9}", each.get_short_help_str(200)) for n, each in known])
        options = [each.get_help_record(ctx) for each in self.get_params(ctx)]
        with formatter.section("Options"):
            formatter.write_dl([each for each in options if each])


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"gyradius {version('gyradius')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Is this rotor all right? Its inertia, balance, strength, shaft and start, from CAD and from
    a test. Exit status: 0 done, 1 a check failed, 2 bad input, 3 a broken installation.

    \b
    Example:
      gyradius review wheel.step --material steel --speed "1450 rpm"
    """


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. `arguments` are those after the program's name."""
    # At Python's default of 700, collecting garbage takes a twentieth of a run.
    gc.set_threshold(100_000)
    # Our matrices are small. More threads only spin, on cores that the kernel's processes need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    app = typer.Typer(
        cls=_ByPurpose,
        callback=_options,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    called = [name for name in COMMANDS if name in arguments[:1]]
    for name in called or COMMANDS:
        _add(app, name, in_full=name in arguments[:2])
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    progress.WANTED.set(True)
    try:
        app(arguments, prog_name="gyradius")
    except (MemoryError, ImportError) as error:
        from .view.output.terminal import printable

        if isinstance(error.__cause__, KeyboardInterrupt):  # while the kernel was loading
            sys.exit(130)
        if not (message := _explained(error)):
            raise
        print(printable(f"Error: {message}"), file=sys.stderr)
        sys.exit(2 if isinstance(error, MemoryError) else 3)


def _add(app: typer.Typer, name: str, in_full: bool) -> None:
    """Add a command to the app.

    A job's options are loaded only `in_full`, so that the list of commands comes quickly.
    """
    if name in JOBS:
        about = importlib.import_module(f".jobs.{name}", __package__).__doc__ or ""
        maker = importlib.import_module(".commands.job", __package__) if in_full else None
        command = maker.job_command(name) if maker else lambda: None
        app.command(name, help=about.replace("Example:", "\b\nExample:"))(command)
        return
    command = importlib.import_module(f".commands.{name}", __package__).command
    if isinstance(command, typer.Typer):
        app.add_typer(command, name=name)
    else:
        app.command(name)(command)


def _explained(error: Exception) -> str:
    """Return what to tell the user about an error, or "" if the fault is ours."""
    if isinstance(error, MemoryError):
        return "the input is too large for this computer's memory"
    try:
        require_own_kernel()
    except InstallationError as overwritten:
        return str(overwritten)
    if "cannot open shared object file" in str(error):
        line = "sudo apt-get install libgl1 libx11-6 libxrender1 libexpat1 libgfortran5"
        return f"a system library is missing ({error}). On Debian or Ubuntu, run: {line}"
    if isinstance(error, ImportError):
        return f"a library failed to load ({error}). Your input is not at fault: reinstall Gyradius"
    return ""
