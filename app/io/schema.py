"""TOML files, read into frozen dataclasses whose annotations say what each key takes."""

import dataclasses
import tomllib
import typing
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from ...inertia.errors import InputError, Key, unknown
from ...inertia.quantities.display import SYSTEMS
from .decoding import decode
from .files import read_bytes

FORMAT = 1  # the number in a file's line `format = 1`
SIZE_LIMIT = 2_000_000  # bytes
T = TypeVar("T")
U = TypeVar("U")
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def read_toml(path: Path) -> dict[str, Any]:
    """Read one of our TOML files. `format` and `display` are checked and then left out."""
    return {key: value for key, value in _read(path).items() if key != "display"}


def display_in(path: Path) -> str:
    """Return the system of units that a file asks to be shown in.

    A file that cannot be read gives "si" here. The job reports the fault when it reads the file.
    """
    try:
        return _read(path).get("display", "si")
    except InputError:
        return "si"


def _read(path: Path) -> dict[str, Any]:
    """Parse a TOML file and check its `format` and `display`. Return all keys but `format`."""
    text = decode(read_bytes(path, SIZE_LIMIT)).replace("\r\n", "\n").replace("\r", "\n")
    try:
        keys = _parsed(text.rstrip("\x1a"))
    except (ValueError, RecursionError) as error:
        hint = "; write a path with / or in 'single quotes'" if "\\" in str(error) else ""
        raise InputError(f"not valid TOML: {error}{hint}", file=path) from None
    version = keys.pop("format", None)
    if version is None:
        raise InputError(f"the file must begin with the line: format = {FORMAT}", file=path)
    if str(version) not in (f"{FORMAT}", f"{FORMAT}.0"):
        raise InputError(
            f"format = {version!r}, but this Gyradius reads format {FORMAT}", file=path
        )
    if keys.get("display", "si") not in SYSTEMS:
        raise InputError('expected "si" or "us"', file=path, key="display")
    return keys


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # A word processor or a web page may have put in its own spaces, quotes and minus signs.
        return tomllib.loads(text.translate(str.maketrans("\xa0\u202f“”„−", '  """-')))


def convert(kind: type[T], keys: object) -> T:
    """Build the dataclass `kind` from file keys. An error names the key and the cause."""
    try:
        return _adapter(kind).validate_python(keys, extra="forbid")
    except ValidationError as failure:
        # A misspelt key is also reported as a missing one; the misspelling says more.
        error = min(failure.errors(), key=lambda e: e["type"] != "unexpected_keyword_argument")
    trail = error["loc"]
    if error["type"] == "unexpected_keyword_argument":
        cause = str(unknown("key", str(trail[-1]), _keys(kind, trail[:-1])))
        trail = trail[:-1]
    elif error["type"] == "missing" and isinstance(trail[-1], str):
        cause = f"the key '{trail[-1]}' is missing"
        trail = trail[:-1]
    elif error["type"] == "missing":
        cause = "the list is too short"
        trail = trail[:-1]
    elif error["type"] == "value_error":
        inner = error["ctx"]["error"]
        if not isinstance(inner, InputError):
            inner = InputError(inner)
        raise inner.within(*_places(keys, trail))
    else:
        wanted = _WANTED.get(error["type"]) or error["msg"].replace("Input should be", "expected")
        cause = f"{wanted}, not {str(error['input'])[:60]!r}"
    raise InputError(cause, *_places(keys, trail))


# Our words for some of Pydantic's types of error.
_WANTED = {
    "dataclass_type": "expected a table of keys",
    "dict_type": "expected a table of keys",
    "tuple_type": "expected a list",
    "string_type": "expected text in quotes",
}


def _places(keys: Any, trail: tuple[int | str, ...]) -> Iterator[str]:
    """Yield the place of an error in the user's words, such as "shaft 'motor'" or "trials 2".

    `trail` is Pydantic's path to the error: the keys and list indices from the top of the file.
    """
    words: list[str] = []
    for step in trail:
        if isinstance(keys, dict) and step in keys:
            keys = keys[step]
            words.append(Key(step))
        elif isinstance(keys, list) and isinstance(step, int) and step < len(keys):
            keys = keys[step]
            name = keys.get("name") if isinstance(keys, dict) else None
            label = f"'{name}'" if isinstance(name, str) else str(step + 1)
            words.append(f"{words.pop()} {label}" if words else label)
    yield from words


def _keys(kind: Any, trail: tuple[int | str, ...]) -> list[str]:
    """List the keys that the table at `trail` takes, within the dataclass `kind`."""
    if not dataclasses.is_dataclass(kind):
        return [key for inner in typing.get_args(kind) for key in _keys(inner, trail)]
    fields = {field.name for field in dataclasses.fields(kind)}
    hints = {name: hint for name, hint in typing.get_type_hints(kind).items() if name in fields}
    for index, step in enumerate(trail):
        if step in hints:
            return _keys(hints[str(step)], trail[index + 1 :])
    return list(hints)


def convert_both(first: type[T], second: type[U], keys: Mapping[str, Any]) -> tuple[T, U]:
    """Build two dataclasses that share one table, such as a part and its model."""
    own = _keys(first, ())
    other = _keys(second, ())
    for key in keys:
        if key not in own and key not in other:
            raise unknown("key", key, [*other, *own])
    return (
        convert(first, {key: value for key, value in keys.items() if key in own}),
        convert(second, {key: value for key, value in keys.items() if key not in own}),
    )
