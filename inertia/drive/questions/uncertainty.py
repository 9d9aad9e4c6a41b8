"""From a ± on a drive's inputs to one on its results, by running it again with each one moved.

Each goes √3 standard uncertainties either way. Those are the points of the three-point
Gauss–Hermite rule, which also gets the spread of a result that curves, or sits at a maximum.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Generic, TypeVar

from ...errors import InputError
from ...quantities.estimate import Estimate, Source, Toleranced
from ..description.model import Drive

K = TypeVar("K")
_REACH = math.sqrt(3)
MOST_INPUTS = 40


class MeasuredInput(Toleranced):
    """An input that keeps the sources of its uncertainty, so that shared ones move together."""

    sources: tuple[Source, ...] = ()

    @classmethod
    def of(cls, estimate: Estimate) -> float:
        if not estimate.u:
            return estimate.value
        self = cls(estimate.value, estimate.u)
        self.sources = estimate.sources
        return self


@dataclass(frozen=True)
class Spread(Generic[K]):
    """The figures of a drive, each with one standard uncertainty."""

    estimates: dict[K, Estimate]  # of the figures that every run has
    lost: dict[K, str]  # the others, each with an input whose move loses it
    inputs: tuple[Source, ...]


def uncertain_inputs(drive: Drive) -> tuple[Source, ...]:
    found: dict[str, Source] = {}

    def note(value: Toleranced, place: str) -> float:
        found.update({source.name: source for source in _sources(value, place)})
        return value

    _mapped(drive, "", note)
    return tuple(found.values())


def spread(
    drive: Drive, figures: Callable[[Drive], Mapping[K, float]], nominal: Mapping[K, float]
) -> Spread[K]:
    """Carry the ± of each input to the figures, by running the drive with that input moved.

    `figures` gives a drive's results by key, and `nominal` are those of this one.
    """
    inputs = uncertain_inputs(drive)
    if len(inputs) > MOST_INPUTS:
        raise InputError(f"{len(inputs)} inputs with ± are over the limit of {MOST_INPUTS}")
    sources: dict[K, list[Source]] = {key: [] for key in nominal}
    lost: dict[K, str] = {}
    for source in inputs:
        runs = [figures(moved) for moved in _either_way(drive, source.name)]
        for key, value in nominal.items():
            if any(key not in run for run in runs):
                lost.setdefault(key, source.name)
                continue
            size = math.sqrt(sum((run[key] - value) ** 2 for run in runs) / len(runs)) / _REACH
            sources[key].append(
                replace(source, contribution=math.copysign(size, runs[0][key] - value))
            )
    estimates = {
        key: Estimate(nominal[key], math.hypot(*(s.contribution for s in found)), tuple(found))
        for key, found in sources.items()
        if key not in lost
    }
    return Spread(estimates, lost, inputs)


def _either_way(drive: Drive, name: str) -> Iterator[Drive]:
    """Yield the drive with one uncertain input moved up, and then down.

    One way is enough where the other is impossible, such as an efficiency over 1.
    """
    errors = []
    for way in (_REACH, -_REACH):

        def move(value: Toleranced, place: str, way: float = way) -> float:
            return value + way * sum(
                s.contribution for s in _sources(value, place) if s.name == name
            )

        try:
            yield _mapped(drive, "", move)
        except InputError as error:
            errors.append(error)
    if len(errors) == 2:
        raise InputError(f"the ± of {name} is too large: {errors[0]}")


def _sources(value: Toleranced, place: str) -> tuple[Source, ...]:
    return getattr(value, "sources", ()) or (Source(place, value.u),)


def _mapped(item: Any, place: str, change: Callable[[Toleranced, str], float]) -> Any:
    """Return `item` with `change` made to each uncertain number in it.

    If that changes nothing, the result is the same object.
    """
    if isinstance(item, Toleranced):
        return change(item, place.removeprefix(": ")) if item.u else item
    if is_dataclass(item) and not isinstance(item, type):
        place = f"'{item.name}'" if hasattr(item, "name") else place
        old = {field.name: getattr(item, field.name) for field in fields(item)}
        new = {key: _mapped(value, f"{place}: {key}", change) for key, value in old.items()}
        return item if all(new[key] is old[key] for key in old) else replace(item, **new)
    if isinstance(item, Sequence) and not isinstance(item, str):
        rows = tuple(_mapped(row, f"{place} {n}", change) for n, row in enumerate(item, 1))
        return item if all(a is b for a, b in zip(rows, item, strict=True)) else rows
    return item
