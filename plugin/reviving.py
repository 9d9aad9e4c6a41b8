"""Giving our objects their classes back. A FreeCAD without Gyradius saves them with none."""

from __future__ import annotations

from typing import Any

from .objects import Flywheel, Hammer, Rotor, Rundown
from .places import own_property


def revive(document: Any) -> None:
    """Give a proxy to each of our objects in the document that has lost its own."""
    for obj in document.Objects:
        has_lost_proxy = hasattr(obj, "Proxy") and obj.Proxy is None
        if not has_lost_proxy or not own_property(obj, "GyradiusSchema"):
            continue
        if kind := _kind_of(obj):
            proxy = kind()
            proxy.onDocumentRestored(obj)
            obj.Proxy = proxy
            obj.touch()  # its dimensions may have been edited meanwhile


def _kind_of(obj: Any) -> Any:
    """Tell an object's class from its type and its properties."""
    from .follower import MassProperties  # This module loads at every start; that one need not.

    if obj.TypeId == MassProperties.TYPE:
        return MassProperties if "Inertia" in obj.PropertiesList else Rundown
    models = (kind for kind in (Rotor, Flywheel, Hammer) if obj.TypeId == kind.TYPE)
    return next((kind for kind in models if kind.FIELDS[0].name in obj.PropertiesList), None)
