"""The docked panel.

A change to the selection or to a document invalidates what is shown. `_refresh` then reads the
document and asks the worker, and `_update` draws each answer as it comes.

The subject is the selection with the user's choices for it. A page is an answer about the subject:
its main figures, and the blocks of text and tables for each tab. The first page comes from
FreeCAD's own kernel, and better ones follow from the worker.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import FreeCAD
import FreeCADGui

from .. import engine, units
from ..axis import AUTO
from ..errors import CancelledError, GyradiusError, NoDensityError, NoEngineError
from ..parts import Preview
from ..readings import labels_of
from ..subject import Subject
from ..worker import Call
from . import pages
from .engine_box import EngineBox
from .focus import Focus
from .headline import Headline
from .job import Job
from .job_form import JobForm
from .outputs import Outputs
from .overlay import Overlay
from .parts import PartsTable
from .qt import Qt, QtCore, QtWidgets, column
from .results import Results
from .rundown_form import RundownForm
from .settings import Settings
from .status import ProgressRow
from .tabs import TABS, Tabs
from .verify_tools import VerifyTools

_IN_A_REVIEW = ("rotor", "strength", "drive")  # the jobs whose inputs a review takes too
_MARKS = ("center", "axis", "size", "bodies", "regions")  # what the 3D view draws of a page
_panel: Panel | None = None


def show_panel(tab: str | None = None) -> Panel:
    """Show the panel, at this tab if one is named. It is made and docked on first use."""
    global _panel
    if _panel is None:
        window = FreeCADGui.getMainWindow()
        _panel = Panel(window)
        window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, _panel)
        width = 72 * _panel.fontMetrics().averageCharWidth()
        window.resizeDocks([_panel], [min(width, window.width() // 3)], Qt.Orientation.Horizontal)
    _panel.show()
    _panel.raise_()
    if tab:
        _panel.show_tab(tab)
    return _panel


class Panel(QtWidgets.QDockWidget):
    # This signal is queued, so it arrives after the change and before the redraw.
    _invalidated = QtCore.Signal()

    def __init__(self, window: Any) -> None:
        super().__init__("Gyradius", window, objectName="Gyradius")
        self._subject: Subject | None = None
        self._drawn: object = None  # What the 3D view was last marked with.
        self._listening = False
        self._about: Call | None = None  # The call that fetches the materials and the forms.
        self._focus = Focus(self._invalidate, self._show_at_once)
        self._overlay = Overlay()
        self._measuring = Job(self, self._update, remember=True)
        self._outputs = Outputs(
            self, self._update, lambda: (self._subject, self._asked), self._entered
        )
        self._preview = Preview()
        # The preview's figures, and the page that was made from them.
        self._first: tuple[object, dict[str, Any]] = (None, {})
        self._units = units.STANDARD
        self._asked: dict[str, Any] = {}  # the worker's arguments for the tab that is in front
        self._form_error: GyradiusError | None = None
        self._opened: int | None = None  # the line of a review that was clicked
        self._shown: tuple[object, ...] = ()  # What `_update` last drew from.
        self._pending = False  # a change has yet to be looked at
        self._invalidated.connect(self._refresh, Qt.ConnectionType.QueuedConnection)
        self._lay_out()

    @property
    def busy(self) -> bool:
        return self._pending or self._measuring.busy or self._outputs.job.busy

    @property
    def page(self) -> dict[str, Any]:
        """The best answer for the document as it is now. It is empty while there is none."""
        if self._pending:
            return {}
        if self._measuring.answer and not self._measuring.gathering:
            return self._measuring.answer
        error = self._measuring.error
        figures = self._preview.figures
        has_failed = error and not self._measuring.busy
        # FreeCAD's own figures still stand if there is no engine, or if the user has cancelled.
        if not figures or (has_failed and not isinstance(error, (NoEngineError, CancelledError))):
            return {}
        if self._first[0] is not figures:
            automatic = self._subject is not None and self._subject.axis == AUTO
            self._first = figures, pages.first_page(self._preview, self._units, automatic)
        return self._first[1]

    def show_tab(self, name: str) -> None:
        self._tabs.show_tab(name)

    def review(self) -> None:
        """Run the review of the selection, with the inputs that are saved for it."""
        self.show_tab("Review")
        # This comes first, because a new selection withdraws the request for a job.
        self._refresh()
        self._forms["review"].ask()

    def subject(self) -> Subject | None:
        return self._focus.subject(for_rundown=False)

    def showEvent(self, event: Any) -> None:
        if not self._listening:
            self._listening = True
            self._focus.listen()
            self._greet()

    def hideEvent(self, event: Any) -> None:
        if self._listening and not event.spontaneous():
            self._listening = False
            self._focus.ignore()
            self._pending = False
            self._preview = Preview()
            self._measuring.cancel()

    def _greet(self) -> None:
        """Start the worker, ask it for its materials and forms, and measure again."""
        with suppress(GyradiusError):  # Measuring will show the error.
            self._about = engine.call("about")
        self._invalidate()

    def _lay_out(self) -> None:
        """Make the panel's widgets, from its top to its bottom."""
        self._engine = EngineBox(self._greet)
        self._parts = PartsTable(self._overlay.light_up)
        self._headline = Headline()
        self._settings = Settings(self._focus, self._invalidate)
        self._verify = VerifyTools(self._focus, self._invalidate)
        self._rundown = RundownForm(self._focus)
        self._forms = {t.job: JobForm(t, self._focus, self._invalidate) for t in TABS if t.job}
        self._results = {tab.name: Results(tab.name, self._open_check) for tab in TABS}
        inertia = QtWidgets.QSplitter(Qt.Orientation.Vertical)
        inertia.addWidget(self._results["Inertia"])
        inertia.addWidget(self._parts)
        inertia.setSizes([3000, 2300])  # Only the ratio of the two matters.
        tools = {tab.name: self._forms[tab.job] for tab in TABS if tab.job}
        tools.update(Verify=self._verify, Rundown=self._rundown)
        tabs = {name: column(form, self._results[name], margin=2) for name, form in tools.items()}
        self._tabs = Tabs({"Inertia": column(inertia, margin=2), **tabs}, self._invalidate)
        self._status = ProgressRow(self._stop, self._greet)
        top = (self._engine, self._headline, self._settings)
        self.setWidget(column(*top, self._tabs, self._status, self._outputs.buttons, margin=6))
        self.widget().layout().setStretch(len(top), 1)

    def _invalidate(self) -> None:
        """Note that something has changed. What is shown is no longer known to be current."""
        if self._listening and not self._pending:
            self._pending = True
            self._invalidated.emit()
            if self._outputs.job.gathering:
                self._outputs.job.cancel(GyradiusError("The document changed meanwhile."))
            self._update()

    def _refresh(self) -> None:
        """Find out what is selected, show its inputs, and begin to measure it."""
        if not self._pending:
            return
        if any(document.Recomputing for document in FreeCAD.listDocuments().values()):
            QtCore.QTimer.singleShot(20, self._refresh)
            return
        self._pending = False
        tab = self._tabs.current
        error = None
        try:
            subject = self._focus.subject(for_rundown=tab.name == "Rundown")
        except GyradiusError as fault:
            subject = None
            error = fault
        if subject and not subject.places:
            error = GyradiusError("The rundown's parts are gone. Select others, and use them.")
        self._show_subject(subject)
        self._outputs.forget()
        self._preview = Preview()
        self._units = units.system_of(FreeCAD.ActiveDocument)
        if subject is None or error:
            self._measuring.cancel(error)
        else:
            self._subject = subject._replace(decompose=self._verify.automatic.isChecked())
            self._asked = {"asked": self._job_asked(subject), "display": self._units.display}
            bodies = tab.name == "Verify" and self._verify.bodies.isChecked()
            steps = self._focus.request(self._subject, self._preview)
            self._measuring.start(steps, "show", bodies=bodies, **self._asked)
        self._engine.offer(isinstance(self._measuring.error, NoEngineError))

    def _show_subject(self, subject: Subject | None) -> None:
        """Show a subject's name and inputs. For another selection, scroll back to the top too."""
        before = self._subject
        self._subject = subject
        self._headline.name.setText(
            subject.name if subject and subject.places else "Nothing selected"
        )
        self._settings.show_subject(subject)
        self._rundown.show_subject(subject)
        for form in self._forms.values():
            form.show_subject(subject)
        if not (subject and before and subject.places == before.places):
            for results in self._results.values():
                results.rewind()
            self._verify.automatic.setChecked(False)  # It is slow, and was asked of another part.
        if not self._forms["review"].wanted:
            self._opened = None

    def _job_asked(self, subject: Subject) -> dict[str, Any] | None:
        """Describe the job of the tab that is in front, if its button has been pressed."""
        job = self._tabs.current.job
        self._form_error = None
        if not job or not self._forms[job].wanted:
            return None
        try:
            asked = {"job": job, "keys": self._forms[job].keys(subject)}
            if job == "review":
                asked["others"] = self._entered(subject)
        except GyradiusError as error:  # The selection is still measured.
            self._form_error = error
            return None
        return asked

    def _entered(self, subject: Subject) -> dict[str, Any]:
        """Return the inputs of the tabs that a review and a study take too, by their jobs."""
        return {job: self._forms[job].keys(subject) for job in _IN_A_REVIEW}

    def _update(self) -> None:
        """Draw what is known by now. It is called every few milliseconds while work goes on."""
        if self._about and self._about.answer:
            about = self._about.answer
            self._about = None
            self._settings.offer(about["materials"])
            for job, form in self._forms.items():
                form.build(about["forms"][job])
            self._invalidate()  # a form that was asked for has its keys only now
        self._show_status()
        page = self.page
        error = self._measuring.error
        busy = self._measuring.busy
        stale = self._pending or self._measuring.gathering
        # While the document is being read, all is greyed out, unless FreeCAD's own figures are new.
        unsettled = stale and bool(self._measuring.answer or not page)
        self._headline.set_current(not unsettled)
        self._parts.setEnabled(not unsettled)
        for widget in self._results.values():
            widget.setEnabled(not unsettled)
        if stale and self._measuring.answer:
            return  # The old answer stays until it is known whether the change matters.
        from_engine = bool(page) and page is self._measuring.answer
        self._outputs.buttons.setEnabled(from_engine and not self._outputs.job.busy)
        # Nothing is drawn again unless one of these has been replaced by another object.
        state = (self._preview.rows, self._units, self._tabs.current, self._opened, unsettled, busy)
        shown = (page or None, error, self._form_error, *state)
        if len(shown) == len(self._shown) and all(a is b for a, b in zip(shown, self._shown)):
            return
        self._shown = shown
        if page and not page["checked"] and isinstance(error, CancelledError):
            page = pages.cancelled(page)
        self._show_page(page, unsettled)

    def _show_page(self, page: dict[str, Any], unsettled: bool) -> None:
        self._headline.show_page(page, self._units, self.busy)
        if not unsettled:
            self._parts.show_parts(self._preview.rows, page, self._units)
        if isinstance(self._measuring.error, NoEngineError):
            self._engine.offer(failed=True)
        self._settings.show_overlap(page.get("overlapping", False))
        self._verify.regions.setVisible(bool(page.get("regions")))
        found = pages.in_form_words(self._blocks(page), self._labels())
        self._results[self._tabs.current.name].show_blocks(found)
        self._draw(page)

    def _show_at_once(self, obj: Any) -> None:
        """Show a model's new J, which it knows before FreeCAD has meshed and drawn its shape."""
        subject = self._subject
        inertia = obj.Inertia.Value * 1e-6  # from kg·mm² to kg·m²
        if subject and inertia and subject.is_just(obj):
            self._headline.show_at_once(inertia, self._units)

    def _blocks(self, page: dict[str, Any]) -> list[dict[str, Any]]:
        """List the blocks that the tab in front shows."""
        busy = self._measuring.busy or self._pending
        error = self._measuring.error
        if not page:
            return [] if busy else pages.without_answer(error)
        if self._form_error:
            return pages.without_answer(self._form_error)
        if line := self._opened_line(page):
            return pages.opened_check(line, self._job_page(page)["blocks"])
        rundown = self._subject.rundown if self._subject else None
        return pages.blocks(self._tabs.current, page, self._units, rundown, busy, error)

    def _labels(self) -> dict[str, str]:
        """Return the panel's names for the keys that the tab in front may mention."""
        tab = self._tabs.current
        if tab.name == "Rundown":
            return labels_of(self._subject.rundown if self._subject else None)
        if not tab.job:
            return {}
        own = self._forms[tab.job].labels
        if tab.job != "review":
            return own
        # A review also names the fields of other tabs. If two have a key, the earlier tab counts.
        labels = {}
        for other in reversed(TABS):
            if other.job in _IN_A_REVIEW:
                for key, text in self._forms[other.job].labels.items():
                    labels[key] = f"{other.name}: {text}"
        # When a review's check asks for a grade, it means that of the material.
        return {**labels, **own, "grade": "Strength: Grade"}

    def _open_check(self, link: str) -> None:
        """Open the review's check whose number is in the link. Any other link leads back."""
        self._opened = int(link) if link.isdigit() else None
        self._results["Review"].rewind()
        self._update()

    def _opened_line(self, page: dict[str, Any]) -> dict[str, Any] | None:
        lines = page.get("job", {}).get("checks", ())
        if self._opened in range(len(lines)):
            return lines[self._opened]
        return None

    def _job_page(self, page: dict[str, Any]) -> dict[str, Any]:
        """Return the blocks and marks of the tab's job, or those of the check that is open."""
        line = self._opened_line(page)
        if line:
            return page["job"]["details"][line["details"]]
        return page.get("job", {})

    def _show_status(self) -> None:
        saving = self._outputs.job
        error = self._measuring.error
        text = self._outputs.status(self._labels()) if saving.answer or saving.error else ""
        may_retry = bool(error) and not isinstance(error, NoDensityError)
        self._status.show_job(saving if saving.busy else self._measuring, text, may_retry)

    def _draw(self, page: dict[str, Any]) -> None:
        """Mark the 3D view, unless it already has these marks."""
        verifying = self._tabs.current.name == "Verify"
        of_job = self._job_page(page).get("marks", {})
        marks = [page.get(key) for key in _MARKS]
        marks += [of_job, verifying, FreeCAD.ActiveDocument, bool(self._preview.rows)]
        if marks != self._drawn:
            self._drawn = marks
            if (page or self._preview.rows) and self._subject:
                self._overlay.draw(self._subject.document, page, of_job, verifying)
            else:
                self._overlay.clear()

    def _stop(self) -> None:
        if self._outputs.job.busy:
            self._outputs.job.cancel(CancelledError())
            return
        self._pending = False
        self._measuring.cancel(CancelledError(), keep=True)
