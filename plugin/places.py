"""Finding where an object stands in a document.

Through links, one object can appear several times. A place is one such appearance: an object at the
top of the document, and the path that leads down from it. A folder is a plain group, which has no
placement. A container, such as a Part or an assembly, moves its members with it.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterator, NamedTuple

import FreeCAD

from .errors import GyradiusError

_COORDINATE_SYSTEMS = ("Part::LocalCoordinateSystem", "App::LocalCoordinateSystem")  # FreeCAD 1.1
# The second argument of FreeCAD's `getSubObject`, which chooses what that method returns.
RETURN_OBJECT = 1
RETURN_MATRIX = 4


class Place(NamedTuple):
    """An object at the top of its document, and FreeCAD's path from it, such as "Hub.Body."."""

    top: Any
    path: str = ""

    @property
    def object(self) -> Any:
        return self._object_and_matrix()[0]

    @property
    def exists(self) -> bool:
        return exists(self.top) and _follow(self.top, self.path, FreeCAD.Matrix())[0] is not None

    def target(self) -> tuple[Any, Any]:
        """Return the object behind any links, and the matrix from its frame to the global one."""
        obj, matrix = self._object_and_matrix()
        return obj.getLinkedObject(True, matrix, False)

    def _object_and_matrix(self) -> tuple[Any, Any]:
        obj, matrix = _follow(self.top, self.path, FreeCAD.Matrix())
        if obj is None:
            raise GyradiusError(f"'{self.path[:-1]}' is no longer in '{self.top.Label}'.")
        return obj, matrix

    def child(self, step: str) -> Place:
        return Place(self.top, self.path + step)

    def descent(self) -> Iterator[Place]:
        """Yield each place from the top down to this one."""
        place = Place(self.top)
        yield place
        for step in self.path.split(".")[:-1]:
            place = place.child(f"{step}.")
            yield place


def locate(obj: Any, path: str = "") -> tuple[Place, str]:
    """Return the place of `path` within `obj`, and the face or edge that it ends in, if any."""
    *steps, element = path.split(".")
    # FreeCAD 1.0 adds its own name for the face or edge, as a step that begins with a semicolon.
    steps = [step for step in steps if not step.startswith(";")]
    parent = _parent(obj)
    while parent is not None:
        steps.insert(0, obj.Name)
        obj, parent = parent, _parent(parent)
    return Place(obj, "".join(f"{step}." for step in steps)), element


def places_of(objects: Any) -> list[Place]:
    """Find the places of objects, (object, path) pairs or `getSelectionEx()` items."""
    if _is_pair(objects):
        paths = [objects[1]] if isinstance(objects[1], str) else objects[1]
        if not paths:  # No face or edge is named, so the object itself is meant.
            paths = [""]
        return [locate(objects[0], path)[0] for path in paths]
    if isinstance(objects, (list, tuple, set)):
        return list(dict.fromkeys(place for each in objects for place in places_of(each)))
    if hasattr(objects, "SubElementNames"):
        return places_of((objects.Object, objects.SubElementNames))
    if isinstance(objects, FreeCAD.DocumentObject):
        return [locate(objects)[0]]
    raise GyradiusError(f"Expected objects of a document, not {type(objects).__name__}.")


def own_property(obj: Any, name: str) -> Any:
    """Return a property of the object itself, or None. A link's `getattr` gives its target's."""
    return getattr(obj, name) if name in obj.PropertiesList else None


def is_folder(obj: Any) -> bool:
    """Whether it is a plain group, which has no placement of its own."""
    return obj.isDerivedFrom("App::DocumentObjectGroup") and own_property(obj, "Placement") is None


def folders_of(obj: Any) -> list[Any]:
    """List the plain groups that hold an object, from the outermost. A path may omit them."""
    folders: list[Any] = []
    while (obj := obj.getParentGroup()) is not None and is_folder(obj) and obj not in folders:
        folders.insert(0, obj)
    return folders


def containers_of(obj: Any) -> list[Any]:
    """List the Parts, assemblies and folders that hold an object, from the outermost."""
    holders = folders_of(obj)
    while (obj := _parent(obj)) is not None and obj not in holders:
        holders[:0] = [*folders_of(obj), obj]
    return holders


def is_link_array(obj: Any) -> bool:
    """Whether it is a link array of Draft's. Its shape does not follow its drawn elements."""
    return obj.isDerivedFrom("Part::Feature") and obj.hasExtension("App::LinkExtension")


def is_link(obj: Any) -> bool:
    return own_property(obj, "LinkedObject") is not None or is_link_array(obj)


def file_of(obj: Any) -> str:
    """Name the file that holds an object, or its document if that has not been saved."""
    return Path(obj.Document.FileName).name or obj.Document.Label


def exists(obj: Any) -> bool:
    """Whether an object is still in its document. A deleted one may raise an error when used."""
    try:
        return obj.Name is not None and obj.Document.getObject(obj.Name) is obj
    except (ReferenceError, RuntimeError):
        return False


def _follow(top: Any, path: str, frame: Any) -> tuple[Any, Any]:
    """Return the object at the end of a path, and its matrix.

    FreeCAD's own look-up stops at the member of a folder, and leaves out the placement of a local
    coordinate system. So it is begun again at each of those.
    """
    steps = [f"{step}." for step in path.split(".")[:-1]]
    for count in range(len(steps)):
        way = "".join(steps[:count])
        holder = top.getSubObject(way, RETURN_OBJECT)
        if holder is not None and _breaks_look_up(holder.getLinkedObject(True), steps[count:]):
            holder_matrix = top.getSubObject(way, RETURN_MATRIX, frame)
            inside = holder.getLinkedObject(True, holder_matrix, False)[1]
            member = holder.getLinkedObject(True).getSubObject(steps[count], RETURN_OBJECT)
            if not member:
                return None, None
            return _follow(member, "".join(steps[count + 1 :]), inside)
    return top.getSubObject(path, RETURN_OBJECT), top.getSubObject(path, RETURN_MATRIX, frame)


def _breaks_look_up(obj: Any, steps_left: list[str]) -> bool:
    """Whether FreeCAD's own look-up would go wrong at this object; see `_follow`."""
    return (is_folder(obj) and len(steps_left) > 1) or obj.TypeId in _COORDINATE_SYSTEMS


def _is_pair(given: Any) -> bool:
    """Whether it is an (object, path) pair or an (object, paths) pair."""
    if not (isinstance(given, tuple) and len(given) == 2):
        return False
    paths = given[1] if isinstance(given[1], (list, tuple)) else [given[1]]
    return all(isinstance(path, str) for path in paths)


def _parent(obj: Any) -> Any:
    """Return the container whose placement moves `obj`, or None."""
    for other in obj.InList:
        if obj in (
            own_property(other, "ElementList") or own_property(other, "OriginFeatures") or ()
        ):
            return other
        if own_property(other, "Origin") is obj:
            return other
    return obj.getParentGeoFeatureGroup()
