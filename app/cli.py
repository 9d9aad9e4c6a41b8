"""The `gyradius` command."""

import importlib
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from . import progress

# Each is a module of `commands`, with a function or a group of subcommands called `command`.
COMMANDS = (
    *("demo", "example", "check", "verify", "mass", "export", "rundown", "pendulum"),
    *("hammer", "rotor", "flywheel", "sweep", "drive", "freecad"),
)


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
    """The moment of inertia of a rotating part, how far to trust it, and whether the machine
    agrees. Exit status: 0 done, 1 a check failed, 2 bad input.

    \b
    Example:
      gyradius demo
    """


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    app = typer.Typer(
        callback=_options,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name in [name for name in COMMANDS if name in arguments[:1]] or COMMANDS:
        command = importlib.import_module(f".commands.{name}", __package__).command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    progress.WANTED.set(True)
    try:
        app(arguments, prog_name="gyradius")
    except (ValueError, MemoryError, ImportError) as error:
        from .view.terminal import printable

        if isinstance(error.__cause__, KeyboardInterrupt):  # while the kernel was loading
            sys.exit(130)
        if not (message := _explained(error)):
            raise
        print(printable(f"Error: {message}"), file=sys.stderr)
        sys.exit(2)


def _explained(error: Exception) -> str:
    """What to tell the user, or nothing if the fault is ours."""
    from ..inertia.errors import InputError

    if isinstance(error, MemoryError):
        return "the input is too large for this computer's memory"
    if "cannot open shared object file" in str(error):
        line = "sudo apt-get install libgl1 libx11-6 libxrender1 libexpat1"
        return f"a system library is missing ({error}). On Debian or Ubuntu, run: {line}"
    return str(error) if isinstance(error, InputError) else ""
