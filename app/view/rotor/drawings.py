"""A rotor from the side and from the end that its angles are seen from."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ....inertia.balance.corrections import NEGLIGIBLE_MASS
from ....inertia.balance.frame import rotor_frame
from ....inertia.frames import Array
from ....inertia.quantities import display
from ....models.rotor import Rotor, layout
from ....models.rotor.swing import outline
from ...jobs.rotor.result import CadRotor, RotorAnalysis, RotorBalance
from .balance import amount, degrees, direction_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INK = "#52606d"
_METAL = "#dfe6ee"
_HAMMER = "#f3d9a4"
_BEHIND = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}
_MOST_LABELS = 12  # places along a pin that leave room for their figures


def mill(result: RotorAnalysis, figure: "Figure") -> None:
    """Draw a mill's rotor with its main dimensions, its corrections and its free swing."""
    rotor = result.rotor
    tip = result.tip_radius
    wheel = rotor.flywheel
    discs = rotor.discs
    pins = rotor.pins
    reach = max(tip, discs.diameter / 2, wheel.outer_diameter / 2 if wheel else 0)
    side, end = _views(figure, result, (0.0, rotor.shaft_length), reach)
    draw_side(side, rotor)
    start, stack = rotor.stack
    size = _margin_unit(reach, rotor.shaft_length)
    _dimension(side, (0, -1.12 * size), (start, -1.12 * size))
    _dimension(side, (start, -1.12 * size), (start + stack, -1.12 * size))
    _bearing_span(side, result, -1.27 * size, (0.0, rotor.shaft_length))
    _dimension(side, (0, -1.42 * size), (rotor.shaft_length, -1.42 * size))
    for out, radius in ((-0.12 * size, discs.diameter / 2), (-0.3 * size, tip)):
        _dimension(side, (out, -radius), (out, radius), "Ø")
    _circle(end, 0, discs.diameter, _METAL)
    _circle(end, 0, rotor.shaft_diameter, "white")
    for number, angle in enumerate(layout.pin_angles(rotor), 1):
        corners = outline(rotor, 0.0, angle)
        at = pins.radius * np.exp(1j * angle)
        end.fill(corners.real, corners.imag, facecolor=_HAMMER, edgecolor=_INK, linewidth=0.7)
        _circle(end, at, pins.diameter, "white")
        label = (rotor.pivot_radius + 0.65 * rotor.hammer.reach) * np.exp(1j * angle)
        end.text(label.real, label.imag, str(number), ha="center", va="center", weight="bold")
    if result.swing.angle is not None:  # where the hammer on pin 1 first touches
        corners = outline(rotor, result.swing.angle)
        end.fill(corners.real, corners.imag, fill=False, edgecolor="C1", linestyle="--")
    between = -pins.radius * np.exp(1j * math.pi / pins.count)
    _dimension(end, (0, 0), (between.real, between.imag), "R")
    _circle(end, 0, 2 * pins.radius, "none", linestyle="-.")
    _angles(side, end, result, reach, "pin 1")


def draw_side(side: "Axes", rotor: Rotor) -> None:
    """Draw a mill from the side, with the hammers of pin 1 above and those of pin 2 below."""
    wheel = rotor.flywheel
    discs = rotor.discs
    pins = rotor.pins
    hammer = rotor.hammer

    def bar(z: float, length: float, middle: float, height: float, colour: str = _METAL) -> None:
        low = middle - height / 2
        high = middle + height / 2
        across = [z, z + length, z + length, z]
        up = [low, low, high, high]
        side.fill(across, up, facecolor=colour, edgecolor=_INK, linewidth=0.7)

    bar(0, rotor.free_length, 0, rotor.shaft_diameter)
    if wheel:
        bar(rotor.free_length, wheel.bore_length, 0, wheel.bore)
        bar(rotor.free_length, wheel.width, 0, wheel.outer_diameter)
    if rotor.spacers.on_shaft:
        bar(*rotor.stack, 0, rotor.spacers.on_shaft)
    for sign in (1, -1) if pins.count > 1 else (1,):
        bar(*rotor.stack, sign * pins.radius, rotor.spacers.on_pins or pins.diameter)
    for z in layout.disc_starts(rotor):
        bar(z, discs.thickness, 0, discs.diameter)
    for seat in layout.seats(rotor):
        if seat.pin <= 2:
            middle = (rotor.pivot_radius + hammer.pivot_offset) * (1 if seat.pin == 1 else -1)
            bar(seat.z, hammer.thickness, middle, hammer.length, _HAMMER)


def cad(result: CadRotor, figure: "Figure") -> None:
    """Draw a rotor's solids with its length, its bearings and its corrections."""
    triangles = result.triangles
    ends = float(triangles[..., 2].min()), float(triangles[..., 2].max())
    places = [*ends, *_bearings(result), *(each.z for each in result.corrections)]
    reach = float(np.hypot(triangles[..., 0], triangles[..., 1]).max())
    reach = max(reach, *(each.radius for each in result.corrections))
    side, end = _views(figure, result, (min(places), max(places)), reach)
    _paint(side, triangles[..., [2, 1, 0]] * (1, 1, -1))
    _paint(end, triangles)
    size = _margin_unit(reach, max(places) - min(places))
    _bearing_span(side, result, -1.18 * size, ends)
    _dimension(side, (ends[0], -1.42 * size), (ends[1], -1.42 * size))
    zero, _, along = map(direction_name, rotor_frame(result.axis).rotation)
    _angles(side, end, result, reach, zero)
    end.set_title(f"Seen from the {along} end", fontsize=9)


def _bearings(result: RotorBalance) -> tuple[float, ...]:
    """List the z of the bearings to draw. A wheel on its own has none."""
    return () if result.is_on_its_own else result.balance.bearings


def _paint(axes: "Axes", triangles: Array) -> None:
    """Paint the triangles that face the viewer. The nearest are palest, so that steps show."""
    from matplotlib.collections import PolyCollection

    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facing = normals[:, 2] / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    seen = triangles[facing > 1e-6]
    facing = facing[facing > 1e-6]
    depth = seen[..., 2].mean(axis=1)
    near = (depth - triangles[..., 2].min()) / np.ptp(triangles[..., 2])
    order = depth.argsort()  # the nearest are painted last
    colours = np.outer(0.5 + 0.25 * facing + 0.2 * near, (0.9, 0.94, 1.0))[order]
    outlines: Any = seen[order, :, :2]
    painted = PolyCollection(outlines, facecolors=colours, edgecolors=colours, linewidths=0.3)
    painted.set_rasterized(True)
    axes.add_collection(painted, autolim=False)


def _margin_unit(reach: float, length: float) -> float:
    """Return the unit of the margins: the radius, unless that is too small for lettering."""
    return max(reach, length / 5)


def _views(
    figure: "Figure", result: RotorBalance, span: tuple[float, float], reach: float
) -> tuple["Axes", "Axes"]:
    """Make the side view and the end view, with the bearings, the axis and the viewer's arrow."""
    size = _margin_unit(reach, span[1] - span[0])
    limits = (span[0] - 0.4 * size, span[1] + 0.85 * size), (-1.45 * reach, 1.7 * reach)
    widths = [high - low for low, high in limits]
    side, end = figure.subplots(1, 2, width_ratios=(widths[0], max(widths[1], widths[0] / 2)))
    for axes, across, half in zip((side, end), limits, (size, reach), strict=True):
        axes.set(xlim=across, ylim=(-1.55 * half, 1.4 * half), aspect="equal")
        axes.set_axis_off()
    side.plot(span, (0, 0), color=_INK, linewidth=0.6, dashes=(14, 3, 2, 3))
    title = f"From the side ({display.length})\nz rises to the right"
    if bearings := _bearings(result):
        side.plot(bearings, (0, 0), "k^", markersize=9, fillstyle="none", zorder=5)
        title += "; △ bearings"
    arrow = {"arrowstyle": "-|>", "color": "C0", "linewidth": 2}
    side.annotate("", (span[1] + 0.08 * size, 0), (span[1] + 0.7 * size, 0), arrowprops=arrow)
    words = "angles are\nseen from\nthis end\n"
    side.text(span[1] + 0.45 * size, 0, words, color="C0", ha="center", va="bottom", fontsize=8)
    side.set_title(title, fontsize=9)
    end.set_title("Seen along the arrow", fontsize=9)
    return side, end


def _angles(side: "Axes", end: "Axes", result: RotorBalance, reach: float, zero: str) -> None:
    """Mark the zero and the sense of the angles, and each correction in both views."""
    arc = 1.14 * reach * np.exp(1j * np.linspace(0, 0.75, 20))
    end.plot(arc.real[:-1], arc.imag[:-1], color="C0")
    head = {"arrowstyle": "-|>", "color": "C0"}
    end.annotate("", (arc[-1].real, arc[-1].imag), (arc[-3].real, arc[-3].imag), arrowprops=head)
    end.plot((0, 1.22 * reach), (0, 0), color="C0", linewidth=0.7)
    end.text(1.24 * reach, 0, f"0°\n{zero}", color="C0", va="center")
    end.text(0, 1.14 * reach, "90°", color="C0", ha="center")
    lines = []
    for name, each, colour in zip("AB", result.corrections, ("C2", "C4"), strict=True):
        side.plot(
            (each.z, each.z), (-reach, 1.1 * reach), color=colour, linewidth=0.8, linestyle="--"
        )
        side.text(each.z, 1.12 * reach, name, color=colour, ha="right" if name == "A" else "left")
        if each.mass >= NEGLIGIBLE_MASS:
            at = each.radius * np.exp(1j * each.angle)
            spot = {"boxstyle": "circle,pad=0.15", "facecolor": colour, "edgecolor": "none"}
            offset = (0, 0) if name == "A" or not _marks_overlap(result) else (11, 0)
            style: Any = {"ha": "center", "va": "center", "color": "white", "bbox": spot}
            end.annotate(name, (at.real, at.imag), offset, textcoords="offset points", **style)
            mass = f"{amount(display.small_mass, each.mass)} {display.small_mass}"
            lines.append(f"{name}: add {mass} at {degrees(each.angle)}, R {_figure(each.radius)}")
    end.text(0, -1.2 * reach, "\n".join(lines), ha="center", va="top")


def _marks_overlap(result: RotorBalance) -> bool:
    """Whether the marks of the two corrections would hide each other."""
    first, second = (each.radius * np.exp(1j * each.angle) for each in result.corrections)
    return bool(abs(first - second) < 0.15 * abs(first))


def unrolled(result: RotorAnalysis, figure: "Figure") -> None:
    """Draw the drum unrolled, with the mark of the hammer that goes on each seat."""
    assert result.placing is not None
    rotor = result.placing.rotor
    order = result.placing.arrangement.order
    axes = figure.subplots()
    places = layout.seats(rotor)
    unit = display.length
    start, stack = rotor.stack
    for number, z in enumerate(layout.disc_starts(rotor), 1):
        low, high = unit.of(z), unit.of(z + rotor.discs.thickness)
        axes.axvspan(low, high, color=_METAL)
        axes.text((low + high) / 2, 0.35, f"disc {number}", ha="center", va="bottom", fontsize=8)
    box = {"facecolor": _HAMMER, "edgecolor": _INK, "linewidth": 0.7, "pad": 2}
    roomy = len(places) <= _MOST_LABELS * rotor.pins.count
    for seat, old, mass in zip(places, order, rotor.hammer_masses, strict=True):
        text = places[old].label
        if roomy:
            text += f"\n{display.small_mass.figure(mass)}"
        style: Any = {"fontsize": 8 if roomy else 5, "rotation": 0 if roomy else 90, "bbox": box}
        middle = unit.of(seat.z + rotor.hammer.thickness / 2)
        axes.text(middle, seat.pin, text, ha="center", va="center", **style)
    pins = range(1, rotor.pins.count + 1)
    axes.hlines(pins, unit.of(start), unit.of(start + stack), color=_INK, linewidth=2.5)
    axes.set_yticks(pins, [f"pin {pin}" for pin in pins])
    masses = f", and its mass in {display.small_mass}" if roomy else ""
    axes.set(ylim=(len(pins) + 0.6, 0.35), xlabel=f"z, {unit}. Each hammer has its mark{masses}")
    axes.grid(False)


def _figure(length: float) -> str:
    return display.coordinates([length], 1)


def _bearing_span(
    side: "Axes", result: RotorBalance, height: float, ends: tuple[float, float]
) -> None:
    """Dimension the span of the bearings, unless it only repeats the length between `ends`."""
    near, far = result.balance.bearings
    if result.is_on_its_own or math.dist((near, far), ends) < 1e-5:
        return
    _dimension(side, (near, height), (far, height))
    side.vlines((near, far), height, 0, color=_INK, linewidth=0.4)


def _dimension(
    axes: "Axes", start: tuple[float, float], end: tuple[float, float], sign: str = ""
) -> None:
    length = math.dist(start, end)
    if length > 1e-6:
        arrow = {"arrowstyle": "<->", "color": _INK, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", end, start, arrowprops=arrow)
        x, y = np.add(start, end) / 2
        rotation = 90 if start[0] == end[0] else 0
        style: Any = {"rotation": rotation, "fontsize": 8, "bbox": _BEHIND}
        axes.text(x, y, sign + _figure(length), ha="center", va="center", **style)


def _circle(axes: "Axes", center: complex, diameter: float, colour: str, **style: Any) -> None:
    rim = center + diameter / 2 * np.exp(1j * np.linspace(0, math.tau, 121))
    axes.fill(rim.real, rim.imag, facecolor=colour, edgecolor=_INK, linewidth=0.7, **style)
