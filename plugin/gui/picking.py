"""A button after which the next clicks in the 3D view pick faces, and do not change the subject."""

from __future__ import annotations

from typing import Any, Callable, Sequence

import FreeCADGui

from ..errors import GyradiusError
from .focus import Focus
from .qt import QtCore, QtWidgets, guarded, label


class Picker:
    """A Pick button and its hint. It takes one click in the 3D view for each prompt.

    `read` turns a click into text, or refuses it. `done` is given all the texts at the end.
    """

    def __init__(
        self,
        focus: Focus,
        prompts: Sequence[str],
        read: Callable[[Any, str], str],
        done: Callable[[list[str]], None],
    ) -> None:
        self._focus = focus
        self._prompts = prompts
        self._read = read
        self._done = done
        self._picks: list[str] = []
        self.button = QtWidgets.QPushButton("Pick", checkable=True, toolTip=prompts[0])
        self.button.toggled.connect(self._toggled)
        self.hint = label()
        self.hint.hide()

    def stop(self) -> None:
        self.button.setChecked(False)

    def _toggled(self, on: bool) -> None:
        self._picks = []
        self.hint.setText(self._prompts[0])
        self.hint.setVisible(on)
        if on:
            self._focus.stop_picking()  # another button may be down
            self._focus.picker = self
            FreeCADGui.Selection.clearSelection()  # so that a face that is selected can be clicked
        elif self._focus.picker is self:
            self._focus.picker = None

    def picked(self, obj: Any, path: str) -> None:
        """Take one click, and then show the next prompt or finish."""
        if len(self._picks) == len(self._prompts):
            return
        try:
            self._picks.append(self._read(obj, path))
        except GyradiusError as error:
            self.hint.setText(str(error))
            return
        if len(self._picks) < len(self._prompts):
            self.hint.setText(self._prompts[len(self._picks)])
        else:
            # This waits until FreeCAD has finished selecting what was clicked.
            QtCore.QTimer.singleShot(0, lambda: guarded(self._finish))

    def _finish(self) -> None:
        picks = self._picks
        FreeCADGui.Selection.clearSelection()
        self.stop()
        self._done(picks)
