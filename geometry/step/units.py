"""Units and placements in a STEP file, converted to SI."""

from dataclasses import dataclass

import numpy as np

from ...inertia.frames import Array, Placement
from .part21 import Entity, Typed

_PREFIXES = {
    "NANO": 1e-9,
    "MICRO": 1e-6,
    "MILLI": 1e-3,
    "CENTI": 1e-2,
    "DECI": 1e-1,
    "DECA": 1e1,
    "HECTO": 1e2,
    "KILO": 1e3,
    "MEGA": 1e6,
}
_FARTHEST = 1e9  # metres


@dataclass(frozen=True)
class Unit:
    factor: float  # its SI value
    mass: float = 0.0  # the exponents of its dimension
    length: float = 0.0


def unit_of(entity: Entity, depth: int = 0) -> Unit:
    if depth > 8:
        raise entity.error("is a unit defined by itself")
    if entity.is_a("SI_UNIT"):
        unit = _si_unit(entity.part("SI_UNIT"))
    elif entity.is_a("CONVERSION_BASED_UNIT"):
        value, base = quantity(entity.part("CONVERSION_BASED_UNIT").ref(-1), depth + 1)
        unit = Unit(value, base.mass, base.length)
    else:
        unit = Unit(1.0)
        elements = entity.part("DERIVED_UNIT").refs(0)
        if len(elements) > 3 and depth:
            raise entity.error("is not a unit that can be read")
        for element in elements[:7]:
            base, power = unit_of(element.ref(0), depth + 1), element.number(1)
            if abs(power) > 6:
                raise element.error("has an impossible exponent")
            mass, length = unit.mass + power * base.mass, unit.length + power * base.length
            unit = Unit(unit.factor * base.factor**power, mass, length)
    if not 1e-40 < unit.factor < 1e40:
        raise entity.error("is a unit of an impossible size")
    return unit


def _si_unit(entity: Entity) -> Unit:
    prefix, name = entity.value(-2), entity.value(-1)
    known = prefix is None or (isinstance(prefix, Typed) and prefix.kind in _PREFIXES)
    if not known or not isinstance(name, Typed) or name.kind not in ("METRE", "GRAM"):
        raise entity.error("is not a unit of length or mass")
    factor = _PREFIXES[prefix.kind] if prefix else 1.0
    return Unit(factor, length=1) if name.kind == "METRE" else Unit(factor / 1e3, mass=1)


def quantity(entity: Entity, depth: int = 0) -> tuple[float, Unit]:
    """The SI value of a measure with a unit, and that unit."""
    measure = entity.part("MEASURE_WITH_UNIT")
    unit = unit_of(measure.ref(-1), depth)
    value = measure.number(-2) * unit.factor
    if not abs(value) < 1e60:
        raise entity.error("has an impossible value")
    return value, unit


def length_unit(representation: Entity) -> float | None:
    """Metres in one unit of a representation's coordinates, if its context says."""
    context = representation.part("REPRESENTATION").ref(2)
    if not context.is_a("GLOBAL_UNIT_ASSIGNED_CONTEXT"):
        return None
    for entity in context.part("GLOBAL_UNIT_ASSIGNED_CONTEXT").refs(-1):
        if entity.is_a("LENGTH_UNIT"):
            unit = unit_of(entity)
            if (unit.mass, unit.length) != (0, 1) or not 1e-10 < unit.factor < 1e7:
                raise entity.error("is not a unit of length")
            return unit.factor
    return None


def point(entity: Entity, unit: float) -> Array:
    coordinates = entity.triple(1)
    if not max(map(abs, coordinates)) * unit < _FARTHEST:
        raise entity.error("is impossibly far from the origin")
    return np.multiply(coordinates, unit)


def frame(entity: Entity, unit: float) -> Placement:
    """An AXIS2_PLACEMENT_3D or a transformation operator, as ISO 10303-42 builds its axes."""
    if entity.is_a("AXIS2_PLACEMENT_3D"):
        origin, z_at, x_at, y_at = 1, 2, 3, None
    elif entity.is_a("CARTESIAN_TRANSFORMATION_OPERATOR_3D"):
        origin, z_at, x_at, y_at = -3, -1, -5, -4
        if entity.value(-2) is not None and abs(entity.number(-2) - 1) > 1e-9:
            raise entity.error("scales a part, which is not supported; export it at full size")
    else:
        raise entity.error("is not a placement")
    z = _direction(entity, z_at, (0, 0, 1))
    x = _direction(entity, x_at, (1, 0, 0) if abs(z[0]) < 1 - 1e-12 else (0, 1, 0))
    y = np.cross(z, x)
    if np.linalg.norm(y) < 1e-9:
        raise entity.error("has parallel axes")
    y /= np.linalg.norm(y)
    x = np.cross(y, z)
    if y_at is not None and entity.value(y_at) and y @ _direction(entity, y_at, (0, 1, 0)) < 0:
        y = -y
    return Placement(np.column_stack([x, y, z]), point(entity.ref(origin), unit))


def _direction(entity: Entity, index: int, default: tuple[float, float, float]) -> Array:
    ratios = np.array(
        default if entity.value(index) is None else entity.ref(index).triple(1), float
    )
    if not 1e-100 < np.abs(ratios).max() < 1e100:
        raise entity.error("has a direction of no length")
    return ratios / np.linalg.norm(ratios)
