"""A command's options read as the keys of a file, so that the two cannot drift apart."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from typing import Any, TypeVar

from ..inertia.errors import InputError
from .schema import convert

T = TypeVar("T")


def from_options(kind: type[T], options: Mapping[str, object]) -> T:
    """Build the dataclass `kind` from those of `options` that are its keys and were given."""
    spec: Any = kind
    keys = {f.name: options[f.name] for f in fields(spec) if options.get(f.name) is not None}
    try:
        return convert(kind, keys)
    except InputError as error:
        place, _, cause = str(error).partition(": ")
        message = f"`{place}`: {cause}" if place in keys else str(error)
        raise InputError(as_options(message)) from None


def as_options(message: str) -> str:
    """Messages name a key as `speed_unit`; on the command line it is --speed-unit."""
    return re.sub(r"`([a-z_]+)`", lambda key: "--" + key[1].replace("_", "-"), message)


@contextmanager
def naming_options() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(as_options(str(error))) from None
