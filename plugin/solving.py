"""Changing one dimension of the designer's own model until J meets a target."""

from __future__ import annotations

import math
from typing import Any, Callable

from .contents import Contents
from .dimensions import Dimension
from .errors import GyradiusError, NoEngineError
from .opening import recompute_edits
from .places import Place
from .subject import whole_parts

_TOLERANCE = 1e-8  # The search ends when the relative error of J is below this.
_CLOSE_ENOUGH = 1e-5  # This error is accepted where the shape's own rounding allows no better.
_MOST_TRIALS = 40
_MOST_FAILURES = 8  # The search gives up after this many values that the model refuses.
_FIRST_STEP = 0.03  # The first trial changes the dimension by this share.
_LONGEST_STEP = math.log(2)  # One step at most doubles or halves the dimension.
_FURTHEST = 7  # The largest position, which is about 1,100 times the first value.


def shapes_driven_by(obj: Any) -> list[Place]:
    """Find the finished shapes that an object is part of, or that depend on it."""
    dependents = [obj, *obj.InListRecursive]
    places = whole_parts([each for each in dependents if each.isDerivedFrom("Part::Feature")])
    contents = Contents()
    for _ in contents.search(places):
        pass
    finished = {step for piece in contents.pieces for step in piece.trail}
    # The object's own shape is preferred, if that is a finished one.
    own = [place for place in whole_parts(obj) if place in places and place.object in finished]
    driven = own or [place for place in places if place.object in finished]
    if not driven:
        raise GyradiusError(f"No solid depends on '{obj.Label}'.")
    return driven


def solve(dimension: Dimension, target: float, measure: Callable[[], dict[str, Any]]) -> float:
    """Set the dimension so that the J which `measure` gives is `target`, and return its value.

    If no value gives that J, the dimension is put back as it was.
    """
    start = dimension.get()
    search = _Search(dimension, start, target, measure)
    try:
        return search.run()
    except BaseException:
        dimension.set(start)
        recompute_edits([dimension.object.Document])
        raise


class _Search:
    """The secant method on log J against the log of the dimension, where power laws are straight.

    A position is the log of the dimension over its first value. A dimension that starts from zero
    has no such log, so it moves by 100 mm or 100° for each unit of position.
    """

    def __init__(
        self, dimension: Dimension, start: float, target: float, measure: Callable[[], Any]
    ) -> None:
        self._dimension = dimension
        self._start = start
        self._target = target
        self._measure = measure
        self._misses: dict[float, float] = {}  # log(J / target) by position, in the order tried
        self._failed: list[float] = []  # the positions at which the model cannot be built
        self._fault = ""  # The error of the last trial that failed.

    def run(self) -> float:
        self._misses[0.0] = self._miss(self._measure())
        for _ in range(_MOST_TRIALS):
            if abs(self._misses[self._best]) < _TOLERANCE:
                break
            position = self._next()
            if position is None or len(self._failed) >= _MOST_FAILURES:
                break
            self._try(position)
        if abs(self._misses[self._best]) > _CLOSE_ENOUGH:
            raise GyradiusError(self._why_not())
        self._dimension.set(self._value(self._best))
        record = self._measure()
        if not record["passed"]:
            faults = " ".join(record["warnings"])
            raise GyradiusError(f"The model reaches that J, but then fails its checks. {faults}")
        return self._value(self._best)

    @property
    def _best(self) -> float:
        return min(self._misses, key=lambda position: abs(self._misses[position]))

    def _value(self, position: float) -> float:
        return self._start * math.exp(position) if self._start else 100 * position

    def _miss(self, record: dict[str, Any]) -> float:
        return math.log(record["axial_inertia"] / self._target)

    def _try(self, position: float) -> None:
        """Measure at a position, and note either how far J misses or that the model fails there."""
        try:
            self._dimension.set(self._value(position))
            if not math.isclose(self._dimension.get(), self._value(position), rel_tol=1e-6):
                raise GyradiusError("FreeCAD does not take a value beyond that.")
            self._misses[position] = self._miss(self._measure())
        except NoEngineError:
            raise
        except GyradiusError as error:
            self._failed.append(position)
            self._fault = str(error)

    def _next(self) -> float | None:
        """Choose the next position. It is None if nothing is gained by going on."""
        best = self._best
        others = sorted(
            (each for each in self._misses if each != best), key=lambda x: abs(x - best)
        )
        if not others:
            # After each failure, try half as far in the other direction.
            return _FIRST_STEP * (-0.5) ** len(self._failed)
        miss = self._misses[best]
        change = self._misses[others[0]] - miss
        if abs(change) < 1e-12:
            return None
        step = -miss * (others[0] - best) / change
        step = max(-_LONGEST_STEP, min(_LONGEST_STEP, step))
        # Stop halfway to a position that has been tried, or that has failed.
        for tried in sorted((*others, *self._failed), key=lambda each: abs(each - best)):
            if 0 < (tried - best) / step <= 1:
                step = (tried - best) / 2
        if abs(step) > 1e-12 and abs(best + step) < _FURTHEST:
            return best + step
        return None

    def _why_not(self) -> str:
        """Write the message for a search that has not reached the target."""
        label = self._dimension.label
        low = self._target * math.exp(min(self._misses.values()))
        high = self._target * math.exp(max(self._misses.values()))
        if len(self._misses) > 1 and math.isclose(low, high, rel_tol=1e-9):
            return f"{label} does not change J. Choose another dimension."
        nearest = f"{self._value(self._best):.5g} {self._dimension.unit}".strip()
        found = (
            f"No value of {label} was found for J = {self._target:.5g} kg·m². "
            f"Those that were tried give from {low:.5g} to {high:.5g} kg·m². "
            f"The nearest is {nearest}."
        )
        return f"{found} Beyond it: {self._fault}" if self._fault else found
