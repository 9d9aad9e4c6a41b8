"""The form of the Rundown tab. What is typed goes straight into the document's Rundown object."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from ..api import make_rundown
from ..errors import GyradiusError
from ..readings import (
    COAST_DOWN,
    DRIVE,
    LAWS,
    LOGS,
    READINGS,
    SHAFTS,
    TESTS,
    applies,
    log_of,
    set_log,
    test_of,
)
from ..subject import Subject
from ..undo import one_undo_step
from .focus import Focus
from .qt import QtWidgets, ask_for_file, button, guarded, row

_LOG_FILES = (
    "Logs (*.csv *.tsv *.txt *.log *.dat *.xlsx *.xls *.ods *.mat);;"
    "Sound (*.wav *.m4a *.mp3 *.mp4 *.mov *.ogg *.flac);;All files (*)"
)


class RundownForm(QtWidgets.QScrollArea):
    """The rows for the readings of a test. Each has the name of its Rundown property."""

    def __init__(self, focus: Focus) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        self._focus = focus
        self._subject: Subject | None = None
        self._rows: dict[str, tuple[Any, Any]] = {}  # Each row's label, and the widget beside it.
        self._inputs: dict[str, Any] = {}  # The widget that holds each value.
        self.setWidget(QtWidgets.QWidget())
        self._grid = QtWidgets.QGridLayout(self.widget())
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)

        self._add_choice("Test", "Test", TESTS, "Switched off, or driven by a known torque")
        self._add_log("Log", "Log")
        usual = [each for each in (*READINGS, *DRIVE) if not each.rare]
        for reading in usual:
            self._add_text(reading.name, reading.label, reading.example, reading.tip)
        self._add_choice("ReadOn", "Speed read on", SHAFTS, "The shaft whose speed was read")
        self._add_choice("Loss", "Loss law", LAWS, "Fitted for a log, or else constant torque")
        complete = QtWidgets.QCheckBox("The rotor is all modelled", objectName="Complete")
        complete.setToolTip("If not, what the model lacks is given as a remainder")
        complete.clicked.connect(lambda *_: self._set("Complete", complete.isChecked()))
        self._inputs["Complete"] = complete
        self._more = QtWidgets.QPushButton("More", objectName="more", checkable=True)
        self._more.setToolTip("Columns and units of the log, and other ways to fix J")
        self._more.toggled.connect(lambda on: self._arrange())
        tip = "Hold the rundown against what is selected now"
        self._adopt = button("Use the selection instead", tip, self._use_selection, "adopt")
        for widget in (row(complete, self._more, stretch=0), self._adopt):
            self._grid.addWidget(widget, self._grid.rowCount(), 0, 1, 2)
        for reading in (*DRIVE, *READINGS):
            if reading.rare:
                self._add_text(reading.name, reading.label, reading.example, reading.tip)
        self._add_log("SecondLog", "Second log")
        self._grid.setRowStretch(self._grid.rowCount(), 1)

    def show_subject(self, subject: Subject | None) -> None:
        self._subject = subject
        self.setEnabled(subject is not None)
        obj = subject.rundown if subject else None
        for name, widget in self._inputs.items():
            value = getattr(obj, name) if obj else ""
            if name == "Complete":
                widget.setChecked(value if obj else True)
            elif isinstance(widget, QtWidgets.QComboBox):
                widget.setCurrentIndex(max(0, widget.findText(value)))
            elif not widget.isModified():
                widget.setText(Path(log_of(obj, name)).name if name in LOGS else value)
        selected = set(self._focus.selected)
        self._adopt.setVisible(bool(subject and selected and selected != set(subject.places)))
        self._arrange()

    def _arrange(self) -> None:
        """Show the rows that apply to this test. A rare one needs a value, or More pressed."""
        obj = self._subject.rundown if self._subject else None
        more = self._more.isChecked()
        shown = {
            each.name: applies(each, obj) and (more or not each.rare or self._filled(each.name))
            for each in (*READINGS, *DRIVE)
        }
        shown["SecondLog"] = bool(log_of(obj)) and (more or self._filled("SecondLog"))
        shown["ReadOn"] = more or self._filled("Ratio")
        chosen = self._inputs["Loss"].currentIndex() > 0
        shown["Loss"] = test_of(obj) == COAST_DOWN and (more or chosen)
        for name, visible in shown.items():
            for widget in self._rows[name]:
                widget.setVisible(visible)
        self._grid.activate()
        self.setFixedHeight(
            min(self.widget().sizeHint().height(), 10 * self._more.sizeHint().height())
        )

    def _filled(self, name: str) -> bool:
        return bool(self._inputs[name].text())

    def _add_row(self, name: str, title: str, widget: Any, field: Any) -> None:
        """Add a row that shows `widget`. `field` is the part of it that holds the value."""
        self._inputs[name] = field
        self._rows[name] = (QtWidgets.QLabel(title), widget)
        at = self._grid.rowCount()
        for column, each in enumerate(self._rows[name]):
            self._grid.addWidget(each, at, column)

    def _add_text(self, name: str, title: str, example: str, tip: str) -> None:
        field = QtWidgets.QLineEdit(objectName=name, toolTip=tip, placeholderText=f"e.g. {example}")

        def finished() -> None:
            if field.isModified():
                field.setModified(False)
                self._set(name, field.text().strip())

        field.editingFinished.connect(finished)
        self._add_row(name, title, field, field)

    def _add_choice(self, name: str, title: str, choices: list[str], tip: str) -> None:
        box = QtWidgets.QComboBox(objectName=name, toolTip=tip)
        box.addItems(choices)
        box.activated.connect(lambda index: self._set(name, choices[index]))
        self._add_row(name, title, box, box)

    def _add_log(self, name: str, title: str) -> None:
        field = QtWidgets.QLineEdit(objectName=name, readOnly=True, placeholderText="None")
        tip = "A copy of it is saved in the document"
        choose = button("Choose…", tip, partial(self._browse, name), f"choose{name}")
        clear = button("Clear", "Do without it", partial(self._set, name, ""), f"clear{name}")
        self._add_row(name, title, row(field, choose, clear, stretch=0), field)

    def _browse(self, name: str) -> None:
        ask_for_file(self, "Choose a log", _LOG_FILES, partial(self._save, name))

    def _use_selection(self) -> None:
        self._set("Parts", [tuple(place) for place in self._focus.selected])

    def _set(self, name: str, value: Any) -> None:
        guarded(lambda: self._save(name, value))

    def _save(self, name: str, value: Any) -> None:
        """Set one property of the Rundown object. The first value entered makes the object."""
        subject = self._subject
        if subject is None:
            raise GyradiusError("First select the parts that turn with the rotor.")
        with one_undo_step(subject.document, "Edit rundown"):
            obj = subject.rundown
            if obj is None:
                obj = make_rundown(list(subject.places), Axis=subject.axis, Fuse=subject.fuse)
                self._subject = subject._replace(rundown=obj)
            if name in LOGS:
                set_log(obj, name, value)
            else:
                setattr(obj, name, value)
            obj.purgeTouched()
