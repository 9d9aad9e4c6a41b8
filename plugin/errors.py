"""The exceptions that the plugin raises, and the listing of names in its messages."""

from __future__ import annotations

from typing import Iterable


class GyradiusError(RuntimeError):
    """There is no trustworthy answer. The message says why, and what to do.

    For bad input, `place` and `cause` are the parts of the message. `place` holds the keys that
    lead to the input, such as ("keyway", "depth"), and `cause` is such as "must be above zero".
    """

    def __init__(self, message: str = "", place: Iterable[str] = (), cause: str = "") -> None:
        super().__init__(message)
        self.place = tuple(place)
        self.cause = cause


class NoDensityError(GyradiusError):
    """A part has no density yet. The panel shows this as a next step, not as a fault."""


class CancelledError(GyradiusError):
    """The user has stopped the work, or no longer needs it."""

    def __init__(self) -> None:
        super().__init__("Cancelled.")


class NoEngineError(GyradiusError):
    """There is no worker that starts."""

    def __init__(self, cause: str, advice: str = "") -> None:
        super().__init__(f"{cause} {advice}".strip())
        self.cause = cause


def listed(names: Iterable[str], most: int = 6) -> str:
    """Write distinct names in quotes. Beyond the first `most`, they are only counted."""
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(f"'{name}'" for name in distinct[:most]) + more
