"""A flywheel's drawing, with each dimension named by its key in the part file."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ....inertia.quantities import display
from ....inertia.quantities.units import LENGTH, Kind
from ....models.flywheel import Flywheel
from ....models.flywheel.outline import profile
from ....models.parameters import parameters
from ...io.parameters import shown
from ..blocks import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INK = "#1f2933"
_METAL = "#dfe6ee"
_DIMENSION = "#0072b2"
_TEXT: dict[str, Any] = {"color": _DIMENSION, "fontsize": 7.5}
Point = tuple[float, float]
Label = Callable[[str], str]


def dimension_text(value: float, kind: Kind | None) -> str:
    return display.length.plain(value) if kind is LENGTH else shown(value, kind)


def flywheel_drawing(wheel: Flywheel, *, values: bool = True) -> Plot:
    """Draw the face at the upper end of Z, and a cut through the axis.

    Without `values`, each dimension is labelled with its key alone.
    """
    known = parameters(wheel)

    def label(key: str) -> str:
        return f"{key} {dimension_text(*known[key])}" if values and key in known else key

    def draw(figure: "Figure") -> None:
        radius = wheel.outer_diameter / 2
        length = max(wheel.width, wheel.bore_length)
        spans = (3.7 * radius, length + 2.3 * radius)
        face, cut = figure.subplots(1, 2, width_ratios=spans)
        _face(face, wheel, label)
        _section(cut, wheel, label)
        face.set(xlim=(-1.1 * radius, 2.6 * radius))
        cut.set(xlim=(-0.75 * radius, length + 1.55 * radius))
        for axes in (face, cut):
            axes.set(aspect="equal", ylim=(-1.45 * radius, 1.4 * radius))
            axes.set_axis_off()

    return Plot("Drawing, with the keys of the part file", draw, (9.0, 4.2))


def _face(axes: "Axes", wheel: Flywheel, label: Label) -> None:
    """Draw the wheel as seen along its axis, with notes on its spokes, holes and keyway."""
    from matplotlib.patches import Circle, Rectangle

    def circle(diameter: float, colour: str = "none", at: Point = (0, 0), **style: object) -> None:
        axes.add_patch(Circle(at, diameter / 2, fc=colour, **{"ec": _INK, "lw": 0.8, **style}))

    radius = wheel.outer_diameter / 2
    notes: list[tuple[Point, tuple[str, ...]]] = []
    circle(wheel.outer_diameter, _METAL)
    if wheel.rim:
        circle(wheel.rim.inner_diameter, "white" if wheel.spokes else _METAL)
    if (spokes := wheel.spokes) and wheel.rim:
        inner = wheel.rim.inner_diameter / 2
        half = spokes.width / 2
        end = np.linspace(-half, half, 9)
        bar = np.array([(-half, 0), *zip(end, np.sqrt(inner**2 - end**2), strict=True), (half, 0)])
        for turn in np.exp(2j * np.pi * np.arange(spokes.count) / spokes.count):
            points = (bar[:, 0] + 1j * bar[:, 1]) * turn
            axes.fill(points.real, points.imag, fc=_METAL, ec=_INK, lw=0.8)
        notes.append(((half, 0.8 * inner), ("spokes.count", "spokes.width")))
    if holes := wheel.holes:
        pitch = holes.pitch_diameter / 2
        for angle in 2 * np.pi * np.arange(holes.count) / holes.count:
            circle(holes.diameter, "white", (-pitch * np.sin(angle), pitch * np.cos(angle)))
        circle(holes.pitch_diameter, lw=0.5, ls="-.")
        notes.append(((holes.diameter / 2, pitch), ("holes.count", "holes.diameter")))
        notes.append(((0.7071 * pitch, -0.7071 * pitch), ("holes.pitch_diameter",)))
    if wheel.hub:
        circle(wheel.hub.diameter, _METAL)
    if wheel.counterbore:
        circle(wheel.counterbore.diameter)
    if wheel.bore:
        circle(wheel.bore, "white")
    if keyway := wheel.keyway:
        half = keyway.width / 2
        floor = wheel.bore / 2 + keyway.depth
        foot = np.sqrt((wheel.bore / 2) ** 2 - half**2)
        axes.add_patch(Rectangle((-half, 0), 2 * half, floor, fc="white", ec="none"))
        axes.plot([-half, -half, half, half], [foot, floor, floor, foot], color=_INK, lw=0.8)
        notes.append(((half, floor), ("keyway.width", "keyway.depth")))
    notes.sort(key=lambda note: -note[0][1])
    for (point, keys), height in zip(notes, (0.9, 0.1, -0.7), strict=False):
        _note(axes, point, (1.15 * radius, height * radius), map(label, keys))


def _section(axes: "Axes", wheel: Flywheel, label: Label) -> None:
    """Draw the cut through the axis, with its diameters and lengths."""
    radius = wheel.outer_diameter / 2
    length = max(wheel.width, wheel.bore_length)
    r, z = np.array(list(profile(wheel))).T
    start, thickness = wheel.web_span
    for side in (1, -1):
        axes.fill(z, side * r, fc=_METAL, ec=_INK, lw=0.8, hatch="////")
    hollow = []  # in the upper half, which is cut through the first hole and the keyway
    if holes := wheel.holes:
        hollow.append(
            (start, thickness, (holes.pitch_diameter - holes.diameter) / 2, holes.diameter)
        )
    if wheel.keyway:
        hollow.append((0, wheel.bore_length, wheel.bore / 2, wheel.keyway.depth))
    for left, width, low, height in hollow:
        axes.bar(left, height, width, low, align="edge", fc="white", ec=_INK, lw=0.6)
    axes.plot([-0.1 * radius, length + 0.1 * radius], [0, 0], color=_INK, lw=0.5, ls="-.")

    diameters = {
        "bore": wheel.bore,
        "counterbore.diameter": wheel.counterbore and wheel.counterbore.diameter,
        "hub.diameter": wheel.hub and wheel.hub.diameter,
        "rim.inner_diameter": wheel.rim and wheel.rim.inner_diameter,
        "outer_diameter": wheel.outer_diameter,
    }
    place = length
    for key, diameter in diameters.items():
        if diameter:
            place += 0.16 * radius
            edge = wheel.width if key in ("outer_diameter", "rim.inner_diameter") else length
            _span(axes, (place, -diameter / 2), (place, diameter / 2), (edge - place, 0))
            axes.text(place - 0.07 * radius, 0, label(key), _TEXT, **_vertical_text_style())

    def across(key: str, left: float, right: float, height: float, edge: float) -> None:
        _span(axes, (left, height), (right, height), (0, edge - height))
        axes.text(left - 0.04 * radius, height, label(key), _TEXT, ha="right", va="center")

    across("width", 0, wheel.width, 1.15 * radius, radius)
    if wheel.hub:
        across("hub.length", 0, wheel.bore_length, -1.15 * radius, -wheel.hub.diameter / 2)
    if wheel.hub and wheel.rim and wheel.web:
        middle = -(wheel.hub.diameter + wheel.rim.inner_diameter) / 4
        across("web.thickness", start, start + thickness, middle, middle)
        if wheel.web.offset:
            across("web.offset", 0, start, 1.3 * middle, 1.3 * middle)
    if counterbore := wheel.counterbore:
        floor = wheel.bore_length - counterbore.depth
        low = -counterbore.diameter / 2
        across("counterbore.depth", floor, wheel.bore_length, -1.32 * radius, low)
    if grooves := wheel.grooves:
        keys = (f"grooves.{key}" for key in ("count", "depth", "top_width", "angle", "land"))
        root_radius, root_z = grooves.profile(grooves.count - 1, radius)[2]  # of the last groove
        _note(axes, (root_z, root_radius), (place + 0.1 * radius, 1.1 * radius), map(label, keys))


def _vertical_text_style() -> dict[str, Any]:
    behind = {"fc": "white", "ec": "none", "pad": 0.3}
    return {"rotation": 90, "ha": "center", "va": "center", "bbox": behind}


def _span(axes: "Axes", one: Point, other: Point, to_part: Point) -> None:
    """Draw a dimension line, with its extension lines."""
    arrow = {"arrowstyle": "<|-|>", "color": _DIMENSION, "lw": 0.6, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", one, other, arrowprops={**arrow, "mutation_scale": 5})
    for x, y in (one, other):
        axes.plot([x, x + to_part[0]], [y, y + to_part[1]], color=_DIMENSION, lw=0.35)


def _note(axes: "Axes", point: Point, place: Point, lines: Iterable[str]) -> None:
    leader = {"arrowstyle": "-", "color": _DIMENSION, "lw": 0.5, "relpos": (0, 0.5), "shrinkB": 0}
    axes.annotate("\n".join(lines), point, place, arrowprops=leader, va="center", **_TEXT)
