"""The density and the axis of what the panel shows."""

from __future__ import annotations

from typing import Any, Callable

from .. import axis as axes
from .. import choices
from ..contents import is_single_shape
from ..density import ENGINE_MATERIALS, setting
from ..errors import GyradiusError
from ..recipe import Recipes
from ..subject import Subject
from ..undo import one_undo_step
from . import densities
from .focus import Focus, keep
from .picking import Picker
from .qt import QtWidgets, label, row

_AXES = {axes.AUTO: "Automatic", "x": "Global X", "y": "Global Y", "z": "Global Z"}
_PICK = "Click a cylindrical face, a circular or straight edge, or a datum line."


class Settings(QtWidgets.QWidget):
    """The boxes for the density and the axis, and the switch that counts overlaps once."""

    def __init__(self, focus: Focus, changed: Callable[[], None]) -> None:
        super().__init__()
        self._changed = changed
        self._subject: Subject | None = None
        self._shown = ""  # The density that was last shown or set.
        self._offered: object = None  # What the box of axes was last filled from.
        self._density = densities.density_box("density")
        self._density.activated.connect(self._set_density)
        self._density.lineEdit().editingFinished.connect(self._set_density)
        self._axis = QtWidgets.QComboBox(objectName="axis")
        self._axis.activated.connect(lambda index: self._keep(axis=self._axis.itemData(index)))
        picker = Picker(focus, [_PICK], axes.picked, lambda picks: self._keep(axis=picks[0]))
        picker.button.setObjectName("pick")
        picker.hint.setObjectName("hint")
        self._picker = picker
        self._fuse = QtWidgets.QCheckBox("Count overlaps once", objectName="fuse")
        self._fuse.clicked.connect(lambda *_: self._keep(fuse=self._fuse.isChecked()))
        self._axis.setMinimumWidth(80)

        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setColumnStretch(1, 1)
        grid.addWidget(label("Density"), 0, 0)
        grid.addWidget(self._density, 0, 1)
        grid.addWidget(label("Axis"), 1, 0)
        grid.addWidget(row(self._axis, picker.button, stretch=0), 1, 1)
        grid.addWidget(picker.hint, 2, 1)
        grid.addWidget(self._fuse, 3, 1)

    def offer(self, materials: dict[str, float]) -> None:
        """Add the engine's materials to the list."""
        ENGINE_MATERIALS.update(materials)
        densities.fill(self._density)

    def show_subject(self, subject: Subject | None) -> None:
        """Show a subject's density and axis, without wiping what is being typed."""
        same = subject and self._subject and subject.places == self._subject.places
        self._subject = subject
        self.setEnabled(subject is not None)
        objects = [place.object for place in subject.places] if subject else []
        texts = {setting(obj) for obj in objects}
        shown = texts.pop() if len(texts) == 1 else ""
        if shown != self._shown or not same:
            self._shown = shown
            self._density.setEditText(shown)
        self._density.lineEdit().setPlaceholderText(_inherited(objects))
        axis = subject.axis if subject else axes.AUTO
        earlier = choices.of_document(subject.document) if subject else ""
        offered = {earlier: "Picked earlier"} if axes.is_picked(earlier) else {}
        if axis not in _AXES:
            offered[axis] = _axis_label(axis)
        if (offered, axis) != self._offered:
            self._offered = offered, axis
            self._axis.clear()
            for key, text in {**_AXES, **offered}.items():
                self._axis.addItem(text, key)
            self._axis.setCurrentIndex(self._axis.findData(axis))
        self._fuse.setChecked(bool(subject and subject.fuse))

    def show_overlap(self, overlapping: bool) -> None:
        self._fuse.setVisible(overlapping or self._fuse.isChecked())

    def _set_density(self, *index: int) -> None:
        text = self._density.currentText().strip()
        subject = self._subject
        if subject and text != self._shown:
            self._shown = text
            densities.set_densities([place.object for place in subject.places], text)

    def _keep(self, **changes: Any) -> None:
        if self._subject:
            with one_undo_step(self._subject.document, "Set axis" if "axis" in changes else "Fuse"):
                keep(self._subject._replace(**changes))
            self._changed()


def _axis_label(axis: str) -> str:
    """Return the text that the box shows for an axis that is not one of the standard ones."""
    if axes.is_between(axis):
        return "Through the bearings"
    if axes.is_picked(axis):
        return "Picked"
    return axis


def _inherited(objects: list[Any]) -> str:
    """Say which density applies while the box is empty."""
    if any(map(setting, objects)):
        return "Differs from part to part"
    try:
        found = {Recipes().along([obj, obj.getLinkedObject(True)]) for obj in objects}
    except GyradiusError:  # Measuring will show the error.
        found = set()
    if any(obj.hasExtension("App::GroupExtension") and not is_single_shape(obj) for obj in objects):
        return "For the parts that have none of their own"
    if any(each.ingredients for each in found):
        return "Differs from part to part"
    shared = {each.density for each in found}
    density = shared.pop() if len(shared) == 1 else None
    if density:
        return f"{density.given}, {density.source}"
    return "Choose a material, or type 7850 kg/m^3"
