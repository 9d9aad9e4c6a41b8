"""The axis, and whether overlaps count once. They are saved with the parts that they are for."""

from __future__ import annotations

import json
from typing import Any, Sequence

from . import axis as axes
from .places import Place, is_folder, is_link, own_property

_PROPERTY = "Gyradius_Choices"
HIDDEN_OUTPUT = 4 | 8  # FreeCAD's flags: out of the property editor, and needing no recompute
_RELEASED = "Gyradius.Axis", "Gyradius.Fuse"  # release 0.1 had one of each in a document's metadata


def recall(places: Sequence[Place]) -> tuple[str, bool]:
    holder, key = anchor(places)
    if saved := (own_property(holder, _PROPERTY) or {}).get(key):
        axis, fuse = json.loads(saved)
        return axis, fuse
    axis, fuse = (holder.Document.Meta.get(name, "") for name in _RELEASED)
    ours = not axes.is_picked(axis) or any(axes.lies_in(axis, place) for place in places)
    return (ours and axis) or axes.AUTO, bool(fuse)


def of_document(document: Any) -> str:
    """Return the axis that release 0.1 saved for a whole document, or ""."""
    return document.Meta.get(_RELEASED[0], "")


def keep(places: Sequence[Place], axis: str, fuse: bool) -> None:
    holder, key = anchor(places)
    if _PROPERTY not in holder.PropertiesList:
        holder.addProperty("App::PropertyMap", _PROPERTY, "Gyradius", "", HIDDEN_OUTPUT)
    setattr(holder, _PROPERTY, {**own_property(holder, _PROPERTY), key: json.dumps([axis, fuse])})


def anchor(places: Sequence[Place]) -> tuple[Any, str]:
    """Choose the object that holds what is saved for a selection, and a name for the selection.

    The name stays the same when the objects are moved to another Part.
    """
    named = {}
    for place in places:
        objects = [each.object for each in place.descent()]
        first = next((at for at, obj in enumerate(objects) if is_link(obj)), len(objects) - 1)
        steps = zip(place.path.split(".")[first:], objects[first + 1 :])
        inner = [step for step, obj in steps if not is_folder(obj) or obj is objects[-1]]
        named[".".join([objects[first].Name, *inner])] = objects[first]
    return named[min(named)], " ".join(sorted(named))
