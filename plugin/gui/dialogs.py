"""The two questions of design: which dimension gives this J, and where the holes go."""

from __future__ import annotations

import re
from typing import Any, Callable

import FreeCADGui

from .. import api
from ..errors import GyradiusError
from .qt import Qt, QtWidgets, label, undoable


def solve(obj: Any) -> None:
    present = obj.Inertia.Value * 1e-6
    target = QtWidgets.QLineEdit(f"{present:.4g} kg*m^2" if present else "", objectName="target")
    dimension = QtWidgets.QComboBox(objectName="dimension")
    for name in obj.Proxy.dimensions(obj):
        dimension.addItem(re.sub(r"(?<=.)_?([A-Z])", r" \1", name).capitalize(), name)
    dimension.setCurrentIndex(dimension.findData("Width"))
    _ask(
        obj,
        "Solve for J",
        f"Change one dimension of '{obj.Label}', and keep the others.",
        {"Target J": target, "Change": dimension},
        lambda: api.solve_for_inertia(obj, dimension.currentData(), target.text()),
    )


def balance(obj: Any) -> None:
    offset = QtWidgets.QLineEdit("10 mm", objectName="offset")
    _ask(
        obj,
        "Balance for impact",
        "Move the holes so that the pin takes no shock from the blow. "
        "The blow lands half the depth of the layer from the tip.",
        {"Blow from the tip": offset},
        lambda: api.balance_for_impact(obj, offset.text()),
    )


def _ask(obj: Any, title: str, text: str, fields: dict[str, Any], act: Callable[[], float]) -> None:
    """The dialog stays open, with the reason, if there is no answer."""
    dialog = QtWidgets.QDialog(FreeCADGui.getMainWindow(), windowTitle=title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    fault = label(name="fault")
    fault.setStyleSheet("color: #7a1d0b; background: #fbe3de; padding: 6px")
    standard = QtWidgets.QDialogButtonBox.StandardButton
    buttons = QtWidgets.QDialogButtonBox()
    buttons.addButton(standard.Ok).setDefault(True)
    buttons.addButton(standard.Cancel)
    form = QtWidgets.QFormLayout(dialog)
    form.setSizeConstraint(QtWidgets.QLayout.SizeConstraint.SetFixedSize)
    heading = label(text)
    heading.setMinimumWidth(60 * heading.fontMetrics().averageCharWidth())
    form.addRow(heading)
    for name, field in fields.items():
        form.addRow(name, field)
    form.addRow(fault)
    form.addRow(buttons)
    fault.hide()

    def attempt() -> None:
        try:
            with undoable(obj.Document, title):
                act()
        except GyradiusError as error:
            fault.setText(str(error))
            fault.show()
        else:
            dialog.accept()

    buttons.accepted.connect(attempt)
    buttons.rejected.connect(dialog.reject)
    dialog.open()
