"""A list of bodies drawn from its own dimensions, with each line's number."""

import math
from collections.abc import Container, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ....inertia.frames import Array
from ....inertia.primitives.body import Body
from ....inertia.primitives.outline import traced
from ....inertia.primitives.pattern import Pattern
from ....inertia.primitives.shapes import Blade
from ....inertia.primitives.views import (
    blade_points,
    is_upright,
    profile_of,
    section_of,
    surface_points,
)
from ....inertia.quantities import display
from ....models.bodylist.extent import Extent

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INK = "#1f2933"
_CENTRE_LINE: dict[str, Any] = {"color": "#52606d", "linewidth": 0.6, "dashes": (14, 3, 2, 3)}
_ADDED = "#c9d9ea"
_ROUGH = "#f6dcb4"
_TRIED_HEIGHTS = (0.6, 0.8, 0.92, 0.35, 0.1)  # of an outline, for the point that its number names
_PAGE_SHAPE = 1.6  # the width of the room for a section, over its height
_MOST_TICKS = 55  # This many figures fit side by side across that room.
Mark = tuple[int, Array]  # a line's number, and its outline or a point of that


def side_view(figure: "Figure", patterns: Sequence[Pattern], unmarked: Container[int] = ()) -> None:
    """Draw the half of the section that lies above the axis.

    A body off the axis is swung into the plane, as on a drawing. The lines whose indices are
    `unmarked` get no number.
    """
    axes = figure.subplots()
    drawn: list[Mark] = []
    heights: list[float] = []
    radii: list[float] = []
    for number, pattern in _in_drawing_order(patterns):
        copies = pattern.bodies() if pattern.step and pattern.step[2] else (pattern.body,)
        for body in copies:
            outline, turned = _swung(body)
            _draw(axes, outline, pattern, solid=turned)
            if not pattern.approximation or not turned:
                heights += [outline[:, 0].min(), outline[:, 0].max()]
            if turned and not pattern.approximation:
                radii += [radius for radius in (outline[:, 1].max(), outline[:, 1].min()) if radius]
        if number - 1 not in unmarked:
            drawn.append((number, _swung(pattern.body)[0]))
    marks = _marks(drawn)
    axes.axhline(0, **_CENTRE_LINE)
    axes.autoscale_view()
    across, up = (float(np.ptp(limits)) for limits in (axes.get_xlim(), axes.get_ylim()))
    # A thin wheel or a long shaft is stretched, or its bodies could not be told apart.
    shape = float(np.clip(up / across, 0.3, 2.0))
    _place_numbers(axes, marks, shape)
    # The drawing fills either the width or the height of its room, so the other has fewer ticks.
    heights = _apart(heights, across * max(1, _PAGE_SHAPE * shape) / _MOST_TICKS)
    radii = _apart(radii, up * max(1 / shape, _PAGE_SHAPE) / _MOST_TICKS)
    axes.set_xticks(heights, [f"{z + 0.0:.5g}" for z in heights], rotation=90)
    axes.set_yticks(radii, [f"⌀{2 * r:.5g}" for r in radii])
    stretched = "" if shape == up / across else " (not to scale)"
    axes.set_xlabel(f"z, {display.length}{stretched}")
    axes.grid(True, linestyle=":", color="#9aa5b1", linewidth=0.5)


def end_view(figure: "Figure", patterns: Sequence[Pattern], unmarked: Container[int] = ()) -> None:
    """Draw the bodies as they are seen along the axis, and number those that are off the axis."""
    axes = figure.subplots()
    drawn: list[Mark] = []
    for number, pattern in _in_drawing_order(patterns):
        rings = [_from_the_end(body) for body in pattern.bodies()]
        central = _is_turned(pattern.body)
        for outer, *inner in rings:
            filled = not (central and (pattern.body.remove and inner))
            hole = [outline[::-1] for outline in inner] if filled else []
            _draw(
                axes,
                np.concatenate([outer, *hole]),
                pattern,
                solid=True,
                filled=filled,
                inked=False,
            )
            for outline in (outer, *inner):
                _draw(axes, outline, pattern, solid=True, filled=False)
        if not central and number - 1 not in unmarked:
            drawn.append((number, rings[number % len(rings)][0]))
    marks = _marks(drawn)
    axes.axhline(0, **_CENTRE_LINE)
    axes.axvline(0, **_CENTRE_LINE)
    axes.autoscale_view()
    _place_numbers(axes, marks, float(np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim())))
    axes.set(xlabel=f"x, {display.length}", ylabel=f"y, {display.length}")
    axes.grid(False)


def _in_drawing_order(patterns: Sequence[Pattern]) -> list[tuple[int, Pattern]]:
    """Number the lines, and sort them so that none hides another.

    What is removed lies over what is added, blades lie over both, and small bodies over large.
    """

    def rank(pair: tuple[int, Pattern]) -> tuple[bool, bool, float]:
        body = pair[1].body
        return isinstance(body.shape, Blade), body.remove, -body.shape.moments().volume

    return sorted(enumerate(patterns, 1), key=rank)


def _is_about_the_axis(body: Body) -> bool:
    return abs(body.rotation[2, 2]) > 1 - 1e-9 and math.hypot(*body.at[:2]) < 1e-9


def _is_turned(body: Body) -> bool:
    """Tell whether the body goes all the way round the axis."""
    all_round = section_of(body.shape) is None and not isinstance(body.shape, Blade)
    return all_round and _is_about_the_axis(body)


def _swung(body: Body) -> tuple[Array, bool]:
    """Return the body's outline as points (z, r), and whether it goes all round the axis."""
    profile = profile_of(body.shape)
    apart = math.hypot(*body.at[:2])
    if profile and abs(body.rotation[2, 2]) > 1 - 1e-9 and apart < 1e-9:
        r, z = traced(*profile)[0].T
        outline = np.column_stack([body.at[2] + z * body.rotation[2, 2], r])
        return display.length.of(outline), _is_turned(body)
    if isinstance(body.shape, Blade) and _is_about_the_axis(body):
        points = body.placement.apply(blade_points(body.shape))
        radii = np.hypot(points[:, :, 0, 0, 0], points[:, :, 0, 0, 1]).ravel()
        bottom, top = (edge(points[..., 2], axis=(2, 3)).ravel() for edge in (np.min, np.max))
        sides = np.column_stack([bottom, radii]), np.column_stack([top, radii])[::-1]
        return display.length.of(np.concatenate(sides)), False
    extent = Extent(body)
    low, high = extent.heights
    near, far = extent.radii
    return display.length.of(np.array([(low, near), (high, near), (high, far), (low, far)])), False


def _from_the_end(body: Body) -> list[Array]:
    """Return the body's outline as it is seen along the axis, and then that of any bore."""
    section = section_of(body.shape)
    profile = profile_of(body.shape)
    if is_upright(body) and section:
        flat = traced(*section)[0]
        rings = [flat @ body.rotation[:2, :2].T + body.at[:2]]
    elif is_upright(body) and profile:
        radii = traced(*profile)[0][:, 0]
        around = np.linspace(0, math.tau, 121)[:, None]
        circle = np.hstack([np.cos(around), np.sin(around)])
        rings = [radius * circle + body.at[:2] for radius in (radii.max(), radii.min()) if radius]
    elif isinstance(body.shape, Blade) and _is_about_the_axis(body):
        flat = body.placement.apply(blade_points(body.shape))[:, :, 0, :, :2]
        first, last = (flat[:, :, end].reshape(-1, 2) for end in (0, -1))
        rings = [np.concatenate([first, flat[-1, 1], last[::-1], flat[0, 0, ::-1]])]
    else:
        rings = [_hull(surface_points(body)[:, :2])]
    return [display.length.of(ring) for ring in rings]


def _hull(points: Array) -> Array:
    """Return an approximate convex hull: the farthest point in each of many directions."""
    around = np.linspace(0, math.tau, 90, endpoint=False) + 0.01
    return points[(points @ np.array([np.cos(around), np.sin(around)])).argmax(axis=0)]


def _draw(
    axes: "Axes",
    outline: Array,
    pattern: Pattern,
    solid: bool,
    filled: bool = True,
    inked: bool = True,
) -> None:
    """Draw one outline in its pattern's colour. One that is not `solid` is dashed and paler."""
    from matplotlib.colors import to_rgba
    from matplotlib.patches import Polygon

    colour = _ROUGH if pattern.approximation else _ADDED
    if pattern.body.remove:
        colour = "white"
    style: dict[str, Any] = {
        "edgecolor": _INK if inked else "none",
        "linewidth": 0.7,
        "linestyle": "-" if solid else "--",
    }
    opacity = 1 if solid else 0.6
    face = to_rgba(colour, opacity if filled else 0)
    axes.add_patch(Polygon(outline, facecolor=face, zorder=2 if filled else 3, **style))


def _marks(drawn: list[Mark]) -> list[Mark]:
    """Choose a point of each outline for its number, if possible one that is not covered later."""
    from matplotlib.path import Path

    marks = []
    for index, (number, outline) in enumerate(drawn):
        points = np.array(
            [_inside(outline, up, 0.35 + 0.3 * (number % 2)) for up in _TRIED_HEIGHTS]
        )
        covers = sum(
            Path(other).contains_points(points).astype(int) for _, other in drawn[index + 1 :]
        )
        marks.append((number, points[np.argmin(covers)]))
    return marks


def _inside(outline: Array, up: float, across: float) -> Array:
    """Return a point inside an outline, at the share `up` of its height and `across` its width."""
    start, end = outline, np.roll(outline, -1, axis=0)
    level = outline[:, 1].min() + up * np.ptp(outline[:, 1])
    cut = (start[:, 1] > level) != (end[:, 1] > level)
    if not cut.any():  # it is seen edge on
        return outline.mean(axis=0)
    shares = (level - start[cut, 1]) / (end - start)[cut, 1]
    first, second = np.sort(start[cut, 0] + shares * (end - start)[cut, 0])[:2]
    return np.array([first + across * (second - first), level])


def _place_numbers(axes: "Axes", marks: list[Mark], shape: float) -> None:
    """Put the lines' numbers in a row above a flat drawing, or in two columns beside a tall one.

    `shape` is the drawing's height over its width on the page.
    """
    left, right = axes.get_xlim()
    low, high = axes.get_ylim()
    in_row = shape < 0.6 and len(marks) < 30
    gap = 0.07 * max(1, shape) * np.array([right - left, (high - low) / shape])
    marks = sorted(marks, key=lambda mark: mark[1][0])
    half = len(marks) // 2
    for side, own in enumerate([marks] if in_row else [marks[:half], marks[half:]]):
        own = sorted(own, key=lambda mark: mark[1][0 if in_row else 1])
        for rank, (number, point) in enumerate(own):
            share = (rank + 0.5) / len(own)
            place = (right + gap[0] if side else left - gap[0], low + share * (high - low))
            axes.annotate(
                str(number),
                tuple(point),
                (left + share * (right - left), high + gap[1]) if in_row else place,
                ha="center",
                va="center",
                fontsize=8,
                bbox={"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": "C0"},
                arrowprops={"arrowstyle": "-", "color": "C0", "linewidth": 0.7, "shrinkB": 0},
                zorder=5,
            )
            axes.plot(*point, ".", color="C0", markersize=4, zorder=5)
    across, up = (0.0, 1.5 * gap[1]) if in_row else (1.5 * gap[0], 0.0)  # room for the numbers
    axes.set(xlim=(left - across, right + across), ylim=(low, high + up))
    axes.set_aspect(shape * (right - left) / (high - low))


def _apart(values: Iterable[float], least: float) -> list[float]:
    """Keep the values that are more than `least` apart. Earlier values are preferred."""
    kept: list[float] = []
    for value in values:
        if all(abs(value - other) > least for other in kept):
            kept.append(round(float(value), 6))
    return sorted(kept)
