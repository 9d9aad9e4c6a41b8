"""For benchmarks/freecad.py."""

import time

from clicking import crusher
from user import QtCore, panel, pause, settled, text


def edits(widths):
    """For each, the seconds until the panel shows the new J, and until all three methods."""
    wheel, times = crusher(), []
    for width in widths:
        pause(0.3)
        before, start = text("headline"), time.perf_counter()
        wheel.Width = width
        wheel.Document.recompute()
        loop = QtCore.QEventLoop()
        while text("headline") in (before, "J = …"):
            loop.processEvents(QtCore.QEventLoop.WaitForMoreEvents)
        panel().repaint()
        shown = time.perf_counter()
        settled()
        times.append((shown - start, time.perf_counter() - start))
    return times
