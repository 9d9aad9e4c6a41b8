"""The hand calculation of each line of a list of bodies: J = n·ρ·(K + V·e²).

V is the volume of one body, K its ∫r² dV about a line along Z, and e the distance of that line from
the axis. The line passes through the body's centre of mass, or else is the axis itself. Formulas
are written as a spreadsheet takes them, with a name in braces for each figure.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from .body import Body
from .outline import edges
from .pattern import Pattern
from .shapes import (
    Blade,
    Box,
    Cone,
    Cylinder,
    Revolution,
    Sector,
    Segment,
    Sphere,
    Strip,
    Torus,
    Tube,
)
from .views import Prism, height_of, section_of

ANGLES = ("α", "β", "φ")  # the other figures are lengths
Edge = tuple[float, float, float]  # x and y of its first point, and its arc's angle (0 if straight)
# Below this angle in radians, the formulas of a circle's segment lose their digits. A parabola is
# then used in place of the arc.
_FLAT_ARC = 0.02

# The formulas for V and for K of each simple shape, about its own Z.
_SIMPLE = {
    Cylinder: ("PI()*{D}^2*{h}/4", "{V}*{D}^2/8"),
    Tube: ("PI()*({D}^2-{d}^2)*{h}/4", "{V}*({D}^2+{d}^2)/8"),
    Cone: (
        "PI()*{h}*({D}^2+{D}*{d}+{d}^2)/12",
        "PI()*{h}*({D}^4+{D}^3*{d}+{D}^2*{d}^2+{D}*{d}^3+{d}^4)/160",
    ),
    Sphere: ("PI()*{D}^3/6", "{V}*{D}^2/10"),
    Torus: ("PI()^2*{D}*{d}^2/4", "{V}*({D}^2/4+3*{d}^2/16)"),
    Box: ("{a}*{b}*{h}", "{V}*({a}^2+{b}^2)/12"),
    Sector: ("{φ}*({D}^2-{d}^2)*{h}/8", "{V}*({D}^2+{d}^2)/8"),
    Segment: (
        "{h}*{D}^2*(2*{α}-SIN(2*{α}))/8",
        "{h}*{D}^4*(12*{α}-4*SIN(2*{α})-SIN(4*{α}))/384",
    ),
}
# What a blade's strip of the area S, between the radii r and R, adds to its volume and ∫r² dV.
STRIP_FORMULAS = {"A": "{S}*({R}-{r})", "I": "{A}*({r}^2+{R}^2)/2"}
_TILTED_CYLINDER = "{V}*({D}^2/8*COS({β})^2+({D}^2/16+{h}^2/12)*SIN({β})^2)"


@dataclass(frozen=True)
class Working:
    """The figures and formulas of one line.

    With an `outline`, the figures A and I are the sums of `edge_formulas` over its edges. With
    `strips`, they are the sums of `STRIP_FORMULAS` over those.
    """

    figures: dict[str, float]
    volume: str
    own: str  # K
    offset: float  # e: the root mean square over the copies
    outline: list[Edge] = field(default_factory=list)  # anticlockwise
    turned: bool = False  # If so, the outline is in (r, z), with A = ∫r dA and I = ∫r³ dA.
    strips: tuple[Strip, ...] = ()


def working(pattern: Pattern) -> Working:
    """Choose the simplest formulas that give the J of this line."""
    body = pattern.body
    shape = pattern.body.shape
    own = shape.mass_properties(1.0).placed(body.placement)
    centers = [copy.mass_properties(1.0).center_of_mass for copy in pattern.bodies()]
    offset = round(math.sqrt(np.mean([x**2 + y**2 for x, y, _ in centers])), 13)
    upright = abs(body.rotation[2, 2]) > 1 - 1e-12
    # Copies that are not shifted across the axis all have the same J about it.
    in_ring = not any((pattern.step or (0, 0))[:2])
    about_axis = upright and in_ring and math.hypot(*body.at[:2]) < 1e-12
    all_round = getattr(shape, "angle", math.tau) > math.tau - 1e-12
    # The formulas of some shapes give K about their own Z, which misses their centre of mass.
    lopsided = not all_round or isinstance(shape, Segment | Blade)
    if isinstance(shape, Blade):
        found = Working({}, "{A}", "{I}", offset, strips=shape.strips)
    elif isinstance(shape, Revolution):
        outline = _anticlockwise([(*point, arc) for point, arc in edges(shape.points, shape.arcs)])
        found = Working({"φ": shape.angle}, "{φ}*{A}", "{φ}*{I}", offset, outline, turned=True)
    elif type(shape) in _SIMPLE and (about_axis or not lopsided):
        found = Working(_figures(body), *_SIMPLE[type(shape)], offset)
    else:
        assert isinstance(shape, Prism)
        origin = (0.0, 0.0) if in_ring else own.center_of_mass[:2]
        outline = _section(body, np.array(origin) if upright else None)
        if upright and in_ring:
            offset = 0.0
        found = Working({"h": height_of(shape)}, "{h}*{A}", "{h}*{I}", offset, outline)
        lopsided = False
    if about_axis and lopsided:
        return replace(found, offset=0.0)
    if upright and not lopsided:
        return found
    if isinstance(shape, Cylinder):
        tilt = math.acos(abs(body.rotation[2, 2]))
        return replace(found, figures={**found.figures, "β": tilt}, own=_TILTED_CYLINDER)
    # No short formula fits, so K is given by a radius of gyration that is worked out here.
    gyration = math.sqrt(own.inertia_tensor[2, 2] / own.mass)
    return replace(found, figures={**found.figures, "k": gyration}, own="{V}*{k}^2")


def _figures(body: Body) -> dict[str, float]:
    """Return a shape's dimensions by the letters that its formulas use."""
    match body.shape:
        case Cylinder(diameter, height):
            return {"D": diameter, "h": height}
        case Tube(diameter, other, height) | Cone(diameter, other, height):
            return {"D": diameter, "d": other, "h": height}
        case Sector(diameter, angle, height, other):
            return {"D": diameter, "d": other, "h": height, "φ": angle}
        case Segment(diameter, offset, height):
            return {"D": diameter, "h": height, "α": math.acos(2 * offset / diameter)}
        case Box((a, b, height)):
            return {"a": a, "b": b, "h": height}
        case Torus(diameter, other):
            return {"D": diameter, "d": other}
        case Sphere(diameter):
            return {"D": diameter}
    raise TypeError(f"no figures are known for {type(body.shape).__name__}")


def _section(body: Body, origin: np.ndarray | None) -> list[Edge]:
    """Return the outline of a prism's section, running anticlockwise.

    It is measured from `origin` in the part's frame, or in the body's own frame if that is None.
    """
    corners = edges(*(section_of(body.shape) or ()))
    if origin is None:
        return _anticlockwise([(*point, arc) for point, arc in corners])
    turn = body.rotation[:2, :2]
    places = np.round([turn @ point + body.at[:2] - origin for point, _ in corners], 12) + 0.0
    sense = np.sign(np.linalg.det(turn))
    rows = zip(places.tolist(), corners, strict=True)
    return _anticlockwise([(x, y, sense * arc) for (x, y), (_, arc) in rows])


def _anticlockwise(outline: list[Edge]) -> list[Edge]:
    """Return the outline running anticlockwise. If it is reversed, so is the sense of each arc."""
    if outline_sums(outline, turned=False)[0] > 0:
        return outline
    return [(x, y, -outline[k - 1][2]) for k, (x, y, _) in enumerate(outline)][::-1]


def edge_formulas(angle: float, turned: bool) -> dict[str, str]:
    """Return the formulas for what an edge from (x, y) to (X, Y) with angle θ adds to A and I.

    It is the triangle between the edge and the origin, and for an arc the segment beyond that:
    chord L, radius R, area S and centre (p, q), with (u, v) across the chord.
    """
    steps = {"c": "{x}*{Y}-{X}*{y}"}
    if turned:
        area = "{c}*({x}+{X})/6"
        inertia = "{c}*({x}+{X})*({x}^2+{X}^2)/20"
    else:
        area = "{c}/2"
        inertia = "{c}*({x}^2+{x}*{X}+{X}^2+{y}^2+{y}*{Y}+{Y}^2)/12"
    if not angle:
        return steps | {"A": area, "I": inertia}
    steps |= {"L": "SQRT(({X}-{x})^2+({Y}-{y})^2)", "u": "({Y}-{y})/{L}", "v": "({x}-{X})/{L}"}
    if abs(angle) < _FLAT_ARC:  # (p, q) is then the segment's own centre of area
        steps |= {
            "S": "{L}^2*{θ}/12*(1+{θ}^2/30)",
            "p": "({x}+{X})/2+{u}*{L}*{θ}/20",
            "q": "({y}+{Y})/2+{v}*{L}*{θ}/20",
        }
        if turned:
            segment = ("{S}*{p}", "{S}*{p}*({p}^2+3*{v}^2*{L}^2/20)")
        else:
            segment = ("{S}", "{S}*({p}^2+{q}^2+{L}^2/20)")
        return steps | {"A": f"{area}+{segment[0]}", "I": f"{inertia}+{segment[1]}"}
    steps |= {
        "R": "{L}/2/SIN({θ}/2)",
        "S": "{R}^2*({θ}-SIN({θ}))/2",
        "p": "({x}+{X})/2-{u}*{L}/2/TAN({θ}/2)",
        "q": "({y}+{Y})/2-{v}*{L}/2/TAN({θ}/2)",
    }
    if turned:
        segment = (
            "{S}*{p}+{u}*{L}^3/12",
            "{S}*{p}^3+{p}^2*{u}*{L}^3/4+{p}*{R}^4*({u}^2*(6*{θ}-3*SIN(2*{θ}))"
            "+{v}^2*(6*{θ}-8*SIN({θ})+SIN(2*{θ})))/16"
            "+{u}^3*({R}^2*{L}^3/12-{L}^5/80)+{u}*{v}^2*{L}^5/80",
        )
    else:
        segment = (
            "{S}",
            "{S}*({p}^2+{q}^2)+({p}*{u}+{q}*{v})*{L}^3/6+{R}^4*({θ}/4-SIN({θ})*(2+COS({θ}))/12)",
        )
    return steps | {"A": f"{area}+{segment[0]}", "I": f"{inertia}+{segment[1]}"}


def edge_figures(outline: list[Edge], turned: bool) -> list[dict[str, float]]:
    """Return each edge's own figures, and the value of each of its formulas."""
    rows = []
    for (x, y, angle), (far_x, far_y, _) in zip(outline, outline[1:] + outline[:1], strict=True):
        figures = {"x": x, "y": y, "θ": angle, "X": far_x, "Y": far_y}
        for name, formula in edge_formulas(angle, turned).items():
            figures[name] = evaluated(formula, figures)
        rows.append(figures)
    return rows


def outline_sums(outline: list[Edge], turned: bool) -> tuple[float, float]:
    """Return A and I of an outline, as the sums over its edges."""
    rows = edge_figures(outline, turned)
    return math.fsum(row["A"] for row in rows), math.fsum(row["I"] for row in rows)


def evaluated(formula: str, figures: Mapping[str, float]) -> float:
    """Return the value of a formula for these figures.

    It is only for the formulas of this module: nothing that a user has written comes here.
    """
    text = formula.replace("^", "**").replace("{", "f['").replace("}", "']")
    known = {"PI": lambda: math.pi, "SIN": math.sin, "COS": math.cos, "TAN": math.tan}
    return float(eval(text, {"__builtins__": {}, "SQRT": math.sqrt, "f": figures, **known}))


def printed(formula: str) -> str:
    """Return a formula as it would be written on paper."""
    signs = {"PI()": "π", "SIN": "sin", "COS": "cos", "{": "", "}": "", "*": "·", "-": " − "}
    signs |= {"+": " + ", "^2": "²", "^3": "³", "^4": "⁴"}
    for ours, theirs in signs.items():
        formula = formula.replace(ours, theirs)
    return formula
