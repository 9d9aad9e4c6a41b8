"""For benchmarks/freecad.py."""

import time

from clicking import crusher
from user import QtCore, pause, settled, text, until, widget


class Painted(QtCore.QObject):
    """Notes when each text of a label has reached the screen."""

    def __init__(self):
        super().__init__()
        self.times, self._painting = {}, None

    def eventFilter(self, label, event):
        if event.type() == QtCore.QEvent.Paint and label.isEnabled():
            self._painting = label.text()
            # It arrives once the window has been drawn and flushed.
            QtCore.QCoreApplication.postEvent(self, QtCore.QEvent(QtCore.QEvent.User), 100)
        return False

    def customEvent(self, event):
        self.times.setdefault(self._painting, time.perf_counter())


def edits(widths):
    """For each, the seconds until the panel shows the new J, and until all three methods."""
    wheel, painted, times = crusher(), Painted(), []
    widget("headline").installEventFilter(painted)
    for width in widths:
        pause(0.3)
        start = time.perf_counter()
        wheel.Width = width
        wheel.Document.recompute()
        settled()
        checked = time.perf_counter()
        until(lambda: text("headline") in painted.times)
        shown = painted.times.pop(text("headline"))
        assert shown > start
        times.append((shown - start, checked - start))
    return times
