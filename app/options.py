"""Options and keywords read as the keys of a file, so that the three cannot drift apart."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from numbers import Integral, Real
from os import PathLike, fspath
from typing import Any, TypeVar, get_type_hints

from ..inertia.errors import InputError, unknown
from ..inertia.estimate import Estimate, Toleranced
from ..inertia.units import Kind, kind_in
from .schema import convert

T = TypeVar("T")


def from_options(kind: type[T], options: Mapping[str, object]) -> T:
    """Build the dataclass `kind` from those of `options` that are its keys and were given."""
    spec: Any = kind
    keys = {f.name: options[f.name] for f in fields(spec) if options.get(f.name) is not None}
    with naming_options():
        return _converted(kind, keys)


def from_keywords(kind: type[T], keywords: Mapping[str, object]) -> T:
    """Build the dataclass `kind` from a Python call. Numbers are SI, and text is as in a file."""
    hints = get_type_hints(kind, include_extras=True)
    for key in keywords:
        if key not in hints:
            raise unknown("keyword", key, hints)
    given = {key: value for key, value in keywords.items() if value is not None}
    return _converted(kind, {k: as_key(v, kind_in(hints[k])) for k, v in given.items()})


def as_key(value: object, quantity: Kind | None) -> object:
    """A Python value as a file would hold it."""
    if isinstance(value, PathLike):
        return fspath(value)
    if isinstance(value, tuple | list):
        return [as_key(each, quantity) for each in value]
    if isinstance(value, bool) or not isinstance(value, Real | Estimate):
        return value
    if quantity is None:
        return int(value) if isinstance(value, Integral) else value
    number = value.value if isinstance(value, Estimate) else value
    spread = f" ± {value.u}" if isinstance(value, Estimate | Toleranced) else ""
    return f"{number}{spread} {quantity.si}"


def _converted(kind: type[T], keys: Mapping[str, object]) -> T:
    try:
        return convert(kind, keys)
    except InputError as error:
        place, _, cause = str(error).partition(": ")
        raise InputError(f"`{place}`: {cause}" if place in keys else str(error)) from None


def as_options(message: str) -> str:
    """Messages name a key as `speed_unit`; on the command line it is --speed-unit."""
    return re.sub(r"`([a-z_]+)`", lambda key: "--" + key[1].replace("_", "-"), message)


@contextmanager
def naming_options() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(as_options(str(error))) from None
