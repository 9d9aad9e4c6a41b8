"""All that went into a drive: its items, a diagram of its shafts, and what was assumed."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import is_dataclass
from typing import TYPE_CHECKING, Any, get_type_hints

from ....inertia.drive import Drive, Link, Mass
from ....inertia.drive.description.items import Joint
from ....inertia.drive.description.tree import Tree
from ....inertia.drive.solver.steady import running_speed
from ....inertia.quantities import display, units
from ....inertia.quantities.estimate import Estimate, Toleranced
from ....inertia.quantities.formatting import estimate, rpm
from ...jobs.drive.keys import stated
from ...jobs.drive.result import DriveResult
from ..blocks import Block, Plot, Table
from .plots import label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELLED = 7  # masses in a row that leave room for their figures


def input_blocks(result: DriveResult) -> list[Block]:
    """Show the drive's diagram, every key that was given, and what was assumed."""
    drive = result.analysis.drive
    rows = [
        (f"Mass '{mass.name}'", _keys(mass, result.origins.get(mass.name))) for mass in drive.masses
    ]
    rows += [(f"{type(joint).__name__} '{joint.name}'", _keys(joint)) for joint in drive.joints]
    rows += [("Run", keys) for keys in [_keys(drive)] if keys]
    rows += [
        (f"Variant '{variant.name}'", _changes(drive, variant.analysis.drive))
        for variant in result.variants
    ]
    assumed = [(text[0].upper() + text[1:] + ".",) for text in result.assumed]
    for source in result.spread.inputs if result.spread else ():
        if source.assumed:
            assumed.append((f"The ± of {source.name} is {source.assumed}.",))
    tables: list[Block] = [Table("", (), rows), Table("Assumed", (), assumed)]
    return [diagram(drive), *tables] if drive.joints else tables


def _keys(item: Any, origin: str | None = None) -> str:
    """Write the keys that were given for an item, with the `origin` of its inertia if any."""
    found = dict(_pairs(item))
    if origin:
        found["inertia"] += f" ({origin})"
    return "; ".join(f"{key} {text}".strip() for key, text in found.items())


def _pairs(item: Any) -> Iterator[tuple[str, str]]:
    """Yield each key of an item that is not at its default, with its value as text."""
    hints = get_type_hints(type(item), include_extras=True)
    for key, value in stated(item).items():
        if key in ("name", "masses", "links", "clutches"):
            continue
        kind = _DRIVE_KINDS.get(key) if isinstance(item, Drive) else units.kind_in(hints[key])
        yield key, _value(value, kind, units.SPEED if key.endswith("curve") else units.TIME)


_DRIVE_KINDS = {"speed": units.SPEED, **dict.fromkeys(("duration", "cycle", "effort"), units.TIME)}


def _value(value: Any, kind: units.Kind | None, first: units.Kind) -> str:
    """Write a key's value as text. If it is a table, `first` is the kind of its first column."""
    if is_dataclass(value):
        return f"({', '.join(f'{key} {text}' for key, text in _pairs(value))})"
    if isinstance(value, str | bool):
        return "" if value is True else str(value)
    if isinstance(value, Sequence):
        if isinstance(value[0], str | int | float):
            return ", ".join(_value(each, kind, first) for each in value)
        second = units.TORQUE if kind is units.SPEED else kind
        return ", ".join(f"{_quantity(y, second)} at {_quantity(x, first)}" for x, y in value)
    return _quantity(value, kind)


def _quantity(value: float, kind: units.Kind | None) -> str:
    scale, name = display.unit_for(kind.si if kind else "")
    if isinstance(value, Toleranced) and value.u:
        return f"{estimate(Estimate(value, value.u), scale)} {name}".strip()
    return f"{value * scale:.6g} {name}".replace(" deg", "°").strip()


def _changes(drive: Drive, variant: Drive) -> str:
    """Say how a variant differs from the drive."""

    def keyed(whole: Drive) -> dict[str, dict[str, str]]:
        items: list[Mass | Joint] = [*whole.masses, *whole.joints]
        named = {
            f"{type(item).__name__.lower()} '{item.name}': ": dict(_pairs(item)) for item in items
        }
        return {**named, "": dict(_pairs(whole))}

    before, after = keyed(drive), keyed(variant)
    changes = [f"without {item.rstrip(': ')}" for item in before if item not in after]
    for item, keys in after.items():
        old = before.get(item, {})
        new = [f"{key} {text}".strip() for key, text in keys.items() if old.get(key) != text]
        new += [f"no {key}" for key in old if key not in keys]
        if new:
            changes.append(item + ", ".join(new))
    return "; ".join(changes) or "as given"


def diagram(drive: Drive) -> Plot:
    """Draw the masses as discs, from the source outwards, with the joints between them."""
    tree = Tree(drive)
    places = {tree.root: (0, 0)}
    rows = 1
    waiting = [tree.root]
    while waiting:  # a mass's first branch goes straight on, and each other takes a new row
        near = waiting.pop()
        fars = [branch.far for branch in tree.branches if branch.near == near]
        for number, far in enumerate(fars):
            x, y = places[near]
            if number > 0:
                y = -rows
                rows += 1
            places[far] = (x + 1, y)
        waiting += reversed(fars)
    columns = 1 + max(x for x, _ in places.values())
    labelled = columns <= _MOST_LABELLED and rows <= _MOST_LABELLED

    def draw(figure: "Figure") -> None:
        """Draw each disc with a size that shows its J, referred to the source."""
        axes = figure.subplots()
        speed = running_speed(drive, tree)
        size = 9 if columns < 5 else 7

        def write(x: float, y: float, lines: list[str], above: bool, colour: str = "black") -> None:
            if labelled:
                text = "\n".join(filter(None, lines))
                edge = "bottom" if above else "top"
                axes.text(x, y, text, ha="center", va=edge, size=size, color=colour)

        for branch in tree.branches:
            ratio = tree.gearing[branch.near] / tree.gearing[branch.far]
            _joint(axes, branch.joint, ratio, places[branch.near], places[branch.far], write)
        referred = [mass.inertia * g**2 for mass, g in zip(drive.masses, tree.gearing, strict=True)]
        for index, mass in enumerate(drive.masses):
            x, y = places[index]
            half = 0.06 + 0.14 * (referred[index] / max(referred)) ** 0.5
            colour = "C1" if mass.is_source else "C0"
            axes.fill_between([x - 0.06, x + 0.06], y - half, y + half, color=colour, zorder=3)
            gearing = tree.gearing[index]
            turns = "" if gearing == 1 else f"speed × {gearing:.4g}"
            if speed:
                turns = rpm(speed * gearing)
            write(x, y - 0.23, [label(mass.name), display.inertia(mass.inertia), turns], False)
            if not labelled and index % math.ceil(len(drive.masses) / 25) == 0:
                axes.text(x, y - 0.23, label(mass.name), rotation=90, ha="center", va="top", size=7)
        axes.set(xlim=(-0.5, columns - 0.5), ylim=(0.3 - rows, 0.45))
        axes.set_axis_off()

    return Plot("The shafts and ratios", draw, (8.0, min(12.0, 0.3 + 1.5 * rows)))


def _joint(
    axes: "Axes",
    joint: Joint,
    ratio: float,
    near: tuple[int, int],
    far: tuple[int, int],
    write: Callable[..., None],
) -> None:
    """Draw a link or a clutch between the places of its two masses."""
    fork = near[0] + 0.25
    y = far[1]
    x = near[0] + (0.5 if near[1] == y else 0.62)
    axes.plot([near[0], fork, fork, far[0]], [near[1], near[1], y, y], color="C6", lw=1.5)
    speeds = f"{ratio:.5g} : 1" if ratio > 1 else f"1 : {1 / ratio:.5g}"
    lines = [label(joint.name), "" if joint.ratio == 1 else speeds]
    if not isinstance(joint, Link):
        axes.plot([x - 0.02, x + 0.02], [y, y], color="white", lw=4, solid_capstyle="butt")
        axes.vlines([x - 0.025, x + 0.025], y - 0.07, y + 0.07, color="C6", lw=2.5)
    elif joint.spring_rate:
        axes.plot([x - 0.12, x + 0.12], [y, y], color="white", lw=4, solid_capstyle="butt")
        turns = [0, 1, -1, 1, -1, 1, -1, 0]
        axes.plot([x - 0.12 + 0.24 * n / 7 for n in range(8)], [y + 0.04 * t for t in turns], "C6")
        lines.append(display.stiffness(joint.spring_rate))
    write(x, y + 0.09, lines, True, "C6")
