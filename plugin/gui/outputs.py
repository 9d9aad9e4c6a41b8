"""The buttons that write files: STEP, the report and the study."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from ..readings import in_form_words
from ..subject import Subject
from .job import Job
from .qt import ask_where_to_save, button, row

# For each of the worker's jobs: the button's text, its tooltip and the filter of the file dialog.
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
        self._parent = parent
        self._shown = shown
        self._entered = entered
        self.job = Job(parent, changed)
        buttons = [
            button(text, tip, partial(self._ask, name), name)
            for name, (text, tip, _) in _OUTPUTS.items()
        ]
        self.buttons = row(*buttons)

    def status(self, labels: dict[str, str]) -> str:
        """Say what has come of the last button. It is "" if there is nothing to say."""
        if saved := self.job.answer:
            # At most four files are named. The main one was written last, and is named first.
            names = ", ".join(Path(path).name for path in reversed(saved["files"][-4:]))
            return in_form_words(" ".join([f"Saved {names}.", *saved["omitted"]]), labels)
        if self.job.error:
            return f"Not saved. {in_form_words(str(self.job.error), labels)}"
        return ""

    def forget(self) -> None:
        if not self.job.busy:
            self.job.answer = self.job.error = None

    def _ask(self, name: str) -> None:
        """Ask where to save the output `name`, and then have the worker write it."""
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

        text, _, kinds = _OUTPUTS[name]
        title = text.rstrip("…")
        ask_where_to_save(self._parent, title, subject.places[0].object.Label, kinds, save)
