"""The buttons that write files: STEP, the report and the study."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from ..readings import in_form_words
from ..subject import Subject
from .job import Job
from .qt import ask_where_to_save, button, row

_OUTPUTS = {
    "step": ("Export STEP…", "With its inertia written in", "STEP (*.step *.stp)"),
    "report": ("Save report…", "This tab as one HTML page, to send or print", "HTML (*.html)"),
    "study": ("Write study…", "A file that describes this rotor to Gyradius", "Study (*.toml)"),
}


class Outputs:
    """The three buttons, and the work that they start.

    `shown` gives the panel's subject, and the worker's arguments for the tab in front. `entered`
    gives what the tabs hold for a subject.
    """

    def __init__(
        self,
        parent: Any,
        changed: Callable[[], None],
        shown: Callable[[], tuple[Subject | None, dict[str, Any]]],
        entered: Callable[[Subject], dict[str, Any]],
    ) -> None:
        self._parent, self._shown, self._entered = parent, shown, entered
        self.job = Job(parent, changed)
        self.buttons = row(
            *(button(*_OUTPUTS[name][:2], partial(self._ask, name), name) for name in _OUTPUTS)
        )

    def status(self, labels: dict[str, str]) -> str:
        """Say what has come of the last button. It is "" if there is nothing to say."""
        if saved := self.job.answer:
            names = ", ".join(Path(path).name for path in reversed(saved["files"][-4:]))
            return in_form_words(" ".join([f"Saved {names}.", *saved["omitted"]]), labels)
        if self.job.error:
            return f"Not saved. {in_form_words(str(self.job.error), labels)}"
        return ""

    def forget(self) -> None:
        if not self.job.busy:
            self.job.answer = self.job.error = None

    def _ask(self, name: str) -> None:
        subject, arguments = self._shown()
        if subject is None:
            return
        if name != "report":
            arguments = {"display": arguments["display"]}
        if name == "study":
            arguments["tabs"] = self._entered(subject)

        def save(path: str) -> None:
            self.job.cancel()
            self.job.start(subject.request(), name, path=path, **arguments)

        title, _, kinds = _OUTPUTS[name]
        ask_where_to_save(self._parent, title[:-1], subject.places[0].object.Label, kinds, save)
