"""What a shape was made from, where that went, and which of those objects it has used up."""

from __future__ import annotations

from typing import Any

import FreeCAD
import Part

from .places import is_link_array, own_property

_ADDED = ("Base", "BaseFeature", "Shapes", "Links", "Objects", "Source", "Faces")
_USED_UP = ("Tool", "Tools", "Sections", "Additions", "Subtractions")
_BOOLEANS = ("Part::Boolean", "Part::MultiFuse", "Part::MultiCommon", "Part::Compound")
# The scripted features that leave their operands' material where it is.
_IN_PLACE = (
    *("FeatureBooleanFragments", "FeatureSlice", "FeatureXOR", "_CompoundFilter"),
    *("FeatureConnect", "FeatureEmbed", "FeatureCutout"),
)


def sources(obj: Any) -> list[Any]:
    """List the objects whose material is in `obj`."""
    if obj.isDerivedFrom("PartDesign::Body"):
        return [base for feature in _bases(obj) for base in _linked(feature, ("BaseFeature",))]
    with_tool = _is(obj, "Part::Fuse", "Part::Common") or _script(obj) == "FeatureEmbed"
    return _linked(obj, (*_ADDED, "Tool") if with_tool else _ADDED)


def fused_into(obj: Any) -> list[Any]:
    """List the other bodies that a PartDesign body has taken in."""
    features = obj.Group if obj.isDerivedFrom("PartDesign::Body") else ()
    booleans = [each for each in features if each.isDerivedFrom("PartDesign::Boolean")]
    return [tool for each in booleans if each.Type == "Fuse" for tool in each.Group]


def operands(obj: Any) -> list[Any]:
    """List the objects that `obj` replaces. A mirror image or a clone replaces none."""
    if obj.isDerivedFrom("Part::Mirroring") or _script(obj) == "Clone":
        return []
    return _linked(obj, (*_ADDED, *_USED_UP))


def copies_material(obj: Any) -> bool:
    """Whether FreeCAD may have given it its first operand's material, once, when it was made."""
    return obj.TypeId.startswith("Part::") and "Python" not in obj.TypeId and bool(sources(obj))


def is_intersection(obj: Any) -> bool:
    return _is(obj, "Part::Common", "Part::MultiCommon")


def frames(obj: Any, source: Any) -> list[Any]:
    """List the matrices that take `source`, as placed, to its copies in the frame of `obj`.

    There are none for an operation that is not known here.
    """
    if _is(obj, *_BOOLEANS, "Part::FilletBase", "Part::Refine") or _script(obj) in _IN_PLACE:
        return [FreeCAD.Matrix()]
    if obj.isDerivedFrom("Part::Mirroring"):
        return [_reflection(obj.Base, FreeCAD.Vector(obj.Normal).normalize())]
    unplaced = source.getSubObject("", 4).inverse()
    if obj.isDerivedFrom("PartDesign::Body"):
        bases = [each for each in _bases(obj) if each.BaseFeature is source]
        return [each.Placement.toMatrix().multiply(unplaced) for each in bases] or [
            FreeCAD.Matrix()
        ]
    if _script(obj) == "Clone":
        alone = len(obj.Objects) == 1 and not own_property(obj, "Fuse")
        return [_scaling(obj.Scale).multiply(unplaced if alone else FreeCAD.Matrix())]
    if is_link_array(obj):
        return [each.toMatrix().multiply(unplaced) for each in obj.PlacementList]
    if _script(obj).endswith("Array") and not own_property(obj, "Fuse"):
        copies = Part.Shape(obj.Shape).childShapes(False, False)
        return [each.Placement.toMatrix().multiply(unplaced) for each in copies]
    return []


def _reflection(point: Any, normal: Any) -> Any:
    shift = 2 * normal.dot(point)
    rows = [
        [*((i == j) - 2 * a * b for j, b in enumerate(normal)), shift * a]
        for i, a in enumerate(normal)
    ]
    return FreeCAD.Matrix(*(value for row in rows for value in row), 0, 0, 0, 1)


def _scaling(factors: Any) -> Any:
    matrix = FreeCAD.Matrix()
    matrix.scale(*factors)
    return matrix


def _bases(body: Any) -> list[Any]:
    """List the features by which a PartDesign body starts from another shape, as a clone does."""
    return [each for each in body.Group if each.isDerivedFrom("PartDesign::FeatureBase")]


def _is(obj: Any, *kinds: str) -> bool:
    return any(obj.isDerivedFrom(kind) for kind in kinds)


def _script(obj: Any) -> str:
    return type(own_property(obj, "Proxy")).__name__


def _linked(obj: Any, names: tuple[str, ...]) -> list[Any]:
    if not obj.isDerivedFrom("Part::Feature"):
        return []
    found, present = [], obj.PropertiesList
    for name in names:
        if name in present and "Link" in obj.getTypeIdOfProperty(name):
            value = getattr(obj, name)
            for each in value if isinstance(value, list) else [value]:
                found.append(each[0] if isinstance(each, tuple) else each)
    return [each for each in found if isinstance(each, FreeCAD.DocumentObject)]
