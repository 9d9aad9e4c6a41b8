"""The axis of rotation. It is kept as text: "auto", "x", "y", "z", or JSON for one picked.

A picked axis is saved as the object at the top of the document, the path from it to the face or
edge, and the line as it was when it was picked. An axis through two bearings is saved as
{"between": [first, second]}, which holds the text of each pick. An element is FreeCAD's name for a
face or an edge, such as "Face3".
"""

from __future__ import annotations

import json
import math
from typing import Any, Tuple

import FreeCAD
import Part

from .errors import GyradiusError
from .places import Place, locate

AUTO = "auto"
Line = Tuple[Any, Any]  # a point and a unit direction
_LEAST_BEARING_SPAN = 1e-3  # mm
_SAME_DIRECTION = 1e-9  # The sine of the largest angle between two lines that count as one.
_SAME_POSITION = 1e-6  # mm


def picked(obj: Any, path: str = "") -> str:
    """Return the text for the axis of a round face, an edge, or a line such as a datum."""
    place, element = locate(obj, path)
    line = _own_line(place.target()[0], element)
    if line is None:
        raise GyradiusError(
            f"{_name(place, element)} has no axis. "
            "Pick a cylindrical face, a circular or straight edge, or a datum line."
        )
    record = {"object": place.top.Name, "path": place.path + element}
    return json.dumps({**record, "line": [list(vector) for vector in line]})


def between(first: str, second: str) -> str:
    """Return the text for the axis through the middles of two picked faces, such as bearings."""
    return json.dumps({"between": [first, second]})


def is_between(text: str) -> bool:
    return text.startswith('{"between"')


def is_picked(text: str) -> bool:
    return text.startswith("{")


def lies_in(text: str, place: Place) -> bool:
    """Whether a picked axis was picked on the object at this place, or on one within it."""
    record = json.loads(text)
    if "between" in record:
        return any(lies_in(each, place) for each in record["between"])
    return f"{record['object']}.{record['path']}".startswith(f"{place.top.Name}.{place.path}")


def resolved(document: Any, text: str) -> dict[str, Any] | str:
    """Return the axis as the worker takes it. A picked one is placed in the global frame."""
    if not is_picked(text):
        return text or AUTO
    if is_between(text):
        return _through_bearings(document, text)
    try:
        record = json.loads(text)
        place, element = locate(document.getObject(record["object"]), record["path"])
        target, matrix = place.target()
        saved = tuple(FreeCAD.Vector(*vector) for vector in record["line"])
    except (AttributeError, LookupError, TypeError, ValueError, GyradiusError):
        raise GyradiusError("The object that gave the axis is gone. Pick the axis again.") from None
    line = _own_line(target, element)
    name = _name(place, element)
    warnings = []
    # An edit can renumber the faces. So the saved line stands while any face or edge lies on it.
    if (line is None or not _same_line(line, saved)) and _still_there(target, element, saved):
        line = saved
        name = _name(place, "")
    if line is None:
        raise GyradiusError(f"{name} no longer has an axis. Pick the axis again.")
    if not _same_line(line, saved):
        warnings.append(f"The axis has moved within {name}. Check it, or pick it again.")
    point = matrix.multVec(line[0])
    direction = matrix.multVec(line[0] + line[1]) - point
    return {"point": list(point), "direction": list(direction), "how": name, "warnings": warnings}


def _through_bearings(document: Any, text: str) -> dict[str, Any]:
    """Return the axis through the middles of two picked faces, as the worker takes it."""
    first, second = (FreeCAD.Vector(*point) for point in middles(document, text))
    along = second - first
    if along.Length < _LEAST_BEARING_SPAN:
        raise GyradiusError("The two bearings are at one place. Pick two different faces.")
    # The largest component is made positive, so that the order of picking does not matter.
    along *= math.copysign(1, max(along, key=abs))
    point = first - along * (along.dot(first) / along.dot(along))  # the nearest to the origin
    how = "the two bearings"
    return {"point": list(point), "direction": list(along), "how": how, "warnings": []}


def middles(document: Any, text: str) -> list[list[float]]:
    """Return the middle of each of two picked faces or edges, on its own axis and in mm."""
    points = []
    for pick in json.loads(text)["between"]:
        try:
            record = json.loads(pick)
            place, element = locate(document.getObject(record["object"]), record["path"])
            target, matrix = place.target()
        except (AttributeError, LookupError, TypeError, ValueError, GyradiusError):
            raise GyradiusError("A bearing's object is gone. Pick the bearings again.") from None
        line = _own_line(target, element)
        # An edit can give the face's number to another face. A different radius shows that.
        if line is None or not math.isclose(_radius(target, element), record.get("radius", 0.0)):
            raise GyradiusError(f"{_name(place, element)} has changed. Pick the bearings again.")
        centre = Part.getShape(target, "", transform=False).getElement(element).CenterOfMass
        base, direction = line
        middle = base + direction * direction.dot(centre - base)
        points.append(list(matrix.multVec(middle)))
    return points


def picked_bearing(obj: Any, path: str) -> str:
    """Return the text for the round face, or the circular edge, that a bearing sits on."""
    place, element = locate(obj, path)
    radius = _radius(place.target()[0], element)
    if not radius:
        raise GyradiusError(f"{_name(place, element)} is not round. Pick a cylindrical face.")
    return json.dumps({"object": place.top.Name, "path": place.path + element, "radius": radius})


def _radius(obj: Any, element: str) -> float:
    """Return the radius of a face or an edge. It is 0 for one that is not round."""
    if not element or _datum_line(obj) or _own_line(obj, element) is None:
        return 0.0
    found = Part.getShape(obj, "", transform=False).getElement(element)
    return getattr(found.Surface if found.ShapeType == "Face" else found.Curve, "Radius", 0.0)


def _name(place: Place, element: str) -> str:
    return f"{element} of '{place.object.Label}'" if element else f"'{place.object.Label}'"


def _own_line(obj: Any, element: str) -> Line | None:
    """Return the line that an object, or its face or edge, gives in the object's own frame."""
    if datum := _datum_line(obj):
        return datum
    shape = Part.getShape(obj, "", transform=False)
    if shape.isNull():
        return None
    if not element:
        return _line_of(shape.Edges[0]) if shape.countElement("Edge") == 1 else None
    try:
        found = shape.getElement(element)
    except Exception:  # a missing element raises a different type in each version
        return None
    return None if _is_seam(found, shape) else _line_of(found)


def _datum_line(obj: Any) -> Line | None:
    """Return a datum's line from its type. FreeCAD 1.1 gives all such lines the same shape."""
    if obj.isDerivedFrom("PartDesign::Line") or obj.TypeId == "Part::DatumLine":
        return FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1)
    if obj.isDerivedFrom("App::Line"):  # the axis of an origin or of a local coordinate system
        return FreeCAD.Vector(), FreeCAD.Vector(1, 0, 0)
    return None


def _is_seam(element: Any, shape: Any) -> bool:
    """Whether an element is a straight edge within one round surface.

    A click on such a surface easily lands on its seam, which is not its axis.
    """
    if element.ShapeType != "Edge" or not _line_of(element):
        return False
    if not isinstance(element.Curve, Part.Line):
        return False
    axes = [_line_of(face) for face in shape.ancestorsOfType(element, Part.Face)]
    return bool(axes and axes[0] and axes[-1] and _same_line(axes[0], axes[-1]))


def _line_of(element: Any) -> Line | None:
    """Return the axis of a round face or edge, or the line of a straight edge, or else None."""
    try:
        form = element.Surface if element.ShapeType == "Face" else element.Curve
    except (AttributeError, TypeError):  # a vertex, or an edge of no length
        return None
    if isinstance(form, (Part.Cylinder, Part.Cone, Part.Toroid, Part.Circle)):
        return form.Center, form.Axis
    if isinstance(form, (Part.SurfaceOfRevolution, Part.Line)):
        return form.Location, form.Direction
    return None


def _still_there(obj: Any, element: str, line: Line) -> bool:
    """Whether another face or edge of the object lies on the line."""
    if _datum_line(obj):
        return False
    shape = Part.getShape(obj, "", transform=False)
    if shape.isNull():
        return False
    alike = shape.Faces if element.startswith("Face") else shape.Edges
    return any(_same_line(other, line) for other in filter(None, map(_line_of, alike)))


def _same_line(first: Line, second: Line) -> bool:
    apart = (first[0] - second[0]).cross(second[1]).Length
    return first[1].cross(second[1]).Length < _SAME_DIRECTION and apart < _SAME_POSITION
