"""What is known of a selection before the engine has answered."""

from __future__ import annotations

from typing import Any, NamedTuple

from .density import Density


class Row(NamedTuple):
    """A line of the table of parts: all the copies of one shape at one density."""

    name: str
    holder: Any  # the object to set another density on
    density: Density | None
    object: Any
    portion: Any  # The part of the object's shape that has this density, or None for all of it.
    matrices: list[Any]  # The placement of each copy in the global frame.


class Preview:
    """The table of parts and the first figures, which are filled in while a selection is read.

    The rows are filled in even if a density is missing.
    """

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.figures: dict[str, Any] = {}  # from FreeCAD's own kernel
        self.warnings: list[str] = []
