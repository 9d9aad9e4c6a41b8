"""A job's inputs, each declared once. The option, the file key and the keyword come from that.

    class Brake(Options, kw_only=True):
        torque: Quantity = option(TORQUE, "M", "At the drum.")

gives `--torque M`, `torque = …` in a file and `torque=` in Python. A number from Python is SI.
Text or a number in a file that has no unit gets the usual one, such as mm for a length. Once built,
the field holds an SI float.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, Field, dataclass, field, fields, is_dataclass
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Self,
    TypeAlias,
    TypeVar,
    dataclass_transform,
)

from ...inertia.errors import InputError, error_context, unknown
from ...inertia.quantities.estimate import Estimate, Toleranced
from ...inertia.quantities.parsing import may_be_thousands
from ...inertia.quantities.units import Kind
from .files import require_ending

Held = TypeVar("Held")
Taken = TypeVar("Taken")
Reader: TypeAlias = Kind | Callable[[Any], object]


class Given(Generic[Held, Taken]):
    """Tells a type checker what a field holds, and the wider type that its keyword takes."""

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: object = None) -> Held: ...
        def __set__(self, instance: object, value: Taken) -> None: ...


PathName: TypeAlias = str | PathLike[str]
# In each of these, the first type is what the field holds, and the second is what may be given.
Quantity: TypeAlias = Given[float | None, float | str | Estimate | None]
Amount: TypeAlias = Given[float, float | str | Estimate | None]  # a quantity with a default
Whole: TypeAlias = Given[int | None, int | str | None]
Label: TypeAlias = Given[str | None, str | int | None]  # a name, or a number from 1
File: TypeAlias = Given[Path | None, PathName | None]
Files: TypeAlias = Given[tuple[Path, ...], PathName | Sequence[PathName] | None]
Varied: TypeAlias = Given[
    tuple[dict[str, Any], ...], str | Sequence[str] | Mapping[str, Any] | None
]
Names: TypeAlias = Given[tuple[str, ...], str | Sequence[str] | None]


@dataclass(frozen=True)
class Option:
    """How one input of a job is read, and how the command's help describes it."""

    read: Reader  # it must also take what it gives, so that `dataclasses.replace` works
    metavar: str | None  # "" for a flag; None for a keyword that only Python and files have
    help: str
    many: bool = False  # repeatable; it holds a tuple
    short: str = ""

    def value_of(self, given: Any) -> object:
        """Convert what was given to the value that the field holds."""
        read = self.read.of if isinstance(self.read, Kind) else self.read
        if not self.many:
            return read(given)
        return tuple(map(read, given if isinstance(given, tuple | list) else [given]))


def option(
    read: Reader,
    metavar: str | None,
    help: str,
    default: object = None,
    *,
    many: bool = False,
    short: str = "",
) -> Any:
    """Declare a field of `Options`. The first that is not keyword-only is the CLI's argument."""
    declared = Option(read, metavar, help, many, short)
    if many and default is None:
        default = ()
    return field(default=default, metadata={Option: declared})


def flag(help: str, default: bool = False) -> Any:
    return option(yes_or_no, "", help, default)


def required(read: Reader, metavar: str, help: str, *, many: bool = False) -> Any:
    return field(metadata={Option: Option(read, metavar, help, many)})


# Type checkers are not told that it is frozen: mypy would lose the types of inherited fields.
@dataclass_transform(field_specifiers=(required,))
class Options:
    """Base of a job's inputs, which are converted and checked when the object is built.

    Each subclass is a frozen dataclass. Its own checks come after `super().__post_init__()`.
    """

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    def __init_subclass__(cls, kw_only: bool = False) -> None:
        dataclass(frozen=True, kw_only=kw_only)(cls)

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            with error_context(key=each.name):
                if value is not None:
                    value = each.metadata[Option].value_of(value)
                elif each.default is MISSING:
                    raise InputError("must be given")
            object.__setattr__(self, each.name, each.default if value is None else value)

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata[Option] for each in fields(cls)}

    @classmethod
    def from_keys(cls, table: object, without: Sequence[str] = ()) -> Self:
        """Build the options from a table of a file. The keys in `without` are not allowed."""
        if not isinstance(table, Mapping):
            raise InputError(f"expected a table of keys, not {str(table)[:60]!r}")
        known = [key for key in cls.declared() if key not in without]
        for key in table:
            if key not in known:
                raise unknown("key", key, known)
        labels = [key for key, declared in cls.declared().items() if declared.read is text]
        return cls(**{key: _as_typed(value, key not in labels) for key, value in table.items()})

    @classmethod
    def as_command(cls, typed: dict[str, Any]) -> dict[str, Any]:
        """Return the keywords for what was typed. Override it for a default of the command only."""
        return typed

    def given(self, *keys: str) -> list[str]:
        """Return those of `keys` whose values differ from their defaults."""
        usual = {each.name: each.default for each in fields(self)}
        return [key for key in keys if _differs(getattr(self, key), usual[key])]

    def refuse(self, keys: Sequence[str], why: str) -> None:
        """Raise InputError, with `why` as its cause, if any of `keys` was given."""
        for key in self.given(*keys):
            raise InputError(why, key=key)

    def to_json(self) -> dict[str, Any]:
        """Return the values in SI, defaults included. Those that are empty or off are left out."""
        values = {each.name: _json(getattr(self, each.name)) for each in fields(self)}
        return {k: v for k, v in values.items() if v is not False and v not in (None, [], {})}


def _differs(value: object, default: object) -> bool:
    if default is None:
        return value is not None
    return value != default


def _as_typed(value: object, quantity: bool) -> object:
    """Turn a file's numbers into text, so that they take the bare unit as typed numbers do."""
    if isinstance(value, list):
        return [_as_typed(each, quantity) for each in value]
    if isinstance(value, float) and may_be_thousands(str(value)):
        # A number in TOML is never ambiguous. A fourth decimal keeps 1.125 from looking like 1125.
        return f"{value}0" if quantity else str(value)
    return str(value) if isinstance(value, Real) and not isinstance(value, bool) else value


def _json(value: Any) -> Any:
    """Convert an option's value to what JSON can hold. Other objects give their type's name."""
    if isinstance(value, Toleranced):
        return {"value": float(value), "u": value.u}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Path):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): _json(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_json(each) for each in value]
    if hasattr(value, "tolist"):
        return value.tolist()
    # A dataclass that compares by value holds plain data. Others, such as a result, are only named.
    if is_dataclass(value) and value.__dataclass_params__.eq:  # type: ignore[union-attr]
        return _json({each.name: getattr(value, each.name) for each in fields(value)})
    return f"<{type(value).__name__}>"


def text(given: object) -> str:
    """Read a name, or the number of a column, as text."""
    if isinstance(given, bool) or not isinstance(given, str | Real):
        raise InputError(f"expected a name or a number, not {given!r:.60}")
    return str(int(given) if isinstance(given, Integral) else given)


def path(given: object) -> Path:
    if not isinstance(given, str | PathLike):
        raise InputError(f"expected the name of a file, not {given!r:.60}")
    return Path(given)


def table_file(given: object) -> Path:
    """Read the name of a CSV file to write."""
    found = path(given)
    require_ending(found, "table")
    return found


def source(given: object) -> object:
    """Make a Path of a file's name. Any other object from Python is passed on as it is."""
    return Path(given) if isinstance(given, str | PathLike) else given


def yes_or_no(given: object) -> bool:
    words = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
    if str(given).lower() not in words:
        raise InputError(f"expected true or false, not {given!r:.60}")
    return words[str(given).lower()]


def one_of(*choices: str) -> Callable[[object], str]:
    """Make a reader that takes one of these words, in any case."""

    def read(given: object) -> str:
        if (word := str(given).strip().lower()) not in choices:
            raise unknown("choice", word, choices)
        return word

    return read


def listed(kind: Kind, count: int | None = None) -> Callable[[Any], tuple[float, ...]]:
    """Make a reader of quantities in a list, or in text such as "30,370".

    If semicolons separate the values, a comma is a decimal mark.
    """

    def read(given: Any) -> tuple[float, ...]:
        if isinstance(given, str):
            if ";" in given:
                between = ";"
            elif "," in given:
                between = ","
            else:
                between = r"\s+(?=[-+.\d])"  # a space before a number, but not before its unit
            given = re.split(between, given.strip())
        values = tuple(map(kind.of, given if hasattr(given, "__iter__") else [given]))
        if count and len(values) != count:
            raise InputError(f"expected {count} values, not {len(values)}")
        return values

    vars(read)["kind"] = kind  # A report's table of inputs takes the unit from this.
    return read


def assignment(given: object) -> dict[str, Any]:
    """Read NAME=VALUES, or a mapping of several names to their values."""
    if isinstance(given, Mapping):
        return dict(given)
    name, equals, values = (piece.strip() for piece in text(given).partition("="))
    if not equals:
        raise InputError(f"expected NAME=FROM:TO, as in width=40:80, not '{given}'")
    return {name: values}
