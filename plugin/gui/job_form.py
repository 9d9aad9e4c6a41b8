"""The form of a job. The engine describes its fields, from the job's own request."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable, Dict

from .. import axis as axes
from .. import inputs
from ..subject import Subject
from ..undo import one_undo_step
from .focus import Focus, keep
from .picking import Picker
from .qt import QtWidgets, ask_for_file, button, column, guarded, row
from .tabs import Tab

_PICKED = "Two picked faces"
_PICK_BEARINGS = (
    "Click the face that the first bearing sits on.",
    "Click the face that the second bearing sits on.",
)
_MOST_ROWS = 7  # The form scrolls if it has more rows than this.
_SPACING = 3  # pixels between two rows
Field = Dict[str, Any]  # as app/worker/forms.py describes one


class JobForm(QtWidgets.QWidget):
    """The fields of one job, and the button that runs it.

    What is typed is saved in the document. A job can take seconds, so it runs only when its button
    is pressed. A switch is saved as True if it differs from its default.
    """

    def __init__(self, tab: Tab, focus: Focus, changed: Callable[[], None]) -> None:
        super().__init__()
        self.wanted = False  # whether the button has been pressed for these inputs
        self._job = tab.job
        self._changed = changed
        self._subject: Subject | None = None
        self._fields: list[Field] = []
        self._inputs: dict[str, Any] = {}
        self._rows: dict[str, list[Any]] = {}
        self._picker = Picker(focus, _PICK_BEARINGS, axes.picked_bearing, self._keep_bearings)
        self._picker.button.setObjectName(f"{tab.job}.pick")
        self._area = QtWidgets.QScrollArea(widgetResizable=True)
        self._area.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        self._more = QtWidgets.QPushButton("More", objectName=f"{tab.job}.more", checkable=True)
        self._more.toggled.connect(lambda on: self._arrange())
        run = button(tab.button, tab.tip, self.ask, f"{tab.job}.run")
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(column(self._area, self._picker.hint))
        layout.addWidget(row(QtWidgets.QWidget(), self._more, run, stretch=0))
        policy = QtWidgets.QSizePolicy.Policy
        self.setSizePolicy(policy.Preferred, policy.Fixed)  # the spare height is for the results
        self.hide()

    @property
    def labels(self) -> dict[str, str]:
        """The fields' labels by their keys. A message may give `motor.pull_up` as `pull_up`."""
        by_key = {field["key"]: field["label"] for field in self._fields}
        by_last_name = {key.rpartition(".")[2]: text for key, text in by_key.items()}
        return {**by_last_name, **by_key}

    def build(self, fields: list[Field]) -> None:
        """Make a row for each field, unless the form has these fields already."""
        if fields == self._fields:
            return
        self._fields = fields
        self._inputs = {}
        self._rows = {}
        self._picker.button.setParent(None)  # or it would be deleted with the earlier fields
        self._area.setWidget(QtWidgets.QWidget())
        grid = QtWidgets.QGridLayout(self._area.widget())
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(_SPACING)
        grid.setColumnStretch(1, 1)
        for at, field in enumerate(fields):
            widgets = [QtWidgets.QLabel(field["label"]), self._editor(field)]
            for side, widget in enumerate(widgets):
                widget.setToolTip(field["help"])
                grid.addWidget(widget, at, side)
            self._rows[field["key"]] = widgets
        grid.setRowStretch(len(fields), 1)
        self.show()
        self.show_subject(self._subject)

    def show_subject(self, subject: Subject | None) -> None:
        """Fill the fields with what is saved for a subject, without wiping what is being typed."""
        if subject and not subject.places:
            subject = None
        if not (subject and self._subject and subject.places == self._subject.places):
            self.wanted = False  # The button was pressed for another selection.
        self._subject = subject
        self.setEnabled(subject is not None)
        saved = inputs.recall(subject.places, self._job) if subject else {}
        for field in self._fields:
            widget = self._inputs[field["key"]]
            value = saved.get(field["key"], "")
            if field["kind"] == "switch":
                widget.setChecked(field["default"] != bool(value))
            elif field["kind"] == "file":
                path = inputs.file_path(subject.places, value) if subject else ""
                widget.setText(Path(path).name)
            elif not widget.isModified():
                widget.setText(_PICKED if axes.is_between(str(value)) else str(value))
        self._arrange()

    def keys(self, subject: Subject) -> dict[str, Any]:
        """Return what is saved for this form, as the worker takes it. Other keys are left out."""
        saved = inputs.recall(subject.places, self._job)
        keys: dict[str, Any] = {}
        for field in self._fields:
            key = field["key"]
            kind = field["kind"]
            if not saved.get(key):
                continue
            value = str(saved[key])
            if kind == "switch":
                keys[key] = not field["default"]
            elif kind == "file":
                keys[key] = inputs.file_path(subject.places, value) or None
            elif kind == "list":
                keys[key] = [each.strip() for each in value.split(";") if each.strip()]
            elif kind == "faces" and axes.is_between(value):
                keys[key] = {"points": axes.middles(subject.document, value)}
            else:
                keys[key] = value
        return keys

    def ask(self) -> None:
        """Save what is still being typed, and have the panel run the job."""
        for key in self._inputs:
            self._keep_typed(key)
        self.wanted = True
        self._changed()

    def _withdraw(self) -> None:
        """Take the request for the job back, because its inputs have changed."""
        if self.wanted:
            self.wanted = False
            self._changed()

    def _arrange(self) -> None:
        """Show the usual fields and those that are filled in. More shows them all."""
        shown = 0
        for field in self._fields:
            widget = self._inputs[field["key"]]
            if field["kind"] == "switch":
                filled = widget.isChecked() != field["default"]
            else:
                filled = bool(widget.text())
            visible = field["usual"] or filled or self._more.isChecked()
            if visible:
                shown += 1
            for each in self._rows[field["key"]]:
                each.setVisible(visible)
        self._more.setVisible(not all(field["usual"] for field in self._fields))
        row_height = self._more.sizeHint().height() + _SPACING
        self._area.setFixedHeight(row_height * min(shown, _MOST_ROWS))

    def _editor(self, field: Field) -> Any:
        """Make the widget in which a field is entered."""
        key = field["key"]
        kind = field["kind"]
        if kind == "switch":
            box = self._inputs[key] = QtWidgets.QCheckBox(objectName=f"{self._job}.{key}")
            box.clicked.connect(lambda *_: self._keep(key, box.isChecked() != field["default"]))
            return box
        line = self._inputs[key] = QtWidgets.QLineEdit(objectName=f"{self._job}.{key}")
        line.setPlaceholderText(field["hint"])
        if kind == "file":
            line.setReadOnly(True)
            keep_file = partial(self._keep_file, key)
            browse = partial(ask_for_file, self, field["label"], "All files (*)", keep_file)
            tip = "A copy of it is saved in the document"
            choose = button("Choose…", tip, browse, f"{self._job}.{key}.choose")
            return row(
                line, choose, button("Clear", "Do without it", partial(keep_file, "")), stretch=0
            )
        line.textEdited.connect(lambda text: self._withdraw())
        line.editingFinished.connect(lambda: guarded(partial(self._keep_typed, key)))
        line.returnPressed.connect(lambda: guarded(self.ask))
        if kind == "faces":
            return row(line, self._picker.button, stretch=0)
        return line

    def _keep_typed(self, key: str) -> None:
        line = self._inputs[key]
        if isinstance(line, QtWidgets.QLineEdit) and line.isModified():
            line.setModified(False)
            self._keep(key, line.text().strip(), withdraw=False)

    def _keep(self, key: str, value: Any, withdraw: bool = True) -> None:
        if withdraw:
            self._withdraw()
        if self._subject:
            with one_undo_step(self._subject.document, "Edit inputs"):
                inputs.keep(self._subject.places, self._job, key, value)

    def _keep_file(self, key: str, path: str) -> None:
        self._withdraw()
        if self._subject:
            with one_undo_step(self._subject.document, "Edit inputs"):
                inputs.keep_file(self._subject.places, self._job, key, path)

    def _keep_bearings(self, picks: list[str]) -> None:
        """Save the picked bearings, and make the line through them the axis."""
        if self._subject:
            both = axes.between(*picks)
            axes.resolved(self._subject.document, both)  # This refuses the same face twice.
            with one_undo_step(self._subject.document, "Pick bearings"):
                inputs.keep(self._subject.places, self._job, "bearings", both)
                keep(self._subject._replace(axis=both))
