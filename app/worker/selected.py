"""A selection with its axis and its test, as the subject that the jobs take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ...geometry.compare.crosscheck import CrossCheck
from ...inertia.frames import Placement
from ..io.subject import Subject
from ..jobs.decompose.result import Decomposed
from ..jobs.decompose.run import decompose
from ..jobs.job import Result
from ..jobs.verify.result import Verification
from ..jobs.verify.run import verify
from .selection import AxisRequest, Selection, selection_from
from .task import WorkerTask

R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class Selected:
    """What one request is about. The selection keeps the slow results between requests."""

    selection: Selection
    axis: AxisRequest
    readings: Mapping[str, Any] | None  # The readings of a rundown or a run-up, if there is one.
    warnings: Sequence[str]  # The workbench's own warnings, such as that of hidden parts.
    with_decomposition: bool  # Whether the user has asked for an automatic decomposition.

    @classmethod
    def read(cls, task: WorkerTask, keys: Mapping[str, Any]) -> "Selected":
        selection = selection_from(keys, task.progress)
        return cls(selection, keys["axis"], keys["rundown"], keys["warnings"], keys["decompose"])

    @property
    def subject(self) -> Subject:
        """The measured solids, in the document's frame."""
        return self.selection.subject(self.axis)

    def as_designed(self, must_be_sure: bool = True) -> tuple[Subject, Placement]:
        """Return the subject for a job that spins or resizes it, and the placement of its frame.

        A single Flywheel, Hammer or Rotor is passed as its model, so that the job knows its keyway
        and its hammers. If the job `must_be_sure` of the axis, none is chosen where two are
        plausible.
        """
        subject = self.selection.subject(self.axis, must_be_sure)
        model = self.selection.as_one_model
        if model and self.selection.models_turn_about(subject.axis.axis):
            return model, self.selection.pieces[0].placement
        return subject, Placement()

    def warned(self, result: R) -> R:
        """Add FreeCAD's warnings to a job's result."""
        warnings = dict.fromkeys([*self.warnings, *result.warnings])
        return replace(result, warnings=tuple(warnings))

    def verified(self) -> Verification:
        """Run `verify`. An automatic decomposition takes part if it explains the shape."""
        result = verify(self.subject)
        # One that leaves much unexplained would agree only because its error bound is wide.
        if self.with_decomposition and (found := self.decomposed()).explained:
            (check,) = result.parts.values()
            fuller = self.selection.with_bodies(self.subject, found).cross_check
            result = replace(result, parts={check.name: replace(fuller, warnings=check.warnings)})
        return self.warned(result)

    def cross_check(self) -> CrossCheck:
        result = self.verified()
        (check,) = result.parts.values()
        return replace(check, warnings=tuple(result.warnings))

    def decomposed(self) -> Decomposed:
        """Return the automatic decomposition, which is found only once for each subject."""
        kept = self.selection.decompositions
        if self.subject not in kept:
            kept[self.subject] = decompose(self.subject)
        return kept[self.subject]
