"""What all jobs share: the base class of their results, and the decorator `job`."""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar, get_args, get_origin

from ...inertia.errors import unknown
from ...inertia.notes import gathered_notes
from ...inertia.quantities.estimate import Estimate
from ...inertia.quantities.units import Kind
from ...inertia.showing import views
from ..io.options import Given, Options, PathName
from .judgement import Judgement

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..io.subject import Subject


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """What every job gives. It shows itself in a notebook, and a later job can take it as a source.

    `plot()` gives a Matplotlib figure, and `report(path)` writes the HTML report. `table(name)`
    gives one of `table_names()` as columns for pandas. `to_json()` is what the command prints
    with `--json`. Where a job knows them, it has `inertia`, `mass`, `axis` and `speed`.

    Attributes:
        passed: False if a check failed. Read it and the warnings before the figures.
        warnings: Sentences. A keyword that one mentions stands in backticks.
        inputs: The request's values, in SI.
        files: The files that were read.
        written: The files that were written.
    """

    warnings: Sequence[str] = ()
    inputs: Mapping[str, Any] = field(default_factory=dict)
    asked: Options | None = field(default=None, repr=False)  # the request itself
    subject: "Subject | None" = field(default=None, repr=False)  # for a later job to take
    files: tuple[Path, ...] = ()
    written: tuple[Path, ...] = ()

    def __init_subclass__(cls) -> None:
        # A dataclass writes out every field, unless the class itself has a `__repr__`.
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return views().summary(self)

    def _repr_html_(self) -> str:
        return views().result_html(self)

    def plot(self) -> "Figure":
        """Draw the result's plots in one Matplotlib figure."""
        return views().figure_of(self)

    def report(self, path: PathName) -> Path:
        """Write the HTML report, and return its path."""
        return views().write_report(self, path)

    def table_names(self) -> list[str]:
        """List the names that `table` takes."""
        return list(views().tables_of(self))

    def table(self, name: str | None = None) -> dict[str, list[Any]]:
        """Give a table of the report as columns, for `pandas.DataFrame`. The default is the first.

        Figures have the digits and the units that the report shows. `to_json()` has them in full.
        """
        return views().columns_of(self, name)

    @property
    def passed(self) -> bool:
        """Whether no check failed. If one did, the command's exit status is 1."""
        return True

    def judgements(self) -> list[Judgement]:
        """List each check that the job made, with its figure and its limit."""
        return []

    def figures(self) -> dict[str, Any]:
        """Return the JSON keys that belong to this job alone."""
        raise NotImplementedError

    def to_json(self) -> dict[str, Any]:
        """Return what `--json` prints, in SI."""
        common = {"passed": self.passed, "inputs": dict(self.inputs)}
        return {**self.figures(), **common, "warnings": list(dict.fromkeys(self.warnings))}


def budget_json(given: Estimate) -> list[dict[str, object]]:
    """List each source of an estimate's uncertainty, with its share, for JSON."""
    return [
        {"name": s.name, "u": abs(s.contribution), "share": share, "assumed": bool(s.assumed)}
        for s, share in given.budget()
    ]


P = ParamSpec("P")
R = TypeVar("R", bound=Options)
T = TypeVar("T", bound=Result)


def job(request_of: Callable[P, R]) -> Callable[[Callable[[R], T]], Callable[P, T]]:
    """Turn `run(request)` into a function of the request's fields, which every front end calls."""
    kind: Any = request_of

    def decorate(run: Callable[[R], T]) -> Callable[P, T]:
        @wraps(run, assigned=("__module__", "__name__", "__qualname__"))
        def function(*arguments: P.args, **keywords: P.kwargs) -> T:
            for key in keywords:
                if key not in kind.declared():
                    raise unknown("keyword", key, kind.declared())
            with gathered_notes() as notes:
                request = request_of(*arguments, **keywords)
                result = run(request)
            warnings = tuple(dict.fromkeys([*notes, *result.warnings]))
            inputs = {**request.to_json(), **result.inputs}
            return replace(result, asked=request, inputs=inputs, warnings=warnings)

        function.__doc__ = _documented(run, kind)
        vars(function)["__signature__"] = _signature(run, kind)
        return function

    return decorate


def _signature(run: Callable[..., object], kind: type[Options]) -> inspect.Signature:
    """Return the job's signature: the request's fields, with the types that a caller may give."""

    def taken(hint: Any) -> Any:
        return get_args(hint)[1] if get_origin(hint) is Given else hint

    own = inspect.signature(kind).parameters.values()
    return inspect.Signature(
        [each.replace(annotation=taken(each.annotation)) for each in own],
        return_annotation=inspect.signature(run).return_annotation,
    )


def _documented(run: Callable[..., object], kind: type[Options]) -> str:
    """Return the docstring of `run`, with the arguments and errors put in before its example."""
    lines = []
    declared = kind.declared()
    for name in inspect.signature(kind).parameters:
        read = declared[name].read
        unit = f" ({read.si})" if isinstance(read, Kind) and read.si else ""
        line = f"{name}{unit}: {declared[name].help}"
        lines += textwrap.wrap(line, 92, initial_indent=" " * 4, subsequent_indent=" " * 8)
    opening, _, example = (inspect.getdoc(run) or "").partition("Example:")
    return (
        f'{opening}A number is SI. Text may have a unit and a ±, as in "900 W ± 10".\n'
        + "A Pint quantity is taken too.\n\nArgs:\n"
        + "\n".join(lines)
        + "\n\nRaises:\n    InputError: For bad input. It has the `file`, `place` and `key`.\n\n"
        + f"Example:{example}"
    )
