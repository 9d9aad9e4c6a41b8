"""Units and placements in a STEP file, converted to SI."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...inertia.errors import InputError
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
# Each base unit's SI value, and its exponents of mass, length and angle.
_SI = {"METRE": (1.0, 0, 1, 0), "GRAM": (1e-3, 1, 0, 0), "RADIAN": (1.0, 0, 0, 1)}
_SI["METER"] = _SI["METRE"]
_FARTHEST = 1e9  # metres


@dataclass(frozen=True)
class StepUnit:
    factor: float  # its SI value
    mass: float = 0.0  # the exponents of its dimension
    length: float = 0.0
    angle: float = 0.0


@dataclass(frozen=True)
class Context:
    """The units of a shape's numbers."""

    length: float  # metres
    angle: float = 1.0  # radians
    precision: float | None = None  # metres: points nearer than this are one
    stated: bool = True  # whether the unit of length is the file's own


def unit_of(entity: Entity, depth: int = 0) -> StepUnit:
    """Returns the size and dimension of an SI, converted or derived unit."""
    if depth > 8:
        raise entity.error("is a unit defined by itself")
    if entity.is_a("SI_UNIT"):
        unit = _si_unit(entity.part("SI_UNIT"))
    elif entity.is_a("CONVERSION_BASED_UNIT"):
        value, base = quantity(entity.part("CONVERSION_BASED_UNIT").ref(-1), depth + 1)
        unit = StepUnit(value, base.mass, base.length, base.angle)
    else:
        unit = StepUnit(1.0)
        elements = entity.part("DERIVED_UNIT").refs(0)
        if len(elements) > 3 and depth:
            raise entity.error("is not a unit that can be read")
        for element in elements[:7]:
            base = unit_of(element.ref(0), depth + 1)
            power = element.number(1)
            if abs(power) > 6:
                raise element.error("has an impossible exponent")
            mass = unit.mass + power * base.mass
            length = unit.length + power * base.length
            unit = StepUnit(unit.factor * base.factor**power, mass, length)
    if not 1e-40 < unit.factor < 1e40:
        raise entity.error("is a unit of an impossible size")
    return unit


def _si_unit(entity: Entity) -> StepUnit:
    prefix, name = entity.value(-2), entity.value(-1)
    known = prefix is None or (isinstance(prefix, Typed) and prefix.kind in _PREFIXES)
    if not known or not isinstance(name, Typed) or name.kind not in _SI:
        raise entity.error("is not a unit of length, mass or angle")
    factor, *dimension = _SI[name.kind]
    return StepUnit(factor * (_PREFIXES[prefix.kind] if prefix else 1.0), *dimension)


def quantity(entity: Entity, depth: int = 0) -> tuple[float, StepUnit]:
    """Returns the SI value of a measure with a unit, and that unit."""
    measure = entity.part("MEASURE_WITH_UNIT")
    unit = unit_of(measure.ref(-1), depth)
    value = measure.number(-2) * unit.factor
    if not abs(value) < 1e60:
        raise entity.error("has an impossible value")
    return value, unit


def density_bases(measure: Entity) -> float | None:
    """Returns the kg/m³ in a measure's unit, taken as its mass over the cube of its length.

    The exponents in the file are ignored. It is None unless the unit is made of a mass and a
    length.
    """
    unit = measure.part("MEASURE_WITH_UNIT").ref(-1)
    elements = unit.part("DERIVED_UNIT").refs(0) if unit.is_a("DERIVED_UNIT") else []
    bases = {(u.mass, u.length): u.factor for u in (unit_of(e.ref(0)) for e in elements[:3])}
    if len(elements) != 2 or bases.keys() != {(1, 0), (0, 1)}:
        return None
    return bases[1, 0] / bases[0, 1] ** 3


def length_unit(representation: Entity) -> float | None:
    """Returns the unit of a representation's coordinates in metres, or None if none is stated."""
    for entity in _units(representation, "LENGTH_UNIT", "METRE", "METER"):
        unit = unit_of(entity)
        if (unit.mass, unit.length) != (0, 1) or not 1e-10 < unit.factor < 1e7:
            raise entity.error("is not a unit of length")
        return unit.factor
    return None


def context_of(representation: Entity, unstated: float) -> Context:
    """Returns a shape's units and precision. `unstated` is its unit in metres if it has none."""
    stated = length_unit(representation)
    length = stated or unstated
    angles = _units(representation, "PLANE_ANGLE_UNIT", "RADIAN")
    context = representation.part("REPRESENTATION").ref(2)
    precision = None
    if context.is_a("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT"):
        with suppress(InputError):  # the kernel then takes its own
            for measure in context.part("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT").refs(-1):
                at = 0 if measure.is_a("MEASURE_WITH_UNIT") else -4
                measure = measure.part("MEASURE_WITH_UNIT")
                unit = unit_of(measure.ref(at + 1))
                if unit.length == 1 and 0 < measure.number(at) * unit.factor < 1:
                    precision = precision or measure.number(at) * unit.factor
    return Context(length, _angle(angles[0]) if angles else 1.0, precision, bool(stated))


def _units(representation: Entity, kind: str, *bases: str) -> list[Entity]:
    """Returns a context's units that are marked as `kind`, or else those made of one of `bases`."""
    context = representation.part("REPRESENTATION").ref(2)
    if not context.is_a("GLOBAL_UNIT_ASSIGNED_CONTEXT"):
        return []
    units = context.part("GLOBAL_UNIT_ASSIGNED_CONTEXT").refs(-1)
    return [u for u in units if u.is_a(kind)] or [u for u in units if _base(u) in bases]


def _base(unit: Entity) -> str | None:
    """Returns the name of the SI unit, such as "METRE", that a unit is or is converted from."""
    with suppress(InputError):
        if unit.is_a("CONVERSION_BASED_UNIT"):
            unit = unit.part("CONVERSION_BASED_UNIT").ref(-1).part("MEASURE_WITH_UNIT").ref(-1)
        if unit.is_a("SI_UNIT"):
            return getattr(unit.part("SI_UNIT").value(-1), "kind", None)
    return None


def _angle(entity: Entity) -> float:
    """Returns a unit of angle in radians. A degree is a degree, however its factor was written."""
    if entity.is_a("CONVERSION_BASED_UNIT"):
        name = entity.part("CONVERSION_BASED_UNIT").text(-2)
        if name.strip().lower() in ("degree", "degrees", "deg"):
            return math.pi / 180
    unit = unit_of(entity)
    if (unit.mass, unit.length) != (0, 0) or not 1e-7 < unit.factor < 7:
        raise entity.error("is not a unit of angle")
    return unit.factor


def point(entity: Entity, unit: float) -> Array:
    """Returns a CARTESIAN_POINT in metres. `unit` is the length of the file's unit."""
    coordinates = entity.triple(1)
    if not max(map(abs, coordinates)) * unit < _FARTHEST:
        raise entity.error("is impossibly far from the origin")
    return np.multiply(coordinates, unit)


def frame(entity: Entity, unit: float) -> Placement:
    """Returns the placement of an AXIS2_PLACEMENT_3D or of a transformation operator.

    Its axes are built as ISO 10303-42 builds them. `unit` is the length of the file's unit.
    """
    # Find the positions of the origin and of the three directions among the entity's values.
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
