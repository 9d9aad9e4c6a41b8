"""A part coloured by its stress, whole and close to the peak."""

from typing import TYPE_CHECKING

import numpy as np

from ....geometry.stress.check import SpinCheck
from ....inertia.frames import Array, Placement, X
from ....inertia.quantities import display
from ....inertia.quantities.formatting import rpm
from ..blocks import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.figure import Figure

_LIGHT = np.array([0.3, 0.4, 0.866])  # the direction towards the light
_CLOSE = 0.11  # The close view shows this share of the part's size on each side of the peak.
_LONGEST_BAR = 3.0  # times the peak; a higher limit is written above the colour bar


def stress_picture(spin: SpinCheck) -> Plot:
    def draw(figure: "Figure") -> None:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import PowerNorm

        field = spin.field
        top = display.stress.of(spin.peak_stress)
        # With an even scale, the peak in a notch would leave all the rest of the part blue.
        scale = ScalarMappable(PowerNorm(0.6 if field.peak_in_notch else 1.0, 0, top), "turbo")
        colours = np.asarray(scale.cmap(scale.norm(display.stress.of(spin.surface_stress))))
        peak = np.array(field.peak.at)
        view = _view(field.triangles, peak)
        size = np.ptp(field.triangles, axis=(0, 1)).max()
        triangles = view.apply(field.triangles)
        x, y, _ = view.apply(peak)
        whole, close, bar = figure.subplots(1, 3, width_ratios=(1.3, 1, 0.06))
        for axes in (whole, close):
            _paint(axes, triangles, colours)
            axes.plot(x, y, "o", mfc="none", mec="white", mew=3, ms=14)
            axes.plot(x, y, "o", mfc="none", mec="black", mew=1.2, ms=14)
        close.plot(x, y, "o", color=scale.cmap(1.0), mew=0, ms=6)
        reach = _CLOSE * size
        close.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
        rounded = f", if rounded to {display.length(r, 2)}" if (r := field.peak.radius) else ""
        close.set_title(f"Peak: {display.stress(spin.peak_stress, 3)}{rounded}", fontsize=9)
        _colour_bar(bar, scale, spin)

    return Plot("Stress from spinning, with the peak ringed", draw, (8.0, 4.2), name="stress")


def _colour_bar(axes: "Axes", scale: "ScalarMappable", spin: SpinCheck) -> None:
    """Draw the colours up to the peak, and mark the peak and the limits beside them."""
    top = display.stress.of(spin.peak_stress)
    rating = spin.rating
    levels = np.linspace(0, top, 129)
    axes.pcolormesh([0, 1], levels, scale.to_rgba(levels[1:, None]), rasterized=True)
    limits = {"allowed": rating.allowable} if rating.allowable else {}
    if rating.allowable and spin.field.peak_in_notch and rating.notch_allowance > 1:
        limits = {"allowed in\nthe section": rating.allowable}
        limits["allowed in\na notch"] = rating.allowable * rating.notch_allowance
    highest = top
    above = []
    for name, limit in limits.items():
        level = display.stress.of(limit)
        text = f"{name}: {display.stress.figure(limit, 3)}"
        if level > _LONGEST_BAR * top:
            above.append(text.replace("\n", " "))
            continue
        highest = max(highest, level)
        axes.plot([-0.5, 1], [level, level], color="black", lw=1.8, clip_on=False)
        ground = {"fc": "white", "ec": "none", "alpha": 0.85, "pad": 1}
        axes.text(-0.7, level, text, ha="right", va="center", fontsize=8, bbox=ground)
    axes.set_title("\n".join(reversed(above)), fontsize=8, loc="right")
    axes.set(xlim=(0, 1), ylim=(0, 1.03 * highest), xticks=[])
    axes.set_ylabel(f"{criterion_text(spin)} at {rpm(spin.speed)}, {display.stress}")
    axes.yaxis.tick_right()
    axes.yaxis.set_label_position("right")
    axes.grid(False)


def criterion_text(spin: SpinCheck) -> str:
    names = {"von-mises": "von Mises stress", "principal": "largest principal stress"}
    return names.get(spin.rating.criterion, "greater of von Mises and principal stress")


def _view(triangles: Array, peak: Array) -> Placement:
    """Turn the part to be seen from the end nearer to the peak, and tilt the peak's wall up."""
    centres = triangles.mean(axis=1)
    near = triangles[np.linalg.norm(centres - peak, axis=1).argsort()[:12]]
    normal = np.cross(near[:, 1] - near[:, 0], near[:, 2] - near[:, 0])
    x, y, z = (normal / np.linalg.norm(normal, axis=1, keepdims=True)).mean(axis=0)
    below = z < -0.3 or (z < 0.3 and peak[2] < np.percentile(centres[:, 2], 30))
    # Turn the wall's normal to point down the page, and tip the part until it faces the eye.
    tilt = 0.7 if np.hypot(x, y) > 0.3 else 0.4
    turn = Placement.turn(np.arctan2(-x, -y) + 0.3 + (np.pi if below else 0))
    return Placement.turn(np.pi - tilt if below else -tilt, X) @ turn


def _paint(axes: "Axes", triangles: Array, colours: Array) -> None:
    """Paint the triangles that face the eye, from the back to the front."""
    from matplotlib.collections import TriMesh
    from matplotlib.tri import Triangulation

    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facing = np.flatnonzero(normals[:, 2] > 0)
    order = facing[triangles[facing, :, 2].mean(axis=1).argsort()]
    light = normals[order] @ _LIGHT / np.linalg.norm(normals[order], axis=1)
    shaded = colours[order]
    shaded[..., :3] *= (0.55 + 0.45 * np.clip(light, 0, 1))[:, None, None]
    x, y, _ = triangles[order].reshape(-1, 3).T
    mesh = TriMesh(Triangulation(x, y, np.arange(len(x)).reshape(-1, 3)), rasterized=True)
    mesh.set_facecolor(shaded.reshape(-1, 4))
    axes.add_artist(mesh)
    axes.set(aspect="equal", xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    axes.set_axis_off()
