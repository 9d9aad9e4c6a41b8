"""What each tab says, from the worker's answer, with inputs named as the panel names them.

A page is that answer: the main figures and, under each tab's name, the tab's blocks. A block is a
dictionary that `results.py` draws, such as a verdict or a table.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from .. import figures, readings
from ..errors import GyradiusError, NoDensityError, NoEngineError
from ..parts import Preview
from ..units import System
from . import verify_tools
from .results import listing, notice, reworded
from .tabs import Tab

NEXT_STEPS = (NoDensityError, NoEngineError)  # These are shown as things to do, not as faults.
_WELCOME = "Select a part or an assembly, or add a Flywheel, Hammer or Rotor from the toolbar."
_CANCELLED = "The checks were cancelled: this is from one method, and overlaps may count twice."
_FROM_FREECAD = (
    "These figures are from FreeCAD's own kernel, and are not checked. Overlaps may count twice."
)
_GUESSED_AXIS = "The axis is a first guess."
_NEEDS_ENGINE = "This tab needs the engine."
_NO_READINGS = (
    "Switch the idle machine off and time its stop, or log its speed as it coasts down or runs "
    "up. Enter the readings or choose the log above, to hold the measured J against this model."
)


def without_answer(error: GyradiusError | None) -> list[Any]:
    """Return the blocks that stand in for a page: the error, or else how to begin."""
    kind = "Prompt" if error is None or isinstance(error, NEXT_STEPS) else "Error"
    return notice(kind, readings.in_form_words(str(error or _WELCOME), {}))


def first_page(preview: Preview, units: System, automatic_axis: bool) -> dict[str, Any]:
    """Make a page like the worker's from the figures that FreeCAD has worked out."""
    text = f"{_FROM_FREECAD} {_GUESSED_AXIS}" if automatic_axis else _FROM_FREECAD
    opening = [{"kind": "Verdict", "status": "open", "text": text}]
    opening += [{"kind": "Warning", "text": warning} for warning in preview.warnings]
    about = figures.axis_text(preview.figures["axis"], units)
    return {
        **preview.figures,
        "about": about,
        "checked": False,
        "Inertia": opening,
        "Verify": opening,
    }


def cancelled(page: dict[str, Any]) -> dict[str, Any]:
    """Return an unchecked page with a warning in place of its promise that checks will follow."""
    opening = notice("Warning", _CANCELLED) + page["Inertia"][1:]
    return {**page, "Inertia": opening, "Verify": opening}


def blocks(
    tab: Tab, page: dict[str, Any], units: System, rundown: Any, busy: bool, error: Any
) -> list[Any]:
    """List what a tab shows of a page."""
    if tab.name == "Inertia":  # the figures come first, so that warnings cannot push them away
        axis = [("Axis", page["how"])] if page.get("how") else []
        found = [listing([*figures.main_figures(page, units), *axis]), *page["Inertia"]]
        if isinstance(error, NoEngineError):
            found += without_answer(error)
        return found
    if tab.name == "Verify":
        if page.get("decomposed") is False:  # An unchecked page does not have this key.
            return page["Verify"] + notice("Prompt", verify_tools.HOW)
        return page["Verify"]
    if isinstance(error, NoEngineError):
        return notice("Prompt", f"{_NEEDS_ENGINE} {error}")
    if tab.name == "Rundown" and "Rundown" in page:
        needed = readings.still_needed(rundown)
        return notice("Prompt", f"Still needed: {needed}.") if needed else page["Rundown"]
    if tab.job and "job" in page:
        return page["job"]["blocks"]
    if busy:
        return []
    return notice("Prompt", tab.prompt or _NO_READINGS)


def opened_check(line: dict[str, Any], details: list[Any]) -> list[Any]:
    """List the blocks of one check of a review, under its line of the table."""
    back = {"kind": "Link", "text": "← All checks", "to": "all"}
    note = notice("Text", line["note"]) if line["note"] else []
    return [back, {"kind": "Checks", "lines": [line], "linked": False}, *note, *details]


def in_form_words(found: list[Any], labels: dict[str, str]) -> list[Any]:
    return [reworded(each, partial(readings.in_form_words, labels=labels)) for each in found]
