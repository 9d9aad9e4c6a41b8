"""The inputs of `check`: a study, as a file or as a front end holds it while it is edited."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...io.options import File, Given, Options, PathName, option, path, required

if TYPE_CHECKING:
    from ....geometry.compare.crosscheck import CrossCheck
    from ...io.study.reading import Study
    from .machine import MeasuredMachine


@dataclass(frozen=True, eq=False)
class OpenStudy:
    """A study that is being edited, with what its front end has kept from earlier runs."""

    study: "Study"
    parts: Mapping[str, "CrossCheck"] = field(default_factory=dict)  # by name
    # It is called with a function that works out the test. It may return a kept result instead.
    recall: "Callable[[Callable[[], MeasuredMachine | None]], MeasuredMachine | None]" = (
        lambda work: work()
    )
    # For `review`: further keywords of the jobs "rotor" and "strength", by the job's name.
    options: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


def _study(given: object) -> Path | OpenStudy:
    return given if isinstance(given, OpenStudy) else path(given)


class CheckRequest(Options):
    study: Given[Path | OpenStudy, PathName | OpenStudy] = required(
        _study, "STUDY.toml", "The study file."
    )
    out: File = option(path, "DIR", "Folder for the report and STEP files [STUDY-out].")

    @classmethod
    def as_command(cls, typed: dict[str, Any]) -> dict[str, Any]:
        return {**typed, "out": typed["out"] or f"{Path(typed['study']).stem}-out"}
