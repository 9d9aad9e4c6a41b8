"""Marks in the 3D view. They are only drawn: nothing is added to the document."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Sequence

import FreeCAD
import FreeCADGui
import Part
from pivy import coin

BLUE, ORANGE, RED, VIOLET, YELLOW = "#0072b2", "#e69f00", "#e02010", "#b030d0", "#ffe000"
_INK = "#101820"


class Overlay:
    def __init__(self) -> None:
        self._node = coin.SoAnnotation()  # drawn over the parts, so that what is inside shows
        self._node.setName("Gyradius")
        self._node.ref()
        self._scenes: list[Any] = []

    def clear(self) -> None:
        self._node.removeAllChildren()
        for scene in self._scenes:
            scene.removeChild(self._node)
            scene.unref()
        self._scenes = []

    def draw(self, document: Any, page: dict[str, Any], with_regions: bool) -> None:
        self.clear()
        self._node.addChild(_node("SoPickStyle", style=coin.SoPickStyle.UNPICKABLE))
        self._node.addChild(_node("SoLightModel", model=coin.SoLightModel.BASE_COLOR))
        if "bodies" in page:
            self._node.addChild(_bodies(page["bodies"]))
        for region in page.get("regions", ()) if with_regions else ():
            colour = RED if region["surplus"] else VIOLET
            self._node.addChild(_painted(_geometry(region["brep"]), colour, 0.45, 2.5, "region"))
        self._node.addChild(_axis(page))
        self._node.addChild(_centre(page["center"]))
        for view in FreeCADGui.getDocument(document.Name).mdiViewsOfType("Gui::View3DInventor"):
            scene = view.getSceneGraph()
            scene.ref()  # the view may close first
            scene.addChild(self._node)
            self._scenes.append(scene)


def _node(kind: str, **fields: Any) -> Any:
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
    rgb = tuple(int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5))
    return _node("SoMaterial", diffuseColor=rgb, transparency=transparency)


def _points(points: Sequence[Any]) -> Any:
    node = coin.SoCoordinate3()
    node.point.setValues(0, len(points), [tuple(point) for point in points])
    return node


def _axis(page: dict[str, Any]) -> Any:
    point, along = (FreeCAD.Vector(*page["axis"][key]) for key in ("point", "direction"))
    middle = point + along * along.dot(FreeCAD.Vector(*page["center"]) - point)
    ends = _points([middle + along * (side * 1.6 * page["size"]) for side in (-1, 1)])
    casing = (_paint(_INK), _node("SoDrawStyle", lineWidth=4), coin.SoLineSet())
    dashes = (_paint(YELLOW), _node("SoDrawStyle", lineWidth=2, linePattern=0xFF3C))
    return _group("axis", ends, *casing, *dashes, coin.SoLineSet())


def _centre(point: Sequence[float]) -> Any:
    """A bull's-eye from every side and at any zoom: spheres, each drawn over the one before."""
    nodes = [coin.SoType.fromName("SoAutoZoomTranslation").createInstance()]
    for colour, radius in ((_INK, 0.7), (YELLOW, 0.55), (_INK, 0.2)):
        nodes += [_paint(colour), _node("SoSphere", radius=radius)]
    return _group("centre", _node("SoTranslation", translation=tuple(point)), *nodes)


def _bodies(bodies: dict[str, Any]) -> Any:
    shapes = [_geometry(brep) for brep in bodies["shapes"]]
    group = _group("bodies")
    for mark in sorted(bodies["marks"], key=lambda mark: mark["remove"]):
        place = coin.SoMatrixTransform()
        place.matrix.setValue(coin.SbMatrix([list(column) for column in zip(*mark["matrix"])]))
        colour = ORANGE if mark["remove"] else BLUE
        group.addChild(_group("body", place, _painted(shapes[mark["shape"]], colour, 0.92, 1.5)))
    return group


def _painted(
    geometry: tuple[Any, Any], colour: str, transparency: float, width: float, name: str = "paint"
) -> Any:
    faces, edges = geometry
    style = _node("SoDrawStyle", lineWidth=width)
    return _group(name, _paint(colour, transparency), faces, _paint(colour), style, edges)


def _geometry(brep: str) -> tuple[Any, Any]:
    """The faces and the edges of a shape."""
    shape = Part.Shape()
    shape.importBrepFromString(brep, False)
    deflection = shape.BoundBox.DiagonalLength / 800
    vertices, triangles = shape.tessellate(deflection)
    faces = coin.SoIndexedFaceSet()
    corners = [index for triangle in triangles for index in (*triangle, -1)]
    faces.coordIndex.setValues(0, len(corners), corners)
    lines = []
    for edge in shape.Edges:
        with suppress(Part.OCCError):  # the point of a cone is an edge of no length
            lines.append(edge.discretize(QuasiDeflection=deflection))
    edges = coin.SoLineSet()
    edges.numVertices.setValues(0, len(lines), [len(line) for line in lines])
    along = _points([point for line in lines for point in line])
    return _group("faces", _points(vertices), faces), _group("edges", along, edges)
