"""The engine's verdicts, tables and plots, in a text view.

The view shows a list of blocks. A block is a dictionary whose "kind" says what it is, such as
"Verdict", "Table" or "Plot". Each is written as the simple HTML that Qt can show.
"""

from __future__ import annotations

import base64
from html import escape
from typing import Any, Callable, Sequence

from .qt import Qt, QtCore, QtGui, QtWidgets

_MARGINS = 34  # The pixels of the view's width that its margins and its scroll bar take.
_SMALL = 0.84  # A table that would not fit has its font scaled by this.
# Each banner's word, background and text colour. Setting both colours suits a dark theme too.
_BANNERS = {
    "pass": ("OK", "#dff3e6", "#0b4a26"),
    "fail": ("Failed", "#fbe3de", "#7a1d0b"),
    "open": ("Note", "#e3effa", "#0b3954"),
    "Warning": ("Warning", "#fdf1d3", "#5c4100"),
    "Error": ("", "#fbe3de", "#7a1d0b"),
    "Prompt": ("", "#e3effa", "#0b3954"),
}
# The same three for each status of a review's check.
_STATUSES = {
    "ok": _BANNERS["pass"],
    "failed": _BANNERS["fail"],
    "open": ("Open", *_BANNERS["Warning"][1:]),
    "skipped": ("Skipped", "#e8e8e8", "#404040"),
}


class Results(QtWidgets.QTextBrowser):
    def __init__(self, name: str, follow_link: Callable[[str], None]) -> None:
        super().__init__(objectName=name, openLinks=False)
        self.anchorClicked.connect(lambda link: follow_link(link.toString()))
        self.setWordWrapMode(QtGui.QTextOption.WrapMode.WordWrap)
        self._blocks: Sequence[dict[str, Any]] = ()
        self._width = 0
        # Where the user has scrolled to. It is restored after a short page has come in between.
        self._scrolled = 0
        self.verticalScrollBar().actionTriggered.connect(self._note_scroll)

    def show_blocks(self, blocks: Sequence[dict[str, Any]]) -> None:
        if blocks != self._blocks:
            self._blocks = blocks
            self._draw()

    def rewind(self) -> None:
        """Forget where the user has scrolled to, so that the next page is shown from its top."""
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
        """Write one block as HTML. `index` is its position, which gives a plot a distinct name."""
        kind = block.get("status", block["kind"])
        if kind in _BANNERS:
            word, back, ink = _BANNERS[kind]
            text = (f"<b>{word}:</b> " if word else "") + _text(block["text"])
            cell = f'<td bgcolor="{back}" style="color:{ink}">{text}</td>'
            return f'<table width="99%" cellpadding="6" cellspacing="2"><tr>{cell}</tr></table>'
        if kind == "Table":
            return self._table(block)
        if kind == "Checks":
            return _checks(block["lines"], block["linked"])
        if kind == "Link":
            return f'<p><a href="{block["to"]}">{_text(block["text"])}</a></p>'
        if kind == "Plot":
            return _title(block["title"]) + self._picture(f"plot{index}", block["png"])
        tag = "h3" if kind == "Heading" else "p"
        return f"<{tag}>{_text(block['text'])}</{tag}>"

    def _table(self, table: dict[str, Any]) -> str:
        """Write a table as HTML. One that is too wide gets a smaller font, or becomes a list."""
        back = self.palette().base().color()
        shade = back.darker(106) if back.lightness() > 128 else back.lighter(135)
        fit = (self.width() - _MARGINS) / _width_of(table, self.fontMetrics())
        as_list = fit < _SMALL and len(table["columns"]) > 2
        size = self.fontInfo().pointSizeF()
        if fit < 1 and not as_list:
            size *= _SMALL
        write_rows = _entries if as_list else _rows
        rows = write_rows(table, f'bgcolor="{shade.name()}"')
        style = f"font-size:{size:.1f}pt; margin-top:{0 if table['title'] else 10}px"
        note = ""
        if table["note"]:
            note = f'<p style="margin:2px 0"><small>{_text(table["note"])}</small></p>'
        body = f'<table width="99%" cellspacing="0" style="{style}">{rows}</table>'
        return _title(table["title"]) + body + note

    def _picture(self, name: str, png: str) -> str:
        """Add a picture to the view. It is scaled here, because the view does that coarsely."""
        width = max(200, min(690, self.width() - _MARGINS))
        image = QtGui.QImage.fromData(QtCore.QByteArray(base64.b64decode(png)))
        dots = round(width * self.devicePixelRatioF())
        image = image.scaledToWidth(dots, Qt.TransformationMode.SmoothTransformation)
        kind = QtGui.QTextDocument.ResourceType.ImageResource
        self.document().addResource(kind, QtCore.QUrl(name), image)
        return f'<p><img src="{name}" width="{width}"></p>'


def reworded(block: dict[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """Apply a change to each text of a block."""
    if "lines" in block:
        lines = [{**line, "text": change(line["text"])} for line in block["lines"]]
        return {**block, "lines": lines}
    if "rows" in block:
        return {
            **block,
            "rows": [list(map(change, cells)) for cells in block["rows"]],
            "note": change(block["note"]),
        }
    if "text" in block:
        return {**block, "text": change(block["text"])}
    return block


def listing(rows: Sequence[Sequence[str]]) -> dict[str, Any]:
    """Make a table of labelled values."""
    plain = {"title": "", "columns": [], "note": "", "numeric": [False, False]}
    return {"kind": "Table", "rows": rows, **plain}


def notice(kind: str, text: str) -> list[dict[str, Any]]:
    return [{"kind": kind, "text": text}]


def _text(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def _title(text: str) -> str:
    return f'<p style="margin:10px 0 2px 0"><b>{_text(text)}</b></p>' if text else ""


def _checks(lines: Sequence[dict[str, Any]], linked: bool) -> str:
    """Write a review's table. If it is `linked`, a click anywhere on a line's text opens it."""
    rows = ""
    for number, line in enumerate(lines):
        word, back, ink = _STATUSES[line["status"]]
        cells = [f"<b>{word}</b>", f"<u>{_text(line['title'])}</u>&nbsp; {_text(line['text'])}"]
        if linked:
            style = f"color:{ink}; text-decoration:none"
            cells = [f'<a href="{number}" style="{style}">{cell}</a>' for cell in cells]
        rows += "<tr>"
        for cell, width in zip(cells, ("", 'width="100%"')):
            rows += f'<td bgcolor="{back}" {width} style="color:{ink}">{cell}</td>'
        rows += "</tr>"
    return f'<table width="99%" cellpadding="3" cellspacing="1">{rows}</table>'


def _width_of(table: dict[str, Any], metrics: Any) -> int:
    """Return the least width in pixels at which a table reads well."""
    needed = 0
    for index, numeric in enumerate(table["numeric"]):
        lines = [line for cells in table["rows"] for line in cells[index].split("\n")]
        words = " ".join([*table["columns"][index : index + 1], *lines]).split()
        # A figure must not be broken. Other text needs room for ten letters, and long prose for
        # thirty.
        unbroken = lines if numeric else [line[:10] for line in lines]
        prose = ["n" * 30] if any(len(line) > 80 for line in lines) else []
        needed += 12 + max(map(metrics.horizontalAdvance, [*words, *unbroken, *prose]))
    return needed


def _rows(table: dict[str, Any], shade: str) -> str:
    """Write a table's rows as HTML. Every other row gets the attribute `shade`."""

    def line(cells: Sequence[str], style: str, figure_style: str, colour: str = "") -> str:
        html = ""
        for cell, numeric in zip(cells, table["numeric"]):
            align, own = ("right", figure_style) if numeric else ("left", style)
            html += f'<td align="{align}" style="padding:2px 4px; {own}">{_figure(cell)}</td>'
        return f"<tr {colour}>{html}</tr>"

    italic = "font-style:italic"
    lines = [line(table["columns"], italic, italic)] if table["columns"] else []
    for index, cells in enumerate(table["rows"]):
        lines.append(line(cells, "", "white-space:nowrap", "" if index % 2 else shade))
    return "".join(lines)


def _entries(table: dict[str, Any], shade: str) -> str:
    """Write a wide table as a list: each row is a heading over its labelled values."""
    html = ""
    for first, *others in table["rows"]:
        values = (
            f"<i>{_text(column).replace(' ', '&nbsp;')}</i>&nbsp;&nbsp;{_figure(cell)}"
            for column, cell in zip(table["columns"][1:], (c.replace("\n", ", ") for c in others))
            if cell
        )
        heading = f"{table['columns'][0]} {first}" if first.isdigit() else first
        html += f'<tr {shade}><td style="padding:2px 4px">{_text(heading)}</td></tr>'
        html += f'<tr><td style="padding:1px 4px 4px 14px">{"&nbsp; · ".join(values)}</td></tr>'
    return html


def _figure(cell: str) -> str:
    """Write a cell so that no line breaks between a value and its ± or its per cent sign."""
    return _text(cell).replace(" ± ", "&nbsp;±&nbsp;").replace(" %", "&nbsp;%")
