"""Tracing a shape back to its operands: the objects that it was made from.

The sources of a shape are the operands whose material is in it. The tool of a cut is an operand,
but not a source.
"""

from __future__ import annotations

from typing import Any

import FreeCAD
import Part

from .places import RETURN_MATRIX, is_link_array, own_property

# The properties by which FreeCAD's features link to operands that add material.
_ADDED = ("Base", "BaseFeature", "Shapes", "Links", "Objects", "Source", "Faces")
# The properties that link to the other operands.
_USED_UP = ("Tool", "Tools", "Sections", "Additions", "Subtractions")
_BOOLEANS = ("Part::Boolean", "Part::MultiFuse", "Part::MultiCommon", "Part::Compound")
# The scripted features that leave their operands' material where it is.
_IN_PLACE = (
    "FeatureBooleanFragments",
    "FeatureSlice",
    "FeatureXOR",
    "_CompoundFilter",
    "FeatureConnect",
    "FeatureEmbed",
    "FeatureCutout",
)


def sources(obj: Any) -> list[Any]:
    """List the objects whose material is in `obj`."""
    if obj.isDerivedFrom("PartDesign::Body"):
        return [base for feature in _bases(obj) for base in _linked(feature, ("BaseFeature",))]
    with_tool = _is_any_of(obj, "Part::Fuse", "Part::Common") or _proxy_class(obj) == "FeatureEmbed"
    return _linked(obj, (*_ADDED, "Tool") if with_tool else _ADDED)


def fused_into(obj: Any) -> list[Any]:
    """List the other bodies that a PartDesign body has taken in."""
    features = obj.Group if obj.isDerivedFrom("PartDesign::Body") else ()
    booleans = [each for each in features if each.isDerivedFrom("PartDesign::Boolean")]
    return [tool for each in booleans if each.Type == "Fuse" for tool in each.Group]


def operands(obj: Any) -> list[Any]:
    """List the objects that `obj` replaces. A mirror image or a clone replaces none."""
    if obj.isDerivedFrom("Part::Mirroring") or _proxy_class(obj) == "Clone":
        return []
    return _linked(obj, (*_ADDED, *_USED_UP))


def copies_material(obj: Any) -> bool:
    """Whether FreeCAD may have given it its first operand's material, once, when it was made."""
    return obj.TypeId.startswith("Part::") and "Python" not in obj.TypeId and bool(sources(obj))


def is_intersection(obj: Any) -> bool:
    return _is_any_of(obj, "Part::Common", "Part::MultiCommon")


def frames(obj: Any, source: Any) -> list[Any]:
    """List the matrices that take `source`, as placed, to its copies in the frame of `obj`.

    There are none for an operation that is not known here.
    """
    if (
        _is_any_of(obj, *_BOOLEANS, "Part::FilletBase", "Part::Refine")
        or _proxy_class(obj) in _IN_PLACE
    ):
        return [FreeCAD.Matrix()]
    if obj.isDerivedFrom("Part::Mirroring"):
        return [_reflection(obj.Base, FreeCAD.Vector(obj.Normal).normalize())]
    # This matrix undoes the source's own placement.
    unplaced = source.getSubObject("", RETURN_MATRIX).inverse()
    if obj.isDerivedFrom("PartDesign::Body"):
        bases = [each for each in _bases(obj) if each.BaseFeature is source]
        if not bases:
            return [FreeCAD.Matrix()]
        return [each.Placement.toMatrix().multiply(unplaced) for each in bases]
    if _proxy_class(obj) == "Clone":
        alone = len(obj.Objects) == 1 and not own_property(obj, "Fuse")
        return [_scaling(obj.Scale).multiply(unplaced if alone else FreeCAD.Matrix())]
    if is_link_array(obj):
        return [each.toMatrix().multiply(unplaced) for each in obj.PlacementList]
    if _proxy_class(obj).endswith("Array") and not own_property(obj, "Fuse"):
        copies = Part.Shape(obj.Shape).childShapes(False, False)
        return [each.Placement.toMatrix().multiply(unplaced) for each in copies]
    return []


def _reflection(point: Any, normal: Any) -> Any:
    """Return the matrix that mirrors in the plane through `point` with this unit normal."""
    shift = 2 * normal.dot(point)
    rows = []
    for i, a in enumerate(normal):
        identity_row = [1 if i == j else 0 for j in range(3)]
        rows.append([*(one - 2 * a * b for one, b in zip(identity_row, normal)), shift * a])
    return FreeCAD.Matrix(*(value for row in rows for value in row), 0, 0, 0, 1)


def _scaling(factors: Any) -> Any:
    matrix = FreeCAD.Matrix()
    matrix.scale(*factors)
    return matrix


def _bases(body: Any) -> list[Any]:
    """List the features by which a PartDesign body starts from another shape, as a clone does."""
    return [each for each in body.Group if each.isDerivedFrom("PartDesign::FeatureBase")]


def _is_any_of(obj: Any, *kinds: str) -> bool:
    return any(obj.isDerivedFrom(kind) for kind in kinds)


def _proxy_class(obj: Any) -> str:
    """Name the Python class behind a scripted feature, such as "Clone" for a Draft clone."""
    return type(own_property(obj, "Proxy")).__name__


def _linked(obj: Any, names: tuple[str, ...]) -> list[Any]:
    """List the objects that a Part feature links to by any of the properties `names`."""
    if not obj.isDerivedFrom("Part::Feature"):
        return []
    found = []
    present = obj.PropertiesList
    for name in names:
        if name in present and "Link" in obj.getTypeIdOfProperty(name):
            value = getattr(obj, name)
            links = value if isinstance(value, list) else [value]
            for link in links:  # A link to faces or edges is an (object, names) pair.
                found.append(link[0] if isinstance(link, tuple) else link)
    return [each for each in found if isinstance(each, FreeCAD.DocumentObject)]
