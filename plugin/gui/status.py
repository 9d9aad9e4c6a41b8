"""The line under the tabs: what is being worked on, or what has come of it."""

from __future__ import annotations

from typing import Callable

from .job import Job
from .qt import QtWidgets, button, label


class ProgressRow(QtWidgets.QWidget):
    def __init__(self, cancel: Callable[[], None], retry: Callable[[], None]) -> None:
        super().__init__()
        self._text = label(name="status")
        self._bar = QtWidgets.QProgressBar(textVisible=False, maximumWidth=90, maximumHeight=12)
        self._cancel = button("Cancel", "Stop working on this", cancel, "cancel")
        self._retry = button("Try again", "Measure again", retry, "retry")
        layout = QtWidgets.QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self._text, self._bar, self._cancel, self._retry):
            layout.addWidget(widget, 1 if widget is self._text else 0)
        self.setMinimumHeight(self._cancel.sizeHint().height())  # so that nothing jumps

    def show_job(self, job: Job, at_rest: str, may_retry: bool) -> None:
        """Show a job's progress while it is busy, and otherwise the text `at_rest`."""
        stage, done, total = job.progress
        working = f"{stage}: {done} of {total}" if total > 1 else f"{stage}…"
        self._text.setText(working if job.busy else at_rest)
        self._bar.setRange(0, total if total > 1 else 0)
        self._bar.setValue(done)
        self._bar.setVisible(job.busy)
        self._cancel.setVisible(job.busy)
        self._retry.setVisible(may_retry and not job.busy)
