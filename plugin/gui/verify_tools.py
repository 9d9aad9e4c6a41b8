"""The controls of the Verify tab."""

from __future__ import annotations

from typing import Any, Callable

from ..decomposition import marked_bodies, set_decomposition
from ..errors import GyradiusError
from ..undo import one_undo_step
from . import overlay
from .focus import Focus, select
from .qt import Qt, QtWidgets, button, label, row

_MARK = (
    "To check your own decomposition, build it from Part primitives. "
    "Select the shape, Ctrl-click primitives, and mark them as added or as removed."
)
HOW = f"Press Decompose to have the shape written as simple bodies, for a third method. {_MARK}"


class VerifyTools(QtWidgets.QWidget):
    """The buttons that find a decomposition or mark the user's own, with the colour legends."""

    def __init__(self, focus: Focus, changed: Callable[[], None]) -> None:
        super().__init__()
        self._focus = focus
        self.bodies = QtWidgets.QCheckBox("Show the bodies", objectName="bodies", checked=True)
        self.bodies.clicked.connect(lambda *_: changed())
        self.automatic = QtWidgets.QPushButton("Decompose", objectName="decompose", checkable=True)
        self.automatic.setToolTip("Find the bodies from the shape's faces, and draw them")
        self.automatic.toggled.connect(lambda on: changed())
        bodies = _colour_legend("", {"added": overlay.BLUE, "removed": overlay.ORANGE})
        self.regions = _colour_legend(
            "The bodies have", {"too much": overlay.RED, "too little": overlay.VIOLET}
        )
        marks = row(
            label("Mark yours as"),
            button("Added", _MARK, lambda: self._mark(remove=False), "markAdded"),
            button("Removed", _MARK, lambda: self._mark(remove=True), "markRemoved"),
            button("Clear", "Take the marks off the selected shape", self._clear, "clearMarks"),
        )
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (row(self.automatic, self.bodies, bodies, stretch=2), marks, self.regions):
            layout.addWidget(widget)

    def _mark(self, remove: bool) -> None:
        """Mark primitives as added or removed, and hide them. The first selected is the shape."""
        if len(self._focus.selected) < 2:
            raise GyradiusError(_MARK)
        shape, *chosen = [place.object for place in self._focus.selected]
        kept = marked_bodies(shape.getLinkedObject(True))
        added, removed = ([each for each in group if each not in chosen] for group in kept)
        if remove:
            removed += chosen
        else:
            added += chosen
        with one_undo_step(shape.Document, "Mark decomposition"):
            set_decomposition(shape, added, removed)
            for primitive in chosen:
                primitive.Visibility = False
        select(*self._focus.selected[0])

    def _clear(self) -> None:
        for place in self._focus.selected[:1]:
            shape = place.target()[0]
            with one_undo_step(shape.Document, "Clear decomposition"):
                set_decomposition(shape)


def _colour_legend(title: str, colours: dict[str, str]) -> Any:
    swatches = (f'<font color="{colour}">■</font> {name}' for name, colour in colours.items())
    return QtWidgets.QLabel(" &nbsp; ".join([title, *swatches]), textFormat=Qt.TextFormat.RichText)
