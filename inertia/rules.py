"""Dimensions that check themselves, one design at a time or a whole array of designs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import InputError
from .quantities.arguments import Quantities

SMALLEST = 1e-6  # m; ten thousand times the CAD kernel's tolerance
LARGEST = 100.0  # m


@dataclass(frozen=True)
class Rule:
    """One condition that a parameter must meet, with the message for when it does not.

    `holds` is a bool, or an array of them. A `{}` in `demand` shows `limit` in millimetres.
    """

    holds: Any
    parameter: str
    demand: str
    limit: Any = 0.0


def size(
    parameter: str, value: Any, *, or_zero: bool = False, least: float = SMALLEST
) -> Iterator[Rule]:
    """Yield the rules that keep a length between `least` and `LARGEST`, or zero if `or_zero`."""
    demand = "must be zero, or at least {}" if or_zero else "must be above zero: at least {}"
    yield Rule((value >= least) | (or_zero & (value == 0)), parameter, demand, least)
    yield Rule(value <= LARGEST, parameter, f"must be at most {LARGEST:g} m (in Python, metres)")


def under(parameter: str, value: Any, limit: Any, why: str) -> Rule:
    return Rule(value <= limit - SMALLEST, parameter, f"must be under {{}}, {why}", limit)


def over(parameter: str, value: Any, limit: Any, why: str) -> Rule:
    return Rule(value >= limit + SMALLEST, parameter, f"must be over {{}}, {why}", limit)


def at_most(parameter: str, value: Any, limit: Any, why: str) -> Rule:
    """Make the rule that `value` does not exceed `limit`. Unlike `under`, faces may lie flush."""
    return Rule(value <= limit + 1e-12, parameter, f"must be at most {{}}, {why}", limit)


def count(parameter: str, value: Any, least: int, most: int) -> Rule:
    holds = (least <= value) & (value <= most) & (value % 1 == 0)
    return Rule(holds, parameter, f"must be a whole number from {least} to {most}")


class CheckedDimensions(Quantities):
    """Base of frozen dataclasses that refuse impossible dimensions by the parameter's name.

    Lengths and angles may also be NumPy arrays that broadcast together. A rule that depends on
    an array raises nothing: its `holds` then tells which of the designs can be made.
    """

    def rules(self) -> Iterator[Rule]:
        """Yield the rules, in an order such that each may rely on those before it."""
        raise NotImplementedError

    def __post_init__(self) -> None:
        super().__post_init__()
        with np.errstate(all="ignore"):
            for rule in self.rules():
                if np.ndim(rule.holds) == 0 and not rule.holds:
                    demand = rule.demand.format(f"{1e3 * rule.limit:.6g} mm")
                    raise InputError(demand, key=rule.parameter)


def at_most_one(keys: object, *names: str) -> None:
    """Raise InputError if more than one of the named attributes of `keys` is given."""
    given = [name for name in names if getattr(keys, name) is not None]
    if len(given) > 1:
        raise InputError(f"give either '{given[0]}' or '{given[1]}', not both")


def positive(keys: object, *names: str) -> None:
    """Raise InputError if a named attribute of `keys` is given and is not above zero."""
    for name in names:
        value = getattr(keys, name)
        if value is not None and min(value if isinstance(value, tuple) else [value]) <= 0:
            raise InputError("must be above zero", key=name)
