"""An object whose `Mass` and `Inertia` follow a selection, for use in expressions.

A saved document names this module and the class `MassProperties`, so they must keep their names.

The comments here call such an object a follower.
"""

from __future__ import annotations

from typing import Any

import FreeCAD

from . import engine
from .errors import GyradiusError
from .fields import Field
from .objects import Proxy, add_results, require_readable
from .places import containers_of, exists
from .subject import Subject, whole_parts

_RESULTS = {"Mass": ("kg", "Of the parts"), "Inertia": ("kg*mm^2", "J of the parts about the axis")}
# J depends on these properties, but FreeCAD recomputes nothing when one of them changes.
_SILENT = (
    "Gyradius_Density",
    "Gyradius_Choices",
    "ShapeMaterial",
    "Material",
    "Visibility",
    "VisibilityList",
    "Placement",
)


class MassProperties(Proxy):
    """Measures its `Parts` at each recompute, and holds their mass and J as properties."""

    TYPE = "App::FeaturePython"
    FIELDS = (
        Field("Parts", "LinkSubListGlobal", "", None, "What is measured", "Model"),
        Field("Axis", "String", "", "", "auto, x, y or z; if blank, as in the panel", "Model"),
        Field("Warnings", "StringList", "", None, "From the last recompute", "Gyradius"),
    )

    def onDocumentRestored(self, obj: Any) -> None:
        """Add whatever the object lacks. This serves a new object as well as a restored one."""
        super().onDocumentRestored(obj)
        add_results(obj, _RESULTS)
        obj.setPropertyStatus("Warnings", ["ReadOnly", "Output"])
        _watcher.add(obj)

    def execute(self, obj: Any) -> None:
        obj.Mass = obj.Inertia = 0.0  # the figures of an earlier shape must not outlast a failure
        require_readable(obj)
        subject = Subject.of_parts(whole_parts(obj.Parts))
        request = subject._replace(axis=obj.Axis or subject.axis).request_at_once()
        engine.worker().cancel_all("show")  # the panel's work is out of date, and may take long
        record = engine.call("measure", subject=request).wait()
        obj.Warnings = record["warnings"]
        if not record["passed"]:
            raise GyradiusError(" ".join(["The parts fail their checks.", *record["warnings"]]))
        obj.Mass = record["mass"]
        obj.Inertia = 1e6 * record["axial_inertia"]  # from kg·m² to FreeCAD's kg·mm²


class _Watcher:
    """Marks a follower for recompute after a change that FreeCAD does not pass on to it."""

    def __init__(self) -> None:
        self._followers: list[Any] = []
        FreeCAD.addDocumentObserver(self)

    def add(self, follower: Any) -> None:
        self._followers.append(follower)

    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name not in _SILENT or obj.Document.Recomputing or FreeCAD.isRestoring():
            return
        for follower in filter(exists, self._followers):
            if "Touched" not in follower.State and _affects(obj, follower):
                follower.touch()

    def slotDeletedDocument(self, document: Any) -> None:
        """Forget a closed document's followers. A deleted follower stays, for undo."""
        self._followers = [each for each in self._followers if _is_in_another(each, document)]


def _is_in_another(obj: Any, document: Any) -> bool:
    """Whether an object still exists, and is in another document than this one."""
    try:
        return obj.Document is not document
    except (ReferenceError, RuntimeError):
        return False


def _affects(obj: Any, follower: Any) -> bool:
    """Whether a follower depends on an object, or on something that the object contains."""
    used = follower.OutListRecursive
    if obj in used:
        return True
    return obj.hasExtension("App::GroupExtension") and any(obj in containers_of(x) for x in used)


_watcher = _Watcher()
