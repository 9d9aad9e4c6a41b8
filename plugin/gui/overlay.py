"""Marks in the 3D view. They are only drawn: nothing is added to the document.

The marks are nodes of Coin, the library with which FreeCAD draws. A page is the worker's answer,
whose positions are in mm.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Sequence

import FreeCAD
import FreeCADGui
import Part
from pivy import coin

from .. import shapes
from ..contents import is_mesh
from ..parts import Row
from .stress_map import Legend, painted_surface

BLUE = "#0072b2"
ORANGE = "#e69f00"
RED = "#e02010"
VIOLET = "#b030d0"
YELLOW = "#ffe000"
_PINK = "#ff2090"
_INK = "#101820"
_SPOTS = {"peak": RED, "correction": "#20d060", "drill": ORANGE, "bearing": "#40b0ff"}
_MOST_LIT = 1000  # No more copies of one part than this are highlighted.


class Overlay:
    """All the marks, as one group of nodes that is added to each 3D view of the document."""

    def __init__(self) -> None:
        self._node = coin.SoAnnotation()  # drawn over the parts, so that what is inside shows
        self._node.setName("Gyradius")
        self._node.ref()
        self._lit = _group("lit")
        self._lit.ref()
        self._root = coin.SoGroup()  # what is added to each view
        self._root.ref()
        self._legend = Legend()
        self._scenes: list[Any] = []

    def light_up(self, rows: Sequence[Row]) -> None:
        """Highlight the parts of these rows of the table, in place of those before."""
        self._lit.removeAllChildren()
        for row in rows:
            part = _painted(_geometry_of_row(row), _PINK, transparency=0.6, width=2.5)
            for matrix in row.matrices[:_MOST_LIT]:
                rows_of_four = [matrix.A[at : at + 4] for at in range(0, 16, 4)]
                self._lit.addChild(_group("part", _transform(rows_of_four), part))

    def clear(self) -> None:
        self._node.removeAllChildren()
        self._root.removeAllChildren()
        self._legend.clear()
        for scene in self._scenes:
            scene.removeChild(self._root)
            scene.unref()
        self._scenes = []

    def draw(
        self, document: Any, page: dict[str, Any], of_job: dict[str, Any], with_regions: bool
    ) -> None:
        """Draw the marks of a page, and those of the job that the panel shows."""
        self.clear()
        if surface := of_job.get("surface"):
            self._root.addChild(painted_surface(surface))
            self._legend.show(surface)
        self._root.addChild(self._node)
        self._node.addChild(_node("SoPickStyle", style=coin.SoPickStyle.UNPICKABLE))
        self._node.addChild(_node("SoLightModel", model=coin.SoLightModel.BASE_COLOR))
        if "bodies" in page:
            self._node.addChild(_bodies(page["bodies"]))
        regions = page.get("regions", ()) if with_regions else ()
        for region in regions:
            colour = RED if region["surplus"] else VIOLET
            drawn = _geometry(_shape_from_brep(region["brep"]))
            self._node.addChild(
                _painted(drawn, colour, transparency=0.45, width=2.5, name="region")
            )
        self._node.addChild(self._lit)
        if page:
            self._node.addChild(_axis(page))
            self._node.addChild(_spot("centre", page["center"], YELLOW))
        for spot in of_job.get("spots", ()):
            self._node.addChild(_spot(spot["kind"], spot["at"], _SPOTS[spot["kind"]]))
            self._node.addChild(_caption(spot["at"], spot["text"]))
        for view in FreeCADGui.getDocument(document.Name).mdiViewsOfType("Gui::View3DInventor"):
            scene = view.getSceneGraph()
            scene.ref()  # the view may close first
            scene.addChild(self._root)
            self._scenes.append(scene)


def _node(kind: str, **fields: Any) -> Any:
    """Make a Coin node of the class `kind`, with these values in its fields."""
    node = getattr(coin, kind)()
    for name, value in fields.items():
        setattr(node, name, value)
    return node


def _group(name: str, *children: Any) -> Any:
    group = coin.SoSeparator()
    group.setName(name)
    for child in children:
        group.addChild(child)
    return group


def _paint(colour: str, transparency: float = 0.0) -> Any:
    """Make the node that colours what follows it. `colour` is such as "#0072b2"."""
    rgb = tuple(int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5))
    return _node("SoMaterial", diffuseColor=rgb, transparency=transparency)


def _points(points: Sequence[Any]) -> Any:
    node = coin.SoCoordinate3()
    node.point.setValues(0, len(points), [tuple(point) for point in points])
    return node


def _axis(page: dict[str, Any]) -> Any:
    """Make the axis: a dashed yellow line on a dark one, centred beside the centre of mass."""
    point, along = (FreeCAD.Vector(*page["axis"][key]) for key in ("point", "direction"))
    middle = point + along * along.dot(FreeCAD.Vector(*page["center"]) - point)
    ends = _points([middle + along * (side * 1.6 * page["size"]) for side in (-1, 1)])
    casing = (_paint(_INK), _node("SoDrawStyle", lineWidth=4), coin.SoLineSet())
    dashes = (_paint(YELLOW), _node("SoDrawStyle", lineWidth=2, linePattern=0xFF3C))
    return _group("axis", ends, *casing, *dashes, coin.SoLineSet())


def _spot(name: str, point: Sequence[float], ring: str) -> Any:
    """Make a bull's-eye that looks the same from every side and at any zoom."""
    nodes = [coin.SoType.fromName("SoAutoZoomTranslation").createInstance()]
    for colour, radius in ((_INK, 0.7), (ring, 0.55), (_INK, 0.2)):
        nodes += [_paint(colour), _node("SoSphere", radius=radius)]
    return _group(name, _node("SoTranslation", translation=tuple(point)), *nodes)


def _caption(point: Sequence[float], text: str) -> Any:
    """Make a label beside a point. It faces the viewer, and has a frame so that it always reads."""
    label = coin.SoType.fromName("SoFrameLabel").createInstance()
    fields = {"textColor": "0 0 0", "backgroundColor": "1 1 1", "justification": "LEFT"}
    for name, value in {**fields, "size": "10", "string": f'"{text}"'}.items():
        label.getField(name).set(value)
    return _group("caption", _node("SoTranslation", translation=tuple(point)), label)


def _transform(rows: Sequence[Sequence[float]]) -> Any:
    """Make the node for a 4 × 4 matrix. Coin's matrices are the transposes of FreeCAD's."""
    node = coin.SoMatrixTransform()
    node.matrix.setValue(coin.SbMatrix([list(column) for column in zip(*rows)]))
    return node


def _bodies(bodies: dict[str, Any]) -> Any:
    """Make the bodies of a decomposition. Those that are removed are drawn last."""
    drawn = [_geometry(_shape_from_brep(brep)) for brep in bodies["shapes"]]
    group = _group("bodies")
    for mark in sorted(bodies["marks"], key=lambda mark: mark["remove"]):
        colour = ORANGE if mark["remove"] else BLUE
        body = _painted(drawn[mark["shape"]], colour, transparency=0.92, width=1.5)
        group.addChild(_group("body", _transform(mark["matrix"]), body))
    return group


def _painted(
    geometry: tuple[Any, Any], colour: str, transparency: float, width: float, name: str = "paint"
) -> Any:
    """Colour the faces and the edges that `_geometry` has made. `width` is that of the edges."""
    faces, edges = geometry
    style = _node("SoDrawStyle", lineWidth=width)
    return _group(name, _paint(colour, transparency), faces, _paint(colour), style, edges)


def _shape_from_brep(brep: str) -> Any:
    shape = Part.Shape()
    shape.importBrepFromString(brep, False)
    return shape


def _geometry_of_row(row: Row) -> tuple[Any, Any]:
    if is_mesh(row.object):
        return _faces(*shapes.mesh_without_placement(row.object).Topology), _group("edges")
    # The shape is copied, because meshing it changes it.
    return _geometry(
        shapes.without_placement(row.object.Shape if row.portion is None else row.portion).copy()
    )


def _faces(vertices: Sequence[Any], triangles: Sequence[Any]) -> Any:
    faces = coin.SoIndexedFaceSet()
    # In Coin's list of indices, -1 ends each face.
    corners = [index for triangle in triangles for index in (*triangle, -1)]
    faces.coordIndex.setValues(0, len(corners), corners)
    return _group("faces", _points(vertices), faces)


def _geometry(shape: Any) -> tuple[Any, Any]:
    """Make the nodes that draw a shape's faces and its edges."""
    deflection = shape.BoundBox.DiagonalLength / 800
    lines = []
    for edge in shape.Edges:
        with suppress(Part.OCCError):  # the point of a cone is an edge of no length
            lines.append(edge.discretize(QuasiDeflection=deflection))
    edges = coin.SoLineSet()
    edges.numVertices.setValues(0, len(lines), [len(line) for line in lines])
    along = _points([point for line in lines for point in line])
    return _faces(*shape.tessellate(deflection)), _group("edges", along, edges)
