"""Telling a user's edits from the marks that FreeCAD puts on a document when it opens it.

A newer FreeCAD marks most of an older document for recompute, and often fails to recompute it,
though the saved shapes are good.
"""

from __future__ import annotations

from typing import Any, Callable, Iterable

import FreeCAD

from .places import own_property

_COSMETIC = ("Visibility", "Label", "Gyradius_")  # the starts of names of properties
_as_opened: dict[str, set[str]] = {}  # by document, the marked objects that nobody has edited


class _Watcher:
    """FreeCAD tells Python of no end to an opening, so the first event after it stands for that."""

    def __init__(self) -> None:
        self._opening: dict[str, bool] = {}  # whether it is the whole document, and not a paste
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
        documents = [FreeCAD.getDocument(name) for name in self._opening]
        if any(each.Restoring or each.Importing for each in documents):
            return
        whole, self._opening = self._opening, {}
        for document in documents:
            if whole[document.Name]:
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
    return bool({"Touched", "Invalid"} & set(obj.State)) or obj.MustExecute


def is_as_opened(obj: Any) -> bool:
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
