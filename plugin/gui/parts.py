"""The table of parts, in which a density can be set and a row lights its part up."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any, Callable, Sequence

from .. import figures
from ..density import setting
from ..errors import GyradiusError
from ..parts import Row
from ..units import STANDARD, System
from .densities import density_box, set_densities
from .qt import Qt, QtCore, QtWidgets, ask_where_to_save, button, guarded, row

_DENSITY_COLUMN = 3
_MOST_ROWS = 1000  # The table shows no more than this. Copy and Save CSV give all the rows.
_RIGHT = 0x82  # AlignRight | AlignVCenter, which each PySide turns into a number differently
_HOW = "Click a row to light its part up. Double-click a density to set it."


class PartsTable(QtWidgets.QWidget):
    def __init__(self, light_up: Callable[[Sequence[Row]], None]) -> None:
        super().__init__()
        self._light_up = light_up
        self._lines: list[figures.Line] = []
        self._page: dict[str, Any] = {}
        self._units = STANDARD
        self._cells: object = None
        self._table = table = QtWidgets.QTableWidget(0, 5, objectName="parts", toolTip=_HOW)
        view = QtWidgets.QAbstractItemView
        table.setSelectionBehavior(view.SelectionBehavior.SelectRows)
        table.setHorizontalScrollMode(view.ScrollMode.ScrollPerPixel)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        table.horizontalHeader().setStretchLastSection(True)
        table.horizontalHeader().setHighlightSections(False)
        table.setItemDelegateForColumn(_DENSITY_COLUMN, _DensityEditor(self))
        table.itemSelectionChanged.connect(lambda: light_up(self._chosen()))
        self._buttons = row(
            QtWidgets.QWidget(),
            button("Copy", "The figures and this table, for a spreadsheet", self._copy, "copy"),
            button("Save CSV…", "The figures and this table", self._ask_to_save, "csv"),
            stretch=0,
        )
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(table)
        layout.addWidget(self._buttons)

    def show_parts(self, rows: Sequence[Row], page: dict[str, Any], units: System) -> None:
        self._lines = figures.lines(rows, page)
        self._page = page
        self._units = units
        self._buttons.setEnabled(bool(page))
        cells = [self._texts(line) for line in self._lines[:_MOST_ROWS]]
        if (cells, units) != self._cells:
            self._cells = cells, units
            self._fill(cells, units)
        self._light_up(self._chosen())

    def _fill(self, cells: list[list[str]], units: System) -> None:
        """Write the cells into the table, and keep the rows chosen that were chosen."""
        table = self._table
        chosen = {table.item(index.row(), 0).text() for index in table.selectedIndexes()}
        table.blockSignals(True)
        table.clearSelection()
        table.setRowCount(len(cells))
        heads = f"Mass\n{units.mass.name}", "Share\nof J", f"Density\n{units.density.name}"
        table.setHorizontalHeaderLabels(["Part", *heads, "From"])
        for number, texts in enumerate(cells):
            for column, text in enumerate(texts):
                table.setItem(number, column, _item(text, column))
                table.item(number, column).setSelected(texts[0] in chosen)
        table.blockSignals(False)
        for column in range(4):
            table.resizeColumnToContents(column)
        table.setColumnWidth(0, min(table.columnWidth(0), table.width() // 3))
        # No taller than its rows need, with room for a scroll bar.
        rows_high = table.verticalHeader().defaultSectionSize() * (len(cells) + 1)
        heads_high = table.horizontalHeader().sizeHint().height()
        self.setMaximumHeight(heads_high + rows_high + self._buttons.sizeHint().height() + 8)
        self.setVisible(bool(cells))

    def holder(self, number: int) -> Any:
        """Return the object on which the density of the row with this number is set."""
        return self._lines[number].row.holder

    def set_density(self, number: int, text: str) -> None:
        """Set a row's density. If the row is one of the chosen rows, set that of them all."""
        holders = [each.holder for each in self._chosen()]
        if self.holder(number) not in holders:
            holders = [self.holder(number)]
        # This waits until the editor has closed, because it fills the table again.
        QtCore.QTimer.singleShot(0, lambda: guarded(lambda: set_densities(holders, text)))

    def _texts(self, line: figures.Line) -> list[str]:
        count = len(line.row.matrices)
        units = self._units
        given = line.row.density.given if line.row.density else "?"
        return [
            f"{count} × {line.row.name}" if count > 1 else line.row.name,
            "" if line.mass is None else units.mass.figure(line.mass, 4),
            "" if line.share is None else f"{100 * line.share:.1f} %",
            str(given) if line.density is None else f"{line.density / units.density.si:.5g}",
            figures.origin(line.row),
        ]

    def _chosen(self) -> list[Row]:
        numbers = {index.row() for index in self._table.selectedIndexes()}
        return [line.row for number, line in enumerate(self._lines) if number in numbers]

    def _copy(self) -> None:
        text = figures.table_text(self._lines, self._page, self._units, "\t")
        QtWidgets.QApplication.clipboard().setText(text)

    def _ask_to_save(self) -> None:
        # The file begins with a byte order mark. Without that, Excel misreads ² and ·.
        content = figures.table_text(self._lines, self._page, self._units).encode("utf-8-sig")
        ask_where_to_save(self, "Save CSV", "parts", "CSV (*.csv)", lambda to: _write(to, content))


class _DensityEditor(QtWidgets.QStyledItemDelegate):
    """Edits a cell of the density column with the same box that the panel's settings have."""

    def createEditor(self, parent: Any, option: Any, index: Any) -> Any:
        box = density_box("partDensity", parent)
        box.setEditText(setting(self.parent().holder(index.row())))
        box.activated.connect(lambda *_: (self.commitData.emit(box), self.closeEditor.emit(box)))
        return box

    def setEditorData(self, editor: Any, index: Any) -> None:
        editor.lineEdit().selectAll()

    def updateEditorGeometry(self, editor: Any, option: Any, index: Any) -> None:
        # The box is three times as wide as its cell, and extends to the left.
        editor.setGeometry(option.rect.adjusted(-2 * option.rect.width(), 0, 0, 0))

    def setModelData(self, editor: Any, model: Any, index: Any) -> None:
        parts = self.parent()
        text = editor.currentText().strip()
        if text != setting(parts.holder(index.row())):
            parts.set_density(index.row(), text)


def _item(text: str, column: int) -> Any:
    item = QtWidgets.QTableWidgetItem(text)
    item.setToolTip(f"<qt>{escape(text)}</qt>")
    if column != _DENSITY_COLUMN:
        item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
    if 0 < column <= _DENSITY_COLUMN:
        item.setData(Qt.ItemDataRole.TextAlignmentRole, _RIGHT)
    return item


def _write(path: str, content: bytes) -> None:
    if Path(path).suffix.lower() != ".csv":  # This also keeps it from replacing the document.
        raise GyradiusError(f"{path}: name a file that ends in .csv")
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise GyradiusError(f"{path}: cannot be written: {error.strerror}") from None
