"""A user's own Part primitives, marked as the decomposition of a shape.

A decomposition describes a shape as simple bodies that are added or removed. The worker finds J
from them in closed form, as a check on the integral.
"""

from __future__ import annotations

import math
from typing import Any, Sequence

import FreeCAD

from .errors import GyradiusError
from .fields import OUTPUT
from .operands import operands
from .places import RETURN_MATRIX, exists, locate, own_property

# The properties of the shape that list its primitives.
_ADDED = "Gyradius_Added"
_REMOVED = "Gyradius_Removed"


def marked_bodies(obj: Any) -> tuple[list[Any], list[Any]]:
    """Return the primitives that are marked as added, and those marked as removed."""
    added, removed = (
        list(filter(exists, own_property(obj, name) or ())) for name in (_ADDED, _REMOVED)
    )
    return added, removed


def set_decomposition(obj: Any, added: Sequence[Any] = (), removed: Sequence[Any] = ()) -> None:
    """Mark Part primitives as the bodies that make up `obj`. With none, clear the marks."""
    obj = obj.getLinkedObject(True)
    if not (obj.isDerivedFrom("Part::Feature") or obj.isDerivedFrom("Mesh::Feature")):
        raise GyradiusError(f"'{obj.Label}' is not one shape, so it takes no decomposition.")
    for primitive in (*added, *removed):
        _body(primitive)  # This raises an error for a primitive that has no closed form.
    for name, primitives, verb in ((_ADDED, added, "adds"), (_REMOVED, removed, "removes")):
        if name not in obj.PropertiesList:
            # Hidden links make no dependency, so the shape itself may be one of the primitives.
            tip = f"The primitives that this shape's decomposition {verb}"
            obj.addProperty("App::PropertyLinkListHidden", name, "Gyradius", tip, OUTPUT)
        setattr(obj, name, list(primitives))


def bodies_of(obj: Any) -> list[dict[str, Any]]:
    """Describe each marked primitive as a study's body, with its matrix in the frame of `obj`."""
    added, removed = marked_bodies(obj)
    inverse = locate(obj)[0].target()[1].inverse()
    bodies = []
    for primitive, remove in [(p, False) for p in added] + [(p, True) for p in removed]:
        keys, shift = _body(primitive)
        frame = _frame_as_operand(obj, primitive)
        if not frame:
            frame = inverse.multiply(locate(primitive)[0].target()[1])
        keys.update(name=primitive.Label, remove=remove)
        bodies.append({"keys": keys, "matrix": frame.multiply(shift.toMatrix()).A})
    return bodies


def _frame_as_operand(obj: Any, primitive: Any) -> Any:
    """Return a primitive's matrix in the frame of `obj`, if `obj` was made from it, or None.

    An operand moves with the shape that was made from it, whatever its own placement says.
    """
    for operand in operands(obj):
        inner = FreeCAD.Matrix() if operand is primitive else _frame_as_operand(operand, primitive)
        if inner is not None:
            own_frame = operand.getLinkedObject(
                True, operand.getSubObject("", RETURN_MATRIX), False
            )[1]
            return own_frame.multiply(inner)
    return None


def _body(primitive: Any) -> tuple[dict[str, Any], Any]:
    """Return a study's keys for a primitive's shape, and their placement in its own frame."""
    obj = primitive.getLinkedObject(True)

    def size(name: str) -> float:
        return float(own_property(obj, name) or 0.0)

    sweep = size("Angle")
    placement = FreeCAD.Placement()
    # FreeCAD's sector starts at +X, and a study's is centred on +Y.
    turned = FreeCAD.Placement(FreeCAD.Vector(), FreeCAD.Rotation(sweep / 2 - 90, 0, 0))
    keys: dict[str, Any] = {}
    if size("FirstAngle") or size("SecondAngle"):
        pass  # A skewed primitive has no closed form here.
    elif obj.TypeId == "Part::Box":
        keys = {"shape": "box", "size": [size("Length"), size("Width"), size("Height")]}
        placement.Base = FreeCAD.Vector(size("Length") / 2, size("Width") / 2, 0)
    elif obj.TypeId == "Part::Cylinder":
        keys = {"shape": "cylinder", "diameter": 2 * size("Radius"), "height": size("Height")}
        if sweep < 360:
            keys = {**keys, "shape": "sector", "angle": sweep}
            placement = turned
    elif obj.TypeId == "Part::Cone":
        top = size("Height")
        corners = [(0, 0), (size("Radius1"), 0), (size("Radius2"), top), (0, top)]
        keys = {"shape": "revolution", "points": list(dict.fromkeys(corners)), "angle": sweep}
        placement = turned
    elif obj.TypeId == "Part::Sphere" and _is_complete(obj, 180):
        keys = {"shape": "sphere", "diameter": 2 * size("Radius")}
    elif obj.TypeId == "Part::Torus" and _is_complete(obj, 360):
        keys = {"shape": "torus", "diameter": 2 * size("Radius1")}
        keys["tube_diameter"] = 2 * size("Radius2")
    elif obj.TypeId == "Part::Prism":
        angles = [2 * math.pi * corner / obj.Polygon for corner in range(obj.Polygon)]
        radius = size("Circumradius")
        points = [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]
        keys = {"shape": "extrusion", "points": points, "height": size("Height")}
    elif type(own_property(obj, "Proxy")).__name__ == "TubeFeature":
        keys = {"shape": "tube", "diameter": 2 * size("OuterRadius"), "height": size("Height")}
        keys["inner_diameter"] = 2 * size("InnerRadius")
    if not keys:
        raise GyradiusError(
            f"'{primitive.Label}' has no closed form. A decomposition takes Part's upright boxes, "
            "cylinders, cones, tubes and prisms, and its whole spheres and tori."
        )
    return keys, placement


def _is_complete(obj: Any, degrees: float) -> bool:
    """Whether a sphere or a torus is whole: a full turn of a section that spans `degrees`."""
    return float(obj.Angle2) - float(obj.Angle1) >= degrees and float(obj.Angle3) >= 360
