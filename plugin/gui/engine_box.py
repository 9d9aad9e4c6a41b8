"""The offer to set the engine up, which the panel shows while there is none that works."""

from __future__ import annotations

from typing import Callable

import FreeCAD

from .. import engine
from ..engine_setup import SetUp, clone_folder
from ..launch import SNAP, in_snap
from ..objects import Model, is_a
from ..opening import recompute_only
from .qt import Qt, QtCore, QtWidgets, button, label, row

_OFFER = "Gyradius computes in a Python environment of its own, which has to be set up once."
_QUESTION = (
    "This downloads CadQuery, SciPy and the other packages that Gyradius needs, with pip. "
    "They take about 2 GB in\n\n{}\n\nFreeCAD's own Python is not changed. Go ahead?"
)


class EngineBox(QtWidgets.QWidget):
    """The offer, and then the progress of the set-up. `ready` is called when it has succeeded."""

    def __init__(self, ready: Callable[[], None]) -> None:
        super().__init__()
        self._ready = ready
        self._work: SetUp | None = None
        self._text = label(name="engine")
        self._bar = QtWidgets.QProgressBar(textVisible=False, minimum=0, maximum=0)
        self._start = button("Set up the engine…", _OFFER, self._ask, "setUp")
        self._stop = button("Cancel", "Stop setting up", self._cancel, "cancelSetUp")
        self._running = row(self._bar, self._stop, stretch=0)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self._text, self._start, self._running):
            layout.addWidget(widget)
        self._timer = QtCore.QTimer(self, interval=250)
        self._timer.timeout.connect(self._watch)
        self.hide()

    @property
    def busy(self) -> bool:
        return bool(self._timer.isActive())

    def offer(self, failed: bool) -> None:
        """Show the offer if there is no engine that works, or else hide it.

        `failed` says that an engine is installed, but did not start. An outdated engine is updated
        without asking, because the user agreed to it when it was first set up.
        """
        if self.busy or not clone_folder():
            return
        outdated = engine.is_outdated()
        if outdated and self._work is None:
            self._begin()
        elif failed or outdated or not engine.python():
            if self._work and self._work.error:
                self._say(self._work.error)
            else:
                self._say(SNAP if in_snap() else _OFFER)
        else:
            self.hide()

    def _say(self, text: str) -> None:
        self._text.setText(text)
        self._start.setVisible(not self.busy)
        self._running.setVisible(self.busy)
        self.show()

    def _ask(self) -> None:
        """Ask for the user's consent to the download, and begin if it is given."""
        box = QtWidgets.QMessageBox(self)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setWindowTitle("Set up the Gyradius engine")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(_QUESTION.format(engine.home()))
        standard = QtWidgets.QMessageBox.StandardButton
        agree = box.addButton(standard.Ok)
        box.addButton(standard.Cancel)
        agree.setObjectName("agree")
        agree.clicked.connect(lambda *_: self._begin())
        box.open()

    def _begin(self) -> None:
        self._work = engine.start_set_up()
        self._timer.start()
        self._watch()

    def _cancel(self) -> None:
        if self._work:
            self._work.cancel()

    def _watch(self) -> None:
        """Show the progress. After a success, rebuild the parametric objects that had failed."""
        assert self._work
        if self._work.is_alive():
            text, done, total = self._work.progress.now()
            self._say(f"Setting up the engine. {text}")
            self._bar.setRange(0, total)
            self._bar.setValue(done)
            return
        self._timer.stop()
        if self._work.error:
            self._say(self._work.error)
            return
        self.hide()
        everything = (obj for each in FreeCAD.listDocuments().values() for obj in each.Objects)
        recompute_only([obj for obj in everything if is_a(obj, Model) and "Invalid" in obj.State])
        self._ready()
