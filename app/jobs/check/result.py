"""The result of `check`: a study's parts, its test, and how the two compare."""

from dataclasses import dataclass, field
from functools import cached_property
from operator import sub
from typing import TYPE_CHECKING, Any

from ....geometry.compare.crosscheck import CrossCheck
from ....inertia.quantities.estimate import Estimate, propagate
from ....inertia.reconcile import Explanation, Item, Reconciliation
from ...io.study.reading import Study
from ..job import Result, budget_json
from ..rundown.result import Rundown
from ..runup.result import Runup
from .machine import explanations, own_item

if TYPE_CHECKING:
    from ..drive.result import DriveResult


@dataclass(frozen=True, eq=False)
class Check(Result):
    """All that a study shows. What the study does not ask for is None."""

    study: Study
    parts: dict[str, CrossCheck]
    items: dict[str, Item]  # what each part adds to its shaft
    rundown: Rundown | None
    reconciliation: Reconciliation | None
    drive: "DriveResult | None"
    runup: Runup | None = None
    # The whole machine's J, referred to each shaft.
    referred_inertia: dict[str, Estimate] = field(default_factory=dict)
    referred_as_measured: bool = False  # whether that is the test's J, since the model lacks parts
    unchecked: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # Released versions give a list here, and scripts may rely on that.
        object.__setattr__(self, "warnings", list(self.warnings))

    @property
    def passed(self) -> bool:
        mismatch = self.reconciliation and self.reconciliation.verdict == "inconsistent"
        agree = all(part.agree for part in self.parts.values())
        return agree and not mismatch and (self.drive is None or self.drive.passed)

    @property
    def test(self) -> Rundown | Runup | None:
        return self.rundown or self.runup

    @property
    def inertia(self) -> Estimate | None:
        """The whole machine's J, at the study's first shaft. `referred_inertia` has the others."""
        return next(iter(self.referred_inertia.values()), None)

    @cached_property
    def explanations(self) -> list[Explanation]:
        if self.reconciliation is None or self.test is None:
            return []
        return explanations(self.reconciliation, self.test)

    @cached_property
    def alternatives(self) -> dict[str, Reconciliation]:
        """The reconciliation under each loss law, for a rundown from summary readings."""
        if self.reconciliation is None or self.rundown is None:
            return {}
        laws = self.rundown.alternatives
        return {law: self.reconciliation.with_drive(drive) for law, drive in laws.items()}

    def load_on(self, shaft: str) -> Estimate | None:
        """Return the whole machine's J at a shaft, less the `inertia` given for that shaft.

        For a motor's shaft this is the load. It is None if the shaft has no `inertia` of its own.
        """
        own = [item for keys in self.study.shafts if keys.name == shaft for item in own_item(keys)]
        if not own or self.referred_inertia[shaft].value <= own[0].inertia.value:
            return None
        return propagate(sub, self.referred_inertia[shaft], own[0].inertia)

    def measured_beside(self, name: str) -> Estimate | None:
        """Return the measured J of the shaft that a part is on, if that shaft was reconciled."""
        found = self.reconciliation
        if found and self.study.shaft_of(self.study.part(name)) == found.shaft:
            return found.measured
        return None

    def figures(self) -> dict[str, Any]:
        reconciliation = self.reconciliation and {
            **self.reconciliation.to_json(),
            "budget": budget_json(self.reconciliation.remainder),
            "explanations": [each.to_json() for each in self.explanations],
            "alternatives": {law: each.to_json() for law, each in self.alternatives.items()},
        }
        return {
            "parts": {name: part.to_json() for name, part in self.parts.items()},
            "inertias": {name: item.inertia.to_json() for name, item in self.items.items()},
            "rundown": self.rundown and self.rundown.to_json(),
            "runup": self.runup and self.runup.to_json(),
            "reconciliation": reconciliation,
            "referred_inertia": {name: j.to_json() for name, j in self.referred_inertia.items()},
            "referred_as_measured": self.referred_as_measured,
            "unchecked": list(self.unchecked),
            "drive": self.drive and self.drive.to_json(),
            "files": [str(path) for path in self.written],
        }
