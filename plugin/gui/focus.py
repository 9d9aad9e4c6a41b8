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

_KEPT = 8  # The most selections whose requests are cached.
_WHOLE_PATHS = 0  # FreeCAD then gives a selection as its top object and the path from that.


class Focus:
    """Observes the selection and the documents, and gives the subject that the panel shows.

    The last selection stands while nothing is selected, so the user can clear the highlight from
    the view. `changed` is called after every change. `rebuilt` is called with a parametric object
    as soon as it has its new J. FreeCAD calls the methods whose names are in camel case.
    """

    def __init__(self, changed: Callable[[], None], rebuilt: Callable[[Any], None]) -> None:
        self.picker: Any = None  # While a `Picker` is active, it takes the clicks.
        self._changed = changed
        self._rebuilt = rebuilt
        self._places: list[Place] = []
        self._rundown: Any = None  # The Rundown object that was selected last.
        self._reselected = False
        # The requests that have been read from the document since the last edit.
        self._gathered: dict[Subject, tuple[dict[str, Any], Preview]] = {}
        self._unit_settings = FreeCAD.ParamGet(units.PREFERENCES)

    def listen(self) -> None:
        FreeCAD.addDocumentObserver(self)
        FreeCADGui.Selection.addObserver(self, _WHOLE_PATHS)
        self._unit_settings.Attach(self)
        self._select()

    def stop_picking(self) -> None:
        if self.picker:
            self.picker.stop()

    def ignore(self) -> None:
        """Stop observing, until `listen` is called again."""
        self.stop_picking()
        self._gathered = {}
        self._unit_settings.Detach(self)
        FreeCAD.removeDocumentObserver(self)
        FreeCADGui.Selection.removeObserver(self)

    @property
    def selected(self) -> list[Place]:
        """The places of the last selection that still exist, if they are in the active document."""
        if self._reselected:
            self._reselected = False
            self._read_selection()
        active = FreeCAD.ActiveDocument
        return [place for place in self._places if place.exists and place.top.Document is active]

    def subject(self, for_rundown: bool) -> Subject | None:
        """Return what is to be measured. A rundown stands for a selection of just its parts."""
        places = self.selected
        document = FreeCAD.ActiveDocument
        rundowns = [obj for obj in document.Objects if is_a(obj, Rundown)] if document else []
        # The last one selected comes first.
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
        # An edit during a pause replaces `_gathered`, so an outdated request is never found there.
        gathered = self._gathered
        if subject not in gathered:
            if len(gathered) >= _KEPT:
                del gathered[next(iter(gathered))]
            request = yield from subject.request(preview)
            gathered[subject] = (request, preview)
        request, kept = gathered[subject]
        preview.rows = kept.rows
        preview.figures = kept.figures
        preview.warnings = kept.warnings
        return request

    def _read_selection(self) -> None:
        selection = FreeCADGui.Selection.getSelectionEx("", _WHOLE_PATHS)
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
        if name == inputs.PROPERTY:  # A job's inputs change no shape.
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
    onChange = _edit  # FreeCAD calls this when the preferences for units change.


def select(obj: Any, path: str = "") -> None:
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(obj.Document.Name, obj.Name, path)


def keep(subject: Subject) -> None:
    """Save a subject's axis and its choice for overlaps, with its rundown or with its parts."""
    if subject.rundown:
        subject.rundown.Axis = subject.axis
        subject.rundown.Fuse = subject.fuse
        subject.rundown.purgeTouched()
    else:
        choices.keep(subject.places, subject.axis, subject.fuse)
