"""Saving a selection's choices: its axis, and whether overlaps count once.

They are kept in a hidden property of one of the selected objects, the holder. A selection is given
as its places; see `places.py`.
"""

from __future__ import annotations

import json
from typing import Any, Sequence

from . import axis as axes
from .fields import HIDDEN, OUTPUT
from .places import Place, is_folder, is_link, own_property

_PROPERTY = "Gyradius_Choices"
# Release 0.1 saved one axis and one choice for overlaps in the metadata of each document.
_OLD_AXIS = "Gyradius.Axis"
_OLD_FUSE = "Gyradius.Fuse"


def recall(places: Sequence[Place]) -> tuple[str, bool]:
    """Return the axis that is saved for a selection, and whether its overlaps count once."""
    holder, key = anchor(places)
    if saved := (own_property(holder, _PROPERTY) or {}).get(key):
        axis, fuse = json.loads(saved)
        return axis, fuse
    axis = holder.Document.Meta.get(_OLD_AXIS, "")
    fuse = bool(holder.Document.Meta.get(_OLD_FUSE, ""))
    if axes.is_picked(axis) and not any(axes.lies_in(axis, place) for place in places):
        return axes.AUTO, fuse  # It was picked on a part that is not in this selection.
    return axis or axes.AUTO, fuse


def of_document(document: Any) -> str:
    """Return the axis that release 0.1 saved for a whole document, or ""."""
    return document.Meta.get(_OLD_AXIS, "")


def keep(places: Sequence[Place], axis: str, fuse: bool) -> None:
    holder, key = anchor(places)
    if _PROPERTY not in holder.PropertiesList:
        holder.addProperty("App::PropertyMap", _PROPERTY, "Gyradius", "", HIDDEN | OUTPUT)
    setattr(holder, _PROPERTY, {**own_property(holder, _PROPERTY), key: json.dumps([axis, fuse])})


def anchor(places: Sequence[Place]) -> tuple[Any, str]:
    """Choose the object that holds what is saved for a selection, and a name for the selection.

    The name stays the same when the objects are moved to another Part.
    """
    named = {}
    for place in places:
        objects = [each.object for each in place.descent()]
        # The name begins at the first link on the way down. Without a link, it is the object's own.
        first = next((at for at, obj in enumerate(objects) if is_link(obj)), len(objects) - 1)
        steps = zip(place.path.split(".")[first:], objects[first + 1 :])
        inner = [step for step, obj in steps if not is_folder(obj) or obj is objects[-1]]
        named[".".join([objects[first].Name, *inner])] = objects[first]
    return named[min(named)], " ".join(sorted(named))
