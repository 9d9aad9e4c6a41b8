"""Values with a standard uncertainty, propagated to first order (JCGM 100:2008, section 5)."""

import math
import uuid
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any, cast

from . import formatting


class Toleranced(float):
    """An input that was written with `±`. It acts as its value; `Estimate.of` reads its `u`."""

    u: float

    def __new__(cls, value: float, u: float = 0.0) -> "Toleranced":
        self = super().__new__(cls, value)
        self.u = u
        return self

    @property
    def value(self) -> float:
        """The plain number, so that it can be used as an `Estimate` is."""
        return float(self)


@dataclass(frozen=True)
class Source:
    """One independent input's signed contribution to an uncertainty."""

    name: str
    contribution: float
    assumed: str = ""  # the uncertainty taken for it, such as "1 %", if the user gave none
    # Two results may each have a "fit of the log". This tells one input from its namesakes.
    identity: Hashable = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.identity is None:
            object.__setattr__(self, "identity", (self.name, self.contribution))

    def scaled(self, factor: float) -> "Source":
        return replace(self, contribution=factor * self.contribution)


@dataclass(frozen=True)
class Estimate:
    """A value and its standard uncertainty. `float()` and `format()` give the value.

    Estimates add, subtract, multiply and divide, with each other and with numbers. The result
    keeps its budget, and an input that both sides rest on is counted as one.

    It raises nothing. A job takes one wherever it takes a number.

    Args:
        value: In the SI unit of whatever it is.
        u: One standard uncertainty, in the same unit. The truth is within 2u 19 times in 20.
        sources: What each input adds to u. Jobs fill these in; `budget` ranks them.

    Example:
        >>> period = gyradius.Estimate(0.42, 0.002)
        >>> result = gyradius.pendulum(period=period, stiffness="11.7 ± 0")
        >>> round(result.inertia.value, 4), round(result.inertia.u, 4)
        (0.0523, 0.0005)
    """

    value: float
    u: float = 0.0
    sources: tuple[Source, ...] = field(default=(), repr=False)

    @classmethod
    def of(cls, given: "float | Estimate", name: str, assume: float = 0.0) -> "Estimate":
        """Name an input. A plain float is given the relative uncertainty `assume`, and says so."""
        if isinstance(given, Estimate) and given.sources:
            return given
        if isinstance(given, Estimate | Toleranced):
            value = given.value
            u = given.u
            assumed = ""
        else:
            value = float(given)
            u = abs(given) * assume
            assumed = f"{100 * assume:.2g} %"
        if not u:
            return cls(value, u)
        return cls(value, u, (Source(name, u, assumed, identity=(name, value, u)),))

    def budget(self) -> list[tuple[Source, float]]:
        """List the sources with their shares of the variance, largest first.

        Sources that have cancelled are left out.
        """
        counted = (s for s in self.sources if abs(s.contribution) > 1e-7 * self.u)
        shares = [(s, (s.contribution / self.u) ** 2) for s in counted]
        return sorted(shares, key=lambda pair: -pair[1])

    def to_json(self) -> dict[str, float]:
        return {"value": self.value, "u": self.u}

    def __float__(self) -> float:
        return float(self.value)

    def __round__(self, digits: int | None = None) -> float:
        return round(self.value, digits)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)

    def __str__(self) -> str:
        if 1e-9 * abs(self.value) < self.u < math.inf:
            return formatting.estimate(self)
        return f"{self.value:.6g} ± {self.u:.2g}"  # Such a u sets no place to round to.

    def __lt__(self, other: "Operand") -> bool:
        return self.value < float(other)

    def __le__(self, other: "Operand") -> bool:
        return self.value <= float(other)

    def __gt__(self, other: "Operand") -> bool:
        return self.value > float(other)

    def __ge__(self, other: "Operand") -> bool:
        return self.value >= float(other)

    def __neg__(self) -> "Estimate":
        return self * -1

    def __abs__(self) -> "Estimate":
        return self * math.copysign(1, self.value)

    def __add__(self, other: "Operand") -> "Estimate":
        return self._with(other, lambda a, b: (a + b, 1, 1))

    def __sub__(self, other: "Operand") -> "Estimate":
        return self._with(other, lambda a, b: (a - b, 1, -1))

    def __rsub__(self, other: "Operand") -> "Estimate":
        return self._with(other, lambda a, b: (b - a, -1, 1))

    def __mul__(self, other: "Operand") -> "Estimate":
        return self._with(other, lambda a, b: (a * b, b, a))

    def __truediv__(self, other: "Operand") -> "Estimate":
        return self._with(other, lambda a, b: (a / b, 1 / b, -a / b**2))

    def __rtruediv__(self, other: "Operand") -> "Estimate":
        return self._with(other, lambda a, b: (b / a, -b / a**2, 1 / a))

    def __pow__(self, power: float) -> "Estimate":
        if isinstance(power, Estimate):
            return NotImplemented
        return self._with(0.0, lambda a, _: (math.pow(a, power), power * a ** (power - 1), 0))

    __radd__ = __add__
    __rmul__ = __mul__

    @cached_property
    def _inputs(self) -> tuple[Source, ...]:
        """The sources. An estimate that has none counts as one new, independent source."""
        if self.sources or not self.u:
            return self.sources
        return (Source(f"the given {self}", self.u, identity=uuid.uuid4()),)

    def _with(self, other: Any, rule: Callable[[float, float], tuple[float, ...]]) -> Any:
        """Combine it with another value. `rule` gives the result and its two derivatives."""
        if not isinstance(other, Estimate | Real):
            return NotImplemented
        if not isinstance(other, Estimate):
            other = Estimate.of(cast(float, other), "a value given with ±")
        value, *slopes = rule(self.value, other.value)
        merged: dict[Hashable, Source] = {}
        for side, slope in zip((self, other), slopes, strict=True):
            for source in side._inputs:
                before = merged.get(source.identity, source.scaled(0))
                total = before.contribution + slope * source.contribution
                merged[source.identity] = replace(before, contribution=total)
        sources = _named_apart(list(merged.values()))
        return Estimate(value, math.hypot(*(each.contribution for each in sources)), sources)


Operand = Estimate | float


def _named_apart(sources: list[Source]) -> tuple[Source, ...]:
    """Give different inputs different names, since a job takes one name for one input."""
    named: dict[str, Source] = {}
    for source in sources:
        name = source.name
        while name in named:
            name = f"another: {name}"
        named[name] = replace(source, name=name)
    return tuple(named.values())


def propagate(formula: Callable[..., float], *inputs: Estimate) -> Estimate:
    """Evaluate `formula` on the inputs' values. Sources of the same name are the same input."""
    values = [estimate.value for estimate in inputs]
    sums: dict[str, float] = {}
    named: dict[str, Source] = {}
    for index, estimate in enumerate(inputs):
        if not estimate.u:
            continue
        if not estimate.sources:
            raise TypeError("name each uncertain input with Estimate.of before propagating it")
        step = max(1e-4 * estimate.u, 1e-7 * abs(estimate.value))
        high, low = (
            formula(*values[:index], estimate.value + sign * step, *values[index + 1 :])
            for sign in (1, -1)
        )
        slope = (high - low) / (2 * step)
        for source in estimate.sources:
            sums[source.name] = sums.get(source.name, 0.0) + slope * source.contribution
            named[source.name] = source
    sources = tuple(Source(name, sums[name], s.assumed, s.identity) for name, s in named.items())
    return Estimate(float(formula(*values)), math.hypot(*sums.values()), sources)
