"""The `bodies` of a study's part, read and written."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ....inertia.errors import InputError, error_context, unknown
from ....inertia.frames import Array, Axis, Placement, vector
from ....inertia.primitives.body import Body
from ....inertia.primitives.pattern import Pattern
from ....inertia.primitives.shapes import SHAPES
from ....inertia.quantities.units import Angle, Count, Number, Point
from ....models.bodylist import BodyList
from ..schema import convert, convert_both
from .keys import BodyKeys

PART_KEYS = ("bodies_frame", "bodies_tolerance")  # beside `bodies`
MOST_IN_ALL = 20_000  # bodies of a part, counting each copy
WIDEST_TOLERANCE = 0.02  # A list that may differ from its part by more than this checks nothing.


@dataclass(frozen=True)
class _PatternKeys(BodyKeys):
    """The keys of a body, with those that repeat it in a row or round a circle."""

    count: Count = 1
    step: Point | None = None
    step_angle: Angle | None = None
    approximation: str = ""


@dataclass(frozen=True)
class _FrameKeys:
    """The keys of `bodies_frame`, which places the whole list in the part's frame."""

    at: Point = (0.0, 0.0, 0.0)
    axis: tuple[Number, Number, Number] = (0.0, 0.0, 1.0)
    turn: Angle = 0.0


@dataclass(frozen=True)
class _ListKeys:
    bodies_frame: _FrameKeys = _FrameKeys()
    bodies_tolerance: Number | None = None

    def __post_init__(self) -> None:
        if self.bodies_tolerance is not None and not 0 < self.bodies_tolerance <= WIDEST_TOLERANCE:
            cause = f'must be above zero and at most "{100 * WIDEST_TOLERANCE:g} %"'
            raise InputError(cause, key="bodies_tolerance")


def read_bodies(bodies: Sequence[Mapping[str, Any]], part: Mapping[str, Any]) -> BodyList | None:
    """Read the `bodies` of the table `part`. Return None if there are none."""
    given = {key: part[key] for key in PART_KEYS if key in part}
    if not bodies:
        for key in given:
            raise InputError("applies only to a part with 'bodies'", key=key)
        return None
    keys = convert(_ListKeys, given)
    patterns = tuple(_read_pattern(table, number) for number, table in enumerate(bodies, 1))
    if sum(pattern.count for pattern in patterns) > MOST_IN_ALL:
        raise InputError(f"more than the limit of {MOST_IN_ALL:,} with their copies", key="bodies")
    with error_context(key="bodies_frame"):
        frame = Placement(_rotation(keys.bodies_frame), np.array(keys.bodies_frame.at))
    return BodyList(patterns, frame, keys.bodies_tolerance)


def _read_pattern(table: Mapping[str, Any], number: int) -> Pattern:
    """Read one entry of `bodies`: a body and its copies. `number` names it if it has no name."""
    name = str(table.get("name", number))
    with error_context(f"body '{name}'"):
        if "shape" not in table:
            raise InputError(f"the key 'shape' is missing; choose from: {', '.join(SHAPES)}")
        if (kind := str(table["shape"]).strip().lower()) not in SHAPES:
            raise unknown("shape", kind, SHAPES)
        keys, shape = convert_both(_PatternKeys, SHAPES[kind], table)
        own = keys.given_density()
        body = Body(name, shape, keys.at, keys.remove, _rotation(keys), own.value if own else None)
        return Pattern(body, keys.count, keys.step, keys.step_angle, keys.approximation)


def _rotation(keys: _FrameKeys | BodyKeys) -> Array:
    """Return the rotation that turns by `turn` about z, and then lays z along `axis`."""
    return (Placement.along(Axis(direction=keys.axis)) @ Placement.turn(keys.turn)).rotation


def pattern_table(pattern: Pattern) -> dict[str, Any]:
    """Write a body and its copies as the keys that read back to them."""
    body = pattern.body
    table = {"name": body.name, "shape": type(body.shape).__name__.lower()}
    for each in fields(body.shape):  # type: ignore[arg-type]
        value = getattr(body.shape, each.name)
        if value != each.default:
            table[each.name] = _in_unit(value, _DEGREE if each.name in ("angle", "arcs") else 1e-3)
    table |= placement_table(body.placement)
    more = {  # Of these, only the keys that have a value are written.
        "count": pattern.count if pattern.count > 1 else None,
        "step": _in_unit(pattern.step, 1e-3) if pattern.step else None,
        "step_angle": _in_unit(pattern.step_angle, _DEGREE) if pattern.step_angle else None,
        "remove": body.remove,
        "density": f"{body.density:.14g} kg/m^3" if body.density else None,
        "approximation": pattern.approximation,
    }
    return table | {key: value for key, value in more.items() if value}


def placement_table(placement: Placement) -> dict[str, Any]:
    """Write a placement as the keys `at`, `axis` and `turn`, leaving out the defaults."""
    # Adding zero turns a -0.0 into 0.0.
    direction = vector(np.round(placement.rotation[:, 2], 14) + 0.0)
    spin = Placement.along(Axis(direction=direction)).rotation.T @ placement.rotation
    table = {
        "at": _in_unit(placement.offset, 1e-3),
        "axis": list(direction),
        "turn": _in_unit(math.atan2(spin[1, 0], spin[0, 0]), _DEGREE),
    }
    usual = {"at": [0, 0, 0], "axis": [0, 0, 1], "turn": 0}
    return {key: value for key, value in table.items() if value != usual[key]}


_DEGREE = math.pi / 180


def _in_unit(value: Any, unit: float) -> Any:
    """Convert SI values to `unit`, rounded to nine places to hide the noise of converting."""
    if np.ndim(value):
        return [_in_unit(each, unit) for each in value]
    figure = round(float(value) / unit, 9)
    return int(figure) if figure.is_integer() else figure
