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
    readings: Mapping[str, Any] | None  # of a rundown or a run-up
    warnings: Sequence[str]  # FreeCAD's own, such as of hidden parts
    with_decomposition: bool  # whether the cross-check is against bodies that are found

    @classmethod
    def read(cls, task: WorkerTask, keys: Mapping[str, Any]) -> "Selected":
        selection = selection_from(keys, task.progress)
        return cls(selection, keys["axis"], keys["rundown"], keys["warnings"], keys["decompose"])

    @property
    def subject(self) -> Subject:
        """The measured solids, in the document's frame."""
        return self.selection.subject(self.axis)

    def as_designed(self, must_be_sure: bool = True) -> tuple[Subject, Placement]:
        """Return the subject for a job that spins or resizes it, and where its frame is placed.

        One of our own objects goes as the model that it is, whose keyway and hammers are known.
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
        """Run `verify`, with the bodies that are found if those were asked for and explain it."""
        result = verify(self.subject)
        # A list that leaves much out would agree only by the width of its bound.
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
        kept = self.selection.decompositions
        if self.subject not in kept:
            kept[self.subject] = decompose(self.subject)
        return kept[self.subject]
