"""The command of a job, made from its request."""

import inspect
from collections.abc import Callable
from dataclasses import MISSING, Field, fields
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from ... import app
from ..io.options import Option, Options
from . import common

_SHOWING = {"display": common.Display, "report": common.Report, "plot": common.PlotFile}


def job_command(name: str) -> Callable[..., None]:
    """Make the function that Typer runs for a job, with an option for each field of its request."""
    request: type[Options] = getattr(
        import_module(f"{app.__name__}.jobs.{name}.request"), f"{name.capitalize()}Request"
    )
    own = [each for each in fields(request) if each.metadata[Option].metavar is not None]
    argument = next(each for each in own if not each.kw_only)
    names = {each.name: _option_name(each.name) for each in own if each is not argument}

    def command(
        as_json: bool,
        verbose: bool,
        display: str | None,
        report: Path | None,
        plot: Path | None,
        **given: Any,
    ) -> None:
        def work() -> Any:
            return getattr(app, name)(**request.as_command(given))

        def show(result: Any) -> Any:
            return import_module(f"{app.__name__}.view.{name}").outcome(result)

        first = given[argument.name]
        studies = [Path(first)] if isinstance(first, str) else []
        how = common.Showing(as_json, display, report, plot, names, studies, verbose)
        common.run(work, show, how)

    shared = [_keyword(key, hint, None) for key, hint in _SHOWING.items()]
    parameters = [
        *(_parameter(each, each is argument) for each in own),
        *shared,
        _keyword("verbose", common.Verbose, False),
        _keyword("as_json", common.Json, False),
    ]
    # Typer finds a command's options in its signature.
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


def _option_name(key: str) -> str:
    return "--" + key.replace("_", "-")


def _keyword(name: str, hint: Any, default: object) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=hint, default=default)


def _parameter(field: Field[Any], is_argument: bool) -> inspect.Parameter:
    """Declare one field of a request to Typer.

    Typer passes each value on as text, so that only the request converts and checks it.
    """
    declared = field.metadata[Option]
    flag = _option_name(field.name)
    if isinstance(field.default, bool):
        both = f"{flag}/--no-{flag[2:]}" if field.default else flag
        declaration = typer.Option(both, help=declared.help)
        return _keyword(field.name, Annotated[bool, declaration], field.default)
    if not is_argument:
        flags = filter(None, (flag, declared.short))
        declaration = typer.Option(*flags, metavar=declared.metavar, help=declared.help)
    else:
        declaration = typer.Argument(metavar=declared.metavar, help=declared.help)
    hint: Any = (list[str] if declared.many else str) | None
    default = inspect.Parameter.empty if field.default is MISSING else None
    return _keyword(field.name, Annotated[hint, declaration], default)
