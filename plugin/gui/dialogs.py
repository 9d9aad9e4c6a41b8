"""The two questions of design: which dimension gives this J, and where the holes go."""

from __future__ import annotations

from typing import Any, Callable

import FreeCADGui

from .. import api
from ..dimensions import dimensions_driving
from ..errors import GyradiusError
from ..objects import Flywheel, is_a
from ..readings import in_form_words
from ..subject import Subject
from ..undo import one_undo_step
from .qt import Qt, QtWidgets, label


def solve(subject: Subject, inertia: float | None) -> None:
    """Ask which dimension is to give the selection which J. `inertia` is its J now, if known."""
    places = list(subject.places)
    dimensions = dimensions_driving(places)
    if not dimensions:
        raise GyradiusError(
            f"'{subject.name}' has no length or angle that can be changed. Name a constraint of "
            "one of its sketches, or drive it from a spreadsheet."
        )
    target = QtWidgets.QLineEdit(f"{inertia:.4g} kg*m^2" if inertia else "", objectName="target")
    choice = QtWidgets.QComboBox(objectName="dimension", maxVisibleItems=24)
    for each in dimensions:
        choice.addItem(each.label)
    now = label(name="now")

    def show_value(index: int) -> None:
        now.setText(f"{dimensions[index].get():.6g} {dimensions[index].unit}")

    def act() -> float:
        chosen = dimensions[choice.currentIndex()]
        # A Flywheel on its own is solved in closed form, which is quicker.
        alone = is_a(chosen.object, Flywheel) and subject.is_just(chosen.object)
        of = None
        if not alone:
            of = subject.rundown or places
        return api.solve_for_inertia(chosen.object, chosen.name, target.text(), of=of)

    choice.currentIndexChanged.connect(show_value)
    if is_a(places[0].object, Flywheel):
        choice.setCurrentIndex(max(0, choice.findText(f"{places[0].object.Label}: Width")))
    show_value(choice.currentIndex())
    _ask(
        places[0].top,
        "Solve for J",
        f"Change one dimension until '{subject.name}' has this J. The others are kept.",
        {"Target J": target, "Change": choice, "It is now": now},
        act,
    )


def balance(obj: Any) -> None:
    """Ask where the blow lands, and move the holes of a Hammer or a Rotor to suit it."""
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
    """Show a dialog whose OK button acts. It stays open, with the reason, if that fails."""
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
        QtWidgets.QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            with one_undo_step(obj.Document, title):
                act()
        except GyradiusError as error:
            fault.setText(in_form_words(str(error), {}))
            fault.show()
        else:
            dialog.accept()
        finally:
            QtWidgets.QApplication.restoreOverrideCursor()

    buttons.accepted.connect(attempt)
    buttons.rejected.connect(dialog.reject)
    dialog.open()
