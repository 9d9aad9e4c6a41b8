"""What a run-up gives."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ....inertia.quantities.estimate import Estimate
from ..job import Result, budget_json
from ..rundown.result import passed_over_json
from .request import Basis

if TYPE_CHECKING:
    from ....inertia.rundown.runs import PassedOver
    from ....inertia.runup.fit import Fitted
    from ...io.logs.reader import LogReading


@dataclass(frozen=True, kw_only=True, eq=False)
class Runup(Result):
    """J of everything that turns, at the measured shaft. A falling weight is not counted in it."""

    inertia: Estimate
    basis: Basis  # the key that gave the torque
    runs: dict[int, "Fitted"]  # by their numbers in the log, from 1
    readings: tuple["LogReading", ...]
    passed_over: tuple[tuple[str, "PassedOver"], ...]  # each with the name of its log
    given: dict[str, float]  # the figures of the drive

    @property
    def speed(self) -> float:
        """The highest speed that was fitted."""
        return max(run.rise.range[1] for run in self.runs.values())

    @property
    def upper_bound(self) -> bool:
        """Whether J may be too high: without a coast-down, friction is taken for inertia."""
        return any(run.coast is None for run in self.runs.values())

    def figures(self) -> dict[str, Any]:
        return {
            "inertia": self.inertia.to_json(),
            "basis": self.basis,
            "upper_bound": self.upper_bound,
            "budget": budget_json(self.inertia),
            "runs": [_run_json(number, run) for number, run in self.runs.items()],
            "passed_over": passed_over_json(self.passed_over),
            "logs": [reading.to_json() for reading in self.readings],
        }


def _run_json(number: int, run: "Fitted") -> dict[str, Any]:
    coast = run.coast
    return {
        "run": number,
        "start": run.rise.start,
        "end": run.rise.end,
        "speeds": list(run.rise.range),
        "torque": run.torque,
        "acceleration": run.acceleration,
        "deceleration": run.deceleration,
        "inertia": run.inertia.to_json(),
        "coast": coast
        and {"start": coast.start, "end": coast.end, "speeds": [coast.top, coast.bottom]},
    }
