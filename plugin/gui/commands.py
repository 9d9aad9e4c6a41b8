"""The commands of the toolbar and the menu."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

import FreeCAD
import FreeCADGui

from .. import api
from ..errors import GyradiusError
from ..objects import ICONS, Hammer, Rotor, is_a
from ..subject import Subject
from ..undo import one_undo_step
from . import dialogs
from .focus import select
from .panel import show_panel
from .qt import guarded
from .tabs import BY_NAME


class _Command:
    """One command. With `kinds`, it acts on a selected object of one of those classes."""

    def __init__(self, name: str, text: str, tip: str, action: Any, *kinds: type) -> None:
        self.name = f"Gyradius_{name}"
        icon = "gyradius" if name == "Panel" else name.lower()
        self._resources = {"Pixmap": str(ICONS / f"{icon}.svg"), "MenuText": text, "ToolTip": tip}
        self._action = action
        self._kinds = kinds

    def GetResources(self) -> dict[str, str]:
        return self._resources

    def IsActive(self) -> bool:
        return not self._kinds or bool(self._targets())

    def Activated(self) -> None:
        # The action gets the first target. A command without `kinds` has none, and gets no
        # argument.
        guarded(lambda: self._action(*self._targets()[:1]))

    def _targets(self) -> list[Any]:
        selected = (obj.getLinkedObject(True) for obj in FreeCADGui.Selection.getSelection())
        return [obj for obj in selected if any(is_a(obj, kind) for kind in self._kinds)]


def _add(make: Callable[[Any], Any], name: str) -> None:
    """Add a parametric object as one step to undo, and show it in the view and in the panel."""
    document = FreeCAD.ActiveDocument or FreeCAD.newDocument()
    with one_undo_step(document, f"Add {name}"):
        obj = make(document)
    select(obj)
    if len(document.Objects) == 1:
        FreeCADGui.ActiveDocument.ActiveView.viewIsometric()
    FreeCADGui.SendMsgToActiveView("ViewFit")
    show_panel("Inertia")


def _selection() -> Subject:
    """Return what the panel is showing, or ask the user to select something."""
    subject = show_panel().subject()
    if not (subject and subject.places):
        raise GyradiusError("First select a part or an assembly.")
    return subject


def _solve() -> None:
    dialogs.solve(_selection(), show_panel().page.get("inertia"))


def _add_mass_properties() -> None:
    subject = _selection()
    with one_undo_step(subject.document, "Add mass properties"):
        obj = api.make_mass_properties(list(subject.places))
    select(obj)


def _tab_command(name: str, text: str, tab: str) -> _Command:
    return _Command(name, text, BY_NAME[tab].tip, partial(show_panel, tab))


def _add_command(name: str, what: str, make: Callable[[Any], Any]) -> _Command:
    return _Command(name, name, f"Add a parametric {what}", partial(_add, make, name.lower()))


def register() -> list[str]:
    """Add the commands to FreeCAD, and return their names in the toolbar's order."""
    commands = (
        _tab_command("Panel", "Measure inertia", "Inertia"),
        _Command("Review", "Review", BY_NAME["Review"].tip, lambda: show_panel().review()),
        _tab_command("Unbalance", "Balance", "Balance"),
        _tab_command("Strength", "Strength", "Strength"),
        _tab_command("Rundown", "Rundown or run-up", "Rundown"),
        _Command("Solve", "Solve for J…", "Change one dimension to reach a J", _solve),
        _Command(
            "Follow",
            "Mass properties",
            "Add an object whose Mass and Inertia follow the selection, for use in expressions",
            _add_mass_properties,
        ),
        _add_command("Flywheel", "flywheel", api.make_flywheel),
        _add_command("Hammer", "hammer", api.make_hammer),
        _add_command("Rotor", "hammer mill rotor", api.make_rotor),
        _Command(
            "Balance",
            "Balance for impact…",
            "Place the selected hammer's holes to spare its pin",
            dialogs.balance,
            Hammer,
            Rotor,
        ),
    )
    for command in commands:
        FreeCADGui.addCommand(command.name, command)
    return [command.name for command in commands]
