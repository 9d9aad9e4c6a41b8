"""The exceptions that the plugin raises, and the listing of names in its messages."""

from __future__ import annotations

from typing import Iterable


class GyradiusError(RuntimeError):
    """There is no trustworthy answer. The message says why, and what to do."""


class NoDensityError(GyradiusError):
    """The panel shows this as a next step, not as a fault."""


def listed(names: Iterable[str], most: int = 6) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(f"'{name}'" for name in distinct[:most]) + more
