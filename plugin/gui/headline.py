"""The top of the panel: the selection's name, and its J with the uncertainty and the axis."""

from __future__ import annotations

from typing import Any

from .. import figures
from ..units import System
from .qt import QtWidgets, label

_TIP = "The ± is one standard uncertainty. With all its digits, J is {}."


class Headline(QtWidgets.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name = label(name="name")
        self.name.setStyleSheet("font-weight: bold")
        self._inertia = label(name="headline")
        self._inertia.setStyleSheet(f"font-size: {1.6 * self.fontInfo().pointSizeF():.0f}pt")
        self._beside = label(name="beside")
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for widget in (self.name, self._inertia, self._beside):
            layout.addWidget(widget)

    def set_current(self, current: bool) -> None:
        """Grey the figures out while they may not be those of the document."""
        self._inertia.setEnabled(current)
        self._beside.setEnabled(current)

    def show_page(self, page: dict[str, Any], units: System, busy: bool) -> None:
        if not page:
            self._inertia.setText("J = …" if busy else "J = ?")
            self._inertia.setToolTip("")
            self._beside.setText("")
            return
        self._inertia.setText(figures.headline(page, units))
        self._inertia.setToolTip(_TIP.format(figures.exact_inertia(page, units)))
        words = [f"about {page['about']}"]
        if not page["checked"]:
            words.append("being checked" if busy else "not checked")
        elif not page["passed"]:
            words.append("its check has FAILED")
        self._beside.setText(" · ".join(words))

    def show_at_once(self, inertia: float, units: System) -> None:
        """Draw a new J at once, without waiting for Qt's event loop."""
        self._inertia.setText(f"J = {units.inertia(inertia)}")
        self._inertia.setEnabled(True)
        self._inertia.repaint()
