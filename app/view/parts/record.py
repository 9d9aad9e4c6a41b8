"""One set of mass properties as blocks: the figures in use, and the checks on them."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from ....geometry.assembly import WEIGHED
from ....inertia.frames import Axis
from ....inertia.material.materials import Density
from ....inertia.quantities import display
from ....inertia.quantities.formatting import bounded
from ....inertia.rigid.bounded import Bounded
from ....inertia.rigid.drawn import relative_uncertainty
from ..blocks import Block, Table

_METHODS = {"analytic": "Closed form", "brep": "Exact surfaces (B-rep)", "mesh": "Mesh"}
_FINEST_PRECISION = 1e-7  # No more than seven digits are shown.


def record_blocks(
    result: Bounded, axis: Axis, densities: Iterable[Density] = (), how: str = ""
) -> list[Block]:
    """Tabulate mass properties, with J first. `how` says how the axis was found.

    A figure that is in proportion to the density has only the digits that the density supports.
    """
    p = result.properties
    densities = list(dict.fromkeys(densities))
    shape_precision = _precision(result)
    mass_precision = max(
        shape_precision, max(map(relative_uncertainty, densities), default=0.0) / 10
    )
    size = math.sqrt(np.trace(p.inertia_tensor) / p.mass)
    places = max(3, 1 - math.floor(math.log10(size)))
    rows = [
        (
            "J about the axis",
            _shown(display.inertia, p.about(axis), mass_precision, result.error_bound(axis)),
        ),
        ("Axis", display.axis_text(axis) + (f", {how}" if how else "")),
        (
            "Radius of gyration",
            _shown(display.length, p.radius_of_gyration(axis), shape_precision, 1e-5),
        ),
        ("Mass", _shown(display.mass, p.mass, mass_precision)),
        ("Volume", _shown(display.volume, p.volume, shape_precision)),
        ("Centre of mass", f"({display.coordinates(p.center_of_mass, places)}) {display.length}"),
    ]
    if len(densities) > 1:
        rows.append(("Mean density", display.density.plain(p.mass / p.volume if p.volume else 0)))
    elif densities:
        given = display.density.plain(densities[0].value)
        rows.append(("Density", f"{given}, {density_source(densities[0])}"))
    return [
        Table("Mass properties", (), rows, name="record"),
        *_tensor_tables(result, mass_precision),
    ]


def _precision(result: Bounded) -> float:
    """Return the relative error bound on the geometry, which sets how many digits are shown."""
    return max(result.bound.mass / result.properties.mass, _FINEST_PRECISION)


def _shown(unit: display.Unit, value: float, *relative: float) -> str:
    """Write a value with its unit, to the digits that the largest `relative` error leaves."""
    return f"{bounded(unit.of(value), max(relative))} {unit}"


def upward(bound: float) -> str:
    """Write an error bound with one digit, never rounded down."""
    if bound <= 0:
        return "0"
    unit = 10.0 ** math.floor(math.log10(bound))
    return f"{math.ceil(bound / unit - 1e-9) * unit:.0e}".replace("e-0", "e-").replace("e+00", "")


def density_source(density: Density, short: bool = False) -> str:
    """Say where a density came from, such as a material, the file or a weighing."""
    if density.source.startswith("material "):
        return density.material if short else density.source
    named = f" ({density.material})" if density.material else ""
    prefix = "from the " if density.source in ("file", WEIGHED) and not short else ""
    return prefix + density.source + named


def _tensor_tables(result: Bounded, mass_precision: float) -> list[Table]:
    """Tabulate the inertia tensor and the principal moments. Numerical noise is shown as zero."""
    p = result.properties
    shape_precision = _precision(result)
    tensor = display.inertia.of(p.inertia_tensor)
    floors = shape_precision * np.sqrt(np.abs(np.outer(np.diag(tensor), np.diag(tensor))))

    def entry(value: float, floor: float) -> str:
        return (
            bounded(value, max(mass_precision, floor / abs(value))) if abs(value) > floor else "0"
        )

    rows = [
        (letter, *map(entry, row, floor))
        for letter, row, floor in zip("xyz", tensor, floors, strict=True)
    ]
    moments, directions = p.principal()
    directions = np.array([row * np.sign(row[np.abs(row).argmax()]) for row in directions])
    equal = np.abs(moments[:, None] - moments) <= 4 * shape_precision * moments

    def direction(n: int) -> str:
        """Describe a principal axis. Where moments are equal, it has no one direction."""
        equals = equal[n].sum()
        if equals == 1:
            return display.direction(directions[n])
        return "any across the third" if equals == 2 else "any"

    principal = [
        (
            f"I{'₁₂₃'[n]}",
            bounded(display.inertia.of(moments[n]), mass_precision),
            direction(n),
        )
        for n in range(3)
    ]
    note = "About the centre of mass, with products of inertia as −∫xy dm."
    return [
        Table(
            f"Inertia tensor, {display.inertia}",
            ("", "x", "y", "z"),
            rows,
            note,
            name="tensor",
            detail=True,
        ),
        Table(
            "Principal moments",
            ("", str(display.inertia), "Direction"),
            principal,
            name="principal",
            detail=True,
        ),
    ]


def methods_table(methods: Mapping[str, Bounded], axis: Axis) -> Table:
    """Tabulate each method's mass, centre and J, with its error bound.

    Each J has two digits more than its bound supports, to show how well the methods agree.
    """
    rows = [
        (
            _METHODS.get(name, name),
            bounded(display.mass.of(result.properties.mass), _precision(result)),
            display.coordinates(result.properties.center_of_mass),
            bounded(
                display.inertia.of(result.properties.about(axis)), result.error_bound(axis) / 100
            ),
            upward(result.error_bound(axis)),
        )
        for name, result in methods.items()
    ]
    figures = f"Mass, {display.mass}", f"Centre, {display.length}", f"J, {display.inertia}"
    note = "The bound is on the numerical error in J, as a share of it, with the density as exact."
    return Table(
        "Checks: each method",
        ("Method", *figures, "Bound"),
        rows,
        note,
        name="methods",
        detail=True,
    )
