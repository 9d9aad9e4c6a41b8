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
    except MemoryError:
        print("Error: the input is too large for this computer's memory", file=sys.stderr)
        sys.exit(2)
    except ValueError as error:
        from ..inertia.errors import InputError
        from .view.terminal import printable

        if not isinstance(error, InputError):
            raise
        print(printable(f"Error: {error}"), file=sys.stderr)
        sys.exit(2)
