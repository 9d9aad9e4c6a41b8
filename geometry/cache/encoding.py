"""Our own values as bytes: JSON for their structure, followed by the data of their arrays.

Unlike a pickle, the bytes can name no function. They can only make plain values, arrays of numbers,
input errors, and the dataclasses of `geometry` and `inertia`.

In the JSON, a list is a tagged value, whose first item says what it is. Any other item is itself.
"""

import importlib
import json
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

import numpy as np

from ...inertia.errors import InputError

_PACKAGE = __name__.partition(".")[0]
_FOLDERS = (f"{_PACKAGE}.geometry.", f"{_PACKAGE}.inertia.")
_PLAIN = (type(None), bool, int, float, str)
_NUMERIC = "biuf"  # NumPy's kinds of number
_LENGTH = 8  # bytes that give the length of the JSON


def encoded(value: object) -> bytes:
    """Returns a value as bytes. It raises TypeError if the value holds what cannot be stored."""
    writer = _Encoder()
    text = json.dumps(writer.item(value), separators=(",", ":")).encode()
    return b"".join([len(text).to_bytes(_LENGTH, "little"), text, *writer.blocks])


def decoded(data: memoryview) -> Any:
    end = _LENGTH + int.from_bytes(data[:_LENGTH], "little")
    return _Decoder(data[end:]).value(json.loads(bytes(data[_LENGTH:end])))


class _Encoder:
    def __init__(self) -> None:
        self.blocks: list[bytes] = []
        self._numbers: dict[int, int] = {}  # of the objects that are written, by their identity

    def item(self, value: Any) -> Any:
        """Returns a value's JSON form, and appends the data of its arrays to `blocks`."""
        kind = type(value)
        if kind in _PLAIN:
            return value
        if kind in (tuple, list):
            return [kind.__name__, *map(self.item, value)]
        if kind is bytes:
            self.blocks.append(value)
            return ["bytes", len(value)]
        if isinstance(value, np.generic):
            return self.item(value.item())
        if kind is np.ndarray and value.dtype.kind in _NUMERIC:
            self.blocks.append(value.tobytes())
            return ["array", value.nbytes, value.dtype.str, value.shape, value.flags.writeable]
        if kind is InputError:
            return ["error", str(value)]
        if id(value) in self._numbers:  # a shared part stays shared
            return ["same", self._numbers[id(value)]]
        name = f"{kind.__module__}:{kind.__name__}"
        items = [self.item(getattr(value, field)) for field in _class_named(name)[1]]
        self._numbers[id(value)] = len(self._numbers)
        return [name, *items]


class _Decoder:
    def __init__(self, data: memoryview) -> None:
        self._rest = data
        self._objects: list[object] = []

    def value(self, item: Any) -> Any:
        """Builds the value of one JSON item, taking the data of its arrays in the order written."""
        if type(item) is not list:
            return item
        tag, *items = item
        if tag == "tuple":
            return tuple(map(self.value, items))
        if tag == "list":
            return list(map(self.value, items))
        if tag == "bytes":
            return bytes(self._block(*items))
        if tag == "array":
            size, dtype, shape, writeable = items
            array = np.frombuffer(self._block(size), dtype).reshape(shape).copy()
            array.flags.writeable = writeable
            return array
        if tag == "error":
            return InputError(*items)
        if tag == "same":
            return self._objects[items[0]]
        kind, names = _class_named(tag)
        # The constructor is not called: normalising a value again could change its last digit.
        made: object = object.__new__(kind)
        vars(made).update(zip(names, map(self.value, items), strict=True))
        self._objects.append(made)
        return made

    def _block(self, size: int) -> memoryview:
        block = self._rest[:size]
        self._rest = self._rest[size:]
        return block


@cache
def _class_named(name: str) -> tuple[type, list[str]]:
    """Returns one of our dataclasses and the names of its fields. Any other name is a TypeError."""
    module, _, own_name = name.partition(":")
    if module.startswith(_FOLDERS):
        kind = getattr(importlib.import_module(module), own_name, None)
        if isinstance(kind, type) and is_dataclass(kind) and kind.__module__ == module:
            return kind, [field.name for field in fields(kind)]
    raise TypeError(f"{name} cannot be stored")
