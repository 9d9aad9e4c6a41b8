"""Qt 5 or 6, as FreeCAD provides it, and what every window of ours does with it."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from ..errors import GyradiusError

try:
    from PySide import QtWidgets
except ImportError:  # FreeCAD 0.20 keeps the widgets in QtGui
    QtWidgets = QtGui

Qt = QtCore.Qt
__all__ = ["Qt", "QtCore", "QtGui", "QtWidgets"]


def button(text: str, tip: str, action: Callable[[], object], name: str = "") -> Any:
    widget = QtWidgets.QPushButton(text, toolTip=tip, objectName=name, autoDefault=False)
    widget.clicked.connect(lambda *checked: guarded(action))
    return widget


def label(text: str = "", name: str = "") -> Any:
    """Make a plain-text label, so that names from the user are not read as HTML."""
    widget = QtWidgets.QLabel(text, wordWrap=True, objectName=name)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def row(*widgets: Any, stretch: int | None = None) -> Any:
    """Put widgets side by side. The spare width goes to the one at `stretch`."""
    holder = QtWidgets.QWidget()
    layout = QtWidgets.QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for index, widget in enumerate(widgets):
        layout.addWidget(widget, 1 if index == stretch else 0)
    return holder


def column(*widgets: Any, margin: int = 0) -> Any:
    holder = QtWidgets.QWidget()
    layout = QtWidgets.QVBoxLayout(holder)
    layout.setContentsMargins(margin, margin, margin, margin)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def guarded(action: Callable[[], object]) -> None:
    """Do what the user asked for, or say why it cannot be done."""
    try:
        action()
    except GyradiusError as error:
        box = QtWidgets.QMessageBox(FreeCADGui.getMainWindow())
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setIcon(QtWidgets.QMessageBox.Icon.Warning)
        box.setWindowTitle("Gyradius")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(str(error))
        box.show()


def ask_for_file(parent: Any, title: str, kinds: str, take: Callable[[str], object]) -> None:
    dialog = QtWidgets.QFileDialog(parent, title, "", kinds)
    dialog.setFileMode(QtWidgets.QFileDialog.FileMode.ExistingFile)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(lambda path: guarded(lambda: take(path)))
    dialog.open()


def ask_where_to_save(
    parent: Any, title: str, name: str, kinds: str, save: Callable[[str], object]
) -> None:
    """Ask for a file, starting beside the active document. `kinds` is such as "CSV (*.csv)"."""
    document = FreeCAD.ActiveDocument
    folder = Path(document.FileName).parent if document and document.FileName else Path.home()
    ending = kinds.partition("*.")[2].split()[0].rstrip(")")
    stem = "".join(sign if sign.isalnum() else "-" for sign in name)
    dialog = QtWidgets.QFileDialog(parent, title, str(folder / f"{stem}.{ending}"), kinds)
    dialog.setAcceptMode(QtWidgets.QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(ending)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.fileSelected.connect(lambda path: guarded(lambda: save(path)))
    dialog.open()
