"""What a shape was made from, and which of those objects it has used up."""

from __future__ import annotations

from typing import Any

import FreeCAD

from .places import own

_ADDED = ("Base", "BaseFeature", "Shapes", "Links", "Objects", "Source", "Faces")
_USED_UP = ("Tool", "Tools", "Sections", "Additions", "Subtractions")


def sources(obj: Any) -> list[Any]:
    """The objects whose material is in `obj`."""
    fused = obj.isDerivedFrom("Part::Fuse") or type(own(obj, "Proxy")).__name__ == "FeatureEmbed"
    return _linked(obj, (*_ADDED, "Tool") if fused else _ADDED)


def operands(obj: Any) -> list[Any]:
    """The objects that `obj` replaces. A mirror image or a clone stands beside its original."""
    if obj.isDerivedFrom("Part::Mirroring") or type(own(obj, "Proxy")).__name__ == "Clone":
        return []
    return _linked(obj, (*_ADDED, *_USED_UP))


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
