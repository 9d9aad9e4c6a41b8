"""The stress painted on the model in the 3D view, and its legend."""

from __future__ import annotations

from contextlib import suppress
from html import escape
from typing import Any

import FreeCADGui
from pivy import coin

from .qt import Qt, QtWidgets

_MARGIN = 10  # pixels from the corner of the view


def painted_surface(surface: dict[str, Any]) -> Any:
    """Make the node that draws a surface. Each vertex has one of the colours of its palette."""
    group = coin.SoSeparator()
    group.setName("stress")
    # The surface lies on the part's own faces. It gets the nearest depths, so it is drawn on top.
    depth = coin.SoDepthBuffer()
    depth.range.setValue(0.0, 0.02)
    picking = coin.SoPickStyle()
    picking.style = coin.SoPickStyle.UNPICKABLE
    hints = coin.SoShapeHints()  # lit from both sides, and smooth across shallow edges
    hints.vertexOrdering = coin.SoShapeHints.COUNTERCLOCKWISE
    hints.creaseAngle = 0.5
    material = coin.SoMaterial()
    material.diffuseColor.setValues(0, len(surface["palette"]), surface["palette"])
    binding = coin.SoMaterialBinding()
    binding.value = coin.SoMaterialBinding.PER_VERTEX_INDEXED
    points = coin.SoCoordinate3()
    points.point.setValues(0, len(surface["vertices"]), surface["vertices"])
    faces = coin.SoIndexedFaceSet()
    colours = surface["colours"]
    # In Coin's lists of indices, -1 ends each face.
    corners = [index for triangle in surface["triangles"] for index in (*triangle, -1)]
    faces.coordIndex.setValues(0, len(corners), corners)
    faces.materialIndex.setValues(
        0, len(corners), [-1 if at < 0 else colours[at] for at in corners]
    )
    for node in (depth, picking, hints, material, binding, points, faces):
        group.addChild(node)
    return group


class Legend:
    """A small table of colours and stresses, in the corner of the 3D view."""

    def __init__(self) -> None:
        self._label: Any = None

    def clear(self) -> None:
        if self._label is not None:
            with suppress(RuntimeError):  # its view has been closed
                self._label.hide()
                self._label.setObjectName("")
                self._label.deleteLater()
        self._label = None

    def show(self, surface: dict[str, Any]) -> None:
        """Show the legend of a surface over the active 3D view."""
        self.clear()
        window = FreeCADGui.getMainWindow().findChild(QtWidgets.QMdiArea).activeSubWindow()
        view = window and window.findChild(QtWidgets.QGraphicsView)
        if not view:
            return
        rows = "".join(
            f'<tr><td bgcolor="{escape(colour)}" width="22"></td><td>&nbsp;{escape(text)}</td></tr>'
            for colour, text in surface["legend"]
        )
        title = escape(surface["title"]).replace("\n", "<br>")
        label = self._label = QtWidgets.QLabel(view, objectName="legend")
        label.setTextFormat(Qt.TextFormat.RichText)
        label.setText(f'{title}<table cellspacing="0">{rows}</table>')
        label.setStyleSheet("background: white; color: black; padding: 5px")
        label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        label.adjustSize()
        label.move(_MARGIN, _MARGIN)
        label.show()
