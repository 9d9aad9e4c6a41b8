"""What the panel is about: it follows the selection, and hears of every change to a document."""

from __future__ import annotations

from typing import Any, Callable

import FreeCAD
import FreeCADGui

from .. import choices, inputs, units
from ..objects import Model, Rundown, is_a
from ..parts import Preview
from ..places import Place
from ..subject import Request, Subject, whole_parts

_KEPT = 8  # selections


class Focus:
    """The last selection stands while nothing is selected, so that the view can be tidied."""

    def __init__(self, changed: Callable[[], None], rebuilt: Callable[[Any], None]) -> None:
        self.picker: Any = None  # while there is one, it takes the clicks
        self._changed, self._rebuilt = changed, rebuilt
        self._places: list[Place] = []
        self._rundown: Any = None
        self._reselected = False
        self._gathered: dict[Subject, tuple[dict[str, Any], Preview]] = {}  # since the last edit
        self._unit_settings = FreeCAD.ParamGet(units.PREFERENCES)

    def listen(self) -> None:
        FreeCAD.addDocumentObserver(self)
        FreeCADGui.Selection.addObserver(self, 0)
        self._unit_settings.Attach(self)
        self._select()

    def stop_picking(self) -> None:
        if self.picker:
            self.picker.stop()

    def ignore(self) -> None:
        self.stop_picking()
        self._gathered = {}
        self._unit_settings.Detach(self)
        FreeCAD.removeDocumentObserver(self)
        FreeCADGui.Selection.removeObserver(self)

    @property
    def selected(self) -> list[Place]:
        if self._reselected:
            self._reselected = False
            self._read_selection()
        active = FreeCAD.ActiveDocument
        return [place for place in self._places if place.exists and place.top.Document is active]

    def subject(self, for_rundown: bool) -> Subject | None:
        """Return what is to be measured. A rundown stands for a selection of just its parts."""
        places, document = self.selected, FreeCAD.ActiveDocument
        rundowns = [obj for obj in document.Objects if is_a(obj, Rundown)] if document else []
        rundowns.sort(key=lambda obj: obj is not self._rundown)
        for obj in rundowns:
            chosen = obj is self._rundown and not places
            if chosen or (places and set(whole_parts(obj.Parts)) == set(places)):
                return Subject.of_rundown(obj)
        if for_rundown and rundowns:
            return Subject.of_rundown(rundowns[0])
        return Subject.of_parts(places) if places else None

    def request(self, subject: Subject, preview: Preview) -> Request:
        """Give the subject's request. It is read from the document again only after an edit."""
        gathered = self._gathered  # an edit meanwhile puts another in its place
        if subject not in gathered:
            if len(gathered) >= _KEPT:
                del gathered[next(iter(gathered))]
            gathered[subject] = (yield from subject.request(preview)), preview
        request, kept = gathered[subject]
        preview.rows, preview.figures, preview.warnings = kept.rows, kept.figures, kept.warnings
        return request

    def _read_selection(self) -> None:
        selection = FreeCADGui.Selection.getSelectionEx("", 0)
        if selection:
            self._places = whole_parts(selection)
            resolved = FreeCADGui.Selection.getSelection()
            self._rundown = next((obj for obj in resolved if is_a(obj, Rundown)), self._rundown)

    def _select(self, *details: Any) -> None:
        if self.picker is None:
            self._reselected = True
            self._changed()

    def addSelection(self, document: str, name: str, path: str, point: Any) -> None:
        if self.picker is None:
            self._select()
        else:
            self.picker.picked(FreeCAD.getDocument(document).getObject(name), path)

    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name == inputs.PROPERTY:  # which changes no shape
            self._changed()
            return
        self._edit()
        if name == "Inertia" and obj.Document.Recomputing and is_a(obj, Model):
            self._rebuilt(obj)

    def _edit(self, *details: Any) -> None:
        self._gathered = {}
        self._changed()

    def _leave(self, document: Any) -> None:
        self.stop_picking()
        self._edit()

    removeSelection = setSelection = _select
    slotDeletedObject = slotRemoveDynamicProperty = _edit
    slotRecomputedDocument = slotUndoDocument = slotRedoDocument = _edit
    slotChangedDocument = _edit
    slotActivateDocument = slotDeletedDocument = _leave
    onChange = _edit  # of the preferences for units


def select(obj: Any, path: str = "") -> None:
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(obj.Document.Name, obj.Name, path)


def keep(subject: Subject) -> None:
    """Save its axis, and whether it is fused, with its rundown or else with its parts."""
    if subject.rundown:
        subject.rundown.Axis, subject.rundown.Fuse = subject.axis, subject.fuse
        subject.rundown.purgeTouched()
    else:
        choices.keep(subject.places, subject.axis, subject.fuse)
