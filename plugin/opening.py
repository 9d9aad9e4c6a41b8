"""Telling a user's edits from the marks that FreeCAD puts on a document when it opens it.

A newer FreeCAD marks most of an older document for recompute, and often fails to recompute it,
though the saved shapes are good.
"""

from __future__ import annotations

from typing import Any, Callable, Iterable

import FreeCAD

from .places import own_property

# A change to a property whose name begins with one of these does not count as an edit.
_COSMETIC = ("Visibility", "Label", "Gyradius_")
# For each document, the objects that were marked when it was opened and that nobody has edited.
_as_opened: dict[str, set[str]] = {}


class _Watcher:
    """Observes the documents, to learn when each has been opened and what is edited afterwards.

    FreeCAD does not tell Python when it has finished opening a document. So the first event after
    that is taken as the sign.
    """

    def __init__(self) -> None:
        # The documents that are being read. The value is True for an opening, and False for a
        # paste.
        self._opening: dict[str, bool] = {}
        self.on_opened: Callable[[Any], None] = lambda document: None

    def slotChangedObject(self, obj: Any, name: str = "") -> None:
        document = obj.Document
        if document.Restoring or document.Importing:
            self._opening[document.Name] = not document.Importing
            return
        self.settle()
        if not name.startswith(_COSMETIC) and not FreeCAD.isRestoring():
            _as_opened.get(document.Name, set()).discard(obj.Name)

    def slotDeletedDocument(self, document: Any) -> None:
        self._opening.pop(document.Name, None)
        _as_opened.pop(document.Name, None)

    def settle(self, *details: Any) -> None:
        """Once no document is being read any more, note what FreeCAD has marked in each."""
        documents = [FreeCAD.getDocument(name) for name in self._opening]
        if any(each.Restoring or each.Importing for each in documents):
            return
        was_opened = self._opening
        self._opening = {}
        for document in documents:
            if was_opened[document.Name]:
                theirs = (
                    obj for obj in document.Objects if not own_property(obj, "GyradiusSchema")
                )
                _as_opened[document.Name] = {obj.Name for obj in theirs if is_marked(obj)}
            self.on_opened(document)

    slotCreatedObject = slotRecomputedObject = slotChangedObject
    slotActivateDocument = slotBeforeRecomputeDocument = settle


_watcher = _Watcher()


def watch(on_opened: Callable[[Any], None]) -> None:
    """Begin to watch. `on_opened` is called with each document, once it has been opened."""
    _watcher.on_opened = on_opened
    FreeCAD.addDocumentObserver(_watcher)
    for document in FreeCAD.listDocuments().values():
        on_opened(document)


def is_marked(obj: Any) -> bool:
    """Whether FreeCAD has marked an object for recompute, or as failed."""
    return bool({"Touched", "Invalid"} & set(obj.State)) or obj.MustExecute


def is_as_opened(obj: Any) -> bool:
    """Whether an object was marked when its document was opened, and has not been edited since."""
    return obj.Name in _as_opened.get(obj.Document.Name, ())


def recompute_edits(documents: Iterable[Any]) -> None:
    """Recompute what has been edited and what depends on it, and nothing else."""
    _watcher.settle()
    for document in documents:
        _recompute(document, lambda obj: not is_as_opened(obj))


def recompute_only(objects: list[Any]) -> None:
    """Recompute these and what depends on them. Other edits stay as they are, and marked."""
    for document in {obj.Document for obj in objects}:
        _recompute(document, objects.__contains__)


def _recompute(document: Any, is_wanted: Callable[[Any], bool]) -> None:
    """Recompute the marked objects that are wanted, and all that depend on them.

    The other marked objects lose their marks for the time of the recompute, so that FreeCAD skips
    them.
    """
    involved = document.getDependentDocuments(False)
    marked = [obj for each in involved for obj in each.Objects if is_marked(obj)]
    wanted = set(filter(is_wanted, marked))
    if document.Recomputing or not wanted:
        return
    wanted.update(*(obj.InListRecursive for obj in list(wanted)))
    spared = [obj for obj in marked if obj not in wanted]
    for obj in spared:
        obj.purgeTouched()
    try:
        document.recompute()
    finally:
        for obj in spared:
            obj.touch()
