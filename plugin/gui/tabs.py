"""The panel's tabs: what each is for, and the two rows of buttons that choose one."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

from .qt import QtWidgets


class Tab(NamedTuple):
    name: str
    tip: str
    job: str = ""  # the engine's job, if the tab's form is built from that job's request
    button: str = "Check"
    prompt: str = ""  # what the tab says until its button is pressed


TABS = (
    Tab("Inertia", "Mass, centre of mass and each part's share of J"),
    Tab(
        "Review",
        "Every check that the inputs allow",
        job="review",
        button="Review",
        prompt="Give the running speed, and press Review. It runs every check that it can, and "
        "also uses what you have entered in the Balance, Strength, Motor and Rundown tabs.",
    ),
    Tab(
        "Balance",
        "Unbalance, its corrections, the shaft and the bearings",
        job="rotor",
        prompt="Give the running speed. Press Pick, and click the two faces that the bearings sit "
        "on. Then press Check, to see the unbalance and the corrections on the model.",
    ),
    Tab(
        "Strength",
        "The stress from spinning",
        job="strength",
        prompt="Give the highest speed, and press Check. The stress from spinning is found by "
        "finite elements, and painted on the model.",
    ),
    Tab(
        "Motor",
        "Whether a motor starts this rotor",
        job="drive",
        prompt="Enter the motor's data sheet and the ratio, and press Check. The start uses the "
        "J of the selection, with its uncertainty.",
    ),
    Tab("Verify", "J by three methods, and the hand calculation"),
    Tab("Rundown", "Hold the model against a coast-down or a run-up"),
    Tab(
        "Pendulum",
        "Hold the model against an oscillation",
        job="pendulum",
        button="Find J",
        prompt="Choose a log of the swing, or give its period. Then fill in the lines of your "
        "rig: a torsion rod, wires, or a pivot.",
    ),
    Tab(
        "Sizing",
        "The J that a duty needs",
        job="flywheel",
        button="Size",
        prompt="Give the energy of a blow or a table of torque, the mean speed, and how much the "
        "speed may vary. This finds the J that the duty needs. Solve for J then changes the model.",
    ),
    Tab(
        "Sweep",
        "Mass and J over a range of dimensions",
        job="sweep",
        button="Sweep",
        prompt="Press Sweep to list the dimensions. Then give one its range and a number of "
        "points, as in width=40:120:9. Put a semicolon between two. The model is not changed.",
    ),
)
BY_NAME = {tab.name: tab for tab in TABS}
_IN_A_ROW = 5


class Tabs(QtWidgets.QWidget):
    """Buttons that act as tabs. One row of Qt's own tabs would not fit the panel's width."""

    def __init__(self, pages: dict[str, Any], changed: Callable[[], None]) -> None:
        super().__init__(objectName="tabs")
        self.current = TABS[0]
        self._pages = pages
        self._changed = changed
        self._stack = QtWidgets.QStackedWidget()
        self._buttons = {}
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(2)
        for index, tab in enumerate(TABS):
            button = QtWidgets.QToolButton(text=tab.name, toolTip=tab.tip, checkable=True)
            button.setObjectName(f"tab{tab.name}")
            button.setAutoExclusive(True)
            policy = QtWidgets.QSizePolicy.Policy
            button.setSizePolicy(policy.Expanding, policy.Fixed)
            button.setStyleSheet("QToolButton:checked { font-weight: bold }")
            button.clicked.connect(lambda *_, name=tab.name: self.show_tab(name))
            grid.addWidget(button, *divmod(index, _IN_A_ROW))
            grid.setColumnStretch(index % _IN_A_ROW, 1)
            self._buttons[tab.name] = button
            self._stack.addWidget(pages[tab.name])
        grid.addWidget(self._stack, grid.rowCount(), 0, 1, _IN_A_ROW)
        self._buttons[self.current.name].setChecked(True)

    def show_tab(self, name: str) -> None:
        self._buttons[name].setChecked(True)
        if name != self.current.name:
            self.current = BY_NAME[name]
            self._stack.setCurrentWidget(self._pages[name])
            self._changed()
