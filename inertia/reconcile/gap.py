"""A mismatch, and the test of whether a change would close it."""

import math
from dataclasses import asdict, dataclass
from typing import Literal

from .balance import Item, Reconciliation

Plausibility = Literal["likely", "possible", "unlikely"]


@dataclass(frozen=True)
class Explanation:
    """One cause of a mismatch, tried against the numbers.

    Attributes:
        cause: Its kind, such as "density".
        plausibility: "likely", "possible" or "unlikely".
        detail: What would close the gap, in a sentence or two.
    """

    cause: str
    plausibility: Plausibility
    detail: str

    def to_json(self) -> dict[str, str]:
        return asdict(self)


class Gap:
    """The measured J less the modelled one, with all inertias referred to the same shaft."""

    def __init__(self, result: Reconciliation) -> None:
        self.result = result
        self.value = result.remainder.value
        self.items: list[tuple[Item, float]] = [
            (item, item.inertia.value * result.ratio(shaft.name) ** 2)
            for shaft in result.shafts
            for item in shaft.items
        ]
        self.modelled = sum(inertia for _, inertia in self.items)
        self.measured = result.whole
        # A mistake scales an input's uncertainty with it, so it is judged in relative terms.
        spreads = [item.inertia.u / item.inertia.value * j for item, j in self.items if j]
        self.relative_u = math.hypot(
            result.drive.u / result.drive.value,
            sum(spreads) / self.modelled if self.modelled else 0.0,
            *(2 * shaft.speed.u / shaft.speed.value for shaft in result.shafts),
        )

    def closed_by(self, modelled: float, measured: float | None = None) -> bool:
        """Tell whether the mismatch would be gone if the totals had these values."""
        measured = self.measured if measured is None else measured
        allowed = 2 * self.relative_u * measured
        if measured == self.measured:
            allowed = min(allowed, 2 * self.result.remainder.u)
        # Near the limit of agreement any small change would do, so it must take most of the gap.
        allowed = min(allowed, abs(self.value) / 2 * measured / self.measured)
        return abs(measured - modelled) <= allowed
