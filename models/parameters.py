"""A model's numbers by their dotted names, such as "keyway.depth"."""

import dataclasses
import typing
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from ..inertia.errors import unknown
from ..inertia.quantities.units import LENGTH, Kind, kind_in
from .bodylist import BodyList

M = TypeVar("M")


class Parameter(NamedTuple):
    value: Any
    kind: Kind | None  # None for a count


def parameters(model: Any) -> dict[str, Parameter]:
    """Return a model's numbers by their dotted names. A feature that is left out has none."""
    if isinstance(model, BodyList):
        return {name: Parameter(value, LENGTH) for name, value in model.dimensions.items()}
    return dict(_walk(model, ""))


def with_parameters(model: M, values: Mapping[str, Any]) -> M:
    """Return a copy with the named numbers replaced, all at once. Values may be arrays."""
    known = parameters(model)
    for name in values:
        if name not in known:
            if isinstance(model, BodyList):
                model.check_free(name)
            raise unknown("parameter", name, known)
    if isinstance(model, BodyList):
        return typing.cast(M, model.changed(values))
    return _replaced(model, values, "")


def _walk(group: Any, prefix: str) -> Iterator[tuple[str, Parameter]]:
    """Yield each number of a dataclass, and of those inside it, by its dotted name."""
    hints = typing.get_type_hints(type(group), include_extras=True)
    for field in dataclasses.fields(group):
        value = getattr(group, field.name)
        if dataclasses.is_dataclass(value):
            yield from _walk(value, f"{prefix}{field.name}.")
        elif value is not None and not isinstance(value, bool | str | tuple):
            yield prefix + field.name, Parameter(value, kind_in(hints[field.name]))


def _replaced(group: Any, values: Mapping[str, Any], prefix: str) -> Any:
    changes = {}
    for field in dataclasses.fields(group):
        name = prefix + field.name
        value = getattr(group, field.name)
        if name in values:
            changes[field.name] = values[name]
        elif any(key.startswith(f"{name}.") for key in values):
            changes[field.name] = _replaced(value, values, f"{name}.")
    return dataclasses.replace(group, **changes)
