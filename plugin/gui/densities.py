"""Choosing a density, for the selection or for a row of the table."""

from __future__ import annotations

from typing import Any, Sequence

from .. import materials
from ..density import ENGINE_MATERIALS, set_density
from ..follower import MassProperties
from ..objects import Model, is_a
from ..opening import recompute_only
from ..undo import one_undo_step
from .qt import Qt, QtWidgets


def density_box(name: str, parent: Any = None) -> Any:
    """Make a box in which a material can be chosen or a density typed."""
    box = QtWidgets.QComboBox(parent, objectName=name, editable=True, maxVisibleItems=24)
    box.setInsertPolicy(QtWidgets.QComboBox.InsertPolicy.NoInsert)
    box.setToolTip("A material, or a value such as 7850 kg/m^3 ± 20. It is saved.")
    box.setMinimumWidth(80)
    box.completer().setCompletionMode(QtWidgets.QCompleter.CompletionMode.PopupCompletion)
    box.completer().setFilterMode(Qt.MatchFlag.MatchContains)
    fill(box)
    return box


def fill(box: Any) -> None:
    """List the engine's materials in a box, and then those of FreeCAD's library."""
    typed = box.currentText()
    box.clear()
    box.addItems([*ENGINE_MATERIALS, *materials.library()])
    box.insertSeparator(len(ENGINE_MATERIALS))
    box.setEditText(typed)


def set_densities(objects: Sequence[Any], text: str) -> None:
    """Set one density on the objects, as one step to undo in each of their documents."""
    for document in {obj.Document for obj in objects}:
        own = [obj for obj in objects if obj.Document is document]
        with one_undo_step(document, "Set density"):
            for obj in own:
                set_density(obj, text)
            followers = [obj for obj in document.Objects if is_a(obj, MassProperties)]
            models = [obj for obj in own if is_a(obj, Model)]
            recompute_only([*models, *followers])  # This updates their Mass and Inertia.
