"""The types of the keys that say how to read a log."""

from typing import Annotated, Any

from ...inertia.errors import InputError
from ...inertia.units import FREQUENCY, NUMBER


class Key:
    """Keeps a file's name or number as text, to be read once the log is open."""

    def parse(self, given: object) -> object:
        if isinstance(given, bool) or not isinstance(given, int | float | str):
            raise InputError(f"expected a name or a number, not {given!r}")
        return str(given)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        from pydantic_core import core_schema

        return core_schema.no_info_plain_validator_function(self.parse)


class _Whole(Key):
    def parse(self, given: object) -> int:
        number = NUMBER.parse(given)
        if not number.is_integer():
            raise InputError(f"expected a whole number, not {given!r}")
        return int(number)


Column = Annotated[str | int, Key()]
SpeedKey = Annotated[str | float, Key()]  # a column, or a speed
Count = Annotated[int, _Whole()]
Rate = Annotated[float, FREQUENCY]
