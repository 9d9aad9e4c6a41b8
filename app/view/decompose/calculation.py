"""The calculation sheet: each line's figures and formulas, as they would be written by hand."""

import math

from ....inertia.primitives.formulas import ANGLES, Working, outline_sums, printed, working
from ....inertia.primitives.pattern import Pattern
from ....inertia.primitives.shapes import Blade, Strip
from ....inertia.quantities import display
from ....inertia.quantities.formatting import percent
from ...jobs.decompose.result import Decomposed
from ..blocks import Block, Table

_MOST_CORNERS = 16  # of an outline that is printed
_RULES = [
    ("Mass", "m = n·ρ·V, for n bodies of volume V; n is negative if they are removed"),
    ("Inertia", "J = n·ρ·(K + V·e²), where K is ∫r² dV about a parallel line, e from the axis"),
    ("Extruded outline", "A is its area and I = ∫r² dA"),
    ("Turned outline", "A = ∫r dA and I = ∫r³ dA, turned through φ radians"),
    ("A body that lies across", "k is its radius of gyration, and β its tilt from the axis"),
]
_BLADE_RULE = (
    "Blade",
    "A and I are the sums over its strips of ΔA = S·(R − r) and ΔI = ΔA·(r² + R²)/2",
)


def calculation(result: Decomposed) -> list[Block]:
    """Work out each main line in a table of its own, and all the minor lines in a folded one."""
    patterns = result.listing.patterns
    has_blades = any(isinstance(pattern.body.shape, Blade) for pattern in patterns)
    note = "`spreadsheet` writes every step as a live formula, down to each edge of an outline."
    blocks: list[Block] = [Table("", (), [*_RULES, _BLADE_RULE] if has_blades else _RULES, note)]
    folded = []
    for index, pattern in enumerate(patterns):
        title = f"{index + 1}. {pattern.name}"
        rows = _steps(result, index)
        note = f"Approximated: {pattern.approximation}." if pattern.approximation else ""
        if index in result.minor:
            folded.append((title, f"{'; '.join(text for _, text in rows)}. {note}".strip()))
            continue
        blocks.append(Table(title, (), rows, note))
        if isinstance(pattern.body.shape, Blade):
            blocks.append(_strips(pattern.body.shape.strips))
    if folded:
        blocks.append(Table(f"The {len(folded)} smaller lines", (), folded, folded=True))
    return blocks


def _steps(result: Decomposed, index: int) -> list[tuple[str, str]]:
    """Write one line's figures, and each step from them to its J."""
    listing = result.listing
    length = display.length
    pattern, line = listing.patterns[index], listing.lines[index]
    work = working(pattern)
    count = -pattern.count if pattern.body.remove else pattern.count
    density = pattern.body.density or listing.density
    figures = [
        f"{name} = {value:.7g} rad" if name in ANGLES else f"{name} = {length.plain(value, 8)}"
        for name, value in work.figures.items()
    ]
    figures += _sums(work)
    figures.append(f"e = {length.plain(work.offset, 8)}")
    figures += [f"n = {count}", f"ρ = {display.density.plain(density)}"]
    volume = line.mass / count / density
    own = (line.about() / count / density - volume * work.offset**2) * length.of(1.0) ** 5
    inertia = display.inertia(line.about(), 7)
    share = percent(line.about() / listing.solid.about())
    rows = [
        ("Figures", ", ".join(figures)),
        ("Place", _place(pattern)),
        ("Volume", f"V = {printed(work.volume)} = {display.volume(volume, 7)}"),
        ("Second moment", f"K = {printed(work.own)} = {own:.7g} {length}⁵"),
        ("Mass", f"m = n·ρ·V = {display.mass(line.mass, 7)}"),
        ("Inertia", f"J = n·ρ·(K + V·e²) = {inertia}, or {share}"),
    ]
    return [_outline(work), *rows] if work.outline else rows


def _sums(work: Working) -> list[str]:
    """Write the figures A and I of an outline or of a blade. Other shapes have none."""
    length = display.length
    scale = length.of(1.0)
    if work.strips:
        first = scale**3 * sum(strip.volume for strip in work.strips)
        second = scale**5 * sum(strip.polar for strip in work.strips)
    elif work.outline:
        shown = [(scale * x, scale * y, arc) for x, y, arc in work.outline]
        first, second = outline_sums(shown, work.turned)
    else:
        return []
    powers = "³⁵" if work.strips or work.turned else "²⁴"
    return [f"A = {first:.7g} {length}{powers[0]}", f"I = {second:.7g} {length}{powers[1]}"]


def _outline(work: Working) -> tuple[str, str]:
    words = []
    for x, y, arc in work.outline[:_MOST_CORNERS]:
        words.append(f"({display.coordinates((x, y), 4)})")
        if arc:
            words.append(f"arc {math.degrees(arc):.6g}°")
    if len(work.outline) > _MOST_CORNERS:
        words.append(f"and {len(work.outline) - _MOST_CORNERS} more")
    return f"Outline {'(r, z)' if work.turned else '(x, y)'}, {display.length}", " ".join(words)


def _strips(strips: tuple[Strip, ...]) -> Table:
    """List the strips of one blade, with what each adds to its volume and its second moment."""
    length = display.length
    rows = [
        (
            length.figure(strip.inner, 5),
            length.figure(strip.outer, 5),
            display.area.figure(strip.area, 5),
            display.volume.figure(strip.volume, 5),
            f"{strip.polar * length.of(1.0) ** 5:.4e}",
        )
        for strip in strips
    ]
    radii = (f"From r, {length}", f"To R, {length}")
    columns = (*radii, f"Section S, {display.area}", f"ΔA, {display.volume}", f"ΔI, {length}⁵")
    return Table("", columns, rows, name="strips")


def _place(pattern: Pattern) -> str:
    """Say where the first body of a line is, and how its copies follow."""
    body = pattern.body
    text = f"from ({display.coordinates(body.at)}) {display.length}"
    if body.rotation[2, 2] < 1 - 1e-9:
        text += f" along {display.direction(body.rotation[:, 2])}"
    if pattern.count == 1:
        return text
    steps = [f"{math.degrees(pattern.angle):.6g}°"] if pattern.angle else []
    if pattern.step and any(pattern.step):
        steps.append(f"({display.coordinates(pattern.step)}) {display.length}")
    text += f", then every {' and '.join(steps)}"
    return f"{text}; every second one is twisted the other way" if pattern.mirrored else text
