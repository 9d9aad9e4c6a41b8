"""The engine's verdicts, tables and plots, in a text view."""

from __future__ import annotations

import base64
from html import escape
from typing import Any, Sequence

from .qt import Qt, QtCore, QtGui, QtWidgets

# Each with its own text colour, so that it reads in a dark theme too.
_BANNERS = {
    "pass": ("OK", "#dff3e6", "#0b4a26"),
    "fail": ("Failed", "#fbe3de", "#7a1d0b"),
    "open": ("Note", "#e3effa", "#0b3954"),
    "Warning": ("Warning", "#fdf1d3", "#5c4100"),
    "Error": ("", "#fbe3de", "#7a1d0b"),
    "Prompt": ("", "#e3effa", "#0b3954"),
}


class Results(QtWidgets.QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__(objectName=name, openLinks=False)
        self._blocks: Sequence[dict[str, Any]] = ()
        self._width = 0
        self._scrolled = 0  # by the user; it outlasts the short pages between two answers
        self.verticalScrollBar().actionTriggered.connect(self._note_scroll)

    def show_blocks(self, blocks: Sequence[dict[str, Any]]) -> None:
        if blocks != self._blocks:
            self._blocks = blocks
            self._draw()

    def rewind(self) -> None:
        self._scrolled = 0

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.width() != self._width:
            self._draw()

    def _note_scroll(self, action: int) -> None:
        self._scrolled = self.verticalScrollBar().sliderPosition()

    def _draw(self) -> None:
        self._width = self.width()
        self.setHtml("".join(self._html(index, block) for index, block in enumerate(self._blocks)))
        self.verticalScrollBar().setValue(self._scrolled)

    def _html(self, index: int, block: dict[str, Any]) -> str:
        kind = block.get("status", block["kind"])
        if kind in _BANNERS:
            word, back, ink = _BANNERS[kind]
            text = (f"<b>{word}:</b> " if word else "") + _text(block["text"])
            cell = f'<td bgcolor="{back}" style="color:{ink}">{text}</td>'
            return f'<table width="100%" cellpadding="6" cellspacing="2"><tr>{cell}</tr></table>'
        if kind == "Table":
            return _table(block)
        if kind == "Plot":
            return _title(block["title"]) + self._picture(f"plot{index}", block["png"])
        tag = "h3" if kind == "Heading" else "p"
        return f"<{tag}>{_text(block['text'])}</{tag}>"

    def _picture(self, name: str, png: str) -> str:
        """Scaled here, because the text view does it coarsely."""
        width = max(200, min(690, self.width() - 34))
        image = QtGui.QImage.fromData(QtCore.QByteArray(base64.b64decode(png)))
        dots = round(width * self.devicePixelRatioF())
        image = image.scaledToWidth(dots, Qt.TransformationMode.SmoothTransformation)
        kind = QtGui.QTextDocument.ResourceType.ImageResource
        self.document().addResource(kind, QtCore.QUrl(name), image)
        return f'<p><img src="{name}" width="{width}"></p>'


def notice(kind: str, text: str) -> list[dict[str, Any]]:
    return [{"kind": kind, "text": text}]


def _text(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def _title(text: str) -> str:
    return f'<p style="margin:10px 0 2px 0"><b>{_text(text)}</b></p>' if text else ""


def _table(table: dict[str, Any]) -> str:
    def line(cells: Sequence[str], style: str, tag: str = "td") -> str:
        html = ""
        for cell, numeric in zip(cells, table["numeric"]):
            figure = numeric and tag == "td"
            align = 'align="right"' if numeric else 'align="left"'
            text = f"<nobr>{_text(cell)}</nobr>" if figure else _text(cell)
            html += f'<td {align} style="{style}">{text}</td>'
        return f"<tr>{html}</tr>"

    rows = [line(table["columns"], "font-style:italic", "th")] if table["columns"] else []
    for index, cells in enumerate(table["rows"]):
        rows.append(line(cells, "" if index % 2 else "background-color:rgba(128,128,128,28)"))
    note = f'<p style="margin:2px 0"><small>{_text(table["note"])}</small></p>'
    space = "" if table["title"] else 'style="margin-top:10px"'
    body = f'<table width="100%" cellpadding="2" cellspacing="0" {space}>{"".join(rows)}</table>'
    return _title(table["title"]) + body + (note if table["note"] else "")
